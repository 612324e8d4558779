(** Conservation of flow, and shortest distances, in a network whose edges all lead upwards. *)

From Coq Require Import Arith Reals List Lra Lia.
From Asrg Require Import Game Sums.

Section Flows.
  Variable g : game.
  Notation E := (edge_numbers g).
  Notation from e := (tail (edge_no g e)).
  Notation to e := (head (edge_no g e)).

  Definition acyclic := forall e, In e E -> (from e < to e)%nat.

  (** The flow h takes d from a to b. This form of conservation holds one equation for each way p
      of giving heights to the nodes. *)
  Definition carries (h : flow) (a b : nat) (d : R) :=
    forall p : nat -> R, sum E (fun e => h e * (p (from e) - p (to e))) = d * (p a - p b).

  Definition spike (v u : nat) := if u =? v then 1 else 0.

  Lemma net_outflow h v :
    outflow g h v - inflow g h v = sum E (fun e => h e * (spike v (from e) - spike v (to e))).
  Proof.
    unfold outflow, inflow, spike. rewrite <- sum_minus. apply sum_ext. intros e _.
    destruct (from e =? v), (to e =? v); ring.
  Qed.

  (** It is enough to test the heights that are 1 at one node, for each node that matters. *)
  Lemma carries_by_nodes nodes h a b d :
    In a nodes -> In b nodes ->
    (forall e, In e E -> h e = 0 \/ In (from e) nodes /\ In (to e) nodes) ->
    (forall v, In v nodes ->
       sum E (fun e => h e * (spike v (from e) - spike v (to e))) = d * (spike v a - spike v b)) ->
    carries h a b d.
  Proof.
    intros A B Ends Balance.
    enough (H : forall left, incl left nodes ->
              forall p, (forall v, In v nodes -> p v = 0 \/ In v left) ->
              sum E (fun e => h e * (p (from e) - p (to e))) = d * (p a - p b))
      by (intros p; apply (H nodes); auto with datatypes).
    induction left as [| v left IH]; intros [Here Rest]%incl_cons_inv || intros _; intros p Zero.
    - assert (Z : forall v, In v nodes -> p v = 0) by (intros v V; now destruct (Zero v V)).
      rewrite (Z a), (Z b), sum_zero; auto; [ring |].
      intros e I. destruct (Ends e I) as [-> | []]; [| rewrite !Z by auto]; ring.
    - set (q u := p u - p v * spike v u).
      rewrite (sum_linear 1 (fun e => h e * (q (from e) - q (to e)))
                 (p v) (fun e => h e * (spike v (from e) - spike v (to e))))
        by (intros; unfold q; ring).
      rewrite Balance, IH; auto; unfold q; [ring |].
      intros u U. unfold spike. destruct (Nat.eqb_spec u v) as [-> |]; [left; ring |].
      destruct (Zero u U) as [-> | []]; [left; ring | congruence | auto].
  Qed.

  Lemma conserved_iff p h :
    (forall v, outflow g h v - inflow g h v = supply p v) <->
    carries h (source p) (target p) (demand p).
  Proof.
    assert (S : forall v, supply p v = demand p * (spike v (source p) - spike v (target p))).
    { intros v. unfold supply, spike. destruct (source p =? v), (target p =? v); ring. }
    split; intros H; [| intros v; now rewrite net_outflow, S].
    apply (carries_by_nodes
             (source p :: target p :: map (fun e => from e) E ++ map (fun e => to e) E));
      simpl; auto.
    - intros e I. right. rewrite !in_app_iff, !in_map_iff. split; eauto 8.
    - intros v _. now rewrite <- net_outflow, <- S.
  Qed.

  Lemma carries_linear s h d t h' d' a b :
    carries h a b d -> carries h' a b d' ->
    carries (fun e => s * h e + t * h' e) a b (s * d + t * d').
  Proof.
    intros H H' p.
    rewrite (sum_linear s (fun e => h e * (p (from e) - p (to e)))
               t (fun e => h' e * (p (from e) - p (to e)))), H, H' by (intros; ring).
    ring.
  Qed.

  Hypothesis upwards : acyclic.

  (** No edge carries more than the demand: it crosses a cut that no flow crosses backwards. *)
  Lemma flow_le_demand h a b d e :
    0 <= d -> (forall e, In e E -> 0 <= h e) -> carries h a b d -> In e E -> h e <= d.
  Proof.
    intros D Nonneg H I. set (p v := if v <=? from e then 1 else 0).
    apply Rle_trans with (h e * (p (from e) - p (to e))).
    { specialize (upwards e I). unfold p. rewrite Nat.leb_refl, leb_correct_conv by auto. lra. }
    eapply Rle_trans; [apply (term_le_sum E (fun e => h e * (p (from e) - p (to e)))); auto |].
    - intros k K. specialize (upwards k K). specialize (Nonneg k K). unfold p.
      destruct (Nat.leb_spec (from k) (from e)), (Nat.leb_spec (to k) (from e)); lia || lra.
    - rewrite H. unfold p. destruct (a <=? _), (b <=? _); lra.
  Qed.

  (** ** Distances from a node a, along the edges that are open *)

  Variables (open : nat -> bool) (size : nat -> R) (a : nat).

  Definition reached v := v = a \/ exists e, In e E /\ open e = true /\ to e = v.

  Hypothesis connected : forall e, In e E -> open e = true -> (a <= from e)%nat /\ reached (from e).
  Hypothesis size_nonneg : forall e, In e E -> 0 <= size e.

  (** One unit can go from a to v on open edges, at this price. *)
  Definition attained v price := exists h,
    (forall e, 0 <= h e /\ (open e = false -> h e = 0)) /\
    carries h a v 1 /\ sum E (fun e => size e * h e) = price.

  Lemma attained_start : attained a 0.
  Proof.
    exists (fun _ => 0). repeat split; try intros p; try rewrite sum_zero; intros; lra.
  Qed.

  Lemma attained_step e x :
    In e E -> open e = true -> attained (from e) x -> attained (to e) (x + size e).
  Proof.
    intros I Open (h & Sign & Carries & <-).
    assert (S : forall w, sum E (fun k => (h k + spike e k) * w k)
                          = sum E (fun k => h k * w k) + w e).
    { intros w. rewrite <- (sum_single _ e w I), <- sum_plus. apply sum_ext.
      intros k _. unfold spike. destruct (k =? e); ring. }
    exists (fun k => h k + spike e k). split; [| split].
    - intros k. destruct (Sign k) as [P Z]. unfold spike.
      destruct (Nat.eqb_spec k e); split; intros; try rewrite Z by auto; lra || congruence.
    - intros p. rewrite S, Carries. ring.
    - rewrite !(sum_ext _ (fun k => size k * _) _ (fun k _ => Rmult_comm _ _)). apply S.
  Qed.

  Lemma distances_below n : exists p : nat -> R,
    p a = 0 /\ (forall v, 0 <= p v) /\
    (forall e, In e E -> open e = true -> (to e < n)%nat -> p (to e) <= p (from e) + size e) /\
    (forall v, (v < n)%nat -> reached v -> attained v (p v)).
  Proof.
    induction n as [| n (p & Start & Nonneg & Slack & Paths)].
    { exists (fun _ => 0). repeat split; intros; lra || lia. }
    set (last := filter (fun e => andb (open e) (to e =? n)) E).
    assert (L : forall e, In e last <-> In e E /\ open e = true /\ to e = n).
    { intros e. unfold last. now rewrite filter_In, Bool.andb_true_iff, Nat.eqb_eq. }
    destruct (greatest last (fun e => - (p (from e) + size e))) as [None | (k & K%L & Best)].
    - rewrite None in L. exists p. repeat split; auto.
      + intros e I O N. apply Slack; auto. specialize (L e). simpl in L. intuition lia.
      + intros v V R. destruct (Nat.eq_dec v n) as [-> |]; [| apply Paths; auto; lia].
        destruct R as [-> | (e & []%L)]. rewrite Start. apply attained_start.
    - destruct K as (I & O & N), (connected k I O). pose proof (upwards k I).
      exists (fun v => if v =? n then p (from k) + size k else p v). repeat split.
      + destruct (Nat.eqb_spec a n); [lia | auto].
      + intros v. destruct (v =? n); auto using Rplus_le_le_0_compat.
      + intros e I' O' N'. pose proof (upwards e I'). destruct (Nat.eqb_spec (from e) n); [lia |].
        destruct (Nat.eqb_spec (to e) n); [| apply Slack; auto; lia].
        apply Ropp_le_cancel, Best, L. auto.
      + intros v V R. destruct (Nat.eqb_spec v n) as [-> |]; [| apply Paths; auto; lia].
        rewrite <- N. apply attained_step, Paths; auto. lia.
  Qed.

  Theorem distances b : reached b -> exists p : nat -> R,
    p a = 0 /\ (forall v, 0 <= p v) /\
    (forall e, In e E -> open e = true -> p (to e) <= p (from e) + size e) /\ attained b (p b).
  Proof.
    intros B. set (top := list_max (map (fun e => to e) E)).
    destruct (distances_below (S (b + top))) as (p & Start & Nonneg & Slack & Paths).
    exists p. repeat split; auto; [| apply Paths; auto; lia].
    intros e I O. apply Slack; auto.
    pose proof (proj1 (list_max_le _ top) (le_n _)) as T.
    rewrite Forall_map, Forall_forall in T. specialize (T e I). lia.
  Qed.
End Flows.
