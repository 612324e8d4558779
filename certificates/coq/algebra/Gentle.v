(** A price is gentle for n players if (n - 1) x l''(x) <= 2 (n + 1) l'(x). On such an edge,
    marginal costs rise along any change of the flows. *)

From Coq Require Import Reals List Lra.
From Asrg Require Import Game Sums Numbers Polynomials Curves Segments.
Import ListNotations.

Definition is_gentle hints c (n : number) (span : interval) :=
  if leb (snd span) (fst span) then true else
  on_pieces (fun p => nonnegative_with hints
               (minus (scale (add (add n one) (add n one)) p)
                 (scale (sub n one) (zero :: derivative p))))
    false (slope_of c) (fst span) (snd span).

(** One player's part in the derivative. It changes by y of the total change S, and V is the sum of
    the squares of all changes. *)
Lemma one_player_gains n d bend V S y :
  0 <= d -> 0 <= bend -> 1 < n -> (n - 1) * bend <= 2 * (n + 1) * d ->
  0 <= V -> (n - 1) * y ^ 2 - 4 * S * y <= (n - 1) * V ->
  0 <= d * (V + S ^ 2) + bend * (y * S).
Proof.
  intros D B N Gentle V0 Spread. pose proof (pow2_ge_0 S). destruct (Rle_dec 0 (y * S)); [nra |].
  apply (Rmult_le_reg_l (n - 1)); [lra |]. apply (Rmult_le_compat_l d) in Spread; auto.
  apply (Rmult_le_compat_r (- (y * S))) in Gentle; [| lra].
  pose proof (Rmult_le_pos (d * (n - 1)) _ ltac:(nra) (pow2_ge_0 (y + S))). lra.
Qed.

Section Edge.
  Variables (squares : list (poly * poly)) (c : curve) (top : number).
  Hypothesis Ok : curve_ok squares c top = true.
  Notation l := (height c).
  Notation l' := (height (slope_of c)).
  Notation l'' := (height (slope_of (slope_of c))).

  (** A leg of 1 / share players changes its flow from a to b, and the load goes from x to y. *)
  Definition gain share a b x y := (l y + share * b * l' y - (l x + share * a * l' x)) * (b - a).

  (** A flow that moves with the load needs no gentleness. *)
  Theorem aligned_gains share a b x y :
    0 <= share -> 0 <= a -> 0 <= b -> 0 <= x <= val top -> 0 <= y <= val top ->
    0 <= (b - a) * (y - x) -> share * (b - a) ^ 2 * (l' x + l' y) / 2 <= gain share a b x y.
  Proof.
    intros Share A B X Y Aligned.
    assert (0 <= (b - a) * (l y - l x) /\ 0 <= (b - a) * (l' y - l' x)) as [Price Slope].
    { destruct (Rtotal_order x y) as [| [<- |]]; [| lra |];
        [destruct (both_rise _ _ _ Ok x y); [lra .. |]; assert (a <= b) by nra
        | destruct (both_rise _ _ _ Ok y x); [lra .. |]; assert (b <= a) by nra]; split; nra. }
    apply (Rmult_le_pos (share * (a + b))) in Slope; [unfold gain; lra | nra].
  Qed.

  Variables (legs : list nat) (share : nat -> R).
  Hypothesis Shares : forall j, In j legs -> 0 < share j <= 1.
  Let n := sum legs (fun j => / share j).
  Hypothesis Several : 1 < n.

  Lemma changes_spread z j : In j legs ->
    (n - 1) * (share j * z j) ^ 2 - 4 * sum legs z * (share j * z j)
    <= (n - 1) * sum legs (fun i => share i * z i ^ 2).
  Proof.
    intros J. set (S := sum legs z). set (mean := 2 * S / (n - 1)).
    assert (Inverse : forall i, In i legs -> 1 <= / share i).
    { intros i []%Shares. rewrite <- Rinv_1. now apply Rinv_le_contravar. }
    assert (Square : (share j * z j - mean) ^ 2
                     <= sum legs (fun i => / share i * (share i * z i - mean) ^ 2)).
    { eapply Rle_trans, (term_le_sum _ _ j); auto; [| intros i I%Inverse]; cbv beta.
      - generalize (Inverse j J) (pow2_ge_0 (share j * z j - mean)).
        generalize ((share j * z j - mean) ^ 2).
        intros. nra.
      - apply Rmult_le_pos, pow2_ge_0. lra. }
    rewrite (sum_linear 1 (fun i => share i * z i ^ 2 - 2 * mean * z i) (mean ^ 2) (fun i =>
      / share i)),
      sum_minus, (sum_scale (2 * mean) z legs (fun i => _ * z i)) in Square
      by (auto; intros i I%Shares; field; lra).
    fold n S in Square. apply Rle_minus, (Rmult_le_compat_l (n - 1)) in Square; [| lra].
    rewrite Rmult_0_r in Square. apply Rminus_le. eapply Rle_trans, Square. right. unfold mean.
    field. lra.
  Qed.

  Lemma gentle_upwards a b (x := sum legs a) (y := sum legs b) :
    (forall j, In j legs -> 0 <= a j /\ 0 <= b j) -> x < y <= val top ->
    (forall u, x < u < y -> (n - 1) * (u * l'' u) <= 2 * (n + 1) * l' u) ->
    let all := sum legs (fun j => gain (share j) (a j) (b j) x y) in
    0 <= all /\ (0 < l' y -> 0 < all).
  Proof.
    intros Signs XY Gentle. set (z j := b j - a j).
    assert (S : sum legs z = y - x) by apply sum_minus.
    assert (X : 0 <= x) by (apply sum_nonneg; now apply Signs).
    set (B := sum legs (fun j => share j * a j * z j)).
    set (V := sum legs (fun j => share j * z j ^ 2)).
    assert (V0 : 0 <= V)
      by (apply sum_nonneg; intros j J%Shares; apply Rmult_le_pos, pow2_ge_0; lra).
    replace (sum legs (fun j => gain _ _ _ x y)) with
      (on_the_way c (y - x) B V x y 1 - on_the_way c (y - x) B V x y 0).
    2: { rewrite (sum_linear (l y - l x) z 1
           (fun j => l' y * (share j * z j ^ 2) + (l' y - l' x) * (share j * a j * z j)) legs)
           by (intros; unfold gain, z; ring).
         rewrite S, (sum_linear _ _ _ _ legs (fun j => _ + _) (fun _ _ => eq_refl)). fold B V.
         unfold on_the_way. replace (x + 1 * _) with y by ring. replace (x + 0 * _) with x by ring.
         ring. }
    assert (exists j, In j legs /\ 0 < z j) as (j & J & Grows).
    { destruct (greatest legs z) as [None | (j & J & Most)]; [rewrite None in S; simpl in S; lra |].
      exists j. split; auto. apply Rnot_le_lt. intros Falls.
      lapply (sum_le legs z (fun _ => 0)); [rewrite (sum_zero _ (fun _ => 0)); auto; lra |].
      intros i I%Most. lra. }
    (* The derivative is a mean of the players' parts, and that of j is large. *)
    assert (Rate : forall t, 0 < t < 1 -> let u := x + t * (y - x) in
              0 < u < y /\ 0 <= l' u /\
              t * z j * (l' u * (y - x) ^ 2) <= u * rate (y - x) B V x y t (l' u) (l'' u)).
    { intros t T u. assert (U : x < u < y) by (unfold u; nra).
      destruct (both_rise _ _ _ Ok u u) as (_ & D & _); [lra .. |]. do 2 (split; [lra |]).
      assert (Bend : 0 <= u * l'' u) by (apply Rmult_le_pos, (bends_upwards _ _ _ Ok); lra).
      set (part i := l' u * (V + (y - x) ^ 2) + u * l'' u * (share i * z i * (y - x))).
      replace (u * _) with (sum legs (fun i => (a i + t * z i) * part i)).
      - eapply Rle_trans, (term_le_sum _ _ j); auto.
        + destruct (Signs j J), (Shares j J). pose proof (pow2_ge_0 (y - x)).
          apply Rmult_le_compat; [nra | nra | lra |].
          assert (0 <= share j * z j * (y - x)) by (repeat apply Rmult_le_pos; lra). unfold part.
          nra.
        + intros i I. destruct (Signs i I). apply Rmult_le_pos; [unfold z; nra |].
          apply (one_player_gains n); auto. rewrite <- S. now apply changes_spread.
      - rewrite (sum_linear (l' u * (V + (y - x) ^ 2)) (fun i =>
          1 * a i + t * z i) (u * l'' u * (y - x))
          (fun i => 1 * (share i * a i * z i) + t * (share i * z i ^ 2)))
            by (intros; unfold part; ring).
        rewrite (sum_linear 1 a t z legs (fun i => 1 * a i + _)), S by auto.
        rewrite (sum_linear _ _ _ _ legs (fun j => _ + _) (fun _ _ => eq_refl)). fold B V x.
        unfold rate, u. ring. }
    assert (Never : forall t1, 0 <= t1 <= 1 ->
              0 * (t1 - 0) <= on_the_way c (y - x) B V x y t1 - on_the_way c (y - x) B V x y 0).
    { intros t1 T1. apply (rises_on_the_way _ _ _ Ok); auto. intros t T.
      destruct (Rate t ltac:(lra)) as ([U _] & D & R). apply (Rmult_le_reg_l _ _ _ U).
      rewrite Rmult_0_r. eapply Rle_trans, R. apply Rmult_le_pos, Rmult_le_pos, pow2_ge_0; nra. }
    split; [specialize (Never 1); lra | intros Positive].
    destruct (positive_before _ _ _ Ok x y) as (v & Between & Slope); [lra .. |].
    set (t0 := (v - x) / (y - x)). assert (At : x + t0 * (y - x) = v) by (unfold t0; field; lra).
    assert (T0 : 0 < t0 < 1) by nra. set (m := t0 * z j * (l' v * (y - x) ^ 2) / y).
    assert (M : 0 < m) by (repeat apply Rmult_lt_0_compat; try apply Rinv_0_lt_compat; lra).
    specialize (Never t0 ltac:(lra)).
    lapply (rises_on_the_way _ _ _ Ok (y - x) B V x y m t0 1 XY ltac:(lra)); [nra |]. intros t T.
    destruct (Rate t ltac:(lra)) as ([U U'] & D & R). apply (Rmult_le_reg_l _ _ _ U).
    eapply Rle_trans, R. apply Rle_trans with (y * m); [apply Rmult_le_compat_r; lra |].
    replace (y * m) with (t0 * z j * (l' v * (y - x) ^ 2)) by (unfold m; field; lra).
    pose proof (pow2_ge_0 (y - x)). apply Rmult_le_compat; [nra .. |].
    apply Rmult_le_compat_r, (both_rise _ _ _ Ok); nra.
  Qed.

  Theorem gentle_gains hints count span a b (x := sum legs a) (y := sum legs b) :
    is_gentle hints c count span = true -> val count = n ->
    (forall j, In j legs -> 0 <= a j /\ 0 <= b j) ->
    inside x span -> inside y span -> x <= val top -> y <= val top -> x <> y ->
    let all := sum legs (fun j => gain (share j) (a j) (b j) x y) in
    0 <= all /\ (0 < l' x + l' y -> 0 < all).
  Proof.
    intros Test Count Signs [] [] X Y Differ.
    assert (0 <= x /\ 0 <= y) as [] by (split; apply sum_nonneg; now apply Signs).
    assert (Gentle : forall u, val (fst span) < u < val (snd span) ->
                               (n - 1) * (u * l'' u) <= 2 * (n + 1) * l' u).
    { intros u U. unfold is_gentle in Test. destruct (leb_spec (snd span) (fst span)); [lra |].
      destruct (on_pieces_ok _ _ u _ _ _ Test) as (p & q & T & I); [lra .. |].
      apply (nonnegative_with_ok _ _ _ _ u) in T; auto. unfold height.
      rewrite (piece_slope (slope_of c)).
      rewrite minus_ok, !scale_ok in T. cbn [at_real] in T. autorewrite with val in T.
      rewrite Count in T. lra. }
    destruct (Rlt_dec x y).
    - destruct (gentle_upwards a b) as [Weak Strict]; fold x y; auto; [intros; apply Gentle; lra |].
      split; auto. intros. apply Strict. pose proof (both_rise _ _ _ Ok x y). fold y. lra.
    - rewrite (sum_ext _ _ (fun j => gain (share j) (b j) (a j) y x))
        by (intros; unfold gain; ring).
      destruct (gentle_upwards b a) as [Weak Strict]; fold x y;
        [now intros j []%Signs | lra | intros; apply Gentle; lra |].
      split; auto. intros. apply Strict. pose proof (both_rise _ _ _ Ok y x). fold x. lra.
  Qed.
End Edge.
