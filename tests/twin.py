"""The whole problem by brute force, in rational arithmetic, straight from the definitions.

It shares nothing with lexrob. An edge is cut wherever two of the quantities that matter cross.
Everything is then straight between the cuts, so it is enough to look at the cuts.
"""

from fractions import Fraction
from functools import cache, cached_property
from itertools import combinations, pairwise, product
from math import inf
from typing import NamedTuple


class Spot(NamedTuple):
    """A node, or a fraction of an edge. Spots sort in input order, nodes first."""

    edge: int
    at: int | Fraction

    @classmethod
    def node(cls, node):
        return cls(-1, node)


def cut(fractions, quantities):
    """Add the points at which two quantities cross. Each is straight between the fractions."""
    found = set(fractions)
    values = [quantities(t) for t in fractions]
    for (s, left), (t, right) in pairwise(zip(fractions, values, strict=True)):
        for (a, b), (c, d) in combinations(set(zip(left, right, strict=True)), 2):
            if (a - c) * (b - d) < 0:
                found.add(s + (t - s) * (a - c) / ((a - c) - (b - d)))
    return sorted(found)


def floyd_warshall(n, edges, lengths):
    between = [[Fraction(0) if a == b else inf for b in range(n)] for a in range(n)]
    for (u, v, _), length in zip(edges, lengths, strict=True):
        between[u][v] = between[v][u] = min(between[u][v], length)
    for via, a, b in product(range(n), repeat=3):
        between[a][b] = min(between[a][b], between[a][via] + between[via][b])
    return between


class Twin:
    """Takes a `tests.instances.Instance`. Values are Fractions."""

    def __init__(self, instance):
        self.instance, options = instance, instance.options
        self.edges = [(u, v, Fraction(length)) for u, v, length in instance.edges]
        self.q = instance.weights.shape[1]
        self.ranks = options.get("ranks") or self.q
        self.criterion = options.get("criterion", "cost")
        self.total = max if options.get("objective") == "center" else sum
        lengths = options.get("scenario_lengths")
        if lengths is None:
            self.lengths = [[length for _, _, length in self.edges]] * self.q
        else:
            self.lengths = [list(map(Fraction, column)) for column in lengths.T.tolist()]
        self.between = [floyd_warshall(instance.n, self.edges, each) for each in self.lengths]

        demand = [(Spot.node(node), row) for node, row in enumerate(instance.weights.tolist())]
        for edge, offset, row in instance.inside:
            demand.append((Spot(edge, Fraction(offset) / self.edges[edge][2]), row))
        self.clients = {}
        for spot, row in demand:
            if any(row):
                before = self.clients.get(spot, [0] * self.q)
                self.clients[spot] = [a + Fraction(b) for a, b in zip(before, row, strict=True)]
        for name in ("costs", "values", "disutility", "gaps"):
            setattr(self, name, cache(getattr(self, name)))

        sites = options.get("sites", "network")
        allowed = range(instance.n) if isinstance(sites, str) else sorted(set(sites))
        self.nodes = [Spot.node(node) for node in allowed if self.is_served(node)]
        self.cuts = {
            edge: self.bends(edge)
            for edge, (u, _, length) in enumerate(self.edges)
            if sites == "network" and length > 0 and self.is_served(u)
        }

    def exits(self, spot, s):
        """The nodes by which one can leave a spot, and how far they are."""
        if spot.edge < 0:
            return [(spot.at, 0)]
        (u, v, _), length = self.edges[spot.edge], self.lengths[s][spot.edge]
        return [(u, spot.at * length), (v, (1 - spot.at) * length)]

    def routes(self, site, client, s):
        ways = product(self.exits(site, s), self.exits(client, s))
        routes = [out + self.between[s][a][b] + back for (a, out), (b, back) in ways]
        if site.edge == client.edge >= 0:
            routes.append(abs(site.at - client.at) * self.lengths[s][site.edge])
        return routes

    def terms(self, site, s):
        return [row[s] * min(self.routes(site, at, s)) for at, row in self.clients.items()]

    def is_served(self, node):
        return all(min(self.routes(Spot.node(node), at, 0)) < inf for at in self.clients)

    def costs(self, site):
        return [self.total([Fraction(0), *self.terms(site, s)]) for s in range(self.q)]

    def bends(self, edge):
        """The fractions of an edge between which all costs are straight."""
        own = [client.at for client in self.clients if client.edge == edge]
        straight, bends = sorted({Fraction(0), Fraction(1), *own}), set()
        for s in range(self.q):
            found = set(straight)
            for at in self.clients:
                found.update(cut(straight, lambda t, at=at, s=s: self.routes(Spot(edge, t), at, s)))
            if self.total is max:
                crossings = cut(sorted(found), lambda t, s=s: self.terms(Spot(edge, t), s))
                found = corners(crossings, lambda t, s=s: max([0, *self.terms(Spot(edge, t), s)]))
            bends.update(found)
        return sorted(bends)

    def fractions(self, edge, *stages):
        """Cut an edge by each function of a site in turn."""
        fractions = self.cuts[edge]
        for stage in stages:
            fractions = cut(fractions, lambda t, stage=stage: stage(Spot(edge, t)))
        return fractions

    def sites(self, *stages):
        """The nodes, and the cuts inside the edges."""
        inner = [Spot(e, t) for e in self.cuts for t in self.fractions(e, *stages)[1:-1]]
        return self.nodes + inner

    @cached_property
    def optima(self):
        return [min(column) for column in zip(*map(self.costs, self.sites()), strict=True)]

    def values(self, site, criterion=None):
        pairs = zip(self.costs(site), self.optima, strict=True)
        match criterion or self.criterion:
            case "cost":
                return self.costs(site)
            case "regret":
                return [cost - best for cost, best in pairs]
            case _:
                return [cost / best - 1 if best else 0 for cost, best in pairs]

    def disutility(self, site):
        return sorted(self.values(site), reverse=True)

    @cached_property
    def ideal(self):
        vectors = map(self.disutility, self.sites(self.values))
        return [min(rank) for rank in zip(*vectors, strict=True)]

    def gaps(self, site):
        return [self.disutility(site)[k] - self.ideal[k] for k in range(self.ranks)]

    def alpha(self, site):
        return max(self.gaps(site))

    def least(self, score, sites):
        """Ties go by leximax, then to a node, then by input order."""
        return min(sites, key=lambda site: (score(site), self.disutility(site), site), default=None)

    @cached_property
    def best(self):
        return self.least(self.alpha, self.sites(self.values, self.gaps))

    @property
    def alpha_min(self):
        return self.alpha(self.best)

    def robust(self, alphas):
        """The nodes and the pieces (edge, start, end) at which no gap exceeds its alpha.

        ``alphas`` maps ranks, from 0, to their alphas. The other ranks do not count.
        """

        def excess(site):
            return [0] + [self.gaps(site)[k] - alpha for k, alpha in alphas.items()]

        pieces = []
        for edge in self.cuts:
            fractions, previous = self.fractions(edge, self.values, excess), None
            for t in fractions:
                if max(excess(Spot(edge, t))) <= 0:
                    joins = pieces and pieces[-1][0] == edge and pieces[-1][2] == previous
                    pieces.append((edge, pieces.pop()[1] if joins else t, t))
                previous = t
        return [site.at for site in self.nodes if max(excess(site)) <= 0], pieces

    def empty_at_rank(self, alphas):
        for rank in range(1, self.ranks + 1):
            if not any(self.robust(dict(enumerate(alphas[:rank])))):
                return rank
        return None

    def leximax(self):
        return self.least(lambda _: 0, self.sites(self.values))

    def expected(self, site, chances):
        return sum(chance * cost for chance, cost in zip(chances, self.costs(site), strict=True))

    def least_expected(self, chances):
        return self.least(lambda site: self.expected(site, chances), self.sites(self.values))

    def relative(self, site):
        return self.values(site, "relative_regret")

    @cached_property
    def least_p(self):
        return min(max(self.relative(site)) for site in self.sites(self.relative))

    def p_robust(self, p, chances):
        sites = self.sites(self.values, lambda site: [p, *self.relative(site)])
        within = [site for site in sites if max(self.relative(site)) <= p]
        return self.least(lambda site: self.expected(site, chances), within)

    def reliable_regret(self, site, reliability, chances):
        """The least, over all likely enough sets of scenarios, of their largest regret."""
        regrets = self.values(site, "regret")
        sets = (kept for k in range(self.q) for kept in combinations(range(self.q), k + 1))
        likely = (kept for kept in sets if sum(chances[s] for s in kept) >= reliability)
        return min(max(regrets[s] for s in kept) for kept in likely)

    def alpha_reliable(self, reliability, chances):
        sites = self.sites(self.values, lambda site: self.values(site, "regret"))
        return self.least(lambda site: self.reliable_regret(site, reliability, chances), sites)


def corners(fractions, height):
    """Keep the two ends, and the fractions at which a function's slope changes."""
    points = [(t, height(t)) for t in fractions]
    slopes = [(b - a) / (t - s) for (s, a), (t, b) in pairwise(points)]
    turns = [t for t, (a, b) in zip(fractions[1:-1], pairwise(slopes), strict=True) if a != b]
    return [fractions[0], *turns, fractions[-1]]
