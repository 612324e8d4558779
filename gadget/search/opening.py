"""The first equilibrium of a part, found before any case is split."""

from __future__ import annotations

from flint import fmpq

from gadget.equilibria.first_guess import rough_equilibria
from gadget.equilibria.locating import equilibrium_at, settle
from gadget.equilibria.points import ExactPoint, Point
from gadget.equilibria.supports import Support, totals_of
from gadget.kkt.conditions import flow
from gadget.kkt.parts import Part, merged
from gadget.search.closing import proved_point
from gadget.search.outcome import Outcome


def first_equilibrium(part: Part) -> Outcome:
    """Return an outcome without steps that holds one equilibrium, if a guess leads to one.

    The guess gives identical legs equal flows, as some equilibrium does.
    """
    outcome, (smaller, places) = Outcome(), merged(part)
    for near in filter(None, (settle(smaller, *guess) for guess in rough_equilibria(smaller))):
        point = proved_point(*near) if smaller is part else _shared_out(part, places, *near)
        if point:
            outcome.record(point)
            break
    return outcome


def _shared_out(
    part: Part, places: list[int], support: Support, centre: list[fmpq]
) -> Point | None:
    """Return the part's equilibrium next to a guess at one of the part with its legs merged."""
    legs = support.part.legs
    shares = [fmpq(leg.count, legs[j].count) for leg, j in zip(part.legs, places, strict=True)]
    if isinstance(point := equilibrium_at(support, centre), ExactPoint):
        form: dict[str, int] = {}
        for name, weight in point.form:
            j, e = map(int, name[1:].split("."))
            form |= {flow((i, e)): weight for i, place in enumerate(places) if place == j}
        values = [point.flows[places[i], e] * shares[i] for i, e in part.pairs]
        return ExactPoint.of(part, point.root, form, values)
    flows = support.flows(centre)
    rough = {(i, e): f for i, e in part.pairs if (f := flows[places[i], e] * shares[i])}
    near = settle(
        part, rough, {e: x for e, x in enumerate(totals_of(part, rough)) if x in part.kinks[e]}
    )
    return near and proved_point(*near)
