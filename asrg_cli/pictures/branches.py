"""A sweep's equilibria against the demand: dots where proved, and lines to guide the eye."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import SupportsFloat

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from asrg.equilibrium import Equilibrium
from asrg.errors import UndecidedError
from asrg.messages import counted
from asrg_cli.listing.quantities import Quantities, most_telling
from asrg_cli.pictures.canvas import BLUE, GREY, INK, ORANGE, RED, coordinate, name
from gadget import Sample, Sweep

_Dot = tuple[float, float]


def draw_branches(result: Sweep, quantities: Quantities | None) -> Figure:
    """Return a panel for each quantity; by default for the flow that tells equilibria apart."""
    if not any(sample.audit.equilibria for sample in result.samples):
        raise UndecidedError("no equilibrium was proved, so no picture was written")
    quantities = quantities or most_telling(result)
    figure = Figure((6, 1.4 + 2.4 * len(quantities) ** 0.8), layout="constrained")
    panels = figure.subplots(len(quantities), sharex=True, squeeze=False)[:, 0]
    for axes, (label, value) in zip(panels, quantities.items(), strict=True):
        _draw_dots(axes, result, [_dots(sample, value) for sample in result.samples])
        _shade(axes, result, with_words=axes is panels[0])
        axes.set_ylabel(name(label, 40))
        axes.ticklabel_format(useOffset=False)
    panels[-1].set_xlabel(name(result.parameter or f"demand of {result.player}", 40))
    panels[0].set_title(f"Only the sampled {result.noun}s are proved; lines guide the eye", pad=18)
    entries = panels[0].get_legend_handles_labels()
    figure.legend(*entries, loc="outside lower left", ncols=3, handletextpad=0.2)
    return figure


def _draw_dots(axes: Axes, result: Sweep, columns: Sequence[Sequence[_Dot]]) -> None:
    for (left, ours), (right, theirs) in pairwise(zip(result.samples, columns, strict=True)):
        if left.audit.count and right.audit.count:
            for link in _links(ours, theirs):
                axes.plot(*zip(*link, strict=True), color=GREY, linewidth=0.8)
    kinds = {
        "complete": ("proved equilibrium", BLUE, "o"),
        "infinite": ("ends of a proved segment", RED, "s"),
        "undecided": ("undecided: there may be more", INK, "x"),
    }
    for status, (label, colour, marker) in kinds.items():
        own = [c for s, c in zip(result.samples, columns, strict=True) if s.audit.status == status]
        if dots := [dot for column in own for dot in column]:
            axes.plot(*zip(*dots, strict=True), marker, color=colour, markersize=3.2, label=label)
        for column in own if status == "infinite" else ():
            axes.plot(*zip(*column, strict=True), color=colour, linewidth=0.8)


def _shade(axes: Axes, result: Sweep, *, with_words: bool) -> None:
    for outcome, run in groupby(result.samples, lambda sample: sample.outcome):
        demands = [coordinate(sample.demand) for sample in run]
        if outcome != 1:
            colour = GREY if outcome == "undecided" else ORANGE
            axes.axvspan(demands[0], demands[-1], color=colour, alpha=0.13, linewidth=0.5)
            middle, frame = (demands[0] + demands[-1]) / 2, axes.get_xaxis_transform()
            if with_words:
                axes.text(middle, 1.01, _words(outcome), transform=frame, ha="center", va="bottom")


def _words(outcome: int | str) -> str:
    if isinstance(outcome, str):
        return outcome
    return counted(outcome, "equilibrium", "equilibria") if outcome < 10**6 else "millions"


def _dots(sample: Sample, value: Callable[[Equilibrium], SupportsFloat]) -> list[_Dot]:
    demand = coordinate(sample.demand)
    return sorted((demand, coordinate(value(each))) for each in sample.audit.equilibria)


def _links(ours: Sequence[_Dot], theirs: Sequence[_Dot]) -> Iterator[tuple[_Dot, _Dot]]:
    """Join the dots of neighbouring demands in order; two that are left over make a fold."""
    fewer, more = sorted((ours, theirs), key=len)
    kept = list(more)
    while len(kept) >= len(fewer) + 2:
        k = min(range(len(kept) - 1), key=lambda k: kept[k + 1][1] - kept[k][1])
        yield kept.pop(k), kept.pop(k)
    if len(kept) == len(fewer):
        yield from zip(fewer, kept, strict=True)
