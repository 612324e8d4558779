import math
import random
from fractions import Fraction

from flint import fmpq, fmpq_poly

from asrg.costs.parser import parse_expression
from asrg.costs.signs import find_negative, negative_point
from asrg.numbers.rationals import to_fmpq


def test_polynomials_with_known_roots():
    generator, outcomes = random.Random(3), set()
    for _ in range(300):
        roots = [fmpq(generator.randint(-2, 8), 3) for _ in range(generator.randint(0, 4))]
        factors = (fmpq_poly([-root, 1]) ** generator.randint(1, 3) for root in roots)
        polynomial = math.prod(factors, start=fmpq_poly([generator.choice([1, -1])]))
        is_negative = any(polynomial(fmpq(2 * k + 1, 6)) < 0 for k in range(6))
        point = negative_point(polynomial, Fraction(0), Fraction(2))
        assert (point is not None) == is_negative
        assert point is None or (0 < point < 2 and polynomial(to_fmpq(point)) < 0)
        outcomes.add(is_negative)
    assert outcomes == {True, False}


def test_a_dip_too_narrow_for_floats_is_found():
    touching = fmpq_poly([-2, 0, 1]) ** 2
    dipping = touching - fmpq(1, 10**80)
    assert negative_point(touching, Fraction(0), Fraction(5)) is None
    assert dipping(to_fmpq(negative_point(dipping, Fraction(0), Fraction(5)))) < 0


def test_balls_prove_refute_or_leave_open():
    def finding(text):
        return find_negative(parse_expression(text), Fraction(0), Fraction(3))

    assert finding("exp(x) - 2.7x") == (None, True)
    assert 0.9 < finding("exp(x) - 2.72x").point < 1.1
    assert finding("exp(x) - e*x") == (None, False)
