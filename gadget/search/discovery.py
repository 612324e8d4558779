"""From guesses in floats to equilibria that the checker will accept."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from flint import fmpq

from gadget.equilibria.bounded import BoundedPoint
from gadget.equilibria.enclosed import enclose
from gadget.equilibria.first_guess import rough_equilibria
from gadget.equilibria.locating import equilibrium_at, is_at, settle
from gadget.equilibria.points import ExactPoint, Point
from gadget.equilibria.supports import Support, totals_of
from gadget.gap.confining import confine
from gadget.kkt.conditions import flow
from gadget.kkt.parts import Pair, Part, merged
from gadget.search.outcome import Outcome

MOST_DENSE_CYCLES = 600  # The checker takes minutes over the inverse of a larger Jacobian.
_FEW_CYCLES = 8  # With more, an inverse is slow to check if every cost has its own denominator.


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


def new_equilibrium(
    part: Part, rough: Mapping[Pair, fmpq], pins: Mapping[int, fmpq], known: Sequence[Point]
) -> Point | None:
    """Return the equilibrium that Newton's method reaches from a rough flow, unless it is known."""
    if (near := settle(part, rough, pins)) is None:
        return None
    pairs = set(near[0].pairs)
    if any(set(point.used) <= pairs and is_at(point, *near) for point in known):
        return None
    return proved_point(*near)


def proved_point(support: Support, centre: list[fmpq]) -> Point | None:
    """Return the equilibrium next to a sharp guess, in the strongest form that is affordable."""
    point = equilibrium_at(support, centre)
    quotients = len(centre) > _FEW_CYCLES and any(cost.divisors for cost in support.part.costs)
    if point is None or (quotients and isinstance(point, BoundedPoint)):
        point = confine(support, centre) or point
    return point or (enclose(support, centre) if len(centre) <= MOST_DENSE_CYCLES else None)


def _shared_out(
    part: Part, places: list[int], support: Support, centre: list[fmpq]
) -> Point | None:
    """Return the part's equilibrium next to a guess at one of the part with its legs merged."""
    legs = support.part.legs
    fractions = [fmpq(leg.count, legs[j].count) for leg, j in zip(part.legs, places, strict=True)]
    if isinstance(point := equilibrium_at(support, centre), ExactPoint):
        form: dict[str, int] = {}
        for name, weight in point.form:
            j, e = map(int, name[1:].split("."))
            form |= {flow((i, e)): weight for i, place in enumerate(places) if place == j}
        values = [point.flows[places[i], e] * fractions[i] for i, e in part.pairs]
        return ExactPoint.of(part, point.root, form, values)
    flows = support.flows(centre)
    rough = {(i, e): f for i, e in part.pairs if (f := flows[places[i], e] * fractions[i])}
    near = settle(
        part, rough, {e: x for e, x in enumerate(totals_of(part, rough)) if x in part.kinks[e]}
    )
    return near and proved_point(*near)
