"""What a certificate of the claim "ranges" proves, in words."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import astuple
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction

from certificates.core.arithmetic.quotients import Quotient
from certificates.core.arithmetic.univariate import ONE, Univariate
from certificates.core.families.counts import Counted
from certificates.core.families.family import Family
from certificates.core.model.costs import Cost
from certificates.core.reading import written
from certificates.listing import directed
from certificates.wording import game_in_words

_MOST_NAMED = 6
_LONGEST_DECIMAL = 60


def statement(counted: Counted, *, compared: bool) -> str:
    """Return all that is proved, in sentences that follow "Proved:".

    A certificate chooses what t means. So this says how each number goes with t, and at which t
    the user's game lies, if one was `compared`.
    """
    family = counted.family
    varying = list(_varying(family))
    rest = len(varying) - _MOST_NAMED
    named = "; ".join(varying[:_MOST_NAMED]) + f"; and {rest:,} more" * (rest > 0)
    lines = [
        f"{game_in_words(family.first)} has valid costs for t from {_exactly(family.low)} to "
        f"{_exactly(family.high)}, where these are affine in t: {named or 'none'}. It has"
    ]
    lines += (
        f"  exactly {written(count)} {'equilibrium' if count == 1 else 'equilibria'} for every t "
        f"from {_exactly(low)} to {_exactly(high)}"
        for low, high, count in map(astuple, counted.ranges)
    )
    lines += [f"The given game is the one at t = {_exactly(counted.value)}."] * compared
    return "\n".join([*lines, "Nothing is claimed for any other t."])


def range_fields(counted: Counted) -> tuple[dict[str, str | int], ...]:
    """Return the JSON form of the ranges."""
    return tuple(
        {"low": written(low), "high": written(high), "count": count}
        for low, high, count in map(astuple, counted.ranges)
    )


def _varying(family: Family) -> Iterator[str]:
    for name, player in family.first.players.items():
        for (source, target), demand in player.trips.items():
            if demand != (last := family.last.players[name].trips[source, target]):
                trip = f" for {source!r} to {target!r}" * (len(player.trips) > 1)
                yield f"the demand of {name!r}{trip}, from {_exactly(demand)} to {_exactly(last)}"
    for name, edge in family.first.edges.items():
        if edge.toll != (other := family.last.edges[name]).toll:
            yield f"the toll of {name!r}, from {_exactly(edge.toll)} to {_exactly(other.toll)}"
        costs = {f"the cost of {name!r}": (edge.cost, other.cost)}
        for payer in sorted({*(edge.own_costs or ()), *(other.own_costs or ())}):
            costs[f"the cost of {name!r} to {payer!r}"] = (
                edge.cost_for(payer),
                other.cost_for(payer),
            )
        for subject, (before, after) in costs.items():
            if before != after:
                rate = _rate(before, after, family.high - family.low)
                yield f"{subject}, whose rise per unit of t is {rate}"


def _rate(first: Cost, last: Cost, width: Fraction) -> str:
    """Return (last - first) / width, piece by piece."""
    ends, texts = (first.scaled(-1 / width), last.scaled(1 / width)), list[str]()
    before = None
    for start in sorted({Fraction(0), *first.breakpoints, *last.breakpoints}):
        a, b = (cost.pieces[bisect_right(cost.breakpoints, start)] for cost in ends)
        if (piece := a + b) != before:
            texts.append(_quotient(piece) + f" from x = {_exactly(start)}" * bool(start))
        before = piece
    return ", then ".join(texts)


def _quotient(piece: Quotient) -> str:
    top = _polynomial(piece.top)
    return top if piece.bottom == ONE else f"({top})/({_polynomial(piece.bottom)})"


def _polynomial(coefficients: Univariate) -> str:
    def term(power: int, c: Fraction) -> str:
        x = "x" if power == 1 else f"x^{power}"
        return _exactly(c) if not power else x if c == 1 else f"{_exactly(c)}*{x}"

    terms = (term(power, c) for power, c in enumerate(coefficients) if c)
    return " + ".join(terms).replace("+ -", "- ") or "0"


def _exactly(number: Fraction) -> str:
    """Return a decimal if one is exact, and otherwise a fraction."""
    low, high = (directed(number, _LONGEST_DECIMAL, way) for way in (ROUND_FLOOR, ROUND_CEILING))
    return low if low == high else written(number)
