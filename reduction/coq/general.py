"""The text of a gadget, and of the theorems that hold for all instances."""

from __future__ import annotations

from fractions import Fraction

from flint import fmpq, fmpq_poly

from asrg.costs.shape import check_shape
from asrg.errors import InputError
from asrg.messages import quoted
from asrg.numbers.rationals import from_fmpq, to_fmpq
from gadget.coq.statement import Theorem
from gadget.coq.syntax import listing, name_text
from gadget.kkt.piecewise import Curve
from reduction.coq.gadgets import Gadget, NotCoveredError

_FOR_ALL = "forall (weights : list positive) (target : Q)"
_H = "(H gadget weights target)"


def rational(value: Fraction) -> str:
    """Return a literal of the type Q."""
    own = to_fmpq(value)
    return f"({own.p} # {own.q})" if own.q != 1 or own < 0 else str(own)


def definition(gadget: Gadget) -> str:
    """Return the definition of the gadget, and the proof that its numbers are true."""
    nodes, cast = gadget.layout.nodes, listing(gadget.cast)
    travellers = "\n  ".join(
        f"(* {name_text(own.id)} *) (Traveller {nodes[own.source]} {nodes[own.target]} "
        f"{' '.join(map(rational, (own.demand, at_f, at_g)))})"
        for own, at_f, at_g in zip(gadget.travellers, gadget.at_f, gadget.at_g, strict=True)
    )
    heights = listing((listing(route.heights) for route in gadget.layout.routes), "\n     ")
    return f"""\
(** From here on, the words are those of library/Construction.v too. *)
From Asrg Require Import Construction.
From Asrg Require Fitness Bills Tests Reduction Model Exports.

(** The gadget has the edges of the game above, but for any that nobody can use, or that only lead
    a traveller in or out. *)
Definition gadget : gadget := Gadget {len(nodes)}
  (map (edge_no game) {listing(gadget.kept)}%nat)
  (map (player_no game) {listing(gadget.cast[:-2])}%nat)
  {travellers}
  {rational(gadget.dearest)}.

Definition bills := map (Bills.bill_of {cast}%nat {listing(map(rational, gadget.saved))}%Q) tables.
Definition upper : list nat := {listing(gadget.upper)}%nat.

Lemma billed : Bills.billed (Fitness.core gadget) bills.
Proof.
  unshelve refine (Bills.cut_billed game _ {listing(gadget.kept)}%nat _
    {heights}%Z
    tables _ _ equilibria _ _ _ _ _); Exports.cut_out.
Qed.

Lemma wired : Fitness.wired gadget.
Proof. apply (Tests.wired_test_ok _ upper). vm_compute. reflexivity. Qed.

Lemma described : Fitness.described gadget.
Proof. apply (Tests.described_test_ok _ _ billed). vm_compute. reflexivity. Qed."""


def reduction_theorem() -> Theorem:
    """Return the paper's theorem for a gadget that passes the test of fitness."""
    words = (
        "for all positive weights and every target, H has an equilibrium in which nobody pays "
        "more than C if and only if some of the weights sum to the target"
    )
    text = f"""\
Lemma fit : Fitness.fit gadget.
Proof. apply (Tests.fit_test_ok _ upper _ billed). vm_compute. reflexivity. Qed.

(** H has an equilibrium in which nobody pays more than C if and only if some of the weights sum to
    the target. *)
Theorem reduction : {_FOR_ALL},
  has_equilibrium_within {_H} (IZR (C gadget weights target)) <->
  subset_sum weights target.
Proof. intros. apply Reduction.reduction, fit. Qed."""
    return Theorem("reduction", words, text)


def size_theorem(gadget: Gadget) -> Theorem:
    """Return the theorem that counts the edges and the players of H."""
    edges, players = len(gadget.kept) + 2, len(gadget.cast) - 2
    text = f"""\
Theorem linear_size : {_FOR_ALL},
  length (edges {_H}) = ({edges} * length weights + 4)%nat /\\
  length (players {_H}) = ({players} * length weights + 2)%nat.
Proof. intros. now apply Model.H_size. Qed."""
    words = f"for n weights, H has {edges}n + 4 edges and {players}n + 2 players"
    return Theorem("linear_size", words, text)


def model_theorem(gadget: Gadget) -> Theorem:
    """Return the theorem that H is a game of the paper's model, or raise NotCoveredError."""
    top = max(_last_bend(gadget.layout.curves[e]) for e in gadget.kept)
    for e in gadget.kept:
        edge, subject = gadget.layout.game.edges[e], "the cost of edge {} is not {} for all flows"
        if edge.cost.kinks:
            raise NotCoveredError(subject.format(quoted(edge.id), "differentiable"))
        if len(gadget.layout.curves[e].coefficients[0]) < 2:
            raise NotCoveredError(subject.format(quoted(edge.id), "strictly increasing"))
        try:
            check_shape(edge.cost, from_fmpq(top))
        except InputError:
            raise NotCoveredError(subject.format(quoted(edge.id), "convex")) from None
    words = (
        "H bars no edge, and its costs are nonnegative, strictly increasing, convex and "
        "continuously differentiable"
    )
    text = f"""\
Theorem papers_model : {_FOR_ALL},
  in_papers_model {_H}.
Proof.
  intros. apply (Model.H_in_model _ _ _ wired).
  apply (Exports.core_in_model _ game Evidence.network {listing(gadget.kept)}%nat {top} wired);
    [reflexivity | Results.same_game | vm_compute; reflexivity | Exports.positive_demands].
Qed."""
    return Theorem("papers_model", words, text)


def _last_bend(curve: Curve) -> fmpq:
    """Return a whole number beyond the breakpoints, from which on the curvature keeps its sign.

    Past Cauchy's bound on its roots, each step of Horner's rule has the leading coefficient's sign.
    """
    curvature = fmpq_poly(list(curve.coefficients[-1])).derivative().derivative()
    *lower, leading = curvature.coeffs() or [fmpq(1)]
    beyond = max([*curve.breakpoints, *(abs(c / leading) for c in lower), fmpq(0)])
    return fmpq(beyond.ceil() + 2)
