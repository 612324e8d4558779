"""Games with a chosen Jacobian, whose equilibrium is known without an audit."""

from fractions import Fraction
from itertools import pairwise

from asrg import Edge, Game, Player
from asrg.numbers.rationals import to_fmpq
from gadget.equilibria.points import ExactPoint
from gadget.equilibria.product import Product
from gadget.kkt.splitting import split
from gadget.stability.verdicts import Verdicts


def ring(crossed, slopes=None, counts=None):
    """Return the equilibrium in which each player has 1 on either of its two ways.

    One way has a constant cost. The other passes the player's own gate, and the gates in
    `crossed[i]`. Only its owner pays at a gate, so it feels those who cross, but they not it.
    """
    size = len(crossed)
    slopes, counts = slopes or [1] * size, counts or [1] * size
    edges, players = [], []
    for i, others in enumerate(crossed):
        load = counts[i] + sum(counts[j] for j in range(size) if i in crossed[j])
        stops = [f"s{i}", *(f"{end}{j}" for j in (i, *others) for end in "ab"), f"t{i}"]
        own = [Edge(f"{i}:{a}", a, b, 0) for a, b in list(pairwise(stops))[::2]]
        own.append(Edge(f"round{i}", f"s{i}", f"t{i}", slopes[i] * (load + 1)))
        edges += [*own, Edge(f"gate{i}", f"a{i}", f"b{i}", 0, {f"p{i}": f"{slopes[i]}*x"})]
        allowed = [*(edge.id for edge in own), *(f"gate{j}" for j in (i, *others))]
        count = counts[i] if counts[i] > 1 else None
        players.append(Player(f"p{i}", f"s{i}", f"t{i}", 2, allowed, count))
    pieces = split(Game(edges, players))
    points = [
        ExactPoint.rational(part, (to_fmpq(Fraction(part.legs[i].count)) for i, _ in part.pairs))
        for part in pieces.parts
    ]
    assert all(point.is_equilibrium() for point in points)
    product = Product(pieces, tuple((point,) for point in points))
    return Verdicts(product, isolated=False).equilibrium([0] * len(product.slots))


def circle(size, reach):
    """Return the gates that each player crosses if these are the next few round a circle."""
    return [[(i + k) % size for k in range(1, reach + 1)] for i in range(size)]
