"""Plot the three methods' times against the paper's bounds."""

import math
from collections.abc import Callable
from fractions import Fraction
from operator import truediv
from pathlib import Path
from time import process_time

import solver
from asrg import Game
from benchmarks.links.games import game_of, plain_game

DIGITS = 5


def staircase(size: int) -> Game:
    """Return a game with as many types as links, so that `types` finds its type set last."""
    # Player i has marginal cost 10 + i, and link e costs 3/7 less than that at a load of 1.
    surpluses = [[max(i - e + Fraction(3, 7), 0) for i in range(size)] for e in range(size)]
    slopes = list(map(sum, surpluses))
    costs = (f"{10 + e} - 3/7 + {slope / 4}*(x^4 - 1)" for e, slope in enumerate(slopes))
    return game_of(costs, (sum(map(truediv, own, slopes)) for own in zip(*surpluses, strict=True)))


def players_bound(n: int, m: int) -> float:
    return m * n**2 * math.log2(n * 10**DIGITS) ** n


def types_bound(n: int, m: int) -> float:
    return (n + m) ** m * m**3 * math.log2(n * 10**DIGITS) ** m


def plot(path: Path) -> None:
    """Time each method on n players and n links, and scale each bound to meet its first time."""
    from matplotlib.figure import Figure

    series: list[tuple[str, Callable[[int], Game], list[int], Callable[[int, int], float], str]] = [
        ("players", staircase, [1, 2, 3, 4], players_bound, "m n² log(n/ε)^n"),
        ("types", staircase, [1, 2, 3, 4], types_bound, "(n + m)^m m³ log(n/ε)^m"),
        (
            "newton",
            lambda size: plain_game(size, size),
            [1, 2, 3, 4, 10, 30, 100, 300, 1000],
            lambda n, m: n + m,
            "n + m",
        ),
    ]
    figure = Figure(figsize=(7, 4.5), layout="constrained")
    axes = figure.subplots()
    for method, family, sizes, bound, formula in series:
        times = []
        for size in sizes:
            game, start = family(size), process_time()
            solver.solve(game, digits=DIGITS, method=method, flows=False)
            times.append(process_time() - start)
        print(
            f"  {method}:", ", ".join(f"{n}: {t:.3g} s" for n, t in zip(sizes, times, strict=True))
        )
        (line,) = axes.loglog(sizes, times, "o-", label=method)
        bounds = [times[0] * bound(size, size) / bound(1, 1) for size in sizes]
        source = "" if method == "newton" else "the paper's "
        axes.loglog(sizes, bounds, "--", color=line.get_color(), label=source + formula)
    axes.set(
        xlabel="players n = links m",
        ylabel="CPU seconds",
        title=f"Growth at ε = 10^-{DIGITS}; dashed lines are scaled to the time at n = 1",
    )
    axes.legend()
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=110)
