"""What a certificate of the claim "ranges" proves, in words."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import astuple
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction

from certificates.core.families.counts import Counted
from certificates.core.families.family import Family
from certificates.core.reading import written
from certificates.listing import directed
from certificates.wording import game_in_words

_MOST_NAMED = 6
_LONGEST_DECIMAL = 60


def statement(counted: Counted) -> str:
    """Return all that is proved, in sentences that follow "Proved:"."""
    family = counted.family
    varying = list(_varying(family))
    rest = len(varying) - _MOST_NAMED
    named = "; ".join(varying[:_MOST_NAMED]) + f"; and {rest:,} more numbers" * (rest > 0)
    lines = [
        f"{game_in_words(family.first)} is valid for every t from {_exactly(family.low)} to "
        f"{_exactly(family.high)}, where these are affine in t: {named or 'none'}. It has"
    ]
    lines += (
        f"  exactly {written(count)} {'equilibrium' if count == 1 else 'equilibria'} for every t "
        f"from {_exactly(low)} to {_exactly(high)}"
        for low, high, count in map(astuple, counted.ranges)
    )
    return "\n".join([*lines, "Nothing is claimed for any other t."])


def range_fields(counted: Counted) -> tuple[dict[str, str | int], ...]:
    """Return the JSON form of the ranges."""
    return tuple(
        {"low": written(low), "high": written(high), "count": count}
        for low, high, count in map(astuple, counted.ranges)
    )


def _varying(family: Family) -> Iterator[str]:
    for name, player in family.first.players.items():
        if player != (last := family.last.players[name]):
            ends = f"from {_exactly(player.demand)} to {_exactly(last.demand)}"
            yield f"the demand of {name!r}, {ends}"
    for name, edge in family.first.edges.items():
        if edge.toll != (other := family.last.edges[name]).toll:
            yield f"the toll of {name!r}, from {_exactly(edge.toll)} to {_exactly(other.toll)}"
        if (edge.cost, edge.own_costs) != (other.cost, other.own_costs):
            yield f"the cost of {name!r}"


def _exactly(number: Fraction) -> str:
    """Return a decimal if one is exact, and otherwise a fraction."""
    low, high = (directed(number, _LONGEST_DECIMAL, way) for way in (ROUND_FLOOR, ROUND_CEILING))
    return low if low == high else written(number)
