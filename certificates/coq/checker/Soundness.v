(** The two theorems on which every exported proof ends: if the tests return true, then the
    statement holds. The hypotheses are computations, so Coq's kernel can settle them. *)

From Coq Require Import QArith Qreals Reals List Bool Lra Lia.
From Asrg Require Import Game Numbers Facts Cases Network System Solutions Points Parts Tables.
Import ListNotations.

Fixpoint choices {A} (options : list (list A)) : list (list A) :=
  match options with
  | [] => [[]]
  | first :: rest => flat_map (fun x => map (cons x) (choices rest)) first
  end.

Lemma choice_members {A} (d : A) options : forall choice k,
  In choice (choices options) -> (k < length options)%nat -> In (nth k choice d) (nth k options []).
Proof.
  induction options; simpl; [lia |].
  intros choice [| k] (x & X & (rest & <- & R)%in_map_iff)%in_flat_map K; simpl; auto with arith.
Qed.

Lemma choice_exists {A} (d : A) options : forall P : nat -> A -> Prop,
  (forall k, (k < length options)%nat -> exists x, In x (nth k options []) /\ P k x) ->
  exists choice, In choice (choices options) /\
                 forall k, (k < length options)%nat -> P k (nth k choice d).
Proof.
  induction options; simpl; intros P H; [exists []; split; [auto | lia] |].
  destruct (H O) as (x & X & First); [lia |].
  destruct (IHoptions (fun k => P (S k))) as (rest & R & Rest);
    [intros k K; apply (H (S k)); lia |].
  exists (x :: rest). split; [apply in_flat_map; eauto using in_map |].
  intros [| k] K; simpl; auto with arith.
Qed.

Fixpoint each_pair {A} (test : A -> A -> bool) (l : list A) : bool :=
  match l with [] => true | a :: rest => forallb (test a) rest &&& each_pair test rest end.

Definition no_proof := PartProof [] (Empty Nil).

(** The long test: the points of each part are solutions, and there are no others. *)
Definition solved n (proofs : list part_proof) :=
  let g := game_of n in
  network_ok n g &&& (length proofs =? part_count n) &&&
  forallb (fun k => let p := nth k proofs no_proof in
                    forallb (fun pt => point_ok pt n g k) (points p) &&&
                    complete n g k p) (parts n).

(** The short test: the choices of points differ, and the tables describe them in turn. *)
Definition listed n proofs (tables : list (list row)) :=
  let (g, all) := (game_of n, choices (map points proofs)) in
  each_pair (differ n g) all &&& pairwise (table_ok n g) all tables.

Theorem count_sound g n proofs tables :
  g = game_of n -> solved n proofs = true -> listed n proofs tables = true ->
  exists fs, length fs = length tables /\ all_equilibria g fs /\ Forall2 (fits g) fs tables.
Proof.
  unfold solved, listed. intros Same. rewrite <- Same.
  intros [[Ok Count%Nat.eqb_eq]%andb_prop Parts]%andb_prop [Differ Tables]%andb_prop.
  rewrite forallb_forall in Parts. set (options := map points proofs) in *.
  assert (Index : forall k, In k (parts n) <-> (k < length options)%nat).
  { intros k. unfold options, parts. rewrite in_seq, map_length. lia. }
  assert (Options : forall k, nth k options [] = points (nth k proofs no_proof))
    by apply (map_nth points proofs no_proof).
  assert (Valid : forall choice, In choice (choices options) -> valid n g choice).
  { intros choice C k K. destruct (andb_prop _ _ (Parts k K)) as [Points _].
    rewrite forallb_forall, <- Options in Points. now apply Points, choice_members, Index. }
  assert (Fits : Forall2 (fits g) (map (profile_of n) (choices options)) tables).
  { apply (pairwise_ok _ _ _ _ _ Tables). auto using choice_fits. }
  exists (map (profile_of n) (choices options)). repeat split; auto.
  - clear - Fits. induction Fits; simpl; congruence.
  - apply Forall_map, Forall_forall. auto using choice_equilibrium.
  - clear Tables Fits. induction (choices options); simpl in *; constructor;
      apply andb_prop in Differ as [First Rest]; auto.
    rewrite forallb_forall in First. apply Forall_map, Forall_forall. auto using choices_differ.
  - intros f Nash.
    destruct (choice_exists no_point options (fun k pt => extends n g k (state_at n pt) f))
      as (choice & C & Agree).
    + intros k [Points Complete]%Index%Parts%andb_prop. rewrite forallb_forall in Points.
      destruct (equilibrium_solves n g Same Ok f k Nash) as (s & S & X).
      destruct (complete_ok n g k _ s Same Ok Points Complete S) as (pt & I & Equal).
      exists pt. rewrite Options. split; auto. intros i e P E. rewrite <- Equal; auto.
    + apply Exists_map, Exists_exists. exists choice. split; auto.
      intros i e P [K%Index I]%(own_part n g Ok). symmetry. now apply (Agree _ K).
Qed.

(** One equilibrium needs no proof by cases. *)
Definition witnessed n (choice : list point) :=
  let g := game_of n in
  network_ok n g &&& forallb (fun k => point_ok (chosen choice k) n g k) (parts n).

Definition affordable n choice table bound :=
  table_ok n (game_of n) choice table &&& forallb (fun r => Qle_bool (most (pays r)) bound) table.

Theorem witness_sound g n choice table bound :
  g = game_of n -> witnessed n choice = true -> affordable n choice table bound = true ->
  exists f, equilibrium g f /\ fits g f table /\
            forall i, In i (player_numbers g) -> cost g f i <= Q2R bound.
Proof.
  unfold witnessed, affordable. intros Same. rewrite <- Same.
  intros [Ok Valid]%andb_prop [Table Cheap]%andb_prop. rewrite forallb_forall in Valid.
  apply (choice_fits n g Same Ok) in Table; auto.
  exists (profile_of n choice). split; [now apply choice_equilibrium | split; auto].
  induction Table as [| j r ? ? [[_ Pays] _]]; [easy |].
  apply andb_prop in Cheap as [Below%Qle_bool_imp_le%Qle_Rle Cheap].
  intros i [<- | I]; [lra | auto].
Qed.
