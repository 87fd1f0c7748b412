"""A real Dask cluster on loopback. Its workers run in another folder than the inputs."""

import logging
import os
import signal

import dask
import psutil
import pytest
from distributed import Client, LocalCluster

import lexrob
from lexrob._batch.cluster import _LOCAL_SETTINGS
from tests.batch.study import FATAL, plain, streets, weights


@pytest.fixture(scope="module")
def client():
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0} | _LOCAL_SETTINGS),
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
            silence_logs=logging.CRITICAL,
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


def test_a_worker_is_killed_during_a_batch(client, study):
    study.fill(120)
    assert str(study.folder) not in client.run(os.getcwd).values()
    victim = next(iter(client.run(os.getpid).values()))
    with study.start("--dask", client.scheduler.address) as batch:
        with study.paused(batch, 5):
            os.kill(victim, signal.SIGKILL)
        out, err = batch.communicate()
    assert "120 solved" in out, err
    study.assert_complete()
    assert not client.list_datasets()


def test_an_instance_that_ends_its_worker_is_the_only_one_to_fail(client):
    network = lexrob.Network.from_edges(*streets())
    instances = [{"network": network, "demand": weights(seed)} for seed in range(12)]
    instances[7]["demand"] = FATAL
    outcomes = sorted(lexrob.solve_many(instances, client), key=lambda outcome: outcome.id)
    assert "KilledWorker" in outcomes.pop(7).error
    del instances[7]
    assert [outcome.result for outcome in outcomes] == [plain(each) for each in instances]


def test_a_lost_connection_fails_the_instances_and_does_not_hang(client):
    network = lexrob.Network.from_edges(*streets())
    instances = ({"network": network, "demand": weights(seed)} for seed in range(200))
    with Client(client.scheduler.address, set_as_default=False) as second:
        outcomes = lexrob.solve_many(instances, second)
        assert next(outcomes).result is not None
    errors = [outcome.error for outcome in outcomes]
    assert len(errors) == 199
    assert "connection to the Dask scheduler is lost" in errors[-1]


def test_a_local_cluster_listens_on_loopback_only(study):
    study.fill(30)
    with study.start("--dask", "local", "--workers", "1") as batch:
        with study.paused(batch, 1) as parent:
            sockets = [s for each in (parent, *parent.children()) for s in each.net_connections()]
        err = batch.communicate()[1]
    assert {s.laddr.ip for s in sockets if s.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
    assert (batch.returncode, err) == (0, "")
    study.assert_complete()
