"""Time an audit as the whole command that a user types, with its check and its certificate."""

import json
import resource
import subprocess
import sys
import tempfile
import time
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
        start, before = time.monotonic(), _cpu_seconds()
        code = subprocess.run(list(map(str, words)), cwd=folder, capture_output=True).returncode
        times = time.monotonic() - start, _cpu_seconds() - before
        if code not in (0, UNDECIDED):
            raise SystemExit(f"asrg {command} {game} ended with code {code}")
        text = "{}" if code else proof.read_text()
    return Run(json.loads(text).get("count"), len(text), *times)


def beside_release(ours, game, *flags):
    """Run the release too, and say how our processor time compares. The counts must agree."""
    theirs = timed(game, *flags, release=True)
    if theirs.count is None:
        return "the release is undecided"
    if theirs.count != ours.count:
        raise SystemExit(f"the release counts {theirs.count}, and we count {ours.count}")
    return f"{ours.cpu / theirs.cpu:.2f} of the release's {theirs.cpu:.1f} s"


def _cpu_seconds():
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
