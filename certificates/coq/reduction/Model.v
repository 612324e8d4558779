(** H is a game of the paper's model, and its size is linear in the number of weights. *)

From Coq Require Import QArith Reals List Lra Lia.
From Asrg Require Import Game Construction Fitness Numbering Series Bound Prices.

Theorem H_in_model G weights goal : wired G -> in_papers_model (core G) ->
  in_papers_model (H G weights goal).
Proof.
  intros Wired [Roads [Locals _]%Forall_app]. rewrite Forall_forall in Roads, Locals.
  assert (Both : forall A (P : A -> Prop) m, (forall s, P (m (either G s))) ->
                 Forall P (map m (player_p G :: player_q G :: nil)))
    by (intros A P m All; repeat constructor; [apply (All true) | apply (All false)]).
  assert (Connectors : forall i s, let e := connector G i (either G s) in
                       valid_price (price e) /\ (tail e < head e)%nat).
  { intros i s. pose proof (ends_inside G Wired s). split; [apply valid_identity |].
    unfold connector, node. simpl. lia. }
  unfold H. split; cbn [edges players]; rewrite !Forall_app, Forall_flat_map; repeat apply conj.
  - apply Both. intros s. pose proof (ends_inside G Wired s).
    split; [| unfold padding, node; simpl; lia].
    apply (valid_scaled _ (fun x => x)), valid_identity.
    pose proof (padding_price G weights goal Wired s 1) as Price. cbn [price padding] in Price.
    rewrite !Rmult_1_r in Price. rewrite Price. pose proof (amount_positive G Wired s).
    pose proof (proj1 (above_all G weights goal) s). apply Rdiv_lt_0_compat; nra.
  - apply Forall_forall. intros i _. apply Forall_app. split; [apply Both, Connectors |].
    apply Forall_map, Forall_forall. intros e []%Roads.
    split; [apply valid_scaled; auto using weight_positive |]. unfold copied_edge, node. simpl. lia.
  - apply Both, Connectors.
  - apply Forall_forall. intros i _. apply Forall_map, Forall_forall. now intros j []%Locals.
  - apply Both. split; [now apply amount_positive | easy].
Qed.

Theorem H_size G weights goal a b : a = (2 + length (roads G))%nat -> b = length (locals G) ->
  length (edges (H G weights goal)) = (a * length weights + 4)%nat /\
  length (players (H G weights goal)) = (b * length weights + 2)%nat.
Proof. rewrite edge_count, player_count. lia. Qed.
