(** Where the edges and the players of H stand in their lists. *)

From Coq Require Import QArith Arith Reals List Lra Lia.
From Asrg Require Import Game Construction Sums Blocks Copies Fitness.
Import ListNotations.

Section Numbering.
  Variables (G : gadget) (weights : list positive) (goal : Q).
  Notation X := (H G weights goal).
  Notation n := (length weights).
  Notation m := (length (roads G)).
  Notation k := (length (locals G)).

  (** The edge on which traveller s leaves a layer: its padding, and then its connectors. *)
  Definition bridge s layer : nat :=
    match layer with O => offset s | S i => 2 + (i * (2 + m) + offset s) end.
  Definition bridges := flat_map (fun c => [bridge true c; bridge false c]) (seq 0 (2 + n)).
  Definition place i e : nat := 2 + (i * (2 + m) + (2 + e)).

  Definition actor i j : nat := if j <? k then i * k + j else n * k + (j - k).
  Definition role i x : option nat :=
    if x <? n * k then (if x / k =? i then Some (x mod k) else None)
    else Some (k + (x - n * k))%nat.

  Let edge_block i :=
    map (connector G i) [player_p G; player_q G] ++ map (copied_edge G weights i) (roads G).
  Let edge_block_length i : length (edge_block i) = (2 + m)%nat.
  Proof. simpl. now rewrite map_length. Qed.

  Theorem edge_count : length (edges X) = (n * (2 + m) + 4)%nat.
  Proof.
    unfold H, edges. rewrite !app_length, (length_blocks _ _ edge_block_length). simpl. lia.
  Qed.

  Theorem player_count : length (players X) = (n * k + 2)%nat.
  Proof. unfold H, players. rewrite app_length, (length_blocks _ k); auto using map_length. Qed.

  Lemma core_count : length (players (core G)) = (k + 2)%nat.
  Proof. apply app_length. Qed.

  Lemma padding_no s : edge_no X (bridge s 0) = padding G weights goal (either G s).
  Proof. now destruct s. Qed.

  Lemma edge_after_paddings e : edge_no X (2 + e) =
    nth e (flat_map edge_block (seq 0 n) ++ map (connector G n) [player_p G; player_q G])
      (Edge 0 0 (fun _ => 0)).
  Proof. reflexivity. Qed.

  Lemma connector_no s i : (i <= n)%nat -> edge_no X (bridge s (S i)) = connector G i (either G s).
  Proof.
    intros I. unfold bridge. rewrite edge_after_paddings. destruct (Nat.eq_dec i n) as [-> |].
    - rewrite nth_after_blocks by auto. now destruct s.
    - rewrite nth_in_block; auto; destruct s; simpl; auto; lia.
  Qed.

  Lemma place_no i e : In i (seq 0 n) -> In e (edge_numbers (core G)) ->
    edge_no X (place i e) = copied_edge G weights i (edge_no (core G) e).
  Proof.
    intros I%below E%below. simpl in E. unfold place.
    rewrite edge_after_paddings, nth_in_block by (auto; lia). now apply nth_of_map.
  Qed.

  Lemma sum_bridges F :
    sum bridges F = sum (seq 0 (2 + n)) (fun c => F (bridge true c) + F (bridge false c)).
  Proof. unfold bridges. induction (seq 0 (2 + n)); simpl; lra. Qed.

  Lemma all_bridges (P : nat -> Prop) :
    (forall e, In e bridges -> P e) <-> forall s c, In c (seq 0 (2 + n)) -> P (bridge s c).
  Proof.
    split; intros All; [intros s c I; apply All, in_flat_map; exists c; destruct s; simpl; auto |].
    intros e (c & I & [<- | [<- | []]])%in_flat_map; auto.
  Qed.

  Lemma H_divided : divided X (core G) n place bridges.
  Proof.
    intros F. unfold edge_numbers. rewrite edge_count, sum_bridges.
    replace (n * (2 + m) + 4)%nat with (2 + (n * (2 + m) + 2))%nat by lia.
    rewrite (sum_seq_add 2), (sum_seq_add (n * _)), sum_blocks.
    change (2 + n)%nat with (1 + S n)%nat. rewrite (sum_seq_add 1 (S n)), (sum_first_last n).
    rewrite (sum_linear 1 (fun i => F (bridge true (1 + i)) + F (bridge false (1 + i)))
               1 (fun i => sum (seq 0 m) (part place F i)) (seq 0 n)); [simpl; ring |].
    intros i _. rewrite sum_seq_add. unfold part, place. simpl. ring.
  Qed.

  (** An edge's position within its block: 0 or 1 for a bridge of p or q. *)
  Definition column e := if e <? 2 then e else (e - 2) mod (2 + m).

  Lemma column_block i r : (r < 2 + m)%nat -> column (2 + (i * (2 + m) + r)) = r.
  Proof.
    intros. unfold column.
    destruct Nat.ltb_spec with (y := 2%nat) (x := (2 + (i * (2 + m) + r))%nat); [lia |].
    now rewrite (Nat.add_comm 2 (_ + r)), Nat.add_sub, remainder.
  Qed.

  Lemma column_bridge s c : column (bridge s c) = offset s.
  Proof. destruct c; [| apply column_block]; destruct s; simpl; auto; lia. Qed.

  Lemma H_glue (r : flow) (ks : nat -> flow) : exists h : flow,
    (forall e, In e bridges -> h e = r e) /\
    forall i e, In i (seq 0 n) -> In e (edge_numbers (core G)) -> h (place i e) = ks i e.
  Proof.
    exists (fun e => match column e with S (S c) => ks ((e - 2) / (2 + m))%nat c | _ => r e end).
    split; [apply all_bridges; intros s c _; rewrite column_bridge; now destruct s |].
    intros i e _ E%below. simpl in E. unfold place.
    now rewrite column_block, (Nat.add_comm 2 (_ + _)), Nat.add_sub, quotient by lia.
  Qed.

  Lemma role_local i c j : (c < n)%nat -> (j < k)%nat ->
    role i (c * k + j) = if c =? i then Some j else None.
  Proof.
    intros. unfold role. rewrite quotient, remainder by auto.
    destruct (Nat.ltb_spec (c * k + j) (n * k)); auto. nia.
  Qed.

  Lemma role_traveller i r : role i (n * k + r) = Some (k + r)%nat.
  Proof. unfold role. destruct (Nat.ltb_spec (n * k + r) (n * k)); [| f_equal]; lia. Qed.

  (** Each player of H is a local player of some copy, or a traveller. *)
  Lemma kinds x : In x (player_numbers X) <->
    (exists c j, (c < n)%nat /\ (j < k)%nat /\ x = (c * k + j)%nat) \/
    exists s, x = (n * k + offset s)%nat.
  Proof.
    unfold player_numbers. rewrite below, player_count. split.
    - intros B. destruct (le_lt_dec (n * k) x).
      + right. destruct (Nat.eq_dec x (n * k)); [exists true | exists false]; simpl; lia.
      + left. exists (x / k)%nat, (x mod k). assert (K : k <> 0%nat) by nia.
        pose proof (Nat.div_mod x k K). pose proof (Nat.mod_upper_bound x k K). nia.
    - intros [(c & j & ? & ? & ->) | [[] ->]]; simpl; nia.
  Qed.

  Lemma H_cast i : In i (seq 0 n) ->
    inverse (length (players X)) (length (players (core G))) (actor i) (role i).
  Proof.
    intros I%below x j. rewrite (below _ j), core_count. unfold actor. split.
    - intros [[(c & l & ? & ? & ->) | [s ->]]%kinds R].
      + rewrite role_local in R by auto. destruct (Nat.eqb_spec c i); inversion R; subst.
        destruct (Nat.ltb_spec j k); lia.
      + rewrite role_traveller in R. injection R as R.
        destruct (Nat.ltb_spec j k), s; simpl in *; lia.
    - intros [J <-]. rewrite below, player_count. destruct (Nat.ltb_spec j k).
      + rewrite role_local, Nat.eqb_refl by auto. split; auto. nia.
      + rewrite role_traveller. split; [| f_equal]; lia.
  Qed.

  Lemma local_no c j : (c < n)%nat -> (j < k)%nat ->
    player_no X (c * k + j) = copied_player G c (player_no (core G) j).
  Proof.
    intros. unfold player_no, Construction.H, core, players.
    rewrite nth_in_block, app_nth1; auto using map_length, nth_of_map.
  Qed.

  Lemma traveller_no s : player_no X (n * k + offset s) = traveller_in_H G weights (either G s).
  Proof.
    unfold player_no, H, players. rewrite nth_after_blocks; auto using map_length. now destruct s.
  Qed.

  Lemma core_traveller_no s : player_no (core G) (k + offset s) = as_player (either G s).
  Proof. unfold player_no, core, players. rewrite app_nth2_plus. now destruct s. Qed.
End Numbering.
