"""A modulus, against the change in weighted marginal costs worked out directly."""

import random
from fractions import Fraction
from itertools import product

import pytest

from certificates import RejectedError
from certificates.core.proofs.uniqueness import _require_modulus
from tests.certificates.drawing import between, drawn_case, marginal_costs


def greatest_modulus(part, weights, flows, totals):
    """Return, nearly, the greatest modulus that the checker accepts on edge 0."""

    def holds(modulus, middle):
        try:
            _require_modulus(part, 0, weights, flows, totals, modulus, middle)
        except RejectedError:
            return False
        return True

    low, high = Fraction(-256), Fraction(256)
    for _ in range(14):
        modulus = (low + high) / 2
        found = any(holds(modulus, Fraction(3, 2) ** n) for n in range(-2, 12))
        low, high = (modulus, high) if found else (low, modulus)
    return low


@pytest.mark.parametrize("seed", range(12))
def test_no_two_flows_fall_short_of_an_accepted_modulus(seed):
    draw = random.Random(seed)
    case, formulas = drawn_case(draw, kinks=False)
    weights = {i: between(draw, 1, 3) for i in range(3)}
    radius = Fraction(1, 100 if seed % 3 else 4)
    k = [between(draw, radius, 2 - radius) for _ in weights]
    flows = {(i, 0): (flow - radius, flow + radius) for i, flow in enumerate(k)}
    modulus = greatest_modulus(case.part, weights, flows, case.part.totals(flows)[0])

    def weighted(point):
        costs = (marginal_costs(formulas, (i, 0), point[i], sum(point))[0] for i in weights)
        return [weights[i] * cost for i, cost in enumerate(costs)]

    before, ratios = weighted(k), []
    for z in filter(any, product([radius * n / 3 for n in range(-3, 4)], repeat=3)):
        after = weighted([flow + change for flow, change in zip(k, z, strict=True)])
        share = sum((a - b) * change for a, b, change in zip(after, before, z, strict=True))
        ratios.append(share / sum(change**2 for change in z))
    assert modulus <= min(ratios)
    assert seed % 3 == 0 or min(ratios) - modulus < 1
