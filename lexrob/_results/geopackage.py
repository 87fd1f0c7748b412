"""Answers as a GeoPackage: one layer, in the network's own coordinate system."""

import io
import warnings
from typing import Any

import numpy as np
import pyogrio.raw
import shapely

from lexrob._base.arrays import Floats
from lexrob._base.errors import InputError
from lexrob._model.crs import WGS84, as_wkt
from lexrob._results.features import Features, drawn
from lexrob._results.rows import typed_columns

MOST_COLUMNS = 1998
"""SQLite has 2,000, and a layer takes two for its ids and its shapes."""


def geopackage(features: Features) -> bytes:
    """Return the file's content."""
    layer, title, _, context, table, shapes, _ = features
    if len(table.columns) > MOST_COLUMNS:
        raise InputError(
            f"a GeoPackage holds at most {MOST_COLUMNS:,} columns, and these scenarios need "
            f"{len(table.columns):,}. Ask for GeoJSON or CSV"
        )
    shapes, columns = [*map(drawn, shapes)], typed_columns(table)
    crs, file = context.crs or (WGS84 if context.geographic else None), io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        pyogrio.raw.write(
            file,
            np.array([*map(_wkb, shapes)], object),
            [_array(kind, values) for kind, values in columns],
            table.columns,
            [np.array([value is None for value in values]) for _, values in columns],
            layer=layer,
            driver="GPKG",
            geometry_type="Unknown" if max(map(len, shapes)) > 1 else "Point",
            crs=crs and as_wkt(crs),
            dataset_options={"VERSION": "1.2"},  # an older GIS warns of a newer version
            layer_options={"DESCRIPTION": title},
        )
    return file.getvalue()


def _wkb(points: Floats) -> bytes | None:
    if not len(points):
        return None
    return bytes((shapely.LineString if len(points) > 1 else shapely.Point)(points).wkb)


def _array(kind: type, values: list[Any]) -> Any:
    filled = [kind() if value is None else value for value in values]
    return np.array(filled, object if kind is str else kind)
