import pytest

from asrg import Edge, Game, Player
from asrg.assignment import search
from asrg.assignment.network import model_of
from asrg.workers.deadline import NEVER
from tests.asrg.assignment.games import grid

QUEUES = [("s", "u", "1/(3 - x)"), ("u", "t", "x"), ("u", "t", "2x"), ("s", "t", "10^9 + x^4")]
CROWDS = [Player(f"p{k}", "s", "t", f"{k}/1000", count=1000) for k in (1, 2)]
HARD = {
    "many paths": grid(6),
    "a nearly full queue": Game(QUEUES, [("s", "t", 2), ("s", "t", 3)]),
    "large counts, on a kink": Game(
        [("s", "t", "max(x, 9x - 8)"), ("s", "t", "1.002 + x^2/1000"), ("s", "t", 9)], CROWDS
    ),
}


def gap(game, **options):
    return search.best_iterate(model_of(game, **options), 1e-10, NEVER).gap


@pytest.mark.parametrize("name", HARD)
def test_hard_games_converge(name):
    assert gap(HARD[name]) <= 1e-10


@pytest.mark.parametrize("planned", [False, True])
@pytest.mark.parametrize("limit", [10**4, 25])
def test_the_fallback_converges_without_the_sweeps(planned, limit, monkeypatch):
    """With a low limit on its unknowns, it gets only the edges of the paths at hand."""
    monkeypatch.setattr(search, "_MOST_SWEEPS", 0)
    monkeypatch.setattr(search, "_SLOW_ROUNDS", 1)
    monkeypatch.setattr(search, "_MOST_UNKNOWNS", limit)
    spurs = [("t", "s", 99)] * 10
    game = Game([("s", "t", "max(x, 9x - 8)"), ("s", "u", "2 + x^2"), ("u", "t", 0), *spurs], [
        ("s", "t", 1), ("s", "t", 2), ("t", "s", 1)
    ])  # fmt: skip
    assert gap(game, planned=planned) <= 1e-10


def test_a_planner_ignores_tolls_and_respects_allowed_edges():
    edges = [Edge("a", "s", "t", "x", toll=9), ("b", "s", "t", 2), ("c", "s", "t", 3)]
    players = [Player("p", "s", "t", 2, nonatomic=True), Player("q", "s", "t", 2, ["a", "c"])]
    best = search.best_iterate(model_of(Game(edges, players), planned=True), 1e-12, NEVER)
    assert best.totals == pytest.approx([1.5, 2, 0.5])
