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
from certificates.core.families.cycles import Cycle, cycles_of
from certificates.core.families.family_cases import FamilyCase
from gadget.gap.directions import Direction, exact_flow, natural_weights, power_of_ten, towards
from gadget.gap.frames import Frame
from gadget.gap.lagrangian import RelaxedSolution, extreme_total, relax
from gadget.gap.samples import Samples
from gadget.gap.stretches import gap_step, tolerance_for_narrowing
from gadget.gap.verdicts import Verdict
from gadget.kkt.conditions import Case, Step, flow, number_text
from gadget.search.on_totals import cuts
from gadget.search.on_totals.state import grid_of
from gadget.search.ranges.corners import Corners, GapStep
from gadget.search.ranges.newton import Linearized
from gadget.search.ranges.splitting import (
    MOST_BEND,
    MOST_EARS,
    SLIGHT_BEND,
    Cut,
    Limits,
    bend_of,
    global_cut,
    has_few_ears,
    local_cut,
    path_cut,
)
from gadget.search.settings import DEFAULTS

# If the corners' gap is this many times the middle's, the range of t is what needs splitting.
_CORNER_LOSS = 2.5
_LEAST_TIGHTENING = 0.9  # A bound that leaves more of its range is not worth the checker's time.
_CHEAP_EARS = 3  # Each ear doubles the test for regularity, so with more it is the last resort.
_GRAINS = 20  # In the shortest range of t. Finer bounds would only lengthen the numbers of a gap.


@dataclass
class Visit:
    """The `steps` so far, the `case` that they leave, and a guess at its equilibrium's `flows`."""

    case: FamilyCase
    limits: Limits
    flows: dict[tuple[int, int], fmpq] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)

    def run(self) -> list[FamilyCase] | None:
        """Return the subcases, or None if the case is left for a shorter range of t.

        A case that has shrunk so much that another visit should pay is its own one subcase.
        """
        with numpy.errstate(all="ignore"), suppress(OverflowError):  # Floats span only so much.
            if (left := self._run()) is not None:
                return left
            return self._take({"rule": "regular"})
        return None

    def _run(self) -> list[FamilyCase] | None:
        before, corners = self.case, Corners(self.case)
        if self._is_regular():
            return []
        if (cycles := local_cycles(before)) is not None:
            if not self._newton(corners, cycles):
                return []
            if _has_shrunk(before, self.case, corners.middle.part.rising):
                return [self.case]
            if self.case is not before:
                if len(local_cycles(self.case) or cycles) < len(cycles):
                    return [self.case]
                if self._is_regular():
                    return []
                corners = Corners(self.case)
            if has_few_ears(cycles) and _bend(corners, cycles) <= SLIGHT_BEND:
                return self._split(local_cut(corners, cycles, self.limits))
        if (solution := self._relaxed(corners)) is None:
            cut = path_cut(corners, self.limits) if self.case.live else None
            return self._split(cut or global_cut(corners, None, self.limits))
        gap = self._gap(corners, solution)
        is_useful = gap is not None and gap.left < DEFAULTS.useful_narrowing
        if not (self._narrow(gap.step) if gap and is_useful else self._tighten(solution)):
            return []
        if not self._narrow_flows(solution):
            return []
        if _has_shrunk(before, self.case, corners.middle.part.rising):
            return [self.case]
        if self.case is not before and self._is_regular():
            return []
        narrowed = Corners(self.case)
        if cycles is None and local_cycles(self.case) is not None:
            return [self.case]
        if self.case.live and (cut := path_cut(narrowed, self.limits)):
            return self._split(cut)
        is_limited = gap is not None and self._is_limited(corners, solution, gap)
        cut = None if is_limited else global_cut(narrowed, solution, self.limits)
        if not cut and cycles and _bend(narrowed, cycles) <= MOST_BEND:
            cut = local_cut(narrowed, cycles, self.limits)
        return self._split(cut)

    def _is_regular(self) -> bool:
        cycles = local_cycles(self.case)
        is_cheap = cycles is not None and sum(cycle.is_ear for cycle in cycles) <= _CHEAP_EARS
        return is_cheap and self._take({"rule": "regular"}) == []

    def _newton(self, corners: Corners, cycles: list[Cycle]) -> bool:
        """Take a `newton` step if there is one, and return whether a case is left."""
        part = corners.middle.part
        pairs = [(cycle.leg, cycle.first) for cycle in cycles]
        pairs += [p for p in part.pairs if p[1] in part.rising or not corners.middle.low[flow(p)]]
        targets = ["t", *(f"x{e}" for e in part.rising), *map(flow, pairs)]
        with suppress(RejectedError):
            linearized = Linearized(self.case)
            if step := linearized.step(targets, self.limits.shortest / _GRAINS):
                left = linearized.left_by(step)
                self.steps.append(step)
                self.case = left[0] if left else self.case
                return bool(left)
        return True

    def _relaxed(self, corners: Corners) -> RelaxedSolution | None:
        """Solve the middle's relaxation: with free weights if that refutes it, else with fixed."""
        middle, part = corners.middle, corners.middle.part
        if max(part.degrees) > DEFAULTS.highest_degree:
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
        for e in cuts.candidates(middle, solution, DEFAULTS) if is_ready else ():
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
            if not found or found[1] > DEFAULTS.useful_bound:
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

    def _split(self, cut: Cut | None) -> list[FamilyCase] | None:
        return cut and self._take({"rule": "split", "variable": cut[0], "at": number_text(cut[1])})

    def _take(self, step: Step) -> list[FamilyCase] | None:
        """Keep the step and return the cases that the checker leaves; None if it refuses."""
        try:
            left = RULES[step["rule"]](self.case, {k: v for k, v in step.items() if k != "rule"})
        except RejectedError:
            return None
        self.steps.append(step)
        return left


def local_cycles(case: FamilyCase) -> list[Cycle] | None:
    """Return the case's cycles, if its supports are so nearly known that Newton's method pays."""
    with suppress(RejectedError):
        cycles = cycles_of(case)[1]
        return cycles if sum(cycle.is_ear for cycle in cycles) <= MOST_EARS else None
    return None


def _bend(corners: Corners, cycles: list[Cycle]) -> float:
    return bend_of(corners.middle, ((cycle.leg, e) for cycle in cycles for e in cycle.signs))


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
    """Tell whether t or a total has lost so much of its range that another visit should pay."""
    ends = [(before.ranges[f"x{e}"], after.ranges[f"x{e}"]) for e in edges]
    ends.append(((before.start, before.end), (after.start, after.end)))
    return any(d - c < DEFAULTS.useful_narrowing * (b - a) for (a, b), (c, d) in ends)
