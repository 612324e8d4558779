"""Guess exact algebraic values from many digits, by lattice reduction. The caller tests the guess.

This finds an equilibrium of low degree whatever the degree of the system around it, as happens
with equal players or a symmetric network.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import arb, arb_poly, fmpq, fmpq_poly, fmpz_mat

from asrg.numbers.precision import working_precision
from asrg.numbers.roots import ends, real_roots
from gadget.algebra.ideals import AlgebraicSolution


def recognise(numbers: Sequence[fmpq], digits: int, degree: int) -> AlgebraicSolution | None:
    """Return numbers, given to that many decimal places, as polynomials in one of that degree."""
    places = range(len(numbers))
    # The first number has the shortest polynomial, but may not generate the others; a sum does.
    for form in (tuple(int(k == 0) for k in places), tuple(k * k + 1 for k in places)):
        with working_precision(4 * digits):
            t = arb(sum((k * number for k, number in zip(form, numbers, strict=True)), fmpq(0)))
            powers = [arb(1)]
            for _ in range(degree):
                powers.append(powers[-1] * t)
            relation = _relation(powers, digits)
            roots = real_roots(fmpq_poly(relation)) if relation else []
            root = next((root for root in roots if arb(root.low) < t < arb(root.high)), None)
            if not relation:
                return None
            if root and (values := _in_terms_of(root.polynomial, powers, numbers, digits)):
                return AlgebraicSolution(form, root, values)
    return None


def _in_terms_of(
    minimal: fmpq_poly, powers: list[arb], numbers: Sequence[fmpq], digits: int
) -> tuple[fmpq_poly, ...] | None:
    """Return the numbers as polynomials in the root of `minimal` that has these powers."""
    # Times the derivative of the minimal polynomial, a number has far smaller coefficients.
    slope = minimal.derivative()
    inverse, scale = slope.xgcd(minimal)[1], arb_poly([arb(c) for c in slope.coeffs()])(powers[1])
    values = []
    for number in numbers:
        found = _relation([-scale * number, *powers[: minimal.degree()]], digits)
        if not found or not found[0]:
            return None
        values.append(fmpq_poly(found[1:]) / found[0] * inverse % minimal)
    return tuple(values)


def _relation(numbers: list[arb], digits: int) -> list[int] | None:
    """Return integers, much smaller than chance would give, whose combination nearly vanishes."""
    size, scale = len(numbers), fmpq(10) ** digits / max(ends(abs(x))[1] for x in numbers)
    lattice = fmpz_mat(
        [
            [*(int(k == row) for k in range(size)), (ends(x)[0] * scale).floor()]
            for row, x in enumerate(numbers)
        ]
    )
    shortest = [int(entry) for entry in lattice.lll().tolist()[0]]
    return shortest[:-1] if max(map(abs, shortest)) ** size < 10 ** (digits * 3 // 4) else None
