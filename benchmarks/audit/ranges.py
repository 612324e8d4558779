"""The count over a range: `python -m benchmarks.audit.ranges [JOB ...]`.

Each job has two workers, and its time includes the check. The certificates go to `build/ranges/`.
"""

import sys
import time
from pathlib import Path

from asrg import load_game, sweep

ROOT = Path(__file__).parents[2]
# The game, the player or else the parameter K, the range, and the resolution.
JOBS = {
    "pigou": ("examples/pigou.json", "a", "0.01", 100, None),
    "braess": ("examples/braess-3.json", "p1", "0.01", 100, None),
    "T": ("paper-T", "r", 1, 5000, "1e-6"),
    "T-fine": ("paper-T", "r", 1, 5000, "1e-12"),
    "trunks-2": ("examples/trunks-2-K.json", None, 6, 8, None),
    "power-T": ("examples/power-T.json", "r", 20, 30, None),
    "integer-T": ("examples/integer-T.json", "r", 7, 11, None),
}


def main():
    (folder := ROOT / "build" / "ranges").mkdir(parents=True, exist_ok=True)
    print("| Job | Counts | Gaps | Time | Certificate |")
    for name in sys.argv[1:] or JOBS:
        file, player, low, high, resolution = JOBS[name]
        game, start = load_game(ROOT / file if "/" in file else file), time.monotonic()
        options = {"parameter": None if player else "K", "resolution": resolution}
        result = sweep(game, player, low, high, prove=True, jobs=2, **options)
        cells = [name, ", ".join(str(own.count) for own in result.ranges)]
        gaps = (f"{float(g.low):.12g} + {float(g.high - g.low):.2g}" for g in result.gaps)
        cells += [", ".join(gaps), f"{time.monotonic() - start:.0f} s"]
        cells += [f"{len(result.certificate or '') / 1e6:.1f} MB", result.reason or ""]
        (folder / f"{name}.json").write_text(result.certificate or "")
        print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
