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
