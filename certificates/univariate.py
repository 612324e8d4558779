"""Polynomials in one variable: tuples of rationals, lowest degree first, no trailing zeros."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise, zip_longest
from math import gcd, lcm

from certificates.reading import require, require_small

Univariate = tuple[Fraction, ...]
Interval = tuple[Fraction, Fraction]
X: Univariate = (Fraction(0), Fraction(1))


def make(coefficients: Iterable[Fraction | int]) -> Univariate:
    """Return the polynomial with these coefficients."""
    result = [c if isinstance(c, Fraction) else Fraction(c) for c in coefficients]
    while result and not result[-1]:
        result.pop()
    require_small(result, len(result) - 1)
    return tuple(result)


def add(*terms: Univariate) -> Univariate:
    """Return the sum."""
    return make(sum(column) for column in zip_longest(*terms, fillvalue=0))


def scale(p: Univariate, factor: Fraction | int) -> Univariate:
    """Return factor * p."""
    return make(factor * c for c in p)


def subtract(p: Univariate, q: Univariate) -> Univariate:
    """Return p - q."""
    return add(p, scale(q, -1))


def integers(values: Sequence[Fraction]) -> tuple[list[int], int]:
    """Return the values' numerators over their common denominator, and that denominator."""
    denominator = lcm(*(c.denominator for c in values))
    return [c.numerator * (denominator // c.denominator) for c in values], denominator


def multiply(p: Univariate, q: Univariate, modulus: Univariate = ()) -> Univariate:
    """Return p * q, reduced by the modulus if one is given."""
    (left, first), (right, second) = integers(p), integers(q)
    product = [0] * (len(p) + len(q))
    for i, a in enumerate(left):
        for j, b in enumerate(right):
            product[i + j] += a * b
    product, factor = _remainder(product, integers(modulus)[0]) if modulus else (product, 1)
    return make(Fraction(c, first * second * factor) for c in product)


def _remainder(p: list[int], q: list[int]) -> tuple[list[int], int]:
    """Return r and a positive k such that r is the remainder of k * p divided by q."""
    p, factor, lead = list(p), 1, abs(q[-1])
    while p and (len(p) >= len(q) or not p[-1]):
        if top := p.pop() * (1 if q[-1] > 0 else -1):
            padded = [0] * (len(p) + 1 - len(q)) + q
            p = [lead * a - top * b for a, b in zip(p, padded, strict=False)]
            factor *= lead
    return p, factor


def compose(p: Univariate, q: Univariate, modulus: Univariate = ()) -> Univariate:
    """Return p(q), reduced by the modulus if one is given."""
    result: Univariate = ()
    for c in reversed(p):
        result = add(multiply(result, q, modulus), (c,))
    return result


def derivative(p: Univariate) -> Univariate:
    """Return p'."""
    return tuple(power * c for power, c in enumerate(p) if power)


def value(p: Sequence[Fraction | int], x: Fraction) -> Fraction:
    """Return p(x)."""
    top, bottom = 0, 1
    for c in reversed(p):  # Horner's rule, cancelling only at the end.
        top, bottom = top * x.numerator, bottom * x.denominator
        top, bottom = top * c.denominator + c.numerator * bottom, bottom * c.denominator
    return Fraction(top, bottom)


def enclose(p: Univariate, low: Fraction, high: Fraction) -> Interval:
    """Return bounds on p over [low, high], by Horner's rule on intervals."""
    coefficients, denominator = integers(p)
    ends, unit = integers((low, high))
    least = most = 0
    for power, c in enumerate(reversed(coefficients), 1):
        corners = [end * bound for end in ends for bound in (least, most)]
        least, most = min(corners) + c * unit**power, max(corners) + c * unit**power
    denominator *= unit ** len(p)
    return Fraction(least, denominator), Fraction(most, denominator)


def sturm_chain(p: Univariate) -> list[list[int]]:
    """Return Sturm's chain of a nonzero polynomial, each member up to a positive factor."""
    chain, following = [integers(p)[0]], integers(derivative(p))[0]
    while following:
        content = gcd(*following)
        chain.append([c // content for c in following])
        following = [-c for c in _remainder(chain[-2], chain[-1])[0]]
    return chain


def count_roots(chain: list[list[int]], low: Fraction, high: Fraction) -> int:
    """Return the number of distinct roots between two points that are not roots."""
    return _sign_changes(value(p, low) for p in chain) - _sign_changes(
        value(p, high) for p in chain
    )


def count_real_roots(p: Univariate) -> int:
    """Return the number of distinct real roots of a nonzero polynomial."""
    chain = sturm_chain(p)
    far_left = _sign_changes(q[-1] if len(q) % 2 else -q[-1] for q in chain)
    return far_left - _sign_changes(q[-1] for q in chain)


def _sign_changes(values: Iterable[Fraction | int]) -> int:
    return sum(a != b for a, b in pairwise(v > 0 for v in values if v))


def is_nonnegative(p: Univariate, low: Fraction, high: Fraction) -> bool:
    """Return whether p >= 0 on the whole of [low, high]."""
    if len(p) <= 2 or low >= high:
        return value(p, low) >= 0 and value(p, high) >= 0
    if enclose(p, low, high)[0] >= 0:
        return True
    for end, sign in ((low, 1), (high, -1)):
        while not value(p, end):  # Divide by x - low or high - x, which are positive inside.
            p = make(sign * value(p[power:], end) for power in range(1, len(p)))
    chain, stretches = sturm_chain(p), [(low, high)]
    while stretches:
        left, right = stretches.pop()
        if value(p, left) < 0 or value(p, right) < 0:
            return False
        # Between two positive values, one distinct root cannot be a change of sign.
        if count_roots(chain, left, right) > 1:
            middle = (left + right) / 2
            while not value(p, middle):
                middle = (left + middle) / 2
            stretches += [(left, middle), (middle, right)]
    return True


class Root:
    """The only root of a polynomial in an interval, at whose ends it has opposite signs."""

    def __init__(self, polynomial: Univariate, low: Fraction, high: Fraction) -> None:
        self.polynomial, self.interval = polynomial, (low, high)
        self._narrowed = (low, high)
        require(
            low < high and value(polynomial, low) * value(polynomial, high) < 0,
            "the polynomial does not change sign across the interval",
        )
        require(
            count_roots(sturm_chain(polynomial), low, high) == 1,
            "the interval holds more than one root",
        )

    def enclose(self, p: Univariate, bits: int) -> Interval:
        """Return bounds on p at the root, of one sign and with that many bits in common.

        The bounds are (0, 0) only if p is a multiple of the root's polynomial.
        """
        p = multiply(p, make([1]), self.polynomial)
        for _ in range(400):
            least, most = enclose(p, *self._narrowed)
            if (most - least) * 2**bits <= max(least, -most):
                break
            self._narrow()
        require((most - least) * 2**bits <= max(least, -most), "a sign at a root stays unknown")
        return least, most

    def sign(self, p: Univariate) -> int:
        """Return the sign of p at the root."""
        least, most = self.enclose(p, 0)
        return (least > 0) - (most < 0)

    def _narrow(self) -> None:
        low, high = self._narrowed
        rises = value(self.polynomial, low) < 0
        for _ in range(32):
            middle = (low + high) / 2
            here = value(self.polynomial, middle)
            low, high = (
                middle if not here or (here < 0) == rises else low,
                middle if not here or (here < 0) != rises else high,
            )
        self._narrowed = low, high
