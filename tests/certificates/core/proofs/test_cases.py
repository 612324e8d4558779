"""The invariant: the facts and ranges of a case hold at each of its equilibria."""

import random
from fractions import Fraction
from itertools import product
from math import prod

import pytest

from certificates.core.arithmetic import polynomials
from certificates.core.checker import verify
from certificates.core.proofs import rules
from certificates.core.proofs.cases import kkt_system
from tests.certificates.building import flows, links, whole

# On the links x^2 and 3, with demand 2, the marginal cost is 3 on both.
POINT = {"f0.0": 1, "f0.1": 1, "x0": 1, "x1": 1, "c0": 1, "c1": 3, "d0": 2, "d1": 0}
POINT |= {"p0.0": 0, "p0.1": 3, "s0.0": 0, "s0.1": 0}


def first_case():
    (proved,) = verify(whole(links("x^2", "3", demands="2"), flows("1 1"))).parts
    return kkt_system(proved.part, proved.equilibria)


def value(p, point):
    return sum(c * prod(point[name] for name in monomial) for monomial, c in p.items())


def holds(case):
    signs = {"=": {0}, ">=": {0, 1}, ">": {1}}
    values = [(value(fact.polynomial, POINT), fact.relation) for fact in case.facts.values()]
    return all((v > 0) - (v < 0) in signs[relation] for v, relation in values) and all(
        case.low[name] <= POINT[name] <= case.high[name] for name in case.low
    )


@pytest.mark.parametrize("seed", range(20))
def test_an_equilibrium_stays_in_exactly_one_case_of_a_split(seed):
    draw, case = random.Random(seed), first_case()
    for depth in range(25):
        variable = draw.choice(list(POINT))
        data = {variable: draw.choice("1112"), "1": f"{draw.randint(-6, 2)}/2"}
        cases = rules.sign(case, {"name": f"n{depth}", "polynomial": data})
        (case,) = filter(holds, cases)
    assert sum(name.startswith("n") for name in case.facts) == 25


@pytest.mark.parametrize("seed", range(20))
def test_the_upper_bound_follows_the_ranges(seed):
    draw, case, names = random.Random(seed), first_case(), ("x0", "p0.1")
    data = {"*".join(draw.choices(names, k=k % 3 + 1)): str(draw.randint(-5, 5)) for k in range(6)}
    p = polynomials.read(data, names)
    for name, side, point in [("x0", "<", 2), ("x0", ">", 1), ("p0.1", ">", 2), ("p0.1", "<", 3)]:
        case.narrow(name, side, Fraction(point))
        grid = [
            [case.low[v] + (case.high[v] - case.low[v]) * k / 4 for k in range(5)] for v in names
        ]
        greatest = max(value(p, dict(zip(names, point, strict=True))) for point in product(*grid))
        assert case.greatest(p) >= greatest
