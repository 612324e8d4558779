(** How marginal costs change while the load of an edge moves from x to y. *)

From Coq Require Import Reals List Lra.
From Asrg Require Import Marginal Numbers Polynomials Calculus Curves.
Import ListNotations.

(** The first coefficient that is not zero is positive. *)
Fixpoint starts_positive (p : poly) :=
  match p with [] => false | a :: q => if eqb zero a then starts_positive q else ltb zero a end.

Lemma starts_positive_ok p x :
  starts_positive p = true -> 0 < x -> exists y, 0 < y <= x /\ 0 < at_real p y.
Proof.
  intros H X. induction p as [| a q IH]; [easy |]. simpl in *. destruct eqb eqn:Z; reals.
  { destruct (IH H) as (y & Y & Q). exists y. split; nra. }
  destruct (poly_bounded q x) as [K Bound]. set (step := val a / (Rabs K + 1)).
  pose proof (Rabs_pos K). pose proof (Rle_abs K).
  assert (step * (Rabs K + 1) = val a) by (unfold step; field; lra). assert (0 < step) by nra.
  assert (Y : 0 < Rmin x step <= x /\ Rmin x step <= step) by by_signs.
  exists (Rmin x step). split; [easy |]. generalize dependent (Rmin x step). intros y Y.
  assert (- K <= at_real q y) by (lapply (Bound y); by_signs). nra.
Qed.

Definition rises_from_zero (c : curve) :=
  match slope_of c with Last p => starts_positive p | Upto b p _ => ltb zero b &&&
  starts_positive p end.

Section Segments.
  Variables (squares : list (poly * poly)) (c : curve) (top : number).
  Hypothesis Ok : curve_ok squares c top = true.
  Notation l := (height c).
  Notation l' := (height (slope_of c)).
  Notation l'' := (height (slope_of (slope_of c))).
  Let Smooth := curve_smooth _ _ _ Ok.

  Lemma both_rise x y : 0 <= x -> x <= y -> y <= val top -> l x <= l y /\ 0 <= l' x <= l' y.
  Proof.
    intros ? XY ?. assert (X : 0 <= x <= val top) by lra. assert (Y : 0 <= y <= val top) by lra.
    pose proof (tangent _ _ _ Smooth x y X Y). pose proof (tangent _ _ _ Smooth y x Y X).
    destruct (signs _ _ _ Smooth x X), XY as [| ->]; repeat split; nra.
  Qed.

  Lemma bends_upwards x : 0 < x <= val top -> 0 <= l'' x.
  Proof.
    intros X. destruct (andb_prop _ _ Ok) as [_ Bends].
    destruct (leb_spec top zero); [reals; lra |].
    destruct (on_pieces_ok _ _ x _ _ _ Bends) as (a & b & T & I); [reals; lra .. |].
    eapply nonnegative_with_ok; eauto.
  Qed.

  Lemma rises_from_zero_ok x : rises_from_zero c = true -> 0 < x <= val top -> 0 < l' x.
  Proof.
    intros H X. enough (exists y, 0 < y <= x /\ 0 < l' y) as (y & Y & ?)
      by (pose proof (both_rise y x); lra).
    unfold rises_from_zero, height in *. clear Smooth. destruct (slope_of c); simpl.
    - now apply starts_positive_ok.
    - apply andb_prop in H as [B H]. reals.
      destruct (starts_positive_ok _ (Rmin x (val b)) H) as (y & Y & P); [by_signs |].
      exists y. revert Y. by_signs.
  Qed.

  (** A slope that is positive at y is so a little before y. *)
  Lemma positive_before x y : 0 <= x < y -> y <= val top -> 0 < l' y -> exists u, x < u < y /\
    0 < l' u.
  Proof.
    intros X Y Positive. destruct (lipschitz _ _ _ Smooth) as (K & ? & L).
    set (step := l' y / (K + 1)). assert (step * (K + 1) = l' y) by (unfold step; field; lra).
    assert (0 < step) by nra. set (u := Rmax ((x + y) / 2) (y - step)).
    assert (x < u < y /\ y - u <= step) as [U Near] by (unfold u; by_signs).
    exists u. split; auto. specialize (L u y ltac:(lra) ltac:(lra)).
    assert (l' y - l' u <= K * (y - u)) by (apply (Rmult_le_reg_r (y - u)); lra). nra.
  Qed.

  Lemma rises_in_load A B C m x y : x <= y -> y <= val top ->
    (forall u, x < u < y -> m <= (A + C) * l' u + (B + C * u) * l'' u) ->
    m * (y - x) <= A * l y + (B + C * y) * l' y - (A * l x + (B + C * x) * l' x).
  Proof.
    intros XY Y Rate. unfold height in *. rewrite !piece_slope.
    eapply Rle_trans; [eapply (rises_in_pieces _ _ c (val top) m y) with (1 := fun p =>
      derives_sum _ _ _ _ (derives_scaled A p)
        (derives_sum _ _ _ _ (derives_scaled B (derivative p))
        (derives_scaled C (zero :: derivative p)))); eauto | cbn [at_real]; reals; lra].
    - pose proof Ok as [[[[J J']%andb_prop _]%andb_prop _]%andb_prop _]%andb_prop. clear - J J'.
      induction c; cbn [meets joined slope_of] in *; auto. destruct (leb_spec top b); auto.
      apply andb_prop in J as [M%eqb_eq J], J' as [M'%eqb_eq J'].
      rewrite height_at_ok, at_number_ok in M, M'. unfold height in *. rewrite piece_slope in M'.
      cbn [at_real]. rewrite M, M'. auto.
    - intros u U%Rate. rewrite !piece_slope in U. cbv beta. rewrite derivative_cons. lra.
  Qed.

  (** A weighted sum of marginal costs, at the share t of the way, and its derivative in t if the
      price has the slope d and the second derivative b there. *)
  Definition on_the_way A B C x y t := A * l (x + t * (y - x)) + (B + t * C) * l' (x + t * (y - x)).
  Definition rate A B C x y t d b := (A * (y - x) + C) * d + (B + t * C) * (y - x) * b.

  Lemma rises_on_the_way A B C x y m t0 t1 : x < y <= val top -> t0 <= t1 <= 1 ->
    (forall t, t0 < t < t1 ->
      m <= rate A B C x y t (l' (x + t * (y - x))) (l'' (x + t * (y - x)))) ->
    m * (t1 - t0) <= on_the_way A B C x y t1 - on_the_way A B C x y t0.
  Proof.
    intros XY T Rate. unfold on_the_way, rate in *.
    eapply Rle_trans, Rle_trans; [right | apply (rises_in_load A (B - C * x / (y - x)) (C / (y - x))
      (m / (y - x)) (x + t0 * (y - x)) (x + t1 * (y - x))); [nra .. |] | right]; try (field; lra).
    intros u U. set (t := (u - x) / (y - x)).
    assert (At : x + t * (y - x) = u) by (unfold t; field; lra).
    specialize (Rate t ltac:(nra)). rewrite At in Rate. apply (Rmult_le_reg_r (y - x)); [lra |].
    eapply Rle_trans, Rle_trans; [right | apply Rate | right]; unfold t; field; lra.
  Qed.

  Definition slopes_over (span : interval) : interval :=
    (height_at (slope_of c) (fst span), height_at (slope_of c) (snd span)).

  Definition bends_within (span bends : interval) :=
    leb zero (fst span) &&& leb (snd span) top &&& leb (fst bends) (snd bends) &&&
    if leb (snd span) (fst span) then true else
    on_pieces (fun p a b => (if leb (fst bends) zero then true
                             else nonnegative (minus p [fst bends]) a b) &&&
                            nonnegative (minus [snd bends] p) a b)
      false (slope_of (slope_of c)) (fst span) (snd span).

  Theorem by_rates span bends A B C x y m :
    bends_within span bends = true -> inside x span -> inside y span ->
    (forall t d b, 0 <= t <= 1 -> inside d (slopes_over span) -> inside b bends ->
                   m <= rate A B C x y t d b) ->
    m <= A * (l y - l x) + (B + C) * l' y - B * l' x.
  Proof.
    intros [[[Low High]%andb_prop Order]%andb_prop Bends]%andb_prop. reals.
    assert (Slopes : forall u, inside u span -> inside (l' u) (slopes_over span)).
    { intros u []. split; simpl; rewrite height_at_ok; apply both_rise; lra. }
    assert (Forwards : forall A B C x y, inside x span -> inside y span -> x < y ->
      (forall t d b, 0 <= t <= 1 -> inside d (slopes_over span) -> inside b bends ->
                     m <= rate A B C x y t d b) ->
                       m <= A * (l y - l x) + (B + C) * l' y - B * l' x).
    { clear A B C x y. intros A B C x y [] [] XY Rate.
      lapply (rises_on_the_way A B C x y m 0 1 ltac:(lra) ltac:(lra)).
      { unfold on_the_way. replace (x + 1 * _) with y by ring. replace (x + 0 * _) with x by ring.
        lra. }
      intros t T. assert (U : x < x + t * (y - x) < y) by nra. revert U.
      generalize (x + t * (y - x)). intros u U. apply Rate; [lra | apply Slopes; split; lra |].
      destruct (leb_spec (snd span) (fst span)); [lra |].
      destruct (on_pieces_ok _ _ u _ _ _ Bends) as (a & b & [L R]%andb_prop & I); [lra .. |].
      pose proof (bends_upwards u ltac:(lra)). apply (nonnegative_ok _ _ _ u) in R; auto.
      unfold inside, height in *.
      destruct (leb_spec (fst bends) zero); [| apply (nonnegative_ok _ _ _ u) in L; auto];
        rewrite ?minus_ok, ?val_zero in *; cbn [at_real] in *; lra. }
    intros X Y Rate. destruct (Rtotal_order x y) as [| [<- |]]; auto.
    - specialize (Rate 0 (l' x) (val (fst bends)) ltac:(lra) (Slopes x X) ltac:(split; lra)).
      unfold rate in Rate. lra.
    - lapply (Forwards (- A) (- (B + C)) C y x Y X ltac:(lra)); [lra |]. intros t d b T D Bend.
      specialize (Rate (1 - t) d b ltac:(lra) D Bend). unfold rate in *. lra.
  Qed.
End Segments.
