"""The product rule: a game falls into independent parts, and equal parts share one proof."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain, groupby, islice, pairwise
from math import inf
from typing import Any

from certificates.core.arithmetic.graphs import is_forest, levels, reachable
from certificates.core.model.costs import Cost, require_valid_cost
from certificates.core.model.games import Game, require_covered
from certificates.core.model.parts import Leg, Pair, Part
from certificates.core.reading import fields, items, number, place, quoted, require, table, text

COVERED = ("own_costs", "toll", "allowed_edges", "nonatomic", "zones")
"""The fields that a part takes account of. Two copies of a part agree in all of them."""
Legs = dict[tuple[str, str], tuple[str, list[str]]]
"""For a team and the start of a leg: its end, and the edges that a simple path might use."""
Teams = dict[str, list[str]]
"""For each key of the cuts, the identical players for whom it stands."""
Forced = dict[str, dict[str, Fraction]]
"""For each edge, the players who must cross it, with their demands."""


@dataclass(frozen=True)
class Copy:
    """Where a part lies in the game. The game's costs there are `scale` times the part's.

    `players[i]` are the identical players for whom leg i stands.
    """

    edges: list[str]
    players: list[list[str]]
    scale: Fraction


def split(
    game: Game, cuts: Any, entries: list[Any]
) -> tuple[list[tuple[Part, list[Copy]]], Forced, Teams]:
    """Return the parts, having checked that their copies are independent and hold every choice."""
    require_covered(game, "the product rule", *COVERED)
    several = [name for name, player in game.players.items() if len(player.trips) > 1]
    require(not several, f"player {quoted(min(several, default=''))} has several trips")
    teams = _teams(game, table(cuts))
    legs = _legs(game, teams, cuts)
    users: dict[str, list[list[str]]] = defaultdict(list)
    forced: Forced = defaultdict(dict)
    for (team, start), (_, edges) in list(legs.items()):
        for edge in edges:
            users[edge].append(teams[team])
        if len(edges) == 1:
            forced[edges[0]] |= dict.fromkeys(teams[team], game.players[teams[team][0]].demand)
            del legs[team, start]
    for edge, using in users.items():
        with place(f"edge {quoted(edge)}"):
            reach = sum((len(own) * game.players[own[0]].demand for own in using), Fraction(0))
            costs = (game.edges[edge].cost_for(own[0]) for own in using)
            for cost in {id(c): c for c in costs}.values():
                require_valid_cost(cost, reach)
            require(cost.is_finite(_load(forced, edge)), "flow that has no choice fills it")
    parts, unclaimed = [], set(game.edges)
    for entry in entries:
        copies = items(entry.get("copies"))
        built = [_copy(game, data, teams, legs, unclaimed, forced) for data in copies]
        require(built, "a part has no copy")
        part, first = built[0]
        shapes = {_normal(other, copy.scale) for other, copy in built}
        require(len(shapes) == 1, "a copy differs from the first of its part")
        scale = number(entry.get("scale", "1"))
        require(scale > 0, "the scale of a part is not positive")
        scaled = [replace(copy, scale=scale * copy.scale / first.scale) for _, copy in built]
        parts.append((_normal(part, scale), scaled))
    require(not legs, "a player has a choice that no part covers")
    return parts, dict(forced), teams


def _load(forced: Forced, edge: str) -> Fraction:
    return sum(forced.get(edge, {}).values(), Fraction(0))


def _teams(game: Game, cuts: dict[str, Any]) -> Teams:
    """Divide the players with a demand into teams, so that the first of each can speak for it."""
    names, counts, moving = iter(game.players), {}, set[str]()
    for _, sharing in groupby(game.players.values(), id):  # The players of a count share a record.
        own = list(islice(names, len(list(sharing))))
        counts[own[0].removesuffix("_1")] = own
        moving.update(own if game.players[own[0]].demand else ())
    teams = {key: [key] if key in game.players else counts.get(key, []) for key in cuts}
    named = list(chain(*teams.values()))
    require(
        all(teams.values()) and len(named) == len(moving) and moving == set(named),
        "the cuts are not those of the players with a demand",
    )
    special = [edge for edge in game.edges.values() if edge.own_costs]
    for first, *others in (team for team in teams.values() if len(team) > 1):
        same = (edge.cost_for(name) == edge.cost_for(first) for edge in special for name in others)
        require(all(same), "the players of a count have different costs")
    return teams


def _legs(game: Game, teams: Teams, cuts: Any) -> Legs:
    leaving = defaultdict(list)
    for name, edge in game.edges.items():
        leaving[edge.tail].append((name, edge.head))
    legs, level = {}, levels(edge.ends for edge in game.edges.values())
    for team, listed in cuts.items():
        player, nodes = teams[team][0], [text(node) for node in items(listed)]
        ends = (*nodes[:1], *nodes[-1:])
        require(ends in game.players[player].trips, "cuts must lead from a source to its target")
        passed, top = {nodes[0]}, level.get(nodes[-1], inf)
        for start, end in pairwise(nodes):
            arcs, stack, fresh = {}, [start], set()
            while stack:
                for name, head in leaving[tail := stack.pop()]:
                    onward = head not in passed and head != tail and level.get(head, inf) <= top
                    if onward and game.may_use(player, nodes[0], name):
                        arcs[name] = (tail, head)
                        stack += [] if head in fresh or head == end else [head]
                        fresh.add(head)
            # A later cut that was reached here is passed, and fails this test in its turn.
            require(end in fresh, f"{quoted(end)} is not the next node on all paths of a player")
            passed |= fresh
            useful = reachable(((head, tail) for tail, head in arcs.values()), end)
            legs[team, start] = (end, [name for name, arc in arcs.items() if arc[1] in useful])
    return legs


def _copy(
    game: Game, data: Any, teams: Teams, legs: Legs, unclaimed: set[str], forced: Forced
) -> tuple[Part, Copy]:
    """Build one copy, taking its legs out of `legs` and its edges out of `unclaimed`."""
    listed_edges, listed_legs = fields(data, "edges", "legs")
    position: dict[str, int] = {}
    nodes: dict[str, int] = {}
    for name in map(text, items(listed_edges)):
        require(name in unclaimed, f"edge {quoted(name)} is unknown, or listed twice")
        unclaimed.remove(name)
        position[name] = len(position)
        for node in game.edges[name].ends:
            nodes.setdefault(node, len(nodes))
    own, groups, ceilings = [], [], [Fraction(0)] * len(position)
    for listed in items(listed_legs):
        players, start, end, edges = _group(game, listed, teams, legs)
        require(position.keys() >= set(edges), "a leg can leave its part")
        each, n = game.players[players[0]], len(players)
        numbered, demand = tuple(sorted(map(position.__getitem__, edges))), n * each.demand
        own.append(Leg(nodes[start], nodes[end], demand, numbered, (), n, each.nonatomic))
        groups.append(players)
        for e in numbered:
            ceilings[e] += demand
    require(
        ceilings and all(ceilings), "a part is empty, or has an edge that none of its legs can use"
    )
    names, windows = list(position), {}
    paid: dict[Pair, Cost] = {}
    for i, e in ((i, e) for i, leg in enumerate(own) for e in leg.edges):
        cost, load = game.edges[names[e]].charge(groups[i][0]), _load(forced, names[e])
        if id(cost) not in windows:
            ceilings[e] = ceilings[e] if cost.capacity is None else cost.capacity - load
            windows[id(cost)] = cost.window(load, ceilings[e])
        paid[i, e] = windows[id(cost)]
    ends = tuple((nodes[game.edges[name].tail], nodes[game.edges[name].head]) for name in names)
    part = _with_costs(Part(ends, (), (), tuple(ceilings), tuple(own)), paid)
    for leg in (leg for leg in part.legs if leg.count > 1):
        flat = (ends[part.carriers[k]] for k in leg.curves if part.costs[k].pieces[0].is_constant)
        require(
            is_forest(flat) and not any(part.costs[k].kinks for k in leg.curves),
            "identical players may have different flows",
        )
    size = sum(
        cost.at(ceilings[e] if cost.capacity is None else ceilings[e] / 2)[0]
        for cost, e in zip(part.costs, part.carriers, strict=True)
    )
    return part, Copy(names, groups, size or Fraction(1))


def _group(
    game: Game, data: Any, teams: Teams, legs: Legs
) -> tuple[list[str], str, str, list[str]]:
    """Take the leg of a team, or of several identical ones: players, start, end and edges."""
    named, start = items(data, 2)[0], text(data[1])
    players, kinds = [], []
    for team in map(text, named if isinstance(named, list) else [named]):
        require((team, start) in legs, "a leg is unknown, has no choice, or is listed twice")
        (end, edges), first = legs.pop((team, start)), teams[team][0]
        each, costs = game.players[first], {e: game.edges[e].cost_for(first) for e in edges}
        kinds.append((each.nonatomic, end, each.demand, costs))
        players += teams[team]
    require(len(players) == 1 or not any(k[0] for k in kinds), "a nonatomic player shares a leg")
    require(kinds and all(kind == kinds[0] for kind in kinds), "the players of a leg differ")
    return players, start, end, edges


def _with_costs(part: Part, paid: dict[Pair, Cost]) -> Part:
    """Number the costs: that of each edge's first leg, then the others as the legs meet them."""
    costs: dict[int, Cost] = {}
    carriers = list(range(len(part.ends)))
    known: list[list[int]] = [[] for _ in part.ends]
    curves: list[list[int]] = [[] for _ in part.legs]
    for (i, e), cost in paid.items():
        k = next((k for k in known[e] if not cost.kinks and costs[k] == cost), None)
        if k is None:
            k = len(carriers) if known[e] else e
            carriers += [e] if known[e] else []
            known[e].append(k)
            costs[k] = cost
        curves[i].append(k)
    legs = (replace(leg, curves=tuple(own)) for leg, own in zip(part.legs, curves, strict=True))
    ordered = tuple(costs[k] for k in range(len(carriers)))
    return replace(part, costs=ordered, carriers=tuple(carriers), legs=tuple(legs))


def _normal(part: Part, size: Fraction) -> Part:
    """Return the part with its costs divided by their size, which changes no equilibrium."""
    return replace(part, costs=tuple(cost.scaled(1 / size) for cost in part.costs))
