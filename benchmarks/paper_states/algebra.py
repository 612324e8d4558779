"""The 144 states beside sympy and Singular: `python -m benchmarks.paper_states.algebra`."""

import json
import os
import subprocess
import sys
import time

import certificates
from benchmarks.singular import groebner_seconds
from gadget import builtin_game
from gadget.algebra.ideals import groebner_basis, real_solutions, ring_of
from gadget.enumeration.state_proof import prove_states
from gadget.enumeration.state_systems import UNKNOWNS, solve_states, state_systems
from gadget.enumeration.symmetry import symmetric_bridge
from gadget.kkt.splitting import split
from gadget.proofs.certificate import certificate_text


def timed(function):
    start = time.process_time()
    return function(), time.process_time() - start


def main():
    bridge = symmetric_bridge(split(builtin_game("paper-T")))
    systems, ring = [system.equations for system in state_systems(bridge)], ring_of(UNKNOWNS)
    roots, ours = timed(
        lambda: [list(real_solutions(ring, groebner_basis(ring, own))) for own in systems]
    )
    print(f"asrg: {len(systems)} bases and {sum(map(len, roots))} real roots in {ours:.3f} s")
    peer = subprocess.run(
        [sys.executable, "-m", "benchmarks.paper_states.by_sympy"],
        env=os.environ | {"SYMPY_GROUND_TYPES": "python"},
        capture_output=True,
        text=True,
        check=True,
    )
    theirs = float(peer.stdout.split()[0])
    print(f"sympy: {theirs:.1f} s, {theirs / ours:.0f} times as long")
    if (singular := groebner_seconds(UNKNOWNS, systems, roots=True)) is None:
        print("Singular is not installed")
    else:
        print(f"Singular: {singular:.2f} s, {singular / ours:.2f} times as long")
    _, whole = timed(lambda: solve_states(bridge))
    print(f"asrg with equations and verdicts too: {whole:.2f} s, ratio {theirs / whole:.0f}")
    text, writing = timed(
        lambda: certificate_text(bridge.split, [prove_states(bridge)], "complete")
    )
    _, checking = timed(lambda: certificates.check(json.loads(text)))
    print(
        f"certificate: {len(text):,} bytes, written in {writing:.1f} s, checked in {checking:.1f} s"
    )


if __name__ == "__main__":
    main()
