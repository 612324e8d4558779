(** In each copy of a part, an equilibrium of the game is a solution of the part. Conversely,
    players who keep to a solution meet their KKT conditions there. *)

From Coq Require Import Reals List Bool Lra Lia.
From Asrg Require Import Game Sums Flows Marginal Legs Kkt Numbers Curves Facts Network Part Forests
  Placements.
Import ListNotations.

Section Solutions.
  Variables (n : network) (g : game) (copies : list (part * placement)).
  Hypotheses (Same : g = game_of n) (Ok : network_ok n g = true)
    (Placed : placed_ok n g copies = true).
  Notation E := (edge_numbers g).
  Notation N := (player_numbers g).
  Notation role_of := (role_of n g copies).
  Notation edge_at := (edge_at copies).
  Notation node_at := (node_at copies).
  Notation team := (team g copies).
  Notation forced_load := (forced_load n g copies).
  Notation crosses_leg i l := (crosses g (player_no g i) (route_no n i) l).

  (** The players without a choice do what they must. *)
  Definition obedient (f : profile) := forall i e, In i N -> In e E ->
    match role_of i e with Idle => f i e = 0 | Forced => f i e = val (demand_no n i) | _ =>
      True end.

  Lemma forced_crosses i e h : In i N -> In e E -> role_of i e = Forced ->
    crosses_leg i (ends_at g e) h <-> h e = val (demand_no n i).
  Proof.
    intros Player I [_ Lanes]%(each_forced n g copies Placed); auto.
    rewrite <- (demand_val n g Same).
    assert (Sum : forall w, sum E (fun x =>
      along g (player_no g i) (route_no n i) (ends_at g e) h x * w x) = h e * w e).
    { intros w. rewrite <- (sum_single _ e (fun e => h e * w e) I). apply sum_ext.
      intros x <-%Lanes.
      unfold along, in_lane. simpl. destruct lane; ring. }
    split; [intros C | intros Whole p; now rewrite Sum, Whole].
    generalize (C (spike (tail (edge_no g e)))) (upwards n g Ok e I). rewrite Sum. unfold spike.
    simpl.
    rewrite Nat.eqb_refl. destruct (Nat.eqb_spec (head (edge_no g e)) (tail (edge_no g e))); lia ||
    lra.
  Qed.

  Lemma role_by_use i e : In i N -> In e E -> role_of i e = Idle <-> may_use n g i e = false.
  Proof.
    intros Player I. destruct (role_of i e) as [| | k j e'] eqn:Role.
    1, 2: unfold Placements.role_of in Role; destruct home as [[] |]; try destruct leg_of;
        now destruct may_use.
    destruct (each_sharing n g copies Placed _ _ _ _ _ Player I Role) as (K & L & I' & At & T & M).
    destruct (member_facts n g copies Placed k K j i L T) as (_ & _ & Lanes & _).
    specialize (Lanes e I).
    destruct (link_facts n g copies Placed k K e' I') as (_ & Home & _). unfold lifted in Lanes.
    rewrite <- At, Home, Nat.eqb_refl, M, At in Lanes. apply lane_usable in Lanes. unfold may_use.
    simpl in Lanes.
    now rewrite Lanes.
  Qed.

  Lemma feasible_crossing f i l : all_feasible g f -> In (i, l) (crossings n g) ->
    crosses_leg i l (f i).
  Proof.
    intros F [Player L]%in_crossings. destruct (each_player n g Same Ok i Player) as (_ & R & A).
    apply feasible_crosses; auto. apply (upwards n g Ok).
  Qed.

  Lemma feasible_obedient f : all_feasible g f -> obedient f.
  Proof.
    intros F i e Player I. destruct (role_of i e) eqn:Role; auto.
    - apply (flow_bounds n g); auto. now apply role_by_use.
    - apply forced_crosses, feasible_crossing, (each_forced n g copies Placed); auto.
  Qed.

  Section Copy.
    Variable k : nat.
    Hypothesis K : In k (copy_numbers copies).
    Notation P := (part_no copies k).
    Notation factor := (val (factor_of copies k)).
    Let Part := proj1 (copy_facts n g copies Placed k K).
    Let Factor := proj1 (proj2 (copy_facts n g copies Placed k K)).
    Let Link := link_facts n g copies Placed k K.
    Let Member := member_facts n g copies Placed k K.

    (** A player's flow in leg j, times the number of that leg's players. *)
    Definition enlarged (f : profile) j i e := if may P j e then f i (edge_at k e) / val (nu P j)
      else 0.

    Definition agrees (s : variable -> R) f := forall j i e,
      In j (legs_of P) -> In i (team k j) -> In e (edges_of P) -> enlarged f j i e = s (Flow j e).

    Definition free_load f e :=
      sum (legs_of P) (fun j => sum (team k j) (fun i => val (nu P j) * enlarged f j i e)).

    Lemma reduced_again f j i e : In j (legs_of P) ->
      val (nu P j) * enlarged f j i e = if may P j e then f i (edge_at k e) else 0.
    Proof.
      intros (_ & _ & _ & ? & _)%(each_passage P Part). unfold enlarged. destruct may; field. lra.
    Qed.

    Lemma load_splits f e : obedient f -> In e (edges_of P) ->
      load g f (edge_at k e) = val (forced_load (edge_at k e)) + free_load f e.
    Proof.
      intros Obeys I. destruct (Link e I) as (Edge & Home & _). unfold free_load, Placements.team.
      rewrite (sum_ext (legs_of P) _ _ (fun j _ => sum_filter _ _ _)), sum_swap.
      unfold load, Placements.forced_load. rewrite val_total, <- sum_plus. apply sum_ext.
      intros i Player.
      rewrite (sum_ext _ _ (fun j => match role_of i (edge_at k e) with
                                     | Sharing _ own _ => if j =? own then f i (edge_at k e) else 0
                                     | _ => 0 end)).
      - generalize (Obeys i _ Player Edge). unfold is_forced.
        destruct (role_of i _) as [| | k' j e'] eqn:Role;
          rewrite ?val_zero; [rewrite sum_zero by auto; lra .. |].
        destruct (each_sharing n g copies Placed _ _ _ _ _ Player Edge Role) as (_ & L & _).
        unfold Placements.role_of in Role. rewrite Home in Role.
        destruct leg_of; [| now destruct may_use].
        injection Role as <- _ _. unfold legs_of. rewrite (sum_single _ j (fun _ => f i _) L). lra.
      - intros j L. rewrite reduced_again by auto.
        destruct (in_team copies k j i &&& may P j e) eqn:Both.
        + apply andb_prop in Both as [T M]. rewrite T, M.
          destruct (Member j i L) as (_ & _ & _ & ->); auto;
            [now apply filter_In | now rewrite Nat.eqb_refl].
        + transitivity 0; [now destruct (in_team _ _ _ _), (may P j e) |].
          unfold Placements.role_of. rewrite Home.
          destruct leg_of as [own |] eqn:Leg; [| now destruct may_use].
          apply find_some in Leg as [_ Leg].
          destruct (Nat.eqb_spec j own) as [-> |]; congruence.
    Qed.

    Lemma free_load_agrees s f e : agrees s f -> In e (edges_of P) ->
      free_load f e = sum (legs_of P) (fun j => s (Flow j e)).
    Proof.
      intros Agrees I. apply sum_ext. intros j L.
      rewrite (sum_scale (s (Flow j e)) (fun _ => val (nu P j))),
        (proj1 (team_facts n g copies Placed k K j L));
        [| intros i T; rewrite Agrees by auto]; ring.
    Qed.

    (** The game's slack is the factor times the part's. *)
    Lemma slack_in_part f j i e q (x := free_load f e) : obedient f -> In j (legs_of P) ->
      In e (edges_of P) ->
      may P j e = true -> 0 <= x <= val (most_load P e) ->
      slack g (marginal g (slope n) f i) q (edge_at k e) =
      factor * (q (node_at k (from P e)) / factor +
                (height (curve_of P e) x + val (nu P j) * enlarged f j i e * height
                  (slope_of (curve_of P e)) x)
                - q (node_at k (to P e)) / factor).
    Proof.
      intros Obeys L I M X. destruct (Link e I) as (_ & _ & [= Tail Head] & Window).
      unfold slack, marginal. rewrite Tail, Head, (price_no n g Same), load_splits, reduced_again, M
        by auto.
      fold x. destruct (Window x X) as [-> ->]. field. lra.
    Qed.

    Lemma lane_in_part j i e : In j (legs_of P) -> In i (team k j) -> In e E ->
      in_lane n g (i, leg_at copies k j) e = true <-> exists e', In e' (edges_of P) /\
      may P j e' = true /\ edge_at k e' = e.
    Proof.
      intros L T I. destruct (Member j i L T) as (_ & _ & -> & _); auto. unfold lifted. split.
      - destruct home as [[k' e'] |] eqn:Home; [destruct (Nat.eqb_spec k' k) as [-> |] |]; try easy.
        destruct (each_home n g copies Placed _ _ _ I Home) as (_ & ? & ?). eauto.
      - intros (e' & (_ & Home & _)%Link & M & <-). now rewrite Home, Nat.eqb_refl.
    Qed.

    Lemma net_flow_in_part f j i (p : nat -> R) : In j (legs_of P) -> In i (team k j) ->
      sum E (fun e => along g (player_no g i) (route_no n i) (leg_at copies k j) (f i) e
                      * (p (tail (edge_no g e)) - p (head (edge_no g e)))) =
      val (nu P j) * sum (edges_of P) (fun e =>
        enlarged f j i e * (p (node_at k (from P e)) - p (node_at k (to P e)))).
    Proof.
      intros L T. rewrite (sum_over_leg n g copies Placed k K) by auto. apply sum_scale.
      intros e (_ & _ & [= -> ->] & _)%Link. rewrite <- Rmult_assoc. now rewrite reduced_again.
    Qed.

    Lemma node_back e : In e (edges_of P) ->
      node_of copies k (node_at k (from P e)) = from P e /\
      node_of copies k (node_at k (to P e)) = to P e.
    Proof.
      intros (A & B & _)%(each_link P Part). split; now apply (copy_facts n g copies Placed k K).
    Qed.

    Theorem solution_crossing s f j i : obedient f -> solves P s -> agrees s f ->
      In j (legs_of P) -> In i (team k j) ->
      crosses_leg i (leg_at copies k j) (f i) /\ exists q, kkt n g f (i, leg_at copies k j) q.
    Proof.
      intros Obeys S Agrees L T. split.
      - intros p. rewrite net_flow_in_part, (demand_val n g Same) by auto.
        rewrite (sum_ext _ _ (fun e =>
          s (Flow j e) * (p (node_at k (from P e)) - p (node_at k (to P e)))))
          by (intros e I; now rewrite Agrees).
        rewrite (conserved P j _ (routed P s S j L) (fun v => p (node_at k v))).
        destruct (Member j i L T) as (_ & -> & _). simpl. ring.
      - exists (fun v => factor * s (Potential j (node_of copies k v))).
        intros at_e Edge (e & I & M & <-)%(lane_in_part j i); auto. cbn [fst].
        assert (X : free_load f e = s (Load e))
          by now rewrite (free_load_agrees s), (load_sum P s S).
        rewrite (slack_in_part f j) by (rewrite ?X; auto using load_within).
        generalize (reduced_again f j i e L). rewrite M, X, Agrees by auto. intros <-.
        destruct (node_back e I) as [-> ->], (on_curve P s S e I)
          as [<- <-], (slackened P s S j e L I M) as (Slack & ? & Tight).
        replace (_ + _ - _) with (s (Part.Slack j e))
          by (rewrite Slack; unfold marginal_cost; field; lra).
        apply (Rmult_eq_compat_l (factor * val (nu P j))) in Tight. split; [nra | lra].
    Qed.

    Section Equilibrium.
      Variable f : profile.
      Hypothesis Nash : equilibrium g f.
      Let F : all_feasible g f := fun i Player => proj1 (Nash i Player).
      Let length_for j h e := height (curve_of P e) (free_load f e) + val (nu P j) * h e * height
        (slope_of (curve_of P e)) (free_load f e).

      Lemma enlarged_within j i e : In j (legs_of P) -> In i (team k j) -> In e (edges_of P) ->
        0 <= enlarged f j i e <= val (most_flow P j e).
      Proof.
        intros L T I. destruct (each_passage P Part j L) as (_ & _ & _ & ? & _), (Member j i L T)
          as (_ & Demand & _).
        destruct (flow_bounds n g Same Ok f i (edge_at k e) F) as [Bounds _];
          [now apply filter_In in T | now apply Link |].
        generalize (reduced_again f j i e L). unfold most_flow.
        destruct may; rewrite ?val_zero; split; nra.
      Qed.

      Lemma free_load_within e : In e (edges_of P) -> 0 <= free_load f e <= val (most_load P e) /\
        forall j i, In j (legs_of P) -> In i (team k j) ->
          val (nu P j) * enlarged f j i e <= free_load f e.
      Proof.
        intros I. assert (Each : forall j, In j (legs_of P) -> forall i, In i (team k j) ->
                    0 <= val (nu P j) * enlarged f j i e <= val (most_flow P j e) * val (nu P j)).
        { intros j L i T. destruct (each_passage P Part j L)
            as (_ & _ & _ & ? & _), (enlarged_within j i e); auto. split; nra. }
        assert (Signs : forall j, In j (legs_of P) ->
          0 <= sum (team k j) (fun i => val (nu P j) * enlarged f j i e))
          by (intros; apply sum_nonneg; now apply Each).
        repeat split; [now apply sum_nonneg | |].
        - unfold most_load. rewrite val_total. apply sum_le. intros j L.
          eapply Rle_trans; [apply sum_le, (Each j L) |].
          rewrite (sum_scale _ _ _ _ (fun _ _ => eq_refl)),
            (proj1 (team_facts n g copies Placed k K j L)). lra.
        - intros j i L T. eapply Rle_trans, (term_le_sum _ _ j Signs L).
          apply (term_le_sum _ (fun i => _ * enlarged f j i e)); auto. now apply Each.
      Qed.

      Lemma member_replies j i : In j (legs_of P) -> In i (team k j) ->
        routes P j (enlarged f j i) /\ exists p,
          shortest P j (length_for j (enlarged f j i)) (enlarged f j i) p /\ p (start P j) = 0 /\
          forall v, 0 <= p v.
      Proof.
        intros L T. destruct (each_passage P Part j L) as (A & B & _ & Share & _), (Member j i L T)
          as (C & Demand & _).
        split; [split |].
        - intros. now apply enlarged_within.
        - intros e _ M. unfold enlarged. now rewrite M.
        - intros p. generalize (feasible_crossing f i _ F C (fun v => p (node_of copies k v))).
          cbv beta.
          rewrite (net_flow_in_part f j i (fun v => p (node_of copies k v))), (demand_val n g Same),
            Demand by auto.
          cbn [leg_at fst snd]. rewrite !(proj2 (proj2 (copy_facts n g copies Placed k K))) by auto.
          erewrite sum_ext by (intros e [-> ->]%node_back; reflexivity). intros Sum.
          apply (Rmult_eq_reg_l (val (nu P j))); lra.
        - destruct (equilibrium_meets_kkt n g Same Ok f _ Nash C) as (q & Kkt & Start & Far).
          cbn [leg_at fst snd] in Start.
          exists (fun v => q (node_at k v) / factor). split; [| split].
          + intros e I M. destruct (Kkt (edge_at k e)) as [Sign Tight];
              [now apply Link | apply (lane_in_part j i); eauto; now apply Link |].
            cbn [fst] in *. generalize (reduced_again f j i e L). rewrite M. intros Flow.
            rewrite <- Flow in Tight.
            rewrite (slack_in_part f j) in Sign, Tight
              by (auto using feasible_obedient; now apply free_load_within).
            unfold length_for. split; [apply (Rmult_le_reg_l factor); lra |].
            apply (Rmult_eq_reg_l (factor * val (nu P j))); [lra | nra].
          + rewrite Start. lra.
          + intros v. apply Rmult_le_pos; auto. left. now apply Rinv_0_lt_compat.
      Qed.

      Lemma team_agrees j (first := hd O (team k j)) : In j (legs_of P) ->
        In first (team k j) /\ forall i e, In i (team k j) -> In e (edges_of P) ->
          enlarged f j i e = enlarged f j first e.
      Proof.
        intros L. destruct (team_facts n g copies Placed k K j L) as [Sum Twins].
        assert (First : In first (team k j))
          by (unfold first; destruct (team k j); simpl in *; [lra | auto]).
        split; auto. intros i e T. destruct Twins as [Alone | Forest].
        { unfold first. destruct (team k j) as [| ? [|]]; try easy. now destruct T as [<- | []]. }
        destruct (member_replies j i L T) as (? & p & ? & _), (member_replies j first L First)
          as (? & q & ? & _).
        apply (twins_agree P j (free_load f) _ _ p q); auto.
        intros x [[_ ?] ?]%free_load_within. auto.
      Qed.

      Theorem equilibrium_solves : exists s, solves P s /\ agrees s f.
      Proof.
        set (h j := enlarged f j (hd O (team k j))).
        pose proof (fun j L => proj1 (team_agrees j L)) as First.
        edestruct (finite_choice (fun _ : nat => 0) Nat.eq_dec (legs_of P)) as [p Short].
        { intros j L. exact (proj2 (member_replies j _ L (First j L))). }
        set (s v := match unkey v with
                    | (0, j, e) => h j e
                    | (1, _, e) => free_load f e
                    | (2, _, e) => height (curve_of P e) (free_load f e)
                    | (3, _, e) => height (slope_of (curve_of P e)) (free_load f e)
                    | (4, j, v) => p j v
                    | (_, j, e) => (p j (from P e) + length_for j (h j) e - p j (to P e))%R
                    end%nat).
        assert (Flows : forall j e, s (Flow j e) = h j e)
          by (intros; unfold s, Flow; now rewrite unkey_key).
        assert (Agrees : agrees s f) by (intros j i e L T I; rewrite Flows; now apply team_agrees).
        exists s. split; auto. split; unfold marginal_cost.
        - intros e I. rewrite <- (free_load_agrees s f) by auto. unfold s, Load.
          now rewrite unkey_key.
        - intros e _. unfold s, Load, Price, Slope. now rewrite !unkey_key.
        - intros j L. destruct (member_replies j _ L (First j L)) as [[A B C] _].
          split; [intros e; rewrite Flows; apply A | intros e; rewrite Flows; apply B | intros q].
          rewrite <- C. apply sum_ext. intros. now rewrite Flows.
        - intros j e L I. rewrite Flows.
          generalize (enlarged_within j _ e L (First j L) I) (each_passage P Part j L).
          unfold most_flow, h. destruct (may P j e); rewrite ?val_zero; lra.
        - intros j L. split; intros; unfold s, Potential; rewrite unkey_key; now apply Short.
        - intros j e L I M. unfold s, Flow, Price, Slope, Potential, Slack. rewrite !unkey_key.
          split; [reflexivity | now apply (Short j L)].
      Qed.
    End Equilibrium.
  End Copy.
End Solutions.
