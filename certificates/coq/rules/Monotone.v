(** The rules [monotone] and [parallel]. Neither of two solutions gains by moving towards the other,
    so over all edges the weighted marginal costs do not rise from one to the other. The test shows
    that they would rise if the flows differed. *)

From Coq Require Import Reals ZArith List Bool Lra Lia.
From Asrg Require Import Game Sums Numbers Polynomials Curves Segments Gentle Facts Cases Part
  Forests.
From Asrg Require Import Moduli Comparison Parallel.
Import ListNotations.

(** An edge is gentle, with hints for the test; or it has a modulus, with the middle of the rates
    and bounds on the price's second derivative. *)
Inductive shape :=
  Gentle (hints : list (poly * poly)) | Modulus (m middle : number) (bends : interval).

Record monotone := Monotone { on_parallel_links : bool; leg_weights : list number;
  shapes : list shape }.

Section Monotone.
  Variables (P : part) (c : case) (known : variable -> interval) (data : monotone).
  Notation E := (edges_of P).
  Notation J := (legs_of P).
  Notation moves := (moves P c known).

  Let w j := nth j (leg_weights data) one.
  Let shape_of e := nth e (shapes data) (Gentle []).
  Definition movers e := filter (fun j => moves j e) J.

  Definition gentle_ok e hints :=
    if on_parallel_links data || leb (snd (known (Load e))) zero then true else
    match movers e with
    | [] | [_] => true
    | first :: _ =>
        let legs := movers e in let count := total legs (fun j => inv (nu P j)) in
        forallb (fun j => eqb (w j) (w first)) legs &&& ltb one count &&&
        is_gentle hints (curve_of P e) count (load_span P c known e)
    end.

  Definition diagonal m slopes j := sub (mul (w j) (fst (own_rate P j slopes))) m.
  Definition stray e middle slopes bends j :=
    let u := interval_scale (w j) (shared_rate P c known j e slopes bends) in
    max (size (sub (fst u) middle)) (size (sub (snd u) middle)).

  Definition modulus_ok e m middle bends :=
    let slopes := slopes_on P c known e in
    bends_ok P c known e bends &&& forallb (fun j => ltb zero (diagonal m slopes j)) (movers e) &&&
    leb (total (movers e) (fun j => let u := stray e middle slopes bends j in
    mul (mul u u) (inv (diagonal m slopes j))))
      (mul (of_Z 4) middle).

  Definition shape_ok e :=
    match shape_of e with Gentle hints => gentle_ok e hints | Modulus m middle bends =>
      modulus_ok e m middle bends end.

  Definition modulus_of j e :=
    match shape_of e with Modulus m _ _ => if moves j e then m else zero | Gentle _ => zero end.
  Definition is_strict e := match shape_of e with Gentle _ => is_rising P known e | _ => false end.

  (** A leg that meets a negative modulus cannot count on its gentle edges. *)
  Definition is_weak j loses e :=
    moves j e && leb (modulus_of j e) zero && (loses || negb (is_strict e)).

  Definition leg_ok j :=
    let loss := total E (fun e => max (opp (modulus_of j e)) zero) in
    ltb zero (w j) &&& is_forest P (is_weak j (ltb zero loss)) &&&
    ltb (mul loss (total E (fun e => inv (max (modulus_of j e) zero)))) one.

  Definition monotone_ok :=
    (if on_parallel_links data then parallel_ok P c known else true) &&& forallb leg_ok J &&&
    forallb shape_ok E.

  Variables s k : variable -> R.
  Hypotheses (Both : compared P c known s k) (Test : monotone_ok = true).
  Let Ok := sound_part _ _ _ _ _ Both.
  Let S := ours _ _ _ _ _ Both.
  Let K := theirs _ _ _ _ _ Both.

  Let z j e := s (Flow j e) - k (Flow j e).
  Let rise e j := val (w j) * z j e * (marginal_cost P s j e - marginal_cost P k j e).

  Lemma each_leg j : In j J -> 0 < val (w j) /\ 0 < val (nu P j) <= 1 /\ leg_ok j = true.
  Proof.
    intros L. apply andb_prop in Test as [[_ Legs]%andb_prop _]. rewrite forallb_forall in Legs.
    pose proof (Legs j L) as [[W%ltb_lt _]%andb_prop _]%andb_prop. rewrite val_zero in W.
    split; auto. split; auto. now apply each_passage.
  Qed.

  Lemma by_movers e f : In e E -> (forall j, s (Flow j e) = 0 -> k (Flow j e) = 0 -> f j = 0) ->
    sum J f = sum (movers e) f.
  Proof.
    intros I Zero. unfold movers. rewrite sum_filter. apply sum_ext. intros j L.
    destruct (moves j e) eqn:M; auto. now apply Zero; apply (still P c known s k Both).
  Qed.

  Lemma loads_by_movers e : In e E ->
    s (Load e) = sum (movers e) (fun j => s (Flow j e)) /\
    k (Load e) = sum (movers e) (fun j => k (Flow j e)).
  Proof.
    intros I. rewrite (load_sum P s S), (load_sum P k K) by auto. split; apply by_movers; auto.
  Qed.

  Lemma rise_is_gain e j : In e E ->
    rise e j = val (w j) * gain (curve_of P e) (val (nu P j)) (k (Flow j e)) (s (Flow j e))
      (k (Load e)) (s (Load e)).
  Proof.
    intros I. unfold rise, marginal_cost, gain, z.
    destruct (on_curve P s S e I) as [-> ->], (on_curve P k K e I) as [-> ->]. ring.
  Qed.

  Definition rises_strictly e := 0 <= sum J (rise e) /\
    (sum J (rise e) <= 0 -> 0 < k (Slope e) + s (Slope e) -> forall j, In j J -> z j e = 0).

  Lemma aligned_rises e : In e E ->
    (forall j, In j J -> 0 <= z j e * (s (Load e) - k (Load e))) -> rises_strictly e.
  Proof.
    intros I Aligned. destruct (slopes_signed P c known s k Both e I).
    set (square j := val (w j) * val (nu P j) * (k (Slope e) + s (Slope e)) / 2 * z j e ^ 2).
    assert (Squares : forall j, In j J -> 0 <= square j <= rise e j).
    { intros j L.
      destruct (each_leg j L) as (W & [] & _), (flows_signed P c known s k Both j e L I). split.
      { apply Rmult_le_pos, pow2_ge_0. repeat apply Rmult_le_pos; lra. }
      rewrite rise_is_gain by auto.
      eapply Rle_trans, Rmult_le_compat_l, (aligned_gains _ _ _ (link_curve_ok P Ok e I));
        auto using load_within; [| lra .. | now apply Aligned].
      unfold square, z. destruct (on_curve P s S e I) as [_ ->], (on_curve P k K e I) as [_ ->].
      lra. }
    assert (Signs : forall j, In j J -> 0 <= rise e j) by (intros j L%Squares; lra).
    split; [now apply sum_nonneg |]. intros Zero Positive j L.
    destruct (each_leg j L) as (W & [] & _).
    assert (square j = 0) as [Factor |]%Rmult_integral
      by (generalize (terms_vanish J _ Signs Zero j L) (Squares j L); lra); [| nra].
    pose proof (Rmult_lt_0_compat (val (w j) * val (nu P j)) _ ltac:(nra) Positive). lra.
  Qed.

  Lemma gentle_rises e hints : In e E -> gentle_ok e hints = true -> rises_strictly e.
  Proof.
    intros I Gentle. destruct (Req_dec (s (Load e)) (k (Load e))) as [Same | Differ].
    { apply aligned_rises; auto. intros. rewrite Same. lra. }
    pose proof (fun j L => flows_signed P c known s k Both j e L I) as Signs.
    pose proof (load_within P s e S I) as Y. pose proof (load_within P k e K I) as X.
    unfold gentle_ok in Gentle. cbv zeta in Gentle. destruct (_ || _) eqn:Plain.
    { apply orb_prop in Plain as [Parallel | Unused%leb_le].
      - destruct Differ. apply (parallel_loads P c known); auto. unfold monotone_ok in Test.
        rewrite Parallel in Test. now conjuncts.
      - destruct (in_known _ _ _ _ _ Both (Load e)). rewrite val_zero in Unused.
        apply aligned_rises; auto. intros j L. unfold z.
        rewrite (terms_vanish J (fun j => k (Flow j e)) (fun j L => proj1 (Signs j L))); auto;
          [destruct (Signs j L); nra | rewrite <- (load_sum P k K e I); lra]. }
    destruct (loads_by_movers e I) as [Ours Theirs].
    assert (Moving : forall j, In j (movers e) -> In j J) by now intros j []%filter_In.
    destruct (movers e) as [| first [| second rest]] eqn:Movers; [simpl in *; lra | |].
    { apply aligned_rises; auto. intros j L. unfold z. destruct (moves j e) eqn:M.
      - assert (In j (movers e)) as Only by now apply filter_In. rewrite Movers in Only.
        destruct Only as [<- | []]. rewrite Ours, Theirs. simpl. rewrite !Rplus_0_r.
        apply Rle_0_sqr.
      - destruct (still P c known s k Both j e L I M) as [-> ->]. lra. }
    apply andb_prop in Gentle as [[Weights Several%ltb_lt]%andb_prop Gentle].
    destruct (each_leg first) as [W _]; [apply Moving; now left |].
    rewrite <- Movers in *. rewrite forallb_forall in Weights.
    assert
      (Count : val (total (movers e) (fun j => inv (nu P j))) = sum (movers e) (fun j =>
        / val (nu P j)))
      by (rewrite val_total; apply sum_ext; intros; apply val_inv).
    rewrite val_one, Count in Several. destruct (in_load_span P c known s k Both e I).
    edestruct (gentle_gains _ _ _ (link_curve_ok P Ok e I) (movers e) (fun j => val (nu P j))) with
      (a := fun j => k (Flow j e)) (b := fun j => s (Flow j e)) (3 := Gentle) as [Weak Strict];
      cbv beta; rewrite <- ?Ours, <- ?Theirs in *; auto; try lra;
        [intros; now apply each_leg, Moving |].
    unfold rises_strictly.
    rewrite (by_movers e) by (auto; intros j A B; unfold rise, z; rewrite A, B; ring).
    erewrite (sum_scale (val (w first))) by (intros j <-%Weights%eqb_eq; now apply rise_is_gain).
    destruct (on_curve P s S e I) as [_ ->], (on_curve P k K e I) as [_ ->].
    split; [| intros Zero Positive%Strict]; nra.
  Qed.

  Lemma modulus_rises e m middle bends : In e E -> modulus_ok e m middle bends = true ->
    sum (movers e) (fun j => val m * z j e ^ 2) <= sum J (rise e).
  Proof.
    intros I [[Bends Diagonal]%andb_prop Close%leb_le]%andb_prop.
    rewrite forallb_forall in Diagonal.
    apply (changes_by_rates P c known s k Both e bends); auto. intros u a Rates.
    rewrite (by_movers e) by (auto; intros j A B; unfold z; rewrite A, B; ring).
    assert (Change : s (Load e) - k (Load e) = sum (movers e) (fun j => z j e))
      by (unfold z; rewrite sum_minus; now destruct (loads_by_movers e I) as [<- <-]).
    generalize dependent (s (Load e) - k (Load e)). intros all Change.
    rewrite val_total, val_mul, val_of_Z in Close.
    match type of Close with sum _ ?f <= _ => set (spread := f) in Close end.
    apply Rle_trans with (sum (movers e) (fun j =>
      val m * z j e ^ 2 + (val middle * all * z j e + - all ^ 2 / 4 * spread j))).
    { rewrite sum_plus, (sum_linear _ _ _ _ _ (fun j => _ + _) (fun _ _ => eq_refl)), <- Change.
      apply (Rmult_le_compat_l (all ^ 2)) in Close; [| apply pow2_ge_0].
      change (fun j => spread j) with spread. lra. }
    apply sum_le. intros j M. pose proof (ltb_lt _ _ (Diagonal j M)) as D.
    apply filter_In in M as [L _].
    destruct (Rates j L) as [U%(inside_scale (w j)) [A _]], (each_leg j L) as [W _]. fold (z j e).
    assert (Stray : (val (w j) * u j - val middle) ^ 2 <=
      val (stray e middle (slopes_on P c known e) bends j) ^ 2).
    { apply pow_maj_Rabs. unfold stray. revert U.
      generalize (interval_scale (w j) (shared_rate P c known j e (slopes_on P c known e) bends)).
      clear. unfold inside. intros i. reals. by_signs. }
    assert (Own : val (diagonal m (slopes_on P c known e) j) <= val (w j) * a j - val m)
      by (unfold diagonal; rewrite val_sub, val_mul; nra).
    unfold spread. cbv zeta. rewrite !val_mul, val_inv. rewrite val_zero in D. revert D Stray Own.
    generalize (val (diagonal m (slopes_on P c known e) j))
      (val (stray e middle (slopes_on P c known e) bends j)) (z j e).
    clear. intros d far y D Stray Own. apply (Rmult_le_reg_l (4 * d)); [lra |].
    apply (Rmult_le_compat_l (all ^ 2)) in Stray; [| apply pow2_ge_0].
    apply (Rmult_le_compat_l (d * y ^ 2)) in Own; [| apply Rmult_le_pos, pow2_ge_0; lra].
    pose proof (pow2_ge_0 (2 * d * y + (val (w j) * u j - val middle) * all)). field_simplify; lra.
  Qed.

  Lemma edge_rises e (spare := sum J (rise e) - sum J (fun j => val (modulus_of j e) * z j e ^ 2)) :
    In e E ->
    0 <= spare /\ (spare <= 0 -> is_strict e = true -> forall j, In j J -> z j e = 0).
  Proof.
    intros I. destruct (andb_prop _ _ Test) as [_ Shapes]. rewrite forallb_forall in Shapes.
    generalize (Shapes e I). unfold spare, shape_ok, modulus_of, is_strict. destruct (shape_of e).
    - intros [Weak Strict]%gentle_rises; auto.
      rewrite val_zero, (sum_zero J (fun _ => 0 * _)) by (intros; ring).
      split; [lra |]. intros Zero Rising j L.
      destruct (Rle_dec (k (Load e) + s (Load e)) 0) as [Idle |].
      + rewrite (load_sum P s S e I), (load_sum P k K e I), <- sum_plus in Idle.
        pose proof (fun j L => flows_signed P c known s k Both j e L I) as Signs.
        apply terms_vanish with (3 := L) in Idle;
          [destruct (Signs j L); unfold z | intros i []%Signs]; lra.
      + apply Strict; [| apply (rising_slopes P c known s k Both) |]; auto; lra.
    - intros Rises%modulus_rises; auto. split; [| easy]. unfold movers in Rises.
      rewrite sum_filter in Rises.
      eapply Rge_le, Rge_minus, Rle_ge, Rle_trans, Rises. apply sum_le. intros j _.
      destruct (moves j e); rewrite ?val_zero; lra.
  Qed.

  Lemma leg_gains j (all := sum E (fun e => val (modulus_of j e) * z j e ^ 2)) : In j J ->
    0 <= all /\ (all <= 0 -> (forall e, In e E -> is_strict e = true -> z j e = 0) ->
      forall e, In e E -> z j e = 0).
  Proof.
    intros L. destruct (each_leg j L) as (_ & _ & [[_ Forest]%andb_prop Little%ltb_lt]%andb_prop).
    pose proof (difference_circulates P j _ _ (routed P s S j L) (routed P k K j L)) as Circulates.
    assert (Still : forall e, In e E -> moves j e = false -> z j e = 0)
      by (intros e I M; unfold z; destruct (still P c known s k Both j e L I M) as [-> ->]; ring).
    rewrite val_mul, val_one in Little. set (loss := total E (fun e => max _ _)) in *.
    assert (Loss : val loss = sum E (fun e => Rmax (- val (modulus_of j e)) 0))
      by (unfold loss; rewrite val_total; apply sum_ext; intros;
        now rewrite val_max, val_opp, val_zero).
    destruct (moduli_gain E (fun e => val (modulus_of j e)) (z j)) as [Gain Zero].
    - rewrite <- Loss. rewrite val_total in Little. erewrite sum_ext; [apply Little |].
      intros. cbv beta. now rewrite val_inv, val_max, val_zero.
    - intros e I Negative. destruct (ltb_spec zero loss) as [| None].
      2: { rewrite Loss, val_zero in None.
        apply terms_vanish with (3 := I) in None; [revert None | intros]; by_signs. }
      eapply Rle_trans; [apply (forest_bound P _ _ e Forest Circulates I) | apply sum_le;
        intros i I'; fold (z j i)];
        unfold is_weak.
      + destruct (leb_spec (modulus_of j e) zero) as [| Positive];
          [| rewrite val_zero in Positive; lra].
        unfold modulus_of in Negative. destruct (moves j e); auto.
        destruct (shape_of e); rewrite val_zero in Negative; lra.
      + destruct (moves j i) eqn:M, (leb_spec (modulus_of j i) zero) as [H' | H'];
          rewrite val_zero in H'; simpl;
          rewrite ?(Still i I' M); by_signs.
    - split; auto. intros All Strict. apply (forest_still P _ _ Forest Circulates). intros e I.
      unfold is_weak.
      fold (z j e). destruct (moves j e) eqn:M; auto.
      destruct (leb_spec (modulus_of j e) zero) as [| Positive];
        [| rewrite val_zero in Positive; auto].
      intros [_ ?%negb_false_iff]%orb_false_iff. auto.
  Qed.

  Theorem monotone_same : same_flows P s k.
  Proof.
    assert (Inequality : sum E (fun e => sum J (rise e)) <= 0).
    { rewrite sum_swap. apply sum_nonpos. intros j L. destruct (each_leg j L) as [W _].
      generalize (no_gain P j _ _ _ _ (fun _ => 0) (routed P s S j L) (solution_shortest P s j S L)
        (routed P k K j L))
        (no_gain P j _ _ _ _ (fun _ => 0) (routed P k K j L) (solution_shortest P k j K L)
          (routed P s S j L)).
      match goal with |- sum _ ?f <= 0 -> sum _ ?h <= 0 -> _ =>
        rewrite (sum_linear (val (w j)) f (val (w j)) h E (fun e => rise e j))
          by (intros; unfold rise, z; ring) end.
      nra. }
    pose proof (fun e I => proj1 (edge_rises e I)) as Edges.
    pose proof (fun j L => proj1 (leg_gains j L)) as Legs.
    pose proof (sum_nonneg _ _ Edges) as A. pose proof (sum_nonneg _ _ Legs) as B.
    rewrite sum_minus in A. rewrite sum_swap in B.
    intros j e L I. apply Rminus_diag_uniq. revert e I. apply (leg_gains j L).
    - right. apply (terms_vanish _ _ Legs); auto. rewrite sum_swap. lra.
    - intros e I Strict. apply (edge_rises e I); auto. right. apply (terms_vanish _ _ Edges); auto.
      rewrite sum_minus. lra.
  Qed.
End Monotone.
