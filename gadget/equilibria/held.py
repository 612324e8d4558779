"""An equilibrium whose support holds cycles, on kinks or ties, in a box that the checker tests."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from flint import fmpq

from asrg.numbers.precision import working_precision
from asrg.numbers.rationals import to_fmpq
from asrg.numbers.roots import round_down
from certificates import RejectedError
from certificates.core.proofs.held import read_held
from gadget.equilibria.bounded import DIGITS, BoundedPoint
from gadget.equilibria.jacobians import jacobian, precondition, rates_over
from gadget.equilibria.newton import FEW_CYCLES, newton
from gadget.equilibria.supports import Support, totals_of
from gadget.kkt.conditions import Ranges, number_text
from gadget.kkt.for_checker import for_checker
from gadget.kkt.parts import Pair
from gadget.kkt.piecewise import ZERO

_MOST_CYCLES = 2 * FEW_CYCLES  # The checker's work grows with the cube, to some seconds here.
_PLACES = (8, 40)  # Of the inverse, and of the drift below the box. Wild numbers need the second.


def enclose_held(
    support: Support, start: list[fmpq], drift: Mapping[Pair, fmpq], digits: int = DIGITS
) -> BoundedPoint | None:
    """Return the support's equilibrium near start, if the checker accepts a box round it.

    With a `drift` for the held chords, the proof is of a curve of equilibria in that direction.
    """
    part, centre = support.part, newton(support, start, digits + 25)
    if centre is None or (least := support.clearance(centre)) <= 0:
        return None
    lost = (max(leg.demand for leg in part.legs) / least).ceil().bit_length() // 3
    if lost > 400 or len(centre) > _MOST_CYCLES:
        return None
    if (centre := newton(support, centre, digits + lost + 25)) is None:
        return None
    radius = round_down(unit := least / fmpq(10) ** digits, unit)
    for data in _entries(support, centre, drift, radius):
        with suppress(RejectedError):
            bounds = read_held(for_checker(part), data).flows
            ranges = {pair: (to_fmpq(low), to_fmpq(high)) for pair, (low, high) in bounds.items()}
            return BoundedPoint(part, ranges, data, partial(_narrower, support, centre))
    return None


def _entries(
    support: Support, centre: list[fmpq], drift: Mapping[Pair, fmpq], radius: fmpq
) -> Iterator[dict[str, Any]]:
    """Yield entries for a certificate, with a drift so small that the box holds the curve."""
    flows = support.flows_in_use(centre)
    totals = totals_of(support.part, flows)
    rates = rates_over(support, {p: (f, f) for p, f in flows.items()}, [(x, x) for x in totals])
    for places in _PLACES:
        with working_precision(512):
            found = None if rates is None else precondition(jacobian(support, rates), places)
        if found is None:
            return
        scaled = {chord: rate * radius / fmpq(10) ** places for chord, rate in drift.items()}
        middle = [number_text(flows[chord]) for chord in _all_chords(support)]
        yield held_fields(support, scaled) | {"centre": middle} | found.data([radius] * len(centre))


def held_fields(support: Support, drift: Mapping[Pair, fmpq]) -> dict[str, Any]:
    """Return a support with its held cycles, as a certificate has it."""
    still = [ZERO] * len(support.chords)
    forms = {p: [drift.get(p, ZERO), *support.follow.get(p, still)] for p in support.held}
    held = [[*map(number_text, forms[p])] if p in forms else None for p in _all_chords(support)]
    return {"support": support.edges, "held": held}


def _all_chords(support: Support) -> list[Pair]:
    return [pair for pair in support.pairs if pair in support.held or pair in support.chords]


def _narrower(support: Support, centre: list[fmpq], digits: int) -> Ranges | None:
    inner = enclose_held(support, centre, {}, digits)
    return inner.ranges if inner else None
