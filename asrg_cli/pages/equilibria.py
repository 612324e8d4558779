"""Equilibria side by side, with enough digits to tell them apart."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import accumulate
from typing import Any

from asrg.equilibrium import Equilibrium
from asrg.game import Game
from asrg.messages import counted
from asrg.numbers.polynomials import polynomial
from asrg.numbers.reals import Real
from asrg.teams import distinct
from asrg_cli.blocks import MOST_ROWS, Block, Table, first_rows
from asrg_cli.listing.flows import pathless
from asrg_cli.listing.namesakes import merged_namesakes
from asrg_cli.numerals import DIGITS, Number, is_visible, numeral, telling_digits
from asrg_cli.pages.network_flow import is_large_network, network_flow_page
from asrg_cli.pages.stability import stability_lines

MOST_SHOWN = 10
_MOST_SHOWN_IF_LARGE = 3
_MOST_PLAYERS_IF_LARGE = 20
_MOST_EDGES_IF_SMALL = 50
_LONGEST_POLYNOMIAL = 76
_NOUGHT = Fraction(0)

_Row = tuple[Sequence[str], Sequence[Number]]
"""The names of a row, and its number in each equilibrium."""


@dataclass(frozen=True)
class ReportedEquilibrium:
    """An equilibrium read back from its JSON form, as the checker reports it."""

    flows: Mapping[str, Mapping[str, Number]]
    costs: Mapping[str, Number]
    edge_flows: Mapping[str, Number]
    total_cost: Number
    tolled: bool = False


_Listed = Sequence[Equilibrium | ReportedEquilibrium]


def read_back(data: Mapping[str, Any]) -> ReportedEquilibrium:
    """Take the exact fractions of an equilibrium's JSON form if it has them, else its decimals."""
    tolled = data.get("tolled", False)  # Then the total is not the sum of the players' costs.
    if not data["rational"]:
        return ReportedEquilibrium(
            data["flows"], data["costs"], data["edge_flows"], data["total_cost"], tolled
        )

    @cache
    def read(text: str) -> Fraction:
        top, _, bottom = text.partition("/")  # The limits on users' numbers do not apply here.
        return Fraction(int(Decimal(top)), int(Decimal(bottom or 1)))

    exact = data["exact"]
    read_row = cache(lambda row: {edge: read(flow) for edge, flow in row})
    flows = {player: read_row(tuple(own.items())) for player, own in exact["flows"].items()}
    totals = dict.fromkeys(data["edge_flows"], _NOUGHT)
    for own, times in distinct(flows.values()):
        for edge, flow in own.items():
            totals[edge] += times * flow
    costs = {player: read(cost) for player, cost in exact["costs"].items()}
    paid = sum((times * cost for cost, times in distinct(costs.values())), _NOUGHT)
    return ReportedEquilibrium(flows, costs, totals, data["total_cost"] if tolled else paid, tolled)


def flow_columns(
    equilibria: _Listed, game: Game | None = None, players: Iterable[str] | None = None
) -> tuple[list[tuple[str, str]], list[list[Number]]]:
    """Return each (player, edge) that carries flow anywhere, and each equilibrium's flows there."""
    order = {edge.id: position for position, edge in enumerate(game.edges if game else ())}
    pairs = [
        (player, edge)
        for player in players or equilibria[0].flows
        for edge in sorted(
            dict.fromkeys(
                edge
                for each in equilibria
                for edge, flow in each.flows[player].items()
                if is_visible(flow)
            ),
            key=lambda edge: order.get(edge, 0),
        )
    ]
    return pairs, [[each.flows[p].get(e, _NOUGHT) for p, e in pairs] for each in equilibria]


def equilibria_page(
    equilibria: _Listed,
    digits: int | None,
    *,
    game: Game | None = None,
    in_full: bool = False,
    paths: bool = False,
) -> Iterator[Block]:
    """Yield the flows, the edges' totals, the costs, the exact forms, and which are stable.

    A large game's page opens with the totals, and one flow on a large network is summed up.
    `paths` puts the flows on paths instead of edges, and `in_full` prints long polynomials too.
    """
    if not equilibria:
        return
    shown = equilibria[:MOST_SHOWN]
    if game and is_large_network(game) and not shown[1:] and isinstance(shown[0], Equilibrium):
        yield from network_flow_page(game, shown[0], digits)
        if paths:
            yield from _path_table(
                shown, _distinct_players(shown, digits), _Layout([""], digits or DIGITS)
            )
        yield from stability_lines([shown[0]])
        return
    players = _distinct_players(shown, digits)
    sizes = (sum(map(is_visible, shown[0].flows[player].values())) for player in players)
    large = any(size > MOST_ROWS for size in accumulate(sizes))
    shown = shown[: _MOST_SHOWN_IF_LARGE if large else None]
    if len(equilibria) > len(shown):
        yield f"Here are the first {len(shown)}; --json lists up to 100."
    totals_only = large and len(shown) == 1
    pairs, columns = ([], []) if totals_only else flow_columns(shown, game, players)
    layout = _Layout(
        [f" {k}" if len(shown) > 1 else "" for k in range(1, len(shown) + 1)],
        telling_digits(columns, digits),
    )
    rows: list[_Row] = [
        ((players[player], edge), flows)
        for (player, edge), flows in zip(pairs, zip(*columns, strict=True), strict=True)
    ]
    if paths:
        flows = _path_table(shown, players, layout)
    elif totals_only:
        flows = iter(["--paths, --csv and --json give each player's flows."])
    else:
        flows = layout.shortened(["player", "edge"], "flow", rows)
    totals = _edge_totals(shown, layout) if large or len(shown[0].flows) > 1 else ()
    costs = _costs(shown, players, layout, _MOST_PLAYERS_IF_LARGE if large else MOST_ROWS)
    totals_first = large or len(shown[0].edge_flows) > _MOST_EDGES_IF_SMALL
    for blocks in (totals, costs, flows) if totals_first else (flows, totals, costs):
        yield from blocks
    forms = [
        f"{'Equilibrium' + label if label else 'The equilibrium'} {_exact_form(each, in_full)}"
        for label, each in zip(layout.labels, shown, strict=True)
        if isinstance(each, Equilibrium) and not large
    ]
    if forms:
        yield "\n".join(forms)
    yield from stability_lines([each for each in shown if isinstance(each, Equilibrium)])


@dataclass(frozen=True)
class _Layout:
    """What follows the heading of each equilibrium's column, and the digits of every number."""

    labels: Sequence[str]
    digits: int

    def headings(self, noun: str) -> list[str]:
        return [noun + label for label in self.labels]

    def cells(self, numbers: Sequence[Number]) -> list[str]:
        return [numeral(number, self.digits) for number in numbers]

    def shortened(self, keys: Sequence[str], noun: str, rows: Sequence[_Row]) -> Iterator[Block]:
        """Yield the table; if it is too long, only the rows in which the equilibria differ."""
        if len(rows) > MOST_ROWS and len(self.labels) > 1:
            varied = [row for row in rows if self._varies(row[1])]
            if alike := len(rows) - len(varied):
                yield f"The other {alike:,} {noun}s are alike in these; --json has them."
            rows = varied
        if rows:
            cells = ([*names, *self.cells(numbers)] for names, numbers in rows)
            yield first_rows([*keys, *self.headings(noun)], cells, len(rows), keys=len(keys))

    def _varies(self, numbers: Sequence[Number]) -> bool:
        distinct = list({id(number): number for number in numbers}.values())
        return len(distinct) > 1 and len(set(self.cells(distinct))) > 1


def _distinct_players(shown: _Listed, digits: int | None) -> dict[str, str]:
    """Return the label of each player to list; one stands for all of a count that look alike."""
    texts: dict[int, str] = {}
    seen: dict[tuple[int, ...], object] = {}
    tables = [own for each in shown for own in (each.costs, each.flows)]

    def text(number: Number) -> str:
        if id(number) not in texts:
            texts[id(number)] = numeral(number, digits) if is_visible(number) else ""
        return texts[id(number)]

    def looks(player: str) -> object:
        key = tuple([id(own[player]) for own in tables])  # The players of a team share these.
        if key not in seen:
            seen[key] = [
                (
                    text(each.costs[player]),
                    {e: t for e, f in each.flows[player].items() if (t := text(f))},
                )
                for each in shown
            ]
        return seen[key]

    return merged_namesakes(list(shown[0].flows), looks)


def _edge_totals(shown: _Listed, layout: _Layout) -> Iterator[Block]:
    edges = dict.fromkeys(edge for each in shown for edge in each.edge_flows)
    rows = (([edge], [each.edge_flows.get(edge, _NOUGHT) for each in shown]) for edge in edges)
    used: list[_Row] = [row for row in rows if any(map(is_visible, row[1]))]
    yield from layout.shortened(["edge"], "total flow", used)
    if idle := len(edges) - len(used):
        yield f"There is no flow on {counted(idle, 'other edge' if used else 'edge')}."


def _costs(
    shown: _Listed, players: Mapping[str, str], layout: _Layout, most: int
) -> Iterator[Block]:
    rows = [
        [label, *layout.cells([each.costs[player] for each in shown])]
        for player, label in list(players.items())[:most]
    ]
    if isinstance(first := shown[0], ReportedEquilibrium):
        tolled = first.tolled
    else:
        tolled = any(edge.toll for edge in (first.game.edges if first.game else ()))
    if len(shown[0].costs) > 1 or tolled:
        rows.append(
            [
                "all, without tolls" if tolled else "all together",
                *layout.cells([each.total_cost for each in shown]),
            ]
        )
    yield Table(["player", *layout.headings("cost")], rows, left_out=max(len(players) - most, 0))


def _path_table(shown: _Listed, players: Mapping[str, str], layout: _Layout) -> Iterator[Block]:
    rows = []
    skipped = pathless([each for each in shown if isinstance(each, Equilibrium)])
    for player, label in ((p, label) for p, label in players.items() if p not in skipped):
        found = [
            {path.edges: path.flow for path in each.paths(player)}
            for each in shown
            if isinstance(each, Equilibrium)
        ]
        for edges in dict.fromkeys(edges for own in found for edges in own):
            rows.append((label, [own.get(edges, _NOUGHT) for own in found], ", ".join(edges)))
    if rows:
        cells = [[label, *layout.cells(flows), path] for label, flows, path in rows[:MOST_ROWS]]
        headings = ["player", *layout.headings("flow"), "path"]
        yield Table(headings, cells, prose=True, left_out=len(rows) - len(cells))


def _exact_form(equilibrium: Equilibrium, in_full: bool) -> str:
    if equilibrium.rational:
        return "is rational."
    for player, own in equilibrium.flows.items():
        for edge, flow in own.items():
            if flow.is_rational is False:
                return f"is irrational: the flow of {player} on {edge} {_as_root(flow, in_full)}"
    return "is known by proved bounds on each flow, not by an exact form."


def _as_root(flow: Real, in_full: bool) -> str:
    minimal = polynomial(map(Fraction, flow.minimal_polynomial()))
    if len(text := str(minimal)) > _LONGEST_POLYNOMIAL and not in_full:
        return f"has degree {minimal.degree}; --json has its minimal polynomial."
    return f"has degree {minimal.degree}, with the minimal polynomial\n  {text}"
