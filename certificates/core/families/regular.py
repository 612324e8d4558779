"""Three rules that close a case of a family, since its equilibria neither vanish nor multiply."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import compress, pairwise, product
from math import prod
from typing import Any

from certificates.core.arithmetic.graphs import is_forest
from certificates.core.arithmetic.univariate import Interval
from certificates.core.families.cycles import Signs, cycles_of
from certificates.core.families.determinants import Term, sign_of_determinants
from certificates.core.families.family_cases import FamilyCase
from certificates.core.model.parts import flow_name
from certificates.core.reading import fields, number, require
from certificates.core.settling.settled import gentle_costs

_MOST_MATRICES = 256
_Move = tuple[int, Signs]
"""A leg, and a circulation of its flow."""


def gentle(case: FamilyCase, step: Any) -> list[FamilyCase]:
    """Every game of the range has exactly one equilibrium, as docs/fleets.md shows."""
    w, c = map(number, fields(step, "weight", "steepness"))
    game, other = (case.family.loaded(t) for t in (case.start, case.end))
    rising, others = (gentle_costs(own, w, c)[1] for own in (game, other))
    require(rising.keys() == others.keys(), "a cost is constant at just one end")
    require(not any(cost.capacity for cost in rising.values()), "an edge has a capacity")
    require(sum(p.nonatomic for p in game.players.values()) <= 1, "several players are nonatomic")
    constant = (edge.ends for name, edge in game.edges.items() if name not in rising)
    require(is_forest(constant), "flow can shift among constant edges")
    return []


def parallel(case: FamilyCase, step: Any) -> list[FamilyCase]:
    """Every game of the range has exactly one equilibrium, by the rule for one game's links."""
    fields(step)
    part = case.parts[0]
    costs = [pair for own in case.parts for pair in zip(own.carriers, own.costs, strict=True)]
    require(len(set(part.ends)) == 1, "the edges are not parallel links")
    require(not any(c.kinks or c.capacity for _, c in costs), "a link has a kink or a capacity")
    require(len({e for e, c in costs if c.pieces[0].is_constant}) <= 1, "two links start out flat")
    require(sum(leg.nonatomic for leg in part.legs) <= 1, "two of the legs are nonatomic")
    return []


def regular(case: FamilyCase, step: Any) -> list[FamilyCase]:
    """All Jacobians in the case, whatever is in doubt, have determinants of one sign.

    An ear may carry flow or not, and a total may move or stay on a kink.
    """
    fields(step)
    part, cycles = case.parts[0], cycles_of(case)[1]
    costs = sorted({part.pairs[cycle.leg, e] for cycle in cycles for e in cycle.signs})
    slopes, bends = {k: case.slopes(k) for k in costs}, [_bends(case, k) for k in costs]
    kinks = [k for k in costs if case.has_kink(k)]
    for k in kinks:
        legs = {cycle.leg for cycle in cycles if part.carriers[k] in cycle.signs}
        require(len(legs) == 1, "several legs may move flow at a kink")
        slopes[k] = slopes[k][0], slopes[k][0]  # Holding the total covers all that is steeper.
    choices = [(1, 0) if cycle.is_ear else (1,) for cycle in cycles]
    size = prod(map(len, [*choices, *bends])) * 2 ** len(kinks)
    require(size <= _MOST_MATRICES, "too many supports and pieces are in doubt")
    signs = set()
    for used, held in product(product(*choices), product((0, 1), repeat=len(kinks))):
        moves = [(cycle.leg, cycle.signs) for cycle in compress(cycles, used)]
        for k in compress(kinks, held):
            moves = _holding(moves, part.carriers[k])
        for pieces in product(*bends):
            terms = (
                term
                for k, bend, own in zip(costs, pieces, bends, strict=True)
                for term in _terms(case, moves, k, slopes[k], bend, max(most for _, most in own))
            )
            signs.add(sign_of_determinants(len(moves), list(terms)))
            require(signs in ({1}, {-1}), "the determinants are not shown to have one sign")
    return []


def _holding(moves: list[_Move], e: int) -> list[_Move]:
    """Return a basis of the moves' combinations that leave alone edge e, which one leg crosses."""
    crossing = [(i, signs) for i, signs in moves if signs.get(e)]
    combined = (
        (i, {n: a.get(n, 0) * b[e] - b.get(n, 0) * a[e] for n in a | b})
        for (i, a), (_, b) in pairwise(crossing)
    )
    return [*((i, signs) for i, signs in moves if not signs.get(e)), *combined]


def _bends(case: FamilyCase, k: int) -> list[Interval]:
    """Return bounds on a cost's l'' in each of its pieces."""
    bends = set()
    for start, end, pieces in case.pieces(k):
        ends = [x for piece in pieces for x in piece.slope.slope.enclose(start, end)]
        bends.add((max(Fraction(0), min(ends)), max(ends)))
    return sorted(bends)


def _terms(
    case: FamilyCase, moves: list[_Move], k: int, slope: Interval, bend: Interval, most: Fraction
) -> Iterator[Term]:
    """Yield what cost k adds to the Jacobian of the marginal costs along the moves.

    A leg's marginal cost changes by l' (total + ν own) + ν f l'' total. Its flow f is taken at the
    middle of its range, and a further term covers the rest with the `most` that l'' can be.
    """
    part, e = case.parts[0], case.parts[0].carriers[k]
    total = [signs.get(e, 0) for _, signs in moves]
    weighted = [Fraction(0)] * len(moves)
    for i in (i for i in part.users[e] if part.pairs[i, e] == k):
        own = [sign * (leg == i) for (leg, _), sign in zip(moves, total, strict=True)]
        nu, (low, high) = int(part.legs[i].nu), case.ranges[flow_name((i, e))]
        yield Term(own, [x + nu * f for x, f in zip(total, own, strict=True)], slope)
        yield Term(own, total, (-nu * most * (high - low) / 2, nu * most * (high - low) / 2))
        weighted = [w + nu * f * (low + high) / 2 for w, f in zip(weighted, own, strict=True)]
    yield Term(weighted, total, bend)
