"""Short commands as a whole, beside the release: `python -m benchmarks.overhead.startup`."""

import resource
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.release import COMMIT, release_python

ROUNDS = 9
ASRG = ["-c", "from asrg_cli.main import main; main()"]
PIGOU = Path(__file__).parents[2] / "examples" / "pigou.json"
CASES = {
    "from asrg import Game": ["-c", "from asrg import Game"],
    "asrg --help": [*ASRG, "--help"],
    "asrg show pigou.json": [*ASRG, "show", PIGOU],
    "asrg solve pigou.json": [*ASRG, "solve", PIGOU],
    "asrg audit pigou.json": [*ASRG, "audit", PIGOU],
    "asrg audit paper-T": [*ASRG, "audit", "paper-T"],
}


def seconds(python, words, folder):
    """Return the time on the clock, and the CPU time of the process and its workers."""

    def clocks():
        return time.perf_counter(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    before = clocks()
    subprocess.run([python, *words], cwd=folder, stdout=subprocess.DEVNULL, check=True)
    return [end - start for start, end in zip(before, clocks(), strict=True)]


def compare(cases, rounds):
    pythons = release_python(), sys.executable
    print(f"Seconds, the least of {rounds} alternating runs of release {COMMIT} and this version\n")
    print("| Work | Release | Now | Ratio | Release, CPU | Now, CPU | Ratio |")
    print("| --- " * 7 + "|")
    with TemporaryDirectory() as folder:
        for name, words in cases.items():
            runs = [[seconds(each, words, folder) for each in pythons] for _ in range(rounds)]
            cells = [f"`{name}`"]
            for clock in 0, 1:
                old, new = (min(run[version][clock] for run in runs) for version in (0, 1))
                cells += [f"{old:.3f}", f"{new:.3f}", f"{new / old:.2f}"]
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    compare(CASES, ROUNDS)
