"""What only a real process shows: imports, signals and closed streams."""

import os
import signal
import subprocess
import sys

import pytest

from tests.cli.conftest import FILES

LEXROB = [sys.executable, "-m", "lexrob"]
SOLVE = ["solve", str(FILES / "town.csv"), str(FILES / "wide.csv")]


def run(*command, **keywords):
    keywords.setdefault("stdout", subprocess.PIPE)
    return subprocess.run(command, stderr=subprocess.PIPE, text=True, timeout=300, **keywords)


@pytest.fixture(scope="module", autouse=True)
def compiled():
    assert run(*LEXROB, *SOLVE).returncode == 0


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], {"numpy", "numba", "rich"}),
        (["solve", "--help"], {"numpy", "numba", "rich"}),
        (SOLVE, {"networkx", "pandas", "rich", "pyproj", "scipy.sparse", "sqlite3"}),
    ],
)
def test_little_is_imported(arguments, unwanted):
    done = run(sys.executable, "-X", "importtime", "-m", "lexrob", *arguments)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0
    assert "typer" in imported
    assert not imported & unwanted


def test_nothing_is_said_of_compiling_once_it_is_done():
    assert run(*LEXROB, *SOLVE).stderr == ""


def test_the_wait_for_the_compiler_is_explained_and_can_be_interrupted(tmp_path):
    cold = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    command = [*LEXROB, *SOLVE, "-o", tmp_path / "out.json"]
    with subprocess.Popen(
        command,
        env=cold,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert process.stderr.readline().startswith("Compiling")
        process.send_signal(signal.SIGINT)
        assert process.stderr.read() == ""
    assert process.returncode == 130
    assert [path.name for path in tmp_path.iterdir() if path.is_file()] == []


def test_a_reader_that_has_gone_ends_the_command_quietly():
    read, write = os.pipe()
    os.close(read)
    done = run(*LEXROB, *SOLVE, stdout=write)
    os.close(write)
    assert (done.returncode, done.stderr) == (141, "")


@pytest.mark.skipif(not os.access("/dev/full", os.W_OK), reason="needs a device that is full")
def test_a_full_disk_is_one_plain_message():
    with open("/dev/full", "wb") as full:  # noqa: PTH123
        done = run(*LEXROB, *SOLVE, stdout=full)
    assert done.returncode == 2
    assert done.stderr == "error: cannot write standard output: No space left on device\n"


def test_a_terminal_that_knows_only_ascii_still_gets_the_answer():
    files = [FILES / "umlauts.csv", FILES / "utf16_tabs.txt", "--alpha", "1000"]
    done = run(*LEXROB, "solve", *files, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert done.returncode == 0
    assert r"\xf6" in done.stdout


def test_the_help_cuts_no_summary_short(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    assert "..." not in cli("--help").out.partition("Commands:")[2]
