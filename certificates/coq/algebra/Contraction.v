(** Banach's fixed point theorem in a ball, and a way to compute that a map contracts there. *)

From Coq Require Import Reals List Lra Lia.
From Asrg Require Import Numbers Polynomials Calculus Curves.
Import ListNotations.

Definition vector := nat -> R.
Definition origin : vector := fun _ => 0.
Definition close (M : R) (w w' : vector) := forall j, Rabs (w j - w' j) <= M.

Section Banach.
  Variables (G : vector -> vector) (r : R).
  Hypothesis Start : close (r / 2) (G origin) origin.
  Hypothesis Halves : forall w w' M,
    close r w origin -> close r w' origin -> close M w w' -> close (M / 2) (G w) (G w').

  Let x n := Nat.iter n G origin.

  Lemma iterates_in_ball n : close r (x n) origin.
  Proof.
    assert (O : close r origin origin) by (intros j; generalize (Start j); by_signs).
    induction n; auto. intros j. generalize (Halves _ _ _ IHn O IHn j) (Start j). simpl. by_signs.
  Qed.

  Lemma iterates_settle n k : close (r * (/ 2) ^ n) (x (n + k)) (x n).
  Proof.
    induction n; intros j; [generalize (iterates_in_ball k j); simpl; lra |].
    generalize (Halves _ _ _ (iterates_in_ball _) (iterates_in_ball _) IHn j). simpl. lra.
  Qed.

  Lemma limit j : {l | forall n, Rabs (l - x n j) <= r * (/ 2) ^ n}.
  Proof.
    set (below y := exists m, y = x m j - r * (/ 2) ^ m).
    assert (Upper : forall n, is_upper_bound below (x n j + r * (/ 2) ^ n)).
    { intros n y [m ->]. generalize (iterates_settle n m j) (iterates_settle m n j).
      rewrite Nat.add_comm. by_signs. }
    destruct (completeness below) as (l & Above & Least); [eexists; apply (Upper O) | |].
    { eexists. now exists O. }
    exists l. intros n. generalize (Least _ (Upper n)) (Above _ (ex_intro _ n eq_refl)). by_signs.
  Qed.

  Theorem fixed_point : {w | close r w origin /\ forall j, G w j = w j}.
  Proof.
    set (w j := proj1_sig (limit j)).
    assert (Near : forall n, close (r * (/ 2) ^ n) w (x n))
      by (intros n j; apply (proj2_sig (limit j))).
    assert (Ball : close r w origin) by (intros j; generalize (Near O j); simpl; lra).
    exists w. split; auto. intros j. destruct (Req_dec (G w j) (w j)) as [| Differ]; auto.
    set (gap := Rabs (G w j - w j)). assert (Gap : 0 < gap) by (apply Rabs_pos_lt; lra).
    assert (R0 : 0 <= r) by (generalize (Ball j); by_signs).
    destruct (pow_lt_1_zero (/ 2)) with (y := gap / (r + 1)) as [n Small];
      [by_signs | apply Rdiv_lt_0_compat; lra |].
    specialize (Small n (le_n n)). pose proof (pow_le (/ 2) n ltac:(lra)).
    rewrite Rabs_pos_eq in Small by auto. apply (Rmult_lt_compat_r (r + 1)) in Small; [| lra].
    replace (gap / (r + 1) * (r + 1)) with gap in Small by (field; lra). revert Small.
    generalize (Halves _ _ _ Ball (iterates_in_ball n) (Near n) j) (Near (S n) j).
    unfold gap. simpl. by_signs.
  Qed.
End Banach.

(** ** Functions that are nearly linear in the ball *)

Fixpoint dot (row : list number) (w : vector) : R :=
  match row with [] => 0 | a :: rest => val a * w O + dot rest (fun j => w (S j)) end.

Definition norm (row : list number) := fold_right (fun a => add (size a)) zero row.
Definition unit_row j := Nat.iter j (cons zero) [one].

Lemma dot_plus p : forall q w, dot (plus p q) w = dot p w + dot q w.
Proof. induction p; intros [| b q] w; simpl; reals; try rewrite IHp; ring. Qed.

Lemma dot_scale k p : forall w, dot (scale k p) w = val k * dot p w.
Proof. induction p; intros w; simpl; reals; try rewrite IHp; ring. Qed.

Lemma dot_origin p : dot p origin = 0.
Proof. unfold origin. induction p; simpl; lra. Qed.

Lemma dot_unit j : forall w, dot (unit_row j) w = w j.
Proof. induction j; intros w; simpl; reals; try rewrite IHj; ring. Qed.

Lemma dot_close M p : forall w w', close M w w' -> Rabs (dot p w - dot p w') <= val (norm p) * M.
Proof.
  induction p; intros w w' C; simpl; reals; [by_signs |].
  generalize (IHp _ _ (fun j => C (S j))) (Rabs_product (val a) _ _ _ (Rle_refl _) (C O)).
  generalize (Rabs (val a)). intros s. by_signs.
Qed.

(** The value at the origin, a gradient, and by how much any difference quotient may miss that. *)
Record form := Form { centre : number; gradient : list number; miss : number }.

Definition speed (a : form) := add (norm (gradient a)) (miss a).

Definition form_plus a b :=
  Form (add (centre a) (centre b)) (plus (gradient a) (gradient b)) (add (miss a) (miss b)).

Section Forms.
  Variable r : number.
  Notation ball w := (close (val r) w origin).

  Definition tracks (f : vector -> R) (a : form) :=
    f origin = val (centre a) /\
    forall w w' M, ball w -> ball w' -> close M w w' ->
      Rabs (f w - f w' - (dot (gradient a) w - dot (gradient a) w')) <= val (miss a) * M.

  Definition form_range a : interval :=
    let stray := mul (speed a) r in (sub (centre a) stray, add (centre a) stray).

  Definition form_times a b :=
    Form (mul (centre a) (centre b))
      (plus (scale (centre a) (gradient b)) (scale (centre b) (gradient a)))
      (add (add (mul (size (centre a)) (miss b)) (mul (size (centre b)) (miss a)))
         (mul (add r r) (mul (speed a) (speed b)))).

  (** The curve's slope must stay within the tolerance over the range of a. *)
  Definition form_height c tolerance a :=
    let rate := height_at (slope_of c) (centre a) in
    Form (height_at c (centre a)) (scale rate (gradient a))
      (add (mul (size rate) (miss a)) (mul tolerance (speed a))).

  Definition steady c tolerance a :=
    let (low, high) := form_range a in
    leb zero tolerance &&&
    if eqb zero (speed a) then true
    else joined c high &&& slope_near c low high (height_at (slope_of c) (centre a)) tolerance.

  Lemma tracks_speed f a w w' M :
    tracks f a -> ball w -> ball w' -> close M w w' -> Rabs (f w - f w') <= val (speed a) * M.
  Proof.
    intros [_ T] B B' C. generalize (T w w' M B B' C) (dot_close M (gradient a) w w' C).
    unfold speed. reals. by_signs.
  Qed.

  Lemma tracks_stray f a w :
    tracks f a -> ball w -> Rabs (f w - val (centre a)) <= val (speed a) * val r.
  Proof.
    intros T B. rewrite <- (proj1 T). apply tracks_speed; auto. intros j. generalize (B j).
    by_signs.
  Qed.

  Lemma tracks_range f a w : tracks f a -> ball w -> inside (f w) (form_range a).
  Proof.
    intros T B. generalize (tracks_stray f a w T B). unfold inside. simpl. reals. by_signs.
  Qed.

  Lemma tracks_linear c row : tracks (fun w => val c + dot row w) (Form c row zero).
  Proof. split; simpl; [rewrite dot_origin; ring | intros; reals; by_signs]. Qed.

  Lemma tracks_equal f h a : tracks h a -> (forall w, f w = h w) -> tracks f a.
  Proof. intros [O T] Same. split; intros; rewrite !Same; auto. Qed.

  Lemma tracks_plus f h a b :
    tracks f a -> tracks h b -> tracks (fun w => f w + h w) (form_plus a b).
  Proof.
    intros [F0 F] [H0 H]. split; simpl; reals; [congruence |]. intros w w' M B B' C.
    rewrite !dot_plus. generalize (F w w' M B B' C) (H w w' M B B' C). by_signs.
  Qed.

  Lemma Rabs_sum x y a b : Rabs x <= a -> Rabs y <= b -> Rabs (x + y) <= a + b.
  Proof. by_signs. Qed.

  Lemma tracks_times f h a b :
    tracks f a -> tracks h b -> tracks (fun w => f w * h w) (form_times a b).
  Proof.
    intros F H. split; simpl; reals; [now rewrite (proj1 F), (proj1 H) |]. intros w w' M B B' C.
    rewrite !dot_plus, !dot_scale.
    pose proof (Rabs_sum _ _ _ _
      (Rabs_sum _ _ _ _ (Rabs_product (val (centre a)) _ _ _ (Rle_refl _) (proj2 H w w' M B B' C))
                        (Rabs_product (val (centre b)) _ _ _ (Rle_refl _) (proj2 F w w' M B B' C)))
      (Rabs_sum _ _ _ _
        (Rabs_product _ _ _ _ (tracks_stray f a w F B) (tracks_speed h b w w' M H B B' C))
        (Rabs_product _ _ _ _ (tracks_stray h b w' H B') (tracks_speed f a w w' M F B B' C))))
      as All.
    eapply Rle_trans, Rle_trans; [right; apply f_equal | apply All | right]; ring.
  Qed.

  Lemma tracks_height c tolerance f a : steady c tolerance a = true -> tracks f a ->
    tracks (fun w => height c (f w)) (form_height c tolerance a).
  Proof.
    intros Steady F. split; simpl; [now rewrite height_at_ok, (proj1 F) |]. intros w w' M B B' C.
    apply andb_prop in Steady as [Tolerance Steady]. set (rate := height_at _ _) in *.
    pose proof (tracks_speed f a w w' M F B B' C) as Speed.
    assert (Near : Rabs (height c (f w) - height c (f w') - val rate * (f w - f w'))
                   <= val tolerance * Rabs (f w - f w')).
    { destruct (eqb _ _) eqn:Still.
      - apply eqb_eq in Still. rewrite <- Still, val_zero in Speed.
        replace (f w') with (f w) by (revert Speed; by_signs). by_signs.
      - apply andb_prop in Steady as [J Near].
        apply (slope_near_ok _ _ _ _ _ _ _ _ J (Rle_refl _) Near); now apply (tracks_range f a). }
    rewrite !dot_scale. reals.
    apply (Rmult_le_compat_l _ _ _ Tolerance), (Rle_trans _ _ _ Near) in Speed.
    pose proof (Rabs_product (val rate) _ _ _ (Rle_refl _) (proj2 F w w' M B B' C)) as Linear.
    eapply Rle_trans, Rle_trans;
      [right; apply f_equal | apply (Rabs_sum _ _ _ _ Speed Linear) | right]; ring.
  Qed.

  (** Equation j is nearly the j-th coordinate, and nearly holds at the origin. *)
  Definition nearly_coordinate j a :=
    leb (size (centre a)) (mul half r) &&&
    leb (add (norm (plus (scale (opp one) (unit_row j)) (gradient a))) (miss a)) half.

  Theorem common_zero count (F : nat -> vector -> R) (forms : nat -> form) :
    0 <= val r ->
    (forall j, (j < count)%nat -> tracks (F j) (forms j) /\ nearly_coordinate j (forms j) = true) ->
    {w | ball w /\ forall j, (j < count)%nat -> F j w = 0}.
  Proof.
    intros R0 H.
    destruct (fixed_point (fun w j => if j <? count then w j - F j w else 0) (val r))
      as (w & B & Fixed).
    - intros j.
      destruct (Nat.ltb_spec j count) as [[[-> _] [Small _]%andb_prop]%H |]; unfold origin.
      + reals. revert Small. by_signs.
      + by_signs.
    - intros w w' M B B' C j. assert (0 <= M) as M0 by (generalize (C O); by_signs).
      destruct (Nat.ltb_spec j count) as [[[_ T] [_ Small]%andb_prop]%H |]; [| by_signs].
      reals. apply (Rmult_le_compat_r _ _ _ M0) in Small.
      generalize (T w w' M B B' C)
        (dot_close M (plus (scale (opp one) (unit_row j)) (gradient (forms j))) _ _ C).
      rewrite !dot_plus, !dot_scale, !dot_unit. reals. by_signs.
    - exists w. split; auto. intros j J%Nat.ltb_lt. specialize (Fixed j). rewrite J in Fixed. lra.
  Qed.
End Forms.
