"""Equilibria side by side, with enough digits to tell them apart."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from asrg.equilibrium import Equilibrium
from asrg.game import Game
from asrg.numbers.polynomials import polynomial
from asrg.numbers.reals import Real
from asrg_cli.blocks import MOST_ROWS, Block, first_rows
from asrg_cli.numerals import Number, numeral, telling_digits

MOST_SHOWN = 10
_MOST_SHOWN_IF_LARGE = 3
_LONGEST_POLYNOMIAL = 76
_NOUGHT = Fraction(0)


@dataclass(frozen=True)
class Printed:
    """An equilibrium read back from its JSON form, as the checker reports it."""

    flows: Mapping[str, Mapping[str, Number]]
    costs: Mapping[str, Number]


def read_back(data: Mapping[str, Any]) -> Printed:
    """Take the exact fractions of an equilibrium's JSON form if it has them, else its decimals."""
    numbers = data["exact"] if data["rational"] else data

    def read(text: str) -> Number:
        if not data["rational"]:
            return text
        top, _, bottom = text.partition("/")  # The limits on users' numbers do not apply here.
        return Fraction(int(Decimal(top)), int(Decimal(bottom or 1)))

    return Printed(
        {p: {e: read(flow) for e, flow in own.items()} for p, own in numbers["flows"].items()},
        {player: read(cost) for player, cost in numbers["costs"].items()},
    )


def flow_columns(
    equilibria: Sequence[Equilibrium | Printed], game: Game | None = None
) -> tuple[list[tuple[str, str]], list[list[Number]]]:
    """Return each (player, edge) that carries flow anywhere, and each equilibrium's flows there."""
    order = {edge.id: position for position, edge in enumerate(game.edges if game else ())}
    pairs = [
        (player, edge)
        for player in equilibria[0].flows
        for edge in sorted(
            dict.fromkeys(edge for each in equilibria for edge in each.flows[player]),
            key=lambda edge: order.get(edge, 0),
        )
    ]
    return pairs, [[each.flows[p].get(e, _NOUGHT) for p, e in pairs] for each in equilibria]


def equilibria_page(
    equilibria: Sequence[Equilibrium | Printed],
    digits: int | None,
    *,
    game: Game | None = None,
    in_full: bool = False,
) -> Iterator[Block]:
    """Yield the flows, the costs and the exact forms. `in_full` prints long polynomials too."""
    if not equilibria:
        return
    large = sum(map(len, equilibria[0].flows.values())) > MOST_ROWS
    shown = equilibria[: _MOST_SHOWN_IF_LARGE if large else MOST_SHOWN]
    if len(equilibria) > len(shown):
        yield f"Here are the first {len(shown)}; --json lists up to 100."
    pairs, columns = flow_columns(shown, game)
    digits = telling_digits(columns, digits)
    rows = list(zip(pairs, zip(*columns, strict=True), strict=True))
    if len(rows) > MOST_ROWS and len(shown) > 1:
        rows = [row for row in rows if _varies(row[1], digits)]
        yield f"The other {len(pairs) - len(rows):,} flows are alike in these; --json has them."
    labels = [f" {k}" if len(shown) > 1 else "" for k in range(1, len(shown) + 1)]
    if rows:
        yield first_rows(
            ["player", "edge", *(f"flow{label}" for label in labels)],
            ([*pair, *(numeral(flow, digits) for flow in flows)] for pair, flows in rows),
            len(rows),
            keys=2,
        )
    yield first_rows(
        ["player", *(f"cost{label}" for label in labels)],
        ([p, *(numeral(each.costs[p], digits) for each in shown)] for p in shown[0].costs),
        len(shown[0].costs),
    )
    forms = [
        f"{'Equilibrium' + label if label else 'The equilibrium'} {_exact_form(each, in_full)}"
        for label, each in zip(labels, shown, strict=True)
        if isinstance(each, Equilibrium) and not large
    ]
    if forms:
        yield "\n".join(forms)


def _varies(flows: Sequence[Number], digits: int) -> bool:
    distinct = {id(flow): flow for flow in flows}.values()
    return len(distinct) > 1 and len({numeral(flow, digits) for flow in distinct}) > 1


def _exact_form(equilibrium: Equilibrium, in_full: bool) -> str:
    if equilibrium.rational:
        return "is rational."
    for player, own in equilibrium.flows.items():
        for edge, flow in own.items():
            if flow.is_rational is False:
                return f"is irrational: the flow of {player} on {edge} {_as_root(flow, in_full)}"
    return "is known by enclosures, which refine to any --digits."


def _as_root(flow: Real, in_full: bool) -> str:
    minimal = polynomial(map(Fraction, flow.minimal_polynomial()))
    if len(text := str(minimal)) > _LONGEST_POLYNOMIAL and not in_full:
        return f"has degree {minimal.degree}; --json has its minimal polynomial."
    return f"has degree {minimal.degree}, with the minimal polynomial\n  {text}"
