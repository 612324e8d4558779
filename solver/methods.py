"""The entry point: check the request, run one of the three methods, and report."""

from collections.abc import Callable
from itertools import count
from typing import TypeAlias

from asrg.errors import InputError
from asrg.game import Game
from asrg.limits import MAX_DIGITS
from asrg.messages import kind_of
from solver.links import parallel_links
from solver.report import describe
from solver.settling import settled_bounds, social_optimum
from solver.solution import Solution

Progress: TypeAlias = Callable[[int, int | None], object]

METHODS = ("newton",)


def solve(
    game: Game,
    *,
    digits: int = 30,
    method: str = "newton",
    flows: bool = True,
    progress: Progress | None = None,
) -> Solution:
    """Return the equilibrium of a game on parallel links, with a proved bound on its error."""
    if isinstance(digits, bool) or not isinstance(digits, int):
        raise InputError(f"digits must be an integer, not {kind_of(digits)}")
    if not 1 <= digits <= MAX_DIGITS:
        raise InputError(f"digits must be between 1 and {MAX_DIGITS:,}")
    if method not in METHODS:
        raise InputError(f"the method must be one of {', '.join(METHODS)}, not {kind_of(method)}")
    network = parallel_links(game)
    passes = count(1)

    def on_pass() -> None:
        if progress and method == "newton":
            progress(next(passes), None)

    bounds = settled_bounds(network, digits, table=flows, on_pass=on_pass)
    alone = sum(network.counts) <= 1
    optimum = bounds.total_cost if alone else social_optimum(network, digits, on_pass=on_pass)
    return describe(game, network, bounds, optimum, digits=digits, table=flows)
