import random
from fractions import Fraction

import sympy

from benchmarks.paper_states.by_sympy import UNKNOWNS, equations_of
from gadget.enumeration.state_systems import solve_states
from gadget.enumeration.symmetry import symmetric_bridge
from gadget.kkt.splitting import split
from tests.gadget.answers import named


def test_sympy_agrees_on_the_bases_of_a_sample_of_states():
    game = named("paper-T")
    solved = solve_states(symmetric_bridge(split(game)))
    hardest = max(solved, key=lambda state: len("".join(state.basis)))
    for state in [hardest, *random.Random(0).sample(solved, 12)]:
        theirs = sympy.groebner(
            equations_of(game, state.pieces, state.supports), *UNKNOWNS, order="grevlex"
        )
        ours = [sympy.Poly(sympy.sympify(text), *UNKNOWNS).monic() for text in state.basis]
        assert set(ours) == {polynomial.monic() for polynomial in theirs.polys}


def test_the_printed_demand_has_three_equilibria_too():
    solved = solve_states(symmetric_bridge(split(named("paper-T-printed"))))
    found = [c.values["x1"] for state in solved for c in state.candidates if not c.broken]
    printed = ["539.999668776880", "527.400365352188", "499.999765944697"]
    assert all(abs(x - Fraction(text)) < 1e-12 for x, text in zip(found, printed, strict=True))
