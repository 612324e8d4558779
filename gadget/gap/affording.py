"""Narrow a case by what each leg can afford, and by conservation, in exact arithmetic.

The bounds are crude, but they know no scale: they work where a queue is full to thirty digits.
"""

from __future__ import annotations

from flint import fmpq

from asrg.numbers.roots import round_down
from gadget.kkt.conditions import Case, Step, flow, linear_equations, number_text
from gadget.kkt.paths import distances
from gadget.kkt.piecewise import ZERO

_ROUNDS = 6  # A bound travels one node further in each.
_LEAST_FLOW = 10**60  # As a part of the demand. At a tie, bounds would gain digits for ever.
_GAIN = 8  # A new bound must cut off at least one part in this many of its range.


def propagate(case: Case) -> list[Step]:
    """Narrow the case until it is empty or little more is gained, and return the steps."""
    steps: list[Step] = []
    for _ in range(_ROUNDS):
        before = len(steps)
        for i in range(len(case.part.legs)):
            steps += [] if case.clash() else _afford(case, i)
        steps += [] if case.clash() else _conserve(case)
        if len(steps) == before:
            break
    return steps


def _afford(case: Case, i: int) -> list[Step]:
    """Bound each flow by where its marginal cost would exceed what the dearest case leaves."""
    part, leg, least, most, prices = case.part, case.part.legs[i], {}, {}, {}
    for e in leg.edges:
        cost, (low, high), own = part.cost((i, e)), case.range(f"x{e}"), case.range(flow((i, e)))
        if not cost.is_finite(low):
            return []
        prices[e] = cost.at(low)
        least[e] = leg.marginal_cost(*prices[e], own[0])
        if cost.is_finite(high):
            most[e] = leg.marginal_cost(*cost.at(high, right=True), own[1])
    dearest = {v: distances(part, most, v) for v in {part.ends[e][0] for e in leg.edges}}
    before = distances(part, least, leg.source)
    after, bounds = distances(part, least, leg.target, backward=True), []
    for e in leg.edges:
        (value, slope), (tail, head), name = prices[e], part.ends[e], flow((i, e))
        limits = [
            dearest[start][end] - lead - rest
            for start, lead in ((leg.source, before[tail]), (tail, 0))
            for end, rest in ((leg.target, after[head]), (head, 0))
            if end in dearest[start]
        ]
        if not (limits and case.high[name]):
            continue
        spare = min(limits) - value
        if spare < 0 or (not spare and leg.nu and part.cost((i, e)).degree(0)):
            bound = ZERO
        elif spare and slope * leg.nu:
            exact = max(spare / (slope * leg.nu), leg.demand / _LEAST_FLOW)
            bound = round_down(exact * fmpq(102, 100), exact / 100)
        else:
            continue
        if _gains(case, name, case.high[name] - bound):
            case.narrow(name, "<", bound)
            bounds.append([e, number_text(bound)])
    return [{"rule": "afford", "leg": i, "bounds": bounds}] if bounds else []


def _conserve(case: Case) -> list[Step]:
    """Bound each variable of the linear equations by the others' ranges."""
    found: dict[tuple[str, str], tuple[fmpq, str, int]] = {}
    for name, polynomial in linear_equations(case.part, case.part.pairs).items():
        signs = {monomial[0]: int(c) for monomial, c in polynomial.items() if monomial}
        for direction in (1, -1):  # The equation, or its negative, could be this far above 0.
            ends = (c * case.range(v)[c * direction > 0] for v, c in signs.items())
            excess = direction * sum(ends, polynomial.get((), ZERO))
            for v, c in signs.items():
                if _gains(case, v, case.width(v) - excess):
                    rises = c * direction > 0
                    point = case.high[v] - excess if rises else case.low[v] + excess
                    found.setdefault((v, ">" if rises else "<"), (point, name, direction))
    entries = []
    for (variable, side), (point, name, sign) in found.items():
        case.narrow(variable, side, point)
        entries.append([variable + side, number_text(point), [[str(sign), name]]])
    return [{"rule": "tighten", "bounds": entries}] if entries else []


def _gains(case: Case, variable: str, cut: fmpq) -> bool:
    return cut * _GAIN > case.width(variable)
