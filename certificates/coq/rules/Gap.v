(** The gap rule. No leg gains by moving from a solution towards another flow, so the edges' shares
    of the weighted gain sum to at most 0. Each share is bounded from below on stretches of
    loads. *)

From Coq Require Import Reals ZArith List Bool Lra.
From Asrg Require Import Game Sums Numbers Curves Stretches Facts Cases Part Ranges Covers.
Import ListNotations.

Record gap := Gap { gap_weights : list number; directions : list direction;
  edge_gaps : list edge_gap }.

Section Rule.
  Variables (P : part) (c : case) (data : gap).
  Notation E := (edges_of P).
  Notation J := (legs_of P).

  Let w j := nth j (gap_weights data) zero.
  Let d j := nth j (directions data) (Direction [] []).
  Let on e := nth e (edge_gaps data) (EdgeGap zero (zero, zero) zero zero zero Covered).

  Definition takes_part e j :=
    let range := flow_range P c j e in
    negb (eqb zero (towards (d j) e) &&& eqb zero (fst range) &&& eqb zero (snd range)).

  Definition term_of e j :=
    let (q, k) := (per_flow (on e), towards (d j) e) in
    let own := whole (mul (w j) (nu P j)) in let range := flow_range P c j e in
    Term j (w j) own (mul own (whole (mul q k)))
      (whole (mul (mul (w j) (per_price (on e))) (climb P (d j) e)))
      (whole (mul q (sub (fst range) k)), whole (mul q (sub (snd range) k))).

  Definition floors := total E (fun e => least_share (on e)).

  (** Outside the new range, the share must exceed its floor by more than the floors' sum falls
      short. *)
  Definition edge_ok floors e :=
    let x := on e in let legs := filter (takes_part e) J in
    let scaled (i : interval) :=
      (whole (mul (per_flow x) (fst i)), whole (mul (per_flow x) (snd i))) in
    let up_to share := add (floor (mul (mul (per_flow x) (per_price x)) share)) (of_Z 2) in
    ltb zero (per_price x) &&&
    covers_range (curve_of P e) x (map (term_of e) legs)
      (whole (mul (per_flow x) (total legs (fun j => towards (d j) e))))
      (scaled (narrowed x)) (up_to (least_share x))
        (up_to (max (least_share x) (sub (least_share x) floors)))
      (scaled (load_range P c e)).

  Definition gap_ok :=
    forallb (fun j => leb zero (w j) &&& direction_ok P j (d j)) J &&& forallb (edge_ok floors) E.

  Definition gap_closes := ltb zero floors &&& gap_ok.
  Definition after_gap := fold_right (fun e => with_range (Load e) (narrowed (on e))) c E.

  Hypothesis Ok : part_ok P = true.
  Variable s : variable -> R.
  Hypotheses (S : solves P s) (C : lies_in s c).

  Let gain e j := val (w j) *
    ((marginal_cost P s j e - val (climb P (d j) e)) * (s (Flow j e) - val (towards (d j) e))).

  Lemma edge_bounds e : In e E -> edge_ok floors e = true ->
    val (least_share (on e)) <= sum J (gain e) /\
    (sum J (gain e) <= val (least_share (on e)) - val floors ->
      inside (s (Load e)) (narrowed (on e))).
  Proof.
    intros I [R%ltb_lt Test]%andb_prop. pose proof Test as [[Q%ltb_lt _]%andb_prop _]%andb_prop.
    rewrite val_zero in R, Q.
    assert (Idle : forall j, In j J -> takes_part e j = false -> s (Flow j e) = 0 /\
      val (towards (d j) e) = 0).
    { intros j L H%negb_false_iff. destruct (in_flow_range P c s S C j e L I). clear Test.
      conjuncts. reals. lra. }
    apply (covers_range_ok _ _ _ _ _ _ _ (s (Load e))
             (fun j => val (per_flow (on e)) * (s (Flow j e) - val (towards (d j) e)))) in Test.
    - replace (share _ _ _ _ _) with
        (val (per_flow (on e)) * val (per_price (on e)) * sum J (gain e)) in Test.
      2: { unfold share. rewrite sum_map, sum_filter. symmetry. apply sum_scale. intros j L.
        clear Test.
           unfold gain, marginal_cost. destruct (on_curve P s S e I) as [-> ->], takes_part eqn:T;
             [| destruct (Idle j L T) as [-> ->]; ring].
           cbn [term_of weight held own rise term_leg]. reals. field. lra. }
      assert (Unit : 0 < val (per_flow (on e)) * val (per_price (on e))) by nra.
      rewrite !val_add, val_of_Z in Test. unfold inside in *. cbn [fst snd] in Test.
      rewrite !val_whole, !val_mul in Test.
      destruct Test as [[Kept Bound] | Bound]; revert Bound;
        match goal with |- context [floor ?x] => generalize (floor_ok x) end;
        rewrite !val_mul, ?val_max, ?val_sub;
          generalize dependent (val (per_flow (on e)) * val (per_price (on e)));
        intros unit Unit; [| unfold Rmax; destruct Rle_dec]; intros; repeat split; nra.
    - intros t (j & <- & [L _]%filter_In)%in_map_iff. destruct (in_flow_range P c s S C j e L I).
      clear Test.
      unfold inside. cbn [term_of changes term_leg fst snd]. reals. split; nra.
    - unfold change.
      rewrite val_whole, val_mul, val_total, sum_map, (load_sum P s S e I), !sum_filter.
      rewrite <- Rmult_minus_distr_l, <- sum_minus. apply sum_scale. intros j L.
      destruct takes_part eqn:T; [reflexivity | destruct (Idle j L T) as [-> _]; ring].
    - destruct (in_load_range P c s S C e I) as [[] _]. clear Test. unfold inside. cbn [fst snd].
      reals. split; nra.
  Qed.

  Theorem gap_narrows : gap_ok = true -> val floors <= 0 /\ lies_in s after_gap.
  Proof.
    intros [Legs Edges]%andb_prop. rewrite forallb_forall in Legs, Edges.
    assert (Inequality : sum E (fun e => sum J (gain e)) <= 0).
    { rewrite sum_swap. apply sum_nonpos. intros j L.
      destruct (andb_prop _ _ (Legs j L)) as [W%leb_le D].
      apply (direction_gains P Ok s S j _ L) in D. unfold gain.
      rewrite (sum_scale _ _ _ _ (fun _ _ => eq_refl)). rewrite val_zero in W. nra. }
    set (spare e := sum J (gain e) - val (least_share (on e))).
    assert (Spare : forall e, In e E -> 0 <= spare e)
      by (intros e I; destruct (edge_bounds e I (Edges e I)); unfold spare; lra).
    assert (Total : sum E spare <= - val floors)
      by (unfold spare, floors; rewrite sum_minus, val_total; lra).
    split; [pose proof (sum_nonneg E spare Spare); lra |].
    unfold after_gap. apply fold_keeps; auto. intros e before I.
    apply with_range_ok, (edge_bounds e I (Edges e I)).
    pose proof (term_le_sum E spare e Spare I). unfold spare at 1 in H. lra.
  Qed.

  Corollary gap_refutes : gap_closes = true -> False.
  Proof. intros [Above%ltb_lt [Below _]%gap_narrows]%andb_prop. rewrite val_zero in Above. lra. Qed.
End Rule.
