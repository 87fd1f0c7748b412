"""Every argument of every public function refuses nonsense with an InputError that names it."""

import numpy as np
import pytest

import lexrob
from tests.reference import paper_problem

pytestmark = pytest.mark.filterwarnings("error", "ignore::lexrob.InputWarning")

NAN, INF, HUGE = float("nan"), float("inf"), 10**400
NETWORK = lexrob.Network.from_edges([0, 1, 2], [1, 2, 0], [1, 2, 4])
WEIGHTS = np.array([[1.0, 2], [3, 1], [2, 2]])
SPLIT = lexrob.Network.from_edges([0, 2], [1, 3], [1, 1])

NOT_A_NUMBER = [-1, NAN, "soon", True, [1, 2, 3], 1j, object(), -HUGE]
NOT_A_COUNT = [0, 1.5, INF, *NOT_A_NUMBER]
NOT_A_CHOICE = ["Other", 3, ["cost"], np.array(["cost", "cost"])]
NOT_NODES = [
    *[[9], ["x"], [None], [[0]], [0.5], 1, np.array(1), np.zeros((2, 2), int), object()],
    np.array([True, False]),
]
NOT_ALPHAS = [
    *NOT_A_NUMBER,
    *[INF, HUGE, "", "%", "-5%", "nanx", "1,2,3", {1, 2}, {0: 1, 1: 1}],
    *[[], [1, -1], [1, None], [[1, 2], [3, 4]], np.ones((2, 1)), np.array([1j, 2])],
]
NOT_PROBABILITIES = [
    *[0.5, "ab", [1], [0.6, 0.6], [1.5, -0.5], [NAN, 1], [INF, -INF], [[0.5, 0.5]], [HUGE, 0]],
    *[{0: 1}, {0: 0.5, 7: 0.5}, {0: "a", 1: 1}, np.array([0.5 + 1j, 0.5])],
]


def filled(shape):
    """Arrays of the right shape and wrong entries."""
    entries = NAN, INF, "x", None, 1j, HUGE
    return [np.full(shape, entry) for entry in entries] + [np.ma.masked_all(shape)]


def problem(**options):
    return lexrob.Problem(**{"network": NETWORK, "weights": WEIGHTS} | options)


def solve(**options):
    return lexrob.solve(NETWORK, WEIGHTS, **options)


def from_edges(**options):
    return lexrob.Network.from_edges(**{"u": [0, 1], "v": [1, 2], "length": [1, 1]} | options)


def on_problem(function, **defaults):
    def call(**options):
        return function(problem(), **defaults | options)

    call.__name__ = function.__name__
    return call


def table(**options):
    return lexrob.CostTable(**{"costs": WEIGHTS} | options)


def solve_table(alpha):
    return table().solve(alpha)


def acceptable(alpha):
    return problem().levels(0).acceptable(alpha)


def relate(**options):
    return lexrob.leximax_compare(**{"x": [1, 2], "y": [2, 1]} | options)


NOT_ENDS = [None, 5, [0], [0, None], [0, NAN], [[0], [1]], np.zeros((2, 2)), np.array([0, NAN])]
NOT_EDGES = [3, 0.5, *NOT_A_NUMBER]
RULES = lexrob.least_expected, lexrob.p_robust, lexrob.alpha_reliable, lexrob.compare
P = lexrob.Problem

BAD = [
    # the function, its argument, a word of the message, and values
    (from_edges, "u", "u|end|label", NOT_ENDS),
    (from_edges, "v", "v|end|label", NOT_ENDS),
    (from_edges, "length", "length", [None, 1, [1], [1, -1], [[1], [1, 2]], *filled(2)]),
    (from_edges, "nodes", "node", [5, [], [0, 1], [0, 1, 2, 2], [0, 1, 2, [3]]]),
    (NETWORK.distances, "sources", "sources|label", NOT_NODES),
    (NETWORK.distances, "targets", "targets|label", NOT_NODES),
    (NETWORK.prepare, "max_bytes", "max_bytes", [None, -1, NAN, "2 GB", [1], 1j]),
    (problem, "network", "network", [None, 5, [(0, 1, 1)], np.ones((3, 3)), {}]),
    (problem, "weights", "weight|demand", [None, 5, [], [[1], [1, 2], [1]], *filled((3, 2))]),
    (problem, "weights", "weight", [WEIGHTS.T, -WEIGHTS, WEIGHTS * 1e300, WEIGHTS[:, :0]]),
    (problem, "criterion", "criterion", [None, *NOT_A_CHOICE]),
    (problem, "objective", "objective", [None, *NOT_A_CHOICE]),
    (problem, "method", "method", [None, *NOT_A_CHOICE]),
    (problem, "sites", "sites|label", [None, "edges", [], *NOT_NODES]),
    (problem, "ranks", "ranks", [3, *NOT_A_COUNT]),
    (problem, "threads", "threads", NOT_A_COUNT),
    (problem, "progress", "progress", [1, "yes", []]),
    (problem, "scenario_lengths", "scenario_lengths", [5, [], "toll", ["a", "b"], {0: 1}]),
    (
        problem,
        "scenario_lengths",
        "length",
        [WEIGHTS.T, -WEIGHTS, WEIGHTS * 1e300, *filled((3, 2))],
    ),
    (solve, "alpha", "alpha", NOT_ALPHAS),
    (solve, "top", "top", NOT_A_COUNT),
    (solve, "time_limit", "time_limit", NOT_A_NUMBER),
    (on_problem(P.evaluate), "node", "node", [None, 9, "x", [0], 0.5, np.array([0, 1])]),
    (on_problem(P.evaluate, offset=0), "edge", "edge", [None, *NOT_EDGES]),
    (on_problem(P.evaluate, edge=0), "offset", "offset", [None, 1.001, INF, HUGE, *NOT_A_NUMBER]),
    (on_problem(P.costs), "nodes", "nodes|label", NOT_NODES),
    (on_problem(P.levels), "edge", "edge", [None, *NOT_EDGES]),
    (acceptable, "alpha", "alpha", NOT_ALPHAS),
    (on_problem(P.replace), "criterion", "criterion", NOT_A_CHOICE),
    (on_problem(P.replace), "ranks", "ranks", [3, *NOT_A_COUNT]),
    (on_problem(P.replace), "scenarios", "scenario|label", [[], [0, 0], [-1], "0", *NOT_NODES]),
    *((on_problem(rule), "probabilities", "probabilit", NOT_PROBABILITIES) for rule in RULES),
    *((on_problem(rule), "p", "p must", [INF, HUGE, *NOT_A_NUMBER]) for rule in RULES[1::2]),
    *(
        (on_problem(rule), "reliability", "reliability", [0, 90, *NOT_A_NUMBER])
        for rule in RULES[2:]
    ),
    (on_problem(lexrob.compare), "extra", "extra|node", [0, [0], {"a": 9}, {"leximax": 0}]),
    (on_problem(lexrob.alpha_profile), "top", "top", [None, *NOT_A_COUNT]),
    *(
        (rule, "problem", "Problem", [None, NETWORK])
        for rule in (*RULES, lexrob.minmax, lexrob.leximax, lexrob.alpha_profile)
    ),
    (table, "costs", "cost", [None, 5, [], [[]], [1, 2], [[1], [1, 2]], {}, *filled((2, 2))]),
    (table, "costs", "For a file", ["costs.csv"]),
    (table, "criterion", "criterion", [None, *NOT_A_CHOICE]),
    (table, "ranks", "ranks", [3, *NOT_A_COUNT]),
    (solve_table, "alpha", "alpha", NOT_ALPHAS),
    (lexrob.disutility, "costs", "costs", [None, 5, "ab", [1, NAN], [[1], [1, 2]], [1j], [HUGE]]),
    (relate, "x", "costs|x and y", [None, 5, [], [1], [[1, 2]], *filled(2)]),
    (relate, "y", "costs|x and y", [None, 5, [], [1], [[1, 2]], *filled(2)]),
    (relate, "alpha", "alpha", [None, "5%", "2x", *NOT_ALPHAS]),
]


@pytest.mark.parametrize(
    ("function", "argument", "words", "value"),
    [
        pytest.param(function, argument, words, value, id=f"{function.__name__}-{argument}-{i}")
        for function, argument, words, values in BAD
        for i, value in enumerate(values)
    ],
)
def test_a_bad_argument(function, argument, words, value):
    with pytest.raises(lexrob.InputError, match=words):
        function(**{argument: value})


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: solve(alpha=1, top=1), "not both"),
        (lambda: problem().evaluate(0, edge=0, offset=0), "a node, or else"),
        (lambda: lexrob.Network(None), "from_edges"),
        (lambda: lexrob.Problem(SPLIT, [1, 0, 1, 0]), "2 components"),
        (lambda: lexrob.Problem(SPLIT, [1, 1, 0, 0], sites=[2]), "path to the demand"),
        (lambda: lexrob.Problem(SPLIT, [1, 1, 0, 0]).evaluate(2), "no path"),
        (lambda: lexrob.Problem(SPLIT, [1, 1, 0, 0]).levels(1), "no path"),
        (lambda: problem(weights=[1, 0, 0], criterion="relative_regret").solve(), "zero in 0"),
        (
            lambda: problem(weights=WEIGHTS * [1, 0]).replace(criterion="relative_regret"),
            "zero in 1",
        ),
        (lambda: table(costs=[[0, 1]], criterion="relative_regret"), "not positive"),
        (lambda: paper_problem(ranks=2).solve([1, 2, 3, 4]), "2 counted ranks"),
        (
            lambda: lexrob.Problem(
                from_edges(length=[0, 1]), WEIGHTS, scenario_lengths=np.ones((2, 2))
            ),
            "own length is zero",
        ),
    ],
)
def test_arguments_that_do_not_go_together(call, words):
    with pytest.raises(lexrob.InputError, match=words):
        call()


def test_numpy_scalars_generators_and_extremes_are_good_input():
    wanted = solve(alpha=[2, 3], sites=[0, 2], ranks=2)
    alpha, sites = np.array([2, 3], np.float32), (np.int8(node) for node in (2, 0, 2))
    assert solve(alpha=alpha, sites=sites, ranks=np.int16(2), threads=np.int64(1)) == wanted
    for everything in {"alpha": 1.7e308}, {"alpha": "1e308%"}, {"top": HUGE}:
        assert solve(**everything, time_limit=INF).nodes == (0, 1, 2)
    assert solve(threads=10**6) == solve()


@pytest.mark.parametrize("objective", ["median", "center"])
@pytest.mark.parametrize(("metre", "person"), [(1, 5e-324), (5e-324, 1), (1e-200, 1e-200)])
def test_costs_that_would_underflow_are_refused(objective, metre, person):
    with pytest.raises(lexrob.InputError, match="would underflow"):
        lexrob.Problem(from_edges(length=[metre, metre]), [person] * 3, objective=objective)


def test_tiny_costs_that_keep_their_digits_are_answered():
    assert lexrob.solve(from_edges(length=[1e-155] * 2), [1e-155] * 3).nodes == (1,)
    tiny = from_edges(length=[1e-200] * 2)
    assert lexrob.solve(tiny, [1e-200] * 3, objective="coverage", radius=1e-200).nodes == (1,)
