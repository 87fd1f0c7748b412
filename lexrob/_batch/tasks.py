"""An instance becomes a task: checked, and with a snapshot of everything it needs."""

import pickle
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

from cachetools import LRUCache

from lexrob._api.job import are_paths, open_network
from lexrob._api.network import Network, data_of
from lexrob._api.options import (
    Options,
    check_names,
    is_candidates_file,
    is_path,
    of_stage,
    parse_options,
)
from lexrob._base.errors import InputError
from lexrob._batch.copies import FileCopies, check_is_file
from lexrob._batch.fingerprint import Fingerprint, NetworkDigest, digest
from lexrob._batch.messages import Pickled, Request, describe
from lexrob._batch.outcome import Outcome
from lexrob._model.network import NetworkData

NETWORK_BYTES = 2**28
"""How much of the networks is remembered, so that they are not read again."""
_SMALL_FILE = 2**18
_NOT_IN_THE_ANSWER = ("threads", "time_limit")


@dataclass(frozen=True, eq=False)
class _ReadNetwork:
    """A network, ready to send."""

    source: Any
    data: NetworkData
    pickled: Pickled

    @cached_property
    def fingerprint(self) -> NetworkDigest:
        return NetworkDigest(self.data, self.source)

    @cached_property
    def columns_fingerprint(self) -> str:
        return digest([self.data.edge_columns, self.data.node_columns])


class Task(NamedTuple):
    """An instance that is ready to send."""

    id: Any
    network: Pickled
    request: Request
    kind: Hashable
    """Equal for tasks with the same network and settings."""
    size: int
    """The bytes that this task may be alone in holding."""
    fingerprint: Fingerprint | None


class TaskBuilder:
    """Makes tasks, and reads each network once."""

    def __init__(self, timeout: float | None = None, fingerprints: bool = False) -> None:
        self._timeout, self._fingerprints = timeout, fingerprints
        self._networks: LRUCache[Hashable, _ReadNetwork | str] = LRUCache(NETWORK_BYTES, _charge)
        self._last_problem = Pickled("", b"")

    def build(self, instance: Any, default_id: Any = None) -> Task | Outcome:
        """Return an instance's task, or its outcome if it fails already."""
        if not isinstance(instance, Mapping):
            kind = type(instance).__name__
            return Outcome(default_id, error=f"an instance must be a mapping, not {kind}")
        fields = dict(instance)
        name = fields.pop("id", default_id)
        try:
            return self._task(name, fields.pop("network", None), fields.pop("demand", None), fields)
        except Exception as error:
            return Outcome(name, error=describe(error))

    def _task(self, name: Any, source: Any, demand: Any, given: dict[str, Any]) -> Task:
        if source is None or demand is None:
            raise InputError(f"the instance has no {'network' if source is None else 'demand'}")
        check_names(given)
        options = parse_options(given)
        network = self._network(source, options)
        if are_paths(demand):
            demand = _named_demand([demand] if is_path(demand) else demand, network.data)
        if is_candidates_file(options.get("sites")):
            options["sites"] = FileCopies.of([options["sites"]])
        settings, question = of_stage(options, "demand", "problem"), of_stage(options, "question")
        problem = _pickled((demand, settings))
        if problem.key == self._last_problem.key:
            problem = self._last_problem  # one object, so that a chunk carries it once
        self._last_problem = problem
        limits = [self._timeout, question.pop("time_limit", None)]
        limit = min((limit for limit in limits if limit is not None), default=None)
        kind = network.pickled.key, *((k, v) for k, v in settings.items() if isinstance(v, str))
        fingerprint = _fingerprint(network, demand, options) if self._fingerprints else None
        request = Request(problem, question, limit)
        size = len(problem.content) + len(network.pickled.content) // 16
        return Task(name, network.pickled, request, kind, size, fingerprint)

    def _network(self, source: Any, options: Options) -> _ReadNetwork:
        reading, coordinates = of_stage(options, "network"), options.get("coordinates")
        if is_path(source) and (coordinates is None or is_path(coordinates)):
            how = repr(reading), repr(options.get("decimal")), coordinates and _state(coordinates)
            key: Hashable = _state(source), how
        elif isinstance(source, Network) and not reading:
            key = id(source)  # the cache holds the object, so its id stays its own
        else:  # a graph, a matrix or a data frame can change between instances
            return _read(source, options)
        if (known := self._networks.get(key)) is None:
            try:
                known = _read(source, options)
            except Exception as error:
                known = describe(error)
            if isinstance(known, _ReadNetwork) or is_path(source):
                self._networks[key] = known
        if isinstance(known, str):
            raise InputError(known)
        return known


def _charge(known: _ReadNetwork | str) -> float:
    """At most 256 networks or errors are held, and one that exceeds the budget is held alone."""
    size = 0 if isinstance(known, str) else 2 * len(known.pickled.content)
    return min(max(size, NETWORK_BYTES // 256), NETWORK_BYTES)


def _read(source: Any, options: Options) -> _ReadNetwork:
    data = data_of(open_network(source, options))
    return _ReadNetwork(source, data, _pickled(data))


def _named_demand(names: list[Any], data: NetworkData) -> FileCopies | list[str]:
    """Take names for files, or else for attributes of the network's nodes."""
    attributes = [Path(name).name for name in names if not Path(name).exists()]
    if len(attributes) == len(names) and all(name in data.node_columns for name in attributes):
        return attributes
    return FileCopies.of(names)


def _pickled(value: object) -> Pickled:
    content = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
    return Pickled(sha256(content).hexdigest(), content)


def _state(path: Any) -> Hashable:
    """Tell a file from what it was before it was last written."""
    check_is_file(path, or_folder=True)
    if Path(path).is_dir():
        return str(path)
    status = Path(path).stat()
    # A small file can be written twice within one tick of the file system's clock.
    stamp = hash(Path(path).read_bytes()) if status.st_size <= _SMALL_FILE else None
    return str(path), status.st_size, status.st_mtime_ns, stamp


def _fingerprint(network: _ReadNetwork, demand: Any, options: Options) -> Fingerprint:
    """Digest all that the result depends on. The options that read the network show in it."""
    asked = of_stage(options, "demand", "problem", "question")
    relevant = {name: value for name, value in asked.items() if name not in _NOT_IN_THE_ANSWER}
    uses_columns = "scenario_lengths" in options or not isinstance(demand, FileCopies)
    columns = network.columns_fingerprint if uses_columns else None
    return Fingerprint(network.fingerprint, columns, demand, relevant)
