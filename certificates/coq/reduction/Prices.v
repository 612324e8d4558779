(** A test that a piecewise polynomial price is valid on all of [0, ∞), and not only as far as the
    flow can reach. *)

From Coq Require Import QArith Qreals Reals List Lra.
From Bignums Require Import BigQ.
From Asrg Require Import Construction Marginal Numbers Polynomials Calculus Curves.
Import ListNotations.

Lemma limit_of_lipschitz F v x K : 0 <= K ->
  (forall y, 0 <= y <= x + 1 -> y <> x -> 0 <= (F y - v) * (y - x) <= K * (y - x) ^ 2) ->
  limit1_in F (D_x (fun y => 0 <= y) x) v x.
Proof.
  intros Sign Near eps E. set (d := eps / (K + eps)).
  assert (d * (K + eps) = eps) by (unfold d; field; lra). assert (0 < d <= 1) by nra.
  exists d. split; [lra |]. intros y [[Y Other] [Below Above]%Rabs_def2].
  specialize (Near y ltac:(lra) ltac:(lra)). assert (K * d < eps) by nra.
  destruct (Rlt_dec x y); [assert (0 <= F y - v <= K * (y - x)) by nra |
    assert (y < x) by lra; assert (K * (y - x) <= F y - v <= 0) by nra]; apply Rabs_def1; nra.
Qed.

Lemma smooth_valid l l' : (forall x, exists top, x <= top /\ smooth l l' top) ->
  (forall y, 0 < y -> exists x, 0 < x < y /\ 0 < l' x) -> valid_price l.
Proof.
  intros Smooth Rises.
  assert (Tangent : forall x y, 0 <= x -> 0 <= y -> l x + l' x * (y - x) <= l y).
  { intros x y X Y. destruct (Smooth (x + y)) as (top & T & S). apply (tangent _ _ _ S); lra. }
  split.
  - intros x X. destruct (Smooth x) as (top & T & S). apply (signs _ _ _ S). lra.
  - intros x y XY. set (m := (x + y) / 2). assert (M : x < m < y) by (unfold m; lra). clearbody m.
    destruct (Rises m) as (z & Z & Slope); [lra |]. destruct (Smooth x) as (top & T & S).
    destruct (signs _ _ _ S x); [lra |].
    pose proof (Tangent z m ltac:(lra) ltac:(lra)). pose proof (Tangent m z ltac:(lra) ltac:(lra)).
    assert (0 < l' m) by nra.
    pose proof (Tangent x m ltac:(lra) ltac:(lra)). pose proof (Tangent m y ltac:(lra) ltac:(lra)).
    assert (l x <= l m) by nra. nra.
  - intros x y t X Y T. assert (M : 0 <= t * x + (1 - t) * y) by nra.
    pose proof (Rmult_le_compat_l t _ _ (proj1 T) (Tangent _ x M X)).
    pose proof (Rmult_le_compat_l (1 - t) _ _ ltac:(lra) (Tangent _ y M Y)). lra.
  - exists l'. intros x X. destruct (Smooth (x + 1)) as (top & T & [_ _ (K & Sign & Lipschitz)]).
    split; apply (limit_of_lipschitz _ _ _ K Sign); intros y Y Other;
      pose proof (Tangent x y X (proj1 Y)); pose proof (Tangent y x (proj1 Y) X);
      pose proof (Lipschitz x y ltac:(lra) ltac:(lra)); [| lra].
    replace (((l y - l x) / (y - x) - l' x) * (y - x)) with (l y - l x - l' x * (y - x))
      by (field; lra). lra.
Qed.

Lemma valid_scaled c l : 0 < c -> valid_price l -> valid_price (fun x => c * l x).
Proof.
  intros Positive [Sign Rise Convex [l' Derivative]]. split.
  - intros x X%Sign. nra.
  - intros x y X%Rise. nra.
  - intros x y t X Y T. specialize (Convex x y t X Y T). nra.
  - exists (fun x => c * l' x). intros x [D Continuous]%Derivative.
    split; [now apply Dmult_const |].
    apply (limit_mul (fun _ => c)); auto. apply (limit_free (fun _ => c) _ 0).
Qed.

Lemma valid_identity : valid_price (fun x => x).
Proof.
  split; intros; try lra. exists (fun _ => 1).
  split; [apply Dx | apply (limit_free (fun _ => 1) _ 0)].
Qed.

(** The lowest coefficient that is not zero is positive. *)
Fixpoint starts_positive (p : poly) :=
  match p with
  | [] => false
  | a :: q => if eqb zero a then starts_positive q else negb (leb a zero)
  end.

Lemma starts_positive_ok p y : starts_positive p = true -> 0 < y ->
  exists x, 0 < x < y /\ 0 < at_real p x.
Proof.
  intros Test Y. induction p as [| a q IH]; [easy |]. simpl in *. destruct (eqb zero a) eqn:Z.
  { destruct (IH Test) as (x & ? & ?). exists x. reals. split; nra. }
  destruct (leb_spec a zero) as [| A]; [easy |]. reals. destruct (poly_bounded q y) as [K Bound].
  assert (0 <= K) by (eapply Rle_trans, (Bound y); [apply Rabs_pos | apply Rabs_le; lra]).
  set (x := y * val a / (2 * val a + y * K)).
  assert (x * (2 * val a + y * K) = y * val a) by (unfold x; field; nra).
  assert (0 <= y * K) by nra. assert (0 < x) by nra. assert (x < y) by nra.
  assert (x * K < val a) by nra.
  exists x. split; auto. lapply (Bound x); [| apply Rabs_le; lra]. unfold Rabs.
  destruct Rcase_abs; nra.
Qed.

Definition starts_up c :=
  match c with
  | Last p => starts_positive p
  | Upto b p _ => negb (leb b zero) &&& starts_positive p
  end.

Lemma starts_up_ok c y : starts_up c = true -> 0 < y -> exists x, 0 < x < y /\ 0 < height c x.
Proof.
  destruct c as [| b p]; [apply starts_positive_ok |]. unfold height. simpl.
  destruct (leb_spec b zero); [easy |]. reals. intros Test Y.
  destruct (starts_positive_ok p (Rmin y (val b)) Test) as (x & [X [? ?]%Rmin_Rgt_l] & P);
    [now apply Rmin_pos |].
  exists x. destruct Rle_dec; lra.
Qed.

(** Each step of Horner's rule at top is nonnegative, so the polynomial rises from there on. *)
Fixpoint horner_signs (p : poly) top :=
  match p with [] => true | _ :: q => leb zero (at_number p top) &&& horner_signs q top end.

Lemma horner_signs_ok p top x : horner_signs p top = true -> 0 <= val top <= x ->
  0 <= at_real p (val top) <= at_real p x.
Proof.
  intros Test X. induction p; [simpl; lra |]. apply andb_prop in Test as [First Rest%IHp].
  reals. simpl in *. nra.
Qed.

(** All breakpoints are below top, and the last piece stays nonnegative from top on. *)
Fixpoint ends_up c top :=
  match c with
  | Last p => horner_signs p top
  | Upto b _ rest => negb (leb top b) &&& ends_up rest top
  end.

Lemma ends_up_ok c top x : ends_up c top = true -> 0 <= val top <= x -> 0 <= height c x.
Proof.
  unfold height. intros Test X. induction c as [p | b p rest IH]; simpl in *.
  - destruct (horner_signs_ok p top x); auto. lra.
  - destruct (leb_spec top b); [easy |]. destruct Rle_dec; [lra | auto].
Qed.

Lemma joined_beyond c top far : ends_up (slope_of (slope_of c)) top = true ->
  (joined c top = true -> joined c far = true) /\
  (joined (slope_of c) top = true -> joined (slope_of c) far = true).
Proof.
  induction c as [| b p rest IH]; simpl; auto. destruct (leb top b); [easy |]. intros []%IH.
  destruct (leb far b); auto. split; intros [-> ?]%andb_prop; auto.
Qed.

(** [curve_ok] tests the price up to top, and [ends_up] from there on. *)
Definition price_test squares c top :=
  leb zero top &&& curve_ok squares c top &&& starts_up (slope_of c) &&&
  ends_up (slope_of (slope_of c)) top.

Theorem price_test_ok squares c top : price_test squares c top = true -> valid_price (height c).
Proof.
  intros [[[Top Ok]%andb_prop Start]%andb_prop End]%andb_prop. reals.
  apply (smooth_valid _ (height (slope_of c))); auto using starts_up_ok.
  intros x. set (far := BigQ.of_Q (inject_Z (up x))). exists (val far). split.
  { unfold far. rewrite val_of_Q. unfold Q2R. simpl. destruct (archimed x). lra. }
  destruct (signs _ _ _ (curve_smooth _ _ _ Ok) 0); [lra |].
  pose proof Ok as [[[[J J']%andb_prop _]%andb_prop _]%andb_prop _]%andb_prop.
  destruct (joined_beyond c top far End). apply bends_smooth; auto.
  intros z Z. destruct (Rle_dec z (val top));
    [apply (curve_bends squares c top) | apply (ends_up_ok _ top)]; auto; lra.
Qed.
