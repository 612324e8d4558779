(** A case holds bounds on variables and named facts. A sum of products of these can narrow it, or
    show that it is empty. Nothing here is about games. *)

From Coq Require Import Reals List Lra FMapPositive.
From Asrg Require Import Game Sums Numbers Facts.
Import ListNotations.
Module Map := PositiveMap.

Record case := Case { lower : Map.t number; upper : Map.t number; facts : Map.t fact }.

(** A named fact, v - lower >= 0, upper - v >= 0, or v - lower = 0 if the two bounds are equal. *)
Inductive reference :=
  Fact (name : positive) | Low (v : variable) | High (v : variable) | Fixed (v : variable).

(** A sum of terms: a number times a fact, or a polynomial times several facts. *)
Inductive terms :=
| Nil
| Once (k : number) (a : reference) (rest : terms)
| Times (p : polynomial) (factors : list reference) (rest : terms).

Inductive bound := AtLeast (v : variable) (q : number) | AtMost (v : variable) (q : number).

Definition over v q : polynomial := [(opp q, []); plain v].
Definition under v q : polynomial := [(q, []); negated v].
Definition trivial : fact := (Zero, []).

Definition range_of (c : case) v : option interval :=
  match Map.find v (lower c), Map.find v (upper c) with
  | Some a, Some b => Some (a, b)
  | _, _ => None
  end.

Definition look_up (c : case) (r : reference) : fact :=
  match r with
  | Fact name => match Map.find name (facts c) with Some f => f | None => trivial end
  | Low v => match Map.find v (lower c) with Some q => (Nonnegative, over v q) | None => trivial end
  | High v =>
      match Map.find v (upper c) with Some q => (Nonnegative, under v q) | None => trivial end
  | Fixed v =>
      match range_of c v with
      | Some (a, b) => if eqb a b then (Zero, over v a) else trivial
      | None => trivial
      end
  end.

Definition improved better (bounds : Map.t number) v q :=
  Map.add v (match Map.find v bounds with Some old => better old q | None => q end) bounds.

Definition with_bound (b : bound) c :=
  match b with
  | AtLeast v q => Case (improved max (lower c) v q) (upper c) (facts c)
  | AtMost v q => Case (lower c) (improved min (upper c) v q) (facts c)
  end.

Definition with_range v (i : interval) c :=
  with_bound (AtLeast v (fst i)) (with_bound (AtMost v (snd i)) c).

Definition with_fact name f c := Case (lower c) (upper c) (Map.add name f (facts c)).

Definition case_of (known : list (positive * fact)) : case :=
  fold_right (fun named => with_fact (fst named) (snd named))
    (Case (Map.empty _) (Map.empty _) (Map.empty _)) known.

Section Combinations.
  Variable c : case.

  Fixpoint add_terms (t : terms) (total : fact) : fact :=
    match t with
    | Nil => total
    | Once k a rest =>
      add_terms rest (fact_plus (fact_times (multiplier [(k, [])]) (look_up c a)) total)
    | Times p factors rest =>
        add_terms rest
          (fact_plus (fold_right (fun a => fact_times (look_up c a)) (multiplier p) factors) total)
    end.

  (** The upper bound of a polynomial: write each variable as its lower bound plus u, and take each
      monomial in the u at its largest. *)
  Definition corner v := match Map.find v (lower c) with Some q => q | None => zero end.

  Definition shifted : polynomial -> polynomial :=
    fold_right (fun t => sum_of (fold_right (fun v => product_of [(corner v, []); plain v])
                                   [(fst t, [])] (snd t))) [].

  Fixpoint widths (m : monomial) : option number :=
    match m with
    | [] => Some one
    | v :: rest => match range_of c v, widths rest with
                   | Some (a, b), Some w => Some (mul (sub b a) w)
                   | _, _ => None
                   end
    end.

  Definition largest '((k, m) : number * monomial) : option number :=
    match m with
    | [] => Some k
    | _ => if leb k zero &&& forallb (fun v => Map.mem v (lower c)) m then Some zero
           else if leb zero k then option_map (mul k) (widths m) else None
    end.

  Fixpoint upper_bound (p : polynomial) : option number :=
    match p with
    | [] => Some zero
    | t :: rest => match largest t, upper_bound rest with
                   | Some a, Some b => Some (add a b)
                   | _, _ => None
                   end
    end.

  Definition refutes (t : terms) (assumed : fact) : bool :=
    let (s, p) := add_terms t (fact_plus assumed trivial) in
    match s, upper_bound (shifted p) with
    | Unknown, _ | _, None => false
    | Positive, Some most => leb most zero
    | _, Some most => ltb most zero
    end.

  Definition proves (t : terms) (b : bound) :=
    refutes t (Positive, match b with AtLeast v q => under v q | AtMost v q => over v q end).
End Combinations.

Section Soundness.
  Variable state : variable -> R.

  Record lies_in (c : case) : Prop := {
    above_lower : forall v q, Map.find v (lower c) = Some q -> val q <= state v;
    below_upper : forall v q, Map.find v (upper c) = Some q -> state v <= val q;
    meets_facts : forall name f, Map.find name (facts c) = Some f -> holds state f }.

  Definition obeys (b : bound) :=
    match b with AtLeast v q => val q <= state v | AtMost v q => state v <= val q end.

  Lemma value_over v q : value state (over v q) = state v - val q.
  Proof. unfold over. spell. ring. Qed.

  Lemma value_under v q : value state (under v q) = val q - state v.
  Proof. unfold under. spell. ring. Qed.

  Lemma range_of_ok c v i : lies_in c -> range_of c v = Some i -> inside (state v) i.
  Proof.
    intros [L U _]. specialize (L v). specialize (U v). unfold range_of.
    do 2 (destruct Map.find; try easy). intros [= <-]. split; auto.
  Qed.

  Lemma look_up_ok c r : lies_in c -> holds state (look_up c r).
  Proof.
    intros C. destruct r; simpl; [destruct Map.find eqn:F .. | destruct range_of as [[] |] eqn:F];
      try reflexivity.
    - now apply C in F.
    - apply (above_lower c C) in F. unfold over. spell. lra.
    - apply (below_upper c C) in F. unfold under. spell. lra.
    - destruct (range_of_ok _ _ _ C F), eqb eqn:Same; [| reflexivity].
      apply eqb_eq in Same. unfold over. simpl in *. spell. lra.
  Qed.

  Lemma with_bound_ok b c : obeys b -> lies_in c -> lies_in (with_bound b c).
  Proof.
    intros B [L U F]. destruct b as [v q | v q]; split; simpl in *; auto; intros u r;
      unfold improved;
        (destruct (Pos.eq_dec u v) as [-> |]; [rewrite Map.gss | rewrite Map.gso; auto]);
      destruct Map.find eqn:Old; intros [= <-]; auto; reals; [apply Rmax_lub | apply Rmin_glb];
        auto.
  Qed.

  Lemma with_bounds_ok bounds c :
    (forall b, In b bounds -> obeys b) -> lies_in c -> lies_in (fold_right with_bound c bounds).
  Proof. intros. apply fold_keeps; auto using with_bound_ok. Qed.

  Lemma with_range_ok v i c : inside (state v) i -> lies_in c -> lies_in (with_range v i c).
  Proof. intros [] C. now repeat apply with_bound_ok. Qed.

  Lemma with_fact_ok name f c : holds state f -> lies_in c -> lies_in (with_fact name f c).
  Proof.
    intros H [L U F]. split; auto. simpl. intros u h.
    destruct (Pos.eq_dec u name) as [-> |]; [rewrite Map.gss; congruence | rewrite Map.gso; eauto].
  Qed.

  Lemma case_of_ok known : Forall (fun k => holds state (snd k)) known -> lies_in (case_of known).
  Proof.
    induction 1; [| now apply with_fact_ok]. split; simpl; intros ? ?; now rewrite Map.gempty.
  Qed.

  Variable c : case.
  Hypothesis C : lies_in c.

  Lemma add_terms_ok t : forall f, holds state f -> holds state (add_terms c t f).
  Proof.
    induction t; cbn [add_terms]; intros f F; auto; apply IHt, plus_holds; auto;
      [| induction factors; cbn [fold_right]]; auto using times_holds, multiplier_holds, look_up_ok.
  Qed.

  Let offset v := state v - val (corner c v).

  Lemma shifted_ok p : value offset (shifted c p) = value state p.
  Proof.
    induction p as [| [k m] p IH]; auto. unfold shifted in *. cbn [fold_right fst snd].
    rewrite sum_of_ok, IH. apply Rplus_eq_compat_r. cbn [fst snd].
    induction m; cbn [fold_right]; [spell; ring |].
    rewrite product_of_ok, IHm. spell. unfold offset, product. ring.
  Qed.

  Lemma widths_ok m : forall w, widths c m = Some w -> 0 <= product offset m <= val w.
  Proof.
    induction m as [| v m IH]; simpl; intros w; [intros [= <-]; reals; lra |].
    destruct range_of as [[a b] |] eqn:R, widths; try easy. intros [= <-].
    specialize (IH _ eq_refl). destruct (range_of_ok _ _ _ C R). unfold offset at 1 3, corner.
    unfold range_of in R. do 2 (destruct Map.find; try easy). injection R as -> ->.
    simpl in *. reals. nra.
  Qed.

  Lemma largest_ok t a : largest c t = Some a -> val (fst t) * product offset (snd t) <= val a.
  Proof.
    destruct t as [k [| v m]]; [intros [= <-]; simpl; lra |]. unfold largest. cbn [fst snd].
    generalize (v :: m). clear v m. intros m. destruct (leb k zero &&& _) eqn:Falls.
    - intros [= <-]. apply andb_prop in Falls as [K All]. reals.
      enough (0 <= product offset m) by nra.
      induction m as [| v m IH]; simpl in *; [lra |]. apply andb_prop in All as [V All].
      apply Rmult_le_pos; auto. unfold offset, corner. rewrite Map.mem_find in V.
      destruct Map.find eqn:F; [apply (above_lower c C) in F; lra | easy].
    - clear Falls. destruct (leb_spec zero k), (widths c m) eqn:W; try easy. intros [= <-].
      apply widths_ok in W. reals. nra.
  Qed.

  Lemma upper_bound_ok p : forall most, upper_bound c p = Some most -> value offset p <= val most.
  Proof.
    unfold value. induction p as [| t p IH]; simpl; intros most; [intros [= <-]; reals; lra |].
    destruct largest eqn:L, upper_bound; try easy. intros [= <-].
    apply largest_ok in L. specialize (IH _ eq_refl). reals. lra.
  Qed.

  Lemma refutes_ok t f : refutes c t f = true -> ~ holds state f.
  Proof.
    intros R F. apply (plus_holds _ _ trivial), (add_terms_ok t) in F; [| reflexivity].
    unfold refutes in R. destruct add_terms as [s p].
    destruct upper_bound eqn:U; [| now destruct s]. apply upper_bound_ok in U.
    rewrite shifted_ok in U. unfold holds in F. destruct s; simpl in F; reals; easy || lra.
  Qed.

  Lemma proves_ok t b : proves c t b = true -> obeys b.
  Proof. intros P%refutes_ok. revert P. destruct b; unfold over, under; spell; simpl; lra. Qed.
End Soundness.
