(* A whole certificate: verify its plan and its refutation, and say what they answer. The theorem is at the end. *)
From Certsort Require Export Plans Refutations.

Inductive word := SaysYes | SaysNo | SaysOptimal | SaysInfeasible | SaysUnknown.

(* A question is a target, or None for the least target. *)
Record certificate :=
  { recorded : option N; claimed : word; its_plan : option written_plan; its_refutation : option refutation }.

Inductive outcome := Accepted (v : verdict) | PlanFails | RefutationFails | ClaimFails.

(* No target below `floor` works (None: none at all), and `upper` does. *)
Definition conclude (question floor upper : option N) : verdict :=
  match question, floor with
  | None, None => {| says := Infeasible; lower := 0; upper := upper |}
  | None, Some lower =>
      {| says := if same_limit upper floor then Optimal lower else Unknown; lower := lower; upper := upper |}
  | Some T, _ =>
      let lower := match floor with Some lower => lower | None => T + 1 end in
      let answer := if at_most T upper then Yes T else if T <? lower then No T else Unknown in
      {| says := answer; lower := lower; upper := upper |}
  end.

Definition is_claimed (w : word) (a : answer) : bool :=
  match w, a with
  | SaysYes, Yes _ | SaysNo, No _ | SaysOptimal, Optimal _ | SaysInfeasible, Infeasible | SaysUnknown, Unknown => true
  | _, _ => false
  end.

(* A certificate that is put to another question must settle it. Put to its own, it must prove what it claims. *)
Definition judge (asked : option N) (c : certificate) (floor upper : option N) : outcome :=
  let question := match asked with Some _ => asked | None => recorded c end in
  let v := conclude question floor upper in
  let stands := if same_limit question (recorded c) then is_claimed (claimed c) (says v)
                else negb (is_claimed SaysUnknown (says v)) in
  if stands then Accepted v else ClaimFails.

Definition check_given_upper (I : instance) (asked : option N) (c : certificate) (upper : option N) : outcome :=
  match its_refutation c with
  | None => judge asked c (Some 0) upper
  | Some r => if check_refutation I r then judge asked c (option_map N.succ (refuted_target r)) upper
              else RefutationFails
  end.

(* `asked` is the instance's target, if it has one. *)
Definition check (I : instance) (asked : option N) (c : certificate) : outcome :=
  match its_plan c with
  | None => check_given_upper I asked c None
  | Some p => match check_plan I p with Some T => check_given_upper I asked c (Some T) | None => PlanFails end
  end.

(* The driver refuses other instances, as the Python checker does. The theorem holds for them too. *)
Definition well_formed (I : instance) (edges_are_listed : bool) : bool :=
  all_routes_proper I &&
  match kind I, edges_are_listed with
  | SPP, true => let links := table_of (edges I) in forallb (fun c => is_walk links (route c)) (commodities I)
  | _, _ => true
  end.

Lemma looser_targets_are_met I target looser :
  (forall T', looser = Some T' -> exists T, target = Some T /\ T <= T') -> feasible I target -> feasible I looser.
Proof.
  intros loose (H & P & met). exists H. split; [easy|].
  intros u most. specialize (met u). unfold sort_points in *.
  destruct (find _ _); [auto|].
  intros (T & ?%met & ?)%loose. lia.
Qed.

Lemma higher_targets_are_met I T T' : T <= T' -> feasible I (Some T) -> feasible I (Some T').
Proof. intros ?. apply looser_targets_are_met. intros ? [= <-]. eauto. Qed.

Definition is_floor (I : instance) (floor : option N) : Prop :=
  match floor with Some L => forall T, feasible I (Some T) -> L <= T | None => forall target, ~ feasible I target end.

Definition is_upper (I : instance) (upper : option N) : Prop := forall T, upper = Some T -> feasible I (Some T).

Lemma refutation_gives_a_floor I refuted : ~ feasible I refuted -> is_floor I (option_map N.succ refuted).
Proof.
  intros none. destruct refuted as [R|].
  - intros T F. apply N.le_succ_l, N.nle_gt. eauto using higher_targets_are_met.
  - intros target F. apply none. revert F. now apply looser_targets_are_met.
Qed.

Lemma conclusion_is_correct I question floor upper :
  is_floor I floor -> is_upper I upper -> correct I (conclude question floor upper).
Proof.
  unfold is_floor, is_upper, correct. intros below above.
  destruct question as [T|]; cbn [conclude].
  - set (L := match floor with Some _ => _ | None => _ end).
    assert (bound : forall T', feasible I (Some T') -> L <= T') by (destruct floor; [easy|now intros ? ?%below]).
    cbn [says lower Definitions.upper]. do 2 (split; [easy|]).
    destruct (at_most T upper) eqn:E.
    + destruct upper as [U|]; [|easy].
      apply N.leb_le in E. eauto using higher_targets_are_met.
    + destruct (N.ltb_spec T L); [|easy].
      intros ?%bound. lia.
  - destruct floor as [L|]; cbn [says lower Definitions.upper]; [|split; [lia|easy]].
    do 2 (split; [easy|]).
    destruct upper as [U|]; [|easy].
    simpl. destruct (N.eqb_spec U L) as [->|]; auto.
Qed.

Lemma judged_verdict_is_correct I asked c floor upper v :
  is_floor I floor -> is_upper I upper -> judge asked c floor upper = Accepted v -> correct I v.
Proof.
  intros below above. unfold judge.
  destruct (if same_limit _ _ then _ else _); [|easy].
  intros [= <-]. now apply conclusion_is_correct.
Qed.

Lemma verdict_is_correct_if_upper_is I asked c upper v :
  is_upper I upper -> check_given_upper I asked c upper = Accepted v -> correct I v.
Proof.
  intros above. unfold check_given_upper. destruct (its_refutation c) as [r|].
  - destruct (check_refutation I r) eqn:refuted; [|easy].
    apply judged_verdict_is_correct; [|exact above].
    now apply refutation_gives_a_floor, check_refutation_sound.
  - apply judged_verdict_is_correct; [|exact above].
    intros T _. apply N.le_0_l.
Qed.

Theorem accepted_verdicts_are_correct : forall I asked c v, check I asked c = Accepted v -> correct I v.
Proof.
  intros I asked c v. unfold check.
  destruct (its_plan c) as [p|]; [|now apply verdict_is_correct_if_upper_is].
  destruct (check_plan I p) as [T|] eqn:valid; [|easy].
  apply verdict_is_correct_if_upper_is. intros ? [= <-].
  now apply check_plan_sound with p.
Qed.
