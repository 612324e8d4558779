(** The reduction from SUBSET-SUM: the game H and its bound C, as functions of a gadget, the weights
    and the target. With Game.v, this file is all that the theorem [reduction] rests on.

    H has a copy of the gadget for each weight, with all prices multiplied by that weight. Each copy
    has its own local players. Two more players, p and q, travel through all the copies in turn. *)

From Coq Require Import QArith Qminmax Qround Reals List.
From Asrg Require Import Game.
Import ListNotations.
Open Scope R_scope.

(** p or q: the nodes at which it enters and leaves the gadget, its demand, and what it pays there
    in two equilibria, f and g. A copy at f stands for a weight that is in the subset. *)
Record traveller := Traveller { entry : nat; exit : nat; amount : Q; at_f : Q; at_g : Q }.

(** A gadget's nodes are below [size]. In its equilibria, no local player pays over [dearest]. *)
Record gadget := Gadget {
  size : nat; roads : list edge; locals : list player;
  player_p : traveller; player_q : traveller; dearest : Q }.

Section Construction.
  Variables (G : gadget) (weights : list positive) (goal : Q).
  Notation n := (length weights).
  Notation travellers := [player_p G; player_q G].

  Definition weight i : R := IZR (Zpos (nth i weights 1%positive)).

  (** SUBSET-SUM: some of the weights add up to the target. *)
  Definition subset_sum : Prop := exists chosen : nat -> bool,
    sum (seq 0 n) (fun i => if chosen i then weight i else 0) = Q2R goal.

  Definition total : Q := inject_Z (fold_right Z.add 0%Z (map Zpos weights)).
  Definition heaviest : Q := inject_Z (fold_right Z.max 0%Z (map Zpos weights)).

  (** What a traveller pays in the copies if those at f weigh [goal] and the others are at g, and
      what it pays in all, with its n + 1 connectors. *)
  Definition allowance t : Q := goal * at_f t + (total - goal) * at_g t.
  Definition budget t : Q := allowance t + inject_Z (Z.of_nat (S n)) * (amount t * amount t).

  (** The least integer above both budgets, and above all that a local player can pay. *)
  Definition C : Z :=
    Qfloor (Qmax (Qmax (budget (player_p G)) (budget (player_q G))) (heaviest * dearest G)) + 1.

  (** The nodes lie in layers. Layers 0 and 1 come before the copies, copy i is layer 2 + i, and
      layer 2 + n holds the travellers' targets. *)
  Definition node layer v : nat := layer * size G + v.

  (** A traveller's first edge takes all of C that its budget leaves. *)
  Definition padding t := Edge (node 0 (exit t)) (node 1 (exit t))
    (fun x => Q2R ((inject_Z C - budget t) / (amount t * amount t)) * x).
  Definition connector i t := Edge (node (1 + i) (exit t)) (node (2 + i) (entry t)) (fun x => x).
  Definition copied_edge i e :=
    Edge (node (2 + i) (tail e)) (node (2 + i) (head e)) (fun x => weight i * price e x).

  Definition copied_player i j :=
    Player (node (2 + i) (source j)) (node (2 + i) (target j)) (demand j) [].
  Definition traveller_in_H t :=
    Player (node 0 (exit t)) (node (2 + n) (entry t)) (Q2R (amount t)) [].

  Definition H : game := Game
    (map padding travellers ++
     flat_map (fun i => map (connector i) travellers ++ map (copied_edge i) (roads G)) (seq 0 n) ++
     map (connector n) travellers)
    (flat_map (fun i => map (copied_player i) (locals G)) (seq 0 n) ++
     map traveller_in_H travellers).
End Construction.

(** The question that the paper shows to be hard. *)
Definition has_equilibrium_within (g : game) (bound : R) : Prop :=
  exists f, equilibrium g f /\ forall i, In i (player_numbers g) -> cost g f i <= bound.

(** On [0, ∞), the price is nonnegative, strictly increasing, convex and continuously
    differentiable. [D_in] and [continue_in] are Coq's derivative and continuity within a set. *)
Record valid_price (l : R -> R) : Prop := {
  nonnegative : forall x, 0 <= x -> 0 <= l x;
  increasing : forall x y, 0 <= x < y -> l x < l y;
  convex : forall x y t, 0 <= x -> 0 <= y -> 0 <= t <= 1 ->
    l (t * x + (1 - t) * y) <= t * l x + (1 - t) * l y;
  differentiable : exists l', forall x, 0 <= x ->
    D_in l l' (fun y => 0 <= y) x /\ continue_in l' (fun y => 0 <= y) x }.

(** The paper's model has valid prices, and bars no edge. Here, moreover, there is no cycle. *)
Definition in_papers_model (g : game) : Prop :=
  Forall (fun e => valid_price (price e) /\ (tail e < head e)%nat) (edges g) /\
  Forall (fun i => 0 < demand i /\ barred i = []) (players g).
