"""Whether a parameter enters a game affinely, and if so, at what rates."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from asrg.costs.cost import Cost, as_cost
from asrg.costs.parameters import Derived, as_number, using
from asrg.costs.syntax import SyntaxTree, syntax_tree
from asrg.costs.typed import typed_pieces
from asrg.errors import InputError
from asrg.game import Game
from asrg.messages import located, quoted
from asrg.network.formulas import require_known

_OBSTACLES = {
    "product": "is multiplied by itself",
    "divisor": "is in a divisor",
    "power": "is in a power",
}


@dataclass(frozen=True)
class Rates:
    """What a game gains for each unit by which a parameter grows. What it leaves alone is absent.

    `costs` is keyed by an edge and a player with an own cost, or None for the common cost. A rate
    is any function of x, and need not be a valid cost. `demands` is keyed by a declared player and
    the source and the target of its trip; of a count, each player has that rate.
    """

    costs: Mapping[tuple[str, str | None], Cost]
    tolls: Mapping[str, Fraction]
    demands: Mapping[tuple[str, str, str], Fraction]


def affine_rates(game: Game, name: str) -> Rates:
    """Return the rates of a parameter, or refuse it by the place and the reason.

    The test is on the formulas as typed, so it holds at every value. It refuses a few that are
    affine in disguise, such as `K*K/K`.
    """
    require_known([name], game.parameters)
    costs, tolls, demands = {}, {}, {}
    with using({**game.parameters, name: game.parameters[name] + 1}):
        for edge in game.edges:
            with located(f"edge {quoted(edge.id)}"):
                for owner, cost in _costs(edge.cost, edge.costs):
                    if text := _affine_text(cost, name):
                        costs[edge.id, owner] = as_cost(text) - cost
                if text := _affine_text(edge.toll, name):
                    tolls[edge.id] = as_number(text) - edge.toll
        for player in game.declared_players:
            with located(f"player {quoted(player.id)}"):
                for source, target, demand in player.trips:
                    if text := _affine_text(demand, name):
                        demands[player.id, source, target] = as_number(text) - demand
    return Rates(costs, tolls, demands)


def _costs(common: Cost, own: Mapping[str, Cost]) -> Iterator[tuple[str | None, Cost]]:
    yield None, common
    yield from own.items()


def _affine_text(value: Cost | Fraction, name: str) -> str | None:
    """Return the formula if the parameter is in it, and refuse it unless it is affine in that."""
    if not isinstance(value, Cost | Derived) or name not in (names := dict(value.parameters)):
        return None
    for upto, formula in typed_pieces(value.typed or ""):
        with located(f"{quoted(formula)} is not affine in {name}"):
            if upto and _depends(syntax_tree(upto, names), name):
                raise InputError("it moves the end of a piece")
            _depends(syntax_tree(formula, names), name)
    return value.typed


def _depends(node: SyntaxTree, name: str) -> bool:
    """Tell whether the parameter is in the tree; refuse any use but in sums and multiples."""
    uses = sum(_depends(operand, name) for operand in node.operands)
    allowed = {"sum": uses, "brackets": 1, "negative": 1, "product": 1}.get(node.kind, 0)
    if uses > allowed:
        raise InputError("it " + _OBSTACLES.get(node.kind, f"is under {node.kind}"))
    return uses > 0 or (node.kind == "parameter" and node.text == name)
