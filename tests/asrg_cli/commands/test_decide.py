import json
from fractions import Fraction

import reduction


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
