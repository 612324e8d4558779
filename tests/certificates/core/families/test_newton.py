"""The forms hold at every point of a case, and no bound may pass an equilibrium."""

import random
from dataclasses import replace
from fractions import Fraction
from functools import partial

import pytest

from certificates.core.families import newton
from tests.certificates.building import links, pieces
from tests.certificates.family_building import FERRY, assert_each_guard_rejects, between, case_of

# The first link carries t / 2, and s0 is t - 2 f0.0.
WIDE, LOW = (case_of(FERRY, {"f0.0": ends}) for ends in ("1/8 3/4", "1/8 3/10"))
EAR = case_of(FERRY, {"f0.0": "1/8 1"})
AT_MOST, EARLY = {"s0": "-1", "f0.0": "-2"}, {"s0": "1", "t": "-1", "f0.0": "2"}
AT_LEAST = {"s0": "1", "f0.0": "2"}


def step(case, bound, point, multipliers):
    return partial(newton.newton, case, {"bounds": {bound: [point, multipliers]}})


def test_each_forgery_is_rejected_and_every_guard_rejects_one():
    forgeries = [
        ("is no bound", step(WIDE, "s0<", "0", AT_MOST)),
        ("is no bound", step(WIDE, "f0.0=", "0.6", AT_MOST)),
        ("outside its range", step(WIDE, "t<", "1/4", AT_MOST)),
        ("belongs to no quantity", step(WIDE, "f0.0<", "0.6", {"s1": "1"})),
        ("does not follow", step(WIDE, "f0.0<", "0.6", {})),
        ("does not follow", step(WIDE, "f0.0>", "0.6", AT_MOST)),
        ("does not follow", step(WIDE, "f0.0<", "1/2", AT_MOST)),  # A bound must be strict,
        ("does not follow", step(LOW, "t<", "0.6", EARLY)),  # or a fold could end a range.
        ("does not follow", step(EAR, "f0.0>", "0.24", AT_LEAST)),  # An ear may be dearer.
    ]
    assert_each_guard_rejects(newton, forgeries)


def test_flows_and_t_are_narrowed_and_a_case_may_be_emptied():
    for case in (WIDE, EAR):
        assert step(case, "f0.0<", "0.51", AT_MOST)()[0].ranges["x1"][0] == Fraction("0.49")
    assert step(WIDE, "f0.0>", "0.24", AT_LEAST)()[0].ranges["f0.0"][0] == Fraction("0.24")
    (case,) = step(LOW, "t<", "0.61", EARLY)()
    assert (case.start, case.end) == (Fraction(1, 2), Fraction("0.61"))
    assert (
        step(replace(WIDE, bounds=WIDE.ranges | {"x0": (0, 0)}), "t<", "1/2", {"x0": "1"})() == []
    )


@pytest.mark.parametrize(
    ("first", "last"),
    [
        ("x^5", "3x^5 + 1"),
        ("1/(9 - x)", "x^2"),
        (pieces("1", "x", "3x - 2"), pieces("5/4", "x^3", "5x - 275/64")),
        (pieces("3/2", "x", "4x - 9/2"),) * 2,  # The kink is at the very end of the range.
    ],
)
def test_the_price_of_a_cycle_lies_within_its_form(first, last):
    games = links(first, "x^2", demands=["1", "1"]), links(last, "2", demands=["5/4", "1"])
    ranges = {"f0.0": "1/2 3/4", "f1.0": "1/2 3/4"}
    case, draw = case_of(between(*games), ranges), random.Random(0)
    forms, ends = newton.case_forms(case)
    for _ in range(200):
        known = {(name,): Fraction(draw.randint(-2, 2), 2) for name in ("t", "z0", "z1")} | {(): 1}
        at = {name: sum(c * known.get(u, 0) for u, c in own.items()) for name, own in forms.items()}
        if all(ends[name][0] <= at[name] <= ends[name][1] for name in ranges):
            part, prices = case.family.part(at["t"], at["t"]), []
            for e in (0, 1):
                value, slope = part.cost(0, e).at(at[f"x{e}"], right=draw.random() < 0.5)
                prices.append(value + at[f"f0.{e}"] * slope)
            radius = sum(abs(c) for u, c in forms["s0"].items() if u not in known)
            assert abs(prices[1] - prices[0] - at["s0"]) <= radius


def test_the_error_of_a_form_is_of_second_order():
    def error(ends):
        form = newton.case_forms(case_of(between(links("x^5", "x^5")), {"f0.0": ends}))[0]["s0"]
        return sum(abs(c) for unknown, c in form.items() if unknown not in ((), ("z0",)))

    assert 0 < error("0.499 0.501") < error("0.49 0.51") / 90
