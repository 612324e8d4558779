"""The copies of a gadget in a game, as a reader would see them, and where two of them differ.

This only explains why a game is no instance. No answer depends on it.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from asrg.costs.cost import Cost
from asrg.game import Edge, Player
from asrg.messages import quoted
from asrg.numbers.rationals import short_text
from gadget.kkt.paths import Forest
from gadget.kkt.splitting import Split
from reduction.building.instance import CONNECTOR
from reduction.deciding.read_back import crossings

_MOST_ITEMS = 60  # Matching takes the cube of this, and the fourth power if it starts badly.
_NEAR = Fraction(1, 3)  # Two outlines are near if at most this part of their items differ.
_SAME_VALUE, _SAME_END = 3.0, 2.0  # So a unique cost outweighs one wrong end, but not two.

Costs = tuple[tuple[str, Cost], ...]


@dataclass(frozen=True)
class Item:
    """An edge with its `costs`, or a player with its `demand`: a local one, or p or q on an edge.

    Own costs are filed under "p", "q", or a local player's demand, and the common one under "".
    """

    kind: str
    name: str
    ends: tuple[str, str]
    demand: Fraction | None = None
    costs: Costs = ()

    def scaled(self, factor: Fraction) -> Costs:
        """Return its costs times a number."""
        return tuple((owner, cost.scaled(factor)) for owner, cost in self.costs)


@dataclass(frozen=True)
class Outline:
    """A connected piece of a game. Two with the same `key` are scaled copies of each other."""

    name: str
    key: Hashable
    items: tuple[Item, ...]


def outlines(pieces: Split, players: Sequence[int]) -> list[Outline]:
    """Return what is left when the connectors are cut, in the order in which p or q meets it."""
    game, used = pieces.game, [[e for leg in legs for e in leg.edges] for legs in pieces.legs]
    local = [j for j in range(len(used)) if j not in players and used[j]]
    private = {e for j in players for e in used[j]} - {e for j in local for e in used[j]}
    joined, homes = _connected(game.edges, private, [game.players[j].source for j in local])
    visits = ([joined.root(game.edges[e].target) for e in used[j]] for j in players)
    order = [root for root in max(visits, key=lambda own: len(homes & {*own})) if root in homes]
    items: dict[Hashable, list[Item]] = defaultdict(list, {home: [] for home in order})
    roles = {game.players[j].id: short_text(game.players[j].demand) for j in local}
    roles |= {game.players[j].id: role for j, role in zip(players, "pq", strict=True)}

    def add(item: Item) -> None:
        if (home := joined.root(item.ends[0])) in homes and home == joined.root(item.ends[1]):
            items[home].append(item)

    for j, role in zip(players, "pq", strict=True):
        for e in used[j]:
            add(Item(role, game.players[j].id, _ends(game.edges[e]), game.players[j].demand))
    for player in (game.players[j] for j in local):
        add(Item("player", player.id, _ends(player), player.demand))
    for edge in game.edges:
        own = [(roles[j], c) for j, c in edge.costs.items() if j in roles and c != edge.cost]
        costs = (("", edge.cost), *sorted(own, key=lambda each: each[0]))
        add(Item("edge", edge.id, _ends(edge), costs=costs))
    parts: dict[Hashable, set[Hashable]] = defaultdict(set)
    for k, copies in enumerate(pieces.copies):
        for copy in copies:
            home = joined.root(game.edges[copy.edges[0]].source)
            parts[home].add((k, crossings(pieces, k, copy, players)))
    return [
        Outline(f"copy {number}", (frozenset(parts[home]), len(own)), tuple(own))
        for number, (home, own) in enumerate(items.items(), 1)
    ]


def differences(ours: Outline, model: Outline) -> list[str] | None:
    """Return where an outline differs from a multiple of the model, or None if it is not near."""
    most = _NEAR * len(model.items)
    if abs(len(ours.items) - len(model.items)) > most or len(model.items) > _MOST_ITEMS:
        return None
    factor = _factor(ours, model)
    wanted = [(item.kind, item.demand, item.scaled(factor)) for item in model.items]
    alike = [
        [j for j, label in enumerate(wanted) if (item.kind, item.demand, item.costs) == label]
        for item in ours.items
    ]
    if sum(not own for own in alike) > most:
        return None
    best: list[str] | None = None
    for last in (None, *range(len(ours.items))):  # A wrong edge that is matched early misleads.
        listed = _listed(ours, model, factor, *_matching(ours, model, alike, last))
        found = [text for _, text in sorted(listed, key=lambda each: each[0])]
        best = found if best is None or len(found) < len(best) else best
        if len(best) <= 1:
            break
    return best if best is not None and len(best) <= most else None


def _connected(
    edges: Sequence[Edge], private: set[int], sources: Sequence[str]
) -> tuple[Forest, set[Hashable]]:
    """Join the nodes of each copy, and return the roots of those in which a local player starts.

    An edge that only p or q uses is a connector, unless it ties a stray piece to a copy.
    """
    joined, touched = Forest(), set()
    for edge in (edge for e, edge in enumerate(edges) if e not in private):
        joined.join(edge.source, edge.target)
        touched |= {edge.source, edge.target}
    homes = {joined.root(node) for node in sources}
    for edge in (edges[e] for e in sorted(private) if edges[e].cost != CONNECTOR):
        home, stray = sorted(map(joined.root, _ends(edge)), key=lambda root: root not in homes)
        if touched.issuperset(_ends(edge)) and stray not in homes:
            joined.join(home, stray)
    return joined, homes


def _ends(member: Edge | Player) -> tuple[str, str]:
    return member.source, member.target


def _factor(ours: Outline, model: Outline) -> Fraction:
    """Return the ratio of costs that the most edges of the model have with some edge of ours."""
    costs = [[item.costs[0][1] for item in each.items if item.costs] for each in (ours, model)]
    x = min([Fraction(1), *(c.capacity / 2 for own in costs for c in own if c.capacity)])
    above, below = ([value for c in own if (value := c.value(x)) > 0] for own in costs)
    votes = Counter(ratio for b in below for ratio in dict.fromkeys(a / b for a in above))
    return max(votes, key=votes.__getitem__, default=Fraction(1))


def _matching(
    ours: Outline, model: Outline, alike: list[list[int]], last: int | None
) -> tuple[dict[int, int], dict[str, str]]:
    """Match the model's items and nodes with ours, always taking the pair that agrees most."""
    matched: dict[int, int] = {}
    nodes: dict[str, str] = {}

    def agreement(pair: tuple[int, int]) -> float:
        i, j = pair
        score = _SAME_VALUE / len(alike[i]) if j in alike[i] else 0.0
        if tuple(map(nodes.get, model.items[j].ends)) == ours.items[i].ends[::-1]:
            return score  # It may be that edge, reversed.
        for theirs, own in zip(model.items[j].ends, ours.items[i].ends, strict=True):
            if theirs in nodes or own in taken:
                score += _SAME_END if nodes.get(theirs) == own else -_SAME_END
        return score / 100 if i == last else score

    pairs = [
        (i, j)
        for i, own in enumerate(ours.items)
        for j, theirs in enumerate(model.items)
        if own.kind == theirs.kind
    ]
    taken: set[str] = set()
    while pairs and agreement(best := max(pairs, key=agreement)) >= 0:
        matched[best[1]] = best[0]
        pairs = [(i, j) for i, j in pairs if i != best[0] and j != best[1]]
        for theirs, own in zip(model.items[best[1]].ends, ours.items[best[0]].ends, strict=True):
            if theirs not in nodes and own not in taken:
                nodes[theirs] = own
                taken.add(own)
    return matched, nodes


def _listed(
    ours: Outline, model: Outline, factor: Fraction, matched: dict[int, int], nodes: dict[str, str]
) -> Iterator[tuple[bool, str]]:
    """Yield each difference, after whether it may merely follow from another."""
    times = model.name if factor == 1 else f"{model.name} times {short_text(factor)}"
    names = {item.kind: quoted(item.name) for item in ours.items if item.kind in ("p", "q")}
    crossed = {item.ends for item in model.items if item.kind in ("p", "q")}
    for j, theirs in enumerate(model.items):
        if j not in matched:
            yield theirs.ends in crossed, f"{ours.name} lacks {_described(theirs)} of {model.name}"
            continue
        own, ends = ours.items[matched[j]], tuple(map(nodes.get, theirs.ends))
        place = f"in {ours.name}, {'edge' if own.costs else 'player'} {quoted(own.name)}"
        if own.ends != ends and all(ends):
            yield False, f"{place} goes {_way(own.ends)}, not {_way(ends)} as in {model.name}"
        elif own.ends != ends:
            yield True, f"{place} has other ends than {_described(theirs)} of {model.name}"
        elif own.demand is not None and theirs.demand is not None and own.demand != theirs.demand:
            demands = f"{short_text(own.demand)}, not {short_text(theirs.demand)}"
            yield False, f"{place} has the demand {demands} as in {model.name}"
        elif own.costs != (costs := theirs.scaled(factor)):
            yield False, f"{place} {_cost_difference(own.costs, costs, names)} as in {times}"
    for extra in (item for i, item in enumerate(ours.items) if i not in matched.values()):
        yield extra.kind in ("p", "q"), f"{ours.name} has {_described(extra)}, unlike {model.name}"


def _way(ends: Sequence[str | None]) -> str:
    return f"from {quoted(str(ends[0]))} to {quoted(str(ends[1]))}"


def _described(item: Item) -> str:
    if item.kind in ("p", "q"):
        return f"the way of {quoted(item.name)} {_way(item.ends)}"
    return f"the {item.kind} {quoted(item.name)}"


def _cost_difference(ours: Costs, theirs: Costs, names: dict[str, str]) -> str:
    """Name the first piece that differs, of the common cost or else of a player's own."""
    a, b = dict(ours), dict(theirs)
    for owner in a | b:
        own, other = (each.get(owner, each[""]) for each in (a, b))
        whom = names.get(owner, f"the player of demand {owner}")
        for k, (first, second) in enumerate(zip(own.pieces, other.pieces, strict=False)):
            if first != second:
                return (
                    f"costs {_piece(own, k)}{f' for {whom}' * bool(owner)}, not {_piece(other, k)}"
                )
    return "has other own costs, not those"


def _piece(cost: Cost, k: int) -> str:
    if len(cost.pieces) == 1:
        return str(cost)
    upto = cost.pieces[k].upto
    where = "in its last piece" if upto is None else f"up to {short_text(upto)}"
    return f"{Cost((replace(cost.pieces[k], upto=None),))} {where}"
