"""The page of `show`: a game's edges, costs and players, with every number exact."""

import re
from collections.abc import Callable, Iterator
from fractions import Fraction

from asrg.costs.cost import Cost
from asrg.costs.expression import Expression, expression_text
from asrg.game import Game
from asrg.messages import counted, listed
from asrg.network.members import Edge, Player
from asrg.numbers.polynomials import Polynomial, signed_sum
from asrg.numbers.rationals import fraction_text
from asrg_cli.blocks import Block, Table
from asrg_cli.listing.namesakes import merged_namesakes
from asrg_cli.numerals import exactly, numeral

_MOST_LISTED = 1000
_MOST_ALLOWED_LISTED = 20


def game_page(game: Game) -> Iterator[Block]:
    """Yield the size of the game, and the tables of its edges and of its players."""
    links = counted(len(game.edges), "parallel link" if game.is_parallel_links else "edge")
    yield (
        f"A game of {counted(len(game.players), 'player')} on {links}.\n"
        "A cost is paid by each unit of flow, and x is the total flow on the edge."
    )
    rows = [row for edge in game.edges[:_MOST_LISTED] for row in _edge_rows(edge)]
    hidden = len(game.edges[_MOST_LISTED:])
    yield Table(["edge", "from", "to", "cost"], rows, keys=3, prose=True, left_out=hidden)
    yield _players(game)
    if game.bound is not None:
        yield f"The bound on each player's cost is {_number(game.bound)}."
    if game.assumed_convex:
        yield f"Convexity is assumed, not proved, for {listed(game.assumed_convex)}."


def _edge_rows(edge: Edge) -> Iterator[list[str]]:
    lines = list(_cost_lines(edge.cost))
    for player, label in merged_namesakes(list(edge.costs), edge.costs.get).items():
        lines += (f"for {label}: {line}" for line in _cost_lines(edge.costs[player]))
    yield [edge.id, edge.source, edge.target, lines[0]]
    yield from (["", "", "", line] for line in lines[1:])


def _cost_lines(cost: Cost) -> Iterator[str]:
    for piece in cost.pieces:
        reach = "beyond that: " if piece.upto is None else f"up to {_number(piece.upto)}: "
        formula = _formula(piece.expression, _number)
        yield reach * (len(cost.pieces) > 1) + formula
        if re.search(r"[0-9/]{12}", formula) and isinstance(piece.expression, Polynomial):
            yield f"(about {_formula(piece.expression, _rounded)})"
    if kinks := cost.kinks:
        yield f"(the slope jumps at {listed([*map(_number, kinks)])})"
    if (capacity := cost.capacity) is not None:
        yield f"(the capacity is {_number(capacity)})"


def _formula(expression: Expression, write: Callable[[Fraction], str]) -> str:
    if not isinstance(expression, Polynomial) or not expression.coefficients:
        return expression_text(expression)
    terms = []
    for power, coefficient in reversed(list(enumerate(expression.coefficients))):
        if coefficient:
            text = write(coefficient)
            factor = text[:-1] if abs(coefficient) == 1 else f"{text}*"
            terms.append(f"{factor}x^{power}".removesuffix("^1") if power else text)
    return signed_sum(terms)


def _rounded(number: Fraction) -> str:
    return numeral(number, 6).removeprefix("≈")


def _number(number: Fraction) -> str:
    """Write a number exactly: as a decimal, unless its fraction is much shorter."""
    decimal, fraction = exactly(number), fraction_text(number)
    return decimal if len(decimal) <= len(fraction) + 2 else fraction


def _players(game: Game) -> Table:
    players = game.declared_players
    counts = any(player.count for player in players)
    limits = any(player.edges is not None for player in players)
    headings = ["player", "from", "to", "demand", *["count"] * counts, *["allowed edges"] * limits]
    rows = [
        [
            *(player.id, player.source, player.target, _number(player.demand)),
            *([str(player.count or 1)] if counts else ()),
            *([_allowed(player, game)] if limits else ()),
        ]
        for player in players[:_MOST_LISTED]
    ]
    return Table(headings, rows, keys=3, prose=limits, left_out=len(players) - len(rows))


def _allowed(player: Player, game: Game) -> str:
    if player.edges is None or len(player.edges) == len(game.edges):
        return "all"
    if len(player.edges) <= max(_MOST_ALLOWED_LISTED, len(game.edges) / 2):
        return listed(player.edges, _MOST_ALLOWED_LISTED) or "none"
    allowed = set(player.edges)
    return f"all but {listed([edge.id for edge in game.edges if edge.id not in allowed], 5)}"
