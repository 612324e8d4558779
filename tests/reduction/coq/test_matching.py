from fractions import Fraction

import pytest

from certificates.core.conclusions.instances import Instance
from reduction.coq.gadgets import NotCoveredError
from reduction.coq.matching import match, node_numbers
from tests.reduction.coq.exports import repaired
from tests.reduction.instances import altered, built, disguised


def instance(game, weights, target):
    players = [player.id for player in game.players if player.demand == 100]
    return Instance(players, list(map(Fraction, weights)), Fraction(target), (), (), None)


def test_names_and_order_do_not_matter(in_place):
    plain = built([3, 5, 3], 8)
    game = disguised(plain, seed=1)
    found = match(game, instance(game, [3, 5, 3], 8))
    assert (found.name, found.target) == ("repaired-G", 8)
    assert [edge.cost for edge in found.game.edges] == [edge.cost for edge in plain.edges]
    numbers = node_numbers(found, repaired())
    assert len(set(numbers.values())) == len(numbers)
    assert all(numbers[edge.source] < numbers[edge.target] for edge in game.edges)


def test_a_gadget_that_is_not_built_in_is_read_from_the_first_copy(in_place):
    game = built([2, 4], 2)
    found = match(game, instance(game, [1, 2], 1))
    assert found.name is None
    assert found.game == game


def test_another_connector_makes_another_game(in_place):
    game = altered(built([1, 2]), costs={"p.link2": "x^2/100"})
    with pytest.raises(NotCoveredError, match="not exactly"):
        match(game, instance(game, [1, 2], "3/2"))
