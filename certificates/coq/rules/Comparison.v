(** What the closing rules share. They compare any solution s of a case with a known solution k. *)

From Coq Require Import Reals List Bool Lra.
From Asrg Require Import Game Sums Numbers Curves Segments Facts Cases Part Ranges.
Import ListNotations.

Section Comparison.
  (** [known] gives bounds on the variables of k. *)
  Variables (P : part) (c : case) (known : variable -> interval).
  Notation E := (edges_of P).
  Notation J := (legs_of P).

  Definition flow_span j e := hull (flow_range P c j e) (known (Flow j e)).
  Definition load_span e : interval :=
    let both := hull (load_range P c e) (known (Load e)) in
    (max zero (fst both), min (most_load P e) (snd both)).

  Definition moves j e := ltb zero (snd (flow_span j e)).

  (** The slope is positive at k's load, or at every positive load. *)
  Definition is_rising e := ltb zero (fst (known (Slope e))) || rises_from_zero (curve_of P e).

  (** How fast a marginal cost grows with the leg's own flow, and with the load. *)
  Definition own_rate j (slopes : interval) := interval_scale (nu P j) slopes.
  Definition shared_rate j e (slopes bends : interval) :=
    interval_add slopes (interval_scale (nu P j) (interval_mul (flow_span j e) bends)).

  Definition slopes_on e := slopes_over (curve_of P e) (load_span e).
  Definition bends_ok e := bends_within (curve_of P e) (most_load P e) (load_span e).

  Variables s k : variable -> R.

  Record compared : Prop := {
    sound_part : part_ok P = true; ours : solves P s; theirs : solves P k;
    in_case : lies_in s c; in_known : forall v, inside (k v) (known v) }.

  Hypothesis Both : compared.

  Lemma in_flow_span j e t : In j J -> In e E -> 0 <= t <= 1 ->
    inside (k (Flow j e) + t * (s (Flow j e) - k (Flow j e))) (flow_span j e).
  Proof.
    intros L I T. destruct Both as [_ S _ C K].
    destruct (inside_hull _ _ (known (Flow j e)) (or_introl (in_flow_range P c s S C j e L I))),
      (inside_hull _ (flow_range P c j e) _ (or_intror (K (Flow j e)))).
    unfold flow_span. split; nra.
  Qed.

  Lemma in_load_span e : In e E -> inside (k (Load e)) (load_span e) /\
    inside (s (Load e)) (load_span e).
  Proof.
    intros I. destruct Both as [_ S K C Known].
    generalize (inside_hull _ _ (known (Load e)) (or_introl (proj1 (in_load_range P c s S C e I))))
      (inside_hull _ (load_range P c e) _ (or_intror (Known (Load e))))
      (load_within P s e S I) (load_within P k e K I).
    unfold load_span. generalize (hull (load_range P c e) (known (Load e))). unfold inside. simpl.
    intros both. reals. by_signs.
  Qed.

  Lemma flows_signed j e : In j J -> In e E -> 0 <= k (Flow j e) /\ 0 <= s (Flow j e).
  Proof.
    intros L I. split; [now apply (routed P k (theirs Both)) | now apply (routed P s (ours Both))].
  Qed.

  Lemma still j e : In j J -> In e E -> moves j e = false -> s (Flow j e) = 0 /\ k (Flow j e) = 0.
  Proof.
    intros L I. unfold moves. destruct (flows_signed j e L I).
    destruct (in_flow_span j e 0 L I), (in_flow_span j e 1 L I); try lra.
    destruct (ltb_spec zero (snd (flow_span j e))); [easy | reals; lra].
  Qed.

  Lemma slopes_signed e : In e E -> 0 <= k (Slope e) /\ 0 <= s (Slope e).
  Proof.
    intros I. destruct Both as [Ok S K _ _].
    destruct (on_curve P s S e I) as [_ ->], (on_curve P k K e I) as [_ ->].
    split; apply (curve_smooth _ _ _ (link_curve_ok P Ok e I)); now apply load_within.
  Qed.

  Lemma rising_slopes e : In e E -> is_rising e = true -> 0 < k (Load e) + s (Load e) ->
    0 < k (Slope e) + s (Slope e).
  Proof.
    intros I Rising Used. destruct (slopes_signed e I), Both as [Ok S K _ Known].
    apply orb_prop in Rising as [Positive | Rising]; [destruct (Known (Slope e)); reals; lra |].
    destruct (on_curve P s S e I) as [_ A], (on_curve P k K e I) as [_ B].
    pose proof (fun x => rises_from_zero_ok _ _ _ (link_curve_ok P Ok e I) x Rising) as R.
    generalize (R (s (Load e))) (R (k (Load e))) (load_within P s e S I) (load_within P k e K I).
    lra.
  Qed.

  (** The mean value theorem, for any sum of multiples of the changes in marginal costs. *)
  Theorem changes_by_rates e bends (factor : nat -> R) m : In e E -> bends_ok e bends = true ->
    (forall u a : nat -> R,
       (forall j, In j J -> inside (u j) (shared_rate j e (slopes_on e) bends) /\
                            inside (a j) (own_rate j (slopes_on e))) ->
       m <= sum J (fun j =>
         factor j * (u j * (s (Load e) - k (Load e)) + a j * (s (Flow j e) - k (Flow j e))))) ->
    m <= sum J (fun j => factor j * (marginal_cost P s j e - marginal_cost P k j e)).
  Proof.
    intros I Bends Rates. destruct (in_load_span e I) as [X Y]. pose proof Both as [Ok S K _ _].
    assert
      (Three : forall x y z f,
        (forall j, f j = x * factor j + y * (factor j * val (nu P j) * k (Flow j e))
                                 + z * (factor j * val (nu P j) * (s (Flow j e) - k (Flow j e)))) ->
      sum J f = x * sum J factor + y * sum J (fun j => factor j * val (nu P j) * k (Flow j e))
                + z * sum J (fun j => factor j * val (nu P j) * (s (Flow j e) - k (Flow j e)))).
    { intros x y z f F. clear - F. induction J; simpl; rewrite ?F, ?IHl; ring. }
    rewrite (Three (s (Price e) - k (Price e)) (s (Slope e) - k (Slope e)) (s (Slope e)))
      by (intros; unfold marginal_cost; ring).
    destruct (on_curve P s S e I) as [-> ->], (on_curve P k K e I) as [-> ->].
    eapply Rle_trans; [apply (by_rates _ _ _ (link_curve_ok P Ok e I) _ _ (sum J factor)
      (sum J (fun j => factor j * val (nu P j) * k (Flow j e)))
      (sum J (fun j => factor j * val (nu P j) * (s (Flow j e) - k (Flow j e)))) _ _ m Bends X Y)
        | lra].
    intros t d b T D B.
    eapply Rle_trans; [apply
      (Rates (fun j => d + val (nu P j) * ((k (Flow j e) + t * (s (Flow j e) - k (Flow j e))) * b))
                                (fun j => val (nu P j) * d)) |].
    - intros j L. split; [apply inside_add, inside_scale, inside_mul | apply inside_scale];
        auto using in_flow_span.
    - rewrite (Three (d * (s (Load e) - k (Load e))) (b * (s (Load e) - k (Load e)))
                 (d + t * b * (s (Load e) - k (Load e)))) by (intros; ring). unfold rate. lra.
  Qed.
End Comparison.
