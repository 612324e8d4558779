import itertools
import random

import pytest

from asrg.workers.deadline import NEVER
from reduction.choosing import vector_sums
from reduction.choosing.vector_sums import TooLargeError, by_halves, depth_first, on_a_line


def fits(vectors, budget):
    return all(sum(column) <= most for most, *column in zip(budget, *vectors, strict=True))


def scattered(generator, size):
    def vector():
        return tuple(generator.randint(0, 9) for _ in range(size))

    return [
        [vector() for _ in range(generator.randint(1, 3))] for _ in range(generator.randint(1, 6))
    ]


def collinear(generator, size):
    step = [generator.randint(1, 3), -generator.randint(1, 3), generator.randint(-1, 1)][:size]
    items = []
    for _ in range(generator.randint(1, 6)):
        start = [generator.randint(18, 21) for _ in step]
        multiples = generator.sample(range(7), generator.randint(2, 3))
        items.append(
            [tuple(a + m * b for a, b in zip(start, step, strict=True)) for m in multiples]
        )
    return items


@pytest.mark.parametrize(
    ("search", "make", "size"),
    [
        (on_a_line, collinear, 2),
        (on_a_line, collinear, 3),
        (by_halves, scattered, 2),
        (by_halves, collinear, 2),
        (depth_first, scattered, 2),
        (depth_first, scattered, 4),
    ],
)
def test_each_search_agrees_with_brute_force(search, make, size):
    generator, answers = random.Random(size), set()
    for _ in range(200):
        items = make(generator, size)
        sample = zip(*map(generator.choice, items), strict=True)
        budget = tuple(max(0, sum(column) + generator.randint(-3, 2)) for column in sample)
        choice = search(items, budget, NEVER)
        answers.add(choice is None)
        if choice is None:
            assert not any(fits(own, budget) for own in itertools.product(*items))
        else:
            assert fits([item[k] for item, k in zip(items, choice, strict=True)], budget)
    assert answers == {True, False}


def test_each_search_declines_what_is_beyond_it(monkeypatch):
    items = [[(0, 3**k), (3**k, 0)] for k in range(30)]
    budget = (3**30 // 4, 3**30 // 4)
    monkeypatch.setattr(vector_sums, "_LARGEST_FRONT", 100)
    for attempt in (
        lambda: on_a_line(items, budget, NEVER),
        lambda: on_a_line([[(0, 1), (1, 0)], [(0, 2), (1, 0)]], (1, 1), NEVER),
        lambda: by_halves(items, budget, NEVER),
        lambda: depth_first(items, budget, NEVER, patience=5),
    ):
        with pytest.raises(TooLargeError):
            attempt()
