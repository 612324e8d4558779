"""One visit to a case of a family: close it, or narrow it and choose what to split."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial

import numpy
from flint import fmpq

from asrg.numbers.rationals import from_float, from_fmpq
from asrg.numbers.roots import nearest
from certificates import RejectedError
from certificates.core.families.counts import RULES
from certificates.core.families.family_cases import FamilyCase
from gadget.gap.directions import Direction, exact_flow, natural_weights, power_of_ten, towards
from gadget.gap.frames import Frame
from gadget.gap.lagrangian import RelaxedSolution, extreme_total, relax
from gadget.gap.samples import Samples
from gadget.gap.stretches import gap_step, tolerance_for_narrowing
from gadget.gap.verdicts import Verdict
from gadget.kkt.conditions import Case, Step, number_text
from gadget.search.on_totals import cuts
from gadget.search.on_totals.state import grid_of
from gadget.search.ranges.corners import Corners, GapStep
from gadget.search.ranges.shaving import shaving
from gadget.search.settings import Settings

_SETTINGS = Settings()
# If the corners' gap is this many times the middle's, the range of t is what needs splitting.
_CORNER_LOSS = 2.5
# A total is split only if some range is this many times what t can move it; else both halves stay.
_LEAST_TIGHTENING = 0.9  # A bound that leaves more of its range is not worth the checker's time.
_DRIFTS = 10


@dataclass
class Visit:
    """The `steps` so far, and the `case` that they leave. `flows` are a guess at its equilibrium.

    A case whose totals are all within the share `finest` of their reach is not split any more.
    """

    case: FamilyCase
    finest: float
    flows: dict[tuple[int, int], fmpq] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)

    def run(self) -> list[FamilyCase] | None:
        """Return the subcases, or None if the case is left for a shorter range of t."""
        with numpy.errstate(all="ignore"), suppress(OverflowError):  # Floats span only so much.
            for _ in range(_SETTINGS.rounds_on_totals):
                if self._is_regular():
                    return []
                before = self.case
                if step := shaving(corners := Corners(before)):
                    return self._take(step)
                if (solution := self._relaxed(corners)) is None:
                    return self._split(corners, None)
                gap = self._gap(corners, solution)
                is_useful = gap is not None and gap.left < _SETTINGS.useful_narrowing
                if not (self._narrow(gap.step) if gap and is_useful else self._tighten(solution)):
                    return []
                if not self._narrow_flows(solution):
                    return []
                if not _has_shrunk(before, self.case, corners.middle.part.rising):
                    if self.case is not before and self._is_regular():
                        return []
                    is_limited = gap is not None and self._is_limited(corners, solution, gap)
                    return None if is_limited else self._split(Corners(self.case), solution)
        return None

    def _is_regular(self) -> bool:
        return self._take({"rule": "regular"}) == []

    def _relaxed(self, corners: Corners) -> RelaxedSolution | None:
        """Solve the middle's relaxation: with free weights if that refutes it, else with fixed."""
        middle, part = corners.middle, corners.middle.part
        if max(part.degrees) > _SETTINGS.highest_degree:
            return None
        samples = self._samples(middle, None)
        solution = relax(samples, free_weights=True)
        if solution is None or solution.value <= 0:
            solution = relax(samples, free_weights=False) or solution
        if solution:
            self.flows = solution.flows()
        return solution

    def _samples(self, case: Case, focus: list[fmpq] | None) -> Samples:
        part, grid = case.part, grid_of(case)
        start = Direction(exact_flow(part, self.flows, grid), {}, natural_weights(part), grid)
        frame = Frame(
            case, towards(part, start.flow, grid) if self.flows and case.is_priced else start
        )
        return Samples(frame, focus or frame.centres, len(part.ends).bit_length() + 2)

    def _gap(self, corners: Corners, solution: RelaxedSolution) -> GapStep | None:
        direction, near = solution.direction, solution.totals
        refutation = (
            corners.gap(direction, partial(_refuting, near)) if solution.value > 0 else None
        )
        return refutation or corners.gap(direction, partial(_narrowing, near))

    def _tighten(self, solution: RelaxedSolution) -> bool:
        """Move bounds towards the solution, until one fails. Return whether a case is left."""
        middle, totals = Corners(self.case).middle, solution.totals
        is_ready = middle.is_priced and solution.value <= 0
        for e in cuts.candidates(middle, solution, _SETTINGS) if is_ready else ():
            corners = Corners(self.case)
            low, high = corners.middle.range(f"x{e}")
            if cuts.has_breakpoint(corners.middle, e) or not low < totals[e] < high:
                break
            start, upper = (
                nearest(totals[e], power_of_ten((high - low) / 10**4)),
                2 * totals[e] < low + high,
            )
            side = corners.middle.copy()
            side.narrow(f"x{e}", ">" if upper else "<", start)
            found = extreme_total(self._samples(side, totals), e, upper=upper)
            if not found or found[1] > _SETTINGS.useful_bound:
                break
            near = [*found[0].totals]
            near[e] = start + ((high if upper else low) - start) * from_float(
                1.25 * max(found[1], 0) + 0.01
            )
            attempt = partial(_bounding, near, found[0].precision, upper)
            gap = corners.gap(found[0].direction, attempt, (e, start))
            if not gap or gap.left > _LEAST_TIGHTENING:
                break
            if not self._narrow(gap.step):
                return False
        return True

    def _narrow(self, step: Step | None) -> bool:
        """Take the step, and return whether a case is left."""
        if step and (left := self._take(step)) is not None:
            self.case = left[0] if left else self.case
            return bool(left)
        return True

    def _narrow_flows(self, solution: RelaxedSolution) -> bool:
        corners = Corners(self.case)
        if not corners.middle.is_priced:
            return True
        part, grid = corners.middle.part, grid_of(corners.middle)
        flows = exact_flow(part, solution.flows(), grid)
        with suppress(ZeroDivisionError):
            direction = towards(part, flows, grid)
            for i in range(len(part.legs)):
                if not self._narrow(corners.reply(direction, i)):
                    return False
                corners = corners if corners.case is self.case else Corners(self.case)
        return True

    def _is_limited(self, corners: Corners, solution: RelaxedSolution, gap: GapStep) -> bool:
        """Tell whether the range of t, more than the totals', keeps the case from narrowing."""
        if self.case.start == self.case.end:
            return False
        if solution.value > 0:
            return _refuting(solution.totals, Frame(corners.middle, solution.direction)) is not None
        frame = solution.samples.frame
        value = Fraction(solution.value) * from_fmpq(frame.unit * frame.price)
        return gap.floor < _CORNER_LOSS * value

    def _split(self, corners: Corners, solution: RelaxedSolution | None) -> list[FamilyCase] | None:
        middle, part = corners.middle, corners.middle.part
        wide = [
            e for e in part.rising if float(middle.width(f"x{e}") / part.reach[e]) > self.finest
        ]
        edges = (
            cuts.candidates(middle, solution, _SETTINGS) if solution and middle.is_priced else []
        )
        aims = {e: solution.totals[e] for e in edges if e in wide and solution}
        if not aims and wide:
            sizes = cuts.uncertainties(middle) if middle.is_priced else None
            e = max(
                wide, key=lambda e: sizes[e] if sizes else middle.width(f"x{e}") / part.reach[e]
            )
            aims = {e: sum(middle.range(f"x{e}"), fmpq(0)) / 2}
        if not (cut := cuts.best_cut(middle, aims, _SETTINGS.end_margin)):
            return None
        if max(middle.width(f"x{e}") for e in wide) < _DRIFTS * corners.drift:
            return None
        return self._take({"rule": "split", "variable": cut.variable, "at": number_text(cut.point)})

    def _take(self, step: Step) -> list[FamilyCase] | None:
        """Keep the step and return the cases that the checker leaves; None if it refuses."""
        try:
            left = RULES[step["rule"]](self.case, {k: v for k, v in step.items() if k != "rule"})
        except RejectedError:
            return None
        self.steps.append(step)
        return left


def _refuting(near: list[fmpq], frame: Frame) -> Verdict | None:
    verdict = gap_step(frame, 0, near=near, hopeless=0)
    return verdict if verdict and verdict.ranges is None else None


def _narrowing(near: list[fmpq], frame: Frame) -> Verdict | None:
    return gap_step(frame, tolerance_for_narrowing(frame), edges=frame.case.part.rising, near=near)


def _bounding(near: list[fmpq], precision: fmpq, upper: bool, frame: Frame) -> Verdict | None:
    """Narrow the one side of the total at which the frame is divided."""
    e, start = frame.divide or (0, near[0])
    spans = ((n, span) for n, span in enumerate(frame.spans) if span.edge == e)
    ignored = [n for n, span in spans if (span.left < start if upper else span.right > start)]
    tolerance = float(2 * precision / frame.unit / frame.price)
    return gap_step(frame, tolerance, edges=[e], near=near, ignored=ignored)


def _has_shrunk(before: FamilyCase, after: FamilyCase, edges: list[int]) -> bool:
    """Tell whether some total has lost so much of its range that another round should pay."""
    ends = ((before.ranges[f"x{e}"], after.ranges[f"x{e}"]) for e in edges)
    return any(d - c < _SETTINGS.useful_narrowing * (b - a) for (a, b), (c, d) in ends)
