"""The pages of `audit`, `sweep` and `verify`."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby

from asrg.messages import counted, listed
from asrg_cli.blocks import Block, first_rows, sentence
from asrg_cli.numerals import exactly, numeral
from asrg_cli.pages.equilibria import equilibria_page
from gadget import Audit, Sweep, Verification
from gadget.search.sweeping import CAVEAT

_LONGEST_PATH = 40


def audit_page(result: Audit, digits: int | None) -> Iterator[Block]:
    """Yield the verdict of an audit and its equilibria."""
    remarks = {
        "complete": "The independent checker accepted the proof, which assumes nothing.",
        "infinite": "Every flow between the two below is an equilibrium, and there may be others.",
        "undecided": "This list is incomplete: there may be equilibria that it lacks.",
    }
    yield f"{sentence(str(result))}\n{remarks[result.status]}"
    yield from equilibria_page(result.equilibria, digits, game=result.game)


def sweep_page(result: Sweep) -> Iterator[Block]:
    """Yield the runs of samples with one outcome, and the brackets between them."""
    verdict = f"Undecided: {result.reason}.\n" if result.reason else ""
    audited = counted(len(result.samples), "demand")
    yield f"{verdict}Audited {audited} of player {result.player}.\n{CAVEAT}"
    runs = [list(run) for _, run in groupby(result.samples, lambda sample: sample.outcome)]
    if runs:
        rows = (
            [exactly(run[0].demand), exactly(run[-1].demand), str(len(run)), _count(run[0].outcome)]
            for run in runs
        )
        yield first_rows(["from", "to", "samples", "equilibria"], rows, len(runs), keys=0)
    changes = [
        f"The count goes from {_count(change.before)} to {_count(change.after)} "
        f"between {exactly(change.low)} and {exactly(change.high)}."
        for change in result.changes
    ]
    yield "\n".join(changes) or "No change in the count was seen."


def _count(outcome: int | str) -> str:
    return outcome if isinstance(outcome, str) else exactly(Fraction(outcome))


def verification_page(result: Verification, digits: int | None) -> Iterator[Block]:
    """Yield the verdict on a flow, and the move that beats it."""
    yield sentence(str(result))
    if result.approximate:
        yield "That is no proof that an equilibrium lies this close; `asrg audit` finds them all."
    if result.equilibrium is False and result.tolerance:
        yield f"No equilibrium is within {exactly(result.tolerance)} of it in every number."
    if move := result.move:
        most = move.gain_at_most
        lines = [
            f"Player {result.player} pays {numeral(move.gain, digits)} less "
            f"by moving {numeral(move.amount, digits)}",
            f"  from the path {listed(move.path, _LONGEST_PATH)}",
            f"  to the path {listed(move.better_path, _LONGEST_PATH)}",
            *([f"No move gains it more than {numeral(most, digits)}."] if most else []),
        ]
        yield "\n".join(lines)
    if result.equilibrium is False and not result.tolerance:
        yield "The numbers were read exactly; if they are rounded, give --tolerance."
