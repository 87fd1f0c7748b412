"""Real processes are killed and real writes refused. A second run must lose nothing."""

import resource
import signal
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from tests.batch.study import plain, workers_of


def ended(processes):
    """Wait for processes to end. An orphan that nobody reaps counts as ended."""
    for _ in range(600):
        _, processes = psutil.wait_procs(processes, timeout=0.1)
        with suppress(psutil.NoSuchProcess):
            if all(process.status() == psutil.STATUS_ZOMBIE for process in processes):
                return True
    return False


def test_killed_at_several_moments_and_cut_in_mid_line(study, capsys):
    study.fill(160)
    for lines in (0, 1, 50):
        with study.start("--workers", "1") as batch, study.paused(batch, lines) as parent:
            workers = workers_of(parent)
            batch.kill()
        assert ended(workers)
    *whole, last, _ = study.results.read_bytes().split(b"\n")
    study.results.write_bytes(b"\n".join([b"\0\0damage", *whole, last[: len(last) // 2]]))
    assert study.run() == 0
    assert f"{len(whole)} already done" in capsys.readouterr().out
    study.assert_complete()
    assert study.results.read_bytes().startswith(whole[0] + b"\n")


def test_a_write_that_the_disk_refuses(study):
    study.fill(40)
    plain(study.rows[0])  # so that the kernels are cached before the limit applies

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    with study.start("--workers", "1", preexec_fn=limit) as batch:
        said = batch.communicate()[1]
    assert batch.returncode == 2
    assert said.endswith("error: cannot write out/results.jsonl: File too large\n")
    assert 0 < len(study.stored()) < 40
    assert not Path("out/summary.csv").exists()
    assert study.run("--workers", "1") == 0
    study.assert_complete()


def test_a_worker_that_is_killed_from_outside_costs_nothing(study):
    study.fill(100)
    with study.start("--workers", "1") as batch:
        with study.paused(batch, 5) as parent:
            (worker,) = workers_of(parent)
            worker.kill()
        assert "100 solved" in batch.communicate()[0]
    study.assert_complete()


@pytest.mark.parametrize(("stop", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, -15)])
def test_a_stopped_batch_keeps_its_results_and_leaves_no_workers(study, stop, status):
    study.fill(400)
    with study.start(
        "--workers", "1", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as batch:
        with study.paused(batch, 5) as parent:
            workers = workers_of(parent)
            batch.send_signal(stop)
        assert "Traceback" not in batch.communicate()[1]
    assert batch.returncode == status
    assert ended(workers)
    assert 5 <= len(study.stored()) < 400
