(** A circulation cannot live on a forest: on each edge of one, it is at most the sum of its sizes
    elsewhere. *)

From Coq Require Import Reals List Bool Lra MSetPositive.
From Asrg Require Import Game Sums Numbers Curves Segments Part.
Import ListNotations.
Module Nodes := PositiveSet.

(** The nodes that these edges join to a set. The test below checks the result. *)
Fixpoint joined_to (fuel : nat) (ends : list (positive * positive)) (side : Nodes.t) :=
  match fuel, partition (fun '(a, b) => Nodes.mem a side || Nodes.mem b side) ends with
  | O, _ | _, ([], _) => side
  | S fuel, (near, far) =>
      joined_to fuel far (fold_right (fun '(a, b) side => Nodes.add a (Nodes.add b side)) side near)
  end.

Section Forests.
  Variable P : part.
  Notation E := (edges_of P).

  Definition ends_of e := (Pos.of_succ_nat (from P e), Pos.of_succ_nat (to P e)).

  (** For each weak edge, some set of nodes is left by that weak edge and by no other. *)
  Definition is_forest (weak : nat -> bool) :=
    let all := map (fun e => (e, ends_of e)) (filter weak E) in
    forallb (fun '(e, (a, _)) =>
      let others := map snd (filter (fun other => negb (fst other =? e)) all) in
      let side := joined_to (length others) others (Nodes.singleton a) in
      forallb (fun '(k, (u, v)) =>
        Bool.eqb (xorb (Nodes.mem u side) (Nodes.mem v side)) (k =? e)) all) all.

  Definition circulates (z : nat -> R) :=
    forall p : nat -> R, sum E (fun e => z e * (p (from P e) - p (to P e))) = 0.

  Lemma difference_circulates j h k : routes P j h -> routes P j k ->
    circulates (fun e => h e - k e).
  Proof.
    intros H K p. rewrite (sum_ext _ _ _ (fun e _ => Rmult_minus_distr_r _ _ _)), sum_minus.
    rewrite (conserved P j h H), (conserved P j k K). ring.
  Qed.

  Theorem forest_bound weak z e : is_forest weak = true -> circulates z -> In e E ->
    weak e = true ->
    Rabs (z e) <= sum E (fun k => if weak k then 0 else Rabs (z k)).
  Proof.
    intros Forest Circulates I Weak. unfold is_forest in Forest. rewrite forallb_forall in Forest.
    assert (Listed : forall k, In k E -> weak k = true ->
                               In (k, ends_of k) (map (fun e => (e, ends_of e)) (filter weak E)))
      by (intros; now apply (in_map (fun e => (e, ends_of e))), filter_In).
    specialize (Forest _ (Listed e I Weak)). unfold ends_of at 1 in Forest.
    cbv beta iota zeta in Forest.
    set (side := joined_to _ _ _) in Forest. clearbody side. rewrite forallb_forall in Forest.
    set (p v := if Nodes.mem (Pos.of_succ_nat v) side then 1 else 0).
    set (sign := if Rle_dec 0 (z e * (p (from P e) - p (to P e))) then 1 else -1).
    enough (H : sum E (fun k => if k =? e then Rabs (z k) else 0) <=
      sum E (fun k =>
        1 * (if weak k then 0 else Rabs (z k)) + sign * (z k * (p (from P k) - p (to P k))))).
    { unfold edges_of at 1 in H. rewrite (sum_single _ e (fun k => Rabs (z k)) I) in H.
      rewrite (sum_linear _ _ _ _ E (fun k => _ + _) (fun _ _ => eq_refl)), Circulates in H. lra. }
    apply sum_le. intros k K. specialize (Listed k K). unfold sign, p. clear - Forest Listed Weak.
    destruct (weak k) eqn:W.
    - generalize (Forest _ (Listed eq_refl)). clear. unfold ends_of.
      destruct (Nat.eqb_spec k e) as [-> |]; repeat destruct (Nodes.mem _ side); try discriminate;
        intros _; by_signs.
    - destruct (Nat.eqb_spec k e); [congruence | clear].
      repeat destruct (Nodes.mem _ side); by_signs.
  Qed.

  Corollary forest_still weak z : is_forest weak = true -> circulates z ->
    (forall e, In e E -> weak e = false -> z e = 0) -> forall e, In e E -> z e = 0.
  Proof.
    intros Forest Circulates Firm e I. destruct (weak e) eqn:W; auto.
    generalize (forest_bound weak z e Forest Circulates I W). rewrite sum_zero; [by_signs |].
    intros k K. destruct (weak k) eqn:W'; auto. rewrite Firm by auto. apply Rabs_R0.
  Qed.

  (** Identical players have equal flows, if the edges whose price starts out constant are a forest.
      Here h and k are two players' flows, times the number of players, and x is the load. *)
  Definition keeps_together j :=
    is_forest (fun e => may P j e && negb (rises_from_zero (curve_of P e))).

  Theorem twins_agree j (x h k p q : nat -> R)
      (length := fun f e =>
        height (curve_of P e) (x e) + val (nu P j) * f e * height (slope_of (curve_of P e)) (x e)) :
    part_ok P = true -> In j (legs_of P) -> keeps_together j = true ->
    (forall e, In e E -> val (nu P j) * h e <= x e <= val (most_load P e) /\
    val (nu P j) * k e <= x e) ->
    routes P j h -> shortest P j (length h) h p -> routes P j k -> shortest P j (length k) k q ->
    forall e, In e E -> h e = k e.
  Proof.
    intros Ok (_ & _ & _ & Share)%(each_passage P Ok) Forest Loads H Ours K Theirs e I.
    apply Rminus_diag_uniq. revert e I.
    apply (forest_still _ _ Forest (difference_circulates j h k H K)). intros e I Firm.
    destruct (may P j e) eqn:M; [| rewrite (not_barred P j h H), (not_barred P j k K); auto; ring].
    set (square e := val (nu P j) * height (slope_of (curve_of P e)) (x e) * (h e - k e) ^ 2).
    assert (Zero : square e = 0).
    { apply (terms_vanish E); auto.
      - intros i L. destruct (Loads i L) as [[] _]. pose proof (not_negative P j h H i L).
        destruct (both_rise _ _ _ (link_curve_ok P Ok i L) (x i) (x i)) as (_ & ? & _); [nra .. |].
        apply Rmult_le_pos, pow2_ge_0. nra.
      - eapply Rle_trans; [| rewrite <- (Rplus_0_r 0); apply Rplus_le_compat;
          [apply (no_gain P j _ h p k (fun _ => 0) H Ours K)
            | apply (no_gain P j _ k q h (fun _ => 0) K Theirs H)]].
        rewrite <- sum_plus. apply sum_le. intros. unfold square, length. lra. }
    destruct (Loads e I) as [[] ?]. pose proof (not_negative P j h H e I).
    pose proof (not_negative P j k K e I).
    destruct (Rle_dec (x e) 0); [assert (h e = 0 /\ k e = 0) by (split; nra); lra |].
    apply negb_false_iff, (rises_from_zero_ok _ _ _ (link_curve_ok P Ok e I) (x e)) in Firm;
      [| lra].
    apply Rmult_integral in Zero as []; nra.
  Qed.
End Forests.
