"""The processor time to export and build each proof in Coq: `python -m benchmarks.coq.proofs`.

With --coqchk, also time Coq's second checker on T.
"""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

SHIPPED = Path(__file__).parents[2] / "certificates" / "shipped"
EXAMPLES = Path(__file__).parents[2] / "examples"
NAMES = ["paper-T", "repaired-G", "polynomial-G"]
AUDITED = ["crowded-T", "meshed-T", "blackboard", "trunks-2", "power-T", "trunks-6"]
ASRG = sys.executable, "-m", "asrg_cli"


def seconds(*command: object) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(list(map(str, command)), check=True, stdout=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main(scratch: Path) -> None:
    library = scratch / NAMES[0] / "library"
    print("| Proof | `asrg coq` | `make` |\n| --- | --- | --- |")
    for name in NAMES + AUDITED:
        proof = (SHIPPED if name in NAMES else scratch) / f"{name}.json"
        if name in AUDITED:
            seconds(*ASRG, "audit", EXAMPLES / f"{name}.json", "--certificate", proof)
        export = seconds(*ASRG, "coq", proof, "--out", scratch / name)
        if name == NAMES[0]:
            once = seconds("make", "-C", library, "checker/Soundness.vo", "checker/Results.vo")
            print(f"| The library for a count, once | | {once:.0f} s |")
        build = seconds("make", "-C", scratch / name, f"LIBRARY={library}")
        print(f"| `{name}` | {export:.0f} s | {build:.0f} s |", flush=True)
    if "--coqchk" in sys.argv:
        print(f"`make check` on T: {seconds('make', '-C', library.parent, 'check'):.0f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
