import random
from dataclasses import replace

import numpy as np

from asrg import Edge, Game, Player
from gadget import audit
from gadget.stability import linearised
from tests.gadget.answers import audited, links, named
from tests.gadget.stability.dynamics import returns
from tests.gadget.stability.rings import circle, ring


def least_rate(crossed, slopes, counts):
    """Return the least real part of an eigenvalue, with every individual on its own."""
    kinds = [i for i, count in enumerate(counts) for _ in range(count)]
    rows = np.array([[i == j or i in crossed[j] for j in kinds] for i in kinds], dtype=float)
    rows += np.eye(len(kinds))
    speeds = [slopes[i] / (2 * len(crossed[i]) + 4) for i in kinds]  # By the edges on the cycle
    return np.linalg.eigvals(np.diag(speeds) @ rows).real.min()


def test_players_can_spiral_away_though_the_determinant_is_positive():
    assert ring(circle(10, 6)).stable is True
    equilibrium = ring(circle(10, 7))
    assert (equilibrium.stable, returns(equilibrium)) == (False, False)


def test_the_verdict_is_that_for_equal_speeds():
    """A player's slope acts as its speed here, and one slow player breaks the spiral."""
    slopes = [1] + [100] * 9
    assert least_rate(circle(10, 7), slopes, [1] * 10) > 0
    assert ring(circle(10, 7), slopes).stable is True


def test_identical_players_move_as_fast_as_they_would_apart():
    draw, seen = random.Random(1), set()
    for _ in range(25):
        crossed = [
            draw.sample([j for j in range(5) if j != i], draw.randint(1, 3)) for i in range(5)
        ]
        slopes, counts = ([draw.choice(own) for _ in crossed] for own in ([1, 3, 20], [1, 4, 9]))
        rate = least_rate(crossed, slopes, counts)
        seen.add(verdict := ring(crossed, slopes, counts).stable)
        assert verdict == (None if abs(rate) < 1e-12 else rate > 0)
    assert {True, False} <= seen


def test_an_equilibrium_on_a_breakpoint_is_stable_at_any_speeds():
    g = audited("paper-T").equilibria[2]
    assert g.edge_flows["e6"] * 46 == 278245  # The second derivative of e6 jumps there.
    assert g.stable is True
    assert returns(g, speeds=[1, 10])


def test_two_sides_that_disagree_give_no_verdict():
    """With e1 and e5 bent from g's total on, the Jacobian beyond all three bends is a saddle's."""
    game, line = named("paper-T"), "0.1694*x + 293.1103"
    bent = [{"upto": 590, "cost": line}, {"cost": f"{line} + (x - 590)^2/4"}]
    edges = [replace(e, cost=bent) if e.id in ("e1", "e5") else e for e in game.edges]
    listed = audit(Game(edges, game.players)).equilibria
    assert [each.stable for each in listed if each.flow("r", "e3") == 50] == [None]


def test_a_shared_kink_gives_no_verdict():
    assert [each.stable for each in audited("kinked-T").equilibria] == [True, None, True]


def test_a_kink_that_nobody_would_leave_is_no_obstacle():
    game = Game(
        [Edge("a", "s", "t", "max(x, 3*x - 4)"), Edge("b", "s", "t", "x + 99")],
        [Player("p", "s", "t", 1), Player("q", "s", "t", 1), Player("r", "s", "t", 1, ["b"])],
    )
    assert audit(game).equilibria[0].stable is True


def test_too_many_cycles_give_no_verdict(monkeypatch):
    monkeypatch.setattr(linearised, "_MOST_CYCLES", 9)
    assert ring(circle(10, 2)).stable is None
    assert ring(circle(9, 2)).stable is True


def test_a_segment_is_never_stable():
    result = audit(links(["1", "1", "x^9"], 1, 2))
    assert (result.status, [each.stable for each in result.equilibria]) == ("infinite", [None] * 2)
