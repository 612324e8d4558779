import json
import re
from fractions import Fraction

import pytest

import certificates
from asrg import InputError, UndecidedError, decide
from gadget.coq import exporting
from gadget.coq.evidence import solving
from gadget.coq.exporting import export
from tests.gadget.coq.games import ROOT, certificate, example, links, shipped, steep


def sample(name):
    return json.loads((ROOT / "tests/certificates/samples" / f"{name}.json").read_text())


def test_the_folder_holds_the_whole_library():
    files = export(certificate(example("pigou"))).files
    sources = {path.name for path in (ROOT / "certificates/coq").rglob("*.v")}
    assert {name.rpartition("/")[2] for name in files} == {
        *sources,
        "Makefile",
        "Evidence.v",
        "Result.v",
    }


def test_nothing_is_assumed_in_the_sources():
    files = export(certificate(steep())).files
    unsound = r"\b(Admitted|admit|Axioms?|Parameters?|Conjecture|Unset|bypass_check)\b"
    assert [n for n, text in files.items() if n.endswith(".v") and re.search(unsound, text)] == []


def test_the_same_input_gives_the_same_files():
    data = certificate(steep())
    assert export(data) == export(data)


def test_the_counterexample_has_its_witness():
    (theorem,) = export(data := shipped("paper-G-counterexample")).theorems
    assert theorem.name == "within_bound"
    assert f"cost game f i <= {data['game']['bound']}." in theorem.text


@pytest.mark.parametrize(
    ("bound", "names"),
    [(Fraction(7, 18), ["within_bound"]), ("0.38", ["equilibria", "beyond_bound"])],
)
def test_a_decision_gives_its_answer(bound, names):
    decision = decide(links(["x", "1"], ["1/2", "1/2"], bound))
    assert [theorem.name for theorem in export(json.loads(decision.certificate)).theorems] == names


@pytest.mark.parametrize(
    ("name", "reason"),
    [("assumed", "assumptions"), ("segment", "infinitely many"), ("partial", "does not claim")],
)
def test_other_claims_are_refused(name, reason):
    with pytest.raises(InputError, match=reason):
        export(sample(name))


def test_a_false_certificate_is_rejected():
    with pytest.raises(certificates.RejectedError, match="count"):
        export(certificate(example("pigou")) | {"count": "2"})


def test_too_many_equilibria_are_refused(monkeypatch):
    monkeypatch.setattr(exporting, "MOST_EQUILIBRIA", 0)
    with pytest.raises(InputError, match="too many to list"):
        export(certificate(example("pigou")))


def test_a_long_search_is_undecided(monkeypatch):
    monkeypatch.setattr(solving, "MOST_CASES", 1)
    with pytest.raises(UndecidedError, match="no proof"):
        export(certificate(steep()))
