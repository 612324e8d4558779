from pathlib import Path

import pytest

from certificates import RejectedError, check, hardness
from certificates.core.checker import verify
from certificates.core.conclusions.corollaries import Fit
from tests.certificates.building import edited, sample

FAULTS = Path(__file__).with_name("faults")
H = sample("counterexample")


def test_the_counterexample_names_its_gadget_and_its_instance():
    statement = check(H, listed=0).statement
    assert "the weights 1, 2 and the target 3/2" in statement
    assert "a copy of the gadget paper-G," in statement
    assert statement.endswith("so the game's answer is NOT that of SUBSET-SUM.")


def test_two_right_gadgets_that_are_taken_for_one_are_not_called_by_a_name():
    statement = check(FAULTS / "merged-copies.cert.json", listed=0).statement
    assert "-G" not in statement
    assert "'e10_2', on which 'b_1', 'r_1', 'b_2' and 'r_2' choose" in statement


def test_a_gadget_that_costs_one_player_more_is_another_gadget():
    game = H["game"] | {"bound": "7709586"}
    for position, edge in enumerate(game["edges"]):
        extra = {"e7_1": ("p", 1), "e7_2": ("p", 2), "q.link0": ("q", 3)}.get(edge["id"])
        if extra:
            own = {extra[0]: f"{edge['cost']} + {extra[1]}"}
            game = edited(game, ("edges", position, "costs"), own)
    assert "made of the edges" in check(H | {"game": game}, listed=0).statement


def test_without_the_shipped_files_the_gadget_is_spelled_out(monkeypatch, tmp_path):
    monkeypatch.setattr(hardness, "SHIPPED", tmp_path)
    assert "the gadget made of the edges 'e1_1', " in check(H, listed=0).statement


def test_fitness_speaks_of_usable_edges_only():
    statement = hardness.statement(
        verify(sample("parallel")), Fit(["p", "q"], (1, 2), (2, 1), False)
    )
    assert "along usable edges at most one can reach the other's target" in statement


def test_an_own_cost_that_differs_at_h_alone_makes_no_instance():
    with pytest.raises(RejectedError, match="is not the first in proportion"):
        check(FAULTS / "instance-own-cost.cert.json")
