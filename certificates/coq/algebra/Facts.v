(** Facts: the sign of a polynomial in many variables. Sums and products of facts are facts. *)

From Coq Require Import Reals List Lra.
From Bignums Require Import BigQ.
From Asrg Require Import Game Sums Numbers Polynomials.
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

Definition plain (v : variable) : number * monomial := (one, [v]).
Definition negated (v : variable) : number * monomial := (opp one, [v]).
Definition negative (p : polynomial) : polynomial := map (fun t => (opp (fst t), snd t)) p.
Definition without_zeros : polynomial -> polynomial := filter (fun t => negb (eqb zero (fst t))).

Definition sum_of (p total : polynomial) :=
  fold_right (fun t => with_term (fst t, fold_right with_variable [] (snd t))) total p.

Definition product_of (p q : polynomial) :=
  sum_of (flat_map (fun t => map (fun u => (mul (fst t) (fst u), snd t ++ snd u)) q) p) [].

Definition same_polynomial (p q : polynomial) :=
  match without_zeros (sum_of p (sum_of (negative q) [])) with [] => true | _ => false end.

(** Only of a constant is the sign known. *)
Definition multiplier (p : polynomial) : fact :=
  (match p with [(k, [])] => sign_of k | _ => Unknown end, p).

Definition fact_plus (f total : fact) : fact :=
  (sign_plus (fst f) (fst total), sum_of (snd f) (snd total)).

Definition fact_times (f h : fact) : fact :=
  (sign_times (fst f) (fst h), product_of (snd f) (snd h)).

(** A polynomial in one variable for each variable gives a polynomial in one variable. *)
Definition substitute (formula : variable -> poly) : polynomial -> poly :=
  fold_right (fun u => plus (fold_right (fun v => times (formula v)) [fst u] (snd u))) [].

Definition mentions_only (known : variable -> bool) : polynomial -> bool :=
  forallb (fun u => forallb known (snd u)).

Section Meaning.
  Variable state : variable -> R.

  Definition product (m : monomial) := fold_right (fun v rest => state v * rest) 1 m.
  Definition value (p : polynomial) := sum p (fun t => val (fst t) * product (snd t)).
  Definition holds (f : fact) := has_sign (fst f) (value (snd f)).

  Lemma sorted_product n : product (fold_right with_variable [] n) = product n.
  Proof.
    assert (One : forall v m, product (with_variable v m) = state v * product m).
    { intros v. induction m as [| u r IH]; simpl; auto.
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

  Lemma sum_of_ok p q : value (sum_of p q) = value p + value q.
  Proof.
    unfold sum_of. induction p; cbn [fold_right]; rewrite ?with_term_ok, ?IHp; unfold value; simpl;
      rewrite ?sorted_product; ring.
  Qed.

  Lemma product_of_ok p q : value (product_of p q) = value p * value q.
  Proof.
    unfold product_of. rewrite sum_of_ok. unfold value. simpl. rewrite Rplus_0_r.
    induction p as [| a p IH]; simpl; [ring |].
    rewrite sum_app, sum_map, IH, Rmult_plus_distr_r. f_equal. apply sum_scale.
    intros u _. simpl. reals.
    replace (product (_ ++ _)) with (product (snd a) * product (snd u)); [ring |].
    induction (snd a) as [| v m Rest]; simpl; rewrite <- ?Rest; ring.
  Qed.

  Lemma negative_ok p : value (negative p) = - value p.
  Proof. unfold value. induction p; simpl; reals; try rewrite IHp; ring. Qed.

  Lemma without_zeros_ok p : value (without_zeros p) = value p.
  Proof.
    unfold value, without_zeros. rewrite sum_filter. apply sum_ext. intros t _.
    destruct (eqb _ _) eqn:Z; simpl; reals; nra.
  Qed.

  Lemma same_polynomial_ok p q : same_polynomial p q = true -> value p = value q.
  Proof.
    unfold same_polynomial. destruct without_zeros eqn:Z; [intros _ | easy].
    apply (f_equal value) in Z. rewrite without_zeros_ok, !sum_of_ok, negative_ok in Z. lra.
  Qed.

  Lemma multiplier_holds p : holds (multiplier p).
  Proof.
    destruct p as [| [k [|]] [|]]; try exact I. unfold holds, value, multiplier, sign_of. simpl.
    destruct (compare_spec zero k); simpl; reals; lra.
  Qed.

  Lemma plus_holds f h : holds f -> holds h -> holds (fact_plus f h).
  Proof.
    destruct f as [s p], h as [t q]. unfold holds. simpl. rewrite sum_of_ok.
    destruct s, t; simpl; lra.
  Qed.

  Lemma times_holds f h : holds f -> holds h -> holds (fact_times f h).
  Proof.
    destruct f as [s p], h as [t q]. unfold holds. simpl. rewrite product_of_ok.
    destruct s, t; simpl; auto; nra.
  Qed.

  Lemma substitute_ok formula known t p :
    (forall v, known v = true -> state v = at_real (formula v) t) ->
    mentions_only known p = true -> at_real (substitute formula p) t = value p.
  Proof.
    intros Known. unfold value. induction p as [| [k m] p IH]; auto. simpl.
    intros [M P]%andb_prop. rewrite plus_ok, IH by auto. f_equal.
    induction m; simpl in *; [ring |]. apply andb_prop in M as [->%Known M].
    rewrite times_ok, IHm by auto. ring.
  Qed.
End Meaning.

(** Spells out the value of a polynomial whose terms are listed. *)
Ltac spell := unfold holds, value, plain, negated;
  cbn [sum fold_right product fst snd has_sign]; rewrite ?val_opp, ?val_one.
