"""The 144 states beside sympy and Singular: `python -m benchmarks.states`."""

import json
import os
import subprocess
import sys
import time

import certificates
from benchmarks.singular import groebner_seconds
from gadget import builtin_game
from gadget.parts import split
from gadget.proofs import certificate_text
from gadget.state_proof import prove_states
from gadget.state_systems import UNKNOWNS, solve_states, state_systems
from gadget.symmetry import symmetric_bridge

TARGET = 20


def timed(function):
    start = time.process_time()
    return function(), time.process_time() - start


def main():
    bridge = symmetric_bridge(split(builtin_game("paper-T")))
    solved, ours = timed(lambda: solve_states(bridge))
    print(f"asrg: {len(solved)} states, bases, roots and verdicts in {ours:.2f} s")
    peer = subprocess.run(
        [sys.executable, "-m", "benchmarks.states_by_sympy"],
        env=os.environ | {"SYMPY_GROUND_TYPES": "python"},
        capture_output=True,
        text=True,
        check=True,
    )
    theirs = float(peer.stdout.split()[0])
    verdict = "met" if theirs >= TARGET * ours else "MISSED"
    print(f"sympy: {theirs:.1f} s, {theirs / ours:.0f} times as long; target {TARGET}: {verdict}")
    systems = [system.equations for system in state_systems(bridge)]
    if (singular := groebner_seconds(UNKNOWNS, systems, roots=True)) is None:
        print("Singular is not installed")
    else:
        print(f"Singular: {singular:.2f} s, {singular / ours:.2f} times as long")
    text, writing = timed(
        lambda: certificate_text(bridge.split, [prove_states(bridge)], "complete")
    )
    _, checking = timed(lambda: certificates.check(json.loads(text)))
    print(
        f"certificate: {len(text):,} bytes, written in {writing:.1f} s, checked in {checking:.1f} s"
    )


if __name__ == "__main__":
    main()
