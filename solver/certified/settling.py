"""When bounds are narrow enough: every digit is settled, and what may be zero is negligible."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction

from flint import arb

from asrg.costs.expression import Polynomial, subexpressions
from asrg.numbers.precision import working_precision
from asrg.numbers.rationals import height, to_fmpq
from solver.arithmetic import bits_for
from solver.certified.bounds import EquilibriumBounds
from solver.certified.newton import refinements
from solver.links import ParallelLinks

_SPARE_BITS = 10  # A ball is this much narrower than the last digit that is printed.
_LONGEST_NEAR_TIE = 2**12
_LONGEST_PURSUIT = 2**17


def settled_bounds(
    network: ParallelLinks, digits: int, *, table: bool, on_pass: Callable[[], None]
) -> EquilibriumBounds:
    """Return bounds that settle `digits` significant digits of every number that is reported.

    With `table` that includes each player's flow on each link. A flow that may be zero is
    followed far below the other numbers' last digits, and then left as it is.
    """
    bits = bits_for(digits) + _SPARE_BITS
    candidates = refinements(network, bits, on_pass)
    return next(each for each in candidates if _is_settled(network, each, bits, table=table))


def social_optimum(network: ParallelLinks, digits: int, *, on_pass: Callable[[], None]) -> arb:
    """Return the least total cost: that of one player who owns all of the demand."""
    bits = bits_for(digits) + _SPARE_BITS
    planner = replace(network, demands=(network.total,), counts=(1,))
    costs = (bounds.total_cost for bounds in refinements(planner, bits, on_pass))
    return next(cost for cost in costs if cost.rel_accuracy_bits() >= bits)


def reported(bounds: EquilibriumBounds, *, table: bool) -> Iterator[arb]:
    """Yield the balls behind a solution; without `table`, only the flows that decide supports."""
    yield from (*bounds.marginal_costs, *bounds.costs, *bounds.loads)
    yield from (bounds.total_cost, bounds.cheapest)
    for e, first in enumerate(bounds.first_users):
        last = len(bounds.marginal_costs) if table else first
        yield from (bounds.flow(group, e) for group in range(max(first - 1, 0), last))


def _is_settled(
    network: ParallelLinks, bounds: EquilibriumBounds, bits: int, *, table: bool
) -> bool:
    with working_precision(bounds.bits):
        ties = []
        for ball in reported(bounds, table=table):
            if not ball.is_finite():
                return False
            if ball.rel_accuracy_bits() < bits:
                if not ball.contains(0):
                    return False
                ties.append(ball)
        if not ties and bounds.unique is not None:
            return True
        if bounds.unresolved and bounds.bits < _LONGEST_PURSUIT:
            return False  # A link that is nearly flat causes true flows far below any datum.
        depth = 2 * bits + min(_longest_number(network), _LONGEST_NEAR_TIE)
        if bounds.unique is None and bounds.total_cost.rel_accuracy_bits() < depth:
            return False
        negligible = to_fmpq(min((*network.demands[:1], Fraction(1))) / 2**depth)
        return all(abs(tie) < negligible for tie in ties)


def _longest_number(network: ParallelLinks) -> int:
    """Return the bits of the longest number in the game: a near tie can be that near."""
    numbers = list(network.demands)
    for link in network.links:
        numbers.append(link.flat)
        for expression in link.threshold, *(piece.expression for piece in link.pieces):
            for node in subexpressions(expression):
                numbers += node.coefficients if isinstance(node, Polynomial) else ()
    return max(map(height, numbers))
