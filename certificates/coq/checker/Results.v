(** What an exported Result.v uses: a tactic that compares its game with the data, and what follows
    from its tables. *)

From Coq Require Import QArith Qreals Reals List Lra FunctionalExtensionality.
From Bignums Require Import BigQ.
From Asrg Require Import Game Sums Numbers Polynomials Curves Network.

Lemma same_edge a b l l' : (forall x, l x = l' x) -> Edge a b l = Edge a b l'.
Proof. intros H. f_equal. now apply functional_extensionality. Qed.

Lemma same_player a b d d' barred : d = d' -> Player a b d barred = Player a b d' barred.
Proof. congruence. Qed.

Ltac literals :=
  repeat match goal with |- context [val ?x] =>
    let q := eval vm_compute in (BigQ.to_Q x) in
    rewrite (val_literal x q (@eq_refl Q q <: BigQ.to_Q x = q))
  end.

Ltac same_number := literals; unfold Q2R; cbn [Qnum Qden].

Ltac same_price :=
  intros x; unfold height; cbn [piece arc_curve]; same_number;
  repeat destruct Rle_dec; cbn [at_real]; same_number; first [field | exfalso; lra].

(** Proves [g = game_of n], or names the place where they differ. *)
Ltac same_game :=
  match goal with |- ?g = game_of ?n =>
    let g := eval hnf in g in let n := eval hnf in n in
    change (g = game_of n); unfold game_of; cbn [map arcs senders]
  end;
  apply (f_equal2 Game); repeat apply (f_equal2 cons);
  lazymatch goal with
  | |- Edge _ _ _ = _ =>
      first [apply same_edge; same_price
            | fail 1 "an edge is not the one that the evidence is about"]
  | |- Player _ _ _ _ = _ =>
      first [apply same_player; cbn [amount]; same_number; lra
            | fail 1 "a player is not the one that the evidence is about"]
  | |- _ => first [reflexivity | fail 1 "the evidence has other numbers of edges or players"]
  end.

Lemma fits_cost g f table : fits g f table ->
  forall i r, nth_error table i = Some r -> In i (player_numbers g) /\ within (cost g f i) (pays r).
Proof.
  unfold fits, player_numbers. intros H i. change i with (0 + i)%nat at 2 3. revert table H i.
  generalize O. induction (length (players g)) as [| m IH]; simpl; intros first table H;
    inversion_clear H; intros [| i] r; try easy; simpl.
  - intros [= <-]. rewrite Nat.add_0_r. tauto.
  - intros I. rewrite Nat.add_succ_r. destruct (IH _ _ H1 i r I). auto.
Qed.

Lemma first_fits {A B} (P : A -> B -> Prop) l b rest :
  Forall2 P l (b :: rest) -> exists a l', l = a :: l' /\ P a b /\ Forall2 P l' rest.
Proof. inversion 1. eauto. Qed.

Lemma pinned a x : a <= x <= a -> x = a.
Proof. lra. Qed.

Ltac read_cost Fit i :=
  generalize (proj2 (fits_cost _ _ _ Fit i _ eq_refl));
  lazymatch goal with |- within ?x ?r -> ?goal =>
    let low := eval vm_compute in (least r) in let high := eval vm_compute in (most r) in
    change (Q2R low <= x <= Q2R high -> goal); intro
  end.

(** Names the equilibria that fit the tables, and proves linear claims about two players' costs. *)
Ltac read_costs Fits p q :=
  repeat (apply first_fits in Fits; let Fit := fresh in destruct Fits as (? & ? & -> & Fit & Fits);
          read_cost Fit p; read_cost Fit q; clear Fit);
  inversion Fits; subst; repeat lazymatch goal with |- ex _ => eexists end; split; [eassumption |];
  repeat match goal with H : ?a <= ?x <= ?a |- _ => rewrite (pinned a x H); clear H end;
  unfold Q2R in *; cbn [Qnum Qden] in *; repeat apply conj; lra.

(** In each table, some player pays more than the bound. *)
Definition unaffordable (tables : list (list row)) bound :=
  forallb (existsb (fun r => negb (Qle_bool (least (pays r)) bound))) tables.

Theorem refusal_sound g fs tables bound :
  all_equilibria g fs -> Forall2 (fits g) fs tables -> unaffordable tables bound = true ->
  forall f, equilibrium g f -> exists i, In i (player_numbers g) /\ Q2R bound < cost g f i.
Proof.
  intros (_ & _ & Complete) Fits Dear f Listed%Complete. clear Complete.
  induction Fits as [| f' table ? ? Fit]; inversion_clear Listed;
    apply andb_prop in Dear as [(r & [i I]%In_nth_error & Above)%existsb_exists Dear]; auto.
  destruct (fits_cost _ _ _ Fit i r I) as [P [Least _]]. exists i. split; auto.
  rewrite (same_cost g f f') by auto. eapply Rlt_le_trans, Least. apply Qlt_Rlt, Qnot_le_lt.
  intros Below%Qle_bool_iff. now rewrite Below in Above.
Qed.
