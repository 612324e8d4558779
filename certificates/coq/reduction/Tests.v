(** The test of fitness, and the test of a choice of equilibria that keeps within the bound. Both
    read the bills of the gadget's equilibria. *)

From Coq Require Import QArith Qreals Arith Reals List Bool Lra Lia.
From Asrg Require Import Game Construction Sums Blocks Fitness Numbering Series Bound Cutting Bills.
Import ListNotations.

Definition Qlt_bool x y := negb (Qle_bool y x).

Lemma Qlt_bool_ok x y : Qlt_bool x y = true -> (x < y)%Q.
Proof. unfold Qlt_bool. intros T. apply Qnot_le_lt. intros L%Qle_bool_iff. now rewrite L in T. Qed.

Lemma Qle_bool_ok x y : Qle_bool x y = true -> Q2R x <= Q2R y.
Proof. now intros ?%Qle_bool_imp_le%Qle_Rle. Qed.

Definition both (test : bool -> bool) := test true && test false.

Lemma both_ok test : both test = true -> forall s, test s = true.
Proof. now intros []%andb_prop []. Qed.

Section Tests.
  (** The [upper] nodes are one of the two sides of [separates]. *)
  Variables (G : gadget) (upper : list nat) (bills : list bill).
  Notation p := (player_p G).
  Notation q := (player_q G).
  Notation k := (length (locals G)).
  Notation of_traveller b s := (b (k + offset s)%nat).

  Definition side v := existsb (Nat.eqb v) upper.

  Definition wired_test :=
    forallb (fun e => (tail e <? head e) && (head e <? size G) &&
                      implb (side (head e)) (side (tail e))) (roads G) &&
    forallb (fun j => (source j <? size G) && (target j <? size G) &&
                      is_nil (barred j)) (players (core G)) &&
    both (fun s => Qlt_bool 0 (amount (either G s))) &&
    both (fun s => Bool.eqb (side (exit (either G s))) (side (entry (either G s)))) &&
    Bool.eqb (side (entry q)) (negb (side (entry p))).

  Lemma wired_test_ok : wired_test = true -> wired G.
  Proof.
    unfold wired_test. rewrite !andb_true_iff, !forallb_forall.
    intros [[[[Roads Players] Amounts] Ends] Differ%eqb_prop]. split.
    - now intros e [[?%Nat.ltb_lt ?%Nat.ltb_lt]%andb_prop _]%Roads%andb_prop.
    - now intros j [[?%Nat.ltb_lt ?%Nat.ltb_lt]%andb_prop ?%is_nil_ok]%Players%andb_prop.
    - intros s. apply Qlt_bool_ok, (both_ok _ Amounts).
    - exists side. repeat split; auto; [| intros s; apply eqb_prop, (both_ok _ Ends)].
      intros e [_ OneWay]%Roads%andb_prop Head. now rewrite Head in OneWay.
  Qed.

  Definition pinned (point : traveller -> Q) (b : bill) := both (fun s =>
    Qle_bool (point (either G s)) (least (of_traveller b s)) &&
    Qle_bool (most (of_traveller b s)) (point (either G s))).

  Definition described_test :=
    existsb (pinned at_f) bills && existsb (pinned at_g) bills && Qle_bool 0 (dearest G) &&
    forallb (fun b : bill => forallb (fun j => Qle_bool (most (b j)) (dearest G)) (seq 0 k)) bills.

  (** The lower bounds lie above the line, which falls. *)
  Definition above (b : bill) := Qlt_bool 0
    ((least (of_traveller b true) - at_f p) * (at_f q - at_g q) +
     (least (of_traveller b false) - at_f q) * (at_g p - at_f p)).

  Definition fit_test :=
    wired_test && described_test && Qlt_bool (at_f p) (at_g p) && Qlt_bool (at_g q) (at_f q) &&
    forallb (fun b => pinned at_f b || pinned at_g b || above b) bills.

  Hypothesis Billed : billed (core G) bills.

  Lemma paid_within f b s : matches (core G) f b -> within (paid G f s) (of_traveller b s).
  Proof. intros M. apply M, below. rewrite core_count. destruct s; simpl; lia. Qed.

  Lemma pinned_ok point f b : matches (core G) f b -> pinned point b = true -> is_at G point f.
  Proof.
    intros M T s. destruct (paid_within f b s M).
    destruct (andb_prop _ _ (both_ok _ T s)) as [?%Qle_bool_ok ?%Qle_bool_ok]. lra.
  Qed.

  Lemma described_test_ok : described_test = true -> described G.
  Proof.
    unfold described_test. rewrite !andb_true_iff, forallb_forall. intros [[[F G'] Sign] Locals].
    assert (Has : forall point, existsb (pinned point) bills = true ->
                  exists f, equilibrium (core G) f /\ is_at G point f).
    { intros point (b & (f & ? & ?)%(attained _ _ Billed) & ?)%existsb_exists.
      eauto using pinned_ok. }
    split; auto using Qle_bool_imp_le. intros e j (b & T%Locals & M)%(complete _ _ Billed) J.
    rewrite forallb_forall in T. destruct (M j); [apply below; rewrite core_count; lia |].
    apply below, T, Qle_bool_ok in J. lra.
  Qed.

  Theorem fit_test_ok : fit_test = true -> fit G.
  Proof.
    unfold fit_test. do 4 rewrite andb_true_iff.
    intros [[[[Wired Described] P%Qlt_bool_ok] Q%Qlt_bool_ok] Others].
    split; auto using wired_test_ok, described_test_ok. rewrite forallb_forall in Others.
    intros e (b & Place%Others & M)%(complete _ _ Billed).
    apply orb_prop in Place as [[F | G']%orb_prop | Above%Qlt_bool_ok%Qlt_Rlt];
      eauto using pinned_ok.
    do 2 right. autorewrite with rational in Above. apply Qlt_Rlt in P, Q.
    destruct (paid_within e b true M), (paid_within e b false M). unfold elevation. nra.
  Qed.

  (** ** A choice: the position of a bill for each copy *)

  Variables (weights : list positive) (goal : Q) (choice : list nat).
  Notation copies := (seq 0 (length weights)).

  Definition chosen i : bill := nth (nth i choice O) bills (fun _ => exactly 0).

  Definition most_spent s := fold_right (fun i rest =>
    Qred (inject_Z (Zpos (nth i weights 1%positive)) * most (of_traveller (chosen i) s) + rest))
    0%Q copies.

  Definition choice_test :=
    forallb (fun i => nth i choice O <? length bills) copies &&
    both (fun s => Qle_bool (most_spent s) (allowance weights goal (either G s))).

  Theorem choice_test_ok : wired G -> described G -> choice_test = true ->
    has_equilibrium_within (H G weights goal) (IZR (C G weights goal)).
  Proof.
    intros Wired Described [Listed Cheap]%andb_prop. rewrite forallb_forall in Listed.
    apply within_iff_allowed; auto.
    destruct (finite_choice (fun _ _ => 0) Nat.eq_dec copies
      (fun i f => equilibrium (core G) f /\ matches (core G) f (chosen i))) as [ks Each].
    { intros i I%Listed%Nat.ltb_lt. now apply Billed, nth_In. }
    exists ks. split; [apply Each |]. intros s.
    eapply Rle_trans, Qle_bool_ok, (both_ok _ Cheap s). unfold spent, most_spent. clear Listed.
    induction copies as [| i l IH]; cbn [sum fold_right]; [autorewrite with rational; lra |].
    rewrite (Qeq_eqR _ _ (Qred_correct _)). autorewrite with rational.
    apply Rplus_le_compat; [| apply IH; auto with datatypes].
    apply Rmult_le_compat_l; [apply Rlt_le, weight_positive | apply paid_within, Each; now left].
  Qed.
End Tests.
