import reduction


def test_a_claim_that_fails_is_still_decided(asrg, data, monkeypatch):
    claim = reduction.Claim("sums", "The sums are equal.", False, "They differ by 4.")
    monkeypatch.setattr("reduction.claims", lambda: reduction.Claims((claim,)))
    assert "sums FAILS\n  They differ by 4." in asrg("claims").stdout
    assert data("claims")["claims"][0]["holds"] is False
