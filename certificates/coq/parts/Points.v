(** A point is a solution of a part, exact or enclosed, with rational bounds on each variable. *)

From Coq Require Import Reals.
From Asrg Require Import Numbers Facts Part Exact Enclosed.

Inductive point := Exactly (x : algebraic) | Within (x : enclosure).

Definition no_point := Exactly (Algebraic nil (zero, zero) nil).

Definition state_at P pt : variable -> R :=
  match pt with Exactly x => exact_state x | Within x => enclosed_state P x end.

Definition bounds_for pt : variable -> interval :=
  match pt with Exactly x => exact_bounds x | Within x => enclosed_bounds x end.

Definition point_ok P pt :=
  match pt with Exactly x => algebraic_ok x P | Within x => enclosure_ok P x end.

Theorem point_solves P pt : part_ok P = true -> point_ok P pt = true ->
  solves P (state_at P pt) /\ forall v, inside (state_at P pt v) (bounds_for pt v).
Proof. destruct pt; [apply algebraic_solves | apply enclosure_solves]. Qed.
