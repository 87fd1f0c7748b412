"""`read_demand`: from files or objects to a `Demand` on one network."""

import os
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

from lexrob._base.errors import InputError, some, warn
from lexrob._base.limits import within_memory
from lexrob._base.spelling import bare
from lexrob._model.demand import Demand, checked
from lexrob._model.network import NetworkData
from lexrob._readers.demand.column_names import END_WORDS, name_pairs
from lexrob._readers.demand.frames import frame_table
from lexrob._readers.demand.in_memory import memory_records
from lexrob._readers.demand.layouts import table_records
from lexrob._readers.demand.placing import only_scenarios, place
from lexrob._readers.demand.records import DemandOptions, Records
from lexrob._readers.demand.resampling import check_counts, resampled
from lexrob._readers.demand.snap import has_coordinates
from lexrob._readers.demand.trips import is_trip_table, refuse_trip_end, trip_records
from lexrob._readers.layers import is_layer, read_layer
from lexrob._readers.source import decode, read_bytes
from lexrob._readers.tables.header import name_key, words
from lexrob._readers.tables.scenarios import wanted_names
from lexrob._readers.tables.table import parse_table


def read_source(source: Any, data: NetworkData, options: DemandOptions) -> Demand:
    """Read files or an object, warn of what was assumed, and draw scenarios if asked to."""
    if options.resample is None:
        return read_checked(source, data, options, lambda *_: None)
    demand = read_checked(source, data, options, check_counts)
    with within_memory("resampling", "Draw fewer scenarios."):
        return resampled(demand, data, int(options.resample), int(options.seed or 0))


def read_checked(
    source: Any,
    data: NetworkData,
    options: DemandOptions,
    check: Callable[[list[Records], NetworkData], None],
) -> Demand:
    """Read demand as it is given. ``check`` sees the rows, before those at one place add up."""
    if isinstance(source, Demand):
        if replace(options, resample=None, seed=None) != DemandOptions(direction=options.direction):
            raise InputError("a Demand is already read, so the options for reading cannot apply")
        return checked(source, data)
    if isinstance(source, str) and source in data.node_columns and not Path(source).is_file():
        source = [source]
    are_paths = isinstance(source, list | tuple) and source and _are_paths(source, data)
    notes = _idle_options(source if are_paths else [source], data, options)
    with within_memory(f"reading {source if isinstance(source, str | os.PathLike) else 'demand'}"):
        if are_paths:
            sources = _read_files(source, data, options, notes)
        else:
            sources = [_read(source, data, options, notes)]
        if options.scenarios is not None:
            sources = _chosen(sources, options.scenarios)
        check(sources, data)
        demand = place(sources, data, options, notes)
    warn(demand.notes)
    return demand


def _read(source: Any, data: NetworkData, options: DemandOptions, notes: list[str]) -> Records:
    """Read one file or object."""
    layer = None
    if is_layer(source):
        layer = read_layer(source, options.layer, "Point")
        table = layer.table()
    elif isinstance(source, str | os.PathLike):
        name, content = os.fspath(source), read_bytes(source)
        if is_trip_table(content):
            _refuse_columns(name, options)
            return trip_records(decode(content, name), name, data, options.trip_end, notes)
        table = parse_table(content, name, options.sheet, options.decimal)
        del content
    elif hasattr(source, "columns") or _is_by_trip_ends(source):
        frame = source if hasattr(source, "columns") else source.to_frame("trips")
        table = frame_table(frame, data.labels)
    else:
        _refuse_columns("the weights", options)
        refuse_trip_end("the weights", options.trip_end)
        return memory_records(source, data, options.blank_as_zero, notes)
    table.decimal = options.decimal
    records = table_records(table, data, options, layer)
    notes += table.notes
    return records


def _is_by_trip_ends(source: Any) -> bool:
    """Whether a Series is indexed by origin and destination."""
    levels = getattr(getattr(source, "index", None), "names", ())
    return any(name_pairs({at: words(str(one)) for at, one in enumerate(levels)}, END_WORDS))


def _refuse_columns(name: str, options: DemandOptions) -> None:
    for keyword in "group_by", "period", "weight", "node_column", "point_columns":
        if getattr(options, keyword) is not None:
            raise InputError(f"{name}: {bare(keyword)} needs a table with columns")


def _idle_options(sources: Sequence[Any], data: NetworkData, options: DemandOptions) -> list[str]:
    """Note the options that can have no effect."""
    files = [one for one in sources if isinstance(one, str | os.PathLike)]
    idle = {
        "layer": not any(map(is_layer, files)) and "the demand is no file of layers",
        "sheet": all(map(is_layer, files)) and "the demand is no workbook",
        "date_order": not options.period and f"it needs {bare('period')}",
        **dict.fromkeys(
            ("snap", "max_snap"), not has_coordinates(data) and "the network has no coordinates"
        ),
    }
    return [
        f"{bare(keyword)} has no effect: {reason}"
        for keyword, reason in idle.items()
        if reason and getattr(options, keyword) != getattr(DemandOptions, keyword)
    ]


def _are_paths(items: Sequence[Any], data: NetworkData) -> bool:
    """Tell a list of files from a list of node attributes or of numbers."""
    if not all(isinstance(item, str | os.PathLike) for item in items):
        return False
    if all(isinstance(item, str) and item in data.node_columns for item in items):
        return False
    return any(
        not isinstance(one, str) or Path(one).suffix or os.sep in one or os.access(one, os.F_OK)
        for one in items
    )


def _read_files(
    paths: Sequence[Any], data: NetworkData, options: DemandOptions, notes: list[str]
) -> list[Records]:
    """Read files whose scenarios stand side by side, named after the files."""
    if len(paths) == 1:
        return [_read(paths[0], data, options, notes)]
    stems = [Path(Path(path).name.removesuffix(".gz")).stem for path in paths]
    if len(set(stems)) < len(stems):
        stems = [os.fspath(path) for path in paths]
    if len(set(stems)) < len(stems):
        raise InputError(f"a demand file is given twice: {some(stems)}")
    sources = [_read(path, data, replace(options, scenarios=None), notes) for path in paths]
    names = [str(name) for records in sources for name in records.scenarios]
    if len(names) == len(sources):
        return [replace(one, scenarios=(stem,)) for one, stem in zip(sources, stems, strict=True)]
    if len(set(names)) == len(names):
        return sources
    return [
        replace(one, scenarios=tuple(f"{stem}:{name}" for name in one.scenarios))
        for one, stem in zip(sources, stems, strict=True)
    ]


def _chosen(sources: list[Records], scenarios: Sequence[Hashable] | str) -> list[Records]:
    """Keep the scenarios that were asked for, in that order."""
    homes = {
        str(name): (records, position)
        for records in sources
        for position, name in enumerate(records.scenarios)
    }
    loose = {name_key(name): home for name, home in homes.items()}
    whole = isinstance(scenarios, str) and scenarios in homes
    picked = []
    for name in [scenarios] if whole else wanted_names(scenarios):
        if not (home := homes.get(str(name)) or loose.get(name_key(name))):
            raise InputError(f"the demand has no scenario {name!r}; it has {some(homes, 30)}")
        picked.append(home)
    return [
        only_scenarios(records, [position for _, position in run])
        for records, run in groupby(picked, key=lambda home: home[0])
    ]
