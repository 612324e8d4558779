"""How long asrg takes to start, beside the release: `python -m benchmarks.overhead.startup`."""

import os
import resource
import subprocess
import sys
from tempfile import TemporaryDirectory

from benchmarks.release import release_python

ROUNDS = 15
CASES = {
    "import asrg": ["-c", "import asrg"],
    "from asrg import Game": ["-c", "from asrg import Game"],
    "asrg --help": ["-c", "from asrg_cli.main import main; main(['--help'])"],
}


def cpu_seconds(python, words, folder):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    # Both versions get their bytecode cached, as they have once they are installed.
    env = os.environ | {"PYTHONPYCACHEPREFIX": folder, "PYTHONDONTWRITEBYTECODE": ""}
    subprocess.run([python, *words], cwd=folder, env=env, stdout=subprocess.DEVNULL, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main():
    pythons = release_python(), sys.executable
    print(f"CPU time in ms, the least of {ROUNDS} alternating runs\n")
    print("| Start | Last release | This version | Ratio |\n| --- | --- | --- | --- |")
    with TemporaryDirectory() as folder:
        for name, words in CASES.items():
            runs = [[cpu_seconds(each, words, folder) for each in pythons] for _ in range(ROUNDS)]
            old, new = map(min, zip(*runs, strict=True))
            print(f"| `{name}` | {1000 * old:.0f} | {1000 * new:.0f} | {new / old:.2f} |")


if __name__ == "__main__":
    main()
