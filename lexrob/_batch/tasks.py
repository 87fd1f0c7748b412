"""An instance becomes a task: checked, and with a snapshot of everything it needs."""

import math
import pickle
from collections.abc import Hashable, Mapping
from contextlib import suppress
from functools import cached_property
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

from cachetools import LRUCache

from lexrob._api.job import are_paths, open_network
from lexrob._api.network import Network, data_of
from lexrob._api.options import (
    FILE_OPTIONS,
    Options,
    check_names,
    is_path,
    named_files,
    of_stage,
    parse_options,
)
from lexrob._base.errors import InputError
from lexrob._base.evidence import files_read
from lexrob._base.file_names import split_layer
from lexrob._batch.copies import FileCopies, check_is_file, folder_prefix
from lexrob._batch.fingerprint import Fingerprint, digest, network_state
from lexrob._batch.outcome import Outcome, describe
from lexrob._batch.worker import InstanceRequest, charge

NETWORK_BYTES = 2**28
"""How much of the networks is remembered, so that they are not read again."""


class Task(NamedTuple):
    """An instance that is ready to send."""

    id: Any
    network_key: str
    network: bytes
    request: InstanceRequest
    kind: Hashable  # equal for tasks with the same network and settings
    size: int  # the bytes that this task may be alone in holding
    fingerprint: Fingerprint | None


class _ReadNetwork:
    def __init__(self, source: Any, options: Options) -> None:
        self.source, self.data = source, data_of(open_network(source, options))
        self.content = pickle.dumps(self.data, pickle.HIGHEST_PROTOCOL)
        self.key = sha256(self.content).hexdigest()
        self._digests: dict[tuple[str, ...], str] = {}
        self._point_lists: dict[str, bool] = {}

    def fingerprint(self, demand: Any, asked: Options, limit: float) -> Fingerprint:
        """The options that read the network show in its data, so they are not digested."""
        asked = {name: value for name, value in asked.items() if name != "threads"}
        uses_columns = "scenario_lengths" in asked or not isinstance(demand, FileCopies)
        rest = [
            self._digest("edge_columns", "node_columns") if uses_columns else None,
            demand,
            asked,
        ]
        if asked.get("direction", "ignore") != "ignore":
            rest.append(self._digest("ways", "way_columns", "no_through"))
        if "site_where" in asked:
            rest.append(self._digest("edge_columns", "edge_tags"))
        if isinstance(sites := asked.get("sites"), FileCopies) and self._lists_points(sites):
            rest.append("points")  # a result stored without this took the file's ids for nodes
        return Fingerprint(self._state, folder_prefix(self.source), *rest, limit=limit)

    def _lists_points(self, sites: FileCopies) -> bool:
        from lexrob._readers.demand.records import Points
        from lexrob._readers.place_tables import read_listed

        if (key := digest(sites)) not in self._point_lists:
            self._point_lists[key] = False
            with suppress(InputError):  # the worker reports it
                places = read_listed(sites.paths[0], self.data, "candidates").places
                self._point_lists[key] = isinstance(places, Points)
        return self._point_lists[key]

    @cached_property
    def _state(self) -> Any:
        return network_state(self.data)

    def _digest(self, *fields: str) -> str:
        if fields not in self._digests:
            self._digests[fields] = digest([getattr(self.data, name) for name in fields])
        return self._digests[fields]


class _Reading:
    """A network or the reason why there is none, and the files on which that depends."""

    def __init__(self, source: Any, options: Options, named: list[Any]) -> None:
        self._source = source  # so that no other object takes its id
        self.network: _ReadNetwork | str
        with files_read() as files:
            try:
                self.network = _ReadNetwork(source, options)
            except Exception as error:
                self.network = describe(error)
        self._files = {file: _file_state(file) for file in files.union(named)}
        self.size = 0 if isinstance(self.network, str) else 2 * len(self.network.content)

    def is_stale(self) -> bool:
        """Whether one of the files has changed, come or gone."""
        return any(_file_state(file) != state for file, state in self._files.items())


class TaskBuilder:
    """Makes tasks, and reads each network once."""

    def __init__(self, timeout: float = math.inf, fingerprints: bool = False) -> None:
        self._timeout, self._fingerprints, self._last_problem = timeout, fingerprints, b""
        self._networks: LRUCache[Hashable, _Reading] = LRUCache(
            NETWORK_BYTES, lambda reading: charge(reading.size, NETWORK_BYTES)
        )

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
        if are_paths(demand):  # names of files, or else of attributes of the network's nodes
            names = [demand] if is_path(demand) else demand
            demand = [Path(name).name for name in names if not Path(name).exists()]
            if len(demand) < len(names) or not all(n in network.data.node_columns for n in demand):
                demand = FileCopies.of(names)
        settings = of_stage(options, "demand", "problem")
        question = of_stage(options, "plans", "question")
        settings |= {key: FileCopies.of([path]) for key, path in named_files(settings).items()}
        limit = min(self._timeout, question.pop("time_limit", math.inf))
        fingerprint = None
        if self._fingerprints:
            fingerprint = network.fingerprint(demand, settings | question, limit)
        if "facilities" in question and limit < math.inf:  # plans stop by themselves, and answer
            question["time_limit"], limit = limit, self._timeout
        problem = pickle.dumps((demand, settings), pickle.HIGHEST_PROTOCOL)
        if problem != self._last_problem:  # equal ones are one object, which a chunk carries once
            self._last_problem = problem
        return Task(
            name,
            network.key,
            network.content,
            InstanceRequest(self._last_problem, question, limit),
            (network.key, *((k, v) for k, v in settings.items() if isinstance(v, str))),
            len(problem) + len(network.content) // 16,
            fingerprint,
        )

    def _network(self, source: Any, options: Options) -> _ReadNetwork:
        reading = of_stage(options, "network")
        files = [source, *(reading[name] for name in FILE_OPTIONS if name in reading)]
        if all(map(is_path, files)):
            key: Hashable = repr([source, reading, *map(options.get, ("decimal", "direction"))])
            named = [split_layer(file)[0] for file in files]
            for file in named:
                check_is_file(file, or_folder=True)
        elif isinstance(source, Network) and not reading:
            key, named = (id(source), options.get("direction")), []
        else:  # a graph, a matrix or a data frame can change between instances
            return _ReadNetwork(source, options)
        if (known := self._networks.get(key)) is None or known.is_stale():
            known = self._networks[key] = _Reading(source, options, named)
        if isinstance(known.network, str):
            raise InputError(known.network)
        return known.network


def _file_state(path: str) -> Hashable:
    """Tell a file from what it was before it was last written. None if there is no such file."""
    if not Path(path).is_file():
        return None
    status = Path(path).stat()
    # A small file can be written twice within one tick of the file system's clock.
    with suppress(OSError):  # reading the network says what is wrong
        if status.st_size <= 2**18:
            return hash(Path(path).read_bytes())
    return status.st_size, status.st_mtime_ns
