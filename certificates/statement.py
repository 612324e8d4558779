"""Put what a certificate proves in the game's own names."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from itertools import islice, product
from pathlib import Path
from typing import Any

from certificates.core.cases import Fact
from certificates.core.checker import Proved, verify
from certificates.core.corollaries import corollary
from certificates.core.games import read_game, require_same_game
from certificates.core.parts import Copy, Part
from certificates.core.payments import enclose
from certificates.core.points import flow_name
from certificates.core.reading import RejectedError, UnreadableError, require, written
from certificates.core.univariate import Interval
from certificates.files import load

_MOST_LISTED = 100


@dataclass(frozen=True)
class Report:
    """A valid certificate: the statement it proves, what that assumes, and its first equilibria.

    `status` is "complete", "infinite" or "partial"; `count` is None unless it is complete.
    `equilibria` are in the JSON form, with `exact` fractions where all flows are rational.
    """

    status: str
    count: int | None
    statement: str
    assumptions: tuple[str, ...]
    equilibria: tuple[dict[str, Any], ...]

    def to_dict(self) -> dict[str, Any]:
        """Return the fields that `--json` prints."""
        lists = {"assumptions": list(self.assumptions), "equilibria": list(self.equilibria)}
        return {"valid": True, **asdict(self), **lists}

    def __str__(self) -> str:
        assumed = [f"Assumed: {line}" for line in self.assumptions] or ["Assumed: nothing."]
        return "\n".join([f"Proved: {self.statement}", *assumed])

    def __repr__(self) -> str:
        return f"<Report: {self}>"


def check(
    certificate: Any, *, game: Any = None, digits: int = 30, listed: int = _MOST_LISTED
) -> Report:
    """Check a certificate, and that it is about `game` if one is given.

    Each is a path or parsed data. Raises RejectedError, with the place and the cause, unless
    every step holds. The report lists at most `listed` equilibria; a decimal has fewer than
    `digits` digits if the certificate fixes no more, and is "between A and B" if it fixes none.
    """
    data = load(certificate) if isinstance(certificate, str | Path) else certificate
    try:
        given = (
            None
            if game is None
            else read_game(load(game) if isinstance(game, str | Path) else game)
        )
    except RejectedError as error:
        raise UnreadableError(f"the game to compare with: {error}") from None
    try:
        proved = verify(data)
    except UnreadableError as error:
        named = f"{str(certificate)!r}: " if isinstance(certificate, str | Path) else ""
        raise UnreadableError(f"{named}{error}") from None
    if given is not None:
        require_same_game(proved.game, given)
    assumptions = tuple(
        f"{_in_names(fact, part.part, copy)}  [{_safe(label)}]"
        for part in proved.parts
        for copy in part.copies
        for label, fact in part.assumptions
    )
    statement = _statement(proved, bool(assumptions))
    if "corollary" in data:
        statement += " " + corollary(proved, data["corollary"])
        if given is not None and data["corollary"]["kind"] == "counterexample":
            require(given.bound == proved.game.bound, "the certificate is about another bound")
    options = [range(len(part.equilibria)) for part in proved.parts for _ in part.copies]
    equilibria = tuple(
        _equilibrium(proved, choice, digits) for choice in islice(product(*options), listed)
    )
    return Report(proved.claim, proved.count, statement, assumptions, equilibria)


def _equilibrium(proved: Proved, choice: Sequence[int], digits: int) -> dict[str, Any]:
    flows, costs = enclose(proved, choice, 4 * digits + 64)
    parts = [part for part in proved.parts for _ in part.copies]
    kinds = {
        part.equilibria[position].rational for part, position in zip(parts, choice, strict=True)
    }
    rational = False if False in kinds else None if None in kinds else True

    def convert(show: Any) -> dict[str, Any]:
        return {
            "flows": {p: {e: show(flow) for e, flow in own.items()} for p, own in flows.items()},
            "costs": {player: show(cost) for player, cost in costs.items()},
        }

    exact = convert(lambda bounds: written(bounds[0])) if rational else None
    return {
        **convert(lambda bounds: _decimal(bounds, digits)),
        "rational": rational,
        "exact": exact,
    }


def _decimal(bounds: Interval, digits: int) -> str:
    """Return the digits that the bounds fix, or the bounds themselves if they fix none."""
    low, high = bounds
    if (high - low) * 100 > low:
        return f"between {written(low)} and {written(high)}"
    while digits > 1 and (high - low) * 10 ** (digits + 1) > low:
        digits -= 1
    context = Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN)
    rounded = context.divide(*map(Decimal, ((low + high) / 2).as_integer_ratio()))
    padded = context.quantize(rounded, Decimal((0, (1,), rounded.adjusted() + 1 - digits)))
    return format(padded, "f" if -7 < padded.adjusted() < digits else "e") if high else "0"


def _statement(proved: Proved, assumed: bool) -> str:
    players = _counted(len(proved.game.players), "player", "players")
    game = f"the game of {players} on {_counted(len(proved.game.edges), 'edge', 'edges')}"
    if proved.claim == "infinite":
        return f"{game} has infinitely many equilibria: a whole segment of them."
    if proved.count is None:
        return f"{game} has the listed equilibria. It may have others."
    among = " among the flows that meet the assumptions" if assumed else ""
    return f"{game} has exactly {_counted(proved.count, 'equilibrium', 'equilibria')}{among}."


def _counted(count: int, one: str, many: str) -> str:
    return f"{written(count)} {one if count == 1 else many}"


def _in_names(fact: Fact, part: Part, copy: Copy) -> str:
    names = {
        flow_name((i, e)): f"flow({_safe(copy.players[i])}, {_safe(copy.edges[e])})"
        for i, e in part.pairs
    }
    sides: tuple[list[str], list[str]] = ([], [])
    for monomial, c in fact.polynomial.items():
        factor = [] if abs(c) == 1 and monomial else [written(abs(c))]
        sides[c < 0].append("*".join([*factor, *(names[name] for name in monomial)]))
    return f" {fact.relation} ".join(" + ".join(side) or "0" for side in sides)


def _safe(name: str) -> str:
    return name if name.isprintable() else repr(name)
