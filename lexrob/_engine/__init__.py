"""The searches. Nodes are positions here, and not labels.

`screening` finds one site and `plans` several, both over `costs` and `paths`. `intervals` stands on
`screening`, and `milp` takes the criterion to mixed-integer models.
"""
