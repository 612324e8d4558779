"""How an audit grows, and where it stops: `python -m benchmarks.audit.frontier [TABLE ...]`.

`steep` takes seeded networks of about 100 edges, then ten times the edges, then ten times the
players. `several` grows games with more than one equilibrium until one misses the limit.
"""

import sys
import time

from asrg import audit, trunk_game
from benchmarks.audit.networks import bridges, coupled, crowded, grid, meshed

LIMIT = 120
FAMILIES = {"bridges": (bridges, 33, 333), "grids": (grid, 8, 24)}
PLAYERS_AND_DEGREES = ((6, 4), (3, 6), (2, 8))
SEVERAL = {
    "crowded": (crowded, (10, 30, 100, 150)),
    "meshed": (meshed, (30, 100, 300, 500)),
    "coupled": (coupled, (2, 3, 4)),
    "trunks": (lambda players: trunk_game(players, 4), (6, 8, 10)),
}


def timed(game, limit):
    start = time.monotonic()
    result = audit(game, time_limit=limit)
    return result, time.monotonic() - start


def steep():
    print(
        "| Family | Players | Degree | Edges | Time | Ten times the edges | Ten times the players |"
    )
    audit(grid(2, 8, 4))  # The libraries are loaded before the clock starts.
    for name, (family, small, large) in FAMILIES.items():
        for players, degree in PLAYERS_AND_DEGREES:
            game = family(players, small, degree)
            result, base = timed(game, LIMIT)
            cells = [
                name,
                players,
                degree,
                len(game.edges),
                f"{base:.1f} s" if result.count else result,
            ]
            for bigger in family(players, large, degree), family(10 * players, small, degree):
                result, seconds = timed(bigger, 30 * base)
                cells.append(
                    f"{seconds:.0f} s, {seconds / base:.1f} times" if result.count else result
                )
            print("|", " | ".join(map(str, cells)), "|", flush=True)


def several():
    print("| Family | Players | Edges | Result | Time |")
    for name, (family, sizes) in SEVERAL.items():
        for game in map(family, sizes):
            result, seconds = timed(game, LIMIT)
            cells = [name, len(game.players), len(game.edges), result.count or result.status]
            print("|", " | ".join(map(str, cells)), f"| {seconds:.0f} s |", flush=True)
            if not result.count:
                break


if __name__ == "__main__":
    for table in sys.argv[1:] or ("steep", "several"):
        {"steep": steep, "several": several}[table]()
