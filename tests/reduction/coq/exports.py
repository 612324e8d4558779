"""Gadgets and instances for the tests of the reduction in Coq."""

import json
from functools import cache

from asrg import Edge, Game, decide
from asrg.messages import quietly
from gadget import builtin_game
from gadget.coq import exporting
from reduction.coq.gadgets import cut
from tests.gadget.coq.games import shipped


@cache
def listed():
    return exporting.export(shipped("repaired-G"))


def repaired():
    return cut(listed(), ["p", "q"], (20300, 20080), (20320, 20060))


def decision(game):
    return json.loads(decide(game).certificate)


def untidy():
    """repaired-G backwards, with an edge that nobody can use, and two edges that lead p in."""
    game = builtin_game("repaired-G")
    edges = [edge for edge in game.edges if edge.id != "p_in"]
    more = [
        Edge("first", "sp", "between", [{"upto": 50, "cost": "1"}, {"cost": "1 + (x - 50)^2"}]),
        Edge("second", "between", "a", "(x - 1)^4/1000 + 5*x"),
        Edge("useless", "u", "nowhere", "1"),
    ]
    with quietly():
        return Game([*edges, *more][::-1], game.players[::-1])
