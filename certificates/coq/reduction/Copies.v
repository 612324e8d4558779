(** Let a game X consist of scaled copies of a game K, and of further edges on which nobody has a
    choice. Then its equilibria are the choices of an equilibrium of K for each copy.

    This is used twice: H consists of copies of the gadget, and so does the game from which the
    gadget was cut, with one copy. *)

From Coq Require Import Arith Reals List Lra Lia.
From Asrg Require Import Game Sums Flows Blocks.

Section OneGame.
  Variable g : game.
  Notation E := (edge_numbers g).

  Definition no_negative (h : flow) := forall e, In e E -> 0 <= h e.

  (** The height that a flow loses, if the nodes have the heights p. *)
  Definition descent (h : flow) (p : nat -> R) :=
    sum E (fun e => h e * (p (tail (edge_no g e)) - p (head (edge_no g e)))).

  Lemma feasible_iff j h : barred j = nil -> feasible g j h <->
    no_negative h /\ forall p, descent h p = demand j * (p (source j) - p (target j)).
  Proof.
    intros B. unfold feasible. rewrite conserved_iff, B. split; [tauto |]. intros [].
    now repeat split.
  Qed.

  Lemma feasible_same j h h' :
    (forall e, In e E -> h e = h' e) -> feasible g j h' -> feasible g j h.
  Proof.
    intros Same (A & B & C%conserved_iff). repeat split; try (intros; rewrite Same; now auto).
    apply conserved_iff. intros p. rewrite <- C. apply sum_ext. intros. now rewrite Same.
  Qed.
End OneGame.

Section Copies.
  Variables (X K : game) (n : nat) (w : nat -> R).

  (** Edge e of copy i is edge [place i e] of X. On the [rest], the flows are [fixed]. *)
  Variables (place : nat -> nat -> nat) (rest : list nat) (fixed : profile).

  (** In copy i, player j of K is played by [actor i j], who has no other role there. *)
  Variables (actor : nat -> nat -> nat) (role : nat -> nat -> option nat).

  Notation copies := (seq 0 n).
  Notation E := (edge_numbers K).
  Notation N := (player_numbers X).

  Definition part (h : flow) i : flow := fun e => h (place i e).

  Definition plays i x (k : flow) :=
    match role i x with
    | Some j => feasible K (player_no K j) k
    | None => forall e, In e E -> k e = 0
    end.

  Definition divided := forall F,
    sum (edge_numbers X) F = sum rest F + sum copies (fun i => sum E (part F i)).

  Record assembled : Prop := {
    scales : forall i, In i copies -> 0 < w i;
    edges_divide : divided;
    glue : forall (r : flow) (ks : nat -> flow), exists h : flow,
      (forall e, In e rest -> h e = r e) /\
      forall i e, In i copies -> In e E -> h (place i e) = ks i e;
    scaled : forall i e x, In i copies -> In e E ->
      price (edge_no X (place i e)) x = w i * price (edge_no K e) x;
    cast : forall i, In i copies ->
      inverse (length (players X)) (length (players K)) (actor i) (role i);
    strategies : forall x h, In x N -> feasible X (player_no X x) h <->
      (forall e, In e rest -> h e = fixed x e) /\ forall i, In i copies -> plays i x (part h i) }.

  Lemma no_negative_iff h : divided -> no_negative X h <->
    (forall e, In e rest -> 0 <= h e) /\ forall i, In i copies -> no_negative K (part h i).
  Proof.
    assert (Sum : forall l h, 0 <= sum l (fun e : nat => Rmax 0 (- h e)) /\
              ((forall e, In e l -> 0 <= h e) <-> sum l (fun e => Rmax 0 (- h e)) = 0)).
    { intros l k. split; [apply sum_nonneg; auto using Rmax_l | split; intros H].
      - apply sum_zero. intros e I%H. apply Rmax_left. lra.
      - intros e I. pose proof (Rmax_r 0 (- k e)) as M.
        rewrite (terms_vanish l (fun e => Rmax 0 (- k e))) in M; auto using Rmax_l; lra. }
    intros D. unfold no_negative. rewrite (proj2 (Sum _ h)), (proj2 (Sum rest h)), D.
    set (F i := sum E (part (fun e => Rmax 0 (- h e)) i)).
    assert (Sign : forall i, In i copies -> 0 <= F i) by (intros; apply (Sum E (part h i))).
    pose proof (sum_nonneg _ _ Sign). pose proof (proj1 (Sum rest h)). split.
    - split; [lra |]. intros i I. apply Sum, (terms_vanish copies F); auto. lra.
    - intros [-> Parts]. rewrite sum_zero; [lra |]. intros i I. apply (Sum E (part h i)). auto.
  Qed.

  Definition overhead x := sum rest (fun e => fixed x e * price (edge_no X e) (load X fixed e)).

  (** What player x pays if each copy i has the profile [ks i]. *)
  Definition bill (ks : nat -> profile) x := overhead x +
    sum copies (fun i => match role i x with Some j => w i * cost K (ks i) j | None => 0 end).

  Hypothesis A : assembled.

  Definition view (f : profile) i : profile := fun j => part (f (actor i j)) i.
  Definition shows f ks :=
    (forall x, In x N -> feasible X (player_no X x) (f x)) /\
    forall i, In i copies -> same K (view f i) (ks i).

  Lemma role_actor i x j : In i copies -> In x N -> role i x = Some j ->
    In j (player_numbers K) /\ actor i j = x.
  Proof. intros. now apply (cast A). Qed.

  Lemma actor_role i j : In i copies -> In j (player_numbers K) ->
    In (actor i j) N /\ role i (actor i j) = Some j.
  Proof. intros. now apply (cast A). Qed.

  Lemma cost_is_bill f ks x : shows f ks -> In x N -> cost X f x = bill ks x.
  Proof.
    intros [F Same] P. pose proof (fun x P => proj1 (strategies A x (f x) P) (F x P)) as S.
    unfold cost at 1, bill. rewrite (edges_divide A). f_equal; apply sum_ext.
    - intros e I. rewrite (proj1 (S x P)) by auto. do 2 f_equal. apply sum_ext. intros. now apply S.
    - intros i I. pose proof (proj2 (S x P) i I) as Plays. unfold plays, part in *.
      destruct (role i x) as [j |] eqn:R; [| apply sum_zero; intros; rewrite Plays by auto; ring].
      destruct (role_actor i x j I P R) as [J <-]. rewrite <- (same_cost _ _ _ _ (Same i I) J).
      apply sum_scale. intros e Edge. rewrite (scaled A) by auto.
      replace (load X f (place i e)) with (load K (view f i) e); [unfold view, part; ring |].
      unfold load, view, part, player_numbers.
      rewrite <- (sum_inverse _ _ _ _ (fun y => f y (place i e)) (cast A i I)). apply sum_ext.
      intros y Y. pose proof (proj2 (S y Y) i I) as Absent. cbv beta in Absent.
      destruct (role i y); [| rewrite Absent]; auto.
  Qed.

  Lemma cost_of_deviation f ks x h : shows f ks -> In x N -> feasible X (player_no X x) h ->
    cost X (deviate f x h) x - cost X f x =
    sum copies (fun i => match role i x with
      | Some j => w i * (cost K (deviate (ks i) j (part h i)) j - cost K (ks i) j)
      | None => 0 end).
  Proof.
    intros S P H. rewrite (cost_is_bill f ks), (cost_is_bill _ (fun i =>
      match role i x with Some j => deviate (ks i) j (part h i) | None => ks i end)); auto.
    - unfold bill. rewrite (fun a b c => ltac:(ring) : a + b - (a + c) = b - c), <- sum_minus.
      apply sum_ext. intros i _. destruct (role i x); ring.
    - destruct S as [F Same]. split.
      + intros y Y. unfold deviate. destruct (Nat.eqb_spec y x); subst; auto.
      + intros i I j e J Edge. specialize (Same i I j e J Edge). unfold view, deviate in *.
        destruct (actor_role i j I J) as [_ R], (Nat.eqb_spec (actor i j) x) as [<- | Other].
        * now rewrite R, Nat.eqb_refl.
        * destruct (role i x) as [k |] eqn:R'; auto. destruct (Nat.eqb_spec j k) as [-> |]; auto.
          now destruct (role_actor i x k).
  Qed.

  Theorem to_copies f : equilibrium X f -> exists ks,
    (forall i, In i copies -> equilibrium K (ks i)) /\ forall x, In x N -> cost X f x = bill ks x.
  Proof.
    intros Nash. assert (S : shows f (view f)) by (split; [intros; now apply Nash | easy]).
    exists (view f). split; [| intros; now apply cost_is_bill].
    intros i I j J. destruct (actor_role i j I J) as [P R]. set (x := actor i j) in *.
    destruct (Nash x P) as [[Fixed Plays]%(strategies A) Best]; auto.
    split; [specialize (Plays i I); unfold plays in Plays; now rewrite R in Plays |].
    (* A better flow in this copy would be a better flow in X. *)
    intros k Feasible.
    destruct (glue A (fixed x) (fun c => if c =? i then k else part (f x) c)) as (h & Rest & Parts).
    assert (H : feasible X (player_no X x) h).
    { apply (strategies A); auto. split; auto. intros c C. specialize (Plays c C).
      specialize (fun e => Parts c e C). unfold plays in *. destruct (Nat.eqb_spec c i) as [-> |].
      - rewrite R. now apply (feasible_same _ _ _ k).
      - destruct (role c x); [now apply (feasible_same _ _ _ _ Parts) |].
        intros e Edge. unfold part. rewrite Parts; auto. }
    pose proof (cost_of_deviation f _ x h S P H) as Change. specialize (Best h H).
    rewrite (sum_only _ i), R, (same_cost K _ (deviate (view f i) j k)) in Change; auto.
    - pose proof (scales A i I). nra.
    - intros l e _ Edge. unfold deviate, part. destruct (l =? j); auto.
      now rewrite Parts, Nat.eqb_refl.
    - intros c C Other%Nat.eqb_neq. destruct (role c x) as [l |] eqn:R'; auto.
      destruct (role_actor c x l C P R') as [L Actor].
      rewrite (same_cost K _ (view f c)); auto; [ring |].
      intros y e _ Edge. unfold deviate, view, part. destruct (Nat.eqb_spec y l) as [-> |]; auto.
      now rewrite Parts, Other, Actor.
  Qed.

  Theorem from_copies ks : (forall i, In i copies -> equilibrium K (ks i)) ->
    exists f, equilibrium X f /\ forall x, In x N -> cost X f x = bill ks x.
  Proof.
    intros Nash.
    destruct (finite_choice (fun _ => 0) Nat.eq_dec N _ (fun x _ => glue A (fixed x)
      (fun i => match role i x with Some j => ks i j | None => fun _ => 0 end))) as [f Glued].
    assert (S : shows f ks).
    { split.
      - intros x P. destruct (Glued x P) as [Rest Parts]. apply (strategies A); auto. split; auto.
        intros i I. specialize (fun e => Parts i e I). unfold plays.
        destruct (role i x) as [j |] eqn:R; auto. destruct (role_actor i x j I P R).
        now apply (feasible_same _ _ _ _ Parts), Nash.
      - intros i I j e J Edge. destruct (actor_role i j I J) as [P R]. unfold view, part.
        now rewrite (proj2 (Glued _ P)), R. }
    exists f. split; [| intros; now apply cost_is_bill].
    intros x P. split; [now apply S |]. intros h H. apply Rge_le, Rminus_ge, Rle_ge.
    rewrite (cost_of_deviation f ks) by auto. apply sum_nonneg. intros i I.
    pose proof (proj2 (proj1 (strategies A x h P) H) i I) as Plays. unfold plays in Plays.
    destruct (role i x) as [j |] eqn:R; [| lra]. destruct (role_actor i x j I P R) as [J _].
    pose proof (proj2 (Nash i I j J) _ Plays). pose proof (scales A i I). nra.
  Qed.
End Copies.
