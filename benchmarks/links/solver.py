"""Measure the parallel-link solver: `python -m benchmarks.links.solver [PART ...]`.

The parts are peers, paper, scale, growth and stress; all run by default. Times are CPU seconds,
and leave out imports and the building of the game.
"""

import argparse
import os
import resource
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from importlib import import_module
from importlib.util import find_spec
from multiprocessing import get_context
from pathlib import Path
from time import process_time

from mpmath.libmp import BACKEND

import solver
from asrg import UndecidedError
from benchmarks.links.games import plain_game
from benchmarks.links.growth import plot
from benchmarks.links.stress import faults_of_hard_game, faults_of_planted_game

PEER_SECONDS = 60
PEER_ERROR = 1e-8


def peers(_: argparse.Namespace) -> None:
    """Grow the game until every peer has failed; compare at the last size that one solved."""
    alive = [("scipy", "hybr"), ("scipy", "lm"), ("nashopt", "hybr"), ("nashopt", "lm")]
    if find_spec("nashopt") is None:
        print("  nashopt is not installed: going on with SciPy alone")
        alive = alive[:2]
    ratio = None
    for size in range(10, 101, 10):
        own = min(_time_solve(size, size, 15, flows=True)[0] for _ in range(3))
        print(f"  {size} x {size}: newton {own:.3g} s")
        times = []
        for peer in list(alive):
            try:
                seconds, error = _in_new_process(_time_peer, *peer, size)
                outcome = f"{seconds:.3g} s, flows off by {error:.1g}"
            except BrokenProcessPool:
                error, outcome = float("inf"), f"stopped at {PEER_SECONDS} s"
            print(f"    {' '.join(peer)}: {outcome}", flush=True)
            if error <= PEER_ERROR:
                times.append(seconds)
            else:
                alive.remove(peer)
        if not times:
            break
        ratio = min(times) / own
        print(f"    the fastest peer takes {ratio:.3g} times as long")
    _verdict("at least 100 times faster at the last size solved", ratio and ratio >= 100)


def paper(_: argparse.Namespace) -> None:
    own = min(_time_solve(3, 3, 15, flows=True)[0] for _ in range(3))
    theirs, _ = _time_solve(3, 3, 15, flows=True, method="players")
    print(
        f"  3 x 3, 15 digits: newton {own:.3g} s, players {theirs:.3g} s: {theirs / own:,.0f} times"
    )
    _verdict("at least 1,000 times faster", theirs >= 1000 * own)


def scale(_: argparse.Namespace) -> None:
    results = []
    for case in (1000, 1000, 50), (10_000, 10_000, 50), (100_000, 20, 50), (10, 10, 10_000):
        results.append(_in_new_process(_time_solve, *case))
        print("  {:,} x {:,}, {:,} digits: {:.3g} s, {:.0f} MB".format(*case, *results[-1]))
    ratio = results[1][0] / results[0][0]
    _verdict(f"ten times the size takes at most 15 times as long ({ratio:.1f})", ratio <= 15)
    _verdict("under 1 GB", results[1][1] < 1000)


def growth(options: argparse.Namespace) -> None:
    plot(options.plot)


def stress(options: argparse.Namespace) -> None:
    for faults_of, count in (
        (faults_of_hard_game, options.games),
        (faults_of_planted_game, options.games // 4),
    ):
        times, failures = [], 0
        for seed in range(count):
            start = process_time()
            try:
                faults = faults_of(seed)
            except UndecidedError as error:
                faults = [str(error)]
            times.append(process_time() - start)
            if faults:
                failures += 1
                print(f"    seed {seed}: {'; '.join(faults)}", flush=True)
        times.sort()
        print(
            f"  {faults_of.__name__}: {count:,} games, {failures} failed; "
            f"median {times[count // 2]:.2g} s, slowest {times[-1]:.2g} s"
        )


def _time_solve(
    players: int, links: int, digits: int, *, flows: bool = False, method: str = "newton"
) -> tuple[float, float]:
    """Return the seconds taken, and the process's peak megabytes."""
    game, start = plain_game(players, links), process_time()
    solver.solve(game, digits=digits, flows=flows, method=method)
    seconds, peak = process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak / (10**6 if sys.platform == "darwin" else 10**3)


def _time_peer(library: str, method: str, size: int) -> tuple[float, float]:
    """Return the seconds taken, and the largest error of a flow."""
    import_module(library)
    run = getattr(import_module("benchmarks.links.peers"), f"{library}_flows")
    true = solver.solve(plain_game(size, size), digits=15).flows
    start = process_time()
    resource.setrlimit(resource.RLIMIT_CPU, (int(start) + PEER_SECONDS + 1,) * 2)
    flows = run(size, method)
    seconds = process_time() - start
    exact = [[float(own.get(f"l{e}", 0)) for e in range(size)] for own in true.values()]
    return seconds, float(abs(flows - exact).max())


def _in_new_process(function: Callable[..., tuple[float, float]], *arguments: object):
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def _verdict(target: str, met: object) -> None:
    print(f"  {'met' if met else 'MISSED'}: {target}", flush=True)


def main() -> None:
    parts = {part.__name__: part for part in (peers, paper, scale, growth, stress)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", default=list(parts))
    parser.add_argument("--games", type=int, default=2000, help="hard games in the stress test")
    parser.add_argument("--plot", type=Path, default=Path("docs/images/solver-growth.png"))
    options = parser.parse_args()
    if not set(options.parts) <= set(parts) or options.games < 4:
        parser.error(f"choose parts from {', '.join(parts)}, and at least 4 games")
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Idle threads would count as the peers' CPU time.
    print(f"mpmath's integers: {BACKEND}")
    for name in options.parts:
        print(name, flush=True)
        parts[name](options)


if __name__ == "__main__":
    main()
