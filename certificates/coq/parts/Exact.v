(** Exact solutions. Each variable is a polynomial in one real root, which exists by the
    intermediate value theorem. An equation is tested modulo the root's polynomial. *)

From Coq Require Import Reals List Lra.
From Asrg Require Import Game Numbers Polynomials Calculus Curves Facts Part Laws.
Import ListNotations.

(** Each value comes with short bounds, for later use. A variable that is left out is zero. *)
Record entry := Entry { entry_of : variable; formula : poly; bounds : interval }.
Record algebraic := Algebraic { modulus : poly; around : interval; entries : list entry }.

Section Exact.
  Variable pt : algebraic.

  Definition entry_for v :=
    match find (fun e => (entry_of e =? v)%positive) (entries pt) with
    | Some e => e
    | None => Entry v [] (zero, zero)
    end.
  Definition formula_for v := formula (entry_for v).
  Definition exact_bounds v := bounds (entry_for v).

  Notation t := (root (modulus pt) (around pt)).
  Definition exact_state (v : variable) : R := at_real (formula_for v) t.

  Lemma exact_value p : at_real (substitute formula_for p) t = value exact_state p.
  Proof.
    apply (substitute_ok _ _ (fun _ => true)); auto. apply forallb_forall. intros.
    now apply forallb_forall.
  Qed.

  Definition fact_ok (f : fact) :=
    match fst f with
    | Zero => vanishes (reduce (modulus pt) (substitute formula_for (snd f)))
    | Nonnegative => leb zero (fst (enclose (substitute formula_for (snd f)) (around pt)))
    | _ => false
    end.

  (** The variable v is the height of the curve at the variable x. *)
  Definition height_ok c x v :=
    on_pieces
      (fun p _ _ => vanishes (minus (formula_for v) (compose (modulus pt) p (formula_for x))))
      true c (fst (exact_bounds x)) (snd (exact_bounds x)).

  Definition bounds_ok :=
    changes_sign (modulus pt) (around pt) &&&
    forallb (fun e => subinterval (enclose (formula e) (around pt)) (bounds e)) (entries pt).

  Definition algebraic_ok P :=
    bounds_ok &&& forallb (fun named => fact_ok (snd named)) (laws P) &&&
    forallb (fun e => height_ok (curve_of P e) (Load e) (Price e) &&&
                      height_ok (slope_of (curve_of P e)) (Load e) (Slope e)) (edges_of P).

  Lemma in_bounds v : bounds_ok = true -> inside (exact_state v) (exact_bounds v).
  Proof.
    intros [[T _]%root_ok All]%andb_prop. rewrite forallb_forall in All.
    unfold exact_state, formula_for, exact_bounds, entry_for. destruct find eqn:F.
    - apply find_some in F as [F%All _]. eauto using inside_subinterval, enclose_ok.
    - unfold inside. simpl. reals. lra.
  Qed.

  Lemma height_ok_sound c x v :
    bounds_ok = true -> height_ok c x v = true -> exact_state v = height c (exact_state x).
  Proof.
    intros B H. destruct (in_bounds x B) as [Low High].
    apply andb_prop in B as [[_ Root]%root_ok _].
    destruct (on_pieces_ok _ _ _ _ _ _ H Low High) as (_ & _ & Z%(vanishes_ok _ t) & _).
    rewrite minus_ok, compose_ok in Z by auto. now apply Rminus_diag_uniq.
  Qed.

  Theorem algebraic_solves P : part_ok P = true -> algebraic_ok P = true ->
    solves P exact_state /\ forall v, inside (exact_state v) (exact_bounds v).
  Proof.
    intros Ok [[B Laws]%andb_prop Curves]%andb_prop. rewrite forallb_forall in Laws, Curves.
    split; [apply laws_give_solution; auto | auto using in_bounds].
    - apply andb_prop in B as [[T Root]%root_ok _]. apply Forall_forall. intros [name [s p]] H%Laws.
      unfold holds, fact_ok in *. cbn [fst snd] in *. rewrite <- exact_value.
      destruct s; try easy; cbn [has_sign].
      + rewrite <- (reduce_ok _ _ _ Root). now apply vanishes_ok.
      + destruct (enclose_ok (substitute formula_for p) _ _ T). reals. lra.
    - intros e []%Curves%andb_prop. split; now apply height_ok_sound.
  Qed.
End Exact.
