"""From a rough flow to an equilibrium: rational if it is, algebraic if cheap, else enclosed."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from math import prod

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_poly

from asrg.errors import UndecidedError
from asrg.numbers.rationals import from_fmpq, to_fmpq
from gadget.algebra.ideals import Solution, groebner_basis, real_solutions, ring_of, substituted
from gadget.algebra.lattice import recognise
from gadget.equilibria.enclosed import enclose
from gadget.equilibria.points import ExactPoint, Point
from gadget.equilibria.supports import Support, grow, marginal_costs, newton, totals_of
from gadget.kkt.conditions import flow
from gadget.kkt.parts import Pair, Part
from gadget.kkt.paths import (
    slacks_of,
)
from gadget.kkt.piecewise import ZERO

_DIGITS = 70
_GROEBNER_DEGREE, _GROEBNER_LIMITS = 32, (40, 300, 20_000)
_MOST_CHORDS = 30
_LARGEST_EXACT_BITS = 400_000


def degree_bound(support: Support, pieces: Sequence[int]) -> int:
    """Return Bezout's bound on the number of isolated solutions of the support's equations."""
    degrees = [len(c.coefficients[k]) - 1 for c, k in zip(support.part.costs, pieces, strict=True)]
    return prod(max(1, *(degrees[e] for _, e in cycle)) for cycle in support.cycles)


def settle(part: Part, rough: Mapping[Pair, fmpq]) -> Point | None:
    """Return an equilibrium near a rough flow on the given pairs, mending its support."""
    for _ in range(12):
        support = grow(part, rough)
        if support is None:
            return None
        centre = newton(support, [rough[pair] for pair in support.chords], _DIGITS)
        if centre is None:
            return None
        flows = support.flows(centre)
        rough = {
            p: flows[p]
            for p in support.pairs
            if not _is_negligible(flows[p], part.legs[p[0]].demand)
        }
        if len(rough) < len(support.pairs):
            continue
        if point := equilibrium_at(support, centre):
            return point
        slacks = slacks_of(part, marginal_costs(part, flows))
        cheapest = {pair: ZERO for pair in part.pairs if not slacks[pair] and pair not in rough}
        if not cheapest:
            return None
        rough = rough | cheapest
    return None


def locate(support: Support, start: Sequence[fmpq], known: Sequence[Point]) -> Point | None:
    """Return the point that Newton's method finds from start, if it is an equilibrium."""
    centre = newton(support, start, _DIGITS)
    if centre is None:
        return None
    near = (p for p in known if _is_at(p, support, centre) and p.is_stationary(support))
    return next(near, None) or equilibrium_at(support, centre)


def equilibrium_at(support: Support, centre: list[fmpq]) -> Point | None:
    """Return the stationary point that the centre approximates, if it is an equilibrium."""
    part, flows = support.part, support.flows(centre)
    if not _is_nearly_an_equilibrium(support, flows):
        return None
    pieces = [cost.piece_at(x) for cost, x in zip(part.costs, totals_of(part, flows), strict=True)]
    degree = degree_bound(support, pieces)
    try:
        guess = (
            _solve_affine(support, pieces, centre) if degree == 1 else _simplest(support, centre)
        )
        rational = ExactPoint.rational(part, support.flows(guess).values())
        if rational.is_stationary(support):
            return rational if rational.is_equilibrium() else None
        boxed = enclose(support, centre)
        boxed = boxed if boxed and boxed.is_equilibrium() else None
        for point in _algebraic(support, pieces, centre, tied=boxed is None):
            if _is_at(point, support, centre) and point.is_stationary(support):
                return point if point.is_equilibrium() else None
    except UndecidedError:
        return None
    return boxed


def _is_at(point: Point, support: Support, centre: list[fmpq]) -> bool:
    ranges, legs = point.ranges, support.part.legs
    return all(
        _is_negligible(abs(ranges[i, e][0] - z), legs[i].demand, 38)
        for (i, e), z in zip(support.chords, centre, strict=True)
    )


def _is_negligible(value: fmpq, scale: fmpq, digits: int = 60) -> bool:
    return value * fmpq(10) ** digits <= scale


def _is_nearly_an_equilibrium(support: Support, flows: dict[Pair, fmpq]) -> bool:
    part = support.part
    if not all(_is_negligible(-f, part.legs[i].demand) for (i, _), f in flows.items()):
        return False
    marginal = marginal_costs(part, {pair: max(f, ZERO) for pair, f in flows.items()})
    slacks = slacks_of(part, {pair: max(cost, ZERO) for pair, cost in marginal.items()})
    scale = max(marginal[pair] for pair in support.pairs)
    return all(
        _is_negligible(slacks[i, e], scale, 40) or _is_negligible(flows[i, e], part.legs[i].demand)
        for i, e in support.pairs
    )


def _simplest(support: Support, centre: list[fmpq]) -> list[fmpq]:
    """Guess that each chord carries a simple fraction of the first demand."""
    unit = support.part.legs[0].demand
    return [unit * to_fmpq(from_fmpq(z / unit).limit_denominator(10**30)) for z in centre]


def _solve_affine(support: Support, pieces: Sequence[int], centre: list[fmpq]) -> list[fmpq]:
    """Solve equations that are linear exactly; if they are singular, keep to a guess."""
    if not centre:
        return []
    rows = []
    for equation in _equations(support, pieces):
        rows.append([ZERO] * (len(centre) + 1))
        for powers, c in equation.terms():
            rows[-1][powers.index(1) if any(powers) else -1] = c
    try:
        solution = fmpq_mat([row[:-1] for row in rows]).solve(
            fmpq_mat([[-row[-1]] for row in rows])
        )
    except ZeroDivisionError:
        return _simplest(support, centre)
    return list(solution.entries())


def _equations(support: Support, pieces: Sequence[int]) -> list[fmpq_mpoly]:
    part, ring = support.part, ring_of([flow(pair) for pair in support.chords])
    flows = support.flows(ring.gens(), ring.constant(0))
    costs = [
        [substituted(function, total) for function in cost.pieces[piece][:2]]
        for cost, piece, total in zip(part.costs, pieces, totals_of(part, flows), strict=True)
    ]
    return support.cycle_sums(
        {(i, e): costs[e][0] + flows[i, e] * costs[e][1] for i, e in support.pairs}
    )


def _algebraic(
    support: Support, pieces: Sequence[int], centre: list[fmpq], *, tied: bool
) -> Iterator[ExactPoint]:
    """Yield candidates for the exact point. A tie has no other proof, so it gets more effort."""
    solutions: list[Solution | None] = []
    if degree_bound(support, pieces) <= _GROEBNER_DEGREE:
        equations = _equations(support, pieces)
        ring = equations[0].context()
        with suppress(UndecidedError):
            basis = groebner_basis(ring, equations, _GROEBNER_LIMITS)
            solutions += real_solutions(ring, basis, _GROEBNER_LIMITS)
    digits, degree = (1500, 20) if tied else (250, 8)
    if not any(solutions) and (tied or len(centre) <= _MOST_CHORDS):
        fine = newton(support, centre, digits + 20)
        solutions = [recognise(fine, digits, degree)] if fine else []
    for solution in filter(None, solutions):
        if sum(map(_bits, solution.values)) <= _LARGEST_EXACT_BITS:
            flows = support.flows(solution.values, fmpq_poly())
            form = dict(zip(map(flow, support.chords), solution.form, strict=True))
            yield ExactPoint.of(support.part, solution.root, form, list(flows.values()))


def _bits(polynomial: fmpq_poly) -> int:
    return sum(c.height_bits() for c in polynomial.coeffs())
