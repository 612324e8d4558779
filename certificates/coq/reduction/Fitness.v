(** When a gadget is fit for the reduction. *)

From Coq Require Import QArith Reals List.
From Asrg Require Import Game Construction.
Import ListNotations.
Open Scope R_scope.

Section Fitness.
  Variable G : gadget.
  Notation p := (player_p G).
  Notation q := (player_q G).

  (** The gadget as a game. Its last two players are p and q. *)
  Definition as_player t := Player (entry t) (exit t) (Q2R (amount t)) [].
  Definition core := Game (roads G) (locals G ++ map as_player [p; q]).

  (** To treat the two alike, [true] stands for p and [false] for q. *)
  Definition either (s : bool) := if s then p else q.
  Definition offset (s : bool) := if s then 0%nat else 1%nat.
  Definition paid (f : profile) s := cost core f (length (locals G) + offset s).

  (** The nodes fall into two sides, one with p's ends and one with q's, and edges cross only one
      way. So one of the two cannot reach the other's exit. *)
  Definition separates (side : nat -> bool) :=
    (forall e, In e (roads G) -> side (head e) = true -> side (tail e) = true) /\
    (forall s, side (exit (either s)) = side (entry (either s))) /\
    side (entry q) = negb (side (entry p)).

  Record wired : Prop := {
    upwards : forall e, In e (roads G) -> (tail e < head e < size G)%nat;
    unbarred : forall j, In j (players core) ->
      (source j < size G)%nat /\ (target j < size G)%nat /\ barred j = [];
    moving : forall s, (0 < amount (either s))%Q;
    apart : exists side, separates side }.

  Definition is_at (point : traveller -> Q) f := forall s, paid f s = Q2R (point (either s)).

  (** The gadget's numbers are true. *)
  Record described : Prop := {
    has_f : exists f, equilibrium core f /\ is_at at_f f;
    has_g : exists g, equilibrium core g /\ is_at at_g g;
    dearest_sign : (0 <= dearest G)%Q;
    locals_pay : forall e j, equilibrium core e -> (j < length (locals G))%nat ->
      cost core e j <= Q2R (dearest G) }.

  (** How far the costs x of p and y of q lie above the line through f and g, up to a factor. *)
  Definition elevation x y :=
    (x - Q2R (at_f p)) * (Q2R (at_f q) - Q2R (at_g q)) +
    (y - Q2R (at_f q)) * (Q2R (at_g p) - Q2R (at_f p)).

  Record fit : Prop := {
    fit_wired : wired;
    fit_described : described;
    trade : (at_f p < at_g p /\ at_g q < at_f q)%Q;
    others_dear : forall e, equilibrium core e ->
      is_at at_f e \/ is_at at_g e \/ 0 < elevation (paid e true) (paid e false) }.
End Fitness.
