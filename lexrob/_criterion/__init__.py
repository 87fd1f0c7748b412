"""Lexicographic α-robustness for any set of solutions. Nothing here knows of graphs."""
