(** The theorems on which every exported proof ends: if the tests return true, then the
    statement holds. The hypotheses are computations, so Coq's kernel can settle them. *)

From Coq Require Import QArith Qreals Reals List Bool Lra Lia.
From Asrg Require Import Game Numbers Facts Cases Network Part Points Proofs.
From Asrg Require Import Placements Solutions Profiles Tables.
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

(** A part, the proof that it has just the listed solutions, and its copies in the game. *)
Record solved_part := Solved { the_part : part; the_proof : part_proof;
  placements : list placement }.

Definition each_copy {A} (f : solved_part -> placement -> A) :=
  flat_map (fun p => map (f p) (placements p)).
Definition copies_of := each_copy (fun p => pair (the_part p)).
Definition options_of := each_copy (fun p _ => points (the_proof p)).

Lemma copy_has_part parts k : (k < length (options_of parts))%nat ->
  exists p, In p parts /\ part_no (copies_of parts) k = the_part p /\
  nth k (options_of parts) [] = points (the_proof p).
Proof.
  revert k. unfold part_no. induction parts as [| p parts IH]; simpl; [lia |].
  induction (placements p) as [| first rest Rest]; simpl; [intros k (q & ? & ?)%IH; eauto |].
  intros [| k] K; [eauto | apply Rest; lia].
Qed.

(** The points of each part are solutions. *)
Definition found n (parts : list solved_part) :=
  let g := game_of n in
  network_ok n g &&& placed_ok n g (copies_of parts) &&&
  forallb (fun p => forallb (point_ok (the_part p)) (points (the_proof p))) parts.

(** The long test: there are no others. *)
Definition solved n parts :=
  found n parts &&& forallb (fun p => complete (the_part p) (the_proof p)) parts.

(** The short test: the choices of points differ, and the tables describe them in turn. *)
Definition listed n parts (tables : list (list row)) :=
  let '(g, copies, all) := (game_of n, copies_of parts, choices (options_of parts)) in
  each_pair (differ n g copies) all &&& pairwise (table_ok n g copies) all tables.

Lemma copy_has_options parts k :
  In k (copy_numbers (copies_of parts)) <-> (k < length (options_of parts))%nat.
Proof.
  unfold copy_numbers. replace (length (copies_of parts)) with (length (options_of parts)).
  - rewrite in_seq. lia.
  - induction parts; simpl; rewrite ?app_length, ?map_length; congruence.
Qed.

Lemma choices_sound g n parts tables
    (fs := map (chosen_profile n g (copies_of parts)) (choices (options_of parts))) :
  g = game_of n -> found n parts = true -> listed n parts tables = true ->
  length fs = length tables /\ Forall (equilibrium g) fs /\
  ForallOrdPairs (fun f f' => ~ same g f f') fs /\ Forall2 (fits g) fs tables.
Proof.
  unfold found, listed, fs. intros Same. rewrite <- Same. clear fs.
  intros [[Ok Placed]%andb_prop Parts]%andb_prop [Differ Tables]%andb_prop.
  rewrite forallb_forall in Parts.
  assert (Valid : forall choice, In choice (choices (options_of parts)) ->
                                 valid (copies_of parts) choice).
  { intros choice C k K%copy_has_options.
    destruct (copy_has_part parts k K) as (p & Points%Parts & -> & Options).
    rewrite forallb_forall, <- Options in Points. now apply Points, choice_members. }
  set (copies := copies_of parts) in *. set (options := options_of parts) in *.
  assert (Fits : Forall2 (fits g) (map (chosen_profile n g copies) (choices options)) tables).
  { apply (pairwise_ok _ _ _ _ _ Tables). auto using choice_fits. }
  repeat split; auto.
  - clear - Fits. induction Fits; simpl; congruence.
  - apply Forall_map, Forall_forall. auto using choice_equilibrium.
  - clear Tables Fits. induction (choices options); simpl in *; constructor;
      apply andb_prop in Differ as [First Rest]; auto.
    rewrite forallb_forall in First. apply Forall_map, Forall_forall. auto using choices_differ.
Qed.

Theorem existence_sound g n parts tables :
  g = game_of n -> found n parts = true -> listed n parts tables = true ->
  exists fs, length fs = length tables /\ Forall (equilibrium g) fs /\
             ForallOrdPairs (fun f f' => ~ same g f f') fs /\ Forall2 (fits g) fs tables.
Proof. intros. eexists. apply (choices_sound g n parts); auto. Qed.

Theorem count_sound g n parts tables :
  g = game_of n -> solved n parts = true -> listed n parts tables = true ->
  exists fs, length fs = length tables /\ all_equilibria g fs /\ Forall2 (fits g) fs tables.
Proof.
  intros Same [Found Complete]%andb_prop Listed.
  destruct (choices_sound g n parts tables Same Found Listed) as (Length & ? & ? & ?).
  eexists. split; [exact Length |]. repeat split; auto. intros f Nash.
  unfold found in Found. rewrite <- Same in Found.
  apply andb_prop in Found as [[Ok Placed]%andb_prop Points].
  rewrite forallb_forall in Points, Complete.
  destruct (choice_exists no_point (options_of parts) (fun k pt =>
              agrees g (copies_of parts) k (state_at (part_no (copies_of parts) k) pt) f))
    as (choice & C & Agree).
  - intros k K. destruct (copy_has_part parts k K) as (p & Among & Part & ->).
    specialize (Points p Among). specialize (Complete p Among). cbv beta in Points, Complete.
    rewrite forallb_forall in Points. rewrite <- Part in Points, Complete.
    apply copy_has_options in K.
    destruct (equilibrium_solves n g _ Same Ok Placed k K f Nash) as (s & S & Agrees).
    destruct (complete_ok _ _ s (proj1 (copy_facts n g _ Placed k K)) Points Complete S)
      as (pt & I & Equal).
    exists pt. split; auto. intros j i e L T E. rewrite <- Equal; auto.
  - apply Exists_map, Exists_exists. exists choice. split; auto. apply agreeing_is_same; auto.
    intros k K%copy_has_options. now apply Agree.
Qed.

(** One equilibrium needs no proof by cases. *)
Definition witnessed n copies (choice : list point) :=
  let g := game_of n in
  network_ok n g &&& placed_ok n g copies &&&
  forallb (fun k => point_ok (part_no copies k) (chosen choice k)) (copy_numbers copies).

Definition affordable n copies choice table bound :=
  table_ok n (game_of n) copies choice table &&&
  forallb (fun r => Qle_bool (most (pays r)) bound) table.

Theorem witness_sound g n copies choice table bound :
  g = game_of n -> witnessed n copies choice = true ->
    affordable n copies choice table bound = true ->
  exists f, equilibrium g f /\ fits g f table /\
            forall i, In i (player_numbers g) -> cost g f i <= Q2R bound.
Proof.
  unfold witnessed, affordable. intros Same. rewrite <- Same.
  intros [[Ok Placed]%andb_prop Valid]%andb_prop [Table Cheap]%andb_prop.
  rewrite forallb_forall in Valid.
  apply (choice_fits n g copies Same Placed) in Table; auto.
  exists (chosen_profile n g copies choice). split; [now apply choice_equilibrium | split; auto].
  induction Table as [| j r ? ? [[_ Pays] _]]; [easy |].
  apply andb_prop in Cheap as [Below%Qle_bool_imp_le%Qle_Rle Cheap].
  intros i [<- | I]; [lra | auto].
Qed.
