"""Read the weights and the target back from a game's graph, costs and bound, and nothing else."""

from __future__ import annotations

from collections.abc import Container, Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, lcm

from asrg.errors import InputError
from asrg.numbers.reals import Real
from gadget.equilibria.product import Product
from gadget.kkt.parts import Part
from reduction.building.gadget_graph import single_path_players, usable_edges
from reduction.building.trade import Trade, trade_of
from reduction.choosing.choices import Slots
from reduction.shipped import builtin_parts


@dataclass(frozen=True)
class Instance:
    """A game that is the reduction's for these weights, in the order in which p meets them.

    `gadgets[i]` lists the slots of the copy of `weights[i]`, and `trade` is that of the first.
    """

    weights: tuple[int, ...]
    target: Fraction
    gadgets: tuple[tuple[int, ...], ...]
    trade: Trade

    def names(self, choice: Sequence[int]) -> tuple[str, ...]:
        """Name the equilibrium that each copy is in."""
        names = {outcome.choice: name for name, outcome in self.trade.named.items()}
        return tuple(names[tuple(choice[slot] for slot in slots)] for slots in self.gadgets)


def recognise(product: Product, paid: Slots, bound: Fraction) -> Instance | None:
    """Return the instance that the game stands for, or None if it stands for none.

    The game must consist of scaled copies of one gadget that p and q cross alike; the bound must
    leave both exactly what one and the same target does; and it must restrict nobody else.
    """
    pieces = product.split
    try:
        players = single_path_players(pieces)
    except InputError:
        return None
    gadgets = _gadgets(product)
    if not gadgets or (len(pieces.legs) - 2) % len(gadgets) or not all(pieces.legs):
        return None
    if len(usable_edges(pieces)) < len(pieces.game.edges):
        return None
    trade = trade_of([paid[slot] for slot in gadgets[0]], players)
    if not trade.has_line:
        return None
    paths = [dict.fromkeys(leg.edges[0] for leg in pieces.legs[j]) for j in trade.players]
    if len({_crossings(product, slots, paths) for slots in gadgets}) > 1:
        return None
    unit = product.slots[gadgets[0][0]][1].scale
    scales = {slots: product.slots[slots[0]][1].scale / unit for slots in gadgets}
    first = _bills(paid, gadgets[0], players)
    if any(_bills(paid, own, players) != [b * scales[own] for b in first] for own in gadgets[1:]):
        return None  # In some copy, p or q has a cost of its own.
    whole = sum(scales.values(), Fraction(0))
    shares = {
        (bound - product.fixed_costs[player] - none) / (every - none)
        for player, none, every in zip(
            trade.players,
            trade.allowances(Fraction(0), whole),
            trade.allowances(whole, Fraction(0)),
            strict=True,
        )
    }
    share = shares.pop()
    if shares or not 0 <= share <= 1 or not _others_are_free(product, paid, bound, players):
        return None
    homes = {e: own for own in gadgets for slot in own for e in product.slots[slot][1].edges}
    gadgets = list(dict.fromkeys(homes[edge] for edge in paths[0] if edge in homes))
    weights = weights_of(pieces.parts[0], [scales[slots] * unit for slots in gadgets])
    return Instance(weights, share * sum(weights), tuple(gadgets), trade)


def _gadgets(product: Product) -> list[tuple[int, ...]]:
    """Group the slots into scaled copies of one gadget, which has one slot of each part.

    A single gadget of several parts is not told apart from several copies of which one is altered,
    so it does not count.
    """
    columns: list[list[int]] = [[] for _ in product.points]
    scales = [copy.scale for _, copy in product.slots]
    for slot in sorted(range(len(scales)), key=scales.__getitem__):
        columns[product.slots[slot][0]].append(slot)
    ratios = {tuple(scales[slot] / scales[own[0]] for slot in own) for own in columns}
    if len(ratios) != 1 or len(columns[0]) == 1 < len(columns):
        return []
    return list(zip(*columns, strict=True))


def _crossings(product: Product, slots: Sequence[int], paths: Sequence[Container[int]]) -> Hashable:
    """Return, for each edge of these slots in turn, which of the paths it is on."""
    edges = [edge for slot in slots for edge in product.slots[slot][1].edges]
    return tuple(edge in path for edge in edges for path in paths)


def _bills(paid: Slots, slots: Sequence[int], players: Sequence[int]) -> list[Real]:
    """Return what the players pay in these slots, wherever that has an exact form."""
    bills = (option.get(j, Real()) for slot in slots for option in paid[slot] for j in players)
    return [bill for bill in bills if bill.is_exact]


def _others_are_free(
    product: Product, paid: Slots, bound: Fraction, players: Sequence[int]
) -> bool:
    """Return whether no equilibrium takes any other player over the bound."""
    room = [bound - fixed for fixed in product.fixed_costs]
    precision = 1 << (bound.numerator.bit_length() + 128).bit_length()
    for options in paid:
        for player in {player for option in options for player in option}:
            room[player] -= max(o[player].enclosure(precision)[1] for o in options if player in o)
    return all(spare >= 0 for player, spare in enumerate(room) if player not in players)


def weights_of(part: Part, scales: Sequence[Fraction]) -> tuple[int, ...]:
    """Return multiples of a built-in gadget if they are whole, or else the lowest terms."""
    if all(scale.denominator == 1 for scale in scales) and part in builtin_parts().values():
        return tuple(map(int, scales))
    unit = Fraction(gcd(*(s.numerator for s in scales)), lcm(*(s.denominator for s in scales)))
    return tuple(int(scale / unit) for scale in scales)
