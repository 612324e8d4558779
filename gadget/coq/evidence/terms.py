"""Polynomials, sums of products of facts, and the bounds that they prove, as text for Cases.v."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence

from gadget.coq.evidence.names import variable
from gadget.coq.syntax import Rational, listing, nested, number, numbers

Multiple = tuple[Rational, str]
"""A number times a fact, which is given by its identifier."""


def polynomial_text(
    polynomial: Mapping[tuple[str, ...], Rational], name: Callable[[str], str] = variable
) -> str:
    """Return a polynomial in the certificate's variables."""
    terms = zip(numbers(polynomial.values()), polynomial, strict=True)
    return listing(f"({c}, {listing(map(name, monomial))})" for c, monomial in terms)


def sum_text(multiples: Iterable[Multiple], products: Sequence[str] = ()) -> str:
    """Return the sum of the multiples, and of further terms that are text already."""
    used = [multiple for multiple in multiples if multiple[0]]
    factors = numbers(factor for factor, _ in used)
    once = (f"Once {k} {fact}" for k, (_, fact) in zip(factors, used, strict=True))
    return nested([*once, *products], "Nil")


def tighten(bounds: Iterable[tuple[str, str, Rational, str]]) -> str:
    """Return the step for bounds that each follow from the case as it was before them.

    Each has an identifier, the side ">" or "<", a number, and the sum that proves it.
    """
    proved = (
        f"Proved ({'AtLeast' if side == '>' else 'AtMost'} {name} {number(value)}) {why}"
        for name, side, value, why in bounds
    )
    return "Tighten " + nested(proved, "NoBound", "\n    ")
