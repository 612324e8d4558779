"""Choose the picture for a result. matplotlib is loaded when the first picture is asked for."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any, TypeAlias

from asrg.errors import InputError
from asrg.homes import require_ours
from asrg.messages import kind_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from asrg.files.text_files import PathLike
    from asrg.game import Game
    from asrg_cli.listing.quantities import Quantities
    from gadget import Audit, States, Sweep
    from reduction import Decision, Fitness, Reduction
    from solver import NetworkSolution, Solution

Drawable: TypeAlias = (
    "Game | Audit | Reduction | Decision | States | Sweep | Solution | Fitness"
    " | NetworkSolution | Mapping[str, Fitness]"
)


def require_libraries() -> None:
    """Make sure that pictures can be drawn: import matplotlib, or say how to install it.

    Its import fails if MPLBACKEND names a backend that is absent, as a notebook's shell may. Our
    pictures need no backend, so the setting is applied afterwards, and only if it is valid.
    """
    for package in "reduction", "solver":
        require_ours(package)
    backend = None if "matplotlib" in sys.modules else os.environ.pop("MPLBACKEND", None)
    try:
        import matplotlib.figure
    except ImportError:
        raise InputError(
            'pictures need matplotlib: run `pip install ".[plot]"` in a clone of asrg'
        ) from None
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend
    if backend:
        with suppress(ValueError):
            matplotlib.rcParams["backend"] = backend


def draw(
    result: Drawable,
    *,
    title: str | None = None,
    positions: Mapping[Any, Any] | None = None,
    cost_functions: bool | None = None,
    quantities: Quantities | None = None,
) -> Figure:
    """Return the picture that `--plot` makes of a game or a result, to adjust or to save.

    A network takes `positions`, which maps each node to its x and y, and shows `cost_functions`
    if that is True; by default only a bare game does. A sweep takes `quantities`, which maps the
    label of each panel to a function of an equilibrium. Several gadgets, as a mapping from titles
    to their fitness, come side by side.
    """
    require_libraries()
    from asrg_cli.pictures.canvas import house_style
    from asrg_cli.pictures.fonts import choose_fonts, warn_of_codes

    with house_style():
        figure = _figure(result, title, positions, cost_functions, quantities)
        choose_fonts(figure)
        warn_of_codes(figure)
    return figure


def _figure(
    result: Drawable,
    title: str | None,
    positions: Mapping[Any, Any] | None,
    cost_functions: bool | None,
    quantities: Quantities | None,
) -> Figure:
    from asrg.game import Game
    from asrg_cli.pictures.branches import draw_branches
    from asrg_cli.pictures.canvas import retitled
    from asrg_cli.pictures.cost_plane import draw_cost_planes
    from asrg_cli.pictures.loads import draw_loads
    from asrg_cli.pictures.networks.subjects import draw_subject
    from asrg_cli.pictures.states import draw_states
    from gadget import Audit, States, Sweep
    from reduction import Decision, Fitness, Reduction
    from solver import NetworkSolution, Solution

    is_network = isinstance(result, Game | Audit | NetworkSolution | Reduction | Decision)
    if not is_network and (positions is not None or cost_functions):
        raise InputError("only the picture of a network takes positions and cost functions")
    if quantities is not None and not isinstance(result, Sweep):
        raise InputError("only the picture of a sweep takes quantities")
    match result:
        case Game() | Audit() | NetworkSolution() | Reduction() | Decision():
            return draw_subject(result, title, positions, cost_functions)
        case States():
            return retitled(draw_states(result), title)
        case Sweep():
            return retitled(draw_branches(result, quantities), title)
        case Solution():
            return draw_loads(result, title)
        case Fitness():
            return retitled(draw_cost_planes({"The gadget": result}), title)
        case Mapping() if all(isinstance(each, Fitness) for each in result.values()):
            return retitled(draw_cost_planes(result), title)
    raise InputError(f"there is no picture of {kind_of(result)}")


def save_picture(figure: Figure, path: PathLike) -> None:
    """Write a PNG, SVG or PDF file atomically. The same picture gives the same bytes."""
    from asrg_cli.pictures.canvas import save

    save(figure, path)
