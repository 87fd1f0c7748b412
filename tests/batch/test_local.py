"""The default workers: which interpreter they run, how they wait, and how they end."""

import os
import queue
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

import lexrob
from lexrob._batch import scheduler
from tests.batch.study import OnArrival, plain, streets, weights, workers_of
from tests.batch.test_survival import ended

INSTANCE = {"network": lexrob.Network.from_edges(*streets()), "demand": weights(0)}


@pytest.fixture
def host(tmp_path, monkeypatch):
    """A program that embeds Python, as QGIS does. Starting it leaves a file behind."""
    program = tmp_path / "qgis-bin"
    program.write_text(f"#!/bin/sh\ntouch '{tmp_path}/started'\n")
    program.chmod(0o755)
    for name in ("executable", "_base_executable"):
        monkeypatch.setattr(sys, name, str(program))
    for name in ("exec_prefix", "base_exec_prefix"):
        monkeypatch.setattr(sys, name, str(tmp_path))
    yield tmp_path
    assert not (tmp_path / "started").exists()
    assert sys.executable == str(program)


@pytest.mark.parametrize("name", ["python.exe", "bin/python{}.{}".format(*sys.version_info)])
def test_the_interpreter_is_found_inside_another_program(host, name):
    (host / "bin").mkdir()
    (host / name).symlink_to(psutil.Process().exe())
    environment = dict(os.environ)
    (outcome,) = lexrob.solve_many([INSTANCE])
    assert (outcome.error, outcome.result) == (None, plain(INSTANCE))
    assert os.environ == environment


def test_without_an_interpreter_the_error_gives_a_way_on(host):
    with pytest.raises(lexrob.InputError, match=r"qgis-bin.*not Python.*ThreadPoolExecutor\(\)"):
        lexrob.solve_many([INSTANCE])
    with ThreadPoolExecutor() as threads:
        (outcome,) = lexrob.solve_many([INSTANCE], executor=threads)
    assert outcome.result == plain(INSTANCE)


def test_no_thread_of_a_worker_is_reading_its_input_during_an_instance():
    """The only other thread is the one that sleeps between looks at the parent."""
    probe = """
import sys, threading, traceback
frames = sys._current_frames()
del frames[threading.get_ident()]
raise RuntimeError([traceback.extract_stack(frame)[3].name for frame in frames.values()])
"""
    (outcome,) = lexrob.solve_many([INSTANCE | {"demand": OnArrival(exec, probe, {})}])
    assert outcome.error == "RuntimeError: ['_leave_after']"


def test_each_wait_for_a_worker_has_a_timeout(monkeypatch):
    timeouts = []

    class Recording(queue.Queue):
        def get(self, timeout=None):
            timeouts.append(timeout)
            return super().get(timeout=timeout)

    monkeypatch.setattr(scheduler, "SimpleQueue", Recording)
    (outcome,) = lexrob.solve_many([INSTANCE])
    assert outcome.error is None
    assert set(timeouts) == {scheduler.WAIT_SECONDS}


def test_a_worker_that_never_releases_the_gil_is_replaced():
    stuck = {"demand": OnArrival(re.match, "(a+)+b", "a" * 99), "time_limit": 0.1}
    patient = {"time_limit": 1e300}
    errors = {o.id: o.error for o in lexrob.solve_many([INSTANCE | stuck, INSTANCE | patient])}
    assert errors == {0: "timed out: the time limit is 0.1 s", 1: None}


def test_a_busy_worker_ends_when_its_parent_is_killed(tmp_path):
    script = """
import lexrob
from tests.batch.study import OnArrival
busy = OnArrival(exec, "import sys, time; print('busy', file=sys.stderr); time.sleep(600)")
next(lexrob.solve_many([{"network": lexrob.Network.from_edges([0], [1], [1]), "demand": busy}]))
"""
    environment = os.environ | {"TMPDIR": str(tmp_path), "PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, "-c", script]
    with subprocess.Popen(command, stderr=subprocess.PIPE, env=environment) as parent:
        assert parent.stderr.readline() == b"busy\n"
        (worker,) = workers_of(psutil.Process(parent.pid))
        parent.kill()
        assert ended([worker])
    assert not list(tmp_path.iterdir())


def test_a_worker_that_dies_in_the_middle_of_its_reply():
    half_a_reply = """
import os, multiprocessing.connection as pipes
pipes.Connection._send_bytes = lambda self, _: (self._send(b"\\0\\0\\1\\0half"), os._exit(7))
"""
    (outcome,) = lexrob.solve_many([INSTANCE | {"demand": OnArrival(exec, half_a_reply, {})}])
    assert outcome.error == "the worker died on this instance (exit status 7)"


def test_a_script_ends_without_waiting_for_a_busy_worker():
    script = """
import lexrob
from tests.batch.study import ENDLESS, psutil, workers_of
network = lexrob.Network.from_edges([0], [1], [1])
def instances():
    yield {"network": network, "demand": ENDLESS}
    while True:
        yield {}
outcomes = lexrob.solve_many(instances())
while not workers_of(psutil.Process()):
    next(outcomes)
"""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, "-c", script]
    done = subprocess.run(command, capture_output=True, env=environment, timeout=100)
    assert (done.returncode, done.stderr) == (0, b"")


def test_the_first_workers_of_another_program_start_without_its_streams(host):
    """In a fresh process, so that the resource trackers start inside the host as well."""
    (host / "python.exe").symlink_to(psutil.Process().exe())
    script = f"""
import sys
sys.executable, sys.exec_prefix = {sys.executable!r}, {str(host)!r}
out, sys.stdout, sys.stderr = sys.stdout, None, None
import lexrob
instance = dict(network=lexrob.Network.from_edges([0], [1], [1]), demand=[1, 3])
print([each.error or each.result.nodes for each in lexrob.solve_many([instance])], file=out)
"""
    command = [host / "python.exe", "-c", f"import sys; sys.path[:] = {sys.path!r}{script}"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert (done.stdout, done.stderr) == ("[(1,)]\n", "")
