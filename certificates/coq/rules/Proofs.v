(** A proof that a list of points holds all the solutions of a part, as far as flows go. Its steps
    are those of a certificate: each extends a case, splits it or closes it. *)

From Coq Require Import Reals List Bool Lra.
From Asrg Require Import Game Sums Legs Numbers Polynomials Curves Signs Facts Cases Part Laws Exact
  Points.
From Asrg Require Import Ranges Gap Replies Comparison Monotone Box Roots.
Import ListNotations.

(** A variable that stands for one of the polynomials that the proof lists. *)
Definition Form (k : nat) : variable := xI (Pos.of_succ_nat k).

Inductive bounds := NoBound | Proved (b : bound) (why : terms) (rest : bounds).

Inductive step :=
| Derive (name : positive) (t : terms)
| Vanish (name : positive) (a : reference) (opposite : terms)
| AlongCurve (name : positive) (e : nat) (f : fact) (h : hint)
| AlongRange (name : positive) (v : variable) (f : fact) (h : hint)
| Define (name : positive) (k : nat)
| Tighten (b : bounds)
| Reprice (e : nat)
| Complement (j e : nat) (in_use : bool) (why : terms)  (* The flow, or
  else the slack, is positive. *)
| ByGap (x : gap)
| ByReply (x : reply)
| ByDetour (x : detour).

Inductive closing := ByMonotone (x : monotone) | ByBox (x : box) | ByRoot (x : same_root).

Inductive proof :=
| Then (first : step) (next : proof)
| Sign (name : positive) (p : polynomial) (tie_above : bool) (below above : proof)
| Factor (name : positive) (a : reference) (p : polynomial) (power : nat)
  (q : polynomial) (first second : proof)
| Empty (why : terms)
| EmptyByGap (x : gap)
| Only (place : nat) (why : closing).

Record part_proof := PartProof { points : list point; forms : list polynomial; tree : proof }.

Section Proofs.
  Variables (P : part) (listed : list point) (forms : list polynomial).
  Notation E := (edges_of P).

  Fixpoint tightened (before : case) (b : bounds) (c : case) : option case :=
    match b with
    | NoBound => Some c
    | Proved b why rest => if proves before why b then tightened before rest (with_bound b c)
      else None
    end.

  Definition in_lowest_terms (f : fact) : fact :=
    (fst f, map (fun t => (reduced (fst t), snd t)) (snd f)).

  Definition of_edge e v := ((v =? Load e) || (v =? Price e) || (v =? Slope e))%positive.
  Definition along e (p : poly) v :=
    if (v =? Load e)%positive then [zero; one] else if (v =? Price e)%positive then p
      else derivative p.

  Definition curve_fact_ok c e (f : fact) h :=
    let (low, high) := load_range P c e in
    member e E &&& mentions_only (of_edge e) (snd f) &&&
    on_pieces (fun p => keeps_sign h (fst f) (substitute (along e p) (snd f))) true
      (curve_of P e) low high.

  Definition range_fact_ok c v (f : fact) h :=
    match range_of c v, in_one v (snd f) with
    | Some (low, high), Some p => keeps_sign h (fst f) p low high
    | _, _ => false
    end.

  Definition is_signed (f : fact) := match fst f with Unknown => false | _ => true end.
  Definition is_even (v : variable) := match v with xO _ => true | _ => false end.

  Definition take (c : case) (x : step) : option case :=
    let given (test : bool) (after : case) := if test then Some after else None in
    match x with
    | Derive name t => Some (with_fact name (in_lowest_terms (add_terms c t trivial)) c)
    | Vanish name a t =>
        let (f, h) := (look_up c a, add_terms c t trivial) in
        given (is_signed f &&& is_signed h &&&
        same_polynomial (negative (snd f)) (snd h)) (with_fact name (Zero, snd f) c)
    | AlongCurve name e f h => given (curve_fact_ok c e f h) (with_fact name f c)
    | AlongRange name v f h => given (range_fact_ok c v f h) (with_fact name f c)
    | Define name k =>
        let p := nth k forms [] in
        given (mentions_only is_even p) (with_fact name (Zero, plain (Form k) :: negative p) c)
    | Tighten b => tightened c b c
    | Reprice e => given (member e E) (repriced P c e)
    | Complement j e in_use why =>
        let (positive, other) := if in_use then (Flow j e, Slack j e) else (Slack j e, Flow j e) in
        given (member j (legs_of P) &&& member e E &&& may P j e &&&
        refutes c why (Nonnegative, [negated positive]))
          (with_bound (AtMost other zero) c)
    | ByGap x => given (gap_ok P c x) (after_gap P c x)
    | ByReply x => given (reply_ok P c x) (after_reply c x)
    | ByDetour x => given (detour_ok P c x) (after_detour P c x)
    end.

  Definition closes (c : case) (pt : point) (why : closing) :=
    match why, pt with
    | ByMonotone x, _ => monotone_ok P c (bounds_for pt) x
    | ByBox x, _ => box_ok P c (bounds_for pt) x
    | ByRoot x, Exactly known => root_ok P c known x
    | ByRoot _, Within _ => false
    end.

  Fixpoint follow (c : case) (t : proof) : bool :=
    match t with
    | Then x next => match take c x with Some c => follow c next | None => false end
    | Sign name p tie_above below above =>
        follow (with_fact name (if tie_above then Positive
          else Nonnegative, negative p) c) below &&&
        follow (with_fact name (if tie_above then Nonnegative else Positive, p) c) above
    | Factor name a p power q first second =>
        match look_up c a with
        | (Zero, whole) => same_polynomial whole (Nat.iter power (product_of p) q) &&&
                           follow (with_fact name (Zero, p) c) first &&&
                           follow (with_fact name (Zero, q) c) second
        | _ => false
        end
    | Empty why => refutes c why trivial
    | EmptyByGap x => gap_closes P c x
    | Only place why => match nth_error listed place with Some pt => closes c pt why | None =>
      false end
    end.

  Hypotheses (Ok : part_ok P = true) (Listed : forall pt, In pt listed -> point_ok P pt = true).
  Variable s : variable -> R.
  Hypothesis S : solves P s.
  Hypothesis Forms : forall k, mentions_only is_even (nth k forms []) = true ->
    s (Form k) = value s (nth k forms []).

  Lemma curve_fact_holds c e f h : lies_in s c -> curve_fact_ok c e f h = true -> holds s f.
  Proof.
    intros C. generalize (in_load_range P c s S C e). unfold curve_fact_ok.
    destruct load_range as [low high].
    intros Range [[I%member_iff Only]%andb_prop Test]%andb_prop.
    destruct (Range I) as [[Low High] _].
    destruct (on_pieces_ok _ _ _ _ _ _ Test Low High) as (a & b & Sign & X).
    apply keeps_sign_ok with (2 := X) in Sign.
    rewrite (substitute_ok s _ (of_edge e)) in Sign; auto.
    destruct (on_curve P s S e I) as [Price Slope]. unfold height in *.
    rewrite piece_slope in Slope.
    intros v. unfold of_edge, along.
    destruct (Pos.eqb_spec v (Load e)) as [-> |]; [simpl; rewrite val_zero, val_one; lra |].
    destruct (Pos.eqb_spec v (Part.Price e)) as [-> |]; auto. now intros ->%Pos.eqb_eq.
  Qed.

  Lemma take_ok c x after : lies_in s c -> take c x = Some after -> lies_in s after.
  Proof.
    intros C. pose proof (fun t => add_terms_ok s c C t trivial eq_refl) as Terms.
    assert (Given : forall (test : bool) d, (test = true -> lies_in s d) ->
                      (if test then Some d else None) = Some after -> lies_in s after)
      by (intros [] d D [= <-]; auto).
    destruct x; try destruct in_use; cbn [take]; try apply Given; clear Given.
    - intros [= <-]. apply with_fact_ok; auto. generalize (Terms t). unfold holds, value.
      cbn [in_lowest_terms fst snd].
      rewrite sum_map. erewrite sum_ext; [eauto |]. intros. simpl. now rewrite val_reduced.
    - intros [[A B]%andb_prop Same%(same_polynomial_ok s)]%andb_prop. apply with_fact_ok; auto.
      rewrite negative_ok in Same. generalize (Terms opposite) (look_up_ok s c a C). revert A B.
      unfold holds, is_signed.
      destruct (fst (look_up c a)), (fst (add_terms _ _ _)); simpl; easy || lra.
    - eauto using with_fact_ok, curve_fact_holds.
    - unfold range_fact_ok. destruct range_of as [[low high] |] eqn:R; [| easy].
      destruct in_one eqn:One; [intros Sign | easy].
      apply with_fact_ok; auto. unfold holds. rewrite <- (in_one_ok s _ _ _ One).
      apply (keeps_sign_ok _ _ _ _ _ _ Sign (range_of_ok s c _ _ C R)).
    - intros Value%Forms. apply with_fact_ok; auto.
      change (val one * (s (Form k) * 1) + value s (negative (nth k forms [])) = 0).
      rewrite negative_ok, val_one. lra.
    - generalize C. generalize c at 1 3.
      induction b as [| b why rest IH]; simpl; intros d D; [congruence |].
      destruct proves eqn:Why; [| easy]. apply IH, with_bound_ok; eauto using proves_ok.
    - intros I%member_iff. now apply repriced_ok.
    - intros [[[L%member_iff I%member_iff]%andb_prop M]%andb_prop Why%(refutes_ok s c C)]%andb_prop.
      destruct (slackened P s S j e L I M) as (_ & _ & []%Rmult_integral); apply with_bound_ok;
        auto;
        revert Why; spell; simpl; rewrite val_zero; lra.
    - intros [[[L%member_iff I%member_iff]%andb_prop M]%andb_prop Why%(refutes_ok s c C)]%andb_prop.
      destruct (slackened P s S j e L I M) as (_ & _ & []%Rmult_integral); apply with_bound_ok;
        auto;
        revert Why; spell; simpl; rewrite val_zero; lra.
    - now apply gap_narrows.
    - now apply reply_narrows.
    - now apply detour_narrows.
  Qed.

  Lemma follow_ok t : forall c, lies_in s c -> follow c t = true ->
    exists pt, In pt listed /\ same_flows P s (state_at P pt).
  Proof.
    induction t as [| name p tie ? Below ? Above | name a p power q ? First ? Second | | |];
      cbn [follow]; intros c C.
    - destruct take eqn:Step; [eauto using take_ok | easy].
    - intros [A B]%andb_prop.
      destruct (Rtotal_order (value s p) 0) as [| []], tie;
        solve [apply Below with (2 := A); apply with_fact_ok; auto; unfold holds;
          cbn [fst snd has_sign]; rewrite negative_ok; lra
              | apply Above with (2 := B); apply with_fact_ok; auto; unfold holds; simpl; lra].
    - generalize (look_up_ok s c a C). destruct look_up as [[] all]; try easy.
      intros Zero [[Same%(same_polynomial_ok s) A]%andb_prop B]%andb_prop.
      assert (value s p = 0 \/ value s q = 0) as [|];
        [| apply First with (2 := A) | apply Second with (2 := B)]; try now apply with_fact_ok.
      unfold holds in Zero. simpl in Zero. rewrite Same in Zero. clear - Zero.
      induction power; simpl in Zero; auto.
      rewrite product_of_ok in Zero. apply Rmult_integral in Zero as []; auto.
    - now intros []%(refutes_ok s c C).
    - intros []%(gap_refutes P c x Ok s S C).
    - destruct nth_error as [pt |] eqn:I; [intros Closes | easy]. apply nth_error_In in I.
      exists pt. split; auto.
      destruct (point_solves P pt Ok (Listed pt I)) as [K Known].
      assert (compared P c (bounds_for pt) s (state_at P pt)) by now split.
      destruct why;
        [eapply monotone_same | eapply box_same | destruct pt; [eapply root_same | easy]]; eauto.
  Qed.
End Proofs.

Definition complete P (p : part_proof) := follow P (points p) (forms p) (case_of (laws P)) (tree p).

Theorem complete_ok P p s :
  part_ok P = true -> (forall pt, In pt (points p) -> point_ok P pt = true) ->
    complete P p = true ->
  solves P s -> exists pt, In pt (points p) /\ same_flows P s (state_at P pt).
Proof.
  intros Ok Points Complete S.
  set (extended v := match v with xI k => value s (nth (pred (Pos.to_nat k)) (forms p) []) | _ =>
    s v end).
  assert (Extended : solves P extended) by (destruct S; now split).
  apply (follow_ok P _ (forms p) Ok Points extended Extended) with (3 := Complete);
    [| now apply case_of_ok, solution_meets_laws].
  intros k Even. unfold extended at 1, Form. rewrite SuccNat2Pos.pred_id. apply sum_ext.
  intros [a m] I. f_equal.
  apply (proj1 (forallb_forall _ _) Even) in I. simpl in *. clear - I.
  induction m as [| [] m IH]; simpl in *; try easy. now rewrite IH.
Qed.
