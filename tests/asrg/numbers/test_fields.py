import random

import pytest
from flint import fmpq_poly

from asrg.numbers.fields import in_one_field
from asrg.numbers.printed import from_exact_form
from asrg.numbers.reals import at_root
from asrg.numbers.roots import real_roots


def root_of(*coefficients, rank=-1):
    return at_root(fmpq_poly([0, 1]), real_roots(fmpq_poly([*coefficients]))[rank])


def test_roots_of_different_fields_are_multiplied_in_a_larger_one():
    two, three, six = in_one_field([root_of(-k, 0, 1) for k in (2, 3, 6)])
    assert two * three == six
    assert (six * six).to_fraction() == 6


def test_conjugates_are_told_apart():
    roots = in_one_field([root_of(1, -4, 0, 1, rank=k) for k in range(3)])
    assert roots[0] < roots[1] < roots[2]
    assert (roots[0] * roots[1] * roots[2]).to_fraction() == -1


@pytest.mark.parametrize("seed", range(5))
def test_numbers_that_were_written_one_by_one_multiply_as_before(seed):
    rng = random.Random(seed)
    root = real_roots(fmpq_poly([rng.randint(1, 10**6) * rng.choice([-1, 1]) for _ in range(6)]))[0]
    f, g = (fmpq_poly([rng.randint(1, 99) for _ in range(5)]) / 7 for _ in "fg")
    a, b, c = in_one_field([from_exact_form(at_root(p, root).exact_form()) for p in (f, g, f * g)])
    assert (a * b - c).to_fraction() == 0
