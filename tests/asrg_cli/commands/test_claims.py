def test_a_claim_that_fails_is_still_decided(asrg):
    text = asrg("claims").stdout
    assert "inequality-at-h FAILS\n  At f, 300 + " in text
    assert "repaired-reduction holds\n" in text
