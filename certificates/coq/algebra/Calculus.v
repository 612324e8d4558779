(** The mean value inequality and the intermediate value theorem, for polynomials. The first is
    proved afresh, because the standard library's proof assumes the excluded middle. *)

From Coq Require Import Reals List Lra.
From Asrg Require Import Numbers Polynomials.

Lemma Rabs_product x y a b : Rabs x <= a -> Rabs y <= b -> Rabs (x * y) <= a * b.
Proof. intros. rewrite Rabs_mult. apply Rmult_le_compat; auto using Rabs_pos. Qed.

Lemma poly_bounded p B : exists K, forall x, Rabs x <= B -> Rabs (at_real p x) <= K.
Proof.
  induction p as [| a p [K H]]; simpl; [exists 0; intros; rewrite Rabs_R0; lra |].
  exists (Rabs (val a) + B * K). intros x X.
  eapply Rle_trans; [apply Rabs_triang | apply Rplus_le_compat_l, Rabs_product; auto].
Qed.

Lemma taylor p B : exists K, forall x y, Rabs x <= B -> Rabs y <= B ->
  Rabs (at_real p y - at_real p x - at_real (derivative p) x * (y - x)) <= K * (y - x) ^ 2.
Proof.
  induction p as [| a p [K H]]; [exists 0; intros; simpl; apply Rabs_le; lra |].
  destruct (poly_bounded (derivative p) B) as [D Slope].
  exists (B * K + D). intros x y X Y. rewrite derivative_cons. cbn [at_real].
  pose proof (Rabs_product _ _ _ _ Y (H x y X Y)) as First.
  pose proof (Rabs_product _ _ _ _ (Slope x X) (Req_le _ _ (Rabs_pos_eq _ (pow2_ge_0 (y - x))))).
  revert First H0. unfold Rabs. repeat destruct Rcase_abs; lra.
Qed.

(** A function that falls by at most K h² over each step h does not fall: halve the steps. *)
Lemma never_falls (q : R -> R) a b K :
  (forall x y, a <= x -> x < y -> y <= b -> q x - q y <= K * (y - x) ^ 2) -> a < b -> q a <= q b.
Proof.
  intros H AB.
  assert (Halved : forall n x y, a <= x -> x < y -> y <= b ->
                                 (q x - q y) * 2 ^ n <= K * (y - x) ^ 2).
  { induction n; intros x y X L Y; [specialize (H x y X L Y); lra |].
    pose proof (IHn x ((x + y) / 2) X ltac:(lra) ltac:(lra)).
    pose proof (IHn ((x + y) / 2) y ltac:(lra) ltac:(lra) Y). simpl in *. lra. }
  destruct (Rle_dec (q a) (q b)); auto.
  set (ratio := K * (b - a) ^ 2 / (q a - q b)).
  assert (ratio * (q a - q b) = K * (b - a) ^ 2) by (unfold ratio; field; lra).
  destruct (Pow_x_infinity 2) with (b := ratio + 1) as [k Large]; [rewrite Rabs_pos_eq; lra |].
  specialize (Large k (le_n k)). rewrite Rabs_pos_eq in Large by (apply pow_le; lra).
  specialize (Halved k a b ltac:(lra) AB ltac:(lra)). nra.
Qed.

(** G is the derivative of F, with an error of second order. *)
Definition derives (F G : R -> R) := forall B, exists K, forall x y, Rabs x <= B -> Rabs y <= B ->
  Rabs (F y - F x - G x * (y - x)) <= K * (y - x) ^ 2.

Lemma derives_scaled s p :
  derives (fun x => s * at_real p x) (fun x => s * at_real (derivative p) x).
Proof.
  intros B. destruct (taylor p B) as [K T]. exists (Rabs s * K). intros x y X Y.
  eapply Rle_trans, Rle_trans;
    [right; apply f_equal | apply (Rabs_product s _ _ _ (Rle_refl _) (T x y X Y)) | right]; ring.
Qed.

Lemma derives_sum F G F' G' :
  derives F G -> derives F' G' -> derives (fun x => F x + F' x) (fun x => G x + G' x).
Proof.
  intros D D' B. destruct (D B) as [K T], (D' B) as [K' T']. exists (K + K'). intros x y X Y.
  generalize (T x y X Y) (T' x y X Y). by_signs.
Qed.

Theorem rises_by F G m a b : derives F G ->
  a <= b -> (forall z, a < z < b -> m <= G z) -> m * (b - a) <= F b - F a.
Proof.
  intros D [AB | ->] Slope; [| lra]. destruct (D (Rabs a + Rabs b)) as [K T].
  enough (F a - m * a <= F b - m * b) by lra.
  apply (never_falls (fun x => F x - m * x) a b (K / 2)); auto.
  intros x y X L Y. set (c := (x + y) / 2).
  assert (Near : forall z, a <= z <= b -> Rabs z <= Rabs a + Rabs b) by (intros z; by_signs).
  assert (C : a < c < b) by (unfold c; lra).
  generalize (T c x (Near c ltac:(lra)) (Near x ltac:(lra)))
    (T c y (Near c ltac:(lra)) (Near y ltac:(lra)))
    (Rmult_le_compat_r (y - x) _ _ ltac:(lra) (Slope c C)).
  unfold c. by_signs.
Qed.

(** With s = 1 this bounds the rise from below, and with s = -1 from above. *)
Corollary mean_value p s m a b :
  a <= b -> (forall z, a < z < b -> m <= s * at_real (derivative p) z) ->
  m * (b - a) <= s * (at_real p b - at_real p a).
Proof. rewrite (Rmult_minus_distr_l s). apply (rises_by _ _ m a b (derives_scaled s p)). Qed.

Lemma poly_continuous p : continuity (at_real p).
Proof.
  induction p; simpl; [now apply continuity_const |].
  apply (continuity_plus (fun _ => val a) (fun x => x * at_real p x));
    [now apply continuity_const |].
  apply (continuity_mult (fun x => x)); auto. apply derivable_continuous, derivable_id.
Qed.

(** A root of p in the interval, if p changes sign there. *)
Definition root (p : poly) (i : interval) : R :=
  let (a, b) := (val (fst i), val (snd i)) in
  match Rle_dec a b, Rle_dec (at_real p a * at_real p b) 0 with
  | left order, left signs => proj1_sig (IVT_cor _ a b (poly_continuous p) order signs)
  | _, _ => 0
  end.

Definition changes_sign p (i : interval) :=
  leb (fst i) (snd i) &&& leb (mul (at_number p (fst i)) (at_number p (snd i))) zero.

Lemma root_ok p i : changes_sign p i = true -> inside (root p i) i /\ at_real p (root p i) = 0.
Proof.
  unfold changes_sign, root. intros. conjuncts. reals.
  do 2 (destruct Rle_dec; [| tauto]). now destruct IVT_cor.
Qed.
