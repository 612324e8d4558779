"""Write the equilibria of an accepted certificate in decimals, with no digit that is not proved."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import cache
from typing import Any

from certificates.core.arithmetic.univariate import Interval
from certificates.core.checker import Proved
from certificates.core.reading import written

_DIGITS_OF_BOUNDS = 4
_MOST_TELLING_DIGITS = 700  # The checker parts two equilibria with at most 2,048 bits.


def equilibria(
    proved: Proved, choices: Sequence[Sequence[int]], digits: int, *, tell_apart: bool
) -> tuple[dict[str, Any], ...]:
    """Return the JSON form of each choice, with more digits if need be to `tell_apart` two."""
    while True:
        listed = tuple(_equilibrium(proved, choice, digits) for choice in choices)
        alike = (
            tell_apart and listed[1:] and len({str(each["flows"]) for each in listed}) < len(listed)
        )
        if not alike or digits >= _MOST_TELLING_DIGITS:
            return listed
        digits += 2 + digits // 2


def decimal(bounds: Interval, digits: int) -> str:
    """Return the most digits, up to `digits`, that both bounds round to; or else the bounds.

    >>> decimal((Fraction("1.4994"), Fraction("1.5014")), 30)
    '1.50'
    """
    low, high = bounds
    if low < high:  # Longer roundings differ for certain.
        digits = min(digits, (abs(low) // (high - low)).bit_length() // 3 + 2)
    for places in range(digits, 0, -1):
        if (rounded := _rounded(low, places)) == _rounded(high, places):
            unit = Decimal((0, (1,), rounded.adjusted() + 1 - places))
            return _text(_context(places).quantize(rounded, unit), places) if rounded else "0"
    least, most = (
        _text(_rounded(end, _DIGITS_OF_BOUNDS, rounding), _DIGITS_OF_BOUNDS)
        for end, rounding in ((low, ROUND_FLOOR), (high, ROUND_CEILING))
    )
    return f"between {least} and {most}"


def directed(value: Fraction, digits: int, rounding: str) -> str:
    """Return a decimal of at most that many digits, rounded in the given direction."""
    return _text(_context(digits).normalize(_rounded(value, digits, rounding)), digits)


def _equilibrium(proved: Proved, choice: Sequence[int], digits: int) -> dict[str, Any]:
    sizes = {team[0]: len(team) for team in proved.teams.values()}
    first: dict[str, Any] = dict.fromkeys(proved.game.players)  # None for one without demand
    for team in proved.teams.values():
        first |= dict.fromkeys(team, team[0])
    flows, costs, loads, total = _enclose(proved, choice, 4 * digits + 64, sizes)
    parts = [part for part in proved.parts for _ in part.copies]
    kinds = {
        part.equilibria[position].rational for part, position in zip(parts, choice, strict=True)
    }
    rational = False if False in kinds else None if None in kinds else True

    def convert(show: Callable[[Interval], str]) -> dict[str, Any]:
        rows = {p: {e: show(flow) for e, flow in own.items()} for p, own in flows.items()}
        paid, nothing = {player: show(cost) for player, cost in costs.items()}, show(_total([]))
        return {
            "flows": {player: {**rows.get(speaker, {})} for player, speaker in first.items()},
            "costs": {player: paid.get(speaker, nothing) for player, speaker in first.items()},
        }

    rounded = cache(lambda bounds: decimal(bounds, digits))  # Copies of a part share their flows.
    return {
        **convert(rounded),
        "edge_flows": {edge: rounded(load) for edge, load in loads.items()},
        "total_cost": rounded(total),
        **({"tolled": True} if any(edge.toll for edge in proved.game.edges.values()) else {}),
        "rational": rational,
        "exact": convert(lambda bounds: written(bounds[0])) if rational else None,
    }


def _enclose(
    proved: Proved, choice: Sequence[int], bits: int, sizes: dict[str, int]
) -> tuple[dict[str, dict[str, Interval]], dict[str, Interval], dict[str, Interval], Interval]:
    """Return bounds on the flows, the payments, the loads, and the total cost, which has no tolls.

    Each copy in turn takes the chosen equilibrium. The first player of each team speaks for it, and
    `sizes` says for how many.
    """
    flows: dict[str, dict[str, Interval]] = {player: {} for player in sizes}
    for edge, crossing in proved.forced.items():
        for player in filter(sizes.__contains__, crossing):
            flows[player][edge] = (crossing[player], crossing[player])
    positions = iter(choice)
    for part in proved.parts:
        enclosures = [known.enclosure(bits) for known in part.equilibria]
        for copy in part.copies:
            for (i, e), (low, high) in enclosures[next(positions)].items():
                count = part.part.legs[i].count
                for player in filter(sizes.__contains__, copy.players[i]) if high else ():
                    flows[player][copy.edges[e]] = (low / count, high / count)
    edges = proved.game.edges
    loads = dict.fromkeys(edges, _total([]))
    for player, own in flows.items():
        for edge, (low, high) in own.items():
            least, most = loads[edge]
            loads[edge] = (least + sizes[player] * low, most + sizes[player] * high)
    unit_costs: dict[int, list[Fraction]] = {}

    def cost(player: str, side: int) -> Fraction:
        paid = Fraction(0)
        for edge, flow in flows[player].items():
            curve = edges[edge].cost_for(player)  # Each edge has its own object, evaluated once.
            if id(curve) not in unit_costs:
                unit_costs[id(curve)] = [curve.at(load)[0] for load in loads[edge]]
            paid += flow[side] * unit_costs[id(curve)][side]
        return paid

    def tolls(player: str) -> Interval:
        tolled = [(edges[e].toll, flow) for e, flow in flows[player].items() if edges[e].toll]
        return _total([(toll * low, toll * high) for toll, (low, high) in tolled])

    order = {edge: position for position, edge in enumerate(edges)}
    costs = {player: (cost(player, 0), cost(player, 1)) for player in flows}
    return (
        {
            player: dict(sorted(own.items(), key=lambda item: order[item[0]]))
            for player, own in flows.items()
        },
        {player: _total([own, tolls(player)]) for player, own in costs.items()},
        loads,
        _total([(sizes[p] * low, sizes[p] * high) for p, (low, high) in costs.items()]),
    )


def _total(terms: Sequence[Interval]) -> Interval:
    low, high = (sum((term[side] for term in terms), Fraction(0)) for side in (0, 1))
    return low, high


def _context(digits: int, rounding: str | None = None) -> Context:
    return Context(digits, rounding or "ROUND_HALF_EVEN", MIN_EMIN, MAX_EMAX, traps=[])


def _rounded(value: Fraction, digits: int, rounding: str | None = None) -> Decimal:
    return _context(digits, rounding).divide(*map(Decimal, value.as_integer_ratio()))


def _text(value: Decimal, digits: int) -> str:
    return format(value, "f" if -7 < value.adjusted() < digits else "e")
