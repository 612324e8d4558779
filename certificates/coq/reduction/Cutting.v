(** A gadget is cut from a game by leaving out the edges that nobody can use, and those that only
    lead p or q in or out. A test shows that the game is one copy of the gadget, and those edges. *)

From Coq Require Import ZArith Reals List Bool Permutation Lra Lia.
From Asrg Require Import Game Sums Flows Blocks Copies.
Import ListNotations.

Fixpoint position (l : list nat) x : option nat :=
  match l with
  | [] => None
  | a :: rest => if a =? x then Some O else option_map S (position rest x)
  end.

Lemma position_nth l x : forall j, position l x = Some j -> (j < length l)%nat /\ nth j l O = x.
Proof.
  induction l as [| a l IH]; [easy |]. simpl. destruct (Nat.eqb_spec a x); [intros j [= <-]; lia |].
  destruct (position l x) as [i |]; [| easy]. intros j [= <-]. destruct (IH i); auto with arith.
Qed.

(** The list has different numbers below [big]. *)
Definition selects big l := forallb (fun j =>
  (nth j l O <? big) && match position l (nth j l O) with Some i => i =? j | None => false end)
  (seq 0 (length l)).

Lemma selects_ok big l : selects big l = true ->
  inverse big (length l) (fun j => nth j l O) (position l).
Proof.
  unfold selects. rewrite forallb_forall. intros All x j. split.
  - intros [_ []%position_nth]. now rewrite below.
  - intros [[Below%Nat.ltb_lt Found]%All%andb_prop <-]. rewrite below.
    destruct position; [now apply Nat.eqb_eq in Found as -> | easy].
Qed.

Definition shuffled (l l' : list nat) :=
  forallb (fun x => count_occ Nat.eq_dec l x =? count_occ Nat.eq_dec l' x) (l ++ l').

Lemma shuffled_ok l l' F : shuffled l l' = true -> sum l F = sum l' F.
Proof.
  unfold shuffled. rewrite forallb_forall. intros All. assert (P : Permutation l l').
  { apply (Permutation_count_occ Nat.eq_dec). intros x.
    destruct (in_dec Nat.eq_dec x (l ++ l')) as [I | Out]; [now apply Nat.eqb_eq, All |].
    rewrite !(proj1 (count_occ_not_In _ _ _)); auto with datatypes. }
  clear All. induction P; simpl; lra.
Qed.

Definition is_nil {A} (l : list A) := match l with [] => true | _ => false end.

Lemma is_nil_ok {A} (l : list A) : is_nil l = true -> l = [].
Proof. now destruct l. Qed.

Section Cutting.
  (** The edges and the players of K are those numbered [kept] and [cast] in g. For each player, the
      nodes have [heights] that no edge climbs, so that its flow stays on the level edges. *)
  Variables (g K : game) (kept cast : list nat) (heights : list (list Z)).
  Notation E := (edge_numbers g).
  Notation from e := (tail (edge_no g e)).
  Notation to e := (head (edge_no g e)).
  Notation height x v := (nth v (nth x heights []) 0%Z).

  Definition level x e := (height x (from e) =? height x (to e))%Z.
  Definition left_out := filter (fun e => if position kept e then false else true) E.
  Definition leads x := filter (level x) left_out.
  Definition forced : profile := fun x e => if level x e then demand (player_no g x) else 0.

  Definition sign (v a b : nat) : Z := Z.b2z (a =? v) - Z.b2z (b =? v).

  (** All of player x's flow starts or ends at node v, and e is its only edge there. *)
  Definition only_way x e v :=
    let j := player_no g x in
    negb (sign v (from e) (to e) =? 0)%Z &&
    (sign v (from e) (to e) =? sign v (source j) (target j))%Z &&
    forallb (fun c => (c =? e) || negb (level x c) || (sign v (from c) (to c) =? 0)%Z) E.

  Definition player_test x :=
    match position cast x with
    | None => false
    | Some i =>
      let (j, j') := (player_no g x, player_no K i) in
      is_nil (barred j) && is_nil (barred j') && (height x (source j) =? height x (target j))%Z &&
      forallb (fun e => height x (to e) <=? height x (from e))%Z E &&
      forallb (fun e => only_way x e (source j) || only_way x e (target j)) (leads x) &&
      shuffled (source j' :: target j :: map (fun e => from e) (leads x))
               (target j' :: source j :: map (fun e => to e) (leads x))
    end.

  Definition cut_test :=
    selects (length (edges g)) kept && selects (length (players g)) cast &&
    forallb player_test (player_numbers g).

  Hypothesis Test : cut_test = true.
  Hypothesis Edges : edges K = map (edge_no g) kept.
  Hypothesis Demands : map demand (players K) = map (fun x => demand (player_no g x)) cast.
  Hypothesis Positive : Forall (fun j => 0 < demand j) (players K).

  Notation place := (fun (_ e : nat) => nth e kept O).

  Lemma kept_numbers : edge_numbers K = seq 0 (length kept).
  Proof. unfold edge_numbers. now rewrite Edges, map_length. Qed.

  Lemma cast_count : length (players K) = length cast.
  Proof. now rewrite <- (map_length demand), Demands, map_length. Qed.

  Lemma kept_edge e : In e (edge_numbers K) -> edge_no K e = edge_no g (nth e kept O).
  Proof.
    rewrite kept_numbers. intros I%below. unfold edge_no at 1. rewrite Edges. now apply nth_of_map.
  Qed.

  Lemma kept_inverse : inverse (length (edges g)) (length kept) (place O) (position kept).
  Proof. apply andb_prop in Test as [[A _]%andb_prop _]. now apply selects_ok. Qed.

  Lemma cut_divided : divided g K 1 place left_out.
  Proof.
    intros F. unfold left_out, part. cbn [seq sum fold_right].
    rewrite sum_filter, kept_numbers, <- (sum_inverse _ _ _ _ F kept_inverse), Rplus_0_r,
      <- sum_plus.
    apply sum_ext. intros e _. destruct position; ring.
  Qed.

  Lemma only_way_ok x e v h : only_way x e v = true -> In e E ->
    (forall c, In c E -> level x c = false -> h c = 0) ->
    (forall p, descent g h p =
       demand (player_no g x) * (p (source (player_no g x)) - p (target (player_no g x)))) ->
    h e = demand (player_no g x).
  Proof.
    intros [[Touches%negb_true_iff%Z.eqb_neq Same%Z.eqb_eq]%andb_prop Alone]%andb_prop I Level Loss.
    rewrite forallb_forall in Alone. specialize (Loss (fun u => IZR (Z.b2z (u =? v)))).
    unfold descent, edge_numbers in Loss. rewrite (sum_only _ e), <- !minus_IZR in Loss; auto.
    - unfold sign in *. rewrite <- Same in Loss. apply Rmult_eq_reg_r in Loss; auto using not_0_IZR.
    - intros c C Other%Nat.eqb_neq. specialize (Alone c C). rewrite Other, <- minus_IZR in *.
      apply orb_prop in Alone as [Off%negb_true_iff | Away%Z.eqb_eq];
        [rewrite Level by auto | unfold sign in Away; rewrite Away]; ring.
  Qed.

  Lemma cut_strategies x h : In x (player_numbers g) -> feasible g (player_no g x) h <->
    (forall e, In e left_out -> h e = forced x e) /\
    plays K (fun _ => position cast) O x (part place h O).
  Proof.
    intros P. pose proof (proj1 (forallb_forall _ _) (proj2 (andb_prop _ _ Test)) x P) as T.
    unfold player_test in T. unfold plays. destruct (position cast x) as [i |] eqn:Role; [| easy].
    rewrite !andb_true_iff, !forallb_forall in T.
    destruct T as [[[[[Free%is_nil_ok Free'%is_nil_ok] Ends%Z.eqb_eq] Down] Leads] Joins].
    apply position_nth in Role as [I Actor]. set (j := player_no g x) in *.
    assert (D : demand (player_no K i) = demand j).
    { unfold player_no at 1.
      rewrite <- (map_nth demand), Demands, (nth_of_map _ _ _ O), Actor; auto. }
    assert (Sign : 0 < demand j).
    { rewrite <- D. apply (proj1 (Forall_forall _ _) Positive), nth_In. now rewrite cast_count. }
    assert (Rest : (forall e, In e left_out -> h e = forced x e) -> forall p,
      descent g h p - demand j * (p (source j) - p (target j)) =
      descent K (part place h O) p -
        demand j * (p (source (player_no K i)) - p (target (player_no K i)))).
    { intros Forced p. apply (shuffled_ok _ _ p) in Joins. rewrite !sum_cons, !sum_map in Joins.
      unfold descent at 1. rewrite cut_divided. cbn [seq sum fold_right].
      rewrite (sum_ext (edge_numbers K) _
        (fun e => part place h O e * (p (tail (edge_no K e)) - p (head (edge_no K e)))))
        by (intros; now rewrite kept_edge).
      rewrite (sum_scale (demand j)
        (fun e => if level x e then p (from e) - p (to e) else 0) left_out).
      - rewrite <- sum_filter, sum_minus. fold (leads x). unfold descent. nra.
      - intros e ->%Forced. unfold forced, j. destruct level; ring. }
    rewrite !feasible_iff, D by auto. split.
    - intros [Nonneg Loss].
      assert (Level : forall e, In e E -> level x e = false -> h e = 0).
      { intros e Edge Off%Z.eqb_neq. pose proof (Loss (fun v => IZR (height x v))) as Z.
        cbv beta in Z. rewrite Ends, Rminus_diag_eq, Rmult_0_r in Z by auto.
        apply Req_le, terms_vanish with (x := e) in Z; auto.
        - apply Rmult_integral in Z as [| Z]; auto. destruct Off. apply eq_IZR. lra.
        - intros c C. specialize (Nonneg c C). apply Down, Z.leb_le, IZR_le in C. nra. }
      assert (Forced : forall e, In e left_out -> h e = forced x e).
      { intros e Out. pose proof Out as [Edge _]%filter_In. unfold forced.
        destruct (level x e) eqn:L; auto.
        destruct (orb_prop _ _ (Leads e ltac:(now apply filter_In))); eauto using only_way_ok. }
      split; auto. split; [apply (no_negative_iff _ _ _ _ _ h cut_divided); simpl; auto |].
      intros p. specialize (Rest Forced p). rewrite Loss in Rest. lra.
    - intros (Forced & Nonneg & Loss). split.
      + apply (no_negative_iff _ _ _ _ _ h cut_divided). split; [| intros; apply Nonneg].
        intros e ->%Forced. unfold forced. fold j. destruct level; lra.
      + intros p. specialize (Rest Forced p). rewrite Loss in Rest. lra.
  Qed.

  Theorem cut_assembled : assembled g K 1 (fun _ => 1) place left_out forced
    (fun _ j => nth j cast O) (fun _ => position cast).
  Proof.
    split.
    - intros. lra.
    - apply cut_divided.
    - intros r ks. exists (fun e => match position kept e with Some c => ks O c | None => r e end).
      split.
      + intros e [_ Out]%filter_In. now destruct position.
      + rewrite kept_numbers. intros i e [<- | []] I.
        now destruct (proj2 (kept_inverse _ e) (conj I eq_refl)) as [_ ->].
    - intros i e x _ ->%kept_edge. ring.
    - intros i _. rewrite cast_count. apply andb_prop in Test as [[_ A]%andb_prop _].
      now apply selects_ok.
    - intros x h ->%(cut_strategies x h). apply and_iff_compat_l.
      split; [intros ? ? [<- | []] | intros All; apply All; simpl]; auto.
  Qed.
End Cutting.
