"""Result.v for an instance: its game is H, so SUBSET-SUM or a choice of equilibria decides it."""

from __future__ import annotations

from fractions import Fraction

from asrg.errors import UndecidedError
from asrg.numbers.rationals import short_text
from asrg.numbers.reals import Real
from asrg.workers.deadline import NEVER
from gadget.coq.statement import Theorem, file_text, game_text
from gadget.coq.syntax import listing
from gadget.kkt.piecewise import curve_of
from reduction.choosing.choices import choose
from reduction.coq.gadgets import Gadget, NotCoveredError
from reduction.coq.general import rational
from reduction.coq.matching import Match, node_numbers
from reduction.weights import weights_text

# Coq keeps the sums of each half of the weights in a binary tree, whose nodes must fit in memory.
_MOST_BITS_OF_SUMS = 2**25

_HEADER = """\
(** An instance of the reduction, and what Coq proves about it. The words are defined in
    library/Game.v and library/Construction.v, and the gadget in Gadget.v.

    The other files are loaded but not imported, so they cannot change what a word means here. *)

From Coq Require Import QArith Reals List.
From Asrg Require Import Game Construction.
From Asrg Require Fitness Tests Subsets Exports.
Require Gadget.
Import ListNotations.
Open Scope R_scope."""


def result(
    found: Match, gadget: Gadget, *, answer: bool, solvable: bool | None
) -> tuple[str, list[Theorem]]:
    """Return Result.v and its theorems, given the answers of the game and of SUBSET-SUM."""
    theorems = [_is_h(found)]
    if answer:
        theorems.append(_within_bound(found, gadget))
        if solvable is False and _has_few_sums(found):
            theorems += [_no_subset(), _unfit()]
    elif not gadget.fit:
        raise NotCoveredError("the gadget is not fit")
    elif not _has_few_sums(found):
        raise NotCoveredError("the weights have too many different sums for Coq to list them")
    else:
        theorems += [_no_subset(), _beyond_bound(found)]
    game = found.game
    curves = [curve_of(edge.id, edge.cost) for edge in game.edges]
    instance = (
        f"Definition weights : list positive := {listing(found.weights)}%positive.\n"
        f"Definition goal : Q := {rational(found.target)}.\n"
        "Print weights. Print goal."
    )
    text = game_text(game, node_numbers(found, gadget), curves, [()] * len(game.players))
    return file_text([_HEADER, text, instance], theorems), theorems


def _is_h(found: Match) -> Theorem:
    gadget = found.name or "the gadget in Gadget.v"
    words = (
        f"the game and its bound are H and C for {gadget}, the weights "
        f"{weights_text(found.weights)} and the target {short_text(found.target)}"
    )
    text = f"""\
(** The game and its bound are those that the reduction builds from {gadget}. *)
Theorem is_H : game = H Gadget.gadget weights goal /\\
  {found.game.bound}%Z = C Gadget.gadget weights goal.
Proof. split; [Exports.same_as_H | vm_compute; reflexivity]. Qed."""
    return Theorem("is_H", words, text)


def _within_bound(found: Match, gadget: Gadget) -> Theorem:
    choice = _choice(found, gadget)
    if gadget.fit:
        subset = (i for i, k in enumerate(choice) if gadget.is_at(gadget.bills[k], gadget.at_f))
        proof = f"Gadget.reduction, (Subsets.subset_ok _ _ {listing(subset)}%nat)"
    else:
        proof = (
            f"(Tests.choice_test_ok _ _ Gadget.billed _ _ {listing(choice)}%nat "
            "Gadget.wired Gadget.described)"
        )
    words = f"there is an equilibrium in which nobody pays more than {found.game.bound}"
    text = f"""\
Theorem within_bound : exists f : profile,
  equilibrium game f /\\
  forall i, In i (player_numbers game) -> cost game f i <= {found.game.bound}.
Proof.
  rewrite (proj1 is_H), (proj2 is_H).
  apply {proof}.
  vm_compute. reflexivity.
Qed."""
    return Theorem("within_bound", words, text)


def _choice(found: Match, gadget: Gadget) -> list[int]:
    """Return a bill for each copy, such that p and q keep to their allowances at its upper ends."""
    outside = sum(found.weights) - found.target
    slots = [
        [{s: Real(weight * most) for s, (_, most) in enumerate(bill[-2:])} for bill in gadget.bills]
        for weight in found.weights
    ]
    points = zip(gadget.at_f, gadget.at_g, strict=True)
    allowances: list[Fraction] = [found.target * f + outside * g for f, g in points]
    if (choice := choose(slots, allowances, NEVER).choice) is None:
        raise UndecidedError("the costs at the witness are too close to the bound to compare")
    return list(choice)


def _has_few_sums(found: Match) -> bool:
    """Return whether Coq can list the sums of each half, or need not."""
    half = len(found.weights) // 2
    return found.target.denominator > 1 or all(
        min(2 ** len(own) * sum(own).bit_length(), sum(own)) <= _MOST_BITS_OF_SUMS
        for own in (found.weights[:half], found.weights[half:])
    )


def _no_subset() -> Theorem:
    text = """\
Theorem no_subset : ~ subset_sum weights goal.
Proof. apply Subsets.no_subset_ok. vm_cast_no_check (eq_refl true). Qed."""
    return Theorem("no_subset", "no subset of the weights sums to the target", text)


def _beyond_bound(found: Match) -> Theorem:
    text = f"""\
Theorem beyond_bound : forall f, equilibrium game f ->
  exists i, In i (player_numbers game) /\\ {found.game.bound} < cost game f i.
Proof.
  apply Exports.somebody_pays_more. rewrite (proj1 is_H), (proj2 is_H).
  intros Yes. apply no_subset, Gadget.reduction, Yes.
Qed."""
    words = f"in every equilibrium somebody pays more than {found.game.bound}"
    return Theorem("beyond_bound", words, text)


def _unfit() -> Theorem:
    text = """\
(** So the gadget is not fit, although the costs that it states for f and g are true. *)
Theorem unfit : Fitness.described Gadget.gadget /\\ ~ Fitness.fit Gadget.gadget.
Proof.
  split; [exact Gadget.described |]. apply (Exports.wrong_answer _ weights goal), no_subset.
  rewrite <- (proj1 is_H), <- (proj2 is_H). exact within_bound.
Qed."""
    return Theorem("unfit", "the gadget is not fit for the reduction", text)
