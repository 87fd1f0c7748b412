"""Settings and fixtures for all tests."""

import gc
import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")

# Many images forbid byte-code, and each process that a test starts would then parse lexrob anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False


def pytest_collection_finish():
    """The modules and the tests stay to the end, so the collector need not visit them again."""
    gc.freeze()


def pytest_make_parametrize_id(val):
    """A packed file holds the time, so its bytes would give each worker another id for a test."""
    return "bytes" if isinstance(val, bytes) else None


@pytest.fixture(scope="session")
def data():
    """The folder of public networks and demand."""
    folder = os.environ.get("LEXROB_DATA")
    if not folder:
        pytest.skip("set LEXROB_DATA to the folder of public data (see docs/development.md)")
    return Path(folder).resolve()
