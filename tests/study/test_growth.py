"""The check of the paper's bounds, from counted steps, which are the same in every run."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import linregress, t

from benchmarks.complexity import cubic_sweep
from lexrob._study.families import FAMILIES, Study, plan
from lexrob._study.growth import STEPS, Measurements, Run, fit, runs_of

SMALL = {
    ("tree", "n"): {"n": 128, "q": 8},
    ("tree", "q"): {"n": 64, "q": 8},
    ("network", "n"): {"n": 8, "m": 256, "q": 4},
    ("network", "m"): {"n": 12, "m": 96, "q": 4},
    ("network", "q"): {"n": 12, "m": 24, "q": 8},
    ("crossing-tree", "n"): {"n": 32, "q": 8},
    ("crossing-tree", "q"): {"n": 6, "q": 16},
    ("crossing", "n"): {"n": 8, "m": 256, "q": 8},
    ("crossing", "m"): {"n": 8, "m": 48, "q": 8},
    ("crossing", "q"): {"n": 4, "m": 6, "q": 16},
    ("intervals", "n"): {"n": 8, "m": 256, "q": 8},
    ("intervals", "m"): {"n": 8, "m": 48, "q": 8},
    ("intervals", "q"): {"n": 4, "m": 6, "q": 16},
    ("pseudonodes", "n"): {"n": 8, "m": 512, "q": 4},
    ("pseudonodes", "m"): {"n": 8, "m": 64, "q": 4},
    ("pseudonodes", "q"): {"n": 8, "m": 24, "q": 8},
}


def small(family, variable, **changes):
    study = Study.of(replace(FAMILIES[family], **changes), variable, **SMALL[family, variable])
    return Measurements(study, list(runs_of(study, [0])))


def exponent(outcome, measure):
    return fit(*outcome, measure).exponent


@pytest.mark.parametrize("study", plan(), ids=str)
def test_steps_keep_within_the_bounds_over_four_doublings(study):
    outcome = small(study.family.name, study.variable)
    first, *_, last = (getattr(run.size, study.variable) for run in outcome.runs)
    assert last == 16 * first
    assert outcome.faults(STEPS) == []


def test_the_hard_families_are_hard():
    assert exponent(small("intervals", "q"), "find_steps") > 1.8
    for run in small("pseudonodes", "n").runs:
        assert run.values["pieces_per_edge"] > run.size.n / 2


def test_a_cubic_sweep_fails():
    with cubic_sweep():
        (fault,) = small("crossing-tree", "q").faults(STEPS)
    assert "sweep_steps" in fault
    assert "above 2.3" in fault


def test_work_that_grows_with_the_square_of_n_fails():
    make = FAMILIES["pseudonodes"].make
    outcome = small("pseudonodes", "n", make=lambda s, seed: make(s._replace(m=3 * s.n), seed))
    assert "above 1.15" in outcome.faults(STEPS)[0]


def test_a_crossing_family_whose_lines_seldom_cross_fails():
    (fault,) = small("tree", "q", crossing=True).faults(STEPS)
    assert "below 1.8" in fault


def made_up(measure, values):
    study = Study.of(FAMILIES["tree"], "q")
    runs = [Run(size, 0, {measure: y}) for size, y in zip(study.sizes, values, strict=True)]
    return fit(study, runs, measure)


def test_the_fit_is_least_squares_with_students_interval():
    values = [3, 11, 50, 170, 800]
    found, twin = made_up("seconds", values), linregress(range(5), np.log2(values))
    margin = t.ppf(0.975, 3) * twin.stderr
    expected = twin.slope, twin.slope - margin, twin.slope + margin, np.log2(800 / 170)
    assert (found.exponent, found.low, found.high, found.last) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("measure", "power", "fault"),
    [
        ("seconds", 3.19, None),
        ("seconds", 3.21, "above 3.2"),
        ("find_steps", 3.21, "above 3.2"),
        ("sweep_seconds", 2.29, None),
        ("sweep_seconds", 2.31, "above 2.3"),
    ],
)
def test_the_limits_in_q(measure, power, fault):
    assert made_up(measure, 2 ** (power * np.arange(5))).fault == fault


def test_a_counter_that_counts_nothing_fails():
    assert made_up("find_steps", [0] * 5).fault == "nothing measured"
