(** The test that an edge's share of the gap inequality keeps above a bound on a stretch of loads.

    The test is that of the specification, with one change. Exact coefficients are very long at a
    high degree, so prices are rounded to whole numbers, and the bound allows for the error. *)

From Coq Require Import Reals ZArith List Lra Lia.
From Asrg Require Import Game Sums Numbers Polynomials Calculus.
Import ListNotations.

(** At most the least a z² + b z for z from low to high, and not 1 below it. *)
Definition lowest a b low high :=
  let (left, right) := (mul a low, mul a high) in
  let (first, last) := (add left b, add right b) in
  if ltb (add first left) zero &&& ltb zero (add last right) &&& ltb zero a
  then floor (mul (opp (mul b b)) (inv (mul (of_Z 4) a)))
  else min (mul first low) (mul last high).

Lemma lowest_ok a b low high z :
  val low <= z <= val high -> val (lowest a b low high) <= (val a * z + val b) * z.
Proof.
  intros Z. unfold lowest. destruct (ltb _ zero &&& ltb zero _ &&& ltb zero a) eqn:Inside.
  - conjuncts. eapply Rle_trans; [apply floor_ok |]. reals.
    apply (Rmult_le_reg_r (4 * val a)); [lra |].
    rewrite Rmult_assoc, Rinv_l by lra. pose proof (pow2_ge_0 (2 * val a * z + val b)). lra.
  - destruct (ltb_spec (add (add (mul a low) b) (mul a low)) zero),
      (ltb_spec zero (add (add (mul a high) b) (mul a high))), (ltb_spec zero a); try easy;
        clear Inside;
      reals; generalize dependent (val a); generalize dependent (val b);
      generalize dependent (val low); generalize dependent (val high); intros h l Z B A; intros;
      (destruct (Rle_dec 0 (A * (z + l) + B));
       [eapply Rle_trans; [apply Rmin_l |]; nra
       | eapply Rle_trans; [apply Rmin_r |]; assert (A * (z + h) + B <= 0); nra]).
Qed.

(** ** Prices in whole numbers *)

Definition count_of (p : poly) := Z.of_nat (length p).

Lemma floors_ok p t :
  0 <= t <= 1 -> Rabs (at_real (map floor p) t - at_real p t) <= IZR (count_of p).
Proof.
  intros T. unfold count_of. rewrite <- INR_IZR_INZ. induction p as [| a p IH]; [simpl; by_signs |].
  cbn [length map at_real]. rewrite S_INR.
  generalize (floor_ok a) (Rabs_product t _ 1 _ ltac:(by_signs) IH). by_signs.
Qed.

(** Nearly p (unit (a + h t)) as a polynomial in t, and a bound on the error. *)
Fixpoint rounded (p : poly) (a h unit : number) : poly * Z :=
  match p with
  | [] => ([], 0%Z)
  | c :: rest =>
      let (q, error) := rounded rest a h unit in
      let exact := scale unit (times [a; h] q) in
      (plus [c] (trim (map floor exact)), (error + count_of exact)%Z)
  end.

Lemma rounded_ok p a h unit t (y := val unit * (val a + val h * t)) : 0 <= t <= 1 -> 0 <= y <= 1 ->
  Rabs (at_real (fst (rounded p a h unit)) t - at_real p y) <= IZR (snd (rounded p a h unit)).
Proof.
  intros T Y. induction p as [| c p IH]; [simpl; by_signs |]. cbn [rounded].
  destruct (rounded p a h unit) as [q error]. cbn [fst snd] in *.
  rewrite plus_ok, trim_ok, plus_IZR.
  generalize (floors_ok (scale unit (times [a; h] q)) t T)
    (Rabs_product y _ 1 _ ltac:(by_signs) IH).
  rewrite scale_ok, times_ok. cbn [at_real]. unfold y. by_signs.
Qed.

(** The n coefficients in s of (1 + s)^(n - 1) p (1 / (1 + s)), if [so_far] is empty. *)
Fixpoint spread (n : nat) (p so_far : poly) : poly :=
  match n with
  | O => so_far
  | S n => spread n (tl p) (plus so_far (hd zero p :: so_far))
  end.

Lemma spread_ok s t : t * (1 + s) = 1 -> forall n p so_far, (length p <= n)%nat ->
  at_real (spread n p so_far) s = (1 + s) ^ n * (at_real so_far s + t * at_real p t).
Proof.
  intros T. induction n; intros p so_far L; [destruct p; simpl in *; [ring | lia] |].
  cbn [spread]. rewrite IHn, plus_ok by (destruct p; simpl in *; lia).
  transitivity ((1 + s) ^ n * ((1 + s) * at_real so_far s + t * (1 + s) * at_real p t));
    [rewrite T; destruct p; simpl; reals | simpl]; ring.
Qed.

(** ** The share *)

(** A leg whose flow is k + z, with z in [changes], adds
    (weight price + own (k + z) slope - rise) z, where [held] is own k. *)
Record term := Term {
  term_leg : nat; weight : number; own : number; held : number; rise : number; changes : interval }.

Definition share (ts : list term) (z : nat -> R) (unit price slope : R) := sum ts (fun t =>
  (val (weight t) * price + (val (held t) + val (own t) * z (term_leg t)) * slope - val
    (rise t) * unit)
  * z (term_leg t)).

Definition in_ranges ts (z : nat -> R) := forall t, In t ts -> inside (z (term_leg t)) (changes t).
Definition change ts (z : nat -> R) := sum ts (fun t => z (term_leg t)).

(** By how much an error of 1 in the price and in the slope can move the share. *)
Definition sensitivity ts := total ts (fun t =>
  let most := max (size (fst (changes t))) (size (snd (changes t))) in
  mul (add (size (weight t)) (add (size (held t)) (mul (size (own t)) most))) most).

Lemma sensitivity_ok ts z p d p' d' error : in_ranges ts z ->
  Rabs (p - p') <= error -> Rabs (d - d') <= error ->
  share ts z 1 p d - error * val (sensitivity ts) <= share ts z 1 p' d'.
Proof.
  intros Ranges P D. unfold share, sensitivity. rewrite val_total.
  rewrite <- (sum_scale error _ _ _ (fun _ _ => eq_refl)), <- sum_minus. apply sum_le.
  intros t T%Ranges. cbv zeta. set (most := max _ _).
  assert (Z : Rabs (z (term_leg t)) <= val most)
    by (revert T; unfold most, inside; reals; by_signs).
  clearbody most. reals.
  pose proof (Rabs_product _ _ _ _ (Rabs_product (val (weight t)) _ _ _ (Rle_refl _) P) Z) as A.
  pose proof (Rabs_product _ _ _ _ (Rabs_product (val (held t)) _ _ _ (Rle_refl _) D) Z) as B.
  pose proof (Rabs_product _ _ _ _
    (Rabs_product _ _ _ _ (Rabs_product (val (own t)) _ _ _ (Rle_refl _) D) Z) Z) as C.
  apply (Rle_trans _ _ _ (Rle_abs _)) in A, B, C. lra.
Qed.

Section Stretch.
  (** The legs' changes sum to a number from [below] to [above]. *)
  Variables (ts : list term) (below above bound : number).

  (** One coefficient of the share, less the bound, when each flow runs freely over its range. *)
  Definition least_coefficient unit price slope multiplier :=
    sub (total ts (fun t =>
           lowest (mul (own t) slope)
             (sub (add (mul (weight t) price) (mul (held t) slope))
               (add (mul (rise t) unit) multiplier))
             (fst (changes t)) (snd (changes t))))
        (mul bound unit).

  Fixpoint no_negative (units prices slopes multipliers : poly) (carry : number) : bool :=
    match units, prices, slopes, multipliers with
    | [], [], [], [] => leb zero carry
    | w :: units, p :: prices, d :: slopes, m :: multipliers =>
        let least := least_coefficient w p d m in
        leb zero (add (add carry least) (mul m above)) &&&
        no_negative units prices slopes multipliers (add least (mul m below))
    | _, _, _, _ => false
    end.

  Lemma no_negative_ok z s : in_ranges ts z -> 0 <= s ->
    (1 + s) * change ts z = val above + s * val below ->
    forall units prices slopes multipliers carry,
      no_negative units prices slopes multipliers carry = true ->
    0 <= val carry + (1 + s) * (share ts z (at_real units s) (at_real prices s) (at_real slopes s)
                                - val bound * at_real units s).
  Proof.
    intros Ranges S Sum.
    induction units as [| w units IH]; intros [| p prices] [| d slopes] [| m multipliers] carry;
      try easy;
      cbn [no_negative at_real].
    { intros H. unfold share. rewrite sum_zero by (intros; ring). reals. lra. }
    intros [First Rest%IH]%andb_prop. clear IH.
    assert (Least : val (least_coefficient w p d m) + val m * change ts z
                    <= share ts z (val w) (val p) (val d) - val bound * val w).
    { clear First Rest. unfold least_coefficient, change. rewrite val_sub, val_mul, val_total.
      rewrite <- (sum_scale (val m) _ _ _ (fun _ _ => eq_refl)).
      enough (forall a b c d, a + b <= c -> a - d + b <= c - d) as Step by
        (apply Step; rewrite <- sum_plus; apply sum_le; intros t T%Ranges;
         eapply Rle_trans; [apply Rplus_le_compat_r, lowest_ok, T | reals; lra]).
      intros; lra. }
    replace (share ts z (_ + _) _ _) with (1 * share ts z (val w) (val p) (val d) +
      s * share ts z (at_real units s) (at_real prices s) (at_real slopes s))
      by (symmetry; apply sum_linear; intros; ring).
    generalize dependent (least_coefficient w p d m). intros least First Rest Least. reals.
    apply (Rmult_le_pos s) in Rest; auto. apply (Rmult_le_compat_l (1 + s)) in Least; [| lra].
    apply (Rmult_eq_compat_l (val m)) in Sum. lra.
  Qed.

  (** The price and the slope are polynomials in the share t of the way from [below] to [above]. *)
  Definition keeps_above (price slope multipliers : poly) :=
    let n := length multipliers in
    (1 <=? n) &&& (length price <=? n) &&& (length slope <=? n) &&&
    no_negative (spread n [one] []) (spread n price []) (spread n slope []) multipliers zero.

  Lemma keeps_above_ok price slope multipliers z t :
    keeps_above price slope multipliers = true -> in_ranges ts z -> 0 < t <= 1 ->
    change ts z = val below + (val above - val below) * t ->
    val bound <= share ts z 1 (at_real price t) (at_real slope t).
  Proof.
    intros [[[N%Nat.leb_le P%Nat.leb_le]%andb_prop D%Nat.leb_le]%andb_prop Test]%andb_prop Ranges T
      Sum.
    set (s := / t - 1). assert (Inverse : t * (1 + s) = 1) by (unfold s; field; lra).
    assert (S : 0 <= s) by nra.
    apply (no_negative_ok z s) in Test; auto; [| rewrite Sum; unfold s; field; lra].
    rewrite !(spread_ok s t Inverse) in Test by auto. cbn [at_real] in Test. reals.
    pose proof (pow_lt (1 + s) (length multipliers) ltac:(lra)). set (power := (1 + s) ^ _) in *.
    replace (share ts z (power * _) _ _) with
      (power * t * share ts z 1 (at_real price t) (at_real slope t))
      in Test by (symmetry; apply sum_scale; intros; ring).
    apply (Rmult_le_reg_l (power * (t * (1 + s)))); [rewrite Inverse |]; lra.
  Qed.
End Stretch.
