(** On parallel links of which at most one is flat, two solutions have the same loads. *)

From Coq Require Import Reals List Bool Lra Lia.
From Asrg Require Import Game Sums Flows Numbers Curves Segments Facts Cases Part Comparison.
Import ListNotations.

Section Parallel.
  Variable P : part.
  Notation E := (edges_of P).
  Notation J := (legs_of P).

  Definition all_parallel := forallb (fun e => (from P e =? from P 0) &&& (to P e =? to P 0)) E.

  Hypotheses (Ok : part_ok P = true) (Parallel : all_parallel = true).

  Lemma same_ends e : In e E -> from P e = from P 0 /\ to P e = to P 0 /\ from P 0 <> to P 0.
  Proof.
    intros I. destruct (each_link P Ok e I) as (_ & _ & Up & _).
    apply (proj1 (forallb_forall _ _) Parallel), andb_prop in I as [<-%Nat.eqb_eq <-%Nat.eqb_eq].
    repeat split. intros Same. rewrite Same in Up. lia.
  Qed.

  Variables s k : variable -> R.
  Hypotheses (S : solves P s) (K : solves P k).

  Lemma changes_cancel j : In j J -> sum E (fun e => s (Flow j e) - k (Flow j e)) = 0.
  Proof.
    intros L. rewrite sum_minus. apply Rminus_diag_eq.
    assert (Whole : forall z, solves P z -> sum E (fun e => z (Flow j e)) =
              val (volume P j) * (spike (from P 0) (start P j) - spike (from P 0) (finish P j))).
    { intros z Z. rewrite <- (conserved P j _ (routed P z Z j L) (spike (from P 0))). apply sum_ext.
      intros e (-> & -> & Differ)%same_ends. unfold spike. rewrite Nat.eqb_refl.
      destruct (Nat.eqb_spec (to P 0) (from P 0)); [congruence | ring]. }
    now rewrite !Whole.
  Qed.

  (** Take the links whose load is greater in s. No leg has more flow on them in all. *)
  Lemma loads_agree : (forall e, In e E -> k (Load e) < s (Load e) -> 0 < s (Slope e)) ->
    forall e, In e E -> s (Load e) = k (Load e).
  Proof.
    intros Rising. set (z j e := s (Flow j e) - k (Flow j e)).
    assert (Loads : forall e, In e E -> s (Load e) - k (Load e) = sum J (fun j => z j e))
      by (intros e I; unfold z; now rewrite sum_minus, (load_sum P s S), (load_sum P k K)).
    set (up e x := if Rle_dec (s (Load e)) (k (Load e)) then 0 else x).
    assert (Legs : forall j, In j J -> sum E (fun e => up e (z j e)) <= 0).
    { intros j L. destruct (each_passage P Ok j L) as (_ & _ & _ & Share & _).
      set (least y := y (Potential j (to P 0)) - y (Potential j (from P 0))).
      assert (More : forall a b e, solves P a -> solves P b -> In e E ->
                b (Load e) <= a (Load e) -> b (Flow j e) < a (Flow j e) ->
                0 <= a (Slope e) /\
                least b + val (nu P j) * (a (Flow j e) - b (Flow j e)) * a (Slope e) <= least a).
      { intros a b e A B I Order Flow.
        pose proof (not_negative P j _ (routed P b B j L) e I) as Sign. cbv beta in Sign.
        destruct (may P j e) eqn:M; [| apply (routed P a A j L) in M; auto; lra].
        destruct (slackened P a A j e L I M) as (Ours & _ & [| Tight]%Rmult_integral); [lra |].
        destruct (slackened P b B j e L I M) as (Theirs & ? & _). unfold marginal_cost, least in *.
        destruct (same_ends e I) as (<- & <- & _).
        destruct (both_rise _ _ _ (link_curve_ok P Ok e I) (b (Load e)) (a (Load e)))
          as (Price & ? & Slope);
          auto; try now apply (load_within P).
        destruct (on_curve P a A e I) as [A1 A2], (on_curve P b B e I) as [B1 B2].
        rewrite <- A1, <- A2, <- B1, <- B2 in *.
        apply (Rmult_le_compat_l (val (nu P j) * b (Part.Flow j e))) in Slope as ?; [lra | nra]. }
      destruct (Rle_dec (least s) (least k)).
      - apply sum_nonpos. intros e I. unfold up, z. destruct Rle_dec; [lra |]. apply Rnot_lt_le.
        intros Grows.
        destruct (More s k e) as [_ Dearer]; auto; try lra. specialize (Rising e I ltac:(lra)).
        pose proof (Rmult_lt_0_compat _ _ (Rmult_lt_0_compat _ _ Share Grows) Rising). lra.
      - rewrite <- (changes_cancel j L). apply sum_le. intros e I. unfold up, z.
        destruct Rle_dec; [| lra].
        apply Rnot_lt_le. intros Falls. destruct (More k s e) as [Slope Dearer]; auto; try lra.
        apply (Rmult_le_pos (val (nu P j) * (k (Flow j e) - s (Flow j e)))) in Slope; [lra | nra]. }
    assert (None : forall e, In e E -> up e (s (Load e) - k (Load e)) = 0).
    { apply (terms_vanish E (fun e => up e _)); [intros; unfold up; by_signs |].
      eapply Rle_trans, (sum_nonpos J _ Legs). rewrite sum_swap. apply sum_le. intros e I.
      unfold up. destruct Rle_dec; [rewrite sum_zero | rewrite Loads]; auto; lra. }
    intros e I. symmetry. apply Rminus_diag_uniq. revert e I.
    apply (terms_vanish E (fun e => k (Load e) - s (Load e)));
      [intros e I%None; revert I; unfold up; by_signs |].
    rewrite (sum_scale (-1) (fun e => sum J (fun j => z j e))), sum_swap, sum_zero;
      [lra | apply changes_cancel | intros e <-%Loads; ring].
  Qed.
End Parallel.

Section Rule.
  Variables (P : part) (c : case) (known : variable -> interval).
  Notation E := (edges_of P).

  Definition is_flat e :=
    existsb (fun j => moves P c known j e) (legs_of P) && negb (is_rising P known e).
  Definition parallel_ok := all_parallel P &&& (length (filter is_flat E) <=? 1).

  Theorem parallel_loads s k : compared P c known s k -> parallel_ok = true ->
    forall e, In e E -> s (Load e) = k (Load e).
  Proof.
    intros Both [Parallel Few%Nat.leb_le]%andb_prop. pose proof Both as [Ok S K _ _].
    assert (Firm : forall e, In e E -> ~ In e (filter is_flat E) ->
              (k (Load e) < s (Load e) -> 0 < s (Slope e)) /\
              (s (Load e) < k (Load e) -> 0 < k (Slope e))).
    { intros e I Not. pose proof (load_within P s e S I). pose proof (load_within P k e K I).
      destruct (is_flat e) eqn:Flat; [now destruct Not; apply filter_In |].
      apply andb_false_iff in Flat as [Still | Rising%negb_false_iff].
      - enough (s (Load e) = k (Load e)) by lra. rewrite (load_sum P s S), (load_sum P k K) by auto.
        apply sum_ext. intros j L. destruct (still P c known s k Both j e L I) as [-> ->]; auto.
        apply not_true_is_false. intros Moves. apply not_true_iff_false in Still.
        apply Still, existsb_exists. eauto.
      - generalize (rising_slopes P c known s k Both e I Rising).
        destruct (on_curve P s S e I) as [_ ->], (on_curve P k K e I) as [_ ->].
        pose proof (both_rise _ _ _ (link_curve_ok P Ok e I)) as Rise.
        generalize (Rise (s (Load e)) (k (Load e))) (Rise (k (Load e)) (s (Load e))). lra. }
    destruct (filter is_flat E) as [| flat [|]]; [| | simpl in Few; lia].
    { apply loads_agree; auto. intros e I. now apply Firm. }
    destruct (Rle_dec (s (Load flat)) (k (Load flat))); [| intros e I; symmetry; revert e I];
      apply loads_agree; auto; intros e I More; apply Firm; auto; intros [<- | []]; lra.
  Qed.
End Rule.
