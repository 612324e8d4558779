"""Proofs for Differences.v that a case holds no solution but a known one.

The changes from the known solution meet linear equations, some of them only within an error that
is linear in the radii. Solving them bounds each change by the radii, and radii are chosen that
exceed those bounds.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from flint import fmpq, fmpq_mat

from asrg.numbers.roots import round_down
from gadget.algebra.linear import echelon
from gadget.coq.evidence import laws, shapes
from gadget.coq.evidence.names import Names, change, here
from gadget.coq.evidence.solutions import Solution
from gadget.coq.evidence.terms import Term, bound, in_turn, tighten
from gadget.coq.layout import Region
from gadget.coq.syntax import interval, listing, number
from gadget.equilibria.supports import Support
from gadget.kkt.conditions import ONE, Case, flow
from gadget.kkt.piecewise import ZERO, Interval, horner_range

Linear = dict[int, fmpq]
_SHRINK = fmpq(99, 100)
_HALF = fmpq(1, 2)


@dataclass(frozen=True)
class _Row:
    """A linear form in the changes, of at most `error` in size. The error is a form in the radii.

    The terms `above` prove error + form >= 0, and the terms `below` prove error - form >= 0.
    """

    form: Linear
    error: Linear = field(default_factory=dict)
    above: Sequence[Term] = ()
    below: Sequence[Term] = ()


def by_gentleness(region: Region, case: Case, known: Solution, place: int) -> str | None:
    """Return a box for a case, if the prices there are gentle and leave no flow in doubt."""
    names, part = Names(region), region.part
    if not shapes.is_gentle(region, case, known):
        return None
    settled = [
        _Row({names.flow(j, e): ONE})
        for j, e in part.pairs
        if known.range(names.slope(e))[0]
        or shapes.rises_from_zero(part.costs[e])
        or known.range(names.slack(j, e))[0]
    ]
    bounds = _bounds([*settled, *_conservation(region)], _watched(region))
    if bounds is None:
        return None
    least, power = shapes.slope_floor(region)
    proof = in_turn([_tighten(bounds, {}), "Close tt"])
    return f"Box {place} [] [] [] (Some ({number(least)}, {power}%nat))\n  ({proof})"


def by_contraction(
    region: Region, case: Case, support: Support, known: Solution, place: int
) -> str | None:
    """Return a box for a case in which only the support is in use, if the changes must shrink."""
    names, part = Names(region), region.part
    idle = [names.flow(*pair) for pair in part.pairs if not case.high[flow(pair)]]
    pinned = [*idle, *(names.slack(*pair) for pair in support.pairs)]
    if any(known.range(v)[1] for v in pinned):
        return None
    edges = sorted({e for _, e in support.pairs})
    secants = {(e, of): _secant(case, known, names, e, of) for e in edges for of in (False, True)}
    exact = [*(_Row({v: ONE}) for v in pinned), *_conservation(region)]
    rows = [
        *exact,
        *(_equation({names.potential(j, leg.source): ONE}, names.law("start", j))
          for j, leg in enumerate(part.legs)),
        *(row for _, row in secants.values()),
        *(_slack_row(case, known, names, *pair) for pair in support.pairs),
    ]  # fmt: skip
    chords = [names.flow(*pair) for pair in support.chords]
    first = _bounds(rows, chords)
    rest = _bounds([*exact, *(_Row({v: ONE}, {v: ONE}) for v in chords)], _watched(region))
    if first is None or rest is None or (radii := _radii(first, rest)) is None:
        return None
    # A product with the change of a slope needs some bound on that change.
    bends = {}
    for e in edges:
        row, load = secants[e, True][1], names.load(e)
        size = abs(row.form[load]) + row.error[load]
        bends[names.slope(e)] = _Row({}, {load: size}, row.above, row.below)
    steps = [
        _tighten(bends, radii),
        _tighten({v: _Row({}, {v: _SHRINK}, r.above, r.below) for v, r in first.items()}, radii),
        _tighten({v: r for v, r in rest.items() if v not in first}, radii, _SHRINK),
        "Close tt",
    ]
    copied = [*pinned, *map(names.slope, edges), *(names.flow(*pair) for pair in support.pairs)]
    return "\n  ".join(
        [
            f"Box {place} {listing(f'({v}%positive, {number(r)})' for v, r in radii.items())}",
            f"{listing(copied)}%positive",
            listing((text for text, _ in secants.values()), "\n   "),
            f"None ({in_turn(steps)})",
        ]
    )


def _watched(region: Region) -> list[int]:
    names, players = Names(region), range(region.player_count)
    return [
        v
        for e in range(len(region.edges))
        for v in (names.load(e), *(names.players_flow(i, e) for i in players))
    ]


def _equation(form: Linear, law: str) -> _Row:
    return _Row(form, {}, [(ONE, (law,))], [(-ONE, (law,))])


def _conservation(region: Region) -> Iterator[_Row]:
    for name, law in laws.conservation(region).items():
        yield _equation({monomial[0]: c for monomial, c in law.items() if monomial}, f"Fact {name}")


def _secant(case: Case, known: Solution, names: Names, e: int, of_slope: bool) -> tuple[str, _Row]:
    """Return how a price or a slope follows the load: the term of the type `secant`, and a row."""
    cost, load = case.part.costs[e], names.load(e)
    span = (
        min(case.low[f"x{e}"], known.range(load)[0]),
        max(case.high[f"x{e}"], known.range(load)[1]),
    )
    if of_slope:
        rates = [r for a, b, k in cost.over(*span) for r in horner_range(cost.pieces[k][2], a, b)]
    else:
        rates = [cost.at(x)[1] for x in span]
    middle, error = _centred((max(min(rates), ZERO), max(rates)))
    above, below = (
        [(ONE, (names.secant(e, of_slope=of_slope, upper=upper),))] for upper in (False, True)
    )
    form = {(names.slope if of_slope else names.price)(e): ONE, load: -middle}
    text = f"Secant {names.region.edges[e]} {str(of_slope).lower()} {interval(span)}"
    return f"{text} {number(middle)} {number(error)}", _Row(form, {load: error}, above, below)


def _centred(ends: Interval) -> tuple[fmpq, fmpq]:
    """Return a short middle and an error that cover the interval, with a little to spare."""
    low, high = ends
    if low == high:
        return low, ZERO
    step = (high - low) / 10**4
    return round_down((low + high) / 2, step), round_down((high - low) / 2 + 3 * step, step)


def _slack_row(case: Case, known: Solution, names: Names, j: int, e: int) -> _Row:
    """Return the change of the slack's law, with the slope in the case put at its middle."""
    (tail, head), slope, own = case.part.ends[e], names.slope(e), names.flow(j, e)
    low, high = case.low[f"d{e}"], case.high[f"d{e}"]
    form = {
        names.potential(j, tail): ONE,
        names.potential(j, head): -ONE,
        names.price(e): ONE,
        names.slack(j, e): -ONE,
        slope: known.range(own)[0],
        own: (low + high) / 2,
    }

    def side(sign: fmpq, first: str, second: str) -> list[Term]:
        return [
            (sign, (names.law("slack", j, e),)),
            (_HALF, (f"{first} {here(slope)}", f"Low {change(own)}")),
            (_HALF, (f"{second} {here(slope)}", f"High {change(own)}")),
        ]

    return _Row(form, {own: (high - low) / 2}, side(ONE, "High", "Low"), side(-ONE, "Low", "High"))


def _bounds(rows: Sequence[_Row], targets: Sequence[int]) -> dict[int, _Row] | None:
    """Return each target as a sum of the rows, or None if they do not determine it."""
    variables = sorted({v for row in rows for v in row.form}.union(targets))
    forms = [*(row.form for row in rows), *({v: ONE} for v in targets)]
    pivots = echelon([[form.get(v, ZERO) for form in forms] for v in variables])
    if any(p >= len(rows) for p in pivots):
        return None
    return {
        v: _sum(v, ((line[k], rows[p]) for p, line in pivots.items() if line[k]))
        for k, v in enumerate(targets, len(rows))
    }


def _sum(target: int, weighted: Iterable[tuple[fmpq, _Row]]) -> _Row:
    error: Linear = {}
    above: list[Term] = []
    below: list[Term] = []
    for weight, row in weighted:
        for v, c in row.error.items():
            error[v] = error.get(v, ZERO) + abs(weight) * c
        up, down = (row.above, row.below) if weight > 0 else (row.below, row.above)
        above += [(abs(weight) * k, factors) for k, factors in up]
        below += [(abs(weight) * k, factors) for k, factors in down]
    return _Row({target: ONE}, error, above, below)


def _radii(first: dict[int, _Row], rest: dict[int, _Row]) -> Linear | None:
    """Return radii under which each chord's bound shrinks, given how the rest follow the chords."""
    chords = list(first)
    gain = [
        [
            sum((c * rest[v].error.get(u, ZERO) for v, c in first[w].error.items()), ZERO)
            for u in chords
        ]
        for w in chords
    ]
    matrix = [
        [(k == m) - c * fmpq(102, 100) for m, c in enumerate(row)] for k, row in enumerate(gain)
    ]
    try:
        sizes = fmpq_mat(matrix).solve(fmpq_mat([[1]] * len(chords))).entries() if chords else []
    except ZeroDivisionError:
        return None
    if any(size <= 0 for size in sizes):
        return None
    own = {v: round_down(size, size / 10**4) for v, size in zip(chords, sizes, strict=True)}
    # What cannot change still needs a positive radius.
    tiny = 1 / (1 + sum((c for row in first.values() for c in row.error.values()), ZERO)) / 1000
    return {v: _value(row.error, own) or round_down(tiny, tiny / 10) for v, row in rest.items()}


def _value(form: Linear, radii: Linear) -> fmpq:
    return sum((c * radii[v] for v, c in form.items()), ZERO)


def _tighten(rows: dict[int, _Row], radii: Linear, factor: fmpq = ONE) -> str:
    """Return the step that bounds each change by its row's error, times the factor."""
    return tighten(
        bound(change(v), side, sign * factor * _value(row.error, radii), terms)
        for v, row in rows.items()
        for side, sign, terms in ((">", -1, row.above), ("<", 1, row.below))
    )
