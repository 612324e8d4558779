"""Audit each region again with the rules that Coq knows, and write Evidence.v."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_poly

from asrg.errors import InputError, UndecidedError
from asrg.numbers.rationals import to_fmpq
from gadget.coq import boxes, shapes
from gadget.coq.layout import Layout, Region
from gadget.coq.solutions import Solution, solution
from gadget.coq.syntax import listing, number, numbers
from gadget.coq.trees import Tree, first_branch
from gadget.equilibria.locating import locate
from gadget.equilibria.points import ExactPoint, Point
from gadget.equilibria.supports import grow
from gadget.kkt.conditions import Case
from gadget.kkt.parts import Pair
from gadget.kkt.piecewise import Curve, Interval
from gadget.proofs.certificate import PartProof, points_in
from gadget.search.branching import explore, first_equilibrium

MOST_CASES = 5000
_SECONDS_PER_CALL = 3600.0  # The caller holds the time limit.

_HEADER = """\
(** Data for the checker in the library. There is no need to read it: if it is wrong, the test at
    the end fails. *)

From Coq Require Import ZArith List.
From Bignums Require Import BigQ.
From Asrg Require Import Legs Curves Cases Network Points Differences Parts Soundness.
Import ListNotations.
Local Open Scope bigQ_scope.
Local Open Scope list_scope."""


@dataclass(frozen=True)
class Solved:
    """All the solutions of a region, and the definitions of which the last, `tree`, proves that."""

    solutions: list[Solution]
    definitions: list[str]
    tree: str


def solve(region: Region, prefix: str) -> Solved:
    """Return the region's solutions and their proof; its definitions' names have the prefix."""
    known = first_equilibrium(region.part).points if region.has_choice else [_forced(region)]
    for only in (solution(region, _exact(point)) for point in known):
        if box := boxes.by_gentleness(region, only):
            return Solved([only], [f"Definition {prefix} : box :=\n  {box}."], f"(Close {prefix})")
    start = first_branch(region)
    proof = _search(start.case, known)
    solutions = [solution(region, _exact(point)) for point in proof.points]
    tree = Tree(iter(proof.steps), proof.points, solutions, f"{prefix}_")
    return Solved(solutions, tree.definitions, tree.write(start))


def solution_near(region: Region, bounds: Mapping[Pair, Interval]) -> Solution:
    """Return the exact solution of which these are bounds on the flows."""
    part = region.part
    if all(low == high for low, high in bounds.values()):
        return solution(region, ExactPoint.rational(part, [bounds[p][0] for p in part.pairs]))
    support = grow(part, {pair for pair, (low, _) in bounds.items() if low > 0})
    point = locate(support, [bounds[pair][0] for pair in support.chords], []) if support else None
    return solution(region, _exact(point))


def count_evidence(layout: Layout, solved: Sequence[Solved]) -> str:
    """Return Evidence.v for `count_sound`."""
    blocks, proofs = [_HEADER, _network(layout)], []
    for k, own in enumerate(solved):
        names = [f"point{k}_{place}" for place in range(len(own.solutions))]
        blocks += [
            f"Definition {n} := {s.text()}." for n, s in zip(names, own.solutions, strict=True)
        ]
        blocks += own.definitions
        proofs.append(f"PartProof {listing(names)} {own.tree}")
    blocks.append(f"Definition proofs := {listing(proofs)}.")
    return _ending(blocks, "solved network proofs")


def witness_evidence(layout: Layout, choice: Sequence[Solution]) -> str:
    """Return Evidence.v for `witness_sound`."""
    points = listing((own.text() for own in choice), "\n  ")
    blocks = [_HEADER, _network(layout), f"Definition choice := {points}."]
    return _ending(blocks, "witnessed network choice")


def _ending(blocks: list[str], test: str) -> str:
    lemma = f"Lemma checked : {test} = true.\nProof. vm_cast_no_check (eq_refl true). Qed.\n"
    return "\n\n".join([*blocks, lemma])


def _forced(region: Region) -> ExactPoint:
    return ExactPoint.rational(region.part, [leg.demand for leg in region.part.legs])


def _exact(point: Point | None) -> ExactPoint:
    if not isinstance(point, ExactPoint):
        raise InputError("an equilibrium is known only within bounds, and Coq needs its exact form")
    return point


def _search(start: Case, known: Sequence[Point]) -> PartProof:
    proof, cases, visited = PartProof(list(known)), [start], 0
    while cases:
        outcome = explore(cases.pop(), proof.points, _SECONDS_PER_CALL)
        visited += outcome.visited
        if outcome.segment:
            raise InputError("the game has infinitely many equilibria, which Coq cannot list")
        if outcome.stuck or visited > MOST_CASES:
            raise UndecidedError(f"the rules that Coq knows gave no proof in {MOST_CASES:,} cases")
        proof.steps += outcome.steps
        proof.add(map(_exact, [*outcome.points, *points_in(outcome.steps)]))
        cases += reversed(outcome.open_cases)
    return proof


def _network(layout: Layout) -> str:
    game, nodes = layout.game, layout.nodes
    part_of = {e: k for k, region in enumerate(layout.regions) for e in region.edges}
    arcs = (
        f"Arc {nodes[edge.source]} {nodes[edge.target]} {_curve(layout.curves[e])} {part_of[e]}"
        for e, edge in enumerate(game.edges)
    )
    senders = (
        f"Sender {nodes[p.source]} {nodes[p.target]} {number(to_fmpq(p.demand))} "
        f"{listing(r.barred)}%nat (Route {listing(r.heights)}%Z {listing(r.cuts)}%nat)"
        for p, r in zip(game.players, layout.routes, strict=True)
    )
    squares = (f"({_polynomial(s)}, {_polynomial(q)})" for s, q in shapes.squares(layout))
    fields = (
        listing(arcs, "\n   "),
        listing(senders, "\n   "),
        len(layout.regions),
        listing(squares),
    )
    return "Definition network := Network\n  {}\n  {}\n  {} {}.".format(*fields)


def _polynomial(polynomial: fmpq_poly) -> str:
    return listing(numbers(polynomial.coeffs()))


def _curve(curve: Curve) -> str:
    def heads(pieces: Sequence[tuple[fmpq, ...]]) -> Iterator[str]:
        for point, own in zip(curve.breakpoints, pieces, strict=False):
            yield f"(Upto {number(point)} {listing(numbers(own))} "
        yield f"(Last {listing(numbers(pieces[-1]))}"

    return "".join(heads(curve.coefficients)) + ")" * len(curve.coefficients)
