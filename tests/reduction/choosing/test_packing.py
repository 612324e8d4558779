import itertools
import random

import pytest

from asrg import UndecidedError
from asrg.workers.deadline import NEVER, Deadline
from certificates.core.conclusions.budgets import Budget, require_no_choice
from reduction.choosing import packing, vector_sums
from reduction.choosing.packing import Refutation, pack


def fits(options, budgets):
    return all(sum(o.get(j, 0) for o in options) <= most for j, most in enumerate(budgets))


def chosen(slots, choice):
    return [options[k] for options, k in zip(slots, choice, strict=True)]


def confirm(slots, budgets, refutation):
    """Have the checker follow a refutation."""
    rows = {
        str(j): Budget({k: [o.get(j, 0) for o in own] for k, own in enumerate(slots)}, most)
        for j, most in enumerate(budgets)
    }
    data = refutation.data(str)
    require_no_choice(rows, data["sums"], data.get("search"))


def subset_sum(weights, target):
    return [[{0: 0, 1: w}, {0: w, 1: 0}] for w in weights], [target, sum(weights) - target]


@pytest.mark.parametrize(("patience", "front"), [(1000, 1000), (1, 1000), (1, 0)])
def test_it_agrees_with_brute_force_whichever_search_ends_it(monkeypatch, patience, front):
    monkeypatch.setattr(packing, "_PATIENCE", patience)
    monkeypatch.setattr(vector_sums, "_LARGEST_FRONT", front)
    generator, answers = random.Random(patience + front), set()
    for _ in range(200):
        players, slots = range(generator.randint(2, 5)), []
        for _ in range(generator.randint(0, 6)):
            own, options = generator.sample(players, 2), []
            for _ in range(generator.randint(1, 3)):
                first = generator.randint(0, 20)
                options.append({own[0]: first, own[1]: 20 - first + generator.randint(0, 3)})
            slots.append(options)
        sample = list(map(generator.choice, slots))
        budgets = [sum(o.get(j, 0) for o in sample) + generator.randint(-2, 3) for j in players]
        result = pack(slots, budgets, NEVER)
        answers.add(isinstance(result, Refutation))
        if isinstance(result, Refutation):
            confirm(slots, budgets, result)
            assert not any(fits(own, budgets) for own in itertools.product(*slots))
        else:
            assert fits(chosen(slots, result), budgets)
    assert answers == {True, False}


@pytest.mark.parametrize(("size", "bits"), [(300, 13), (26, 60)])
def test_it_finds_a_planted_subset(size, bits):
    generator = random.Random(size)
    weights = [generator.getrandbits(bits) + 1 for _ in range(size)]
    slots, budgets = subset_sum(weights, sum(weights[::2]))
    assert fits(chosen(slots, pack(slots, budgets, NEVER)), budgets)


def test_a_no_names_its_method():
    generator = random.Random(0)
    large = [generator.getrandbits(60) for _ in range(24)]
    assert pack(*subset_sum([2 * w for w in large], sum(large) | 1), NEVER).method == "line"
    assert pack(*subset_sum(large, sum(large) // 2), NEVER).method == "halves"


def test_a_hard_problem_ends_at_the_deadline():
    generator = random.Random(0)
    weights = [generator.getrandbits(200) for _ in range(90)]
    with pytest.raises(UndecidedError, match=r"time limit of 0\.1 s"):
        pack(*subset_sum(weights, sum(weights) // 2), Deadline.after(0.1))
