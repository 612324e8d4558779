import json


def test_fitness_of_a_gadget_with_one_equilibrium(asrg, data, folder):
    game = json.loads((folder / "bridge.json").read_text())
    game["players"] += [
        {"id": "p", "from": "u", "to": "v", "demand": 1},
        {"id": "q", "from": "v", "to": "t", "demand": 1},
    ]
    (folder / "gadget.json").write_text(json.dumps(game))
    assert asrg("fitness gadget.json --plot plane.pdf").stdout.startswith("Unfit")
    assert (folder / "plane.pdf").exists()
    assert data("fitness gadget.json")["fit"] is False
    asrg("fitness pigou.json", 2)


def test_the_certificate_of_a_fit_gadget_and_none_for_an_unfit_one(asrg, folder):
    refused = asrg("fitness paper-G --certificate fit.json", 1)
    assert "because the gadget is unfit" in refused.stderr
    assert not (folder / "fit.json").exists()
    asrg("fitness repaired-G --certificate fit.json")
    assert "It is fit" in asrg("check fit.json --game repaired-G").stdout
