(** A choice of one point in each part gives an equilibrium, with bounds on its flows and costs. *)

From Coq Require Import QArith Qreals Reals List Bool Lra.
From Bignums Require Import BigQ.
From Asrg Require Import Game Sums Numbers Curves Facts Network System Solutions Points.
Import ListNotations.

Fixpoint pairwise {A B} (test : A -> B -> bool) (l : list A) (l' : list B) : bool :=
  match l, l' with
  | [], [] => true
  | a :: l, b :: l' => test a b &&& pairwise test l l'
  | _, _ => false
  end.

Lemma pairwise_ok {A B C} test (f : A -> C) (P : C -> B -> Prop) l : forall l',
  pairwise test l l' = true -> (forall a b, In a l -> test a b = true -> P (f a) b) ->
  Forall2 P (map f l) l'.
Proof.
  induction l; intros [| b l']; simpl; try easy. intros []%andb_prop Sound. constructor; auto.
Qed.

Definition in_range (i : interval) (r : range) :=
  subinterval i (BigQ.of_Q (least r), BigQ.of_Q (most r)).

Lemma in_range_ok x i r : inside x i -> in_range i r = true -> within x r.
Proof.
  intros X H. apply (inside_subinterval x) in H; auto. unfold inside in H. cbn [fst snd] in H.
  now rewrite !val_of_Q in H.
Qed.

Section Choice.
  Variables (n : network) (g : game).
  Notation E := (edge_numbers g).
  Notation N := (player_numbers g).

  Definition chosen (choice : list point) k := nth k choice no_point.
  Definition point_on choice e := chosen choice (arc_part (arc_no n e)).
  Definition profile_of choice : profile := fun i e => state_at n (point_on choice e) (Flow i e).

  Definition flow_range choice i e := bounds_for (point_on choice e) (Flow i e).
  Definition cost_range choice i :=
    let paid e := interval_mul (flow_range choice i e) (bounds_for (point_on choice e) (Price e)) in
    fold_right (fun e => interval_add (paid e)) (zero, zero) E.

  Definition table_ok choice : list row -> bool :=
    pairwise (fun i r => in_range (cost_range choice i) (pays r) &&&
                         forallb (fun e => in_range (flow_range choice i e) (sent r e)) E) N.

  Definition apart (i j : interval) := negb (leb (fst j) (snd i) && leb (fst i) (snd j)).
  Definition differ choice other :=
    existsb (fun i => existsb (fun e => apart (flow_range choice i e) (flow_range other i e)) E) N.

  Definition valid choice := forall k, In k (parts n) -> point_ok (chosen choice k) n g k = true.

  Hypotheses (Same : g = game_of n) (Ok : network_ok n g = true).

  Lemma chosen_extends choice k : extends n g k (state_at n (chosen choice k)) (profile_of choice).
  Proof. now intros i e _ [_ <-%Nat.eqb_eq]%filter_In. Qed.

  Theorem choice_equilibrium choice : valid choice -> equilibrium g (profile_of choice).
  Proof.
    intros V. apply (solutions_give_equilibrium n g Same Ok).
    intros k [S _]%V%point_solves. eauto using chosen_extends.
  Qed.

  Lemma in_flow_range choice i e :
    valid choice -> In e E -> inside (profile_of choice i e) (flow_range choice i e).
  Proof. intros V [[_ B]%V%point_solves _]%(own_part n g Ok). apply B. Qed.

  Lemma in_cost_range choice i :
    valid choice -> inside (cost g (profile_of choice) i) (cost_range choice i).
  Proof.
    intros V. unfold cost, cost_range. generalize (incl_refl E). generalize E at 1 3 4.
    induction l as [| e l IH]; [unfold inside; simpl; reals; lra | intros [I L]%incl_cons_inv].
    apply inside_add; [apply inside_mul; auto using in_flow_range | now apply IH].
    apply (own_part n g Ok) in I as [[S B]%V%point_solves I].
    rewrite <- (solution_load n g _ _ _ e S (chosen_extends _ _) I), (price_no n g Same).
    rewrite <- (proj1 (proj2 S e I)). apply B.
  Qed.

  Theorem choice_fits choice table :
    valid choice -> table_ok choice table = true -> fits g (profile_of choice) table.
  Proof.
    intros V T. unfold fits. rewrite <- (map_id N). apply (pairwise_ok _ _ _ _ _ T).
    intros i r _ [Pays Sends]%andb_prop. split; [eauto using in_range_ok, in_cost_range |].
    rewrite forallb_forall in Sends. eauto using in_range_ok, in_flow_range.
  Qed.

  Theorem choices_differ choice other : valid choice -> valid other ->
    differ choice other = true -> ~ same g (profile_of choice) (profile_of other).
  Proof.
    intros V W (i & P & (e & I & Apart)%existsb_exists)%existsb_exists Equal.
    destruct (in_flow_range choice i e V I), (in_flow_range other i e W I).
    specialize (Equal i e P I). unfold apart in Apart.
    apply negb_true_iff, andb_false_iff in Apart as [A | A];
      match type of A with leb ?x ?y = _ => destruct (leb_spec x y) end; easy || lra.
  Qed.
End Choice.
