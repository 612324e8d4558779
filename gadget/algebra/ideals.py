"""From a Groebner basis to the real solutions of polynomial equations.

A system is taken apart until each branch is in *shape*: a linear form t satisfies one polynomial,
and every unknown is a polynomial in t.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from math import lcm

from flint import (
    fmpq,
    fmpq_mat,
    fmpq_mpoly,
    fmpq_mpoly_ctx,
    fmpq_poly,
    fmpz,
    fmpz_mpoly_ctx,
    fmpz_mpoly_vec,
)

from asrg.errors import UndecidedError
from asrg.numbers.roots import Root, real_roots

Limits = tuple[int, int, int]
_LONGEST_RELATION = 12


@dataclass(frozen=True)
class ShapeBasis:
    """With t the sum of form[k] * unknown k: `eliminant`(t) = 0 and unknown k = values[k](t)."""

    form: tuple[int, ...]
    eliminant: fmpq_poly
    values: tuple[fmpq_poly, ...]


@dataclass(frozen=True)
class AlgebraicSolution:
    """A real solution: unknown k is values[k] at the root, which is the value of the form."""

    form: tuple[int, ...]
    root: Root
    values: tuple[fmpq_poly, ...]


def ring_of(names: Sequence[str]) -> fmpq_mpoly_ctx:
    """Return the ring in which bases are computed. Lexicographic orders are far slower."""
    return fmpq_mpoly_ctx.get(tuple(names), "degrevlex")


def primitive(polynomial: fmpq_mpoly) -> fmpq_mpoly:
    """Return the multiple with coprime integer coefficients, the first of them positive."""
    if polynomial.is_zero():
        return polynomial
    monic = polynomial / polynomial.leading_coefficient()
    return monic * lcm(*(int(c.q) for c in monic.coeffs()))


def groebner_basis(
    ring: fmpq_mpoly_ctx, polynomials: Sequence[fmpq_mpoly], limits: Limits | None = None
) -> list[fmpq_mpoly]:
    """Return FLINT's reduced basis; raise UndecidedError past (size, terms, bits) on the way."""
    integers = fmpz_mpoly_ctx.get(ring.names(), "degrevlex")
    whole = [integers.from_dict(_numerators(p)) for p in polynomials if p]
    if not whole:
        return []
    vector = fmpz_mpoly_vec(whole, integers)
    if limits is None:
        basis = vector.buchberger_naive()
    else:
        basis, finished = vector.buchberger_naive(limits)  # type: ignore[assignment]
        if not finished:
            raise UndecidedError("a Groebner basis outgrew its limits")
    reduced = [
        fmpq_mpoly(p if p.leading_coefficient() > 0 else -p, ring)
        for p in basis.autoreduction()
        if p
    ]
    return sorted(reduced, key=lambda p: (p.total_degree(), p.monomial(0)[::-1]))


def normal_form(polynomial: fmpq_mpoly, basis: Sequence[fmpq_mpoly]) -> fmpq_mpoly:
    """Return the remainder on division by a Groebner basis."""
    while True:
        before = polynomial
        for divisor in basis:
            polynomial %= divisor
        if polynomial == before:
            return polynomial


def is_inconsistent(basis: Sequence[fmpq_mpoly]) -> bool:
    """Return whether the basis has no solution, even a complex one."""
    return any(p.is_constant() for p in basis)


def take_apart(ring: fmpq_mpoly_ctx, basis: Sequence[fmpq_mpoly]) -> ShapeBasis | fmpq_mpoly | None:
    """Return a shape, or else a member of the ideal that factors, or None if there is neither.

    The basis must be reduced and consistent. None comes only with infinitely many complex
    solutions. No factor of the returned member is in the ideal, so splitting on it ends.
    """
    dimension = _quotient_dimension(ring, basis)
    if dimension is None:
        return next((p for p in basis if is_reducible(p)), None) or _relation_that_factors(
            ring, basis, _LONGEST_RELATION
        )
    for attempt, form in enumerate(_forms(ring.nvars())):
        t = sum(
            (k * unknown for k, unknown in zip(form, ring.gens(), strict=True)), ring.constant(0)
        )
        eliminant, values = _relation(t, basis, dimension, ring.gens())
        if eliminant.degree() == dimension:
            return ShapeBasis(form, eliminant, values)
        # If no unknown's polynomial has a repeated factor, the ideal is radical (Seidenberg), and
        # all but finitely many forms separate its points.
        if attempt == 1 and (member := _relation_that_factors(ring, basis, dimension)):
            return member
    raise AssertionError("the forms never run out")


def real_solutions(
    ring: fmpq_mpoly_ctx, basis: Sequence[fmpq_mpoly], limits: Limits | None = None
) -> Iterator[AlgebraicSolution | None]:
    """Yield every real solution, and None for each branch that has infinitely many complex ones.

    Where branches overlap, a solution can come more than once.
    """
    if is_inconsistent(basis):
        return
    match take_apart(ring, basis):
        case ShapeBasis(form, eliminant, values):
            for root in real_roots(eliminant):
                yield AlgebraicSolution(
                    form, root, tuple(value % root.polynomial for value in values)
                )
        case fmpq_mpoly() as member:
            for factor, _ in member.factor()[1]:
                yield from real_solutions(
                    ring, groebner_basis(ring, [*basis, factor], limits), limits
                )
        case None:
            yield None


def substituted(polynomial: fmpq_poly, argument: fmpq_mpoly) -> fmpq_mpoly:
    """Return a polynomial in one variable, taken at a polynomial in many."""
    result = argument * 0
    for c in reversed(polynomial.coeffs()):
        result = result * argument + c
    return result


def evaluated(polynomial: fmpq_mpoly, values: Sequence[fmpq_poly], root: Root) -> fmpq_poly:
    """Return the polynomial at unknowns that are polynomials in a root, reduced."""
    result, modulus = fmpq_poly(), root.polynomial
    for powers, c in polynomial.terms():
        term = fmpq_poly([c])
        for value, power in zip(values, powers, strict=True):
            term = term * value ** int(power) % modulus if power else term
        result += term
    return result


def is_reducible(polynomial: fmpq_mpoly) -> bool:
    """Return whether a nonzero polynomial has two factors, equal or not."""
    return sum(power for _, power in polynomial.factor()[1]) > 1


def _numerators(polynomial: fmpq_mpoly) -> dict[tuple[int, ...], fmpz]:
    """Return the terms of the primitive multiple with integer coefficients."""
    whole = fmpq_poly(polynomial.coeffs()).numer()
    return dict(zip(polynomial.monoms(), (whole / whole.content()).coeffs(), strict=True))


def _forms(size: int) -> Iterator[tuple[int, ...]]:
    yield tuple(int(k == 0) for k in range(size))
    for base in count(2):
        yield tuple(base**k for k in range(size))


def _quotient_dimension(ring: fmpq_mpoly_ctx, basis: Sequence[fmpq_mpoly]) -> int | None:
    """Return the number of complex solutions, with multiplicity, or None if it is infinite."""
    leads, size = [p.monomial(0) for p in basis], ring.nvars()
    if not all(any(lead[k] == sum(lead) for lead in leads) for k in range(size)):
        return None
    total, level = 0, {(0,) * size}
    while level:
        total += len(level)
        level = {
            monomial
            for lower in level
            for monomial in ((*lower[:k], lower[k] + 1, *lower[k + 1 :]) for k in range(size))
            if not any(all(a <= b for a, b in zip(lead, monomial, strict=True)) for lead in leads)
        }
    return total


def _relation(
    element: fmpq_mpoly, basis: Sequence[fmpq_mpoly], most: int, others: Sequence[fmpq_mpoly] = ()
) -> tuple[fmpq_poly, tuple[fmpq_poly, ...]]:
    """Return the element's minimal polynomial modulo the basis, or zero if its degree is too high.

    The others come back as polynomials in the element, which is valid if its powers span them.
    """
    powers = [element * 0 + 1]
    for _ in range(most):
        powers.append(normal_form(powers[-1] * element, basis))
    columns = [p.to_dict() for p in (*powers, *(normal_form(other, basis) for other in others))]
    monomials = dict.fromkeys(monomial for column in columns for monomial in column)
    echelon, rank = fmpq_mat([[c.get(m, fmpq(0)) for c in columns] for m in monomials]).rref()
    degree = next((k for k in range(most + 1) if k >= rank or not echelon[k, k]), None)
    if degree is None:
        return fmpq_poly(), ()
    spanned = [fmpq_poly([echelon[row, k] for row in range(degree)]) for k in range(len(columns))]
    return fmpq_poly([0] * degree + [1]) - spanned[degree], tuple(spanned[most + 1 :])


def _relation_that_factors(
    ring: fmpq_mpoly_ctx, basis: Sequence[fmpq_mpoly], most: int
) -> fmpq_mpoly | None:
    members = (substituted(_relation(unknown, basis, most)[0], unknown) for unknown in ring.gens())
    return next((member for member in members if member and is_reducible(member)), None)
