(** The sign of a polynomial on an interval, and the facts that follow from it. *)

From Coq Require Import Reals List Lra.
From Asrg Require Import Numbers Polynomials Curves Facts.
Import ListNotations.

(** Bernstein's test is slow at a high degree. But if no coefficient beyond the first two is
    negative, then right of 0 the polynomial is convex, and above its tangents. *)
Definition is_convex (p : poly) := forallb (leb zero) (skipn 2 p).

Lemma above_tangent p x y : is_convex p = true -> 0 <= x -> 0 <= y ->
  at_real p x + at_real (derivative p) x * (y - x) <= at_real p y.
Proof.
  intros Convex X Y. pose proof (pow2_ge_0 (y - x)).
  assert (All : forall q, forallb (leb zero) q = true -> 0 <= at_real (derivative q) x /\
            at_real q x + at_real (derivative q) x * (y - x) <= at_real q y).
  { induction q as [| a q IH]; [simpl; lra |]. intros [_ Q]%andb_prop.
    rewrite derivative_cons. cbn [at_real]. destruct (IH Q) as [D T].
    pose proof (coefficients_nonneg q x Q X). apply (Rmult_le_compat_l y) in T; auto. split; nra. }
  destruct p as [| a [| b q]]; [simpl; lra .. |].
  destruct (All (zero :: zero :: q)) as [_ T].
  { simpl. destruct (leb_spec zero zero); [exact Convex | lra]. }
  rewrite !derivative_cons in *. cbn [at_real] in *. reals. lra.
Qed.

(** Where a convex polynomial is least, and factorisations for [nonnegative_with]. *)
Record hint := Hint { least_at : number; factorisations : list (poly * poly) }.

Definition by_tangent t p a b :=
  leb zero t &&& is_convex p &&&
  let (value, rate) := (at_number p t, at_number (derivative p) t) in
  leb zero (add value (mul rate (sub a t))) &&& leb zero (add value (mul rate (sub b t))).

Definition by_chord p a b :=
  is_convex (minus [] p) &&& leb zero (at_number p a) &&& leb zero (at_number p b).

Definition stays_nonnegative (h : hint) p a b :=
  if leb zero a &&& if by_chord p a b then true else by_tangent (least_at h) p a b then true
  else nonnegative_with (factorisations h) p a b.

Lemma stays_nonnegative_ok h p a b x :
  stays_nonnegative h p a b = true -> val a <= x <= val b -> 0 <= at_real p x.
Proof.
  unfold stays_nonnegative. destruct (leb zero a &&& _) eqn:Short; [| apply nonnegative_with_ok].
  intros _ X. apply andb_prop in Short as [A [Chord | Tangent]%Bool.orb_prop]; reals.
  - apply andb_prop in Chord as [[Convex Left]%andb_prop Right].
    pose proof (above_tangent _ x (val a) Convex ltac:(lra) A).
    pose proof (above_tangent _ x (val b) Convex ltac:(lra) ltac:(lra)). reals. cbn [at_real] in *.
    destruct (Rle_dec 0 (at_real (derivative (minus [] p)) x)); nra.
  - apply andb_prop in Tangent as [[T Convex]%andb_prop [Left Right]%andb_prop]. reals.
    pose proof (above_tangent _ _ x Convex T ltac:(lra)).
    destruct (Rle_dec 0 (at_real (derivative p) (val (least_at h)))); nra.
Qed.

Definition keeps_sign h (s : sign) p a b :=
  match s with
  | Nonnegative => stays_nonnegative h p a b
  | Zero => if vanishes p then true else eqb a b &&& eqb zero (at_number p a)
  | _ => false
  end.

Lemma keeps_sign_ok h s p a b x :
  keeps_sign h s p a b = true -> val a <= x <= val b -> has_sign s (at_real p x).
Proof.
  destruct s; try easy; simpl; [| apply stays_nonnegative_ok].
  destruct vanishes eqn:V; [auto using vanishes_ok |]. intros. conjuncts. reals.
  replace x with (val a); lra.
Qed.

(** A fact about the variable v alone, as a polynomial in it. *)
Definition in_one (v : variable) (p : polynomial) : option poly :=
  if mentions_only (Pos.eqb v) p then Some (substitute (fun _ => [zero; one]) p) else None.

Lemma in_one_ok s v p q : in_one v p = Some q -> at_real q (s v) = value s p.
Proof.
  unfold in_one. destruct mentions_only eqn:Only; [intros [= <-] | easy].
  apply (substitute_ok s _ (Pos.eqb v)); auto. intros u <-%Pos.eqb_eq. simpl. reals. ring.
Qed.
