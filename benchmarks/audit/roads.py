"""A road network with ever more players: `python -m benchmarks.audit.roads NET TRIPS [N ...]`.

The files are in TNTP format. N is a number of largest pairs, or "all". Each audit includes its
check, and the standalone checker then runs once more on the certificate. With --release first, each
audit is instead timed as a whole command, beside the last release.
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from asrg import audit, load_game
from benchmarks.audit.timing import beside_release

SIZES = "6", "30", "60", "all"


def compare(network, trips, *sizes):
    for size in sizes or SIZES:
        words = [os.path.abspath(network), "--players", os.path.abspath(trips)]
        words += [] if size == "all" else ["--largest", size]
        print(f"{size}: {beside_release(*words)}", flush=True)


def main():
    network, trips, *sizes = sys.argv[1:]
    print("| Players | Result | Audit and check | Certificate | Checker alone | Largest process |")
    for size in sizes or SIZES:
        start = time.monotonic()
        game = load_game(network, players=trips, largest=None if size == "all" else int(size))
        result = audit(game, jobs=2 if size == "all" else 1)
        cells = [len(game.players), result, f"{time.monotonic() - start:.1f} s"]
        if result.certificate:
            with tempfile.TemporaryDirectory() as folder:
                (path := Path(folder) / "proof.json").write_text(result.certificate)
                start, command = time.monotonic(), [sys.executable, "-m", "certificates", path]
                subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
            cells += [
                f"{len(result.certificate) / 1e6:.1f} MB",
                f"{time.monotonic() - start:.1f} s",
            ]
        cells.append(f"{resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1000:.0f} MB")
        print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    compare(*sys.argv[2:]) if sys.argv[1:2] == ["--release"] else main()
