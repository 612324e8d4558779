(** With smooth convex prices, a profile is an equilibrium exactly when each player's flow is
    cheapest under its own marginal costs. *)

From Coq Require Import Reals List Lra Lia.
From Asrg Require Import Game Sums Flows.

(** On [0, top], the price l is nonnegative, nondecreasing and convex, and its derivative l' is
    Lipschitz. *)
Record smooth (l l' : R -> R) (top : R) : Prop := {
  signs : forall x, 0 <= x <= top -> 0 <= l x /\ 0 <= l' x;
  tangent : forall x y, 0 <= x <= top -> 0 <= y <= top -> l x + l' x * (y - x) <= l y;
  lipschitz : exists K, 0 <= K /\
    forall x y, 0 <= x <= top -> 0 <= y <= top -> (l' y - l' x) * (y - x) <= K * (y - x) ^ 2 }.

Section OneEdge.
  (** One player changes its flow from f to h, so the total goes from x to x + (h - f). *)
  Variables (l l' : R -> R) (top x f h : R).
  Hypotheses (S : smooth l l' top) (Before : 0 <= x <= top) (After : 0 <= x + (h - f) <= top).
  Hypotheses (F : 0 <= f) (H : 0 <= h).

  Lemma change_at_least : (l x + f * l' x) * (h - f) <= h * l (x + (h - f)) - f * l x.
  Proof.
    pose proof (Rmult_le_compat_l h _ _ H (tangent _ _ _ S _ _ Before After)).
    destruct (signs _ _ _ S x Before) as [_ D].
    pose proof (Rmult_le_pos _ _ D (pow2_ge_0 (h - f))). lra.
  Qed.

  Lemma change_at_most : exists K, forall t, 0 <= t <= 1 ->
    (f + t * (h - f)) * l (x + t * (h - f)) - f * l x - t * ((l x + f * l' x) * (h - f))
    <= K * t ^ 2.
  Proof.
    destruct (lipschitz _ _ _ S) as (K & Positive & L).
    exists ((l' x + (f + h) * K) * (h - f) ^ 2). intros t T. set (z := t * (h - f)).
    assert (Y : 0 <= x + z <= top) by (unfold z; nra).
    assert (M : 0 <= f + z <= f + h) by (unfold z; nra).
    pose proof (tangent _ _ _ S _ _ Y Before). specialize (L _ _ Before Y).
    assert (U : l (x + z) <= l x + l' x * z + K * z ^ 2) by lra.
    apply (Rmult_le_compat_l (f + z)) in U; [| lra].
    pose proof (Rmult_le_compat_r _ _ _ (Rmult_le_pos _ _ Positive (pow2_ge_0 z)) (proj2 M)).
    unfold z in *. lra.
  Qed.
End OneEdge.

Lemma first_order_term a K : (forall t, 0 <= t <= 1 -> - (t * a) <= K * t ^ 2) -> 0 <= a.
Proof.
  intros H. destruct (Rle_dec 0 a); auto. pose proof (H 1 ltac:(lra)).
  set (t := - a / (2 * K)). assert (t * (2 * K) = - a) by (unfold t; field; lra).
  assert (0 < t <= 1) by nra. specialize (H t ltac:(lra)). nra.
Qed.

Section Marginal.
  Variables (g : game) (slope : nat -> R -> R) (reach : nat -> R).
  Notation E := (edge_numbers g).
  Notation N := (player_numbers g).

  Definition all_feasible (f : profile) := forall i, In i N -> feasible g (player_no g i) (f i).

  Definition marginal (f : profile) i e :=
    price (edge_no g e) (load g f e) + f i e * slope e (load g f e).

  Definition cheapest (f : profile) i := forall h, feasible g (player_no g i) h ->
    0 <= sum E (fun e => marginal f i e * (h e - f i e)).

  Hypothesis prices : forall e, In e E -> smooth (price (edge_no g e)) (slope e) (reach e).
  Hypothesis bounded : forall f e, all_feasible f -> In e E -> load g f e <= reach e.

  Lemma load_range f e : all_feasible f -> In e E -> 0 <= load g f e <= reach e.
  Proof. intros F I. split; auto. apply sum_nonneg. intros i P. now apply (F i P). Qed.

  Lemma marginal_nonneg f i e : all_feasible f -> In i N -> In e E -> 0 <= marginal f i e.
  Proof.
    intros F P I. destruct (signs _ _ _ (prices e I) _ (load_range f e F I)).
    pose proof (proj1 (F i P) e I). unfold marginal. nra.
  Qed.

  Lemma load_deviate f i h e : In i N -> load g (deviate f i h) e = load g f e + (h e - f i e).
  Proof.
    intros P. unfold load. rewrite <- (sum_single _ i (fun j => h e - f j e) P), <- sum_plus.
    apply sum_ext. intros j _. unfold deviate. destruct (j =? i); ring.
  Qed.

  Lemma deviate_range f i h e :
    all_feasible f -> In i N -> feasible g (player_no g i) h -> In e E ->
    0 <= load g f e + (h e - f i e) <= reach e.
  Proof.
    intros F P H I. rewrite <- load_deviate by auto. apply load_range; auto.
    intros j J. unfold deviate. destruct (Nat.eqb_spec j i); subst; auto.
  Qed.

  Lemma cost_deviate f i h : In i N ->
    cost g (deviate f i h) i - cost g f i =
    sum E (fun e => h e * price (edge_no g e) (load g f e + (h e - f i e))
                    - f i e * price (edge_no g e) (load g f e)).
  Proof.
    intros P. unfold cost. rewrite <- sum_minus. apply sum_ext. intros e _.
    rewrite load_deviate by auto. unfold deviate. now rewrite Nat.eqb_refl.
  Qed.

  Lemma feasible_between p f h t :
    feasible g p f -> feasible g p h -> 0 <= t <= 1 ->
    feasible g p (fun e => f e + t * (h e - f e)).
  Proof.
    intros (F1 & F2 & F3%conserved_iff) (H1 & H2 & H3%conserved_iff) T. repeat split.
    - intros e I. specialize (F1 e I). specialize (H1 e I). nra.
    - intros e I B. rewrite F2, H2 by auto. ring.
    - apply conserved_iff. intros q. eapply eq_trans, eq_trans;
        [apply sum_ext | apply (carries_linear g (1 - t) _ _ t _ _ _ _ F3 H3 q) |];
        intros; cbv beta; ring.
  Qed.

  Theorem equilibrium_iff_cheapest f :
    equilibrium g f <-> all_feasible f /\ forall i, In i N -> cheapest f i.
  Proof.
    split.
    - (* A small step towards h changes the cost by the marginal costs, up to second order. *)
      intros Nash. assert (F : all_feasible f) by (intros i P; now apply Nash).
      split; auto. intros i P h H.
      edestruct (sum_second_order E) as [K Small].
      { intros e I. apply (change_at_most _ _ _ (load g f e) (f i e) (h e) (prices e I));
          auto using load_range, deviate_range; [apply (F i P) | apply H]; auto. }
      apply (first_order_term _ K). intros t T. eapply Rle_trans; [| apply (Small t T)].
      pose proof (proj2 (Nash i P) _ (feasible_between _ _ _ t (F i P) H T)) as Worse.
      apply Rle_ge, Rge_minus in Worse. rewrite cost_deviate in Worse by auto.
      cbv beta. rewrite sum_minus.
      rewrite (sum_scale t (fun e => marginal f i e * (h e - f i e)) E (fun e => t * _)) by auto.
      enough (forall x y z, x >= 0 -> x = y -> - z <= y - z) as Step by
        (apply (Step _ _ _ Worse), sum_ext; intros; do 3 f_equal; ring).
      intros; lra.
    - (* By convexity, any change costs at least what the marginal costs say. *)
      intros [F Cheapest] i P. split; auto. intros h H.
      apply Rge_le, Rminus_ge, Rle_ge. rewrite cost_deviate by auto.
      eapply Rle_trans; [apply (Cheapest i P h H) |]. apply sum_le. intros e I.
      apply (change_at_least _ _ _ _ _ _ (prices e I)); auto using load_range, deviate_range.
      now apply H.
  Qed.
End Marginal.
