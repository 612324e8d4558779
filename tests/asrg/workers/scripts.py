"""Run a user's script in a process of its own, and watch processes end."""

import subprocess
import sys
import time
from contextlib import suppress
from textwrap import dedent

import psutil

PIGOU = """
from asrg import Edge, Game, Player
from gadget import audit

def count(demand=1):
    edges = [Edge("road", "s", "t", "x"), Edge("ferry", "s", "t", 1)]
    game = Game(edges, [Player(name, "s", "t", demand) for name in "ab"])
    return audit(game, time_limit=60).count
"""


def output_of(folder, *texts, python=()):
    script = folder / "study.py"
    script.write_text("".join(map(dedent, texts)))
    words = [sys.executable, *python] + [script] * ("timeit" not in python)
    done = subprocess.run(words, capture_output=True, text=True, timeout=100, cwd=folder)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.splitlines()


def comes_to_an_end(pid):
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(pid)
        for _ in range(2000):
            if process.status() == psutil.STATUS_ZOMBIE:
                return True
            time.sleep(0.01)
        process.kill()
        return False
    return True


def never_return():
    """Like FLINT, this heeds no signal and no other thread."""
    sum(range(10**13))
