import gzip
import tracemalloc
from contextlib import closing
from pathlib import Path

import pytest

from lexrob import InputError
from lexrob._batch.manifest import Manifest

ROW = {"id": "é", "network": "in/n.csv", "demand": "in/d.csv", "max_snap": "5"}
PLAIN = "id,network,demand,max_snap,alpha\né,n.csv,d.csv,5,\n"


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = Path("in/manifest")
    path.parent.mkdir()

    def instances(content, **defaults):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        with closing(Manifest(path, defaults)) as manifest:
            return list(manifest.instances())

    return instances


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.replace("\n", "\r\n").encode("utf-8-sig"),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace(",", ";").encode("cp1252"),
        PLAIN.replace(",", "\t").encode("utf-16"),
        gzip.compress(PLAIN.encode()),
        "sep=,\nRuns of each network and demand\n\n" + PLAIN,
        "id,network,demand,max_snap,# why\né,n.csv,d.csv,5,a remark\n",
        '\n,,\n Demand , ID,network,--max-snap,\nd.csv , "é",n.csv,5,\n,,,\n\n',
        '\n{"id": "é", "network": "n.csv", "demand": "d.csv", "max-snap": "5", "top": null}\n\n',
    ],
)
def test_a_manifest_as_people_save_it(read, content):
    assert read(content) == [ROW]


def test_paths_are_relative_to_the_manifest(read):
    first, second = read("id,network,demand,sites\n1,/n,a.tntp | b.tntp,lots.csv\n2,/n,d,nodes\n")
    assert first["network"] == "/n"
    assert first["demand"] == ["in/a.tntp", "in/b.tntp"]
    assert (first["sites"], second["sites"]) == ("in/lots.csv", "nodes")


def test_a_row_overrides_the_defaults(read):
    first, second = read("id,network,demand,top\n1,n,d,\n2,n,d,3\n", alpha="5%", ranks=2)
    assert (first["alpha"], first["ranks"]) == ("5%", 2)
    assert (second.get("alpha"), second["top"], second["ranks"]) == (None, "3", 2)


def test_rows_that_can_share_work_are_brought_together(read):
    rows = read("id,network,demand,alpha\na,z,2,1\nb,y,2,1\nc,z,1,1\nd,z,2,9\ne,y,2,9\n")
    assert [row["id"] for row in rows] == ["a", "d", "c", "b", "e"]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("", "is empty"),
        ("id,network\n", "'demand' cannot be found"),
        ("id,network,demand,alpah\n", "line 1: 'alpah' is not an option.*'alpha'"),
        ("id,network,demand,top,top\n", "'top' stands twice"),
        ("id,network,demand\n\na,n,d\na,n,e\n", "line 4: the id 'a' is on line 3 too"),
        ("id,network,demand\n,n,d\n", "line 2: each instance needs an id"),
        ("id,network,demand,alpha\na,n,d,60,45\n", "line 2: there are more cells"),
        ("id,network,demand,alpha,\na,n,d,60,45\n", "line 2: there are more cells"),
        ("id;network;demand;alpha\na;n;d;1,5\n", "can be read in two ways"),
        ('id,network,demand\na,"n,d\n', "line 2: unexpected end"),
        ('{"id": 7}\n{"id": "7"}\n', "line 2: the id '7' is on line 1 too"),
        ('{"id": 1}\n{"id": 2', "line 2: not a line of JSON"),
        ('[{"id": 1}]', "one JSON object"),
        pytest.param("[" * 100_000, "too deeply nested", id="nesting"),
        (gzip.compress(PLAIN.encode(), mtime=0)[:-9], "cannot be read"),
    ],
)
def test_a_broken_manifest_is_refused_with_its_line(read, content, said):
    with pytest.raises(InputError, match=said):
        read(content)


def test_the_rows_are_not_held_in_memory(tmp_path):
    path = tmp_path / "long.csv"
    path.write_text("id,network,demand\n" + "".join(f"{i:02000},n,d\n" for i in range(5000)))
    tracemalloc.start()
    try:
        with closing(Manifest(path, {})) as manifest:
            assert sum(1 for _ in manifest.instances()) == 5000
        assert tracemalloc.get_traced_memory()[1] < path.stat().st_size / 2
    finally:
        tracemalloc.stop()
