"""Gadgets proved once, and games made from them, for the tests of the reduction."""

import itertools
import random
from fractions import Fraction
from functools import cache

from asrg import Edge, Game, Player
from asrg.messages import quietly
from asrg.workers.deadline import NEVER
from gadget import builtin_game
from reduction.building.instance import compose
from reduction.building.template import template_of
from reduction.deciding.procedure import from_all
from reduction.knowledge import Auditor, carried_over

SMALL = [
    weights
    for size in range(1, 6)
    for weights in itertools.combinations_with_replacement(range(1, 9), size)
]


@cache
def known(name):
    """Return what a shipped certificate says, which other tests check."""
    return Auditor(NEVER).gather(builtin_game(name))


def proved(name):
    return known(name).product


def listed(game, gadget="repaired-G"):
    """Return the equilibria of a game whose one part is the gadget's, without a new audit."""
    return carried_over(known(gadget), game).product


@cache
def template(name):
    return template_of(proved(name))


def built(weights, target=None, gadget="repaired-G"):
    goal = Fraction(sum(weights), 2) if target is None else Fraction(target)
    return compose(template(gadget), tuple(weights), goal).game


def found(game, gadget="repaired-G", bound=None):
    return from_all(carried_over(known(gadget), game), bound or game.bound, NEVER)


def decided(game, gadget="repaired-G", bound=None):
    return found(game, gadget, bound)[0]


def disguised(game, seed=None):
    """Return the game with new names, and in a new order if there is a seed."""
    generator, names = random.Random(str(seed)), {}

    def name(kind, old):
        return names.setdefault((kind, old), f"n{generator.getrandbits(48):x}")

    def renamed(member, last):
        ends = (name("node", member.source), name("node", member.target))
        return type(member)(name(type(member), member.id), *ends, last)

    edges = [renamed(edge, edge.cost) for edge in game.edges]
    players = [renamed(player, player.demand) for player in game.players]
    if seed is not None:
        generator.shuffle(edges)
        generator.shuffle(players)
    return Game(edges, players, game.bound)


def altered(game, *, costs=(), demands=(), edges=(), players=()):
    """Return the game with other costs and demands, by id, and with more edges and players."""
    costs, demands = dict(costs), dict(demands)
    with quietly():
        return Game(
            [
                *(Edge(e.id, e.source, e.target, costs.get(e.id, e.cost)) for e in game.edges),
                *edges,
            ],
            [
                *(
                    Player(j.id, j.source, j.target, demands.get(j.id, j.demand))
                    for j in game.players
                ),
                *players,
            ],
            game.bound,
        )


def game_of(edges, players, bound=None):
    """Make a game from lines "source target cost" and "id source target demand"."""
    return Game(
        [Edge(f"e{k}", *line.split(maxsplit=2)) for k, line in enumerate(edges, 1)],
        [Player(*line.split()) for line in players],
        bound,
    )


def has_subset_by_brute_force(weights, target):
    sizes = range(len(weights) + 1)
    return any(sum(own) == target for k in sizes for own in itertools.combinations(weights, k))


def one_equilibrium_gadget(cost="x"):
    """b chooses between two roads, and p and q each cross one."""
    return game_of(
        ["s a x", "a c x", "c t x", f"s d {cost}", "d e x", "e t x"],
        ["b s t 2", "p a c 1", "q d e 1"],
    )


def crossed_gadget():
    """p and q share an edge, so each can reach the other's target."""
    return game_of(
        ["s a x", "a c x", "c t x", "s t x", "u a x", "v a x", "c y x", "c z x"],
        ["b s t 9", "p u y 1", "q v z 1"],
    )
