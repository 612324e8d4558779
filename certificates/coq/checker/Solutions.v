(** A profile is an equilibrium exactly when, in each part, it extends to a solution of the laws. *)

From Coq Require Import Reals List Bool Lra Lia.
From Asrg Require Import Game Sums Flows Marginal Legs Kkt Numbers Curves Facts Network System.
Import ListNotations.

Section Solutions.
  Variables (n : network) (g : game).
  Hypotheses (Same : g = game_of n) (Ok : network_ok n g = true).
  Notation E := (edge_numbers g).
  Notation N := (player_numbers g).

  (** On the edges of part k, the state s has the flows of f. *)
  Definition extends k (s : variable -> R) (f : profile) :=
    forall i e, In i N -> In e (part_edges n g k) -> s (Flow i e) = f i e.

  Lemma sum_over_lanes c h w :
    sum (lanes n g c) (fun e => h e * w e) =
    sum E (fun e => along g (player_no g (fst c)) (route_no n (fst c)) (snd c) h e * w e).
  Proof.
    unfold lanes, along, in_lane. rewrite sum_filter. apply sum_ext. intros e _.
    destruct lane; ring.
  Qed.

  Lemma crossing_no_in k j :
    In j (crossing_numbers n g k) -> In (crossing_no n g k j) (crossings n g).
  Proof. intros [_ J]%in_seq. eapply filter_In, nth_In, J. Qed.

  Definition state_of k (f : profile) (q : nat -> nat -> R) (v : variable) : R :=
    match unkey v with
    | [0; i; e] => f i e
    | [1; e] => load g f e
    | [2; e] => price (edge_no g e) (load g f e)
    | [3; e] => slope n e (load g f e)
    | [4; j; v] => q j v
    | [5; j; e] => slack g (marginal g (slope n) f (fst (crossing_no n g k j))) (q j) e
    | _ => 0%R
    end%nat.

  Ltac read := unfold state_of, Flow, Load, Price, Slope, Potential, Slack; rewrite ?unkey_key.

  Theorem equilibrium_solves f k : equilibrium g f -> exists s, solves n g s k /\ extends k s f.
  Proof.
    intros Nash. assert (F : all_feasible g f) by (intros i P; now apply Nash).
    edestruct (finite_choice (fun _ : nat => 0) Nat.eq_dec (crossing_numbers n g k)) as [q Q].
    { intros j J. exact (equilibrium_meets_kkt n g Same Ok f _ Nash (crossing_no_in k j J)). }
    assert (Flows : forall i e, state_of k f q (Flow i e) = f i e) by (intros; now read).
    exists (state_of k f q). split; [split; [apply laws_mean; split |] | intros i e _ _; auto].
    - intros e [I _]%filter_In. split.
      + rewrite (sum_ext _ _ (fun i => f i e)), <- load_by_users by
          (auto; intros; now apply (flow_bounds n g)). now read.
      + intros i P. rewrite Flows. now apply flow_bounds.
    - intros j J. destruct (Q j J) as (Kkt & Start & Nonneg). apply crossing_no_in in J.
      split; [now read | split].
      + intros v _. split; [| now read]. rewrite <- (demand_val n g Same).
        destruct (crossing_no n g k j) as [i l]. apply in_crossings in J as [P L].
        destruct (each_player n g Same Ok i P) as (_ & R & A). cbn [fst snd].
        rewrite <- (feasible_crosses g _ _ (upwards n g Ok) R A _ l (F i P) L (spike v)).
        rewrite <- (sum_over_lanes (i, l)). apply sum_ext. intros. now rewrite Flows.
      + intros e [I Lane]%filter_In. read. split; [reflexivity | now apply Kkt].
    - intros e _. unfold on_curve. read. now rewrite (price_no n g Same).
  Qed.

  Lemma solution_load k s f e :
    solves n g s k -> extends k s f -> In e (part_edges n g k) -> s (Load e) = load g f e.
  Proof.
    intros [[Edges _]%laws_mean _] X I. destruct (Edges e I) as [-> Signs].
    rewrite (load_by_users n) by (intros i P U; rewrite <- X by auto; now apply Signs).
    apply sum_ext. intros i [P _]%filter_In. auto.
  Qed.

  Lemma own_part e : In e E ->
    In (arc_part (arc_no n e)) (parts n) /\ In e (part_edges n g (arc_part (arc_no n e))).
  Proof.
    intros I. split; [now apply (each_edge n g) |]. apply filter_In.
    split; [auto | apply Nat.eqb_refl].
  Qed.

  Lemma solution_crossing k s f c :
    solves n g s k -> extends k s f -> In c (part_crossings n g k) ->
    crosses g (player_no g (fst c)) (route_no n (fst c)) (snd c) (f (fst c)) /\
    exists q, kkt n g f c q.
  Proof.
    intros S X C. pose proof S as [[_ Crossings]%laws_mean Curves].
    destruct (In_nth _ _ (O, (O, O)) C) as (j & J & No).
    specialize (Crossings j ltac:(apply in_seq; split; [lia | exact J])).
    replace (crossing_no n g k j) with c in Crossings. destruct Crossings as (_ & Nodes & Lanes).
    assert (P : In (fst c) N) by (destruct c; now apply filter_In in C as [C%in_crossings _]).
    pose proof (fun e => lanes_in_part n g k c e C) as Inside. split.
    - apply (carries_by_nodes g (nodes n g c)); try (apply nodup_In; simpl; auto; fail).
      + intros e I. unfold along. destruct lane eqn:Lane; [right | auto].
        split; apply nodup_In; do 2 right; apply in_flat_map; exists e;
          (split; [now apply filter_In | simpl; auto]).
      + intros v V. rewrite <- sum_over_lanes, (demand_val n g Same), <- (proj1 (Nodes v V)).
        apply sum_ext. intros e I. now rewrite X by auto.
    - exists (fun v => s (Potential j v)). intros e I Lane.
      assert (L : In e (lanes n g c)) by now apply filter_In.
      destruct (Lanes e L) as [Slack Signs], (Curves e (Inside e L)) as [Price Slope].
      rewrite Slack, Price, Slope, (solution_load k s f), X in Signs by auto.
      unfold slack, marginal. now rewrite (price_no n g Same).
  Qed.

  Theorem solutions_give_equilibrium f :
    (forall k, In k (parts n) -> exists s, solves n g s k /\ extends k s f) -> equilibrium g f.
  Proof.
    intros Solved.
    assert (Crossings : forall c, In c (crossings n g) ->
      crosses g (player_no g (fst c)) (route_no n (fst c)) (snd c) (f (fst c)) /\
      exists q, kkt n g f c q).
    { intros c (k & (s & S & X)%Solved & C)%crossing_has_part; eauto using solution_crossing. }
    apply (kkt_gives_equilibrium n g Same Ok); [| now apply Crossings].
    intros i P. destruct (each_player n g Same Ok i P) as (_ & R & A).
    assert (Signs : forall e, In e E -> 0 <= f i e /\ (may_use n g i e = false -> f i e = 0)).
    { intros e [(s & [[Edges _]%laws_mean _] & X)%Solved I]%own_part.
      rewrite <- X by auto. split; now apply (Edges e I). }
    apply (feasible_by_legs g _ _ R A); try apply Signs.
    intros l L. now apply (Crossings (i, l)), in_crossings.
  Qed.
End Solutions.
