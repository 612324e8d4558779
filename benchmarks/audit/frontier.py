"""How an audit grows, and where it stops: `python -m benchmarks.audit.frontier [TABLE ...]`.

`steep` takes seeded networks of about 100 edges, then ten times the edges, then ten times the
players. `several` grows games with more than one equilibrium until one misses the limit.
With --release, the last release runs each finished game too.
"""

import sys

from asrg import trunk_game
from benchmarks.audit.networks import bridges, coupled, crowded, grid, meshed
from benchmarks.audit.timing import beside_release, timed

LIMIT = 120
FAMILIES = {"bridges": (bridges, 33, 333), "grids": (grid, 8, 24)}
PLAYERS_AND_DEGREES = ((6, 4), (3, 6), (2, 8))
SEVERAL = {
    "crowded": (crowded, (10, 30, 100, 150)),
    "meshed": (meshed, (30, 100, 300, 500)),
    "coupled": (coupled, (2, 3, 4)),
    "trunks": (lambda players: trunk_game(players, 4), (6, 8, 10)),
}


def cell(game, limit):
    """Return the audit's run, and its time as text."""
    run = timed(game, "--time-limit", limit)
    if not run.count:
        return run, f"undecided in {limit} s"
    ratio = f" ({beside_release(game, '--time-limit', limit)})" if "--release" in sys.argv else ""
    return run, f"{run.seconds:.1f} s{ratio}"


def steep():
    print(
        "| Family | Players | Degree | Edges | Time | Ten times the edges | Ten times the players |"
    )
    for name, (family, small, large) in FAMILIES.items():
        for players, degree in PLAYERS_AND_DEGREES:
            sizes = (players, small), (players, large), (10 * players, small)
            games = [family(*size, degree) for size in sizes]
            cells = [name, players, degree, len(games[0].edges)]
            cells += [cell(game, LIMIT)[1] for game in games]
            print("|", " | ".join(map(str, cells)), "|", flush=True)


def several():
    print("| Family | Players | Edges | Equilibria | Time |")
    for name, (family, sizes) in SEVERAL.items():
        for game in map(family, sizes):
            run, text = cell(game, LIMIT)
            cells = [name, len(game.players), len(game.edges), run.count, text]
            print("|", " | ".join(map(str, cells)), "|", flush=True)
            if not run.count:
                break


if __name__ == "__main__":
    for table in [word for word in sys.argv[1:] if word != "--release"] or ("steep", "several"):
        {"steep": steep, "several": several}[table]()
