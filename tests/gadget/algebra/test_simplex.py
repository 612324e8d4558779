import random

from flint import fmpq
from scipy.optimize import linprog

from gadget.algebra.simplex import nonnegative_combination


def test_against_highs_on_small_integers():
    draw, outcomes = random.Random(0).randint, set()
    for _ in range(200):
        *vectors, target = ({k: fmpq(draw(-2, 2)) for k in range(3)} for _ in range(draw(2, 8)))
        weights = nonnegative_combination(vectors, target)
        matrix = [[float(vector[k]) for vector in vectors] for k in range(3)]
        peer = linprog([0] * len(vectors), A_eq=matrix, b_eq=list(map(float, target.values())))
        assert peer.success == (weights is not None)
        outcomes.add(peer.success)
        if weights:
            assert min(weights) >= 0
            assert all(
                sum(w * v[k] for w, v in zip(weights, vectors, strict=True)) == target[k]
                for k in target
            )
    assert outcomes == {True, False}


def test_a_gap_too_small_for_floats():
    assert nonnegative_combination([{"a": fmpq(1)}], {"a": fmpq(-1, 10**400)}) is None
