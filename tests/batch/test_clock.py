from types import SimpleNamespace

import pytest
from numba.core import event

from lexrob._batch import clock


def test_compiling_does_not_count_against_the_limit(monkeypatch):
    now, alarms, check = [0.0], [], clock.Clock()
    monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=lambda: now[0]))
    with check.running(10, alarms.append):
        now[0] += 4
        with event.trigger_event("numba:compiler_lock"), event.trigger_event("numba:compiler_lock"):
            now[0] += 100
            check()
        now[0] += 5
        check()
        now[0] += 2
        with pytest.raises(TimeoutError, match="10 s"):
            check()
    assert alarms == [10 + clock.GRACE, None, 6 + clock.GRACE, None]
