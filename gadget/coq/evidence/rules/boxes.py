"""A `box` step for Box.v, which wants a sum of facts for each radius that must shrink.

The step's inverse says which multiples of the support's cycles to take. Along those, the changes
of the marginal costs sum to zero; what is left of the sum is within the radius.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from flint import fmpq

from asrg.errors import UndecidedError
from asrg.numbers.roots import round_down
from certificates.core import reading
from certificates.core.proofs.boxes import Support, read_support
from gadget.coq.evidence.names import variable
from gadget.coq.evidence.rules.branches import Branch
from gadget.coq.evidence.rules.monotone import bends, span
from gadget.coq.evidence.solutions import KKTPoint
from gadget.coq.evidence.terms import Multiple, sum_text
from gadget.coq.syntax import exact, interval, listing, number
from gadget.kkt.conditions import ONE, Step, flow, slack
from gadget.kkt.parts import Pair
from gadget.kkt.piecewise import ZERO

_ROOM = 1 + fmpq(1, 10**9)  # A radius that is a sum of others must still exceed that sum.
_DIGITS = 45  # A certificate's inverse has up to 40.

Rates = Mapping[Pair, tuple[fmpq, fmpq]]
"""About how fast a marginal cost grows with the load, and further with the leg's own flow."""


def box(branch: Branch, step: Step, known: KKTPoint) -> str:
    """Return the closing, or raise UndecidedError if the known solution has slack on a cycle."""
    support = read_support(branch.case.part, step["support"])
    crossed = sorted({pair for cycle in support.cycles for pair in cycle})
    if any(known.range(slack(pair))[1] for pair in crossed):
        raise UndecidedError("the support of a `box` step has a cycle off the cheapest paths")
    rates = {pair: _rates(branch, known, pair) for pair in crossed}
    edges = (
        f"Crossed {e} {interval(bends(branch, known, e))} "
        + listing(
            f"Secant {j} {number(u)} {number(a)}" for (j, k), (u, a) in rates.items() if k == e
        )
        for e in sorted({e for _, e in crossed})
    )
    watches = (
        f"Watch {variable(name)} {number(radius)} {sum_text(_terms(support, rates, name, weights))}"
        for name, radius, weights in _watched(support, step)
    )
    return "ByBox (Box\n   {}\n   {})".format(listing(watches, "\n    "), listing(edges, "\n    "))


def _rates(branch: Branch, known: KKTPoint, pair: Pair) -> tuple[fmpq, fmpq]:
    (j, e), part = pair, branch.placed.part
    slopes = [part.costs[e].at(x)[1] for x in span(branch, known, f"x{e}")]
    ends = zip(span(branch, known, flow(pair)), bends(branch, known, e), strict=True)
    slope, nu = (slopes[0] + slopes[1]) / 2, part.legs[j].nu
    shared, own = slope + nu * sum((f * bend for f, bend in ends), ZERO) / 2, nu * slope
    return _short(shared), _short(own)


def _short(value: fmpq) -> fmpq:
    return value if value.q < 10**_DIGITS else round_down(value, value / 10**_DIGITS)


def _watched(support: Support, step: Step) -> Iterator[tuple[str, fmpq, Sequence[fmpq]]]:
    """Yield each flow and load with its radius, and the multiples of the cycles that bound it."""
    radii, totals, *inverse = (
        [exact(reading.number(each)) for each in row]
        for row in (step["radii"], step.get("totals") or [], *step["inverse"])
    )
    cycles, none = support.cycles, [ZERO] * len(radii)
    chords = {next(reversed(cycle)): n for n, cycle in enumerate(cycles)}
    for pair in sorted(support.pairs):
        if pair in chords:
            yield flow(pair), radii[chords[pair]], inverse[chords[pair]]
        else:
            through = (radii[n] for n, cycle in enumerate(cycles) if pair in cycle)
            yield flow(pair), _ROOM * sum(through, ZERO) or ONE, none
    for e in sorted({e for cycle in cycles for _, e in cycle}):
        signs = {
            n: sign for n, cycle in enumerate(cycles) for (_, k), sign in cycle.items() if k == e
        }
        if totals:
            rows = ([sign * entry for entry in inverse[n]] for n, sign in signs.items())
            yield f"x{e}", totals[e], [sum(column, ZERO) for column in zip(*rows, strict=True)]
        else:
            yield f"x{e}", _ROOM * sum((radii[n] for n in signs), ZERO), none


def _terms(
    support: Support, rates: Rates, name: str, weights: Sequence[fmpq]
) -> Iterator[Multiple]:
    """Yield multiples of facts that leave of the variable's change only some of each chord's."""
    circulation: dict[Pair, fmpq] = defaultdict(fmpq)
    for weight, cycle in zip(weights, support.cycles, strict=True):
        for pair, sign in cycle.items():
            circulation[pair] += sign * weight
    left: dict[str, fmpq] = defaultdict(fmpq, {name: ONE})
    for (j, e), amount in circulation.items():
        yield abs(amount), f"{'above' if amount > 0 else 'below'}{j}_{e}"
        left[f"x{e}"] -= amount * rates[j, e][0]
        left[flow((j, e))] -= amount * rates[j, e][1]
    yield from ((-left[f"x{e}"], f"total{e}") for e in sorted({e for _, e in support.pairs}))
    for j, routes in enumerate(support.routes):
        for node, walk in routes.items():
            along = (sign * (left[flow(pair)] + left[f"x{pair[1]}"]) for pair, sign in walk.items())
            yield sum(along, ZERO), f"balance{j}_{node}"
