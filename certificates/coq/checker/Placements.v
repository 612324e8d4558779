(** The product rule. Each leg of a player is forced onto one edge, or lies in one copy of a part.
    This file has the test that the copies lie in the game as they claim, and what it means. *)

From Coq Require Import Reals ZArith List Bool Lra Lia.
From Asrg Require Import Game Sums Flows Legs Numbers Polynomials Curves Network Part Forests.
Import ListNotations.

(** The game's edge and node for each of the part's, the factor by which its prices are greater, and
    the identical players of each leg. *)
Record placement := Placement {
  placed_edges : list nat; placed_nodes : list nat; price_factor : number;
  teams : list (list nat) }.

Definition no_copy := (Part [] [] [] [], Placement [] [] one []).

(** What a player does on an edge: nothing, all of its demand, or its share of a leg of a copy. *)
Inductive role := Idle | Forced | Sharing (k j e : nat).

Fixpoint position (x : nat) (l : list nat) : nat :=
  match l with [] => O | y :: rest => if x =? y then O else S (position x rest) end.

Lemma on_open_pieces test c x high : forall low, on_pieces test false c low high = true ->
  val low < x <= val high -> exists a b, test (piece c x) a b = true /\ val a < x <= val b.
Proof.
  induction c as [| b p rest IH]; simpl; intros low H X; [eauto |].
  destruct (leb_spec b low), (leb_spec high b), (Rle_dec x (val b)); simpl in H; try lra; conjuncts;
    solve [do 2 eexists; split; [eassumption | lra] | eapply IH; [eassumption | lra]].
Qed.

Definition moved (shift : number) : poly -> poly :=
  fold_right (fun a p => plus [a] (times [shift; one] p)) [].

(** From 0 to top, the curve c at shift + x is the factor times the curve d at x. *)
Definition is_window c shift factor d top :=
  eqb (height_at c shift) (mul factor (height_at d zero)) &&&
  if leb top zero then true else
  on_pieces (fun p a b => if leb b a then true else
               on_pieces (fun q _ _ => vanishes (minus (moved shift q) (scale factor p))) false c
                 (add shift a) (add shift b))
    false d zero top.

Lemma is_window_ok c shift factor d top x : is_window c shift factor d top = true ->
  0 <= x <= val top ->
  height c (val shift + x) = val factor * height d x.
Proof.
  intros [Start%eqb_eq Pieces]%andb_prop [[X | <-] Top].
  2: now rewrite val_mul, !height_at_ok, val_zero, Rplus_0_r in *.
  destruct (leb_spec top zero); [reals; lra |].
  destruct (on_open_pieces _ _ x _ _ Pieces) as (a & b & Test & AB); [reals; lra |].
  destruct (leb_spec b a); [lra |].
  destruct (on_open_pieces _ _ (val shift + x) _ _ Test) as (_ & _ & Same%(vanishes_ok _ x) & _);
    [reals; lra |].
  rewrite minus_ok, scale_ok in Same. apply Rminus_diag_uniq in Same. unfold height.
  rewrite <- Same.
  generalize (piece c (val shift + x)). clear. induction p; auto. cbn [moved fold_right].
  fold (moved shift p). rewrite plus_ok, times_ok, <- IHp. simpl. reals. ring.
Qed.

Definition same_pair (a b : nat * nat) := (fst a =? fst b) &&& (snd a =? snd b).

Lemma same_pair_eq a b : same_pair a b = true -> a = b.
Proof. destruct a, b. intros [A%Nat.eqb_eq B%Nat.eqb_eq]%andb_prop. simpl in *. congruence. Qed.

Section Placements.
  Variables (n : network) (g : game) (copies : list (part * placement)).
  Notation E := (edge_numbers g).
  Notation N := (player_numbers g).

  Definition copy_numbers := seq 0 (length copies).
  Definition part_no k := fst (nth k copies no_copy).
  Let placed k := snd (nth k copies no_copy).
  Definition edge_at k e := nth e (placed_edges (placed k)) O.
  Definition node_at k v := nth v (placed_nodes (placed k)) O.
  Definition node_of k v := position v (placed_nodes (placed k)).
  Definition factor_of k := price_factor (placed k).
  Definition in_team k j i := member i (nth j (teams (placed k)) []).
  Definition team k j := filter (in_team k j) N.
  Definition leg_at k j : leg :=
    (node_at k (start (part_no k) j), node_at k (finish (part_no k) j)).
  Definition home e := arc_home (arc_no n e).

  Definition leg_of k i e :=
    find (fun j => in_team k j i &&& may (part_no k) j e) (legs_of (part_no k)).

  Definition role_of i e :=
    let otherwise := if may_use n g i e then Forced else Idle in
    match home e with
    | Some (k, e) => match leg_of k i e with Some j => Sharing k j e | None => otherwise end
    | None => otherwise
    end.

  Definition is_forced i e := match role_of i e with Forced => true | _ => false end.
  Definition forced_load e := total N (fun i => if is_forced i e then demand_no n i else zero).
  Definition ends_at e : leg := (tail (edge_no g e), head (edge_no g e)).
  Definition has_leg i l := existsb (same_pair l) (legs (player_no g i) (route_no n i)).

  (** A function on the edges of copy k, as one on those of the game. *)
  Definition lifted {A} k (f : nat -> A) (elsewhere : A) e :=
    match home e with Some (k', e') => if k' =? k then f e' else elsewhere | None => elsewhere end.

  Definition link_placed k e :=
    let (P, at_e) := (part_no k, edge_at k e) in
    (at_e <? length (edges g)) &&& match home at_e with Some h => same_pair h (k, e) | None =>
      false end &&&
    same_pair (ends_at at_e) (node_at k (from P e), node_at k (to P e)) &&&
    let window c d := is_window c (forced_load at_e) (factor_of k) d (most_load P e) in
    window (curve_no n at_e) (curve_of P e) &&&
    window (slope_of (curve_no n at_e)) (slope_of (curve_of P e)).

  Definition member_placed k j i :=
    let P := part_no k in
    has_leg i (leg_at k j) &&& eqb (demand_no n i) (mul (nu P j) (volume P j)) &&&
    forallb (fun e => Bool.eqb (in_lane n g (i, leg_at k j) e) (lifted k (may P j) false e)) E &&&
    forallb (fun e => if may P j e then match leg_of k i e with Some j' => j' =? j | None =>
      false end else true)
      (edges_of P).

  Definition team_placed k j :=
    eqb (total (team k j) (fun _ => nu (part_no k) j)) one &&&
    forallb (member_placed k j) (team k j) &&&
    if length (team k j) =? 1 then true else keeps_together (part_no k) j.

  Definition copy_ok k :=
    let P := part_no k in
    part_ok P &&& ltb zero (factor_of k) &&&
    forallb (fun v => node_of k (node_at k v) =? v) (nodes_of P) &&&
    forallb (link_placed k) (edges_of P) &&& forallb (team_placed k) (legs_of P).

  Definition edge_placed e :=
    match home e with
    | Some (k, e') => member k copy_numbers &&& member e' (edges_of (part_no k)) &&&
      (edge_at k e' =? e)
    | None => true
    end &&&
    forallb (fun i => if is_forced i e
                      then has_leg i (ends_at e) &&&
                      forallb (fun e' => Bool.eqb (in_lane n g (i, ends_at e) e') (e' =? e)) E
                      else true) N.

  Definition crossing_placed '((i, l) : crossing) :=
    if existsb (fun e => same_pair l (ends_at e) &&& is_forced i e) E then true
    else existsb (fun k => existsb (fun j => same_pair l (leg_at k j) &&&
    in_team k j i) (legs_of (part_no k))) copy_numbers.

  Definition placed_ok :=
    forallb copy_ok copy_numbers &&& forallb edge_placed E &&&
    forallb crossing_placed (crossings n g).

  Hypothesis Placed : placed_ok = true.

  Ltac tests H := repeat match type of H with
    | _ &&& _ = true => let H' := fresh "Test" in apply andb_prop in
    H as [H H']; try rewrite forallb_forall in H'
    end; try rewrite forallb_forall in H.

  Lemma has_leg_crossing i l : In i N -> has_leg i l = true -> In (i, l) (crossings n g).
  Proof. intros I (l' & L & <-%same_pair_eq)%existsb_exists. now apply in_crossings. Qed.

  Lemma each_home e k e' : In e E -> home e = Some (k, e') ->
    In k copy_numbers /\ In e' (edges_of (part_no k)) /\ edge_at k e' = e.
  Proof.
    intros I Home. pose proof Placed as All. unfold placed_ok in All. tests All.
    apply Test0, andb_prop in I as [H _]. rewrite Home in H. tests H.
    now rewrite <- !member_iff, <- Nat.eqb_eq.
  Qed.

  Lemma each_forced i e : In i N -> In e E -> role_of i e = Forced ->
    In (i, ends_at e) (crossings n g) /\
    forall e', In e' E -> in_lane n g (i, ends_at e) e' = (e' =? e).
  Proof.
    intros Player I Role. pose proof Placed as All. unfold placed_ok in All. tests All.
    apply Test0, andb_prop in I as [_ H]. tests H.
    specialize (H i Player). unfold is_forced in H. rewrite Role in H. tests H.
    auto using has_leg_crossing, Bool.eqb_prop.
  Qed.

  Lemma each_crossing i l : In (i, l) (crossings n g) ->
    (exists e, In e E /\ l = ends_at e /\ role_of i e = Forced) \/
    exists k j, In k copy_numbers /\ In j (legs_of (part_no k)) /\ l = leg_at k j /\
    In i (team k j).
  Proof.
    intros C. pose proof Placed as All. unfold placed_ok in All. tests All.
    pose proof (proj1 (in_crossings n g i l) C) as [Player _].
    apply Test, orb_prop in C as [(e & I & [L%same_pair_eq F]%andb_prop)%existsb_exists
      | (k & K & (j & J & [L%same_pair_eq T]%andb_prop)%existsb_exists)%existsb_exists];
        [left | right].
    - exists e. unfold is_forced in F. now destruct role_of.
    - exists k, j. repeat split; auto. now apply filter_In.
  Qed.

  Lemma each_sharing i e k j e' : In i N -> In e E -> role_of i e = Sharing k j e' ->
    In k copy_numbers /\ In j (legs_of (part_no k)) /\ In e' (edges_of (part_no k)) /\
    edge_at k e' = e /\
    In i (team k j) /\ may (part_no k) j e' = true.
  Proof.
    intros Player I. unfold role_of.
    destruct (home e) as [[k0 e0] |] eqn:Home; [destruct leg_of eqn:Leg |];
      try now destruct may_use.
    intros [= -> -> ->]. apply find_some in Leg as [J []%andb_prop].
    destruct (each_home _ _ _ I Home) as (? & ? & ?). repeat split; auto. now apply filter_In.
  Qed.

  Section Copy.
    Variable k : nat.
    Hypothesis K : In k copy_numbers.
    Notation P := (part_no k).

    Lemma this_copy : copy_ok k = true.
    Proof. pose proof Placed as All. unfold placed_ok in All. tests All. auto. Qed.

    Lemma copy_facts : part_ok P = true /\ 0 < val (factor_of k) /\
      forall v, In v (nodes_of P) -> node_of k (node_at k v) = v.
    Proof.
      pose proof this_copy as H. unfold copy_ok in H. tests H. reals. repeat split; auto.
      intros. apply Nat.eqb_eq. auto.
    Qed.

    Lemma link_facts e : In e (edges_of P) ->
      In (edge_at k e) E /\ home (edge_at k e) = Some (k, e) /\
      ends_at (edge_at k e) = (node_at k (from P e), node_at k (to P e)) /\
      forall x, 0 <= x <= val (most_load P e) -> let all := val (forced_load (edge_at k e)) + x in
        height (curve_no n (edge_at k e)) all = val (factor_of k) * height (curve_of P e) x /\
        slope n (edge_at k e) all = val (factor_of k) * height (slope_of (curve_of P e)) x.
    Proof.
      intros I. pose proof this_copy as H. unfold copy_ok in H. tests H. apply Test0 in I.
      clear - I.
      apply andb_prop in I as [[[Edge%Nat.ltb_lt Home]%andb_prop Ends]%andb_prop []%andb_prop].
      destruct home; [| easy]. apply same_pair_eq in Home as ->. unfold slope.
      repeat split; eauto using same_pair_eq, is_window_ok. apply in_seq. lia.
    Qed.

    Lemma team_facts j : In j (legs_of P) ->
      sum (team k j) (fun _ => val (nu P j)) = 1 /\
      (length (team k j) = 1%nat \/ keeps_together P j = true).
    Proof.
      intros L. pose proof this_copy as H. unfold copy_ok in H. tests H.
      apply Test, andb_prop in L as [[Sum%eqb_eq _]%andb_prop Twins%orb_prop].
      now rewrite val_total, val_one, Nat.eqb_eq in *.
    Qed.

    Lemma member_facts j i : In j (legs_of P) -> In i (team k j) ->
      In (i, leg_at k j) (crossings n g) /\ val (demand_no n i) = val (nu P j) * val (volume P j) /\
      (forall e, In e E -> in_lane n g (i, leg_at k j) e = lifted k (may P j) false e) /\
      forall e, In e (edges_of P) -> may P j e = true -> role_of i (edge_at k e) = Sharing k j e.
    Proof.
      intros L I. pose proof this_copy as H. unfold copy_ok in H. tests H.
      apply Test, andb_prop in L as [[_ Members]%andb_prop _]. clear H Test Test0 Test1 Test2.
      rewrite forallb_forall in Members. pose proof (Members i I) as H. unfold member_placed in H.
      tests H.
      apply filter_In in I as [I _]. reals.
      repeat split; auto using has_leg_crossing, Bool.eqb_prop.
      intros e Edge M. specialize (Test e Edge). rewrite M in Test. unfold role_of.
      destruct (link_facts e Edge) as (_ & -> & _), leg_of;
        [now apply Nat.eqb_eq in Test as -> | easy].
    Qed.

    Lemma sum_lifted (f : nat -> R) : sum E (lifted k f 0) = sum (edges_of P) f.
    Proof.
      transitivity
        (sum E (fun e => sum (edges_of P) (fun e' => if e =? edge_at k e' then f e' else 0))).
      2: { rewrite sum_swap. apply sum_ext. intros e' [I _]%link_facts.
        apply (sum_single _ _ (fun _ => f e') I). }
      apply sum_ext. intros e I. unfold lifted.
      destruct (home e) as [[k' e'] |] eqn:Home; [destruct (Nat.eqb_spec k' k) as [-> |] |].
      1: destruct (each_home _ _ _ I Home) as (_ & I' & At); rewrite <- (sum_single _ _ f I');
          apply sum_ext.
      2, 3: symmetry; apply sum_zero.
      all: intros x (_ & H & _)%link_facts; destruct (Nat.eqb_spec e (edge_at k x)); try congruence.
      all: destruct (Nat.eqb_spec x e'); congruence.
    Qed.

    (** A sum over a member's leg in the game is one over the part. *)
    Lemma sum_over_leg j i h (w : nat -> R) : In j (legs_of P) -> In i (team k j) ->
      sum E (fun e => along g (player_no g i) (route_no n i) (leg_at k j) h e * w e) =
      sum (edges_of P) (fun e => (if may P j e then h (edge_at k e) else 0) * w (edge_at k e)).
    Proof.
      intros L (_ & _ & Lanes & _)%member_facts; auto. rewrite <- sum_lifted. apply sum_ext.
      intros e I.
      unfold along. change (lane _ _ _ _ e) with (in_lane n g (i, leg_at k j) e).
      rewrite Lanes by auto. unfold lifted.
      destruct (home e) as [[k' e'] |] eqn:Home; [destruct (Nat.eqb_spec k' k) as [-> |] |];
        try ring.
      now destruct (each_home _ _ _ I Home) as (_ & _ & ->).
    Qed.
  End Copy.
End Placements.
