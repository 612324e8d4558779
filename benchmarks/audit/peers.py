"""The audit of T beside Z3, cvc5 and Singular: `python -m benchmarks.audit.peers [SECONDS]`.

The two solvers get the easier half of the job, side by side: told where the three equilibria are,
they are to show that there is no other.
"""

import json
import multiprocessing
import sys
import time
from fractions import Fraction
from itertools import combinations, product

import cvc5
import z3

from benchmarks.singular import groebner_seconds
from gadget import audit, builtin_game, smt2_symbols, to_smt2
from gadget.algebra.ideals import primitive, ring_of, substituted
from gadget.equilibria.supports import totals_of
from gadget.kkt.paths import simple_paths
from gadget.kkt.splitting import split


def no_other_equilibrium(result):
    symbol = smt2_symbols(result.game)["b"]["e1"]
    near = (Fraction(e.flow("b", "e1").decimal(8)) for e in result.equilibria)
    apart = [
        f"(assert (or (< {symbol} {float(x) - 0.01:.4f}) (> {symbol} {float(x) + 0.01:.4f})))"
        for x in near
    ]
    return "\n".join([to_smt2(result.game).partition("(check-sat)")[0], *apart])


def by_z3(script, answers):
    solver = z3.SolverFor("QF_NRA")
    solver.from_string(script)
    answers.put((str(solver.check()), time.monotonic()))


def by_cvc5(script, answers):
    solver = cvc5.Solver(cvc5.TermManager())
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "T")
    while not (command := parser.nextCommand()).isNull():
        command.invoke(solver, parser.getSymbolManager())
    answers.put((str(solver.checkSat()), time.monotonic()))


def all_states(game):
    """Return unknown path flows, and equations for each choice of cost pieces and of paths."""
    (part,) = split(game).parts
    paths = list(simple_paths(part, 0, part.legs[0].edges))
    players, numbers = range(len(part.legs)), range(len(paths))
    ring = ring_of([f"y{i}p{k}" for i in players for k in numbers])
    amount = dict(zip(product(players, numbers), ring.gens(), strict=True))
    flows = {(i, e): sum(amount[i, k] for k in numbers if e in paths[k]) for i, e in part.pairs}
    supports = [own for size in numbers for own in combinations(numbers, size + 1)]
    systems = []
    for pieces in product(*(cost.pieces for cost in part.costs)):
        costs = [
            [substituted(p, x) for p in own[:2]]
            for own, x in zip(pieces, totals_of(part, flows), strict=True)
        ]
        options = []
        for i in players:
            length = [sum(costs[e][0] + flows[i, e] * costs[e][1] for e in path) for path in paths]
            demand = sum(amount[i, k] for k in numbers) - part.legs[i].demand
            options.append(
                [
                    [demand, *(amount[i, k] for k in numbers if k not in own)]
                    + [length[k] - length[own[0]] for k in own[1:]]
                    for own in supports
                ]
            )
        systems += [[primitive(p) for own in both for p in own] for both in product(*options)]
    return ring.names(), systems


def main():
    limit, game = float(sys.argv[1]) if sys.argv[1:] else 600, builtin_game("paper-T")
    start = time.monotonic()
    result = audit(game)
    ours = time.monotonic() - start
    steps = len(json.loads(result.certificate)["parts"][0]["proof"])
    print(f"asrg: {result}, in {ours:.2f} s with the check")
    print(f"certificate: {steps} steps, {len(result.certificate):,} bytes")
    unknowns, systems = all_states(game)
    if (singular := groebner_seconds(unknowns, systems, roots=False)) is None:
        print("Singular is not installed")
    else:
        print(f"Singular: {len(systems)} bases in {singular:.1f} s, ratio {singular / ours:.1f}")
    context, running = multiprocessing.get_context("spawn"), {}
    start = time.monotonic()
    for name, peer in (("Z3", by_z3), ("cvc5", by_cvc5)):
        answers = context.Queue()
        running[name] = (
            context.Process(target=peer, args=(no_other_equilibrium(result), answers)),
            answers,
        )
        running[name][0].start()
    for name, (process, answers) in running.items():
        process.join(max(0, start + limit - time.monotonic()))
        if process.exitcode:
            print(f"{name}: failed with exit code {process.exitcode}")
            continue
        answer, end = ("no answer", start + limit) if process.is_alive() else answers.get()
        process.kill()
        ratio = (end - start) / ours
        print(f"{name}: {answer} in {end - start:.0f} s, ratio {ratio:.0f}")


if __name__ == "__main__":
    main()
