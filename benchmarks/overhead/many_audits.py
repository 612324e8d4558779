"""Scripts of small audits, beside the release: `python -m benchmarks.overhead.many_audits`."""

from benchmarks.overhead.startup import compare

ROUNDS = 3
GAMES = 200
SCRIPT = """
from concurrent.futures import ThreadPoolExecutor
from asrg import Edge, Game, Player, audit

def count(demand):
    links = [Edge("road", "s", "t", "x"), Edge("ferry", "s", "t", 1)]
    return audit(Game(links, [Player(name, "s", "t", demand) for name in "ab"])).count

with ThreadPoolExecutor({threads}) as pool:
    counts = set((pool.map if {threads} > 1 else map)(count, range(1, {games} + 1)))
raise SystemExit(counts != {{1}})
"""
CASES = {
    "one audit": ["-c", SCRIPT.format(threads=1, games=1)],
    f"{GAMES} audits in a loop": ["-c", SCRIPT.format(threads=1, games=GAMES)],
    f"{GAMES} audits in two threads": ["-c", SCRIPT.format(threads=2, games=GAMES)],
}

if __name__ == "__main__":
    compare(CASES, ROUNDS)
