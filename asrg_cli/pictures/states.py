"""The states as a grid: a row for each choice of cost pieces, a column for each choice of paths."""

from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from asrg.errors import UndecidedError
from asrg_cli.blocks import sentence
from asrg_cli.pages.states import paths_labels, pieces_label
from asrg_cli.pictures.canvas import GREY, RED, name
from gadget import State, States

_LOOKS = {  # The words in the legend, and a colour that differs from the others in grey too.
    "equilibrium": ("equilibrium", "#00543d"),
    "path flow": ("a path in use has no positive flow", "#9cc7e6"),
    "cost piece": ("a flow is outside its cost piece", "#fcecc8"),
    "cheaper path": ("an unused path is cheaper", RED),
    "no real root": ("no real root", "white"),
    "inconsistent": ("inconsistent", "#a0a0a0"),
    "positive-dimensional": ("positive-dimensional", "#7a3f8f"),
}
_CELL_INCHES = 0.37


def draw_states(result: States) -> Figure:
    """Return the grid. A state's cell has a stripe for each real root, coloured by its fate."""
    if not result.states:
        raise UndecidedError("no state was solved, so no picture was written")
    rows = list(dict.fromkeys(map(pieces_label, result.states)))
    columns = list(dict.fromkeys("\n".join(paths_labels(state)) for state in result.states))
    size = _CELL_INCHES * len(columns) + 1, _CELL_INCHES * len(rows) + 1.5
    figure = Figure(size, layout="constrained")
    axes = figure.add_subplot()
    for state in result.states:
        x, y = columns.index("\n".join(paths_labels(state))), rows.index(pieces_label(state))
        fates = _fates(state)
        for k, fate in enumerate(fates):
            corner = x - 0.45 + 0.9 * k / len(fates), y - 0.45
            stripe = Rectangle(corner, 0.9 / len(fates), 0.9, fc=_LOOKS[fate][1], ec=GREY, lw=0.3)
            axes.add_patch(stripe)
            if fate == "equilibrium":
                number = f"{(state.roots[k].equilibrium or 0) + 1}"
                middle = corner[0] + 0.45 / len(fates)
                axes.text(middle, y, number, ha="center", va="center", c="white", weight="bold")
    first, second = map(name, result.states[0].supports)
    axes.set(xlim=(-0.5, len(columns) - 0.5), ylim=(len(rows) - 0.5, -0.5))
    axes.set_xticks(range(len(columns)), columns, fontsize=7.5)
    axes.set_yticks(range(len(rows)), rows)
    axes.set_xlabel(f"paths used by {first} (above) and by {second} (below)")
    axes.set_ylabel("cost pieces")
    axes.set_title(sentence(str(result)).removesuffix("."))
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    seen = {fate for state in result.states for fate in _fates(state)}
    figure.legend(
        handles=[
            Patch(fc=colour, ec=GREY, lw=0.3, label=words)
            for fate, (words, colour) in _LOOKS.items()
            if fate in seen
        ],
        title="Each stripe is a real root:",
        alignment="left",
        loc="outside lower center",
        ncols=2,
    )
    return figure


def _fates(state: State) -> list[str]:
    fates: list[str] = [root.kind or "equilibrium" for root in state.roots]
    return fates if fates and state.verdict != "positive-dimensional" else [*fates, state.verdict]
