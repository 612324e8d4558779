(** Two rules that bound one leg's flows, given the ranges of the prices and slopes that it
    meets. *)

From Coq Require Import Reals List Bool Lra.
From Asrg Require Import Game Sums Legs Numbers Stretches Facts Cases Part Ranges.
Import ListNotations.

(** The gap inequality for one leg. Terms are multiplied by [precision], and rounded down. Each
    entry of [limits] is an edge, whether the new bound is an upper one, and that bound. *)
Record reply := Reply {
  replying : nat; reply_direction : direction; precision : number;
  limits : list (nat * bool * number) }.

(** Lower bounds on the distance of each node from the start and to the finish, along edges that may
    be in use; an upper bound on the distance between the two, with its proof; the unused edges. *)
Record detour := Detour {
  avoiding : nat; before : list number; after : list number; farthest : number; path : terms;
  avoided : list nat }.

(** If [excess] is not positive where a flow starts, and never turns so along an edge in use, then
    it is positive at the tail of no edge in use. *)
Lemma traced (E : list nat) (from to : nat -> nat) (h rank excess : nat -> R) d a b :
  0 <= d ->
    (forall p : nat -> R, sum E (fun e => h e * (p (from e) - p (to e))) = d * (p a - p b)) ->
  excess a <= 0 ->
  (forall e, In e E -> 0 <= h e /\ rank (from e) < rank (to e) /\
  (0 < h e -> excess (to e) <= excess (from e))) ->
  forall e, In e E -> 0 < h e -> excess (from e) <= 0.
Proof.
  intros D Conserved Start Edges e I Used. apply Rnot_lt_le. intros Bad.
  set (p v := if Rle_dec (excess v) 0 then 0 else if Rle_dec (rank v) (rank (from e)) then 1
    else 0).
  assert (Leaves : h e * (p (from e) - p (to e)) <= d * (p a - p b)).
  { rewrite <- Conserved. apply (term_le_sum E (fun e => h e * (p (from e) - p (to e)))); auto.
    intros k ([Sign | <-] & Up & Falls)%Edges; [specialize (Falls Sign); unfold p; by_signs | lra].
    }
  destruct (Edges e I) as (_ & Up & _). revert Leaves. unfold p. by_signs.
Qed.

Section Replies.
  Variables (P : part) (c : case).
  Notation E := (edges_of P).
  Notation J := (legs_of P).

  Section Reply.
    Variable x : reply.
    Notation j := (replying x).
    Notation d := (reply_direction x).

    (** Above k, the term is bounded by the least price and slope, and below k by the greatest. *)
    Definition least_term e (span : interval) :=
      let k := towards d e in
      let side (end_of : interval -> number) low high :=
        let slope := mul (nu P j) (end_of (slope_range P c e)) in
        let linear := sub (add (end_of (price_range P c e)) (mul slope k)) (climb P d e) in
        floor (lowest (mul (precision x) slope) (mul (precision x) linear) (sub low k) (sub high k))
          in
      let (low, high) := span in
      if ltb k low then side fst low high else if ltb high k then side snd low high
      else min (side fst k high) (side snd low k).

    Definition beyond '((e, upper, point) : nat * bool * number) : interval :=
      if upper then (point, snd (flow_range P c j e)) else (fst (flow_range P c j e), point).

    Definition limit_bound '((e, upper, point) : nat * bool * number) :=
      (if upper then AtMost else AtLeast) (Flow j e) point.

    Definition reply_ok :=
      member j J &&& direction_ok P j d &&& ltb zero (precision x) &&&
      let floor e := least_term e (flow_range P c j e) in let floors := total E floor in
      forallb (fun limit => let e := fst (fst limit) in
                            member e E &&&
                            ltb (floor e) (add (least_term e (beyond limit)) floors)) (limits x).

    Definition after_reply := fold_right with_bound c (map limit_bound (limits x)).
  End Reply.

  Section Unused.
    Variable x : detour.
    Notation j := (avoiding x).
    Let so_far v := nth v (before x) zero.
    Let to_go v := nth v (after x) zero.

    Definition least_marginal e := fst (interval_add (price_range P c e)
      (interval_scale (nu P j) (interval_mul (flow_range P c j e) (slope_range P c e)))).

    Definition detour_ok :=
      member j J &&& leb (so_far (start P j)) zero &&& leb (to_go (finish P j)) zero &&&
      proves c (path x) (AtMost (Potential j (finish P j)) (farthest x)) &&&
      forallb (fun e => if leb (snd (flow_range P c j e)) zero then true else
        let least := least_marginal e in
        leb (so_far (to P e)) (add (so_far (from P e)) least) &&&
        leb (to_go (from P e)) (add least (to_go (to P e))) &&&
        if member e (avoided x)
          then ltb (farthest x) (add (so_far (from P e)) (add least (to_go (to P e))))
        else true) E.

    Definition after_detour :=
      fold_right with_bound c
        (map (fun e => AtMost (Flow j e) zero) (filter (fun e => member e (avoided x)) E)).
  End Unused.

  Hypothesis Ok : part_ok P = true.
  Variable s : variable -> R.
  Hypotheses (S : solves P s) (C : lies_in s c).

  Lemma least_term_ok x e span (j := replying x) (d := reply_direction x) :
    In j J -> In e E -> 0 < val (precision x) -> inside (s (Flow j e)) span ->
    val (least_term x e span) <=
    val (precision x) *
      ((marginal_cost P s j e - val (climb P d e)) * (s (Flow j e) - val (towards d e))).
  Proof.
    intros L I Precision Span.
    destruct span as [low high], (in_price_range P c Ok s S C e I) as [[] []].
    destruct (each_passage P Ok j L) as (_ & _ & _ & Share).
    assert (Own : 0 <= val (nu P j) * s (Flow j e))
      by (apply Rmult_le_pos, (routed P s S j L); auto; lra).
    unfold least_term. fold j d. unfold inside in Span. cbn [fst snd] in Span.
    assert (Side : forall price slope low high, val low <= s (Flow j e) <= val high ->
      0 <= (marginal_cost P s j e - (val price + val (nu P j) * s (Flow j e) * val slope))
           * (s (Flow j e) - val (towards d e)) ->
      val (floor (lowest (mul (precision x) (mul (nu P j) slope))
             (mul (precision x)
               (sub (add price (mul (mul (nu P j) slope) (towards d e))) (climb P d e)))
             (sub low (towards d e)) (sub high (towards d e))))
      <= val (precision x) *
        ((marginal_cost P s j e - val (climb P d e)) * (s (Flow j e) - val (towards d e)))).
    { clear - Precision.
      intros price slope low high G Sign%(Rmult_le_pos (val (precision x))); [| lra].
      eapply Rle_trans; [apply floor_ok |].
      eapply Rle_trans; [apply (lowest_ok _ _ _ _ (s (Flow j e) - val (towards d e))) |]; reals;
        lra. }
    destruct (ltb_spec (towards d e) low);
      [| destruct (ltb_spec high (towards d e)); [| rewrite val_min;
      destruct (Rle_dec (val (towards d e)) (s (Flow j e)));
      [eapply Rle_trans; [apply Rmin_l |] | eapply Rle_trans; [apply Rmin_r |]]]];
      (apply Side; [lra |]); clear Side; unfold marginal_cost;
      match goal with |- 0 <= ?a * ?b =>
        (assert (0 <= b) by lra; apply Rmult_le_pos; nra) ||
        (assert (a <= 0) by nra; generalize dependent a; intros; nra)
      end.
  Qed.

  Theorem reply_narrows x : reply_ok x = true -> lies_in s (after_reply x).
  Proof.
    intros [[[L%member_iff D]%andb_prop Precision%ltb_lt]%andb_prop Limits]%andb_prop.
    rewrite val_zero in Precision. rewrite forallb_forall in Limits.
    apply (direction_gains P Ok s S _ _ L), (Rmult_le_compat_l (val (precision x))) in D; [| lra].
    rewrite <- (sum_scale _ _ _ _ (fun _ _ => eq_refl)) in D.
    apply with_bounds_ok; auto.
    intros b ([[e upper] point] & <- & [I%member_iff Test%ltb_lt]%Limits%andb_prop)%in_map_iff.
    cbn [fst] in *. rewrite val_add, val_total in Test.
    enough (~ inside (s (Flow (replying x) e)) (beyond x (e, upper, point))) as Not.
    { destruct (in_flow_range P c s S C _ e L I). revert Not. unfold inside.
      destruct upper; simpl; lra. }
    intros Beyond%least_term_ok; auto.
    match type of D with sum _ ?f <= _ => set (term := f) in D end.
    lapply (fun H =>
      term_le_sum E (fun e => term e - val (least_term x e (flow_range P c (replying x) e))) e H I).
    - rewrite sum_minus. unfold term at 1. lra.
    - intros k K. apply Rge_le, Rge_minus, Rle_ge, least_term_ok; auto. now apply in_flow_range.
  Qed.

  Theorem detour_narrows x : detour_ok x = true -> lies_in s (after_detour x).
  Proof.
    intros [[[[L%member_iff Start%leb_le]%andb_prop Finish%leb_le]%andb_prop
      Far%(proves_ok s c C)]%andb_prop
              Edges]%andb_prop.
    rewrite forallb_forall in Edges. rewrite val_zero in Start, Finish. set (j := avoiding x) in *.
    simpl in Far.
    destruct (routed P s S j L) as [Sign Barred Conserved], (distant P s S j L) as [Origin _].
    destruct (each_passage P Ok j L) as (_ & _ & Volume & _).
    set (early v := val (nth v (before x) zero) - s (Potential j v)).
    set (late v := val (nth v (after x) zero) - (s (Potential j (finish P j)) - s (Potential j v))).
    assert (Used : forall e, In e E -> 0 < s (Flow j e) ->
              early (to P e) <= early (from P e) /\ late (from P e) <= late (to P e) /\
              (member e (avoided x) = true -> 0 < early (from P e) + late (to P e))).
    { intros e I Positive. specialize (Edges e I). cbv beta in Edges.
      destruct (may P j e) eqn:M; [| apply Barred in M; auto; lra].
      destruct (slackened P s S j e L I M) as (Slack & _ & [| Tight]%Rmult_integral); [lra |].
      destruct (in_price_range P c Ok s S C e I) as [Price Slope].
      pose proof (in_flow_range P c s S C j e L I) as Flow.
      destruct (inside_add _ _ _ _ Price
        (inside_scale (nu P j) _ _ (inside_mul _ _ _ _ Flow Slope))) as [Least _].
      change (fst _) with (least_marginal x e) in Least. generalize dependent (least_marginal x e).
      intros least Edges ?.
      destruct Flow, (leb_spec (snd (flow_range P c j e)) zero); [reals; lra |].
      apply andb_prop in Edges as [[A%leb_le B%leb_le]%andb_prop Dear]. rewrite val_add in A, B.
      unfold early, late, marginal_cost in *. repeat split; try lra. intros Listed.
      rewrite Listed in Dear.
      apply ltb_lt in Dear. rewrite !val_add in Dear. lra. }
    assert (Up : forall e, In e E -> INR (rank P (from P e)) < INR (rank P (to P e)))
      by (intros e I; now apply lt_INR, each_link).
    apply with_bounds_ok; auto. intros b (e & <- & [I Listed]%filter_In)%in_map_iff. simpl.
    rewrite val_zero.
    apply Rnot_lt_le. intros Positive. destruct (Used e I Positive) as (_ & _ & Dear).
    specialize (Dear Listed).
    enough (early (from P e) <= 0 /\ late (to P e) <= 0) by lra. split.
    - apply (traced E (from P) (to P) (fun e => s (Flow j e)) (fun v =>
        INR (rank P v)) early _ _ _ Volume Conserved);
        auto; [unfold early; lra |]. intros k K. repeat split; auto. now apply Used.
    - apply (traced E (to P) (from P) (fun e => s (Flow j e)) (fun v =>
        - INR (rank P v)) late _ (finish P j) (start P j) Volume);
        auto; [| unfold late; lra | intros k K; repeat split; auto using Ropp_lt_contravar;
          now apply Used].
      intros p. eapply eq_trans, eq_trans; [apply sum_ext | apply (Conserved (fun v => - p v)) |];
        intros; cbv beta; ring.
  Qed.
End Replies.
