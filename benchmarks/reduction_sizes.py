"""How the reduction scales: `python benchmarks/reduction_sizes.py [growth] [choice] [whole]`.

- growth: building and recognising H for 100, 1,000 and 10,000 weights.
- choice: deciding H once the gadget's equilibria are known, beside Z3 on the bare SUBSET-SUM.
- whole: `decide` from the game alone, with the audit and the check of its certificate.
"""

import gc
import random
import sys
import time
import tracemalloc
from fractions import Fraction
from functools import cache

import z3

import reduction
from gadget import builtin_game
from gadget.search.auditing import count_text
from reduction.building.instance import compose
from reduction.building.template import template_of
from reduction.choosing.choices import payments_of
from reduction.deadline import NEVER, Deadline
from reduction.deciding.decision import decision_of
from reduction.deciding.read_back import recognise
from reduction.shipped import all_equilibria, reusing

MOST_GROWTH = 15
PEER_SECONDS = 30
LIMIT_SECONDS = 300


@cache
def gadget(name):
    equilibria = all_equilibria(builtin_game(name), recheck=False)
    return equilibria, template_of(equilibria)


def drawn(size, below):
    generator = random.Random(size)
    return tuple(generator.randrange(1, below) for _ in range(size))


def timed(function, *arguments):
    gc.collect()
    start = time.process_time()
    return function(*arguments), time.process_time() - start


def peak_megabytes(function, *arguments):
    tracemalloc.start()
    function(*arguments)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def build(weights):
    return compose(gadget("repaired-G")[1], weights, Fraction(sum(weights), 2)).game


def read_back(game):
    product = reusing(gadget("repaired-G")[0], game)
    instance = recognise(product, payments_of(product, NEVER), game.bound)
    return instance.weights, count_text(product)


def growth():
    read_back(build((1, 2)))
    print("| Weights | Build, s | Build, MB | Recognise, s | Recognise, MB | Digits of the count |")
    previous, steps = None, []
    for size in 100, 1000, 10_000:
        weights = drawn(size, 10**4)
        game, building = timed(build, weights)
        (found, count), reading = timed(read_back, game)
        if found != weights or not count.startswith(f"3^{size} = "):
            sys.exit(f"H for {size} weights was misread")
        row = [building, peak_megabytes(build, weights), reading, peak_megabytes(read_back, game)]
        cells = " | ".join(f"{value:.3g}" for value in row)
        print(f"| {size:,} | {cells} | {len(count.split()[2]):,} |", flush=True)
        steps += [now / before for now, before in zip(row, previous or (), strict=False)]
        previous = row
    verdict = "met" if max(steps) <= MOST_GROWTH else "MISSED"
    print(f"Greatest growth in a step: {max(steps):.1f} times; target {MOST_GROWTH}: {verdict}")


def instances():
    """Yield a name, a gadget, weights and a target."""
    small, wide, wider = drawn(1000, 10**4), drawn(36, 2**60), drawn(40, 2**60)
    yield "1,000 below 10^4", "repaired-G", small, sum(small) // 2
    all_but_one = (*(3 * (weight // 3 + 1) for weight in small[1:]), 1)
    yield "1,000 below 10^4, no subset", "repaired-G", all_but_one, sum(small) // 6 * 3 + 2
    yield "36 of 60 bits", "repaired-G", wide, sum(wide[::2])
    yield "36 of 60 bits, no subset", "repaired-G", wide, sum(wide) // 2
    yield "40 of 60 bits, no subset", "repaired-G", wider, sum(wider) // 2
    yield "36 of 60 bits, no subset", "paper-G", wide, sum(wide) // 2
    yield "1,000 below 10^4, no subset", "paper-G", all_but_one, sum(small) // 6 * 3 + 2
    many = drawn(10_000, 2**60)
    yield "10,000 of 60 bits", "paper-G", many, sum(many) // 2


def with_z3(weights, target):
    solver = z3.Solver()
    solver.set(timeout=PEER_SECONDS * 1000)
    solver.add(z3.Sum([z3.If(z3.Bool(f"x{k}"), w, 0) for k, w in enumerate(weights)]) == target)
    return solver.check()


def choice():
    print("| Weights | Gadget | Answer | Agrees | asrg, s | Z3, s | Z3 / asrg |")
    for label, name, weights, target in instances():
        equilibria, template = gadget(name)
        game = compose(template, weights, Fraction(target)).game
        product = reusing(equilibria, game)
        decision, ours = timed(decision_of, product, game.bound, Deadline(LIMIT_SECONDS))
        peer = "– | –"
        if template.fitness.fit:
            verdict, theirs = timed(with_z3, weights, target)
            above = "over " if verdict == z3.unknown else ""
            peer = f"{above}{theirs:.2g} | {above}{theirs / ours:.2g}"
        answers = f"{decision.answer} | {decision.agrees}"
        print(f"| {label} | {name} | {answers} | {ours:.3g} | {peer} |", flush=True)


def whole():
    print("| Weights | Answer | Agrees | Wall clock, s |")
    for label, _, weights, target in list(instances())[:4]:
        game = reduction.reduce(weights, target=target).game
        start = time.perf_counter()
        decision = reduction.decide(game, time_limit=LIMIT_SECONDS)
        seconds = time.perf_counter() - start
        print(f"| {label} | {decision.answer} | {decision.agrees} | {seconds:.3g} |", flush=True)


if __name__ == "__main__":
    sections = {section.__name__: section for section in (growth, choice, whole)}
    for section in sys.argv[1:] or sections:
        sections[section]()
