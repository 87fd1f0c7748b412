"""Report on where a clinic should go in a made-up town.

Usage: python examples/town_report.py [FILE]

It needs the plot extra: pip install ".[plot]"
"""

import sys

import networkx as nx
import numpy as np

import lexrob

ROADS = ["Abbey", "Baker", "Castle", "Dock", "Elm", "Ferry", "Garden", "Harbour", "Ivy", "King"]
STREETS = ["Mill", "North", "Orchard", "Park", "Quarry", "River", "School", "Tower", "Union"]
CROWDS = {"weekday": (7, 4), "evening": (3, 5), "Saturday": (8, 2), "holiday": (5, 7)}

random = np.random.default_rng(3)
town = nx.grid_2d_graph(len(ROADS), len(STREETS))
town.graph["crs"] = "EPSG:32631"
for (column, row), place in town.nodes.items():
    x, y = 210 * column + 90 * np.sin(row / 2), 190 * row + 110 * np.sin(column / 3)
    place.update(x=500_000 + x + random.normal(0, 10), y=5_000_000 + y + random.normal(0, 10))
    for scenario, middle in CROWDS.items():
        apart = np.hypot(column - middle[0], row - middle[1])
        place[scenario] = random.gamma(2, 20) * np.exp(-(apart**2) / 14)
for (a, b), edge in town.edges.items():
    edge["name"] = f"{ROADS[a[0]]} Road" if a[0] == b[0] else f"{STREETS[a[1]]} Street"
    edge["length"] = np.hypot(*(town.nodes[a][axis] - town.nodes[b][axis] for axis in "xy"))

problem = lexrob.Problem(town, list(CROWDS), criterion="regret")
path = sys.argv[1] if sys.argv[1:] else "report.html"
lexrob.report(problem, path, top=4, extra={"today": (2, 2)})
