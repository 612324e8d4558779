"""The one root finder that the default method uses, for links and for whole games alike."""

from collections.abc import Callable
from math import isqrt
from typing import TypeVar

from solver.arithmetic import LARGEST_EXPONENT, Arithmetic, Number

Detail = TypeVar("Detail")


def solve_increasing(
    function: Callable[[Number], tuple[Number, Number, Detail]],
    target: Number,
    arithmetic: Arithmetic,
    *,
    start: Number,
    tolerance: Number,
    low: Number = 0,
    high: Number | None = None,
    offset: Number = 0,
    steps: int | None = None,
) -> Detail:
    """Find y > 0 at which an increasing function meets a positive target; return its detail.

    `function(y)` gives a value, a slope and a detail. The search is Newton's method, on
    logarithmic scales while the target is far, so that a power of y takes one step. It bisects
    whenever a step leaves the bracket or two steps fail to cut the residual to an eighth.

    It ends within `tolerance` of the target, when `offset + y` stops changing, at what looks like
    rounding noise, or after `steps` evaluations. The caller judges the result. Without `steps`,
    a search that runs long and ends far off raises FloatingPointError. Each limit recedes as the
    precision grows.
    """
    point, stride, near = start, 1, target / 16
    last = before_last = None
    untried = high
    for _ in range(steps or 48 + 3 * isqrt(arithmetic.bits)):
        value, slope, detail = function(point)
        error = value - target
        residual = abs(error)
        if residual <= tolerance:
            break
        if error > 0:
            high = point
        else:
            low = point

        guess = None
        if value > 0 and slope > 0:
            if residual < near:
                guess, residual = point - error / slope, residual / target
            else:
                distance = arithmetic.log(target / value)
                stretch, residual = distance * value / (point * slope), abs(distance)
                if abs(stretch) < 64 * stride + 16 * residual:
                    guess = point * arithmetic.exp(stretch)

        if guess is not None and untried is not None and high is untried and guess > high:
            guess, untried = high, None  # Bisection would only creep up on a root at the very end.

        resolution = (offset + point) * arithmetic.unit
        if guess is not None and abs(guess - point) <= resolution:
            if abs(error) < near:
                break
            guess = None
        if (
            guess is not None
            and low < guess
            and (high is None or guess <= high)
            and (before_last is None or 8 * residual <= before_last)
        ):
            point, last, before_last = guess, residual, last
            continue

        last = before_last = None
        is_noise = guess is not None and residual * residual < arithmetic.unit
        if is_noise or stride > 4 * LARGEST_EXPONENT:
            break
        if high is None or not low:
            point *= arithmetic.two ** (stride if high is None else -stride)
            stride *= 2
        elif high - low <= resolution:
            break
        else:
            point = (low + high) / 2 if high < 2 * low else low * (high / low) ** 0.5
    else:
        if steps is None and error * error * arithmetic.unit > tolerance * tolerance:
            raise FloatingPointError("the search for a root is lost in rounding noise")
    return detail
