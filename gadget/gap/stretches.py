"""Divide each edge's range into stretches, until the bounds on them refute or narrow a case."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy
from flint import fmpq

from gadget.algebra.floats import Vector, median
from gadget.gap.bernstein import at_points, on_stretches
from gadget.gap.frames import Frame
from gadget.gap.verdicts import Stretches, Verdict, least_by_edge

_FEW_STRETCHES = 100  # Below this, joining neighbours costs more than it saves the checker.
_NEGLIGIBLE = 0.01  # Of a range. To exclude so little more is not worth another stretch.


def gap_step(
    frame: Frame,
    tolerance: float,
    *,
    edges: Collection[int] | None = None,
    near: Sequence[fmpq] | None = None,
    ignored: Collection[int] = (),
    hopeless: float = -numpy.inf,
    passes: int = 40,
) -> Verdict | None:
    """Return the step for the frame's direction, or None if the sum can be at most `hopeless`.

    Stretches are split until the bounds refute the case, or else until they lose little more than
    the tolerance and exclude most of what they can on the `edges`, by default on all. The first
    splits are at the totals `near`, by default the direction's. The `ignored` spans are given up
    from the start. `passes` limits the rounds of splitting, and the mean number of stretches on an
    edge.
    """
    count = len(frame.width)
    narrowed = numpy.isin(numpy.arange(count), [*(range(count) if edges is None else edges)])
    table = _first_stretches(frame, frame.offsets(near) if near else 0 * frame.width)
    aside = numpy.isin(table.span, [*ignored])
    given_up, table = table.rows(aside), table.rows(~aside)
    for done in range(passes):
        lower = numpy.minimum(table.at_left, table.at_right)
        if least_by_edge(frame.span_edge[table.span], lower, count).sum() <= hopeless:
            return None
        chosen, cuts = _cuts(frame, table, tolerance, 16.0 ** (1 + done // 6), narrowed)
        if not chosen.any() or len(chosen) > passes * count:
            break
        old = table.rows(chosen)
        halves = [numpy.concatenate(p) for p in ((old.left, cuts), (cuts, old.right))]
        new = on_stretches(frame, numpy.tile(old.span, 2), *halves)
        table = Stretches.joined([table.rows(~chosen), *new])
    if not numpy.isfinite([*table.bound, *given_up.bound]).all():
        return None
    table = _merged(frame, table) if len(table.span) > _FEW_STRETCHES else table
    floors = least_by_edge(frame.span_edge[table.span], table.bound, count)
    return Verdict(frame, Stretches.joined([table, given_up]), floors)


def tolerance_for_narrowing(frame: Frame) -> float:
    """Return a loss that is negligible beside the share of a typical edge."""
    reaches = numpy.minimum(frame.width, frame.centre)
    typical = (frame.weight * frame.slope).max(axis=0) * reaches**2  # Of each edge's share.
    scale = float(median(typical[typical > 0])) if typical.any() else 1.0
    return scale * 1e-4


def _first_stretches(frame: Frame, near: Vector) -> Stretches:
    """Return the spans, each split at a short decimal near that total if it holds one."""
    wide = numpy.flatnonzero(frame.span_left < frame.span_right)
    left, right = frame.span_left[wide], frame.span_right[wide]
    unit = 10 ** numpy.floor(numpy.log10(right - left) - 4)
    cut, room = numpy.round(near[frame.span_edge[wide]] / unit) * unit, 1e-3 * (right - left)
    across = (left + room < cut) & (cut < right - room) & (frame.span_degree[wide] > 0)
    span = numpy.concatenate([wide, wide[across]])
    lefts = numpy.concatenate([left, cut[across]])
    rights = numpy.concatenate([numpy.where(across, cut, right), right[across]])
    return Stretches.joined([*on_stretches(frame, span, lefts, rights), *at_points(frame)])


def _merged(frame: Frame, table: Stretches) -> Stretches:
    """Join neighbours that the step excludes just as well as one. The checker pays for each."""
    floors = least_by_edge(frame.span_edge[table.span], table.bound, len(frame.width))
    total = floors.sum()
    levels = (floors - total * (0.5 / len(floors) if total > 0 else 1.5))[frame.span_edge]
    for turn in range(6):
        table = table.rows(numpy.lexsort((table.left, table.span)))
        first, ample = (
            numpy.arange(turn % 2, len(table.span) - 1, 2),
            table.bound > levels[table.span],
        )
        first = first[
            ample[first] & ample[first + 1] & (table.span[first] == table.span[first + 1])
        ]
        if len(first):
            ends = table.left[first], table.right[first + 1]
            joined = Stretches.joined(on_stretches(frame, table.span[first], *ends))
            good, kept = joined.bound > levels[joined.span], numpy.ones(len(ample), dtype=bool)
            kept[first[good]] = kept[first[good] + 1] = False
            table = Stretches.joined([table.rows(kept), joined.rows(good)])
    return table


def _cuts(
    frame: Frame, table: Stretches, tolerance: float, ratio: float, narrowed: numpy.ndarray
) -> tuple[numpy.ndarray, Vector]:
    """Choose the stretches to split, and where: the nearer to the edge's minimum, the finer."""
    edge, count = frame.span_edge[table.span], len(frame.width)
    lower, upper = (pick(table.at_left, table.at_right) for pick in (numpy.minimum, numpy.maximum))
    least, floors = least_by_edge(edge, lower, count), least_by_edge(edge, table.bound, count)
    best = numpy.where(table.at_left < table.at_right, table.left, table.right)
    focus = least_by_edge(edge, numpy.where(lower == least[edge], best, numpy.inf), count)[edge]
    total, width = least.sum(), table.right - table.left
    if floors.sum() > max(0, 0.02 * total):
        return numpy.zeros(len(edge), dtype=bool), width[:0]
    allowed = 0.9 * total if total > 0.3 * tolerance else max(-0.25 * total, tolerance)
    losses = least - floors
    chosen = (least[edge] - table.bound > allowed / count) & (losses.sum() > allowed)
    if total <= 0.3 * tolerance:
        level = (least + allowed - total)[edge]
        inner = [numpy.where(v <= level, x, numpy.nan) for v, x in _ends(table)]
        start = least_by_edge(edge, numpy.fmin(*inner), count)[edge]
        end = -least_by_edge(edge, -numpy.fmax(*inner), count)[edge]
        outer = (table.right <= start) | (table.left >= end)
        reach = numpy.maximum(table.right - end, start - table.left)
        worth = (reach > 0.2 * (end - start) + _NEGLIGIBLE * frame.width[edge]) & (upper > level)
        worth |= frame.ends_at_pole(table.span, table.right)  # No other rule works near one.
        chosen |= outer & worth & (table.bound <= level) & narrowed[edge]
    chosen &= width > 1e-9 * numpy.maximum(abs(table.left), abs(table.right))
    near, far = (
        pick(abs(table.left - focus), abs(table.right - focus))
        for pick in (numpy.minimum, numpy.maximum)
    )
    # Only at the centre is a minimum known to lie very close; elsewhere small cuts would creep.
    distance = numpy.sqrt(numpy.maximum(near, far / numpy.where(focus == 0, ratio, 6)) * far)
    cuts = (focus + numpy.where(table.left < focus, -distance, distance))[chosen]
    room = numpy.minimum(cuts - table.left[chosen], table.right[chosen] - cuts)
    unit = 10 ** numpy.floor(numpy.log10(room / 2))
    return chosen, numpy.round(cuts / unit) * unit


def _ends(table: Stretches) -> list[tuple[Vector, Vector]]:
    return [(table.at_left, table.left), (table.at_right, table.right)]
