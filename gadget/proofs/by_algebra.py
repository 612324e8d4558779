"""Close a state, a case with its supports and cost pieces fixed, by exact algebra."""

from __future__ import annotations

from dataclasses import replace
from functools import reduce
from math import prod
from operator import mod

from flint import fmpq, fmpq_mpoly, fmpq_poly

from asrg.errors import UndecidedError
from asrg.numbers.roots import real_roots
from gadget.algebra.derivations import Fact, Notebook, by_names, data_of, in_ring
from gadget.algebra.elimination import System, extended
from gadget.algebra.ideals import (
    ShapeBasis,
    evaluated,
    is_reducible,
    normal_form,
    ring_of,
    substituted,
    take_apart,
)
from gadget.equilibria.lines import line_between
from gadget.equilibria.points import ExactPoint, isolating_interval
from gadget.equilibria.segments import Continuum
from gadget.kkt.conditions import ONE, Case, flow
from gadget.kkt.piecewise import ZERO
from gadget.proofs.inequalities import by_inequalities, inner_point

_EASY_DEGREE, _ANY_DEGREE = 16, 10**9


class UnboundedStateError(UndecidedError):
    """A state's equations have infinitely many solutions, among them perhaps a `segment`."""

    def __init__(self, segment: Continuum | None = None) -> None:
        super().__init__("the equations of one case leave flows free, as on a curve of equilibria")
        self.segment = segment

    def __reduce__(self) -> tuple[type[UndecidedError], tuple[str]]:
        return UndecidedError, (str(self),)


def close(notebook: Notebook, system: System, case: Case, degree: int = _ANY_DEGREE) -> None:
    """Write steps that close the case, or raise UndecidedError.

    No Groebner basis is attempted if Bezout's bound is above `degree`. A `roots` step holds each
    equilibrium that it finds as an ExactPoint.
    """
    if not _simplified(notebook, system, case, degree):
        _by_groebner(notebook, system, case, degree)


def _simplified(notebook: Notebook, system: System, case: Case, degree: int) -> bool:
    """Close a system that is too large as it stands, by its inequalities or its factors."""
    if prod(fact.polynomial.total_degree() for fact in system.rest) <= min(degree, _EASY_DEGREE):
        return False
    reducible = next((fact for fact in system.rest if is_reducible(fact.polynomial)), None)
    return _by_inequalities_or_factors(notebook, system, case, degree, reducible)


def _by_inequalities_or_factors(
    notebook: Notebook, system: System, case: Case, degree: int, reducible: Fact | None
) -> bool:
    further = by_inequalities(notebook, system, case)
    if isinstance(further, Fact):
        close(notebook, extended(notebook, system, [further]), case, degree)
    elif reducible and not further:
        others = replace(system, rest=tuple(f for f in system.rest if f.name != reducible.name))
        for factor in _split(notebook, reducible):
            close(notebook, extended(notebook, others, [factor]), case, degree)
    return bool(further or reducible)


def _by_groebner(notebook: Notebook, system: System, case: Case, degree: int) -> None:
    names = system.ring.names()
    unknowns = [v for k, v in enumerate(names) if v[0] == "f" and k not in system.pivots]
    ring = ring_of(unknowns)
    degrees = sorted((fact.polynomial.total_degree() for fact in system.rest), reverse=True)
    if 0 not in degrees and prod(degrees[: len(unknowns)]) > degree:
        raise UndecidedError("a degenerate state has too high a degree for exact algebra")
    basis = notebook.groebner_basis([fact.moved_to(ring) for fact in system.rest])
    if basis and basis[0].polynomial.is_constant():
        sign = "-1" if basis[0].polynomial.leading_coefficient() > 0 else "1"
        notebook.steps.append({"rule": "contradiction", "terms": [[sign, basis[0].name]]})
        return
    outcome = take_apart(ring, [fact.polynomial for fact in basis])
    if isinstance(outcome, ShapeBasis):
        _close_shape(notebook, system, case, unknowns, basis, outcome)
        return
    system = replace(system, rest=tuple(fact.moved_to(system.ring) for fact in basis))
    reducible = None if outcome is None else notebook.member(outcome, basis).moved_to(system.ring)
    if not _by_inequalities_or_factors(notebook, system, case, _ANY_DEGREE, reducible):
        raise UnboundedStateError(_line_in(system, case))


def _line_in(system: System, case: Case) -> Continuum | None:
    """Return a segment of equilibria in a state whose equations are linear and leave flows free."""
    values = inner_point(system, case)
    free = [name for name in values or () if name[0] == "f"]
    if not values or not free:
        return None
    linear = [fact.polynomial for fact in system.divisors]
    flows = [
        by_names(normal_form(in_ring(system.ring, {(flow(pair),): ONE}), linear))
        for pair in case.part.pairs
    ]

    def point(at: dict[str, fmpq]) -> ExactPoint:
        sums = (sum((c * at[m[0]] if m else c for m, c in p.items()), ZERO) for p in flows)
        return ExactPoint.rational(case.part, sums)

    start = point(values)
    if not start.is_equilibrium():
        return None
    name = free[0]
    ends = (point(values | {name: values[name] + case.width(name) / 4**n}) for n in range(1, 200))
    return next(filter(None, (line_between(start, end) for end in ends)), None)


def _split(notebook: Notebook, fact: Fact) -> list[Fact]:
    """Split on the irreducible factors of an equation, and return the fact of each case."""
    factors = fact.polynomial.factor()[1]
    if [power for _, power in factors] == [1]:
        return [fact]
    listed = [[data_of(factor), int(power)] for factor, power in factors]
    name = notebook.state("factors", fact.polynomial, fact=fact.name, factors=listed).name
    return [Fact(name, factor) for factor, _ in factors]


def _close_shape(
    notebook: Notebook,
    system: System,
    case: Case,
    unknowns: list[str],
    basis: list[Fact],
    shape: ShapeBasis,
) -> None:
    ring = ring_of(["t", *unknowns])
    t, *gens = ring.gens()
    form = sum((k * gen for k, gen in zip(shape.form, gens, strict=True)), t * 0)
    divisors = [notebook.state("define", t - form, polynomial=data_of(form))]
    divisors += [fact.moved_to(ring) for fact in basis]
    solved = [
        notebook.member(gen - substituted(value, t), divisors).name
        for gen, value in zip(gens, shape.values, strict=True)
    ]
    names = system.ring.names()
    pivots = [k for k in sorted(system.pivots, reverse=True) if names[k][0] == "f"]
    solved += [system.pivots[k].name for k in pivots if case.width(names[k])]
    linear = [system.pivots[k].polynomial for k in reversed(pivots)]
    variables = (in_ring(system.ring, {(flow(pair),): ONE}) for pair in case.part.pairs)
    flows = [reduce(mod, linear, f).project_to_context(ring_of(unknowns)) for f in variables]
    for factor in _split(notebook, notebook.member(substituted(shape.eliminant, t), divisors)):
        entries = []
        for root in real_roots(_in_t(factor.polynomial)):
            values = [evaluated(p, shape.values, root) for p in flows]
            point = ExactPoint.of(
                case.part, root, dict(zip(unknowns, shape.form, strict=True)), values
            )
            found = point if point.is_equilibrium() else None
            entries.append({"interval": isolating_interval(root), "equilibrium": found})
        notebook.steps.append(
            {"rule": "roots", "fact": factor.name, "solve": solved, "roots": entries}
        )


def _in_t(polynomial: fmpq_mpoly) -> fmpq_poly:
    result = fmpq_poly()
    for powers, c in polynomial.terms():
        result[int(powers[0])] = c
    return result
