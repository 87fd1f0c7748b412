"""asv suites, speed targets and the comparison with peers."""
