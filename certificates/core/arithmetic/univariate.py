"""Polynomials in one variable: tuples of rationals, lowest degree first, no trailing zeros."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise, zip_longest
from math import gcd, isqrt, lcm

from certificates.core.reading import height, require, require_affordable, require_small

Univariate = tuple[Fraction, ...]
Interval = tuple[Fraction, Fraction]
X: Univariate = (Fraction(0), Fraction(1))
ONE: Univariate = (Fraction(1),)

_ZERO = Fraction(0)
_MOST_CANCELLED_BITS = 12_800


def make(coefficients: Iterable[Fraction | int]) -> Univariate:
    """Return the polynomial with these coefficients."""
    result = [c if isinstance(c, Fraction) else Fraction(c) for c in coefficients]
    while result and not result[-1]:
        result.pop()
    require_small(height(result), len(result) - 1)
    return tuple(result)


def add(*terms: Univariate) -> Univariate:
    """Return the sum."""
    return make(sum(column[1:], column[0]) for column in zip_longest(*terms, fillvalue=_ZERO))


def scale(p: Univariate, factor: Fraction | int) -> Univariate:
    """Return factor * p."""
    return make(factor * c for c in p)


def subtract(p: Univariate, q: Univariate) -> Univariate:
    """Return p - q."""
    return add(p, scale(q, -1))


def common_denominator(values: Sequence[Fraction | int]) -> int:
    """Return the least common denominator of the values."""
    denominator = 1
    for bottom in {c.denominator for c in values}:
        denominator = lcm(denominator, bottom)
        require_small(denominator.bit_length())
    return denominator


def integers(values: Sequence[Fraction | int]) -> tuple[list[int], int]:
    """Return the values' numerators over their common denominator, and that denominator."""
    denominator = common_denominator(values)
    return [c.numerator * (denominator // c.denominator) for c in values], denominator


def multiply(p: Univariate, q: Univariate, modulus: Univariate = ()) -> Univariate:
    """Return p * q, reduced by the modulus if one is given."""
    if ONE in (p, q) and not modulus:  # Most quotients have this below.
        return q if p == ONE else p
    (left, first), (right, second) = integers(p), integers(q)
    require_affordable(len(p) * len(q), height(left), height(right))
    product = [0] * (len(p) + len(q))
    for i, a in enumerate(left):
        for j, b in enumerate(right):
            product[i + j] += a * b
    product, factor = _remainder(product, integers(modulus)[0]) if modulus else (product, 1)
    return make(Fraction(c, first * second * factor) for c in product)


def reduced(p: Univariate, modulus: Univariate) -> Univariate:
    """Return the remainder of p divided by the modulus."""
    return p if len(p) < len(modulus) else multiply(p, make([1]), modulus)


def divide(p: Univariate, q: Univariate) -> tuple[Univariate, Univariate]:
    """Return the quotient and the remainder of p divided by a nonzero q."""
    rest, times = list(p), []
    for start in reversed(range(_division_steps(p, q))):
        times.append(rest.pop() / q[-1])
        rest[start:] = [a - times[-1] * b for a, b in zip(rest[start:], q, strict=False)]
    return make(reversed(times)), make(rest)


def _division_steps(p: Sequence[Fraction | int], q: Sequence[Fraction | int]) -> int:
    """Return the number of steps of a long division, which must be affordable."""
    steps = max(0, len(p) - len(q) + 1)
    require_affordable(steps * len(p), height(p) + steps * height(q), height(q))
    return steps


def _remainder(p: list[int], q: list[int]) -> tuple[list[int], int]:
    """Return r and a positive k such that r is the remainder of k * p divided by q."""
    p, factor, lead = list(p), 1, abs(q[-1])
    _division_steps(p, q)
    while p and (len(p) >= len(q) or not p[-1]):
        if top := p.pop() * (1 if q[-1] > 0 else -1):
            padded = [0] * (len(p) + 1 - len(q)) + q
            p = [lead * a - top * b for a, b in zip(p, padded, strict=False)]
            factor *= lead
    return p, factor


def compose(p: Univariate, q: Univariate, modulus: Univariate = ()) -> Univariate:
    """Return p(q), reduced by the modulus if one is given."""
    result = p[-1:]
    for c in reversed(p[:-1]):
        result = add(multiply(result, q, modulus), (c,))
    return result


def derivative(p: Univariate) -> Univariate:
    """Return p'."""
    return tuple(power * c for power, c in enumerate(p) if power)


def value(p: Sequence[Fraction | int], x: Fraction) -> Fraction:
    """Return p(x)."""
    if len(p) <= 1 or not x:
        return Fraction(p[0]) if p else _ZERO
    coefficients, denominator = integers(p)
    require_small((len(p) - 1) * height([x]))
    top, bottom = 0, 1
    for c in reversed(coefficients):  # Horner's rule, cancelling only at the end.
        bottom *= x.denominator
        top = top * x.numerator + c * bottom
    return Fraction(top, bottom * denominator)


def enclose(p: Univariate, low: Fraction, high: Fraction) -> Interval:
    """Return bounds on p over [low, high], by Horner's rule on intervals."""
    coefficients, denominator = integers(p)
    ends, unit = integers((low, high))
    require_small((len(p) - 1) * height([*ends, unit]))
    least, most, bottom = 0, 0, 1
    for c in reversed(coefficients):
        bottom *= unit
        corners = [end * bound for end in ends for bound in (least, most)]
        least, most = min(corners) + c * bottom, max(corners) + c * bottom
    return Fraction(least, bottom * denominator), Fraction(most, bottom * denominator)


def sturm_chain(p: Univariate, second: Univariate | None = None) -> list[list[int]]:
    """Return Sturm's chain of p and its derivative, each member up to a positive factor.

    The last member is their greatest common divisor. A second polynomial may replace p'.
    """
    chain, following = [integers(p)[0]], integers(derivative(p) if second is None else second)[0]
    while following:
        content = gcd(*following)
        chain.append([c // content for c in following])
        require_affordable(len(following) ** 2, height(chain[-1]), height(chain[-1]))
        following = [-c for c in _remainder(chain[-2], chain[-1])[0]]
    return chain


def common_divisor(p: Univariate, q: Univariate) -> Univariate:
    """Return a greatest common divisor of two polynomials, not both zero."""
    return make(sturm_chain(p, q)[-1])


def count_roots(chain: list[list[int]], low: Fraction, high: Fraction) -> int:
    """Return the number of distinct roots strictly between low and a greater high."""
    above_low = _sign_changes(_beside(p, low, 1) for p in chain)
    return above_low - _sign_changes(_beside(p, high, -1) for p in chain)


def _beside(p: Sequence[Fraction | int], x: Fraction, side: int) -> Fraction:
    """Return a number with the sign of a nonzero p just right (1) or left (-1) of x."""
    while not (here := value(p, x)):
        p = [side * power * c for power, c in enumerate(p) if power]
    return here


def count_real_roots(p: Univariate) -> int:
    """Return the number of distinct real roots of a nonzero polynomial."""
    chain = sturm_chain(p)
    far_left = _sign_changes(q[-1] if len(q) % 2 else -q[-1] for q in chain)
    return far_left - _sign_changes(q[-1] for q in chain)


def _sign_changes(values: Iterable[Fraction | int]) -> int:
    return sum(a != b for a, b in pairwise(v > 0 for v in values))


def is_nonnegative(p: Univariate, low: Fraction, high: Fraction) -> bool:
    """Return whether p >= 0 on the whole of [low, high]."""
    if len(p) <= 2 or low >= high:
        return value(p, low) >= 0 and value(p, high) >= 0
    if enclose(p, low, high)[0] >= 0:
        return True
    # Yun's method: round m finds the factor whose roots have multiplicity m. Odd ones cross zero.
    rest, other, multiplicity = p, derivative(p), 0
    while len(rest) > 1:
        factor = common_divisor(rest, other)
        if multiplicity % 2 and count_roots(sturm_chain(factor), low, high):
            return False
        rest, multiplicity = divide(rest, factor)[0], multiplicity + 1
        other = subtract(divide(other, factor)[0], derivative(rest))
    return _beside(p, low, 1) > 0


class Root:
    """The only root of a polynomial in an interval, at whose ends it has opposite signs."""

    def __init__(self, polynomial: Univariate, low: Fraction, high: Fraction) -> None:
        self.polynomial, self.interval = polynomial, (low, high)
        require(
            low < high and value(polynomial, low) * value(polynomial, high) < 0,
            "the polynomial does not change sign across the interval",
        )
        chain = sturm_chain(polynomial)
        require(count_roots(chain, low, high) == 1, "the interval holds more than one root")
        self._narrowed, self._cells, self._repeated = (low, high), 4, chain[-1]

    def enclose(self, p: Univariate, bits: int) -> Interval:
        """Return bounds on p at the root, of one sign and with that many bits in common.

        They are (0, 0) if p is a multiple of the root's polynomial.
        """
        p = reduced(p, self.polynomial)
        if len(p) <= 1:
            return sum(p, _ZERO), sum(p, _ZERO)
        while True:
            low, high = self._narrowed
            least, most = enclose(p, low, high)
            if (most - least) * 2**bits <= max(least, -most):
                return least, most
            gain = (self.interval[1] - self.interval[0]) // (high - low)
            require(gain >> (bits + _MOST_CANCELLED_BITS) == 0, "a sign at a root stays unknown")
            self._narrow()

    def sign(self, p: Univariate) -> int:
        """Return the sign of p at the root."""
        least, most = self.enclose(p, 0)
        return (least > 0) - (most < 0)

    def _narrow(self) -> None:
        """Cut the interval into cells, and test those round a secant's zero, and the middle.

        Only the signs decide. A hit squares the number of cells, which doubles the known digits.
        """
        low, high = self._narrowed
        rises, cell = value(self.polynomial, low) < 0, (high - low) / self._cells
        left, right = (
            abs(value(self.polynomial, x) / value(self._repeated, x)) for x in (low, high)
        )
        guess = low + cell * (self._cells * left // (left + right))
        for point in (guess, guess + cell, (low + high) / 2):
            if low < point < high:
                here = value(self.polynomial, point)
                low = point if not here or (here < 0) == rises else low
                high = point if not here or (here < 0) != rises else high
        self._narrowed = low, high
        self._cells = self._cells**2 if high - low <= cell else max(4, isqrt(self._cells))
