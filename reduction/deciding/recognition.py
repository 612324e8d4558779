"""Say which instance of the reduction a game is or, if it nearly is one, where it first differs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

from asrg.errors import InputError
from asrg.messages import counted, quoted
from asrg.numbers.rationals import fraction_text, short_text
from gadget import BUILTIN_GAMES, builtin_game
from gadget.equilibria.product import Product
from gadget.kkt.splitting import Split, split
from reduction.building.gadget_graph import single_path_players
from reduction.building.instance import CONNECTOR
from reduction.choosing.choices import Slots
from reduction.deciding.outlines import Outline, differences, outlines
from reduction.deciding.read_back import (
    Chain,
    Instance,
    NoInstanceError,
    chain_of,
    crossing_players,
    instance_of,
    require_plain_model,
)
from reduction.weights import weights_text

_MOST_KINDS = 8  # With more kinds of copy than this, only the commonest are compared.


@dataclass(frozen=True)
class Meant:
    """The instance that the user says the game is. The order of the weights does not count."""

    weights: tuple[int, ...]
    target: Fraction


def recognise(
    product: Product, paid: Slots, bound: Fraction, meant: Meant | None = None
) -> tuple[Instance | None, str | None]:
    """Return the instance that a game is, and its first difference from one, or from that `meant`.

    There is no difference for a game that is not even near an instance, unless one was meant.
    """
    pieces = product.split
    try:
        chain = chain_of(product, paid)
    except NoInstanceError as error:
        return None, difference_in_graph(pieces, meant, str(error))
    try:
        instance = instance_of(product, paid, chain, bound)
    except NoInstanceError as error:
        return None, str(error)
    unit = chain.whole_unit if meant is None else _unit_meant(chain, meant)
    wrong = _wrong_weight(chain, unit, meant)
    if instance is None:
        return None, wrong or _wrong_bound(product, chain, unit, bound, meant)
    if meant is None or wrong:
        return instance, wrong if meant else None
    target = instance.target * chain.whole_unit / unit
    instance = replace(instance, weights=tuple(int(w / unit) for w in chain.weights), target=target)
    is_symmetric = chain.trade.f.costs == chain.trade.g.costs[::-1]  # Then p may be taken for q.
    if meant.target == target or (is_symmetric and meant.target == sum(meant.weights) - target):
        return instance, None
    found, wanted = short_text(target), short_text(meant.target)
    return instance, f"its bound is for the target {found}, not {wanted}"


def difference_in_graph(pieces: Split, meant: Meant | None, cause: str | None = None) -> str | None:
    """Return a difference that shows without the equilibria, or else the `cause` that is known."""
    feature, fault = _refusal(require_plain_model, pieces), _refusal(crossing_players, pieces)
    if (players := _likely_p_and_q(pieces)) is None:
        return (fault or cause) if meant else None
    copies = outlines(pieces, players)
    is_near, odd = _odd_copy(copies)
    is_builtin, foreign = _against_builtin(copies)
    is_crossed = any({"p", "q"} <= {item.kind for item in copy.items} for copy in copies)
    if not (meant or (is_crossed and (is_near or is_builtin))):
        return None
    return feature or odd or _choice(pieces, players) or fault or (cause and (foreign or cause))


def _refusal(test: Callable[[Split], object], pieces: Split) -> str | None:
    try:
        test(pieces)
    except NoInstanceError as error:
        return str(error)
    return None


def _likely_p_and_q(pieces: Split) -> Sequence[int] | None:
    """Return the players with one path or, if a slip has given them more, the longest journeys."""
    with suppress(InputError):
        return single_path_players(pieces)
    longest = sorted(range(len(pieces.legs)), key=lambda j: -len(pieces.legs[j]))[:2]
    return longest if len(longest) == 2 and len(pieces.legs[longest[1]]) > 2 else None


def _choice(pieces: Split, players: Sequence[int]) -> str | None:
    for j in players:
        for leg in (leg for leg in pieces.legs[j] if leg.edges[1:]):
            name, ends = quoted(pieces.game.players[j].id), map(quoted, (leg.source, leg.target))
            return f"player {name} has more than one path from {' to '.join(ends)}"
    return None


def _odd_copy(copies: Sequence[Outline]) -> tuple[bool, str | None]:
    """Return whether two copies are alike or near, and the first difference between near ones.

    The model is a copy of a built-in gadget if there is one, and otherwise of the commonest kind.
    """
    counts = Counter(copy.key for copy in copies)
    firsts: dict[Hashable, Outline] = {}
    for copy in copies:
        firsts.setdefault(copy.key, copy)
    kinds = [firsts[key] for key, _ in counts.most_common(_MOST_KINDS)]
    ranked = sorted(kinds, key=lambda kind: _against_builtin([kind]) != (True, None))
    is_near = len(firsts) < len(copies)
    for n, model in enumerate(ranked):
        for copy in (kind for kind in firsts.values() if kind in ranked[n + 1 :]):
            if found := differences(copy, model):
                return True, found[0]
            is_near |= found is not None
    return is_near, None


def _against_builtin(copies: Sequence[Outline]) -> tuple[bool, str | None]:
    """Return whether the first copy is near a built-in gadget, and its first difference from it."""
    found = (differences(copy, model) for copy in copies[:1] for model in _builtin_outlines())
    nearest = min((own for own in found if own is not None), key=len, default=None)
    return nearest is not None, nearest[0] if nearest else None


@cache
def _builtin_outlines() -> list[Outline]:
    """Return each built-in gadget, with either of its two single-path players as p."""
    found = []
    for name in BUILTIN_GAMES:
        with suppress(InputError):
            players = single_path_players(pieces := split(builtin_game(name)))
            both = (outlines(pieces, order)[0] for order in (players, players[::-1]))
            found += [replace(outline, name=name) for outline in both]
    return found


def _unit_meant(chain: Chain, meant: Meant) -> Fraction:
    """Return the factor on the weights meant that matches the most copies."""
    if chain.builtin and (chain.whole_unit == 1 or set(chain.weights) & set(meant.weights)):
        return Fraction(1)
    pairs = zip(sorted(chain.weights), sorted(meant.weights), strict=False)
    return Counter(own / theirs for own, theirs in pairs).most_common(1)[0][0]


def _wrong_weight(chain: Chain, unit: Fraction, meant: Meant | None) -> str | None:
    """Name a copy whose weight is not one of those meant or, among whole ones, is not whole."""
    if meant is None:
        broken = [(n, w) for n, w in enumerate(chain.weights, 1) if w.denominator > 1]
        if chain.builtin and 0 < 2 * len(broken) <= len(chain.weights):
            return (
                f"copy {broken[0][0]} has the weight {short_text(broken[0][1])}, which is not whole"
            )
        return None
    if len(chain.weights) != len(meant.weights):
        copies = counted(len(chain.weights), "copy", "copies")
        return f"it has {copies} of the gadget, for {counted(len(meant.weights), 'weight')}"
    found, wanted = [w / unit for w in chain.weights], Counter(map(Fraction, meant.weights))
    spare = Counter(found) - wanted
    for n, weight in reversed(list(enumerate(found, 1))):
        if weight in spare:
            lacking = sorted(map(int, (wanted - Counter(found)).elements()))
            instead = str(lacking[0]) if len(lacking) == 1 else f"one of {weights_text(lacking)}"
            return f"copy {n} has the weight {short_text(weight)}, not {instead}"
    return None


def _wrong_bound(
    product: Product, chain: Chain, unit: Fraction, bound: Fraction, meant: Meant | None
) -> str:
    """Blame a connector, or the bound if another would do, or what makes p and q pay unequally."""
    pieces, whole = product.split, sum(chain.weights)
    for player in chain.trade.players:
        if connector := _wrong_connector(pieces, player, len(chain.weights)):
            return connector
    (p_0, q_0), (p_1, q_1) = (chain.costs(product, Fraction(t)) for t in (0, 1))
    even = (q_0 - p_0) / (p_1 - p_0 - q_1 + q_0)  # The target at which p and q pay the same.

    def is_likely(target: Fraction) -> bool:
        if meant:
            return target == meant.target * unit
        return 0 <= target <= whole and (2 * target / unit).denominator == 1

    if is_likely(even):
        right = fraction_text(chain.costs(product, even)[0])
        return (
            f"the bound is {fraction_text(bound)}, not {right} as for the target "
            f"{short_text(even / unit)}"
        )
    if foreign := _against_builtin(outlines(pieces, chain.trade.players))[1]:
        return foreign
    targets = chain.targets(product, bound)
    names = [quoted(pieces.game.players[j].id) for j in chain.trade.players]
    suspects = [n for n in (0, 1) if not is_likely(targets[n])]
    if len(suspects) == 1:
        n, target = suspects[0], targets[1 - suspects[0]]
        return (
            f"at the target {short_text(target / unit)}, player {names[1 - n]} pays the bound "
            f"{fraction_text(bound)} but player {names[n]} pays "
            f"{fraction_text(chain.costs(product, target)[n])}, so its padding is wrong"
        )
    return (
        f"the bound leaves player {names[0]} what the target {short_text(targets[0] / unit)} "
        f"would, and player {names[1]} what the target {short_text(targets[1] / unit)} would"
    )


def _wrong_connector(pieces: Split, player: int, copies: int) -> str | None:
    """Name a connector that does not cost x, if the player has a padding and connectors as in H."""
    game, contested = pieces.game, {e for own in pieces.copies for c in own for e in c.edges}
    path = [
        game.edges[leg.edges[0]] for leg in pieces.legs[player] if leg.edges[0] not in contested
    ]
    costs = {edge.id: edge.cost_for(game.players[player].id) for edge in path[1:]}
    wrong = [name for name, cost in costs.items() if cost != CONNECTOR]
    if len(costs) == copies + 1 and len(wrong) == 1:
        return f"the connector {quoted(wrong[0])} costs {costs[wrong[0]]}, not x"
    return None
