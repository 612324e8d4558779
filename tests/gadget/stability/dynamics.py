"""A numerical run of the dynamics, which shares no code with the verdicts."""

from fractions import Fraction

import networkx as nx
import numpy as np
from numpy.polynomial import Polynomial
from scipy.optimize import nnls

NUDGE = 1e-5
RETURNED, ESCAPED = 1e-2, 20  # Multiples of the nudge
MOST_STEPS = 20_000
TOLERANCE = 0.003  # The error of a step, as a share of the distance from the equilibrium


def paths_of(game, player):
    """Return a column of edge flows for each simple path, with the whole demand on it."""
    graph = nx.MultiDiGraph()
    for e, edge in enumerate(game.edges):
        if player.edges is None or edge.id in player.edges:
            graph.add_edge(edge.source, edge.target, key=e)
    paths = list(nx.all_simple_edge_paths(graph, player.source, player.target))
    columns = np.zeros((len(game.edges), len(paths)))
    for k, path in enumerate(paths):
        columns[[e for *_, e in path], k] = float(player.demand)
    return columns


def nearest(columns, flow):
    """Return the nearest flow that is a mean of the columns."""
    scale = columns.max()
    matrix = np.vstack([(columns - flow[:, None]) / scale, np.ones(columns.shape[1])])
    weights = nnls(matrix, np.eye(len(matrix))[-1])[0]
    return columns @ weights / weights.sum()


def in_floats(cost, near):
    """Return x -> (value, slope). Each piece is expanded about `near`, so that nothing cancels."""
    shift = Polynomial(np.array([near, 1], dtype=object))
    pieces = []
    for piece, quotient in zip(cost.pieces, cost.quotients, strict=True):
        exact = ([Fraction(str(c)) for c in p.coeffs()] or [0] for p in quotient)
        moved = (sum((c * shift**k for k, c in enumerate(own)), 0 * shift) for own in exact)
        pieces.append((float(piece.upto or "inf"), [[*map(float, p.coef[::-1])] for p in moved]))
    origin = float(near)

    def at(x):
        (top, dtop), (bottom, dbottom) = (
            horner(p, x - origin) for p in next(own for upto, own in pieces if x <= upto)
        )
        return top / bottom, (dtop * bottom - top * dbottom) / bottom**2

    return at


def horner(coefficients, x):
    value = slope = 0.0
    for c in coefficients:
        value, slope = value * x + c, slope * x + value
    return value, slope


def marginal_costs(game, start):
    """Return the function from all players' flows to their marginal costs."""
    players, edges = game.players, game.edges
    fixed = np.array([[float(edge.toll) for edge in edges] for _ in players])
    rising = []
    for e, (edge, near) in enumerate(zip(edges, start.sum(0), strict=True)):
        for i, player in enumerate(players):
            cost = edge.cost_for(player.id)
            if "x" in str(cost):
                rising.append((i, e, in_floats(cost, Fraction(near)), not player.nonatomic))
            else:
                fixed[i, e] += float(cost.value(Fraction(0)))

    def at(flows):
        result, totals = fixed.copy(), flows.sum(0).tolist()
        for i, e, curve, nu in rising:
            value, slope = curve(totals[e])
            result[i, e] += value + nu * flows[i, e] * slope
        return result

    return at


def returns(equilibrium, speeds=1):
    """Nudge all players, and tell whether they return or escape; None if they do neither.

    The steps are Heun's, with each move projected on the player's flows.
    """
    game, draw = equilibrium.game, np.random.default_rng(0)
    columns = [paths_of(game, player) for player in game.players]
    start = np.array(
        [[float(equilibrium.flow(p.id, e.id)) for e in game.edges] for p in game.players]
    )
    marginal, speeds = marginal_costs(game, start), np.reshape(speeds, (-1, 1))

    def moved(flows, step):
        return np.array(list(map(nearest, columns, flows - step * speeds * marginal(flows))))

    other = np.array([own @ draw.dirichlet(np.ones(own.shape[1])) for own in columns])
    flows = start + NUDGE * (other - start)
    nudge = distance = np.abs(flows - start).max()
    if nudge < 1e-12 * start.max():  # Nobody has a choice.
        return True
    step = NUDGE * start.max() / (marginal(flows).max() or 1)
    for _ in range(MOST_STEPS):
        rough = moved(flows, step)
        better = (flows + moved(rough, step)) / 2
        if np.abs(better - rough).max() > TOLERANCE * distance:
            step /= 2
            continue
        flows, distance, step = better, np.abs(better - start).max(), min(step * 1.2, 1e6)
        if not RETURNED < distance / nudge < ESCAPED:
            return bool(distance < nudge)
    return None
