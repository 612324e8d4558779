"""Newton steps close in on a smooth fold, and never pass it."""

import json
from fractions import Fraction
from pathlib import Path

from asrg import load_game
from certificates.core.families.newton import newton
from gadget.search.ranges.newton import Linearized
from gadget.search.ranges.proving import header_of
from gadget.search.varying import Variation
from tests.certificates.family_building import case_of

GAME = load_game(Path(__file__).parents[4] / "examples" / "trunks-2-K.json")
FAMILY = json.loads(header_of(Variation(GAME, None, "K"), Fraction(6), Fraction(8)))
FOLD = Fraction("7.102468007111")  # There each of the four trunks carries 42/41.


def contracted(radius, t):
    """Return the case round the fold after some steps, or None if they empty it."""
    ranges = {f"x{e}": f"{Fraction(42, 41) - radius} {Fraction(42, 41) + radius}" for e in (0, 1)}
    ranges |= {f"x{e}": ranges["x0"] for e in (10, 11)}
    ranges |= dict.fromkeys(("f0.2", "f0.4", "f1.12", "f1.14"), "0.97 0.98")
    ranges |= dict.fromkeys(("f0.5", "f0.6", "f0.7", "f1.15", "f1.16", "f1.17"), "0 0")
    cases = [case_of(FAMILY, ranges, t)]
    for _ in range(5):
        if cases and (step := Linearized(cases[0]).step(["t", *cases[0].ranges], Fraction(0))):
            cases = newton(cases[0], {"bounds": step["bounds"]})
    return cases[0] if cases else None


def test_t_is_narrowed_to_the_square_of_the_box():
    case = contracted(Fraction(1, 10**7), "6 8")
    assert case.start < FOLD < case.end < case.start + Fraction(1, 10**10)


def test_a_case_just_beyond_the_fold_is_emptied():
    assert contracted(Fraction(1, 10**7), "7.1024680072 8") is None
