from functools import partial

import pytest

from asrg import Game, Player, UndecidedError, audit


@pytest.mark.parametrize(
    ("step", "stop", "advice"),
    [
        ("split", "the time limit of 1 s was reached", "while splitting the game into its parts"),
        (
            "Campaign.run",
            "the time limit of 1 s was reached",
            "a longer --time-limit, or with more",
        ),
        ("_decided", "the time limit of 1 s was reached", "while checking the proof"),
        ("Campaign.run", "the search was interrupted", "It may finish with more time"),
        ("Campaign.run", "the memory ran out", "needs more memory"),
        ("Campaign.run", "a worker failed: KeyError", "a fault in asrg"),
        ("Campaign.run", "a Groebner basis outgrew its limits", "more time will not help"),
    ],
)
def test_the_advice_fits_the_cause(asrg, monkeypatch, in_place, step, stop, advice):
    monkeypatch.setattr(f"gadget.search.auditing.{step}", partial(fail, stop))
    text = " ".join(asrg("audit pigou.json", 3).stdout.split())
    assert advice in text
    assert ("--time-limit" in text) == ("time limit" in stop)


def fail(reason, *_):
    raise UndecidedError(reason)


def test_the_players_of_a_count_share_the_numbers_that_are_printed():
    links, players = (
        [("s", "t", "x^2"), ("s", "t", "2x + 1")],
        [Player("p", "s", "t", "1/50", count=50)],
    )
    (found,) = audit(Game(links, players), time_limit=None).equilibria
    assert len({id(cost) for cost in found.costs.values()}) == 1
    assert found.total_cost == 50 * found.costs["p_7"]
    assert sum(found.edge_flows.values()) == 1
