"""The test of a stretch in integers, against the specification's polynomial in plain fractions."""

import random
from fractions import Fraction
from math import prod

import pytest
from flint import fmpq, fmpq_poly

from certificates.core.proofs.gap import share_of
from certificates.core.proofs.shares import Expansion, Stretch, holds
from certificates.core.proofs.whole_numbers import all_hold
from tests.certificates.drawing import DEMANDS, KINK, between, confine, drawn_case

ROUNDING = Fraction(1, 10**15)


def expansion_in_fractions(case, share, left, right, degree):
    """Work out W, W l and W l' with FLINT's polynomials. At a single total, W = 1."""

    def polynomial(*coefficients):
        return fmpq_poly([fmpq(*c.as_integer_ratio()) for c in coefficients])

    def in_s(p):
        x, one = polynomial(left, right), polynomial(1, 1)
        whole = sum((p[n] * x**n * one ** (degree - n) for n in range(degree + 1)), polynomial())
        return [Fraction(str(whole[j])) for j in range(degree + 1)]

    costs = {term.cost: case.part.costs[term.cost] for term in share.terms}
    if left == right:
        sides = {k: (cost.at(left), cost.at(left, right=True)) for k, cost in costs.items()}
        extremes = {
            k: [(in_s(polynomial(value)), in_s(polynomial(slope))) for value, slope in own]
            for k, own in sides.items()
        }
        return Expansion(in_s(polynomial(1)), extremes)
    pieces = {k: next(cost.over(left, right))[2] for k, cost in costs.items()}
    w = prod(polynomial(*bottom) ** 2 for bottom in {each.bottom for each in pieces.values()})
    cleared = {}
    for k, piece in pieces.items():
        p, q = polynomial(*piece.top), polynomial(*piece.bottom)
        slope = w * (p.derivative() * q - p * q.derivative()) // q**2
        cleared[k] = [(in_s(w * p // q), in_s(slope))]
    return Expansion(in_s(w), cleared)


def best_bound(share, stretch, expansion):
    """Return the greatest bound that passes, from the specification's polynomial written out."""
    left, right = stretch.left - share.total, stretch.right - share.total

    def least(term, values, slopes, j, mu):
        a = term.w_nu * slopes[j]
        b = term.w * values[j] + term.w_nu_k * slopes[j] - term.w_rise * expansion.clearing[j] - mu
        low, high = (left, right) if len(share.terms) == 1 else (term.low, term.high)
        inside = [min(max(-b / (2 * a), low), high)] if a else []
        return min(a * z * z + b * z for z in [low, high, *inside])

    size = len(stretch.multipliers) + 1
    free, per_bound = [Fraction(0)] * size, [Fraction(0)] * size
    for j, mu in enumerate(stretch.multipliers):
        phi = sum(
            min(least(t, *own, j, mu) for own in expansion.costs[t.cost]) for t in share.terms
        )
        for n, end in ((j, left), (j + 1, right)):
            free[n] += phi + mu * end
            per_bound[n] += expansion.clearing[j]
    assert min(per_bound) > 0
    return min(a / b for a, b in zip(free, per_bound, strict=True))


@pytest.mark.parametrize("crowds", [(), (1,), (1, 2), (0, 1, 2)], ids=str)
def test_integers_and_fractions_pass_the_same_bounds(crowds):
    for seed in range(25):
        draw = random.Random(seed)
        case, _ = drawn_case(draw, kinks=True, nonatomic=crowds)
        k = {(i, 0): between(draw, 0, demand) for i, demand in enumerate(DEMANDS)}
        for i in range(3):
            if seed % 5 == 0 and i != seed % 3:  # One leg is left alone.
                k[i, 0] = Fraction(0)
                confine(case, f"f{i}.0", Fraction(0), 0)
            elif draw.random() < 0.5:
                confine(case, f"f{i}.0", between(draw, 0, DEMANDS[i]), Fraction(1, 7))
        weights = [between(draw, 0, 5) for _ in DEMANDS]
        share = share_of(case, 0, weights, k, {pair: between(draw, -5, 20) for pair in k})
        ends = [(KINK, KINK), (between(draw, 0, 2), KINK), (KINK, between(draw, 4, 9))][seed % 3]
        multipliers = [between(draw, -9, 9) / 7 for _ in range(draw.randint(8, 10))]
        stretch = Stretch(*ends, Fraction(0), multipliers)
        expansion = expansion_in_fractions(case, share, *ends, len(multipliers) - 1)
        best = best_bound(share, stretch, expansion)
        below, tight, above = (stretch._replace(bound=best + n * ROUNDING) for n in (-1, 0, 1))
        assert holds(share, tight, expansion), seed
        assert not holds(share, above, expansion), seed
        assert all_hold(case, share, [below]), seed
        assert not all_hold(case, share, [below, stretch._replace(bound=best + ROUNDING**9)]), seed


def test_a_short_bound_is_not_lost_to_rounding_where_all_legs_are_nonatomic():
    case, _ = drawn_case(random.Random(0), kinks=False, nonatomic=(0, 1, 2))
    k = dict.fromkeys([(0, 0), (1, 0), (2, 0)], Fraction(1))
    share = share_of(case, 0, [Fraction(1)] * 3, k, k)
    stretch = Stretch(Fraction(2), Fraction(4), Fraction(0), [Fraction(1, 10**9)] * 9)
    best = best_bound(share, stretch, expansion_in_fractions(case, share, 2, 4, 8))
    assert all_hold(case, share, [stretch._replace(bound=best)])
