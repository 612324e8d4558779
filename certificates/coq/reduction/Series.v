(** The players of H keep to their routes, although no edge is barred: a local player stays in its
    copy, and a traveller takes all its own connectors and none of the other's.

    Each step gives heights to the nodes, and uses that a flow loses just the height between its
    source and its target. *)

From Coq Require Import QArith Qreals Arith Reals List Lra Lia.
From Asrg Require Import Game Construction Sums Flows Blocks Copies Fitness Numbering.
Import ListNotations.

Section Series.
  Variables (G : gadget) (weights : list positive) (goal : Q).
  Hypothesis Wired : wired G.
  Notation X := (H G weights goal).
  Notation K := (core G).
  Notation n := (length weights).
  Notation k := (length (locals G)).
  Notation copies := (seq 0 n).
  Notation layers := (seq 0 (2 + n)).
  Notation way_in s := (entry (either G s)).
  Notation way_out s := (exit (either G s)).
  Notation part := (part (place G)).
  Notation bridge := (bridge G).
  Notation role := (role G weights).

  Lemma core_edge e : In e (edge_numbers K) -> In (edge_no K e) (roads G).
  Proof. intros E%below. now apply nth_In. Qed.

  Lemma core_player j : (j < k + 2)%nat -> let i := player_no K j in
    (source i < size G)%nat /\ (target i < size G)%nat /\ barred i = [].
  Proof. intros. apply Wired, nth_In. now rewrite core_count. Qed.

  Lemma ends_inside s : (way_in s < size G)%nat /\ (way_out s < size G)%nat.
  Proof.
    pose proof (core_player (k + offset s)) as P. rewrite core_traveller_no in P.
    destruct s; simpl in *; lia.
  Qed.

  (** From here on, [p c v] is the height of node v in layer c. *)
  Definition step (p : nat -> nat -> R) s c :=
    p c (way_out s) - p (S c) (if c then way_out s else way_in s).
  Definition on_bridges (h : flow) p :=
    sum layers (fun c => h (bridge true c) * step p true c + h (bridge false c) * step p false c).
  Definition loss h p :=
    on_bridges h p + sum copies (fun i => descent K (part h i) (p (2 + i)%nat)).

  Lemma descent_is_loss h q p :
    (forall c v, (v < size G)%nat -> q (node G c v) = p c v) -> descent X h q = loss h p.
  Proof.
    intros Same. unfold descent at 1. rewrite H_divided, sum_bridges. unfold loss.
    f_equal; apply sum_ext.
    - intros c I%below. unfold step.
      destruct c; [rewrite !padding_no | rewrite !connector_no by lia];
        cbn [tail head padding connector]; now rewrite !Same by apply ends_inside.
    - intros i I. apply sum_ext. intros e E. unfold Copies.part. rewrite place_no by auto.
      pose proof (upwards G Wired _ (core_edge e E)). cbn [tail head copied_edge].
      now rewrite !Same by lia.
  Qed.

  Lemma feasible_in_H h a u b v d : (u < size G)%nat -> (v < size G)%nat ->
    feasible X (Player (node G a u) (node G b v) d []) h <->
    no_negative X h /\ forall p, loss h p = d * (p a u - p b v).
  Proof.
    intros U V. rewrite feasible_iff by auto. apply and_iff_compat_l. cbn [source target demand].
    split; intros Loss p; [| now rewrite (descent_is_loss h p (fun c v => p (node G c v))), Loss].
    set (q x := p (x / size G)%nat (x mod size G)).
    assert (Same : forall c v, (v < size G)%nat -> q (node G c v) = p c v)
      by (intros; unfold q, node; now rewrite quotient, remainder).
    now rewrite <- (descent_is_loss h q p), Loss, !Same.
  Qed.

  (** ** The flow on the bridges *)

  Definition upto (c0 c : nat) := if c <=? c0 then 1 else 0.

  (** Let the nodes have the heights t up to layer c0, and 0 from there on. *)
  Lemma cut h t c0 : In c0 layers -> (forall s, t (way_out s) = t (way_in s)) ->
    (forall i, In i copies -> descent K (part h i) t = 0) ->
    loss h (fun c v => upto c0 c * t v) =
    h (bridge true c0) * t (way_in true) + h (bridge false c0) * t (way_in false).
  Proof.
    intros I Ends Level. unfold loss, on_bridges. rewrite (sum_only _ c0), sum_zero; auto.
    - unfold step, upto. rewrite Nat.leb_refl, leb_correct_conv, !Ends by lia. ring.
    - intros i C. unfold descent. erewrite (sum_scale (upto c0 (2 + i))).
      + apply Rmult_eq_0_compat_l, (Level i C).
      + intros. cbv beta. ring.
    - intros c _ Other. unfold step. replace (upto c0 (S c)) with (upto c0 c).
      + destruct c; rewrite !Ends; ring.
      + unfold upto. destruct (Nat.leb_spec c c0), (Nat.leb_spec (S c) c0); auto; lia.
  Qed.

  Lemma cut_level h c0 : In c0 layers ->
    loss h (fun c _ => upto c0 c * 1) = h (bridge true c0) + h (bridge false c0).
  Proof. intros. rewrite (cut h (fun _ => 1)); auto; intros; [| apply sum_zero; intros]; ring. Qed.

  Lemma signs h : no_negative X h <->
    (forall s c, In c layers -> 0 <= h (bridge s c)) /\
    forall i, In i copies -> no_negative K (part h i).
  Proof. now rewrite (no_negative_iff _ _ _ _ _ h (H_divided G weights goal)), all_bridges. Qed.

  Lemma local_stays h a u v d : no_negative X h -> (forall p, loss h p = d * (p a u - p a v)) ->
    forall s c, In c layers -> h (bridge s c) = 0.
  Proof.
    intros [Sign _]%signs Loss s c I. pose proof (cut_level h c I) as Cut. rewrite Loss in Cut.
    pose proof (Sign true c I). pose proof (Sign false c I). destruct s; lra.
  Qed.

  Lemma traveller_keeps h s d : no_negative X h ->
    (forall p, loss h p = d * (p 0%nat (way_out s) - p (2 + n)%nat (way_in s))) ->
    forall s' c, In c layers -> h (bridge s' c) = if Bool.eqb s s' then d else 0.
  Proof.
    intros [_ Sign]%signs Loss s' c I. destruct (apart G Wired) as (side & OneWay & Ends & Differ).
    set (t v := if side v then 1 else 0).
    assert (T : forall s, t (way_out s) = t (way_in s)) by (intros; unfold t; now rewrite Ends).
    (* Flow that crossed from one side to the other could never come back. *)
    assert (Level : forall i, In i copies -> descent K (part h i) t = 0).
    { apply terms_vanish.
      - intros i C. apply sum_nonneg. intros e E. specialize (Sign i C e E).
        specialize (OneWay _ (core_edge e E)). unfold t.
        destruct (side (head _)); [rewrite OneWay by auto | destruct side]; lra.
      - specialize (Loss (fun _ => t)). unfold loss, on_bridges in Loss.
        rewrite sum_zero, T in Loss; [lra |]. intros [|] _; unfold step; rewrite !T; ring. }
    pose proof (cut h t c I T Level) as Sided. pose proof (cut_level h c I) as Both.
    rewrite Loss in Sided, Both. apply below in I. unfold upto in Sided, Both.
    rewrite (leb_correct_conv c (2 + n)) in Sided, Both by auto.
    rewrite T in Sided. unfold t in Sided.
    destruct s, s'; cbn [either Bool.eqb Nat.leb] in *; rewrite Differ in Sided;
      destruct (side (entry (player_p G))); cbn [negb] in Sided; lra.
  Qed.

  (** ** The flow in the copies *)

  Lemma loss_with_bridges h (a : bool -> R) p :
    (forall s c, In c layers -> h (bridge s c) = a s) ->
    loss h p = sum [true; false] (fun s => a s * (p 0%nat (way_out s) - p (2 + n)%nat (way_in s))) +
      sum copies (fun i => descent K (part h i) (p (2 + i)%nat) -
        sum [true; false] (fun s => a s * (p (2 + i)%nat (way_in s) - p (2 + i)%nat (way_out s)))).
  Proof.
    intros Fixed. unfold loss, on_bridges.
    rewrite (sum_ext _ _ (fun c => a true * step p true c + a false * step p false c))
      by (intros; now rewrite !Fixed).
    clear Fixed. induction n as [| l IH]; [unfold step; simpl; ring |].
    rewrite Nat.add_succ_r, (sum_first_last (2 + l)), !(sum_first_last l).
    unfold step at 3 4. cbn [sum fold_right Nat.add] in *. lra.
  Qed.

  Lemma copy_by_copy (D : nat -> (nat -> R) -> R) : (forall i, D i (fun _ => 0) = 0) ->
    (forall p, sum copies (fun i => D i (p (2 + i)%nat)) = 0) <->
    forall i, In i copies -> forall t, D i t = 0.
  Proof.
    intros Zero. split; intros All; [| intros; apply sum_zero; auto].
    intros i I t. rewrite <- (All (fun c => if c =? 2 + i then t else fun _ => 0)).
    rewrite (sum_only _ i), Nat.eqb_refl; auto. intros j _ Other%Nat.eqb_neq. simpl.
    now rewrite Other.
  Qed.

  (** The height that player x must lose in copy i. *)
  Definition due i x (t : nat -> R) :=
    match role i x with
    | Some j => let i := player_no K j in demand i * (t (source i) - t (target i))
    | None => 0
    end.

  Lemma plays_iff i x h : In i copies -> In x (player_numbers X) ->
    plays K role i x h <-> no_negative K h /\ forall t, descent K h t = due i x t.
  Proof.
    intros I P. unfold plays, due. destruct (role i x) as [j |] eqn:R.
    - apply feasible_iff, core_player. rewrite <- core_count.
      now apply below, (H_cast G weights goal i I x).
    - split.
      { intros Z. split; [intros e ->%Z; lra | intros t; apply sum_zero; intros e ->%Z; ring]. }
      intros [Sign Loss] e E. apply Rle_antisym; auto.
      apply (flow_le_demand K) with O O; auto; try lra.
      + intros e' E'. now apply Wired, core_edge.
      + intros t. rewrite Rmult_0_l. apply Loss.
  Qed.

  Definition share x s := if x =? n * k + offset s then Q2R (amount (either G s)) else 0.
  Definition fixed : profile := fun x e => share x (column G e =? 0).

  Lemma fixed_bridge x s c : fixed x (bridge s c) = share x s.
  Proof. unfold fixed. rewrite column_bridge. now destruct s. Qed.

  Lemma share_local c j s : (c < n)%nat -> (j < k)%nat -> share (c * k + j) s = 0.
  Proof. intros. unfold share. destruct Nat.eqb eqn:E; auto. apply Nat.eqb_eq in E. nia. Qed.

  Lemma share_traveller s s' :
    share (n * k + offset s) s' = if Bool.eqb s s' then Q2R (amount (either G s)) else 0.
  Proof.
    unfold share. destruct (Nat.eqb_spec (n * k + offset s) (n * k + offset s')), s, s';
      simpl in *; auto; lia.
  Qed.

  Lemma feasible_by_layers x h : In x (player_numbers X) -> feasible X (player_no X x) h <->
    no_negative X h /\ (forall s c, In c layers -> h (bridge s c) = share x s) /\
    forall p,
      sum copies (fun i => descent K (part h i) (p (2 + i)%nat) - due i x (p (2 + i)%nat)) = 0.
  Proof.
    assert (Both : forall A B C D : Prop, (A -> B -> C) -> (C -> B <-> D) -> A /\ B <-> A /\ C /\ D)
      by tauto.
    assert (Each : forall (L R S : (nat -> nat -> R) -> R), (forall p, L p - R p = S p) ->
              (forall p, L p = R p) <-> forall p, S p = 0).
    { intros L R S Same. split; intros All p; specialize (Same p); specialize (All p); lra. }
    intros [(c & j & C & J & ->) | [s ->]]%kinds.
    - rewrite local_no by auto. unfold copied_player.
      rewrite feasible_in_H by (apply core_player; lia). apply Both.
      { intros. rewrite share_local by auto. eapply local_stays; eauto. }
      intros Fixed. apply Each. intros p. rewrite (loss_with_bridges h _ p Fixed), !sum_minus.
      cbn [sum fold_right].
      rewrite !share_local, (sum_zero _ (fun _ => 0 * _ + _)) by (auto; intros; ring).
      rewrite (sum_only _ c (fun i => due i _ _)); [| now apply below |]; unfold due.
      + rewrite role_local, Nat.eqb_refl by auto. cbv zeta. ring.
      + intros i _ Other. rewrite role_local by auto. destruct (Nat.eqb_spec c i); congruence.
    - rewrite traveller_no. unfold traveller_in_H.
      rewrite feasible_in_H by apply ends_inside. apply Both.
      { intros. rewrite share_traveller. now apply traveller_keeps. }
      intros Fixed. apply Each. intros p. rewrite (loss_with_bridges h _ p Fixed).
      cbn [sum fold_right]. rewrite !share_traveller.
      apply (fun a b c d => ltac:(lra) : a = c -> b = d -> a + b - c = d);
        [destruct s; simpl; ring |].
      apply sum_ext. intros i _. unfold due. rewrite role_traveller, core_traveller_no.
      destruct s; simpl; ring.
  Qed.

  Lemma amount_positive s : 0 < Q2R (amount (either G s)).
  Proof. rewrite <- RMicromega.Q2R_0. apply Qlt_Rlt, Wired. Qed.

  Lemma weight_positive i : 0 < weight weights i.
  Proof. now apply IZR_lt. Qed.

  Theorem H_assembled : assembled X K n (weight weights) (place G) (bridges G weights) fixed
    (actor G weights) role.
  Proof.
    split; auto using weight_positive, H_divided, H_glue, H_cast.
    { intros. now rewrite place_no. }
    intros x h P. rewrite feasible_by_layers, signs, all_bridges by auto.
    rewrite (copy_by_copy (fun i t => descent K (part h i) t - due i x t)).
    - split.
      + intros ([_ Sign] & Fixed & Loss). split; [intros; rewrite fixed_bridge; auto |].
        intros i I. apply plays_iff; auto using Rminus_diag_uniq.
      + intros [Fixed Plays]. setoid_rewrite fixed_bridge in Fixed.
        specialize (fun i I => proj1 (plays_iff i x _ I P) (Plays i I)) as Parts.
        repeat split; auto.
        * intros s c ->%(Fixed s). pose proof (amount_positive s). unfold share.
          destruct Nat.eqb; lra.
        * apply Parts.
        * intros. now apply Rminus_diag_eq, Parts.
    - intros i. unfold descent, due. rewrite sum_zero by (intros; ring).
      destruct role; cbv zeta; ring.
  Qed.
End Series.
