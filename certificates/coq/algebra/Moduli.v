(** A sum of squares with moduli m, of which some may be negative. If those edges are a forest, a
    circulation z is small on them, and by Cauchy and Schwarz the positive moduli outweigh them. *)

From Coq Require Import Reals List Lra.
From Asrg Require Import Game Sums.

Lemma moduli_gain (E : list nat) (m z : nat -> R) :
  let gains := sum E (fun e => Rmax (m e) 0 * z e ^ 2) in
  let loss := sum E (fun e => Rmax (- m e) 0) in
  let spread := sum E (fun e => if Rle_dec (m e) 0 then 0 else Rabs (z e)) in
  loss * sum E (fun e => / Rmax (m e) 0) < 1 ->
  (forall e, In e E -> m e < 0 -> Rabs (z e) <= spread) ->
  let all := sum E (fun e => m e * z e ^ 2) in
  0 <= all /\ (all <= 0 -> forall e, In e E -> 0 < m e -> z e = 0).
Proof.
  intros gains loss spread Little Forest all.
  assert (Gains : forall e, In e E -> 0 <= Rmax (m e) 0 * z e ^ 2)
    by (intros; apply Rmult_le_pos, pow2_ge_0; apply Rmax_r).
  assert (Loss : 0 <= loss * spread ^ 2)
    by (apply Rmult_le_pos, pow2_ge_0; apply sum_nonneg; intros; apply Rmax_r).
  assert (Net : 1 * gains + - spread ^ 2 * loss <= all).
  { unfold gains, loss. rewrite <- (sum_linear _ _ _ _ E _ (fun _ _ => eq_refl)). apply sum_le.
    intros e I.
    unfold Rmax. repeat destruct Rle_dec; try nra.
    assert (z e ^ 2 <= spread ^ 2) by (apply pow_maj_Rabs, Forest; auto; lra). nra. }
  assert (Schwarz : 2 * (loss * spread) * spread <=
    1 * gains + (loss * spread) ^ 2 * sum E (fun e => / Rmax (m e) 0)).
  { generalize (loss * spread). intros t. unfold gains, spread.
    rewrite <- (sum_linear _ _ _ _ E _ (fun _ _ => eq_refl)),
      <- (sum_scale _ _ E _ (fun _ _ => eq_refl)).
    apply sum_le. intros e _. unfold Rmax. destruct Rle_dec; [rewrite Rinv_0; lra |].
    apply (Rmult_le_reg_l (m e)); [lra |]. rewrite <- (pow2_abs (z e)).
    pose proof (pow2_ge_0 (m e * Rabs (z e) - t)). field_simplify; lra. }
  assert (Ahead : loss * spread ^ 2 * (1 - loss * sum E (fun e => / Rmax (m e) 0)) <= all) by lra.
  revert Little Ahead. generalize (loss * sum E (fun e => / Rmax (m e) 0)).
  intros ratio Little Ahead.
  replace (- spread ^ 2 * loss) with (- (loss * spread ^ 2)) in Net by ring.
  clear Schwarz. generalize dependent (loss * spread ^ 2). intros lost ? ? ?. split; [nra |].
  intros Zero e I Positive. assert (lost <= 0) by nra.
  generalize (terms_vanish E _ Gains ltac:(fold gains; lra) e I). rewrite Rmax_left by lra.
  intros []%Rmult_integral; nra.
Qed.
