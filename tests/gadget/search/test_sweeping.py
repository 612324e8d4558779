import time
from fractions import Fraction

import pytest

import gadget
from asrg import Edge, Game, InputError, Player

# Past a demand of 1/2 the overflow splits freely between the two ferries.
FERRIES = Game(
    [Edge("a", "s", "t", 1), Edge("b", "s", "t", 1), Edge("road", "s", "t", "x")],
    [Player("p", "s", "t", 1)],
)


def test_a_change_is_bracketed_to_the_resolution():
    seen = []
    result = gadget.sweep(FERRIES, "p", 0, "1.3", samples=3, resolution=0.01, progress=seen.append)
    (change,) = result.changes
    assert (result.status, change.before, change.after) == ("complete", 1, "infinite")
    assert change.low <= Fraction(1, 2) < change.high <= change.low + Fraction(1, 100)
    assert sorted(seen, key=lambda sample: sample.demand) == list(result.samples)
    assert "Only the sampled" in result.to_dict()["note"]


def test_the_window_of_t_opens_where_it_should():
    result = gadget.sweep(
        gadget.builtin_game("paper-T"), "r", "2399.497", "2399.499", samples=2, resolution=1, jobs=2
    )
    assert [(change.before, change.after) for change in result.changes] == [(1, 3)]


def test_the_time_limit_covers_the_whole_sweep():
    result = gadget.sweep(gadget.builtin_game("paper-T"), "r", 2380, 2450, time_limit=0.3)
    assert result.status == "undecided"
    assert "time limit of 0.3 s" in result.reason
    assert len(result.samples) < 15


def test_an_interrupt_keeps_the_samples_so_far():
    def interrupt(_):
        raise KeyboardInterrupt

    result = gadget.sweep(FERRIES, "p", 0, 1, progress=interrupt)
    assert [sample.outcome for sample in result.samples] == [1]
    assert (result.status, result.reason) == ("undecided", "the sweep was interrupted")


def test_the_result_does_not_depend_on_the_jobs():
    first, second = (
        gadget.sweep(FERRIES, "p", 0, 2, samples=4, resolution=0.2, jobs=jobs).to_dict()
        for jobs in (1, 2)
    )
    assert first == second


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (("q", 0, 1), {}, "no player 'q'"),
        (("p", 1, 1), {}, "low < high"),
        (("p", -1, 1), {}, "low < high"),
        (("p", 0, "many"), {}, "not a number"),
        (("p", 0, 1), {"samples": 1}, "samples"),
        (("p", 0, 1), {"resolution": 0}, "not positive"),
        (("p", 0, 1), {"time_limit": 0}, "time limit"),
    ],
)
def test_bad_input_is_refused(arguments, options, message):
    with pytest.raises(InputError, match=message):
        gadget.sweep(FERRIES, *arguments, **options)


def test_a_cost_that_goes_wrong_at_the_high_end_is_refused_before_any_audit():
    game = Game([Edge("a", "s", "t", "9x^2 - x^3")], [Player("p", "s", "t", 1)])
    with pytest.raises(InputError, match=r"at the demand 9: edge 'a'.* not convex"):
        gadget.sweep(game, "p", 1, 9, progress=pytest.fail)


@pytest.mark.parametrize(("name", "total"), [("p", 6), ("p_2", 4)])
def test_a_count_is_swept_as_a_whole_or_by_one_of_its_players(name, total):
    game = Game([Edge("a", "s", "t", "x")], [Player("p", "s", "t", 1, count=3)])
    last = gadget.sweep(game, name, 1, 2, samples=2).samples[-1]
    assert last.audit.equilibria[0].edge_flows["a"] == total


def test_the_limit_covers_building_the_games(monkeypatch, in_place):

    monkeypatch.setattr("gadget.search.sweeping.Game", lambda *_: time.sleep(1000))
    assert "time limit" in gadget.sweep(FERRIES, "p", 0, 1, time_limit=0.2).reason


def test_a_range_past_the_capacities_ends_below_them():
    queue = Game([Edge("a", "s", "t", "1/(7/3 - x)")], [Player("p", "s", "t", 1)])
    result = gadget.sweep(queue, "p", 0, 10, samples=3)
    assert (result.status, result.to_dict()["overloaded_from"]) == ("complete", "7/3")
    assert [float(sample.demand) for sample in result.samples] == [0, 0.78, 1.56]
    with pytest.raises(InputError, match="at the demand 3: the capacities cannot carry"):
        gadget.sweep(queue, "p", 3, 10)
