"""The search on totals: the gap inequality narrows a case, and only steep edges are split.

No support is ever chosen, so gentle edges and further players add no cases.
"""

from __future__ import annotations

from dataclasses import replace

import numpy
from flint import fmpq

from asrg.numbers.roots import round_down
from asrg.workers.serving import report
from gadget.equilibria.enclosed import enclose
from gadget.equilibria.locating import equilibrium_at, is_at, settle
from gadget.equilibria.points import Point
from gadget.equilibria.supports import Support, grow
from gadget.gap.confining import confine
from gadget.gap.directions import Direction, exact_flow, natural_weights, power_of_ten, towards
from gadget.gap.frames import Frame
from gadget.gap.hull import Mix, best_mix
from gadget.gap.replies import narrow_flows
from gadget.gap.stretches import gap_step
from gadget.kkt.conditions import Case, Step, total_ranges
from gadget.proofs.uniqueness import by_box, by_costs, by_moduli, is_gentle
from gadget.search.outcome import Outcome

_ROUNDS = 12
_MANY_PAIRS = 300
_MOST_DENSE_CYCLES = 600


def proved_point(support: Support, centre: list[fmpq]) -> Point | None:
    """Return the equilibrium next to a sharp guess, in the strongest form that is affordable."""
    point = equilibrium_at(support, centre) or confine(support, centre)
    return point or (enclose(support, centre) if len(centre) <= _MOST_DENSE_CYCLES else None)


def visit(case: Case, outcome: Outcome) -> list[Case] | None:
    """Close the case, or narrow and split it, and return the subcases; None if neither helps."""
    with numpy.errstate(all="ignore"):
        try:
            return _Visit(case, outcome).run()
        except OverflowError:
            return None


class _Visit:
    def __init__(self, case: Case, outcome: Outcome) -> None:
        self.case, self.part, self.outcome = case, case.part, outcome

    def run(self) -> list[Case] | None:
        case, mix, direct, searched = self.case, None, not self.case.depth, False
        for count in range(_ROUNDS):
            inside = [point for point in self.outcome.points if _lies_in(case, point)]
            known = inside[0] if len(inside) == 1 else None
            if self._close(known, narrowed=count > 0 or case.depth > 0):
                return []
            if known and direct:
                direct = self._narrow(_towards(case, known)) < 0.3
                continue
            if (mix := self._best_mix(inside)) is None:
                break
            convex = mix.value > 0 or not self._cheats(mix)
            if mix.value > 0 and not inside and self._narrow(mix.direction, refute=True) < 0:
                return []
            if not (inside or searched) and (convex or self._is_smooth()):
                searched = True
                if self._locate(mix):
                    if self.outcome.segment:
                        return [case]
                    direct = convex
                    continue
            if self._shares_a_kink() or not (convex or mix.kept.mean() < 0.6):
                break
            if (shrink := self._narrow(mix.direction)) < 0:
                return []
            if shrink > 0.8:
                break
        if mix is None or _widest(case) < 1e-9 or self._shares_a_kink():
            return None
        return self._split(mix)

    def _best_mix(self, inside: list[Point]) -> Mix | None:
        """Return the best direction, with any weights unless these lose sight of the widest ranges.

        Free weights refute most, as they can single out the legs that are in trouble.
        """
        case = self.case
        frame = Frame(case, case.guide or _any_direction(case, inside))
        mix = None if inside else best_mix(frame, weighted=True)
        if mix is None or (mix.value <= 0 and not self._is_focused(mix)):
            mix = best_mix(frame, weighted=False) or mix
        if mix and mix.value <= 0:
            case.guide = replace(mix.direction, weights=natural_weights(self.part))
        return mix

    def _is_focused(self, mix: Mix) -> bool:
        case, cheats = self.case, self._cheats(mix)
        if not (cheats and case.is_priced):
            return bool(cheats)
        doubts = {
            e: case.width(f"x{e}") * case.high[f"x{e}"] * max(case.width(f"d{k}") for k in own)
            for e, own in enumerate(self.part.curves_on)
        }
        return doubts[cheats[0]] >= max(doubts.values()) / 10**4

    def _cheats(self, mix: Mix) -> list[int]:
        """Return the steep edges on which the mix gains by spreading, the worst first."""
        case, part = self.case, self.part
        order = (int(e) for e in numpy.argsort(-mix.cheating) if mix.cheating[e] >= 0.05)
        return [e for e in order if not is_gentle(part, e, part.users[e], case.range(f"x{e}"))]

    def _shares_a_kink(self) -> bool:
        return any(len(self.part.users[e]) > 1 for e in self.case.pins())

    def _narrow(self, direction: Direction, *, refute: bool = False) -> float:
        """Take a gap step; return the mean share of the ranges that is left, or -1 for none."""
        report("narrowing the totals")
        case, frame = self.case, Frame(self.case, direction)
        energies = frame.slope.max(axis=1) * numpy.minimum(frame.width, frame.centre) ** 2
        scale = float(numpy.median(energies[energies > 0])) if energies.any() else 1.0
        verdict = gap_step(frame, 0 if refute else scale * 1e-4)
        if verdict is None:
            return 1
        if verdict.ranges is None:
            self.outcome.steps.append(verdict.step)
            return -1
        widths = [(case.width(f"x{e}"), high - low) for e, (low, high) in enumerate(verdict.ranges)]
        shares = [float(after / before) for before, after in widths if before] or [1]
        if min(shares) < 0.9:
            self.outcome.steps.append(verdict.step)
            for e, (low, high) in enumerate(verdict.ranges):
                case.narrow(f"x{e}", ">", low)
                case.narrow(f"x{e}", "<", high)
        return sum(shares) / len(shares)

    def _close(self, known: Point | None, narrowed: bool) -> bool:
        """Close the case if it is empty, or if the known equilibrium is the only one in it."""
        case, steps = self.case, list[Step]()
        closing = case.clash() or (known and by_costs(case, known))
        if not closing and known and narrowed and case.is_priced and self._is_smooth(known):
            report("narrowing the flows")
            trial, direction = case.copy(), _towards(case, known)
            for _ in range(3):
                before = len(trial.undecided_pairs())
                steps += narrow_flows(trial, direction)
                closing = by_moduli(trial, known, natural_weights(self.part)) or _by_box(
                    trial, known
                )
                if closing or 4 * len(trial.undecided_pairs()) >= 3 * before:
                    break
            if not closing and len(case.open_pairs()) > len(trial.open_pairs()) + _MANY_PAIRS:
                self.outcome.steps += steps  # Later steps will have far fewer flows to bound.
                case.low, case.high, case.crossed = trial.low, trial.high, trial.crossed
        if closing:
            self.outcome.steps += [*steps, closing]
        return bool(closing)

    def _is_smooth(self, known: Point | None = None) -> bool:
        """Return whether no range holds a breakpoint, but for those that the point lies on."""
        totals = total_ranges(self.part, known.ranges) if known else None
        return not any(
            low < b < high and not (totals and totals[e][0] <= b <= totals[e][1])
            for e, marks in enumerate(self.part.marks)
            for b in marks
            for low, high in [self.case.range(f"x{e}")]
        )

    def _locate(self, mix: Mix) -> bool:
        """Look for a new equilibrium near the mix's mean."""
        legs, pins = self.part.legs, self.case.pins()
        rough = {p: f for p, f in mix.flows.items() if 1000 * f > legs[p[0]].demand}
        near = settle(self.part, rough, pins)
        if near is None or any(_is_same(point, *near) for point in self.outcome.points):
            return False
        if point := proved_point(*near):
            self.outcome.record(point)
        return bool(point)

    def _split(self, mix: Mix) -> list[Case] | None:
        """Split a steep edge at a breakpoint if it has one, and otherwise near the mix's mean."""
        case, cheats, choices = self.case, self._cheats(mix), list[tuple[str, fmpq, str]]()
        for e in cheats:
            (low, high), mean = case.range(f"x{e}"), mix.means[e]
            if marks := [b for b in self.part.marks[e] if low < b < high]:
                choices.append((f"x{e}", min(marks, key=lambda b: abs(b - mean)), "below"))
        choices += filter(None, map(case.break_split, cheats))
        for e in (e for e in cheats if case.width(f"x{e}")):
            low, high = case.range(f"x{e}")
            point = min(max(mix.means[e], (4 * low + high) / 5), (low + 4 * high) / 5)
            choices.append((f"x{e}", round_down(point, (high - low) / 100), "below"))
        choices += filter(None, map(case.break_split, range(len(mix.means))))
        if not choices:
            return None
        step, *cases = case.split(*choices[0])
        self.outcome.steps.append(step)
        return cases


def _lies_in(case: Case, point: Point) -> bool:
    totals = enumerate(total_ranges(case.part, point.ranges))
    return all(case.low[f"x{e}"] <= high and low <= case.high[f"x{e}"] for e, (low, high) in totals)


def _is_same(point: Point, support: Support, centre: list[fmpq]) -> bool:
    return set(point.used) <= set(support.pairs) and is_at(point, support, centre)


def _widest(case: Case) -> float:
    return max(float(case.width(f"x{e}") / reach) for e, reach in enumerate(case.part.reach))


def _grid(case: Case) -> fmpq:
    widths = sorted(filter(None, (case.width(f"x{e}") for e in range(len(case.part.ends)))))
    smallest = min(leg.demand for leg in case.part.legs)
    return power_of_ten(min([smallest, *widths[len(widths) // 2 :]]) / 10**6)


def _towards(case: Case, point: Point) -> Direction:
    flows = {pair: low for pair in point.used if (low := point.ranges[pair][0])}
    return towards(case.part, flows, _grid(case))


def _any_direction(case: Case, known: list[Point]) -> Direction:
    if known:
        return _towards(case, known[0])
    part, grid = case.part, _grid(case)
    return Direction(exact_flow(part, {}, grid), {}, natural_weights(part), grid)


def _by_box(case: Case, known: Point) -> Step | None:
    if case.undecided_pairs():
        return None
    support = grow(case.part, case.open_pairs())
    if not support or len(support.cycles) > _MOST_DENSE_CYCLES or not known.is_stationary(support):
        return None
    return by_box(case, support, known)
