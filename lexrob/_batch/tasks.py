"""An instance becomes a task: checked, and with a snapshot of everything it needs."""

import math
import os
import pickle
import re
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
_GMNS_TABLE = re.compile(r"(link|node|geometry|config)s?\.csv(\.gz)?", re.IGNORECASE)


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
        with files_read() as files:
            self.source, self.data = source, data_of(open_network(source, options))
        files.discard(os.fspath(source) if is_path(source) else "")  # it is in the cache's key
        self._beside = {file: _file_state(file) for file in files if Path(file).is_file()}
        self.content = pickle.dumps(self.data, pickle.HIGHEST_PROTOCOL)
        self.key = sha256(self.content).hexdigest()
        self._digests: dict[tuple[str, ...], str] = {}
        self._point_lists: dict[str, bool] = {}

    def is_stale(self) -> bool:
        """Whether a file that was read along with the network has changed, as coordinates may."""
        return any(
            not Path(file).is_file() or _file_state(file) != state
            for file, state in self._beside.items()
        )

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


class TaskBuilder:
    """Makes tasks, and reads each network once."""

    def __init__(self, timeout: float = math.inf, fingerprints: bool = False) -> None:
        self._timeout, self._fingerprints, self._last_problem = timeout, fingerprints, b""
        self._networks: LRUCache[Hashable, _ReadNetwork | str] = LRUCache(
            NETWORK_BYTES,
            lambda read: charge(
                0 if isinstance(read, str) else 2 * len(read.content), NETWORK_BYTES
            ),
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
            how = repr([source, reading, options.get("decimal"), options.get("direction")])
            key: Hashable = how, *(_file_state(split_layer(file)[0]) for file in files)
        elif isinstance(source, Network) and not reading:
            key = id(source), options.get("direction")  # the cache keeps the id from reuse
        else:  # a graph, a matrix or a data frame can change between instances
            return _ReadNetwork(source, options)
        known = self._networks.get(key)
        if known is None or (not isinstance(known, str) and known.is_stale()):
            try:
                known = self._networks[key] = _ReadNetwork(source, options)
            except Exception as error:
                if is_path(source):
                    self._networks[key] = describe(error)
                raise
        if isinstance(known, str):
            raise InputError(known)
        return known


def _file_state(path: Any) -> Hashable:
    """Tell a file, or a GMNS folder, from what it was before it was last written."""
    check_is_file(path, or_folder=True)
    if Path(path).is_dir():
        tables = (file for file in Path(path).iterdir() if _GMNS_TABLE.fullmatch(file.name))
        return frozenset(map(_file_state, tables))
    status = Path(path).stat()
    # A small file can be written twice within one tick of the file system's clock.
    stamp = hash(Path(path).read_bytes()) if status.st_size <= 2**18 else None
    return str(path), status.st_size, status.st_mtime_ns, stamp
