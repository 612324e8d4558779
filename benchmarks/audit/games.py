"""The audit beside the last release: `python -m benchmarks.audit.games [JOB ...]`.

Each job runs in a fresh process, and the clock covers the imports, the search and the check. A job
that the release cannot finish in some minutes runs on today's code alone.
"""

import statistics
import sys
from pathlib import Path

from benchmarks.release import release_python, run_python

EXAMPLES = Path(__file__).parents[2] / "examples"
JOB = """
import sys, time
start = time.monotonic()
import asrg, gadget
job, name = sys.argv[1:]
game = asrg.load_game(name) if name.endswith(".json") else gadget.builtin_game(name)
result = getattr(gadget, job)(game, time_limit=600)
print(result.count, len(result.certificate), time.monotonic() - start)
"""
# The function, the game, the number of runs, and whether the release runs too.
JOBS = {
    "paper-T": ("audit", "paper-T", 9, True),
    "states": ("states", "paper-T", 5, True),
    "meshed-T": ("audit", EXAMPLES / "meshed-T.json", 1, True),
    "crowded-T": ("audit", EXAMPLES / "crowded-T.json", 1, True),
    "coupled-T": ("audit", EXAMPLES / "coupled-T.json", 1, True),
    "steep-identical": ("audit", EXAMPLES / "steep-identical.json", 1, True),
    "kinked-T": ("audit", EXAMPLES / "kinked-T.json", 1, True),
    "blackboard": ("audit", EXAMPLES / "blackboard.json", 3, True),
    "polynomial-G": ("audit", EXAMPLES.parent / "asrg/games/polynomial-G.json", 3, True),
    "power-T": ("audit", EXAMPLES / "power-T.json", 1, True),
    "trunks-2": ("audit", EXAMPLES / "trunks-2.json", 3, True),
    "trunks-3": ("audit", EXAMPLES / "trunks-3.json", 1, True),
    "trunks-4": ("audit", EXAMPLES / "trunks-4.json", 1, False),
    "trunks-6": ("audit", EXAMPLES / "trunks-6.json", 1, False),
}


def summary(runs):
    """Return the count, the certificate's size as text, and the median time."""
    count, size, _ = runs[0]
    return count, f"{int(size) / 1e6:.2f} MB", statistics.median(float(run[2]) for run in runs)


def main():
    print("| Job | Equilibria | Time | Certificate | Release | Its certificate | Times faster |")
    for name in sys.argv[1:] or JOBS:
        job, game, repeats, compared = JOBS[name]
        pythons = [sys.executable, *[release_python()] * compared]
        rounds = [[run_python(p, JOB, job, game).split() for p in pythons] for _ in range(repeats)]
        (count, size, ours), *release = map(summary, zip(*rounds, strict=True))
        cells = [name, count, f"{ours:.2f} s", size]
        for its_count, its_size, theirs in release:
            if its_count != count:
                raise SystemExit(f"{name}: the release counts {its_count}, and we count {count}")
            cells += [f"{theirs:.2f} s", its_size, f"{theirs / ours:.1f}"]
        print("|", " | ".join(cells + [""] * (7 - len(cells))), "|", flush=True)


if __name__ == "__main__":
    main()
