(** From the tables of a game's equilibria to those of the gadget that is cut from it. *)

From Coq Require Import QArith Qreals Reals List Lra Lia.
From Asrg Require Import Game Sums Blocks Copies Cutting.
Import ListNotations.

(** A bill has bounds on what each player pays. *)
Definition bill := nat -> range.
Definition matches K f (b : bill) := forall j, In j (player_numbers K) -> within (cost K f j) (b j).

(** Each bill belongs to an equilibrium, and each equilibrium has a bill. *)
Record billed K (bills : list bill) : Prop := {
  attained : forall b, In b bills -> exists f, equilibrium K f /\ matches K f b;
  complete : forall f, equilibrium K f -> exists b, In b bills /\ matches K f b }.

Definition no_row := Row (exactly 0) [].

Lemma fits_pays g f table x : fits g f table -> In x (player_numbers g) ->
  within (cost g f x) (pays (nth x table no_row)).
Proof.
  unfold fits, player_numbers. intros Fits X%below. rewrite <- (seq_nth 0 O X : _ = x) at 1.
  rewrite <- (seq_length (length (players g)) 0) in X. revert x X.
  induction Fits; intros [| k] X; simpl in *; try tauto; try apply IHFits; lia.
Qed.

Lemma partners {A B} (P : A -> B -> Prop) l l' : Forall2 P l l' ->
  (forall a, In a l -> exists b, In b l' /\ P a b) /\
  (forall b, In b l' -> exists a, In a l /\ P a b).
Proof.
  induction 1 as [| a b l l' ? _ [Left Right]]; [easy |]. simpl.
  split; [intros ? [<- | (? & ? & ?)%Left] | intros ? [<- | (? & ? & ?)%Right]]; eauto.
Qed.

Section Bills.
  Variables (g K : game) (kept cast : list nat) (heights : list (list Z)).
  Variable tables : list (list row).

  (** What each player of K paid in g on the edges that are left out. *)
  Variable saved : list Q.

  Definition bill_of table : bill := fun j =>
    let r := pays (nth (nth j cast O) table no_row) in
    between (least r - nth j saved 0%Q) (most r - nth j saved 0%Q).

  Definition on_leads x := sum (leads g kept heights x) (fun e =>
    demand (player_no g x) * price (edge_no g e) (load g (forced g heights) e)).

  Theorem cut_billed count :
    (exists fs, length fs = count /\ all_equilibria g fs /\ Forall2 (fits g) fs tables) ->
    cut_test g K kept cast heights = true -> edges K = map (edge_no g) kept ->
    map demand (players K) = map (fun x => demand (player_no g x)) cast ->
    Forall (fun j => 0 < demand j) (players K) -> map on_leads cast = map Q2R saved ->
    billed K (map bill_of tables).
  Proof.
    intros (fs & _ & (Each & _ & All) & [Left Right]%partners) Test Edges Demands Positive Saved.
    pose proof (cut_assembled _ _ _ _ _ Test Edges Demands Positive) as A.
    rewrite Forall_forall in Each. assert (One : In O (seq 0 1)) by now left.
    assert (Matches : forall f f' ks table, same g f f' -> fits g f' table ->
      (forall x, In x (player_numbers g) -> cost g f x = Copies.bill g K 1 (fun _ => 1)
         (left_out g kept) (forced g heights) (fun _ => position cast) ks x) ->
      matches K (ks O) (bill_of table)).
    { intros f f' ks table Same Fits Bills j J.
      destruct (actor_role _ _ _ _ _ _ _ _ _ A O j One J) as [P Role].
      apply (fits_pays _ _ _ _ Fits) in P as Pays.
      rewrite <- (same_cost _ _ _ _ Same P), Bills in Pays by auto.
      unfold Copies.bill in Pays. cbn [seq sum fold_right] in Pays. rewrite Role in Pays.
      replace (overhead _ _ _ _) with (Q2R (nth j saved 0%Q)) in Pays.
      - unfold within, bill_of in *. cbn [least most]. rewrite !Q2R_minus. lra.
      - rewrite <- (map_nth Q2R), <- Saved, (nth_of_map _ _ _ O) by now apply position_nth in Role.
        unfold on_leads, leads. rewrite sum_filter. apply sum_ext. intros e _.
        unfold forced at 2. destruct level; ring. }
    split.
    - intros b (table & <- & (f & Nash%Each & Fits)%Right)%in_map_iff.
      edestruct to_copies as (ks & Copy & Bills); eauto. exists (ks O). split; auto.
      now apply (Matches f f).
    - intros k Nash.
      edestruct from_copies with (ks := fun _ : nat => k) as (f & Listed%All & Bills); eauto.
      apply Exists_exists in Listed as (f' & (table & I & Fits)%Left & Same).
      exists (bill_of table). split; [now apply in_map | now apply (Matches f f' (fun _ => k))].
  Qed.
End Bills.
