"""Check a certificate from a file or from data, and report what it proves."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice, product
from os import PathLike, fspath
from typing import TYPE_CHECKING, Any

from certificates import approximation, listing, settlement, wording
from certificates.anarchy import Optimum, optimum
from certificates.core.approximate import CLAIM, verify_approximate
from certificates.core.checker import Proved, verify
from certificates.core.conclusions.corollaries import Fit, corollary
from certificates.core.conclusions.decisions import Decided
from certificates.core.conclusions.instances import require_reducible
from certificates.core.model.games import Game, require_same_game
from certificates.core.proofs.regret import Regrets
from certificates.core.reading import RejectedError, UnreadableError, require, written
from certificates.core.settling.settled import Settled, settle, verify_settled
from certificates.files import load, parse_json
from certificates.game_files import game_in_data, game_in_file, with_zones_as_lists

if TYPE_CHECKING:
    from certificates.core.families.counts import Counted

MOST_LISTED = 100


@dataclass(frozen=True)
class Report:
    """A valid certificate: the statement it proves, what that assumes, and its first equilibria.

    `status` is "complete", "infinite" or "partial"; `count` is None unless it is complete.
    `equilibria` are in the JSON form, with `exact` fractions where all flows are rational. If
    they cannot be written within the checker's limits there are none, and `unlisted` says why.

    A decision has an `answer` for its `bound`, and lists no equilibrium but the witness of a yes.
    For an instance of the reduction, `solvable` says whether some of the `weights` sum to the
    `target`, or is None if the certificate leaves that open.

    `optimum` has the social optimum and the prices of anarchy and stability, if they are proved.

    The status "approximate" lists no equilibrium, but one `flow`, with decimals that bound each
    player's `regret` and the `relative_gap`.

    For gentle costs, `costs` has what each player pays in every equilibrium, and `total_cost` the
    sum without tolls. With the status "same-costs" that is all, and the count is left open.

    The status "ranges" is about a family of games, and each of its `ranges` has a count.
    """

    status: str
    count: int | None
    statement: str
    assumptions: tuple[str, ...]
    equilibria: tuple[dict[str, Any], ...]
    unlisted: str | None = None
    answer: bool | None = None
    bound: Fraction | None = None
    weights: tuple[Fraction, ...] | None = None
    target: Fraction | None = None
    solvable: bool | None = None
    optimum: Optimum | None = None
    flow: dict[str, Any] | None = None
    regret: dict[str, str] | None = None
    relative_gap: str | None = None
    costs: dict[str, str] | None = None
    total_cost: str | None = None
    ranges: tuple[dict[str, Any], ...] | None = None

    @property
    def conditional(self) -> bool:
        """Whether the status and the count cover only the flows that meet the `assumptions`."""
        return bool(self.assumptions)

    def to_dict(self, *, digits: int = 30) -> dict[str, Any]:
        """Return the fields that `--json` prints, with that many digits of the optimum."""
        fields = {
            "valid": True,
            "status": self.status,
            "count": self.count,
            "conditional": self.conditional,
            "statement": self.statement,
            "assumptions": list(self.assumptions),
            "equilibria": list(self.equilibria),
        }
        if self.unlisted:
            fields["unlisted"] = self.unlisted
        if self.regret is not None:
            fields |= {"relative_gap": self.relative_gap, "regret": self.regret, "flow": self.flow}
        if self.costs is not None:
            fields |= {"same_costs": True, "costs": self.costs, "total_cost": self.total_cost}
        if self.ranges is not None:
            fields["ranges"] = list(self.ranges)
        if self.bound is not None:
            fields |= {"answer": self.answer, "bound": written(self.bound)}
        if self.weights is not None and self.target is not None:
            fields |= {
                "weights": list(map(_whole_or_text, self.weights)),
                "target": _whole_or_text(self.target),
                "solvable": self.solvable,
                "agrees": None if self.solvable is None else self.solvable == self.answer,
            }
        return fields | (self.optimum.to_dict(digits=digits) if self.optimum else {})

    def __str__(self) -> str:
        return self.text()

    def text(self, digits: int = 10) -> str:
        """Return what is proved and what is assumed, with that many digits of the optimum."""
        lines = [f"Proved: {self.statement}"]
        if self.total_cost and not self.equilibria:
            lines.append(f"Total cost: {self.total_cost}")
        if self.optimum:
            lines.append(self.optimum.text(digits))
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
        predates_zones = given.zones and data["version"] < 3
        require_same_game(proved.game, with_zones_as_lists(given) if predates_zones else given)
    if isinstance(proved, Regrets):
        return _approximate(proved, digits, listed)
    if isinstance(proved, Settled):
        return _settled(proved, digits, listed)
    if not isinstance(proved, Proved):
        return _ranges(proved, compared=given is not None)
    assumptions = wording.assumptions(proved)
    if unconditional and assumptions:
        more = f", and {len(assumptions) - 1:,} more" if assumptions[1:] else ""
        raise RejectedError(f"the proof is conditional: it assumes {assumptions[0]}{more}")
    follows = corollary(proved, data["corollary"]) if "corollary" in data else None
    if given is not None and follows and (isinstance(follows, Fit) or follows.instance):
        require_reducible(given)
    options = [range(len(part.equilibria)) for part in proved.parts for _ in part.copies]
    choices: Iterable[Sequence[int]] = product(*options)
    report = Report(proved.claim, proved.count, wording.statement(proved, follows), assumptions, ())
    settled = settle(proved.game, data["gentle"], data["version"]) if "gentle" in data else None
    if settled:
        statement = f"{report.statement} {settlement.SAME_COSTS}"
        report = replace(report, statement=statement, **settlement.cost_fields(settled, digits))
    if "optimum" in data:
        every = settled.total_cost if settled else None
        report = replace(report, optimum=optimum(proved, data["optimum"], every))
    if isinstance(follows, Decided):
        # `decide --bound` serves a game that has none, and the statement names the bound.
        is_decision = data["corollary"]["kind"] == "decision"
        agreeing = (follows.bound, None) if is_decision else (follows.bound,)
        require(not given or given.bound in agreeing, "the certificate is about another bound")
        if is_decision:
            choices = [] if follows.witness is None else [follows.witness]
        report = _with_decision(report, follows)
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
    if given.get("claim") == CLAIM:
        return verify_approximate(data)
    if given.get("claim") == "ranges":  # Every audit loads this file, and none needs these rules.
        from certificates.core.families.counts import verify_ranges

        return verify_ranges(data)
    return verify_settled(data) if "gentle" in given and "parts" not in given else verify(data)


def _settled(settled: Settled, digits: int, listed: int) -> Report:
    return Report(
        settled.claim,
        1 if settled.claim == "complete" else None,
        settlement.statement(settled),
        (),
        tuple(settlement.equilibrium(settled, own, digits) for own in settled.equilibria[:listed]),
        optimum=settlement.optimum_of(settled) if settled.least else None,
        **settlement.cost_fields(settled, digits),
    )


def _approximate(found: Regrets, digits: int, listed: int) -> Report:
    return replace(
        Report(CLAIM, None, approximation.statement(found), (), ()),
        flow=approximation.flow_fields(found, digits) if listed else None,
        regret=approximation.regret_by_player(found),
        relative_gap=approximation.bound_text(found.relative_gap),
    )


def _ranges(counted: Counted, *, compared: bool) -> Report:
    from certificates.counting import range_fields, statement

    words = statement(counted, compared=compared)
    return Report("ranges", None, words, (), (), ranges=range_fields(counted))


def _with_decision(report: Report, decided: Decided) -> Report:
    report = replace(report, answer=decided.witness is not None, bound=decided.bound)
    if (instance := decided.instance) is None:
        return report
    weights = tuple(instance.weights)
    return replace(report, weights=weights, target=instance.target, solvable=instance.solvable)


def _whole_or_text(number: Fraction) -> int | str:
    return number.numerator if number.denominator == 1 else written(number)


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
        if _is_path(source):
            return game_in_file(source)
        return game_in_data(source.to_dict() if hasattr(source, "to_dict") else source)
    except RejectedError as error:
        raise UnreadableError(f"the game to compare with: {error}") from None
