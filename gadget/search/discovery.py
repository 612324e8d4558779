"""From guesses in floats to equilibria that the checker will accept."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction

from flint import fmpq

from asrg.game import Game
from asrg.numbers.rationals import to_fmpq
from gadget.equilibria import path_moves
from gadget.equilibria.bounded import BoundedPoint
from gadget.equilibria.enclosed import enclose
from gadget.equilibria.first_guess import Guess, rough_equilibria
from gadget.equilibria.locating import equilibrium_at, is_at, settle
from gadget.equilibria.points import ExactPoint, Point
from gadget.equilibria.supports import Support, totals_of
from gadget.gap.confining import confine
from gadget.kkt.conditions import flow
from gadget.kkt.parts import Pair, Part, merged
from gadget.kkt.splitting import split
from gadget.proofs.certificate import PartProof, certificate_text
from gadget.search.outcome import Outcome

MOST_DENSE_CYCLES = 600  # The checker takes minutes over the inverse of a larger Jacobian.
_FEW_CYCLES = 8  # With more, an inverse is slow to check if every cost has its own denominator.


def first_equilibrium(part: Part) -> Outcome:
    """Return an outcome without steps that holds one equilibrium, if a guess leads to one.

    The guess gives identical legs equal flows, as some equilibrium does.
    """
    outcome, (smaller, places) = Outcome(), merged(part)
    for rough, pins in _guesses(smaller):
        if smaller is part:
            discover(outcome, part, rough, pins)
        elif near := settle(smaller, rough, pins):
            _share_out(outcome, part, places, *near)
        if outcome.points:
            break
    return outcome


def discover(
    outcome: Outcome, part: Part, rough: Mapping[Pair, fmpq], pins: Mapping[int, fmpq]
) -> Point | None:
    """Record and return the equilibrium that Newton's method reaches from a rough flow, if new."""
    if (near := settle(part, rough, pins)) is None:
        return None
    pairs = set(near[0].pairs)
    if any(set(point.used) <= pairs and is_at(point, *near) for point in outcome.points):
        return None
    support, centre = near
    point = equilibrium_at(support, centre)
    if point is None and support.held:
        outcome.look_for_curve(part, support.flows_in_use(centre))
    if not outcome.continuum and (point := _affordable(support, centre, point)):
        outcome.record(point)
    return point


def existence_certificate(game: Game, flows: Iterable[Mapping[tuple[str, str], Fraction]]) -> str:
    """Return a certificate for the equilibria next to these flows, by player and edge.

    The game must be a single part, with no identical players.
    """
    pieces, outcome = split(game), Outcome()
    [part], [[copy]] = pieces.parts, pieces.copies
    players, edges = (
        [game.players[own[0]] for own in copy.players],
        [game.edges[e] for e in copy.edges],
    )
    for named in flows:
        amounts = {(i, e): named.get((players[i].id, edges[e].id)) for i, e in part.pairs}
        discover(outcome, part, {pair: to_fmpq(f) for pair, f in amounts.items() if f}, {})
    (proof := PartProof()).add(outcome.points)
    return certificate_text(pieces, [proof], "partial")


def _affordable(support: Support, centre: list[fmpq], point: Point | None) -> Point | None:
    """Return the point, or the same in another form if it is missing or dear to check."""
    quotients = len(centre) > _FEW_CYCLES and any(cost.divisors for cost in support.part.costs)
    if point is None or (quotients and isinstance(point, BoundedPoint)):
        point = confine(support, centre) or point
    return point or (enclose(support, centre) if len(centre) <= MOST_DENSE_CYCLES else None)


def _guesses(part: Part) -> Iterator[Guess]:
    yield from rough_equilibria(part)
    if len(part.pairs) <= path_moves.MOST_PAIRS:
        yield from path_moves.guesses_by_path_moves(part)


def _share_out(
    outcome: Outcome, part: Part, places: list[int], support: Support, centre: list[fmpq]
) -> None:
    """Record the part's equilibrium next to a guess at one of the part with its legs merged."""
    legs = support.part.legs
    fractions = [fmpq(leg.count, legs[j].count) for leg, j in zip(part.legs, places, strict=True)]
    if isinstance(point := equilibrium_at(support, centre), ExactPoint):
        form: dict[str, int] = {}
        for name, weight in point.form:
            j, e = map(int, name[1:].split("."))
            form |= {flow((i, e)): weight for i, place in enumerate(places) if place == j}
        values = [point.flows[places[i], e] * fractions[i] for i, e in part.pairs]
        outcome.record(ExactPoint.of(part, point.root, form, values))
        return
    flows = support.flows(centre)
    rough = {(i, e): f for i, e in part.pairs if (f := flows[places[i], e] * fractions[i])}
    pins = {e: x for e, x in enumerate(totals_of(part, rough)) if x in part.kinks[e]}
    discover(outcome, part, rough, pins)
