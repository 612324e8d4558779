import json
from fractions import Fraction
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
    assert asrg("audit continuum.json").stdout.startswith("Infinite")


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


@pytest.mark.parametrize(
    "line",
    [
        "audit pigou.json --json --latex",
        "audit pigou.json --digits 0",
        "audit pigou.json --jobs 0",
        "audit pigou.json --time-limit nan",
        "audit queues.json",
        "solve paper-T",
        "sweep pigou.json --demand a -1 1",
        "sweep pigou.json --demand nobody 0 1",
        "export queues.json --smt2",
    ],
)
def test_bad_requests_give_exit_code_2(asrg, line):
    assert "Error" in asrg(line, 2).stderr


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


def test_verify_names_the_move(asrg, data, folder):
    (folder / "flow.json").write_text('{"flows": {"a": {"road": 0.5}, "b": {"road": 0.5}}}')
    text = asrg("verify pigou.json flow.json", 1).stdout
    assert "Player a pays 0.06 less by moving 0.2" in text
    assert "to the path ferry" in text
    assert data("verify pigou.json flow.json", 1)["equilibrium"] is False


@pytest.mark.parametrize(
    "line", ["audit pigou.json --digits 4", "check proof.json", "decide pigou.json --bound 1"]
)
def test_verify_accepts_a_printed_rational_equilibrium(asrg, data, folder, line):
    asrg("audit pigou.json --certificate proof.json")
    (folder / "out.json").write_text(asrg(f"{line} --json").stdout)
    verdict = data("verify pigou.json out.json")
    assert (verdict["equilibrium"], verdict["approximate"]) == (True, False)


def test_verify_needs_a_tolerance_for_what_solve_prints(asrg, data, folder):
    (folder / "out.json").write_text(asrg("solve pigou.json --json").stdout)
    asrg("verify pigou.json out.json", 1)
    assert data("verify pigou.json out.json --tolerance 1e-29")["approximate"] is True


def test_verify_can_be_undecided(data, folder):
    (folder / "tie.csv").write_text("cost\nx + log(6)\nx + log(2) + log(3)\n\ndemand\n2\n")
    (folder / "flow.toml").write_text("[flows.p1]\ne1 = 1\ne2 = 1\n")
    assert data("verify tie.csv flow.toml", 3)["equilibrium"] is None


def test_sweep_brackets_the_change_and_says_what_is_proved(asrg, folder):
    line = "sweep continuum.json --demand p 0 1 --samples 3 --resolution 0.2 --plot sweep.svg"
    text = asrg(line).stdout
    assert "Only the sampled demands are proved" in text
    assert "from 1 to infinite between 0.5 and 0.62." in text
    assert (folder / "sweep.svg").exists()


def test_export_to_a_file_or_to_standard_output(asrg, folder):
    assert not asrg("export paper-T --smt2 --out T.smt2").stdout
    assert "(set-logic QF_NRA)" in (script := asrg("export paper-T --smt2").stdout)
    assert (folder / "T.smt2").read_text() == script
