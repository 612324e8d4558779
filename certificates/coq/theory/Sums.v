(** Finite sums of real numbers, and finite choice. *)

From Coq Require Import Reals List Lra Lia.
From Asrg Require Import Game.

Section Sums.
  Context {A : Type}.
  Implicit Types (l : list A) (f g h : A -> R).

  Lemma sum_cons x l f : sum (x :: l) f = f x + sum l f.
  Proof. reflexivity. Qed.

  Lemma sum_le l f g : (forall x, In x l -> f x <= g x) -> sum l f <= sum l g.
  Proof. induction l; simpl; intros; [lra | apply Rplus_le_compat; auto]. Qed.

  Lemma sum_ext l f g : (forall x, In x l -> f x = g x) -> sum l f = sum l g.
  Proof. induction l; simpl; intros; [lra | f_equal; auto]. Qed.

  Lemma sum_linear a g b h l f :
    (forall x, In x l -> f x = a * g x + b * h x) -> sum l f = a * sum l g + b * sum l h.
  Proof. induction l; simpl; intros H; [lra | rewrite H, IHl by auto; ring]. Qed.

  Lemma sum_scale a g l f : (forall x, In x l -> f x = a * g x) -> sum l f = a * sum l g.
  Proof. induction l; simpl; intros H; [lra | rewrite H, IHl by auto; ring]. Qed.

  Lemma sum_plus l f g : sum l (fun x => f x + g x) = sum l f + sum l g.
  Proof. induction l; simpl; lra. Qed.

  Lemma sum_minus l f g : sum l (fun x => f x - g x) = sum l f - sum l g.
  Proof. induction l; simpl; lra. Qed.

  Lemma sum_zero l f : (forall x, In x l -> f x = 0) -> sum l f = 0.
  Proof. induction l; simpl; intros H; [lra | rewrite H, IHl by auto; ring]. Qed.

  Lemma sum_nonneg l f : (forall x, In x l -> 0 <= f x) -> 0 <= sum l f.
  Proof. intros. rewrite <- (sum_zero l (fun _ => 0)) by auto. now apply sum_le. Qed.

  Lemma sum_nonpos l f : (forall x, In x l -> f x <= 0) -> sum l f <= 0.
  Proof. intros. rewrite <- (sum_zero l (fun _ => 0)) by auto. now apply sum_le. Qed.

  Lemma term_le_sum l f x : (forall x, In x l -> 0 <= f x) -> In x l -> f x <= sum l f.
  Proof.
    induction l; simpl; intros H []; subst.
    - assert (0 <= sum l f) by auto using sum_nonneg. lra.
    - assert (0 <= f a) by auto. assert (f x <= sum l f) by auto. lra.
  Qed.

  Lemma terms_vanish l f :
    (forall x, In x l -> 0 <= f x) -> sum l f <= 0 -> forall x, In x l -> f x = 0.
  Proof. intros H S x I. pose proof (term_le_sum l f x H I). specialize (H x I). lra. Qed.

  Lemma sum_filter test l f : sum (filter test l) f = sum l (fun x => if test x then f x else 0).
  Proof. induction l; simpl; [| destruct (test a); simpl]; lra. Qed.

  Lemma sum_app l l' f : sum (l ++ l') f = sum l f + sum l' f.
  Proof. induction l; simpl; lra. Qed.

  (** If each term is at most K t², for a K of its own, then so is the sum. *)
  Lemma sum_second_order l (term : R -> A -> R) :
    (forall x, In x l -> exists K, forall t, 0 <= t <= 1 -> term t x <= K * t ^ 2) ->
    exists K, forall t, 0 <= t <= 1 -> sum l (term t) <= K * t ^ 2.
  Proof.
    induction l; intros H; [exists 0; simpl; intros; lra |].
    destruct (H a) as [K HK], IHl as [K' HK']; auto with datatypes.
    exists (K + K'). intros t T. rewrite sum_cons. specialize (HK t T). specialize (HK' t T). lra.
  Qed.

  Lemma greatest l f : l = nil \/ exists x, In x l /\ forall y, In y l -> f y <= f x.
  Proof.
    induction l as [| a l [-> | (x & I & H)]]; [auto | right ..].
    - exists a. simpl. intuition (subst; lra).
    - destruct (Rle_dec (f a) (f x)); [exists x | exists a]; simpl; split; auto;
        intros y [<- | Y]; try specialize (H y Y); lra.
  Qed.
End Sums.

Lemma sum_map {A B} (m : A -> B) l f : sum (map m l) f = sum l (fun x => f (m x)).
Proof. induction l; simpl; congruence. Qed.

Lemma sum_swap {A B} (l : list A) (l' : list B) f :
  sum l (fun x => sum l' (f x)) = sum l' (fun y => sum l (fun x => f x y)).
Proof. induction l; simpl; [now rewrite sum_zero | now rewrite sum_plus, IHl]. Qed.

Lemma sum_single n k (f : nat -> R) :
  In k (seq 0 n) -> sum (seq 0 n) (fun j => if j =? k then f j else 0) = f k.
Proof.
  generalize (seq_NoDup n 0). induction 1 as [| x l N _ IH]; simpl; [tauto |].
  destruct (Nat.eqb_spec x k) as [-> | D]; intros I.
  - rewrite sum_zero; [lra |]. intros j J. destruct (Nat.eqb_spec j k); congruence.
  - rewrite IH by tauto. lra.
Qed.

Lemma fold_keeps {A B} (P : B -> Prop) (step : A -> B -> B) first l :
  (forall x y, In x l -> P y -> P (step x y)) -> P first -> P (fold_right step first l).
Proof. induction l; simpl; auto 6. Qed.

Lemma finite_choice {A B} (default : B) (equal : forall x y : A, {x = y} + {x <> y}) l
    (P : A -> B -> Prop) :
  (forall x, In x l -> exists y, P x y) -> exists F, forall x, In x l -> P x (F x).
Proof.
  induction l; intros H; [now exists (fun _ => default) |].
  destruct (H a) as [y Y], IHl as [F HF]; auto with datatypes.
  exists (fun x => if equal a x then y else F x).
  intros x I. destruct (equal a x); [now subst | apply HF; destruct I; tauto].
Qed.

Lemma same_cost g f f' i : same g f f' -> In i (player_numbers g) -> cost g f i = cost g f' i.
Proof.
  intros Same P. apply sum_ext. intros e I. rewrite Same by auto. do 2 f_equal. apply sum_ext. auto.
Qed.
