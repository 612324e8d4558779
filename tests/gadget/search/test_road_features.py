"""The search on games with nonatomic players, tolls and zones, and one trip for each player."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest
import z3

from asrg import Edge, Game, InputError, Player, audit, load_game, smt2_symbols, to_smt2
from asrg.messages import quietly
from tests.gadget import piecewise_affine

LINKS = [Edge("road", "s", "t", "x"), Edge("ferry", "s", "t", 1)]


@quietly()
def with_road_features(game, seed):
    """Return the game with some players nonatomic, some tolls, and a zone if one can be spared."""
    draw = random.Random(seed)
    edges = [replace(edge, toll=draw.choice([0, 0, 0, "1/2", 2])) for edge in game.edges]
    players = [replace(player, nonatomic=draw.random() < 0.45) for player in game.players]
    try:
        return Game(edges, players, zones=[draw.choice(edges).source])
    except InputError:
        return Game(edges, players)


def test_selfish_drivers_fill_the_road_that_a_fleet_spares():
    players = [Player("fleet", "s", "t", "1/2"), Player("cars", "s", "t", "1/2", nonatomic=True)]
    (only,) = audit(Game(LINKS, players)).equilibria
    assert (only.flow("cars", "road"), only.flow("fleet", "road")) == (0.5, 0.25)


def test_the_right_toll_makes_the_equilibrium_optimal():
    game = Game([replace(LINKS[0], toll="1/4"), LINKS[1]], [Player("a", "s", "t", "1/2", count=2)])
    result = audit(game, optimum=True)
    (only,) = result.equilibria
    assert (only.edge_flows["road"], only.costs["a_1"], only.total_cost) == (0.5, 0.4375, 0.75)
    assert result.optimum.price_of_anarchy.exact == 1


def test_two_crowds_can_trade_places():
    crowds = [Player(name, "s", "t", 1, nonatomic=True) for name in "ab"]
    assert audit(Game(LINKS, crowds)).status == "infinite"


def test_steep_costs_beside_selfish_drivers():
    gadget = load_game("paper-T")
    drivers = Player("cars", "s", "t", "1/100", nonatomic=True)
    assert audit(Game(gadget.edges, [*gadget.players, drivers])).count == 3


@pytest.mark.parametrize("seed", [*range(20), 28, 31, 54, 79])
def test_agreement_with_z3(seed):
    game = with_road_features(piecewise_affine.random_game(seed)[0], seed)
    result, solver = audit(game), z3.Solver()
    solver.from_string(to_smt2(game))
    flows = {(p, e): z3.Real(s) for p, own in smt2_symbols(game).items() for e, s in own.items()}
    listed = [
        z3.And([flow == Fraction(each.flow(*pair).to_fraction()) for pair, flow in flows.items()])
        for each in result.equilibria
    ]
    assert result.status != "undecided"
    assert all(solver.check(each) == z3.sat for each in listed)
    assert (solver.check(z3.Not(z3.Or(listed))) == z3.unsat) == (result.status == "complete")
