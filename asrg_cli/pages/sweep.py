"""The page and the table of `sweep`."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import groupby

from asrg.files.flow_tables import as_text, csv_text, number_cell
from asrg.messages import counted
from asrg.numbers.reals import Real
from asrg_cli.blocks import Block, first_rows
from asrg_cli.listing.quantities import Measures, most_telling
from asrg_cli.numerals import exactly, numeral
from gadget import Sample, Sweep


def sweep_page(result: Sweep, measures: Measures, digits: int | None) -> Iterator[Block]:
    """Yield the runs of samples with one outcome, the chosen quantities, and the brackets."""
    verdict = f"Undecided: {result.reason}.\n" if result.reason else ""
    count = next((p.count for p in result.game.declared_players if p.id == result.player), None)
    whose = f"each of the {count:,} players" if count and count > 1 else "player"
    varied = f"the parameter {result.parameter}" if result.parameter else f"{whose} {result.player}"
    audited = counted(len(result.samples), result.noun)
    runs = [list(run) for _, run in groupby(result.samples, lambda sample: sample.outcome)]
    if result.ranges:
        what = varied if result.parameter else f"the demand of {varied}"
        yield f"{verdict}Varied {what}.\n{result.caveat}"
        yield from _proved(result)
    else:
        yield f"{verdict}Audited {audited} of {varied}.\n{result.caveat}"
    if runs and not result.ranges:
        rows = (
            [exactly(run[0].demand), exactly(run[-1].demand), str(len(run)), _count(run[0].outcome)]
            for run in runs
        )
        yield first_rows(["from", "to", "samples", "equilibria"], rows, len(runs), keys=0)
    if measures and runs:
        lines = _rows(result, measures, exactly, lambda number: numeral(number, digits))
        size = sum(len(sample.audit.equilibria) or 1 for sample in result.samples)
        keys = _headings(result)
        yield first_rows([*keys, *measures], lines, size, keys=len(keys))
    changes = [
        f"The count goes from {_count(change.before)} to {_count(change.after)} "
        f"between {exactly(change.low)} and {exactly(change.high)}."
        for change in result.changes
    ]
    if changes or not result.ranges:
        yield "\n".join(changes) or "No change in the count was seen."
    if result.overloaded_from is not None:
        yield overload_remark(result.overloaded_from)


def _proved(result: Sweep) -> Iterator[Block]:
    entries = [(own.low, own.high, _count(own.count)) for own in result.ranges]
    entries += [(own.low, own.high, "gap") for own in result.gaps]
    rows = ([exactly(low), exactly(high), count] for low, high, count in sorted(entries))
    yield first_rows(["from", "to", "equilibria"], rows, len(entries), keys=0)
    yield "The independent checker accepted the proof, which assumes nothing."
    for gap in result.gaps:
        if gap.reason and gap.reason not in (result.reason or ""):
            yield f"Between {exactly(gap.low)} and {exactly(gap.high)}, {gap.reason}."


def overload_remark(demand: Fraction) -> str:
    """Say why a sweep ends before its range does."""
    return (
        f"The capacities cannot carry a demand of {exactly(demand)} or more, "
        "so the sweep stops short of it."
    )


def sweep_table(result: Sweep, measures: Measures, digits: int) -> str:
    """Return CSV with a row for each equilibrium at each demand."""

    def cell(number: Real) -> str:
        return number_cell(number, digits)

    measures = measures or most_telling(result)
    rows = _rows(result, measures, lambda demand: cell(Real(demand)), cell)
    return csv_text([[*map(as_text, _headings(result)), *map(as_text, measures)], *rows])


def _headings(result: Sweep) -> list[str]:
    return [result.parameter or "demand", "count", "equilibrium"]


def _rows(
    result: Sweep,
    measures: Measures,
    demand_text: Callable[[Fraction], str],
    text: Callable[[Real], str],
) -> Iterator[list[str]]:
    def keys(sample: Sample) -> list[str]:
        return [demand_text(sample.demand), _count(sample.outcome)]

    for sample in result.samples:
        for number, each in enumerate(sample.audit.equilibria, 1):
            yield [*keys(sample), str(number), *(text(of(each)) for of in measures.values())]
        if not sample.audit.equilibria:
            yield [*keys(sample), "", *[""] * len(measures)]


def _count(outcome: int | str) -> str:
    return outcome if isinstance(outcome, str) else exactly(Fraction(outcome))
