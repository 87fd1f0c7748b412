"""Results made by hand, so that the outputs are tested apart from the solver."""

from dataclasses import replace

import numpy as np

from lexrob._model.geometry import Lines
from lexrob._results.public import Result
from lexrob._results.records import Context, Segment, Settings, Site, Stats


def example(labels=("a", "b", "c"), *, context=None, settings=None, **fields):
    """A node, a stretch that bends, and a lone point inside an edge."""
    a, b, c = labels
    best = Site(
        node=None,
        edge=0,
        u=a,
        v=b,
        key=0,
        offset=2.5,
        nearest_node=a,
        x=10.001,
        y=60.0,
        costs=np.array([80.0, 120.0]),
        disutility=np.array([120.0, 80.0]),
        alpha=95 / 3,
        rank=2,
        scenario="day",
    )
    points = np.array([[10, 60], [10.002, 60], [10.002, 60.001], [10.1, 60.1], [10.1, 60.1]])
    where = Context(
        unit="m",
        demand=np.array([10.0, 20.0]),
        candidate_nodes=3,
        candidate_length=40.0,
        crs="EPSG:4326",
        geographic=True,
        node_xy=np.array([[10.0, 60.0]]),
        segment_lines=Lines(np.array([0, 3, 5]), points),
    )
    asked = Settings("cost", "median", "network", None, False, "auto", 45.0, None)
    result = Result(
        alpha=45.0,
        alpha_min=95 / 3,
        ideal=np.array([100.0, 145 / 3]),
        scenarios=("day", "night"),
        nodes=(a,),
        segments=(Segment(0, a, b, 0, 0.0, 4.0), Segment(1, b, c, 1, 3.0, 3.0)),
        best=best,
        empty_at_rank=None,
        notes=("a note",),
        settings=replace(asked, **(settings or {})),
        stats=Stats(searches=3, seconds={"ideal": 0.25}),
        _context=replace(where, **(context or {})),
    )
    return replace(result, **fields)


def empty(**fields):
    nowhere = {
        "node_xy": np.empty((0, 2)),
        "segment_lines": Lines(np.zeros(1, np.int64), np.empty((0, 2))),
    }
    return example(
        context=nowhere, **{"alpha": 1.0, "nodes": (), "segments": (), "empty_at_rank": 2} | fields
    )


def words(value):
    """Some text without its line breaks."""
    return " ".join(str(value).split())
