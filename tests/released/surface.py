"""The public surface as plain data, reached through public names only."""

import inspect
import re
from collections.abc import Hashable, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import lexrob

from .samples import COSTS, PAPER, STREETS, command

SNAPSHOT = Path(__file__).with_name("surface.json")
_PROTOCOLS = ("__geo_interface__", "_repr_html_")
_BASES = (Hashable, Mapping, tuple, UserWarning, ValueError)
_OPAQUE = ("Network",)
"""Made only by its class methods: the constructor takes private types."""


def surface():
    """Describe every public function, class, returned object and command."""
    found = {}
    for module in lexrob, lexrob.plot, lexrob.generators:
        found[module.__name__] = {"has": sorted(module.__all__)}
        for name in module.__all__:
            if callable(value := getattr(module, name)) and name not in _OPAQUE:
                found[f"{module.__name__}.{name}()"] = describe_call(value)
    found["lexrob"]["has"] += [
        name for name in ("__version__", "generators", "plot") if hasattr(lexrob, name)
    ]
    for name, value in _objects().items():
        found |= describe_object(name, value)
    commands = re.findall(r"^  (\w+)", command("--help").partition("Commands:")[2], re.M)
    for words in [], *([name] for name in commands):
        found[" ".join(["$ lexrob", *words])] = describe_help(command(*words, "--help"))
    return found


def describe_call(function):
    """List the parameters by how they can be given, each with its default."""
    if isinstance(function, type) and issubclass(function, Exception):
        return {}
    found = {"positional": [], "keywords": []}
    for parameter in inspect.signature(function).parameters.values():
        if parameter.name.startswith("_"):
            continue
        text = {
            parameter.POSITIONAL_ONLY: f"{parameter.name}/",
            parameter.VAR_POSITIONAL: "*",
            parameter.VAR_KEYWORD: "**",
        }.get(parameter.kind, parameter.name)
        if (default := parameter.default) is not parameter.empty:
            is_plain = isinstance(default, int | float | str | tuple | None)
            text += f"={default!r}" if is_plain else "=..."
        found["keywords" if parameter.kind >= parameter.KEYWORD_ONLY else "positional"].append(text)
    return found


def describe_object(name, value):
    """List an object's attributes, what it unpacks into, and its methods' parameters."""
    own = set(dir(value)) - set(dir(ValueError) if isinstance(value, Exception) else ())
    names = sorted(x for x in own if not x.startswith("_") or x in _PROTOCOLS)
    members = {x: getattr(value, x) for x in names}
    methods = {x: member for x, member in members.items() if inspect.isroutine(member)}
    entry = {
        "has": [f"{x}()" if x in methods else x for x in names],
        "is": [base.__name__ for base in _BASES if isinstance(value, base)],
    }
    if isinstance(value, tuple):
        entry["unpacks"] = [next((x for x in names if members[x] is item), "?") for item in value]
    calls = {f"{name}.{x}()": describe_call(f) for x, f in methods.items() if inspect.ismethod(f)}
    return {name: entry} | calls


def describe_help(text):
    """List a command's arguments, and its flags with "=" after those that take a value."""
    usage = re.search(r"\[OPTIONS\](.*)", text)[1].split()
    arguments = [re.sub(r"[{}.]", "", word) for word in usage]  # these vary with Typer
    flags = []
    for names, value in re.findall(r"^  (-[\w-]+(?:(?:, | / )-[\w-]+)*)( \S)?", text, re.M):
        flags += [flag + "=" * bool(value) for flag in re.split(", | / ", names)]
    return {"arguments": arguments, "has": flags}


def breaks(released, today):
    """List the changes that would break a program written against the release."""
    found = [f"{name} is gone" for name in released if name not in today]
    for name in released.keys() & today.keys():
        for aspect, old in released[name].items():
            new = today[name].get(aspect, [])
            if not _keeps(aspect, old, new):
                found.append(f"{name}: {aspect} was {old} and is {new}")
    return sorted(found)


def _keeps(aspect, old, new):
    if aspect == "unpacks":
        return new == old
    in_order = aspect in ("positional", "arguments")
    kept = new[: len(old)] == old if in_order else set(old) <= set(new)
    if aspect in ("has", "is"):
        return kept
    added = set(new) - set(old)
    return kept and all("=" in text or text.startswith(("*", "[")) for text in added)


def _objects():
    """Return an object of each public type, also of those that are only ever returned."""
    network = lexrob.read_network(STREETS[0])
    demand = lexrob.read_demand(STREETS[1], network, snap="edge")
    problem, table = lexrob.Problem(network, demand), lexrob.CostTable(COSTS)
    result = problem.solve("40%")
    with ThreadPoolExecutor(1) as executor:
        (outcome,) = lexrob.solve_many([{"network": PAPER[0], "demand": PAPER[1]}], executor)
    return {
        "AlphaProfile": lexrob.alpha_profile(problem),
        "Comparison": lexrob.compare(problem),
        "CostTable": table,
        "Demand": demand,
        "Edge": lexrob.Network.from_edges(["a"], ["b"], [4]).edges[0],
        "EdgeDemand": demand.on_edges,
        "InputError": lexrob.InputError(),
        "InputWarning": lexrob.InputWarning(),
        "Instance": lexrob.generators.crossing_lines(20, 19, 4),
        "Levels": problem.levels(0),
        "Network": network,
        "Outcome": outcome,
        "Problem": problem,
        "Result": result,
        "Segment": result.segments[0],
        "Settings": result.settings,
        "Site": result.best,
        "Snapping": demand.snapping,
        "Stats": result.stats,
        "TableResult": table.solve(),
    }
