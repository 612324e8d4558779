"""A visit to a game's first case, on which to try single tactics."""

from asrg.workers.deadline import NEVER
from certificates.core.proofs.cases import kkt_system
from certificates.core.proofs.rules import RULES
from gadget.kkt.conditions import first_case
from gadget.kkt.for_checker import for_checker
from gadget.kkt.splitting import split
from gadget.search.discovery import first_equilibrium
from gadget.search.nodes import Node
from gadget.search.on_totals.state import TotalsVisit
from gadget.search.outcome import Outcome
from gadget.search.settings import DEFAULTS
from tests.gadget.answers import named


def visit_to(game, kind=TotalsVisit, *, known=True):
    (part,) = split(named(game) if isinstance(game, str) else game).parts
    outcome = first_equilibrium(part) if known else Outcome()
    return kind(Node(first_case(part)), outcome, NEVER, DEFAULTS)


def totals_of(case):
    return [tuple(map(str, case.range(f"x{e}"))) for e in range(len(case.part.ends))]


def totals_by_checker(visit):
    """Return the ranges that the checker derives from the visit's steps, none of them a split."""
    case = kkt_system(for_checker(visit.part), [])
    for step in visit.outcome.steps:
        arguments = dict(step)
        (case,) = RULES[arguments.pop("rule")](case, arguments)
    return totals_of(case)
