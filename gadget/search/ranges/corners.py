"""Steps that hold at every corner of a family's case, from one direction for its middle.

The search keeps no copy of the checker's ranges: it hands each step to the checker's own rule.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy
from flint import fmpq

from asrg.numbers.rationals import from_float, to_fmpq
from asrg.numbers.roots import nearest
from certificates.core.families.family import Family
from certificates.core.families.family_cases import FamilyCase
from certificates.core.model.costs import Cost
from gadget.equilibria.supports import totals_of
from gadget.gap.directions import Direction, power_of_ten
from gadget.gap.frames import Frame
from gadget.gap.replies import reply_bounds
from gadget.gap.verdicts import Verdict
from gadget.kkt.conditions import Case, Step, flow, number_text
from gadget.kkt.parts import Leg, Pair, Part
from gadget.kkt.piecewise import Curve

_Corner = tuple[Fraction, Fraction]

_FLAT = 1e-7  # The slope that a constant cost is given, as a share of the greatest


class GapStep(NamedTuple):
    """A `step`, and the fraction that it has `left` of the range that it narrows most."""

    step: Step
    left: float

    @property
    def floor(self) -> Fraction:
        """The least, over the corners, of the sum of the edges' floors."""
        return min(
            sum((min(Fraction(bound) for _, bound, _ in edge) for edge in corner), Fraction(0))
            for corner in self.step["bounds"]
        )


class Corners:
    """A case of a family as ordinary cases: one in the `middle` of its range, and its corners."""

    def __init__(self, case: FamilyCase) -> None:
        self.case, self.places = case, case.family.corners(case.start, case.end)
        self._ends = [
            {v: to_fmpq(ends[side]) for v, ends in case.ranges.items()} for side in (0, 1)
        ]

    @cached_property
    def middle(self) -> Case:
        """The game halfway along, within the case's ranges."""
        t = (self.case.start + self.case.end) / 2
        return self._at(*self.case.family.corners(t, t)[0])

    @cached_property
    def drift(self) -> fmpq:
        """A rough guess at how far the totals of an equilibrium move from corner to corner."""
        first, last = (_part(self.case.family, *self.places[n]) for n in (0, -1))
        middle, zero = self.middle, fmpq(0)
        drift = sum(
            (abs(a.demand - b.demand) for a, b in zip(first.legs, last.legs, strict=True)), zero
        )
        if middle.is_priced and first.costs != last.costs:
            centres = [sum(middle.range(f"x{e}"), zero) / 2 for e in first.carriers]
            at = [[c.at(x) for c, x in zip(p.costs, centres, strict=True)] for p in (first, last)]
            change = max(abs(a[0] - b[0]) for a, b in zip(*at, strict=True))
            slopes = [slope for own in at for _, slope in own if slope]
            drift += change * len(slopes) / sum(slopes, zero) if slopes else change
        return drift

    def gap(
        self,
        direction: Direction,
        attempt: Callable[[Frame], Verdict | None],
        divide: tuple[int, fmpq] | None = None,
    ) -> GapStep | None:
        """Return a gap step, unless the attempt fails at some corner."""
        directions, verdicts = self._directions(direction), []
        for place in self.places:
            if (verdict := attempt(Frame(self._at(*place), directions[place], divide))) is None:
                return None
            verdicts.append(verdict)
        edges = [verdict.step["edges"] for verdict in verdicts]
        weights = [*map(number_text, direction.weights)]
        step = self._step("gap", weights, self.middle.part.pairs, directions, edges)
        left = [verdict.ranges for verdict in verdicts if verdict.ranges]
        fractions = (
            float((max(own[e][1] for own in left) - min(own[e][0] for own in left)) / width)
            for e in self.middle.part.rising
            if left and (width := self.middle.width(f"x{e}"))
        )
        return GapStep(step, min(fractions, default=0))

    def reply(self, direction: Direction, i: int) -> Step | None:
        """Return a step that narrows a leg's flows, if all corners narrow one of them."""
        directions = self._directions(direction)
        found = [reply_bounds(self._at(*place), directions[place], i) for place in self.places]
        if not (common := [bound for bound in found[0] if all(bound in own for own in found)]):
            return None
        bounds = [{"".join(bound): number_text(own[bound]) for bound in common} for own in found]
        pairs = [(i, e) for e in self.middle.part.legs[i].edges]
        return self._step("reply", i, pairs, directions, bounds)

    def _step(
        self,
        kind: str,
        whom: object,
        pairs: list[tuple[int, int]],
        directions: dict[_Corner, Direction],
        corners: list[object] | list[dict[str, str]],
    ) -> Step:
        data = {place: own.data(self.middle.part, pairs) for place, own in directions.items()}
        return {
            "rule": "corners",
            "kind": kind,
            "for": whom,
            "potentials": [
                *{costs: own["potentials"] for (costs, _), own in data.items()}.values()
            ],
            "flows": [*{demands: own["flow"] for (_, demands), own in data.items()}.values()],
            "bounds": corners,
        }

    def _directions(self, direction: Direction) -> dict[_Corner, Direction]:
        """Return the direction for each corner: its flow scaled, and its potentials shifted."""
        found, middle = {}, self.middle.part
        for place in self.places:
            part = _part(self.case.family, *place)
            scales = [a.demand / b.demand for a, b in zip(part.legs, middle.legs, strict=True)]
            flows = {p: k * scales[p[0]] for p, k in direction.flow.items() if scales[p[0]]}
            shifted = (
                direction.potentials
                if part.costs is middle.costs
                else self._shifted(direction, part)
            )
            found[place] = replace(direction, flow=flows, potentials=shifted)
        return found

    def _shifted(self, direction: Direction, part: Part) -> dict[Pair, fmpq]:
        """Return potentials that follow the change to the part's costs, best of all on flat edges.

        A mismatch r costs an edge's share about r²/slope, so this is a problem of least squares.
        On an edge that is too dear anyway it costs next to nothing.
        """
        middle, potentials = self.middle, dict(direction.potentials)
        totals = [
            min(max(x, middle.low[f"x{e}"]), middle.high[f"x{e}"])
            for e, x in enumerate(totals_of(part, direction.flow))
        ]
        for i, leg in enumerate(part.legs):
            edges = [
                e
                for e in leg.edges
                if middle.high[flow((i, e))] and part.cost((i, e)).is_finite(totals[e])
            ]
            signs = numpy.zeros((len(edges), 1 + max(part.nodes(i))))
            changes, slopes, slacks = numpy.zeros((3, len(edges)))
            for n, e in enumerate(edges):
                new, old = (own.cost((i, e)).at(totals[e]) for own in (part, middle.part))
                k, signs[n, list(part.ends[e])] = direction.flow.get((i, e), 0), (-1, 1)
                changes[n] = float(new[0] - old[0] + leg.nu * k * (new[1] - old[1]))
                slacks[n] = float(old[0] + leg.nu * k * old[1] - direction.rise(part, (i, e)))
                slopes[n] = float(old[1])
            if size := max(map(abs, changes), default=0):
                slopes += (_FLAT * max(slopes) or 1) + slacks**2 / size / float(
                    middle.part.legs[i].demand
                )
                scale = slopes**-0.5
                shifts = numpy.linalg.lstsq(signs * scale[:, None], changes * scale)[0]
                unit = power_of_ten(from_float(size)) / 10**6
                for node in part.nodes(i):
                    shift = nearest(from_float(float(shifts[node])), unit)
                    potentials[i, node] = potentials.get((i, node), 0) + shift
        return potentials

    def _at(self, costs_at: Fraction, demands_at: Fraction) -> Case:
        case = Case(
            _part(self.case.family, costs_at, demands_at), dict(self._ends[0]), dict(self._ends[1])
        )
        case.bound_prices()
        return case


@lru_cache(maxsize=64)
def _part(family: Family, costs_at: Fraction, demands_at: Fraction) -> Part:
    """Return the checker's part as the engine holds one."""
    part = family.part(costs_at, demands_at)
    legs = tuple(
        Leg(leg.source, leg.target, to_fmpq(leg.demand), leg.edges, leg.curves, 1, leg.nonatomic)
        for leg in part.legs
    )
    costs, reach = _curves(family, costs_at), tuple(map(to_fmpq, part.ceilings))
    return Part(part.ends, costs, reach, legs, part.carriers[len(part.ends) :])


@lru_cache(maxsize=64)
def _curves(family: Family, t: Fraction) -> tuple[Curve, ...]:
    return tuple(map(_curve, family.part(t, t).costs))


def _curve(cost: Cost) -> Curve:
    tops = tuple(tuple(map(to_fmpq, piece.top)) for piece in cost.pieces)
    bottoms = tuple(tuple(map(to_fmpq, piece.bottom)) for piece in cost.pieces)
    capacity = None if cost.capacity is None else to_fmpq(cost.capacity)
    divisors = bottoms if max(map(len, bottoms)) > 1 else ()
    return Curve(tuple(map(to_fmpq, cost.breakpoints)), tops, divisors, capacity)
