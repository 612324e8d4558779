"""The game H: a scaled copy of the gadget for each weight, with p and q crossing all in series."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from html import escape
from itertools import count
from math import floor
from typing import Any

import networkx

from asrg.costs.cost import Cost, as_cost
from asrg.errors import InputError
from asrg.files.graphs import from_networkx
from asrg.game import Game, Player, require_game
from asrg.legs import find_legs
from asrg.messages import located, quoted
from asrg.numbers.polynomials import Polynomial
from asrg.numbers.rationals import NumberLike, fraction_text, short_text
from gadget import builtin_game
from gadget.kkt.splitting import split
from reduction.building.fit import Fitness
from reduction.building.gadget_graph import single_path_players
from reduction.building.template import Template, template_of
from reduction.shipped import all_equilibria
from reduction.weights import as_target, as_weights, target_data, weights_text

_CONNECTOR = as_cost("x")


@dataclass(frozen=True, repr=False)
class Reduction:
    """The `game` H with its `bound`, the instance that it stands for, and its gadget's `fitness`.

    `warnings` says what the user should know before relying on H.
    """

    game: Game
    bound: Fraction
    weights: tuple[int, ...]
    target: Fraction
    fitness: Fitness
    warnings: tuple[str, ...]

    def to_dict(self, *, digits: int = 30) -> dict[str, Any]:
        """Return the fields that `asrg reduce --json` prints; the game itself goes to a file."""
        return {
            "weights": list(self.weights),
            "target": target_data(self.target),
            "bound": fraction_text(self.bound),
            "players": len(self.game.players),
            "edges": len(self.game.edges),
            "fitness": self.fitness.to_dict(digits=digits),
            "warnings": list(self.warnings),
        }

    def __str__(self) -> str:
        return (
            f"weights {weights_text(self.weights)} and target {short_text(self.target)}: "
            f"{len(self.game.players):,} players, {len(self.game.edges):,} edges, "
            f"bound {short_text(self.bound)}"
        )

    def __repr__(self) -> str:
        return f"<Reduction of {self}>"

    def _repr_html_(self) -> str:
        lines = [str(self), *(f"Warning: {warning}" for warning in self.warnings)]
        return "".join(f"<p>{escape(line)}</p>" for line in lines)


def reduce(
    weights: Iterable[NumberLike],
    *,
    target: NumberLike | None = None,
    gadget: Game | None = None,
    time_limit: float = 300,
) -> Reduction:
    """Build the game that has an equilibrium within its bound iff some weights sum to the target.

    Weights are positive whole numbers. The target, by default half their total, lies between 0
    and the total. The gadget is by default `repaired-G`; with an unfit one the "iff" may fail, and
    the result warns of it. A gadget that is not built in is audited first, for up to `time_limit`
    seconds, and UndecidedError is raised unless all its equilibria are then known. The rest takes
    time linear in the number of weights.
    """
    sizes = as_weights(weights)
    goal = as_target(target, sizes)
    gadget = builtin_game("repaired-G") if gadget is None else gadget
    with located("gadget"):
        require_game(gadget)
        single_path_players(split(gadget))
    equilibria = all_equilibria(gadget, time_limit=time_limit, recheck=False)
    return compose(template_of(equilibria), sizes, goal)


def compose(template: Template, weights: tuple[int, ...], target: Fraction) -> Reduction:
    """Build H for weights and a target that are known to be valid."""
    bound, paddings = _bound(template, weights, target)
    game = _network(template, weights, bound, paddings)
    warnings = [] if template.fitness.fit else [f"the gadget is {template.fitness}"]
    if target.denominator > 1:
        warnings.append(f"the target {short_text(target)} is not whole, so no subset sums to it")
    if flat := [edge.id for edge in template.edges if _starts_flat(edge.cost)]:
        warnings.append(f"the cost of the gadget's edge {quoted(flat[0])} is not strictly rising")
    return Reduction(game, bound, weights, target, template.fitness, tuple(warnings))


def _bound(
    template: Template, weights: Sequence[int], target: Fraction
) -> tuple[Fraction, list[Cost]]:
    """Return the least whole C above all that anyone may pay, and the costs that lift p and q."""
    whole = sum(weights)
    budgets = [
        allowance
        + whole * fixed
        + (len(weights) + 1) * player.demand * _CONNECTOR.value(player.demand)
        for allowance, fixed, player in zip(
            template.trade.allowances(target, whole - target),
            template.fixed_costs,
            template.crossing,
            strict=True,
        )
    ]
    bound = Fraction(floor(max(*budgets, max(weights) * template.dearest)) + 1)
    return bound, [
        _CONNECTOR.scaled((bound - budget) / player.demand**2)
        for budget, player in zip(budgets, template.crossing, strict=True)
    ]


def _network(
    template: Template, weights: Sequence[int], bound: Fraction, paddings: list[Cost]
) -> Game:
    """Compose H. Whatever belongs to copy i has a name that ends in _i, and nothing else does."""
    mark = "_"
    while any(mark in player.id for player in template.crossing):
        mark += "_"
    graph: networkx.MultiDiGraph[str] = networkx.MultiDiGraph()
    positions, homes = count(), dict[str, int]()

    def add(name: str, source: str, target: str, cost: Cost) -> None:
        graph.add_edge(source, target, id=name, cost=cost, position=next(positions))

    players, exits = [], [f"{player.id}.padded" for player in template.crossing]
    for player, padding, node in zip(template.crossing, paddings, exits, strict=True):
        add(f"{player.id}.padding", f"{player.id}.source", node, padding)
    for i, weight in enumerate(weights, 1):
        suffix = f"{mark}{i}"
        for player, node in zip(template.crossing, exits, strict=True):
            add(f"{player.id}.link{i - 1}", node, player.source + suffix, _CONNECTOR)
        exits = [player.target + suffix for player in template.crossing]
        for edge in template.edges:
            cost = edge.cost.scaled(weight)
            add(edge.id + suffix, edge.source + suffix, edge.target + suffix, cost)
            homes[edge.id + suffix] = i
        players += [
            Player(
                player.id + suffix, player.source + suffix, player.target + suffix, player.demand
            )
            for player in template.local
        ]
    for player, node in zip(template.crossing, exits, strict=True):
        add(f"{player.id}.link{len(weights)}", node, f"{player.id}.target", _CONNECTOR)
        players.append(
            Player(player.id, f"{player.id}.source", f"{player.id}.target", player.demand)
        )
    game = from_networkx(graph, players, bound=bound)
    _confirm_routes(game, homes, len(template.local))
    return game


def _confirm_routes(game: Game, homes: dict[str, int], local: int) -> None:
    """Refuse H unless its last two players have one path, and each other stays in its own copy."""
    for index, legs in enumerate(find_legs(game.edges, game.players)):
        usable = [game.edges[edge].id for leg in legs or () for edge in leg.edges]
        if index >= len(game.players) - 2:
            fault = "has more than one path" if len(usable) > len(legs or ()) else None
        else:
            strays = any(homes.get(edge) != index // local + 1 for edge in usable)
            fault = "can leave its copy" if strays else None
        if fault:
            name = quoted(game.players[index].id)
            raise InputError(f"gadget: once its copies are in series, player {name} {fault}")


def _starts_flat(cost: Cost) -> bool:
    """A convex, nondecreasing cost rises strictly unless its first piece is constant."""
    first = cost.pieces[0].expression
    return isinstance(first, Polynomial) and first.degree < 1
