(** Lists and sums that consist of blocks of equal length, and other facts about positions. *)

From Coq Require Import Arith Reals List Lra Lia.
From Asrg Require Import Game Sums.

Lemma below n i : In i (seq 0 n) <-> (i < n)%nat.
Proof. rewrite in_seq. lia. Qed.

Lemma sum_first_last n F : sum (seq 0 (S n)) F = sum (seq 0 n) F + F n.
Proof. rewrite seq_S, sum_app. simpl. ring. Qed.

Lemma sum_seq_add a b F :
  sum (seq 0 (a + b)) F = sum (seq 0 a) F + sum (seq 0 b) (fun r => F (a + r)%nat).
Proof.
  induction b; [rewrite Nat.add_0_r; simpl | rewrite Nat.add_succ_r, !sum_first_last]; lra.
Qed.

Lemma sum_blocks n b F :
  sum (seq 0 (n * b)) F = sum (seq 0 n) (fun i => sum (seq 0 b) (fun r => F (i * b + r)%nat)).
Proof. induction n; auto. now rewrite Nat.mul_succ_l, sum_seq_add, sum_first_last, IHn. Qed.

Lemma sum_constant n c : sum (seq 0 n) (fun _ => c) = INR n * c.
Proof. induction n; [simpl | rewrite sum_first_last, S_INR]; lra. Qed.

Lemma sum_only n k F : In k (seq 0 n) ->
  (forall i, In i (seq 0 n) -> i <> k -> F i = 0) -> sum (seq 0 n) F = F k.
Proof.
  intros K Zero. rewrite <- (sum_single n k F K). apply sum_ext. intros i I.
  destruct (Nat.eqb_spec i k); auto.
Qed.

Lemma sum_nth {A} (l : list A) d F : sum (seq 0 (length l)) (fun i => F (nth i l d)) = sum l F.
Proof. induction l; simpl; auto. now rewrite <- seq_shift, sum_map, <- IHl. Qed.

Lemma nth_of_map {A B} (m : A -> B) l i d d' :
  (i < length l)%nat -> nth i (map m l) d' = m (nth i l d).
Proof. intros. rewrite (nth_indep _ d' (m d)) by now rewrite map_length. apply map_nth. Qed.

Lemma quotient i b r : (r < b)%nat -> ((i * b + r) / b = i)%nat.
Proof. intros. symmetry. apply (Nat.div_unique _ _ _ r); lia. Qed.

Lemma remainder i b r : (r < b)%nat -> ((i * b + r) mod b = r)%nat.
Proof. intros. symmetry. apply (Nat.mod_unique _ _ i); lia. Qed.

Section Blocks.
  Context {A : Type} (block : nat -> list A) (b : nat).
  Hypothesis Length : forall i, length (block i) = b.

  Lemma length_blocks n : length (flat_map block (seq 0 n)) = (n * b)%nat.
  Proof.
    induction n; auto. rewrite seq_S, flat_map_app. simpl. rewrite !app_length, Length. simpl. lia.
  Qed.

  Lemma nth_after_blocks n r rest d :
    nth (n * b + r) (flat_map block (seq 0 n) ++ rest) d = nth r rest d.
  Proof. rewrite <- length_blocks. apply app_nth2_plus. Qed.

  Lemma nth_in_block n i r rest d : (i < n)%nat -> (r < b)%nat ->
    nth (i * b + r) (flat_map block (seq 0 n) ++ rest) d = nth r (block i) d.
  Proof.
    intros I R. replace n with (i + S (n - S i))%nat by lia.
    rewrite seq_app, flat_map_app, <- app_assoc, nth_after_blocks. simpl.
    rewrite <- app_assoc. apply app_nth1. now rewrite Length.
  Qed.
End Blocks.

(** [up] places the numbers below [small] among those below [big], and [down] finds them again. *)
Definition inverse (big small : nat) (up : nat -> nat) (down : nat -> option nat) :=
  forall x j, In x (seq 0 big) /\ down x = Some j <-> In j (seq 0 small) /\ up j = x.

Lemma sum_inverse big small up down F : inverse big small up down ->
  sum (seq 0 big) (fun x => if down x then F x else 0) = sum (seq 0 small) (fun j => F (up j)).
Proof.
  intros Inverse.
  transitivity
    (sum (seq 0 big) (fun x => sum (seq 0 small) (fun j => if x =? up j then F x else 0))).
  - apply sum_ext. intros x X. destruct (down x) as [j |] eqn:D.
    + destruct (proj1 (Inverse x j)) as [J <-]; auto. rewrite (sum_only _ j), Nat.eqb_refl; auto.
      intros i I Other. destruct (Nat.eqb_spec (up j) (up i)); auto.
      destruct (proj2 (Inverse (up j) i)); auto. congruence.
    + rewrite sum_zero; auto. intros j J. destruct (Nat.eqb_spec x (up j)); auto.
      destruct (proj2 (Inverse x j)); auto. congruence.
  - rewrite sum_swap. apply sum_ext. intros j J. apply sum_single, (Inverse _ j). auto.
Qed.
