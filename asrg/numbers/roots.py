"""The real roots of polynomials with rational coefficients, isolated with certainty."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from math import prod

from flint import acb, arb, arb_poly, fmpq, fmpq_mat, fmpq_poly, fmpz_poly

from asrg.errors import UndecidedError
from asrg.numbers.precision import working_precision


@dataclass(frozen=True)
class Root:
    """The only root in [low, high] of an irreducible integer polynomial, lowest degree first."""

    coefficients: tuple[int, ...]
    low: fmpq = field(hash=False)  # Hashing a rational is slow, and roots key every sum.
    high: fmpq = field(hash=False)

    @property
    def polynomial(self) -> fmpq_poly:
        """The minimal polynomial."""
        return fmpq_poly(list(self.coefficients))

    def ball(self, bits: int) -> arb:
        """Return a ball round the root, with at least that many correct bits."""
        return _ball(self, bits)


def ends(ball: arb) -> tuple[fmpq, fmpq]:
    """Return the exact ends of a finite ball."""
    middle, radius = _exactly(ball.mid()), _exactly(ball.rad())
    return middle - radius, middle + radius


def real_roots(polynomial: fmpq_poly) -> list[Root]:
    """Return the distinct real roots of a nonzero polynomial, in increasing order.

    The intervals are disjoint, and depend on nothing but the polynomial.
    """
    factors = _irreducible_factors(polynomial)
    digits = 12
    while True:
        roots = [root for factor in factors for root in _isolate(factor, digits)]
        roots.sort(key=lambda root: root.low)
        if all(left.high < right.low for left, right in pairwise(roots)):
            return roots
        digits *= 2


def minimal_polynomial_of_sum(
    constant: fmpq,
    terms: Sequence[tuple[Root, fmpq_poly]],
    balls: Iterable[arb],
    largest_degree: int,
) -> tuple[int, ...]:
    """Return the minimal polynomial of a constant plus polynomials in roots.

    `balls` is an endless sequence that closes in on that sum. It picks the right factor of the
    polynomial whose roots are all the sums of conjugates.
    """
    if prod(len(root.coefficients) - 1 for root, _ in terms) > largest_degree:
        raise UndecidedError(f"an algebraic number may have a degree above {largest_degree}")
    matrix = fmpq_mat(1, 1, [constant])
    for root, polynomial in terms:
        matrix = _kronecker_sum(matrix, _multiplication_matrix(polynomial, root.polynomial))
    factors = _irreducible_factors(matrix.charpoly())
    for ball in balls:
        with working_precision(ball.bits() + 64):
            factors = [factor for factor in factors if arb_poly(list(factor))(ball).contains(0)]
        if len(factors) == 1:
            break
    return factors[0]


def product_polynomial(first: tuple[fmpq_poly, Root], second: tuple[fmpq_poly, Root]) -> fmpq_poly:
    """Return a polynomial that vanishes at the product of two polynomials, each in a root."""
    left, right = (_multiplication_matrix(own, root.polynomial) for own, root in (first, second))
    pairs = [(a, b) for a in range(left.nrows()) for b in range(right.nrows())]
    return fmpq_mat([[left[a, c] * right[b, d] for c, d in pairs] for a, b in pairs]).charpoly()


def root_in(polynomial: fmpq_poly, balls: Iterator[arb]) -> tuple[int, Root]:
    """Return the real root on which endless balls close in, with its rank from the left."""
    roots = list(enumerate(real_roots(polynomial)))
    while len(roots) > 1:
        if (ball := next(balls)).is_finite():
            low, high = ends(ball)
            roots = [(rank, root) for rank, root in roots if root.low <= high and low <= root.high]
    return roots[0]


def composed(outer: fmpq_poly, inner: fmpq_poly, root: Root) -> fmpq_poly:
    """Return outer(inner), reduced by the root's minimal polynomial."""
    result, modulus = fmpq_poly(), root.polynomial
    for coefficient in reversed(outer.coeffs()):
        result = (result * inner + coefficient) % modulus
    return result


def round_down(value: fmpq, step: fmpq, /) -> fmpq:
    """Return the value rounded down to a multiple of a power of ten near the positive step."""
    unit = fmpq(10) ** ((step.p.bit_length() - step.q.bit_length() - 1) * 30103 // 100000)
    return (value / unit).floor() * unit


def nearest(value: fmpq, unit: fmpq) -> fmpq:
    """Return the multiple of the unit that is nearest to the value."""
    return (value / unit + fmpq(1, 2)).floor() * unit


def _exactly(number: arb) -> fmpq:
    mantissa, exponent = number.man_exp()
    return mantissa * fmpq(2) ** int(exponent)


def _irreducible_factors(polynomial: fmpq_poly) -> list[tuple[int, ...]]:
    """Return each factor once, with coprime integer coefficients of which the last is positive."""
    return [tuple(map(int, factor.coeffs())) for factor, _ in polynomial.numer().factor()[1]]


@lru_cache(maxsize=256)
def _real_balls(coefficients: tuple[int, ...], bits: int) -> list[arb]:
    # Arb gives a real root an imaginary part that is exactly zero.
    with working_precision(bits):
        roots: list[tuple[acb, int]] = fmpz_poly(list(coefficients)).complex_roots()  # type: ignore[assignment]
        return [root.real for root, _ in roots if root.imag.is_zero()]


@lru_cache(maxsize=256)
def _ball(root: Root, bits: int) -> arb:
    balls = [(ball, *ends(ball)) for ball in _real_balls(root.coefficients, bits)]
    near = [ball for ball, low, high in balls if low <= root.high and root.low <= high]
    return _ball(root, 2 * bits) if len(near) > 1 else near[0]


def _isolate(coefficients: tuple[int, ...], digits: int) -> list[Root]:
    if len(coefficients) == 2:
        value = fmpq(-coefficients[0], coefficients[1])
        return [Root(coefficients, value, value)]
    roots = []
    for low, high in map(ends, _real_balls(coefficients, 4 * digits + 5)):
        step = max(abs(low), abs(high)) / 10**digits
        roots.append(Root(coefficients, round_down(low, step), -round_down(-high, step)))
    return roots


def _multiplication_matrix(polynomial: fmpq_poly, modulus: fmpq_poly) -> fmpq_mat:
    size = modulus.degree()
    rows = [polynomial.left_shift(power) % modulus for power in range(size)]
    return fmpq_mat([[row[power] for power in range(size)] for row in rows])


def _kronecker_sum(left: fmpq_mat, right: fmpq_mat) -> fmpq_mat:
    pairs = [(a, b) for a in range(left.nrows()) for b in range(right.nrows())]
    return fmpq_mat(
        [[left[a, c] * int(b == d) + right[b, d] * int(a == c) for c, d in pairs] for a, b in pairs]
    )
