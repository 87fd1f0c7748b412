"""See how far the best site moves when each scenario is left out in turn.

`Problem.replace` reuses the searches made so far, so the further answers cost little.
"""

import networkx as nx

import lexrob
from lexrob import generators

streets = nx.grid_2d_graph(30, 30)
nx.set_edge_attributes(streets, 100, "length")
network = lexrob.Network.from_networkx(streets)
weights = generators.hotspot_weights(network, q=6, seed=3)
problem = lexrob.Problem(network, weights, criterion="regret", sites="nodes")
best = problem.solve().best.node
print(f"with all scenarios: node {best}")

for left_out in problem.scenarios:
    fewer = problem.replace(scenarios=[name for name in problem.scenarios if name != left_out])
    node = fewer.solve().best.node
    moved = network.distances([best], [node]).item()
    print(f"without scenario {left_out}: node {node}, {moved:,.0f} m away")
