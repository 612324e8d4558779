"""The checker's own reading of a game file, and its own test of the costs."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any, TypeVar

from certificates.core import univariate
from certificates.core.expressions import parse
from certificates.core.reading import fields, items, place, quoted, require, text, written
from certificates.core.univariate import Univariate, derivative, is_nonnegative, value

T = TypeVar("T")

_REMARKS = dict.fromkeys(("name", "title", "description", "comment", "note", "remark"))


@dataclass(frozen=True)
class Cost:
    """A piecewise polynomial: `pieces[k]` holds between `breakpoints[k - 1]` and `[k]`."""

    breakpoints: tuple[Fraction, ...]
    pieces: tuple[Univariate, ...]

    def over(
        self, low: Fraction, high: Fraction
    ) -> Iterator[tuple[Fraction, Fraction, Univariate]]:
        """Yield the pieces that cover [low, high], each with its stretch.

        A breakpoint alone belongs to the piece before it: the next may be out of reach, and wrong.
        """
        first = sum(point <= low and point < high for point in self.breakpoints)
        ends = [low, *(point for point in self.breakpoints if low < point < high), high]
        for position, (left, right) in enumerate(pairwise(ends), first):
            yield left, right, self.pieces[position]

    def at(self, x: Fraction) -> tuple[Fraction, Fraction]:
        """Return the value and the slope at x."""
        piece = next(self.over(x, x))[2]
        return value(piece, x), value(derivative(piece), x)

    def window(self, start: Fraction, width: Fraction) -> Cost:
        """Return x -> cost(start + x), with the pieces that matter on [0, width]."""
        stretches, shift = list(self.over(start, start + width)), univariate.make([start, 1])
        return Cost(
            tuple(right - start for _, right, _ in stretches[:-1]),
            tuple(univariate.compose(p, shift) if start else p for *_, p in stretches),
        )


@dataclass(frozen=True)
class Game:
    """Edges as id: (tail, head, cost), players as id: (source, target, demand), and a bound."""

    edges: dict[str, tuple[str, str, Cost]]
    players: dict[str, tuple[str, str, Fraction]]
    bound: Fraction | None


def read_game(data: Any) -> Game:
    """Return the game in the data of a game file."""
    edges, players, bound, *_ = fields(data, "edges", "players", bound=None, **_REMARKS)
    game = Game(
        dict(_record(edge, "cost", _cost) for edge in items(edges)),
        dict(_record(player, "demand", _constant) for player in items(players)),
        None if bound is None else _constant(bound),
    )
    require(
        len({end in record for record in edges + players for end in ("from", "to")}) <= 1,
        "some of the fields 'from' and 'to' are missing, but not all",
    )
    require(len(game.edges) == len(edges), "two edges have the same id")
    require(len(game.players) == len(players), "two players have the same id")
    require(all(demand >= 0 for *_, demand in game.players.values()), "a demand is negative")
    return game


def require_same_game(proved: Game, given: Game) -> None:
    """Reject unless the two have the same edges and players, in whatever order."""
    for kind, ours, theirs in (
        ("edge", proved.edges, given.edges),
        ("player", proved.players, given.players),
    ):
        for name in [*ours, *theirs]:
            require(
                ours.get(name) == theirs.get(name),
                f"the certificate is about another game: {kind} {quoted(name)} differs",
            )


def require_valid_cost(cost: Cost, reach: Fraction) -> None:
    """Reject unless the cost is nonnegative, nondecreasing, convex and C¹ on [0, reach]."""
    stretches = list(cost.over(Fraction(0), reach))
    start, slope = cost.at(Fraction(0))
    require(start >= 0, "the cost is negative at 0")
    require(slope >= 0, "the cost decreases at 0")
    for left, right, piece in stretches:
        require(
            is_nonnegative(derivative(derivative(piece)), left, right), "the cost is not convex"
        )
    for (_, point, before), (_, _, after) in pairwise(stretches):
        gap = univariate.subtract(after, before)
        require(not value(gap, point), f"the cost jumps at {written(point)}")
        require(not value(derivative(gap), point), f"the slope jumps at {written(point)}")


def _record(data: Any, field: str, read: Callable[[Any], T]) -> tuple[str, tuple[str, str, T]]:
    name, content, tail, head, *_ = fields(
        data, "id", field, **{"from": "s", "to": "t"}, **_REMARKS
    )
    with place(f"the {field} of {quoted(_word(name))}"):
        return _word(name), (_word(tail), _word(head), read(content))


def _word(data: Any) -> str:
    return written(data) if type(data) is int else text(data)


def _constant(data: Any) -> Fraction:
    polynomial = parse(_word(data))
    require(len(polynomial) <= 1, f"{quoted(data)} is not a number")
    return value(polynomial, Fraction(0))


def _cost(data: Any) -> Cost:
    *inner, last = data if isinstance(data, list) and data else [{"cost": data}]
    pairs = [fields(piece, "upto", "cost") for piece in inner]
    breakpoints = tuple(_constant(upto) for upto, _ in pairs)
    require(
        all(a < b for a, b in pairwise((Fraction(0), *breakpoints))),
        "the breakpoints do not increase from 0",
    )
    expressions = [expression for _, expression in pairs] + fields(last, "cost")
    return Cost(breakpoints, tuple(parse(_word(expression)) for expression in expressions))
