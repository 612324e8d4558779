"""The claim "ranges": for every t in each listed range, the game has that many equilibria."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from certificates.core.arithmetic.univariate import Interval
from certificates.core.checker import certified_game, verify
from certificates.core.families.family import Family
from certificates.core.families.family_cases import FamilyCase, at_corners, split
from certificates.core.families.newton import newton
from certificates.core.families.regular import gentle, parallel, regular
from certificates.core.model.games import Game, require_same_game
from certificates.core.reading import fields, items, number, place, quoted, require, table, text
from certificates.core.settling.settled import verify_settled

CLAIM = "ranges"
RULES: dict[str, Callable[[FamilyCase, Any], list[FamilyCase]]] = {
    "split": split,
    "corners": at_corners,
    "newton": newton,
    "regular": regular,
    "gentle": gentle,
    "parallel": parallel,
}


@dataclass(frozen=True)
class Range:
    """For every t from `low` to `high`, both included, there are exactly `count` equilibria."""

    low: Fraction
    high: Fraction
    count: int


@dataclass(frozen=True)
class Counted:
    """The ranges of a family, in order. Nothing is proved outside them.

    `game` is the one for the certificate's own `value` of t, which may lie outside the family.
    """

    family: Family
    ranges: tuple[Range, ...]
    value: Fraction
    game: Game


def verify_ranges(certificate: Any) -> Counted:
    """Return what such a certificate proves, or raise RejectedError."""
    family = family_of(certificate)
    names = (
        "proof",
        "ranges",
        "value",
        "format",
        "version",
        "claim",
        "low",
        "high",
        "game",
        "last_game",
    )
    steps, listed, own_value, *_ = fields(certificate, *names, capacities={})
    left_open, ranges = _follow(family, steps), list[Range]()
    require(items(listed), "no range is listed")
    for position, entry in enumerate(items(listed)):
        with place(f"range {position}"):
            start, end, count, value, witness = fields(entry, "low", "high", "count", "at", "audit")
            start, end, value = map(number, (start, end, value))
            least = ranges[-1].high if ranges else family.low
            require(least <= start < end <= family.high, "it is empty, or out of order")
            require(all(b <= start or end <= a for a, b in left_open), "a case within it is open")
            require(start <= value <= end, "its audit lies outside it")
            ranges.append(Range(start, end, _count(family, value, witness)))
            require(number(count) == ranges[-1].count, "the count is not that of its audit")
    return Counted(family, tuple(ranges), number(own_value), family.game(number(own_value)))


def family_of(certificate: Any) -> Family:
    """Return the family of such a certificate."""
    first = certified_game(certificate)
    require(certificate["version"] >= 3, "the claim 'ranges' needs format version 3")
    last = certified_game(certificate | {"game": certificate.get("last_game")})
    return Family(first, last, number(certificate.get("low")), number(certificate.get("high")))


def _follow(family: Family, steps: Any) -> list[Interval]:
    """Walk the tree, depth first. Return the range of t of each case that a step leaves open."""
    waiting, left_open = [FamilyCase(family, family.low, family.high)], []
    for position, step in enumerate(items(steps)):
        with place(f"step {position}"):
            require(waiting, "the proof goes on after its last case")
            case, arguments = waiting.pop(), table(step)
            if (rule := text(arguments.pop("rule", None))) == "open":
                left_open.append((case.start, case.end))
            else:
                require(rule in RULES, f"unknown rule {quoted(rule)}")
                waiting += reversed(RULES[rule](case, arguments))
    require(not waiting, "the proof ends before its last case")
    return left_open


def _count(family: Family, t: Fraction, audit: Any) -> int:
    """Return the count that an ordinary certificate proves outright of the game at t."""
    if "parts" in table(audit):
        proved = verify(audit)
        game, count = proved.game, proved.count
        require(not any(part.assumptions for part in proved.parts), "its audit assumes something")
    else:
        settled = verify_settled(audit)
        game, count = settled.game, 1 if settled.claim == "complete" else None
    require_same_game(game, family.game(t))
    require(count, "its audit is not complete")
    return count or 0
