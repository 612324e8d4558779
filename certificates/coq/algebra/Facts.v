(** Facts: the sign of a polynomial in many variables. Sums and products of facts are facts. *)

From Coq Require Import Reals List Lra.
From Bignums Require Import BigQ.
From Asrg Require Import Game Sums Numbers.
Import ListNotations.

Notation variable := positive (only parsing).
Notation monomial := (list variable) (only parsing).
Definition polynomial := list (number * monomial).

Inductive sign := Zero | Positive | Nonnegative | Unknown.
Definition fact := (sign * polynomial)%type.

Definition has_sign (s : sign) (x : R) :=
  match s with Zero => x = 0 | Positive => 0 < x | Nonnegative => 0 <= x | Unknown => True end.

Definition sign_of (k : number) :=
  match BigQ.compare zero k with Eq => Zero | Lt => Positive | Gt => Unknown end.

Definition sign_plus s t :=
  match s, t with
  | Zero, u | u, Zero => u
  | Unknown, _ | _, Unknown => Unknown
  | Nonnegative, Nonnegative => Nonnegative
  | _, _ => Positive
  end.

Definition sign_times s t :=
  match s, t with
  | Zero, _ | _, Zero => Zero
  | Unknown, _ | _, Unknown => Unknown
  | Positive, Positive => Positive
  | _, _ => Nonnegative
  end.

(** Monomials and sums are kept in order, so that like terms meet. *)
Fixpoint with_variable (v : variable) (m : monomial) : monomial :=
  match m with
  | [] => [v]
  | u :: rest => if (v <=? u)%positive then v :: m else u :: with_variable v rest
  end.

Fixpoint order (m n : monomial) : comparison :=
  match m, n with
  | [], [] => Eq
  | [], _ => Lt
  | _, [] => Gt
  | u :: m, v :: n => match (u ?= v)%positive with Eq => order m n | c => c end
  end.

Fixpoint with_term (t : number * monomial) (p : polynomial) : polynomial :=
  match p with
  | [] => [t]
  | u :: rest =>
      match order (snd t) (snd u) with
      | Lt => t :: p
      | Eq => let k := add (fst t) (fst u) in if eqb zero k then rest else (k, snd u) :: rest
      | Gt => u :: with_term t rest
      end
  end.

Definition constant (k : number) : fact := (sign_of k, [(k, [])]).

Definition fact_plus (f total : fact) : fact :=
  (sign_plus (fst f) (fst total), fold_right with_term (snd total) (snd f)).

Definition fact_times (f h : fact) : fact :=
  (sign_times (fst f) (fst h),
   flat_map (fun t => map (fun u => (mul (fst t) (fst u), fold_right with_variable (snd t) (snd u)))
                        (snd h)) (snd f)).

(** The fact is about a constant, and false. *)
Definition absurd (f : fact) :=
  match fst f, filter (fun t => negb (eqb zero (fst t))) (snd f) with
  | Unknown, _ => false
  | Positive, [] => true
  | _, [(k, [])] => negb (leb zero k)
  | _, _ => false
  end.

Section Meaning.
  Variable state : variable -> R.

  Definition product (m : monomial) := fold_right (fun v rest => state v * rest) 1 m.
  Definition value (p : polynomial) := sum p (fun t => val (fst t) * product (snd t)).
  Definition holds (f : fact) := has_sign (fst f) (value (snd f)).

  Lemma with_variables_ok m n : product (fold_right with_variable m n) = product m * product n.
  Proof.
    assert (One : forall v m, product (with_variable v m) = state v * product m).
    { intros v. induction m0 as [| u r IH]; simpl; auto.
      destruct (v <=? u)%positive; simpl; rewrite ?IH; ring. }
    induction n; simpl; rewrite ?One, ?IHn; ring.
  Qed.

  Lemma order_eq m : forall n, order m n = Eq -> m = n.
  Proof.
    induction m as [| u m IH]; intros [| v n]; simpl; try easy.
    destruct (Pos.compare_spec u v); try easy. intros ->%IH. now subst.
  Qed.

  Lemma with_term_ok t p : value (with_term t p) = val (fst t) * product (snd t) + value p.
  Proof.
    unfold value. induction p as [| u p IH]; simpl; auto.
    destruct order eqn:O; simpl; [rewrite (order_eq _ _ O) | | rewrite IH]; try ring.
    destruct (eqb _ _) eqn:Z; simpl; reals; nra.
  Qed.

  Lemma with_terms_ok p q : value (fold_right with_term q p) = value p + value q.
  Proof. induction p; cbn [fold_right]; rewrite ?with_term_ok, ?IHp; unfold value; simpl; ring. Qed.

  Lemma constant_holds k : holds (constant k).
  Proof.
    unfold holds, value, constant, sign_of. simpl.
    destruct (compare_spec zero k); simpl; reals; lra.
  Qed.

  Lemma plus_holds f h : holds f -> holds h -> holds (fact_plus f h).
  Proof.
    destruct f as [s p], h as [t q]. unfold holds. simpl. rewrite with_terms_ok.
    destruct s, t; simpl; lra.
  Qed.

  Lemma times_holds f h : holds f -> holds h -> holds (fact_times f h).
  Proof.
    destruct f as [s p], h as [t q]. unfold holds. simpl.
    replace (value (flat_map _ p)) with (value p * value q).
    - destruct s, t; simpl; auto; nra.
    - unfold value. induction p as [| a p IH]; simpl; [ring |].
      rewrite sum_app, sum_map, <- IH, Rmult_plus_distr_r. f_equal. symmetry. apply sum_scale.
      intros u _. simpl. rewrite with_variables_ok. reals. ring.
  Qed.

  Lemma value_without_zeros p : value (filter (fun t => negb (eqb zero (fst t))) p) = value p.
  Proof.
    unfold value. rewrite sum_filter. apply sum_ext. intros t _.
    destruct (eqb _ _) eqn:Z; simpl; reals; nra.
  Qed.

  Lemma absurd_fails f : absurd f = true -> ~ holds f.
  Proof.
    unfold absurd, holds. rewrite <- (value_without_zeros (snd f)). unfold value.
    destruct (fst f), (filter _ _) as [| [k [|]] [|]]; simpl; try easy; try lra;
      destruct (leb_spec zero k); try easy; reals; lra.
  Qed.
End Meaning.
