(** The definitions of Game.v at work, with nothing else: Pigou's network with two players. *)

From Coq Require Import Reals List Lra Lia.
From Asrg Require Import Game.
Import ListNotations.

(** A road that costs x and a ferry that costs 1, and two players with 1/2 each. *)
Definition pigou := Game
  [Edge 0 1 (fun x => x); Edge 0 1 (fun _ => 1)]
  [Player 0 1 (1 / 2) []; Player 0 1 (1 / 2) []].

Definition by_road (x : R) : flow := fun e => match e with O => x | _ => 1 / 2 - x end.

Lemma by_road_feasible x : 0 <= x <= 1 / 2 -> feasible pigou (Player 0 1 (1 / 2) []) (by_road x).
Proof.
  intros X. repeat split; [intros [| e] _; simpl; lra | easy |].
  intros [| [| v]]; unfold outflow, inflow, supply; simpl; lra.
Qed.

Theorem a_third_by_road_is_an_equilibrium : equilibrium pigou (fun _ => by_road (1 / 3)).
Proof.
  intros i [<- | [<- | []]]; (split; [apply by_road_feasible; lra |]);
    intros h (_ & _ & Conserved); specialize (Conserved O); pose proof (pow2_ge_0 (h O - 1 / 3));
    unfold cost, load, deviate, outflow, inflow, supply in *; simpl in *; lra.
Qed.

(** All by road is the equilibrium of infinitely many small players, but not of these two. *)
Theorem all_by_road_is_none : ~ equilibrium pigou (fun _ => by_road (1 / 2)).
Proof.
  intros Nash. destruct (Nash O) as [_ Best]; [now left |].
  specialize (Best _ (by_road_feasible (1 / 4) ltac:(lra))).
  unfold cost, load, deviate in Best. simpl in Best. lra.
Qed.
