"""Parallel links as bars, each a stack of the players' flows."""

from collections.abc import Mapping
from decimal import Decimal

import numpy
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from asrg.messages import counted
from asrg_cli.pictures.canvas import BLUE, COLOURS, PALE, add_legend, coordinate, name
from asrg_cli.pictures.fonts import choose_fonts, lettering
from solver import Solution

_MOST_BARS = 40
_MOST_STEPS = 2000


def draw_loads(result: Solution, title: str | None) -> Figure:
    """Return the loads; past seven players, those with the least demand share one colour."""
    links = list(result.edge_flows)
    many = len(links) > _MOST_BARS
    if many:
        links.sort(key=result.edge_flows.__getitem__, reverse=True)
    step = -(-len(links) // _MOST_STEPS)

    def heights(flows: Mapping[str, Decimal]) -> numpy.typing.NDArray[numpy.float64]:
        return numpy.array([coordinate(flows.get(link, 0)) for link in links[::step]])

    flows = result.flows or {}
    largest = sorted(flows, key=result.marginal_costs.__getitem__, reverse=True)[: len(COLOURS)]
    layers = [(name(p), heights(flows[p]), c) for p, c in zip(largest, COLOURS, strict=False)]
    if rest := len(result.costs) - len(largest):
        others = heights(result.edge_flows) - sum(own for _, own, _ in layers)
        label = counted(rest, "other") if layers else "all"
        layers.append((label, others, PALE if layers else BLUE))

    figure = Figure((min(3.6 + 0.3 * len(links), 8), 3.2), layout="constrained")
    axes = figure.add_subplot()
    base = heights({})
    for _, own, colour in layers:
        if many:
            ends = [*range(0, len(links), step), len(links)]
            axes.stairs(base + own, ends, baseline=base, fill=True, color=colour)
        else:
            axes.bar(range(len(links)), own, 0.72, base, color=colour, ec="white", lw=0.8)
        base = base + own
    if many:
        axes.set(xlabel="links, by falling load", xlim=(0, len(links)))
    else:
        names = [name(link) for link in links]
        crowded = len(links) * (max(map(len, names)) + 1) > 9 * figure.get_figwidth()
        axes.set_xticks(range(len(links)), names, rotation=90 if crowded else 0)
        if crowded:
            choose_fonts(figure)
            upright = max(label.get_window_extent().height for label in axes.get_xticklabels())
            figure.set_figheight(figure.get_figheight() + upright / figure.dpi)
        axes.set_xlabel("link")
    axes.set(ylabel="flow", ylim=(0, 1.05 * base.max() or 1), axisbelow=True)
    axes.grid(axis="y", color=PALE, linewidth=0.5)
    caption = "Loads at the equilibrium" if result.unique else "Loads at one equilibrium"
    axes.set_title(caption if title is None else lettering(title))
    add_legend(
        axes,
        [(Patch(color=colour), label) for label, _, colour in reversed(layers)],
        title="player",
        alignment="left",
        loc="upper left",
        bbox_to_anchor=(1, 1),
        handlelength=1,
    )
    return figure
