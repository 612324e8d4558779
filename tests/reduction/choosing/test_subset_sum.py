import random
from fractions import Fraction

import pytest

from asrg import UndecidedError
from asrg.workers.deadline import NEVER, Deadline
from reduction.choosing import subset_sum
from reduction.choosing.subset_sum import has_subset
from tests.reduction.instances import has_subset_by_brute_force


@pytest.mark.parametrize("bits", [3, 8, 60])
def test_it_agrees_with_brute_force(bits):
    generator, answers = random.Random(bits), set()
    for _ in range(150):
        factor = generator.randint(1, 3)
        weights = [factor * generator.randint(1, 2**bits) for _ in range(generator.randint(1, 8))]
        target = sum(w for w in weights if generator.random() < 0.5)
        target += generator.choice([0, 0, 1, -1, factor, Fraction(1, 2)])
        answers.add(answer := has_subset(weights, Fraction(target), NEVER))
        assert answer == has_subset_by_brute_force(weights, target)
    assert answers == {True, False}


def test_its_limits_end_in_undecided(monkeypatch):
    weights = [3**k for k in range(30, 50)]
    with pytest.raises(UndecidedError, match="time limit"):
        has_subset(weights, Fraction(3**49), Deadline.after(1e-9))
    monkeypatch.setattr(subset_sum, "_MOST_SUMS", 100)
    with pytest.raises(UndecidedError, match="too many"):
        has_subset(weights, Fraction(3**49), NEVER)
