from fractions import Fraction

import pytest

from asrg import Edge, Game, InputError, Player
from asrg.capacities.room import require_room

TINY = Fraction(1, 10**40)


def queue(name, source, target, capacity):
    return Edge(name, source, target, f"1/({capacity} - x)")


def forwarding(demand):
    edges = [queue("q1", "a", "t", 2), queue("q2", "b", "t", 2), ("ab", "a", "b", 1)]
    return Game(edges, [("p", "a", "t", demand), ("q", "b", "t", 1)])


def test_the_boundary_is_exact():
    assert require_room(forwarding(3 - TINY)) is None
    with pytest.raises(InputError, match=r"edges 'q1', 'q2' must carry 4 in all.* capacity 4"):
        require_room(forwarding(3))


def test_parallel_links_and_counts():
    links = [queue("a", "s", "t", 2), queue("b", "s", "t", 3)]
    require_room(Game(links, [Player("p", "s", "t", 1, count=4)]))
    require_room(Game([*links, ("c", "s", "t", "x")], [Player("p", "s", "t", 1, count=9)]))
    with pytest.raises(InputError, match="must carry 5 in all"):
        require_room(Game(links, [Player("p", "s", "t", 1, count=5)]))


def test_allowed_edges_count():
    links = [queue("a", "s", "t", 2), ("b", "s", "t", "x")]
    with pytest.raises(InputError, match="edge 'a' must carry 2"):
        require_room(Game(links, [Player("p", "s", "t", 2, ["a"]), ("q", "s", "t", 1)]))


def test_an_own_cost_may_lift_a_capacity():
    require_room(Game([Edge("a", "s", "t", "1/(1 - x)", {"p": "x"})], [("p", "s", "t", 2)]))


def test_several_pairs_may_overload_though_no_cut_does():
    """Okamura and Seymour's K(2,3): the cuts allow demands of 1, but only 3/4 fits."""
    edges = []
    for u in "ab":
        for v in "cde":
            edges.append(queue(u + v, f"in{u}{v}", f"out{u}{v}", 1))
            edges += [(f"{end}>{u}{v}", end, f"in{u}{v}", 0) for end in (u, v)]
            edges += [(f"{u}{v}>{end}", f"out{u}{v}", end, 0) for end in (u, v)]

    def game(demand):
        return Game(edges, [(*pair, demand) for pair in ("ab", "cd", "de", "ec")])

    require_room(game(Fraction(3, 4) - TINY))
    with pytest.raises(InputError, match="cannot carry the demand"):
        require_room(game(Fraction(3, 4)))
