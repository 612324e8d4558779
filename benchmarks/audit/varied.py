"""The audit on a varied set of games: `python -m benchmarks.audit.varied [GAMES] [FIRST_SEED]`.

It counts what is left undecided after 10 s, for that many games of each kind. The search was tuned
on seeds below 2,000, so the default starts there. `benchmarks.audit.agreement` compares answers.
"""

import sys
import time
from collections import Counter

from asrg import audit
from benchmarks.audit.varied_games import FAMILIES, KINDS, awkward, perturbed, steep_grid

FIRST_UNSEEN_SEED = 2000
LIMIT = 10
CAUSES = ("capacity", "time limit")


def row(name, games, limit):
    outcomes, times = Counter(), []
    for game in games:
        start = time.monotonic()
        result = audit(game, time_limit=limit)
        times.append(time.monotonic() - start)
        cause = next((cause for cause in CAUSES if cause in str(result.reason)), "other")
        outcomes[cause if result.status == "undecided" else "decided"] += 1
    counts = [outcomes[key] for key in ("decided", *CAUSES, "other")]
    seconds = [f"{sorted(times)[len(times) // 2]:.2f} s", f"{max(times):.1f} s"]
    print("|", " | ".join(map(str, [name, len(times), *counts, *seconds])), "|", flush=True)


def main():
    count = int(sys.argv[1]) if sys.argv[1:] else 100
    first = int(sys.argv[2]) if sys.argv[2:] else FIRST_UNSEEN_SEED
    seeds, few = range(first, first + count), range(first, first + max(1, count // 10))
    print("| Kind | Games | Decided | Capacity | Time limit | Other | Median | Longest |")
    for kind in KINDS:
        row(kind, (awkward(kind, seed) for seed in seeds), LIMIT)
    for family in FAMILIES:
        row(f"near {family}", (perturbed(family, seed) for seed in few), 6 * LIMIT)
    row("steep grids", map(steep_grid, few), 6 * LIMIT)


if __name__ == "__main__":
    main()
