"""An equilibrium without an exact form, as data with which Enclosed.v proves that it exists.

The variables that the support does not fix are the unknowns of a square system. Newton's method
gives its centre, and the inverse of its Jacobian gives each unknown's weights.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from math import prod

from flint import arb_mat, fmpq, fmpq_poly

from asrg.errors import UndecidedError
from asrg.numbers.precision import working_precision
from asrg.numbers.roots import ends, nearest, round_down
from certificates.core.proofs.cases import kkt_system
from gadget.algebra.linear import echelon
from gadget.coq.evidence.names import law_name, variable
from gadget.coq.evidence.solutions import KKTPoint, formulas_of
from gadget.coq.evidence.terms import polynomial_text
from gadget.coq.layout import PlacedPart
from gadget.coq.syntax import exact, listing, number, numbers
from gadget.equilibria.points import ORIGIN
from gadget.equilibria.supports import grow
from gadget.kkt.conditions import ONE, flow, slack
from gadget.kkt.parts import Pair, Part
from gadget.kkt.piecewise import ZERO, Interval

MOST_UNKNOWNS = 400
_DIGITS = 40  # As in solutions.py
_ROUNDS = 12
_AT_A_TIE = (
    "an equilibrium has no exact form, and bounds cannot prove that it exists: "
    "it lies at a tie between paths or at a breakpoint"
)

Values = dict[str, fmpq]
Law = dict[tuple[str, ...], fmpq]
"""A polynomial that is zero: the coefficient of each product of variables."""


@dataclass(frozen=True)
class _Height:
    """The equation that a variable is this polynomial of an edge's load."""

    edge: int
    of_slope: bool
    variable: str
    load: str
    polynomial: fmpq_poly


@dataclass(frozen=True)
class _System:
    """As many equations as unknowns. Each other law is a sum of these, given the constants."""

    unknowns: list[str]
    heights: list[_Height]
    equations: list[Law]
    reasons: dict[str, list[tuple[fmpq, int]]]


def enclosed_solution(placed: PlacedPart, flows: Mapping[Pair, Interval]) -> KKTPoint:
    """Return the solution near these bounds on its flows, or raise UndecidedError."""
    part = placed.part
    if (support := grow(part, {pair for pair, (low, _) in flows.items() if low > 0})) is None:
        raise UndecidedError(_AT_A_TIE)
    rough = support.flows([flows[pair][0] for pair in support.chords])
    constants = {pair: fmpq_poly([amount]) for pair, amount in rough.items()}
    values = {v: p[0] for v, p in formulas_of(placed, ORIGIN, constants).items()}
    values |= {slack(pair): ZERO for pair in support.pairs}
    moving = {pair for cycle in support.cycles for pair in cycle}
    fixed = {flow(pair) for pair in part.pairs if pair not in moving}
    fixed |= {slack(pair) for pair in part.pairs if not values[slack(pair)]}
    fixed |= {f"p{j}.{leg.source}" for j, leg in enumerate(part.legs)}
    system = _system(placed, values, fixed)
    weights, radius, tolerance = _converge(system, values)
    strays = {v: radius * sum(map(abs, own), ZERO) for v, own in weights.items()}
    bounds = {v: (c - strays.get(v, ZERO), c + strays.get(v, ZERO)) for v, c in values.items()}
    if (
        any(low < 0 for low, _ in bounds.values())
        or any(bounds[flow((j, e))][1] > part.legs[j].demand for j, e in part.pairs)
        or any(_other_piece(part, h, bounds[h.load]) for h in system.heights)
    ):
        raise UndecidedError(_AT_A_TIE)
    return KKTPoint(bounds, _text(system, values, weights, radius, tolerance))


def _system(placed: PlacedPart, values: Values, fixed: set[str]) -> _System:
    """Add to the constants all that they determine, and choose equations for the rest."""
    heights = [
        _Height(e, bool(order), f"{name}{e}", f"x{e}", cost.pieces[cost.piece_at(x)][order])
        for e, cost in enumerate(placed.part.costs)
        for x in [values[f"x{e}"]]
        for order, name in enumerate("cd")
    ]
    every = {
        name: {monomial: exact(c) for monomial, c in fact.polynomial.items()}
        for name, fact in kkt_system(placed.proved.part, []).facts.items()
    }
    before, by_load = None, {h.variable for h in heights}
    while before != len(fixed):
        before = len(fixed)
        fixed |= {h.variable for h in heights if h.load in fixed or h.polynomial.degree() < 1}
        for rest in (_reduced(law, values, fixed) for law in every.values()):
            match [v for monomial in rest for v in monomial]:
                case [v] if v not in by_load:
                    values[v] = -rest.get((), ZERO) / rest[v,]
                    fixed.add(v)
    unknowns = [v for v in values if v not in fixed]
    if len(unknowns) > MOST_UNKNOWNS:
        raise UndecidedError(f"an equilibrium has no exact form and over {MOST_UNKNOWNS} unknowns")
    reduced = [_reduced(law, values, fixed) for law in every.values()]
    monomials = dict.fromkeys(m for law in reduced for m in law)
    pivots = echelon([[law.get(m, ZERO) for law in reduced] for m in monomials])
    listed = list(every.values())
    chosen = [listed[k] for k in pivots]
    reasons = {
        name: [(-line[k], j) for j, line in enumerate(pivots.values()) if line[k]]
        for k, name in enumerate(every)
    }
    if len(pivots) + sum(h.variable not in fixed for h in heights) != len(unknowns):
        raise UndecidedError(_AT_A_TIE)
    return _System(unknowns, heights, chosen, reasons)


def _reduced(law: Law, values: Values, fixed: set[str]) -> Law:
    """Return the law with the constants put in."""
    rest: Law = {}
    for monomial, c in law.items():
        left = tuple(v for v in monomial if v not in fixed)
        rest[left] = rest.get(left, ZERO) + prod(
            (values[v] for v in monomial if v in fixed), start=c
        )
    return {monomial: c for monomial, c in rest.items() if c}


def _solved_for(system: _System) -> list[_Height]:
    return [h for h in system.heights if h.variable in system.unknowns]


def _linearised(system: _System, values: Values) -> tuple[list[fmpq], list[Values]]:
    """Return each equation's value and its gradient."""
    residuals, gradients = [], []
    for h in _solved_for(system):
        residuals.append(h.polynomial(values[h.load]) - values[h.variable])
        gradients.append({h.variable: -ONE, h.load: h.polynomial.derivative()(values[h.load])})
    for law in system.equations:
        residuals.append(
            sum((prod(map(values.__getitem__, m), start=c) for m, c in law.items()), ZERO)
        )
        gradients.append(
            {v: prod((values[u] for u in m if u != v), start=c) for m, c in law.items() for v in m}
        )
    return residuals, gradients


def _converge(system: _System, values: Values) -> tuple[dict[str, list[fmpq]], fmpq, fmpq]:
    """Move the values to the solution, and return the weights, the radius and the tolerance."""
    for _ in range(_ROUNDS):
        residuals, gradients = _linearised(system, values)
        entries = [abs(c) for own in (values, *gradients) for c in own.values() if c]
        size = len(residuals) * max(max(entries), 1 / min(entries))
        jacobian = [[own.get(v, ZERO) for v in system.unknowns] for own in gradients]
        with working_precision(256 + 8 * size.ceil().bit_length()):
            try:
                inverse = arb_mat(jacobian).inv().mid().tolist()
            except ZeroDivisionError:
                break
        rows = [[ends(c)[0] for c in row] for row in inverse]
        speed = max(size, *(sum(map(abs, row), ZERO) for row in rows))
        radius = round_down(tiny := 1 / speed**4 / 10**_DIGITS, tiny)
        if max(map(abs, residuals)) < radius / 4:
            shorten = _nearest(1 / size / 1000)
            weights = {
                v: list(map(shorten, row)) for v, row in zip(system.unknowns, rows, strict=True)
            }
            return weights, radius, round_down(small := 1 / speed / 100, small)
        for v, row in zip(system.unknowns, rows, strict=True):
            step = sum((c * r for c, r in zip(row, residuals, strict=True)), ZERO)
            values[v] = _nearest(radius / size / 1000)(values[v] - step)
    raise UndecidedError(_AT_A_TIE)


def _nearest(step: fmpq) -> Callable[[fmpq], fmpq]:
    return partial(nearest, unit=round_down(step, step))


def _other_piece(part: Part, height: _Height, load: Interval) -> bool:
    cost = part.costs[height.edge]
    return any(cost.pieces[k][height.of_slope] != height.polynomial for *_, k in cost.over(*load))


def _text(
    system: _System,
    values: Values,
    weights: dict[str, list[fmpq]],
    radius: fmpq,
    tolerance: fmpq,
) -> str:
    def reason(name: str, multiples: list[tuple[fmpq, int]]) -> str:
        return (
            f"Reason ({law_name(name)}) {listing(f'({number(c)}, {j}%nat)' for c, j in multiples)}"
        )

    lists = (
        (
            f"Linear {variable(v)} {number(c)} {listing(numbers(weights.get(v, [])))}"
            for v, c in values.items()
            if c
        ),
        (f"({str(h.of_slope).lower()}, {h.edge}%nat)" for h in _solved_for(system)),
        map(polynomial_text, system.equations),
        (reason(*both) for both in system.reasons.items() if both[1]),
    )
    fields = "".join("\n  " + listing(items, "\n   ") for items in lists)
    return f"Within (Enclosure {number(radius)} {number(tolerance)}{fields})"
