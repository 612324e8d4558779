(** The test that a list of points holds all the solutions of a part, as far as flows go. *)

From Coq Require Import Reals List Lra.
From Asrg Require Import Game Legs Numbers Polynomials Curves Facts Cases Network System Points.
From Asrg Require Import Differences.
Import ListNotations.

(** The claim that a + b x + c l(x) + d l'(x) + e x l'(x) is zero, or else nonnegative, for each
    load x that the case allows on an edge with the price l. *)
Inductive line := Line (edge : nat) (equal : bool) (a b c d e : number).

Record part_proof := PartProof { points : list point; tree : proof line box }.

Section Part.
  Variables (n : network) (g : game) (k : nat).

  Definition line_fact (edges : list nat) (within : case) (l : line) : option fact :=
    let 'Line edge equal a b c d e := l in
    let test p low high :=
      let q := plus [a; b] (plus (scale c p) (times [d; e] (derivative p))) in
      if vanishes q then true
      else nonnegative q low high &&& if equal then nonnegative (map opp q) low high else true in
    match range_of within (Load edge) with
    | Some (low, high) =>
        if member edge edges &&& on_pieces test true (curve_no n edge) low high
        then Some (if equal then Zero else Nonnegative,
                   filter (fun t => negb (eqb zero (fst t)))
                     [(a, []); (b, [Load edge]); (c, [Price edge]); (d, [Slope edge]);
                      (e, [Load edge; Slope edge])])
        else None
    | None => None
    end.

  Lemma line_fact_holds s c l f :
    solves n g s k -> lies_in s c -> line_fact (part_edges n g k) c l = Some f -> holds s f.
  Proof.
    destruct l as [edge equal a b c' d e]. intros [_ Curves] C. unfold line_fact.
    destruct range_of as [[low high] |] eqn:R; [| easy].
    destruct (range_of_ok _ _ _ _ C R) as [A B].
    destruct member eqn:I; [| easy]. apply member_iff, Curves in I as [Price Slope].
    destruct on_pieces eqn:H; [| easy].
    destruct (on_pieces_ok _ _ _ _ _ _ H A B) as (left & right & Test & X). clear H.
    set (q := plus _ _) in Test. set (p := filter _ _).
    enough (holds s (if equal then Zero else Nonnegative, p)) by congruence.
    assert (Value : value s p = at_real q (s (Load edge))).
    { unfold p, q. rewrite value_without_zeros, !plus_ok, scale_ok, times_ok. unfold value.
      cbn [sum fold_right product fst snd at_real]. rewrite Price, Slope. unfold slope, height.
      rewrite piece_slope. ring. }
    unfold holds. cbn [fst snd]. rewrite Value. clearbody q. destruct (vanishes q) eqn:Z.
    { rewrite (vanishes_ok _ _ Z). destruct equal; simpl; lra. }
    apply andb_prop in Test as [Up Down]. apply (nonnegative_ok _ _ _ _) with (2 := X) in Up.
    destruct equal; auto. apply (nonnegative_ok _ _ _ _) with (2 := X) in Down.
    change (map opp q) with (minus [] q) in Down. rewrite minus_ok in Down.
    cbn [at_real has_sign] in *. lra.
  Qed.

  Definition closes (listed : list point) (c : case) (b : box) :=
    match nth_error listed (known b) with Some pt => box_ok n g k c pt b | None => false end.

  Definition complete (p : part_proof) :=
    follow (line_fact (part_edges n g k)) (closes (points p)) (case_of [] (laws n g k)) (tree p).

  Theorem complete_ok p s :
    g = game_of n -> network_ok n g = true ->
    (forall pt, In pt (points p) -> point_ok pt n g k = true) -> complete p = true ->
    solves n g s k ->
    exists pt, In pt (points p) /\
      forall i e, In i (player_numbers g) -> In e (part_edges n g k) ->
                  s (Flow i e) = state_at n pt (Flow i e).
  Proof.
    intros Same Ok Points Complete S. apply (follow_ok s) with (3 := Complete).
    - eauto using line_fact_holds.
    - intros c b C. unfold closes. destruct nth_error as [pt |] eqn:I; [intros B | easy].
      apply nth_error_In in I. destruct (point_solves _ _ _ _ (Points pt I)) as [K Bounds].
      exists pt. split; auto. intros i e P E. apply (box_unique n g k c pt b); auto.
      apply in_flat_map. exists e. split; auto. right. now apply (in_map (fun i => Flow i e)).
    - apply case_of_ok; [constructor | apply S].
  Qed.
End Part.
