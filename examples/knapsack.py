"""Choose projects within a budget, when their gains depend on which of four futures comes."""

import numpy as np

import lexrob

projects = np.array(["bridge", "clinic", "depot", "ferry", "harbour", "library", "school", "tram"])
prices, budget = np.array([7, 4, 3, 5, 8, 2, 5, 9]), 20
gains = np.array(
    [
        [14, 6, 9, 11],
        [5, 9, 7, 4],
        [7, 2, 3, 6],
        [3, 11, 6, 8],
        [19, 4, 8, 15],
        [2, 4, 4, 3],
        [6, 8, 10, 7],
        [9, 17, 15, 8],
    ]
)

found = lexrob.solve_milp(
    -gains,  # costs are minimised
    constraints=(prices, 0, budget),
    integrality=1,
    bounds=(0, 1),
    criterion="regret",
    top=3,
)
for plan in found.plans:
    print(f"alpha {plan.alpha:g}: {', '.join(projects[plan.x == 1])}, which gain {-plan.costs}")
