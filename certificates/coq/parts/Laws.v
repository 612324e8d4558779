(** The KKT conditions of a part, written as named facts about polynomials. *)

From Coq Require Import Reals List Bool Lra Lia.
From Asrg Require Import Game Sums Flows Numbers Curves Facts Part.
Import ListNotations.

Definition total_law e := key 0 0 e.
Definition sign_law j e := key 1 j e.
Definition demand_law j e := key 2 j e.
Definition start_law j := key 3 j 0.
Definition balance_law j v := key 4 j v.
Definition distance_law j v := key 5 j v.
Definition slack_law j e := key 6 j e.
Definition spare_law j e := key 7 j e.
Definition complement_law j e := key 8 j e.

(** 1 if a is the node v, -1 if b is, and else 0. *)
Definition incidence v a b := sub (if a =? v then one else zero) (if b =? v then one else zero).

Lemma val_incidence v a b : val (incidence v a b) = spike v a - spike v b.
Proof. unfold incidence, spike. destruct (a =? v), (b =? v); now reals. Qed.

Section Laws.
  Variable P : part.
  Notation V := (nodes_of P).
  Notation E := (edges_of P).
  Notation J := (legs_of P).

  Definition load_less_flows e : polynomial :=
    plain (Load e) :: map (fun j => negated (Flow j e)) (filter (fun j => may P j e) J).

  Definition outflow_at j v : polynomial := without_zeros
    (map (fun e => (incidence v (from P e) (to P e), [Flow j e])) (filter (may P j) E)).

  Definition supply_at j v := mul (volume P j) (incidence v (start P j) (finish P j)).

  Definition pair_laws j e : list (positive * fact) :=
    if may P j e then
      [(sign_law j e, (Nonnegative, [plain (Flow j e)]));
       (demand_law j e, (Nonnegative, [(volume P j, []); negated (Flow j e)]));
       (slack_law j e, (Zero, [plain (Potential j (from P e)); plain (Price e);
                               (nu P j, [Slope e; Flow j e]);
                               negated (Potential j (to P e)); negated (Slack j e)]));
       (spare_law j e, (Nonnegative, [plain (Slack j e)]));
       (complement_law j e, (Zero, [(one, [Flow j e; Slack j e])]))]
    else [(sign_law j e, (Zero, [plain (Flow j e)]))].

  Definition node_laws j v : list (positive * fact) :=
    [(balance_law j v, (Zero, (opp (supply_at j v), []) :: outflow_at j v));
     (distance_law j v, (Nonnegative, [plain (Potential j v)]))].

  Definition laws : list (positive * fact) :=
    map (fun e => (total_law e, (Zero, load_less_flows e))) E ++
    flat_map (fun j => (start_law j, (Zero, [plain (Potential j (start P j))])) ::
                       flat_map (pair_laws j) E ++ flat_map (node_laws j) V) J.

  Variable s : variable -> R.
  Definition all_hold := Forall (fun named : positive * fact => holds s (snd named)).

  Lemma value_of_total e : (forall j, In j J -> may P j e = false -> s (Flow j e) = 0) ->
    value s (load_less_flows e) = s (Load e) - sum J (fun j => s (Flow j e)).
  Proof.
    intros Barred. unfold value, load_less_flows.
    rewrite sum_cons, sum_map, sum_filter, (sum_scale (-1) (fun j => s (Flow j e)));
      [spell; ring |].
    intros j L. destruct (may P j e) eqn:M; spell; [| rewrite Barred by auto]; ring.
  Qed.

  Lemma value_of_outflow j v : (forall e, In e E -> may P j e = false -> s (Flow j e) = 0) ->
    value s (outflow_at j v) = sum E (fun e =>
      s (Flow j e) * (spike v (from P e) - spike v (to P e))).
  Proof.
    intros Barred. unfold outflow_at. rewrite without_zeros_ok. unfold value.
    rewrite sum_map, sum_filter. apply sum_ext. intros e I.
    destruct (may P j e) eqn:M; spell; [rewrite val_incidence | rewrite Barred by auto]; ring.
  Qed.

  Lemma value_of_balance j v : value s ((opp (supply_at j v), []) :: outflow_at j v) =
    value s (outflow_at j v) - val (volume P j) * (spike v (start P j) - spike v (finish P j)).
  Proof. unfold value, supply_at. rewrite sum_cons. simpl. reals. rewrite val_incidence. ring. Qed.

  Theorem solution_meets_laws : solves P s -> all_hold laws.
  Proof.
    intros S. apply Forall_app. rewrite Forall_map, Forall_flat_map. split; apply Forall_forall.
    - intros e I. unfold holds. cbn [fst snd has_sign].
      rewrite value_of_total, <- (load_sum P s S) by (auto; intros; now apply (routed P s S)). ring.
    - intros j L.
      destruct (routed P s S j L) as [Sign Barred Conserved], (distant P s S j L) as [Start Far].
      constructor; [spell; lra |]. apply Forall_app. rewrite !Forall_flat_map.
      split; apply Forall_forall.
      + intros e I.
        generalize (Sign e I) (Barred e I) (within_volume P s S j e L I) (slackened P s S j e L I).
        unfold pair_laws, marginal_cost.
        destruct (may P j e); intros; repeat apply Forall_cons; auto; spell; intuition lra.
      + intros v I%Far. repeat apply Forall_cons; auto; [| spell; lra]. unfold holds.
        cbn [fst snd has_sign].
        rewrite value_of_balance, value_of_outflow, (Conserved (spike v)) by auto. ring.
  Qed.

  Theorem laws_give_solution : part_ok P = true -> all_hold laws ->
    (forall e, In e E -> s (Price e) = height (curve_of P e) (s (Load e)) /\
                         s (Slope e) = height (slope_of (curve_of P e)) (s (Load e))) -> solves P s.
  Proof.
    intros Ok [Totals Legs]%Forall_app Curves.
    rewrite Forall_map, Forall_forall in Totals. rewrite Forall_flat_map, Forall_forall in Legs.
    assert (Pairs : forall j e, In j J -> In e E -> all_hold (pair_laws j e)).
    { intros j e [H _]%Legs%Forall_inv_tail%Forall_app. revert e.
      now rewrite Forall_flat_map, Forall_forall in H. }
    assert (Nodes : forall j v, In j J -> In v V -> all_hold (node_laws j v)).
    { intros j v [_ H]%Legs%Forall_inv_tail%Forall_app. revert v.
      now rewrite Forall_flat_map, Forall_forall in H. }
    assert (Flows : forall j e, In j J -> In e E ->
              0 <= s (Flow j e) <= val (volume P j) /\ (may P j e = false -> s (Flow j e) = 0)).
    { intros j e L I. generalize (Pairs j e L I).
      destruct (each_passage P Ok j L) as (_ & _ & ? & _).
      unfold pair_laws, all_hold.
      destruct (may P j e); rewrite !Forall_cons_iff; spell; intuition (easy || lra). }
    split; auto.
    - intros e I. generalize (Totals e I). unfold holds. cbn [fst snd has_sign].
      rewrite value_of_total by (intros; now apply Flows). lra.
    - intros j L. split; try (intros e I; now apply Flows). apply conserved_by_nodes; auto.
      intros v I. generalize (Forall_inv (Nodes j v L I)). unfold holds. cbn [fst snd has_sign].
      rewrite value_of_balance, value_of_outflow by (intros; now apply Flows). lra.
    - intros. now apply Flows.
    - intros j L. split; [generalize (Forall_inv (Legs j L)) | intros v I;
        generalize (Forall_inv (Forall_inv_tail (Nodes j v L I)))]; spell; lra.
    - intros j e L I M. generalize (Pairs j e L I). unfold pair_laws, all_hold, marginal_cost.
      rewrite M, !Forall_cons_iff. spell. intuition lra.
  Qed.
End Laws.
