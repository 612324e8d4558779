import json
from pathlib import Path

import pytest

INPUTS = Path(__file__).parents[2] / "fixtures" / "inputs"


def test_audit_prints_a_table_and_json(asrg, data):
    lines = asrg("audit pigou.json").stdout.splitlines()
    assert lines[0] == "Complete: exactly 1 equilibrium."
    assert ["a", "road", "1/3"] in [line.split() for line in lines]
    result = data("audit pigou.json --digits 5")
    assert (result["status"], result["count"]) == ("complete", 1)
    assert result["equilibria"][0]["flows"]["a"]["road"] == "0.33333"


def test_an_infinite_audit_is_done(asrg):
    first, second, *_ = asrg("audit continuum.json").stdout.splitlines()
    assert first == "All equilibria cost each player the same. The total cost is 1.75."
    assert second.startswith("Infinite")


def test_an_irrational_equilibrium_is_marked(asrg):
    text = asrg("audit quadratic-bridge.json").stdout
    assert "≈1.495833197" in text
    assert "degree 5" in text


def test_an_undecided_audit_writes_no_certificate(asrg, folder):
    (folder / "proof.json").write_text("old")
    result = asrg("audit paper-T --time-limit 0.001 --certificate proof.json --json", 3)
    assert json.loads(result.stdout)["count"] is None
    assert "No certificate was written" in result.stderr
    assert "from an earlier run" in result.stderr
    assert (folder / "proof.json").read_text() == "old"


@pytest.mark.parametrize("path", sorted(INPUTS.glob("refuse-*")), ids=lambda path: path.stem)
def test_bad_games_are_refused_by_name(asrg, path):
    result = asrg(["audit", str(path), "--json"], 2)
    assert path.name in result.stderr
    assert not result.stdout


def test_totals_and_paths(asrg, data):
    (found,) = data("audit braess-3.json --paths --digits 4")["equilibria"]
    assert (found["edge_flows"]["d"], found["total_cost"]) == ("0.4615", "505.8")
    assert found["paths"]["p1"][2]["edges"] == ["a", "d", "e"]
    rows = [line.split() for line in asrg("audit braess-3.json --paths").stdout.splitlines()]
    assert ["p1", "2/13", "a,", "d,", "e"] in rows
    assert ["all", "together", "6576/13"] in rows


def test_a_table_that_is_not_the_whole_answer_says_so(asrg):
    assert asrg("audit pigou.json --csv").stderr == ""
    result = asrg("audit continuum.json --csv --paths")
    assert result.stderr.startswith("Infinite")
    assert {line[0] for line in result.stdout.splitlines()[1:]} == {"1", "2"}


def test_an_undecided_audit_says_what_to_try(asrg):
    text = " ".join(asrg("audit paper-T --time-limit 0.001", 3).stdout.split())
    assert "An equilibrium always exists" in text
    assert "longer --time-limit" in text
    assert "asrg solve" not in text


def test_the_optimum_is_printed_and_the_checker_states_it(asrg, data):
    lines = "Social optimum: 0.75\nPrice of anarchy: 28/27, about 1.037037037\n"
    assert lines in asrg("audit pigou.json --optimum --certificate proof.json").stdout
    assert lines in asrg("check proof.json").stdout
    assert lines in asrg("audit pigou.json --optimum --csv").stderr
    for line in ("audit pigou.json --optimum", "check proof.json"):
        assert data(line)["price_of_stability"] == "1.03703703703703703703703703704"
        assert data(f"{line} --digits 4")["social_optimum"] == "0.7500"
    assert "social_optimum" not in data("audit pigou.json")


def test_the_optimum_is_null_with_a_reason_if_the_time_runs_out(data):
    found = data("audit paper-T --optimum --time-limit 0.0001", 3)
    assert (found["price_of_anarchy"], "time" in found["optimum_reason"]) == (None, True)
