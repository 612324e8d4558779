from flint import fmpq

from asrg import Edge, Game, Player
from asrg.workers.deadline import NEVER
from gadget.kkt.splitting import split
from gadget.optimum.starts import first_flow, flow_near, guessed_optimum
from tests.gadget.answers import bridge
from tests.gadget.optimum.problems import planned, problem


def test_a_rough_flow_becomes_paths_that_carry_the_demand():
    own = problem(bridge(["x"] * 5, 6))
    (paths,) = flow_near(own, {(0, e): fmpq(f) for e, f in enumerate([2, 1, 0, 3, 1])})
    assert paths == {(3, 0): 4, (4, 1): 2}
    assert [sum(own.values()) for own in flow_near(own, {(0, 0): fmpq(1)})] == [6]


def test_many_pairs_on_a_ring_start_near_their_optimum():
    edges = [
        Edge(f"e{k}_{turn}", k, (k + turn) % 6, f"1 + {k} + (x/{3 + turn})^4")
        for k in range(6)
        for turn in (1, 5)
    ]
    players = [
        Player(f"p{a}{b}", a, b, 1 + a * b % 3) for a in range(6) for b in range(6) if a != b
    ]
    own, plan = planned(game := Game(edges, players))
    start = first_flow(own, split(game).copies[0][0], guessed_optimum(game, NEVER))
    assert len(own.part.legs) == 30
    assert plan.cost <= own.cost(start) < plan.cost * (1 + fmpq(1, 10**9))
