"""A flow on a large network, in short: what each player pays, and the busiest links."""

import heapq
from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction

from asrg.game import Edge, Game
from asrg.messages import counted
from asrg.numbers.reals import Real, decimal_text
from asrg_cli.blocks import Block, Table
from asrg_cli.listing.flows import Amount, Flow
from asrg_cli.listing.namesakes import merged_namesakes
from asrg_cli.numerals import is_visible, numeral

_MOST_EDGES_IF_SMALL = 50
_MOST_PLAYERS_WHOLE = 20
_MOST_PLAYER_COLUMNS = 6
_LISTED_OF_MANY = 10
_LINK_DIGITS = 6  # So that four players' flows fit on one line.
_NOUGHT = Fraction(0)


def is_large_network(game: Game) -> bool:
    """Tell whether a table of every flow in the game would be too long to read."""
    return len(game.edges) > _MOST_EDGES_IF_SMALL and not game.is_parallel_links


def network_flow_page(
    game: Game,
    flow: Flow,
    digits: int | None,
    *,
    regret: Mapping[str, Decimal] | None = None,
    in_json: bool = True,
) -> Iterator[Block]:
    """Yield the players and the busiest links; of a small network, all links that carry flow.

    `regret` has proved upper bounds on what each player could gain. They are shown as they are.
    `in_json` says whether the command's JSON has the flows that the page leaves out.
    """
    labels = merged_namesakes(list(flow.costs), lambda player: numeral(flow.costs[player], digits))
    yield from _players(game, flow, labels, digits, regret)
    yield from _links(game, flow, labels, digits or _LINK_DIGITS, in_json)


def _players(
    game: Game,
    flow: Flow,
    labels: Mapping[str, str],
    digits: int | None,
    regret: Mapping[str, Decimal] | None,
) -> Iterator[Block]:
    everybody = [player for player in game.players if player.id in labels]
    players = everybody
    if len(everybody) > _MOST_PLAYERS_WHOLE:
        players = heapq.nlargest(_LISTED_OF_MANY, everybody, lambda player: player.demand)
        worst = max(everybody, key=lambda player: regret[player.id]) if regret else players[0]
        extra = ", and the one with the most regret" * (worst not in players)
        yield f"The {len(players)} players with the most demand{extra}:"
        players += [worst] * bool(extra)

    def cells(trips: int, demand: Fraction, cost: Amount) -> list[str]:
        per_unit = numeral(_per_unit(cost, demand), digits or _LINK_DIGITS) if demand else ""
        return [str(trips), numeral(demand, digits), numeral(cost, digits), per_unit]

    rows = [
        [labels[p.id], *cells(len(p.trips), p.demand, flow.costs[p.id])]
        + ([f"{regret[p.id]:g}"] if regret else [])
        for p in players
    ]
    tolled = any(edge.toll for edge in game.edges)
    if len(game.players) > 1 or tolled:
        trips = sum(len(player.trips) for player in game.players)
        demand = sum((player.demand for player in game.players), _NOUGHT)
        label = "all, without tolls" if tolled else "all together"
        rows.append([label, *cells(trips, demand, flow.total_cost), *[""] * bool(regret)])
    headings = ["player", "trips", "demand", "cost", "per unit", *["regret ≤"] * bool(regret)]
    yield Table(headings, rows, left_out=len(everybody) - len(players))


def _per_unit(cost: Amount, demand: Fraction) -> Amount:
    if isinstance(cost, Decimal):  # The quotient has no more digits than the cost.
        return Decimal(decimal_text(Fraction(cost) / demand, len(cost.as_tuple().digits)))
    return cost / demand


def _links(
    game: Game, flow: Flow, labels: Mapping[str, str], digits: int, in_json: bool
) -> Iterator[Block]:
    used = [edge for edge in game.edges if is_visible(flow.edge_flows.get(edge.id, _NOUGHT))]
    shown = used
    if is_large_network(game):
        shown = heapq.nlargest(_LISTED_OF_MANY, used, lambda e: _size(flow.edge_flows[e.id]))
    summary = f"There is flow on {len(used):,} of {counted(len(game.edges), 'link')}"
    yield f"{summary}. The {len(shown)} busiest:" if len(shown) < len(used) else f"{summary}."
    has_columns = flow.flows and len(game.players) > 1 and len(labels) <= _MOST_PLAYER_COLUMNS
    own = (
        {label: flow.flows[p] for p, label in labels.items()} if flow.flows and has_columns else {}
    )
    keys = ["link"] if all(map(_names_its_ends, shown)) else ["link", "from", "to"]
    rows = [
        [edge.id, edge.source, edge.target][: len(keys)]
        + [numeral(each.get(edge.id, _NOUGHT), digits) for each in (flow.edge_flows, *own.values())]
        for edge in shown
    ]
    if rows:
        yield Table([*keys, "total flow", *own], rows, keys=len(keys))
    if in_json and (len(shown) < len(used) or (flow.flows and len(game.players) > 1 and not own)):
        yield "--json has every flow."


def _size(load: Amount) -> Fraction | Decimal:
    """Return a number to sort by, without an exact comparison that might be undecided."""
    return load.enclosure(64)[0] if isinstance(load, Real) else load


def _names_its_ends(edge: Edge) -> bool:
    return edge.id == f"{edge.source}->{edge.target}"
