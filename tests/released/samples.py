"""Questions whose answers the release wrote into ``written/``. Only public names are used."""

import datetime
import math
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pandas as pd

import lexrob

WRITTEN = Path(__file__).with_name("written")
FILES = Path(__file__).parents[1] / "cases" / "files"
PAPER = [Path(__file__).parents[2] / "examples/paper" / f"{n}.csv" for n in ("edges", "demand")]
STREETS = [FILES / "lat60.geojson", FILES / "points_lat60.csv"]
COSTS = [[9, 2, 4], [6, 6, 5], [7, 3, 8], [12, 1, 1]]
ODD_NODES = [(0, 1), "Café", 7, 2**60 + 1]
ODD_SCENARIOS = [datetime.date(2024, 2, 29), ("Köln", 8), 2.5]


def paper(**options):
    return lexrob.Problem(*PAPER, **options)


def streets(**options):
    network = lexrob.read_network(STREETS[0])
    return lexrob.Problem(network, lexrob.read_demand(STREETS[1], network), **options)


def odd_frame():
    rows, columns = (pd.Index(x, tupleize_cols=False) for x in (ODD_NODES, ODD_SCENARIOS))
    return pd.DataFrame(COSTS, rows, columns)


def odd(**options):
    a, b, c, d = ODD_NODES
    graph = nx.MultiGraph()
    for u, v, key, length in (a, b, "=x", 4), (b, c, (1, 2), 3), (c, d, 0, 5), (d, a, 2**60, 7):
        graph.add_edge(u, v, key, length=length)
    return lexrob.Problem(graph, odd_frame(), **options)


MAPPED = {
    "result_streets": lambda: streets().solve("40%"),
    "result_streets_empty": lambda: streets().solve(0),
    "result_streets_nodes": lambda: streets(sites="nodes", criterion="regret").solve(top=2),
}
RESULTS = MAPPED | {
    "result_paper": lambda: paper().solve(45),
    "result_by_rank": lambda: paper(ranks=3, method="sweep").solve([60, 45, 45]),
    "result_empty": lambda: paper().solve(1),
    "result_center": lambda: paper(objective="center", criterion="relative_regret").solve("1.5x"),
    "result_candidates": lambda: paper(sites=["v2", "v4"]).solve(),
    "result_odd_labels": lambda: odd().solve("100%"),
}
ANSWERS = RESULTS | {
    "comparison_paper": lambda: lexrob.compare(paper(), extra={"today": "v4"}),
    "comparison_streets": lambda: lexrob.compare(streets(criterion="regret")),
    "comparison_odd_labels": lambda: lexrob.compare(odd(), extra={"today": (0, 1)}),
    "comparison_table": lambda: lexrob.compare(lexrob.CostTable(COSTS)),
    "table_plain": lambda: lexrob.CostTable(COSTS).solve("2x"),
    "table_by_rank": lambda: lexrob.CostTable(COSTS, "regret", ranks=2).solve([4, 3]),
    "table_empty": lambda: lexrob.CostTable(COSTS).solve(0),
    "table_odd_labels": lambda: lexrob.CostTable(odd_frame()).solve(10),
}
CSV_COMMANDS = {
    "solve": ["solve", *STREETS, "--alpha", "40%"],
    "compare": ["compare", *PAPER, "--with", "v4"],
    "table": ["table", PAPER[1], "--alpha", "9"],
}


def command(*arguments):
    """Run the command line, and return its standard output."""
    line = [sys.executable, "-m", "lexrob", *map(str, arguments)]
    return subprocess.run(line, capture_output=True, check=True, encoding="utf-8").stdout


def differences(old, new, tolerance=0.0, path=""):
    """List where plain data departs from what was released. Added keys are no departure."""
    if isinstance(old, dict) and isinstance(new, dict):
        lost = [f"{path}/{key} is gone" for key in old if key not in new]
        pairs = [(key, old[key], new[key]) for key in old if key in new]
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        lost, pairs = [], zip(range(len(old)), old, new, strict=True)
    else:
        same = type(old) is type(new) and (
            math.isclose(old, new, rel_tol=tolerance) if isinstance(old, float) else old == new
        )
        return [] if same else [f"{path} was {old!r} and is {new!r}"]
    return lost + [x for key, a, b in pairs for x in differences(a, b, tolerance, f"{path}/{key}")]
