"""Part a case from the breakpoints that keep it from being regular.

Where a branch folds at a breakpoint, both sides are regular for every t. Only a thin slice round
the breakpoint is left, and with that total all but fixed, a gap step refutes long ranges of t.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import product

from asrg.numbers.rationals import from_fmpq, to_fmpq
from asrg.numbers.roots import round_down
from certificates import RejectedError
from certificates.core.families.regular import regular
from gadget.gap.directions import power_of_ten
from gadget.kkt.conditions import Step, number_text
from gadget.search.ranges.corners import Corners

_MOST_BREAKPOINTS = 2  # Each doubles the tests, and symmetric edges come in pairs.
_THINNESS = 10**5  # The slice is this much thinner than what t can move a total.
_THIN_ENOUGH = 100  # A slice is shaved again only once it is no longer this much thinner.

_Side = tuple[str, Fraction, tuple[Fraction, Fraction]]


def shaving(corners: Corners) -> Step | None:
    """Return a split just beside a breakpoint, if what lies beyond it is regular."""
    case, middle = corners.case, corners.middle
    near = [
        (f"x{e}", b)
        for e, marks in enumerate(middle.part.marks)
        for b in marks
        if middle.low[f"x{e}"] <= b <= middle.high[f"x{e}"]
        and middle.width(f"x{e}") * _THIN_ENOUGH > corners.drift
    ]
    if not corners.drift or not 0 < len(near) == len(dict(near)) <= _MOST_BREAKPOINTS:
        return None
    margin = power_of_ten(corners.drift / _THINNESS)

    def sides(name: str, b: Fraction) -> Iterator[_Side]:
        low, high = case.ranges[name]
        below = from_fmpq(round_down(to_fmpq(b) - margin, margin))
        above = -from_fmpq(round_down(-to_fmpq(b) - margin, margin))
        yield from [(name, below, (low, below))] * (low < below)
        yield from [(name, above, (above, high))] * (above < high)

    for chosen in product(*(sides(name, from_fmpq(b)) for name, b in near)):
        try:
            regular(replace(case, bounds=case.ranges | {name: own for name, _, own in chosen}), {})
        except RejectedError:
            continue
        name, point, _ = chosen[0]
        return {"rule": "split", "variable": name, "at": number_text(to_fmpq(point))}
    return None
