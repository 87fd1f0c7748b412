from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lexrob import InputError, InputWarning
from lexrob._readers.costs import read_costs
from lexrob._readers.places import read_places
from tests.readers.towns import damaged, quietly, saved, town

STREETS = town(["Mill Lane", "Bank Street", "Park", "Dock", "Gate"])
NUMBERED = town([1, 2, 3, 4, 5])


def candidates(path, network):
    nodes = read_places(path, network._data, "sites").nodes
    return list(dict.fromkeys(network._data.labels.take(nodes)))


@pytest.mark.parametrize(
    "text",
    [
        "Bank Street\nMill Lane",
        "node\nBank Street\n\nMill Lane\nBank Street\n",
        "Our short list\n\nsite\nBank Street\nMill Lane",
        "node,\nBank Street,\nMill Lane,",
        "Bank Street,Mill Lane",
        "Bank Street,12\nMill Lane,9",
        "rent;site\n12,5;Bank Street\n9;Mill Lane",
        ",place\n0,Bank Street\n1,Mill Lane",
    ],
)
def test_candidates_by_name(tmp_path, text):
    assert quietly(candidates, saved(tmp_path, text), STREETS) == ["Bank Street", "Mill Lane"]


@pytest.mark.parametrize(
    "text",
    [
        "4\n2",
        "4 2",
        "4.0\n2.0",
        "node\n4\n2",
        ",node\n0,4\n1,2",
        "node rent\n4 1\n2 3",
        ",0\n0,4\n1,2",
    ],
)
def test_candidates_by_number(tmp_path, text):
    assert quietly(candidates, saved(tmp_path, text), NUMBERED) == [4, 2]


def test_a_first_line_that_is_no_node_is_not_dropped_in_silence(tmp_path):
    with pytest.warns(InputWarning, match="'Prak' for a header"):
        assert candidates(saved(tmp_path, "Prak\nDock"), STREETS) == ["Dock"]
    with pytest.raises(InputError, match=r"line 1.*no node 9"):
        candidates(saved(tmp_path, "9\n2"), NUMBERED)
    with pytest.raises(InputError, match="no candidates"):
        candidates(saved(tmp_path, "node\n"), NUMBERED)


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("plan,dry,wet\nx,1.5,-2\ny,3,4", ("x", "y")),
        ("dry;wet;plan\n1,5;\u22122;x\n3;4;y", ("x", "y")),
        (",plan,dry,wet,Total\n0,x,1.5,-2,-0.5\n1,y,3,4,7", ("x", "y")),
        ("site,dry,wet\n10,1.5,-2\n20,3,4", (10, 20)),
        ("plan,dry,wet\n10,1.5,-2\n20b,3,4", ("10", "20b")),
        ("dry,wet\n1.5,-2\n3,4", (0, 1)),
    ],
)
def test_costs(tmp_path, text, labels):
    found = quietly(read_costs, saved(tmp_path, text))
    assert (found.labels, found.scenarios) == (labels, ("dry", "wet"))
    assert found.costs.tolist() == [[1.5, -2], [3, 4]]


def test_years_name_scenarios_and_can_be_chosen(tmp_path):
    path = saved(tmp_path, "plan,2030,2040\nx,1,2\ny,3,")
    found = quietly(read_costs, path, scenarios="2040", blank_as_zero=True)
    assert (found.scenarios, found.costs.tolist()) == (("2040",), [[2], [0]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,10,25\ny,30,4", "header is missing"),
        ("10,25\n30,4", "header is missing"),
        ("plan,dry\nx,1\nx,2", "labelled 'x'"),
        ("plan,dry\nx,1\ny,inf", "line 3, column 'dry'"),
        ("dry,wet\n1,1\n2,2\n3O,3", "line 4, column 'dry'"),
    ],
)
def test_faulty_costs(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        quietly(read_costs, saved(tmp_path, text))


@settings(max_examples=200)
@given(
    content=st.sampled_from([b"node\n1\n2\n5\n", b"site,a,b\n1,2.5,-3\n4,5,6\n"]).flatmap(damaged)
)
def test_damaged_lists_give_a_result_or_a_message(tmp_path, content):
    path = saved(tmp_path, content)
    with suppress(InputError):
        assert set(quietly(candidates, path, NUMBERED)) <= set(NUMBERED.nodes)
    with suppress(InputError):
        found = quietly(read_costs, path)
        assert found.costs.shape == (len(found.labels), len(found.scenarios))
