import itertools
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asrg import Edge, Game, Player
from asrg.workers.deadline import NEVER
from certificates import check
from gadget.equilibria.product import Product
from gadget.kkt.splitting import split
from reduction.building.instance import compose
from reduction.building.template import template_of
from reduction.choosing.choices import payments_of
from reduction.deciding.certifying import certificate_of
from reduction.deciding.procedure import from_all
from reduction.deciding.recognition import recognise
from reduction.knowledge import Auditor, carried_over
from tests.reduction.instances import (
    altered,
    built,
    decided,
    disguised,
    listed,
    proved,
)

quick = settings(max_examples=8, derandomize=True, deadline=None, database=None)
WEIGHTS = st.lists(st.integers(1, 12), min_size=2, max_size=3)
CHANGES = st.sampled_from([Fraction(1, 10**40), Fraction(1, 7), Fraction(3)])


def answer_by_brute_force(product, bound):
    return any(max(each.costs.values()) <= bound for each in product.equilibria())


def with_the_gadgets_points(game):
    """The points are right only for an intact part, but recognition must not need them to tell."""
    pieces, points = split(game), proved("repaired-G").points[0]
    return Product(
        pieces, tuple(tuple(replace(p, part=own) for p in points) for own in pieces.parts)
    )


@quick
@given(WEIGHTS, st.integers(0, 36), st.integers(0, 99), st.sampled_from(["paper-G", "repaired-G"]))
def test_renaming_and_shuffling_change_nothing(weights, target, seed, gadget):
    target %= sum(weights) + 1
    game = built(weights, target, gadget)
    plain = decided(game, gadget)
    masked = decided(disguised(game, seed), gadget)
    assert (masked.weights, masked.target) == (tuple(weights), target)
    assert (masked.answer, masked.count, masked.agrees) == (plain.answer, plain.count, plain.agrees)


def test_a_common_factor_is_kept_for_a_built_in_gadget_while_the_weights_stay_whole():
    game = built([2, 4, 6], 4)
    assert (decided(game).weights, decided(game).target) == ((2, 4, 6), 4)
    costs = {edge.id: edge.cost.scaled(Fraction(1, 7)) for edge in game.edges}
    smaller = decided(altered(game, costs=costs), bound=game.bound / 7)
    assert (smaller.weights, smaller.target, smaller.answer) == ((1, 2, 3), 2, True)


@quick
@given(WEIGHTS, CHANGES, st.sampled_from([-1, 1]))
def test_another_bound_is_no_instance_and_gets_its_true_answer(weights, change, sign):
    game = built(weights, weights[0])
    decision = decided(game, bound=game.bound + sign * change)
    assert (decision.answer, decision.weights, decision.agrees) == (sign > 0, None, None)


@quick
@given(WEIGHTS, CHANGES, st.sampled_from(["p.link1", "q.link0", "q.padding", "copy"]))
def test_a_changed_cost_outside_the_parts_or_of_a_whole_copy(weights, change, where):
    game = built(weights, weights[0])
    costs = {
        edge.id: edge.cost.scaled(1 + change)
        for edge in game.edges
        if edge.id == where or (where == "copy" and edge.id.endswith("_2"))
    }
    product = listed(altered(game, costs=costs))
    decision = decided(product.split.game, bound=game.bound)
    assert decision.weights is None
    assert decision.answer == answer_by_brute_force(product, game.bound)


@quick
@given(WEIGHTS, CHANGES, st.integers(1, 10))
def test_a_changed_cost_inside_a_copy_makes_a_part_of_its_own(weights, change, number):
    game = built(weights)
    edge = next(edge for edge in game.edges if edge.id == f"e{number}_2")
    product = with_the_gadgets_points(altered(game, costs={edge.id: edge.cost.scaled(1 + change)}))
    assert len(product.split.parts) == 2
    assert recognise(product, payments_of(product, NEVER), game.bound)[0] is None


@quick
@given(st.data())
def test_no_added_edge_leaves_the_parts_and_the_instance_as_they_were(data):
    game = built([1, 2])
    nodes = sorted({node for edge in game.edges for node in (edge.source, edge.target)})
    ends = data.draw(st.sampled_from(list(itertools.permutations(nodes, 2))))
    changed = altered(game, edges=[Edge("shortcut", *ends, "x")])
    if split(changed).parts == split(game).parts:
        assert decided(changed).weights is None


def test_a_shortcut_for_q_gives_it_a_choice():
    game = altered(built([1, 2]), edges=[Edge("shortcut", "q.source", "q.padded", "x")])
    pieces = split(game)
    product = Product(pieces, ((),) * len(pieces.parts))
    assert recognise(product, [], game.bound)[0] is None


@pytest.mark.parametrize("demands", [[1], [10**6] * 2, [0, 0]])
def test_added_players_make_it_no_instance(demands):
    players = [Player(f"new{k}", "y", "z", demand) for k, demand in enumerate(demands)]
    edges = [Edge("lane", "y", "z", "x")] if any(demands) else []
    game = built([1, 1])
    if not edges:
        players = [Player(player.id, "s_1", "t_1", 0) for player in players]
    decision = decided(altered(game, edges=edges, players=players))
    assert (decision.weights, decision.answer) == (None, max(demands) < 10**6)


def test_p_and_q_must_cross_every_copy_alike():
    game = built([1, 1])
    swap = {"a_2": "c_2", "c_2": "a_2", "a2_2": "c2_2", "c2_2": "a2_2"}
    edges = [
        Edge(e.id, swap.get(e.source, e.source), swap.get(e.target, e.target), e.cost)
        if ".link" in e.id
        else e
        for e in game.edges
    ]
    product = listed(Game(edges, game.players))
    decision = decided(product.split.game, bound=game.bound)
    assert (decision.weights, decision.answer) == (None, answer_by_brute_force(product, game.bound))


def test_a_copy_in_which_p_has_its_own_cost_makes_it_no_instance():
    game = built([1, 1])
    edges = [
        Edge(e.id, e.source, e.target, e.cost, {"p": "0.006x"} if e.id == "e7_2" else None)
        for e in game.edges
    ]
    assert decided(Game(edges, game.players, game.bound)).weights is None


def test_a_gadget_of_two_parts_is_recognised_from_two_copies_on():
    lanes = [Edge(name, "y", "z", "x") for name in ("left", "right")]
    game = altered(proved("repaired-G").split.game, edges=lanes, players=[Player("d", "y", "z", 2)])
    gadget = Auditor(NEVER).gather(game)
    for weights, expected in ((5, 2, 3), (5, 2, 3)), ((3,), None):
        game = compose(template_of(gadget.product), weights, Fraction(3)).game
        decision, argument = from_all(carried_over(gadget, game), game.bound, NEVER)
        assert (decision.answer, decision.weights) == (True, expected)
        assert check(certificate_of(argument), listed=0).weights == expected
