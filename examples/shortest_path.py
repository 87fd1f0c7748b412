"""Cross a grid of streets by a route that is good in each of five states of the traffic.

Each arc is a binary variable, and one unit flows from the start to the goal. The arcs all lead
towards the goal. Where they form cycles, the runners-up can be a route with a needless loop.
"""

import networkx as nx
import numpy as np

import lexrob

grid = nx.grid_2d_graph(5, 5)
streets = nx.DiGraph(sorted(edge) for edge in grid.edges)
start, goal, arcs = (0, 0), (4, 4), list(streets.edges)
minutes = np.random.default_rng(1).integers(1, 10, (len(arcs), 5))

arriving = np.array([(node == goal) - (node == start) for node in streets])
found = lexrob.solve_milp(
    minutes,
    constraints=(nx.incidence_matrix(streets, oriented=True), arriving, arriving),
    integrality=1,
    bounds=(0, 1),
    top=3,
)
print(f"the ideal, from the worst state to the best: {found.ideal}")
for plan in found.plans:
    route = nx.DiGraph(arc for arc, used in zip(arcs, plan.x, strict=True) if used)
    print(f"alpha {plan.alpha:g}: {plan.disutility} by {nx.shortest_path(route, start, goal)}")
