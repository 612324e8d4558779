"""The words of a network's picture: flows on the edges, cost functions, and players' journeys."""

import re
from collections.abc import Iterator, Mapping, Sequence

from asrg.costs.cost import Cost
from asrg.costs.expression import Expression, expression_text
from asrg.equilibrium import Equilibrium
from asrg.game import Game
from asrg.messages import listed
from asrg.network.members import Edge
from asrg.numbers.polynomials import Polynomial, signed_sum
from asrg.numbers.reals import Real
from asrg_cli.listing.namesakes import merged_namesakes
from asrg_cli.numerals import is_visible, numeral
from asrg_cli.pictures.canvas import INK, TEXT_COLOURS, name

DIGITS = 5

Line = tuple[str, str]
"""A line of text, and its colour."""

_LONGEST_INLINE = 20
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def player_colours(game: Game) -> dict[str, str]:
    """Return a colour for each player, or nothing if there are too many to list on an edge."""
    few = len(game.players) <= len(TEXT_COLOURS)
    return dict(zip((p.id for p in game.players), TEXT_COLOURS, strict=False)) if few else {}


def flow_lines(
    equilibrium: Equilibrium, edge: str, colours: Mapping[str, str], digits: int
) -> list[Line]:
    """Return each flow beside its player's name, or the total if the players have no `colours`."""
    if len(colours) < 2:
        load = equilibrium.edge_flows.get(edge, Real())
        return [(numeral(load, digits), INK)] if is_visible(load) else []
    flows = ((player, equilibrium.flow(player, edge)) for player in colours)
    return [(f"{name(p, 12)}: {numeral(f, digits)}", colours[p]) for p, f in flows if is_visible(f)]


def journey_lines(game: Game, colours: Mapping[str, str]) -> list[Line]:
    """Return each player's source, target and demand, if the players are few."""
    players = game.declared_players if len(game.declared_players) <= 2 * len(TEXT_COLOURS) else ()
    return [
        (
            f"{f'each of the {p.count:,} players ' if p.count else ''}{name(p.id)} sends "
            f"{numeral(p.demand, DIGITS)} from {name(p.source)} to {name(p.target)}",
            colours.get(p.id, INK),
        )
        for p in players
    ]


def cost_labels(edges: Sequence[Edge]) -> tuple[dict[str, list[Line]], list[Line]]:
    """Return the costs that fit on their edges, and a line under the picture for each other one."""
    inline: dict[str, list[Line]] = {}
    below: dict[tuple[str, ...], list[str]] = {}
    for edge in edges:
        texts = tuple(_cost_texts(edge))
        if len(texts) <= 3 and max(map(len, texts)) <= _LONGEST_INLINE:
            inline[edge.id] = [(text, INK) for text in texts]
        else:
            below.setdefault(texts, []).append(name(edge.id))
    notes = []
    for texts, ids in below.items():
        head = f"cost of {listed(ids, 8)}:"
        lines = [head, *(" " * 6 + text for text in texts)] if texts[1:] else [f"{head} {texts[0]}"]
        notes += [(line, INK) for line in lines]
    return inline, notes


def _cost_texts(edge: Edge) -> Iterator[str]:
    yield from _pieces(edge.cost)
    for player, label in merged_namesakes(list(edge.costs), edge.costs.get).items():
        yield from (f"for {name(label)}: {text}" for text in _pieces(edge.costs[player]))


def _pieces(cost: Cost) -> Iterator[str]:
    for piece in cost.pieces:
        reach = " beyond" if piece.upto is None else f" up to {numeral(piece.upto, 6)}"
        yield _short(piece.expression) + reach * (len(cost.pieces) > 1)


def _short(expression: Expression) -> str:
    """Write an expression as a textbook would; a rounded one is marked."""
    text = expression_text(expression)
    if isinstance(expression, Polynomial):
        terms = []
        for power, c in reversed(list(enumerate(expression.coefficients))):
            if c:
                factor = numeral(c, DIGITS) + "*" if abs(c) != 1 else "-" * (c < 0)
                terms.append(
                    f"{factor}x^{power}".removesuffix("^1") if power else numeral(c, DIGITS)
                )
        text = signed_sum([term.replace("≈", "") for term in terms]) if terms else "0"
        text = "≈ " * any("≈" in term for term in terms) + text
    text = re.sub(r"\^([0-9]+)", lambda match: match[1].translate(_RAISED), text)
    return (
        re.sub(r"(?<![/0-9.e+-])([0-9.]+)\*(?=x)", r"\1", text).replace("*", "·").replace("-", "−")
    )
