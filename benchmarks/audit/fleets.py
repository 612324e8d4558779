"""Road networks with three fleets: `python -m benchmarks.audit.fleets FOLDER [NAME ...]`.

The folder has the TNTP files. Each time is that of the whole command `asrg audit --optimum`.
"""

import json
import subprocess
import sys
import time
from pathlib import Path

NETWORKS = ("SiouxFalls", "friedrichshain-center", "Anaheim")


def main():
    folder, *names = sys.argv[1:]
    print("| Network | Equilibria | Total cost | Price of anarchy | Time |")
    for name in names or NETWORKS:
        network, trips = (Path(folder) / f"{name}_{kind}.tntp" for kind in ("net", "trips"))
        command = [sys.executable, "-m", "asrg_cli", "audit", network, "--players", trips]
        command += ["--fleets", "0.3,0.2,0.1", "--optimum", "--json", "--digits", "10"]
        start = time.monotonic()
        result = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
        cells = [name, result["count"] or result["status"], result.get("total_cost")]
        cells += [result.get("price_of_anarchy"), f"{time.monotonic() - start:.1f} s"]
        print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main()
