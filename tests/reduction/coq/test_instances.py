from dataclasses import replace
from fractions import Fraction

import pytest

from reduction.coq.gadgets import NotCoveredError
from reduction.coq.instances import result
from reduction.coq.matching import Match
from tests.reduction.coq.exports import repaired
from tests.reduction.instances import built, known, template


def found(weights, target):
    gadget = "repaired-G", known("repaired-G"), template("repaired-G")
    return Match(built(weights, target), tuple(weights), Fraction(target), *gadget)


def test_a_yes_names_its_subset():
    text, theorems = result(found([3, 5, 9], 12), repaired(), answer=True, solvable=True)
    assert [theorem.name for theorem in theorems] == ["is_H", "within_bound"]
    assert "Gadget.reduction, (Subsets.subset_ok _ _ [0; 2]%nat)" in text


def test_a_no_needs_a_fit_gadget():
    gadget = repaired()
    _, theorems = result(found([3, 5, 9], 7), gadget, answer=False, solvable=False)
    assert [theorem.name for theorem in theorems] == ["is_H", "no_subset", "beyond_bound"]
    unfit = replace(gadget, bills=[*gadget.bills, [(0, 0)] * 4])
    with pytest.raises(NotCoveredError, match="not fit"):
        result(found([3, 5, 9], 7), unfit, answer=False, solvable=False)


def test_too_many_sums_are_refused():
    weights = [2**100 + 2**k for k in range(42)]
    with pytest.raises(NotCoveredError, match="too many different sums"):
        result(found(weights, 1), repaired(), answer=False, solvable=False)
