"""The flows and costs that a sweep tabulates and plots."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from operator import attrgetter
from typing import SupportsFloat, TypeAlias

from asrg.equilibrium import Equilibrium
from asrg.errors import InputError
from asrg.game import Game
from asrg.messages import quoted, suggestion
from asrg.numbers.reals import Real
from gadget import Sweep

Quantities: TypeAlias = Mapping[str, Callable[[Equilibrium], SupportsFloat]]
"""The label of each quantity, and the function that takes it from an equilibrium."""

Measures: TypeAlias = dict[str, Callable[[Equilibrium], Real]]


def chosen(
    game: Game,
    flows: Iterable[tuple[str, str]],
    edges: Iterable[str],
    costs: Iterable[str],
    total_cost: bool,
) -> Measures:
    """Return the quantities that the user names. A player with a count stands for its first."""
    players = {player.id: player.id for player in game.players}
    players |= {player.id: f"{player.id}_1" for player in game.declared_players if player.count}
    links = {edge.id: edge.id for edge in game.edges}

    def known(name: str, names: Mapping[str, str], noun: str) -> str:
        if name not in names:
            raise InputError(f"the game has no {noun} {quoted(name)}{suggestion(name, names)}")
        return names[name]

    found: Measures = {}
    for player, edge in flows:
        found |= _flow(known(player, players, "player"), known(edge, links, "edge"))
    for edge in edges:
        found[f"total flow on {edge}"] = partial(_edge_flow, known(edge, links, "edge"))
    for player in (known(name, players, "player") for name in costs):
        found[f"cost of {player}"] = partial(_cost, player)
    return found | ({"total cost": attrgetter("total_cost")} if total_cost else {})


def most_telling(result: Sweep) -> Measures:
    """Return the flow that varies most at one demand, against how much it varies in all."""
    samples = [sample.audit.equilibria for sample in result.samples if sample.audit.equilibria]
    pairs = dict.fromkeys(
        (p, e)
        for listed in samples
        for each in listed
        for p, own in each.flows.items()
        for e in own
    )

    def score(pair: tuple[str, str]) -> tuple[float, float]:
        columns = [[float(each.flow(*pair)) for each in listed] for listed in samples]
        spread = max(map(max, columns)) - min(map(min, columns))
        apart = max(max(column) - min(column) for column in columns)
        return round(apart / (spread or 1), 1), spread

    return _flow(
        *max(pairs, key=score, default=(result.game.players[0].id, result.game.edges[0].id))
    )


def _flow(player: str, edge: str) -> Measures:
    return {f"flow of {player} on {edge}": lambda each: each.flow(player, edge)}


def _edge_flow(edge: str, equilibrium: Equilibrium) -> Real:
    return equilibrium.edge_flows[edge]


def _cost(player: str, equilibrium: Equilibrium) -> Real:
    return equilibrium.costs[player]
