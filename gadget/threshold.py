"""A family of games that has several equilibria as soon as its degree is no longer gentle.

docs/threshold.md derives it.
"""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from itertools import pairwise, product

from flint import fmpq_poly

from asrg.errors import InputError
from asrg.game import Edge, Game, Player
from asrg.numbers.rationals import NumberLike, as_fraction, from_fmpq, to_fmpq
from asrg.numbers.roots import ends, real_roots


def trunk_game(players: int, degree: int, *, constant: NumberLike | None = None) -> Game:
    """Return the game in which each player has two parallel trunks of cost x^degree.

    For the `constant`, a player may instead cross two trunks of the others in series. With the
    default, there are at least three equilibria if degree > (3 players + 1)/(players - 1).

    >>> trunk_game(2, 8)
    <Game: 20 edges, 2 players>
    """
    for name, value, least in (("players", players, 2), ("degree", degree, 1)):
        if not isinstance(value, int) or isinstance(value, bool) or value < least:
            raise InputError(f"{name}: must be a whole number of at least {least}, not {value!r}")
    entry = _default_constant(players, degree) if constant is None else as_fraction(constant)
    trunk, edges = f"x^{degree}", []
    for i in range(1, players + 1):
        source, target, a, a_end, b = (f"{name}{i}" for name in "staAb")
        own = [(source, a), (a_end, target), (source, b)]
        detour = [("in", a), (a_end, "mid"), ("mid", b)]
        arcs = [(a, a_end, trunk), (b, "out", trunk)]
        arcs += [(*arc, "0") for arc in (*own, *detour, ("out", target))]
        arcs.append((source, "in", str(entry)))
        edges += [Edge(f"{tail}-{head}", tail, head, cost) for tail, head, cost in arcs]
    return Game(edges, [Player(f"p{i}", f"s{i}", f"t{i}", 2) for i in range(1, players + 1)])


def symmetric_flows(players: int, degree: int) -> list[dict[tuple[str, str], Fraction]]:
    """Return about the symmetric equilibria of the default game, as flows by player and edge."""
    x, rate = fmpq_poly([1, 1]), to_fmpq(_rate(players, degree))
    excess = to_fmpq(_default_constant(players, degree)) + x ** (degree - 1) * (
        rate * (x - 1) + 1 - degree
    )
    roots = (from_fmpq(ends(root.ball(64))[0]) for root in real_roots(excess))
    found = []
    for y in (Fraction(0), *(y for y in roots if 0 < y < 1)):
        flows: dict[tuple[str, str], Fraction] = defaultdict(Fraction)
        for i, j in product(range(1, players + 1), repeat=2):
            own = [f"s{i} a{i} A{i} t{i}", f"s{i} b{i} out t{i}"]
            detour = [f"s{i} in a{j} A{j} mid b{j} out t{i}"]
            for path in own if i == j else detour:
                for tail, head in pairwise(path.split()):
                    flows[f"p{i}", f"{tail}-{head}"] += 1 - y if i == j else 2 * y / (players - 1)
        found.append({pair: f for pair, f in flows.items() if f})
    return found


def _rate(players: int, degree: int) -> Fraction:
    return 1 + degree + Fraction(4 * degree, players - 1)


def _default_constant(players: int, degree: int) -> Fraction:
    """Return a short decimal near the middle of the range with three symmetric equilibria.

    If all move y from each own trunk, a detour's marginal cost exceeds a trunk's by
    K + (1 + y)^(d - 1) (rate y - (d - 1)). The range is from d - 1 to the K at which the least of
    this is 0. A gentle degree has no such range, and gets d - 1/2.
    """
    rate = _rate(players, degree)
    fold = ((degree - 1) ** 2 - rate) / (degree * rate)
    if fold <= 0:
        return degree - Fraction(1, 2)
    half = ((1 + fold) ** (degree - 1) * (degree - 1 - rate * fold) - (degree - 1)) / 2
    unit = Fraction(10) ** len(str(int(half)))
    while 2 * abs(round(half / unit) * unit - half) > half:
        unit /= 10
    return degree - 1 + round(half / unit) * unit
