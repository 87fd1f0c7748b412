"""What was understood of a network, its demand and its places, as one screen of text."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import pairwise

import numpy as np

from lexrob._api.job import open_demand, open_network, pose
from lexrob._api.network import data_of
from lexrob._api.options import Options, of_stage
from lexrob._base.arrays import Ints
from lexrob._base.errors import InputError, counted, some
from lexrob._base.evidence import Evidence, gathering
from lexrob._base.words import label, listed, measure, number, printable
from lexrob._cli.flags import flag
from lexrob._model.caveats import caveats
from lexrob._model.demand import Demand, row_totals, weights_of
from lexrob._model.demand_rows import rows_in_use
from lexrob._model.network import NetworkData
from lexrob._results.document import wrapped

Entries = list[tuple[str, str]]
_MARGIN = 15
_MOST_SCENARIOS = 60


class Inspection:
    """The sections of the text. Those that were read before an error can still be shown."""

    def __init__(self, options: Options) -> None:
        self.options, self.direction = options, options.get("direction", "ignore")
        self.sections: list[tuple[str, Entries]] = []
        self.obstacle: list[str] = []

    def read(self, path: str, demand_paths: list[str]) -> None:
        """Read everything, as ``solve`` does before it searches."""
        with self._sections("Network") as sources:
            network = open_network(path, self.options)
        data, rows = data_of(network), self.sections[0][1]
        rows[1:] = *_network_rows(data, self.direction), *rows[1:], *_attributes(data, sources)
        if not demand_paths:
            return
        with self._sections("Demand"):
            demand = open_demand(network, demand_paths, self.options)
        rows, parts = _demand_rows(demand, data, self.direction)
        self.sections.append(("All demand", rows))
        try:
            with self._sections("Places"):
                pose(network, demand, of_stage(self.options, "problem"))
        except InputError as error:
            if parts < 2:
                raise
            self.obstacle = [f"solve would stop: {error}"]

    def text(self, notes: list[str]) -> str:
        """Write the sections, and then all that was assumed or is doubtful."""
        lines = []
        for title, rows in self.sections:
            lines.append(printable(title))
            for (before, _), (heading, text) in pairwise([("", ""), *rows]):
                lines.append(_wrapped(text, f"  {heading * (heading != before)}".ljust(_MARGIN)))
            lines.append("")
        if notes := self.obstacle + [note for note in notes if not note.startswith("moved ")]:
            lines += ["Assumed or doubtful", *(_wrapped(note, "  - ") for note in notes)]
        return "\n".join(lines).rstrip() + "\n" if lines else ""

    @contextmanager
    def _sections(self, kind: str) -> Iterator[dict[str, Evidence]]:
        """Add a section for each source that is read inside the block, even if reading fails."""
        with gathering() as sources:
            try:
                yield sources
            finally:
                for name, evidence in sources.items():
                    rows = _role_rows(evidence.roles.items())
                    if evidence.format:
                        self.sections.append((f"{kind}: {name}", [("format", evidence.format)]))
                    elif not self.sections or not self.sections[-1][0].startswith(kind):
                        self.sections.append((f"{kind}: {name}", []))
                    self.sections[-1][1].extend(rows)


def _role_rows(roles: Iterable[tuple[str, tuple[str, str]]]) -> Entries:
    """List the columns that share a role and a reason together, and those left out last."""
    groups = defaultdict(list)
    for column, role in roles:
        groups[role].append(column or "(no name)")
    last = "scenario", "left out"
    ordered = sorted(groups.items(), key=lambda group: [group[0][0] == role for role in last[::-1]])
    return [
        ("columns", f"{listed(columns, most=12)} = {role} ({reason})")
        for (role, reason), columns in ordered
    ]


def _attributes(data: NetworkData, sources: dict[str, Evidence]) -> Entries:
    told = {column for one in sources.values() for column in one.roles}
    kinds = (
        (data.edge_tags, f"edge attribute (kept, as for {flag('site_where')})"),
        (data.node_columns, "node attribute (kept, as it can be named as demand)"),
    )
    rest = [([name for name in names if str(name) not in told], use) for names, use in kinds]
    return [("columns", f"{listed(names, most=12)} = {use}") for names, use in rest if names]


def _network_rows(data: NetworkData, direction: str) -> Entries:
    ids = some(data.labels.values[:4].tolist(), 3)
    size = f"{counted(len(data.labels), 'node')}, {counted(len(data.length), 'edge')}"
    lengths = data.length
    if data.matrix is not None:
        lengths = data.matrix.values[np.isfinite(data.matrix.values)]
        size = f"{data.matrix.size}; {data.matrix.values.size - len(lengths):,} pairs have no way"
    rows = [("size", size), ("node ids", "numbered from 0 by lexrob" if data.is_numbered else ids)]
    if len(lengths):
        low, middle, high = (number(x, 3) for x in np.quantile(lengths, [0, 0.5, 1]))
        rows.append(("lengths", f"{low} to {high}, and {middle} at the median"))
    geometry, system = data.geometry, "none"
    if geometry is not None:
        system = "longitude and latitude" if geometry.geographic else "x and y"
        system += f", in {label(geometry.crs)}" if geometry.crs else ", in no known system"
    suggested = data.trip_unit and f"{data.trip_unit}, from the name of the length"
    rows += [("unit", data.unit or suggested or "not known"), ("coordinates", system)]
    if data.matrix is not None:
        return [*rows, ("direction", "the rows are clients, and the columns are sites")]
    rows += [("direction", _direction(data, direction)), ("components", _parts(data.components))]
    if direction != "ignore" and data.is_directed:
        rows.append(("strong parts", _parts(data.strong_parts)))
    return rows


def _direction(data: NetworkData, direction: str) -> str:
    if not data.is_directed:
        return "every edge is two-way"
    is_open = np.isfinite(data.both_ways)
    unequal = is_open.all(axis=1) & (data.both_ways[:, 0] != data.both_ways[:, 1])
    counts = {
        "one-way edge": int((is_open.sum(axis=1) == 1).sum()),
        "closed edge": int((~is_open.any(axis=1)).sum()),
        "unequal two-way edge": int(unequal.sum()),
        "zone": int(data.zones.sum()),
    }
    found = ", ".join(counted(count, noun) for noun, count in counts.items() if count)
    if direction == "ignore":
        return f"{found}; ignored without {flag('direction')}"
    return f"{found}; heeded, as {direction}"


def _parts(part_of_node: Ints) -> str:
    sizes = np.sort(np.bincount(part_of_node))[::-1].tolist()
    return f"{len(sizes):,}" + f", of {listed(sizes, number, 5)} nodes" * (len(sizes) > 1)


def _demand_rows(demand: Demand, data: NetworkData, direction: str) -> tuple[Entries, int]:
    """Also return in how many parts of the network the demand lies."""
    held = rows_in_use(weights_of(demand))
    with np.errstate(over="ignore"):
        totals, nodes = held.values.sum(axis=0), held.nodes[row_totals(held.values) > 0]
        places = counted(len(nodes), "node")
        if (inside := demand.on_edges) is not None:
            totals, nodes = totals + inside.weights.sum(axis=0), np.r_[nodes, data.u[inside.edges]]
            places += f" and {counted(len(inside.edges), 'point')} inside edges"
    parts = 1 if data.matrix else len(np.unique(data.parts(direction)[0][nodes]))
    named = [f"{label(s)}:\u00a0{number(x)}" for s, x in zip(demand.scenarios, totals, strict=True)]
    rows = [
        ("at", places + f", in {parts:,} separate parts" * (parts > 1)),
        ("scenarios", f"{len(named):,}"),
        *(("scenarios", note) for note in caveats(demand.notes)),
        ("totals", listed(named, str, _MOST_SCENARIOS)),
    ]
    if len(named) > _MOST_SCENARIOS:
        rows.append(("totals", f"from {named[totals.argmin()]} to {named[totals.argmax()]}"))
    if (moved := demand.snapping) is not None:
        median, most = (measure(x, moved.unit, 3) for x in (moved.median_move, moved.largest_move))
        to = f"{counted(moved.points, 'point')} to the nearest {moved.to}"
        rows.append(("moved", f"{to}: {median} at the median, {most} at most"))
    return rows, parts


def _wrapped(text: str, start: str) -> str:
    return wrapped(printable(text), start).replace("\u00a0", " ")
