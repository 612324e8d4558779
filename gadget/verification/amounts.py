"""The numbers of a given flow: as rationals with a known error, and where possible exactly."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction

from networkx.utils import UnionFind

from asrg.equilibrium import Equilibrium
from asrg.errors import InputError, UndecidedError
from asrg.files.flows import amounts
from asrg.game import Game
from asrg.messages import quoted, suggestion
from asrg.network.legs import Leg
from asrg.numbers.fields import in_one_field
from asrg.numbers.printed import Printed, last_place, significant_digits
from asrg.numbers.rationals import NumberLike, as_fraction
from asrg.numbers.reals import Real
from gadget.verification.prices import Number

Flows = Mapping[str, Mapping[str, NumberLike | Real]]
Given = list[dict[int, Number]]
"""Each player's amount on each edge, by their indices."""

_DIGITS = 40


def indexed(game: Game, flows: Flows | Equilibrium) -> Given:
    """Return the amounts, with a Real for each that is not known to be rational."""
    given = amounts(flows.flows if isinstance(flows, Equilibrium) else flows, _number)
    players = dict.fromkeys(player.id for player in game.players)
    edges = {edge.id: e for e, edge in enumerate(game.edges)}
    for player, own in given.items():
        if player not in players:
            raise InputError(
                f"the game has no player {quoted(player)}{suggestion(player, players)}"
            )
        if unknown := next((edge for edge in own if edge not in edges), None):
            raise InputError(
                f"player {quoted(player)}: the game has no edge "
                f"{quoted(unknown)}{suggestion(unknown, edges)}"
            )
    return [
        {edges[e]: x for e, x in given.get(player, {}).items() if isinstance(x, Real) or x}
        for player in players
    ]


def printed_error(given: Given) -> Fraction:
    """Return how far a decimal that asrg printed may be from the number that it stands for."""
    errors = (x.error for own in given for x in own.values() if isinstance(x, Printed))
    return max(errors, default=Fraction(0))


def rounded(given: Given) -> tuple[list[dict[int, Fraction]], Fraction]:
    """Return the flow with decimals for its Reals, and a bound on the error of each."""
    reals = {id(x): x for own in given for x in own.values() if isinstance(x, Real)}
    texts = {key: x.decimal(_DIGITS) for key, x in reals.items()}
    errors = (last_place(text, significant_digits(text)) for text in texts.values() if text != "0")
    flows = [
        {e: as_fraction(texts[id(x)]) if isinstance(x, Real) else x for e, x in own.items()}
        for own in given
    ]
    return flows, max(errors, default=Fraction(0))


def in_fields(given: Given, legs: Sequence[Sequence[Leg]]) -> Given:
    """Return the flow with one root for all numbers that a player's choice can bring together.

    Parts of the network that share no edge keep their own roots, so degrees do not multiply.
    """
    joined: UnionFind[int] = UnionFind()
    for own in {id(own): own for own in legs}.values():
        for leg in own:
            joined.union(*leg.edges)
    groups: dict[int, dict[int, Real]] = {}
    for flow in given:
        for e, x in flow.items():
            if isinstance(x, Real):
                if not x.is_exact:
                    raise UndecidedError("a flow has no exact form")
                groups.setdefault(joined[e], {})[id(x)] = x
    rewritten = {
        group: dict(zip(own, in_one_field([*own.values()]), strict=True))
        for group, own in groups.items()
    }
    return [
        {e: rewritten[joined[e]][id(x)] if isinstance(x, Real) else x for e, x in flow.items()}
        for flow in given
    ]


def _number(value: object) -> Number:
    if isinstance(value, Printed):
        return value if value.exact is None else value.exact
    if isinstance(value, Real):
        low, high = value.enclosure()
        return low if low == high else value
    return as_fraction(value)
