import json

import pytest

import reduction
from gadget import BUILTIN_GAMES
from reduction.paper_claims import claims_of
from tests.reduction.instances import known

GAMES = {name: name for name in BUILTIN_GAMES}


def claims_with(games):
    return claims_of({role: known(name) for role, name in games.items()})


@pytest.fixture(scope="module")
def claims():
    return reduction.claims()


def test_the_verdicts(claims):
    assert {c["id"]: c["holds"] for c in json.loads(json.dumps(claims.to_dict()))["claims"]} == {
        "smooth-joins": True,
        "symmetry-lemma": True,
        "empty-path-cost": False,
        "three-equilibria": True,
        "flow-table": False,
        "state-1-1": True,
        "printed-demand": False,
        "same-equilibria": True,
        "equal-sums": True,
        "inequality-at-h": False,
        "reduction": False,
        "repaired-reduction": True,
    }
    assert repr(claims).startswith("<Claims: 7 hold; these fail: empty-path-cost, ")
    assert claims._repr_html_().count("<tr>") == str(claims).count("\n  ") == 12


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("smooth-joins", "e6 at 278245/46"),
        ("empty-path-cost", "794.2206"),
        ("three-equilibria", "≈527.405984005 (degree 4)"),
        ("flow-table", "57 of 60 entries are right; r on e1 in h is ≈71.7671721509"),
        ("state-1-1", "130599901*x1 + 43973935*y1 - 72722643290 = 0"),
        ("printed-demand", "539.999668777"),
        ("printed-demand", "0.00035"),
        ("equal-sums", "4419.2028985"),
        ("inequality-at-h", "4415.18646"),
        ("reduction", "no subset of {1, 2} sums to 3/2"),
    ],
)
def test_the_evidence(claims, name, text):
    assert text in next(claim for claim in claims if claim.id == name).evidence


def test_the_verdicts_follow_the_games(claims):
    swapped = {"paper-T": "paper-T-printed", "paper-G": "repaired-G"}
    others = claims_with(swapped | {name: role for role, name in swapped.items()})
    assert {a.id for a, b in zip(claims, others, strict=True) if a.holds != b.holds} == {
        "state-1-1",
        "printed-demand",
        "same-equilibria",
        "inequality-at-h",
        "reduction",
        "repaired-reduction",
    }
