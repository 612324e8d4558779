"""The page of `audit`."""

from collections.abc import Iterator

from asrg.scope import is_plain_parallel, surely_has_equilibrium
from asrg_cli.blocks import Block, first_rows, sentence
from asrg_cli.numerals import DIGITS, numeral
from asrg_cli.pages.equilibria import equilibria_page
from asrg_cli.pages.network_flow import network_flow_page
from gadget import Audit
from gadget.search.results import SEARCHING, phase_of

_REMARKS = {
    "complete": "The independent checker accepted the proof, which assumes nothing.",
    "infinite": "Every flow between the two listed is an equilibrium, and there may be others.",
    "undecided": "This list is incomplete: there may be equilibria that it lacks.",
}
_ON_CURVE = (
    "A curve of equilibria passes through each of the two listed, and there may be others. The "
    "flows between the two need not be equilibria."
)
_EASIER = (
    "Fewer players make a game easier, and so may a slightly different demand, since ties are the "
    "hardest cases."
)


def audit_page(result: Audit, digits: int | None, *, paths: bool = False) -> Iterator[Block]:
    """Yield the verdict of an audit and its equilibria."""
    yield "\n".join(_verdict(result, digits))
    if result.optimum:
        yield result.optimum.text(digits or DIGITS)
    yield from equilibria_page(result.equilibria, digits, game=result.game, paths=paths)
    if not result.equilibria and (costs := result.costs):
        rows = ([player, numeral(cost, digits)] for player, cost in costs.items())
        yield first_rows(["player", "cost in every equilibrium"], rows, len(costs))
    if not result.equilibria and (flow := result.approximate):
        yield (
            f"This flow has a proved relative gap of at most {flow.relative_gap:g}. No player can "
            "gain more than its regret."
        )
        yield from network_flow_page(result.game, flow, digits, regret=flow.regret)
    if result.status == "undecided":
        yield "\n".join(advice(result))


def _verdict(result: Audit, digits: int | None) -> Iterator[str]:
    if result.same_costs and result.count != 1:
        total = result.total_cost
        yield "All equilibria cost each player the same." + (
            "" if total is None else f" The total cost is {numeral(total, digits)}."
        )
    if result.status == "undecided" and not result.equilibria:
        yield sentence(f"undecided: {result.reason}")
    else:
        yield sentence(str(result))
    if result.equilibria:
        yield _remark(result)
    elif result.same_costs:
        yield _REMARKS["complete"]


def _remark(result: Audit) -> str:
    return _ON_CURVE if result.curve else _REMARKS[result.status]


def list_caveat(result: Audit) -> str | None:
    """Say why a bare table of the listed equilibria is not the whole answer, if it is not."""
    if result.count == len(result.equilibria):
        return None
    if not result.equilibria:
        return f"{sentence(str(result))} No equilibrium is listed."
    first = f"The table has the first {len(result.equilibria)}."
    return f"{sentence(str(result))} {first if result.count else _remark(result)}"


def advice(result: Audit) -> Iterator[str]:
    """Yield sentences on what an undecided audit leaves true, and on what to try."""
    if result.same_costs:
        yield "Only the number of equilibria is open, and more time will not help."
        return
    if result.unchecked_certificate:
        yield (
            "The search finished, but the check of its proof did not. With --certificate the proof "
            "is written all the same, marked as not yet checked: `asrg check` can finish the work."
        )
    if not result.equilibria:
        yield (
            "An equilibrium always exists in such a game, but the audit stopped before it had "
            "proved one."
            if surely_has_equilibrium(result.game)
            else "The audit stopped before it had proved an equilibrium, so there may well be one."
        )
    if is_plain_parallel(result.game):
        yield "On parallel links, `asrg solve` finds an equilibrium much faster."
    yield f"{_remedy(result)} `asrg verify` tests a flow that you already have."


def _remedy(result: Audit) -> str:
    """Say what may help against the cause for which the audit stopped."""
    reason, phase = str(result.reason), phase_of(result)
    if "time limit" in reason or "interrupted" in reason:
        more = "a longer --time-limit" if "time limit" in reason else "more time"
        if not phase:
            return f"The time ran out before the audit began, so it needs {more}."
        if phase != SEARCHING:
            return f"The audit stopped while {phase}. It may finish with {more}."
        return (
            f"The audit stopped while searching. It may finish with {more}, or with more "
            f"processes from --jobs. {_EASIER}"
        )
    if "curve of equilibria" in reason:
        return "More time will not help: this curve fits none of the checker's rules."
    if "several trips" in reason:
        return "More time will not help: the search takes only players with one trip each."
    if "memory" in reason:
        return "It needs more memory, fewer --jobs, or a smaller game."
    if "no worker could be started" in reason:
        return "The system must allow it more processes, or more open files."
    if "a worker failed" in reason or "checker rejected" in reason:
        return "Unless a process was ended from outside, this is a fault in asrg, not in the game."
    return f"No limit on time was reached, so more time will not help. {_EASIER}"
