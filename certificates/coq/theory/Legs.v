(** The nodes that all of a player's paths visit cut its journey into legs. A flow is feasible
    exactly when it takes the whole demand across each leg. *)

From Coq Require Import Arith Reals ZArith List Bool Lra Lia.
From Asrg Require Import Game Sums Flows.
Import ListNotations.

(** Evidence for one player, which [route_ok] tests. No allowed edge climbs in height, so flow
    stays on the level ones. The cuts are the ends of the legs, in order. *)
Record route := Route { heights : list Z; cuts : list nat }.

Definition leg := (nat * nat)%type.

Fixpoint legs_from (a : nat) (ends : list nat) : list leg :=
  match ends with [] => [] | b :: rest => (a, b) :: legs_from b rest end.

Fixpoint end_of (a : nat) (ends : list nat) : nat :=
  match ends with [] => a | b :: rest => end_of b rest end.

Lemma sum_over_legs (p : nat -> R) ends : forall a,
  sum (legs_from a ends) (fun l => p (fst l) - p (snd l)) = p a - p (end_of a ends).
Proof. induction ends; intros; simpl; [| rewrite IHends]; ring. Qed.

Definition member (x : nat) := existsb (Nat.eqb x).

Lemma member_iff x l : member x l = true <-> In x l.
Proof.
  unfold member. rewrite existsb_exists.
  split; [now intros (y & I & ->%Nat.eqb_eq) | eauto using Nat.eqb_refl].
Qed.

Section Legs.
  Variables (g : game) (p : player) (r : route).
  Notation E := (edge_numbers g).
  Notation from e := (tail (edge_no g e)).
  Notation to e := (head (edge_no g e)).
  Notation height v := (nth v (heights r) 0%Z).

  Definition legs := legs_from (source p) (cuts r).
  Definition goal := end_of (source p) (cuts r).
  Definition usable e := negb (member e (barred p)) && (height (from e) =? height (to e))%Z.
  Definition lane (l : leg) e := usable e && (fst l <=? from e) && (from e <? snd l).

  Definition entered (l : leg) v := (v =? fst l) || existsb (fun e => lane l e && (to e =? v)) E.
  Definition stops_at v e := (v <=? from e) || (to e <=? v).

  Definition leg_ok (l : leg) :=
    (source p <=? fst l) && (fst l <? snd l) && (snd l <=? goal) && entered l (snd l) &&
    forallb (fun e => negb (usable e) || stops_at (fst l) e && stops_at (snd l) e) E &&
    forallb (fun e => negb (lane l e) || entered l (from e)) E.

  Definition route_ok :=
    (height (source p) =? height goal)%Z &&
    forallb (fun e => member e (barred p) || (height (to e) <=? height (from e))%Z) E &&
    forallb (fun e => negb (usable e) || (source p <=? from e) && (from e <? goal)) E &&
    forallb leg_ok legs.

  (** The part of a flow that lies in a leg. *)
  Definition along (l : leg) (h : flow) : flow := fun e => if lane l e then h e else 0.
  Definition crosses (l : leg) h := carries g (along l h) (fst l) (snd l) (demand p).

  Hypotheses (upwards : acyclic g) (Ok : route_ok = true).
  Hypothesis arrives : demand p = 0 \/ goal = target p.

  Ltac read H := repeat rewrite ?andb_true_iff, ?forallb_forall in H.

  Lemma each_leg_ok l : In l legs -> leg_ok l = true.
  Proof. unfold route_ok in Ok. read Ok. apply Ok. Qed.

  Lemma entered_reached l v : entered l v = true -> reached g (lane l) (fst l) v.
  Proof.
    intros [H%Nat.eqb_eq | (e & I & [L H%Nat.eqb_eq]%andb_prop)%existsb_exists]%orb_prop;
      [left | right]; eauto.
  Qed.

  Lemma leg_connected l : In l legs ->
    reached g (lane l) (fst l) (snd l) /\
    forall e, In e E -> lane l e = true ->
      (fst l <= from e)%nat /\ reached g (lane l) (fst l) (from e).
  Proof.
    intros H%each_leg_ok. unfold leg_ok in H. read H. split; [now apply entered_reached |].
    intros e I L. apply proj2 with (1 := H) in I. rewrite L in I.
    split; [| now apply entered_reached]. unfold lane in L. read L. now apply Nat.leb_le.
  Qed.

  Lemma lane_usable l e : lane l e = true -> usable e = true.
  Proof. unfold lane. now destruct (usable e). Qed.

  Lemma usable_allowed e : In e (barred p) -> usable e = false.
  Proof. intros H%member_iff. unfold usable. now rewrite H. Qed.

  (** Each usable edge lies in exactly one leg. *)
  Lemma sum_along h e :
    In e E -> sum legs (fun l => along l h e) = if usable e then h e else 0.
  Proof.
    intros I. unfold along, lane. destruct (usable e) eqn:U; [simpl | now apply sum_zero].
    set (q v := if v <=? from e then h e else 0).
    rewrite (sum_ext _ _ (fun l => q (fst l) - q (snd l))).
    - unfold legs. rewrite sum_over_legs. fold goal. unfold route_ok in Ok. read Ok.
      pose proof (proj2 (proj1 Ok) e I) as B.
      rewrite U in B. apply andb_prop in B as [A B%Nat.ltb_lt].
      unfold q. rewrite A, leb_correct_conv by auto. ring.
    - intros l H%each_leg_ok. unfold leg_ok in H. read H. rewrite Nat.ltb_lt in H. unfold q.
      destruct (Nat.leb_spec (fst l) (from e)), (Nat.leb_spec (snd l) (from e)),
        (Nat.ltb_spec (from e) (snd l)); simpl; lra || lia.
  Qed.

  Lemma sum_by_legs h (w : nat -> R) :
    (forall e, In e E -> usable e = false -> h e = 0) ->
    sum E (fun e => h e * w e) = sum legs (fun l => sum E (fun e => along l h e * w e)).
  Proof.
    intros Zero. rewrite sum_swap. apply sum_ext. intros e I.
    rewrite (sum_scale (w e) (fun l => along l h e)), sum_along by (auto; intros; ring).
    destruct (usable e) eqn:U; [| rewrite Zero by auto]; ring.
  Qed.

  Lemma carries_to_goal h :
    carries g h (source p) (target p) (demand p) <-> carries g h (source p) goal (demand p).
  Proof. destruct arrives as [-> | ->]; [split; intros H q; rewrite H; ring | tauto]. Qed.

  Lemma unusable_zero h e : feasible g p h -> In e E -> usable e = false -> h e = 0.
  Proof.
    intros (Nonneg & Barred & H%conserved_iff%carries_to_goal) I U.
    unfold route_ok in Ok. read Ok. destruct Ok as [[[Level%Z.eqb_eq Down] _] _].
    specialize (H (fun v => IZR (height v))). cbv beta in H. rewrite Level in H.
    assert (Z : h e * (IZR (height (from e)) - IZR (height (to e))) = 0).
    { apply (terms_vanish E (fun e => h e * (IZR (height (from e)) - IZR (height (to e)))));
        [| lra | auto].
      intros k K. specialize (Nonneg k K).
      destruct (orb_prop _ _ (Down k K)) as [B%member_iff | D%Z.leb_le%IZR_le];
        [rewrite Barred by auto |]; nra. }
    apply andb_false_iff in U as [B%negb_false_iff%member_iff | D%Z.eqb_neq]; auto.
    apply Rmult_integral in Z as [| Z]; auto. destruct D. apply eq_IZR. lra.
  Qed.

  Lemma feasible_crosses h l : feasible g p h -> In l legs -> crosses l h.
  Proof.
    intros F H%each_leg_ok q. pose proof F as (_ & _ & C%conserved_iff%carries_to_goal).
    unfold leg_ok in H. read H. rewrite Nat.ltb_lt, !Nat.leb_le in H.
    (* Give the nodes before the leg the height of its start, and those after it that of its end. *)
    specialize (C (fun v => q (Nat.max (fst l) (Nat.min v (snd l))))). cbv beta in C.
    eapply eq_trans, eq_trans; [apply sum_ext | apply C | repeat f_equal; lia].
    intros e I. cbv beta. unfold along, lane. pose proof (proj2 (proj1 H) e I) as Stops.
    destruct (usable e) eqn:U; [simpl in * | rewrite (unusable_zero h e) by auto; simpl; ring].
    unfold stops_at in Stops. rewrite andb_true_iff, !orb_true_iff, !Nat.leb_le in Stops.
    specialize (upwards e I).
    destruct (Nat.leb_spec (fst l) (from e)), (Nat.ltb_spec (from e) (snd l)); simpl;
      [do 3 f_equal; lia | rewrite Rmult_0_l; symmetry; apply Rmult_eq_0_compat_l, Rminus_diag_eq;
                           f_equal; lia ..].
  Qed.

  Lemma feasible_by_legs h :
    (forall e, In e E -> 0 <= h e) -> (forall e, In e E -> usable e = false -> h e = 0) ->
    (forall l, In l legs -> crosses l h) -> feasible g p h.
  Proof.
    intros Nonneg Zero Cross. repeat split; auto using usable_allowed.
    apply conserved_iff, carries_to_goal. intros q. rewrite sum_by_legs by auto.
    unfold goal. rewrite <- sum_over_legs. apply sum_scale. intros l L. now apply Cross.
  Qed.
End Legs.
