"""Other programs for selfish drivers: `python peers.py pytraf|aequilibrae NET TRIPS GAP`.

It prints CPU seconds on one thread without reading, and the gap reached. It imports nothing of
asrg, so that the peers may be installed in an environment of their own.
"""

import json
import os
import re
import sys
from pathlib import Path
from time import process_time

AEQUILIBRAE_STEPS = 200  # Its method would take hours to reach 1e-10.


def pytraf(net, trips, gap):
    from pytraf import Demand, Network

    network = Network.from_tntp(net)
    demand = Demand.from_tntp(network, trips)
    start = process_time()
    result = network.assign(demand, gap=gap, max_iter=2000, threads=1)
    return process_time() - start, float(result.sweep_gaps[-1])


def aequilibrae(net, trips, gap):
    os.environ["AEQ_SHOW_PROGRESS"] = "FALSE"
    import numpy
    import pandas
    from aequilibrae.matrix import AequilibraeMatrix
    from aequilibrae.paths import Graph, TrafficAssignment, TrafficClass

    text = Path(net).read_text(encoding="utf-8")
    zones, first_through = (
        int(re.search(rf"{tag}>\s*(\d+)", text)[1]) for tag in ("ZONES", "NODE")
    )
    rows = [line.split()[:7] for line in text.splitlines() if re.match(r"\s*\d", line)]
    columns = ["a_node", "b_node", "capacity", "length", "time", "b", "power"]
    links = (
        pandas.DataFrame(rows, columns=columns).astype(float).astype({"a_node": int, "b_node": int})
    )
    # It refuses free links and powers below 1, which only constant costs have.
    links = links.assign(time=links.time.clip(lower=1e-9), power=links.power.clip(lower=1))
    graph, centroids = Graph(), numpy.arange(1, zones + 1)
    graph.network = links.assign(link_id=links.index + 1, direction=1)
    graph.prepare_graph(centroids)
    graph.set_graph("time")
    graph.set_blocked_centroid_flows(first_through > 1)
    matrix = AequilibraeMatrix()
    matrix.create_empty(zones=zones, matrix_names=["trips"], memory_only=True)
    matrix.index[:], matrix.matrices[:] = centroids, 0
    for block in Path(trips).read_text(encoding="utf-8").split("Origin")[1:]:
        origin = int(block.split()[0])
        for target, demand in re.findall(r"(\d+)\s*:\s*([^;\s]+)", block):
            matrix.matrices[origin - 1, int(target) - 1, 0] = float(demand)
    matrix.computational_view(["trips"])
    job = TrafficAssignment()
    job.set_classes([TrafficClass("cars", graph, matrix)])
    job.set_vdf("BPR")
    job.set_vdf_parameters({"alpha": "b", "beta": "power"})
    job.set_capacity_field("capacity")
    job.set_time_field("time")
    job.set_algorithm("bfw")
    job.set_cores(1)
    job.max_iter, job.rgap_target = AEQUILIBRAE_STEPS, gap
    start = process_time()
    job.execute()
    return process_time() - start, float(job.assignment.rgap)


if __name__ == "__main__":
    peer = {"pytraf": pytraf, "aequilibrae": aequilibrae}[sys.argv[1]]
    print(json.dumps(peer(sys.argv[2], sys.argv[3], float(sys.argv[4]))))
