(** If prices are gentle between the loads of two solutions, these have the same flows wherever the
    price rises.

    Neither gains by moving towards the other, so over all edges marginal costs do not rise from one
    to the other. But on no edge do they fall. *)

From Coq Require Import Reals List Bool Lra.
From Asrg Require Import Game Sums Flows Marginal Legs Numbers Polynomials Curves Gentle Facts.
From Asrg Require Import Cases Network System Solutions Points.
Import ListNotations.

Section Monotone.
  Variables (n : network) (g : game) (part : nat) (c : case) (pt : point).
  Notation E := (edge_numbers g).
  Notation crossing_of := (crossing_no n g part).

  (** The crossings that hold an edge. *)
  Definition through e :=
    filter (fun j => in_lane n g (crossing_of j) e) (crossing_numbers n g part).

  Definition at_most_zero v := leb (snd (bounds_for pt v)) zero.
  Definition above_zero v := negb (leb (fst (bounds_for pt v)) zero).

  (** Bounds on an edge's load, both in the case and at the point. *)
  Definition load_span e : interval :=
    let known := bounds_for pt (Load e) in
    match range_of c (Load e) with
    | Some (low, high) => (min low (fst known), max high (snd known))
    | None => (zero, reach n g e)
    end.

  Definition all_gentle := forallb (fun e =>
    (if list_eq_dec Nat.eq_dec (map (fun j => fst (crossing_of j)) (through e)) (users n g e)
     then true else false) &&&
    if at_most_zero (Load e) then true else is_gentle (squares n) (curve_no n e) (load_span e))
    (part_edges n g part).

  (** A slope that is at least [least] x^[power] is positive beyond 0. *)
  Variables (least : number) (power : nat).

  Definition rising e :=
    if above_zero (Slope e) then true
    else negb (leb least zero) &&&
         on_pieces (fun p => nonnegative (minus p (Nat.iter power (cons zero) [least]))) true
           (slope_of (curve_no n e)) zero (reach n g e).

  (** The flows that no other solution can change. *)
  Definition settled : list variable :=
    flat_map (fun e => let all := rising e in
                       map (fun j => Flow (fst (crossing_of j)) e)
                         (filter (fun j => all || above_zero (Slack j e)) (through e)))
      (part_edges n g part).

  Hypotheses (Same : g = game_of n) (Ok : network_ok n g = true).
  Variables s k : variable -> R.
  Hypotheses (S : solves n g s part) (K : solves n g k part) (Case : lies_in s c).
  Hypothesis Bounds : forall v, inside (k v) (bounds_for pt v).

  Let own (z : variable -> R) j e := z (Flow (fst (crossing_of j)) e).
  Let length_in z j e := z (Price e) + own z j e * z (Slope e).
  Let gain j e := (length_in s j e - length_in k j e) * (own s j e - own k j e).
  Let waste j e := own s j e * k (Slack j e).

  Lemma through_lanes j e : In e (part_edges n g part) -> In j (through e) ->
    In j (crossing_numbers n g part) /\ In e (lanes n g (crossing_of j)) /\
    In (fst (crossing_of j)) (player_numbers g).
  Proof.
    intros [I _]%filter_In [J L]%filter_In. repeat split; auto; [now apply filter_In |].
    apply crossing_no_in in J. destruct (crossing_of j). now apply in_crossings in J.
  Qed.

  Lemma crossing_in_part j :
    In j (crossing_numbers n g part) -> In (crossing_of j) (part_crossings n g part).
  Proof. intros [_ J]%in_seq. now apply nth_In. Qed.

  Lemma no_gain_in_crossing j : In j (crossing_numbers n g part) ->
    sum (lanes n g (crossing_of j)) (fun e => gain j e + waste j e) <= 0.
  Proof.
    intros J. pose proof (crossing_in_part j J) as C.
    set (drop e := s (Potential j (tail (edge_no g e))) - k (Potential j (tail (edge_no g e)))
                   - (s (Potential j (head (edge_no g e))) - k (Potential j (head (edge_no g e))))).
    apply Rle_trans with
      (sum (lanes n g (crossing_of j)) (fun e => own k j e * drop e - own s j e * drop e)).
    - apply sum_le. intros e L.
      destruct S as [[_ A]%laws_mean _], K as [[Edges B]%laws_mean _].
      destruct (proj2 (proj2 (A j J)) e L) as (A1 & A2 & A3),
        (proj2 (proj2 (B j J)) e L) as (B1 & _ & B3).
      pose proof (lanes_in_part n g _ _ e C L) as I.
      assert (F : 0 <= own k j e).
      { apply (Edges e I), (through_lanes j e I), filter_In. now apply filter_In in L. }
      pose proof (Rmult_le_pos _ _ F A2). unfold gain, waste, length_in, own, drop in *.
      rewrite A1, B1 in *. lra.
    - assert (Cross : forall z, solves n g z part -> crosses g (player_no g (fst (crossing_of j)))
                        (route_no n (fst (crossing_of j))) (snd (crossing_of j)) (own z j))
        by (intros z Z; now apply (solution_crossing n g Same part z (fun i e => z (Flow i e)))).
      rewrite sum_minus, !sum_over_lanes. unfold drop.
      rewrite !(Cross _) with (p := fun v => s (Potential j v) - k (Potential j v)); auto. lra.
  Qed.

  Lemma no_gain :
    sum (part_edges n g part) (fun e => sum (through e) (fun j => gain j e + waste j e)) <= 0.
  Proof.
    unfold through. rewrite (sum_ext _ _ _ (fun e _ => sum_filter _ _ _)), sum_swap.
    eapply Rle_trans, Req_le, (sum_zero (crossing_numbers n g part) (fun _ => 0)); auto.
    apply sum_le. intros j J. eapply Rle_trans, (no_gain_in_crossing j J). right.
    unfold part_edges, lanes. rewrite !sum_filter. apply sum_ext. intros e I.
    destruct (in_lane _ _ _ e) eqn:L; [| now destruct in_part].
    assert (P : In e (part_edges n g part))
      by (apply (lanes_in_part n g _ _ e (crossing_in_part j J)); now apply filter_In).
    now apply filter_In in P as [_ ->].
  Qed.

  Hypothesis Gentle : all_gentle = true.

  Lemma loads z e : solves n g z part -> In e (part_edges n g part) ->
    sum (through e) (fun j => own z j e) = z (Load e) /\ z (Load e) <= val (reach n g e) /\
    forall j, In j (through e) -> 0 <= own z j e.
  Proof.
    intros [[Edges _]%laws_mean _] I. destruct (Edges e I) as [-> Flows]. repeat split.
    - apply (proj1 (forallb_forall _ _) Gentle), andb_prop in I as [H _].
      destruct list_eq_dec as [<- |]; [now rewrite sum_map | easy].
    - unfold reach. rewrite val_total, sum_map. apply sum_le. intros i [P _]%filter_In.
      now apply Flows.
    - intros j J. now apply Flows, (through_lanes j e).
  Qed.

  Lemma in_span e : In e (part_edges n g part) ->
    inside (k (Load e)) (load_span e) /\ inside (s (Load e)) (load_span e).
  Proof.
    intros I. destruct (loads k e K I) as (X & ? & A%sum_nonneg).
    destruct (loads s e S I) as (Y & ? & B%sum_nonneg), (Bounds (Load e)).
    unfold load_span, inside. destruct range_of as [[low high] |] eqn:R; cbn [fst snd].
    - destruct (range_of_ok _ _ _ _ Case R) as [L U]. cbn [fst snd] in L, U.
      rewrite val_min, val_max. unfold Rmin, Rmax. repeat destruct Rle_dec; lra.
    - rewrite val_zero. lra.
  Qed.

  Lemma edge_gains e : In e (part_edges n g part) ->
    let total := sum (through e) (fun j => gain j e) in
    0 <= total /\
    (total <= 0 -> 0 < k (Slope e) + s (Slope e) ->
     forall j, In j (through e) -> own s j e = own k j e).
  Proof.
    intros I. destruct (loads k e K I) as (X & XTop & A), (loads s e S I) as (Y & YTop & B).
    assert (R : rises_strictly (height (curve_no n e)) (slope n e) (through e)
                  (fun j => own k j e) (fun j => own s j e)).
    { pose proof (prices_smooth n g Same Ok e (proj1 (proj1 (filter_In _ _ _) I))) as Smooth.
      rewrite (price_no n g Same) in Smooth.
      destruct (in_span e I) as [X' Y']. rewrite <- X in X'. rewrite <- Y in Y'.
      apply (proj1 (forallb_forall _ _) Gentle), andb_prop in I as [_ H].
      destruct at_most_zero eqn:Unused.
      - apply (unused_rises _ _ _ Smooth); auto; try lra.
        destruct (Bounds (Load e)). apply leb_le in Unused. rewrite val_zero in Unused. lra.
      - apply is_gentle_ok in H. apply (gentle_rises _ _ _ Smooth) with (4 := H); auto; lra. }
    unfold rises_strictly, rise in R. rewrite X, Y in R. unfold gain, length_in.
    now destruct (proj2 S e I) as [-> ->], (proj2 K e I) as [-> ->].
  Qed.

  Lemma above_zero_ok v : above_zero v = true -> 0 < k v.
  Proof.
    unfold above_zero.
    destruct (Bounds v), (leb_spec (fst (bounds_for pt v)) zero); reals; easy || lra.
  Qed.

  Lemma rising_slope z e : solves n g z part -> In e (part_edges n g part) ->
    0 <= z (Slope e) /\
    (rising e = true ->
     0 < k (Slope e) + z (Slope e) \/ forall j, In j (through e) -> own z j e = 0).
  Proof.
    assert (Slopes : forall z, solves n g z part -> In e (part_edges n g part) ->
                               0 <= z (Load e) <= val (reach n g e) /\ 0 <= z (Slope e)).
    { intros y Y I.
      destruct (loads y e Y I) as (Sum & Top & Signs%sum_nonneg), (proj2 Y e I) as [_ ->].
      apply filter_In in I as [I _]. split; [| apply (prices_smooth n g Same Ok e I)]; lra. }
    intros Z I. destruct (Slopes z Z I) as [[Low High] ?], (Slopes k K I) as [_ ?]. split; auto.
    unfold rising. destruct above_zero eqn:A; [apply above_zero_ok in A; left; lra |].
    intros [Least Test]%andb_prop. destruct (leb_spec least zero); [easy |].
    destruct Low as [Low | Low]; [left | right; destruct (loads z e Z I) as (Sum & _ & Signs);
      apply (terms_vanish _ (fun j => own z j e)); auto; lra].
    destruct (on_pieces_ok _ _ (z (Load e)) _ _ _ Test) as (a & b & T & X); [reals; lra .. |].
    apply (nonnegative_ok _ _ _ _) with (2 := X) in T. rewrite minus_ok in T.
    destruct (proj2 Z e I) as [_ ->]. unfold slope, height.
    enough (0 < at_real (Nat.iter power (cons zero) [least]) (z (Load e))) by lra.
    clear T Test. induction power; simpl; reals; [lra | unfold Nat.iter in *; nra].
  Qed.

  Theorem settled_same v : In v settled -> s v = k v.
  Proof.
    intros (e & I & (j & <- & [J Why]%filter_In)%in_map_iff)%in_flat_map.
    change (own s j e = own k j e).
    assert (Slack : forall e j, In e (part_edges n g part) -> In j (through e) ->
                                0 <= waste j e /\ own k j e * k (Slack j e) = 0).
    { intros e' j' I' J'. destruct (through_lanes j' e' I' J') as (N & L & _).
      pose proof K as [[_ B]%laws_mean _]. destruct (proj2 (proj2 (B j' N)) e' L) as (_ & ? & ?).
      split; auto. apply Rmult_le_pos; auto. now apply (loads s e'). }
    assert (Waste :
      forall e, In e (part_edges n g part) -> 0 <= sum (through e) (fun j => waste j e))
      by (intros; apply sum_nonneg; intros; now apply Slack).
    assert (Zero : sum (through e) (fun j => gain j e + waste j e) = 0).
    { apply (terms_vanish _ _) with (2 := no_gain); auto. intros e' I'. rewrite sum_plus.
      apply Rplus_le_le_0_compat; auto. now apply edge_gains. }
    rewrite sum_plus in Zero. destruct (edge_gains e I) as [Gain Equal]. specialize (Waste e I).
    apply orb_prop in Why as [Rising | Slackened%above_zero_ok].
    - destruct (rising_slope s e S I) as [? [| Ours]], (rising_slope k e K I) as [? [| Theirs]];
        auto;
        try (apply Equal; auto; lra). now rewrite Ours, Theirs.
    - assert (W : waste j e = 0).
      { apply (terms_vanish (through e) (fun j => waste j e)); auto;
          [intros; now apply Slack | lra]. }
      destruct (Slack e j I J) as [_ C]. unfold waste in W. nra.
  Qed.
End Monotone.
