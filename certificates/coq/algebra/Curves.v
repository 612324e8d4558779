(** Piecewise polynomial prices, and the test that one is smooth and convex. *)

From Coq Require Import Reals List Lra.
From Asrg Require Import Marginal Numbers Polynomials Calculus.
Import ListNotations.

Inductive curve := Last (p : poly) | Upto (b : number) (p : poly) (rest : curve).

Fixpoint piece (c : curve) (x : R) : poly :=
  match c with Last p => p | Upto b p rest => if Rle_dec x (val b) then p else piece rest x end.

Definition height (c : curve) (x : R) := at_real (piece c x) x.

Fixpoint slope_of (c : curve) : curve :=
  match c with
  | Last p => Last (derivative p)
  | Upto b p rest => Upto b (derivative p) (slope_of rest)
  end.

Lemma piece_slope c x : piece (slope_of c) x = derivative (piece c x).
Proof. induction c; simpl; [| destruct Rle_dec]; auto. Qed.

Fixpoint height_at (c : curve) (x : number) : number :=
  match c with
  | Last p => at_number p x
  | Upto b p rest => if leb x b then at_number p x else height_at rest x
  end.

Lemma height_at_ok c x : val (height_at c x) = height c (val x).
Proof.
  unfold height. induction c; simpl; [now reals |].
  destruct (leb_spec x b), Rle_dec; reals; auto; lra.
Qed.

(** The test passes for each piece, on its share of the interval from low to high. That interval
    holds its left end only if it is closed. *)
Fixpoint on_pieces (test : poly -> number -> number -> bool) (closed : bool) c low high : bool :=
  match c with
  | Last p => test p low high
  | Upto b p rest =>
      if (if closed then leb low b else negb (leb b low))
      then (if leb high b then test p low high
            else test p low b &&& on_pieces test false rest b high)
      else on_pieces test closed rest low high
  end.

Lemma on_pieces_ok test c x high : forall closed low,
  on_pieces test closed c low high = true ->
  (if closed then val low <= x else val low < x) -> x <= val high ->
  exists a b, test (piece c x) a b = true /\ val a <= x <= val b.
Proof.
  induction c as [| b p rest IH]; simpl; intros closed low H Low High.
  { exists low, high. destruct closed; split; auto; lra. }
  destruct closed, (leb_spec low b), (leb_spec b low), (leb_spec high b), (Rle_dec x (val b));
    simpl in H; try lra; conjuncts;
    solve [do 2 eexists; split; [eassumption | lra] | eapply IH; [eassumption | simpl; lra ..]].
Qed.

(** The pieces meet at each breakpoint below top. *)
Fixpoint joined (c : curve) (top : number) : bool :=
  match c with
  | Last _ => true
  | Upto b p rest =>
    if leb top b then true else eqb (at_number p b) (height_at rest b) &&& joined rest top
  end.

(** The same for F, which makes a function of each piece. *)
Fixpoint meets (F : poly -> R -> R) (c : curve) (top : R) : Prop :=
  match c with
  | Last _ => True
  | Upto b p rest => top <= val b \/ F p (val b) = F (piece rest (val b)) (val b) /\
    meets F rest top
  end.

Lemma rises_in_pieces F G c top m y :
  (forall p, derives (F p) (G p)) -> meets F c top -> y <= top -> forall x, x <= y ->
  (forall z, x < z < y -> m <= G (piece c z) z) ->
  m * (y - x) <= F (piece c y) y - F (piece c x) x.
Proof.
  intros D. induction c as [| b p rest IH]; simpl; intros J Y x XY Slope.
  { now apply (rises_by _ (G p)). }
  assert (Left : forall u, x <= u <= y -> u <= val b -> m * (u - x) <= F p u - F p x).
  { intros u U B. apply (rises_by _ (G p)); [auto | lra |]. intros z Z.
    specialize (Slope z ltac:(lra)). destruct Rle_dec; lra. }
  destruct (Rle_dec y (val b)); [destruct Rle_dec; [apply Left |]; lra |].
  destruct J as [| [Meet J]]; [lra |].
  assert (Right : forall u, x <= u <= y -> val b <= u ->
    m * (y - u) <= F (piece rest y) y - F (piece rest u) u).
  { intros u U B. apply IH; auto; [lra |]. intros z Z. specialize (Slope z ltac:(lra)).
    destruct Rle_dec; lra. }
  destruct (Rle_dec x (val b)); [| apply Right; lra].
  specialize (Left (val b) ltac:(lra) ltac:(lra)). specialize (Right (val b) ltac:(lra) ltac:(lra)).
  lra.
Qed.

Lemma curve_mean_value c top s m y : joined c top = true -> y <= val top -> forall x, x <= y ->
  (forall z, x < z < y -> m <= s * height (slope_of c) z) ->
  m * (y - x) <= s * (height c y - height c x).
Proof.
  intros J Y x XY Slope. rewrite (Rmult_minus_distr_l s).
  apply (rises_in_pieces _ _ c (val top) m y (derives_scaled s)); auto.
  - clear - J. induction c; simpl in *; auto. destruct (leb_spec top b); auto.
    apply andb_prop in J as [Meet%eqb_eq J]. rewrite height_at_ok, at_number_ok in Meet.
    rewrite Meet. auto.
  - intros z Z. rewrite <- piece_slope. now apply Slope.
Qed.

(** Between low and high, the slope of c is within [error] of [middle]. *)
Definition slope_near c low high middle error :=
  on_pieces (fun p a b => nonnegative (minus p [sub middle error]) a b
                          &&& nonnegative (minus [add middle error] p) a b)
    false (slope_of c) low high.

Lemma slope_near_ok c top low high middle error x y :
  joined c top = true -> val high <= val top -> slope_near c low high middle error = true ->
  inside x (low, high) -> inside y (low, high) ->
  Rabs (height c y - height c x - val middle * (y - x)) <= val error * Rabs (y - x).
Proof.
  unfold inside. simpl. intros J Top Near.
  assert (Slope : forall z, val low < z <= val high ->
            val middle - val error <= height (slope_of c) z <= val middle + val error).
  { intros z [A B]. destruct (on_pieces_ok _ _ z _ _ _ Near A B) as (a & b & [L U]%andb_prop & Z).
    apply (nonnegative_ok _ _ _ z) in L, U; auto. rewrite minus_ok in L, U. simpl in L, U. reals.
    unfold height. lra. }
  assert (Rise : forall x y, val low <= x -> x <= y -> y <= val high ->
    (val middle - val error) * (y - x) <= 1 * (height c y - height c x) /\
    - (val middle + val error) * (y - x) <= -1 * (height c y - height c x)).
  { intros. split; apply (curve_mean_value c top); auto; try lra;
      intros z Z; specialize (Slope z ltac:(lra)); lra. }
  intros X Y. apply Rabs_le. unfold Rabs.
  destruct Rcase_abs; [destruct (Rise y x) | destruct (Rise x y)]; lra.
Qed.

Lemma curve_bounded c B : exists K, 0 <= K /\ forall x, Rabs x <= B -> height c x <= K.
Proof.
  assert (P : forall p, exists K, 0 <= K /\ forall x, Rabs x <= B -> at_real p x <= K).
  { intros p. destruct (poly_bounded p B) as [K H]. exists (Rabs K). split; [apply Rabs_pos |].
    intros x X%H. pose proof (Rle_abs K). pose proof (Rle_abs (at_real p x)). lra. }
  unfold height. induction c as [| b p rest (K & ? & H)]; simpl; auto.
  destruct (P p) as (K' & ? & H'). exists (K + K'). split; [lra |].
  intros x X. specialize (H x X). specialize (H' x X). destruct Rle_dec; lra.
Qed.

(** Halving never settles the sign at a double root, so a list of factorisations s² q may help. *)
Definition nonnegative_with (squares : list (poly * poly)) p a b :=
  if existsb (fun '(s, q) => vanishes (minus p (times (times s s) q)) &&& nonnegative q a b) squares
  then true else nonnegative p a b.

Lemma nonnegative_with_ok squares p a b x :
  nonnegative_with squares p a b = true -> val a <= x <= val b -> 0 <= at_real p x.
Proof.
  unfold nonnegative_with. destruct existsb eqn:H; [intros _ X | apply nonnegative_ok].
  apply existsb_exists in H as ([s q] & _ & [Same Sign]%andb_prop).
  apply (vanishes_ok _ x) in Same. apply (nonnegative_ok _ _ _ x) in Sign; auto. reals. nra.
Qed.

Definition curve_ok squares c top :=
  joined c top &&& joined (slope_of c) top &&&
  leb zero (height_at c zero) &&& leb zero (height_at (slope_of c) zero) &&&
  if leb top zero then true
  else on_pieces (nonnegative_with squares) false (slope_of (slope_of c)) zero top.

Lemma bends_smooth c top : joined c top = true -> joined (slope_of c) top = true ->
  0 <= height c 0 -> 0 <= height (slope_of c) 0 ->
  (forall z, 0 < z < val top -> 0 <= height (slope_of (slope_of c)) z) ->
  smooth (height c) (height (slope_of c)) (val top).
Proof.
  intros J J' Value Slope Bends.
  assert (Rising : forall x y, 0 <= x -> x <= y -> y <= val top ->
                               height (slope_of c) x <= height (slope_of c) y).
  { intros x y X XY Y. pose proof (curve_mean_value _ _ 1 0 y J' Y x XY) as M.
    lapply M; [lra |]. intros z Z. rewrite Rmult_1_l. apply Bends. lra. }
  assert (Tangent : forall x y, 0 <= x <= val top -> 0 <= y <= val top ->
                    height c x + height (slope_of c) x * (y - x) <= height c y).
  { intros x y X Y. destruct (Rle_dec x y).
    - lapply (curve_mean_value _ _ 1 (height (slope_of c) x) y J (proj2 Y) x ltac:(lra)); [lra |].
      intros z Z. rewrite Rmult_1_l. apply Rising; lra.
    - lapply (curve_mean_value _ _ (-1) (- height (slope_of c) x) x J (proj2 X) y ltac:(lra));
        [lra |].
      intros z Z. pose proof (Rising z x). lra. }
  split; auto.
  - intros x X. pose proof (Rising 0 x). pose proof (Tangent 0 x ltac:(lra) X). nra.
  - destruct (curve_bounded (slope_of (slope_of c)) (val top)) as (K & ? & Bound).
    exists K. split; auto.
    assert (L : forall x y, 0 <= x -> x <= y -> y <= val top ->
                - K * (y - x) <= -1 * (height (slope_of c) y - height (slope_of c) x)).
    { intros. apply (curve_mean_value _ top); auto. intros z Z.
      lapply (Bound z); [| apply Rabs_le]; lra. }
    intros x y X Y. destruct (Rle_dec x y);
      [specialize (L x y (proj1 X) ltac:(lra) (proj2 Y))
      | specialize (L y x (proj1 Y) ltac:(lra) (proj2 X))]; nra.
Qed.

Lemma curve_bends squares c top z : curve_ok squares c top = true -> 0 < z <= val top ->
  0 <= height (slope_of (slope_of c)) z.
Proof.
  intros [_ Bends]%andb_prop Z. destruct (leb_spec top zero); [reals; lra |].
  destruct (on_pieces_ok _ _ z _ _ _ Bends) as (a & b & T & I); [reals; lra .. |].
  eapply nonnegative_with_ok; eauto.
Qed.

Theorem curve_smooth squares c top :
  curve_ok squares c top = true -> smooth (height c) (height (slope_of c)) (val top).
Proof.
  intros Ok. pose proof Ok as [[[[J J']%andb_prop Value]%andb_prop Slope]%andb_prop _]%andb_prop.
  reals. rewrite height_at_ok, val_zero in Value, Slope. apply bends_smooth; auto.
  intros z Z. apply (curve_bends squares c top); auto. lra.
Qed.
