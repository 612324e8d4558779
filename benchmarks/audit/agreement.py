"""The audit's answers beside the last release's: `python -m benchmarks.audit.agreement [N]`.

Both get N seeded games of each random family, T on both sides of each end of its window of three
equilibria, and changed copies of other games with three. Where both decide, the counts and all
flows must agree to 20 digits.
"""

import json
import random
import sys
import tempfile
from collections import Counter
from fractions import Fraction
from hashlib import sha256
from pathlib import Path

from asrg import Edge, Game, Player, builtin_game, save_game
from benchmarks.audit.varied_games import KINDS, awkward, perturbed
from benchmarks.release import COMMIT, release_python, run_python
from tests.gadget.random_games import AFFINE, CURVED, FLAT, STEEP, random_game

WINDOW = Fraction("2399.4980448234943"), Fraction("2430.8125563240435")
# For each family, how many times fewer games it gets than N. The release needs half a minute for
# the trunks, and minutes for power-T.
NEAR = {"trunks": 30, "blackboard": 15, "polynomial-G": 20, "paper-T": 10, "kinked-T": 10}
JOB = """
import json, sys, warnings
import asrg, gadget
warnings.simplefilter("ignore")
for path in sys.argv[1:]:
    result = gadget.audit(asrg.load_game(path), time_limit=30)
    flows = [
        sorted((p, e, f.decimal(20)) for p, own in each.flows.items() for e, f in own.items())
        for each in result.equilibria * (result.status == "complete")
    ]
    print(json.dumps([result.status, sorted(flows)]))
"""


def near_the_ends():
    """Yield T with r's demand ever nearer to each end of the window, from both sides."""
    game = builtin_game("paper-T")
    for end in WINDOW:
        for offset in (Fraction(sign, 10**k) for k in (0, 1, 2, 4, 6) for sign in (-1, 1)):
            yield Game(game.edges, [game.players[0], Player("r", "s", "t", end + offset)])


def shaken(seed):
    """Return T near an end of its window, with other affine costs, which break its symmetry."""
    game, draw = builtin_game("paper-T"), random.Random(seed)
    lines = {"e2": "0.02*x + 670", "e3": "0.06*x + 208", "e4": "0.02*x + 670"}
    costs = {e: f"{line} + ({draw.randint(-50, 50)}/1000)" for e, line in lines.items()}
    demand = WINDOW[seed % 2] + Fraction(draw.randint(-300, 300), 100)
    edges = [Edge(e.id, e.source, e.target, costs.get(e.id, e.cost)) for e in game.edges]
    return Game(edges, [game.players[0], Player("r", "s", "t", demand)])


def answers(python, games):
    """Return each game's status and flows, from a fresh process."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder) / f"{n}.json" for n in range(len(games))]
        for game, path in zip(games, paths, strict=True):
            save_game(game, path)
        return [json.loads(line) for line in run_python(python, JOB, *paths).splitlines()]


def release_answers(games):
    """Return the release's answers. They take long and never change, so `build/` keeps them."""
    key = sha256(json.dumps([COMMIT, JOB, *(game.to_dict() for game in games)]).encode())
    path = Path(__file__).parents[2] / "build" / "agreement" / f"{key.hexdigest()}.json"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(answers(release_python(), games)))
    return json.loads(path.read_text())


def families(count):
    steep = (*AFFINE, *CURVED, *FLAT, *STEEP, *STEEP)
    return {
        "Random": [random_game(seed) for seed in range(count)],
        "Random, with steep costs": [random_game(seed, steep) for seed in range(count)],
        "T near the ends of its window": list(near_the_ends()),
        "The same with other costs": [shaken(seed) for seed in range(count // 10)],
        "Awkward costs": [awkward(k, 1000 + seed) for k in KINDS for seed in range(count // 30)],
        **{
            f"Near {family}": [perturbed(family, 1000 + seed) for seed in range(count // fewer)]
            for family, fewer in NEAR.items()
        },
    }


def main():
    count = int(sys.argv[1]) if sys.argv[1:] else 300
    print("| Games | Number | Agree | Differ | Release undecided | Today undecided | Answers |")
    for name, games in families(count).items():
        ours, theirs = answers(sys.executable, games), release_answers(games)
        both = [
            (a, b) for a, b in zip(ours, theirs, strict=True) if "undecided" not in (a[0], b[0])
        ]
        agreed = Counter(len(a[1]) or "infinite" for a, b in both if a == b)
        undecided = [sum(status == "undecided" for status, _ in own) for own in (theirs, ours)]
        cells = [name, len(games), agreed.total(), len(both) - agreed.total(), *undecided]
        print("|", " | ".join(map(str, [*cells, dict(agreed)])), "|", flush=True)


if __name__ == "__main__":
    main()
