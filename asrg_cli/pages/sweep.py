"""The page of `sweep`."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby

from asrg.messages import counted
from asrg_cli.blocks import Block, first_rows
from asrg_cli.numerals import exactly
from gadget import Sweep
from gadget.search.sweeping import CAVEAT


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
