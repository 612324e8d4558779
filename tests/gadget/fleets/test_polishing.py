from fractions import Fraction

from asrg import Edge, Game, Player
from asrg.assignment.evidence import OriginPath
from asrg.assignment.network import model_of
from asrg.workers.deadline import NEVER
from gadget.fleets.polishing import polish, routing_of, snapped


def polished(costs, start):
    game = Game([Edge(k, "s", "t", c) for k, c in enumerate(costs)], [Player("p", "s", "t", 3)])
    paths = [OriginPath("s", (e,), amount) for e, amount in start.items()]
    routing = routing_of(model_of(game), {"p": paths})
    assert polish(routing, NEVER)
    return routing


def test_an_irrational_flow_gets_a_hundred_digits_and_no_fraction():
    routing = polished(["x^2", 2], {0: 0.8165, 1: 2.1835})
    assert abs(3 * routing.trips[0].amounts[0,] ** 2 - 2) < Fraction(1, 10**100)
    assert snapped(routing) is None


def test_a_missing_path_enters_and_a_dear_one_leaves():
    routing = snapped(polished(["x", "x + 1", "x + 9"], {0: 2.9, 2: 0.1}))
    assert routing.trips[0].amounts == {(0,): Fraction(7, 4), (1,): Fraction(5, 4)}
