(* A whole certificate: verify its plan and its refutation, and say what they answer. The theorem is at the end. *)
From Certsort Require Export Plans Refutations.

Inductive word := SaysYes | SaysNo | SaysOptimal | SaysInfeasible | SaysUnknown.

(* The recorded target is the question, or None for the least target. For the least extra, it is where that starts. *)
Record certificate := {
  on_extra : bool; recorded : option N; claimed : word;
  its_plan : option written_plan; its_refutation : option refutation }.

Definition quantity_of (c : certificate) : quantity := if on_extra c then Extra (recorded c) else Target.

Inductive outcome := Accepted (v : verdict) | PlanFails | RefutationFails | ClaimFails.

(* No value below `floor` works (None: none at all), and `upper` does. *)
Definition conclude (q : quantity) (question floor upper : option N) : verdict :=
  match question, floor with
  | None, None => {| bounded := q; says := Infeasible; lower := 0; upper := upper |}
  | None, Some lower =>
      let answer := if same_limit upper floor then Optimal lower else Unknown in
      {| bounded := q; says := answer; lower := lower; upper := upper |}
  | Some T, _ =>
      let lower := match floor with Some lower => lower | None => T + 1 end in
      let answer := if at_most T upper then Yes T else if T <? lower then No T else Unknown in
      {| bounded := q; says := answer; lower := lower; upper := upper |}
  end.

Definition is_claimed (w : word) (a : answer) : bool :=
  match w, a with
  | SaysYes, Yes _ | SaysNo, No _ | SaysOptimal, Optimal _ | SaysInfeasible, Infeasible | SaysUnknown, Unknown => true
  | _, _ => false
  end.

(* A certificate that is put to another question must settle it. Put to its own, it must prove what it claims. *)
Definition judge (asked : option N) (c : certificate) (floor upper : option N) : outcome :=
  let question := match asked with Some _ => asked | None => recorded c end in
  let v := conclude (quantity_of c) (if on_extra c then None else question) floor upper in
  let stands := if same_limit question (recorded c) then is_claimed (claimed c) (says v)
                else negb (on_extra c || is_claimed SaysUnknown (says v)) in
  if stands then Accepted v else ClaimFails.

(* The value that a refutation rules out, unless its target is below the one that the extra is counted from. *)
Definition refuted_value (q : quantity) (r : refutation) : option (option N) :=
  match q with
  | Target => Some (refuted_target r)
  | Extra target => if match refuted_target r with Some T => at_most T target | None => true end
                    then Some (refuted_extra r) else None
  end.

Definition check_given_upper (I : instance) (R : terms) (asked : option N) (c : certificate) (upper : option N) :=
  match its_refutation c with
  | None => judge asked c (Some 0) upper
  | Some r => match refuted_value (quantity_of c) r with
              | Some refuted => if check_refutation I R r then judge asked c (option_map N.succ refuted) upper
                                else RefutationFails
              | None => RefutationFails
              end
  end.

(* `asked` is the instance's target, if it has one. *)
Definition check (I : instance) (R : terms) (asked : option N) (c : certificate) : outcome :=
  match its_plan c with
  | None => check_given_upper I R asked c None
  | Some p => match check_plan I R (quantity_of c) p with
              | Some T => check_given_upper I R asked c (Some T)
              | None => PlanFails
              end
  end.

(* The driver refuses other instances, as the Python checker does. The theorem holds for them too. *)
Definition well_formed (I : instance) (edges_are_listed : bool) : bool :=
  all_routes_proper I &&
  match kind I, edges_are_listed with
  | SPP, true => let links := table_of (edges I) in forallb (fun c => is_walk links (route c)) (commodities I)
  | _, _ => true
  end.

Lemma refuted_value_is_out_of_reach I R q r refuted :
  refuted_value q r = Some refuted -> check_refutation I R r = true -> ~ achievable I R q refuted.
Proof.
  intros E none%check_refutation_sound (H & P & O & met). apply none. destruct q as [|target]; cbn in E.
  - injection E as <-. apply looser_values_are_achievable with (Some 0).
    + intros B _. exists 0. split; [easy|lia].
    + exists H. do 2 (split; [easy|]). now apply meets_by_adding_nothing.
  - destruct (match refuted_target r with Some _ => _ | None => _ end) eqn:high; [|easy]. injection E as <-.
    exists H. do 2 (split; [easy|]). apply looser_targets_add_less with target; [|easy].
    intros T same. rewrite same in high. destruct target as [low|]; [|easy].
    exists low. now apply N.leb_le in high.
Qed.

Section Bounds.
Variables (I : instance) (R : terms) (q : quantity).
Local Notation works := (achievable I R q).

Lemma higher_values_work T T' : T <= T' -> works (Some T) -> works (Some T').
Proof. intros ?. apply looser_values_are_achievable. intros ? [= <-]. eauto. Qed.

Definition is_floor (floor : option N) : Prop :=
  match floor with Some L => forall T, works (Some T) -> L <= T | None => forall value, ~ works value end.

Definition is_upper (upper : option N) : Prop := forall T, upper = Some T -> works (Some T).

Lemma refutation_gives_a_floor refuted : ~ works refuted -> is_floor (option_map N.succ refuted).
Proof.
  intros none. destruct refuted as [V|].
  - intros T F. apply N.le_succ_l, N.nle_gt. eauto using higher_values_work.
  - intros value F. apply none. revert F. now apply looser_values_are_achievable.
Qed.

Lemma conclusion_is_correct question floor upper :
  is_floor floor -> is_upper upper -> correct I R (conclude q question floor upper).
Proof.
  unfold is_floor, is_upper, correct. intros below above.
  destruct question as [T|]; cbn [conclude].
  - set (L := match floor with Some _ => _ | None => _ end).
    assert (bound : forall T', works (Some T') -> L <= T') by (destruct floor; [easy|now intros ? ?%below]).
    cbn [bounded says lower Definitions.upper]. do 2 (split; [easy|]).
    destruct (at_most T upper) eqn:E.
    + destruct upper as [U|]; [|easy].
      apply N.leb_le in E. eauto using higher_values_work.
    + destruct (N.ltb_spec T L); [|easy].
      intros ?%bound. lia.
  - destruct floor as [L|]; cbn [bounded says lower Definitions.upper]; [|split; [lia|easy]].
    do 2 (split; [easy|]).
    destruct upper as [U|]; [|easy].
    simpl. destruct (N.eqb_spec U L) as [->|]; auto.
Qed.
End Bounds.

Lemma judged_verdict_is_correct I R asked c floor upper v :
  is_floor I R (quantity_of c) floor -> is_upper I R (quantity_of c) upper ->
  judge asked c floor upper = Accepted v -> correct I R v.
Proof.
  intros below above. unfold judge.
  destruct (if same_limit _ _ then _ else _); [|easy].
  intros [= <-]. now apply conclusion_is_correct.
Qed.

Lemma verdict_is_correct_if_upper_is I R asked c upper v :
  is_upper I R (quantity_of c) upper -> check_given_upper I R asked c upper = Accepted v -> correct I R v.
Proof.
  intros above. unfold check_given_upper. destruct (its_refutation c) as [r|].
  - destruct (refuted_value _ r) eqn:?; [|easy]. destruct (check_refutation I R r) eqn:?; [|easy].
    apply judged_verdict_is_correct; [|exact above].
    now apply refutation_gives_a_floor, refuted_value_is_out_of_reach with r.
  - apply judged_verdict_is_correct; [|exact above].
    intros T _. apply N.le_0_l.
Qed.

Theorem accepted_verdicts_are_correct : forall I R asked c v, check I R asked c = Accepted v -> correct I R v.
Proof.
  intros I R asked c v. unfold check.
  destruct (its_plan c) as [p|]; [|now apply verdict_is_correct_if_upper_is].
  destruct (check_plan I R _ p) as [T|] eqn:valid; [|easy].
  apply verdict_is_correct_if_upper_is. intros ? [= <-].
  now apply check_plan_sound with p.
Qed.
