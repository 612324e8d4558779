"""The checker's arithmetic in one variable, against FLINT."""

import random
from fractions import Fraction
from itertools import pairwise
from unittest import mock

import pytest
from flint import arb, arb_poly, ctx, fmpq, fmpq_poly

from certificates import RejectedError
from certificates.core.arithmetic import univariate
from certificates.core.arithmetic.univariate import Root, make

SEEDS = range(40)


def exact(number):
    return fmpq(*number.as_integer_ratio())


def theirs(p):
    return fmpq_poly([exact(c) for c in p])


def ours(p):
    return make(Fraction(int(c.p), int(c.q)) for c in p.coeffs())


def rational(draw):
    return Fraction(draw.randint(-6, 6), draw.randint(1, 3))


def polynomial(draw):
    return make(rational(draw) for _ in range(draw.randint(0, 7)))


def with_repeated_roots(draw):
    product = fmpq_poly([draw.choice([-2, 1])])
    for _ in range(draw.randint(1, 4)):
        factor = [rational(draw) for _ in range(draw.randint(1, 2))]
        product *= theirs([*factor, 1]) ** draw.randint(1, 3)
    return product


def real_roots(p):
    return [root.real for root, _ in p.complex_roots() if root.imag.is_zero()]


@pytest.mark.parametrize("seed", SEEDS)
def test_arithmetic(seed):
    draw = random.Random(seed)
    p, q, x = polynomial(draw), polynomial(draw), rational(draw)
    modulus = make([*polynomial(draw), rational(draw), Fraction(draw.choice([-3, 2]), 5)])
    assert univariate.add(p, q, p) == ours(2 * theirs(p) + theirs(q))
    assert univariate.subtract(p, q) == ours(theirs(p) - theirs(q))
    assert univariate.multiply(p, q) == ours(theirs(p) * theirs(q))
    assert univariate.multiply(p, q, modulus) == ours(theirs(p) * theirs(q) % theirs(modulus))
    assert univariate.reduced(p, modulus) == ours(theirs(p) % theirs(modulus))
    assert univariate.compose(p, q, modulus) == ours(theirs(p)(theirs(q)) % theirs(modulus))
    assert univariate.derivative(p) == ours(theirs(p).derivative())
    assert exact(univariate.value(p, x)) == theirs(p)(exact(x))


@pytest.mark.parametrize("seed", SEEDS)
def test_bounds_hold_across_an_interval(seed):
    draw = random.Random(seed)
    p, (low, high) = polynomial(draw), sorted([rational(draw), rational(draw)])
    least, most = map(exact, univariate.enclose(p, low, high))
    assert all(least <= theirs(p)(exact(low + (high - low) * k / 20)) <= most for k in range(21))


@pytest.mark.parametrize("seed", SEEDS)
def test_roots_and_signs_with_repeated_roots_and_roots_at_the_ends(seed):
    draw = random.Random(seed)
    p = with_repeated_roots(draw)
    with ctx.workprec(200):
        roots = [root.mid().fmpq() for root in real_roots(p)]
    assert univariate.count_real_roots(ours(p)) == len(roots)
    ends = {rational(draw) for _ in range(4)} | {Fraction(str(root)) for root, _ in p.roots()}
    margin = fmpq(1, 10**30)
    for low, high in ((a, b) for a in ends for b in ends if a < b):
        inside = sorted(r for r in roots if exact(low) + margin < r < exact(high) - margin)
        assert univariate.count_roots(univariate.sturm_chain(ours(p)), low, high) == len(inside)
        gaps = pairwise([exact(low), *inside, exact(high)])
        assert univariate.is_nonnegative(ours(p), low, high) == all(
            p((a + b) / 2) > 0 for a, b in gaps
        )


@pytest.mark.parametrize("power", [1, 3])
@pytest.mark.parametrize("seed", range(10))
def test_values_at_a_root(seed, power):
    draw = random.Random(seed)
    p, modulus = polynomial(draw), fmpq_poly([-draw.choice([2, 3, 5, 7]), 0, 0, 1]) ** power
    root = Root(ours(modulus), Fraction(-1), Fraction(9, 4))
    least, most = root.enclose(p, 100)
    with ctx.workprec(400):
        true = arb_poly([arb(exact(c)) for c in p])(real_roots(modulus)[0])
        assert exact(least) <= true.mid().fmpq() + fmpq(1, 2**350)
        assert exact(most) >= true.mid().fmpq() - fmpq(1, 2**350)
        assert root.sign(p) == (true > 0) - (true < 0)
    assert (most - least) * 2**100 <= abs(least) + abs(most)
    assert root.sign(univariate.multiply(p, root.polynomial)) == 0


@pytest.mark.parametrize(("power", "nonnegative"), [(1, False), (2, True)])
def test_roots_too_close_for_bisection(power, nonnegative):
    close = theirs([Fraction(-1, 3), 1]) * theirs([Fraction(-1, 3) - Fraction(1, 10**3000), 1])
    assert univariate.is_nonnegative(ours(close**power), Fraction(0), Fraction(1)) == nonnegative


@pytest.mark.parametrize("sign", [1, -1])
def test_narrowing_can_hit_a_rational_root(sign):
    root = Root(make(sign * c for c in (-1, 2, -1, 2)), Fraction(0), Fraction(1))
    assert root.enclose(univariate.X, 100) == (Fraction(1, 2), Fraction(1, 2))


def test_a_common_denominator_is_limited_while_it_grows():
    with pytest.raises(RejectedError, match="million bits"):
        univariate.integers([Fraction(1, 2**999_000), Fraction(1, 3**1000)])


def test_a_long_sturm_chain_is_refused_before_the_first_division():
    draw = random.Random(0)
    p = make(draw.getrandbits(2000) for _ in range(1001))
    with mock.patch.object(univariate, "_remainder", return_value=([], 1)) as divide:
        with pytest.raises(RejectedError, match="too long"):
            univariate.sturm_chain(p)
        divide.assert_not_called()


@pytest.mark.parametrize(("power", "holds"), [(998, True), (999, False)])
def test_a_root_of_high_multiplicity_takes_few_divisions(power, holds):
    p = make(map(int, (fmpq_poly([-1, 1]) ** power).coeffs()))
    with mock.patch.object(univariate, "_remainder", wraps=univariate._remainder) as divisions:
        assert univariate.is_nonnegative(p, Fraction(0), Fraction(2)) == holds
    assert sum(len(call.args[0]) > 2 for call in divisions.call_args_list) < 5
