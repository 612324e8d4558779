"""Small games as whole commands: `python -m benchmarks.audit.games [--release] [JOB ...]`.

With --release, the last release runs too, on each job that it can finish in some minutes.
"""

import statistics
import sys
from pathlib import Path

from benchmarks.audit.timing import beside_release, timed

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


def main():
    print("| Job | Equilibria | Time | Certificate | Processor time |")
    for name in [word for word in sys.argv[1:] if word != "--release"] or JOBS:
        command, game, repeats, compared = JOBS[name]
        words = game, "--time-limit", 1200
        runs = [timed(*words, command=command) for _ in range(repeats)]
        seconds = statistics.median(run.seconds for run in runs)
        cells = [name, runs[0].count, f"{seconds:.2f} s", f"{runs[0].size / 1e6:.2f} MB", ""]
        if compared and "--release" in sys.argv:
            cells[-1] = beside_release(*words, command=command)
        print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main()
