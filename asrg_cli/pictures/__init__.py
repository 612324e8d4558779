"""Pictures of results. They need matplotlib, and leave its settings and pyplot alone."""

from collections.abc import Mapping
from typing import TypeAlias

from asrg import InputError
from asrg.messages import kind_of

try:
    from matplotlib.figure import Figure
except ImportError:
    raise InputError(
        'pictures need matplotlib: run `pip install ".[plot]"` in a clone of asrg'
    ) from None

from asrg_cli.pictures.branches import draw_branches
from asrg_cli.pictures.canvas import house_style, save
from asrg_cli.pictures.cost_plane import draw_cost_planes
from asrg_cli.pictures.loads import draw_loads
from asrg_cli.pictures.network import draw_network
from asrg_cli.pictures.states import draw_states
from gadget import Audit, States, Sweep
from reduction import Fitness
from solver import Solution

__all__ = ["draw", "save"]

Drawable: TypeAlias = Audit | States | Sweep | Solution | Fitness | Mapping[str, Fitness]


def draw(result: Drawable) -> Figure:
    """Return the picture that `--plot` makes of a result, to adjust or to `save`.

    Several gadgets, as a mapping from titles to their fitness, come side by side.
    """
    with house_style():
        match result:
            case Audit():
                return draw_network(result)
            case States():
                return draw_states(result)
            case Sweep():
                return draw_branches(result)
            case Solution():
                return draw_loads(result)
            case Fitness():
                return draw_cost_planes({"The gadget": result})
            case Mapping():
                return draw_cost_planes(result)
    raise InputError(f"there is no picture of {kind_of(result)}")
