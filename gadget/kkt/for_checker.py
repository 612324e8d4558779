"""A part in the checker's own types, so that the search can try a rule on it."""

from __future__ import annotations

from fractions import Fraction

from asrg.numbers.rationals import from_fmpq
from certificates.core.arithmetic import quotients
from certificates.core.model import costs, parts
from gadget.kkt.parts import Part


def for_checker(part: Part) -> parts.Part:
    """Return the part as the checker would build it from a certificate."""

    def exact(values: object) -> tuple[Fraction, ...]:
        return tuple(map(from_fmpq, values))  # type: ignore[call-overload]

    curves = (
        costs.Cost(
            exact(cost.breakpoints),
            tuple(quotients.Quotient(*(exact(p.coeffs()) for p in own[0])) for own in cost.ratios),
            None if cost.capacity is None else from_fmpq(cost.capacity),
        )
        for cost in part.costs
    )
    legs = (
        parts.Leg(
            leg.source,
            leg.target,
            from_fmpq(leg.demand),
            leg.edges,
            leg.curves or leg.edges,
            leg.count,
            leg.nonatomic,
        )
        for leg in part.legs
    )
    return parts.Part(
        part.ends, tuple(curves), tuple(part.carriers), exact(part.reach), tuple(legs)
    )
