"""The search on totals: the gap inequality narrows a case, and only steep edges are split.

No support is ever chosen, so gentle edges and further players add no cases.
"""

from __future__ import annotations

from dataclasses import replace

import numpy
from flint import fmpq

from asrg.workers.reporting import report
from gadget.algebra.floats import median
from gadget.equilibria.locating import is_at, settle
from gadget.equilibria.points import Point
from gadget.gap.directions import Direction, exact_flow, natural_weights, reweighted
from gadget.gap.frames import Frame
from gadget.gap.mixes import Mix, best_mix
from gadget.gap.samples import Samples
from gadget.gap.stretches import gap_step
from gadget.kkt.conditions import Case, total_ranges
from gadget.proofs.uniqueness import by_costs, is_gentle
from gadget.search.closing import Attempt, attempt, direction_of, grid_of, lies_in, proved_point
from gadget.search.cuts import Cut, blind_aim, cheats, doubts, plan_for, round_dips
from gadget.search.outcome import Outcome

_ROUNDS = 12
_MANY_PAIRS = 300
_MOST_BLOCK_ENTRIES = 20_000_000  # Of the matrix that finds a best direction: about 2 GB.
_HIGHEST_DEGREE = 40
_MOST_DIPS = 4


def visit(case: Case, outcome: Outcome) -> list[Case] | None:
    """Close the case, or narrow and split it, and return the subcases; None if neither helps."""
    with numpy.errstate(all="ignore"):
        try:
            return _Visit(case, outcome).run()
        except OverflowError:
            return None


class _Visit:
    """The work on one case. Each method that takes a step writes it down.

    `doubted` counts the mixes that promised a refutation that exact bounds did not give.
    """

    def __init__(self, case: Case, outcome: Outcome) -> None:
        self.case, self.part, self.outcome = case, case.part, outcome
        self.inside = [point for point in outcome.points if lies_in(case, point)]
        self.last: Attempt | None = None
        self.searched, self.dips = False, dict[int, fmpq]()
        self.large = len(self.part.pairs) > _MANY_PAIRS
        self.doubted = 0

    @property
    def known(self) -> Point | None:
        return self.inside[0] if len(self.inside) == 1 else None

    def run(self) -> list[Case] | None:
        case, mix, direct = self.case, None, self.large or not self.case.depth
        if self._close(narrowed=False):
            return []
        if case.plan:
            return self._follow(case.plan)
        degrees = (
            cost.degree(k) for cost in self.part.costs for k in range(len(cost.coefficients))
        )
        for _ in range(_ROUNDS if max(degrees) <= _HIGHEST_DEGREE else 0):
            dipped = False
            if self.known and direct:  # Where costs are monotone, no direction is better.
                self.dips, tries = {}, reweighted(self.part, direction_of(case, self.known))
                left = next((share for share in map(self._narrow, tries) if share < 0.5), 0.5)
                dipped = left >= 0.3 and self.large and bool(self._round_dips())
                direct, again = left < 0.3 or dipped, True
            elif (mix := self._best_mix()) is None:
                break
            elif mix.value > 0 and not self.inside and self._narrow(mix.direction, refute=True) < 0:
                return []
            else:
                convex = mix.value > 0 or not cheats(case, mix)
                if (convex or mix.kept < 0.6) and self._locate(mix, convex):
                    left, again, direct = 0, convex, convex
                elif self._shares_a_kink() or not (convex or mix.kept < 0.6):
                    break
                else:
                    left = self._narrow(mix.direction)
                    again = convex and left < 0.8
                    if mix.value > 0 and not self.inside and self.doubted < 3:
                        again, self.doubted = True, self.doubted + 1
            if self.outcome.segment:
                return [case]
            if left < 0 or self._close(narrowed=left < 0.9):
                return []
            # Narrower flows may have made the edges that dip gentle.
            if not again or (dipped and self._round_dips()) or (self._seems_tied() and not direct):
                break
        if (cases := self._split(mix)) is None:
            self._give_up()
        return cases

    def _best_mix(self) -> Mix | None:
        """Return the best direction, with any weights unless these lose sight of the widest ranges.

        Free weights refute most, as they can single out the legs that are in trouble.
        """
        case, part = self.case, self.part
        report("looking for a direction")
        if case.guide or self.inside:
            start = case.guide or direction_of(case, self.inside[0])
        else:
            start = Direction(
                exact_flow(part, {}, grid := grid_of(case)), {}, natural_weights(part), grid
            )
        frame = Frame(case, start)
        if 16 * len(frame.leg) * frame.leg.size > _MOST_BLOCK_ENTRIES:
            return None
        if self.known:
            case.focus = [low for low, _ in total_ranges(part, self.known.ranges)]
        halvings = len(part.ends).bit_length() + 2 * self.doubted  # Errors add up over the edges.
        samples = Samples(frame, case.focus or frame.centres, halvings)
        mix = None if self.inside and case.is_priced else best_mix(samples, weighted=True)
        if mix is None or (mix.value <= 0 and not self._is_focused(mix)):
            mix = best_mix(samples, weighted=False) or mix
        if mix:
            case.focus = mix.means
        if mix and mix.value <= 0:
            case.guide = replace(mix.direction, weights=natural_weights(part))
        return mix

    def _is_focused(self, mix: Mix) -> bool:
        case, spread = self.case, cheats(self.case, mix)
        if not (spread and case.is_priced):
            return bool(spread) or not case.is_priced
        in_doubt = doubts(case)
        return in_doubt[spread[0]] * 10**4 >= max(in_doubt)

    def _round_dips(self) -> list[Cut]:
        """Return cuts round the known equilibrium, where its own direction fails.

        In a large part, such a dip is often on an edge too small for the best mix to notice.
        """
        if not (self.known and self.dips):
            return []
        totals = total_ranges(self.part, self.known.ranges)
        return round_dips(self.case, totals, self.dips)[:_MOST_DIPS]

    def _seems_tied(self) -> bool:
        """Return whether to leave the last edges to the search on supports, which is dear."""
        patience = len(self.case.open_pairs()) // 20
        return bool(self.last and self.last.nearly) and self.case.near_misses > patience

    def _shares_a_kink(self) -> bool:
        return any(len(self.part.users[e]) > 1 for e in self.case.pins())

    def _narrow(self, direction: Direction, *, refute: bool = False) -> float:
        """Take a gap step; return the mean share of the ranges that is left, or -1 for none."""
        report("narrowing the totals")
        case, frame = self.case, Frame(self.case, direction)
        energies = (frame.weight * frame.slope).max(axis=0) * numpy.minimum(
            frame.width, frame.centre
        ) ** 2
        scale = float(median(energies[energies > 0])) if energies.any() else 1.0
        if (
            verdict := gap_step(frame, 0, hopeless=0) if refute else gap_step(frame, scale * 1e-4)
        ) is None:
            return 1
        if verdict.ranges is None:
            self.outcome.steps.append(verdict.step)
            return -1
        self.dips = self.dips or verdict.dips
        widths = [(case.width(f"x{e}"), high - low) for e, (low, high) in enumerate(verdict.ranges)]
        shares = [float(after / before) for before, after in widths if before] or [1]
        mean = sum(shares) / len(shares)
        # In a large part a step is dear to check, and a split at a dip does more than a weak one.
        if (mean < 0.7 if self.large and verdict.dips else min(shares) < 0.9) or not case.is_priced:
            self.outcome.steps.append(verdict.step)
            for e, (low, high) in enumerate(verdict.ranges):
                case.narrow(f"x{e}", ">", low)
                case.narrow(f"x{e}", "<", high)
            self.last, self.searched = None, self.searched and mean > 0.3
            return mean
        return max(mean, 0.9)

    def _close(self, narrowed: bool) -> bool:
        """Close the case if it is empty, or if the known equilibrium is the only one in it."""
        case, known = self.case, self.known
        closing = case.clash() or (known and by_costs(case, known))
        narrowed = narrowed and not self.last  # An attempt on the same totals would fail again.
        if not closing and known and narrowed and case.is_priced and self._is_smooth(known):
            self.last = attempt(case, known)
            closing, case.near_misses = self.last.closing, case.near_misses + self.last.nearly
            if closing or len(case.open_pairs()) > len(self.last.case.open_pairs()) + _MANY_PAIRS:
                self._adopt(self.last)  # Later steps will have far fewer flows to bound.
        self.outcome.steps += [closing] if closing else []
        return bool(closing)

    def _adopt(self, narrower: Attempt) -> None:
        case, other = self.case, narrower.case
        case.low, case.high, case.crossed = other.low, other.high, other.crossed
        self.outcome.steps += narrower.steps
        self.last = replace(narrower, steps=[])

    def _give_up(self) -> None:
        """Leave the flows as narrow as they can be made, for the search on supports."""
        if self.known and self.case.is_priced:
            self._adopt(self.last or attempt(self.case, self.known))

    def _is_smooth(self, known: Point | None = None) -> bool:
        """Return whether no range holds a kink or a sharp bend, but for those at the point."""
        case, part = self.case, self.part
        totals = total_ranges(part, known.ranges) if known else None
        for e, marks in enumerate(part.marks):
            low, high = case.range(f"x{e}")
            inner = (b for b in marks if low < b < high)
            elsewhere = any(not (totals and totals[e][0] <= b <= totals[e][1]) for b in inner)
            if elsewhere and not is_gentle(part, e, part.users[e], (low, high)):
                return False
        return True

    def _locate(self, mix: Mix, convex: bool) -> bool:
        """Look for an equilibrium near the mean, once at each scale; return if one is inside."""
        if self.inside or self.searched or not (convex or self._is_smooth()):
            return False
        self.searched, legs = True, self.part.legs
        rough = {
            (i, e): f
            for (i, e), f in mix.flows().items()
            if 1000 * f > legs[i].demand or 10 * f > self.case.width(f"x{e}") > 0
        }
        near = settle(self.part, rough, self.case.pins())
        if (
            near
            and not any(
                set(point.used) <= set(near[0].pairs) and is_at(point, *near)
                for point in self.outcome.points
            )
            and (point := proved_point(*near))
        ):
            self.outcome.record(point)
            self.inside = [point] if lies_in(self.case, point) else []
        return bool(self.inside or self.outcome.segment)

    def _split(self, mix: Mix | None) -> list[Case] | None:
        """Split a steep edge at a breakpoint if it has one, and otherwise near the mix's mean."""
        case = self.case
        if self._shares_a_kink() or self._seems_tied():
            return None
        if self.known and not mix and (plan := self._round_dips()):
            case.guide = direction_of(case, self.known)  # A good start for the halves without it.
            return self._follow(plan)
        aims = {e: mix.means[e] for e in cheats(case, mix)} if mix else {}
        if not aims and case.is_priced and len(case.open_pairs()) > _MANY_PAIRS:
            mix, aims = None, blind_aim(case)  # Even that is better than supports in a large part.
        plan = plan_for(case, aims, unrefuted=bool(mix and mix.value <= 0))
        return self._follow(plan) if plan else None

    def _follow(self, plan: list[Cut]) -> list[Case]:
        """Make the plan's first cut, and leave the rest to one half."""
        (variable, point, tie, upwards), *rest = plan
        self.case.plan = []
        step, *cases = self.case.split(variable, point, tie)
        self.outcome.steps.append(step)
        cases[upwards].plan = rest
        return cases
