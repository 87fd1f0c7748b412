"""Re-solve on one prepared network while a simulation changes the demand.

A mobile depot stays where it is for as long as its site is robust, and moves when it is not.
"""

import networkx as nx
import numpy as np

import lexrob

rng = np.random.default_rng(0)
streets = nx.grid_2d_graph(20, 20)
nx.set_edge_attributes(streets, {edge: rng.uniform(80, 120) for edge in streets.edges}, "length")
network = lexrob.Network.from_networkx(streets).prepare()  # all shortest paths, once
xy = np.array(network.nodes)

depot = (10, 10)
crowds = rng.uniform(4, 15, size=(5, 2))  # where demand gathers, in each of five scenarios
for day in range(1, 15):
    crowds += rng.normal(0, 1, crowds.shape)
    weights = np.exp(-np.linalg.norm(xy[:, None] - crowds, axis=2) / 4)
    result = lexrob.solve(network, weights, alpha="1.2x", sites="nodes")
    if depot not in result.nodes:
        print(f"day {day}: the depot moves from {depot} to {result.best.node}")
        depot = result.best.node
