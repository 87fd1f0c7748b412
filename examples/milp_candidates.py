"""Give a mixed-integer model a short list of candidates: the most robust nodes.

The model opens three depots that minimise the worst scenario's cost. Each candidate would be a
robust site on its own; the best three nodes of the whole network need not be among them.
"""

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

import lexrob
from lexrob import generators

network = generators.random_network(80, 110, seed=1)
weights = generators.hotspot_weights(network, q=4, seed=1)
candidates = lexrob.solve(network, weights, top=10, sites="nodes").nodes
distances = network.distances(targets=candidates)
(n, c), q = distances.shape, weights.shape[1]

# The variables: whether each candidate opens, how much of each client it serves, the worst cost.
opens = sparse.eye_array(c, c + n * c + 1)
serves = sparse.eye_array(n * c, c + n * c + 1, k=c)
worst = np.r_[np.zeros(c + n * c), 1]
costs = (weights.T[:, :, None] * distances).reshape(q, n * c) @ serves
plan = milp(
    worst,
    constraints=[
        LinearConstraint(np.ones(c) @ opens, 3, 3),
        LinearConstraint(sparse.kron(sparse.eye_array(n), np.ones((1, c))) @ serves, 1, 1),
        LinearConstraint(serves - sparse.vstack([opens] * n), ub=0),
        LinearConstraint(costs - worst, ub=0),
    ],
    integrality=np.ones(c) @ opens,
    bounds=Bounds(0, np.where(worst, np.inf, 1)),
)

depots = [node for node, is_open in zip(candidates, plan.x[:c], strict=True) if is_open > 0.5]
print(f"candidates: {list(candidates)}")
print(f"depots: {depots}, at a worst cost of {plan.fun:,.0f}")
