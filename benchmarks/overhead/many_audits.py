"""What a worker costs: audits of Pigou's game in a loop, beside the start of a worker alone."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from asrg.game import Edge, Game, Player
from asrg.workers.pool import within
from gadget.search.auditing import audit

GAMES = 200


def pigou(demand: int) -> None:
    links = [Edge("road", "s", "t", "x"), Edge("ferry", "s", "t", 1)]
    result = audit(Game(links, [Player(name, "s", "t", demand) for name in "ab"]))
    if result.count != 1:
        raise SystemExit(f"at the demand {demand}: {result}")


def milliseconds(work: Callable[[int], object], threads: int, times: int) -> float:
    start = time.perf_counter()
    with ThreadPoolExecutor(threads) as pool:
        list((pool.map if threads > 1 else map)(work, range(1, times + 1)))
    return 1000 * (time.perf_counter() - start) / times


def main() -> None:
    print("| Work | Milliseconds each |\n| --- | --- |")
    for name, work, threads, times in [
        ("The first audit in a process", pigou, 1, 1),
        (f"{GAMES} audits in a loop", pigou, 1, GAMES),
        (f"{GAMES} audits in two threads", pigou, 2, GAMES),
        ("Starting and ending a worker", lambda _: within(60, int), 1, GAMES),
    ]:
        print(f"| {name} | {milliseconds(work, threads, times):.0f} |")


if __name__ == "__main__":
    main()
