"""The entry point: check the request, and run the method that fits the game."""

from __future__ import annotations

from collections.abc import Callable
from decimal import ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import partial
from itertools import count
from typing import TYPE_CHECKING, Any

from asrg.errors import InputError
from asrg.game import Game, require_game
from asrg.limits import MAX_DIGITS
from asrg.messages import kind_of, located
from asrg.numbers.rationals import NumberLike, as_fraction, short_text
from asrg.scope import is_plain_parallel
from asrg.workers.deadline import Deadline, TimeLimit
from solver.certified.report import describe, with_flow
from solver.certified.settling import settled_bounds, social_optimum
from solver.links import parallel_links
from solver.paper.algorithms import Progress, check_size, run_paper_method
from solver.solution import Solution

if TYPE_CHECKING:
    from asrg.assignment.solution import NetworkSolution

METHODS = ("newton", "players", "types")
_GRACE_SECONDS = 1.0  # After the limit, for the last round of a search to end and be proved


def solve(
    game: Game,
    *,
    digits: int = 30,
    method: str = "newton",
    flows: bool = True,
    gap: NumberLike = "1e-10",
    progress: Progress | None = None,
    time_limit: TimeLimit = None,
) -> Solution | NetworkSolution:
    """Return one equilibrium of any game, with proved bounds.

    On parallel links whose costs have no kinks and are the same for all, and whose players are all
    atomic, it is a `Solution`. `newton` gets every number right to `digits` significant digits.
    Its time and memory follow n + m for n players and m links, apart from the table of `flows`.
    `players` and `types` are the paper's exponential algorithms: they return an ε-equilibrium for
    ε = 10^-digits or less, and the error bound is its distance from the equilibrium.

    For any other game it is a `NetworkSolution`: a flow whose relative gap is proved to be within
    `gap`, or else the best flow that was found before the search stalled or the time ran out.

    `progress(done, total)` is called now and then; `total` is an estimate, or None. On a network
    they are the zeros of the gap. With a `time_limit` in seconds the work is done in a worker
    process, and UndecidedError is raised if there is no flow when the time is up.

    >>> from asrg import Edge, Player
    >>> links = [Edge("road", "s", "t", "x"), Edge("ferry", "s", "t", 1)]
    >>> pigou = Game(links, [Player(name, "s", "t", "1/2") for name in "ab"])
    >>> solve(pigou, digits=5).flows["a"]
    {'road': Decimal('0.33333'), 'ferry': Decimal('0.16667')}
    """
    if isinstance(digits, bool) or not isinstance(digits, int):
        raise InputError(f"digits must be an integer, not {kind_of(digits)}")
    if not 1 <= digits <= MAX_DIGITS:
        raise InputError(f"digits must be between 1 and {MAX_DIGITS:,}")
    _check_method(method, METHODS)
    require_game(game)
    target, deadline = _as_gap(gap), Deadline.after(time_limit)
    work: Callable[..., Solution | NetworkSolution]
    interims: Any = None
    if method != "newton" or is_plain_parallel(game):
        work = partial(_on_parallel_links, game, digits, method, flows)
    else:
        from asrg.assignment.solution import NetworkSolution
        from asrg.assignment.solving import solve_network

        work = partial(
            solve_network, game, gap=target, digits=digits, flows=flows, deadline=deadline
        )
        interims, deadline = NetworkSolution, deadline.extended(_GRACE_SECONDS)
    if time_limit is None:
        return work(progress=progress)
    from asrg.workers.pool import within

    hear = (lambda news: progress(*news)) if progress else None
    result: Solution | NetworkSolution = within(
        deadline, partial(work, progress=_report), hear, interims=interims
    )
    return result


def _on_parallel_links(
    game: Game, digits: int, method: str, flows: bool, progress: Progress | None
) -> Solution:
    network = parallel_links(game)
    if method != "newton":
        check_size(network, method, steps=3 * digits)
    passes = count(1)

    def on_pass() -> None:
        if progress and method == "newton":
            progress(next(passes), None)

    table = flows and method == "newton"
    bounds = settled_bounds(network, digits, table=table, on_pass=on_pass)
    alone = sum(network.counts) <= 1
    optimum = bounds.total_cost if alone else social_optimum(network, digits, on_pass=on_pass)
    solution = describe(game, network, bounds, optimum, digits=digits, table=table)
    if method == "newton":
        return solution

    # Where all costs are small, an absolute ε of 10^-digits would allow any flow at all.
    scale = min(max(solution.marginal_costs.values()), Decimal(1)) or Decimal(1)
    decimals = digits - scale.adjusted()
    check_size(network, method, steps=3 * min(decimals, 2 * MAX_DIGITS))
    flow = run_paper_method(game, network, method, Fraction(1, 10**decimals), progress)
    return with_flow(solution, game, network, bounds, optimum, flow, method=method, table=flows)


def epsilon_equilibrium(
    game: Game, epsilon: NumberLike, *, method: str = "players", progress: Progress | None = None
) -> dict[str, dict[str, Fraction]]:
    """Return an ε-equilibrium by one of the paper's algorithms, as exact flows without the zeros.

    Each player routes exactly its demand, and only on links whose marginal cost to it is within ε
    of the least. That is checked on the result, in ball arithmetic.
    """
    _check_method(method, METHODS[1:])
    if (epsilon := as_fraction(epsilon)) <= 0:
        raise InputError("epsilon must be positive")
    flow = run_paper_method(game, parallel_links(game), method, epsilon, progress)
    return {
        player.id: {edge.id: f for edge, f in zip(game.edges, row, strict=True) if f}
        for player, row in zip(game.players, flow, strict=True)
    }


def _as_gap(gap: NumberLike) -> Decimal:
    with located("gap"):
        value = as_fraction(gap)
    if not 0 < value < 1:
        raise InputError(f"the gap must be above 0 and below 1, not {short_text(value)}")
    return Context(prec=15, rounding=ROUND_FLOOR).divide(*value.as_integer_ratio()).normalize()


def _report(done: int, total: int | None) -> None:
    from asrg.workers.reporting import report

    report((done, total))


def _check_method(method: str, choices: tuple[str, ...]) -> None:
    if method not in choices:
        raise InputError(f"the method must be one of {', '.join(choices)}, not {kind_of(method)}")
