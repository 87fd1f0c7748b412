"""Readers of demand. `read` turns each source into `records`; `placing` puts them on a network."""
