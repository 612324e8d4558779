"""Time an audit as the whole command that a user types, with its check and its certificate."""

import json
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

from asrg import Game, save_game
from benchmarks.release import release_python

ASRG = "from asrg_cli.main import main; main()"
UNDECIDED = 3


class Run(NamedTuple):
    """The count, the certificate's bytes, and the seconds on the clock and of the processor."""

    count: str | None
    size: int
    seconds: float
    cpu: float


def timed(game, *flags, release=False, command="audit"):
    """Run this version or the release on a Game, a file, or the name of a built-in game."""
    python = release_python() if release else sys.executable
    with tempfile.TemporaryDirectory() as folder:
        if isinstance(game, Game):
            save_game(game, game := Path(folder) / "game.json")
        proof = Path(folder) / "proof.json"
        words = [python, "-c", ASRG, command, game, *flags, "--certificate", proof]
        start, quiet = time.monotonic(), dict.fromkeys(("stdout", "stderr"), subprocess.DEVNULL)
        process = subprocess.Popen(list(map(str, words)), cwd=folder, **quiet)
        _, status, usage = os.wait4(process.pid, 0)
        code = process.returncode = os.waitstatus_to_exitcode(status)
        times = time.monotonic() - start, usage.ru_utime + usage.ru_stime
        if code not in (0, UNDECIDED):
            raise SystemExit(f"asrg {command} {game} ended with code {code}")
        text = "{}" if code else proof.read_text()
    return Run(json.loads(text).get("count"), len(text), *times)


def beside_release(game, *flags, command="audit"):
    """Run both versions at once, and say how our processor time compares. The counts must agree.

    They take turns on one core, so the machine's changes of speed touch both alike. Runs one after
    the other can differ by half. This needs Linux, and misses the time of further --jobs.
    """
    release_python()
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})  # New threads and processes inherit that.
    try:
        with ThreadPoolExecutor(2) as threads:
            run = partial(timed, game, *flags, command=command)
            ours, theirs = threads.map(lambda release: run(release=release), (False, True))
    finally:
        os.sched_setaffinity(0, cores)
    if theirs.count is None:
        return "the release is undecided"
    if theirs.count != ours.count:
        raise SystemExit(f"the release counts {theirs.count}, and we count {ours.count}")
    return f"{ours.cpu / theirs.cpu:.2f} of the release's {theirs.cpu:.1f} s"
