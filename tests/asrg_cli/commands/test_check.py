import json

import pytest


def test_a_certificate_is_checked_against_its_game(asrg, data, folder):
    asrg("audit commute.toml --certificate proof.json")
    assert "exactly 1 equilibrium" in asrg("check proof.json --game commute.toml").stdout
    result = data("check proof.json")
    assert (result["valid"], result["count"], result["assumptions"]) == (True, 1, [])
    assert data("check proof.json --game paper-T", 1)["valid"] is False
    altered = json.loads((folder / "proof.json").read_text()) | {"count": "2"}
    (folder / "proof.json").write_text(json.dumps(altered))
    assert asrg("check proof.json", 1).stdout.startswith("Rejected: the count")


def test_a_table_of_links_can_be_the_game_of_a_certificate(asrg):
    asrg("audit servers.csv --certificate proof.json")
    assert "about servers.csv" in asrg("check proof.json --game servers.csv").stdout


@pytest.mark.parametrize("path", ["missing.json", "pigou.json", "servers.csv"])
def test_what_is_no_certificate_is_bad_input(asrg, path):
    assert not asrg(f"check {path} --json", 2).stdout
