(** A choice of one point in each part gives an equilibrium, with bounds on its flows and costs. *)

From Coq Require Import QArith Qreals Reals List Bool Lra.
From Bignums Require Import BigQ.
From Asrg Require Import Game Sums Numbers Curves Facts Network Part Points Placements Solutions.
From Asrg Require Import Profiles.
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
  Variables (n : network) (g : game) (copies : list (part * placement)).
  Notation E := (edge_numbers g).
  Notation N := (player_numbers g).

  Definition chosen (choice : list point) k := nth k choice no_point.
  Definition states_of choice k := state_at (part_no copies k) (chosen choice k).
  Definition chosen_profile choice := profile_of n g copies (states_of choice).

  Definition flow_range choice i e :=
    match role_of n g copies i e with
    | Idle => point_interval zero
    | Forced => point_interval (demand_no n i)
    | Sharing k j e =>
      interval_scale (nu (part_no copies k) j) (bounds_for (chosen choice k) (Flow j e))
    end.

  Definition price_range choice e :=
    match home n e with
    | Some (k, e) => interval_scale (factor_of copies k) (bounds_for (chosen choice k) (Price e))
    | None => point_interval (height_at (curve_no n e) (forced_load n g copies e))
    end.

  Definition cost_range choice i :=
    let paid e := interval_mul (flow_range choice i e) (price_range choice e) in
    fold_right (fun e => interval_add (paid e)) (zero, zero) E.

  Definition table_ok choice : list row -> bool :=
    pairwise (fun i r => in_range (cost_range choice i) (pays r) &&&
                         forallb (fun e => in_range (flow_range choice i e) (sent r e)) E) N.

  Definition apart (i j : interval) := negb (leb (fst j) (snd i) && leb (fst i) (snd j)).
  Definition differ choice other :=
    existsb (fun i => existsb (fun e => apart (flow_range choice i e) (flow_range other i e)) E) N.

  Definition valid choice :=
    forall k, In k (copy_numbers copies) -> point_ok (part_no copies k) (chosen choice k) = true.

  Hypotheses (Same : g = game_of n) (Ok : network_ok n g = true)
    (Placed : placed_ok n g copies = true).

  Lemma chosen_solves choice k : valid choice -> In k (copy_numbers copies) ->
    solves (part_no copies k) (states_of choice k) /\
    forall v, inside (states_of choice k v) (bounds_for (chosen choice k) v).
  Proof. intros V K. apply point_solves; auto. now apply (copy_facts n g). Qed.

  Theorem choice_equilibrium choice : valid choice -> equilibrium g (chosen_profile choice).
  Proof. intros V. apply solutions_give_equilibrium; auto. intros. now apply chosen_solves. Qed.

  Lemma in_flow_range choice i e :
    valid choice -> In i N -> In e E -> inside (chosen_profile choice i e) (flow_range choice i e).
  Proof.
    intros V Player I. unfold chosen_profile, profile_of, flow_range.
    destruct role_of eqn:Role; [rewrite <- val_zero | |]; try apply inside_point.
    apply inside_scale, chosen_solves; auto. now apply each_sharing in Role.
  Qed.

  Lemma in_price_range choice e : valid choice -> In e E ->
    inside (price (edge_no g e) (load g (chosen_profile choice) e)) (price_range choice e).
  Proof.
    intros V I. rewrite (price_no n g Same). unfold price_range, chosen_profile.
    destruct home as [[k e'] |] eqn:Home.
    - destruct (each_home n g copies Placed _ _ _ I Home)
        as (K & I' & <-), (chosen_solves choice k V K) as [S B].
      rewrite (load_splits n g copies),
        (free_load_agrees n g copies Placed k K (states_of choice k)), <- (load_sum _ _ S)
        by auto using profile_obedient, profile_agrees.
      destruct (link_facts n g copies Placed k K e' I') as (_ & _ & _ & Window).
      rewrite (proj1 (Window _ (load_within _ _ _ S I'))), <- (proj1 (on_curve _ _ S e' I')).
      apply inside_scale, B.
    - replace (load _ _ _) with (val (forced_load n g copies e));
        [rewrite <- height_at_ok; apply inside_point |].
      unfold forced_load. rewrite val_total. apply sum_ext. intros i _.
      unfold profile_of, is_forced, role_of.
      rewrite Home. destruct may_use; auto using val_zero.
  Qed.

  Lemma in_cost_range choice i :
    valid choice -> In i N -> inside (cost g (chosen_profile choice) i) (cost_range choice i).
  Proof.
    intros V Player. unfold cost, cost_range. generalize (incl_refl E). generalize E at 1 3 4.
    induction l as [| e l IH]; [unfold inside; simpl; reals; lra | intros [I L]%incl_cons_inv].
    apply inside_add; [apply inside_mul; auto using in_flow_range, in_price_range | now apply IH].
  Qed.

  Theorem choice_fits choice table :
    valid choice -> table_ok choice table = true -> fits g (chosen_profile choice) table.
  Proof.
    intros V T. unfold fits. rewrite <- (map_id N). apply (pairwise_ok _ _ _ _ _ T).
    intros i r Player [Pays Sends]%andb_prop. split; [eauto using in_range_ok, in_cost_range |].
    rewrite forallb_forall in Sends. eauto using in_range_ok, in_flow_range.
  Qed.

  Theorem choices_differ choice other : valid choice -> valid other ->
    differ choice other = true -> ~ same g (chosen_profile choice) (chosen_profile other).
  Proof.
    intros V W (i & P & (e & I & Apart)%existsb_exists)%existsb_exists Equal.
    destruct (in_flow_range choice i e V P I), (in_flow_range other i e W P I).
    specialize (Equal i e P I). unfold apart in Apart.
    apply negb_true_iff, andb_false_iff in Apart as [A | A];
      match type of A with leb ?x ?y = _ => destruct (leb_spec x y) end; easy || lra.
  Qed.
End Choice.
