"""The record that `solve` returns, and how it is shown."""

import html
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from typing import Any

from asrg.errors import InputError
from asrg.messages import listed, printable, quoted

_ROWS_SHOWN = 12
_DIGITS_SHOWN = 12


@dataclass(frozen=True)
class PlayerType:
    """The players who have one support: the first `support_size` links of the `link_order`."""

    players: tuple[str, ...]
    support_size: int


@dataclass(frozen=True, repr=False)
class Solution:
    """An equilibrium on parallel links. Numbers are Decimals of `digits` significant digits.

    No marginal cost, edge flow or entry of `flows` is further than `error_bound` from its true
    value. `flows` leaves out the zeros, and is None if it was not asked for.

    Supports are nested: each is a prefix of `link_order`. `types` run from the widest support to
    the narrowest. `cost_ratio` is `total_cost` over `social_optimum`, and 1 if both are zero.

    If `unique` is False this is one of infinitely many equilibria, and if None, that hangs on a
    tie. `borderline` names the links at whose threshold a player sits, so closely that its flow
    is given as zero without proof that it is exactly so. The bound holds provided that the costs
    named in `assumed_convex` are convex.
    """

    method: str
    digits: int
    error_bound: Decimal
    marginal_costs: Mapping[str, Decimal]
    edge_flows: Mapping[str, Decimal]
    flows: Mapping[str, Mapping[str, Decimal]] | None
    costs: Mapping[str, Decimal]
    link_order: tuple[str, ...]
    support_sizes: Mapping[str, int]
    total_cost: Decimal
    social_optimum: Decimal
    cost_ratio: Decimal
    unique: bool | None
    borderline: tuple[str, ...]
    assumed_convex: tuple[str, ...]

    def support(self, player: str) -> tuple[str, ...]:
        """Return the links that the player uses, those with the most users first."""
        if player not in self.support_sizes:
            raise InputError(f"the game has no player {quoted(str(player))}")
        return self.link_order[: self.support_sizes[player]]

    @property
    def types(self) -> tuple[PlayerType, ...]:
        """The players, grouped by their support."""
        members: dict[int, list[str]] = {}
        for player, size in self.support_sizes.items():
            members.setdefault(size, []).append(player)
        return tuple(PlayerType(tuple(members[size]), size) for size in sorted(members)[::-1])

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader of the numbers should also be told, in sentences."""
        notes = []
        if self.unique is False:
            notes.append(
                "The equilibrium is not unique: flow can move between links of the same "
                "constant cost. This is one equilibrium."
            )
        if self.unique is None:
            notes.append(
                "Whether the equilibrium is unique hangs on a tie: links of the same constant "
                "cost are just empty or just full."
            )
        if self.borderline:
            notes.append(
                f"A player is at the threshold of {_listed(self.borderline)}: its flow there is "
                "zero to within the error bound, and the link is left out of its support."
            )
        if self.assumed_convex:
            notes.append(f"Convexity was assumed, not proved, for {_listed(self.assumed_convex)}.")
        return tuple(notes)

    def to_dict(self) -> dict[str, Any]:
        """Return JSON data, with every number as text; `flows` is None if not asked for."""
        flows = {player: _texts(own) for player, own in (self.flows or {}).items()}
        return {
            "method": self.method,
            "digits": self.digits,
            "error_bound": _text(self.error_bound),
            "marginal_costs": _texts(self.marginal_costs),
            "edge_flows": _texts(self.edge_flows),
            "flows": None if self.flows is None else flows,
            "costs": _texts(self.costs),
            "link_order": list(self.link_order),
            "support_sizes": dict(self.support_sizes),
            "types": [
                {"players": list(each.players), "support_size": each.support_size}
                for each in self.types
            ],
            "total_cost": _text(self.total_cost),
            "social_optimum": _text(self.social_optimum),
            "cost_ratio": _text(self.cost_ratio),
            "unique": self.unique,
            "borderline": list(self.borderline),
            "assumed_convex": list(self.assumed_convex),
        }

    def __repr__(self) -> str:
        lines = [self._summary()]
        for table in self._tables():
            widths = [max(map(len, column)) for column in zip(*table, strict=True)]
            lines += ("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in table)
        return "\n".join([*lines, *self.notes])

    def _repr_html_(self) -> str:
        parts = [_tagged("p", [self._summary()])]
        for heading, *rows in self._tables():
            cells = [_tagged("th", heading), *(_tagged("td", row) for row in rows)]
            parts.append(f"<table>{''.join(f'<tr>{row}</tr>' for row in cells)}</table>")
        return "".join([*parts, _tagged("p", self.notes)])

    def _summary(self) -> str:
        return (
            f"Solution by {self.method} to {self.digits} digits, error at most "
            f"{_text(self.error_bound)}; total cost {_short(self.total_cost)}, "
            f"{_short(self.cost_ratio)} times the optimum"
        )

    def _tables(self) -> list[list[Sequence[str]]]:
        players = (
            (name, _short(marginal), _short(self.costs[name]), str(self.support_sizes[name]))
            for name, marginal in self.marginal_costs.items()
        )
        links = ((name, _short(flow)) for name, flow in self.edge_flows.items())
        return [
            _table(("player", "marginal cost", "cost", "links used"), players, len(self.costs)),
            _table(("link", "flow"), links, len(self.edge_flows)),
        ]


def _table(heading: Sequence[str], rows: Iterable[Sequence[str]], size: int) -> list[Sequence[str]]:
    table = [heading, *([*map(printable, row)] for row in islice(rows, _ROWS_SHOWN))]
    if size > _ROWS_SHOWN:
        table.append([f"... {size - _ROWS_SHOWN:,} more", *[""] * (len(heading) - 1)])
    return table


def _tagged(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts)


def _listed(names: Sequence[str]) -> str:
    return listed([quoted(name) for name in names], _ROWS_SHOWN)


def _text(number: Decimal) -> str:
    return format(number, "g")


def _texts(numbers: Mapping[str, Decimal]) -> dict[str, str]:
    return {name: _text(number) for name, number in numbers.items()}


def _short(number: Decimal) -> str:
    return format(number, f".{_DIGITS_SHOWN}g")
