(** The ranges that a case gives the variables of a part, and flows to compare with. *)

From Coq Require Import Reals List Bool Lra.
From Asrg Require Import Game Sums Flows Numbers Curves Segments Facts Cases Part Laws.
Import ListNotations.

(** A flow for one leg, by edge, and potentials, by node. *)
Record direction := Direction { amounts : list number; levels : list number }.

Definition towards (d : direction) e := nth e (amounts d) zero.
Definition level (d : direction) v := nth v (levels d) zero.

Section Ranges.
  Variable P : part.
  Notation E := (edges_of P).
  Notation J := (legs_of P).

  Definition climb d e := sub (level d (to P e)) (level d (from P e)).

  Definition direction_ok j d :=
    forallb (fun e => if may P j e then leb zero (towards d e) else eqb zero (towards d e)) E &&&
    let used := map (fun e =>
      (towards d e, (from P e, to P e))) (filter (fun e => ltb zero (towards d e)) E) in
    forallb (fun v =>
      eqb (total used (fun '(k, (a, b)) => mul k (incidence v a b))) (supply_at P j v))
      (nodes_of P).

  Variable c : case.

  Definition range_or v (default : interval) :=
    match range_of c v with
    | Some i => (max (fst i) (fst default), min (snd i) (snd default))
    | None => default
    end.

  Definition flow_range j e := range_or (Flow j e) (zero, most_flow P j e).
  Definition load_range e := range_or (Load e) (zero, most_load P e).

  Definition prices_over e (span : interval) : interval :=
    (height_at (curve_of P e) (fst span), height_at (curve_of P e) (snd span)).

  Definition price_range e :=
    match range_of c (Price e) with Some i => i | None => prices_over e (load_range e) end.
  Definition slope_range e :=
    match range_of c (Slope e) with Some i => i | None =>
      slopes_over (curve_of P e) (load_range e) end.

  (** Prices and slopes grow with the load. *)
  Definition repriced e :=
    with_range (Price e) (prices_over e (load_range e))
      (with_range (Slope e) (slopes_over (curve_of P e) (load_range e)) c).

  Hypothesis Ok : part_ok P = true.
  Variable s : variable -> R.
  Hypotheses (S : solves P s) (C : lies_in s c).

  Theorem direction_gains j d : In j J -> direction_ok j d = true ->
    sum E (fun e =>
      (marginal_cost P s j e - val (climb d e)) * (s (Flow j e) - val (towards d e))) <= 0.
  Proof.
    intros L [Signs Nodes]%andb_prop. rewrite forallb_forall in Signs, Nodes.
    assert (Sign : forall e, In e E -> 0 <= val (towards d e) /\
      (may P j e = false -> val (towards d e) = 0)).
    { intros e I%Signs. clear Signs Nodes. destruct (may P j e); reals; intuition (easy || lra). }
    eapply Rle_trans, (no_gain P j _ _ _ (fun e => val (towards d e)) (fun v => val (level d v)));
      [| apply (routed P s S j L) | apply (solution_shortest P s j S L) |].
    - apply sum_le. intros. unfold climb. rewrite val_sub. lra.
    - split; try apply Sign. apply conserved_by_nodes; auto. intros v I%Nodes%eqb_eq.
      unfold supply_at in I. rewrite val_mul, val_incidence, val_total, sum_map, sum_filter in I.
      rewrite <- I. apply sum_ext. intros e [Above _]%Sign. rewrite val_mul, val_incidence.
      destruct (ltb_spec zero (towards d e)) as [| Below]; auto. rewrite val_zero in Below.
      replace (val (towards d e)) with 0; lra.
  Qed.

  Lemma in_range_or v i : inside (s v) i -> inside (s v) (range_or v i).
  Proof.
    unfold range_or. destruct range_of eqn:R; auto. generalize (range_of_ok s c _ _ C R).
    unfold inside. simpl. reals. by_signs.
  Qed.

  Lemma in_flow_range j e : In j J -> In e E -> inside (s (Flow j e)) (flow_range j e).
  Proof. intros. now apply in_range_or, flow_within. Qed.

  Lemma in_load_range e : In e E ->
    inside (s (Load e)) (load_range e) /\
    0 <= val (fst (load_range e)) /\ val (snd (load_range e)) <= val (most_load P e).
  Proof.
    intros I. split; [apply in_range_or; unfold inside; simpl; reals; now apply load_within |].
    unfold load_range, range_or. destruct range_of; simpl; reals; by_signs.
  Qed.

  Lemma prices_follow e : In e E ->
    inside (s (Price e)) (prices_over e (load_range e)) /\
    inside (s (Slope e)) (slopes_over (curve_of P e) (load_range e)).
  Proof. intros I. destruct (in_load_range e I) as ([] & ? & ?). now apply prices_within. Qed.

  Lemma in_price_range e : In e E ->
    inside (s (Price e)) (price_range e) /\ inside (s (Slope e)) (slope_range e).
  Proof.
    intros []%prices_follow. unfold price_range, slope_range.
    split; destruct range_of eqn:R; eauto using range_of_ok.
  Qed.

  Lemma repriced_ok e : In e E -> lies_in s (repriced e).
  Proof. intros []%prices_follow. unfold repriced. auto using with_range_ok. Qed.
End Ranges.
