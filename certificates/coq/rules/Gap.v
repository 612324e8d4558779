(** The gap rule. No leg gains by moving from a solution towards another flow, so the edges' shares
    of the weighted gain sum to at most 0. Each share is bounded from below on stretches of
    loads. *)

From Coq Require Import Reals ZArith List Bool Lra Uint63.
From Asrg Require Import Game Sums Numbers Polynomials Curves Stretches Facts Cases Part Ranges.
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

Record gap := Gap { gap_weights : list number; directions : list direction; edge_gaps :
  list edge_gap }.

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
  Record shared := Shared { drawn_price : curve; drawn_slope : curve; top : number; per_error :
    number }.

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

Section Rule.
  Variables (P : part) (c : case) (data : gap).
  Notation E := (edges_of P).
  Notation J := (legs_of P).

  Let w j := nth j (gap_weights data) zero.
  Let d j := nth j (directions data) (Direction [] []).
  Let on e := nth e (edge_gaps data) (EdgeGap zero (zero, zero) zero zero zero Covered).

  Definition takes_part e j :=
    let range := flow_range P c j e in
    negb (eqb zero (towards (d j) e) &&& eqb zero (fst range) &&& eqb zero (snd range)).

  Definition term_of e j :=
    let (q, k) := (per_flow (on e), towards (d j) e) in
    let own := whole (mul (w j) (nu P j)) in let range := flow_range P c j e in
    Term j (w j) own (mul own (whole (mul q k)))
      (whole (mul (mul (w j) (per_price (on e))) (climb P (d j) e)))
      (whole (mul q (sub (fst range) k)), whole (mul q (sub (snd range) k))).

  Definition floors := total E (fun e => least_share (on e)).

  (** Outside the new range, the share must exceed its floor by more than the floors' sum falls
      short. *)
  Definition edge_ok floors e :=
    let x := on e in let legs := filter (takes_part e) J in
    let scaled (i : interval) :=
      (whole (mul (per_flow x) (fst i)), whole (mul (per_flow x) (snd i))) in
    let up_to share := add (floor (mul (mul (per_flow x) (per_price x)) share)) (of_Z 2) in
    ltb zero (per_price x) &&&
    covers_range (curve_of P e) x (map (term_of e) legs)
      (whole (mul (per_flow x) (total legs (fun j => towards (d j) e))))
      (scaled (narrowed x)) (up_to (least_share x))
        (up_to (max (least_share x) (sub (least_share x) floors)))
      (scaled (load_range P c e)).

  Definition gap_ok :=
    forallb (fun j => leb zero (w j) &&& direction_ok P j (d j)) J &&& forallb (edge_ok floors) E.

  Definition gap_closes := ltb zero floors &&& gap_ok.
  Definition after_gap := fold_right (fun e => with_range (Load e) (narrowed (on e))) c E.

  Hypothesis Ok : part_ok P = true.
  Variable s : variable -> R.
  Hypotheses (S : solves P s) (C : lies_in s c).

  Let gain e j := val (w j) *
    ((marginal_cost P s j e - val (climb P (d j) e)) * (s (Flow j e) - val (towards (d j) e))).

  Lemma edge_bounds e : In e E -> edge_ok floors e = true ->
    val (least_share (on e)) <= sum J (gain e) /\
    (sum J (gain e) <= val (least_share (on e)) - val floors ->
      inside (s (Load e)) (narrowed (on e))).
  Proof.
    intros I [R%ltb_lt Test]%andb_prop. pose proof Test as [[Q%ltb_lt _]%andb_prop _]%andb_prop.
    rewrite val_zero in R, Q.
    assert (Idle : forall j, In j J -> takes_part e j = false -> s (Flow j e) = 0 /\
      val (towards (d j) e) = 0).
    { intros j L H%negb_false_iff. destruct (in_flow_range P c s S C j e L I). clear Test.
      conjuncts. reals. lra. }
    apply (covers_range_ok _ _ _ _ _ _ _ (s (Load e))
             (fun j => val (per_flow (on e)) * (s (Flow j e) - val (towards (d j) e)))) in Test.
    - replace (share _ _ _ _ _) with
        (val (per_flow (on e)) * val (per_price (on e)) * sum J (gain e)) in Test.
      2: { unfold share. rewrite sum_map, sum_filter. symmetry. apply sum_scale. intros j L.
        clear Test.
           unfold gain, marginal_cost. destruct (on_curve P s S e I) as [-> ->], takes_part eqn:T;
             [| destruct (Idle j L T) as [-> ->]; ring].
           cbn [term_of weight held own rise term_leg]. reals. field. lra. }
      assert (Unit : 0 < val (per_flow (on e)) * val (per_price (on e))) by nra.
      rewrite !val_add, val_of_Z in Test. unfold inside in *. cbn [fst snd] in Test.
      rewrite !val_whole, !val_mul in Test.
      destruct Test as [[Kept Bound] | Bound]; revert Bound;
        match goal with |- context [floor ?x] => generalize (floor_ok x) end;
        rewrite !val_mul, ?val_max, ?val_sub;
          generalize dependent (val (per_flow (on e)) * val (per_price (on e)));
        intros unit Unit; [| unfold Rmax; destruct Rle_dec]; intros; repeat split; nra.
    - intros t (j & <- & [L _]%filter_In)%in_map_iff. destruct (in_flow_range P c s S C j e L I).
      clear Test.
      unfold inside. cbn [term_of changes term_leg fst snd]. reals. split; nra.
    - unfold change.
      rewrite val_whole, val_mul, val_total, sum_map, (load_sum P s S e I), !sum_filter.
      rewrite <- Rmult_minus_distr_l, <- sum_minus. apply sum_scale. intros j L.
      destruct takes_part eqn:T; [reflexivity | destruct (Idle j L T) as [-> _]; ring].
    - destruct (in_load_range P c s S C e I) as [[] _]. clear Test. unfold inside. cbn [fst snd].
      reals. split; nra.
  Qed.

  Theorem gap_narrows : gap_ok = true -> val floors <= 0 /\ lies_in s after_gap.
  Proof.
    intros [Legs Edges]%andb_prop. rewrite forallb_forall in Legs, Edges.
    assert (Inequality : sum E (fun e => sum J (gain e)) <= 0).
    { rewrite sum_swap. apply sum_nonpos. intros j L.
      destruct (andb_prop _ _ (Legs j L)) as [W%leb_le D].
      apply (direction_gains P Ok s S j _ L) in D. unfold gain.
      rewrite (sum_scale _ _ _ _ (fun _ _ => eq_refl)). rewrite val_zero in W. nra. }
    set (spare e := sum J (gain e) - val (least_share (on e))).
    assert (Spare : forall e, In e E -> 0 <= spare e)
      by (intros e I; destruct (edge_bounds e I (Edges e I)); unfold spare; lra).
    assert (Total : sum E spare <= - val floors)
      by (unfold spare, floors; rewrite sum_minus, val_total; lra).
    split; [pose proof (sum_nonneg E spare Spare); lra |].
    unfold after_gap. apply fold_keeps; auto. intros e before I.
    apply with_range_ok, (edge_bounds e I (Edges e I)).
    pose proof (term_le_sum E spare e Spare I). unfold spare at 1 in H. lra.
  Qed.

  Corollary gap_refutes : gap_closes = true -> False.
  Proof. intros [Above%ltb_lt [Below _]%gap_narrows]%andb_prop. rewrite val_zero in Above. lra. Qed.
End Rule.
