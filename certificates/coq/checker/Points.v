(** A point is a solution of a part, exact or enclosed, with rational bounds on each variable. *)

From Coq Require Import Reals.
From Asrg Require Import Numbers Facts Network System Exact Enclosed.

Inductive point := Exactly (x : algebraic) | Within (x : enclosure).

Definition no_point := Exactly (Algebraic nil (zero, zero) nil).

Definition state_at n pt : variable -> R :=
  match pt with Exactly x => exact_state x | Within x => enclosed_state n x end.

Definition bounds_for pt : variable -> interval :=
  match pt with Exactly x => exact_bounds x | Within x => enclosed_bounds x end.

Definition point_ok pt n g k :=
  match pt with Exactly x => algebraic_ok x n g k | Within x => enclosure_ok n x g k end.

Theorem point_solves pt n g k : point_ok pt n g k = true ->
  solves n g (state_at n pt) k /\ forall v, inside (state_at n pt v) (bounds_for pt v).
Proof. destruct pt; [apply algebraic_solves | apply enclosure_solves]. Qed.
