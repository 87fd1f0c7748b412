"""What the text of an argument says about a file."""

import os
import re

_WITH_LAYER = re.compile(r"(.+?\.gpkg(?:\.gz)?)(?::|\|layername=)(.+)", re.IGNORECASE)
_SUFFIX = re.compile(r"\.(csv|tsv|txt|dat|xls[xm]?|parquet|(geo)?json|gpkg|shp|gz|zip)$", re.I)


def split_layer(path: str | os.PathLike[str]) -> tuple[str, str | None]:
    """Split ``city.gpkg:schools``, or ``city.gpkg|layername=schools`` as QGIS writes it."""
    text = os.fspath(path)
    parts = _WITH_LAYER.fullmatch(text)
    return (parts[1], parts[2]) if parts and not os.access(text, os.F_OK) else (text, None)


def names_file(value: object) -> bool:
    """Tell a file from places that are typed out: it is there, or has a data file's suffix."""
    if not isinstance(value, str):
        return isinstance(value, os.PathLike)
    file = split_layer(value)[0]
    return bool(_SUFFIX.search(file)) or (os.path.exists(file) and not os.path.isdir(file))  # noqa: PTH110, PTH112
