"""What more workers gain on a long search: `python -m benchmarks.audit.workers [GAME]`."""

import sys
import time
from pathlib import Path

from distributed import LocalCluster

from asrg import audit, load_game


def timed(game, **options):
    """Return the certificate, the seconds until the search ended, and those with the check."""
    start = searching = time.monotonic()

    def note(progress):
        nonlocal searching
        searching = time.monotonic() if progress.open_cases else searching

    certificate = audit(game, progress=note, **options).certificate
    return certificate, searching - start, time.monotonic() - start


def main():
    game = load_game(
        sys.argv[1] if sys.argv[1:] else Path(__file__).parents[2] / "examples/coupled-T.json"
    )
    audit(load_game("paper-T"), jobs=2)  # The workers start before the clock does.
    runs = {"One worker": timed(game), "Two workers": timed(game, jobs=2)}
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster:
        runs["A local Dask cluster of two"] = timed(game, scheduler=cluster.scheduler_address)
    print("| Workers | Search | Speed-up | With the check | Speed-up | Same certificate |")
    text, search, whole = runs["One worker"]
    for name, (own, first, second) in runs.items():
        times = f"{first:.1f} s | {search / first:.2f} | {second:.1f} s | {whole / second:.2f}"
        print(f"| {name} | {times} | {'yes' if own and own == text else 'no'} |")


if __name__ == "__main__":
    main()
