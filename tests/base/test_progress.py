import io
import sys
import time

import pytest

from lexrob._base import progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_long_work_shows_its_phase_and_count(monkeypatch):
    terminal, output = Terminal(), sys.stdout
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setattr(progress, "DELAY", 0)
    with progress.Bar() as bar:
        bar("screening", 3, None)
        for _ in range(6000):
            if "screening" in terminal.getvalue():
                break
            time.sleep(0.01)
        bar("sweeping", 1200, 3000)
        assert (sys.stdout, sys.stderr) == (output, terminal)
    assert "screening" in terminal.getvalue()
    assert "1,200 of 3,000" in terminal.getvalue()


@pytest.mark.parametrize(("kind", "delay"), [(Terminal, 3600), (io.StringIO, 0)])
def test_short_work_and_logs_get_no_bar(monkeypatch, kind, delay):
    monkeypatch.setattr(sys, "stderr", stream := kind())
    monkeypatch.setattr(progress, "DELAY", delay)
    with progress.Bar() as bar:
        bar("sweeping", 1, 2)
        time.sleep(0.05)
    assert stream.getvalue() == ""
