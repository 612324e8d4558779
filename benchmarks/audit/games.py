"""The audit beside the last release: `python -m benchmarks.audit.games [JOB ...]`.

Each time is that of a whole command, and the ratios say how many times faster we are. A job that
the release cannot finish in some minutes runs on today's code alone.
"""

import statistics
import sys
from pathlib import Path

from benchmarks.audit.timing import timed

EXAMPLES = Path(__file__).parents[2] / "examples"
# The command, the game, the number of runs, and whether the release runs too.
JOBS = {
    "paper-T": ("audit", "paper-T", 9, True),
    "states": ("states", "paper-T", 5, True),
    "meshed-T": ("audit", EXAMPLES / "meshed-T.json", 3, True),
    "crowded-T": ("audit", EXAMPLES / "crowded-T.json", 5, True),
    "coupled-T": ("audit", EXAMPLES / "coupled-T.json", 1, True),
    "steep-identical": ("audit", EXAMPLES / "steep-identical.json", 9, True),
    "kinked-T": ("audit", EXAMPLES / "kinked-T.json", 5, True),
    "blackboard": ("audit", EXAMPLES / "blackboard.json", 3, True),
    "polynomial-G": ("audit", EXAMPLES.parent / "asrg/games/polynomial-G.json", 3, True),
    "power-T": ("audit", EXAMPLES / "power-T.json", 1, True),
    "trunks-2": ("audit", EXAMPLES / "trunks-2.json", 3, True),
    "trunks-3": ("audit", EXAMPLES / "trunks-3.json", 1, True),
    "trunks-4": ("audit", EXAMPLES / "trunks-4.json", 1, False),
    "trunks-6": ("audit", EXAMPLES / "trunks-6.json", 1, False),
}


def medians(runs):
    """Return the first run, with the median times of all."""
    seconds, cpu = (statistics.median(run[k] for run in runs) for k in (2, 3))
    return runs[0]._replace(seconds=seconds, cpu=cpu)


def main():
    print("| Job | Equilibria | Time | Certificate | Release | Its certificate | Ratio | By CPU |")
    for name in sys.argv[1:] or JOBS:
        job, game, repeats, compared = JOBS[name]
        versions = [False, *[True] * compared]
        rounds = [
            [timed(game, "--time-limit", 600, release=each, command=job) for each in versions]
            for _ in range(repeats)
        ]
        ours, *release = map(medians, zip(*rounds, strict=True))
        cells = [name, str(ours.count), f"{ours.seconds:.2f} s", f"{ours.size / 1e6:.2f} MB"]
        for theirs in release:
            if theirs.count != ours.count:
                raise SystemExit(f"{name}: the release counts {theirs.count}, and we {ours.count}")
            cells += [f"{theirs.seconds:.2f} s", f"{theirs.size / 1e6:.2f} MB"]
            cells += [f"{theirs.seconds / ours.seconds:.2f}", f"{theirs.cpu / ours.cpu:.2f}"]
        print("|", " | ".join(cells + [""] * (8 - len(cells))), "|", flush=True)


if __name__ == "__main__":
    main()
