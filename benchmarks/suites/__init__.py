"""The asv suites. With LEXROB_SMALLEST=1, each runs at its smallest size only."""

import os

SMALLEST = os.environ.get("LEXROB_SMALLEST") == "1"
