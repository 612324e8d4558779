"""The social optimum and the prices of anarchy and stability, from checked bounds on total cost."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction
from typing import Any

from certificates.core.arithmetic.univariate import Interval
from certificates.core.checker import Proved
from certificates.core.conclusions.optimum import Totals, total_costs
from certificates.core.model.games import Game
from certificates.core.reading import height, written
from certificates.listing import decimal, directed

_FEWEST_DIGITS = 10  # Bounds that agree in fewer are shown as bounds.
_DIGITS_OF_BOUNDS = 7
_BITS_ON_A_LINE = 130
_ONE = Fraction(1)
_NAMES = {
    "social_optimum": "Social optimum",
    "price_of_anarchy": "Price of anarchy",
    "price_of_stability": "Price of stability",
}


@dataclass(frozen=True, repr=False)
class Bounds:
    """A number that is proved to lie from `low` to `high`. If `high` is None, it has no bound."""

    low: Fraction
    high: Fraction | None

    @property
    def exact(self) -> Fraction | None:
        """The number, if its bounds meet."""
        return self.low if self.low == self.high else None

    def decimal(self, digits: int = 30) -> str | None:
        """Return the proved digits, up to that many; None unless the bounds agree in ten."""
        if self.high is None or (self.high - self.low) * 10 ** (_FEWEST_DIGITS + 1) > self.low:
            return None
        # Bounds may straddle the point at which the last digit rounds up, but not the next one.
        texts = (decimal((self.low, self.high), places) for places in (digits, digits + 1))
        return max(texts, key=lambda text: min(_digits_in(text), digits))

    def to_dict(self, digits: int = 30) -> dict[str, str | None]:
        """Return the bounds as decimals that are rounded outward, and the fraction if they meet."""
        return {
            "low": directed(self.low, digits, ROUND_FLOOR),
            "high": None if self.high is None else directed(self.high, digits, ROUND_CEILING),
            "exact": None if self.exact is None else written(self.exact),
        }

    def text(self, digits: int = _FEWEST_DIGITS) -> str:
        """Return the number in words: a short fraction, a rounded decimal, or its bounds."""
        if (rounded := self.decimal(digits)) is None:
            low, high, _ = self.to_dict(min(digits, _DIGITS_OF_BOUNDS)).values()
            return f"between {low} and {high}" if high else f"at least {low}"
        if self.exact is None:
            return f"about {rounded}"
        ends = self.to_dict(digits + _FEWEST_DIGITS)
        if ends["low"] == ends["high"]:  # A short decimal is written in full.
            return str(ends["low"])
        if height([self.low]) <= _BITS_ON_A_LINE:
            return f"{written(self.low)}, about {rounded}"
        return f"about {rounded}"

    def __repr__(self) -> str:
        return f"<Bounds: {self.text()}>"


@dataclass(frozen=True, repr=False)
class Optimum:
    """The least total cost of any flow, and the ratio to it of the worst and the best equilibrium.

    Each is None if nothing is proved of it. `reason` says why one is missing or only bounded.
    """

    social_optimum: Bounds | None = None
    price_of_anarchy: Bounds | None = None
    price_of_stability: Bounds | None = None
    reason: str | None = None

    def to_dict(self, *, digits: int = 30) -> dict[str, Any]:
        """Return the fields that `--json` prints."""
        figures = {name: getattr(self, name) for name in _NAMES}
        return {
            **{name: own and own.decimal(digits) for name, own in figures.items()},
            "optimum_reason": self.reason,
            "optimum_bounds": {name: own and own.to_dict(digits) for name, own in figures.items()},
        }

    def text(self, digits: int = _FEWEST_DIGITS) -> str:
        """Return a line for each figure that is proved, and the reason if there is one."""
        figures = {title: getattr(self, name) for name, title in _NAMES.items()}
        lines = [f"{title}: {own.text(digits)}" for title, own in figures.items() if own]
        reasons = [f"{self.reason[0].upper()}{self.reason[1:]}."] if self.reason else []
        return "\n".join(lines + reasons)

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        return f"<Optimum: {'; '.join(self.text().splitlines())}>"


def optimum(proved: Proved, data: Any, every: Interval | None = None) -> Optimum:
    """Return what a certificate's field "optimum" proves, or raise RejectedError.

    `every` bounds the total cost of every equilibrium, if that has been proved.
    """
    totals = total_costs(proved, data)
    if every:
        return prices(proved.game, Totals(totals.least, every, every), of_all=True)
    assumed = any(part.assumptions for part in proved.parts)
    return prices(proved.game, totals, of_all=proved.claim == "complete" and not assumed)


def prices(game: Game, totals: Totals, *, of_all: bool) -> Optimum:
    """Return the figures for the best and the worst `of_all` equilibria, or else of some."""
    least, reasons = Bounds(*totals.least), []
    if least.high == 0:
        return Optimum(least, reason="the social optimum is 0, so there is no ratio to it")
    if least.decimal() is None:
        cause = ", and with players' own costs the total cost need not be convex"
        own = any(edge.own_costs for edge in game.edges.values())
        reasons.append(f"the social optimum is only bounded{cause if own else ''}")
    if totals.best is None or totals.worst is None:
        reasons.append("the two prices are not known, since no equilibrium is proved")
    elif least.low == 0:
        reasons.append("it may be 0, and then there is no ratio to it")
    else:
        anarchy, stability = (_ratio(own, totals.least) for own in (totals.worst, totals.best))
        if not of_all:
            anarchy, stability = Bounds(anarchy.low, None), Bounds(_ONE, stability.high)
            reasons.append(
                "the list of equilibria is not proved complete, and others may cost more or less, "
                "so it only bounds the price of anarchy from below and that of stability from above"
            )
        elif not reasons and not (anarchy.decimal() and stability.decimal()):
            tolled = any(edge.toll for edge in game.edges.values())
            reasons.append(
                "the two prices are only bounded, since the equilibria "
                + ("may differ in the tolls that they pay, or " if tolled else "")
                + "are known to too few digits"
            )
        return Optimum(least, anarchy, stability, "; ".join(reasons) or None)
    return Optimum(least, reason="; ".join(reasons))


def _ratio(cost: Interval, least: Interval) -> Bounds:
    """An equilibrium is a flow, so it costs no less than the optimum."""
    return Bounds(max(_ONE, cost[0] / least[1]), cost[1] / least[0])


def _digits_in(text: str) -> int:
    mantissa = "" if text.startswith("between") else text.partition("e")[0]
    return len(mantissa.replace(".", "").lstrip("0"))
