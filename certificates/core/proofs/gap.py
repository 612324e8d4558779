"""The gap inequality: no player gains by moving from an equilibrium g towards a flow k.

With L for marginal costs, weights w and any potentials p, the sum over legs and edges of
w (L - Δp)(g - k) is therefore at most 0. The rule bounds each edge's share of it from below.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import reduce
from itertools import chain
from math import comb
from typing import Any

from certificates.core.arithmetic.univariate import ONE, Univariate, integers, make, multiply
from certificates.core.model.parts import Pair, Part, flow_name
from certificates.core.proofs.cases import Case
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

_FINE = 2**32  # Integer division rounds down, which is safe; this makes the loss negligible.
_Cleared = tuple[list[list[int]], int, dict[int, list[int]]]
"""Polynomials over one denominator, W first; and for each cost the places of its branches.

A branch is two polynomials in a row: W times a value, and W times a slope.
"""


def read_direction(
    part: Part, legs: range, flow: Any, potentials: Any
) -> tuple[dict[Pair, Fraction], dict[Pair, Fraction]]:
    """Return for those legs' pairs the flow k, which must carry their demands, and the rise Δp."""
    flows, heights = ({v: number(n) for v, n in table(own).items()} for own in (flow, potentials))
    k, rise, zero = {}, {}, Fraction(0)
    for i in legs:
        balances = part.balances(i)
        p = {node: heights.pop(f"p{i}.{node}", zero) for node in balances}
        for e in part.legs[i].edges:
            k[i, e] = flows.pop(flow_name((i, e)), zero)
            rise[i, e] = p[part.ends[e][1]] - p[part.ends[e][0]]
        for signs, supply in balances.values():
            net = sum(sign * k[i, e] for e, sign in signs.items() if k[i, e])
            require(net == supply, "the flow to compare with is not conserved")
    unread = [*flows, *heights]
    require(not unread, f"unknown variable {quoted(min(unread, default=''))}")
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
    for e, (own, least) in enumerate(zip(bounds, floors, strict=True)):
        possible = [(left, right) for left, right, bound in own if bound - least + total <= 0]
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
        (_, _, *reaches), unit = integers([*case.range(f"x{e}"), *ends])
        reaches, self.unit = [end * _FINE for end in reaches], unit * _FINE
        factors = []
        for pair in pairs:
            w = weights[pair[0]]
            own = w * part.legs[pair[0]].nu
            factors += [own / self.unit, w, own * k[pair], w * rise[pair]]
        whole, self.scale = integers(factors)
        self.terms = [
            (part.pairs[pair], *whole[4 * n : 4 * n + 4], *reaches[2 * n : 2 * n + 2])
            for n, pair in enumerate(pairs)
        ]
        self.curves = {part.pairs[pair] for pair in pairs}
        self.total = sum((k[pair] for pair in pairs), Fraction(0))
        self.bits = height([*whole, *reaches, self.unit, self.scale])
        self.cleared: dict[tuple[int, ...], _Cleared] = {}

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
        polynomials, denominator, branches = self._over(left, right)
        require(max(map(len, polynomials)) <= len(mu), "a stretch has too few multipliers")
        (a, b, total), q = integers([left, right, self.total])
        degree, size = len(mu) - 1, max(abs(a), abs(b), q).bit_length()
        require_small(degree * size, degree)
        bits = self.bits + degree * size + height([denominator, bound, *mu, *chain(*polynomials)])
        require_affordable(len(mu) * (len(self.terms) + degree * len(polynomials)), bits, bits)
        scale, before = self.scale * denominator * q**degree, 0
        if len(terms := self.terms) == 1:  # A lone leg has the whole total; round outwards.
            terms = [
                (*terms[0][:-2], (a - total) * self.unit // q, -((total - b) * self.unit // q))
            ]
        columns = zip(*_coefficients(polynomials, a, b, q, degree), strict=True)
        for multiplier, column in zip(mu, columns, strict=True):
            m, w, least = multiplier.numerator * scale // multiplier.denominator, column[0], 0
            for curve, own, weight, held, rise, low, high in terms:
                options = []
                for n in branches[curve]:
                    slope = column[n + 1]
                    linear = weight * column[n] + held * slope - rise * w - m
                    idle = low == 0 and linear >= 0 and slope >= 0  # Most are, in a large game.
                    options.append(0 if idle else lowest(own * slope, linear, low, high))
                least += min(options)
            # From here on, all is multiplied by q and by the bound's denominator.
            least = q * (least * bound.denominator - bound.numerator * w * self.scale * self.unit)
            m *= self.unit * bound.denominator
            if before + least + m * (a - total) < 0:
                return False
            before = least + m * (b - total)
        return before >= 0

    def _over(self, left: Fraction, right: Fraction) -> _Cleared:
        """Return the costs on a stretch, times a W that clears all their denominators.

        At a single point, a cost has a branch for the least and for the greatest slope there.
        """
        costs = {k: self.case.part.costs[k] for k in self.curves}
        if left == right:
            slopes = {
                k: dict(self.case.kinks(k)).get(left, c.at(left)[1:]) for k, c in costs.items()
            }
            values = {k: make(cost.at(left)[:1]) for k, cost in costs.items()}
            return _in_integers(
                ONE, {k: [(values[k], make([d])) for d in slopes[k]] for k in costs}
            )
        key = tuple(bisect_left(cost.breakpoints, right) for cost in costs.values())
        starts = tuple(bisect_right(cost.breakpoints, left) for cost in costs.values())
        require(key == starts, "a stretch crosses a breakpoint")
        if key not in self.cleared:
            pieces = {k: costs[k].pieces[n].cleared for k, n in zip(costs, key, strict=True)}
            squares = {square for *_, square in pieces.values()} - {ONE}
            branches = {
                k: [(reduce(multiply, squares - {own}, c), reduce(multiply, squares - {own}, d))]
                for k, (c, d, own) in pieces.items()
            }
            self.cleared[key] = _in_integers(reduce(multiply, squares, ONE), branches)
        return self.cleared[key]


def _in_integers(
    square: Univariate, branches: dict[int, list[tuple[Univariate, Univariate]]]
) -> _Cleared:
    polynomials, places = [square], {}
    for k, own in branches.items():
        places[k] = [len(polynomials) + 2 * n for n in range(len(own))]
        polynomials += chain(*own)
    common = integers([*chain(*polynomials)])[1]
    return [[c.numerator * common // c.denominator for c in p] for p in polynomials], common, places


def _coefficients(
    polynomials: list[list[int]], a: int, b: int, q: int, degree: int
) -> Iterator[list[int]]:
    """Yield the coefficients in s of each p((a + b s)/(q + q s)) (q + q s)^degree."""
    powers = [[q**n * comb(n, j) for j in range(n + 1)] for n in range(degree + 1)]
    for p in polynomials:
        result = [0] * (degree + 1 - len(p))  # Horner's rule follows.
        for c, power in zip(reversed(p), powers[len(result) :], strict=True):
            rows = zip([*result, 0], [0, *result], power, strict=True)
            result = [a * same + b * lower + c * one for same, lower, one in rows]
        yield result
