(** The rule [box]. Suppose that a solution s of the case differs from the known k. Scale s - k so
    that each watched variable changes by at most its radius, and one of them by exactly that. The
    scaled changes are conserved, and on the support the marginal costs follow the potentials. A sum
    of those facts then shows that each change is below its radius, which is absurd. *)

From Coq Require Import Reals List Bool Lra.
From Asrg Require Import Game Sums Legs Numbers Facts Cases Part Laws Comparison.
Import ListNotations.

Record watch := Watch { watched : variable; radius : number; shrinks : terms }.

(** On an edge of its support, a leg's marginal cost changes by about [by_load] times the change of
    the load, plus [by_flow] times that of its flow. *)
Record secant := Secant { secant_leg : nat; by_load : number; by_flow : number }.
Record crossed := Crossed { crossed_edge : nat; bends : interval; secants : list secant }.

Record box := Box { watches : list watch; support : list crossed }.

Definition secant_above j e := key 9 j e.
Definition secant_below j e := key 10 j e.

Section Box.
  Variables (P : part) (c : case) (known : variable -> interval) (b : box).
  Notation E := (edges_of P).
  Notation J := (legs_of P).

  Definition pairs := list_prod J E.

  (** The case of the scaled changes, under the names of the variables themselves. *)
  Definition changes_within :=
    fold_right (fun x => with_range (watched x) (opp (radius x), radius x))
      (fold_right (fun '(j, e) => with_range (Flow j e) (zero, zero))
         (case_of (map (fun e => (total_law e, (Zero, load_less_flows P e))) E ++
                   map (fun '(j, v) =>
                     (balance_law j v, (Zero, outflow_at P j v))) (list_prod J (nodes_of P))))
         (filter (fun '(j, e) => negb (moves P c known j e)) pairs))
      (watches b).

  Definition is_tight j e :=
    member j J &&& may P j e &&& leb (snd (known (Slack j e))) zero &&&
    match range_of c (Slack j e) with Some i => leb (snd i) zero | None => false end.

  Definition with_secant e slopes bends (x : secant) (d : case) :=
    let j := secant_leg x in
    let off rate middle := interval_add rate (point_interval (opp middle)) in
    match is_tight j e, range_of d (Load e), range_of d (Flow j e) with
    | true, Some load, Some flow =>
        let miss := interval_add
          (interval_mul (off (shared_rate P c known j e slopes bends) (by_load x)) load)
                      (interval_mul (off (own_rate P j slopes) (by_flow x)) flow) in
        let p := [plain (Potential j (to P e)); negated (Potential j (from P e));
                  (opp (by_load x), [Load e]); (opp (by_flow x), [Flow j e])] in
        with_fact (secant_above j e) (Nonnegative, (opp (fst miss), []) :: p)
          (with_fact (secant_below j e) (Nonnegative, (snd miss, []) :: negative p) d)
    | _, _, _ => d
    end.

  Definition with_edge (x : crossed) (d : case) :=
    let e := crossed_edge x in
    if member e E &&& bends_ok P c known e (bends x)
    then fold_right (with_secant e (slopes_on P c known e) (bends x)) d (secants x) else d.

  Definition second_case := fold_right with_edge changes_within (support b).

  Definition box_ok :=
    forallb (fun '(j, e) => let v := Flow j e in
                            negb (moves P c known j e) ||
                            existsb (fun x => (watched x =? v)%positive) (watches b)) pairs &&&
    let d := second_case in
    forallb (fun x => ltb zero (radius x) &&&
    refutes d (shrinks x) (Nonnegative, over (watched x) (radius x)))
      (watches b).

  Variables s k : variable -> R.
  Hypothesis Both : compared P c known s k.
  Let S := ours _ _ _ _ _ Both.
  Let K := theirs _ _ _ _ _ Both.

  Section Scaled.
    Variable factor : R.
    Let change v := factor * (s v - k v).
    Hypothesis Small : forall x, In x (watches b) -> Rabs (change (watched x)) <= val (radius x).

    Lemma in_changes_within : lies_in change changes_within.
    Proof.
      assert (Barred : forall j e, In j J -> In e E -> may P j e = false -> change (Flow j e) = 0).
      { intros j e L I M. unfold change.
        rewrite (not_barred P j _ (routed P s S j L) e I M),
          (not_barred P j _ (routed P k K j L) e I M). ring. }
      unfold changes_within.
      apply fold_keeps; [intros x d X%Small; apply with_range_ok; revert X; unfold inside; simpl;
        reals; by_signs |].
      apply fold_keeps.
      { intros [j e] d [[L I]%in_prod_iff M%negb_true_iff]%filter_In. apply with_range_ok.
        unfold change, inside.
        destruct (still P c known s k Both j e L I M) as [-> ->]. simpl. reals. lra. }
      apply case_of_ok, Forall_app. rewrite !Forall_map. split; apply Forall_forall.
      - intros e I. unfold holds. cbn [fst snd has_sign]. rewrite value_of_total by auto.
        unfold change.
        rewrite (sum_scale _ _ _ _ (fun _ _ => eq_refl)), sum_minus, (load_sum P s S),
          (load_sum P k K) by auto. ring.
      - intros [j v] [L _]%in_prod_iff. unfold holds. cbn [fst snd has_sign].
        rewrite value_of_outflow by auto.
        set (drop e := Flows.spike v (from P e) - Flows.spike v (to P e)).
        rewrite (sum_linear factor (fun e => s (Flow j e) * drop e) (- factor) (fun e =>
          k (Flow j e) * drop e))
          by (intros; unfold change, drop; ring).
        unfold drop.
        rewrite (conserved P j _ (routed P s S j L)), (conserved P j _ (routed P k K j L)). ring.
    Qed.

    Lemma with_secant_ok e bends x d : In e E -> bends_ok P c known e bends = true ->
      lies_in change d -> lies_in change (with_secant e (slopes_on P c known e) bends x d).
    Proof.
      intros I Bends D. unfold with_secant. set (j := secant_leg x).
      destruct is_tight eqn:Tight, (range_of d (Load e)) as [load |] eqn:X, (range_of d (Flow j e))
        as [flow |] eqn:Z; auto.
      apply (range_of_ok change) in X, Z; auto. set (miss := interval_add (interval_mul _ _) _).
      apply andb_prop in Tight as [[[L%member_iff M]%andb_prop Theirs%leb_le]%andb_prop Ours].
      destruct (range_of c _) eqn:R; [| easy]. apply leb_le in Ours.
      rewrite val_zero in Ours, Theirs.
      destruct (range_of_ok s c _ _ (in_case _ _ _ _ _ Both) R),
        (in_known _ _ _ _ _ Both (Slack j e)).
      assert (Follows : change (Potential j (to P e)) - change (Potential j (from P e))
                        = factor * (marginal_cost P s j e - marginal_cost P k j e)).
      { unfold change. rewrite <- Rmult_minus_distr_l. f_equal.
        generalize (slackened P s S j e L I M) (slackened P k K j e L I M). lra. }
      set (rough := val (by_load x) * change (Load e) + val (by_flow x) * change (Flow j e)).
      assert (Sides : forall sign m, (forall y, inside (y - rough) miss -> m <= sign * y) ->
                m <= sign * (factor * (marginal_cost P s j e - marginal_cost P k j e))).
      { intros sign m Side.
        assert (Only : forall f, sum J (fun i => (if i =? j then sign * factor else 0) * f i) =
          sign * (factor * f j)).
        { intros f. rewrite <- (sum_single _ j (fun i => sign * (factor * f i)) L). apply sum_ext.
          intros other _. destruct (other =? j); ring. }
        rewrite <- (Only (fun j => marginal_cost P s j e - marginal_cost P k j e)).
        apply (changes_by_rates P c known s k Both e bends); auto. intros u a Rates. rewrite Only.
        destruct (Rates j L). apply Side.
        replace (_ - rough) with ((u j + val (opp (by_load x))) * change (Load e) +
          (a j + val (opp (by_flow x))) * change (Flow j e))
          by (unfold rough, change; rewrite !val_opp; ring).
        unfold miss. auto 6 using inside_add, inside_mul, inside_point. }
      clearbody miss. unfold inside in Sides.
      generalize (Sides 1 (rough + val (fst miss)) ltac:(intros; lra))
        (Sides (-1) (- rough - val (snd miss)) ltac:(intros; lra)).
      unfold rough. intros.
      repeat apply with_fact_ok; auto; cbn [negative map plain negated fst snd]; spell; lra.
    Qed.

    Lemma in_second_case : lies_in change second_case.
    Proof.
      unfold second_case. apply fold_keeps, in_changes_within. intros x d _ D. unfold with_edge.
      destruct (member _ E) eqn:I; auto. destruct bends_ok eqn:Bends; auto. apply member_iff in I.
      apply fold_keeps; auto using with_secant_ok.
    Qed.
  End Scaled.

  Theorem box_same : box_ok = true -> same_flows P s k.
  Proof.
    intros [Pairs Watches]%andb_prop j e L I. rewrite forallb_forall in Pairs, Watches.
    destruct (orb_prop _ _ (Pairs _ (in_prod _ _ _ _ L I)))
      as [M%negb_true_iff | (y & Y & <-%Pos.eqb_eq)%existsb_exists].
    { now destruct (still P c known s k Both j e L I M) as [-> ->]. }
    set (moved x := s (watched x) - k (watched x)).
    set (ratio x := Rabs (moved x) / val (radius x)).
    assert (Ratio : forall x, In x (watches b) -> 0 < val (radius x) /\
      Rabs (moved x) = ratio x * val (radius x)).
    { intros x [R%ltb_lt _]%Watches%andb_prop. rewrite val_zero in R.
      split; [| unfold ratio; field]; lra. }
    destruct (greatest (watches b) ratio) as [None | (x & X & Most)]; [now rewrite None in Y |].
    destruct (Rle_dec (ratio x) 0) as [| Positive%Rnot_le_lt].
    { destruct (Ratio y Y) as [R A]. specialize (Most y Y). revert A. unfold Rabs, moved.
      destruct Rcase_abs; nra. }
    destruct (andb_prop _ _ (Watches x X)) as [_ Shrinks], (Ratio x X) as [R Size].
    assert (Moved : moved x <> 0) by (intros Zero; rewrite Zero, Rabs_R0 in Size; nra).
    eelim refutes_ok; [apply (in_second_case (val (radius x) / moved x)) | apply Shrinks |].
    - intros u U. destruct (Ratio u U) as [R' Size']. specialize (Most u U). fold (moved u).
      unfold Rdiv.
      rewrite !Rabs_mult, Rabs_inv, Size, Size', Rabs_pos_eq by lra.
      apply (Rmult_le_reg_l (ratio x)); auto. field_simplify; nra.
    - unfold holds. cbn [fst snd has_sign]. rewrite value_over. fold (moved x). right. now field.
  Qed.
End Box.
