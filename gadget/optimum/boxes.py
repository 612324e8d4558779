"""Branch and bound on edge totals, for a total cost that players' own costs keep from being convex.

A linear program in floats suggests each box's prices, and a flow from which to descend.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy
from flint import fmpq

from asrg.numbers.rationals import from_float
from asrg.numbers.roots import nearest
from asrg.workers.deadline import Deadline
from gadget.gap.directions import power_of_ten
from gadget.kkt.parts import Pair
from gadget.kkt.piecewise import ZERO
from gadget.optimum.floors import Box, Floor, floor_at, whole_box
from gadget.optimum.planning import Plan, plan_from
from gadget.optimum.problem import Problem
from gadget.optimum.starts import flow_near

_MOST_SPLITS, _MOST_WORK = 150, 3000
_SAMPLES = 16
_DEAREST = 1e6  # In units of the best total cost; it keeps the linear program well scaled.


@dataclass(eq=False)
class BoxTree:
    """A box with its bound, and the edge that is best split. Once it is, it has two `halves`."""

    box: Box
    floor: Floor
    edge: int | None = None
    halves: tuple[BoxTree, ...] = ()

    def depth_first(self) -> Iterator[BoxTree]:
        """Yield this node and all below it, lower halves first."""
        yield self
        for half in self.halves:
            yield from half.depth_first()


def branch(problem: Problem, plan: Plan, deadline: Deadline) -> tuple[Plan, BoxTree]:
    """Return the best plan found and a tree of bounds, after a fixed amount of work."""
    root = BoxTree(box := whole_box(problem), plan.floor(problem, box))
    if problem.is_convex or not plan.cost or _is_closed(root, plan):
        return plan, root
    plan, leaves = _visit(problem, root, plan, deadline), [root]
    for _ in range(min(_MOST_SPLITS, _MOST_WORK // len(problem.fixed))):
        node = min(leaves, key=lambda leaf: leaf.floor.value)
        if (e := node.edge) is None or _is_closed(node, plan) or deadline.passed:
            break
        low, high = node.box[e]
        for limits in ((low, (low + high) / 2), ((low + high) / 2, high)):
            box = (*node.box[:e], limits, *node.box[e + 1 :])
            inherited = floor_at(problem, box, node.floor.prices, node.floor.tangents)
            node.halves += (BoxTree(box, inherited),)
            plan = _visit(problem, node.halves[-1], plan, deadline)
        leaves = [*(leaf for leaf in leaves if leaf is not node), *node.halves]
    return plan, root


def _is_closed(node: BoxTree, plan: Plan) -> bool:
    return not plan.cost or (plan.cost - node.floor.value) * 10**45 <= plan.cost


def _visit(problem: Problem, node: BoxTree, plan: Plan, deadline: Deadline) -> Plan:
    """Raise the node's bound and choose its edge. Return the plan, or a better one."""
    if _is_closed(node, plan) or (relaxed := _relaxation(problem, node.box, plan.cost)) is None:
        return plan
    prices, rough, node.edge = relaxed
    cost = problem.cost(flow := flow_near(problem, rough))
    if node.box == whole_box(problem) or (
        cost is not None and cost * 10**9 < plan.cost * (10**9 - 1)
    ):
        found = plan_from(problem, flow, deadline)
        plan = found if found and found.cost < plan.cost else plan
    floors = [floor_at(problem, node.box, prices, node.floor.tangents), node.floor]
    totals = problem.totals(problem.loads(plan.flow))
    if floors[0].value < plan.cost and all(
        2 * low - high <= x <= 2 * high - low
        for x, (low, high) in zip(totals, node.box, strict=True)
    ):
        floors.append(plan.floor(problem, node.box))
    node.floor = max(floors, key=lambda floor: floor.value)
    return plan


def _relaxation(
    problem: Problem, box: Box, unit: fmpq
) -> tuple[list[fmpq], dict[Pair, fmpq], int] | None:
    """Return prices, flows, and the edge that is worst described, or None if floats fail.

    An edge averages samples, in each of which one cost is paid by a total in the range. A load
    may exceed that of the average at a great price, so a box without a flow gets a great bound.
    """
    from scipy.optimize import linprog
    from scipy.sparse import coo_array

    part, pairs, costs = problem.part, problem.part.pairs, len(problem.fixed)
    samples = [
        (k, x) for e, own in enumerate(problem.chosen) for x in _grid(problem, e, box) for k in own
    ]
    bills = numpy.array([_bill(problem, k, x, unit) for k, x in samples])
    nodes = [(i, v) for i in range(len(part.legs)) for v in part.nodes(i)]
    row = {node: len(box) + n for n, node in enumerate(nodes)}
    equal, below = [], [(k, len(pairs) + len(samples) + k, -1.0) for k in range(costs)]
    for n, (i, e) in enumerate(pairs):
        equal += [(row[i, part.ends[e][0]], n, 1.0), (row[i, part.ends[e][1]], n, -1.0)]
        below.append((part.curve[i, e], n, float(part.legs[i].demand / part.reach[e])))
    for n, (k, x) in enumerate(samples, len(pairs)):
        equal.append((part.carriers[k], n, 1.0))
        below.append((k, n, -float(x / part.reach[part.carriers[k]])))
    supply = [(v == part.legs[i].source) - (v == part.legs[i].target) for i, v in nodes]
    objective = numpy.concatenate([numpy.zeros(len(pairs)), bills, numpy.full(costs, _DEAREST)])

    def matrix(entries: list[tuple[int, int, float]], height: int) -> coo_array:
        rows, columns, values = zip(*entries, strict=True)
        return coo_array((values, (rows, columns)), shape=(height, len(objective)))

    sides = [1] * len(box) + supply
    result = linprog(
        objective, matrix(below, costs), numpy.zeros(costs), matrix(equal, len(sides)), sides
    )
    if not result.success:
        return None
    scales = (unit / part.reach[e] for e in part.carriers)
    prices = [
        nearest(from_float(max(-dual, 0.0)) * scale, power_of_ten(scale) / 10**12)
        for dual, scale in zip(result.ineqlin.marginals, scales, strict=True)
    ]
    rough = {
        pair: from_float(share) * part.legs[pair[0]].demand
        for pair, share in zip(pairs, result.x, strict=False)
        if share > 0
    }
    loads = [ZERO] * costs
    for pair, amount in rough.items():
        loads[part.curve[pair]] += amount
    # What a sample leaves out is at most second order in the width, and breaks ties.
    errors = [1e-3 * float((b - a) / r) ** 2 for (a, b), r in zip(box, part.reach, strict=True)]
    for e, x in enumerate(problem.totals(loads)):
        shares = {k: float(loads[k] / x) for k in problem.chosen[e]} if x else {e: 1.0}
        errors[e] += sum(share * _bill(problem, k, x, unit) for k, share in shares.items())
    for (k, _), bill, weight in zip(samples, bills, result.x[len(pairs) :], strict=False):
        errors[part.carriers[k]] -= bill * weight
    return prices, rough, int(numpy.argmax(errors))


def _grid(problem: Problem, e: int, box: Box) -> list[fmpq]:
    (low, high), part = box[e], problem.part
    points = [low + (high - low) * n / _SAMPLES for n in range(_SAMPLES + 1)]
    return [x for x in (*points, *part.kinks[e]) if low <= x <= high and part.costs[e].is_finite(x)]


def _bill(problem: Problem, k: int, x: fmpq, unit: fmpq) -> float:
    """Return what is paid on an edge if its whole total x pays cost k."""
    part = problem.part
    if not part.costs[k].is_finite(x):
        return _DEAREST
    paying = [(k, x), *((j, problem.fixed[j]) for j in part.curves_on[part.carriers[k]])]
    paid = sum((y * part.costs[j].at(x)[0] for j, y in paying if y), ZERO)
    return float(min(paid / unit, fmpq(int(_DEAREST))))
