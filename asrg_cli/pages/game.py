"""The page of `show`: a game's edges, costs and players, with every number exact."""

import heapq
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from asrg.costs.cost import Cost
from asrg.costs.parameters import Derived
from asrg.game import Game
from asrg.messages import counted, listed
from asrg.network.members import Edge, Player
from asrg_cli.blocks import Block, Table
from asrg_cli.formulas import amount_formula, formula, number_text, shown_pieces
from asrg_cli.listing.namesakes import merged_namesakes

_MOST_LISTED_WHOLE = 200
_LISTED_OF_MANY = 20
_MOST_TRIPS_WHOLE = 40
_MOST_ALLOWED_LISTED = 20
_MOST_ZONES_LISTED = 10

_Member = TypeVar("_Member")


def game_page(game: Game) -> Iterator[Block]:
    """Yield the size of the game, and the tables of its edges, its players and their trips."""
    links = counted(len(game.edges), "parallel link" if game.is_parallel_links else "edge")
    tolled = any(edge.toll or isinstance(edge.toll, Derived) for edge in game.edges)
    yield (
        f"A game of {counted(len(game.players), 'player')} on {links}.\n"
        "A cost is paid by each unit of flow, and x is the total flow on the edge."
        + "\nEach unit also pays the toll, which is no part of the total cost."
        * tolled
    )
    if values := [[formula(name, [name]), number_text(x)] for name, x in game.parameters.items()]:
        yield Table(["parameter", "value"], values)
    edges = _sample(game.edges)
    if len(edges) < len(game.edges):
        yield "Some of the edges, evenly spread:"
    rows = [row for edge in edges for row in _edge_rows(edge, tolled)]
    headings = ["edge", "from", "to", *["toll"] * tolled, "cost"]
    yield Table(headings, rows, keys=3, prose=True, left_out=len(game.edges) - len(edges))
    yield _players(game)
    if any(player.nonatomic for player in game.declared_players):
        yield "A nonatomic player is a crowd of selfish drivers, each too small to affect a cost."
    yield from _trips([player for player in game.declared_players if player.trips[1:]])
    if game.zones:
        yield (
            f"A path may start or end at a zone, but not pass through it. The game has "
            f"{counted(len(game.zones), 'zone')}: {listed(game.zones, _MOST_ZONES_LISTED)}."
        )
    if game.bound is not None:
        yield f"The bound on each player's cost is {number_text(game.bound)}."
    if game.assumed_convex:
        yield f"Convexity is assumed, not proved, for {listed(game.assumed_convex)}."


def _sample(members: Sequence[_Member]) -> Sequence[_Member]:
    """Of many, take some from all over the list: a road network's first links are connectors."""
    step = 1 if len(members) <= _MOST_LISTED_WHOLE else -(-len(members) // _LISTED_OF_MANY)
    return members[::step]


def _edge_rows(edge: Edge, tolled: bool) -> Iterator[list[str]]:
    lines = list(_cost_lines(edge.cost, ""))
    for player, label in merged_namesakes(list(edge.costs), edge.costs.get).items():
        lines += _cost_lines(edge.costs[player], f"for {label}: ")
    names = [edge.id, edge.source, edge.target, *[amount_formula(edge.toll)] * tolled]
    yield [*names, lines[0]]
    yield from ([*[""] * len(names), line] for line in lines[1:])


def _cost_lines(cost: Cost, whose: str) -> Iterator[str]:
    pieces = list(shown_pieces(cost))
    for (upto, text), rounded in pieces:
        reach = "beyond that: " if upto is None else f"up to {upto}: "
        yield formula(text, dict(cost.parameters), whose + reach * (len(pieces) > 1))
        if rounded:
            yield formula(rounded, before=f"{whose}(about ", after=")")
    if kinks := cost.kinks:
        yield f"{whose}(the slope jumps at {listed([*map(number_text, kinks)])})"
    if (capacity := cost.capacity) is not None:
        yield f"{whose}(the capacity is {number_text(capacity)})"


def _players(game: Game) -> Table:
    players = game.declared_players
    columns: dict[str, Callable[[Player], str]] = {
        "player": lambda player: player.id,
        "from": lambda player: _ends({trip.source for trip in player.trips}),
        "to": lambda player: _ends({trip.target for trip in player.trips}),
        "demand": lambda player: amount_formula(player.demand),
    }
    if any(player.trips[1:] for player in players):
        columns["trips"] = lambda player: str(len(player.trips))
    if any(player.count for player in players):
        columns["count"] = lambda player: str(player.count or 1)
    if any(player.nonatomic for player in players):
        columns["nonatomic"] = lambda player: "yes" if player.nonatomic else "no"
    if limits := any(player.edges is not None for player in players):
        columns["allowed edges"] = lambda player: _allowed(player, game)
    rows = [[cell(player) for cell in columns.values()] for player in _sample(players)]
    return Table(list(columns), rows, keys=3, prose=limits, left_out=len(players) - len(rows))


def _ends(nodes: set[str]) -> str:
    return f"({len(nodes):,} nodes)" if len(nodes) > 1 else nodes.pop()


def _trips(fleets: Sequence[Player]) -> Iterator[Block]:
    """Yield the trips of the players that have several; of many trips, the largest."""
    size = sum(len(player.trips) for player in fleets)
    if size > _MOST_TRIPS_WHOLE:
        yield "The largest trips:"
        each = max(_LISTED_OF_MANY // len(fleets), 1)
        trips = [
            (player, trip)
            for player in fleets[:_LISTED_OF_MANY]
            for trip in heapq.nlargest(each, player.trips, lambda trip: trip.demand)
        ]
    else:
        trips = [(player, trip) for player in fleets for trip in player.trips]
    if rows := [[player.id, *trip[:2], amount_formula(trip.demand)] for player, trip in trips]:
        yield Table(["trip of", "from", "to", "demand"], rows, keys=3, left_out=size - len(rows))


def _allowed(player: Player, game: Game) -> str:
    if player.edges is None or len(player.edges) == len(game.edges):
        return "all"
    if len(player.edges) <= max(_MOST_ALLOWED_LISTED, len(game.edges) / 2):
        return listed(player.edges, _MOST_ALLOWED_LISTED) or "none"
    allowed = set(player.edges)
    return f"all but {listed([edge.id for edge in game.edges if edge.id not in allowed], 5)}"
