(** The KKT conditions of one part, written as named facts about polynomials. *)

From Coq Require Import Reals List Bool Lra Lia.
From Asrg Require Import Game Sums Flows Legs Numbers Curves Facts Network.
Import ListNotations.

(** A name is a list of numbers, each written in unary. *)
Fixpoint key (l : list nat) : positive :=
  match l with [] => xH | k :: rest => Nat.iter k xI (xO (key rest)) end.

Fixpoint unkey (p : positive) : list nat :=
  match p with
  | xH => []
  | xO q => O :: unkey q
  | xI q => match unkey q with k :: rest => S k :: rest | [] => [] end
  end.

Lemma unkey_key l : unkey (key l) = l.
Proof. induction l as [| k l IH]; auto. simpl. induction k; simpl; now rewrite ?IH, ?IHk. Qed.

Section Names.
  Open Scope nat_scope.
  (** i is a player, e an edge, v a node, and j the place of a crossing in its part. *)
  Definition Flow i e := key [0; i; e].
  Definition Load e := key [1; e].
  Definition Price e := key [2; e].
  Definition Slope e := key [3; e].
  Definition Potential j v := key [4; j; v].
  Definition Slack j e := key [5; j; e].
  Definition law kind a b (s : sign) (p : polynomial) := (key [kind; a; b], (s, p)).
End Names.

Definition plain (v : variable) : number * monomial := (one, [v]).
Definition negated (v : variable) : number * monomial := (opp one, [v]).

(** 1 if a is the node v, -1 if b is, and else 0. *)
Definition incidence v a b := sub (if a =? v then one else zero) (if b =? v then one else zero).

Lemma val_incidence v a b : val (incidence v a b) = spike v a - spike v b.
Proof. unfold incidence, spike. destruct (a =? v), (b =? v); now reals. Qed.

Section System.
  Variables (n : network) (g : game).
  Notation from e := (tail (edge_no g e)).
  Notation to e := (head (edge_no g e)).

  Definition edge_laws e :=
    law 0 0 e Zero (plain (Load e) :: map (fun i => negated (Flow i e)) (users n g e)) ::
    flat_map (fun i =>
      [law 1 i e (if may_use n g i e then Nonnegative else Zero) [plain (Flow i e)];
       law 2 i e Nonnegative [(demand_no n i, []); negated (Flow i e)]]) (player_numbers g).

  Definition nodes (c : crossing) := nodup Nat.eq_dec
    (fst (snd c) :: snd (snd c) :: flat_map (fun e => [from e; to e]) (lanes n g c)).

  Definition balance (c : crossing) v : polynomial :=
    filter (fun t => negb (eqb zero (fst t)))
      ((opp (mul (demand_no n (fst c)) (incidence v (fst (snd c)) (snd (snd c)))), []) ::
       map (fun e => (incidence v (from e) (to e), [Flow (fst c) e])) (lanes n g c)).

  Definition crossing_laws j (c : crossing) :=
    law 3 j 0 Zero [plain (Potential j (fst (snd c)))] ::
    flat_map (fun v => [law 4 j v Zero (balance c v);
                        law 5 j v Nonnegative [plain (Potential j v)]]) (nodes c) ++
    flat_map (fun e =>
      [law 6 j e Zero [plain (Potential j (from e)); plain (Price e);
                       (one, [Slope e; Flow (fst c) e]);
                       negated (Potential j (to e)); negated (Slack j e)];
       law 7 j e Nonnegative [plain (Slack j e)];
       law 8 j e Zero [(one, [Flow (fst c) e; Slack j e])]]) (lanes n g c).

  Definition crossing_no k j := nth j (part_crossings n g k) (O, (O, O)).
  Definition crossing_numbers k := seq 0 (length (part_crossings n g k)).

  Definition laws k :=
    flat_map edge_laws (part_edges n g k) ++
    flat_map (fun j => crossing_laws j (crossing_no k j)) (crossing_numbers k).

  Variable s : variable -> R.
  Definition all_hold := Forall (fun named : positive * fact => holds s (snd named)).

  Definition on_curve e :=
    s (Price e) = height (curve_no n e) (s (Load e)) /\ s (Slope e) = slope n e (s (Load e)).

  Definition solves k := all_hold (laws k) /\ forall e, In e (part_edges n g k) -> on_curve e.

  (** ** What the laws say *)

  Definition edge_meaning e :=
    s (Load e) = sum (users n g e) (fun i => s (Flow i e)) /\
    forall i, In i (player_numbers g) ->
      0 <= s (Flow i e) <= val (demand_no n i) /\ (may_use n g i e = false -> s (Flow i e) = 0).

  Definition crossing_meaning j (c : crossing) :=
    s (Potential j (fst (snd c))) = 0 /\
    (forall v, In v (nodes c) ->
       sum (lanes n g c) (fun e => s (Flow (fst c) e) * (spike v (from e) - spike v (to e))) =
       val (demand_no n (fst c)) * (spike v (fst (snd c)) - spike v (snd (snd c))) /\
       0 <= s (Potential j v)) /\
    (forall e, In e (lanes n g c) ->
       s (Slack j e) = s (Potential j (from e)) + (s (Price e) + s (Flow (fst c) e) * s (Slope e))
                       - s (Potential j (to e)) /\
       0 <= s (Slack j e) /\ s (Flow (fst c) e) * s (Slack j e) = 0).

  Lemma all_hold_each {A} (f : A -> _) l (P : A -> Prop) :
    (forall x, all_hold (f x) <-> P x) -> all_hold (flat_map f l) <-> forall x, In x l -> P x.
  Proof.
    intros H. unfold all_hold. rewrite Forall_flat_map, Forall_forall.
    split; intros A' x I; now apply H, A'.
  Qed.

  Lemma all_hold_cons kind a b sg p l :
    all_hold (law kind a b sg p :: l) <-> has_sign sg (value s p) /\ all_hold l.
  Proof. apply Forall_cons_iff. Qed.

  Lemma all_hold_nil : all_hold [] <-> True.
  Proof. split; constructor. Qed.

  Ltac spell := rewrite ?all_hold_cons, ?all_hold_nil; unfold value, plain, negated;
    cbn [sum fold_right product fst snd has_sign]; rewrite ?val_opp, ?val_one.

  Lemma edge_laws_mean e : all_hold (edge_laws e) <-> edge_meaning e.
  Proof.
    unfold edge_laws, edge_meaning. rewrite all_hold_cons.
    apply ZifyClasses.and_morph; [| apply all_hold_each].
    - unfold value. rewrite sum_cons, sum_map, (sum_scale (-1) (fun i => s (Flow i e)));
        intros; spell; lra.
    - intros i. destruct (may_use n g i e); spell; intuition (easy || lra).
  Qed.

  Lemma crossing_laws_mean j c : all_hold (crossing_laws j c) <-> crossing_meaning j c.
  Proof.
    unfold crossing_laws, crossing_meaning. rewrite all_hold_cons.
    apply ZifyClasses.and_morph; [spell; lra |]. etransitivity; [apply Forall_app |].
    apply ZifyClasses.and_morph; apply all_hold_each; [intros v | intros e; spell; intuition lra].
    rewrite all_hold_cons. unfold balance. rewrite value_without_zeros. unfold value at 1.
    rewrite sum_cons, sum_map.
    rewrite (sum_ext _ _ (fun e => s (Flow (fst c) e) * (spike v (from e) - spike v (to e))))
      by (intros; cbn [fst snd product fold_right]; rewrite val_incidence; ring).
    generalize (sum (lanes n g c)
                  (fun e => s (Flow (fst c) e) * (spike v (from e) - spike v (to e)))).
    intros net. spell. rewrite val_mul, val_incidence. intuition lra.
  Qed.

  Theorem laws_mean k : all_hold (laws k) <->
    (forall e, In e (part_edges n g k) -> edge_meaning e) /\
    (forall j, In j (crossing_numbers k) -> crossing_meaning j (crossing_no k j)).
  Proof.
    etransitivity; [apply Forall_app |].
    apply ZifyClasses.and_morph; apply all_hold_each; auto using edge_laws_mean, crossing_laws_mean.
  Qed.
End System.
