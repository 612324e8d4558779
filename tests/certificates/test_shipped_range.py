from fractions import Fraction
from pathlib import Path

import certificates
from asrg import load_game

PROOF = Path(certificates.__file__).with_name("shipped") / "ranges" / "paper-T.json"


def test_t_has_three_equilibria_in_its_window_and_otherwise_one():
    ranges = certificates.check(PROOF, game=load_game("paper-T")).ranges
    ends = [Fraction(own[side]) for own in ranges for side in ("low", "high")]
    assert [own["count"] for own in ranges] == [1, 3, 1]
    assert ends == [
        Fraction(text)
        for text in ("1", "2399.49804475", "2399.498045", "2430.81255615", "2430.8125565", "5000")
    ]
