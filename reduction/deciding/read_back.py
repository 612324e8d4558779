"""Read the weights and the target back from a game's graph, costs and bound, and nothing else."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, lcm

from asrg.errors import InputError
from asrg.game import require_no_road_features
from asrg.messages import quoted
from asrg.numbers.rationals import to_fmpq
from gadget.equilibria.product import Product
from gadget.kkt.parts import Part
from gadget.kkt.piecewise import curve_of
from gadget.kkt.splitting import Copy, Split
from reduction.building.gadget_graph import single_path_players, usable_edges
from reduction.building.trade import Trade, trade_of
from reduction.choosing.choices import Slots
from reduction.shipped import builtin_parts


class NoInstanceError(Exception):
    """The game is no instance of the reduction. The message is a clause that says why."""


@dataclass(frozen=True)
class Chain:
    """Scaled copies of one gadget, in the order in which p meets them.

    `gadgets[i]` lists the slots of the copy of `weights[i]`. At the weight `unit` a copy has the
    costs of `trade`. If `builtin`, the weights are the factors on a built-in gadget's costs, and
    otherwise only their ratio means anything.
    """

    weights: tuple[Fraction, ...]
    gadgets: tuple[tuple[int, ...], ...]
    trade: Trade
    unit: Fraction
    builtin: bool

    @property
    def whole_unit(self) -> Fraction:
        """What to divide its weights by, so that they are those of an instance."""
        return _whole_unit(self.weights, self.builtin)

    def costs(self, product: Product, target: Fraction) -> list[Fraction]:
        """Return what p and q pay in all, with that much weight at f and the rest at g."""
        inside, outside = target / self.unit, (sum(self.weights) - target) / self.unit
        paid = zip(self.trade.players, self.trade.allowances(inside, outside), strict=True)
        return [product.fixed_costs[player] + amount for player, amount in paid]

    def targets(self, product: Product, bound: Fraction) -> list[Fraction]:
        """Return the target at which p pays exactly the bound, and the one at which q does."""
        ends = zip(self.costs(product, Fraction(0)), self.costs(product, Fraction(1)), strict=True)
        return [(bound - at_0) / (at_1 - at_0) for at_0, at_1 in ends]


@dataclass(frozen=True)
class Instance:
    """A game that is the reduction's for these weights, in the order in which p meets them.

    `gadgets[i]` lists the slots of the copy of `weights[i]`, and `trade` is that of one of them.
    """

    weights: tuple[int, ...]
    target: Fraction
    gadgets: tuple[tuple[int, ...], ...]
    trade: Trade

    def names(self, choice: Sequence[int]) -> tuple[str, ...]:
        """Name the equilibrium that each copy is in."""
        names = {outcome.choice: name for name, outcome in self.trade.named.items()}
        return tuple(names[tuple(choice[slot] for slot in slots)] for slots in self.gadgets)


def require_plain_model(pieces: Split) -> None:
    """Raise NoInstanceError for tolls, zones and the like, of which the theorem does not speak."""
    try:
        require_no_road_features(pieces.game, "the reduction")
    except InputError as error:
        raise NoInstanceError(str(error)) from None


def crossing_players(pieces: Split) -> tuple[int, int]:
    """Return p and q, or raise NoInstanceError if the graph and the players alone rule H out."""
    game = pieces.game
    require_plain_model(pieces)
    try:
        players = single_path_players(pieces)
    except InputError as error:
        raise NoInstanceError(str(error)) from None
    for player, legs in zip(game.players, pieces.legs, strict=True):
        if not legs:
            raise NoInstanceError(f"player {quoted(player.id)} sends nothing")
    usable = {edge.id for edge in usable_edges(pieces)}
    for edge in game.edges:
        if edge.id not in usable:
            raise NoInstanceError(f"no player can use edge {quoted(edge.id)}")
    return players


def chain_of(product: Product, paid: Slots) -> Chain:
    """Return the scaled copies of a gadget that make up the game, or raise NoInstanceError."""
    pieces = product.split
    players, gadgets = crossing_players(pieces), _gadgets(product)
    for k, copies in enumerate(pieces.copies):
        if len({crossings(pieces, k, copy, players) for copy in copies}) > 1:
            raise NoInstanceError("those who must cross its copies do not cross them all alike")
    if (len(pieces.legs) - 2) % len(gadgets):
        raise NoInstanceError("its players are not the same number for each copy, and p and q")
    trade = trade_of([paid[slot] for slot in gadgets[0]], players)
    if not trade.has_line:
        raise NoInstanceError("no two equilibria of a copy trade p's cost against q's rationally")
    unit = product.slots[gadgets[0][0]][1].scale
    homes = {e: own for own in gadgets for slot in own for e in product.slots[slot][1].edges}
    path = (leg.edges[0] for leg in pieces.legs[trade.players[0]])
    gadgets = list(dict.fromkeys(homes[edge] for edge in path if edge in homes))
    scales = tuple(product.slots[slots[0]][1].scale for slots in gadgets)
    return Chain(scales, tuple(gadgets), trade, unit, pieces.parts[0] in builtin_parts().values())


def instance_of(product: Product, paid: Slots, chain: Chain, bound: Fraction) -> Instance | None:
    """Return the instance, if the bound leaves p and q what one and the same target does.

    Raises NoInstanceError if it restricts someone else. The weights are the multiples of a built-in
    gadget if those are whole, and otherwise in lowest terms.
    """
    target, other = chain.targets(product, bound)
    if target != other or not 0 <= target <= sum(chain.weights):
        return None
    room = [bound - fixed for fixed in product.fixed_costs]
    precision = 1 << (bound.numerator.bit_length() + 128).bit_length()
    for options in paid:
        for player in {player for option in options for player in option}:
            room[player] -= max(o[player].enclosure(precision)[1] for o in options if player in o)
    for player, spare in enumerate(room):
        if spare < 0 and player not in chain.trade.players:
            name = quoted(product.split.game.players[player].id)
            raise NoInstanceError(f"player {name} may pay more than the bound too")
    unit = chain.whole_unit
    weights = tuple(int(weight / unit) for weight in chain.weights)
    return Instance(weights, target / unit, chain.gadgets, chain.trade)


def weights_of(part: Part, scales: Sequence[Fraction]) -> tuple[int, ...]:
    """Return multiples of a built-in gadget if they are whole, or else the lowest terms."""
    unit = _whole_unit(scales, part in builtin_parts().values())
    return tuple(int(scale / unit) for scale in scales)


def _whole_unit(scales: Sequence[Fraction], builtin: bool) -> Fraction:
    below = lcm(*(scale.denominator for scale in scales))
    if builtin and below == 1:
        return Fraction(1)
    return Fraction(gcd(*(scale.numerator for scale in scales)), below)


def crossings(pieces: Split, k: int, copy: Copy, players: Sequence[int]) -> Hashable:
    """Return who must cross each edge of a copy of part k, with what demand and at what cost.

    Two copies of a part are scaled copies of each other exactly if this is equal. It mirrors the
    checker's `Shape`. The cost is None where it is the part's own.
    """
    game, part, found = pieces.game, pieces.parts[k], Counter[Hashable]()
    for e, index in enumerate(copy.edges):
        edge = game.edges[index]
        for j in pieces.forced.get(index, ()):
            curve = part.costs[e]
            if edge.costs:
                curve = curve_of(edge.id, edge.cost_for(game.players[j].id))
                curve = curve.window(to_fmpq(pieces.forced_load(index)), part.reach[e])
                curve = curve.scaled(1 / to_fmpq(copy.scale))
            own = None if curve is part.costs[e] or curve == part.costs[e] else curve
            found[e, j if j in players else None, game.players[j].demand, own] += 1
    return frozenset(found.items())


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
        raise NoInstanceError("its independent parts are not scaled copies of one gadget")
    return list(zip(*columns, strict=True))
