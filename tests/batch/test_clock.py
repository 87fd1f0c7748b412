from types import SimpleNamespace

import pytest
from numba.core import event

from lexrob._batch import clock
from lexrob._batch.recent import Recent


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
    assert [alarm.seconds for alarm in alarms] == [10 + clock.GRACE, None, 6 + clock.GRACE]


def test_the_least_recently_used_value_goes_first_and_the_last_one_stays():
    recent = Recent(2)
    assert recent.put(1, "a") == recent.put(2, "b") == []
    assert recent.get(1) == "a"
    assert recent.put(3, "c") == ["b"]
    assert recent.put(4, "huge", size=9) == ["a", "c"]
    assert recent.get(4) == "huge"
