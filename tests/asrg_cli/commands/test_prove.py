import pytest

import reduction


@pytest.mark.parametrize(("status", "code"), [("current", 0), ("stale", 1)])
def test_prove_fails_on_a_stale_copy(asrg, data, monkeypatch, folder, status, code):
    fault = "it differs" if code else None
    proof = reduction.Proof("T.json", "it has 3 equilibria.", (), 3, 10, status, fault)
    monkeypatch.setattr("reduction.prove", lambda **_: reduction.Proofs((proof,)))
    assert "Proved: it has 3 equilibria." in asrg("prove --out new/proofs", code).stdout
    assert (folder / "new" / "proofs").is_dir()
    assert data("prove", code)["ok"] is not bool(code)
