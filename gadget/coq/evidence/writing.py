"""Write Evidence.v: the game as data, its solutions and their proofs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from flint import fmpq, fmpq_poly

from asrg.numbers.rationals import to_fmpq
from gadget.coq.evidence import shapes
from gadget.coq.evidence.solutions import Solution
from gadget.coq.evidence.solving import Solved
from gadget.coq.layout import Layout
from gadget.coq.syntax import listing, number, numbers
from gadget.kkt.piecewise import Curve

_HEADER = """\
(** Data for the checker in the library. There is no need to read it: if it is wrong, the test at
    the end fails. *)

From Coq Require Import ZArith List.
From Bignums Require Import BigQ.
From Asrg Require Import Legs Curves Cases Network Exact Enclosed Points.
From Asrg Require Import Differences Parts Soundness.
Import ListNotations.
Local Open Scope bigQ_scope.
Local Open Scope list_scope."""


def count_evidence(layout: Layout, solved: Sequence[Solved]) -> str:
    """Return Evidence.v for `count_sound`."""
    blocks, proofs = [_HEADER, _network(layout)], []
    for k, own in enumerate(solved):
        names = [f"point{k}_{place}" for place in range(len(own.solutions))]
        blocks += [
            f"Definition {n} := {s.text}." for n, s in zip(names, own.solutions, strict=True)
        ]
        blocks += own.definitions
        proofs.append(f"PartProof {listing(names)} {own.tree}")
    blocks.append(f"Definition proofs := {listing(proofs)}.")
    return _ending(blocks, "solved network proofs")


def witness_evidence(layout: Layout, choice: Sequence[Solution]) -> str:
    """Return Evidence.v for `witness_sound`."""
    points = listing((own.text for own in choice), "\n  ")
    blocks = [_HEADER, _network(layout), f"Definition choice := {points}."]
    return _ending(blocks, "witnessed network choice")


def _ending(blocks: list[str], test: str) -> str:
    lemma = f"Lemma checked : {test} = true.\nProof. vm_cast_no_check (eq_refl true). Qed.\n"
    return "\n\n".join([*blocks, lemma])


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
