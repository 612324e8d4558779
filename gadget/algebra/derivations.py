"""Algebra that writes down its working: elimination and Buchberger's algorithm as proof steps.

That a basis is a Groebner basis says nothing about the equations it came from, so each member is
derived from earlier facts in one small step.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations, compress, cycle
from math import prod

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from asrg.errors import UndecidedError
from asrg.workers.deadline import NEVER, Deadline
from gadget.algebra.ideals import primitive
from gadget.kkt.conditions import Case, Polynomial, Step, number_text, polynomial_data

_MOST_BITS = 200_000


@dataclass(frozen=True)
class Fact:
    """A named polynomial that is zero, or for an inequality at least zero, throughout a case."""

    name: str
    polynomial: fmpq_mpoly

    def moved_to(self, ring: fmpq_mpoly_ctx) -> Fact:
        """Return the same fact in another ring that has its variables."""
        return replace(self, polynomial=self.polynomial.project_to_context(ring))


Terms = list[tuple[fmpq_mpoly, Fact]]


def in_ring(ring: fmpq_mpoly_ctx, polynomial: Polynomial) -> fmpq_mpoly:
    """Return the polynomial as FLINT has it."""
    variables, result = _variables(ring), ring.constant(0)
    for monomial, c in polynomial.items():
        result += prod((variables[name] for name in monomial), start=c)
    return result


@lru_cache(maxsize=64)
def _variables(ring: fmpq_mpoly_ctx) -> dict[str, fmpq_mpoly]:
    return dict(zip(ring.names(), ring.gens(), strict=True))


def by_names(polynomial: fmpq_mpoly) -> Polynomial:
    """Return the polynomial with monomials as tuples of names."""
    names = polynomial.context().names()
    return {
        tuple(names[k] for k in compress(range(len(names)), powers) for _ in range(powers[k])): c
        for powers, c in polynomial.terms()
    }


def data_of(polynomial: fmpq_mpoly) -> dict[str, str]:
    """Return the polynomial as a certificate has it."""
    return polynomial_data(by_names(polynomial))


def divide(polynomial: fmpq_mpoly, divisors: Sequence[Fact]) -> tuple[fmpq_mpoly, Terms]:
    """Return the remainder, and the multiples of divisors that were taken away."""
    quotients: dict[int, fmpq_mpoly] = {}
    untried = len(divisors)
    for position, divisor in cycle(enumerate(divisors)):
        if not (untried and polynomial):
            break
        quotient, polynomial = divmod(polynomial, divisor.polynomial)
        if quotient:
            quotients[position], untried = quotient + quotients.get(position, 0), len(divisors)
        untried -= 1
    return polynomial, [(q, divisors[position]) for position, q in quotients.items() if q]


@dataclass
class Notebook:
    """The steps written so far. The case lends the names; past the deadline, work stops."""

    case: Case
    steps: list[Step]
    deadline: Deadline = NEVER

    def state(self, rule: str, result: fmpq_mpoly, **arguments: object) -> Fact:
        """Write a step whose result is the given polynomial."""
        fact = Fact(self.case.new_name(), result)
        self.steps.append({"rule": rule, "name": fact.name, **arguments})
        return fact

    def derive(self, result: fmpq_mpoly, terms: Terms) -> Fact:
        """Write the step that gives the result as the sum of the terms."""
        bits = max((c.height_bits() for q, _ in terms for c in q.coeffs()), default=0)
        if bits > _MOST_BITS or self.deadline.passed:
            raise UndecidedError("the algebra outgrew its limits")
        return self.state("derive", result, terms=terms_data(terms))

    def reduce(
        self, terms: Terms, divisors: Sequence[Fact], *, equation: bool = True
    ) -> Fact | None:
        """Derive the remainder of a sum of terms; None for an equation that leaves nothing."""
        start = sum((q * fact.polynomial for q, fact in terms), terms[0][0] * 0)
        remainder, taken = divide(start, divisors)
        if equation and not remainder:
            return None
        if len(terms) == 1 and terms[0][0].is_one() and not taken:
            return terms[0][1]
        scale = fmpq(1)
        if equation:
            scale = primitive(remainder).leading_coefficient() / remainder.leading_coefficient()
        scaled = [(q * scale, fact) for q, fact in terms] + [
            (q * -scale, fact) for q, fact in taken
        ]
        return self.derive(remainder * scale, scaled)

    def simplify(
        self, fact: Fact, divisors: Sequence[Fact], *, equation: bool = True
    ) -> Fact | None:
        """Derive the remainder of one fact."""
        return self.reduce(
            [(fact.polynomial.context().constant(1), fact)], divisors, equation=equation
        )

    def member(self, polynomial: fmpq_mpoly, basis: Sequence[Fact]) -> Fact:
        """Derive a polynomial that lies in the ideal of a Groebner basis."""
        return self.derive(polynomial, divide(polynomial, basis)[1])

    def groebner_basis(self, facts: Sequence[Fact]) -> list[Fact]:
        """Derive the reduced basis, or one nonzero constant if the facts have no solution."""
        basis: list[Fact] = []
        waiting, done = list(facts), set()
        while True:
            if waiting:
                new = self.simplify(waiting.pop(0), basis)
            elif pairs := [p for p in combinations(basis, 2) if (p[0].name, p[1].name) not in done]:
                first, second = min(pairs, key=lambda pair: sum(_common_lead(*pair)))
                done.add((first.name, second.name))
                new = self._s_polynomial(first, second, basis)
            else:
                break
            if new and new.polynomial.is_constant():
                return [new]
            if new:  # Members that the new one can reduce go round again, which keeps all small.
                waiting += [
                    old for old in basis if _common_lead(old, new) == old.polynomial.monomial(0)
                ]
                basis = [old for old in basis if old not in waiting] + [new]
        for position in range(len(basis)):
            others = basis[:position] + basis[position + 1 :]
            basis[position] = self.simplify(basis[position], others) or basis[position]
        return basis

    def _s_polynomial(self, first: Fact, second: Fact, basis: Sequence[Fact]) -> Fact | None:
        common, ring = _common_lead(first, second), first.polynomial.context()
        if sum(common) == first.polynomial.total_degree() + second.polynomial.total_degree():
            return None  # Coprime leading terms: Buchberger's first criterion.
        terms = [
            (ring.from_dict({common: sign}) / _leading_term(fact.polynomial), fact)
            for sign, fact in ((1, first), (-1, second))
        ]
        return self.reduce(terms, basis)


def terms_data(terms: Terms) -> list[list[object]]:
    """Return multiples of facts as a certificate has them."""
    return [
        [number_text(q.leading_coefficient()) if q.is_constant() else data_of(q), fact.name]
        for q, fact in terms
    ]


def _common_lead(first: Fact, second: Fact) -> tuple[int, ...]:
    return tuple(map(max, first.polynomial.monomial(0), second.polynomial.monomial(0)))


def _leading_term(polynomial: fmpq_mpoly) -> fmpq_mpoly:
    return polynomial.context().from_dict(
        {polynomial.monomial(0): polynomial.leading_coefficient()}
    )
