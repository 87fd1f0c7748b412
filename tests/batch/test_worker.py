import pickle

from lexrob import Network
from lexrob._api.network import data_of
from lexrob._batch import worker
from tests.batch.study import streets

CONTENT = pickle.dumps(data_of(Network.from_edges(*streets())))


def fetched(keys):
    cache, seen = worker.WorkerCache(), []
    for key in keys:
        if cache.network(key, None) is None:
            seen.append(key)
            cache.network(key, CONTENT)
    return "".join(seen)


def test_the_least_recently_used_network_goes_first(monkeypatch):
    monkeypatch.setattr(worker, "NETWORKS_BYTES", 2 * 4 * len(CONTENT))
    assert fetched("abacab") == "abcb"


def test_a_network_that_exceeds_the_budget_stays_until_the_next(monkeypatch):
    monkeypatch.setattr(worker, "NETWORKS_BYTES", 256)
    assert fetched("aabba") == "aba"
