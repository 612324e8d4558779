(** Polynomials in one variable, lowest degree first: arithmetic, bounds and a test of sign. *)

From Coq Require Import Reals List Lra.
From Asrg Require Import Numbers.
Import ListNotations.

Definition poly := list number.

Fixpoint at_real (p : poly) (x : R) : R :=
  match p with [] => 0 | a :: q => val a + x * at_real q x end.

Fixpoint at_number (p : poly) (x : number) : number :=
  match p with [] => zero | [a] => a | a :: q => add a (mul x (at_number q x)) end.

Fixpoint plus (p q : poly) : poly :=
  match p, q with a :: p, b :: q => add a b :: plus p q | [], _ => q | _, [] => p end.

Definition scale k (p : poly) : poly := map (mul k) p.
Definition minus p q := plus p (map opp q).

Fixpoint times (p q : poly) : poly :=
  match p with [] => [] | [a] => scale a q | a :: p => plus (scale a q) (zero :: times p q) end.

Fixpoint derivative (p : poly) : poly :=
  match p with [] | [_] => [] | _ :: q => plus q (zero :: derivative q) end.

Definition vanishes (p : poly) := forallb (eqb zero) p.

Lemma at_number_ok p x : val (at_number p x) = at_real p (val x).
Proof.
  induction p as [| a [| b p] IH]; simpl in *; reals; try rewrite IH; ring.
Qed.

Lemma plus_ok p : forall q x, at_real (plus p q) x = at_real p x + at_real q x.
Proof. induction p; intros [| b q] x; simpl; reals; try rewrite IHp; ring. Qed.

Lemma scale_ok k p x : at_real (scale k p) x = val k * at_real p x.
Proof. induction p; simpl; reals; try rewrite IHp; ring. Qed.

Lemma minus_ok p q x : at_real (minus p q) x = at_real p x - at_real q x.
Proof.
  unfold minus, Rminus. rewrite plus_ok. f_equal. induction q; simpl; reals; try rewrite IHq; ring.
Qed.

Lemma times_ok p q x : at_real (times p q) x = at_real p x * at_real q x.
Proof.
  induction p as [| a [| b p] IH]; [simpl; ring | simpl; rewrite scale_ok; ring |].
  change (times _ q) with (plus (scale a q) (zero :: times (b :: p) q)).
  rewrite plus_ok, scale_ok. cbn [at_real] in *. rewrite IH. reals. ring.
Qed.

Lemma derivative_cons a p x :
  at_real (derivative (a :: p)) x = at_real p x + x * at_real (derivative p) x.
Proof.
  destruct p as [| b p]; [simpl; ring |].
  change (derivative (a :: b :: p)) with (plus (b :: p) (zero :: derivative (b :: p))).
  rewrite plus_ok. cbn [at_real]. reals. ring.
Qed.

Lemma vanishes_ok p x : vanishes p = true -> at_real p x = 0.
Proof. induction p; simpl; auto. intros [Z ->%IHp]%andb_prop. reals. lra. Qed.

#[export] Hint Rewrite at_number_ok plus_ok scale_ok minus_ok times_ok : val.

(** ** Arithmetic at a root of a monic polynomial m *)

Fixpoint trim (p : poly) : poly :=
  match p with
  | [] => []
  | a :: q => match trim q with [] => if eqb zero a then [] else [a] | r => a :: r end
  end.

Fixpoint reduce (m p : poly) : poly :=
  match p with
  | [] => []
  | a :: q =>
      let r := a :: reduce m q in
      if length r <? length m then r else trim (minus r (scale (last r zero) m))
  end.

Fixpoint compose (m p q : poly) : poly :=
  match p with [] => [] | a :: p => reduce m (plus [a] (times (compose m p q) q)) end.

Lemma trim_ok p x : at_real (trim p) x = at_real p x.
Proof.
  induction p; simpl; auto. rewrite <- IHp. destruct (trim p); auto.
  destruct (eqb zero a) eqn:Z; auto. simpl. reals. lra.
Qed.

Lemma reduce_ok m p t : at_real m t = 0 -> at_real (reduce m p) t = at_real p t.
Proof.
  intros M. induction p; auto. cbn [reduce].
  destruct (_ <? _); rewrite ?trim_ok, ?minus_ok, ?scale_ok, ?M; cbn [at_real]; rewrite IHp; ring.
Qed.

Lemma compose_ok m p q t : at_real m t = 0 -> at_real (compose m p q) t = at_real p (at_real q t).
Proof.
  intros M. induction p; auto. cbn [compose].
  rewrite reduce_ok, plus_ok, times_ok, IHp by auto. simpl. ring.
Qed.

(** ** Bounds over an interval, by Horner's rule *)

Fixpoint enclose (p : poly) (i : interval) : interval :=
  match p with
  | [] => (zero, zero)
  | a :: q => interval_add (a, a) (interval_mul i (enclose q i))
  end.

Lemma enclose_ok p x i : inside x i -> inside (at_real p x) (enclose p i).
Proof.
  intros X. induction p; cbn [enclose at_real]; [| apply inside_add; auto using inside_mul];
    unfold inside; simpl; reals; lra.
Qed.

(** ** Bernstein's test for p >= 0 on [a, b]

    Put x = (a + b t) / (1 + t), and clear the denominator. If no coefficient is negative, then
    neither is p. Otherwise halve the interval. *)

Fixpoint cleared (p : poly) (a b : number) : poly * poly :=
  match p with
  | [] | [_] => (p, [one])
  | c :: q =>
      let (top, bottom) := cleared q a b in
      let bottom := plus bottom (zero :: bottom) in
      (plus (scale c bottom) (times [a; b] top), bottom)
  end.

Lemma cleared_ok p a b x t : 0 <= t -> val a + val b * t = x * (1 + t) ->
  0 < at_real (snd (cleared p a b)) t /\
  at_real (fst (cleared p a b)) t = at_real (snd (cleared p a b)) t * at_real p x.
Proof.
  intros T X. induction p as [| c p IH]; [simpl; reals; lra |]. cbn [cleared].
  destruct (cleared p a b) as [top bottom], p as [| d p]; [simpl; reals; lra |].
  destruct IH as [Positive Top]. cbn [fst snd] in *. rewrite !plus_ok, scale_ok, plus_ok, times_ok.
  rewrite Top. replace (at_real [a; b] t) with (x * (1 + t)) by (simpl; lra).
  cbn [at_real]. reals. split; [nra | ring].
Qed.

Fixpoint bernstein (fuel : nat) (p : poly) (a b : number) : bool :=
  leb zero (at_number p b) &&&
  if forallb (leb zero) (fst (cleared p a b)) then true else
  match fuel with
  | O => false
  | S fuel => let c := mul half (add a b) in bernstein fuel p a c &&& bernstein fuel p c b
  end.

Definition nonnegative := bernstein 60.

Lemma coefficients_nonneg p t : forallb (leb zero) p = true -> 0 <= t -> 0 <= at_real p t.
Proof.
  induction p; simpl; [lra |]. intros [A P]%andb_prop T. specialize (IHp P T). reals. nra.
Qed.

Lemma nonnegative_ok p a b x : nonnegative p a b = true -> val a <= x <= val b -> 0 <= at_real p x.
Proof.
  assert (Direct : forall a b, leb zero (at_number p b) = true ->
    forallb (leb zero) (fst (cleared p a b)) = true -> val a <= x <= val b -> 0 <= at_real p x).
  { clear a b. intros a b End All [A [B | ->]]; [| now reals].
    set (t := (x - val a) / (val b - x)).
    assert (T : 0 <= t) by (apply Rmult_le_pos; [| left; apply Rinv_0_lt_compat]; lra).
    destruct (cleared_ok p a b x t T); [unfold t; field; lra |].
    pose proof (coefficients_nonneg _ t All T). nra. }
  unfold nonnegative. generalize 60%nat. intros fuel. revert a b.
  induction fuel; cbn [bernstein]; intros a b [End H]%andb_prop X;
    destruct (forallb _ _) eqn:All; try discriminate; [eauto .. |].
  apply andb_prop in H as [Left Right].
  destruct (Rle_dec x (val (mul half (add a b))));
    [apply (IHfuel _ _ Left) | apply (IHfuel _ _ Right)]; lra.
Qed.

Global Opaque nonnegative.
