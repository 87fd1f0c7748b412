"""Labels in JSON, and the way back.

Node ids are always strings, because many JSON readers round integers above 2^53. Their
``id_type`` is "int", "float" or "str" when all are of that type, and else "literal": each string
is then a Python literal, such as ``7``, ``'7'`` or ``(0, 1)``.
"""

import ast
import datetime
import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

_READERS: dict[str, Callable[[str], Any]] = {
    "int": int,
    "float": float,
    "str": str,
    "literal": ast.literal_eval,
}


def id_type_of(labels: Iterable[Any]) -> str:
    """Name the type from which these labels can be restored."""
    kinds = {type(_builtin(label)) for label in labels}
    return kinds.pop().__name__ if kinds in ({int}, {float}, {str}) else "literal"


def write_id(label: Any, id_type: str) -> str | None:
    """Write a node's label as a string. None, which is no node, stays None."""
    if label is None:
        return None
    return _literal(label) if id_type == "literal" else str(_builtin(label))


def read_id(text: str | None, id_type: str) -> Any:
    """Undo `write_id`."""
    return None if text is None else _READERS[id_type](text)


def write_name(name: Any) -> Any:
    """Write a scenario's name or an edge's key: as it is where JSON keeps it, else tagged."""
    if type(name) is str:
        return name
    if isinstance(name, datetime.date):
        return {"datetime" if isinstance(name, datetime.datetime) else "date": name.isoformat()}
    name = _builtin(name)
    if isinstance(name, bytes | tuple) or (isinstance(name, int | float) and not abs(name) < 2**53):
        return {"literal": _literal(name)}
    return name


def read_name(stored: Any) -> Any:
    """Undo `write_name`."""
    if not isinstance(stored, dict):
        return stored
    ((tag, text),) = stored.items()
    if tag == "literal":
        return ast.literal_eval(text)
    return {"date": datetime.date, "datetime": datetime.datetime}[tag].fromisoformat(text)


def _builtin(label: Any) -> Any:
    """Return a label as a built-in value. Objects of other classes become their text."""
    if isinstance(label, np.generic):
        label = label.item()
    if label is None or type(label) in (int, str, float, bool):
        return label
    if isinstance(label, str):
        return str.__str__(label)
    kind = next((kind for kind in (int, float, bytes, tuple) if isinstance(label, kind)), str)
    return kind(label)


def _literal(label: Any) -> str:
    label = _builtin(label)
    if isinstance(label, tuple):
        return f"({', '.join(map(_literal, label))}{',' * (len(label) == 1)})"
    if isinstance(label, float) and not math.isfinite(label):
        return {"inf": "1e999", "-inf": "-1e999", "nan": "'nan'"}[repr(label)]
    return repr(label)
