"""Networks, labels, geometry and demand as plain data."""
