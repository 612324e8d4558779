from fractions import Fraction

import pytest

from asrg import Edge, Game, InputError, Player
from asrg.workers.deadline import NEVER
from certificates import check
from reduction import decide
from reduction.building.instance import compose
from reduction.building.template import template_of
from reduction.choosing.choices import payments_of
from reduction.deciding.certifying import certificate_of
from reduction.deciding.procedure import from_all
from reduction.deciding.recognition import Meant, recognise
from reduction.knowledge import Auditor, carried_over
from tests.reduction.instances import altered, built, disguised, game_of, listed, proved


def difference(game, bound=None, weights=None, target=3):
    product, meant = listed(game), weights and Meant(weights, Fraction(target))
    return recognise(product, payments_of(product, NEVER), bound or game.bound, meant)[1]


def scaled(game, factor, chosen):
    return altered(game, costs={e.id: e.cost.scaled(factor) for e in game.edges if chosen(e.id)})


@pytest.mark.parametrize(
    ("weights", "target", "expected"),
    [
        (None, 3, None),
        ((1, 2, 3), 3, None),
        ((3, 1, 2), 3, None),
        ((1, 2, 4), 3, "copy 3 has the weight 3, not 4"),
        ((2, 4, 6), 6, "copy 3 has the weight 3, not one of {4, 6}"),
        ((1, 2), 3, "it has 3 copies of the gadget, for 2 weights"),
        ((1, 2, 3), 2, "its bound is for the target 3, not 2"),
    ],
)
def test_an_instance_against_the_one_that_was_meant(weights, target, expected):
    assert difference(disguised(built([1, 2, 3]), seed=2), None, weights, target) == expected


@pytest.mark.parametrize("weights", [None, (1, 2, 3)])
def test_a_wrong_bound_padding_connector_or_weight_is_named(weights):
    game = built([1, 2, 3])
    assert difference(game, game.bound + 1, weights) == (
        f"the bound is {game.bound + 1}, not {game.bound} as for the target 3"
    )
    connector = altered(game, costs={"q.link2": "1.01x"})
    assert difference(connector, None, weights) == "the connector 'q.link2' costs 1.01x, not x"
    padding = scaled(game, Fraction(1001, 1000), "p.padding".__eq__)
    assert "but player 'p' pays" in difference(padding, None, weights)
    heavy = scaled(game, Fraction(31, 30), lambda name: name.endswith("_3"))
    assert difference(heavy, None, weights).startswith("copy 3 has the weight 31/10, ")


def test_an_own_cost_that_differs_at_h_alone_is_named():
    game = built([1, 4], 2)
    kinked = [{"upto": "630", "cost": "12"}, {"cost": "12 + (x - 630)*8/100"}]
    edges = [
        Edge(e.id, e.source, e.target, e.cost, {"p": kinked} if e.id == "e7_2" else None)
        for e in game.edges
    ]
    found = difference(Game(edges, game.players, game.bound))
    assert found.startswith("in copy 2, edge 'e7_2' costs 12 up to 630 for 'p', not ")


def test_the_weights_of_a_gadget_that_is_not_built_in_count_up_to_a_factor():
    lanes = [Edge(name, "y", "z", "x") for name in ("left", "right")]
    game = altered(proved("repaired-G").split.game, edges=lanes, players=[Player("d", "y", "z", 2)])
    gadget = Auditor(NEVER).gather(game)
    game = scaled(
        compose(template_of(gadget.product), (1, 2), Fraction(1)).game, Fraction(1, 7), bool
    )
    meant = Meant((10, 20), Fraction(10))
    decision, argument = from_all(carried_over(gadget, game), game.bound / 7, NEVER, meant)
    assert (decision.not_an_instance, decision.subset) == (None, (10,))
    assert check(certificate_of(argument), listed=0).weights == (10, 20)


def test_a_game_that_is_far_from_any_instance_is_compared_only_on_request():
    game = game_of(["s t x", "s t 1"], ["a s t 1"], bound=1)
    assert decide(game).to_dict()["not_an_instance"] is None
    decision = decide(game, weights=[1, 2])
    assert (decision.answer, decision.asserted) == (True, True)
    assert "NOT the instance that was meant: a gadget needs exactly two" in str(decision)
    with pytest.raises(InputError, match="a target needs the weights"):
        decide(game, target=1)


def test_equal_parts_that_nobody_crosses_are_not_taken_for_copies_of_a_gadget():
    edges = ["s t x", "s t 1", "u v x", "u v 1", "a b x", "c d x"]
    game = game_of(edges, ["one s t 1", "two u v 1", "p a b 1", "q c d 1"], bound=1)
    assert decide(game).not_an_instance is None


def test_tolls_and_zones_count_in_a_decision():
    edges = [Edge("road", "s", "t", "x", toll=1), ("in", "s", "z", 0), ("out", "z", "t", 0)]
    edges.append(Edge("ferry", "s", "t", "x", toll=1))
    game = Game(edges, [("a", "s", "t", 2), ("b", "s", "z", 1), ("c", "z", "t", 1)], zones=["z"])
    for bound, answer in (("4", True), ("3.99", False)):
        assert check(decide(game, bound=bound).certificate, game=game).answer is answer


def test_a_toll_is_kept_where_a_part_is_audited_beside_a_built_in_gadget():
    h = built([1])
    lanes = [Edge("left", "y", "z", "x", toll=h.bound), Edge("right", "y", "z", "x", toll=h.bound)]
    decision = decide(
        altered(h, edges=lanes, players=[Player("d", "y", "z", 2)]), bound=2 * h.bound
    )
    assert (decision.answer, decision.count) == (False, 3)
    assert decision.not_an_instance == "edge 'left': the reduction does not take tolls"


@pytest.mark.parametrize(
    ("player", "cause"),
    [
        (Player("a", "s", "t", 1, nonatomic=True), "does not take nonatomic players"),
        (Player("a", trips=[("s", "t", 1), ("t", "s", 1)]), "does not take several trips"),
    ],
)
def test_a_crowd_or_a_fleet_is_refused(player, cause):
    edges = [("e", "s", "t", "x"), *[("back", "t", "s", "x")] * (len(player.trips) - 1)]
    with pytest.raises(InputError, match=f"player 'a': a decision {cause}"):
        decide(Game(edges, [player]), bound=1)
