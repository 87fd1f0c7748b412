"""From whatever a user gives as weights to a `Demand`."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from lexrob._api.network import Network, data_of, read_for
from lexrob._api.options import is_path
from lexrob._model.demand import Demand, checked, node_weights
from lexrob._model.demand_rows import is_sparse


def read_demand(
    source: Any,
    network: Any,
    *,
    scenarios: Sequence[Hashable] | str | None = None,
    sheet: str | int | None = None,
    layer: str | None = None,
    decimal: str | None = None,
    blank_as_zero: bool = False,
    snap: str = "node",
    max_snap: float | None = None,
    largest_component: bool = False,
    group_by: str | None = None,
    period: str | None = None,
    date_order: str | None = None,
    weight: str | None = None,
    trip_end: str = "origin",
    direction: str = "ignore",
    node_column: Hashable | None = None,
    point_columns: Sequence[Hashable] | str | None = None,
    resample: int | None = None,
    seed: int | None = None,
) -> Demand:
    """Read demand and put it on a network.

    Parameters
    ----------
    source
        A table (CSV, Excel, Parquet), a layer of points or polygons, or a TNTP trip table; a list
        of such files, whose scenarios stand side by side; or a data frame, GeoDataFrame,
        GeoSeries, Series, array, SciPy sparse matrix, dictionary or list of node attributes.
    network
        A `Network`, or anything that can stand for one.
    scenarios
        The scenarios to use, by name and in this order. By default, all.
    sheet, layer
        Which worksheet of a workbook, or which layer of a GeoPackage.
    decimal
        The decimal mark, "." or ",", where the file leaves it in doubt.
    blank_as_zero
        Read a blank weight as 0 instead of refusing it.
    snap
        Move each point to the nearest "node", or to the nearest point of an "edge". This and the
        next two also hold for the places of a `Problem` with this demand.
    max_snap
        The longest move allowed: metres for lon/lat, else in the unit of the coordinates.
        By default the network's diagonal or 1 km, whichever is more.
    largest_component
        Keep only the component with most demand. Points snap to it; other demand is dropped.
    group_by
        The column that says which scenario a row belongs to.
    period
        Group rows by the "hour", "weekday" or "month" of a date: that in ``group_by``, or in the
        only column of dates.
    date_order
        "dmy", "mdy" or "ymd", for dates like 01/02/2024 that can be read in two ways.
    weight
        The column that holds each row's weight. Rows without weights count 1 each.
    trip_end
        Where a trip counts as demand: at its "origin", its "destination", or "both".
    direction
        The problem's direction. With any but "ignore", ``largest_component`` keeps the strongly
        connected part with most demand.
    node_column, point_columns
        The place of each row, where the table leaves it in doubt: the column of node ids; or
        those of x and y, or one column of points.
    resample
        Draw this many scenarios from one scenario of counts. Each place's weight is Poisson, with
        its count as the mean, so they show only sampling noise, not changes in demand.
    seed
        Of those draws; 0 by default. More draws with the same seed begin with the same ones.

    Examples
    --------
    >>> import lexrob
    >>> weights = {"am": {"v1": 2}, "pm": {"v2": 5}}
    >>> lexrob.read_demand(weights, "examples/paper/edges.csv").weights[:2]
    array([[2., 0.],
           [0., 5.]])
    >>> lexrob.read_demand({"v1": 20}, "examples/paper/edges.csv", resample=3, seed=1).scenarios
    ('draw1', 'draw2', 'draw3')
    """
    from lexrob._readers.demand.read import read_source
    from lexrob._readers.demand.records import DemandOptions

    options = DemandOptions(
        scenarios=scenarios,
        sheet=sheet,
        layer=layer,
        decimal=decimal,
        blank_as_zero=blank_as_zero,
        snap=snap,
        max_snap=max_snap,
        largest_component=largest_component,
        group_by=group_by,
        period=period,
        date_order=date_order,
        weight=weight,
        trip_end=trip_end,
        direction=direction,
        node_column=node_column,
        point_columns=point_columns,
        resample=resample,
        seed=seed,
    )
    return read_source(source, data_of(read_for(direction, network)), options)


def as_demand(weights: Any, network: Network) -> Demand:
    """Take a matrix, a data frame, a Series, a dictionary, attribute names, a Demand or paths.

    An array is only checked for its shape: it is neither copied nor scanned. Notes made here are
    also issued as warnings here, so the caller only passes ``notes`` on.
    """
    data = data_of(network)
    if isinstance(weights, Demand):
        return checked(weights, data)
    is_list = isinstance(weights, list | tuple)
    is_matrix = isinstance(weights, np.ndarray) or is_sparse(weights)
    if is_matrix or (is_list and not any(map(is_path, weights[:1]))):
        matrix: Any = node_weights(weights, data)
        return Demand(matrix, tuple(range(matrix.shape[1])), _labels=data.labels)
    return read_demand(weights, network)
