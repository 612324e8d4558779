(** What the exported theorems on the reduction use: tactics that compare their games with the
    definitions, and the last steps of their proofs. *)

From Coq Require Import QArith Reals List Bool Lra.
From Bignums Require Import BigQ.
From Asrg Require Import Game Construction Numbers Curves Network.
From Asrg Require Import Fitness Series Cutting Bills Prices Reduction.
From Asrg Require Results.

(** Computes all but the real numbers. *)
Ltac evaluate := lazy -[Rplus Rmult Rminus Rdiv Rinv Ropp Rlt IZR Q2R pow Rle_dec].
Ltac arithmetic := repeat destruct Rle_dec; lra.
Ltac same_numbers := evaluate; repeat apply (f_equal2 cons); first [reflexivity | arithmetic].
Ltac positive_demands := evaluate; repeat constructor; lra.

(** Proves the hypotheses of [cut_billed]. *)
Ltac cut_out :=
  [> vm_compute; reflexivity | reflexivity | same_numbers | positive_demands | same_numbers].

Lemma core_in_model G g n kept top : wired G -> roads G = map (edge_no g) kept -> g = game_of n ->
  forallb (fun e => price_test (squares n) (curve_no n e) (BigQ.of_Q top)) kept = true ->
  Forall (fun j => 0 < demand j) (players (core G)) -> in_papers_model (core G).
Proof.
  unfold in_papers_model. rewrite forallb_forall, !Forall_forall.
  intros Wired Roads Same Test Positive.
  split; intros x I; (split; [auto | now apply Wired]).
  simpl in I. rewrite Roads in I. apply in_map_iff in I as (e & <- & Valid%Test%price_test_ok).
  now rewrite (price_no n g Same).
Qed.

(** ** Instances *)

Lemma same_game g g' a b :
  (length (edges g), length (players g)) = (a, b) ->
  (length (edges g'), length (players g')) = (a, b) ->
  (forall e, (e < a)%nat -> edge_no g e = edge_no g' e) ->
  (forall i, (i < b)%nat -> player_no g i = player_no g' i) -> g = g'.
Proof.
  destruct g, g'. simpl. intros [= <- <-] [= ] Edges Players.
  f_equal; eapply nth_ext; [| apply Edges | | apply Players]; auto.
Qed.

Lemma one_more (P : nat -> Prop) n :
  P n -> (forall k, (k < n)%nat -> P k) -> forall k, (k < S n)%nat -> P k.
Proof. intros Last Others k K. inversion K; auto. Qed.

Lemma none_left (P : nat -> Prop) k : (k < 0)%nat -> P k.
Proof. inversion 1. Qed.

(** Each goal names its place by number, so that no goal holds a whole list. *)
Ltac each_place compare :=
  lazymatch goal with
  | |- forall k, (k < O)%nat -> @?P k => exact (none_left P)
  | |- forall k, (k < S ?n)%nat -> @?P k =>
      refine (one_more P n _ _); [evaluate; compare n | cbv beta; each_place compare]
  end.

Ltac compare_edges n :=
  first [apply Results.same_edge; intro; arithmetic | fail 1 "edge" n "is not the one in H"].
Ltac compare_players n :=
  lazymatch goal with |- Player ?s ?t _ ?b = _ =>
    first [apply (f_equal (fun d => Player s t d b)); lra | fail 1 "player" n "is not the one in H"]
  end.

(** Proves [g = H ...], or says where they differ. *)
Ltac same_as_H :=
  lazymatch goal with |- ?g = _ =>
    let a := eval lazy in (length (edges g)) in let b := eval lazy in (length (players g)) in
    refine (same_game _ _ a b _ _ _ _)
  end;
  [lazy; first [reflexivity | fail 1 "H has other numbers of edges or players"] ..
  | each_place compare_edges | each_place compare_players].

Lemma somebody_pays_more g bound : ~ has_equilibrium_within g bound ->
  forall f, equilibrium g f -> exists i, In i (player_numbers g) /\ bound < cost g f i.
Proof.
  intros None f Nash.
  destruct (Forall_Exists_dec _ (fun i => Rle_dec (cost g f i) bound) (player_numbers g))
    as [All | (i & I & Above)%Exists_exists]; [| exists i; split; auto; lra].
  destruct None. exists f. now rewrite Forall_forall in All.
Qed.

Lemma wrong_answer G weights goal :
  has_equilibrium_within (H G weights goal) (IZR (C G weights goal)) ->
  ~ subset_sum weights goal -> ~ fit G.
Proof. intros Yes No Fit. now apply No, (reduction G). Qed.
