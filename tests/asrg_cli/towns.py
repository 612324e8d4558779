"""A small town: a grid of roads that run both ways, and a flow on it."""

from fractions import Fraction
from itertools import pairwise, product

import asrg


def node(x, y):
    return f"{x},{y}"


def roads(size, **options):
    pairs = [
        pair
        for x, y in product(range(size - 1), range(size))
        for pair in [(node(x, y), node(x + 1, y)), (node(y, x), node(y, x + 1))]
    ]
    both = [ends for pair in pairs for ends in (pair, pair[::-1])]
    return [asrg.Edge(f"{a}->{b}", a, b, "x + 1", **options) for a, b in both]


def eastward(size=6, toll=0):
    """A fleet sends y + 1 straight along each row y, and selfish drivers send 10 along row 0."""
    rows = [[node(x, y) for x in range(size)] for y in range(size)]
    fleet = asrg.Player("fleet", trips=[(row[0], row[-1], y + 1) for y, row in enumerate(rows)])
    cars = asrg.Player("cars", rows[0][0], rows[0][-1], 10, nonatomic=True)
    game = asrg.Game(roads(size, toll=toll), [fleet, cars])
    flows = {
        "fleet": {f"{a}->{b}": y + 1 for y, row in enumerate(rows) for a, b in pairwise(row)},
        "cars": {f"{a}->{b}": 10 for a, b in pairwise(rows[0])},
    }
    loads = {edge: flow + flows["cars"].get(edge, 0) for edge, flow in flows["fleet"].items()}
    costs = {p: sum(f * (loads[e] + 1 + toll) for e, f in own.items()) for p, own in flows.items()}

    def reals(numbers):
        return {key: asrg.Real(Fraction(number)) for key, number in numbers.items()}

    return asrg.Equilibrium({p: reals(own) for p, own in flows.items()}, reals(costs), game)
