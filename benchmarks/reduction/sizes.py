"""How the reduction scales: `python -m benchmarks.reduction.sizes [SECTION ...]`.

With no section, the first two run.

- certificates: `decide` on large instances, and the standalone checker on what it writes.
- release: the three-weight H as a command, beside the last release.
- growth: building and deciding H for 100, 1,000 and 10,000 weights.
- peer: the search once the gadget's equilibria are known, beside Z3 on the bare SUBSET-SUM.
- multisets: a checked certificate for every multiset of up to 4 weights from 1 to 8.
"""

import gc
import itertools
import os
import random
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from functools import cache
from pathlib import Path

import z3

import certificates
import reduction
from asrg.workers.deadline import NEVER, Deadline
from benchmarks.release import release_python
from gadget import builtin_game
from reduction.deciding.certifying import certificate_of
from reduction.deciding.procedure import from_all
from reduction.knowledge import all_equilibria, carried_over

PEER_SECONDS = 30
LIMIT_SECONDS = 300


@cache
def gadget(name):
    return all_equilibria(builtin_game(name))


def built(weights, target, name="repaired-G"):
    return reduction.reduce(weights, target=target, gadget=builtin_game(name)).game


def drawn(size, below):
    generator = random.Random(size)
    return tuple(generator.randrange(1, below) for _ in range(size))


def without_a_subset(weights):
    """Return similar weights, all but one divisible by 3, and a target that none of them reach."""
    return (*(3 * ((w - 1) // 3) or 3 for w in weights[1:]), 1), sum(weights) // 6 * 3 + 2


def timed(function, *arguments, **options):
    """Return the result and the CPU time, with that of child processes."""
    gc.collect()
    start = sum(os.times()[:4])
    return function(*arguments, **options), sum(os.times()[:4]) - start


def run(*command, folder=None):
    return subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout


def instances():
    """Yield a name, weights and a target."""
    small, wide = drawn(1000, 10**4), drawn(36, 2**60)
    yield "10 below 10^4", *without_a_subset(drawn(10, 10**4))
    yield "100 below 10^4", *without_a_subset(drawn(100, 10**4))
    yield "1,000 below 10^4", *without_a_subset(small)
    yield "1,000 below 10^4", small, sum(small) // 2
    yield "36 of 60 bits", wide, sum(wide) // 2
    yield "36 of 60 bits", wide, sum(wide[::2])


def certificates_of_large_instances():
    print("| Weights | Answer | decide, s | Checker, s | Certificate, kB | Without the proof, kB |")
    for label, weights, target in instances():
        decision, deciding = timed(reduction.decide, built(weights, target))
        if not (decision.agrees and decision.certificate):
            sys.exit(f"{label}: {decision}")
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "decision.json"
            path.write_text(decision.certificate)
            _, checking = timed(run, sys.executable, "-m", "certificates", path)
        lines = decision.certificate.splitlines(keepends=True)
        bare = sum(len(line) for line in lines if not line.startswith('{"rule"'))
        sizes = f"{len(decision.certificate) / 1000:,.0f} | {bare / 1000:,.0f}"
        answer = "yes" if decision.answer else "no"
        print(f"| {label} | {answer} | {deciding:.2g} | {checking:.2g} | {sizes} |", flush=True)


def beside_the_release():
    print("| Weights 3, 5, 9 | Release, s | This version, s | Ratio |")
    with tempfile.TemporaryDirectory() as folder:
        for answer, target in ("Yes", "8"), ("No", "7"):
            asrg = (sys.executable, "-m", "asrg_cli")
            run(
                *asrg, "reduce", "3", "5", "9", "--target", target, "--out", "H.json", folder=folder
            )
            seconds = []
            for python in release_python(), sys.executable:
                start = time.perf_counter()  # CPU time would miss the release's workers.
                said = run(python, "-m", "asrg_cli", "decide", "H.json", folder=folder)
                seconds.append(time.perf_counter() - start)
                if not said.startswith(answer):
                    sys.exit(said)
            old, new = seconds
            print(f"| {answer.lower()} | {old:.2g} | {new:.2g} | {old / new:.2g} |", flush=True)


def growth():
    print("| Weights below 10^4 | reduce, s | decide, s | Certificate, MB |")
    for size in 100, 1000, 10_000:
        weights = drawn(size, 10**4)
        game, building = timed(built, weights, sum(weights) // 2)
        decision, deciding = timed(reduction.decide, game, time_limit=3 * LIMIT_SECONDS)
        if decision.weights != weights:
            sys.exit(f"H for {size} weights was misread")
        megabytes = len(decision.certificate) / 1e6
        print(f"| {size:,} | {building:.2g} | {deciding:.3g} | {megabytes:.3g} |", flush=True)


def with_z3(weights, target):
    solver = z3.Solver()
    solver.set(timeout=PEER_SECONDS * 1000)
    solver.add(z3.Sum([z3.If(z3.Bool(f"x{k}"), w, 0) for k, w in enumerate(weights)]) == target)
    return solver.check()


def peer():
    print("| Weights | Answer | asrg, s | Z3, s | Z3 / asrg |")
    for label, weights, target in list(instances())[2:]:
        game = built(weights, target)
        known = carried_over(gadget("repaired-G"), game)
        (decision, _), ours = timed(from_all, known, game.bound, Deadline.after(LIMIT_SECONDS))
        verdict, theirs = timed(with_z3, weights, target)
        above = "over " if verdict == z3.unknown else ""
        row = f"{ours:.2g} | {above}{theirs:.2g} | {above}{theirs / ours:.2g}"
        print(f"| {label} | {'yes' if decision.answer else 'no'} | {row} |", flush=True)


def checked_multiset(name, weights):
    """Return the checker's two answers, having compared each with a brute force."""
    half = Fraction(sum(weights), 2)
    game = built(weights, half, name)
    known = carried_over(gadget(name), game)
    report = certificates.check(certificate_of(from_all(known, game.bound, NEVER)[1]), game=game)
    within = any(max(each.costs.values()) <= game.bound for each in known.product.equilibria())
    subsets = itertools.product(*((0, weight) for weight in weights))
    expected = (within, any(sum(own) == half for own in subsets), weights)
    if (report.answer, report.solvable, report.weights) != expected:
        sys.exit(f"{name} with {weights}: {report}")
    return report.answer, report.solvable


def multisets():
    sizes = range(1, 5)
    every = [w for n in sizes for w in itertools.combinations_with_replacement(range(1, 9), n)]
    print("| Gadget | Accepted certificates | Yes | No | Unlike SUBSET-SUM |")
    for name in "repaired-G", "paper-G":
        with ProcessPoolExecutor() as pool:
            answers = list(pool.map(checked_multiset, itertools.repeat(name), every))
        yes, wrong = sum(a for a, _ in answers), sum(a != b for a, b in answers)
        print(f"| {name} | {len(answers)} | {yes} | {len(answers) - yes} | {wrong} |", flush=True)


if __name__ == "__main__":
    sections = {"certificates": certificates_of_large_instances, "release": beside_the_release}
    named = sections | {section.__name__: section for section in (growth, peer, multisets)}
    for section in sys.argv[1:] or sections:
        named[section]()
