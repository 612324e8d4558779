"""The steps `monotone` and `parallel`, for Monotone.v, and the ranges that Comparison.v takes."""

from __future__ import annotations

from typing import Any

from certificates.core import reading
from gadget.coq.evidence import hints
from gadget.coq.evidence.rules.branches import Branch
from gadget.coq.evidence.solutions import KKTPoint, outwards
from gadget.coq.syntax import interval, listing, number
from gadget.kkt.conditions import Step, flow
from gadget.kkt.piecewise import ZERO, Interval, horner_range

_WIDENING = 10**7  # Bounds on a second derivative are rounded outwards by this part of their width.


def span(branch: Branch, known: KKTPoint, name: str) -> Interval:
    """Return bounds on a variable, both in the case and at the known solution."""
    (low, high), (least, most) = branch.range(name), known.range(name)
    return min(low, least), max(high, most)


def bends(branch: Branch, known: KKTPoint, e: int) -> Interval:
    """Return short bounds on a price's second derivative, from the case to the known solution."""
    cost = branch.placed.part.costs[e]
    pieces = cost.over(*span(branch, known, f"x{e}"))
    corners = [end for a, b, k in pieces for end in horner_range(cost.pieces[k][2], a, b)]
    low, high = min(corners), max(corners)
    low, high = outwards((low, high), (high - low) / _WIDENING) if low < high else (low, high)
    return max(ZERO, low), high


def parallel(branch: Branch, step: Step, known: KKTPoint) -> str:
    """Return the closing for parallel links, which needs no data."""
    return "ByMonotone (Monotone true [] [])"


def monotone(branch: Branch, step: Step, known: KKTPoint) -> str:
    """Return the closing with the step's weights and moduli."""
    weights = (number(reading.number(weight)) for weight in step.get("weights", ()))
    entries = step.get("moduli") or [None] * len(branch.case.part.ends)
    shapes = (_shape(branch, known, e, entry) for e, entry in enumerate(entries))
    return f"ByMonotone (Monotone false {listing(weights)} {listing(shapes)})"


def _shape(branch: Branch, known: KKTPoint, e: int, entry: Any) -> str:
    part = branch.placed.part
    moving = [j for j in part.users[e] if span(branch, known, flow((j, e)))[1] > 0]
    if moving and entry is not None:
        modulus, middle = (number(reading.number(each)) for each in entry)
        return f"Modulus {modulus} {middle} {interval(bends(branch, known, e))}"
    n, pieces = sum(part.legs[j].count for j in moving), part.costs[e].pieces
    margins = (2 * (n + 1) * slope - (n - 1) * bend.left_shift(1) for _, slope, bend in pieces)
    return f"Gentle {hints.squares(margins if len(moving) > 1 else ())}"
