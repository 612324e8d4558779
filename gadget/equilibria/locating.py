"""From a rough flow to an equilibrium: rational if it is, algebraic if cheap, else enclosed."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from math import prod

from flint import fmpq, fmpq_mpoly, fmpq_poly

from asrg.errors import UndecidedError
from asrg.workers.reporting import report
from gadget.algebra.ideals import (
    AlgebraicSolution,
    groebner_basis,
    real_solutions,
    ring_of,
    substituted,
)
from gadget.algebra.lattice import recognise
from gadget.algebra.linear import solution_near
from gadget.equilibria.enclosed import enclose
from gadget.equilibria.held import enclose_held
from gadget.equilibria.newton import FEW_CYCLES, newton
from gadget.equilibria.points import ExactPoint, Point
from gadget.equilibria.supports import (
    Support,
    better_paths,
    is_finite,
    marginal_costs,
    simple_near,
    support_near,
    totals_of,
)
from gadget.kkt.conditions import flow
from gadget.kkt.parts import Pair, Part
from gadget.kkt.piecewise import ZERO

_DIGITS = 70
_GROEBNER_DEGREE, _GROEBNER_LIMITS = 32, (40, 300, 20_000)
_MOST_CHORDS, _MOST_AFFINE_CHORDS = 30, 800
_BARELY = 10**6  # A rise in cost is lost in a guess if it is this many times below the level.
_LARGEST_EXACT_BITS = 400_000


def degree_bound(support: Support, pieces: Sequence[int]) -> int:
    """Return Bezout's bound on the number of isolated solutions, given each cost's piece."""
    degrees = [cost.degree(k) for cost, k in zip(support.part.costs, pieces, strict=True)]
    curve = support.part.curve
    return prod(max(1, *(degrees[curve[pair]] for pair in cycle)) for cycle in support.cycles)


def settle(
    part: Part, rough: Mapping[Pair, fmpq], pins: Mapping[int, fmpq], *, hold_flat: bool = False
) -> tuple[Support, list[fmpq]] | None:
    """Return the support and the chord flows of a near equilibrium, mending a rough flow's support.

    The totals in `pins` stay at their kinks. `hold_flat` is as for `support_near`.
    """
    for _ in range(12):
        report("sharpening an equilibrium")
        support = support_near(part, rough, pins, hold_flat=hold_flat)
        if support is None:
            return None
        if (centre := stationary(support, [rough[pair] for pair in support.chords])) is None:
            if not (idle := _barely_priced(part, rough)):
                return None
            rough = {pair: f for pair, f in rough.items() if pair not in idle}
            continue
        flows = support.flows_in_use(centre)
        rough = {p: f for p, f in flows.items() if not _is_negligible(f, part.legs[p[0]].demand)}
        if len(rough) == len(flows):
            if (better := better_paths(part, flows)) is None:
                return support, centre
            if not better:
                return None
            rough = rough | dict.fromkeys(better, ZERO)
    return None


def _barely_priced(part: Part, flows: Mapping[Pair, fmpq]) -> set[Pair]:
    """Return the pairs whose flow hardly lifts a rising cost. At a tie, such a flow is false."""
    marginal = marginal_costs(part, flows) if is_finite(part, flows) else {}
    rises = {pair: cost - part.cost(pair).at(ZERO)[0] for pair, cost in marginal.items()}
    level = max(marginal.values(), default=ZERO)
    return {pair for pair, rise in rises.items() if 0 < rise * _BARELY < level}


def locate(
    support: Support, start: Sequence[fmpq], known: Sequence[Point], *, again: bool = True
) -> Point | None:
    """Return the point that Newton's method finds from start, if it is an equilibrium.

    Without `again`, a known one at a tie is not sought in a form that solves these equations.
    """
    centre = stationary(support, start)
    if centre is None:
        return None
    near = [point for point in known if is_at(point, support, centre)]
    if point := next((each for each in near if each.is_stationary(support)), None):
        return point
    if (
        near
        and not again
        and _is_negligible(support.clearance(centre), support.part.legs[0].demand)
    ):
        return None
    return equilibrium_at(support, centre) if _seems_an_equilibrium(support, centre) else None


def _seems_an_equilibrium(support: Support, centre: list[fmpq]) -> bool:
    part, flows = support.part, support.flows_in_use(centre)
    if not all(_is_negligible(-f, part.legs[i].demand) for (i, _), f in flows.items()):
        return False
    used = {p: f for p, f in flows.items() if not _is_negligible(f, part.legs[p[0]].demand)}
    return better_paths(part, used) is None


def equilibrium_at(support: Support, centre: list[fmpq]) -> Point | None:
    """Return the equilibrium that the centre approximates, exactly or in a small box.

    Among many cycles, only a rational one is looked for.
    """
    part, pieces = support.part, _pieces(support, centre)
    affine = degree_bound(support, pieces) == 1 and len(centre) <= _MOST_AFFINE_CHORDS
    try:
        guess = _solve_affine(support, pieces, centre) if affine else _simplest(support, centre)
        if guess is not None:
            rational = ExactPoint.rational(part, support.flows(guess).values())
            if rational.is_stationary(support):
                return rational if rational.is_equilibrium() else None
        if len(centre) > FEW_CYCLES:
            return None
        boxed = enclose(support, centre) or _on_kinks(support, centre)
        for point in _algebraic(support, pieces, centre, tied=boxed is None):
            if is_at(point, support, centre) and point.is_stationary(support):
                return point if point.is_equilibrium() else None
    except UndecidedError:
        return None
    return boxed


def _on_kinks(support: Support, centre: list[fmpq]) -> Point | None:
    """Return a box on kinks, unless legs may trade flow there: a segment needs an exact form."""
    may_trade = len(support.held) > len({e for _, e in support.held})
    return enclose_held(support, centre, {}) if any(support.part.kinks) and not may_trade else None


def stationary(support: Support, start: Sequence[fmpq]) -> list[fmpq] | None:
    """Newton's method; or for affine equations, which may be singular, one of their solutions."""
    if (centre := newton(support, start, _DIGITS)) is not None:
        return centre
    pieces = _pieces(support, start)
    if degree_bound(support, pieces) > 1 or len(start) > _MOST_AFFINE_CHORDS:
        return None
    centre = _solve_affine(support, pieces, start)
    if centre is None or not is_finite(support.part, flows := support.flows_in_use(centre)):
        return None
    return None if any(support.cycle_sums(marginal_costs(support.part, flows))) else centre


def _pieces(support: Support, centre: Sequence[fmpq]) -> list[int]:
    part, totals = support.part, totals_of(support.part, support.flows_in_use(centre))
    return [cost.piece_at(totals[e]) for cost, e in zip(part.costs, part.carriers, strict=True)]


def is_at(point: Point, support: Support, centre: list[fmpq]) -> bool:
    """Return whether a point has about these flows on the chords."""
    ranges, legs = point.ranges, support.part.legs
    return all(
        _is_negligible(abs(ranges[i, e][0] - z), legs[i].demand, 38)
        for (i, e), z in zip(support.chords, centre, strict=True)
    )


def _is_negligible(value: fmpq, scale: fmpq, digits: int = 60) -> bool:
    return value * fmpq(10) ** digits <= scale


def _simplest(support: Support, centre: list[fmpq]) -> list[fmpq] | None:
    """Guess that each chord carries a simple fraction of the first demand."""
    unit, guess = support.part.legs[0].demand, []
    for z in centre:
        guess.append(simple_near(z, unit, 10**30))
        if not _is_negligible(abs(guess[-1] - z), unit, 65):
            return None
    return guess


def _solve_affine(
    support: Support, pieces: Sequence[int], near: Sequence[fmpq]
) -> list[fmpq] | None:
    """Solve equations that are linear exactly. If they are singular, keep close to a guess."""
    part, crossing = support.part, support.crossing()
    base = support.flows_in_use([ZERO] * len(near))
    totals, rows = totals_of(part, base), []
    for cycle in support.cycles:
        rows.append(row := [ZERO] * (len(near) + 1))
        for (i, e), sign in cycle.items():
            line = part.cost((i, e)).ratios[pieces[part.curve[i, e]]][0][0] * sign
            own = line[1] * part.legs[i].nu
            row[-1] += line(totals[e]) + own * base[i, e]
            for column, j, other in crossing[e]:
                row[column] += other * (line[1] + own if i == j else line[1])
    demands = (part.legs[i].demand for i, _ in support.chords)
    return solution_near(rows, [simple_near(*both) for both in zip(near, demands, strict=True)])


def _equations(support: Support, pieces: Sequence[int]) -> list[fmpq_mpoly]:
    part, ring = support.part, ring_of([flow(pair) for pair in support.chords])
    flows = support.flows_in_use(ring.gens(), ring.constant(0))
    totals = totals_of(part, flows)
    costs = [
        [substituted(top, totals[e]) for top, _ in cost.ratios[piece][:2]]
        for cost, piece, e in zip(part.costs, pieces, part.carriers, strict=True)
    ]
    marginal = {}
    for pair, f in flows.items():
        value, slope = costs[part.curve[pair]]
        marginal[pair] = part.legs[pair[0]].marginal_cost(value, slope, f)
    return support.cycle_sums(marginal)


def _algebraic(
    support: Support, pieces: Sequence[int], centre: list[fmpq], *, tied: bool
) -> Iterator[ExactPoint]:
    """Yield candidates for the exact point. A tie has no other proof, so it gets more effort."""
    solutions: list[AlgebraicSolution | None] = []
    polynomial = not any(cost.divisors for cost in support.part.costs)
    if centre and polynomial and degree_bound(support, pieces) <= _GROEBNER_DEGREE:
        equations = _equations(support, pieces)
        ring = equations[0].context()
        with suppress(UndecidedError):
            basis = groebner_basis(ring, equations, _GROEBNER_LIMITS)
            solutions += real_solutions(ring, basis, _GROEBNER_LIMITS)
    digits, degree = (1500, 20) if tied else (250, 8)
    if not any(solutions) and 0 < len(centre) <= _MOST_CHORDS:
        fine = newton(support, centre, digits + 20)
        solutions = [recognise(fine, digits, degree)] if fine else []
    for solution in filter(None, solutions):
        if sum(map(_bits, solution.values)) <= _LARGEST_EXACT_BITS:
            flows = support.flows(solution.values, fmpq_poly())
            form = dict(zip(map(flow, support.chords), solution.form, strict=True))
            yield ExactPoint.of(support.part, solution.root, form, list(flows.values()))


def _bits(polynomial: fmpq_poly) -> int:
    return sum(c.height_bits() for c in polynomial.coeffs())
