(** One edge's share of the gap inequality, bounded from below on stretches that cover the range of
    its load. *)

From Coq Require Import Reals ZArith List Bool Lra Uint63.
From Asrg Require Import Game Sums Numbers Polynomials Curves Stretches.
Import ListNotations.

(** Whole numbers. Machine integers are much quicker to read: 2 n stands for n, and 2 n + 1 for
    -n. *)
Inductive integers :=
  Stop | Four (a b c d : int) (rest : integers) | One (a : number) (rest : integers).

Definition decoded (a : int) :=
  let n := BigQ.BigQ.Qz (BigZ.BigZ.Pos (BigN.BigN.N0 (a >> 1)%uint63)) in
  if is_even a then n else opp n.

Fixpoint listed (l : integers) : list number :=
  match l with
  | Stop => []
  | Four a b c d rest => decoded a :: decoded b :: decoded c :: decoded d :: listed rest
  | One a rest => a :: listed rest
  end.

(** Each stretch has its right end, and its multipliers with their common factor. *)
Inductive stretches :=
  Covered | Stretch (right factor : number) (multipliers : integers) (rest : stretches).

(** Evidence for one edge. Flows are multiplied by [per_flow] and prices by [per_price], to make
    them whole. The stretches are in those units, and the first is the least load alone. *)
Record edge_gap := EdgeGap {
  least_share : number; narrowed : interval;
  per_flow : number; per_price : number; ceiling : number; cover : stretches }.

(** The polynomial [factor] p (top y) in y. *)
Fixpoint zoomed (factor top : number) (p : poly) : poly :=
  match p with [] => [] | a :: rest => mul a factor :: zoomed (mul factor top) top rest end.

Lemma zoomed_ok top y p : forall factor,
  at_real (zoomed factor top p) y = val factor * at_real p (val top * y).
Proof. induction p; intros; simpl; rewrite ?IHp; reals; ring. Qed.

Fixpoint redrawn (q : number) (f : poly -> poly) (c : curve) : curve :=
  match c with Last p => Last (f p) | Upto b p rest => Upto (mul q b) (f p) (redrawn q f rest) end.

Lemma redrawn_piece q f c x : 0 < val q -> piece (redrawn q f c) (val q * x) = f (piece c x).
Proof. intros Q. induction c; simpl; auto. reals. repeat destruct Rle_dec; auto; nra. Qed.

(** The piece that holds at b, and everywhere between a and b. *)
Fixpoint piece_over (c : curve) a b : option poly :=
  match c with
  | Last p => Some p
  | Upto k p rest => if leb b k then Some p else if leb k a then piece_over rest a b else None
  end.

Definition on_stretch a b x := val a < x <= val b \/ val a = x /\ x = val b.

Lemma piece_over_ok c a b p x : piece_over c a b = Some p -> on_stretch a b x -> piece c x = p.
Proof.
  intros H X. unfold on_stretch in X. induction c as [| k q rest IH]; simpl in *; [congruence |].
  destruct (leb_spec b k), (leb_spec k a), Rle_dec; auto; congruence || lra.
Qed.

Section Edge.
  (** In the edge's units: the legs' terms, and the load of the flow to compare with. *)
  Variables (c : curve) (x : edge_gap) (ts : list term) (compared : number).
  Notation q := (per_flow x).
  Notation r := (per_price x).

  Definition drawing factor curve :=
    redrawn q (fun p => map floor (zoomed factor (ceiling x) p)) curve.

  Definition near_curve (drawn : curve) unit a b : option (poly * Z) :=
    option_map (fun p => let (near, error) := rounded p a (sub b a) unit in
    (near, (error + count_of p)%Z))
      (piece_over drawn a b).

  (** A lone leg has the whole load. *)
  Definition on_its_own (ts : list term) (span : interval) :=
    match ts with [t] => [Term (term_leg t) (weight t) (own t) (held t) (rise t) span] | _ =>
      ts end.

  (** What all the stretches share. *)
  Record shared := Shared { drawn_price : curve; drawn_slope : curve; top : number;
  per_error : number }.

  Definition prepared :=
    Shared (drawing r c) (drawing (mul r (inv q)) (slope_of c)) (whole (mul q (ceiling x)))
      (sensitivity ts).

  Definition stretch_ok (all : shared) a b bound multipliers :=
    leb zero a &&& leb b (top all) &&&
    match near_curve (drawn_price all) (inv (top all)) a b,
      near_curve (drawn_slope all) (inv (top all)) a b with
    | Some (price, error), Some (slope, error') =>
        let (below, above) := (sub a compared, sub b compared) in
        keeps_above (on_its_own ts (below, above)) below above
          (add bound (mul (of_Z (Z.max error error')) (per_error all))) price slope multipliers
    | _, _ => false
    end.

  (** The share is at least [inner] where the load is within [kept], and at least [outer]
      elsewhere. *)
  Variables (kept : interval) (inner outer : number).

  Fixpoint covers all left last (l : stretches) : bool :=
    match l with
    | Covered => leb last left
    | Stretch b factor multipliers rest =>
        stretch_ok all left b (if subinterval (left, b) kept then inner else outer)
          (scale factor (listed multipliers)) &&& covers all b last rest
    end.

  Definition covers_range (span : interval) :=
    ltb zero q &&& ltb zero (ceiling x) &&&
    match cover x with
    | Covered => false
    | Stretch b _ _ _ => eqb b (fst span) &&& covers prepared b (snd span) (cover x)
    end.

  Variables (load : R) (z : nat -> R).
  Hypotheses (Ranges : in_ranges ts z) (Sum : change ts z = val q * load - val compared).
  Let exact := share ts z 1 (val r * height c load) (val r * / val q * height (slope_of c) load).

  Lemma near_curve_ok factor curve a b near error t (top := whole (mul q (ceiling x))) :
    0 < val q -> 0 < val (ceiling x) -> 0 <= val a -> val b <= val top ->
      on_stretch a b (val q * load) ->
    0 <= t <= 1 -> val q * load = val a + (val b - val a) * t ->
    near_curve (drawing factor curve) (inv top) a b = Some (near, error) ->
    Rabs (at_real near t - val factor * height curve load) <= IZR error.
  Proof.
    intros Q Top A B On T At. unfold near_curve. destruct piece_over eqn:Piece; [| easy].
    apply piece_over_ok with (2 := On) in Piece. unfold drawing in Piece.
    rewrite redrawn_piece in Piece by auto. simpl. set (y := load / val (ceiling x)).
    assert (Scaled : val (ceiling x) * y = load) by (unfold y; field; lra).
    assert (Y : 0 <= y <= 1).
    { unfold top, on_stretch in *. reals. assert (0 <= load <= val (ceiling x)) by (split; nra).
      split; nra. }
    generalize (rounded_ok p a (sub b a) (inv top) t T).
    replace (val (inv top) * _) with y by (unfold top, y; reals; rewrite <- At; field; lra).
    destruct rounded as [near' error']. intros Near [= <- <-]. specialize (Near Y). subst p.
    generalize (floors_ok (zoomed factor (ceiling x) (piece curve load)) y Y). revert Near.
    unfold count_of, height. rewrite zoomed_ok, Scaled, plus_IZR, map_length. cbn [fst snd].
    by_signs.
  Qed.

  Lemma stretch_bounds a b bound multipliers : 0 < val q -> 0 < val (ceiling x) ->
    stretch_ok prepared a b bound multipliers = true -> on_stretch a b (val q * load) ->
      val bound <= exact.
  Proof.
    intros Q Top [[A%leb_le B%leb_le]%andb_prop Test]%andb_prop On. rewrite val_zero in A.
    assert (exists t, 0 < t <= 1 /\ val q * load = val a + (val b - val a) * t) as (t & T & At).
    { destruct On; [set (t := (val q * load - val a) / (val b - val a)); exists t | exists 1; lra].
      assert ((val b - val a) * t = val q * load - val a) by (unfold t; field; lra). split; nra. }
    cbn [prepared top drawn_price drawn_slope per_error] in *.
    destruct near_curve as [[price error] |] eqn:Price in Test; [| easy].
    destruct near_curve as [[slope error'] |] eqn:Slope in Test; [| easy].
    apply (near_curve_ok _ _ _ _ _ _ t) in Price, Slope; auto; try lra.
    rewrite val_mul, val_inv in Slope.
    assert (Alone : forall span, inside (change ts z) span ->
              in_ranges (on_its_own ts span) z /\ change (on_its_own ts span) z = change ts z /\
              share (on_its_own ts span) z = share ts z).
    { clear - Ranges. destruct ts as [| t [|]]; auto. intros span I. split; auto.
      intros u [<- | []].
      unfold change in I. simpl in *. now rewrite Rplus_0_r in I. }
    destruct (Alone (sub a compared, sub b compared)) as (Within & Change & Share).
    { unfold inside, on_stretch in *. cbn [fst snd]. rewrite !val_sub. lra. }
    apply (keeps_above_ok _ _ _ _ _ _ _ z t) in Test; auto; [| rewrite Change, !val_sub; lra].
    rewrite Share, val_add, val_mul, val_of_Z in Test.
    eapply Rle_trans, (sensitivity_ok ts z _ _ _ _ (IZR (Z.max error error')) Ranges);
      [| eapply Rle_trans; [apply Price | apply IZR_le, Z.le_max_l]
       | eapply Rle_trans; [apply Slope | apply IZR_le, Z.le_max_r]]. lra.
  Qed.

  Theorem covers_range_ok span : covers_range span = true -> inside (val q * load) span ->
    inside (val q * load) kept /\ val inner <= exact \/ val outer <= exact.
  Proof.
    intros [[Q%ltb_lt Top%ltb_lt]%andb_prop Test]%andb_prop [Low High]. rewrite val_zero in Q, Top.
    set (goal := _ \/ _).
    assert (Here : forall a b m, stretch_ok prepared a b (if subinterval (a, b) kept then inner
      else outer) m = true ->
                                 on_stretch a b (val q * load) -> goal).
    { intros a b m Ok On. apply stretch_bounds in Ok; auto.
      destruct subinterval eqn:Sub; [left | now right].
      split; auto. apply (inside_subinterval _ _ _ Sub). unfold inside, on_stretch in *. simpl. lra.
      }
    assert (Beyond : forall l left, covers prepared left (snd span) l = true ->
      val left < val q * load -> goal).
    { induction l as [| b factor m rest IH]; cbn [covers]; intros left H Left;
        [apply leb_le in H; lra |].
      apply andb_prop in H as [First Rest]. destruct (Rle_dec (val q * load) (val b));
        [apply (Here _ _ _ First); now left | apply (IH _ Rest); lra]. }
    destruct (cover x) as [| b]; [easy |]. apply andb_prop in Test as [Start%eqb_eq Test].
    destruct Low; [apply (Beyond _ _ Test); lra |]. apply andb_prop in Test as [First _].
    apply (Here _ _ _ First). right. lra.
  Qed.
End Edge.
