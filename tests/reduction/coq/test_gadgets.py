from dataclasses import replace
from fractions import Fraction

import pytest

from reduction.coq.gadgets import NotCoveredError, cut
from tests.reduction.coq.exports import listed, repaired
from tests.reduction.instances import template


def test_the_gadget_is_the_one_that_reduce_copies():
    gadget, model = repaired(), template("repaired-G")
    assert tuple(gadget.layout.game.edges[e] for e in gadget.kept) == model.edges
    assert gadget.travellers == model.crossing
    assert (gadget.at_f, gadget.at_g) == ((300, 80), (320, 60))
    assert gadget.dearest == model.dearest
    assert gadget.fit


def test_an_equilibrium_on_the_line_is_not_fit():
    gadget = repaired()
    middle = [*gadget.bills[0][:2], (310, 310), (70, 70)]
    assert not replace(gadget, bills=[*gadget.bills, middle]).fit


def test_an_irrational_most_is_rounded_up_to_ten_digits():
    bill = [(Fraction("1.23456789011"), Fraction("1.23456789012")), (0, 0), (0, 0)]
    assert replace(repaired(), bills=[bill]).dearest == Fraction("1.234567891")


def test_costs_at_f_must_be_in_the_tables():
    with pytest.raises(NotCoveredError, match="only bounds"):
        cut(listed(), ["p", "q"], (20301, 20080), (20320, 20060))
