"""A program written against the release keeps working."""

import json
from collections import namedtuple
from types import SimpleNamespace

import pytest

from .surface import SNAPSHOT, breaks, describe_call, describe_help, describe_object, surface


@pytest.mark.filterwarnings("ignore::lexrob.InputWarning")
def test_the_released_surface_is_kept():
    assert breaks(json.loads(SNAPSHOT.read_text()), surface()) == []


@pytest.mark.parametrize(
    ("changed", "is_kept"),
    [
        (lambda a, b=1, c=2, *, j=0, k=None: 0, True),
        (lambda a, b=1, *, k=None, **more: 0, True),
        (lambda a, *, k=None: 0, False),
        (lambda a, b=1: 0, False),
        (lambda x, b=1, *, k=None: 0, False),
        (lambda a, c=2, b=1, *, k=None: 0, False),
        (lambda a, b=2, *, k=None: 0, False),
        (lambda a, *, b=1, k=None: 0, False),
        (lambda a, /, b=1, *, k=None: 0, False),
        (lambda a, b=1, *, k=None, needed: 0, False),
    ],
)
def test_parameters_may_only_be_added(changed, is_kept):
    old = describe_call(lambda a, b=1, *, k=None: 0)
    assert bool(breaks({"f": old}, {"f": describe_call(changed)})) != is_kept


def test_attributes_may_only_be_added():
    old = describe_object("x", SimpleNamespace(a=1, b=2))
    assert not breaks(old, describe_object("x", SimpleNamespace(a=1, b=2, c=3)))
    assert breaks(old, describe_object("x", SimpleNamespace(a=1, c=2)))
    assert breaks(old, {}) == ["x is gone"]


@pytest.mark.parametrize("fields", ["v u", "u v name"])
def test_a_tuple_may_neither_grow_nor_be_reordered(fields):
    def edge(names):
        return describe_object("Edge", namedtuple("Edge", names)(*names.split()))

    assert breaks(edge("u v"), edge(fields))


@pytest.mark.parametrize(
    ("before", "after", "is_kept"),
    [
        ("  --hops", "  --new N  More.\n  --hops", True),
        ("A B", "A B [C]", True),
        ("A B", "A B C", False),
        ("A B", "B A", False),
        ("-o, ", "", False),
        ("--hops", "--steps", False),
        ("--hops", "--hops N", False),
    ],
)
def test_flags_may_only_be_added(before, after, is_kept):
    text = "Usage: x [OPTIONS] A B\n\nOptions:\n  -o, --output FILE  Write.\n  --hops  Count.\n"
    old, new = describe_help(text), describe_help(text.replace(before, after))
    assert bool(breaks({"x": old}, {"x": new})) != is_kept
