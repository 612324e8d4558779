import json
import random
from fractions import Fraction
from pathlib import Path

import pytest

from asrg import Edge, Game, InputError, Player, UndecidedError, load_game
from certificates import check
from gadget import audit, builtin_game, verify
from reduction import decide, fitness, reduce
from reduction.choosing.choices import Packing
from reduction.choosing.packing import Refutation
from tests.reduction.instances import (
    built,
    decided,
    disguised,
    game_of,
    has_subset_by_brute_force,
)

EXAMPLES = Path(__file__).parents[3] / "examples"
WIDER = ["kink-single", "own-costs", "allowed-edges", "forwarding"]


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


def test_the_counterexample():
    decision = decided(built([1, 2], gadget="paper-G"), "paper-G")
    data = json.loads(json.dumps(decision.to_dict(digits=8)))
    assert data["witness"]["flows"]["b_2"]["e1_2"] == "527.40598"
    del data["witness"], data["reason"], data["bound"], data["certified"], data["uncertified"]
    assert data == {
        "answer": True,
        "count": 9,
        "not_an_instance": None,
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


def test_a_disguised_instance_is_decided_from_the_shipped_proof(monkeypatch):
    monkeypatch.delattr("reduction.knowledge.audit")
    decision = decide(disguised(built([2, 4, 6], 8), 0))
    assert (decision.answer, decision.count, decision.agrees) == (True, 27, True)
    assert (decision.weights, decision.target, decision.subset) == ((2, 4, 6), 8, (2, 6))
    assert verify(decision.game, decision.witness).equilibrium
    assert check(decision.certificate, game=decision.game).answer is True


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
    near, nearest = ([decide(game, bound=c) for c in dearest.enclosure(n)] for n in (60, 300))
    assert [each.answer for each in near + nearest] == [False, True] * 2
    assert all(check(each.certificate).answer == each.answer for each in near)
    for each in nearest:  # A box in a certificate has some 45 digits.
        assert (each.certificate is not None, each.uncertified is None) == (exact, exact)


def test_a_bound_is_needed():
    with pytest.raises(InputError, match="no 'bound'"):
        decide(builtin_game("paper-T"))
    with pytest.raises(InputError, match="bound: 'much' is not a number"):
        decide(builtin_game("paper-T"), bound="much")


@pytest.mark.parametrize("stop", [KeyboardInterrupt(), UndecidedError("the limit")])
def test_a_search_that_is_cut_short_keeps_the_count_and_the_instance(monkeypatch, stop):
    def interrupted(*_):
        raise stop

    monkeypatch.setattr("reduction.deciding.procedure.choose", interrupted)
    game = built([1, 2, 3])
    decision = decided(game)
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


@pytest.mark.parametrize("option", [{"time_limit": 0}, {"jobs": 0}])
def test_a_senseless_option_is_refused(option):
    with pytest.raises(InputError, match="must be"):
        decide(built([1]), **option)


@pytest.mark.parametrize(
    "name", ["braess-3", "quadratic-bridge", "two-stages", "continuum", *WIDER]
)
def test_a_game_that_is_no_instance_gets_a_certificate_on_both_sides_of_its_cost(name):
    game = load_game(EXAMPLES / f"{name}.json")
    low, high = max(audit(game).equilibria[0].costs.values()).enclosure(60)
    for bound, answer in (low - Fraction(1, 10**9), False), (high, True):
        report = check(decide(game, bound=bound).certificate, game=game)
        assert (report.answer, report.bound, report.weights) == (answer, bound, None)


def test_a_game_without_any_choice_is_decided():
    game = game_of(["s t x + 1"], ["a s t 2"])
    assert [check(decide(game, bound=c).certificate).answer for c in (5, 6)] == [False, True]


def test_a_search_beyond_the_checkers_limits_keeps_its_answer_and_says_so(monkeypatch, in_place):
    monkeypatch.setattr("certificates.core.conclusions.budgets.LONGEST_LINE", 2)
    decision = decide(built([3, 6, 9, 12, 1], 14))
    assert (decision.answer, decision.agrees, decision.certificate) == (False, True, None)
    assert "no certificate: the line of sums is longer than the checker's limit" in str(decision)


def test_irrational_costs_that_cancel_between_parts_are_beyond_a_certificate():
    """y and z each put 1/sqrt 3 on their curved edge, and p shares one's and the other's rest."""
    edges = [
        Edge("a", "s", "u", [{"upto": 1, "cost": 0}, {"cost": "(x - 1)^2"}], {"p": "x"}),
        Edge("b", "s", "u", "1"),
        Edge("c", "u", "t", "x^2"),
        Edge("d", "u", "t", "1", {"p": "x"}),
    ]
    players = [Player("y", "s", "u", 1), Player("z", "u", "t", 1)]
    game = Game(edges, [*players, Player("p", "s", "t", 1, ["a", "d"])])
    tie, clear = (decide(game, bound=bound) for bound in (3, "3.000001"))
    assert (tie.answer, tie.witness.costs["p"], tie.certificate) == (True, 3, None)
    assert "irrational costs come closer" in tie.uncertified
    assert check(clear.certificate).answer is True


@pytest.mark.parametrize("answer", [True, False])
def test_a_wrong_search_is_never_an_answer(monkeypatch, answer):
    packing = Packing((0,), None, 64, False) if answer else Packing(None, Refutation(), 64, False)
    monkeypatch.setattr("reduction.deciding.procedure.choose", lambda *_: packing)
    decision = decide(load_game(EXAMPLES / "pigou.json"), bound=0 if answer else 9)
    assert (decision.answer, decision.certificate) == (None, None)
    assert decision.reason.startswith("the checker rejected the decision")
