"""Ranges against audits: `python -m benchmarks.audit.range_agreement [SEEDS [FAMILY ...]]`.

Each seeded family is proved over its range. Then single audits, which share no search with that
proof, count the equilibria at both ends of each range, just inside them, and at random values.
"""

import json
import random
import re
import sys
import time
from fractions import Fraction
from pathlib import Path

from asrg import audit, sweep
from asrg.files.documents import game_from_dict
from gadget.search.varying import Variation
from tests.gadget.random_games import AFFINE, STEEP, random_game

EXAMPLES = Path(__file__).parents[2] / "examples"
KINKED = ("max(x, 3*x - 1)", "max(2*x, 5*x - 3)", "max(x^2, 3*x - 5/4)")


def scaled(name, draw, spread, parameter=None):
    """Return an example with each cost scaled a little. The constant `parameter` becomes K."""
    data = json.loads((EXAMPLES / f"{name}.json").read_text())
    for edge in data["edges"]:
        cost = re.sub(f"^{parameter}$", "K", edge["cost"])
        edge["cost"] = f"{1 + spread * draw.randint(-100, 100) / 100:.6f}*({cost})"
    return game_from_dict(data | ({"parameters": {"K": parameter}} if parameter else {}))


# For a seed and its generator: the game, the player or else the parameter K, and the range.
FAMILIES = {
    "steep": lambda seed, _: (random_game(seed, costs=(*AFFINE, *STEEP)), "p0", "1/2", 3),
    "kinked": lambda seed, _: (random_game(seed, costs=(*AFFINE, *KINKED)), "p0", "1/2", 3),
    "blackboard-cost": lambda _, draw: (scaled("blackboard", draw, 0.02, "13"), None, 10, 16),
    "blackboard-demand": lambda _, draw: (scaled("blackboard", draw, 0.02), "p2", "0.8", "1.2"),
    "trunks-2-cost": lambda _, draw: (scaled("trunks-2-K", draw, 0.002), None, 6, 8),
    "trunks-2-demand": lambda _, draw: (scaled("trunks-2", draw, 0.002), "p1", "1.9", "2.1"),
    "power-T": lambda _, draw: (scaled("power-T", draw, 0.0005), "r", "24.5", "25.5"),
    "integer-T": lambda _, draw: (scaled("integer-T", draw, 0.01), "r", 7, 11),
}


def values_in(own, draw):
    shares = (0, Fraction(1, 10**4), Fraction(draw.randint(1, 999), 1000), Fraction(9999, 10**4), 1)
    return [own.low + share * (own.high - own.low) for share in shares]


def main():
    seeds, names, wrong = int(sys.argv[1]) if sys.argv[1:] else 3, sys.argv[2:] or FAMILIES, 0
    print("| Family | Seed | Counts | Proved | Time | Audits that agree | Undecided | Differ |")
    for name, seed in ((name, seed) for name in names for seed in range(seeds)):
        game, player, low, high = FAMILIES[name](seed, draw := random.Random(seed))
        at, start = Variation(game, player, None if player else "K"), time.monotonic()
        result = sweep(game, player, low, high, parameter=at.parameter, prove=True, samples=2)
        seconds = time.monotonic() - start
        found = [
            (audit(at(value), time_limit=15), own.count)
            for own in result.ranges
            for value in values_in(own, draw)
        ]
        agree = sum(one.count == count for one, count in found)
        undecided = sum(
            one.status == "undecided" and len(one.equilibria) <= count for one, count in found
        )
        wrong += (differ := len(found) - agree - undecided)
        share = sum(own.high - own.low for own in result.ranges) / (Fraction(high) - Fraction(low))
        counts = ", ".join(str(own.count) for own in result.ranges)
        cells = (name, seed, counts, f"{float(share):.3%}", f"{seconds:.0f} s")
        print("|", " | ".join(map(str, (*cells, agree, undecided, differ))), "|", flush=True)
    sys.exit(bool(wrong))


if __name__ == "__main__":
    main()
