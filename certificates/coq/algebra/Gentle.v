(** A price is gentle if x l''(x) <= 2 l'(x), as a cubic with nonnegative coefficients is. On such
    an edge, marginal costs rise along any change of the flows, whatever the number of players. *)

From Coq Require Import Reals List Lra.
From Asrg Require Import Game Sums Marginal Numbers Polynomials Calculus Curves.
Import ListNotations.

(** Gentleness, without the second derivative: 3 l(x) - x l'(x) does not fall. *)
Definition gentle (l l' : R -> R) (low high : R) :=
  forall x y, low <= x -> x <= y -> y <= high -> 3 * l x - x * l' x <= 3 * l y - y * l' y.

Section Edge.
  Variables (l l' : R -> R) (top : R).
  Hypothesis Smooth : smooth l l' top.

  Lemma slopes_rise x y : 0 <= x -> x < y -> y <= top -> 0 <= l' x <= l' y.
  Proof.
    intros. assert (X : 0 <= x <= top) by lra. assert (Y : 0 <= y <= top) by lra.
    pose proof (tangent _ _ _ Smooth x y X Y). pose proof (tangent _ _ _ Smooth y x Y X).
    destruct (signs _ _ _ Smooth x X). nra.
  Qed.

  (** The slope grows no faster than a square. *)
  Lemma slope_below_square x y :
    gentle l l' x y -> 0 < x -> x < y -> y <= top -> l' y * x ^ 2 <= l' x * y ^ 2.
  Proof.
    intros Gentle X XY Y.
    enough (H : - (l' x / x ^ 2) <= - (l' y / y ^ 2)).
    { apply (Rmult_le_compat_r (x ^ 2 * y ^ 2)) in H; [| nra]. field_simplify in H; lra. }
    apply (never_falls (fun z => - (l' z / z ^ 2)) x y (l' y * 3 / x ^ 4)); auto. intros u v U UV V.
    pose proof (Gentle u v ltac:(lra) ltac:(lra) ltac:(lra)).
    pose proof (tangent _ _ _ Smooth v u ltac:(lra) ltac:(lra)).
    assert (Step : u * (l' v - l' u) <= 2 * l' v * (v - u)) by lra.
    assert (Slope : 0 <= l' v <= l' y).
    { pose proof (slopes_rise u v). destruct V as [V | ->]; [pose proof (slopes_rise v y) |]; lra. }
    assert (Inverse : 0 < / v < / u /\ / u <= / x).
    { repeat split; [apply Rinv_0_lt_compat | apply Rinv_lt_contravar | apply Rinv_le_contravar];
        nra. }
    assert (Powers : (/ u) ^ 2 * (/ v) ^ 2 + 2 * ((/ u) ^ 3 * / v) <= 3 * (/ x) ^ 4).
    { assert ((/ u) ^ 4 <= (/ x) ^ 4) by (apply pow_incr; lra).
      assert (0 < (/ u) ^ 2) by nra. assert (0 < (/ u) ^ 3) by nra.
      assert ((/ v) ^ 2 <= (/ u) ^ 2) by nra. nra. }
    apply (Rmult_le_compat_l ((/ u) ^ 3)) in Step; [| apply pow_le; lra].
    apply Rle_trans with (l' v * ((/ u) ^ 2 * (/ v) ^ 2 + 2 * ((/ u) ^ 3 * / v)) * (v - u) ^ 2).
    - apply Rminus_le. eapply Rle_trans, Rle_minus, Step. right. field. lra.
    - apply Rmult_le_compat_r; [apply pow2_ge_0 |].
      replace (l' y * 3 / x ^ 4) with (l' y * (3 * (/ x) ^ 4)) by (field; lra).
      pose proof (pow_le (/ x) 4 ltac:(lra)). nra.
  Qed.

  Lemma rise_outweighs x y : gentle l l' x y -> 0 <= x -> x < y -> y <= top -> 0 < l' x + l' y ->
    (l' y - l' x) ^ 2 * (x + y) ^ 2 < 8 * (l' x + l' y) * ((l y - l x) * (y - x)).
  Proof.
    intros Gentle X XY Y Sum. destruct (slopes_rise x y X XY Y) as [A AB].
    set (s := (l' x + l' y) * (y - x)). set (t := (l' y - l' x) * (x + y)).
    assert (T : 0 <= t < 2 * s).
    { unfold s, t. split; [nra |]. destruct (Rlt_dec (3 * x) y); [nra |].
      pose proof (slope_below_square x y Gentle ltac:(lra) XY Y) as Square.
      assert (0 < x ^ 2) by nra. assert (0 < l' x) by nra.
      pose proof (Rmult_lt_0_compat (l' x) _ ltac:(auto) (pow_lt (y - x) 3 ltac:(lra))).
      apply (Rmult_le_compat_l (3 * x - y)) in Square; [| lra].
      apply (Rmult_lt_reg_l (x ^ 2)); lra. }
    assert (Rise : s + t <= 6 * (l y - l x)) by (pose proof (Gentle x y); unfold s, t; lra).
    enough (t ^ 2 < 8 * s * (l y - l x)) by (unfold s, t in *; lra).
    clearbody s t. nra.
  Qed.

  (** The users' flows change from a to b. *)
  Variables (users : list nat) (a b : nat -> R).
  Notation x := (sum users a).
  Notation y := (sum users b).
  Hypothesis Signs : forall i, In i users -> 0 <= a i /\ 0 <= b i.
  Hypotheses (X : x <= top) (Y : y <= top).

  Definition rise := sum users (fun i => (l y + b i * l' y - (l x + a i * l' x)) * (b i - a i)).

  Lemma rise_split :
    rise = (l y - l x) * (y - x) + sum users (fun i => (b i * l' y - a i * l' x) * (b i - a i)).
  Proof.
    rewrite <- sum_minus, <- (Rmult_1_l (sum users (fun i => _ * _))).
    apply sum_linear. intros. ring.
  Qed.

  Lemma loads_in_range : 0 <= x <= top /\ 0 <= y <= top.
  Proof. repeat split; auto; apply sum_nonneg; now apply Signs. Qed.

  Lemma price_rises : 0 <= (l y - l x) * (y - x).
  Proof.
    destruct loads_in_range as [A B], (signs _ _ _ Smooth _ A), (signs _ _ _ Smooth _ B).
    pose proof (tangent _ _ _ Smooth _ _ A B). pose proof (tangent _ _ _ Smooth _ _ B A).
    destruct (Rle_dec x y); [assert (l x <= l y) | assert (l y <= l x)]; nra.
  Qed.

  Definition rises_strictly :=
    0 <= rise /\ (rise <= 0 -> 0 < l' x + l' y -> forall i, In i users -> b i = a i).

  (** If the slope is the same, or the flows start from nothing, the rise is a sum of squares. *)
  Lemma rise_by_squares :
    (forall i, In i users -> a i * l' x = a i * l' y) -> l' x <= l' y -> rises_strictly.
  Proof.
    intros Same Order. destruct (signs _ _ _ Smooth _ (proj2 loads_in_range)) as [_ Slope].
    pose proof price_rises. unfold rises_strictly.
    rewrite rise_split, (sum_scale (l' y) (fun i => (b i - a i) ^ 2) users (fun i => _ * _))
      by (intros i ->%Same; ring).
    pose proof (sum_nonneg users (fun i => (b i - a i) ^ 2) (fun _ _ => pow2_ge_0 _)).
    split; [nra |]. intros Zero Positive i I.
    assert ((b i - a i) ^ 2 = 0); [| nra].
    apply (terms_vanish users (fun i => (b i - a i) ^ 2)); auto using pow2_ge_0. nra.
  Qed.

  Theorem unused_rises : x <= 0 -> rises_strictly.
  Proof.
    intros Unused. destruct loads_in_range. apply rise_by_squares.
    - intros i I. rewrite (terms_vanish users a); auto; [ring | apply Signs].
    - destruct (Req_dec x y) as [<- |]; [lra | apply slopes_rise; lra].
  Qed.

  Theorem gentle_rises low high :
    gentle l l' low high -> low <= x <= high -> low <= y <= high -> rises_strictly.
  Proof.
    intros Gentle X' Y'.
    assert (Between : gentle l l' x y /\ gentle l l' y x)
      by (split; intros u v ? ? ?; apply Gentle; lra).
    destruct Between as [Up Down], loads_in_range as [A B].
    destruct (Req_dec (l' x) (l' y)) as [Same | Differ].
    { apply rise_by_squares; intros; rewrite Same; lra. }
    destruct (signs _ _ _ Smooth _ A) as [_ A'], (signs _ _ _ Smooth _ B) as [_ B'].
    assert (Sum : 0 < l' x + l' y) by lra.
    assert (Key : (l' y - l' x) ^ 2 * (x + y) ^ 2 < 8 * (l' x + l' y) * ((l y - l x) * (y - x))).
    { destruct (Rtotal_order x y) as [| []]; [| congruence |];
        [pose proof (rise_outweighs x y Up) | pose proof (rise_outweighs y x Down)]; lra. }
    enough (0 < rise) by (split; lra). rewrite rise_split.
    (* Complete the square in each player's change. *)
    assert (Squares : sum users (fun i => - ((l' y - l' x) ^ 2 * (x + y)) * (a i + b i)) <=
      sum users (fun i => 8 * (l' x + l' y) * ((b i * l' y - a i * l' x) * (b i - a i)))).
    { apply sum_le. intros i I. destruct (Signs i I).
      assert (a i <= x /\ b i <= y) as [] by (split; apply term_le_sum; auto; apply Signs).
      pose proof (pow2_ge_0 (2 * (l' x + l' y) * (b i - a i) + (l' y - l' x) * (a i + b i))).
      assert (0 <= (a i + b i) * (x + y - (a i + b i))) as Share by nra.
      pose proof (Rmult_le_pos _ _ (pow2_ge_0 (l' y - l' x)) Share). lra. }
    rewrite !(sum_scale _ _ users (fun i => _ * _) (fun _ _ => eq_refl)), sum_plus in Squares.
    apply (Rmult_lt_reg_l (8 * (l' x + l' y))); lra.
  Qed.
End Edge.

(** ** The test *)

Fixpoint spare (c : curve) : curve :=
  let of_piece p := minus (scale (add one (add one one)) p) (zero :: derivative p) in
  match c with Last p => Last (of_piece p) | Upto b p rest => Upto b (of_piece p) (spare rest) end.

Definition is_gentle squares c (span : interval) :=
  joined (spare c) (snd span) &&&
  on_pieces (nonnegative_with squares) false (slope_of (spare c)) (fst span) (snd span).

Lemma is_gentle_ok squares c span : is_gentle squares c span = true ->
  gentle (height c) (height (slope_of c)) (val (fst span)) (val (snd span)).
Proof.
  intros [J Slope]%andb_prop x y X XY Y.
  assert (Spare : forall z, height (spare c) z = 3 * height c z - z * height (slope_of c) z).
  { clear. intros z. unfold height.
    induction c; cbn [spare slope_of piece]; try destruct Rle_dec; auto;
      rewrite minus_ok, scale_ok; cbn [at_real]; reals; ring. }
  rewrite <- !Spare. lapply (curve_mean_value _ _ 1 0 y J Y x XY); [lra |]. intros z Z.
  destruct (on_pieces_ok _ _ z _ _ _ Slope) as (u & v & T & I); [reals; lra .. |].
  rewrite Rmult_1_l. eapply nonnegative_with_ok; eauto.
Qed.
