import random

from gadget.algebra.derivations import Fact, Notebook
from gadget.algebra.ideals import groebner_basis, primitive, ring_of
from gadget.kkt.conditions import first_case
from gadget.kkt.splitting import split
from tests.gadget.answers import named


def test_the_derived_basis_is_flints():
    ring, draw = ring_of("xyz"), random.Random(0).randint
    case = first_case(split(named("pigou")).parts[0])
    for _ in range(60):
        equations = [
            ring.from_dict({(draw(0, 2), draw(0, 1), draw(0, 1)): draw(1, 5) for _ in range(3)})
            for _ in range(draw(2, 3))
        ]
        derived = Notebook(case, []).groebner_basis(
            [Fact(f"e{k}", p) for k, p in enumerate(equations)]
        )
        assert {str(primitive(fact.polynomial)) for fact in derived} == set(
            map(str, groebner_basis(ring, equations))
        )
