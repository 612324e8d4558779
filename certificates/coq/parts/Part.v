(** A part is a small game whose players are legs, as in the specification of certificates. A
    solution gives each of its variables a value so that the KKT conditions hold. *)

From Coq Require Import Reals List Bool Lra Lia.
From Asrg Require Import Game Sums Flows Numbers Polynomials Curves Segments Facts.
Import ListNotations.

Record link := Link { link_tail : nat; link_head : nat; link_curve : curve }.

(** A leg stands for 1 / [leg_share] identical players. It has an entry in [leg_may] for each
    edge. *)
Record passage := Passage {
  leg_start : nat; leg_finish : nat; leg_volume : number; leg_share : number; leg_may : list bool }.

(** Each node has a rank, and each edge leads to a higher one. *)
Record part := Part {
  ranks : list nat; links : list link; passages : list passage; part_squares : list (poly * poly) }.

(** ** Names

    A name is three numbers in one. All are even, which leaves the odd ones for a proof's own
    use. *)

Fixpoint pack (p rest : positive) : positive :=
  match p with xH => xO rest | xO q => xI (xO (pack q rest)) | xI q => xI (xI (pack q rest)) end.

Fixpoint unpack (k : positive) : positive * positive :=
  match k with
  | xO rest => (xH, rest)
  | xI (xO k) => let (q, rest) := unpack k in (xO q, rest)
  | xI (xI k) => let (q, rest) := unpack k in (xI q, rest)
  | _ => (xH, xH)
  end.

Definition key (kind a b : nat) : positive :=
  xO (pack (Pos.of_succ_nat kind) (pack (Pos.of_succ_nat a) (Pos.of_succ_nat b))).

Definition unkey (k : positive) : nat * nat * nat :=
  let (kind, rest) := unpack (Pos.div2 k) in let (a, b) := unpack rest in
  (pred (Pos.to_nat kind), pred (Pos.to_nat a), pred (Pos.to_nat b)).

Lemma unkey_key kind a b : unkey (key kind a b) = (kind, a, b).
Proof.
  assert (U : forall p rest, unpack (pack p rest) = (p, rest))
    by (induction p; intros; simpl; now rewrite ?IHp).
  unfold unkey, key. cbn [Pos.div2]. now rewrite !U, !SuccNat2Pos.pred_id.
Qed.

(** Here and below, j is a leg, e an edge and v a node. *)
Definition Flow j e := key 0 j e.
Definition Load e := key 1 0 e.
Definition Price e := key 2 0 e.
Definition Slope e := key 3 0 e.
Definition Potential j v := key 4 j v.
Definition Slack j e := key 5 j e.

Section Part.
  Variable P : part.

  Definition nodes_of := seq 0 (length (ranks P)).
  Definition edges_of := seq 0 (length (links P)).
  Definition legs_of := seq 0 (length (passages P)).
  Notation V := nodes_of.
  Notation E := edges_of.
  Notation J := legs_of.

  Let link_no e := nth e (links P) (Link 0 0 (Last [])).
  Let leg_no j := nth j (passages P) (Passage 0 0 zero one []).
  Definition from e := link_tail (link_no e).
  Definition to e := link_head (link_no e).
  Definition curve_of e := link_curve (link_no e).
  Definition start j := leg_start (leg_no j).
  Definition finish j := leg_finish (leg_no j).
  Definition volume j := leg_volume (leg_no j).
  Definition nu j := leg_share (leg_no j).
  Definition may j e := nth e (leg_may (leg_no j)) false.
  Definition rank v := nth v (ranks P) O.

  Definition most_flow j e := if may j e then volume j else zero.
  Definition most_load e := total J (fun j => most_flow j e).

  Definition part_ok :=
    let is_node v := v <? length (ranks P) in
    forallb (fun e => is_node (from e) &&& is_node (to e) &&& (rank (from e) <? rank (to e)) &&&
                      curve_ok (part_squares P) (curve_of e) (most_load e)) E &&&
    forallb (fun j => is_node (start j) &&& is_node (finish j) &&& leb zero (volume j) &&&
                      ltb zero (nu j) &&& leb (nu j) one) J.

  (** The flow h is one that leg j may choose. Conservation is in the form of [carries]. *)
  Record routes j (h : nat -> R) : Prop := {
    not_negative : forall e, In e E -> 0 <= h e;
    not_barred : forall e, In e E -> may j e = false -> h e = 0;
    conserved : forall p : nat -> R,
      sum E (fun e => h e * (p (from e) - p (to e))) =
        val (volume j) * (p (start j) - p (finish j)) }.

  (** Under these lengths and potentials, no edge has negative slack, and none in use has any. *)
  Definition shortest j (length h p : nat -> R) := forall e, In e E -> may j e = true ->
    0 <= p (from e) + length e - p (to e) /\ h e * (p (from e) + length e - p (to e)) = 0.

  Definition marginal_cost (s : variable -> R) j e :=
    s (Price e) + val (nu j) * s (Flow j e) * s (Slope e).

  Record solves (s : variable -> R) : Prop := {
    load_sum : forall e, In e E -> s (Load e) = sum J (fun j => s (Flow j e));
    on_curve : forall e, In e E -> s (Price e) = height (curve_of e) (s (Load e)) /\
                                   s (Slope e) = height (slope_of (curve_of e)) (s (Load e));
    routed : forall j, In j J -> routes j (fun e => s (Flow j e));
    within_volume : forall j e, In j J -> In e E -> s (Flow j e) <= val (volume j);
    distant : forall j, In j J ->
      s (Potential j (start j)) = 0 /\ forall v, In v V -> 0 <= s (Potential j v);
    slackened : forall j e, In j J -> In e E -> may j e = true ->
      s (Slack j e) = s (Potential j (from e)) + marginal_cost s j e - s (Potential j (to e)) /\
      0 <= s (Slack j e) /\ s (Flow j e) * s (Slack j e) = 0 }.

  Definition same_flows (s k : variable -> R) :=
    forall j e, In j J -> In e E -> s (Flow j e) = k (Flow j e).

  Lemma solution_shortest s j : solves s -> In j J ->
    shortest j (marginal_cost s j) (fun e => s (Flow j e)) (fun v => s (Potential j v)).
  Proof. intros S L e I M. now destruct (slackened s S j e L I M) as [<- ?]. Qed.

  (** The gap inequality for one leg, with any potentials q. *)
  Theorem no_gain j length h p k (q : nat -> R) : routes j h -> shortest j length h p ->
    routes j k ->
    sum E (fun e => (length e - (q (to e) - q (from e))) * (h e - k e)) <= 0.
  Proof.
    intros H Short K. set (r v := q v - p v).
    apply Rle_trans with
      (sum E (fun e => h e * (r (from e) - r (to e)) - k e * (r (from e) - r (to e))));
      [| rewrite sum_minus, (conserved j h H), (conserved j k K); lra].
    apply sum_le. intros e I. destruct (may j e) eqn:M.
    - destruct (Short e I M) as [Sign Tight]. apply (Rmult_le_pos (k e)) in Sign; [| now apply K].
      unfold r. lra.
    - rewrite (not_barred j h H), (not_barred j k K) by auto. lra.
  Qed.

  Lemma flow_within s j e : solves s -> In j J -> In e E ->
    inside (s (Flow j e)) (zero, most_flow j e).
  Proof.
    intros S L I. destruct (routed s S j L) as [Sign Barred _]. unfold inside, most_flow.
    destruct (may j e) eqn:M; simpl; reals;
      [split; auto; now apply S | rewrite Barred by auto; lra].
  Qed.

  Lemma load_within s e : solves s -> In e E -> 0 <= s (Load e) <= val (most_load e).
  Proof.
    intros S I. unfold most_load. rewrite (load_sum s S e I), val_total.
    split; [apply sum_nonneg | apply sum_le]; intros j L; destruct (flow_within s j e S L I); auto.
    now rewrite <- val_zero.
  Qed.

  Hypothesis Ok : part_ok = true.

  Lemma each_link e : In e E ->
    In (from e) V /\ In (to e) V /\ (rank (from e) < rank (to e))%nat /\
    curve_ok (part_squares P) (curve_of e) (most_load e) = true.
  Proof.
    intros I. apply andb_prop in Ok as [All _]. rewrite forallb_forall in All. apply All in I.
    conjuncts. rewrite !Nat.ltb_lt in *. unfold V. rewrite !in_seq. repeat split; auto; lia.
  Qed.

  Definition link_curve_ok e I := proj2 (proj2 (proj2 (each_link e I))).

  Lemma each_passage j : In j J ->
    In (start j) V /\ In (finish j) V /\ 0 <= val (volume j) /\ 0 < val (nu j) <= 1.
  Proof.
    intros I. apply andb_prop in Ok as [_ All]. rewrite forallb_forall in All. apply All in I.
    conjuncts. rewrite !Nat.ltb_lt in *. unfold V. rewrite !in_seq. reals. repeat split; auto; lia.
  Qed.

  Lemma prices_within s e a b : solves s -> In e E ->
    0 <= val a <= s (Load e) -> s (Load e) <= val b <= val (most_load e) ->
    inside (s (Price e)) (height_at (curve_of e) a, height_at (curve_of e) b) /\
    inside (s (Slope e)) (slopes_over (curve_of e) (a, b)).
  Proof.
    intros S I A B. destruct (on_curve s S e I) as [-> ->]. unfold inside. simpl.
    rewrite !height_at_ok.
    pose proof (both_rise _ _ _ (link_curve_ok e I)) as Rise.
    generalize (Rise (val a) (s (Load e))) (Rise (s (Load e)) (val b)). lra.
  Qed.

  (** It is enough to test conservation at each node. *)
  Lemma conserved_by_nodes j (h : nat -> R) : In j J ->
    (forall v, In v V -> sum E (fun e => h e * (spike v (from e) - spike v (to e)))
                         = val (volume j) * (spike v (start j) - spike v (finish j))) ->
    forall p, sum E (fun e => h e * (p (from e) - p (to e)))
              = val (volume j) * (p (start j) - p (finish j)).
  Proof.
    intros (A & B & _)%each_passage Nodes p.
    assert (Spikes : forall c a b, In a V -> In b V ->
              c * (p a - p b) = sum V (fun v => p v * (c * (spike v a - spike v b)))).
    { intros c a b A' B'. rewrite <- (sum_single _ a p A'), <- (sum_single _ b p B'), <- sum_minus.
      symmetry. apply sum_scale. intros v _. unfold spike. rewrite !(Nat.eqb_sym v).
      destruct (a =? v), (b =? v); ring. }
    rewrite Spikes by auto. erewrite sum_ext by (intros e (? & ? & _)%each_link; now apply Spikes).
    rewrite sum_swap. apply sum_ext. intros v I. rewrite <- Nodes by auto. now apply sum_scale.
  Qed.
End Part.
