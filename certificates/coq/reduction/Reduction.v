(** The paper's theorem, for any fit gadget. *)

From Coq Require Import QArith Qreals Arith Reals List Lra Lia.
From Asrg Require Import Game Construction Sums Blocks Fitness Numbering Series Bound.

Section Reduction.
  Variables (G : gadget) (weights : list positive) (goal : Q).
  Notation copies := (seq 0 (length weights)).
  Notation w := (weight weights).

  Lemma spent_at_f_and_g (chosen : nat -> bool) ks s :
    (forall i, In i copies -> is_at G (if chosen i then at_f else at_g) (ks i)) ->
    spent G weights ks s - Q2R (allowance weights goal (either G s)) =
    (sum copies (fun i => if chosen i then w i else 0) - Q2R goal) *
    (Q2R (at_f (either G s)) - Q2R (at_g (either G s))).
  Proof.
    intros At. unfold spent, allowance. autorewrite with rational. rewrite <- total_weight.
    rewrite (sum_linear (Q2R (at_f (either G s)) - Q2R (at_g (either G s)))
               (fun i => if chosen i then w i else 0) (Q2R (at_g (either G s))) w); [ring |].
    intros i I. rewrite (At i I). destruct (chosen i); ring.
  Qed.

  (** The allowances lie on the line through f and g, so no copy can afford to lie above it. *)
  Lemma on_the_line ks : fit G -> (forall i, In i copies -> equilibrium (core G) (ks i)) ->
    (forall s, spent G weights ks s <= Q2R (allowance weights goal (either G s))) ->
    forall i, In i copies -> exists b : bool, is_at G (if b then at_f else at_g) (ks i).
  Proof.
    intros Fit Each Allowed. destruct (trade G Fit) as [P%Qlt_Rlt Q%Qlt_Rlt].
    set (height i := elevation G (paid G (ks i) true) (paid G (ks i) false)).
    assert (Zero : forall i, In i copies -> w i * height i = 0).
    { apply terms_vanish.
      - intros i I. apply Rmult_le_pos; [apply Rlt_le, weight_positive |]. unfold height.
        destruct (others_dear G Fit _ (Each i I)) as [At | [At | Above]]; [.. | lra];
          rewrite !At; unfold elevation; simpl; lra.
      - assert (Linear : sum copies (fun i => w i * height i) =
          elevation G (spent G weights ks true) (spent G weights ks false) +
          (sum copies w - 1) * elevation G 0 0).
        { unfold spent, height, elevation. clear. induction copies; simpl; [| rewrite IHl]; ring. }
        pose proof (Allowed true) as AP. pose proof (Allowed false) as AQ.
        rewrite Linear, total_weight. unfold allowance, elevation in *. cbn [either] in *.
        autorewrite with rational in AP, AQ.
        apply (Rmult_le_compat_r (Q2R (at_f (player_q G)) - Q2R (at_g (player_q G)))) in AP;
          [| lra].
        apply (Rmult_le_compat_r (Q2R (at_g (player_p G)) - Q2R (at_f (player_p G)))) in AQ; lra. }
    intros i I. destruct (others_dear G Fit _ (Each i I)) as [At | [At | Above]];
      [now exists true | now exists false |].
    specialize (Zero i I). pose proof (weight_positive weights i). unfold height in Zero. nra.
  Qed.

  Theorem reduction : fit G ->
    has_equilibrium_within (H G weights goal) (IZR (C G weights goal)) <-> subset_sum weights goal.
  Proof.
    intros Fit. rewrite within_iff_allowed by apply Fit. split.
    - intros (ks & Each & Allowed). destruct (trade G Fit) as [P%Qlt_Rlt Q%Qlt_Rlt].
      destruct (finite_choice true Nat.eq_dec _ _ (on_the_line ks Fit Each Allowed)) as [chosen At].
      exists chosen. pose proof (spent_at_f_and_g chosen ks true At).
      pose proof (spent_at_f_and_g chosen ks false At).
      pose proof (Allowed true). pose proof (Allowed false). cbn [either] in *.
      apply Rle_antisym; nra.
    - intros [chosen Sum]. destruct (fit_described G Fit) as [(f & ? & ?) (g & ? & ?) _ _].
      exists (fun i => if chosen i then f else g). split; [intros i _; now destruct (chosen i) |].
      intros s. apply Rminus_le. rewrite (spent_at_f_and_g chosen), Sum; [lra |].
      intros i _. now destruct (chosen i).
  Qed.
End Reduction.
