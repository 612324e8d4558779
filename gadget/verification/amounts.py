"""The numbers of a given flow: as rationals with a known error, and where possible exactly."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction

from networkx.utils import UnionFind

from asrg.assignment.display import Shown
from asrg.equilibrium import Equilibrium
from asrg.errors import InputError, UndecidedError
from asrg.files.flows import EVERYBODY, amounts, flow_from_dict
from asrg.files.roads.network import link_id
from asrg.game import Game
from asrg.messages import located, quoted, suggestion
from asrg.network.legs import Leg
from asrg.numbers.fields import in_one_field
from asrg.numbers.printed import Printed, last_place, significant_digits
from asrg.numbers.rationals import NumberLike, as_fraction
from asrg.numbers.reals import Real
from gadget.verification.prices import Number

Flows = Mapping[str, Mapping[str, NumberLike | Real]] | Mapping[str, NumberLike | Real]
"""Each player's amount on each edge, or in a game of one player the totals alone."""
Given = list[dict[int, Number]]
"""Each player's amount on each edge, by their indices."""

_DIGITS = 40


def indexed(game: Game, flows: Flows | Equilibrium | Shown) -> tuple[Given, bool]:
    """Return the amounts, with a Real for each that is not known to be rational.

    Also tell whether they were given as the totals on the edges, which suits one player only.
    """
    if isinstance(flows, Shown):
        flows = flow_from_dict(flows.to_dict())
    given = amounts(flows.flows if isinstance(flows, Equilibrium) else flows, _number)
    if are_totals := EVERYBODY in given:
        if game.players[1:]:
            raise InputError(
                f"these are the totals on the edges, but the game has {len(game.players):,} "
                "players, whose own flows are needed; if all traffic is selfish, give --fleets 0"
            )
        given = {game.players[0].id: given[EVERYBODY]}
    players = _with_bare_names({player.id: i for i, player in enumerate(game.players)})
    pairs = Counter[str]()
    by_ends = {link_id(edge.source, edge.target, pairs): e for e, edge in enumerate(game.edges)}
    edges = by_ends | _with_bare_names({edge.id: e for e, edge in enumerate(game.edges)})
    result: Given = [{} for _ in game.players]
    for player, own in given.items():
        if player not in players:
            raise InputError(
                f"the game has no player {quoted(player)}{suggestion(player, players)}"
            )
        # Published totals list closed links too, which the game lacks.
        own = {e: x for e, x in own.items() if e in edges or not are_totals or x != 0}
        with located(f"player {quoted(player)}"):
            if unknown := next((edge for edge in own if edge not in edges), None):
                ids = (edge.id for edge in game.edges)
                raise InputError(
                    f"the game has no edge {quoted(unknown)}{suggestion(unknown, ids)}"
                )
            if len({edges[e] for e in own}) < len(own):
                raise InputError("an edge is given twice, by its id and by its ends")
        result[players[player]] = {edges[e]: x for e, x in own.items() if isinstance(x, Real) or x}
    return result, are_totals


def _with_bare_names(places: dict[str, int]) -> dict[str, int]:
    """A table does not keep the spaces at the end of a name."""
    return {name.rstrip(): place for name, place in places.items()} | places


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
