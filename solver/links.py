"""A game on parallel links as the solver sees it: links by their shape, players by their demand."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

from flint import arb

from asrg.costs.cost import Cost, Piece
from asrg.costs.enclosure import enclose, value_at
from asrg.costs.expression import (
    Expression,
    Polynomial,
    add,
    derivative,
    multiply,
    power,
    subexpressions,
)
from asrg.errors import InputError, UndecidedError
from asrg.game import Edge, Game, require_common_smooth_costs, require_game
from asrg.messages import quoted
from asrg.numbers.precision import working_precision
from asrg.numbers.rationals import exact_sum, height, short_text, to_fmpq

_NEAR = Fraction(17, 16)


@dataclass(frozen=True)
class Link:
    """A cost that stays at its threshold l(0) up to the load `flat`, and then rises by `pieces`.

    Only loads up to the total demand count. The last piece ends there, unless the link `has_pole`
    before that load or just past it. A constant link has no pieces.
    """

    threshold: Expression
    flat: Fraction
    pieces: tuple[Piece, ...]
    has_pole: bool

    @property
    def end(self) -> Fraction:
        """The capacity if the link `has_pole`, and otherwise the total demand."""
        return (self.pieces and self.pieces[-1].upto) or self.flat


@dataclass(frozen=True)
class ParallelLinks:
    """The links in the game's order, and the distinct positive demands from smallest to largest.

    The `counts[g]` players of demand `demands[g]` form group g. `rooms` gives, for each threshold
    at which some link is flat, the load that those links take at no rise in cost.
    """

    links: tuple[Link, ...]
    demands: tuple[Fraction, ...]
    counts: tuple[int, ...]
    total: Fraction
    rooms: dict[Expression, Fraction]

    @property
    def capacity(self) -> Fraction | None:
        """The demand that the links cannot carry, if each of them `has_pole`."""
        if all(link.has_pole for link in self.links):
            return exact_sum(link.end for link in self.links)
        return None


def parallel_links(game: Game) -> ParallelLinks:
    """Refuse a game that is not on parallel links, or whose links cannot carry its demand."""
    require_game(game)
    try:
        if not game.is_parallel_links:
            raise InputError(
                "the game is not on parallel links: its edges and players do not all share one "
                "source and one target"
            )
        require_common_smooth_costs(game, "the paper's algorithm")
    except InputError as error:
        raise InputError(f"{error}; the default method of `asrg solve` takes it") from None
    counts = Counter[Fraction]()
    for player in (player for player in game.declared_players if player.demand):
        counts[player.demand] += player.count or 1
    demands = sorted(counts, key=to_fmpq)
    total = exact_sum(demand * count for demand, count in counts.items())
    links = tuple(_link(edge, total) for edge in game.edges)
    rooms: dict[Expression, Fraction] = {}
    for link in links:
        if link.flat:
            rooms[link.threshold] = link.flat + rooms.get(link.threshold, 0)
    network = ParallelLinks(links, tuple(demands), tuple(map(counts.get, demands)), total, rooms)  # type: ignore[arg-type]
    if (capacity := network.capacity) is not None and total >= capacity:
        raise InputError(
            f"the total demand {short_text(total)} reaches the links' total capacity "
            f"{short_text(capacity)}, so no flow has a finite cost; the demand must stay below it"
        )
    return network


def _link(edge: Edge, total: Fraction) -> Link:
    capacity = edge.cost.capacity
    end = total if capacity is None else min(total, capacity)
    flat, pieces = Fraction(0), list[Piece]()
    for piece in _pieces_up_to(edge.cost, end):
        if pieces or not _is_constant(piece.expression):
            pieces.append(piece)
        else:
            flat = piece.upto or flat
    if pieces and not isinstance(pieces[0].expression, Polynomial):
        _check_rise(edge, pieces[0].expression, (flat + (pieces[0].upto or end)) / 2)
    if pieces and capacity is not None and total < capacity < total * _NEAR:
        end = capacity
        pieces.append(Piece(end, _towards_pole(pieces[-1].expression, total, end)))
    threshold = value_at(edge.cost.pieces[0].expression, Fraction(0))
    return Link(threshold, flat, tuple(pieces), end == capacity)


def _towards_pole(expression: Expression, start: Fraction, capacity: Fraction) -> Expression:
    """Continue a cost smoothly from `start` by a hyperbola, which is known to be convex."""
    room = capacity - start
    rise = multiply(
        value_at(derivative(expression), start),
        Polynomial((-start * room, room)),
        power(Polynomial((capacity, Fraction(-1))), Fraction(-1)),
    )
    return add(value_at(expression, start), rise)


def _pieces_up_to(cost: Cost, end: Fraction) -> list[Piece]:
    if not end:
        return []
    whole = [piece for piece in cost.pieces if piece.upto is not None and piece.upto < end]
    return [*whole, Piece(end, cost.pieces[len(whole)].expression)]


def _is_constant(expression: Expression) -> bool:
    return all(
        node.degree <= 0 for node in subexpressions(expression) if isinstance(node, Polynomial)
    )


def _check_rise(edge: Edge, expression: Expression, x: Fraction) -> None:
    """Stop at a constant in disguise, such as log(2x + 2) - log(x + 1): balls never settle it."""
    slope = derivative(expression)
    for bits in 128, 8192 + 64 * height(x):
        with working_precision(bits):
            ball = enclose(slope, arb(to_fmpq(x)))
            if not (ball.is_finite() and ball.contains(0)):
                return
    raise UndecidedError(
        f"edge {quoted(edge.id)}: the cost's slope at x = {short_text(x)} cannot be told from "
        "zero; if the cost is constant there, write it without x"
    )
