"""Find the sum S of marginal costs at which the sweep routes the whole demand.

The flow routed grows with S, smoothly for the most part, and Newton's method finds S in a few
passes. The exceptions lie where the top marginal cost crosses a link's threshold: there a flat
link makes the flow jump, and 1 + x^1000 very nearly does. So if Newton's method stalls, the
search finds the last threshold that the top passes, and measures S from there on a logarithmic
scale. Nothing here is trusted: `solver.comparison` proves or rejects the result.
"""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from asrg.costs.expression import Expression
from asrg.errors import UndecidedError
from solver.arithmetic import LARGEST_EXPONENT, Arithmetic, Number, is_finite, multiprecision
from solver.certified.loads import LevelPass, sweep
from solver.link_costs import LinkCurve
from solver.links import ParallelLinks
from solver.root_finder import solve_increasing

_NEWTON_PASSES = 24
_LARGEST = multiprecision(53).exp(LARGEST_EXPONENT // 2)


@dataclass(frozen=True)
class Estimate:
    """A pass of the sweep that stands for the equilibrium.

    With a `cap`, the top marginal cost is meant to be exactly that threshold. If `unresolved`,
    the true top is above a threshold by less than the precision can show.
    """

    sweep: LevelPass
    cap: Expression | None = None
    unresolved: bool = False


class Search:
    """The search in one arithmetic. Each pass starts from the one before."""

    def __init__(
        self,
        network: ParallelLinks,
        arithmetic: Arithmetic,
        previous: Estimate | None,
        on_pass: Callable[[], None],
    ) -> None:
        self._network, self._arithmetic, self._on_pass = network, arithmetic, on_pass
        self._estimate, self._last = previous, previous.sweep if previous else None
        self._curves = [LinkCurve(link, arithmetic) for link in network.links]
        self._demands = [arithmetic.rational(demand) for demand in network.demands]
        self._players = sum(network.counts)
        self._lowest = min(curve.threshold for curve in self._curves)
        # No marginal cost passes a threshold whose flat links can take the whole demand.
        self._ceiling = min(
            (
                curve.threshold
                for curve in self._curves
                if curve.link.flat and network.rooms[curve.link.threshold] >= network.total
            ),
            default=None,
        )

    def locate(self, stretch: Number, *, tolerance: Number, resolution: Number) -> Estimate:
        """Estimate the equilibrium for the demands times 1 + `stretch`.

        The flow routed may miss by `tolerance`. A top that is relatively within `resolution` of a
        threshold is moved to that distance if `stretch` is positive, and else to the threshold.
        """
        factor = 1 + stretch
        demands = (demand * factor for demand in self._demands)
        self._groups = list(zip(demands, self._network.counts, strict=True))
        self._wanted = self._arithmetic.rational(self._network.total) * factor
        hard = self._estimate and (self._estimate.cap or self._estimate.unresolved)
        self._estimate = (None if hard else self._by_newton(tolerance)) or self._by_thresholds(
            tolerance, resolution, upward=stretch > 0
        )
        return self._estimate

    def _by_newton(self, tolerance: Number) -> Estimate | None:
        base = self._players * self._lowest
        high = None if self._ceiling is None else self._players * self._ceiling - base
        if high is not None and not high > 0:
            return None
        found = self._route(base, 0, tolerance, self._ceiling, high=high, steps=_NEWTON_PASSES)
        under_ceiling = self._ceiling is None or found.top < self._ceiling
        converged = abs(found.routed - self._wanted) <= tolerance
        return Estimate(found) if converged and under_ceiling else None

    def _by_thresholds(self, tolerance: Number, resolution: Number, *, upward: bool) -> Estimate:
        caps = {
            curve.link.threshold: curve.threshold
            for curve in self._curves
            if self._ceiling is None or curve.threshold <= self._ceiling
        }
        order = sorted(caps, key=caps.__getitem__)
        levels = [caps[cap] for cap in order]
        anchor = cache(lambda index: self._with_top(levels[index]))
        last_top = self._arithmetic.convert(self._last.top) if self._last else self._lowest
        index = _last_true(
            lambda index: anchor(index).routed < self._wanted,
            len(levels),
            guess=bisect_right(levels, last_top) - 1,
        )

        below, cap = anchor(index), order[index]
        room = self._network.rooms.get(cap, Fraction(0))
        taken = below.routed + self._arithmetic.rational(room)
        if room >= self._network.total or taken >= self._wanted:
            return Estimate(below, cap)

        ceiling = levels[index + 1] if index + 1 < len(levels) else None
        low = below.total * resolution
        high = None if ceiling is None else max(anchor(index + 1).total - below.total, 2 * low)
        if low:
            last = self._last
            if (above := self._pass(below.total + low, ceiling)).routed >= self._wanted:
                return Estimate(above, None, True) if upward else Estimate(below, cap, True)
            self._last = self._estimate.sweep if self._estimate else last
        return Estimate(self._route(below.total, taken, tolerance, ceiling, low=low, high=high))

    def _route(
        self,
        base: Number,
        taken: Number,
        tolerance: Number,
        ceiling: Number | None,
        *,
        low: Number = 0,
        high: Number | None,
        steps: int | None = None,
    ) -> LevelPass:
        """Route the demand with S above `base`, at which the flow routed is `taken`."""

        def routed(point: Number) -> tuple[Number, Number, LevelPass]:
            result = self._pass(base + point, ceiling)
            return result.routed - taken, result.routed_rate, result

        return solve_increasing(
            routed,
            self._wanted - taken,
            self._arithmetic,
            start=self._start(base, low, high),
            tolerance=tolerance,
            low=low,
            high=high,
            offset=base,
            steps=steps,
        )

    def _with_top(self, level: Number) -> LevelPass:
        """Return the pass whose top is `level`, without the links that start there or above."""
        base, rise = self._players * self._lowest, level - self._lowest
        if not rise > 0:
            return self._pass(base, level)

        def top(point: Number) -> tuple[Number, Number, LevelPass]:
            result = self._pass(base + point, level)
            return result.top - self._lowest, result.top_rate, result

        low, high = rise / 2, 2 * self._players * rise
        return solve_increasing(
            top,
            rise,
            self._arithmetic,
            start=self._start(base, low, high),
            tolerance=level * self._arithmetic.unit,
            low=low,
            high=high,
            offset=base,
        )

    def _start(self, base: Number, low: Number, high: Number | None) -> Number:
        if self._last:
            point = self._arithmetic.convert(self._last.total) - base
            if low < point and (high is None or point < high):
                return point
        return (base or self._arithmetic.two) if high is None else (low + high) / 2

    def _pass(self, total: Number, ceiling: Number | None) -> LevelPass:
        curves = {
            e: curve
            for e, curve in enumerate(self._curves)
            if ceiling is None or curve.threshold < ceiling
        }
        self._last = sweep(curves, self._groups, total, self._arithmetic, self._last)
        self._on_pass()
        top, short = self._last.top, self._last.routed < self._wanted
        if (
            ceiling is None
            and is_finite(top)
            and (top > _LARGEST if short else 0 < top < 1 / _LARGEST)
        ):
            raise UndecidedError("the marginal costs are beyond the range of 10^(±10^16)")
        return self._last


def _last_true(holds: Callable[[int], bool], size: int, *, guess: int) -> int:
    """Return the last index that holds, where 0 does, striding out from a guess."""
    low, high, stride, probe = 0, size, 1, max(guess, 1)
    while high - low > 1:
        if not low < probe < high:
            probe = (low + high) // 2
        if holds(probe):
            low, probe = probe, probe + stride
        else:
            high, probe = probe, probe - stride
        stride *= 2
    return low
