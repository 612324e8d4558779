(** A game as data that Coq can compute with, and the test of the KKT theorem's hypotheses. *)

From Coq Require Import Reals List Bool Lra Lia.
From Asrg Require Import Game Sums Flows Marginal Legs Kkt Numbers Polynomials Curves.
Import ListNotations.

(** If an edge lies in a copy of a part, its home is the number of that copy, and its own there. *)
Record arc := Arc { arc_tail : nat; arc_head : nat; arc_curve : curve;
  arc_home : option (nat * nat) }.
Record sender := Sender {
  sender_source : nat; sender_target : nat; amount : number; sender_barred : list nat;
  sender_route : route }.
Record network := Network { arcs : list arc; senders : list sender; squares : list (poly * poly) }.

Definition edge_of a := Edge (arc_tail a) (arc_head a) (height (arc_curve a)).
Definition player_of s :=
  Player (sender_source s) (sender_target s) (val (amount s)) (sender_barred s).
Definition game_of n := Game (map edge_of (arcs n)) (map player_of (senders n)).

(** The game comes in twice, as n and as g, so that [game_of n] is computed once. *)
Section Network.
  Variables (n : network) (g : game).
  Notation E := (edge_numbers g).
  Notation N := (player_numbers g).

  Definition arc_no e := nth e (arcs n) (Arc 0 0 (Last []) None).
  Definition sender_no i := nth i (senders n) (Sender 0 0 zero [] (Route [] [])).
  Definition curve_no e := arc_curve (arc_no e).
  Definition route_no i := sender_route (sender_no i).
  Definition demand_no i := amount (sender_no i).

  Definition may_use i := usable g (player_no g i) (route_no i).
  Definition users e := filter (fun i => may_use i e) N.
  Definition reach e := total (users e) demand_no.

  (** A crossing is one leg of one player. *)
  Definition crossing := (nat * leg)%type.
  Definition crossings : list crossing :=
    flat_map (fun i => map (pair i) (legs (player_no g i) (route_no i))) N.
  Definition in_lane (c : crossing) := lane g (player_no g (fst c)) (route_no (fst c)) (snd c).
  Definition lanes c := filter (in_lane c) E.

  Definition edge_ok e :=
    (tail (edge_no g e) <? head (edge_no g e)) &&& curve_ok (squares n) (curve_no e) (reach e).

  Definition player_ok i :=
    let p := player_no g i in
    leb zero (demand_no i) &&& route_ok g p (route_no i) &&&
    (eqb zero (demand_no i) || (goal p (route_no i) =? target p)).

  Definition network_ok := forallb edge_ok E &&& forallb player_ok N.

  Definition slope e := height (slope_of (curve_no e)).

  (** The KKT conditions of one crossing, for the potentials q. *)
  Definition kkt (f : profile) (c : crossing) (q : nat -> R) :=
    potentials g (player_no g (fst c)) (route_no (fst c)) (marginal g slope f (fst c)) (f (fst c))
      (snd c) q.

  Hypotheses (Same : g = game_of n) (Ok : network_ok = true).

  Lemma price_no e : price (edge_no g e) = height (curve_no e).
  Proof.
    rewrite Same. change (edge_no (game_of n) e) with
      (nth e (map edge_of (arcs n)) (edge_of (Arc 0 0 (Last []) None))). now rewrite map_nth.
  Qed.

  Lemma demand_val i : demand (player_no g i) = val (demand_no i).
  Proof.
    rewrite Same. unfold player_no, demand_no, sender_no. simpl. revert i.
    generalize (senders n). induction l; intros [| i]; simpl; reals; auto.
  Qed.

  Lemma each_edge e : In e E ->
    (tail (edge_no g e) < head (edge_no g e))%nat /\
    curve_ok (squares n) (curve_no e) (reach e) = true.
  Proof.
    intros I. apply andb_prop in Ok as [H _]. rewrite forallb_forall in H.
    now apply H, andb_prop in I as [A%Nat.ltb_lt C].
  Qed.

  Lemma upwards : acyclic g.
  Proof. intros e I. now apply each_edge. Qed.

  Lemma each_player i : In i N ->
    let p := player_no g i in
    0 <= demand p /\ route_ok g p (route_no i) = true /\
    (demand p = 0 \/ goal p (route_no i) = target p).
  Proof.
    intros I. apply andb_prop in Ok as [_ H]. rewrite forallb_forall in H.
    apply H, andb_prop in I as [[A B]%andb_prop [C | C%Nat.eqb_eq]%orb_prop]; simpl;
      rewrite demand_val; reals; auto.
  Qed.

  Lemma in_crossings i l :
    In (i, l) crossings <-> In i N /\ In l (legs (player_no g i) (route_no i)).
  Proof.
    unfold crossings. rewrite in_flat_map. split.
    - now intros (j & J & (m & [= -> ->] & L)%in_map_iff).
    - intros []. eauto using in_map.
  Qed.

  Lemma flow_bounds f i e : all_feasible g f -> In i N -> In e E ->
    0 <= f i e <= val (demand_no i) /\ (may_use i e = false -> f i e = 0).
  Proof.
    intros F P I. destruct (each_player i P) as (D & R & A), (F i P) as (F1 & _ & F3%conserved_iff).
    rewrite <- demand_val. repeat split; eauto using flow_le_demand, upwards.
    apply unusable_zero; auto.
  Qed.

  Lemma load_by_users f e : (forall i, In i N -> may_use i e = false -> f i e = 0) ->
    load g f e = sum (users e) (fun i => f i e).
  Proof.
    intros Z. unfold users. rewrite sum_filter. apply sum_ext. intros i P.
    destruct (may_use i e) eqn:U; auto.
  Qed.

  Lemma within_reach f e : all_feasible g f -> In e E -> load g f e <= val (reach e).
  Proof.
    intros F I. rewrite load_by_users by (intros; now apply flow_bounds).
    unfold reach. rewrite val_total. apply sum_le. intros i [P _]%filter_In.
    now apply flow_bounds.
  Qed.

  Lemma prices_smooth e : In e E -> smooth (price (edge_no g e)) (slope e) (val (reach e)).
  Proof. intros I. rewrite price_no. now apply (curve_smooth (squares n)), each_edge. Qed.

  Theorem equilibrium_meets_kkt f c : equilibrium g f -> In c crossings ->
    exists q, kkt f c q /\ q (fst (snd c)) = 0 /\ forall v, 0 <= q v.
  Proof.
    destruct c as [i l].
    intros [F C]%(equilibrium_iff_cheapest g slope _ prices_smooth within_reach).
    intros [P L]%in_crossings. destruct (each_player i P) as (D & R & A).
    apply kkt_necessary; auto using upwards; [| apply (C i P)].
    intros e I. now apply (marginal_nonneg g slope _ prices_smooth within_reach).
  Qed.

  Theorem kkt_gives_equilibrium f :
    all_feasible g f -> (forall c, In c crossings -> exists q, kkt f c q) -> equilibrium g f.
  Proof.
    intros F K. apply (equilibrium_iff_cheapest g slope _ prices_smooth within_reach).
    split; auto. intros i P h. destruct (each_player i P) as (D & R & A).
    apply (kkt_sufficient g _ (route_no i)); auto using upwards.
    intros l L. now apply (K (i, l)), in_crossings.
  Qed.
End Network.
