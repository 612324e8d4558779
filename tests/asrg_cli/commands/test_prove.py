import json
import shutil

from certificates.core import checker
from certificates.files import load
from certificates.wording import SHIPPED


def test_every_proof_is_made_and_checked_once_and_a_missing_copy_fails(
    asrg, monkeypatch, folder, in_place
):
    shutil.copytree(SHIPPED, folder / "shipped", ignore=shutil.ignore_patterns("paper-T.json"))
    monkeypatch.setattr("reduction.proving.SHIPPED", folder / "shipped")
    follow = checker._follow

    def logged(case, steps):  # Through a file, since most checks run in a worker.
        with open(folder / "log", "a") as log:
            log.write("followed\n")
        follow(case, steps)

    monkeypatch.setattr(checker, "_follow", logged)
    result = json.loads(asrg("prove --out new/proofs --json", 1).stdout)
    proofs = {proof["name"]: proof for proof in result["certificates"]}
    assert {name: proof["shipped"] for name, proof in proofs.items()} == {
        path.name: "missing" if path.stem == "paper-T" else "current"
        for path in SHIPPED.glob("*.json")
    }
    assert [proof["count"] for proof in proofs.values()] == [3] * 8 + [None, 9]
    assert len(load(SHIPPED / "trunks-6.json")["parts"][0]["equilibria"]) == 3
    assert "gadget paper-G" in proofs["paper-G-counterexample.json"]["statement"]
    assert "It is fit" in proofs["repaired-G-fit.json"]["statement"]
    assert len(proofs["paper-T-states.json"]["assumptions"]) == 6

    new = {name: (folder / "new" / "proofs" / name).read_bytes() for name in proofs}
    del new["trunks-6.json"]  # It has no steps to follow.
    differing = [n for n in new if n != "paper-T.json" and (SHIPPED / n).read_bytes() != new[n]]
    assert len((folder / "log").read_text().split()) == len(new) + len(differing)
