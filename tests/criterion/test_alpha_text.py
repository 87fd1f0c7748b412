"""Commas in alpha separate ranks. Where they could belong to one number, the user is told."""

import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from matplotlib.figure import Figure

import lexrob
from lexrob import InputError, InputWarning
from tests.released.samples import PAPER, paper


def table(ranks):
    return lexrob.CostTable(np.arange(12).reshape(3, 4), ranks=ranks)


@pytest.mark.parametrize(
    "make", [table, lambda ranks: paper(ranks=ranks)], ids=["table", "network"]
)
@pytest.mark.parametrize(
    ("text", "amounts", "single"),
    [
        ("1,500", (1, 500), "1500 or 1.500"),
        (" 1,500,000 ", (1, 500, 0), "1500000"),
        ("1,500.5", (1, 500.5), "1500.5"),
        ("1,5", (1, 5), "1.5"),
        ("0,050", (0, 50), "0.050"),
        ("12,05", (12, 5), "12.05"),
        ("1.500,5", (1.5, 5), "1500.5"),
    ],
)
def test_the_reading_taken_is_told_with_the_other_spelling(make, text, amounts, single):
    with pytest.warns(InputWarning) as caught:
        result = make(len(amounts)).solve(text)
    assert result.alpha == amounts
    assert result.notes == tuple(str(warning.message) for warning in caught)
    assert f"one number for each rank. For a single number, write {single}. " in result.notes[0]
    assert caught[0].filename == __file__

    spaced = result.notes[0].split("'")[-2]
    with warnings.catch_warnings(action="error"):
        again = make(len(amounts)).solve(spaced)
    assert (again.alpha, again.notes) == (amounts, ())


@pytest.mark.filterwarnings("error")
def test_usual_lists_do_not_warn():
    for text in "60,45,30", "1.5,2", "1500,200,100", "60,45.0":
        assert table(text.count(",") + 1).solve(text).notes == ()
    assert "write 60.45" in table(2).solve("60,45").notes[0]


def test_whatever_else_takes_an_alpha_warns():
    problem, ax = paper(ranks=2), Figure().subplots()
    for call in (
        lambda: problem.levels(0).acceptable("1,500"),
        lambda: lexrob.leximax_compare([1, 2], [2, 3], "1,500"),
        lambda: lexrob.plot.levels(problem, 0, alpha="1,500", ax=ax),
        lambda: lexrob.plot.disutility(problem, alpha="1,500", ax=ax),
    ):
        with pytest.warns(InputWarning, match="write 1500") as caught:
            call()
        assert len(caught) == 1


@pytest.mark.filterwarnings("ignore::lexrob.InputWarning")
def test_a_batch_keeps_the_note():
    instance = {"network": PAPER[0], "demand": PAPER[1], "ranks": 2, "alpha": "1,500"}
    with ThreadPoolExecutor(1) as executor:
        (outcome,) = lexrob.solve_many([instance], executor)
    assert "write 1500" in outcome.result.notes[0]


@pytest.mark.parametrize(
    ("text", "ending"),
    [
        ("1,500", "write 1500 or 1.500"),
        ("1,500,000", "write 1500000"),
        ("1,5", "write 1.5"),
        ("2,5%", "write 2.5%"),
        ("60,45,30", "4 counted ranks"),
    ],
)
def test_a_refusal_gives_the_spelling_that_fits(text, ending):
    with pytest.raises(InputError) as error:
        table(4).solve(text)
    assert str(error.value).endswith(ending)
