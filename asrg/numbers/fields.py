"""Write several algebraic numbers in one root, in which all arithmetic is exact and quick."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from typing import Any

from flint import arb, arb_poly, fmpq_poly, fmpz_mat

from asrg.errors import UndecidedError
from asrg.numbers.precision import working_precision
from asrg.numbers.rationals import from_fmpq
from asrg.numbers.reals import Real, at_root, total
from asrg.numbers.roots import Root, composed

_X = fmpq_poly([0, 1])
_LARGEST_LATTICE = 10**6  # Bits of all entries. Reducing that takes about 20 s.


def in_one_field(numbers: Sequence[Real]) -> list[Real]:
    """Return the same exact numbers, each as a polynomial in one common root.

    Lattice reduction suggests each polynomial, and exact arithmetic confirms it. Raises
    UndecidedError if the field is too large for that.
    """
    roots = list(dict.fromkeys(root for number in numbers for root in number._algebraic))
    if len(roots) <= 1:
        return list(numbers)
    roots.sort(key=lambda root: (-len(root.coefficients), _height(root)))
    base, weights = roots[0], count(2)
    forms = {base: _X}
    while missing := next((root for root in roots if root not in forms), None):
        if (form := _in_terms_of(missing, base)) is not None:
            forms[missing] = form
        elif (weight := next(weights)) > 2 * len(roots) + 8:
            raise UndecidedError("no common field was found for the algebraic numbers")
        else:  # For all but a few weights, this sum generates both.
            base = (at_root(_X, base) + at_root(_X, missing) * weight)._as_root()[1]
            forms = {}
    return [
        total(
            [
                number._constant,
                *(
                    at_root(composed(fmpq_poly(list(own)), forms[root], base), base)
                    for root, own in number._algebraic.items()
                ),
            ]
        )
        for number in numbers
    ]


def _height(root: Root) -> int:
    return max(c.bit_length() for c in root.coefficients)


def _in_terms_of(number: Root, base: Root) -> fmpq_poly | None:
    """Return the polynomial whose value at `base` is the number, if one is found."""
    degree = len(base.coefficients) - 1
    if degree % (len(number.coefficients) - 1):
        return None
    # Let m be the base's polynomial and a the first coefficient of the number's. Then
    # a * m'(base) * number is a polynomial in the base with integer coefficients of this size.
    size = _height(base) + _height(number) + 2 * degree + 16
    bits = (degree + 1) * size
    if bits * degree > _LARGEST_LATTICE:
        raise UndecidedError(f"the algebraic numbers, of degree {degree}, are too long to combine")
    factor = base.polynomial.derivative() * number.coefficients[-1]
    with working_precision(precision := bits + 2 * size):
        point = base.ball(precision)
        entries = [arb_poly([arb(c) for c in factor.coeffs()])(point) * number.ball(precision)]
        entries += [point**power for power in range(degree)]
        scale = arb(2) ** bits / max(entry.abs_upper() for entry in entries[1:])
        rows: list[list[Any]] = [
            [*(int(k == row) for k in range(degree + 1)), (x * scale).mid().fmpq().floor()]
            for row, x in enumerate(entries)
        ]
    weight, *coefficients, _ = fmpz_mat(rows).lll().tolist()[0]
    if abs(weight) != 1:
        return None
    inverse = factor.xgcd(base.polynomial)[1]
    form = fmpq_poly(coefficients) * -weight * inverse % base.polynomial
    if composed(number.polynomial, form, base):
        return None
    low, high = from_fmpq(number.low), from_fmpq(number.high)
    return form if low <= at_root(form, base) <= high else None
