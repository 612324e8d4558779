"""Two rules that close a case because its costs leave room for one equilibrium only.

Each compares any equilibrium of the case with a listed one. A leg *moves* on an edge unless its
flow there is zero in both.
"""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from typing import Any

from certificates.core.arithmetic.graphs import is_forest
from certificates.core.arithmetic.univariate import (
    Interval,
    X,
    add,
    is_nonnegative,
    multiply,
    scale,
)
from certificates.core.model.costs import Cost
from certificates.core.model.parts import Pair, Part
from certificates.core.proofs.cases import Case
from certificates.core.reading import fields, items, numbers, place, require


def parallel(case: Case, step: Any) -> None:
    """Parallel links have one equilibrium, barring a total on a kink, two flat links or crowds."""
    part, known = case.part, case.equilibrium(*fields(step, "equilibrium")).enclosure(128)
    require(len(set(part.ends)) == 1, "the edges are not parallel links")
    flows, totals = case.hull(known)[0], part.totals(known)
    moving = [(part.cost(i, e), e) for (i, e), (_, high) in flows.items() if high > 0]
    on_kink = (totals[e][0] <= b <= totals[e][1] for cost, e in moving for b in cost.kinks)
    require(not any(on_kink), "a link has a kink at the equilibrium's total")
    flats = {e for cost, e in moving if _is_flat(cost, totals[e][0])}
    require(len(flats) <= 1, "two of the links are flat")
    require(sum(leg.nonatomic for leg in part.legs) <= 1, "two of the legs are nonatomic")


def monotone(case: Case, step: Any) -> None:
    """Weighted marginal costs are strictly monotone between the case and the listed equilibrium.

    An edge is gentle, or comes with a modulus. Flow cannot circulate on the weak edges alone, and
    what a negative modulus loses on them, the positive ones make up for.
    """
    part = case.part
    position, listed, entries = fields(
        step, "equilibrium", weights=["1"] * len(part.legs), moduli=[None] * len(part.ends)
    )
    known, weights = case.equilibrium(position).enclosure(128), numbers(listed, len(part.legs))
    require(min(weights) > 0, "a weight is not positive")
    (flows, totals), at_known = case.hull(known), part.totals(known)
    moduli: dict[int, dict[int, Fraction | None]] = defaultdict(dict)
    for e, entry in enumerate(items(entries, len(part.ends))):
        moving = {i: weights[i] for i in part.users[e] if flows[i, e][1] > 0}
        with place(f"edge {e}"):
            if moving and entry is not None:
                modulus, middle = numbers(entry, 2)
                _require_modulus(part, e, moving, flows, totals[e], modulus, middle)
            elif moving and at_known[e][1] > 0:  # From no flow, marginal costs can only rise.
                require_gentle(part, e, moving, totals[e])
        crowds = [i for i in moving if part.legs[i].nonatomic and at_known[e][1] > 0]
        for i in moving:  # Two nonatomic legs can trade flow, and no cost tells.
            loose = _is_flat(part.cost(i, e), at_known[e][0]) or (i in crowds and len(crowds) > 1)
            moduli[i][e] = modulus if entry is not None else Fraction(0) if loose else None
    for own in moduli.values():  # None stands for strict, but with no modulus to spare.
        loss = -sum(m for m in own.values() if m is not None and m < 0)
        weak = (e for e, m in own.items() if (loss if m is None else m <= 0))
        require(is_forest(part.ends[e] for e in weak), "flow can shift among flat edges")
        gains = (m for m in own.values() if m is not None and m > 0)
        require(not loss or loss * sum(1 / m for m in gains) < 1, "the moduli lose too much")


def _is_flat(cost: Cost, total: Fraction) -> bool:
    """Return whether the cost is constant from 0 on, perhaps up to that total."""
    return cost.pieces[0].is_constant and not cost.at(total)[1]


def require_gentle(part: Part, e: int, moving: dict[int, Fraction], totals: Interval) -> None:
    """Reject unless one leg moves, or legs with one cost and weight, and 2 l' >= steepness x l''.

    For n atomic players the steepness is (n - 1)/(n + 1). A nonatomic leg among them makes it 1.
    """
    cost, legs = part.cost(min(moving), e), [part.legs[i] for i in moving]
    n = sum(leg.count for leg in legs if not leg.nonatomic)
    steepness = (
        Fraction(min(n, 1)) if any(leg.nonatomic for leg in legs) else Fraction(n - 1, n + 1)
    )
    if len(moving) > 1:
        require(
            all(part.cost(i, e) == cost for i in moving) and len(set(moving.values())) == 1,
            "the legs differ in their costs or weights",
        )
        require(not any(totals[0] <= b <= totals[1] for b in cost.kinks), "legs share a kink")
        for left, right, piece in cost.over(*totals):
            slope = multiply(piece.slope.top, piece.slope.bottom)  # Over the bottom of l''.
            margin = add(scale(slope, 2), scale(multiply(X, piece.slope.slope.top), -steepness))
            require(is_nonnegative(margin, left, right), "a cost is too steep")


def _require_modulus(
    part: Part,
    e: int,
    moving: dict[int, Fraction],
    flows: dict[Pair, Interval],
    totals: Interval,
    modulus: Fraction,
    middle: Fraction,
) -> None:
    """Reject unless z·Jz >= modulus |z|² for each Jacobian J of the weighted marginal costs.

    Less the modulus, J is a positive diagonal plus a matrix whose row i is u_i throughout. The
    u_i must lie close enough round `middle`.
    """
    ranges = {k: part.costs[k].derivatives(*totals) for k in {part.pairs[i, e] for i in moving}}
    spread = Fraction(0)
    for i, weight in moving.items():
        (slopes, bends), nu = ranges[part.pairs[i, e]], part.legs[i].nu
        diagonal = weight * nu * slopes[0] - modulus
        require(diagonal > 0, "the modulus is too large")
        ends = (weight * (slopes[n] + nu * flows[i, e][n] * bends[n]) for n in (0, 1))
        spread += max((u - middle) ** 2 for u in ends) / diagonal
    require(spread <= 4 * middle, "marginal costs may not be monotone")
