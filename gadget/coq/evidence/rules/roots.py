"""A `roots` step, which Coq follows in smaller ones.

Each flow is derived as a polynomial in t, and the range of t is split round the roots. Between
them the equation fails. Near a dismissed root the flows are so narrow that a KKT condition fails,
and at a listed one Roots.v closes the case.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import prod

from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly

from asrg.errors import UndecidedError
from asrg.numbers.rationals import from_fmpq
from asrg.numbers.roots import Root, ends, round_down
from certificates.core import reading
from certificates.core.arithmetic.polynomials import Polynomial, combine, linear
from certificates.core.proofs.cases import Fact
from gadget.algebra import derivations
from gadget.coq.evidence import hints
from gadget.coq.evidence.points import roots_within
from gadget.coq.evidence.rules import replies
from gadget.coq.evidence.rules.branches import Branch
from gadget.coq.evidence.solutions import KKTPoint, outwards
from gadget.coq.syntax import coefficients, exact, listing, number
from gadget.kkt.conditions import Step, flow
from gadget.kkt.piecewise import Interval, is_nonnegative

_FIRST_BITS, _MOST_BITS = 32, 4096  # The width round a root, which is squared until it will do.
_KNOWN_DIGITS = 36  # Coq widens the range to hold its bounds on the known root, which are finer.


@dataclass(frozen=True)
class _Equation:
    """The fact u(t) = 0, the facts that give variables in t, and the equilibrium at each root."""

    name: str
    u: fmpq_poly
    solved: dict[str, str]
    places: dict[Root, int | None]
    known: Sequence[KKTPoint]


def roots(branch: Branch, step: Step, known: Sequence[KKTPoint]) -> str:
    """Return the proof that closes the case, or raise UndecidedError."""
    u = _evaluated(branch.case.equation(step["fact"]), {"t": fmpq_poly([0, 1])})
    places: dict[Root, int | None] = {}
    for entry in step["roots"]:
        low, high = map(reading.number, entry["interval"])
        places |= dict.fromkeys(roots_within(u, (low, high)), entry["equilibrium"])
    equation = _Equation(step["fact"], u, _solve(branch, step), places, known)
    return _sweep(branch, equation, _FIRST_BITS)


def _evaluated(polynomial: Polynomial, values: dict[str, fmpq_poly]) -> fmpq_poly:
    terms = (
        prod((values.get(v, fmpq_poly()) for v in monomial), start=fmpq_poly([exact(c)]))
        for monomial, c in polynomial.items()
    )
    return sum(terms, fmpq_poly())


def _solve(branch: Branch, step: Step) -> dict[str, str]:
    """Derive v - P(t) = 0 for each variable that the step solves for; return the facts' names."""
    case = branch.case
    variables = [v for v in case.low if v != "t"]
    ring = fmpq_mpoly_ctx.get((*variables, "t"), "lex")

    def in_ring(name: str, polynomial: Polynomial) -> derivations.Fact:
        converted = {monomial: exact(c) for monomial, c in polynomial.items()}
        return derivations.Fact(name, derivations.in_ring(ring, converted))

    solved = {v: f"{v}=" for v in variables if case.low[v] == case.high[v]}
    for name in step["solve"]:
        rest = dict(case.equation(name))
        ((v,),) = (m for m in rest if not all(u == "t" or u in solved for u in m))
        slope = exact(rest.pop((v,)))
        used = [*sorted({solved[u] for m in rest for u in m if u != "t"}), step["fact"]]
        divisors = [in_ring(each, case.equation(each)) for each in used]
        _, taken = derivations.divide(in_ring(name, rest).polynomial, divisors)
        terms = derivations.terms_data([(q / -slope, fact) for q, fact in taken])
        solved[v] = f"{step['fact']} solved for {v}"
        branch.derive(solved[v], [[str(1 / slope), name], *terms])
    return solved


def _sweep(branch: Branch, equation: _Equation, bits: int) -> str:
    """Close the case from the left end of t's range to the right."""
    if ending := branch.clash():
        return ending
    inside = roots_within(equation.u, branch.case.range("t"))
    if not inside:
        return _no_root(branch, equation)
    root, (low, high) = inside[0], branch.range("t")
    step = (1 + abs(root.high)) / 2**bits
    left, right = outwards(ends(root.ball(2 * bits)), step)
    if low < left or right < high:
        cut = left if low < left else right
        opening, halves = branch.split(f"{equation.name} cut", {"t": "1", "1": str(-cut)})
        return " ".join([opening, *(half.text(_sweep(half, equation, bits)) for half in halves)])
    if len(inside) == 1:
        place = equation.places[root]
        ending = _dismissed(branch, equation) if place is None else _listed(branch, equation, place)
    if not ending and bits >= _MOST_BITS:
        raise UndecidedError("a root of a `roots` step could not be settled by Coq's rules")
    return ending or _sweep(branch, equation, 2 * bits)


def _stays_above(polynomial: fmpq_poly, least: fmpq, span: Interval) -> bool:
    return is_nonnegative(polynomial(fmpq_poly([span[0], 1])) - least, fmpq(0), span[1] - span[0])


def _no_root(branch: Branch, equation: _Equation) -> str:
    span = branch.range("t")
    sign = 1 if equation.u(span[0]) > 0 else -1
    least = min(sign * equation.u(t) for t in span)
    while not _stays_above(sign * equation.u, least, span):
        least /= 1024
    least = round_down(least / 2, least / 4)
    claim = combine(
        [(sign, branch.case.equation(equation.name)), (-from_fmpq(least), {(): Fraction(1)})]
    )
    name, hint = f"{equation.name} apart", hints.hint([sign * equation.u - least], *span)
    branch.state("AlongRange", branch.form, name, Fact(claim, ">="), hint)
    return f"Empty {branch.combination([['1', name], [str(-sign), equation.name]])}"


def _listed(branch: Branch, equation: _Equation, place: int) -> str | None:
    """Return the closing for a listed root, if u is steep enough all over the range of t."""
    (low, high), known, part = branch.range("t"), equation.known[place], branch.case.part
    span = outwards((low, high), (1 + abs(high)) / 10**_KNOWN_DIGITS)
    falls = -equation.u.derivative()
    if not falls(span[0]) or known.modulus is None:
        return None
    steepness = round_down(rough := 4 / falls(span[0]), abs(rough) / 10)
    if not _stays_above(steepness * falls, fmpq(2), span):
        return None
    image = _evaluated(branch.meaning, known.formulas) % known.modulus
    if equation.u(image) % known.modulus:
        raise UndecidedError("the variable of a `roots` step is no root at its equilibrium")
    solved = (
        listing(
            branch.fact(equation.solved.get(flow((j, e)), equation.name))
            for e in range(len(part.ends))
        )
        for j in range(len(part.legs))
    )
    fields = f"{branch.form} {branch.fact(equation.name)} {number(steepness)} {coefficients(image)}"
    return f"Only {place} (ByRoot (SameRoot {fields} {listing(solved)}))"


def _dismissed(branch: Branch, equation: _Equation) -> str | None:
    """Narrow the flows and the loads, and return the closing if they then break a KKT condition."""
    case, part = branch.case, branch.case.part
    flows = {flow(pair): equation.solved[flow(pair)] for pair in part.pairs}
    for facts in (flows, {f"x{e}": f"total{e}" for e in range(len(part.ends))}):
        bounds = []
        for v, name in ((v, name) for v, name in facts.items() if name != f"{v}="):
            value = combine([(1, linear(0, {v: 1})), (-1, case.equation(name))])
            low, high = exact(-case.greatest(combine([(-1, value)]))), exact(case.greatest(value))
            low, high = outwards((low, high), high - low) if low < high else (low, high)
            bounds += [
                (v, ">", from_fmpq(low), [["1", name]]),
                (v, "<", from_fmpq(high), [["-1", name]]),
            ]
        branch.tighten(bounds)
        if ending := branch.clash():
            return ending
    for j, leg in enumerate(part.legs):
        for terms in (
            [[sign, f"balance{j}.{v}"]] for v in part.balances(j) for sign in ("1", "-1")
        ):
            if case.greatest(case.combination(terms).polynomial) < 0:
                return f"Empty {branch.combination(terms)}"
        replies.avoid(branch, j, leg.edges)
        if ending := branch.clash():
            return ending
    return None
