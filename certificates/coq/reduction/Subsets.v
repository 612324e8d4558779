(** Settling an instance of SUBSET-SUM: a yes by its subset, and a no by the sums of each half of
    the weights. A half of n weights has at most 2ⁿ sums, and no more than its total allows. *)

From Coq Require Import QArith Qreals Reals List Bool MSetPositive Lra Lia.
From Asrg Require Import Game Construction Sums Blocks Bound.
Import ListNotations.

Fixpoint picked (weights : list positive) (chosen : nat -> bool) : Z :=
  match weights with
  | [] => 0
  | w :: rest => (if chosen O then Zpos w else 0) + picked rest (fun i => chosen (S i))
  end.

Lemma subset_sum_iff weights goal :
  subset_sum weights goal <-> exists chosen, (inject_Z (picked weights chosen) == goal)%Q.
Proof.
  assert (Same : forall chosen : nat -> bool, Q2R (inject_Z (picked weights chosen)) =
            sum (seq 0 (length weights)) (fun i => if chosen i then weight weights i else 0)).
  { induction weights as [| w rest IH]; intros; rewrite Q2R_integer; auto. cbn [picked length seq].
    rewrite plus_IZR, <- seq_shift, sum_cons, sum_map, <- (Q2R_integer (picked _ _)), IH.
    now destruct (chosen O). }
  split; intros [chosen Sum]; exists chosen;
    [apply eqR_Qeq; now rewrite Same | rewrite <- Same; now apply Qeq_eqR].
Qed.

Theorem subset_ok weights goal (subset : list nat) :
  Qeq_bool (inject_Z (picked weights (fun i => existsb (Nat.eqb i) subset))) goal = true ->
  subset_sum weights goal.
Proof. intros T%Qeq_bool_eq. apply subset_sum_iff. eauto. Qed.

Lemma picked_app a b : forall chosen, exists chosen',
  picked (a ++ b) chosen = (picked a chosen + picked b chosen')%Z.
Proof.
  induction a; intros chosen; [now exists chosen |]. cbn [app picked].
  destruct (IHa (fun i => chosen (S i))) as [chosen' ->]. exists chosen'. lia.
Qed.

(** The sums of the subsets, each raised by 1 to make it positive. *)
Fixpoint sums weights : PositiveSet.t :=
  match weights with
  | [] => PositiveSet.singleton 1%positive
  | w :: rest => let known := sums rest in
                 PositiveSet.fold (fun x => PositiveSet.add (w + x)%positive) known known
  end.

Lemma sums_ok weights : forall chosen,
  exists x, PositiveSet.In x (sums weights) /\ Zpos x = (1 + picked weights chosen)%Z.
Proof.
  induction weights as [| w rest IH]; intros chosen; [now exists 1%positive |].
  destruct (IH (fun i => chosen (S i))) as (x & I & Sum). cbn [sums picked].
  assert (Adds : forall l s y, PositiveSet.In y s \/ In y (map (Pos.add w) l) ->
            PositiveSet.In y (fold_left (fun s x => PositiveSet.add (w + x)%positive s) l s)).
  { induction l; simpl; [tauto |]. intros s y Y. apply IHl. rewrite PositiveSet.add_spec.
    intuition auto. }
  exists (if chosen O then w + x else x)%positive. split; [| destruct (chosen O); lia].
  rewrite PositiveSet.fold_spec. apply Adds. destruct (chosen O); auto. right. apply in_map.
  now apply PositiveSet.elements_spec1, SetoidList.InA_alt in I as (? & -> & ?).
Qed.

Definition no_subset_test weights (goal : Q) :=
  let half := Nat.div2 (length weights) in
  if (Qnum goal mod Zpos (Qden goal) =? 0)%Z then
    let (second, whole) := (sums (skipn half weights), (Qnum goal / Zpos (Qden goal) + 2)%Z) in
    PositiveSet.for_all
      (fun x => match (whole - Zpos x)%Z with
                | Zpos y => negb (PositiveSet.mem y second)
                | _ => true
                end)
      (sums (firstn half weights))
  else true.

Theorem no_subset_ok weights goal : no_subset_test weights goal = true -> ~ subset_sum weights goal.
Proof.
  unfold no_subset_test. set (half := Nat.div2 _). intros Test [chosen Sum]%subset_sum_iff.
  unfold Qeq in Sum. cbn [inject_Z Qnum Qden] in Sum. rewrite Z.mul_1_r in Sum.
  rewrite <- Sum, Z.mod_mul, Z.div_mul in Test by easy. cbn [Z.eqb] in Test.
  destruct (picked_app (firstn half weights) (skipn half weights) chosen) as [chosen' Halves].
  rewrite firstn_skipn in Halves.
  destruct (sums_ok (firstn half weights) chosen) as (x & First & ?).
  destruct (sums_ok (skipn half weights) chosen') as (y & Second & ?).
  apply PositiveSet.for_all_spec in Test; [| now intros ? ? ->]. specialize (Test x First).
  cbv beta in Test.
  replace (picked weights chosen + 2 - Zpos x)%Z with (Zpos y) in Test by lia.
  now rewrite Second in Test.
Qed.
