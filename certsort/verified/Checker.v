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
  | None, Some lower => {| says := if same_limit upper floor then Optimal lower else Unknown; lower := lower; upper := upper |}
  | Some T, _ =>
      let lower := match floor with Some lower => lower | None => T + 1 end in
      {| says := if at_most T upper then Yes T else if T <? lower then No T else Unknown; lower := lower; upper := upper |}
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
  if if same_limit question (recorded c) then is_claimed (claimed c) (says v) else negb (is_claimed SaysUnknown (says v))
  then Accepted v else ClaimFails.

(* `asked` is the instance's target, if it has one. *)
Definition check (I : instance) (asked : option N) (c : certificate) : outcome :=
  match its_plan c, match its_plan c with Some p => check_plan I p | None => None end with
  | Some _, None => PlanFails
  | _, upper =>
      match its_refutation c with
      | Some r => if check_refutation I r then judge asked c (option_map N.succ (refuted_target r)) upper else RefutationFails
      | None => judge asked c (Some 0) upper
      end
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
  intros loose (H & P & met). exists H. split; [easy|]. intros u most. specialize (met u). unfold sort_points in *.
  destruct (find _ _); [auto|]. intros (T & ?%met & ?)%loose. lia.
Qed.

Lemma higher_targets_are_met I T T' : T <= T' -> feasible I (Some T) -> feasible I (Some T').
Proof. intros ?. apply looser_targets_are_met. intros ? [= <-]. eauto. Qed.

Lemma conclusion_is_correct I question floor upper :
  match floor with Some L => forall T, feasible I (Some T) -> L <= T | None => forall target, ~ feasible I target end ->
  (forall T, upper = Some T -> feasible I (Some T)) -> correct I (conclude question floor upper).
Proof.
  intros below above. unfold correct. destruct question as [T|]; cbn [conclude].
  - set (L := match floor with Some _ => _ | None => _ end).
    assert (bound : forall T', feasible I (Some T') -> L <= T') by (destruct floor; [easy|now intros ? ?%below]).
    cbn [says lower Definitions.upper]. do 2 (split; [easy|]). destruct (at_most T upper) eqn:E.
    + destruct upper as [U|]; [|easy]. apply N.leb_le in E. eauto using higher_targets_are_met.
    + destruct (N.ltb_spec T L); [|easy]. intros ?%bound. lia.
  - destruct floor as [L|]; cbn [says lower Definitions.upper]; [|split; [lia|easy]]. do 2 (split; [easy|]).
    destruct upper as [U|]; [|easy]. simpl. destruct (N.eqb_spec U L) as [->|]; auto.
Qed.

Theorem accepted_verdicts_are_correct : forall I asked c v, check I asked c = Accepted v -> correct I v.
Proof.
  intros I asked c v. unfold check. set (upper := match its_plan c with Some p => check_plan I p | None => None end).
  assert (above : forall T, upper = Some T -> feasible I (Some T)).
  { unfold upper. destruct (its_plan c); [apply check_plan_sound|easy]. }
  assert (judged : forall floor, judge asked c floor upper = Accepted v -> exists question, v = conclude question floor upper).
  { intros floor. unfold judge. destruct (if same_limit _ _ then _ else _); [intros [= <-]; eauto|easy]. }
  intros accepted. assert (E : match its_refutation c with
    | Some r => if check_refutation I r then judge asked c (option_map N.succ (refuted_target r)) upper else RefutationFails
    | None => judge asked c (Some 0) upper end = Accepted v) by now destruct (its_plan c), upper.
  clear accepted. destruct (its_refutation c) as [r|]; [destruct (check_refutation I r) eqn:refuted; [|easy]|];
    apply judged in E as [question ->]; apply conclusion_is_correct; try easy; [|lia].
  apply check_refutation_sound in refuted. destruct (refuted_target r) as [R|]; cbn [option_map].
  - intros T F. apply N.le_succ_l, N.nle_gt. eauto using higher_targets_are_met.
  - intros target F. apply refuted. revert F. now apply looser_targets_are_met.
Qed.
