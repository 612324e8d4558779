"""The game H: a scaled copy of the gadget for each weight, with p and q crossing all in series."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from html import escape
from math import floor
from typing import Any

from asrg.costs.cost import Cost, as_cost
from asrg.errors import InputError
from asrg.game import Edge, Game, Player, require_game
from asrg.messages import located, quoted
from asrg.network.legs import find_legs
from asrg.numbers.polynomials import Polynomial
from asrg.numbers.rationals import NumberLike, fraction_text, short_text
from asrg.workers.deadline import Deadline, TimeLimit
from gadget import builtin_game
from reduction.building.fit import Fitness, gadget_equilibria
from reduction.building.template import Template, template_of
from reduction.weights import as_target, as_weights, target_data, weights_text

CONNECTOR = as_cost("x")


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
    time_limit: TimeLimit = 300,
) -> Reduction:
    """Build the game that has an equilibrium within its bound iff some weights sum to the target.

    Weights are positive whole numbers. The target, by default half their total, lies between 0
    and the total. The gadget is by default `repaired-G`; with an unfit one the "iff" may fail, and
    the result warns of it. The gadget is audited first, or its shipped proof is checked, for up to
    `time_limit` seconds, and UndecidedError is raised unless all its equilibria are then known. The
    rest takes time linear in the number of weights.
    """
    sizes = as_weights(weights)
    goal = as_target(target, sizes)
    gadget = builtin_game("repaired-G") if gadget is None else gadget
    limit = Deadline.after(time_limit)
    with located("gadget"):
        require_game(gadget)
        equilibria = gadget_equilibria(gadget, limit).product
    return compose(template_of(equilibria), sizes, goal)


def compose(template: Template, weights: tuple[int, ...], target: Fraction) -> Reduction:
    """Build H for weights and a target that are known to be valid."""
    bound, paddings = _bound(template, weights, target)
    game = _network(template, weights, bound, paddings)
    warnings = [] if template.fitness.fit else [f"the gadget is {template.fitness}"]
    if target.denominator > 1:
        warnings.append(f"the target {short_text(target)} is not whole, so no subset sums to it")
    if flat := [edge.id for edge in template.edges if _starts_flat(edge)]:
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
        + (len(weights) + 1) * player.demand * CONNECTOR.value(player.demand)
        for allowance, fixed, player in zip(
            template.trade.allowances(target, whole - target),
            template.fixed_costs,
            template.crossing,
            strict=True,
        )
    ]
    bound = Fraction(floor(max(*budgets, max(weights) * template.dearest)) + 1)
    return bound, [
        CONNECTOR.scaled((bound - budget) / player.demand**2)
        for budget, player in zip(budgets, template.crossing, strict=True)
    ]


def _network(
    template: Template, weights: Sequence[int], bound: Fraction, paddings: list[Cost]
) -> Game:
    """Compose H. Whatever belongs to copy i has a name that ends in _i, and nothing else does."""
    mark = "_"
    while any(mark in player.id for player in template.crossing):
        mark += "_"
    edges, players, homes = list[Edge](), list[Player](), dict[str, int]()
    paths: dict[str, list[str]] = {player.id: [] for player in template.crossing}

    def connect(player: Player, name: str, source: str, target: str, cost: Cost) -> None:
        edges.append(Edge(f"{player.id}.{name}", source, target, cost))
        paths[player.id].append(edges[-1].id)

    exits = [f"{player.id}.padded" for player in template.crossing]
    for player, padding, node in zip(template.crossing, paddings, exits, strict=True):
        connect(player, "padding", f"{player.id}.source", node, padding)
    for i, weight in enumerate(weights, 1):
        suffix = f"{mark}{i}"
        for player, node in zip(template.crossing, exits, strict=True):
            connect(player, f"link{i - 1}", node, player.source + suffix, CONNECTOR)
            paths[player.id] += _allowed(template, player, suffix) or ()
        exits = [player.target + suffix for player in template.crossing]
        copied, local = _copy(template, weight, suffix)
        homes |= {edge.id: i for edge in copied}
        edges += copied
        players += local
    for player, node in zip(template.crossing, exits, strict=True):
        source, target = f"{player.id}.source", f"{player.id}.target"
        connect(player, f"link{len(weights)}", node, target, CONNECTOR)
        allowed = None if player.edges is None else paths[player.id]
        players.append(Player(player.id, source, target, Fraction(player.demand), allowed))
    game = Game(edges, players, bound)
    _confirm_routes(game, homes, len(template.local))
    return game


def _copy(template: Template, weight: int, suffix: str) -> tuple[list[Edge], list[Player]]:
    """Return the edges and the local players of one copy, with any parameters' values put in."""
    names = {player.id: player.id for player in template.crossing}
    names |= {player.id: player.id + suffix for player in template.local}
    edges = [
        Edge(
            edge.id + suffix,
            edge.source + suffix,
            edge.target + suffix,
            edge.cost.scaled(weight),
            {names[j]: cost.scaled(weight) for j, cost in edge.costs.items() if j in names} or None,
        )
        for edge in template.edges
    ]
    players = [
        Player(names[j.id], j.source + suffix, j.target + suffix, Fraction(j.demand), allowed)
        for j in template.local
        for allowed in [_allowed(template, j, suffix)]
    ]
    return edges, players


def _allowed(template: Template, player: Player, suffix: str) -> list[str] | None:
    if player.edges is None:
        return None
    return [edge.id + suffix for edge in template.edges if edge.id in player.edges]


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


def _starts_flat(edge: Edge) -> bool:
    """A convex, nondecreasing cost rises strictly unless its first piece is constant."""
    firsts = (cost.pieces[0].expression for cost in (edge.cost, *edge.costs.values()))
    return any(isinstance(first, Polynomial) and first.degree < 1 for first in firsts)
