(** H has an equilibrium within C exactly when each copy can be given an equilibrium of the gadget
    so that p and q keep to their allowances. *)

From Coq Require Import QArith Qreals Qround Qminmax Arith Reals List Lra Lia.
From Asrg Require Import Game Construction Sums Blocks Copies Fitness Numbering Series.

Lemma Q2R_integer z : Q2R (inject_Z z) = IZR z.
Proof. unfold Q2R. simpl. lra. Qed.

#[export] Hint Rewrite Q2R_plus Q2R_minus Q2R_mult Q2R_integer RMicromega.Q2R_0 : rational.

Section Bound.
  Variables (G : gadget) (weights : list positive) (goal : Q).
  Notation X := (H G weights goal).
  Notation n := (length weights).
  Notation k := (length (locals G)).
  Notation copies := (seq 0 n).
  Notation bound := (IZR (C G weights goal)).
  Notation bill :=
    (bill X (core G) n (weight weights) (bridges G weights) (fixed G weights) (role G weights)).

  Lemma total_weight : sum copies (weight weights) = Q2R (total weights).
  Proof.
    unfold weight, total. rewrite Q2R_integer, (sum_nth weights _ (fun w => IZR (Zpos w))).
    induction weights as [| w l IH]; auto. cbn [map fold_right]. now rewrite plus_IZR, <- IH.
  Qed.

  Lemma weight_le_heaviest i : (i < n)%nat -> weight weights i <= Q2R (heaviest weights).
  Proof.
    unfold weight, heaviest. rewrite Q2R_integer. intros I. apply IZR_le. revert i I.
    induction weights as [| w l IH]; intros [| i] I; cbn [map fold_right nth length] in *;
      try specialize (IH i); lia.
  Qed.

  Lemma above_all : (forall s, Q2R (budget weights goal (either G s)) < bound) /\
    Q2R (heaviest weights * dearest G) < bound.
  Proof.
    rewrite <- Q2R_integer. unfold C.
    split; [intros [] |]; apply Qlt_Rlt; (eapply Qle_lt_trans; [| apply Qlt_floor]);
      rewrite !Q.max_le_iff; auto using Qle_refl.
  Qed.

  Hypothesis Wired : wired G.

  Lemma padding_price s x : let t := either G s in price (padding G weights goal t) x =
    (bound - Q2R (budget weights goal t)) / (Q2R (amount t) * Q2R (amount t)) * x.
  Proof.
    cbn [price padding]. rewrite Q2R_div; [now autorewrite with rational |].
    intros Z%Qeq_eqR. autorewrite with rational in Z. pose proof (amount_positive G Wired s). nra.
  Qed.

  Lemma bridge_load s c : load X (fixed G weights) (bridge G s c) = Q2R (amount (either G s)).
  Proof.
    unfold load. erewrite sum_ext by (intros; apply fixed_bridge).
    apply (sum_single _ _ (fun _ => Q2R (amount (either G s)))), (kinds G weights goal). eauto.
  Qed.

  Lemma local_bill ks c j : (c < n)%nat -> (j < k)%nat ->
    bill ks (c * k + j) = weight weights c * cost (core G) (ks c) j.
  Proof.
    intros I J. unfold Copies.bill, overhead. rewrite sum_zero, (sum_only _ c).
    - rewrite role_local, Nat.eqb_refl by auto. ring.
    - now apply below.
    - intros i _ Other. rewrite role_local by auto. destruct (Nat.eqb_spec c i); congruence.
    - intros. unfold fixed at 1. rewrite share_local by auto. ring.
  Qed.

  (** What traveller s pays in the copies, if copy i has the profile [ks i]. *)
  Definition spent (ks : nat -> profile) s :=
    sum copies (fun i => weight weights i * paid G (ks i) s).

  Lemma traveller_bill ks s :
    bill ks (n * k + offset s) = bound - Q2R (allowance weights goal (either G s)) + spent ks s.
  Proof.
    unfold Copies.bill, overhead. f_equal; [| apply sum_ext; intros; now rewrite role_traveller].
    set (d := Q2R (amount (either G s))).
    rewrite sum_bridges, (sum_ext _ _ (fun c => d * price (edge_no X (bridge G s c)) d)).
    - change (2 + n)%nat with (1 + S n)%nat.
      rewrite sum_seq_add, (sum_ext (seq 0 (S n)) _ (fun _ => d * d)), sum_constant, INR_IZR_INZ.
      + cbn [seq sum fold_right]. rewrite padding_no, padding_price. unfold budget.
        autorewrite with rational. unfold d. field. apply Rgt_not_eq, amount_positive, Wired.
      + intros i I%below. cbn [Nat.add]. now rewrite connector_no by lia.
    - intros c _. rewrite !bridge_load, !fixed_bridge, !share_traveller. unfold d.
      destruct s; cbn [Bool.eqb]; ring.
  Qed.

  Theorem within_iff_allowed : described G ->
    has_equilibrium_within X bound <->
    exists ks, (forall i, In i copies -> equilibrium (core G) (ks i)) /\
               forall s, spent ks s <= Q2R (allowance weights goal (either G s)).
  Proof.
    intros Described. pose proof (H_assembled G weights goal Wired) as A. split.
    - intros (f & Nash & Cheap). edestruct to_copies as (ks & Each & Bills); eauto.
      exists ks. split; auto. intros s.
      assert (P : In (n * k + offset s)%nat (player_numbers X)) by (apply kinds; eauto).
      specialize (Cheap _ P). rewrite Bills, traveller_bill in Cheap by auto. lra.
    - intros (ks & Each & Allowed). edestruct from_copies as (f & Nash & Bills); eauto.
      exists f. split; auto. intros x P. rewrite Bills by auto.
      apply kinds in P as [(c & j & I & J & ->) | [s ->]];
        [| rewrite traveller_bill; specialize (Allowed s); lra].
      rewrite local_bill by auto. pose proof (proj2 above_all) as Above.
      pose proof (Qle_Rle _ _ (dearest_sign G Described)) as Sign. autorewrite with rational in *.
      pose proof (locals_pay G Described (ks c) j (Each c (proj2 (below _ _) I)) J).
      pose proof (weight_le_heaviest c I). pose proof (weight_positive weights c). nra.
  Qed.
End Bound.
