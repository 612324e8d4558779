(** The Karush-Kuhn-Tucker conditions: a feasible flow is cheapest under given lengths exactly when
    each leg has potentials under which no edge has negative slack, and no edge in use has any.
    With marginal costs as the lengths, this characterises equilibria. *)

From Coq Require Import Reals List Lra Lia.
From Asrg Require Import Game Sums Flows Marginal Legs.

Section OnePlayer.
  Variables (g : game) (p : player) (r : route) (size : nat -> R) (f : flow).
  Notation E := (edge_numbers g).

  Definition slack (q : nat -> R) e := q (tail (edge_no g e)) + size e - q (head (edge_no g e)).

  Definition potentials (l : leg) (q : nat -> R) :=
    forall e, In e E -> lane g p r l e = true -> 0 <= slack q e /\ f e * slack q e = 0.

  Lemma length_by_slacks h a b d q : carries g h a b d ->
    sum E (fun e => h e * size e) = sum E (fun e => h e * slack q e) + d * (q b - q a).
  Proof.
    intros H. rewrite (sum_linear 1 (fun e => h e * slack q e)
      (-1) (fun e => h e * (q (tail (edge_no g e)) - q (head (edge_no g e))))), H;
      intros; unfold slack; ring.
  Qed.

  Hypotheses (upwards : acyclic g) (Ok : route_ok g p r = true).
  Hypotheses (arrives : demand p = 0 \/ goal p r = target p) (F : feasible g p f).

  Theorem kkt_sufficient :
    (forall l, In l (legs p r) -> exists q, potentials l q) ->
    forall h, feasible g p h -> 0 <= sum E (fun e => size e * (h e - f e)).
  Proof.
    intros Kkt h H.
    rewrite (sum_linear 1 (fun e => h e * size e) (-1) (fun e => f e * size e)) by (intros; ring).
    enough (sum E (fun e => f e * size e) <= sum E (fun e => h e * size e)) by lra.
    rewrite !(sum_by_legs g p r) by eauto using unusable_zero.
    apply sum_le. intros l L. destruct (Kkt l L) as [q Q].
    rewrite !(length_by_slacks _ (fst l) (snd l) (demand p) q) by now apply feasible_crosses.
    apply Rplus_le_compat_r, sum_le. intros e I. unfold along.
    destruct (lane g p r l e) eqn:Lane; [| lra].
    destruct (Q e I Lane). pose proof (proj1 H e I). nra.
  Qed.

  Theorem kkt_necessary l :
    0 <= demand p -> (forall e, In e E -> 0 <= size e) ->
    (forall h, feasible g p h -> 0 <= sum E (fun e => size e * (h e - f e))) ->
    In l (legs p r) -> exists q, potentials l q /\ q (fst l) = 0 /\ forall v, 0 <= q v.
  Proof.
    intros D Sizes Cheapest L. destruct (leg_connected g p r Ok l L) as [End Connected].
    destruct (distances g upwards _ size _ Connected Sizes _ End)
      as (q & Start & Nonneg & Slack & path & Sign & Unit & Length).
    pose proof (feasible_crosses g p r upwards Ok arrives f l F L) as Cross.
    set (here := along g p r l f) in *.
    (* The player could send all of this leg's flow along a shortest path. *)
    assert (H : feasible g p (fun e => f e - here e + demand p * path e)).
    { destruct F as (F1 & F2 & F3%conserved_iff). repeat split.
      - intros e I. specialize (F1 e I). destruct (Sign e). unfold here, along.
        destruct (lane g p r l e); nra.
      - intros e I B. assert (lane g p r l e = false) as Lane
          by (unfold lane; now rewrite usable_allowed).
        unfold here, along. rewrite Lane, F2, (proj2 (Sign e)) by auto. ring.
      - apply conserved_iff. intros w.
        set (drop e := w (tail (edge_no g e)) - w (head (edge_no g e))).
        rewrite (sum_linear 1 (fun e => f e * drop e - here e * drop e)
                   (demand p) (fun e => path e * drop e)), sum_minus by (intros; unfold drop; ring).
        unfold drop. rewrite F3, Cross, Unit. ring. }
    apply Cheapest in H.
    rewrite (sum_linear (demand p) (fun e => size e * path e) (-1) (fun e => here e * size e)),
      Length, (length_by_slacks here _ _ _ q Cross), Start in H by (intros; ring).
    exists q. split; auto. intros e I Lane.
    split; [specialize (Slack e I Lane); unfold slack; lra |].
    replace (f e) with (here e) by (unfold here, along; now rewrite Lane).
    apply (terms_vanish E (fun e => here e * slack q e)); [| lra | auto].
    intros k K. unfold here, along, slack. destruct (lane g p r l k) eqn:Open; [| lra].
    specialize (Slack k K Open). pose proof (proj1 F k K). nra.
  Qed.
End OnePlayer.
