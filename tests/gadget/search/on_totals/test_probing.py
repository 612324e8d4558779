from fractions import Fraction
from pathlib import Path

import pytest

from asrg import audit, load_game
from tests.gadget.answers import network, rules_of

AWKWARD = Path(__file__).parents[3] / "fixtures" / "awkward"


def test_a_queue_that_is_full_to_twenty_digits():
    result = audit(network("su ut st", ["1/(2 - x)", "x", "x^12"], 2000, 1))
    assert (result.count, "afford" in rules_of(result)) == (1, True)
    flows = result.equilibria[0].flows
    room = 2 - sum(Fraction(own["e0"].decimal(40)) for own in flows.values())
    assert 0 < room < Fraction(1, 10**19)


@pytest.mark.parametrize("name", ["wild-series", "wild-kinks", "tie-beside-queues"])
def test_prices_settle_wild_numbers_and_ties(name):
    result = audit(load_game(AWKWARD / f"{name}.json"))
    assert (result.count, "afford" in rules_of(result)) == (1, True)


def test_a_game_that_coq_takes_gets_no_probes():
    result = audit(network("su ut st st", ["x^12", "x", "x^2 / 1000000", "x^8 + 1"], 1000, 1))
    assert (result.count, "afford" in rules_of(result)) == (1, False)
