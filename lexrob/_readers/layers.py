"""Layers of points or lines: GeoJSON, GeoPackage, Shapefile, GeoParquet and GeoDataFrame."""

import os
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexrob._base.arrays import Floats
from lexrob._base.errors import InputError, counted, require, some
from lexrob._base.evidence import record_file
from lexrob._base.file_names import split_layer
from lexrob._base.spelling import option
from lexrob._model.crs import crs_name
from lexrob._readers.geojson import parse_geojson
from lexrob._readers.geoparquet import SIGNATURE, is_geoparquet, parse_geoparquet
from lexrob._readers.source import first_bytes, read_bytes, read_text, sidecars
from lexrob._readers.tables.header import name_key
from lexrob._readers.tables.table import Table, make_table

_SUFFIXES = (".geojson", ".json", ".gpkg", ".shp")
# GDAL picks its driver by content. It only ever sees a file that starts with one of these.
_SIGNATURES = {b"SQLite format 3\0": ".gpkg", b"\0\0\x27\x0a": ".shp"}
_POINTS, _POLYGONS = (0, 4), (3, 6)
_MIXED = ("Unknown", "GeometryCollection")
"""The types of layers that may hold any geometry."""
_SAMPLE = 1000
_PLAIN_KEYS = ("", "fid", "ogcfid", "ogrfid", "gid", "oid", "objectid", "rowid")
"""What programs call the primary key that they make up."""


@dataclass(frozen=True, eq=False)
class Layer:
    """Features with their attributes."""

    name: str
    """What to call it in a message."""
    geometries: NDArray[Any]
    """A Shapely geometry for each feature, or None."""
    columns: dict[str, NDArray[Any]]
    """Numbers (NaN where missing) or objects (None where missing). Dates are ISO text."""
    crs: str | None
    index: NDArray[Any] | None = None
    """A frame's index, or a primary key with a name of its own. Either may only count the rows."""

    def table(self) -> Table:
        """Return the attributes as a table, whose messages count features from 1."""
        table = make_table(self.name, list(self.columns), list(self.columns.values()))
        table.lines, table.row_word = np.arange(len(self.geometries)) + 1, "feature"
        return table

    def points(self, lenient: bool = False) -> Floats:
        """Return each feature's point as (features, 2). Anything else is refused, or else NaN."""
        shapely = _shapely()
        kinds = shapely.get_type_id(self.geometries)
        xy: Floats = np.full((len(kinds), 2), np.nan)
        single = shapely.get_num_coordinates(self.geometries) == 1
        xy[single] = shapely.get_coordinates(self.geometries[single])
        if (
            not lenient
            and (faulty := ~(np.isin(kinds, _POINTS) & np.isfinite(xy).all(axis=1))).any()
        ):
            found = self.geometries[feature := int(faulty.argmax())]
            what = "no coordinates" if found is None or kinds[feature] == 0 else found.geom_type
            raise InputError(f"{self.name}, feature {feature + 1}: expected a point, found {what}")
        return xy

    def with_points_for_polygons(self, notes: list[str]) -> "Layer":
        """Put a point inside each polygon, its centroid if that is inside, and say so."""
        shapely, geometries = _shapely(), self.geometries.copy()
        chosen = np.isin(shapely.get_type_id(geometries), _POLYGONS) & ~shapely.is_empty(geometries)
        polygons = geometries[chosen]
        points = shapely.centroid(polygons)
        outside = ~shapely.contains_xy(polygons, shapely.get_x(points), shapely.get_y(points))
        points[outside] = shapely.point_on_surface(polygons[outside])
        geometries[chosen] = points
        if len(polygons):
            count = counted(len(polygons), "feature")
            notes.append(f"{self.name}: took a point inside each polygon ({count})")
        return replace(self, geometries=geometries)


def is_geometry(source: Any) -> bool:
    """Whether something is one Shapely geometry."""
    return hasattr(source, "wkb") and hasattr(source, "geom_type") and not hasattr(source, "iloc")


def is_layer(source: Any) -> bool:
    """Tell whether `read_layer` is the reader for a source, by its type, suffix or first bytes."""
    if not isinstance(source, str | os.PathLike):
        return hasattr(source, "total_bounds")
    if split_layer(source)[0].lower().removesuffix(".gz").endswith(_SUFFIXES):
        return True
    head = first_bytes(Path(source))
    is_json = head.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{")
    return is_json or head.startswith((*_SIGNATURES,)) or is_geoparquet(Path(source))


def read_layer(
    source: Any, layer: str | None = None, holding: str = "", *, has_option: bool = True
) -> Layer:
    """Read a GeoDataFrame, a GeoSeries, or a local file, gzipped or not.

    Of a file with several layers, ``layer`` or the path's ending names one. Failing that, the only
    one is taken that is ``holding`` the right kind of geometry: "Point", "LineString" or
    "Polygon". ``has_option`` says whether the user can give ``layer``.
    """
    if not isinstance(source, str | os.PathLike):
        return _from_frame(source)
    file, ending_layer = split_layer(source)
    if ending_layer and layer not in (None, ending_layer):
        raise InputError(f"{source} names a layer, but {option('layer', layer)} names another")
    path, layer = Path(file), ending_layer or layer
    if (suffix := _binary_suffix(first_bytes(path))) and _safe_for_gdal(path.resolve(), suffix):
        for _, part in sidecars(path.resolve(), suffix):  # GDAL opens these itself
            record_file(str(part))
        return _from_gdal(path.resolve(), str(path), layer, holding, has_option)
    content = read_bytes(path)
    if suffix := _binary_suffix(content):
        with TemporaryDirectory() as folder:
            copy = Path(folder, "layer" + suffix)
            copy.write_bytes(content)
            for ending, part in sidecars(path, suffix):
                copy.with_suffix(ending).write_bytes(read_bytes(part))
            return _from_gdal(copy, str(path), layer, holding, has_option)
    if path.name.lower().removesuffix(".gz").endswith((".gpkg", ".shp")):
        raise InputError(f"{path} does not start as a GeoPackage or a Shapefile does")
    if content.startswith(SIGNATURE):
        return _with_frame(str(path), *parse_geoparquet(content, str(path)))
    del content
    return Layer(str(path), *parse_geojson(read_text(path), str(path)))


def _shapely() -> Any:
    return require("shapely", "geo", "reading a map layer")


def _binary_suffix(content: bytes) -> str | None:
    return next((suffix for mark, suffix in _SIGNATURES.items() if content.startswith(mark)), None)


def _safe_for_gdal(path: Path, suffix: str) -> bool:
    """Whether GDAL and pyogrio take a path for a plain file, not an archive or a virtual one."""
    return path.suffix.lower() == suffix and "/vsi" not in str(path) and "!" not in str(path)


def _from_gdal(path: Path, name: str, layer: str | None, holding: str, has_option: bool) -> Layer:
    pyogrio = require("pyogrio", "geo", "reading a GeoPackage or a Shapefile")
    shapely = _shapely()
    is_shapefile = path.suffix.lower() == ".shp"  # which has one layer, whatever is asked
    # GDAL would take the lost shapes of a short file for features without geometry.
    if is_shapefile and 2 * int.from_bytes(first_bytes(path)[24:28]) > path.stat().st_size:
        raise InputError(f"{name}: the file is cut short")
    try:
        listed = {str(title): kind for title, kind in pyogrio.list_layers(path) if kind}
        for title, kind in listed.items():
            if len(listed) > 1 and layer is None and kind.startswith(_MIXED):
                listed[title] = _kinds_held(pyogrio, path, title)
        layer = _choose(listed, name, None if is_shapefile else layer, holding, has_option)
        key = pyogrio.read_info(path, layer=layer)["fid_column"]
        about, keys, wkb, values = pyogrio.raw.read(
            path, layer=layer, force_2d=True, datetime_as_string=True, return_fids=True
        )
        with np.errstate(invalid="ignore"):
            geometries = shapely.from_wkb(wkb)
    except (RuntimeError, UnicodeError, shapely.errors.ShapelyError) as error:
        raise InputError(f"{name} cannot be read: {error}") from None
    columns = dict(zip(about["fields"].tolist(), values, strict=True))
    title = name if len(listed) == 1 else f"{name}, layer {layer}"
    index = None if name_key(key) in _PLAIN_KEYS else keys
    is_count = name_key(key) == "id" and np.array_equal(keys, np.arange(len(keys)) + 1)
    if index is not None and not is_count:
        columns = {key: keys, **columns}
    return Layer(title, geometries, columns, crs_name(about["crs"]), index)


def _kinds_held(pyogrio: Any, path: Path, layer: str) -> str:
    """List the kinds of geometry among the first features of a layer."""
    shapely = _shapely()
    wkb = pyogrio.raw.read(path, layer=layer, columns=[], force_2d=True, max_features=_SAMPLE)[2]
    with np.errstate(invalid="ignore"):
        parts = shapely.get_parts(shapely.from_wkb(wkb, on_invalid="ignore"))
    return " ".join({part.geom_type for part in parts})


def _choose(
    listed: dict[str, str], name: str, layer: str | None, holding: str, has_option: bool
) -> str:
    if not listed:
        raise InputError(f"{name} has no layer with geometry")
    if layer is not None:
        if layer not in listed:
            raise InputError(f"{name} has no layer {layer!r}; it has {some(listed, 20)}")
        return layer
    fitting = [title for title, kind in listed.items() if holding in kind] or list(listed)
    if len(fitting) > 1:
        how = f"with {option('layer')}" if has_option else f"as in {name}:{fitting[0]}"
        raise InputError(f"{name} has the layers {some(fitting, 20)}; choose one {how}")
    return fitting[0]


def _from_frame(frame: Any) -> Layer:
    try:
        geometry = frame.geometry
    except AttributeError:
        raise InputError("the data frame has no geometry column") from None
    geometries = np.array(geometry.to_numpy(), object)
    crs = None if geometry.crs is None else crs_name(geometry.crs.to_string())
    if not hasattr(frame, "columns"):
        return Layer("the GeoSeries", geometries, {}, crs, _index(frame))
    return _with_frame("the GeoDataFrame", geometries, frame.drop(columns=geometry.name), crs)


def _with_frame(name: str, geometries: NDArray[Any], frame: Any, crs: str | None) -> Layer:
    """Make a layer whose attributes are a frame's columns, led by the named levels of its index."""
    levels = map(frame.index.get_level_values, range(frame.index.nlevels))
    named = [(level.name, level.to_series()) for level in levels if level.name is not None]
    columns = {str(title): _as_array(column) for title, column in (*named, *frame.items())}
    return Layer(name, geometries, columns, crs, _index(frame))


def _index(frame: Any) -> NDArray[Any]:
    return np.asarray(frame.index.to_flat_index())


def _as_array(column: Any) -> NDArray[Any]:
    """Turn a pandas column into an array of numbers, or of plain objects."""
    missing = column.isna().to_numpy()
    if column.dtype.kind == "f" or (column.dtype.kind in "iu" and missing.any()):
        return np.array(column.to_numpy(np.float64, na_value=np.nan))
    if column.dtype.kind in "iu":
        return np.array(column.to_numpy(getattr(column.dtype, "numpy_dtype", None)))
    values = [x.isoformat() if hasattr(x, "isoformat") else x for x in column.tolist()]
    return np.where(missing, np.array(None), np.fromiter(values, object, len(values)))
