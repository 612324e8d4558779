"""Check a certificate from a file or from data, and report what it proves.

Each kind of claim loads its own rules, so that a plain count waits for no others.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice, product
from os import PathLike, fspath
from typing import TYPE_CHECKING, Any

from certificates import listing, wording
from certificates.anarchy import optimum
from certificates.core.checker import Proved, verify
from certificates.core.model.games import Game, require_same_game
from certificates.core.reading import RejectedError, UnreadableError
from certificates.files import load, parse_json
from certificates.report import Report as Report

if TYPE_CHECKING:
    from certificates.core.families.counts import Counted
    from certificates.core.proofs.regret import Regrets
    from certificates.core.settling.settled import Settled

MOST_LISTED = 100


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
    when the proof assumes anything. A decision must be about the game's bound, if it has one.

    The other options never change the verdict. The report lists at most `listed` equilibria. A
    decimal has fewer than `digits` digits if the certificate fixes no more, and is "between A and
    B" if it fixes none; with `tell_apart` it has more if two equilibria would look alike.
    """
    data, given = _data(certificate), None if game is None else _game(game)
    try:
        proved = _verified(data)
    except UnreadableError as error:
        named = f"{fspath(certificate)!r}: " if _is_path(certificate) else ""
        raise UnreadableError(f"{named}{error}") from None
    if given is not None:
        _require_about(given, proved.game, data["version"])
    if not isinstance(proved, Proved):
        from certificates.other_claims import report_of

        return report_of(proved, digits, listed, compared=given is not None)
    assumptions = wording.assumptions(proved)
    if unconditional and assumptions:
        more = f", and {len(assumptions) - 1:,} more" if assumptions[1:] else ""
        raise RejectedError(f"the proof is conditional: it assumes {assumptions[0]}{more}")
    options = [range(len(part.equilibria)) for part in proved.parts for _ in part.copies]
    choices: Iterable[Sequence[int]] = product(*options)
    report = Report(proved.claim, proved.count, wording.statement(proved), assumptions, ())
    if "corollary" in data:
        from certificates.hardness import with_corollary

        report, choices = with_corollary(report, choices, proved, data["corollary"], given)
    every = None
    if "gentle" in data:
        from certificates.other_claims import with_same_costs

        report, every = with_same_costs(report, proved.game, data, digits)
    if "optimum" in data:
        report = replace(report, optimum=optimum(proved, data["optimum"], every))
    try:
        shown = list(islice(choices, listed))
        equilibria = listing.equilibria(proved, shown, digits, tell_apart=tell_apart)
    except RejectedError as limit:
        return replace(report, unlisted=str(limit))
    return replace(report, equilibria=equilibria)


def rejection(error: RejectedError) -> dict[str, Any]:
    """Return the fields that `--json` prints for a certificate that proves nothing."""
    nothing: dict[str, Any] = {"count": None, "conditional": None}
    return {"valid": False, "reason": str(error), **nothing, "assumptions": [], "equilibria": []}


def _verified(data: Any) -> Proved | Regrets | Settled | Counted:
    """Check the certificate by the rules for its kind."""
    given = data if isinstance(data, dict) else {}
    if given.get("claim") == "approximate":
        from certificates.core.approximate import verify_approximate

        return verify_approximate(data)
    if given.get("claim") == "ranges":
        from certificates.core.families.counts import verify_ranges

        return verify_ranges(data)
    if "gentle" in given and "parts" not in given:
        from certificates.core.settling.settled import verify_settled

        return verify_settled(data)
    return verify(data)


def _require_about(given: Game, proved: Game, version: int) -> None:
    from certificates.game_files import with_zones_as_lists

    predates_zones = given.zones and version < 3
    require_same_game(proved, with_zones_as_lists(given) if predates_zones else given)


def _is_path(source: Any) -> bool:
    if isinstance(source, str):  # A file's name may start with a brace too, but has no such key.
        return not (source.lstrip().startswith("{") and '":' in source)
    return isinstance(source, PathLike)


def _data(source: Any) -> Any:
    if _is_path(source):
        return load(source)
    return parse_json(source) if isinstance(source, str) else source


def _game(source: Any) -> Game:
    from certificates.game_files import game_in_data, game_in_file

    try:
        if _is_path(source):
            return game_in_file(source)
        return game_in_data(source.to_dict() if hasattr(source, "to_dict") else source)
    except RejectedError as error:
        raise UnreadableError(f"the game to compare with: {error}") from None
