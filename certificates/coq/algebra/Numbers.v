(** The rationals in which the checker computes, and the real numbers that they stand for. *)

From Coq Require Import ZArith QArith Qreals Reals List Bool Lra Lia.
From Bignums Require Import BigQ.
From Asrg Require Game.
Open Scope R_scope.

(** Unlike [&&], this does not evaluate its second argument in vain. *)
Notation "a &&& b" := (if a then b else false) (at level 40, left associativity).

(** Turns each successful test in the hypotheses into its conjuncts. *)
Ltac conjuncts := repeat match goal with
  | H : _ &&& _ = true |- _ => apply andb_prop in H; destruct H
  | H : _ && _ = true |- _ => apply andb_prop in H; destruct H
  | H : forallb _ _ = true |- _ => rewrite forallb_forall in H
  end.

Notation number := BigQ.t (only parsing).
Definition val (x : number) : R := Q2R (BigQ.to_Q x).

Definition zero : number := 0%bigQ.
Definition one : number := 1%bigQ.
Definition half : number := (1 # 2)%bigQ.
Definition opp : number -> number := BigQ.opp.
Definition mul : number -> number -> number := BigQ.mul.

(** Reducing fractions would take most of the time. In a sum of decimals one denominator divides
    the other, and noticing that keeps them short. *)
Definition over_second a b c d : number :=
  let (k, r) := BigN.div_eucl d b in
  if BigN.eqb r 0 &&& BigN.ltb 0 k then BigQ.Qq (a * BigZ.Pos k + c)%bigZ d
  else BigQ.add (BigQ.Qq a b) (BigQ.Qq c d).

Definition add (x y : number) : number :=
  match x, y with
  | BigQ.Qq a b, BigQ.Qq c d =>
      match BigN.compare b d with
      | Eq => BigQ.Qq (a + c)%bigZ b
      | Lt => over_second a b c d
      | Gt => over_second c d a b
      end
  | _, _ => BigQ.add x y
  end.

Definition sub x y := add x (opp y).
Definition leb x y := match BigQ.compare x y with Gt => false | _ => true end.
Definition eqb x y := match BigQ.compare x y with Eq => true | _ => false end.
Definition min x y := if leb x y then x else y.
Definition max x y := if leb x y then y else x.
Definition ltb x y := negb (leb y x).
Definition size x := if leb zero x then x else opp x.
Definition inv : number -> number := BigQ.inv.
Definition of_Z (z : Z) : number := BigQ.Qz (BigZ.of_Z z).
Definition reduced : number -> number := BigQ.red.

Definition floor (x : number) : number :=
  match x with BigQ.Qz _ => x | BigQ.Qq a b => BigQ.Qz (a / BigZ.Pos b)%bigZ end.

(** The same number. If it is whole, it is now stored so, and sums and products of it are fast. *)
Definition whole x := let k := floor x in if eqb k x then k else x.

Lemma val_zero : val zero = 0. Proof. change (0 * / 1 = 0). lra. Qed.
Lemma val_one : val one = 1. Proof. change (1 * / 1 = 1). lra. Qed.
Lemma val_half : val half = / 2. Proof. change (1 * / 2 = / 2). lra. Qed.

Lemma val_opp x : val (opp x) = - val x.
Proof. unfold val. rewrite <- Q2R_opp. apply Qeq_eqR, BigQ.spec_opp. Qed.

Lemma val_mul x y : val (mul x y) = val x * val y.
Proof. unfold val. rewrite <- Q2R_mult. apply Qeq_eqR, BigQ.spec_mul. Qed.

Lemma val_plain_add x y : val (BigQ.add x y) = val x + val y.
Proof. unfold val. rewrite <- Q2R_plus. apply Qeq_eqR, BigQ.spec_add. Qed.

Lemma val_of_Q q : val (BigQ.of_Q q) = Q2R q.
Proof. apply Qeq_eqR, BigQ.spec_of_Q. Qed.

Lemma val_literal x q : BigQ.to_Q x = q -> val x = Q2R q.
Proof. now intros <-. Qed.

Lemma val_fraction a b : val (BigQ.Qq a b) = IZR (BigZ.to_Z a) * / IZR (BigN.to_Z b).
Proof.
  unfold val, BigQ.to_Q. rewrite BigN.spec_eqb. change (BigN.to_Z BigN.zero) with 0%Z.
  pose proof (BigN.spec_pos b). destruct (Z.eqb_spec (BigN.to_Z b) 0) as [-> |]; unfold Q2R.
  - rewrite Rinv_0. simpl. ring.
  - cbn [Qnum Qden]. rewrite Z2Pos.id by lia. reflexivity.
Qed.

Lemma val_over_second a b c d : val (over_second a b c d) = val (BigQ.Qq a b) + val (BigQ.Qq c d).
Proof.
  unfold over_second. pose proof (BigN.spec_div_eucl d b) as S.
  pose proof (Z_div_mod_eq_full (BigN.to_Z d) (BigN.to_Z b)) as D. unfold Z.div, Z.modulo in D.
  destruct (BigN.div_eucl d b) as [k r]. rewrite <- S in D.
  rewrite BigN.spec_eqb, BigN.spec_ltb. change (BigN.to_Z 0) with 0%Z.
  destruct (Z.eqb_spec (BigN.to_Z r) 0) as [Z |]; [| apply val_plain_add].
  destruct (Z.ltb_spec 0 (BigN.to_Z k)) as [K%IZR_lt |]; [| apply val_plain_add].
  rewrite !val_fraction, BigZ.spec_add, BigZ.spec_mul, D, Z, Z.add_0_r.
  rewrite plus_IZR, !mult_IZR, Rinv_mult. cbn [BigZ.to_Z].
  generalize (/ IZR (BigN.to_Z b)). intros. field. lra.
Qed.

Lemma val_add x y : val (add x y) = val x + val y.
Proof.
  destruct x as [| a b], y as [| c d]; try apply val_plain_add. unfold add.
  rewrite BigN.spec_compare. destruct (Z.compare_spec (BigN.to_Z b) (BigN.to_Z d)) as [S | |].
  - rewrite !val_fraction, BigZ.spec_add, plus_IZR, S. ring.
  - apply val_over_second.
  - rewrite val_over_second. ring.
Qed.

Lemma val_sub x y : val (sub x y) = val x - val y.
Proof. unfold sub. now rewrite val_add, val_opp. Qed.

Lemma compare_spec x y :
  CompareSpec (val x = val y) (val x < val y) (val y < val x) (BigQ.compare x y).
Proof.
  rewrite BigQ.spec_compare. unfold val.
  destruct (Qcompare_spec (BigQ.to_Q x) (BigQ.to_Q y)); constructor; auto using Qeq_eqR, Qlt_Rlt.
Qed.

Lemma leb_spec x y : BoolSpec (val x <= val y) (val y < val x) (leb x y).
Proof. unfold leb. destruct (compare_spec x y); constructor; lra. Qed.

Lemma leb_le x y : leb x y = true -> val x <= val y.
Proof. now destruct (leb_spec x y). Qed.

Lemma eqb_eq x y : eqb x y = true -> val x = val y.
Proof. unfold eqb. now destruct (compare_spec x y). Qed.

Lemma val_min x y : val (min x y) = Rmin (val x) (val y).
Proof. unfold min, Rmin. destruct (leb_spec x y), Rle_dec; lra. Qed.

Lemma val_max x y : val (max x y) = Rmax (val x) (val y).
Proof. unfold max, Rmax. destruct (leb_spec x y), Rle_dec; lra. Qed.

Lemma ltb_spec x y : BoolSpec (val x < val y) (val y <= val x) (ltb x y).
Proof. unfold ltb. destruct (leb_spec y x); now constructor. Qed.

Lemma ltb_lt x y : ltb x y = true -> val x < val y.
Proof. now destruct (ltb_spec x y). Qed.

Lemma val_size x : val (size x) = Rabs (val x).
Proof.
  unfold size, Rabs. destruct (leb_spec zero x), Rcase_abs; rewrite ?val_opp, val_zero in *; lra.
Qed.

Lemma val_inv x : val (inv x) = / val x.
Proof.
  unfold val, inv. rewrite (Qeq_eqR _ _ (BigQ.spec_inv x)).
  destruct (Qeq_dec (BigQ.to_Q x) 0) as [Z |]; [| now apply Q2R_inv].
  rewrite (Qeq_eqR _ _ (Qinv_comp _ _ Z)), (Qeq_eqR _ _ Z). unfold Q2R. simpl.
  now rewrite Rmult_0_l, Rinv_0.
Qed.

Lemma val_integer z : val (BigQ.Qz z) = IZR (BigZ.to_Z z).
Proof. unfold val, Q2R. simpl. lra. Qed.

Lemma val_of_Z z : val (of_Z z) = IZR z.
Proof. unfold of_Z. now rewrite val_integer, BigZ.spec_of_Z. Qed.

Lemma val_reduced x : val (reduced x) = val x.
Proof. apply Qeq_eqR, BigQ.spec_red. Qed.

Lemma val_whole x : val (whole x) = val x.
Proof. unfold whole. destruct eqb eqn:Same; auto using eqb_eq. Qed.

Lemma floor_ok x : val x - 1 <= val (floor x) <= val x.
Proof.
  destruct x as [| a b]; unfold floor; [lra |]. rewrite val_integer, val_fraction, BigZ.spec_div.
  cbn [BigZ.to_Z]. generalize (BigZ.to_Z a) (BigN.to_Z b) (BigN.spec_pos b). intros n d D.
  destruct (Z.eq_dec d 0) as [-> |]; [rewrite Zdiv_0_r, Rinv_0; lra |].
  destruct (Z.mod_pos_bound n d) as [Low%IZR_le High%IZR_lt]; [lia |].
  rewrite Z.mod_eq, minus_IZR, mult_IZR in Low, High by auto.
  assert (IZR n * / IZR d * IZR d = IZR n) by (field; lra). nra.
Qed.

#[export] Hint Rewrite val_zero val_one val_half val_opp val_mul val_add val_sub val_of_Q
  val_min val_max val_size val_inv val_of_Z val_reduced val_whole : val.

(** Turns comparisons into statements about real numbers. *)
Ltac reals :=
  repeat match goal with
  | H : leb _ _ = true |- _ => apply leb_le in H
  | H : ltb _ _ = true |- _ => apply ltb_lt in H
  | H : eqb _ _ = true |- _ => apply eqb_eq in H
  end; autorewrite with val in *.

(** Proofs use the lemmas above, and never look inside. *)
Global Opaque val zero one half opp mul add sub leb eqb min max.
Global Opaque ltb size inv of_Z reduced floor whole.

Ltac by_signs := unfold Rabs, Rmin, Rmax; repeat destruct Rcase_abs; repeat destruct Rle_dec; lra.

Definition total {A} (items : list A) (term : A -> number) :=
  fold_right (fun item => add (term item)) zero items.

Lemma val_total {A} (items : list A) term :
  val (total items term) = Game.sum items (fun item => val (term item)).
Proof. induction items; simpl; reals; congruence. Qed.

(** ** Intervals *)

Definition interval := (number * number)%type.
Definition inside (x : R) (i : interval) := val (fst i) <= x <= val (snd i).

Definition interval_add (i j : interval) : interval := (add (fst i) (fst j), add (snd i) (snd j)).

Definition interval_scale k (i : interval) : interval :=
  if leb zero k then (mul k (fst i), mul k (snd i)) else (mul k (snd i), mul k (fst i)).

Definition interval_mul (i j : interval) : interval :=
  let a := interval_scale (fst i) j in let b := interval_scale (snd i) j in
  (min (fst a) (fst b), max (snd a) (snd b)).

Definition subinterval (i j : interval) := leb (fst j) (fst i) &&& leb (snd i) (snd j).

Lemma inside_add x y i j : inside x i -> inside y j -> inside (x + y) (interval_add i j).
Proof. unfold inside. simpl. reals. lra. Qed.

Lemma inside_scale k y j : inside y j -> inside (val k * y) (interval_scale k j).
Proof. unfold inside, interval_scale. destruct (leb_spec zero k); simpl; reals; nra. Qed.

Lemma inside_mul x y i j : inside x i -> inside y j -> inside (x * y) (interval_mul i j).
Proof.
  intros X Y. pose proof (inside_scale (fst i) _ _ Y). pose proof (inside_scale (snd i) _ _ Y).
  clear Y. unfold inside in *. simpl. reals. unfold Rmin, Rmax.
  destruct (Rle_dec 0 y); repeat destruct Rle_dec; nra.
Qed.

Lemma inside_subinterval x i j : subinterval i j = true -> inside x i -> inside x j.
Proof. unfold subinterval, inside. intros. conjuncts. reals. lra. Qed.

Definition point_interval x : interval := (x, x).

Lemma inside_point x : inside (val x) (point_interval x).
Proof. unfold inside. simpl. lra. Qed.

Definition hull (i j : interval) : interval := (min (fst i) (fst j), max (snd i) (snd j)).

Lemma inside_hull x i j : inside x i \/ inside x j -> inside x (hull i j).
Proof. unfold inside. simpl. reals. by_signs. Qed.
