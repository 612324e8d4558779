import json

import pytest

import reduction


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


def test_states_of_a_small_bridge(asrg, data, folder):
    text = asrg("states bridge.json --certificate proof.json --plot states.png").stdout
    assert "16 states, exactly 1 equilibrium given the symmetry lemma." in text
    assert "EQUILIBRIUM 1" in text
    assert 'violates "' in text
    assert (folder / "states.png").exists()
    assert len(data("check proof.json")["assumptions"]) == 6
    assert asrg("states bridge.json --basis").stdout.count("basis: ") >= 16
    assert len(data("states bridge.json")["states"]) == 16


def test_states_refuse_another_shape(asrg):
    assert "asrg audit" in asrg("states pigou.json", 2).stderr


@pytest.mark.parametrize(("status", "code"), [("current", 0), ("stale", 1)])
def test_prove_fails_on_a_stale_copy(asrg, data, monkeypatch, folder, status, code):
    fault = "it differs" if code else None
    proof = reduction.Proof("T.json", "it has 3 equilibria.", (), 3, 10, status, fault)
    monkeypatch.setattr("reduction.prove", lambda **_: reduction.Proofs((proof,)))
    assert "Proved: it has 3 equilibria." in asrg("prove --out new/proofs", code).stdout
    assert (folder / "new" / "proofs").is_dir()
    assert data("prove", code)["ok"] is not bool(code)


def test_a_claim_that_fails_is_still_decided(asrg, data, monkeypatch):
    claim = reduction.Claim("sums", "The sums are equal.", False, "They differ by 4.")
    monkeypatch.setattr("reduction.claims", lambda: reduction.Claims((claim,)))
    assert "sums FAILS\n  They differ by 4." in asrg("claims").stdout
    assert data("claims")["claims"][0]["holds"] is False
