(** The end of the rule [roots]. In the case, a variable t is a root of a polynomial that rises over
    its range, and each flow is a polynomial in t. An exact solution has such a root too, with the
    same polynomials for its flows. The two roots are one, and so are the flows. *)

From Coq Require Import Reals List Bool Lra.
From Asrg Require Import Game Numbers Polynomials Calculus Curves Signs Facts Cases Part Exact.
Import ListNotations.

(** [image] is the known solution's t, in terms of its own root. [solved] has an equation for each
    leg and edge. The polynomial is [equation] times [steepness], and its slope is at least 1. *)
Record same_root := SameRoot {
  unknown : variable; equation : reference; steepness : number; image : poly;
  solved : list (list reference) }.

Section Roots.
  Variables (P : part) (c : case) (pt : algebraic) (x : same_root).

  (** The polynomial in t that the fact makes equal to the extra terms. *)
  Definition solved_for (extra : polynomial) (r : reference) : option poly :=
    match look_up c r with
    | (Zero, p) => in_one (unknown x) (without_zeros (sum_of extra (sum_of (negative p) [])))
    | _ => None
    end.

  Definition gives (p value : poly) :=
    vanishes (reduce (modulus pt) (minus (compose (modulus pt) p (image x)) value)).

  Definition root_ok :=
    match range_of c (unknown x), solved_for [] (equation x) with
    | Some range, Some u =>
        let (u, span) := (scale (steepness x) u, hull range (enclose (image x) (around pt))) in
        changes_sign (modulus pt) (around pt) &&&
        nonnegative (minus (derivative u) [one]) (fst span) (snd span) &&& gives u [] &&&
        forallb (fun j => forallb (fun e =>
          if may P j e then
            match solved_for [plain (Flow j e)] (nth e (nth j (solved x) []) (Fact 1)) with
            | Some p => gives p (formula_for pt (Flow j e))
            | None => false
            end
          else true) (edges_of P)) (legs_of P)
    | _, _ => false
    end.

  Variable s : variable -> R.
  Hypotheses (S : solves P s) (K : solves P (exact_state pt)) (C : lies_in s c).

  Lemma solved_for_ok extra r p : solved_for extra r = Some p ->
    at_real p (s (unknown x)) = value s extra.
  Proof.
    generalize (look_up_ok s c r C). unfold solved_for, holds. destruct look_up as [[] q]; try easy.
    intros Zero ->%(in_one_ok s). rewrite without_zeros_ok, !sum_of_ok, negative_ok. simpl in Zero.
    rewrite Zero. spell. ring.
  Qed.

  Theorem root_same : root_ok = true -> same_flows P s (exact_state pt).
  Proof.
    unfold root_ok. destruct range_of as [range |] eqn:Range; [| easy].
    destruct (solved_for [] _) as [u |] eqn:U; [| easy].
    set (span := hull _ _).
    intros [[[[Around Root]%Calculus.root_ok Rises]%andb_prop Zero]%andb_prop Flows]%andb_prop.
    apply (range_of_ok s) in Range; auto. apply solved_for_ok in U.
    set (t := root (modulus pt) (around pt)) in *.
    assert (inside (s (unknown x)) span /\ inside (at_real (image x) t) span) as [Ours Theirs]
      by (split; apply inside_hull; auto using enclose_ok).
    clearbody span.
    assert (Gives : forall p q, gives p q = true -> at_real p (at_real (image x) t) = at_real q t).
    { intros p q G%(vanishes_ok _ t). rewrite reduce_ok, minus_ok, compose_ok in G by auto. lra. }
    assert (Same : s (unknown x) = at_real (image x) t).
    { assert (Steep : forall a b, inside a span -> inside b span -> a <= b ->
                1 * (b - a) <=
                  1 * (at_real (scale (steepness x) u) b - at_real (scale (steepness x) u) a)).
      { intros a b [] [] AB. apply mean_value; auto. intros z Z.
        apply (nonnegative_ok _ _ _ z) in Rises; [| lra]. rewrite minus_ok in Rises.
        cbn [at_real] in Rises.
        rewrite val_one in Rises. lra. }
      generalize (Steep _ _ Ours Theirs) (Steep _ _ Theirs Ours).
      rewrite (Gives _ _ Zero), scale_ok, U. spell. simpl. lra. }
    intros j e L I. rewrite forallb_forall in Flows. specialize (Flows j L).
    rewrite forallb_forall in Flows.
    specialize (Flows e I). destruct (may P j e) eqn:M.
    - destruct (solved_for [plain _] _) eqn:Solved; [| easy]. apply solved_for_ok in Solved.
      rewrite Same, (Gives _ _ Flows) in Solved. unfold exact_state. fold t. rewrite Solved. spell.
      ring.
    - now rewrite (not_barred P j _ (routed P s S j L) e I M),
        (not_barred P j _ (routed P _ K j L) e I M).
  Qed.
End Roots.
