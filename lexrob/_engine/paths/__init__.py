"""Shortest paths. Nothing here knows of weights."""
