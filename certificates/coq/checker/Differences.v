(** The test that a case holds no solution but a known one.

    Suppose that a solution s in the case differs from the known k. Scale s - k so that each flow
    and load changes by at most its radius, and one of them by exactly that. The scaled changes meet
    the differences of the equations, and prices change in step with loads. A second proof by cases
    then shows that every change is below its radius, which is absurd. *)

From Coq Require Import Reals List Bool Lra.
From Asrg Require Import Game Sums Numbers Curves Facts Cases Network System Points Monotone.
Import ListNotations.

(** The second proof has three variables for each v: its value in s, in k, and its scaled change. *)
Definition Here (v : variable) : variable := v~0~0.
Definition There (v : variable) : variable := v~0~1.
Definition Change (v : variable) : variable := v~1~0.

Fixpoint change_of (k : number) (m : monomial) : polynomial :=
  match m with
  | [] => []
  | v :: rest => (k, Change v :: map There rest) ::
                 map (fun t => (fst t, Here v :: snd t)) (change_of k rest)
  end.

Definition difference (f : fact) : fact :=
  match f with
  | (Zero, p) => (Zero, flat_map (fun t => change_of (fst t) (snd t)) p)
  | _ => trivial
  end.

(** Over the span of loads, an edge's price (or its slope) rises at the rate [middle] ± [error]. *)
Record secant := Secant {
  secant_edge : nat; of_slope : bool; span : interval; middle : number; error : number }.

Record box := Box {
  known : nat;  (* The place of k in the list of points. *)
  radii : list (variable * number);
  copied : list variable;  (* The variables whose ranges the second proof needs. *)
  secants : list secant;
  monotone : option (number * nat);  (* If prices are gentle here, the hints for [settled]. *)
  shrinking : proof Empty_set unit }.

Section Box.
  Variables (n : network) (g : game) (part : nat) (c : case) (pt : point) (b : box).

  Definition watched := flat_map (fun e => Load e :: map (fun i => Flow i e) (player_numbers g))
                          (part_edges n g part).

  Definition radius v :=
    match find (fun r => (fst r =? v)%positive) (radii b) with Some r => snd r | None => one end.

  Definition copy_ranges v : list (variable * interval) :=
    match range_of c v with
    | None => []
    | Some i =>
        (Here v, i) :: (There v, bounds_for pt v) ::
        if leb (snd i) (fst (bounds_for pt v)) && leb (snd (bounds_for pt v)) (fst i)
        then [(Change v, (zero, zero))] else []
    end.

  Definition secant_variable s := (if of_slope s then Slope else Price) (secant_edge s).
  Definition secant_curve s :=
    if of_slope s then slope_of (curve_no n (secant_edge s)) else curve_no n (secant_edge s).

  Definition secant_ok s :=
    let x := Load (secant_edge s) in
    Legs.member (secant_edge s) (part_edges n g part) &&& leb zero (error s) &&&
    match range_of c x with Some i => subinterval i (span s) | None => false end &&&
    subinterval (bounds_for pt x) (span s) &&& joined (secant_curve s) (snd (span s)) &&&
    slope_near (secant_curve s) (fst (span s)) (snd (span s)) (middle s) (error s).

  Definition secant_facts s : list (positive * fact) :=
    let (x, y) := (Load (secant_edge s), secant_variable s) in
    let most := (mul (error s) (radius x), []) in
    [(key [9; Nat.b2n (of_slope s); secant_edge s]%nat,
      (Nonnegative, [most; plain (Change y); (opp (middle s), [Change x])]));
     (key [10; Nat.b2n (of_slope s); secant_edge s]%nat,
      (Nonnegative, [most; negated (Change y); (middle s, [Change x])]))].

  Definition unchanged : list variable :=
    match monotone b with
    | Some (least, power) =>
        if all_gentle n g part c pt then settled n g part pt least power else []
    | None => []
    end.

  Definition second_case := case_of
    (map (fun v => (Change v, (zero, zero))) unchanged ++
     flat_map copy_ranges (copied b) ++
     map (fun v => (Change v, (opp (radius v), radius v))) watched)
    (flat_map secant_facts (secants b) ++
      map (fun l => (fst l, difference (snd l))) (laws n g part)).

  Definition shrunk (d : case) (_ : unit) :=
    forallb (fun v => match range_of d (Change v) with
                      | Some (low, high) => negb (leb low (opp (radius v)) || leb (radius v) high)
                      | None => false end) watched.

  Definition box_ok :=
    forallb (fun v => negb (leb (radius v) zero)) watched &&& forallb secant_ok (secants b) &&&
    follow (fun _ _ => None) shrunk second_case (shrinking b).

  Hypotheses (Same : g = game_of n) (Ok : network_ok n g = true).
  Variables s k : variable -> R.
  Hypotheses (S : solves n g s part) (K : solves n g k part) (Case : lies_in s c).
  Hypothesis Bounds : forall v, inside (k v) (bounds_for pt v).

  Section Scaled.
    Variable scale : R.
    Hypothesis Small : forall v, In v watched -> Rabs (scale * (s v - k v)) <= val (radius v).

    Definition both (v : variable) : R :=
      match v with
      | xO (xO v) => s v | xI (xO v) => k v | xO (xI v) => scale * (s v - k v) | _ => 0
      end.

    Lemma change_of_ok a m :
      value both (change_of a m) = val a * scale * (product s m - product k m).
    Proof.
      unfold value in *. induction m as [| v m IH]; [simpl; ring |]. cbn [change_of].
      rewrite sum_cons, sum_map, (sum_scale (s v) (fun t => val (fst t) * product both (snd t))), IH
        by (intros; simpl; ring).
      simpl. replace (product both (map There m)) with (product k m); [ring |].
      clear. induction m; simpl; congruence.
    Qed.

    Lemma difference_holds f : holds s f -> holds k f -> holds both (difference f).
    Proof.
      destruct f as [[] p]; try reflexivity. unfold holds. simpl. intros A B.
      transitivity (scale * (value s p - value k p)); [clear A B | rewrite A, B; ring].
      induction p as [| t p IH]; [unfold value; simpl; ring |].
      pose proof (change_of_ok (fst t) (snd t)) as One. unfold value in *. simpl.
      rewrite sum_app, IH, One. ring.
    Qed.

    Lemma Rabs_range x r : Rabs x <= r -> - r <= x <= r.
    Proof. unfold Rabs. destruct Rcase_abs; lra. Qed.

    Lemma secant_holds t : secant_ok t = true -> all_hold both (secant_facts t).
    Proof.
      intros [[[[[I%Legs.member_iff Error]%andb_prop Range]%andb_prop Point]%andb_prop J]%andb_prop
                Near]%andb_prop.
      destruct range_of eqn:R in Range; [| easy]. apply (range_of_ok s) in R; auto.
      pose proof (slope_near_ok _ _ _ _ _ _ _ _ J (Rle_refl _) Near
        (inside_subinterval _ _ _ Point (Bounds _)) (inside_subinterval _ _ _ Range R)) as M.
      assert (Curve : forall z, solves n g z part ->
                height (secant_curve t) (z (Load (secant_edge t))) = z (secant_variable t)).
      { intros z [_ Z]. destruct (Z _ I). unfold secant_curve, secant_variable.
        now destruct of_slope. }
      rewrite !Curve in M by auto.
      apply (Rmult_le_compat_l (Rabs scale)) in M; [| apply Rabs_pos].
      pose proof (Small (Load (secant_edge t)) ltac:(apply in_flat_map; eauto with datatypes)) as X.
      rewrite Rabs_mult in X. rewrite <- Rabs_mult in M. apply Rabs_range in M.
      unfold secant_facts, plain, negated. generalize dependent (secant_variable t).
      generalize dependent (Load (secant_edge t)). intros.
      repeat apply Forall_cons; [| | constructor]; unfold holds, value; simpl; reals; nra.
    Qed.

    Lemma in_second_case : forallb secant_ok (secants b) = true -> lies_in both second_case.
    Proof.
      intros Secants. rewrite forallb_forall in Secants.
      apply case_of_ok; rewrite !Forall_app, Forall_flat_map, !Forall_map; repeat split;
        apply Forall_forall.
      - intros v. unfold unchanged. destruct (monotone b) as [[least power] |]; [| easy].
        destruct all_gentle eqn:Gentle; [intros V | easy]. unfold inside. simpl. reals.
        rewrite (settled_same n g part c pt least power Same Ok s k); auto. lra.
      - intros v _. unfold copy_ranges. destruct range_of eqn:R; [| constructor].
        apply (range_of_ok s) in R; auto. pose proof (Bounds v). do 2 (constructor; auto).
        destruct (_ && _) eqn:Pinned; constructor; auto. conjuncts. unfold inside in *. simpl.
        reals.
        replace (s v - k v) with 0; lra.
      - intros v V%Small%Rabs_range. unfold inside. simpl. now reals.
      - intros t T. now apply secant_holds, Secants.
      - intros l L. apply difference_holds; [destruct S as [H _] | destruct K as [H _]];
          exact (proj1 (Forall_forall _ _) H l L).
    Qed.
  End Scaled.

  Theorem box_unique : box_ok = true -> forall v, In v watched -> s v = k v.
  Proof.
    intros [[Radii Secants]%andb_prop Proof]%andb_prop v V. rewrite forallb_forall in Radii.
    set (share u := Rabs (s u - k u) / val (radius u)).
    assert (Share : forall u, In u watched ->
                    0 < val (radius u) /\ Rabs (s u - k u) = share u * val (radius u)).
    { intros u U%Radii. destruct (leb_spec (radius u) zero); [easy |]. reals.
      split; [| unfold share; field]; lra. }
    destruct (greatest watched share) as [None | (w & W & Most)]; [now rewrite None in V |].
    destruct (Rle_dec (share w) 0) as [| Positive%Rnot_le_lt].
    { destruct (Share v V) as [R A]. specialize (Most v V). revert A. unfold Rabs.
      destruct Rcase_abs; nra. }
    assert (Scaled : forall u, In u watched ->
              share w * Rabs (/ share w * (s u - k u)) = share u * val (radius u)).
    { intros u [_ <-]%Share. rewrite Rabs_mult, Rabs_inv, (Rabs_pos_eq (share w)) by lra. field.
      lra. }
    apply (follow_ok (both (/ share w))) with (3 := Proof); [easy | |].
    - intros d l D All. unfold shrunk in All. rewrite forallb_forall in All. specialize (All w W).
      destruct (range_of d _) as [[low high] |] eqn:R; [| easy].
      apply (range_of_ok _ _ _ _ D) in R. unfold inside in R. simpl in R.
      destruct (leb_spec low (opp (radius w))), (leb_spec (radius w) high); try easy. reals.
      exfalso. generalize (Scaled w W). unfold Rabs. destruct Rcase_abs; nra.
    - apply in_second_case; auto. intros u U.
      specialize (Scaled u U). specialize (Most u U). destruct (Share u U). nra.
  Qed.
End Box.
