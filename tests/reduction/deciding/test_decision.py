import itertools
import json
import random
from fractions import Fraction
from pathlib import Path

import pytest

from asrg import Game, InputError, UndecidedError, load_game
from gadget import audit, builtin_game, verify
from reduction import decide, fitness, reduce
from reduction.choosing.choices import choose
from reduction.deadline import NEVER
from reduction.deciding.decision import decision_of
from reduction.shipped import reusing
from tests.reduction.instances import (
    SMALL,
    built,
    decided,
    disguised,
    game_of,
    has_subset_by_brute_force,
    proved,
    template,
)

EXAMPLES = Path(__file__).parents[3] / "examples"


def test_the_repaired_reduction_is_right_on_every_small_multiset():
    assert len(SMALL) == 1286
    for weights in SMALL:
        decision = decided(built(weights))
        expected = has_subset_by_brute_force(weights, Fraction(sum(weights), 2))
        assert (decision.answer, decision.agrees, decision.weights) == (expected, True, weights)
        assert decision.count == 3 ** len(weights)


def test_the_repaired_reduction_is_right_on_larger_instances_with_other_targets():
    generator, answers = random.Random(1), set()
    for _ in range(12):
        weights = [generator.randint(1, 200) for _ in range(generator.randint(6, 10))]
        target = generator.randint(0, sum(weights))
        game = built(weights, target)
        answers.add((decision := decided(game)).answer)
        assert decision.answer == has_subset_by_brute_force(weights, target)
        if decision.answer:
            assert sum(decision.subset) == decision.target == target
            assert verify(game, decision.witness).equilibrium
    assert answers == {True, False}


def test_the_papers_gadget_agrees_with_a_brute_force_over_all_equilibria():
    generator = random.Random(2)
    for weights in generator.sample(SMALL[:164], 20):
        game = built(weights, generator.choice([None, *range(sum(weights))]), "paper-G")
        listed = reusing(proved("paper-G"), game).equilibria()
        expected = any(max(each.costs.values()) <= game.bound for each in listed)
        assert decided(game, "paper-G").answer == expected


def test_the_share_of_small_instances_that_the_papers_gadget_gets_wrong():
    trade = template("paper-G").trade
    f, g, h = (outcome.costs for outcome in trade.named.values())
    unit = 10**30
    points = [[int(cost.enclosure(200)[0] * 69 * unit) for cost in own] for own in (f, g, h)]
    wrong = unsolvable = 0
    for weights in SMALL:
        half = Fraction(sum(weights), 2)
        budgets = trade.allowances(half, half)
        most_p, most_q = (int(budget * 69 * unit) for budget in budgets)
        options = [[(w * p, w * q) for p, q in points] for w in weights]
        sums = (map(sum, zip(*own, strict=True)) for own in itertools.product(*options))
        expected = any(p <= most_p and q <= most_q for p, q in sums)
        slots = [[{0: p * w, 1: q * w} for p, q in (f, g, h)] for w in weights]
        assert (choose(slots, budgets, NEVER).choice is not None) == expected
        if not has_subset_by_brute_force(weights, half):
            unsolvable, wrong = unsolvable + 1, wrong + expected
    assert (wrong, unsolvable) == (905, 940)


def test_the_counterexample():
    decision = decided(built([1, 2], gadget="paper-G"), "paper-G")
    data = json.loads(json.dumps(decision.to_dict(digits=8)))
    assert data["witness"]["flows"]["b_2"]["e1_2"] == "527.40598"
    del data["witness"], data["reason"], data["bound"]
    assert data == {
        "answer": True,
        "count": 9,
        "weights": [1, 2],
        "target": "3/2",
        "copies": ["f", "h"],
        "subset": None,
        "solvable": False,
        "agrees": False,
        "fit": False,
    }
    assert "DISAGREES" in repr(decision)
    assert "<table>" in decision._repr_html_()


def test_the_papers_gadget_is_decided_where_subset_sum_is_out_of_reach(monkeypatch):
    monkeypatch.setattr("reduction.choosing.subset_sum._MOST_SUMS", 100)
    generator = random.Random(3)
    game = built([generator.getrandbits(80) for _ in range(60)], gadget="paper-G")
    decision = decided(game, "paper-G")
    assert (decision.answer, decision.count) == (True, 3**60)


def test_a_disguised_instance_from_end_to_end():
    decision = decide(disguised(built([2, 4, 6], 8), 0))
    assert (decision.answer, decision.count, decision.agrees) == (True, 27, True)
    assert (decision.weights, decision.target, decision.subset) == ((2, 4, 6), 8, (2, 6))
    assert verify(decision.game, decision.witness).equilibrium


def test_a_tie_at_the_bound_is_a_yes():
    game = load_game(EXAMPLES / "pigou.json")
    cost = max(audit(game).equilibria[0].costs.values()).to_fraction()
    assert decide(Game(game.edges, game.players, cost)).answer is True
    decision = decide(Game(game.edges, game.players, cost), bound=cost - Fraction(1, 10**99))
    assert (decision.answer, decision.count, decision.witness) == (False, 1, None)
    assert "weights" not in decision.to_dict()


@pytest.mark.parametrize(
    ("game", "exact"),
    [
        (game_of(["s u x^2", "s u 1", "u t x^2", "u t 2"], ["a s t 2", "b u t 1"]), True),
        (load_game(EXAMPLES / "steep-links.json"), False),
    ],
    ids=["a player in two number fields", "enclosures"],
)
def test_an_irrational_cost_is_told_from_a_bound_next_to_it(game, exact):
    [equilibrium] = audit(game).equilibria
    dearest = max(equilibrium.costs.values())
    assert dearest.is_exact == exact
    assert [decide(game, bound=end).answer for end in dearest.enclosure(300)] == [False, True]


def test_a_bound_is_needed():
    with pytest.raises(InputError, match="no 'bound'"):
        decide(builtin_game("paper-T"))
    with pytest.raises(InputError, match="bound: 'much' is not a number"):
        decide(builtin_game("paper-T"), bound="much")


@pytest.mark.parametrize("stop", [KeyboardInterrupt(), UndecidedError("the limit")])
def test_a_search_that_is_cut_short_keeps_the_count_and_the_instance(monkeypatch, stop):
    def interrupted(*_):
        raise stop

    monkeypatch.setattr("reduction.deciding.decision.choose", interrupted)
    game = built([1, 2, 3])
    decision = decision_of(reusing(proved("repaired-G"), game), game.bound, NEVER)
    assert (decision.answer, decision.count, decision.weights) == (None, 27, (1, 2, 3))
    assert decision.agrees is None
    assert str(decision).startswith("undecided: the ")


def test_the_time_limit_ends_in_undecided():
    decision = decide(built([1, 2]), time_limit=1e-6)
    assert (decision.answer, decision.count) == (None, None)
    assert "time limit" in decision.reason


@pytest.mark.parametrize("use", [decide, fitness, lambda game: reduce([1, 1], gadget=game)])
def test_a_name_is_no_game(use):
    with pytest.raises(InputError, match="expected a Game, not the text 'paper-G'"):
        use("paper-G")
