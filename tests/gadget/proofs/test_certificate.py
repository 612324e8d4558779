import json

from flint import fmpq

from certificates import check
from gadget.equilibria.points import ExactPoint
from gadget.kkt.splitting import split
from gadget.proofs.certificate import PartProof, certificate_text
from tests.gadget.answers import links

PIECES = split(links(["x", "x"], 2))


def point(first):
    return ExactPoint.rational(PIECES.parts[0], [fmpq(first), fmpq(2 - first)])


def test_points_are_listed_once_and_in_order():
    proof = PartProof()
    proof.add([point(2), point(0), point(2), point(1)])
    assert proof.points == [point(0), point(1), point(2)]


def test_unused_facts_are_dropped_and_each_step_has_a_line():
    unused = {"rule": "derive", "name": "n1", "terms": [["1", "total0"]]}
    proof = PartProof([point(1)], [unused, {"rule": "parallel", "equilibrium": point(1)}])
    text = certificate_text(PIECES, [proof], "complete")
    assert json.loads(text)["parts"][0]["proof"] == [{"rule": "parallel", "equilibrium": 0}]
    assert '{"rule":"parallel","equilibrium":0}' in text.splitlines()
    assert check(text).count == 1


def test_a_fact_is_kept_if_a_kept_step_needs_it():
    steps = [
        {"rule": "derive", "name": "n1", "terms": [["1", "total0"]]},
        {"rule": "derive", "name": "n2", "terms": [["1", "total1"]]},
        {"rule": "derive", "name": "n3", "terms": [["1", "n1"]]},
        {"rule": "contradiction", "terms": [["1", "n3"]]},
    ]
    written = json.loads(certificate_text(PIECES, [PartProof([point(1)], steps)], "complete"))
    assert [step.get("name") for step in written["parts"][0]["proof"]] == ["n1", "n3", None]
