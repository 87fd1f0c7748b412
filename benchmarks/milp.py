"""Which sizes `solve_milp` proves: python -m benchmarks.milp [SECONDS]"""

import sys
import time

import networkx as nx
import numpy as np

import lexrob


def knapsack(items: int, q: int) -> dict:
    """Weights and gains from 1 to 100, and room for half of the weight."""
    rng = np.random.default_rng(0)
    weights = rng.integers(1, 101, items)
    gains = rng.integers(1, 101, (items, q))
    return {"costs": -gains, "constraints": (weights, 0, weights.sum() // 2)}


def path(side: int, q: int) -> dict:
    """From corner to corner of a square grid, on arcs of lengths from 1 to 100."""
    grid = nx.DiGraph(sorted(edge) for edge in nx.grid_2d_graph(side, side).edges)
    arriving = [(node == (side - 1, side - 1)) - (node == (0, 0)) for node in grid]
    lengths = np.random.default_rng(0).integers(1, 101, (len(grid.edges), q))
    flow = nx.incidence_matrix(grid, oriented=True)
    return {"costs": lengths, "constraints": (flow, arriving, arriving)}


def cell(model: dict, seconds: float) -> str:
    """Return the CPU time of the default call, or the bounds on alpha_min when it was stopped."""
    started = time.process_time()
    found = lexrob.solve_milp(**model, integrality=1, bounds=(0, 1), time_limit=seconds)
    if found.proven:
        return f"{time.process_time() - started:.1f} s"
    return "{:.0f} to {:.0f}".format(*found.alpha_min_bounds)


def main(seconds: float = 60) -> None:
    """Print the manual's table."""
    cell(knapsack(2, 1), seconds)  # the imports
    print("| Model | Binaries | 3 scenarios | 5 | 10 |\n|---|--:|--:|--:|--:|")
    for make, size in (knapsack, 20), (knapsack, 100), (path, 8), (path, 20):
        models = [make(size, q) for q in (3, 5, 10)]
        cells = " | ".join(cell(model, seconds) for model in models)
        print(f"| {make.__name__.title()} | {len(models[0]['costs'])} | {cells} |", flush=True)


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
