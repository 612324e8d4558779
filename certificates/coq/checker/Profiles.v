(** A profile is an equilibrium exactly when it is made of a solution for each copy of a part. *)

From Coq Require Import Reals List Bool Lra Lia.
From Asrg Require Import Game Sums Flows Marginal Legs Kkt Numbers Curves Facts Network Part Forests
  Placements.
From Asrg Require Import Solutions.
Import ListNotations.

Section Profiles.
  Variables (n : network) (g : game) (copies : list (part * placement)).
  Hypotheses (Same : g = game_of n) (Ok : network_ok n g = true)
    (Placed : placed_ok n g copies = true).
  Notation E := (edge_numbers g).
  Notation N := (player_numbers g).
  Notation role_of := (role_of n g copies).
  Notation crosses_leg i l := (crosses g (player_no g i) (route_no n i) l).

  Definition profile_of (states : nat -> variable -> R) : profile := fun i e =>
    match role_of i e with
    | Idle => 0
    | Forced => val (demand_no n i)
    | Sharing k j e => val (nu (part_no copies k) j) * states k (Flow j e)
    end.

  Lemma profile_obedient states : obedient n g copies (profile_of states).
  Proof. intros i e _ _. unfold profile_of. now destruct (role_of i e). Qed.

  Lemma profile_agrees states k : In k (copy_numbers copies) ->
    solves (part_no copies k) (states k) ->
    agrees g copies k (states k) (profile_of states).
  Proof.
    intros K S j i e L T I. unfold enlarged, profile_of.
    destruct may eqn:M; [| symmetry; now apply (routed _ _ S j L)].
    destruct (member_facts n g copies Placed k K j i L T) as (_ & _ & _ & ->); auto.
    destruct (each_passage _ (proj1 (copy_facts n g copies Placed k K)) j L) as (_ & _ & _ & ? & _).
    field. lra.
  Qed.

  Theorem solutions_give_equilibrium states :
    (forall k, In k (copy_numbers copies) -> solves (part_no copies k) (states k)) ->
      equilibrium g (profile_of states).
  Proof.
    intros Solved. set (f := profile_of states).
    assert (Crossings : forall i l, In (i, l) (crossings n g) -> crosses_leg i l (f i) /\
      exists q, kkt n g f (i, l) q).
    { intros i l C. pose proof (proj1 (in_crossings n g i l) C) as [Player _].
      destruct (each_crossing n g copies Placed i l C)
        as [(e & I & -> & Role) | (k & j & K & L & -> & T)];
        [| apply (solution_crossing n g copies) with (k := k) (s := states k); unfold f;
          auto using profile_obedient, profile_agrees].
      split; [apply (forced_crosses n g copies); auto; unfold f, profile_of; now rewrite Role |].
      exists (fun v => if v =? tail (edge_no g e) then 0 else marginal g (slope n) f i e).
      intros x X Lane.
      change (in_lane n g (i, ends_at g e) x = true) in Lane.
      rewrite (proj2 (each_forced n g copies Placed i e Player I Role) x X) in Lane.
      apply Nat.eqb_eq in Lane as ->.
      unfold slack. cbn [fst]. rewrite Nat.eqb_refl. pose proof (upwards n g Ok e I).
      destruct (Nat.eqb_spec (head (edge_no g e)) (tail (edge_no g e))); lia || lra. }
    apply (kkt_gives_equilibrium n g Same Ok); [| intros []; apply Crossings].
    intros i Player. destruct (each_player n g Same Ok i Player) as (Demand & R & A).
    apply (feasible_by_legs g _ _ R A); [| | intros l L; now apply Crossings, in_crossings];
      intros e I; unfold f, profile_of.
    - destruct (role_of i e) as [| | k j e'] eqn:Role;
        [lra | now rewrite <- (demand_val n g Same) |].
      destruct (each_sharing n g copies Placed _ _ _ _ _ Player I Role) as (K & L & I' & _).
      destruct (each_passage _ (proj1 (copy_facts n g copies Placed k K)) j L)
        as (_ & _ & _ & ? & _).
      apply Rmult_le_pos; [lra | now apply (routed _ _ (Solved k K) j L)].
    - now intros ->%(role_by_use n g copies).
  Qed.

  Theorem agreeing_is_same f states : equilibrium g f ->
    (forall k, In k (copy_numbers copies) -> agrees g copies k (states k) f) ->
      same g f (profile_of states).
  Proof.
    intros Nash Agrees i e Player I.
    generalize (feasible_obedient n g copies Same Ok Placed f (fun i P =>
      proj1 (Nash i P)) i e Player I).
    unfold profile_of. destruct (role_of i e) as [| | k j e'] eqn:Role; auto.
    destruct (each_sharing n g copies Placed _ _ _ _ _ Player I Role) as (K & L & I' & <- & T & M).
    now rewrite <- (Agrees k K j i e'), (reduced_again n g copies), M.
  Qed.
End Profiles.
