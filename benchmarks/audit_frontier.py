"""The largest games that an audit finishes in 60 s: `python -m benchmarks.audit_frontier [FAMILY]`.

Each row grows one seeded family until an audit, with its check, is undecided at the limit.
"""

import sys
import time

from benchmarks.networks import bridges, grid
from gadget import audit

LIMIT = 60
FAMILIES = {
    "bridges": (bridges, (1, 2, 3, 4, 8, 16, 32, 64, 128, 256)),
    "grids": (grid, (2, 3, 4, 6, 8, 11, 15, 20, 26)),
}
PLAYERS_AND_DEGREES = ((2, 1), (2, 4), (5, 4), (20, 3), (6, 4), (3, 6), (2, 8))


def main():
    print(
        "| Family | Players | Degree | Edges finished | Time | Certificate | Edges not finished |"
    )
    for name in sys.argv[1:] or FAMILIES:
        family, sizes = FAMILIES[name]
        for players, degree in PLAYERS_AND_DEGREES:
            best, failed = "none | |", "not reached"
            for size in sizes:
                game, start = family(players, size, degree), time.monotonic()
                result = audit(game, time_limit=LIMIT)
                if result.status == "undecided":
                    failed = len(game.edges)
                    print(f"{name} {players} {size} {degree}: {result}", file=sys.stderr)
                    break
                seconds, megabytes = time.monotonic() - start, len(result.certificate) / 1e6
                best = f"{len(game.edges)} | {seconds:.0f} s | {megabytes:.2f} MB"
            print(f"| {name} | {players} | {degree} | {best} | {failed} |", flush=True)


if __name__ == "__main__":
    main()
