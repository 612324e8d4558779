def test_states_of_a_small_bridge(asrg, data, folder):
    text = asrg("states bridge.json --certificate proof.json --plot states.png").stdout
    assert "16 states, exactly 1 equilibrium given the symmetry lemma." in text
    assert "EQUILIBRIUM 1" in text
    assert "a path in use" in text
    assert (folder / "states.png").exists()
    assert len(data("check proof.json")["assumptions"]) == 6
    assert asrg("states bridge.json --basis").stdout.count("basis: ") >= 16
    assert len(data("states bridge.json")["states"]) == 16


def test_states_refuse_another_shape(asrg):
    assert "asrg audit" in asrg("states pigou.json", 2).stderr
