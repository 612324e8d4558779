import json

import pytest


@pytest.fixture(autouse=True)
def _proof(asrg):
    asrg("audit pigou.json --certificate proof.json")


def test_it_writes_a_folder_and_says_what_to_run(asrg, folder):
    shown = asrg(["coq", "proof.json", "--out", "my proof"]).stdout
    assert "exactly 1 equilibrium" in shown
    assert "make -C 'my proof'" in shown
    assert "Theorem equilibria" in (folder / "my proof/Result.v").read_text()
    assert (folder / "my proof/library/Game.v").is_file()


def test_json(data):
    theorems = {"equilibria": "the game has exactly 1 equilibrium"}
    assert data("coq proof.json --out a/b") == {"out": "a/b", "theorems": theorems}


def test_a_rejected_certificate_writes_nothing(asrg, folder):
    proof = json.loads((folder / "proof.json").read_text())
    (folder / "proof.json").write_text(json.dumps(proof | {"count": "2"}))
    assert asrg("coq proof.json --out out", 1).stdout.startswith("Rejected")
    assert not (folder / "out").exists()


@pytest.mark.parametrize(
    ("name", "cause"), [("missing.json", "cannot be read"), ("pigou.json", "not an asrg cert")]
)
def test_bad_input_is_named(asrg, name, cause):
    message = asrg(f"coq {name} --out out", 2).stderr
    assert message.count(name) == 1
    assert cause in message


def test_a_refusal_gives_the_reason(asrg, folder):
    asrg("audit continuum.json --certificate proof.json")
    assert "infinitely many" in asrg("coq proof.json --out out", 2).stderr
    assert not (folder / "out").exists()


def test_it_says_that_an_optimum_is_left_out(asrg):
    asrg("audit pigou.json --optimum --certificate proof.json")
    assert "social optimum is not among them" in asrg("coq proof.json --out out").stdout
