"""A sweep's equilibria against the demand: dots where proved, and lines to guide the eye."""

from collections.abc import Callable, Sequence
from statistics import fmean
from typing import Any, SupportsFloat

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from asrg.equilibrium import Equilibrium
from asrg.errors import UndecidedError
from asrg_cli.listing.quantities import Quantities, most_telling
from asrg_cli.pictures.bands import bands_of, label, narrow_window, shade
from asrg_cli.pictures.canvas import BLUE, GREY, INK, RED, add_legend, coordinate, name
from asrg_cli.pictures.tracing import Branch, branches_of
from gadget import Sample, Sweep

_Quantity = Callable[[Equilibrium], SupportsFloat]

_WIDTH, _WIDTH_BESIDE_A_WINDOW = 6, 4.2  # Of a panel with its labels, in inches
_DOT = {"marker": "o", "markersize": 3.4, "markeredgewidth": 0.8, "linewidth": 1.1}
_VERDICTS = {True: "stable equilibrium", False: "unstable", None: "stability not known"}
_STATUSES = {"infinite": "ends of a proved segment", "undecided": "undecided: there may be more"}
_ON_CURVE = "on a proved curve of equilibria"
_STYLES: dict[str, dict[str, Any]] = {
    _VERDICTS[True]: _DOT | {"color": BLUE, "linestyle": "-"},
    _VERDICTS[False]: _DOT | {"color": RED, "linestyle": "--", "markerfacecolor": "white"},
    _VERDICTS[None]: _DOT | {"color": GREY, "linestyle": ":", "marker": "D", "markersize": 2.8},
    _STATUSES["infinite"]: _DOT | {"color": INK, "linestyle": "-", "marker": "s"},
    _ON_CURVE: _DOT | {"color": INK, "linestyle": "", "marker": "^"},
    _STATUSES["undecided"]: _DOT | {"color": INK, "linestyle": "", "marker": "x"},
}


def draw_branches(result: Sweep, quantities: Quantities | None) -> Figure:
    """Return a panel for each quantity; by default for the flow that tells equilibria apart.

    A narrow window with several equilibria is shown again, enlarged, on the right.
    """
    if not any(sample.audit.equilibria for sample in result.samples):
        raise UndecidedError("no equilibrium was proved, so no picture was written")
    quantities = quantities or most_telling(result)
    branches, bands = branches_of(result), bands_of(result)
    window = narrow_window(bands, *(coordinate(result.samples[k].value) for k in (0, -1)))
    views, width = ([None, window], _WIDTH_BESIDE_A_WINDOW) if window else ([None], _WIDTH)
    figure = Figure((width * len(views), 1.4 + 2.4 * len(quantities) ** 0.8), layout="constrained")
    panels = figure.subplots(len(quantities), len(views), sharex="col", squeeze=False)
    for row, (heading, quantity) in zip(panels, quantities.items(), strict=True):
        row[0].set_ylabel(name(heading, 40))
        for axes, view in zip(row, views, strict=True):
            shade(axes, bands)
            _draw_lines(axes, branches, quantity)
            _draw_dots(axes, result.samples, quantity)
            axes.ticklabel_format(useOffset=False)
            if view:
                _enlarge(axes, view, result.samples, quantity)
    for top, bottom in zip(panels[0], panels[-1], strict=True):
        label(top, bands, width - 0.8)
        bottom.set_xlabel(name(result.parameter or f"demand of {result.player}", 40))
    for axes, title in zip(panels[0], _titles(result, enlarged=bool(window)), strict=True):
        axes.set_title(title, pad=18)
    shown = {_kind(sample, each) for sample in result.samples for each in sample.audit.equilibria}
    entries = [(Line2D([], [], **style), kind) for kind, style in _STYLES.items() if kind in shown]
    add_legend(figure, entries, loc="outside lower left", ncols=3, handlelength=3)
    return figure


def _titles(result: Sweep, *, enlarged: bool) -> list[str]:
    claim = (
        "The counts in the bands are proved"
        if result.ranges
        else f"Only the sampled {result.noun}s are proved"
    )
    if enlarged:
        return [claim, "The window, enlarged; lines guide the eye"]
    return [f"{claim}; lines guide the eye"]


def _kind(sample: Sample, equilibrium: Equilibrium) -> str:
    if sample.audit.curve:
        return _ON_CURVE
    return _STATUSES.get(sample.audit.status) or _VERDICTS[equilibrium.stable]


def _style(kind: str, **changes: Any) -> dict[str, Any]:
    return _STYLES[kind] | changes


def _draw_lines(axes: Axes, branches: Sequence[Branch], quantity: _Quantity) -> None:
    for branch in branches:
        values = [coordinate(knot.value) for knot in branch.knots]
        heights = [fmean(coordinate(quantity(e)) for e in knot.equilibria) for knot in branch.knots]
        axes.plot(values, heights, **_style(_VERDICTS[branch.stable], marker=""))


def _draw_dots(axes: Axes, samples: Sequence[Sample], quantity: _Quantity) -> None:
    dots: dict[str, list[tuple[float, float]]] = {kind: [] for kind in _STYLES}
    for sample in samples:
        for each in sample.audit.equilibria:
            dots[_kind(sample, each)].append((coordinate(sample.value), coordinate(quantity(each))))
        if sample.audit.status == "infinite" and sample.audit.equilibria and not sample.audit.curve:
            ends = dots[_STATUSES["infinite"]][-len(sample.audit.equilibria) :]
            axes.plot(*zip(*ends, strict=True), **_style(_STATUSES["infinite"], marker=""))
    for kind, own in dots.items():
        if own:
            axes.plot(*zip(*own, strict=True), **_style(kind, linestyle=""))


def _enlarge(
    axes: Axes, view: tuple[float, float], samples: Sequence[Sample], quantity: _Quantity
) -> None:
    inside = (sample for sample in samples if view[0] <= coordinate(sample.value) <= view[1])
    heights = [coordinate(quantity(each)) for own in inside for each in own.audit.equilibria]
    axes.set_xlim(view)
    axes.locator_params("x", nbins=5)
    if heights and (margin := (max(heights) - min(heights)) / 6):
        axes.set_ylim(min(heights) - margin, max(heights) + margin)
