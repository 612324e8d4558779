import json
from fractions import Fraction
from pathlib import Path

import pytest

INPUTS = Path(__file__).parents[2] / "fixtures" / "inputs"


@pytest.mark.parametrize("method", ["newton", "players", "types"])
def test_solve_by_each_method(data, method):
    result = data(f"solve {INPUTS / 'accept-halves.json'} --digits 6 --method {method}")
    flows = sorted(map(Fraction, result["edge_flows"].values()))
    assert abs(flows[1] - Fraction(7, 4)) <= Fraction(result["error_bound"]) < 1e-3


def test_solve_passes_on_notes_and_leaves_out_flows(asrg, data):
    assert "not unique" in asrg("solve continuum.json").stdout
    assert data("solve servers.csv --no-flows")["flows"] is None


def test_a_large_solution_is_summarised(asrg, folder):
    game = {"edges": [{"cost": "x"}] * 300, "players": [{"demand": 1}] * 150}
    (folder / "large.json").write_text(json.dumps(game))
    text = asrg("solve large.json").stdout
    assert "and 50 more rows" in text
    assert "and 200 more rows" in text


@pytest.mark.parametrize("line", ["kinked-T.json", "pigou.json --no-flows"])
def test_the_certificate_proves_the_bounds(data, line):
    solved = data(f"solve {line} --certificate solved.json")
    checked = data(f"check solved.json --game {line.split()[0]}")
    assert checked["status"] == "approximate"
    assert Fraction(checked["relative_gap"]) < 1e-10
    assert solved["regret"] == (None if solved["flows"] is None else checked["regret"])


def test_a_gap_that_is_not_reached_gives_the_best_flow_and_exit_code_3(asrg):
    result = json.loads(asrg("solve commute.toml --gap 1e-30 --json", 3).stdout)
    assert (result["converged"], Fraction(result["relative_gap"]) < 1e-14) == (False, True)
