"""Put what a certificate proves in the game's own names."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import islice, product
from os import PathLike, fspath
from typing import Any

from certificates import listing
from certificates.core.cases import Fact
from certificates.core.checker import Proved, verify
from certificates.core.corollaries import corollary
from certificates.core.games import Game, read_game, require_same_game
from certificates.core.parts import Part, flow_name
from certificates.core.product import Copy
from certificates.core.reading import RejectedError, UnreadableError, require, written
from certificates.files import load, parse_json

MOST_LISTED = 100


@dataclass(frozen=True)
class Report:
    """A valid certificate: the statement it proves, what that assumes, and its first equilibria.

    `status` is "complete", "infinite" or "partial"; `count` is None unless it is complete.
    `equilibria` are in the JSON form, with `exact` fractions where all flows are rational. If
    they cannot be written within the checker's limits there are none, and `unlisted` says why.
    """

    status: str
    count: int | None
    statement: str
    assumptions: tuple[str, ...]
    equilibria: tuple[dict[str, Any], ...]
    unlisted: str | None = None

    @property
    def conditional(self) -> bool:
        """Whether the status and the count cover only the flows that meet the `assumptions`."""
        return bool(self.assumptions)

    def to_dict(self) -> dict[str, Any]:
        """Return the fields that `--json` prints."""
        return {
            "valid": True,
            "status": self.status,
            "count": self.count,
            "conditional": self.conditional,
            "statement": self.statement,
            "assumptions": list(self.assumptions),
            "equilibria": list(self.equilibria),
            **({"unlisted": self.unlisted} if self.unlisted else {}),
        }

    def __str__(self) -> str:
        lines = [f"Proved: {self.statement}"]
        if self.conditional:
            lines.append(
                "Conditional: the game may have more equilibria, which break an assumption."
            )
        lines += [f"Assumed: {line}" for line in self.assumptions] or ["Assumed: nothing."]
        if self.unlisted:
            lines.append(f"The equilibria are not shown: {self.unlisted}.")
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<Report: {self}>"


def check(
    certificate: Any,
    *,
    game: Any = None,
    digits: int = 30,
    listed: int = MOST_LISTED,
    unconditional: bool = False,
    tell_apart: bool = False,
) -> Report:
    """Check a certificate, and that it is about `game` if one is given.

    Each is a path, JSON text or parsed data, and `game` may be an `asrg.Game`. Raises
    RejectedError, with the place and the cause, unless every step holds; if `unconditional`, also
    when the proof assumes anything.

    The other options never change the verdict. The report lists at most `listed` equilibria. A
    decimal has fewer than `digits` digits if the certificate fixes no more, and is "between A and
    B" if it fixes none; with `tell_apart` it has more if two equilibria would look alike.
    """
    data, given = _data(certificate), None if game is None else _game(game)
    try:
        proved = verify(data)
    except UnreadableError as error:
        named = f"{fspath(certificate)!r}: " if _is_path(certificate) else ""
        raise UnreadableError(f"{named}{error}") from None
    if given is not None:
        require_same_game(proved.game, given)
    assumptions = tuple(
        f"{_in_names(fact, part.part, copy)}  [{label!r}]"
        for part in proved.parts
        for copy in part.copies
        for label, fact in part.assumptions
    )
    if unconditional and assumptions:
        more = f", and {len(assumptions) - 1:,} more" if assumptions[1:] else ""
        raise RejectedError(f"the proof is conditional: it assumes {assumptions[0]}{more}")
    statement = _statement(proved, bool(assumptions))
    if "corollary" in data:
        statement += " " + corollary(proved, data["corollary"])
        if given is not None and data["corollary"]["kind"] == "counterexample":
            require(given.bound == proved.game.bound, "the certificate is about another bound")
    options = [range(len(part.equilibria)) for part in proved.parts for _ in part.copies]
    choices, unlisted = list(islice(product(*options), listed)), None
    try:
        equilibria = listing.equilibria(proved, choices, digits, tell_apart=tell_apart)
    except RejectedError as limit:
        equilibria, unlisted = (), str(limit)
    return Report(proved.claim, proved.count, statement, assumptions, equilibria, unlisted)


def rejection(error: RejectedError) -> dict[str, Any]:
    """Return the fields that `--json` prints for a certificate that proves nothing."""
    nothing: dict[str, Any] = {"count": None, "conditional": None}
    return {"valid": False, "reason": str(error), **nothing, "assumptions": [], "equilibria": []}


def _is_path(source: Any) -> bool:
    if isinstance(source, str):  # A file's name may start with a brace too, but has no such key.
        return not (source.lstrip().startswith("{") and '":' in source)
    return isinstance(source, PathLike)


def _data(source: Any) -> Any:
    if _is_path(source):
        return load(source)
    return parse_json(source) if isinstance(source, str) else source


def _game(source: Any) -> Game:
    try:
        return read_game(source.to_dict() if hasattr(source, "to_dict") else _data(source))
    except RejectedError as error:
        raise UnreadableError(f"the game to compare with: {error}") from None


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
    """Every name is quoted in full, so that none can pass for a piece of the formula."""
    legs = [" + ".join(map(repr, players)) for players in copy.players]
    names = {flow_name((i, e)): f"flow({legs[i]}, {copy.edges[e]!r})" for i, e in part.pairs}
    sides: tuple[list[str], list[str]] = ([], [])
    for monomial, c in fact.polynomial.items():
        factor = [] if abs(c) == 1 and monomial else [written(abs(c))]
        sides[c < 0].append("*".join([*factor, *(names[name] for name in monomial)]))
    return f" {fact.relation} ".join(" + ".join(side) or "0" for side in sides)
