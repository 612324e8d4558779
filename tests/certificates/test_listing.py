import random
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

from certificates import check
from certificates.listing import decimal
from tests.certificates.building import divided, flows, links, pieces, whole
from tests.certificates.forgeries import BOX, LINKS, PARALLEL

FAULTS = Path(__file__).with_name("faults")


def test_a_box_that_fixes_no_digit_prints_its_bounds():
    wide = BOX | {"centre": ["2"], "radii": ["1"]}
    (equilibrium,) = check(whole(LINKS, wide, proof=[PARALLEL])).equilibria
    (flows,) = equilibrium["flows"].values()
    assert list(flows.values()) == ["between 0 and 2", "between 1 and 3"]


def test_a_cost_of_zero_is_not_printed_as_a_tiny_number():
    hinge = pieces("1", "0", "(x-1)^2")
    shares = divided("-1 0 2", "0 1")
    shares["flows"] |= {"f1.0": ["1", "-1"], "f1.1": ["0", "1"]}
    (equilibrium,) = check(whole(links(hinge, hinge, demands="11"), shares)).equilibria
    assert all(cost.startswith("between 0 and ") for cost in equilibrium["costs"].values())


@pytest.mark.parametrize("name", ["wrong-rounding", "wide-box"])
def test_bounds_on_both_sides_of_a_half_give_only_digits_that_hold(name):
    (equilibrium,) = check(FAULTS / f"{name}.cert.json").equilibria
    assert set(equilibrium["flows"]["p0"].values()) <= {"1.5", "1.50"}


def test_every_number_within_the_bounds_rounds_to_the_digits_shown():
    generator, kinds = random.Random(0), set()
    for _ in range(2000):
        middle = Fraction(generator.randrange(1, 2000), 2) * Fraction(10) ** generator.randint(
            -9, 9
        )
        low, high = (middle * (1 + Fraction(s, 10 ** generator.randint(0, 8))) for s in (-1, 1))
        text = decimal((low, high), generator.randint(1, 9))
        kinds.add(text.startswith("between"))
        if text.startswith("between"):
            least, most = map(Fraction, text.split()[1::2])
        else:
            half = Fraction(10) ** Decimal(text).as_tuple().exponent / 2
            least, most = Fraction(text) - half, Fraction(text) + half
        assert least <= low < high <= most
    assert kinds == {True, False}


def test_close_equilibria_get_the_digits_that_tell_them_apart():
    close = [flows(f"{share} {1 - share}") for share in (Fraction(1, 3), Fraction("0.33333"))]
    report = check(whole(links("1", "1"), *close), digits=2, tell_apart=True)
    assert len({each["flows"]["p0"]["e0"] for each in report.equilibria}) == 2


def test_an_equilibrium_has_its_totals():
    game = links("x", "x", "9", demands="11")
    (listed,) = check(whole(game, flows("1/2 1/2", "1/2 1/2")), digits=2).equilibria
    assert listed["edge_flows"] == {"e0": "1.0", "e1": "1.0", "e2": "0"}
    assert listed["total_cost"] == "2.0"
