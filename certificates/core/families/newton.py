"""Newton's method as a rule: the conditions of an equilibrium, made linear over a case.

A *form* is a linear polynomial in unknowns that each lie between -1 and 1. For every equilibrium
of the case there are values of the unknowns at which each quantity equals its form.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from typing import Any

from certificates.core.arithmetic.polynomials import Polynomial, combine, linear
from certificates.core.arithmetic.quotients import Quotient
from certificates.core.arithmetic.univariate import Interval
from certificates.core.families.cycles import Cycle, Signs, cycles_of
from certificates.core.families.family_cases import FamilyCase
from certificates.core.model.parts import Pair, flow_name
from certificates.core.reading import fields, items, number, quoted, require, table

_ZERO = Fraction(0)


def newton(case: FamilyCase, step: Any) -> list[FamilyCase]:
    """Move bounds, each past values at which a sum of multiples of form - quantity is positive."""
    return narrowed(case, *case_forms(case), *fields(step, "bounds"))


def narrowed(
    case: FamilyCase, forms: dict[str, Polynomial], ranges: dict[str, Interval], bounds: Any
) -> list[FamilyCase]:
    """Take that step with the case's forms and ranges, which the search has at hand."""
    for bound, entry in table(bounds).items():
        name, side, (listed, multipliers) = bound[:-1], bound[-1:], items(entry, 2)
        require(name in ("t", *case.ranges) and side in ("<", ">"), f"{quoted(bound)} is no bound")
        point, (low, high) = number(listed), ranges[name]
        require(low <= point <= high, "a bound lies outside its range")
        kept, beyond = [(low, point), (point, high)][:: 1 if side == "<" else -1]
        factors = {key: number(factor) for key, factor in table(multipliers).items()}
        require(factors.keys() <= forms.keys(), "a multiplier belongs to no quantity")
        ends = ranges | {name: beyond}
        most = sum(max(factor * end for end in ends[key]) for key, factor in factors.items())
        total = combine((factor, forms[key]) for key, factor in factors.items())
        require(_range(total)[0] > most, f"{bound} does not follow")
        if beyond == (low, high):
            return []
        ranges = ranges | {name: kept}
    shorter = replace(case, start=ranges["t"][0], end=ranges["t"][1])
    return shorter.within({name: ranges[name] for name in case.ranges})


def case_forms(case: FamilyCase) -> tuple[dict[str, Polynomial], dict[str, Interval]]:
    """Return the form and the range of each quantity.

    Beside t, the flows and the totals, these are the price `sn` of each cycle, and at a kink
    `ai.e` and `bi.e`: a flow times its slope's distance from the least and the greatest.
    """
    part, (ways, cycles) = case.parts[0], cycles_of(case)
    forms, ranges = _flow_forms(case, ways, cycles), case.ranges | {"t": (case.start, case.end)}
    pairs, prices = sorted({(cycle.leg, e) for cycle in cycles for e in cycle.signs}), {}
    costs = {part.pairs[pair] for pair in pairs}
    values, slopes = ({k: _cost_form(case, k, order, forms) for k in costs} for order in (0, 1))

    def add(name: str, form: Polynomial, *, is_zero: bool = False) -> None:
        forms[name], ranges[name] = form, (_ZERO, _ZERO if is_zero else max(_ZERO, _range(form)[1]))

    for i, e in pairs:
        k, name = part.pairs[i, e], flow_name((i, e))
        flow, (low, high), (least, most) = forms[name], ranges[name], case.slopes(k)
        # With g and d for the middles, f l' is f d + g l' - g d + (f - g)(l' - d).
        g, d, rest = (low + high) / 2, (least + most) / 2, (high - low) * (most - least) / 4
        product = combine([(d, flow), (g, slopes[k]), (1, linear(-g * d, {name: rest}))])
        prices[i, e] = combine([(1, values[k]), (part.legs[i].nu, product)])
        if case.has_kink(k):
            add(f"a{i}.{e}", combine([(1, product), (-least, flow)]))
            add(f"b{i}.{e}", combine([(-1, product), (most, flow)]))
    for n, cycle in enumerate(cycles):
        price = combine((sign, prices[cycle.leg, e]) for e, sign in cycle.signs.items())
        add(f"s{n}", price, is_zero=not cycle.is_ear)
    return forms, ranges


def _flow_forms(case: FamilyCase, ways: list[Signs], cycles: list[Cycle]) -> dict[str, Polynomial]:
    """Return forms of t, the flows and the totals. An ear carries at most what its edges do."""
    first, last = case.parts[0], case.parts[-1]
    amounts = [
        (i, way, _between("t", first.legs[i].demand, last.legs[i].demand))
        for i, way in enumerate(ways)
    ]
    for n, cycle in enumerate(cycles):
        low, high = case.ranges[flow_name((cycle.leg, cycle.first))]
        amount = _between(f"z{n}", _ZERO if cycle.is_ear else low, high)
        amounts.append((cycle.leg, cycle.signs, amount))
    terms: dict[Pair, list[tuple[int, Polynomial]]] = defaultdict(list)
    for i, signs, amount in amounts:
        for e, sign in signs.items():
            terms[i, e].append((sign, amount))
    forms = {flow_name(pair): combine(terms[pair]) for pair in first.pairs}
    for e, users in enumerate(first.users):
        forms[f"x{e}"] = combine(term for i in users for term in terms[i, e])
    return forms | {"t": _between("t", case.start, case.end)}


def _cost_form(case: FamilyCase, k: int, order: int, forms: dict[str, Polynomial]) -> Polynomial:
    """Return a form of cost k, or of its slope: a line in the total, and the rest at each end.

    Any rate would be sound for the line. At a kink, the pieces on both sides bound the slope.
    """
    total = f"x{case.parts[0].carriers[k]}"
    stretches = [
        (a, b, [piece.slope if order else piece for piece in (pieces[0], pieces[-1])])
        for a, b, pieces in case.pieces(k)
    ]
    a, b, longest = max(stretches, key=lambda stretch: stretch[1] - stretch[0])
    rate = sum((piece.slope.value((a + b) / 2) for piece in longest), _ZERO) / 2
    rests = [
        [end for a, b, pieces in stretches for end in _rest(pieces[side], rate, a, b)]
        for side in (0, 1)
    ]
    shift = _between("t", *((min(own) + max(own)) / 2 for own in rests))
    error = linear(0, {f"{'cd'[order]}{k}": max(max(own) - min(own) for own in rests) / 2})
    return combine([(rate, forms[total]), (1, shift), (1, error)])


def _rest(piece: Quotient, rate: Fraction, a: Fraction, b: Fraction) -> Interval:
    """Bound piece(x) - rate x on [a, b]. It is below its chord by piece'' (x - a)(b - x) / 2."""
    ends = [piece.value(x) - rate * x for x in (a, b)]
    least, most = (bend * (b - a) ** 2 / 8 for bend in piece.slope.slope.enclose(a, b))
    return min(ends) - max(most, _ZERO), max(ends) - min(least, _ZERO)


def _between(unknown: str, start: Fraction, end: Fraction) -> Polynomial:
    return linear((start + end) / 2, {unknown: (end - start) / 2})


def _range(form: Polynomial) -> Interval:
    radius = sum((abs(c) for unknown, c in form.items() if unknown), _ZERO)
    return form.get((), _ZERO) - radius, form.get((), _ZERO) + radius
