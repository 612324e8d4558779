"""Flows from which to start lowering the total cost."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from flint import fmpq, fmpq_poly

from gadget.equilibria.first_guess import rough_equilibria
from gadget.kkt.parts import Leg, Pair
from gadget.kkt.paths import cheapest_path
from gadget.kkt.piecewise import ZERO, Curve
from gadget.optimum.margins import Smoothed
from gadget.optimum.problem import Flow, Path, Problem

_FEW_PAIRS, _FEW_LEGS = 40, 20
_ROUNDS = 20
_CROWD = 10**9
_SMALLEST_SHARE = fmpq(1, 10**6)


def first_flow(problem: Problem) -> Flow:
    """Return a flow that carries every demand, though perhaps not within the capacities.

    In a large part it is near the optimum, which is the equilibrium of a crowd of tiny players
    who each pay the planner's marginal costs.
    """
    part, rough = problem.part, dict[Pair, fmpq]()
    if len(part.pairs) > _FEW_PAIRS:
        costs = tuple(map(_marginal, part.costs, problem.fixed))
        likely = _on_likely_edges(problem) if len(part.legs) > _FEW_LEGS else part.legs
        legs = tuple(replace(leg, count=_CROWD) for leg in likely)
        rough, _ = next(rough_equilibria(replace(part, costs=costs, legs=legs)), (rough, {}))
    return flow_near(problem, rough)


def flow_near(problem: Problem, rough: Mapping[Pair, fmpq]) -> Flow:
    """Return paths that carry the demands exactly, near flows that need not be conserved."""
    part, flow = problem.part, []
    empty = [cost.at(ZERO)[0] for cost in part.costs]
    for i, leg in enumerate(part.legs):
        left, paths = {e: rough[i, e] for e in leg.edges if (i, e) in rough}, dict[Path, fmpq]()
        with suppress(KeyError):  # No path is left.
            while left := {e: f for e, f in left.items() if f > leg.demand * _SMALLEST_SHARE}:
                edges = cheapest_path(part, i, {e: float(leg.demand / f) for e, f in left.items()})
                paths[tuple(part.curve[i, e] for e in edges)] = amount = min(left[e] for e in edges)
                left |= {e: left[e] - amount for e in edges}
        paths = paths or {problem.cheapest(i, empty): leg.demand}
        scale = leg.demand / sum(paths.values())
        flow.append({path: amount * scale for path, amount in paths.items()})
    return flow


def _on_likely_edges(problem: Problem) -> tuple[Leg, ...]:
    """Keep each leg to the paths that the method of successive averages tries; most need few."""
    part, smoothed = problem.part, Smoothed(problem, fmpq(99, 100))
    loads, tried = [ZERO] * len(part.costs), [set[int]() for _ in part.legs]
    for count in range(1, _ROUNDS + 1):
        prices = smoothed.at(loads).prices
        unit = max(prices) or 1
        lengths = [float(price / unit) for price in prices]
        flow = [{problem.cheapest(i, lengths): leg.demand} for i, leg in enumerate(part.legs)]
        for own, paths in zip(tried, flow, strict=True):
            own.update(*paths)
        loads = [y + (z - y) / count for y, z in zip(loads, problem.loads(flow), strict=True)]
    for e in set(range(len(part.ends))) - {part.carriers[k] for own in tried for k in own}:
        tried[part.users[e][0]].update(part.legs[part.users[e][0]].curves)  # No edge may be idle.
    kept = (tuple(sorted(own, key=part.carriers.__getitem__)) for own in tried)
    return tuple(
        replace(leg, edges=tuple(part.carriers[k] for k in curves), curves=curves)
        for leg, curves in zip(part.legs, kept, strict=True)
    )


def _marginal(cost: Curve, fixed: fmpq) -> Curve:
    """Return the derivative of (x + fixed) cost(x)."""
    cleared = [cost.cleared(k) for k in range(len(cost.coefficients))]
    tops = (value + fmpq_poly([fixed, 1]) * slope for value, slope, _ in cleared)
    return replace(
        cost,
        coefficients=tuple(tuple(top.coeffs()) for top in tops),
        divisors=cost.divisors and tuple(tuple(square.coeffs()) for *_, square in cleared),
    )
