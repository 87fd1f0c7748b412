"""Judge another solver's solutions with the α-robust criterion.

Here a greedy rule opens three depots for each scenario, and for their average. `CostTable` needs
only the cost of each such plan in every scenario.
"""

import numpy as np

import lexrob
from lexrob import generators

network = generators.random_network(200, 260, seed=2)
weights = generators.hotspot_weights(network, q=6, seed=2)
distances = network.distances()


def greedy(demand: np.ndarray) -> tuple[int, ...]:
    """Open, three times over, the depot that saves most."""
    depots, nearest = [], np.full(len(demand), np.inf)
    for _ in range(3):
        depots.append(int(np.argmin(np.minimum(distances, nearest) @ demand)))
        nearest = np.minimum(nearest, distances[depots[-1]])
    return tuple(sorted(depots))


plans = sorted({greedy(demand) for demand in (*weights.T, weights.mean(axis=1))})
costs = np.array([distances[list(plan)].min(axis=0) @ weights for plan in plans])

table = lexrob.CostTable(costs)
needed = (lexrob.disutility(costs) - table.ideal).max(axis=1)  # the alpha that admits each plan
for row in needed.argsort():
    print(f"depots {plans[row]}: robust from alpha = {needed[row]:,.0f}")
print(f"the best plan: {plans[table.solve().best]}")
print(f"within 5% of the ideal: {[plans[row] for row in table.solve('5%').alternatives]}")
