"""Set a case's inequalities against each other exactly, where ties defeat floats."""

from __future__ import annotations

from math import prod

from flint import fmpq, fmpq_mpoly

from gadget.algebra.derivations import Fact, Notebook, by_names, in_ring
from gadget.algebra.elimination import System
from gadget.algebra.ideals import normal_form
from gadget.algebra.simplex import nonnegative_combination
from gadget.kkt.conditions import ONE, Case, Polynomial, flow, number_text


def by_inequalities(notebook: Notebook, system: System, case: Case) -> Fact | bool:
    """Combine the strict facts with all useful bounds and their products.

    Returns True if that closed the case, else a new equation if an inequality must be tight, else
    False. Monomials count as independent unknowns, so this is linear programming.
    """
    products, given, reduced = _reduced(system, case)
    divisors = [*system.divisors, *system.rest]

    def derived(weights: list[fmpq]) -> list[tuple[fmpq, Fact]]:
        chosen = [
            (
                weight,
                notebook.state("derive", p, terms=[["1", *names]])
                if names[1:]
                else Fact(names[0], p),
            )
            for weight, names, p in zip(weights, products, given, strict=False)
            if weight
        ]
        return [
            (w, notebook.simplify(fact, divisors, equation=False) or fact) for w, fact in chosen
        ]

    # Motzkin's theorem: the inequalities and 1 > 0 sum to zero, with weight on a strict one.
    mark: Polynomial = {("weight",): ONE}
    vectors = [p | mark if k < len(case.strict) else p for k, p in enumerate(reduced)]
    if weights := nonnegative_combination([*vectors, {(): ONE, **mark}], mark):
        terms = [[number_text(weight), fact.name] for weight, fact in derived(weights)]
        notebook.steps.append({"rule": "contradiction", "terms": terms})
        return True
    if weights := nonnegative_combination([p | mark if p else p for p in reduced], mark):
        (own, tight), *others = derived(weights)
        terms = [[number_text(weight / own), fact.name] for weight, fact in others]
        return notebook.state("vanish", tight.polynomial, fact=tight.name, terms=terms)
    return False


def inner_point(system: System, case: Case) -> dict[str, fmpq] | None:
    """Return values for the free variables of a linear system, with no inequality needlessly tight.

    Each is at least 1 above its bound after scaling by a further unknown, which is at least 1.
    """
    rows = [p for p in _reduced(system, case)[2] if p] + [{(): ONE}]
    monomials = list(dict.fromkeys(monomial for row in rows for monomial in row))
    if system.rest or any(len(monomial) > 1 for monomial in monomials):
        return None
    columns = [{n: row[m] for n, row in enumerate(rows) if m in row} for m in monomials]
    spare = [{n: -ONE} for n in range(len(rows))]
    weights = nonnegative_combination([*columns, *spare], dict.fromkeys(range(len(rows)), ONE))
    if weights is None:
        return None
    scale = weights[monomials.index(())]
    return {m[0]: weight / scale for m, weight in zip(monomials, weights, strict=False) if m}


def _reduced(
    system: System, case: Case
) -> tuple[list[tuple[str, ...]], list[fmpq_mpoly], list[Polynomial]]:
    """Return products of facts that are at least 0: by name, as they are, and as remainders."""
    products: list[tuple[str, ...]] = [(name,) for name in case.strict]
    products += _useful(case)
    one, divisors = (
        system.ring.constant(1),
        [f.polynomial for f in (*system.divisors, *system.rest)],
    )
    given = [prod((_bound(system, case, name) for name in own), start=one) for own in products]
    products += [(fact.name,) for fact in system.inequalities]
    given += [fact.polynomial for fact in system.inequalities]
    return products, given, [by_names(normal_form(p, divisors)) for p in given]


def _useful(case: Case) -> list[tuple[str, ...]]:
    single = [
        (v + side,)
        for v in case.low
        for side in "><"
        if v[0] + side in ("f>", "f<", "x>", "x<", "s>", "c>", "p>")
    ]
    curve, pins = case.part.curve, case.pins()
    smooth = (pair for pair in case.open_pairs() if pair[1] not in pins)
    return [*single, *((f"d{curve[pair]}>", f"{flow(pair)}>") for pair in smooth)]


def _bound(system: System, case: Case, name: str) -> fmpq_mpoly:
    sign, ends = (-ONE, case.high) if name[-1] == "<" else (ONE, case.low)
    variable, point = case.strict.get(name) or (name[:-1], ends[name[:-1]])
    return in_ring(system.ring, {(variable,): sign, (): -sign * point})
