"""Minmax regret where each weight lies anywhere in an interval."""
