"""Exact costs of sites, and bounds on them, for each objective."""
