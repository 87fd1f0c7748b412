"""Which nodes and edges need an exact look."""
