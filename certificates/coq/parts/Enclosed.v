(** Solutions that are known within bounds. Each variable is a linear function of a vector w in a
    small ball, chosen so that equation j is nearly w_j = 0. By Banach's theorem some w solves them
    all. The laws and the prices then hold, because each is one of the equations, or a sum of
    them, or true all over the ball. *)

From Coq Require Import Reals List Bool Lra Lia.
From Asrg Require Import Game Sums Numbers Polynomials Curves Contraction Facts Part Laws.
Import ListNotations.

(** A variable that is left out is zero. *)
Record linear := Linear { linear_of : variable; offset : number; weights : list number }.

(** The law of this name, plus these multiples of equations, vanishes all over the ball. *)
Record reason := Reason { reason_for : positive; multiples : list (number * nat) }.

Record enclosure := Enclosure {
  ball_radius : number;
  tolerance : number;
  linears : list linear;
  heights : list (bool * nat);  (* The first equations: the slope or the price of an edge. *)
  equations : list polynomial;
  reasons : list reason }.

Section Enclosure.
  Variables (P : part) (x : enclosure).
  Notation r := (ball_radius x).

  Definition linear_for v :=
    match find (fun l => (linear_of l =? v)%positive) (linears x) with
    | Some l => l
    | None => Linear v zero []
    end.
  Definition state_by (w : vector) v :=
    val (offset (linear_for v)) + dot (weights (linear_for v)) w.
  Definition variable_form v := let l := linear_for v in Form (offset l) (weights l) zero.

  Definition polynomial_form : polynomial -> form :=
    fold_right (fun t => form_plus (fold_right (fun v => form_times r (variable_form v))
                                      (Form (fst t) [] zero) (snd t))) (Form zero [] zero).

  Lemma polynomial_tracks p : tracks r (fun w => value (state_by w) p) (polynomial_form p).
  Proof.
    induction p as [| [k m] p IH]; [apply (tracks_equal _ _ _ _ (tracks_linear r _ _)) |].
    { intros. unfold value. simpl. reals. ring. }
    apply (tracks_plus r (fun w => val k * product (state_by w) m)); auto. cbn [fst snd].
    induction m as [| v m IHm]; cbn [fold_right];
      [apply (tracks_equal _ _ _ _ (tracks_linear r _ _))
      | apply (tracks_equal _ _ _ _ (tracks_times r _ _ _ _ (tracks_linear r _ _) IHm))];
      intros; simpl; unfold state_by; ring.
  Qed.

  (** An equation says that a polynomial plus a curve at a variable is zero. *)
  Definition equation := (polynomial * curve * variable)%type.
  Definition residual '((p, c, v) : equation) w := value (state_by w) p + height c (state_by w v).
  Definition equation_form t '((p, c, v) : equation) :=
    form_plus (polynomial_form p) (form_height c t (variable_form v)).
  Definition equation_steady t '((_, c, v) : equation) := steady r c t (variable_form v).

  Lemma equation_tracks t q :
    equation_steady t q = true -> tracks r (residual q) (equation_form t q).
  Proof.
    destruct q as [[p c] v]. intros S.
    apply tracks_plus, (tracks_height r c _ (fun w => state_by w v)), tracks_linear;
      auto using polynomial_tracks.
  Qed.

  Definition of_height '((of_slope, e) : bool * nat) : equation :=
    if of_slope then ([negated (Slope e)], slope_of (curve_of P e), Load e)
    else ([negated (Price e)], curve_of P e, Load e).
  Definition of_polynomial p : equation := (p, Last [], xH).
  Definition all_equations := map of_height (heights x) ++ map of_polynomial (equations x).

  Definition contracts :=
    let all := all_equations in
    leb zero r &&&
    forallb (fun j => let q := nth j all (of_polynomial []) in
                      equation_steady (tolerance x) q &&&
                      nearly_coordinate r j (equation_form (tolerance x) q))
      (seq 0 (length all)).

  Lemma solution_exists : {w | contracts = true ->
    close (val r) w origin /\ forall q, In q all_equations -> residual q w = 0}.
  Proof.
    destruct contracts eqn:C; [| now exists origin].
    apply andb_prop in C as [R0%leb_le All]. rewrite val_zero in R0. rewrite forallb_forall in All.
    set (q j := nth j all_equations (of_polynomial [])).
    destruct (common_zero r (length all_equations) (fun j => residual (q j))
                (fun j => equation_form (tolerance x) (q j)) R0) as (w & Ball & Zero).
    - intros j J. destruct (andb_prop _ _ (All j ltac:(apply in_seq; lia))).
      auto using equation_tracks.
    - exists w. split; auto. intros e (j & J & <-)%(In_nth _ _ (of_polynomial [])). now apply Zero.
  Qed.

  Definition enclosed_state := state_by (proj1_sig solution_exists).
  Definition enclosed_bounds v := form_range r (variable_form v).

  Definition is_zero a := subinterval (form_range r a) (zero, zero).

  Definition with_multiples (p : polynomial) : list (number * nat) -> polynomial :=
    fold_right (fun '(k, j) total =>
                  sum_of (product_of [(k, [])] (nth j (equations x) [])) total) (sum_of p []).

  Definition law_ok '((name, (s, p)) : positive * fact) :=
    match s with
    | Zero => is_zero (polynomial_form (with_multiples p
                match find (fun y => (reason_for y =? name)%positive) (reasons x) with
                | Some y => multiples y | None => [] end))
    | Nonnegative => leb zero (fst (form_range r (polynomial_form p)))
    | _ => false
    end.

  Definition height_holds of_slope e :=
    if existsb (fun h => Bool.eqb (fst h) of_slope && (snd h =? e)) (heights x) then true
    else let q := of_height (of_slope, e) in
         equation_steady zero q &&& is_zero (equation_form zero q).

  Definition enclosure_ok :=
    contracts &&& forallb law_ok (laws P) &&&
    forallb (fun e => height_holds false e &&& height_holds true e) (edges_of P).

  Lemma with_multiples_ok s p l : (forall q, In q (equations x) -> value s q = 0) ->
    value s (with_multiples p l) = value s p.
  Proof.
    intros Zero. unfold with_multiples.
    induction l as [| [k j] l IH]; cbn [fold_right]; rewrite sum_of_ok; [spell; ring |].
    rewrite IH, product_of_ok.
    destruct (nth_in_or_default j (equations x) []) as [->%Zero | ->]; unfold value; simpl; ring.
  Qed.

  Theorem enclosure_solves : part_ok P = true -> enclosure_ok = true ->
    solves P enclosed_state /\ forall v, inside (enclosed_state v) (enclosed_bounds v).
  Proof.
    intros Ok [[C Laws]%andb_prop Heights]%andb_prop. rewrite forallb_forall in Laws, Heights.
    unfold enclosed_state. destruct solution_exists as [w W]. destruct (W C) as [Ball Solved].
    cbn [proj1_sig].
    assert (Vanishes : forall f a, is_zero a = true -> tracks r f a -> f w = 0).
    { intros f a Z T. destruct (inside_subinterval _ _ _ Z (tracks_range r f a w T Ball)).
      simpl in *. reals. lra. }
    assert (Height : forall b e, height_holds b e = true -> residual (of_height (b, e)) w = 0).
    { intros b e. unfold height_holds. destruct existsb eqn:Listed.
      - apply existsb_exists in Listed as ([b' e'] & I & [B%Bool.eqb_prop E%Nat.eqb_eq]%andb_prop).
        simpl in B, E. subst. intros _. apply Solved, in_or_app. auto using in_map.
      - intros [S Z]%andb_prop. eauto using equation_tracks. }
    split; [apply laws_give_solution; auto |].
    - apply Forall_forall.
      intros [name [[] p]] H%Laws; try easy; unfold holds; cbn [fst snd has_sign].
      + apply (Vanishes _ _) with (2 := polynomial_tracks _) in H. cbv beta in H.
        rewrite with_multiples_ok in H; auto.
        intros q I. rewrite <- (Solved (of_polynomial q)) by (apply in_or_app; auto using in_map).
        unfold residual, of_polynomial, height. simpl. ring.
      + destruct (tracks_range r _ _ w (polynomial_tracks p) Ball). apply leb_le in H.
        rewrite val_zero in H. lra.
    - intros e [L%Height S%Height]%Heights%andb_prop. revert L S.
      cbn [residual of_height value negated sum fold_right product fst snd]. reals. lra.
    - intros v. apply (tracks_range r (fun w => state_by w v)); auto. apply tracks_linear.
  Qed.
End Enclosure.
