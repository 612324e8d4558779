"""Audit a region again, with the rules that Coq knows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from asrg.errors import InputError, UndecidedError
from asrg.workers.deadline import Deadline
from gadget.coq.evidence import boxes
from gadget.coq.evidence.enclosures import enclosed_solution
from gadget.coq.evidence.solutions import Solution, exact_solution
from gadget.coq.evidence.trees import Tree, first_branch
from gadget.coq.layout import Region
from gadget.equilibria.locating import locate
from gadget.equilibria.points import ExactPoint, Point
from gadget.equilibria.supports import grow
from gadget.kkt.conditions import Case, first_case
from gadget.kkt.parts import Pair
from gadget.kkt.piecewise import Interval
from gadget.proofs.certificate import PartProof, points_in
from gadget.search.branching import explore
from gadget.search.discovery import first_equilibrium
from gadget.search.nodes import Node

MOST_CASES = 5000
_SECONDS_PER_CALL = 3600.0  # The caller holds the time limit.


@dataclass(frozen=True)
class Solved:
    """All the solutions of a region, and the definitions of which the last, `tree`, proves that."""

    solutions: list[Solution]
    definitions: list[str]
    tree: str


def solve(region: Region, prefix: str) -> Solved:
    """Return the region's solutions and their proof; its definitions' names have the prefix."""
    known = first_equilibrium(region.part).points if region.has_choice else [_forced(region)]
    first = [(point, _solution(region, point)) for point in known]
    for _, only in first:
        if box := boxes.by_gentleness(region, first_case(region.part), only, 0):
            return Solved([only], [f"Definition {prefix} : box :=\n  {box}."], f"(Close {prefix})")
    start = first_branch(region)
    proof = _search(region, start.case, first)
    solutions = [_solution(region, point) for point in proof.points]
    tree = Tree(iter(proof.steps), proof.points, solutions, f"{prefix}_")
    return Solved(solutions, tree.definitions, tree.write(start))


def solution_near(region: Region, bounds: Mapping[Pair, Interval]) -> Solution:
    """Return the solution of which these are bounds on the flows."""
    part = region.part
    if all(low == high for low, high in bounds.values()):
        return exact_solution(region, ExactPoint.rational(part, [bounds[p][0] for p in part.pairs]))
    support = grow(part, {pair for pair, (low, _) in bounds.items() if low > 0})
    point = locate(support, [bounds[pair][0] for pair in support.chords], []) if support else None
    return _solution(region, point) if point else enclosed_solution(region, bounds)


def _forced(region: Region) -> ExactPoint:
    return ExactPoint.rational(region.part, [leg.demand for leg in region.part.legs])


def _solution(region: Region, point: Point) -> Solution:
    if isinstance(point, ExactPoint):
        return exact_solution(region, point)
    return enclosed_solution(region, point.ranges)


def _search(region: Region, start: Case, first: Sequence[tuple[Point, Solution]]) -> PartProof:
    proof, nodes, visited = PartProof([point for point, _ in first]), [Node(start)], 0
    while nodes:
        case = (node := nodes.pop()).case
        # The search alone would split for ever round a tie at which slopes vanish.
        near = (point for point, known in first if boxes.by_gentleness(region, case, known, 0))
        if point := next(near, None):
            proof.steps.append({"rule": "box", "equilibrium": point, "support": []})
            continue
        outcome = explore(node, proof.points, Deadline.after(_SECONDS_PER_CALL))
        visited += outcome.visited
        if outcome.segment:
            raise InputError("the game has infinitely many equilibria, which Coq cannot list")
        if outcome.stuck or visited > MOST_CASES:
            raise UndecidedError(f"the rules that Coq knows gave no proof in {MOST_CASES:,} cases")
        proof.steps += outcome.steps
        proof.add([*outcome.points, *points_in(outcome.steps)])
        nodes += reversed(outcome.open_nodes)
    return proof
