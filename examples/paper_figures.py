"""Redraw figures 5 to 7 of the paper that defines lexicographic α-robustness, from its data.

Usage: python examples/paper_figures.py [FOLDER]

It needs the plot extra: pip install ".[plot]"
"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import networkx as nx

import lexrob

ALPHA = 45
EDGES = [(1, 2, 5), (1, 3, 10), (1, 4, 7), (4, 5, 8), (3, 6, 10), (3, 7, 10)]
V1_TO_V4 = EDGES.index((1, 4, 7))
PLACES = {1: (0, 0), 2: (0, 5), 3: (10, 0), 4: (-7, 0), 5: (-15, 0), 6: (18, 6), 7: (18, -6)}
HEAVY_NODE = {"s1": None, "s2": "v2", "s3": "v3", "s4": "v5"}


def paper_problem():
    """Return the tree of figure 4 with the weights of table 1."""
    tree = nx.Graph()
    tree.add_nodes_from((f"v{node}", {"x": x, "y": y}) for node, (x, y) in PLACES.items())
    tree.add_edges_from((f"v{u}", f"v{v}", {"length": length}) for u, v, length in EDGES)
    weights = {
        scenario: {node: 10 if node == heavy else 1 for node in tree}
        for scenario, heavy in HEAVY_NODE.items()
    }
    return lexrob.Problem(tree, weights)


def figure_5(problem, ax):
    """Draw the cost in each scenario along the edge from v1 to v4."""
    lexrob.plot.levels(problem, V1_TO_V4, ranks=[], ax=ax)
    ax.set_title("Cost functions on the edge from v1 to v4")


def figure_6(problem, ax):
    """Draw the sites that pass the test of the worst rank alone."""
    worst_only = problem.replace(ranks=1)
    lexrob.plot.network(worst_only, worst_only.solve(ALPHA), ax=ax)
    ax.set_title(f"Sites whose worst cost is within {ALPHA} of the least")


def figure_7(problem, ax):
    """Draw the robust set, and the minmax site, which lies outside it."""
    minmax = {"minmax site": lexrob.minmax(problem)}
    lexrob.plot.network(problem, problem.solve(ALPHA), sites=minmax, ax=ax)
    ax.set_title("The robust set and the minmax site")


def levels(problem, ax):
    """Draw how the robust part of figure 5's edge is found."""
    lexrob.plot.levels(problem, V1_TO_V4, ALPHA, ax=ax)


def example(problem, left, right):
    """Draw figure 7 beside the reason that the minmax site is not robust."""
    figure_7(problem, left)
    sites = {"best site": problem.solve().best, "minmax site": lexrob.minmax(problem)}
    lexrob.plot.disutility(problem, sites, ALPHA, ax=right)
    right.set_title("Minmax wins at rank 1 and loses at the rest")


def main(folder="."):
    """Write the figures as PNG files."""
    problem = paper_problem()
    Path(folder).mkdir(parents=True, exist_ok=True)
    for draw, panels in (figure_5, 1), (figure_6, 1), (figure_7, 1), (levels, 1), (example, 2):
        figure = plt.figure(figsize=(2 + 4.5 * panels, 3.8), layout="constrained")
        draw(problem, *figure.subplots(1, panels, squeeze=False)[0])
        path = Path(folder) / f"{draw.__name__}.png"
        figure.savefig(path, dpi=110)
        plt.close(figure)
        print(f"Wrote {path}")


if __name__ == "__main__":
    main(*sys.argv[1:2])
