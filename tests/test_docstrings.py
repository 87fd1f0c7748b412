"""Every public function, class and method names its parameters, and has an example that is run."""

import doctest
import inspect
from pathlib import Path

import matplotlib
import pytest

import lexrob
from lexrob._api.levels import Levels
from lexrob._results.public import PlanResult


def public():
    for module in lexrob, lexrob.plot, lexrob.generators:
        for name in module.__all__:
            yield f"{module.__name__}.{name}", getattr(module, name)
    for kind in lexrob.Network, lexrob.Problem, lexrob.CostTable, lexrob.Result, Levels:
        for name, member in inspect.getmembers(kind, callable):
            if not name.startswith("_"):
                yield f"lexrob.{kind.__name__}.{name}", member
    yield "PlanResult.to_frame", PlanResult.to_frame


PUBLIC = dict(public())
NOT_CALLED = {"lexrob.InputError", "lexrob.InputWarning", "lexrob.Network"}


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_holds(name, monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[1])
    matplotlib.use("Agg")
    names = vars(lexrob.generators) | {"lexrob": lexrob}
    found = doctest.DocTestFinder().find(PUBLIC[name], name, module=False, globs=names)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    outcomes = [runner.run(example) for example in found]
    assert outcomes[0].attempted
    assert not any(outcome.failed for outcome in outcomes)


@pytest.mark.parametrize("name", sorted(PUBLIC.keys() - NOT_CALLED))
def test_every_parameter_is_described(name):
    lines = [line for line in inspect.getdoc(PUBLIC[name]).splitlines() if line[:1].strip()]
    described = {word.strip(" *") for line in lines for word in line.partition(" :")[0].split(",")}
    parameters = {p for p in inspect.signature(PUBLIC[name]).parameters if not p.startswith("_")}
    assert parameters - {"self"} <= described
