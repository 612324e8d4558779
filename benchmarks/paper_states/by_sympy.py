"""The paper's states in plain sympy, sharing no algebra with the engine.

Run as a script it solves all 144 and prints the CPU seconds and the number of real roots. The
caller sets SYMPY_GROUND_TYPES=python, or sympy would compute with FLINT too.
"""

import time
from itertools import product

import sympy

from gadget import builtin_game

UNKNOWNS = X1, X2, Y1, Y2 = sympy.symbols("x1 x2 y1 y2")
PATHS = {"P1": ("e1", "e4"), "P3": ("e1", "e3", "e5"), "P4": ("e6",)}
SUPPORTS = ((), ("P3",), ("P1",), ("P1", "P3"))


def equations_of(game, pieces, supports):
    """Return the equations of one state of T, by differentiating what each player pays."""
    own, others = sympy.symbols("own others")
    flows = [
        {"e1": a, "e2": b, "e3": a - b, "e4": b, "e5": a, "e6": sympy.Rational(p.demand) - a - b}
        for p, a, b in zip(game.players, (X1, Y1), (X2, Y2), strict=True)
    ]
    chosen = {"e1": pieces[0], "e5": pieces[0], "e6": pieces[1]}
    marginal = {}
    for edge in game.edges:
        coefficients = edge.cost.pieces[chosen.get(edge.id, 1) - 1].expression.coefficients
        cost = sum(sympy.Rational(c) * (own + others) ** k for k, c in enumerate(coefficients))
        marginal[edge.id] = sympy.diff(own * cost, own)
    equations = []
    for ours, theirs, support in zip(flows, flows[::-1], supports, strict=True):
        length = {
            name: sum(marginal[e].xreplace({own: ours[e], others: theirs[e]}) for e in path)
            for name, path in PATHS.items()
        }
        for name, edge in (("P1", "e4"), ("P3", "e3")):
            equations.append(length[name] - length["P4"] if name in support else ours[edge])
    return [sympy.expand(equation) for equation in equations]


def all_systems():
    game = builtin_game("paper-T")
    states = product(product((1, 2, 3), repeat=2), product(SUPPORTS, repeat=2))
    return [equations_of(game, *state) for state in states]


def main():
    systems, roots = all_systems(), 0
    start = time.process_time()
    for equations in systems:
        basis = sympy.groebner(equations, *UNKNOWNS, order="grevlex").fglm("lex")
        for member in basis.exprs:
            if len(member.free_symbols) == 1:
                roots += len(sympy.real_roots(member))
    print(time.process_time() - start, roots)


if __name__ == "__main__":
    main()
