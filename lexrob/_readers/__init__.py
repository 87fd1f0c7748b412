"""Readers that turn files and in-memory objects into networks and demand."""
