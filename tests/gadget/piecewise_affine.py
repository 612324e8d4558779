"""Seeded games with kinks, own costs and allowed edges, and their equilibria as linear logic."""

import random
from fractions import Fraction
from itertools import pairwise

import z3

from asrg import Edge, Game, InputError, Player
from asrg.messages import quietly


def _cost(draw):
    """Return lines (slope, height) with rising slopes, and the kinks between them."""
    slopes = sorted(draw.sample(range(5), draw.choice([1, 1, 2, 2, 3])))
    kinks = sorted(Fraction(k, 2) for k in draw.sample(range(1, 6), len(slopes) - 1))
    heights = [Fraction(draw.randint(0, 4))]
    for (before, after), kink in zip(pairwise(slopes), kinks, strict=True):
        heights.append(heights[-1] - (after - before) * kink)
    return list(zip(slopes, heights, strict=True)), kinks


def _text(cost):
    lines = [f"{slope}*x + ({height})" for slope, height in cost[0]]
    return f"max({', '.join(lines)})" if lines[1:] else lines[0]


@quietly()
def random_game(seed):
    """Return an acyclic game, and each player's cost on each edge that it may use."""
    draw = random.Random(seed)
    while True:
        size, names = draw.randint(2, 4), [f"p{k}" for k in range(draw.randint(1, 3))]
        arcs = [sorted(draw.sample(range(size), 2)) for _ in range(draw.randint(2, 6))]
        common = [_cost(draw) for _ in arcs]
        own = [{p: _cost(draw) for p in names if draw.random() < 0.2} for _ in arcs]
        edges = [
            Edge(f"e{k}", *arc, _text(common[k]), {p: _text(c) for p, c in own[k].items()})
            for k, arc in enumerate(arcs)
        ]
        allowed = {p: [k for k in range(len(arcs)) if draw.random() < 0.88] for p in names}
        try:
            players = [
                Player(
                    p,
                    *(
                        (0, size - 1)
                        if draw.random() < 0.7
                        else sorted(draw.sample(range(size), 2))
                    ),
                    draw.choice([1, 1, 2, 3]),
                    [f"e{k}" for k in allowed[p]],
                )
                for p in names
            ]
            costs = {(p, f"e{k}"): own[k].get(p, common[k]) for p in names for k in allowed[p]}
            return Game(edges, players), costs
        except InputError:  # A target is out of reach: draw again.
            continue


def conditions(game, costs):
    """Return a solver that holds the KKT conditions, and the flows in it."""
    solver, flows = z3.Solver(), {pair: z3.Real(f"f{pair}") for pair in costs}
    edges = {edge.id: edge for edge in game.edges}
    for player in game.players:
        own = {e: flow for (p, e), flow in flows.items() if p == player.id}
        nodes = {node for edge in game.edges for node in (edge.source, edge.target)}
        level = {node: z3.Real(f"{player.id} at {node}") for node in nodes}
        for node in nodes:
            net = [
                f * ((edges[e].source == node) - (edges[e].target == node)) for e, f in own.items()
            ]
            solver.add(
                z3.Sum(net) == player.demand * ((node == player.source) - (node == player.target))
            )
        for e, f in own.items():
            x = z3.Sum([flow for (_, other), flow in flows.items() if other == e])
            (lines, kinks), rise = (
                costs[player.id, e],
                level[edges[e].target] - level[edges[e].source],
            )
            solver.add(f >= 0)
            for (slope, height), start, end in zip(lines, [-1, *kinks], [*kinks, 99], strict=True):
                marginal = slope * x + height + slope * f
                solver.add(z3.Implies(z3.And(start <= x, x < end), rise <= marginal))
                solver.add(z3.Implies(z3.And(start < x, x <= end, f > 0), rise >= marginal))
    return solver, flows


def disagreement(game, costs, result):
    """Return how an audit differs from what Z3 finds, or None."""
    if result.status == "undecided":
        return str(result)
    solver, flows = conditions(game, costs)
    points = [{p: each.flow(*p).to_fraction() for p in flows} for each in result.equilibria]
    if result.status == "infinite":
        points.append({p: (2 * points[0][p] + points[1][p]) / 3 for p in flows})
    if len({tuple(point.values()) for point in points}) < len(points):
        return "two equilibria are the same"
    equal = [z3.And([flows[p] == amount for p, amount in point.items()]) for point in points]
    if any(solver.check(each) != z3.sat for each in equal):
        return "a listed flow is no equilibrium"
    if result.status == "complete" and solver.check(z3.Not(z3.Or(equal))) != z3.unsat:
        return "an equilibrium is missing"
    return None
