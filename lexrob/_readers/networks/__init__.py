"""Readers of networks. `read` recognises a format, and hands it to that format's module."""
