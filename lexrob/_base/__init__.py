"""Errors, checks, limits, ties, threads and words: what every other layer uses."""
