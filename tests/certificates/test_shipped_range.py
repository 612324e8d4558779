import json
from fractions import Fraction
from pathlib import Path

import certificates
from asrg import load_game
from certificates.core.families.counts import RULES
from tests.certificates.family_building import FERRY

PROOF = Path(certificates.__file__).with_name("shipped") / "ranges" / "paper-T.json"


def test_t_has_three_equilibria_in_its_window_and_otherwise_one():
    ranges = certificates.check(PROOF, game=load_game("paper-T")).ranges
    ends = [Fraction(own[side]) for own in ranges for side in ("low", "high")]
    assert [own["count"] for own in ranges] == [1, 3, 1]
    assert [ends[0], ends[-1]] == [1, 5000]
    for n, below in ((1, Fraction("2399.498044")), (3, Fraction("2430.812556"))):
        assert below <= ends[n] < ends[n + 1] <= below + Fraction("1e-6")


def test_it_and_the_frozen_sample_use_the_rules_for_networks():
    steps = [*json.loads(PROOF.read_text())["proof"], *FERRY["proof"]]
    assert {own["rule"] for own in steps} == {*RULES, "open"} - {"parallel"}
