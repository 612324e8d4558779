"""The reports of the claims that need no parts: a flow's gap, gentle costs, and ranges."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from certificates import approximation, settlement
from certificates.core.approximate import CLAIM
from certificates.core.arithmetic.univariate import Interval
from certificates.core.model.games import Game
from certificates.core.proofs.regret import Regrets
from certificates.core.settling.settled import Settled, settle
from certificates.report import Report

if TYPE_CHECKING:
    from certificates.core.families.counts import Counted


def report_of(
    proved: Regrets | Settled | Counted, digits: int, listed: int, *, compared: bool
) -> Report:
    """Return the report. `compared` says that the certificate was matched with a given game."""
    if isinstance(proved, Regrets):
        return _approximate(proved, digits, listed)
    if isinstance(proved, Settled):
        return _settled(proved, digits, listed)
    return _ranges(proved, compared=compared)


def with_same_costs(report: Report, game: Game, data: Any, digits: int) -> tuple[Report, Interval]:
    """Check the field "gentle" beside the parts. Return also every equilibrium's total cost."""
    settled = settle(game, data["gentle"], data["version"])
    statement = f"{report.statement} {settlement.SAME_COSTS}"
    report = replace(report, statement=statement, **settlement.cost_fields(settled, digits))
    return report, settled.total_cost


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
