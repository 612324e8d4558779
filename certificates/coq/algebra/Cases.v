(** Proofs by cases. A case holds bounds on variables and named facts. A step narrows it, splits it,
    or shows by a sum of products of facts that it is empty. Nothing here is about games. *)

From Coq Require Import Reals List Lra FMapPositive.
From Asrg Require Import Game Numbers Facts.
Import ListNotations.
Module Map := PositiveMap.

Record case := Case { lower : Map.t number; upper : Map.t number; facts : Map.t fact }.

(** A named fact, v - lower >= 0, upper - v >= 0, or the variable v, whose sign is unknown. *)
Inductive reference :=
  Fact (name : positive) | Low (v : variable) | High (v : variable) | Var (v : variable).

(** A sum of terms k a and k a b. *)
Inductive terms :=
| Nil
| Once (k : number) (a : reference) (rest : terms)
| Twice (k : number) (a b : reference) (rest : terms).

Inductive bound := AtLeast (v : variable) (q : number) (why : terms)
                 | AtMost (v : variable) (q : number) (why : terms).

Inductive proof (axiom leaf : Type) :=
| Know (name : positive) (a : axiom) (next : proof axiom leaf)
| Derive (name : positive) (t : terms) (next : proof axiom leaf)
| Tighten (bounds : list bound) (next : proof axiom leaf)
| Split (name : positive) (v : variable) (q : number) (at_most above : proof axiom leaf)
| Empty (why : terms)
| Close (l : leaf).

Arguments Know {_ _}. Arguments Derive {_ _}. Arguments Tighten {_ _}.
Arguments Split {_ _}. Arguments Empty {_ _}. Arguments Close {_ _}.

(** Rules out v > 0, and goes on with v <= 0. *)
Definition Exclude {axiom leaf} name v (above next : proof axiom leaf) :=
  Split name v zero next above.

Definition over v q : polynomial := [(opp q, []); (one, [v])].
Definition under v q : polynomial := [(q, []); (opp one, [v])].
Definition trivial : fact := (Zero, []).

Definition look_up (c : case) (r : reference) : fact :=
  match r with
  | Fact name => match Map.find name (facts c) with Some f => f | None => trivial end
  | Low v => match Map.find v (lower c) with Some q => (Nonnegative, over v q) | None => trivial end
  | High v =>
      match Map.find v (upper c) with Some q => (Nonnegative, under v q) | None => trivial end
  | Var v => (Unknown, [(one, [v])])
  end.

Definition range_of (c : case) v : option interval :=
  match Map.find v (lower c), Map.find v (upper c) with
  | Some a, Some b => Some (a, b)
  | _, _ => None
  end.

Definition with_lower c v q := Case (Map.add v q (lower c)) (upper c) (facts c).
Definition with_upper c v q := Case (lower c) (Map.add v q (upper c)) (facts c).
Definition with_fact c name f := Case (lower c) (upper c) (Map.add name f (facts c)).

Definition case_of (ranges : list (variable * interval)) (known : list (positive * fact)) : case :=
  fold_right (fun '(v, (a, b)) c => with_lower (with_upper c v b) v a)
    (fold_right (fun '(name, f) c => with_fact c name f)
       (Case (Map.empty _) (Map.empty _) (Map.empty _)) known)
    ranges.

Fixpoint add_terms (c : case) (t : terms) (total : fact) : fact :=
  match t with
  | Nil => total
  | Once k a rest => add_terms c rest (fact_plus (fact_times (constant k) (look_up c a)) total)
  | Twice k a b rest =>
      add_terms c rest
        (fact_plus (fact_times (fact_times (constant k) (look_up c a)) (look_up c b)) total)
  end.

(** Terms that cancel a polynomial's products (McCormick's inequalities), and its linear part. *)
Definition against_products : polynomial -> terms :=
  fold_right (fun t rest => match t with
    | (k, [u; v]) => if leb zero k then Twice k (High u) (Low v) rest
                     else Twice (opp k) (Low u) (Low v) rest
    | _ => rest end) Nil.

Definition against_variables : polynomial -> terms :=
  fold_right (fun t rest => match t with
    | (k, [v]) => if leb zero k then Once k (High v) rest else Once (opp k) (Low v) rest
    | _ => rest end) Nil.

Definition refutes (c : case) (t : terms) (assumed : fact) : bool :=
  let f := add_terms c t assumed in
  let f := add_terms c (against_products (snd f)) f in
  absurd (add_terms c (against_variables (snd f)) f).

Definition bound_ok c (b : bound) :=
  match b with
  | AtLeast v q why => refutes c why (Positive, under v q)
  | AtMost v q why => refutes c why (Positive, over v q)
  end.

Definition with_bound (b : bound) c :=
  match b with AtLeast v q _ => with_lower c v q | AtMost v q _ => with_upper c v q end.

(** The caller says which axioms hold in a case, and which leaves close it. *)
Fixpoint follow {axiom leaf} (states : case -> axiom -> option fact) (closes : case -> leaf -> bool)
    (c : case) (p : proof axiom leaf) : bool :=
  match p with
  | Know name a next =>
      match states c a with
      | Some f => follow states closes (with_fact c name f) next
      | None => false
      end
  | Derive name t next => follow states closes (with_fact c name (add_terms c t trivial)) next
  | Tighten bounds next =>
      forallb (bound_ok c) bounds &&& follow states closes (fold_right with_bound c bounds) next
  | Split name v q at_most above =>
      follow states closes (with_upper c v q) at_most &&&
      follow states closes (with_fact (with_lower c v q) name (Positive, over v q)) above
  | Empty why => refutes c why trivial
  | Close l => closes c l
  end.

Section Soundness.
  Variable state : variable -> R.

  Definition lies_in (c : case) := forall r, holds state (look_up c r).

  Lemma value_over v q : value state (over v q) = state v - val q.
  Proof. unfold value. simpl. reals. ring. Qed.

  Lemma value_under v q : value state (under v q) = val q - state v.
  Proof. unfold value. simpl. reals. ring. Qed.

  Ltac updated H key :=
    intros r; specialize (H r); destruct r as [k | k | k | k]; simpl in *; auto;
    destruct (Pos.eq_dec k key) as [-> |]; [rewrite Map.gss | now rewrite Map.gso].

  Lemma with_lower_ok c v q : lies_in c -> val q <= state v -> lies_in (with_lower c v q).
  Proof.
    intros H Q. updated H v. unfold holds. cbn [fst snd has_sign]. rewrite value_over. lra.
  Qed.

  Lemma with_upper_ok c v q : lies_in c -> state v <= val q -> lies_in (with_upper c v q).
  Proof.
    intros H Q. updated H v. unfold holds. cbn [fst snd has_sign]. rewrite value_under. lra.
  Qed.

  Lemma with_fact_ok c name f : lies_in c -> holds state f -> lies_in (with_fact c name f).
  Proof. intros H F. now updated H name. Qed.

  Lemma range_of_ok c v i : lies_in c -> range_of c v = Some i -> inside (state v) i.
  Proof.
    intros H. generalize (H (Low v)) (H (High v)). unfold range_of, inside, holds. simpl.
    do 2 (destruct Map.find; try easy). cbn [fst snd has_sign]. rewrite value_over, value_under.
    intros A B [= <-]. simpl. lra.
  Qed.

  Lemma case_of_ok ranges known :
    Forall (fun r => inside (state (fst r)) (snd r)) ranges ->
    Forall (fun k => holds state (snd k)) known -> lies_in (case_of ranges known).
  Proof.
    intros Ranges Known. unfold case_of. induction Ranges as [| [v [a b]] ? []]; simpl in *.
    - induction Known as [| [name f]]; simpl; [| now apply with_fact_ok].
      intros []; simpl; now rewrite ?Map.gempty.
    - auto using with_lower_ok, with_upper_ok.
  Qed.

  Lemma add_terms_ok c t : lies_in c -> forall f, holds state f -> holds state (add_terms c t f).
  Proof.
    intros H. induction t; cbn [add_terms]; auto 7 using plus_holds, times_holds, constant_holds.
  Qed.

  Lemma refutes_ok c t f : lies_in c -> refutes c t f = true -> ~ holds state f.
  Proof. intros H R F. apply (absurd_fails state _ R). auto using add_terms_ok. Qed.

  Lemma with_bound_ok c b d :
    lies_in c -> bound_ok c b = true -> lies_in d -> lies_in (with_bound b d).
  Proof.
    intros C B D. destruct b; [apply with_lower_ok | apply with_upper_ok]; auto;
      apply (refutes_ok _ _ _ C) in B; unfold holds in B; cbn [fst snd has_sign] in B;
      rewrite ?value_over, ?value_under in B; lra.
  Qed.

  Theorem follow_ok {axiom leaf} states closes (conclusion : Prop) :
    (forall c (a : axiom) f, lies_in c -> states c a = Some f -> holds state f) ->
    (forall c (l : leaf), lies_in c -> closes c l = true -> conclusion) ->
    forall p c, follow states closes c p = true -> lies_in c -> conclusion.
  Proof.
    intros States Closes. induction p; cbn [follow]; intros c H C.
    - destruct (states c a) eqn:S; [eauto using with_fact_ok | easy].
    - apply (IHp _ H), with_fact_ok, add_terms_ok; easy.
    - apply andb_prop in H as [Bounds H]. apply (IHp _ H). clear H.
      induction bounds; simpl in *; auto. apply andb_prop in Bounds as [].
      apply (with_bound_ok c); auto.
    - apply andb_prop in H as [Below Above]. destruct (Rle_dec (state v) (val q)).
      + eauto using with_upper_ok.
      + apply (IHp2 _ Above), with_fact_ok; [apply with_lower_ok; auto; lra |].
        unfold holds. cbn [fst snd has_sign]. rewrite value_over. lra.
    - now destruct (refutes_ok _ _ _ C H).
    - eauto.
  Qed.
End Soundness.
