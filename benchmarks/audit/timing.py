"""Time an audit in a fresh process: the imports, the reading, the search and the check."""

import json
import resource
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from asrg import Game, save_game
from benchmarks.release import release_python, run_python

JOB = """
import json, sys, time
start = time.monotonic()
import asrg, gadget
job, name, reading, options = json.loads(sys.argv[1])
game = asrg.load_game(name, **reading) if "." in name else gadget.builtin_game(name)
result = getattr(gadget, job)(game, **options)
print(json.dumps([result.count, len(result.certificate or ""), time.monotonic() - start]))
"""


class Run(NamedTuple):
    """The count, the certificate's bytes, and the seconds on the clock and of the processor."""

    count: int | None
    size: int
    seconds: float
    cpu: float


def timed(game, *, release=False, job="audit", reading=None, **options):
    """Run this version or the release on a Game, a file, or the name of a built-in game."""
    python = release_python() if release else sys.executable
    with tempfile.TemporaryDirectory() as folder:
        if isinstance(game, Game):
            save_game(game, game := Path(folder) / "game.json")
        request, before = json.dumps([job, str(game), reading or {}, options]), _cpu_seconds()
        return Run(*json.loads(run_python(python, JOB, request)), _cpu_seconds() - before)


def beside_release(ours, game, **options):
    """Run the release too, and say how our processor time compares. The counts must agree."""
    theirs = timed(game, release=True, **options)
    if theirs.count is None:
        return "the release is undecided"
    if theirs.count != ours.count:
        raise SystemExit(f"the release counts {theirs.count}, and we count {ours.count}")
    return f"{ours.cpu / theirs.cpu:.2f} of the release's {theirs.cpu:.1f} s"


def _cpu_seconds():
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
