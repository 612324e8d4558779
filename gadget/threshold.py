"""A family of games that has several equilibria as soon as its degree is no longer gentle.

docs/threshold.md derives it.
"""

from __future__ import annotations

from fractions import Fraction

from asrg.errors import InputError
from asrg.game import Edge, Game, Player
from asrg.numbers.rationals import NumberLike, as_fraction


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


def _default_constant(players: int, degree: int) -> Fraction:
    """Return a short decimal near the middle of the range with three symmetric equilibria.

    If all move y from each own trunk, a detour's marginal cost exceeds a trunk's by
    K + (1 + y)^(d - 1) (rate y - (d - 1)). The range is from d - 1 to the K at which the least of
    this is 0. A gentle degree has no such range, and gets d - 1/2.
    """
    rate = 1 + degree + Fraction(4 * degree, players - 1)
    fold = ((degree - 1) ** 2 - rate) / (degree * rate)
    if fold <= 0:
        return degree - Fraction(1, 2)
    half = ((1 + fold) ** (degree - 1) * (degree - 1 - rate * fold) - (degree - 1)) / 2
    unit = Fraction(10) ** len(str(int(half)))
    while 2 * abs(round(half / unit) * unit - half) > half:
        unit /= 10
    return degree - 1 + round(half / unit) * unit
