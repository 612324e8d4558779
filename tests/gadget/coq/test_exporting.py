import json
import re
from fractions import Fraction

import pytest
from flint import fmpq

import certificates
from asrg import Edge, Game, InputError, Player, Trip, decide, solve
from gadget.coq import exporting
from gadget.coq.exporting import export
from tests.gadget.coq.games import ROOT, certificate, example, links, sample, shipped, steep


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
    assert export(data).files == export(data).files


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
    [("assumed", "assumptions"), ("segment", "infinitely many")],
)
def test_other_claims_are_refused(name, reason):
    with pytest.raises(InputError, match=reason):
        export(sample(f"{name}.json"))


def test_a_list_that_may_be_incomplete_is_no_count():
    (theorem,) = export(sample("partial.json")).theorems
    assert theorem.words == "the game has at least 3 equilibria"
    assert "all_equilibria" not in theorem.text


def test_a_false_certificate_is_rejected():
    with pytest.raises(certificates.RejectedError, match="count"):
        export(certificate(example("pigou")) | {"count": "2"})


def test_too_many_equilibria_are_refused(monkeypatch):
    monkeypatch.setattr(exporting, "MOST_EQUILIBRIA", 0)
    with pytest.raises(InputError, match="too many to list"):
        export(certificate(example("pigou")))


def test_a_certificate_of_fleets_is_refused_with_the_reason():
    edges = [Edge(name, name[0], name[1], "x") for name in ("su", "ut", "st")]
    fleet = Player("fleet", trips=[Trip("s", "t", 1), Trip("u", "t", 1)])
    with pytest.raises(InputError, match=r"'fleet'.* trips"):
        export(certificate(Game(edges, [fleet])))


def test_an_approximate_equilibrium_is_refused():
    with pytest.raises(InputError, match="no proof by cases"):
        export(json.loads(solve(example("braess-3")).certificate))


def test_a_no_that_lists_no_equilibrium_is_completed_by_an_audit():
    full = json.loads(decide(links(["x + 1", "2*x + 1"], [1, 2], "1/2")).certificate)
    parts = [{"copies": part["copies"]} for part in full["parts"]]
    corollary = full["corollary"] | {"proof": full["corollary"]["proof"] | {"parts": ["least"]}}
    bare = full | {"claim": "partial", "count": None, "parts": parts, "corollary": corollary}
    assert export(bare).files["Result.v"] == export(full).files["Result.v"]


def test_a_count_is_exported_without_an_audit(monkeypatch):
    monkeypatch.delattr(exporting, "audit")
    data = shipped("paper-T")
    rules = [step["rule"] for step in data["parts"][0]["proof"]]
    assert export(data).files["Evidence.v"].count("(Sign ") == rules.count("sign") > 0


def test_the_tables_follow_identical_players_and_irrational_flows():
    (table,) = export(certificate(example("braess-3"))).tables
    assert [row.sends[3] for row in table] == [(fmpq(2, 13), fmpq(2, 13))] * 3
    (table,) = export(certificate(example("quadratic-bridge"))).tables
    low, high = table[0].sends[0]
    assert low < fmpq(1495833197101748, 10**15) < high < low + fmpq(1, 10**11)
