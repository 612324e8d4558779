"""Ever smaller balls round a number, and the bounds and the digits that they give."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import count

from flint import arb

from asrg.errors import UndecidedError
from asrg.numbers.decimals import decimal_text, fixed_digits
from asrg.numbers.rationals import from_fmpq, to_fmpq
from asrg.numbers.roots import ends

# Only a number known by enclosures alone can use up these bits without being decided.
_PATIENCE = 8192
_PATIENCE_AT_ZERO = 1024  # Printing gives up sooner on what may be zero, since it claims less.
_FIRST_BITS = 128

Enclosure = Callable[[int], arb]
"""A ball round a number, computed with about that many bits."""


def precisions(start: int = _FIRST_BITS) -> Iterator[int]:
    """Return ever more bits, without end."""
    return (start << doublings for doublings in count())


def narrowing(
    enclosure: Enclosure, start: int = _FIRST_BITS, *, exact: bool
) -> Iterator[tuple[int, Fraction, Fraction]]:
    """Yield bits and ever closer bounds: while they shrink, or for ever if the number is exact."""
    width: Fraction | None = None
    for bits in precisions(start):
        try:
            ball = enclosure(bits)
        except UndecidedError:  # An enclosure may refuse so many bits, and still give fewer.
            if bits == start > _FIRST_BITS:
                yield from narrowing(enclosure, exact=exact)
            return
        if ball.is_finite():
            low, high = map(from_fmpq, ends(ball))
            yield bits, low, high
            # A ball that is already better than was asked for has had no reason to shrink.
            if not exact and width and 2 * (high - low) > width > Fraction(1, 1 << bits):
                return
            width = high - low
        if not exact and bits >= max(_PATIENCE, 4 * start):
            return


def known_digits(enclosure: Enclosure, digits: int, *, exact: bool) -> str:
    """Return that many significant digits, or as many as are fixed. An `exact` number is not 0."""
    bounds = None
    for bits, low, high in narrowing(enclosure, 4 * max(digits, 1) + 64, exact=exact):
        bounds = low, high
        if low > 0 or high < 0 or low == high:
            if (high - low) * 10 ** (digits + 10) <= min(abs(low), abs(high)):
                return decimal_text((low + high) / 2, digits)
            if (text := decimal_text(low, digits)) == decimal_text(high, digits):
                return text
        elif not exact and bits >= _PATIENCE_AT_ZERO:
            break
    if bounds is None:
        raise UndecidedError("no bounds on this number are known")
    return fixed_digits(*bounds, digits)


def ball_power(base: arb, exponent: Fraction) -> arb:
    """Raise a ball to a power without arb's `**`, which fails on balls around zero."""
    if exponent.denominator == 1:
        factor, result = base if exponent > 0 else 1 / base, arb(1)
        for bit in f"{abs(exponent.numerator):b}":
            result = result * result * factor if bit == "1" else result * result
        return result
    if exponent > 0 and base.is_finite() and base.contains(0):
        top = base.upper()
        return arb(0).union(ball_power(top, exponent)) if top > 0 else arb(0)
    return (base.log() * to_fmpq(exponent)).exp()
