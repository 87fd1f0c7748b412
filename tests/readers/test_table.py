import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from lexrob import InputError
from lexrob._readers.tables.table import read_table
from tests.readers.towns import saved

SAME = {
    "clean": "node,a,b\nMill,1250.5,3\nBank,2,4\n",
    "semicolons": "node;a;b\nMill;1250,5;3\nBank;2;4",
    "semicolons with points": "node;a;b\nMill;1250.5;3\nBank;2;4",
    "grouped by points": "node;a;b\nMill;1.250,5;3\nBank;2;4",
    "grouped by spaces": "node;a;b\nMill;1\u00a0250,5;3\nBank;2;4",
    "grouped by apostrophes": "node;a;b\nMill;1'250.5;3\nBank;2;4",
    "grouped by commas": 'node,a,b\nMill,"1,250.5",3\nBank,2,4',
    "quoted decimal commas": 'node,a,b\nMill,"1250,5",3\nBank,2,4',
    "tabs": "node\ta\tb\nMill\t1250.5\t3\nBank\t2\t4",
    "aligning tabs": "node\ta\tb\nMill\t1250.5\t3\nBank\t\t2\t\t4",
    "bars": "node|a|b\nMill|1250.5|3\nBank|2|4",
    "spaces": "node   a b\n Mill 1250.5 3 \nBank 2    4",
    "spaces and decimal commas": "node a b\nMill 1250,5 3,0\nBank 2,0 4,0",
    "savetxt": "# node a b\nMill 1.2505e+03 3\n# see 2\nBank 2 4",
    "declared": "sep=;\nnode;a;b\nMill;1250,5;3\nBank;2;4",
    "padding": 'node , a, b\n "Mill" , 1250.5 ,3\n  \n,,\nBank,2,4\n\n',
    "trailing separators": "node,a,b\nMill,1250.5,3,\nBank,2,4,,\n,,\n",
    "title": "Calls by district\n\nnode,a,b\nMill,1250.5,3\nBank,2,4",
    "title with commas": "Calls, by district, spring, 2024\nnode;a;b\nMill;1250,5;3\nBank;2;4",
    "export details": "Year,2024,\nSource,City,\n,,\nnode,a,b\nMill,1250.5,3\nBank,2,4",
    "group names": "Where,Calls,Calls\nnode,a,b\nMill,1250.5,3\nBank,2,4",
    "fence and comment": "```csv\nnode,a,b\nMill,1250.5,3\n# checked\nBank,2,4\n```\n",
}


@pytest.mark.parametrize("text", SAME.values(), ids=SAME)
def test_dialects_give_the_same_table(tmp_path, text):
    table = read_table(saved(tmp_path, text))
    assert table.names == ["node", "a", "b"]
    assert table.ids(0).tolist() == ["Mill", "Bank"]
    assert [table.numbers(column).tolist() for column in (1, 2)] == [[1250.5, 2], [3, 4]]


@pytest.mark.parametrize(
    ("text", "decimal", "value"),
    [
        ("a,b\n1.250,2", None, 1.25),
        ('a,b\n"1,250",2', None, 1250),
        ("a b\n1.250 2", None, 1.25),
        ("a;b\n1,250;2", None, 1.25),
        ("a;b\n1.250;2,5", None, 1250),
        ("a;b\n1.250;2.5", None, 1.25),
        ("a;b\n1.250;0.125", None, 1.25),
        ("a;b\n1.250;1.000.000", None, 1250),
        ("a\tb\n1,250\t2.5", None, 1250),
        ("a;b\n1.250;2", ",", 1250),
        ("a;b\n1.250;2", ".", 1.25),
    ],
)
def test_the_decimal_mark_is_decided_for_the_file(tmp_path, text, decimal, value):
    assert read_table(saved(tmp_path, text), decimal=decimal).numbers(0).tolist() == [value]


@pytest.mark.parametrize(
    "text",
    [
        "a;b\n1.250;2",
        "a\tb\n1.250\t2",
        "a\tb\n1,250\t2",
        "a;b;c\n1.250;2,5;2.5",
        "a;b\n2,5;1\n2.5;1",
    ],
)
def test_doubt_about_the_decimal_mark_stops(tmp_path, text):
    with pytest.raises(InputError, match=r"line \d, column 'a'.*decimal="):
        read_table(saved(tmp_path, text)).numbers(0)


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("", "blank"),
        ("-1", "negative"),
        ("NaN", "not a finite"),
        ("1e999", "not a finite"),
        ("1_0", "not a number"),
        ("1 2", "not a number"),
        ("12%", "not a number"),
    ],
)
def test_a_bad_cell_is_named_by_its_line_in_the_file(tmp_path, cell, cause):
    path = saved(tmp_path, f'Title\n\nnode,a\n"Two\nlines",1\n\nBank,{cell}\n')
    with pytest.raises(InputError, match=rf"table\.csv, line 7, column 'a': .*{cause}"):
        read_table(path).numbers(1)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        pytest.param(" \n" * 2**22, "empty", id="blank lines"),
        ("node,a\nMill,1,5\nBank,2", "line 2: 3 cells under a header of 2"),
        ("node a b\nMill 1\nBank 2 3", "line 2: 2 cells under a header of 3"),
        ('node,a\nMill,1\n"Bank,2\nPark,3\n', "line 3: a quotation mark is never closed"),
        ("\x01\x02\x03\x04", "not a table"),
        pytest.param("a," * 200_000, "more columns than the limit", id="too wide"),
        pytest.param("node," * 50_000 + "\na,1" * 1000, "Give every column a cell", id="hollow"),
    ],
)
def test_broken_tables(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read_table(saved(tmp_path, text))


@pytest.mark.parametrize(
    "ids", [[1, -2, 0], [2**53 + 1, 2**53], [2**70, 1], ["007", "7"], ["NA", "nan"], ["1.0", "2"]]
)
def test_ids_are_integers_only_if_all_are_plain(tmp_path, ids):
    text = "node,a\n" + "".join(f"{one},1\n" for one in ids)
    assert read_table(saved(tmp_path, text)).ids(0).tolist() == ids


def test_joint_ids_share_a_type(tmp_path):
    u, v = read_table(saved(tmp_path, "u,v\n1,2\n2,x")).joint_ids(0, 1)
    assert (u.tolist(), v.tolist()) == (["1", "2"], ["2", "x"])


def test_columns_are_found_however_they_are_spelt(tmp_path):
    table = read_table(saved(tmp_path, "Node ID,a,A,b,b\n1,2,3,4,5"))
    assert (table.find("node", "node_id"), table.find("A"), table.find("c")) == (0, 2, None)
    with pytest.raises(InputError, match="2 columns are named 'b'"):
        table.find("b")
    with pytest.raises(InputError, match="no column 'c'; the columns are 'Node ID'"):
        table.column("c")


@pytest.mark.parametrize("quote", ["", '"'])
def test_a_table_longer_than_a_batch(tmp_path, quote):
    rows = np.arange(60_000)
    text = "node,a\n" + "".join(f"{quote}{row}{quote},{row / 2}\n" for row in rows)
    table = read_table(saved(tmp_path, text))
    assert (table.ids(0) == rows).all()
    assert (table.numbers(1) == rows / 2).all()
    assert (table.lines == rows + 2).all()


def workbook(folder, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(folder / "book.xlsx")
    return folder / "book.xlsx"


def test_sheets(tmp_path):
    rows = [[], [None, "node", 2030], [None, 11956649243, 1.125], [None, 7, "2"]]
    path = workbook(tmp_path, Cover=[["Calls"]], Spring=rows, Autumn=[["node", "b"], [1, 5]])
    table = read_table(path)
    assert (table.names, table.lines.tolist()) == (["node", "2030"], [3, 4])
    assert (table.ids(0).tolist(), table.numbers(1).tolist()) == ([11956649243, 7], [1.125, 2])
    assert "sheet=" in table.notes[0]
    assert (
        read_table(path, sheet="autumn").names == read_table(path, sheet=2).names == ["node", "b"]
    )
    with pytest.raises(InputError, match="the sheets are 'Cover', 'Spring', 'Autumn'"):
        read_table(path, sheet="Winter")


@pytest.mark.parametrize("cell", ["#DIV/0!", "=1+1"])
def test_an_error_or_an_uncalculated_formula_is_not_blank(tmp_path, cell):
    table = read_table(workbook(tmp_path, One=[["node", "a", "b"], [1, cell, 1], [2, 3, 1]]))
    with pytest.raises(InputError, match="row 2, column 'a': '#ERROR'"):
        table.numbers(1, blank=0)


def test_a_stray_cell_in_the_far_corner_is_refused(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD90000"] = 1
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(InputError, match="more than the limit"):
        read_table(tmp_path / "far.xlsx")


def test_a_zip_bomb_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(2**25 + 1))
    with pytest.raises(InputError, match="times its size"):
        read_table(tmp_path / "bomb.xlsx")


def test_frames_and_parquet_keep_a_named_index(tmp_path):
    frame = pd.DataFrame({"a": [1.125, None]}, pd.Index([2**53 + 1, 5], name="node"))
    frame.to_parquet(tmp_path / "table.parquet")
    for table in read_table(frame), read_table(tmp_path / "table.parquet"):
        assert table.names == ["node", "a"]
        assert table.ids(0).tolist() == [2**53 + 1, 5]
        assert table.numbers(1, blank=0).tolist() == [1.125, 0]


@pytest.mark.parametrize("name", ["book.xlsx", "table.parquet"])
def test_a_cut_binary_file_is_refused(tmp_path, name):
    workbook(tmp_path, One=[["node", "a"], [1, 2]])
    pd.DataFrame({"a": [1]}).to_parquet(tmp_path / "table.parquet")
    with pytest.raises(InputError, match=re.escape(name) + ": cannot be read"):
        read_table(saved(tmp_path, (tmp_path / name).read_bytes()[:-40], name))


def test_the_decimal_mark_concerns_only_a_sheets_text(tmp_path):
    path = workbook(tmp_path, One=[["node", "a", "b"], [1, 1.125, "1.125"]])
    table = read_table(path, decimal=",")
    assert (table.numbers(1).tolist(), table.numbers(2).tolist()) == ([1.125], [1125])
