"""Choose the picture for a result. matplotlib is loaded when the first picture is asked for."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, TypeAlias

from asrg.errors import InputError
from asrg.messages import kind_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from asrg.files.text_files import PathLike
    from gadget import Audit, States, Sweep
    from reduction import Fitness
    from solver import Solution

Drawable: TypeAlias = "Audit | States | Sweep | Solution | Fitness | Mapping[str, Fitness]"


def require_matplotlib() -> None:
    """Import matplotlib, or say how to install it."""
    try:
        import matplotlib.figure  # noqa: F401
    except ImportError:
        raise InputError(
            'pictures need matplotlib: run `pip install ".[plot]"` in a clone of asrg'
        ) from None


def draw(result: Drawable) -> Figure:
    """Return the picture that `--plot` makes of a result, to adjust or to save.

    Several gadgets, as a mapping from titles to their fitness, come side by side.
    """
    require_matplotlib()
    from asrg_cli.pictures.branches import draw_branches
    from asrg_cli.pictures.canvas import house_style
    from asrg_cli.pictures.cost_plane import draw_cost_planes
    from asrg_cli.pictures.loads import draw_loads
    from asrg_cli.pictures.network import draw_network
    from asrg_cli.pictures.states import draw_states
    from gadget import Audit, States, Sweep
    from reduction import Fitness
    from solver import Solution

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


def save_picture(figure: Figure, path: PathLike) -> None:
    """Write a PNG, SVG or PDF file atomically. The same picture gives the same bytes."""
    from asrg_cli.pictures.canvas import save

    save(figure, path)
