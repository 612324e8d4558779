"""Find a curve of equilibria: players trade flow on a kink, or one moves among its constant costs.

Such flow goes round the cycles that a support *holds*. The other cycles follow it, and balance.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice, product

from flint import fmpq

from asrg.numbers.roots import round_down
from gadget.algebra.linear import null_vectors
from gadget.equilibria.bounded import DIGITS
from gadget.equilibria.held import enclose_held
from gadget.equilibria.lines import find_line
from gadget.equilibria.locating import equilibrium_at, settle
from gadget.equilibria.newton import newton
from gadget.equilibria.points import ExactPoint, Point, is_same
from gadget.equilibria.segments import Continuum, find_segment
from gadget.equilibria.supports import Support, flat_at, lengths_of, marginal_costs, totals_of
from gadget.kkt.conditions import total_ranges
from gadget.kkt.parts import Pair, Part
from gadget.kkt.paths import holds_a_cycle, potentials_of, simple_paths
from gadget.kkt.piecewise import ZERO, exponent_of

_Flows = Mapping[Pair, fmpq]
_SHARP = 30  # The digits to which a flow must be on a kink, or paths must tie.
_STEPS = (fmpq(1, 4), fmpq(1, 100), fmpq(1, 10**5))  # Of the least flow that is moved.
_MOST_PATHS, _MOST_DIRECTIONS = 8, 4  # Any one will do unless the equilibrium is degenerate.


def find_curve(part: Part, flows: _Flows) -> Continuum | None:
    """Return a curve of equilibria at or near these flows in use, which are all but exact."""
    totals = totals_of(part, flows)
    kinks = ((e, b) for e, own in enumerate(part.kinks) for b in own)
    pins = {e: b for e, b in kinks if abs(totals[e] - b) * 10**_SHARP <= b}
    totals = [pins.get(e, x) for e, x in enumerate(totals)]
    flat = flat_at(part, totals)
    tied = _tied(part, flows, flat) if holds_a_cycle(part, flat) else set()
    shared = len({i for i, e in flows if e in pins and pins[e] in part.cost((i, e)).kinks}) > 1
    if not (shared or holds_a_cycle(part, tied)):
        return None
    for rough in [flows, *islice(_onto_unused(part, flows, tied), _MOST_PATHS * len(_STEPS))]:
        near = settle(part, rough, pins, hold_flat=True)
        if near and (curve := _through(*near, pins)):
            return curve
    return None


def _tied(part: Part, flows: _Flows, flat: set[Pair]) -> set[Pair]:
    """Return those of the flat pairs that seem to be on cheapest paths."""
    exponent = exponent_of(max(marginal_costs(part, flows).values()) or part.size) - _SHARP
    tied = flat & flows.keys()
    for i, (ahead, behind) in enumerate(lengths_of(part, flows, exponent)):
        room = 10 * len(ahead)  # For rounding, in units of the last digit.
        forward = {e: length + 1 for e, length in ahead.items()}
        if heights := potentials_of(part, i, forward, {e: b - 1 for e, b in behind.items()}):
            rises = {e: heights[part.ends[e][1]] - heights[part.ends[e][0]] for e in ahead}
            tied |= {(i, e) for e in ahead if (i, e) in flat and ahead[e] <= rises[e] + room}
    return tied


def _onto_unused(part: Part, flows: _Flows, tied: set[Pair]) -> Iterator[_Flows]:
    """Yield the flows with some of one leg's demand moved to a path that has an unused tie."""
    for i, leg in enumerate(part.legs):
        if not holds_a_cycle(part, [pair for pair in tied if pair[0] == i]):
            continue
        own = [e for e in leg.edges if (i, e) in flows or (i, e) in tied]
        least = min(flows[i, e] for e in own if (i, e) in flows)
        paths = islice(simple_paths(part, i, own), 100 * _MOST_PATHS)
        fresh = (path for path in paths if any((i, e) not in flows for e in path))
        for path, step in product(fresh, _STEPS):
            kept = 1 - step * least / leg.demand
            moved = {pair: f * kept if pair[0] == i else f for pair, f in flows.items()}
            yield moved | {(i, e): moved.get((i, e), ZERO) + step * least for e in path}


def _through(support: Support, centre: list[fmpq], pins: Mapping[int, fmpq]) -> Continuum | None:
    """Return two proved equilibria of the support that are well apart, each on a curve."""
    flows, held = support.flows_in_use(centre), support.held
    rows = [[fmpq(cycle.get((i, e), 0)) for (i, _), (cycle, _) in held.items()] for e in pins]
    for vector in islice(null_vectors(rows, len(held)), _MOST_DIRECTIONS):
        drift, first = dict(zip(held, vector, strict=True)), None
        least = min(flows[p] for chord, (cycle, _) in held.items() if drift[chord] for p in cycle)
        lengths = [round_down(least * step, least * step) for step in _STEPS if least > 0]
        for length in (ZERO, *(sign * own for own in lengths for sign in (1, -1))):
            moved = {p: (cycle, f + length * drift[p]) for p, (cycle, f) in held.items()}
            point = enclose_held(other := replace(support, held=moved), centre, drift)
            if point and first and not is_same(point, first):
                return _as_segment(other, first, point) or Continuum(first, point, None)
            first = first or point
    return None


def _as_segment(support: Support, first: Point, second: Point) -> Continuum | None:
    """Return a segment, which says more, if the curve is straight and has an exact point."""
    part = support.part
    before, after = (total_ranges(part, point.ranges) for point in (first, second))
    for cost, e in zip(part.costs, part.carriers, strict=True):
        moves = before[e][1] < after[e][0] or after[e][1] < before[e][0]
        if moves and cost.degree(cost.piece_at(after[e][1])) > 1:
            return None
    centre = newton(support, [second.ranges[pair][0] for pair in support.chords], DIGITS + 25)
    point = None if centre is None else equilibrium_at(support, centre)
    return find_segment(point) or find_line(point) if isinstance(point, ExactPoint) else None
