"""Close a state, a case with its supports and cost pieces fixed, by exact algebra."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from asrg.errors import UndecidedError
from asrg.roots import real_roots
from gadget.conditions import ONE, Case, Polynomial, equations, flow, number_text
from gadget.derivations import Fact, Notebook, by_names, data_of, in_ring
from gadget.ideals import Shape, evaluated, normal_form, ring_of, substituted, take_apart
from gadget.points import ExactPoint, isolating_interval
from gadget.simplex import nonnegative_combination

# Variables are eliminated in this order, so that flows are the ones left.
_ORDER = "cdpsxf"


@dataclass(frozen=True)
class System:
    """A case's equations: `pivots` each give one variable by later ones, `rest` bind the flows.

    `seen` names what has been taken in, so that subcases add only what is new to them.
    """

    ring: fmpq_mpoly_ctx
    pivots: dict[int, Fact]
    rest: tuple[Fact, ...]
    seen: frozenset[str]

    @property
    def divisors(self) -> list[Fact]:
        """The pivots, in the order in which one pass of division eliminates them all."""
        return [self.pivots[position] for position in sorted(self.pivots)]


def empty_system(case: Case) -> System:
    """Return the system with no equations, in the case's variables."""
    names = sorted(case.low, key=lambda name: _ORDER.index(name[0]))
    return System(fmpq_mpoly_ctx.get(tuple(names), "lex"), {}, (), frozenset())


def extended(notebook: Notebook, system: System, facts: Iterable[Fact]) -> System:
    """Return the system with more equations. Each becomes a pivot if it can."""
    system = replace(system, pivots=dict(system.pivots))
    waiting, rest = list(facts), list(system.rest)
    seen = system.seen | {fact.name for fact in waiting}
    while waiting:
        fact: Fact | None = waiting.pop(0)
        if fact and _pivot_of(fact) in (None, *system.pivots):
            fact = notebook.simplify(fact, system.divisors)
        if fact and (position := _pivot_of(fact)) is not None:
            system.pivots[position] = fact
            if system.ring.names()[position][0] == "f":  # It may make another equation linear.
                waiting, rest = waiting + rest, []
        elif fact:
            rest.append(fact)
    return replace(system, rest=tuple(rest), seen=seen)


def with_case(notebook: Notebook, system: System, case: Case, *, costs: bool = True) -> System:
    """Return the system with all that the case has fixed; each edge must be on one cost piece."""
    named = equations(case.part)
    fixed = [v for v in case.low if v[0] in "fsp" and not case.width(v)]
    new = {f"{v}=": {(v,): ONE, (): -case.low[v]} for v in fixed}
    new |= {name: p for name, p in named.items() if not name.startswith("slack")}
    facts = [Fact(n, in_ring(system.ring, p)) for n, p in new.items() if n not in system.seen]
    if costs and "costs" not in system.seen:
        for e, curve in enumerate(case.part.costs):
            ((_, _, piece),) = case.pieces(e)
            for kind, function in zip("cd", curve.pieces[piece], strict=False):
                total = in_ring(system.ring, {(f"x{e}",): ONE})
                p = in_ring(system.ring, {(f"{kind}{e}",): ONE}) - substituted(function, total)
                facts.append(
                    notebook.state("curve", p, edge=e, polynomial=data_of(p), relation="=")
                )
        facts += [Fact(n, in_ring(system.ring, p)) for n, p in named.items() if n not in new]
        system = replace(system, seen=system.seen | {"costs"})
    return extended(notebook, system, facts)


def close(notebook: Notebook, system: System, case: Case) -> None:
    """Write steps that close the case, or raise UndecidedError.

    A `roots` step holds each equilibrium that it finds as an ExactPoint.
    """
    names = system.ring.names()
    unknowns = [v for k, v in enumerate(names) if v[0] == "f" and k not in system.pivots]
    ring = ring_of(unknowns)
    basis = notebook.groebner_basis([fact.moved_to(ring) for fact in system.rest])
    if basis and basis[0].polynomial.is_constant():
        sign = "-1" if basis[0].polynomial.leading_coefficient() > 0 else "1"
        notebook.steps.append({"rule": "contradiction", "terms": [[sign, basis[0].name]]})
        return
    outcome = take_apart(ring, [fact.polynomial for fact in basis])
    if isinstance(outcome, Shape):
        _close_shape(notebook, system, case, unknowns, basis, outcome)
        return
    system = replace(system, rest=tuple(fact.moved_to(system.ring) for fact in basis))
    if isinstance(further := by_inequalities(notebook, system, case), Fact):
        close(notebook, extended(notebook, system, [further]), case)
    elif outcome is not None and not further:
        for factor in _split(notebook, notebook.member(outcome, basis)):
            close(notebook, extended(notebook, system, [factor.moved_to(system.ring)]), case)
    elif not further:
        raise UndecidedError("a state has infinitely many complex solutions")


def by_inequalities(
    notebook: Notebook, system: System, case: Case, bounds: Sequence[str] | None = None
) -> Fact | bool:
    """Set the case's inequalities, or only the named bounds and strict ones, against each other.

    Returns True if that closed the case, else a new equation if one inequality must be tight,
    else False. Monomials count as independent unknowns, so this is linear programming.
    """
    if bounds is None:
        bounds = [
            v + side for v in case.low if v[0] in "fxs" for side in "><" if v[0] + side != "s<"
        ]
    named: dict[str, Polynomial] = {n: {(v,): ONE, (): -at} for n, (v, at) in case.strict.items()}
    for name in bounds:
        sign, point = (ONE, case.low) if name[-1] == ">" else (-ONE, case.high)
        named[name] = {(name[:-1],): sign, (): -sign * point[name[:-1]]}
    divisors = [*system.divisors, *system.rest]
    facts = [Fact(name, in_ring(system.ring, p)) for name, p in named.items()]
    reduced = [by_names(normal_form(f.polynomial, [d.polynomial for d in divisors])) for f in facts]

    def derived(weights: list[fmpq]) -> list[tuple[fmpq, Fact]]:
        chosen = [(w, fact) for w, fact in zip(weights, facts, strict=False) if w]
        return [
            (w, notebook.simplify(fact, divisors, equation=False) or fact) for w, fact in chosen
        ]

    # Motzkin: the inequalities and 1 > 0 sum to zero, with some weight on a strict one.
    marked = [
        p | {("strict",): ONE} if f.name in case.strict else p
        for f, p in zip(facts, reduced, strict=True)
    ]
    if weights := nonnegative_combination(
        [*marked, {(): ONE, ("strict",): ONE}], {("strict",): ONE}
    ):
        terms = [[number_text(w), fact.name] for w, fact in derived(weights)]
        notebook.steps.append({"rule": "contradiction", "terms": terms})
        return True
    marked = [p | {("weight",): ONE} if p else p for p in reduced]
    if weights := nonnegative_combination(marked, {("weight",): ONE}):
        (own, tight), *others = derived(weights)
        terms = [[number_text(w / own), fact.name] for w, fact in others]
        return notebook.state("vanish", tight.polynomial, fact=tight.name, terms=terms)
    return False


def _pivot_of(fact: Fact) -> int | None:
    """Return the variable that the equation gives in terms of later ones; a flow only linearly."""
    lead = fact.polynomial.monomial(0)
    if sum(lead) != 1:
        return None
    position = lead.index(1)
    is_flow = fact.polynomial.context().names()[position][0] == "f"
    return None if is_flow and fact.polynomial.total_degree() > 1 else position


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
    shape: Shape,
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
    flows = [
        normal_form(in_ring(system.ring, {(flow(pair),): ONE}), linear).project_to_context(
            ring_of(unknowns)
        )
        for pair in case.part.pairs
    ]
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
