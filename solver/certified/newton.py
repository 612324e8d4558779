"""The default method: search, prove, and raise the precision for as long as the caller asks.

The search runs twice, for demands a little too small and a little too large. The two results
are then proved to lie on either side of the equilibrium. Two numbers steer it: the *accuracy*,
in bits, by which the demands are changed, and the *guard* bits that are carried beyond that.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress

from asrg.errors import UndecidedError
from asrg.numbers.precision import working_precision
from solver.arithmetic import (
    ROUNDING_FAILURES,
    balls,
    floats,
    is_finite,
    magnitude,
    multiprecision,
)
from solver.certified.bounds import EquilibriumBounds
from solver.certified.comparison import Side, prove_side
from solver.certified.sum_search import Estimate, Search
from solver.link_costs import LinkCurve
from solver.links import ParallelLinks

MAX_GUARD_BITS = 2**19
"""The bits that are spent on a game's conditioning, beyond the digits asked for."""


def refinements(
    network: ParallelLinks, bits: int, on_pass: Callable[[], None]
) -> Iterator[EquilibriumBounds]:
    """Yield ever narrower bounds; for most games the first have `bits` correct bits throughout.

    This never ends but by UndecidedError, at the limit on precision.
    """
    spread = _spread(network)
    accuracy, guard = bits + spread + 16, 2 * spread + 48
    estimate = _first_estimate(network, accuracy, guard, on_pass)
    while guard <= MAX_GUARD_BITS + 2 * spread + 2 * bits:
        try:
            estimates = _estimates(network, accuracy, guard, estimate, on_pass)
            estimate = estimates[0] if estimates else None
            with working_precision(accuracy + guard + 16):
                bounds = _prove(network, estimates)
        except ROUNDING_FAILURES:
            pass
        else:
            yield bounds
            if guard > 2 * accuracy or not any(each.unresolved for each in estimates):
                accuracy *= 2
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
        with suppress(*ROUNDING_FAILURES):
            tolerance = arithmetic.rational(network.total) / arithmetic.two**bits
            found = Search(network, arithmetic, estimate, on_pass).locate(
                0, tolerance=tolerance, resolution=arithmetic.unit * 256
            )
            if is_finite(found.sweep.total + found.sweep.routed):
                estimate = found
    return estimate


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
    return [
        search.locate(sign * stretch, tolerance=tolerance, resolution=resolution)
        for sign in (-1, 1)
    ]


def _prove(network: ParallelLinks, estimates: list[Estimate]) -> EquilibriumBounds:
    arithmetic = balls()
    curves = [LinkCurve(link, arithmetic) for link in network.links]
    if not estimates:
        return EquilibriumBounds(network, curves, Side([], {}), Side([], {}))
    below = prove_side(network, curves, estimates[0], above=False)
    return EquilibriumBounds(
        network, curves, below, prove_side(network, curves, estimates[1], above=True)
    )
