"""Sums of products of facts, and the bounds that they prove, as text for Cases.v."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from flint import fmpq

from gadget.coq.syntax import common_denominator, listing, number, numbers

Term = tuple[fmpq, tuple[str, ...]]
"""A multiplier, and one or two references."""


def terms_text(terms: Sequence[Term]) -> str:
    """Return the sum."""
    used = [term for term in terms if term[0]]
    multipliers = numbers([multiplier for multiplier, _ in used])
    heads = (
        f"({'Twice' if factors[1:] else 'Once'} {k} {' '.join(f'({f})' for f in factors)} "
        for k, (_, factors) in zip(multipliers, used, strict=True)
    )
    return "".join(heads) + "Nil" + ")" * len(used)


def empty(terms: Sequence[Term]) -> str:
    """Return the step that closes a case by the sum, scaled to whole multipliers."""
    scale = common_denominator(multiplier for multiplier, _ in terms)
    return f"Empty {terms_text([(k * scale, factors) for k, factors in terms])}"


def bound(variable: int, side: str, value: fmpq, terms: Sequence[Term]) -> str:
    """Return a lower (">") or an upper ("<") bound, with the sum that proves it."""
    return (
        f"{'AtLeast' if side == '>' else 'AtMost'} {variable} {number(value)} {terms_text(terms)}"
    )


def tighten(bounds: Iterable[str]) -> str:
    """Return the step for bounds that each follow from the case as it was before them."""
    return "Tighten " + listing(bounds, "\n    ")


def in_turn(steps: Sequence[str]) -> str:
    """Return the proof that takes these steps, of which the last must close its case."""
    return "\n  (".join(steps) + ")" * (len(steps) - 1)
