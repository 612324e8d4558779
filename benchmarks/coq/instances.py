"""The processor time to prove the reduction in Coq: `python -m benchmarks.coq.instances [N]`.

It times the theorem for all instances, and then a yes and a no for N weights of 60 bits (30 unless
you give N).
"""

import random
import sys
import tempfile
from pathlib import Path

import asrg
from benchmarks.coq.proofs import SHIPPED, seconds


def main(scratch: Path, count: int) -> None:
    generator = random.Random(1)
    weights = [generator.getrandbits(60) for _ in range(count)]
    proofs = {path.stem: path for path in sorted(SHIPPED.glob("*-fit.json"))}
    for offset in (0, 1):
        decision = asrg.decide(asrg.reduce(weights, target=sum(weights[::2]) + offset).game)
        path = scratch / f"{offset}.json"
        path.write_text(decision.certificate or "")
        proofs[f"{count} weights, {'yes' if decision.answer else 'no'}"] = path
    library = scratch / "0" / "library"
    print("| Proof | `asrg coq` | `make` |\n| --- | --- | --- |")
    for k, (name, path) in enumerate(proofs.items()):
        export = seconds(sys.executable, "-m", "asrg_cli", "coq", path, "--out", scratch / str(k))
        seconds("make", "-C", library)
        build = seconds("make", "-C", scratch / str(k), f"LIBRARY={library}")
        print(f"| {name} | {export:.0f} s | {build:.0f} s |", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder), int(sys.argv[1]) if sys.argv[1:] else 30)
