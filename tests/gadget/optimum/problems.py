"""Problems and seeded games that the tests of the optimum share."""

import random

from asrg import Edge, Game
from asrg.messages import quietly
from asrg.workers.deadline import NEVER
from gadget.kkt.splitting import split
from gadget.optimum.planning import plan_from
from gadget.optimum.problem import problem_of
from gadget.optimum.starts import flow_near
from tests.gadget.random_games import AFFINE, CURVED, random_game

KINKED = ["max(x, 3*x - 2)", "max(1, x)", "max(0, x - 1)", "max(x + 1, 2*x, 5*x - 6)"]
QUEUES = ["1/(3 - x)", "1/(2 - x)", "x/(4 - x)", "max(1, 1/(2 - x))"]


def problem(game):
    (part,) = split(game).parts
    return problem_of(part)


def planned(game):
    own = problem(game)
    return own, plan_from(own, flow_near(own, {}), NEVER)


@quietly()
def with_own_costs(seed):
    costs, draw = [*AFFINE, *CURVED, "1"], random.Random(seed)
    game = random_game(seed, costs, nodes=3, edges=4, players=2)
    edges = [
        Edge(e.id, e.source, e.target, e.cost, costs={game.players[-1].id: draw.choice(costs)})
        for e in game.edges
    ]
    return Game(edges, game.players)
