"""The gap inequality: no player gains by moving from an equilibrium g towards a flow k.

With L for marginal costs, weights w and any potentials p, the sum over legs and edges of
w (L - Δp)(g - k) is therefore at most 0. The rule bounds each edge's share of it from below.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import reduce
from itertools import chain
from typing import Any

from certificates.core.cases import Case
from certificates.core.parts import Pair, Part, flow_name
from certificates.core.reading import (
    fields,
    height,
    items,
    number,
    numbers,
    place,
    quoted,
    require,
    require_affordable,
    require_small,
    table,
)
from certificates.core.univariate import ONE, Univariate, integers, make, multiply

_FINE = 2**32  # Integer division rounds down, which is safe; this makes the loss negligible.
_Branches = dict[int, list[tuple[Univariate, Univariate]]]


def read_direction(
    part: Part, legs: range, flow: Any, potentials: Any
) -> tuple[dict[Pair, Fraction], dict[Pair, Fraction]]:
    """Return for those legs' pairs the flow k, which must carry their demands, and the rise Δp."""
    given = {name: number(value) for name, value in (table(flow) | table(potentials)).items()}
    k, rise, zero = {}, {}, Fraction(0)
    for i in legs:
        balances = part.balances(i)
        p = {node: given.pop(f"p{i}.{node}", zero) for node in balances}
        for e in part.legs[i].edges:
            k[i, e] = given.pop(flow_name((i, e)), zero)
            rise[i, e] = p[part.ends[e][1]] - p[part.ends[e][0]]
        for signs, supply in balances.values():
            net = sum(sign * k[i, e] for e, sign in signs.items() if k[i, e])
            require(net == supply, "the flow to compare with is not conserved")
    require(not given, f"unknown variable {quoted(next(iter(given), ''))}")
    require(min(k.values()) >= 0, "the flow to compare with is negative")
    return k, rise


def gap(case: Case, step: Any) -> list[Case]:
    """Close the case if the edges' lower bounds sum to more than 0; otherwise narrow its totals."""
    part = case.part
    listed, flow, potentials, edges = fields(step, "weights", "flow", "potentials", "edges")
    weights = numbers(listed, len(part.legs))
    require(min(weights) >= 0, "a weight is negative")
    k, rise = read_direction(part, range(len(part.legs)), flow, potentials)
    bounds = []
    for e, stretches in enumerate(items(edges, len(part.ends))):
        with place(f"edge {e}"):
            bounds.append(_Share(case, e, weights, k, rise).bounds(stretches))
    floors = [min(bound for *_, bound in own) for own in bounds]
    if (total := sum(floors)) > 0:
        return []
    for e, (own, floor) in enumerate(zip(bounds, floors, strict=True)):
        possible = [(left, right) for left, right, bound in own if bound - floor + total <= 0]
        case.narrow(f"x{e}", ">", possible[0][0])
        case.narrow(f"x{e}", "<", possible[-1][1])
    return [case]


def lowest(a: Any, b: Any, low: Any, high: Any) -> Any:
    """Return the least a z² + b z for z from low to high; for integers, rounded down."""
    if 2 * a * low + b < 0 < 2 * a * high + b:
        return -b * b // (4 * a) if isinstance(a, int) else -b * b / (4 * a)
    return min((a * low + b) * low, (a * high + b) * high)


class _Share:
    """One edge's share of the sum, in integers for speed.

    With z = g - k, cost c and slope d, a leg's term is (w share d z + w c + w share k d - w Δp) z.
    A row of `terms` holds those four factors times `scale`, and the range of z times `unit`.
    """

    def __init__(
        self,
        case: Case,
        e: int,
        weights: list[Fraction],
        k: Mapping[Pair, Fraction],
        rise: Mapping[Pair, Fraction],
    ) -> None:
        self.case, self.e, part = case, e, case.part
        pairs = [(i, e) for i in part.users[e] if k[i, e] or case.high[flow_name((i, e))] > 0]
        ends = [end[flow_name(pair)] - k[pair] for pair in pairs for end in (case.low, case.high)]
        (_, *reaches), self.unit = integers([Fraction(1, _FINE), *ends])
        factors = []
        for pair in pairs:
            w = weights[pair[0]]
            own = w * part.legs[pair[0]].share
            factors += [own / self.unit, w, own * k[pair], w * rise[pair]]
        whole, self.scale = integers(factors)
        self.terms = [
            (part.pairs[pair], *whole[4 * n : 4 * n + 4], *reaches[2 * n : 2 * n + 2])
            for n, pair in enumerate(pairs)
        ]
        self.curves = {part.pairs[pair] for pair in pairs}
        self.total = sum((k[pair] for pair in pairs), Fraction(0))
        self.bits = height([*whole, *reaches, self.unit, self.scale])

    def bounds(self, data: Any) -> list[tuple[Fraction, Fraction, Fraction]]:
        """Return stretches that cover the range of the total, each with a checked lower bound."""
        x, result = f"x{self.e}", []
        left = self.case.low[x]
        for listed, claim, multipliers in (items(entry, 3) for entry in items(data)):
            right, bound = number(listed), number(claim)
            require(left <= right <= self.case.high[x], "the stretches leave the range")
            require(self._holds(left, right, bound, numbers(multipliers)), "a bound does not hold")
            result.append((left, right, bound))
            left = right
        require(result and left == self.case.high[x], "the stretches do not cover the range")
        points = {left for left, right, _ in result if left == right}
        kinks = {b for curve in self.curves for b, _ in self.case.kinks(curve)}
        require(kinks <= points, "a kink has no stretch of its own")
        return result

    def _holds(self, left: Fraction, right: Fraction, bound: Fraction, mu: list[Fraction]) -> bool:
        """Return whether W (share - bound) has no negative coefficient, as a polynomial in s.

        The total is (left + right s)/(1 + s). Each coefficient of W times the share is at least
        its least value with the flows free, given a multiplier for their sum.
        """
        branches, square = self._cleared(left, right)
        polynomials = [square, *(p for own in branches.values() for both in own for p in both)]
        require(max(map(len, polynomials)) <= len(mu), "a stretch has too few multipliers")
        spread, denominator = _coefficients(polynomials, left, right, len(mu) - 1)
        bits = self.bits + height([denominator, *mu, *chain(*spread.values())])
        require_affordable(len(mu) * (len(self.terms) + 1), bits, bits)
        options = {k: [(spread[c], spread[d]) for c, d in own] for k, own in branches.items()}
        before, (start, end) = Fraction(0), ((x - self.total) * self.unit for x in (left, right))
        for j, (multiplier, w) in enumerate(zip(mu, spread[square], strict=True)):
            m = multiplier * self.scale * denominator // 1
            least = -bound * (w * self.scale * self.unit) + sum(
                min(
                    lowest(own * d[j], weight * c[j] + held * d[j] - rise * w - m, low, high)
                    for c, d in options[curve]
                )
                for curve, own, weight, held, rise, low, high in self.terms
            )
            if before + least + m * start < 0:
                return False
            before = least + m * end
        return before >= 0

    def _cleared(self, left: Fraction, right: Fraction) -> tuple[_Branches, Univariate]:
        """Return each cost's value and slope times W, and W, which clears all denominators.

        At a single point, a cost has a branch for the least and the greatest slope there.
        """
        costs = {k: self.case.part.costs[k] for k in self.curves}
        if left == right:
            return {
                k: [
                    (make([cost.at(left)[0]]), make([slope]))
                    for slope in dict(self.case.kinks(k)).get(left, cost.at(left)[1:])
                ]
                for k, cost in costs.items()
            }, ONE
        cleared = {}
        for k, cost in costs.items():
            (*_, piece), *others = cost.over(left, right)
            require(not others, "a stretch crosses a breakpoint")
            cleared[k] = piece.cleared
        squares = {square for *_, square in cleared.values()} - {ONE}
        return {
            k: [(reduce(multiply, squares - {own}, c), reduce(multiply, squares - {own}, d))]
            for k, (c, d, own) in cleared.items()
        }, reduce(multiply, squares, ONE)


def _coefficients(
    polynomials: list[Univariate], left: Fraction, right: Fraction, degree: int
) -> tuple[dict[Univariate, list[int]], int]:
    """Return the coefficients of each p((left + right s)/(1 + s)) (1 + s)^degree, in integers.

    They are over one denominator, which comes second.
    """
    (a, b), q = integers([left, right])
    require_small(degree * height([a, b, q]), degree)
    require_affordable(degree**2, degree * height([a, b, q]), height([a, b, q]))
    common, spread = integers([*chain(*polynomials)])[1], {}
    for p in polynomials:
        result: list[int] = []
        power = [1]
        for n in range(degree, -1, -1):  # Horner's rule; `power` is a power of q + q s.
            c = p[n].numerator * (common // p[n].denominator) if n < len(p) else 0
            rows = zip([*result, 0], [0, *result], power, strict=True)
            result = [a * same + b * lower + c * one for same, lower, one in rows]
            power = [q * (u + v) for u, v in zip([*power, 0], [0, *power], strict=True)]
        spread[p] = result
    return spread, common * q**degree
