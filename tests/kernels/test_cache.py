"""Whatever has happened to the compile cache, the next run gives the right answer."""

import os
import resource
import shutil
import subprocess
import sys

import numba
import pytest

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")

PROGRAM = """
import sys, numpy as np
from lexrob.kernels import components
for kind in sys.argv[1:] or ["int64"]:
    assert components(3, np.array([2], kind), np.array([1], kind)).tolist() == [0, 1, 1]
print("loaded" if components.stats.cache_hits else "compiled")
"""


def run(cache, *kinds, before=None, **environment):
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM, *kinds],
        env=os.environ | environment | {"NUMBA_CACHE_DIR": str(cache)},
        preexec_fn=before,
        capture_output=True,
        text=True,
        check=False,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.strip()


@pytest.fixture(scope="module")
def filled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cache")
    assert run(folder) == "compiled"
    return folder


@pytest.fixture
def cache(filled, tmp_path):
    return shutil.copytree(filled, tmp_path / "cache")


@pytest.mark.parametrize(
    ("suffix", "damage"),
    [
        ("nbi", lambda content: b""),
        ("nbi", lambda content: content[: len(content) // 2]),
        ("nbc", lambda content: content[: len(content) // 2]),
        ("nbc", lambda content: content[:100] + bytes(2000) + content[2100:]),
    ],
    ids=["empty index", "cut index", "cut code", "zeros in the code"],
)
def test_a_damaged_file_is_replaced(cache, suffix, damage):
    (path,) = cache.rglob(f"*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    assert [run(cache), run(cache)] == ["compiled", "loaded"]


def test_a_disk_that_takes_no_more(tmp_path):
    assert run(tmp_path, before=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0)))
    assert not list(tmp_path.rglob("*.nb?"))


def test_code_for_another_signature_is_not_run(cache):
    run(cache, "int32")
    wide, narrow = sorted(cache.rglob("*.nbc"))
    shutil.copy(narrow, wide)
    assert run(cache) == "compiled"


@pytest.mark.parametrize("other", [{"NUMBA_CPU_NAME": "generic"}, {"NUMBA_CPU_FEATURES": ""}])
def test_each_processor_has_files_of_its_own(cache, other):
    assert run(cache, **other) == "compiled"
    assert len(list(cache.rglob("*.nbi"))) == 2
