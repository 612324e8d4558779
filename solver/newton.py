"""The default method: search, prove, and raise the precision until every digit is settled.

The search runs twice, for demands a little too small and a little too large. The two results
are then proved to lie on either side of the equilibrium. Two numbers steer it: the *accuracy*,
in bits, by which the demands are changed, and the *guard* bits that are carried beyond that.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction

from flint import arb, ctx

from asrg.errors import UndecidedError
from asrg.expression import Polynomial, subexpressions
from asrg.rationals import height, to_fmpq
from solver.arithmetic import (
    LARGEST_EXPONENT,
    Arithmetic,
    balls,
    bits_for,
    floats,
    magnitude,
    multiprecision,
)
from solver.bounds import Bounds
from solver.comparison import Side, prove_side
from solver.curves import Curve
from solver.links import ParallelLinks
from solver.search import Estimate, Search

MAX_GUARD_BITS = 2**19
"""The bits that are spent on a game's conditioning, beyond the digits asked for."""

_SPARE_BITS = 10  # A ball is this much narrower than the last digit that is printed.
_LONGEST_TIE = 2**14
_LONGEST_PURSUIT = 2**17


def enclose_equilibrium(
    network: ParallelLinks, digits: int, *, table: bool, on_pass: Callable[[], None]
) -> Bounds:
    """Return bounds that settle `digits` significant digits of every number that is reported.

    With `table` that includes each player's flow on each link. A flow that may be zero is
    followed far below the other numbers' last digits, and then left as it is.
    """
    wanted = bits_for(digits) + _SPARE_BITS
    spread = _spread(network)
    accuracy, guard = wanted + spread + 16, 2 * spread + 48
    estimate = _first_estimate(network, accuracy, guard, on_pass)
    while guard <= MAX_GUARD_BITS + 2 * spread + 2 * wanted:
        try:
            estimates = _estimates(network, accuracy, guard, estimate, on_pass)
            estimate = estimates[0] if estimates else None
            with ctx.workprec(accuracy + guard + 16):
                bounds = _prove(network, estimates)
                # A link that is nearly flat hides true flows far below any digit of the data.
                pursue = bool(estimate and estimate.unresolved) and guard < _LONGEST_PURSUIT
                if _is_settled(network, bounds, wanted, table=table, pursue=pursue):
                    return bounds
            if guard > 2 * accuracy or not any(each.unresolved for each in estimates):
                accuracy *= 2
        except UndecidedError:
            raise
        except ArithmeticError:
            pass
        guard *= 2
    raise UndecidedError(
        f"the equilibrium was not settled with {MAX_GUARD_BITS:,} extra bits of precision: "
        "two links' costs differ by too little, or are equal but written differently"
    )


def _spread(network: ParallelLinks) -> int:
    """Return the bits by which the size, the smallest demand and the spare capacity matter."""
    bits = (sum(network.counts) + len(network.links)).bit_length()
    if network.demands:
        bits += magnitude(network.total / network.demands[0])
        if (capacity := network.capacity) is not None:
            bits += magnitude(capacity / (capacity - network.total))
    return bits


def _first_estimate(
    network: ParallelLinks, accuracy: int, guard: int, on_pass: Callable[[], None]
) -> Estimate | None:
    """Start in floats where they can hold the game, and climb cheaply to a high accuracy."""
    stages = [(floats(), 36)]
    bits = 512
    while 2 * bits < accuracy:
        stages.append((multiprecision(bits + guard), bits))
        bits *= 2
    estimate = None
    for arithmetic, bits in stages if network.demands else ():
        with suppress(ArithmeticError):
            tolerance = arithmetic.rational(network.total) / arithmetic.two**bits
            found = Search(network, arithmetic, estimate, on_pass).locate(
                0, tolerance=tolerance, resolution=arithmetic.unit * 256
            )
            if _is_finite(found):
                estimate = found
    return estimate


def _is_finite(estimate: Estimate) -> bool:
    found = estimate.sweep
    levels = (load.level + load.beyond for load in found.loads.values())
    return 0 * sum(levels, found.total + found.top) == 0  # type: ignore[no-any-return]


def _estimates(
    network: ParallelLinks,
    accuracy: int,
    guard: int,
    previous: Estimate | None,
    on_pass: Callable[[], None],
) -> list[Estimate]:
    """Search for demands that are smaller and then larger by the factor 2^-accuracy."""
    if not network.demands:
        return []
    arithmetic = multiprecision(accuracy + guard)
    stretch = arithmetic.two**-accuracy
    tolerance = stretch * arithmetic.rational(network.demands[-1]) / 4
    resolution = arithmetic.two ** -(guard // 2)
    search = Search(network, arithmetic, previous, on_pass)
    estimates = [
        search.locate(sign * stretch, tolerance=tolerance, resolution=resolution)
        for sign in (-1, 1)
    ]
    _check_range(estimates[0], arithmetic)
    return estimates


def _check_range(estimate: Estimate, arithmetic: Arithmetic) -> None:
    top = estimate.sweep.top
    if top > 0 and abs(arithmetic.log(top)) > LARGEST_EXPONENT // 2:
        raise UndecidedError(
            "the marginal costs are beyond the range of 10^±10^16 that can be written down"
        )


def _prove(network: ParallelLinks, estimates: list[Estimate]) -> Bounds:
    arithmetic = balls()
    curves = [Curve(link, arithmetic) for link in network.links]
    if not estimates:
        return Bounds(network, curves, Side([], {}), Side([], {}))
    below = prove_side(network, curves, estimates[0], above=False)
    return Bounds(network, curves, below, prove_side(network, curves, estimates[1], above=True))


def _is_settled(
    network: ParallelLinks, bounds: Bounds, wanted: int, *, table: bool, pursue: bool
) -> bool:
    ties = []
    for ball in reported(bounds, table=table):
        if not ball.is_finite():
            return False
        if ball.rel_accuracy_bits() < wanted:
            if not ball.contains(0):
                return False
            ties.append(ball)
    if not ties and bounds.unique is not None:
        return True
    depth = 2 * wanted + min(2 * _longest_number(network), _LONGEST_TIE)
    negligible = arb(to_fmpq(min((*network.demands[:1], Fraction(1))))) / arb(2) ** depth
    deep = bounds.unique is not None or bounds.total_cost.rel_accuracy_bits() > depth
    return deep and not pursue and all(abs(tie) < negligible for tie in ties)


def reported(bounds: Bounds, *, table: bool) -> Iterator[arb]:
    """Yield the balls behind a solution; without `table`, only the flows that decide supports."""
    yield from (*bounds.marginal_costs, *bounds.costs, *bounds.loads, bounds.total_cost)
    yield bounds.cheapest
    for e, first in enumerate(bounds.first_users):
        last = len(bounds.marginal_costs) if table else first
        yield from (bounds.flow(group, e) for group in range(max(first - 1, 0), last))


def _longest_number(network: ParallelLinks) -> int:
    """Return the bits of the longest number in the game: a near tie can be that near."""
    numbers = list(network.demands)
    for link in network.links:
        numbers.append(link.flat)
        for expression in link.threshold, *(piece.expression for piece in link.pieces):
            for node in subexpressions(expression):
                numbers += node.coefficients if isinstance(node, Polynomial) else ()
    return max(map(height, numbers))
