"""Measure the solver for networks: `python -m benchmarks.roads.solver FOLDER [PART ...]`.

FOLDER holds the TNTP files of Transportation Networks for Research. The parts are published, peers,
commands, scale and stress; all run by default. Times are CPU seconds on one thread, to a gap of
1e-10, and leave out numba's first compilation. `--peers PYTHON` names an interpreter that has
pytraf and aequilibrae.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path
from time import process_time

from threadpoolctl import threadpool_limits

import asrg
from asrg.assignment.network import model_of
from asrg.assignment.search import best_iterate
from asrg.messages import quietly
from asrg.workers.deadline import NEVER
from tests.asrg.assignment.games import COSTS, grid, random_game

GAP = 1e-10
FLEETS = "0.3,0.2,0.1"
# The least value of Σ ∫ cost, as that collection gives it, and the factors that it is for
PUBLISHED = {
    "SiouxFalls": (4231335.28710744, {}),
    "Winnipeg": (827911.494629963, {}),
    "ChicagoSketch": (17313018.7387477, {"toll_factor": "0.02", "distance_factor": "0.04"}),
}
# A child inherits its parent's peak of memory, so a small process starts each command.
_METER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000)
"""


def published(options):
    for name, (value, factors) in PUBLISHED.items():
        result = asrg.solve(_load(options, name, fleets=0, **factors))
        error = abs(_beckmann(result) / value - 1)
        print(f"  {name}: gap {result.relative_gap:g}, objective off by {error:.1g} of itself")
    result = asrg.solve(_load(options, "Anaheim", fleets=0))
    lines = (options.folder / "Anaheim_flow.tntp").read_text(encoding="utf-8").splitlines()
    rows = [line.replace(":", " ").split() for line in lines if line.strip()[:1].isdigit()]
    error = max(abs(float(result.edge_flows[f"{a}->{b}"]) - float(x)) for a, b, x, *_ in rows)
    print(f"  Anaheim: gap {result.relative_gap:g}, {len(rows)} flows off by at most {error:.1g}")


def peers(options):
    """Compare the search alone: the peers prove nothing, and reading is left out for all."""
    for name in "SiouxFalls", "Anaheim", "Winnipeg", "ChicagoSketch":
        game = _load(options, name, fleets=0)
        own = min(_timed(lambda g=game: best_iterate(model_of(g), GAP, NEVER))[0] for _ in range(3))
        print(f"  {name}: asrg {own:.3g} s")
        for peer in options.against:
            if found := _peer(options.peers, peer, *_files(options, name)):
                seconds, gap = found
                print(
                    f"    {peer} {seconds:.3g} s to {gap:.1g}; asrg takes {own / seconds:.2g} of it"
                )


def commands(options):
    """Time whole commands, from the start of Python to the checked certificate."""
    pytraf = _peer(options.peers, "pytraf", *_files(options, "ChicagoSketch"))
    runs = [(name, ["--fleets", FLEETS]) for name in ("SiouxFalls", "Anaheim", "ChicagoSketch")]
    for name, flags in [("Anaheim", []), ("Winnipeg", ["--fleets", FLEETS]), *runs]:
        net, trips = _files(options, name)
        with tempfile.TemporaryDirectory() as folder:
            proof = Path(folder) / "proof.json"
            words = ["solve", net, "--players", trips, *flags, "--certificate", proof]
            seconds, megabytes = _command("asrg", *words)
            line = f"  {name} {' '.join(flags)}: {seconds:.3g} s, {megabytes:.0f} MB"
            if proof.exists():
                alone = next(_command("certificates", proof))
                size = proof.stat().st_size / 1e6
                line += f"; certificate {size:.2g} MB, checked again in {alone:.2g} s"
        print(line)
    if pytraf:
        print(f"    that is {seconds / pytraf[0]:.2g} times pytraf's time for selfish drivers")


def scale(options):
    """Solve and prove a sample of Chicago's trips, and then ten times as many."""
    whole = _load(options, "ChicagoSketch")
    for fleets, steps in (FLEETS, (10, 1)), (None, (200, 20)):
        times = []
        for step in steps:
            sample = _sample(whole, step, factor=1)
            game = asrg.with_fleets(sample, fleets) if fleets else sample
            seconds, result = _timed(lambda g=game: asrg.solve(g))
            times.append(seconds)
            trips = f"{len(sample.players):,} trips {'in fleets' if fleets else 'as players'}"
            print(f"  {trips}: {seconds:.3g} s, gap {result.relative_gap:g}")
        print(f"    ten times the trips take {times[1] / times[0]:.2g} times as long")


def stress(options):
    for kind in COSTS:
        runs = [
            _timed(lambda s=s, k=kind: asrg.solve(random_game(s, k))) for s in range(options.games)
        ]
        times, failed = [seconds for seconds, _ in runs], [r for _, r in runs if not r.converged]
        print(
            f"  {kind}: {len(failed)} of {len(runs)} did not converge; "
            f"median {statistics.median(times):.2g} s, slowest {max(times):.2g} s"
        )
    hard = {
        "two players across a grid of 30 x 30": grid(30),
        "every 200th trip of Chicago, 200 times as large": _sample(
            _load(options, "ChicagoSketch"), 200, 200
        ),
    }
    for name, game in hard.items():
        seconds, result = _timed(lambda g=game: asrg.solve(g))
        print(f"  {name}: {seconds:.3g} s, gap {result.relative_gap:g}")


def _sample(game, step, factor):
    trips = [(p.source, p.target, p.demand * factor) for p in game.players[::step]]
    return asrg.Game(game.edges, trips, zones=game.zones)


def _files(options, name):
    return tuple(options.folder / f"{name}_{part}.tntp" for part in ("net", "trips"))


def _load(options, name, **keywords):
    net, trips = _files(options, name)
    return asrg.load_game(net, players=trips, **keywords)


def _timed(work):
    start = process_time()
    result = work()
    return process_time() - start, result


def _beckmann(result):
    """Return Σ ∫ cost, by Gauss's rule on each edge."""
    from flint import arb
    from numpy.polynomial.legendre import leggauss

    from asrg.costs.enclosure import enclose

    total, rule = 0.0, list(zip(*leggauss(30), strict=True))
    for edge in result.game.edges:
        x, cost = float(result.edge_flows[edge.id]), edge.cost.pieces[0].expression
        mean = sum(w * float(enclose(cost, arb(float(x * (1 + t) / 2)))) for t, w in rule) / 2
        total += x * (mean + float(edge.toll))
    return total


@cache
def _peer(python, name, net, trips):
    script = Path(__file__).with_name("peers.py")
    run = subprocess.run(
        [python, script, name, net, trips, str(GAP)], capture_output=True, text=True
    )
    if run.returncode:
        print(f"    {name} failed: {run.stderr.strip().splitlines()[-1]}")
        return None
    return json.loads(run.stdout.splitlines()[-1])


def _command(*words):
    """Return the CPU seconds of a command with its workers, and the MB of the largest process."""
    command = [sys.executable, "-c", _METER, sys.executable, "-m", *words]
    return map(float, subprocess.run(command, capture_output=True, check=True).stdout.split())


PARTS = {part.__name__: part for part in (published, peers, commands, scale, stress)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("parts", nargs="*", help=", ".join(PARTS))
    parser.add_argument("--peers", default=sys.executable)
    parser.add_argument("--against", nargs="+", default=["pytraf", "aequilibrae"])
    parser.add_argument("--games", type=int, default=200, help="of each kind, in stress")
    options = parser.parse_args()
    sys.stdout.reconfigure(line_buffering=True)
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with quietly(), threadpool_limits(1):
        asrg.solve(_load(options, "Anaheim", fleets=0))  # This compiles the loops.
        for name in options.parts or PARTS:
            print(name)
            PARTS[name](options)


if __name__ == "__main__":
    main()
