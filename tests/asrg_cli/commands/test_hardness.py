import json
from fractions import Fraction

import pytest

import reduction
from asrg import load_game


@pytest.mark.parametrize("weights", ["3 5 8", "--weights w.txt", "w.txt"])
def test_reduce_takes_weights_or_a_file(data, folder, weights):
    (folder / "w.txt").write_text("3, 5\n8\n")
    result = data(f"reduce {weights} --target 11 --out H.json")
    assert (result["weights"], result["target"], result["warnings"]) == ([3, 5, 8], 11, [])
    game = load_game(folder / "H.json")
    assert (len(game.players), game.bound) == (8, Fraction(result["bound"]))


def test_an_unfit_gadget_builds_with_a_warning(asrg):
    result = asrg("reduce 1 3 --gadget paper-G --out H.json")
    assert "Warning: the gadget is unfit" in result.stderr
    assert result.stdout.startswith("Wrote H.json")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("3 -5", "weight 2: -5 is negative"),
        ("-1.5e3", "weight 1: -1500 is negative"),
        ("1.5 2", "not a whole number"),
        ("", "there are no weights"),
        ("1 2 --target -1", "target: -1 is impossible"),
        ("1 2 --tagret 1", "--target"),
        ("1 --weights w.txt", "not both"),
        ("--weights H.json", "it is an input"),
    ],
)
def test_bad_instances_are_explained(asrg, folder, words, message):
    assert message in asrg(f"reduce {words} --out H.json", 2).stderr
    assert not (folder / "H.json").exists()


def test_yes_and_no_are_both_done(asrg, data):
    assert asrg("decide pigou.json --bound 7/18").stdout.startswith("Yes")
    result = data("decide pigou.json --bound 0.388")
    assert (result["answer"], result["count"], result["witness"]) == (False, 1, None)
    assert "bound" in asrg("decide pigou.json", 2).stderr
    assert data("decide paper-T --bound 1e7 --time-limit 0.001", 3)["answer"] is None


def test_a_disagreement_with_subset_sum_gives_exit_code_1(asrg, monkeypatch):
    def decide(game, **_):
        instance = {"weights": (1, 2), "target": Fraction(3, 2), "solvable": False}
        return reduction.Decision(game, Fraction(1), True, "a witness", 3**10000, **instance)

    monkeypatch.setattr("reduction.decide", decide)
    assert "DISAGREES" in asrg("decide pigou.json", 1).stdout
    count = json.loads(asrg("decide pigou.json --json", 1).stdout, parse_int=len)["count"]
    assert count == 4772


def test_fitness_of_a_gadget_with_one_equilibrium(asrg, data, folder):
    game = json.loads((folder / "bridge.json").read_text())
    game["players"] += [
        {"id": "p", "from": "u", "to": "v", "demand": 1},
        {"id": "q", "from": "v", "to": "t", "demand": 1},
    ]
    (folder / "gadget.json").write_text(json.dumps(game))
    assert asrg("fitness gadget.json --plot plane.pdf").stdout.startswith("Unfit")
    assert (folder / "plane.pdf").exists()
    assert data("fitness gadget.json")["fit"] is False
    asrg("fitness pigou.json", 2)
