"""Run a user's script in a process of its own."""

import subprocess
import sys
from textwrap import dedent

PIGOU = """
from asrg import Edge, Game, Player
from gadget import audit

def count(demand=1):
    edges = [Edge("road", "s", "t", "x"), Edge("ferry", "s", "t", 1)]
    game = Game(edges, [Player(name, "s", "t", demand) for name in "ab"])
    return audit(game, time_limit=60).count
"""


def output_of(folder, *texts):
    script = folder / "study.py"
    script.write_text("".join(map(dedent, texts)))
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=100)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.splitlines()
