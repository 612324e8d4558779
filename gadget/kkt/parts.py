"""Split a game into independent parts, and find those equal up to names and a cost factor."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import fmpq
from networkx.utils import UnionFind

from asrg.game import Game, require_common_smooth_costs, require_game
from asrg.legs import Leg as GameLeg
from asrg.legs import find_legs
from asrg.numbers.rationals import from_fmpq, to_fmpq
from gadget.kkt.piecewise import ZERO, Curve, curve_of

Pair = tuple[int, int]


@dataclass(frozen=True)
class Leg:
    """A demand that crosses a part from one node to another, on some of the part's edges."""

    source: int
    target: int
    demand: fmpq
    edges: tuple[int, ...]


@dataclass(frozen=True)
class Part:
    """A game with numbered nodes and edges, whose players are legs.

    `costs[e]` is a function of the legs' total flow on e, at most `reach[e]`. The flow of players
    who have no choice but to cross e is already counted in.
    """

    ends: tuple[Pair, ...]
    costs: tuple[Curve, ...]
    reach: tuple[fmpq, ...]
    legs: tuple[Leg, ...]

    @cached_property
    def pairs(self) -> list[Pair]:
        """Every (leg, edge) that may carry flow."""
        return [(i, e) for i, leg in enumerate(self.legs) for e in leg.edges]

    @cached_property
    def users(self) -> list[list[int]]:
        """For each edge, the legs that may use it."""
        users: list[list[int]] = [[] for _ in self.ends]
        for i, e in self.pairs:
            users[e].append(i)
        return users

    def nodes(self, i: int) -> list[int]:
        """Return the nodes that a leg may visit."""
        return sorted({node for e in self.legs[i].edges for node in self.ends[e]})


@dataclass(frozen=True)
class Copy:
    """Where a part lies in the game. The game's costs there are `scale` times the part's.

    `edges[e]` is the index in the game of the part's edge e, and `players[i]` that of the player
    of leg i, which starts at the node `starts[i]`.
    """

    edges: tuple[int, ...]
    players: tuple[int, ...]
    starts: tuple[str, ...]
    scale: Fraction


@dataclass(frozen=True)
class Split:
    """A game as a product: an equilibrium is a choice of one in each copy of each part.

    `forced[edge]` lists the players who cross that edge with their whole demand whatever happens,
    and `legs[player]` is empty for a player without demand. Both go by index in the game.
    """

    game: Game
    parts: tuple[Part, ...]
    copies: tuple[tuple[Copy, ...], ...]
    forced: dict[int, list[int]]
    legs: tuple[tuple[GameLeg, ...], ...]

    def forced_load(self, edge: int) -> Fraction:
        """Return the flow that the edge carries in every equilibrium."""
        return sum((self.game.players[p].demand for p in self.forced.get(edge, ())), Fraction(0))


def split(game: Game) -> Split:
    """Return the game's distinct parts with their copies, in near-linear time.

    Raises InputError if a cost is not piecewise polynomial.
    """
    require_game(game)
    require_common_smooth_costs(game, "the exact engine")
    curves = [curve_of(edge.id, edge.cost) for edge in game.edges]
    legs = tuple(
        own if own and player.demand else ()
        for player, own in zip(game.players, find_legs(game.edges, game.players), strict=True)
    )
    forced: dict[int, list[int]] = defaultdict(list)
    choices = []
    joined: UnionFind[int] = UnionFind()
    for player, own in enumerate(legs):
        for leg in own:
            if len(leg.edges) == 1:
                forced[leg.edges[0]].append(player)
            else:
                choices.append((player, leg))
                joined.union(*leg.edges)
    groups: dict[int, list[tuple[int, GameLeg]]] = defaultdict(list)
    for player, leg in choices:
        groups[joined[leg.edges[0]]].append((player, leg))
    whole = Split(game, (), (), dict(forced), legs)
    classes: dict[Hashable, tuple[Part, list[int], list[int], fmpq, list[Copy]]] = {}
    for group in sorted(groups.values(), key=lambda own: min(leg.edges[0] for _, leg in own)):
        edges = sorted({edge for _, leg in group for edge in leg.edges})
        part = _part(whole, curves, edges, group)
        key, edge_ranks, leg_ranks, size = _canonical(part)
        entry = classes.setdefault(key, (part, edge_ranks, leg_ranks, size, []))
        _, first_edges, first_legs, first_size, copies = entry
        edge_of = dict(zip(edge_ranks, edges, strict=True))
        leg_of = dict(zip(leg_ranks, group, strict=True))
        copies.append(
            Copy(
                tuple(edge_of[rank] for rank in first_edges),
                tuple(leg_of[rank][0] for rank in first_legs),
                tuple(leg_of[rank][1].source for rank in first_legs),
                from_fmpq(size / first_size),
            )
        )
    parts = tuple(entry[0] for entry in classes.values())
    return Split(game, parts, tuple(tuple(e[4]) for e in classes.values()), whole.forced, legs)


def _part(
    whole: Split, curves: list[Curve], edges: list[int], group: list[tuple[int, GameLeg]]
) -> Part:
    position = {edge: e for e, edge in enumerate(edges)}
    nodes: dict[str, int] = {}
    ends = tuple(
        (nodes.setdefault(edge.source, len(nodes)), nodes.setdefault(edge.target, len(nodes)))
        for edge in (whole.game.edges[index] for index in edges)
    )
    legs, reach = [], [ZERO] * len(edges)
    for player, leg in group:
        demand, own = to_fmpq(whole.game.players[player].demand), [position[e] for e in leg.edges]
        legs.append(Leg(nodes[leg.source], nodes[leg.target], demand, tuple(own)))
        for e in own:
            reach[e] += demand
    costs = tuple(
        curves[edge].window(to_fmpq(whole.forced_load(edge)), most)
        for edge, most in zip(edges, reach, strict=True)
    )
    return Part(ends, costs, tuple(reach), tuple(legs))


def _canonical(part: Part) -> tuple[Hashable, list[int], list[int], fmpq]:
    """Return a key that fixes the part up to names and scale, ranks for edges and legs, and a size.

    Equal keys mean equal parts. The ranks come from colour refinement, so equal parts get equal
    keys unless they are unusually regular, and then one is merely proved twice.
    """
    size = sum((c.at(most)[0] for c, most in zip(part.costs, part.reach, strict=True)), ZERO)
    size = size or fmpq(1)
    costs = [
        str((curve.breakpoints, [[c / size for c in own] for own in curve.coefficients]))
        for curve in part.costs
    ]
    edges, legs = _refine(part, _ranks(costs), _ranks([leg.demand for leg in part.legs]))
    for side in (0, 1):
        while tied := [c for c, count in Counter((edges, legs)[side]).items() if count > 1]:
            colours = [edges, legs]
            chosen = colours[side].index(min(tied))
            colours[side] = _ranks([(c, k != chosen) for k, c in enumerate(colours[side])])
            edges, legs = _refine(part, *colours)
    nodes: dict[int, int] = {}
    edge_key = tuple(
        (costs[e], *(nodes.setdefault(node, len(nodes)) for node in part.ends[e]))
        for e in sorted(range(len(edges)), key=edges.__getitem__)
    )
    leg_key = tuple(
        (
            str(leg.demand),
            nodes[leg.source],
            nodes[leg.target],
            *sorted(edges[e] for e in leg.edges),
        )
        for _, leg in sorted(zip(legs, part.legs, strict=True), key=lambda item: item[0])
    )
    return (edge_key, leg_key), edges, legs, size


def _refine(part: Part, edges: list[int], legs: list[int]) -> tuple[list[int], list[int]]:
    """Tell edges and legs apart by what they meet, until no more can be told apart."""
    while len(set(edges)) + len(set(legs)) < len(edges) + len(legs):
        meetings: dict[int, list[Pair]] = defaultdict(list)
        ends = [*part.ends, *((leg.source, leg.target) for leg in part.legs)]
        for colour, (tail, head) in zip([*edges, *(~c for c in legs)], ends, strict=True):
            meetings[tail].append((colour, 0))
            meetings[head].append((colour, 1))
        node = dict(zip(meetings, _ranks([sorted(own) for own in meetings.values()]), strict=True))
        finer = (
            _ranks([(c, node[a], node[b]) for c, (a, b) in zip(edges, part.ends, strict=True)]),
            _ranks(
                [(c, node[k.source], node[k.target]) for c, k in zip(legs, part.legs, strict=True)]
            ),
        )
        if finer == (edges, legs):
            break
        edges, legs = finer
    return edges, legs


def _ranks(signatures: Sequence[Any]) -> list[int]:
    """Return each item's place among the distinct ones."""
    ranks, rank, previous = [0] * len(signatures), -1, None
    for position in sorted(range(len(signatures)), key=signatures.__getitem__):
        rank += previous is None or signatures[position] != previous
        ranks[position], previous = rank, signatures[position]
    return ranks
