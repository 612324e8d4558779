"""Balls around everything that is reported, from proved bounds below and above the equilibrium.

A flow (M_i - l)⁺ / l′ says nothing on a link that is flat, and little on one that is nearly so.
So one set of links, the *pool*, gets its flows from the demands instead: it carries whatever the
other links do not. The pool is the flat links at the top marginal cost, if there may be any, and
otherwise the link whose load is least well known. All of it works at FLINT's current precision.
"""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from functools import reduce

from flint import arb, ctx

from asrg.numbers.rationals import exact_sum, to_fmpq
from solver.certified.comparison import Side
from solver.certified.hinges import Hinges
from solver.link_costs import LinkCurve
from solver.links import ParallelLinks


class EquilibriumBounds:
    """Enclosures of one equilibrium: where there are many, tied flat links share by their width.

    Groups and links are numbered as in the network; `levels` are the links' costs per unit. A
    ball that holds zero without being zero stands for a flow that may or may not be there.
    `first_users` has, for each link, the group from which on all certainly use it. If
    `unresolved`, more precision is expected to show flows where the balls now hold zero.
    """

    def __init__(
        self, network: ParallelLinks, curves: Sequence[LinkCurve], below: Side, above: Side
    ) -> None:
        self.bits = ctx.prec
        self._network = network
        self.marginal_costs = list(map(arb.union, below.marginal_costs, above.marginal_costs))
        self.loads, self.levels, self._weights = _links(network, curves, below, above)
        self.cheapest = reduce(arb.min, self.levels)

        flats = _flats_at_top(curves, below, above)
        pool = flats or [max(range(len(curves)), key=lambda e: self.loads[e].rad())]
        for e in pool:
            self.loads[e] = arb(0)
            self._weights.pop(e, None)
        self._pooled = to_fmpq(network.total) - _sum(self.loads)
        self._rests, self.costs = self._players(reduce(arb.union, (self.levels[e] for e in pool)))

        self.unique: bool | None = True
        self._shares, self._drift = {pool[0]: arb(1)}, arb(0)
        if len(pool) > 1:
            self._share(pool, above)
        for e, share in self._shares.items():
            self.loads[e] = share * self._pooled + self._drift
        self.unresolved = below.unresolved or not all(self.loads[e] > 0 for e in below.loads)
        self.total_cost = _sum(map(arb.__mul__, self.loads, self.levels))
        self.first_users = [self._first_user(e) for e in range(len(curves))]

    def flow(self, group: int, e: int) -> arb:
        """Return the flow of one player of the group on the link."""
        marginal, level = self.marginal_costs[group], self.levels[e]
        if marginal < level:
            return arb(0)
        if e in self._weights:
            flow = (marginal - level) * self._weights[e]
            return flow if flow > 0 else flow.union(arb(0))
        if e in self._shares:
            return self._shares[e] * self._rests[group] + self._drift
        return self.loads[e].union(arb(0))

    def _players(self, pool_level: arb) -> tuple[list[arb], list[arb]]:
        """Return each group's flow on the pool, and its cost, per player."""
        levels, weights = self.levels, self._weights
        routed = Hinges((levels[e], weight) for e, weight in weights.items())
        paid = Hinges((levels[e], weight * levels[e]) for e, weight in weights.items())
        doubtful = [e for e in range(len(levels)) if e not in weights]
        stray = _sum(self.loads[e] for e in doubtful).union(arb(0))
        stray_cost = _sum(self.loads[e] * levels[e] for e in doubtful).union(arb(0))
        rests, costs = [], []
        for marginal, demand in zip(self.marginal_costs, self._network.demands, strict=True):
            rest = arb(0) if marginal < pool_level else to_fmpq(demand) - routed(marginal) - stray
            rests.append(rest)
            costs.append(paid(marginal) + stray_cost + rest * pool_level)
        return rests, costs

    def _share(self, flats: list[int], above: Side) -> None:
        """Divide the pool among tied flat links, and say whether it could be divided otherwise."""
        network = self._network
        room = exact_sum(network.links[e].flat for e in flats)
        self._shares = {e: arb(to_fmpq(network.links[e].flat / room)) for e in flats}
        if flats[0] in above.loads:
            # The links may be past their flat parts, by `excess` in all. Each player's flow on
            # each then differs from its share of the link's width by at most (n + 1)·excess.
            excess = (self._pooled - to_fmpq(room)).upper().max(arb(0))
            drift = excess * (sum(network.counts) + 1) * (len(flats) + 1)
            self._drift = drift.union(-drift)
        if room == network.total and not above.loads:
            self.unique = network.counts == (1,)
        else:
            self.unique = False if 0 < self._pooled < to_fmpq(room) else None

    def _first_user(self, e: int) -> int:
        # True flows grow with the demand, so one certain user vouches for all larger ones.
        groups = range(len(self.marginal_costs))
        if groups and self.flow(0, e) > 0:
            return 0
        return bisect_left(groups, True, key=lambda group: self.flow(group, e) > 0)


def _links(
    network: ParallelLinks, curves: Sequence[LinkCurve], below: Side, above: Side
) -> tuple[list[arb], list[arb], dict[int, arb]]:
    """Return the links' loads and costs, and 1/l′ for those certainly past their flat parts."""
    loads, levels, weights = [], [], {}
    spare = to_fmpq(network.total) - _sum(point.load for point in below.loads.values())
    for e, curve in enumerate(curves):
        low, high = below.loads.get(e), above.loads.get(e)
        load, level = (low.load, low.level) if low else (arb(0), curve.threshold)
        loads.append(load.union(high.load.min(load + spare)) if high else load)
        levels.append(level.union(high.level) if high else level)
        if low and high:
            weights[e] = (1 / low.slope).union(1 / high.slope)
    return loads, levels, weights


def _flats_at_top(curves: Sequence[LinkCurve], below: Side, above: Side) -> list[int]:
    flats = [
        e
        for e, curve in enumerate(curves)
        if curve.link.flat
        and e not in below.loads
        and not curve.threshold > above.marginal_costs[-1]
    ]
    if len({curves[e].link.threshold for e in flats}) > 1:
        raise FloatingPointError("the costs of two flat links cannot be told apart")
    return flats


def _sum(terms: Iterable[arb]) -> arb:
    return sum(terms, arb(0))
