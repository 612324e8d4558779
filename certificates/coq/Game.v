(** Atomic splittable routing games and their Nash equilibria, over the real numbers.

    This file is all that a theorem's statement rests on. Nodes, edges and players are numbered
    from 0. *)

From Coq Require Import QArith Reals List.
Import ListNotations.
Open Scope R_scope.

(** An edge leads from its tail to its head. Under a total flow x, each unit costs [price x]. *)
Record edge := Edge { tail : nat; head : nat; price : R -> R }.

(** A player sends its demand from its source to its target, and may not use the barred edges. *)
Record player := Player { source : nat; target : nat; demand : R; barred : list nat }.

Record game := Game { edges : list edge; players : list player }.

(** A flow has an amount for each edge, and a profile has a flow for each player. *)
Definition flow := nat -> R.
Definition profile := nat -> flow.

Definition sum {A} (items : list A) (term : A -> R) : R :=
  fold_right (fun item rest => term item + rest) 0 items.

Section Definitions.
  Variable g : game.

  Definition edge_numbers := seq 0 (length (edges g)).
  Definition player_numbers := seq 0 (length (players g)).
  Definition edge_no e := nth e (edges g) (Edge 0 0 (fun _ => 0)).
  Definition player_no i := nth i (players g) (Player 0 0 0 []).

  Definition outflow (h : flow) v :=
    sum edge_numbers (fun e => if tail (edge_no e) =? v then h e else 0).
  Definition inflow (h : flow) v :=
    sum edge_numbers (fun e => if head (edge_no e) =? v then h e else 0).
  Definition supply (p : player) v :=
    (if source p =? v then demand p else 0) - (if target p =? v then demand p else 0).

  (** The flows from which a player may choose. *)
  Definition feasible (p : player) (h : flow) : Prop :=
    (forall e, In e edge_numbers -> 0 <= h e) /\
    (forall e, In e edge_numbers -> In e (barred p) -> h e = 0) /\
    (forall v, outflow h v - inflow h v = supply p v).

  (** The total flow on edge e, and what player i pays. *)
  Definition load (f : profile) e := sum player_numbers (fun i => f i e).
  Definition cost (f : profile) i :=
    sum edge_numbers (fun e => f i e * price (edge_no e) (load f e)).

  (** The profile f, in which player i has changed its flow to h. *)
  Definition deviate (f : profile) i (h : flow) : profile := fun j => if j =? i then h else f j.

  (** A Nash equilibrium: no player can lower its own cost by changing its own flow. *)
  Definition equilibrium (f : profile) : Prop :=
    forall i, In i player_numbers ->
      feasible (player_no i) (f i) /\
      forall h, feasible (player_no i) h -> cost f i <= cost (deviate f i h) i.

  Definition same (f f' : profile) : Prop :=
    forall i e, In i player_numbers -> In e edge_numbers -> f i e = f' i e.

  (** The list holds equilibria, no two of them are the same, and there is no other. *)
  Definition all_equilibria (fs : list profile) : Prop :=
    Forall equilibrium fs /\
    ForallOrdPairs (fun f f' => ~ same f f') fs /\
    forall f, equilibrium f -> Exists (same f) fs.

  (** A table has a row for each player, with rational bounds on its cost and on its flows. An edge
      that the row leaves out carries none of its flow. *)
  Record range := between { least : Q; most : Q }.
  Definition exactly q := between q q.
  Record item := on_edge { item_edge : nat; item_range : range }.
  Record row := Row { pays : range; sends : list item }.
  Definition sent (r : row) e :=
    match find (fun x => item_edge x =? e) (sends r) with
    | Some x => item_range x
    | None => exactly 0
    end.

  Definition within (x : R) (r : range) : Prop := Q2R (least r) <= x <= Q2R (most r).
  Definition fits (f : profile) (table : list row) : Prop :=
    Forall2
      (fun i r => within (cost f i) (pays r) /\
                  forall e, In e edge_numbers -> within (f i e) (sent r e))
      player_numbers table.
End Definitions.
