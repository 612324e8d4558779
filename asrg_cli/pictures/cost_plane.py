"""A gadget's equilibria in the plane of p's and q's costs, with the line through f and g."""

from collections.abc import Mapping

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from asrg.errors import UndecidedError
from asrg_cli.pictures.canvas import GREEN, GREY, INK, RED, coordinate, name
from reduction import Fitness

_MARGIN = 0.22


def draw_cost_planes(results: Mapping[str, Fitness]) -> Figure:
    """Return a panel for each gadget, under its key as the title."""
    if not results or not all(result.costs for result in results.values()):
        raise UndecidedError("the equilibria are not known, so no picture was written")
    figure = Figure((3.7 * len(results), 3.5), layout="constrained")
    for k, (title, result) in enumerate(results.items(), 1):
        axes = figure.add_subplot(1, len(results), k)
        verdict = "fit" if result.fit else "unfit"
        axes.set_title(f"{name(title)}: {verdict} for the reduction")
        _draw_plane(axes, result)
    return figure


def _draw_plane(axes: Axes, result: Fitness) -> None:
    points = {key: (coordinate(p), coordinate(q)) for key, (p, q) in result.costs.items()}
    (left, right), (bottom, top) = map(_limits, zip(*points.values(), strict=True))
    f = points["f"]
    g = points.get("g", f)
    trades = (g[0] - f[0]) * (g[1] - f[1]) < 0

    def line(p: float) -> float:
        return f[1] + (g[1] - f[1]) * (p - f[0]) / (g[0] - f[0])

    if trades:
        ends, heights = [left, right], [line(left), line(right)]
        axes.fill_between(ends, heights, min(bottom, *heights), color=RED, alpha=0.1, linewidth=0)
        axes.plot(ends, heights, color=GREY, linewidth=0.6, linestyle="--")
        axes.plot(*zip(f, g, strict=True), color=INK, linewidth=1.2)
        words = "cheaper than a\nmix of f and g"
        axes.text(0.04, 0.04, words, transform=axes.transAxes, color=RED, style="italic")
    for key, (p, q) in points.items():
        colour, side, label = INK, 1, key
        if trades and key not in ("f", "g"):
            gap = q - line(p)
            colour, side = (GREEN, 1) if gap > 0 else (RED, -1)
            axes.plot([p, p], [q, line(p)], color=colour, linewidth=1)
            if len(points) == 3 and abs(gap) > 1e-9 * abs(q):
                label += f": ≈{abs(gap):.3g} {'above' if gap > 0 else 'below'}"
        axes.plot(p, q, "o", color=colour, markersize=5)
        axes.annotate(
            label,
            (p, q),
            (5 * side, 3 * side),
            textcoords="offset points",
            color=colour,
            weight="bold",
            ha="left" if side > 0 else "right",
            va="bottom" if side > 0 else "top",
        )
    first, second = map(name, result.players)
    axes.set(xlim=(left, right), ylim=(bottom, top))
    axes.set(xlabel=f"cost of {first}", ylabel=f"cost of {second}")
    axes.ticklabel_format(useOffset=False)
    axes.locator_params(nbins=6)


def _limits(values: tuple[float, ...]) -> tuple[float, float]:
    margin = _MARGIN * (max(values) - min(values) or max(values) or 1)
    return min(values) - margin, max(values) + margin
