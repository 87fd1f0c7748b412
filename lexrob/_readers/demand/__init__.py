"""Readers of demand. `read` turns each source into `records`; `placing` puts them on a network.

A table goes through `layouts`, which asks `roles` for its weights and `locators` for its places.
"""
