"""Split a game into independent parts, and find those equal up to names and a cost factor."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain

from flint import fmpq

from asrg.capacities.room import require_room
from asrg.errors import InputError
from asrg.game import Game, require_game, require_quotient_costs, require_single_trips
from asrg.messages import quoted
from asrg.network.legs import Leg as GameLeg
from asrg.network.legs import find_legs
from asrg.numbers.rationals import from_fmpq, to_fmpq
from asrg.teams import disbanded, for_each_player, teams_of
from gadget.kkt.canonical import canonical
from gadget.kkt.parts import Leg, Part
from gadget.kkt.paths import Forest
from gadget.kkt.piecewise import ZERO, Curve, curve_of

_Group = tuple[tuple[int, ...], GameLeg]


@dataclass(frozen=True)
class Copy:
    """Where a part lies in the game. The game's costs there are `scale` times the part's.

    `edges[e]` is the index in the game of the part's edge e, and `players[i]` holds those of the
    identical players of leg i, which starts at the node `starts[i]`.
    """

    edges: tuple[int, ...]
    players: tuple[tuple[int, ...], ...]
    starts: tuple[str, ...]
    scale: Fraction


@dataclass(frozen=True)
class Split:
    """A game as a product: an equilibrium is a choice of one in each copy of each part.

    `forced[edge]` lists the players who cross that edge with their whole demand whatever happens,
    and `legs[player]` is empty for a player without demand. `capacities` holds those that the
    flow could reach. All go by index in the game. The players of one of the `teams` have the same
    flows in every equilibrium, and stand side by side in every list.
    """

    game: Game
    parts: tuple[Part, ...]
    copies: tuple[tuple[Copy, ...], ...]
    forced: dict[int, list[int]]
    legs: tuple[tuple[GameLeg, ...], ...]
    capacities: dict[int, fmpq]
    teams: dict[str, range]

    def forced_load(self, edge: int) -> Fraction:
        """Return the flow that the edge carries in every equilibrium."""
        teams = self.teams_among(self.forced.get(edge, ()))
        return sum((len(own) * self.game.players[own[0]].demand for _, own in teams), Fraction(0))

    def teams_among(self, players: Sequence[int]) -> Iterator[tuple[str, range]]:
        """Yield the teams in one of the lists of players, each with its id."""
        position = 0
        while position < len(players):
            yield (team := self._team_from[players[position]])
            position += len(team[1])

    @cached_property
    def _team_from(self) -> dict[int, tuple[str, range]]:
        return {own[0]: (name, own) for name, own in self.teams.items()}


def split(game: Game, *, merge: bool = True, models: Sequence[Part] = ()) -> Split:
    """Return the game's distinct parts with their copies, in near-linear time.

    With `merge`, identical players share a leg where their flows must be equal. A part that equals
    one of the `models` is that model. Raises InputError for a cost that proofs do not cover.
    """
    require_game(game)
    require_single_trips(game, "the audit")
    require_room(game)
    require_quotient_costs(game, "the audit")
    common = [curve_of(edge.id, edge.cost).plus(to_fmpq(edge.toll)) for edge in game.edges]
    teams = teams_of(game)
    firsts = [game.players[team[0]] for team in teams.values()]
    routes = zip(teams.values(), firsts, find_legs(game.edges, firsts, game.zones), strict=True)
    legs = {team: own if own and player.demand else () for team, player, own in routes}
    forced: dict[int, list[int]] = defaultdict(list)
    choices: dict[GameLeg, list[range]] = defaultdict(list)
    for team, own in legs.items():
        for leg in own:
            if len(leg.edges) == 1:
                forced[leg.edges[0]] += team
            else:
                choices[leg].append(team)
    joined = Forest()
    for leg in choices:
        for index in leg.edges[1:]:
            joined.join(leg.edges[0], index)
    groups: dict[Hashable, dict[GameLeg, list[range]]] = defaultdict(dict)
    for leg in sorted(choices, key=lambda leg: leg.edges[0]):
        groups[joined.root(leg.edges[0])][leg] = choices[leg]
    whole = Split(game, (), (), dict(forced), tuple(for_each_player(legs)), {}, teams)
    found = [_Builder(whole, common, group).build(merge) for group in groups.values()]
    parts, copies = _sorted_out(found, models)
    alone = {group[0] for _, copy in found for group in copy.players if len(group) == 1}
    kept: dict[str, range] = {}
    for name, team in teams.items():
        kept |= disbanded(game, team) if team[0] in alone else {name: team}
    return replace(whole, parts=parts, copies=copies, teams=kept)


def _sorted_out(
    found: list[tuple[Part, Copy]], models: Sequence[Part]
) -> tuple[tuple[Part, ...], tuple[tuple[Copy, ...], ...]]:
    """Gather equal parts, and number each copy's edges and legs as its part does."""
    if len(found) == 1 and not models:
        return (found[0][0],), ((found[0][1],),)
    firsts = {(form := canonical(model))[0]: (model, form) for model in models}
    classes: dict[Hashable, list[Copy]] = defaultdict(list)
    for part, copy in found:
        key, edges, legs, size = form = canonical(part)
        _, first_edges, first_legs, first_size = firsts.setdefault(key, (part, form))[1]
        edge_of = dict(zip(edges, copy.edges, strict=True))
        leg_of = {rank: i for i, rank in enumerate(legs)}
        classes[key].append(
            Copy(
                tuple(edge_of[rank] for rank in first_edges),
                tuple(copy.players[leg_of[rank]] for rank in first_legs),
                tuple(copy.starts[leg_of[rank]] for rank in first_legs),
                from_fmpq(size / first_size),
            )
        )
    return tuple(firsts[key][0] for key in classes), tuple(map(tuple, classes.values()))


class _Builder:
    """One part in the making, from legs that share edges, each with its teams."""

    def __init__(self, whole: Split, common: list[Curve], legs: dict[GameLeg, list[range]]) -> None:
        self.whole, self.game, self.common, self.legs = whole, whole.game, common, legs
        self.room: dict[int, fmpq] = defaultdict(lambda: ZERO)
        for leg, teams in legs.items():
            demand = to_fmpq(sum(len(own) * self.game.players[own[0]].demand for own in teams))
            for edge in leg.edges:
                self.room[edge] += demand
        self.position = {edge: e for e, edge in enumerate(sorted(self.room))}
        self.windows: dict[tuple[int, int], Curve] = {}

    def build(self, merge: bool) -> tuple[Part, Copy]:
        """Return the part and its place in the game."""
        game, edges = self.game, list(self.position)
        nodes: dict[str, int] = {}
        ends = tuple(
            (nodes.setdefault(edge.source, len(nodes)), nodes.setdefault(edge.target, len(nodes)))
            for edge in (game.edges[index] for index in edges)
        )
        groups = sorted(
            (group for leg in self.legs for group in self._groups(leg, merge)),
            key=lambda group: group[0],
        )
        costs: dict[int, Curve] = {}
        known: list[list[int]] = [[] for _ in edges]
        legs, others = [], list[int]()
        for players, leg in groups:
            own, numbers = tuple(self.position[edge] for edge in leg.edges), []
            for e in own:
                cost = self._window(players[0], edges[e])
                same = (
                    k for k in known[e] if not cost.kinks and (costs[k] is cost or costs[k] == cost)
                )
                if (k := next(same, None)) is None:
                    k = len(edges) + len(others) if known[e] else e
                    others += [e] if known[e] else []
                    known[e].append(k)
                    costs[k] = cost
                numbers.append(k)
            demand = to_fmpq(game.players[players[0]].demand) * len(players)
            curves = () if tuple(numbers) == own else tuple(numbers)
            source, target = nodes[leg.source], nodes[leg.target]
            nonatomic = game.players[players[0]].nonatomic
            legs.append(Leg(source, target, demand, own, curves, len(players), nonatomic))
        for edge in edges:
            self._note_capacity(edge, [costs[k] for k in known[self.position[edge]]])
        reach = tuple(costs[e].capacity or self.room[edge] for e, edge in enumerate(edges))
        part = Part(ends, tuple(costs[k] for k in sorted(costs)), reach, tuple(legs), tuple(others))
        starts = tuple(leg.source for _, leg in groups)
        return part, Copy(tuple(edges), tuple(group for group, _ in groups), starts, Fraction(1))

    def _groups(self, leg: GameLeg, merge: bool) -> list[_Group]:
        """Join identical players, unless a kink or a cycle of flat edges may part their flows."""
        game, kinds = self.game, defaultdict(list)
        special = [game.edges[edge] for edge in leg.edges if game.edges[edge].costs]
        for team in self.legs[leg]:
            player = game.players[team[0]]
            size = player.id if player.nonatomic else player.demand  # A crowd has no equal.
            kinds[size, *(edge.cost_for(player.id) for edge in special)].append(team)
        groups: list[_Group] = []
        for players in (tuple(chain(*teams)) for teams in kinds.values()):
            if merge and len(players) > 1 and self._keeps_flows_equal(players[0], leg):
                groups.append((players, leg))
            else:
                groups += [((p,), leg) for p in players]
        return groups

    def _keeps_flows_equal(self, player: int, leg: GameLeg) -> bool:
        flats = Forest()
        for index in leg.edges:
            cost, edge = self._window(player, index), self.game.edges[index]
            if cost.kinks or not (cost.degree(0) or flats.join(edge.source, edge.target)):
                return False
        return True

    def _window(self, player: int, index: int) -> Curve:
        edge = self.game.edges[index]
        cost = edge.cost_for(self.game.players[player].id)
        if (index, id(cost)) not in self.windows:
            curve = self.common[index]
            if cost is not edge.cost:
                curve = curve_of(edge.id, cost).plus(to_fmpq(edge.toll))
            load = to_fmpq(self.whole.forced_load(index))
            self.windows[index, id(cost)] = curve.window(load, self.room[index])
        return self.windows[index, id(cost)]

    def _note_capacity(self, index: int, costs: list[Curve]) -> None:
        crossing = self.whole.teams_among(self.whole.forced.get(index, ()))
        forced = [self._window(team[0], index) for _, team in crossing]
        capacities = {cost.capacity for cost in (*costs, *forced)}
        if len(capacities) > 1:
            raise InputError(
                f"edge {quoted(self.game.edges[index].id)}: the players' costs have different "
                "capacities, and the flow can reach one; exact proofs need one capacity for all"
            )
        if (capacity := capacities.pop()) is not None:
            self.whole.capacities[index] = capacity + to_fmpq(self.whole.forced_load(index))
