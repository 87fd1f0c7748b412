"""Places, limits and direction together, against SciPy on a graph that is cut at every point."""

import json
import math
import pickle
from dataclasses import dataclass
from itertools import product

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from shapely import box

import lexrob
from lexrob import InputError, InputWarning
from tests.streets import DIRECTIONS, OBJECTIVES, Streets

pytestmark = pytest.mark.filterwarnings("ignore::lexrob.InputWarning")
SIDE, BLOCK, AREA = 5, 100.0, (130, 45, 365, 300)
MODELS = list(product(("ignore", *DIRECTIONS), OBJECTIVES))


@dataclass
class Town:
    """A grid with a two-way ring. A spot is an edge and a fraction of it."""

    network: lexrob.Network
    ends: np.ndarray
    ways: dict
    """By column: (edges, 2)."""
    main: np.ndarray
    rng: np.random.Generator

    def spots(self, count):
        edges, fractions = self.rng.choice(len(self.ends), count), self.rng.uniform(0.1, 0.9, count)
        return list(zip(edges.tolist(), fractions.tolist(), strict=True))

    def xy(self, spots):
        ends = self.network.coordinates[self.ends]
        return np.array([ends[e, 0] + t * (ends[e, 1] - ends[e, 0]) for e, t in spots])

    def spot(self, site):
        if site.edge is not None:
            return site.edge, site.offset / self.network.edges[site.edge].length
        edge, end = np.argwhere(self.ends == site.node)[0]
        return int(edge), float(end)

    def demand(self, spots, weights, **options):
        frame = pd.DataFrame(np.c_[self.xy(spots), weights], columns=["x", "y", "am", "pm"])
        return lexrob.read_demand(frame, self.network, **options)

    def costs(self, sites, clients, weights, existing=(), columns=("length",) * 2, **options):
        """(sites, scenarios), on a graph in which every spot is a node."""
        # Costs jump at a client on a one-way street, so rounding must not move a site off it.
        sites = [next((x for x in clients if math.dist(x, at) < 1e-13), at) for at in sites]
        nodes, links, n = {}, [], SIDE**2
        for edge, (u, v) in enumerate(self.ends.tolist()):
            inner = sorted({t for e, t in [*sites, *clients, *existing] if e == edge} - {0, 1})
            stops, ids = [0, *inner, 1], [u, *range(n, n + len(inner)), v]
            nodes |= {(edge, t): node for t, node in zip(stops, ids, strict=True)}
            links += zip(ids, ids[1:], [edge] * len(ids), np.diff(stops), strict=False)
            n += len(inner)
        u, v, edges, shares = map(np.array, zip(*links, strict=True))
        masses = np.zeros((n, 2))
        np.add.at(masses, [nodes[spot] for spot in clients], weights)
        options["existing"], at = [nodes[x] for x in existing], np.array([nodes[x] for x in sites])
        streets = [
            Streets(u, v, *self.ways[name][edges].T * shares, masses, options=options)
            for name in columns
        ]
        return np.column_stack([one.costs(at)[:, s] for s, one in enumerate(streets)])


def town(seed):
    rng, graph, grid = np.random.default_rng(seed), nx.DiGraph(), nx.grid_2d_graph(SIDE, SIDE)
    graph.add_nodes_from((SIDE * i + j, {"x": BLOCK * i, "y": BLOCK * j}) for i, j in grid)
    for a, b in grid.edges:
        axis = int(a[1] == b[1])
        line, (u, v) = a[axis], (SIDE * i + j for i, j in (a, b))
        tags = {"length": rng.uniform(80, 160), "name": f"{'AB'[axis]}{line}"}
        tags["highway"] = "primary" if line in (1, 2) else "residential"
        for arc in {1: [(u, v)], 3: [(v, u)]}.get(line, [(u, v), (v, u)]):
            graph.add_edge(*arc, **tags, slow=rng.uniform(100, 400), fast=rng.uniform(40, 90))
    network = lexrob.read_network(graph, crs="planar")
    ends = np.array([edge[:2] for edge in network.edges])
    arcs = [graph.edges.get(arc, {}) for u, v in ends for arc in ((u, v), (v, u))]
    ways = {
        name: np.reshape([arc.get(name, np.inf) for arc in arcs], (-1, 2))
        for name in ("length", "slow", "fast")
    }
    main = np.array([graph.edges[u, v]["highway"] == "primary" for u, v in ends])
    return Town(network, ends, ways, main, rng)


def model(direction, objective):
    radius = {}
    if objective == "coverage":
        radius = {"radius": 430.0 if direction == "round_trip" else 190.0}
    return {"direction": direction, "objective": objective, **radius}


def ranked(costs):
    return -np.sort(-costs, axis=1)


def holds(result, city, spot):
    edge, t = spot
    if t in (0, 1):
        return city.ends[edge, int(t)] in result.nodes
    offset = t * city.network.edges[edge].length
    return any(s.edge == edge and s.start - 1e-7 <= offset <= s.end + 1e-7 for s in result.segments)


def check(problem, city, costs, is_allowed):
    """The ideal is attained, no allowed sample beats it, and the set holds the right samples."""
    attaining = [*problem.ideal_sites, problem.solve().best]
    spots = list(map(city.spot, attaining))
    assert all(map(is_allowed, spots))
    assert costs(spots) == pytest.approx(np.array([site.costs for site in attaining]), rel=1e-9)
    assert np.diag(ranked(costs(spots))) == pytest.approx(problem.ideal, rel=1e-9)

    samples = list(product(range(len(city.ends)), [0.0, *np.linspace(0.03, 0.97, 9), 1.0]))
    allowed = np.array(list(map(is_allowed, samples)))
    gaps = ranked(costs(samples)) - problem.ideal
    assert gaps[allowed].min() >= -1e-9 * problem.ideal[0]
    needed = gaps.max(axis=1)
    assert problem.alpha_min <= needed[allowed].min() + 1e-9 * problem.ideal[0]
    alpha = np.quantile(needed[allowed], 0.4) + 1e-5
    result = problem.solve(alpha)
    assert [holds(result, city, x) for x in samples] == (allowed & (needed <= alpha)).tolist()


@pytest.mark.parametrize("limits", ["", "area", "where", "area where edges"])
@pytest.mark.parametrize(("direction", "objective"), MODELS)
def test_limits_with_demand_and_facilities_inside_edges(direction, objective, limits):
    seed = MODELS.index((direction, objective)) + len(limits)
    city, options = town(seed), model(direction, objective)
    clients, existing = city.spots(25), city.spots(2 * (seed % 2))
    weights, listed = city.rng.uniform(0, 9, (25, 2)), city.rng.random(len(city.ends)) < 0.7
    given = {
        "area": {"site_area": box(*AREA)},
        "where": {"site_where": {"highway": "primary"}},
        "edges": {"site_edges": listed},
    }

    def is_allowed(spot):
        (edge, t), (xy,) = spot, city.xy([spot])
        touched = (city.ends == city.ends[edge, int(t)]).any(axis=1) if t in (0, 1) else [edge]
        inside = (xy >= np.add(AREA[:2], -1e-7)).all() and (xy <= np.add(AREA[2:], 1e-7)).all()
        tests = {"area": inside, "where": city.main[touched].any(), "edges": listed[touched].any()}
        return all(tests[limit] for limit in limits.split())

    keywords = {key: value for limit in limits.split() for key, value in given[limit].items()}
    demand = city.demand(clients, weights, snap="edge")
    for method in "auto", "sweep":
        problem = lexrob.Problem(
            city.network, demand, existing=city.xy(existing), method=method, **keywords, **options
        )
        check(
            problem,
            city,
            lambda x: city.costs(x, clients, weights, existing, **options),
            is_allowed,
        )


@pytest.mark.parametrize("snap", ["node", "edge"])
@pytest.mark.parametrize(("direction", "objective"), MODELS)
def test_named_points_snap_even_if_the_demand_is_by_node(direction, objective, snap):
    city, options = town(1), model(direction, objective)
    points, weights = city.spots(10), city.rng.uniform(0, 9, (SIDE**2, 2))
    spots = [(edge, t if snap == "edge" else round(t)) for edge, t in points]
    clients = [tuple(np.argwhere(city.ends == node)[0]) for node in range(SIDE**2)]
    costs = city.costs(spots[2:], clients, weights, spots[:2], **options)
    needed = (ranked(costs) - ranked(costs).min(axis=0)).max(axis=1)
    plots = dict(zip("abcdefgh", city.xy(points[2:]), strict=True))
    demand = lexrob.read_demand(weights, city.network, snap=snap)
    problem = lexrob.Problem(
        city.network, demand, existing=city.xy(points[:2]), sites=plots, **options
    )
    for xy, expected in zip(plots.values(), costs, strict=True):
        assert problem.evaluate(tuple(xy)).costs == pytest.approx(expected, rel=1e-9)
    alpha = np.median(needed) + 1e-5
    result = problem.solve(alpha)
    assert result.alpha_min == pytest.approx(needed.min(), abs=1e-7)
    assert problem.evaluate(result.best.name) == result.best
    names = " / ".join(result.to_frame()["name"]).split(" / ")
    assert sorted(names) == [name for name, x in zip(plots, needed, strict=True) if x <= alpha]


@pytest.mark.parametrize(("direction", "objective"), MODELS[3:])
def test_scenario_lengths_that_differ_by_direction(direction, objective):
    city, options, columns = town(2), model(direction, objective), ["slow", "fast"]
    clients, existing, weights = city.spots(20), city.spots(1), city.rng.uniform(0, 9, (20, 2))
    demand = city.demand(clients, weights, snap="edge")

    def costs(spots):
        return city.costs(spots, clients, weights, existing, columns, **options)

    for method in "auto", "sweep":
        keywords = {"existing": city.xy(existing), "scenario_lengths": columns, "method": method}
        check(lexrob.Problem(city.network, demand, **keywords, **options), city, costs, bool)


@pytest.mark.parametrize(("direction", "objective"), MODELS)
def test_levels_along_edges_that_are_cut(direction, objective):
    city, options = town(3), model(direction, objective)
    clients, existing, weights = city.spots(40), city.spots(2), city.rng.uniform(0, 9, (40, 2))
    demand = city.demand(clients, weights, snap="edge")
    problem = lexrob.Problem(city.network, demand, existing=city.xy(existing), **options)
    for edge, _ in clients[:6] + existing:
        levels, length = problem.levels(edge), city.network.edges[edge].length
        spans = np.flatnonzero(np.diff(levels.offsets) > 1e-6)
        middles = (levels.offsets[spans] + levels.offsets[spans + 1]) / 2 / length
        expected = city.costs([(edge, t) for t in middles], clients, weights, existing, **options)
        for found, right in (levels.by_scenario, expected), (levels.values, ranked(expected)):
            assert (found[spans] + found[spans + 1]) / 2 == pytest.approx(right, rel=1e-9)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_pickling_and_replace_keep_the_model(objective):
    city = town(4)
    demand = city.demand(city.spots(20), city.rng.uniform(0, 9, (20, 2)), snap="edge")
    options = model("round_trip", objective) | {"site_area": box(*AREA)}
    options["existing"] = city.xy(city.spots(2))
    problem = lexrob.Problem(city.network, demand, **options)
    regret = lexrob.solve(city.network, demand, "5%", criterion="regret", **options)
    assert problem.replace(criterion="regret").solve("5%") == regret
    copy = pickle.loads(pickle.dumps(problem))
    assert copy.solve("5%") == problem.solve("5%")
    assert copy.evaluate((150.0, 104.0)) == problem.evaluate((150.0, 104.0))


@pytest.mark.parametrize("method", ["auto", "sweep"])
@pytest.mark.parametrize("direction", ["ignore", *DIRECTIONS])
@pytest.mark.parametrize(
    "options",
    [
        {"existing": [0]},
        {"existing": [0, 4]},
        {"existing": [4], "objective": "center"},
        {"objective": "coverage", "radius": 4.5},
        {"objective": "coverage", "radius": 4.5, "existing": [1]},
    ],
)
def test_demand_in_several_components(options, direction, method):
    u, v = np.array([0, 1, 2, 3, 4, 6]), np.array([1, 2, 0, 4, 5, 7])
    length, reverse = np.array([2.0, 3, 4, 1, 5, 2]), np.array([np.inf, 3, 1, 2, 5, 2])
    weights = np.array([[1.0, 4], [2, 0], [3, 1], [5, 1], [0, 2], [1, 6], [0, 0], [0, 0]])
    streets = Streets(u, v, length, reverse, weights).asking(direction=direction, **options)
    problem, costs = streets.problem(sites="nodes", method=method), streets.costs()
    assert problem.costs() == pytest.approx(costs)
    assert problem.ideal == pytest.approx(ranked(costs).min(axis=0))
    anywhere = streets.problem(method=method)
    inside = [streets.costs_inside(np.arange(6), np.full(6, t)) for t in np.arange(1, 120) / 120]
    assert (anywhere.scenario_optima <= np.vstack([costs, *inside]).min(axis=0) + 1e-9).all()
    for site in anywhere.optimal_sites:
        at = [site.edge], np.array([site.offset or 0]) / length[site.edge or 0]
        right = costs[site.node] if site.edge is None else streets.costs_inside(*at)[0]
        assert site.costs == pytest.approx(right)


def test_a_site_knows_its_name_and_its_street():
    city = town(5)
    demand = lexrob.read_demand(np.ones(SIDE**2), city.network, snap="edge")
    plots = {"Mill": (230.0, 195.0), "Dock": 0, "=Far": (0.0, 350.0)}
    problem = lexrob.Problem(
        city.network, demand, sites=plots, existing={"Old": 24}, direction="to_site"
    )
    result = problem.solve(top=3)
    assert (result.best.name, result.best.street) == ("Mill", "B2, near A2")
    assert (problem.evaluate(7).name, problem.evaluate(7).street) == (None, "A1, at B2")
    text = " ".join(str(result).split())
    for words in (
        "trips to the site; 1 existing facility; sites at the listed candidates",
        "The best site is Mill (B2, near A2). The average trip is",
        "widens to 3 of 3 candidates.",
        "Existing Old Candidates Dock (A0, at B0): node 0 =Far (A0, near B3): the edge from 3 to 4",
    ):
        assert words in text
    restored = lexrob.Result.from_dict(json.loads(json.dumps(result.to_dict())))
    assert (restored, str(restored)) == (result, str(result))

    sites = lexrob.compare(problem, {"plot": "Dock", "point": (0.0, 350.0)})
    assert "trips to the site; 1 existing facility" in str(sites)
    stored = sites.to_dict()
    assert stored["settings"]["direction"] == "to_site"
    pairs = [(site["name"], site["site_name"]) for site in stored["sites"][-2:]]
    assert pairs == [("plot", "Dock"), ("point", "=Far")]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"direction": "round_trip"}, "of extra travel there and back on average"),
        ({"direction": "from_site", "criterion": "relative_regret"}, "trip from the scenario's"),
        ({"objective": "coverage", "radius": 150}, "a cost is the demand beyond a radius of 150"),
        (
            {"objective": "coverage", "radius": 150, "criterion": "relative_regret"},
            "of the demand that is left uncovered with the scenario's own best site.",
        ),
        ({"site_where": "highway=primary"}, "sites anywhere in the allowed part of the network"),
        ({"site_where": "highway=primary"}, "% of the allowed part)"),
    ],
)
def test_the_text_is_true_of_the_model(options, words):
    result = lexrob.solve(town(5).network, np.ones(SIDE**2), "20%", **options)
    assert words in " ".join(str(result).split())


def test_only_the_notes_of_the_direction_are_warned_of(recwarn):
    graph = nx.cycle_graph(3, nx.DiGraph)
    nx.set_edge_attributes(graph, 1, "length")
    (note,) = lexrob.solve(graph, [1, 1, 1], direction="to_site").notes
    assert note.startswith("a single scenario")
    assert not [warning for warning in recwarn if warning.category is InputWarning]
    with pytest.warns(InputWarning, match="direction="):
        lexrob.Problem(graph, [1, 1, 1])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"existing": {"Moon": (9e3, 0.5)}}, r"'Moon'.* away.* raise read_demand\(max_snap=\)"),
        ({"sites": [(9e3, 0.5)]}, r"^sites: 1 of 1 point would move more than"),
        ({"site_area": box(10, 10, 20, 20)}, "site_area"),
        ({"site_where": {"lanes": 2}}, "no attribute 'lanes'; they have .*'highway'"),
        ({"sites": [0], "site_where": "highway=primary"}, "no candidate lies within the limits"),
        ({"existing": "3,99"}, "existing: the network has no node '99'"),
    ],
)
def test_errors_name_the_cause(options, words):
    with pytest.raises(InputError, match=words):
        lexrob.Problem(town(5).network, np.ones(SIDE**2), **options)


def test_demand_that_no_site_can_serve():
    network = lexrob.Network.from_edges([0, 1, 1], [1, 2, 3], [1, 1, 1], None, [1, np.inf, np.inf])
    with pytest.raises(InputError, match=r"20.0% .* node 2, node 3.*read_demand\(largest_comp"):
        lexrob.Problem(network, [4, 4, 1, 1], direction="to_site")
    demand = lexrob.read_demand([4, 5, 1, 1], network, largest_component=True, direction="to_site")
    assert lexrob.solve(network, demand, direction="to_site").best.node == 1


def test_the_refusal_tells_the_part_left_to_serve_from_the_part_with_most_demand():
    islands = lexrob.Network.from_edges(["a", "c", "e"], ["b", "d", "f"], [1, 1, 1])
    with pytest.raises(lexrob.InputError) as caught:
        lexrob.solve(islands, {"a": 7, "c": 2, "e": 1}, existing=["b"])
    assert "most of what no existing facility reaches (2 nodes), 10.0% of" in str(caught.value)
    assert "only the part with most demand is kept" in str(caught.value)


def road():
    """Four towns, 10 apart."""
    return lexrob.Network.from_edges([*"abc"], [*"bcd"], [10, 10, 10])


@pytest.mark.parametrize(
    "listed", [list, lambda sites: {"first": sites[0]}, lambda sites: sites[0]]
)
def test_the_best_site_can_be_the_next_problems_existing_facility(listed):
    weights = [[3, 0], [0, 0], [0, 0], [0, 1]]
    first = lexrob.solve(road(), weights, ranks=1).best
    assert (first.edge, first.offset) == (0, 7.5)
    costs = lexrob.Problem(road(), weights, existing=listed([first])).costs()
    assert costs.tolist() == [[0, 22.5], [22.5, 20], [22.5, 10], [22.5, 0]]


def test_sites_mix_with_labels_and_points_and_keep_their_names():
    graph = nx.path_graph("abcd")
    nx.set_edge_attributes(graph, 10, "length")
    for x, node in enumerate(graph):
        graph.nodes[node].update(x=10 * x, y=0)
    network = lexrob.read_network(graph, crs="planar")
    problem = lexrob.Problem(network, [1, 1, 1, 1], sites={"Mill": "b"})
    sites = [problem.evaluate(edge=1, offset=4), (29, 0), problem.solve().best, "a"]
    plan = lexrob.solve_plans(lexrob.Problem(network, [1, 1, 1, 1], sites=sites), 4).best
    found = {(place.x, place.name) for place in plan.places}
    assert found == {(0, None), (10, "Mill"), (14, None), (30, None)}
    assert lexrob.Problem(network, [0, 0, 1, 0], existing=plan.sites).costs(["a"]) == [[6]]
    with pytest.raises(InputError, match="its nearest_node"):
        network.nearest(sites)


@pytest.mark.parametrize(
    ("u", "v", "lengths"), [("abc", "bcd", [10, 10, 3]), ("abd", "bcc", [10] * 3), ("a", "b", [10])]
)
def test_a_site_of_another_network_is_refused(u, v, lengths):
    problem, other = (
        lexrob.Problem(road(), np.ones(4)),
        lexrob.Network.from_edges([*u], [*v], lengths),
    )
    with pytest.raises(InputError, match="4 along edge 2, from 'c' to 'd'"):
        lexrob.Problem(other, {"a": 1}, existing=[problem.evaluate(edge=2, offset=4)])
