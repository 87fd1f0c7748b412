"""Readers of networks. `read` recognises a format, and hands it to that format's module.

Most formats then share one of three paths: `edges` for an edge in each row, `lines` for geometry
that must be cut where it meets, and `graphs` for nodes and edges with attributes. `kinds` says
which options each format takes.
"""
