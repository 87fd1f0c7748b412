import csv

import pytest

from lexrob._results.result_rows import site_rows
from lexrob._results.rows import csv_lines
from tests.results.results import empty, example


def read_back(result):
    return list(csv.DictReader(csv_lines(site_rows(result))))


def test_there_is_a_row_for_each_node_and_segment():
    rows = read_back(example())
    assert [(row["kind"], row["node"], row["length"], row["best"]) for row in rows] == [
        ("node", "a", "", "False"),
        ("segment", "", "4.0", "True"),
        ("segment", "", "0.0", "False"),
    ]
    assert (rows[2]["x"], rows[2]["y"]) == ("10.1", "60.1")


@pytest.mark.parametrize(
    ("label", "cell"),
    [
        ("=1+1", "'=1+1"),
        (" @SUM(A1)", "' @SUM(A1)"),
        ("-2+3", "'-2+3"),
        ("+1", "'+1"),
        ("a;=1", "a;'=1"),
        ("\t=1", r"\t=1"),
        ('x,"y"\r\n', r'x,"y"\r\n'),
        ("-7", "-7"),
        (-7, "-7"),
        (2**53 + 1, "9007199254740993"),
    ],
)
def test_no_label_runs_as_a_formula(label, cell):
    assert read_back(example((label, "b", "c")))[0]["node"] == cell


def test_a_frame_keeps_labels_exact():
    frame = example((2**53 + 1, (0, 1), "c")).to_frame()
    assert frame["node"].tolist() == [2**53 + 1, None, None]
    assert frame["v"].tolist() == [None, (0, 1), "c"]
    assert frame["length"].sum() == 4


def test_an_empty_set_still_has_its_columns():
    assert empty().to_frame().dtypes.equals(example().to_frame().dtypes)
    assert list(csv_lines(site_rows(empty()))) == [next(csv_lines(site_rows(example())))]
