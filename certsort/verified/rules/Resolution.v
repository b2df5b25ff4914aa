(* The clauses that a resolution proof starts from. Every plan makes all of them true, so if the proof refutes them,
   there is no plan. The variables and clauses are numbered as docs/trust.md says. *)
From Certsort Require Export Blockers Counters.

(* A head for the next lane, and what must be true from there on, with its variable. Nothing must at the destination. *)
Definition way_on := (facility * option (positive * claim))%type.

(* If `here` is true, a lane leads from u to one of the ways on. *)
Definition add_steps (here : positive) (u : facility) (ways : list way_on) : action unit :=
  steps <- collect ways (fun '(v, then_) =>
    x <- lane_variable (u, v) ;;
    match then_ with Some (y, c) => both x y (fun H => In (u, v) H /\ true_claim H c) | None => give x end) ;;
  add (Not here :: map' Is steps).

(* From the variable and the ways on of the stops, which are listed nearest first, to those of u and the stops. Paths
   that end alike share the variables of their common end. *)
Definition serve_from (t : facility) (state : path * option positive * list way_on) (u : facility) :=
  let '(stops, rest, ways) := state in
  here <- match rest with Some y => name 2 (u, y) | None => name 3 (u, t) end (Serves u stops) ;;
  new <- first_use here ;;
  (if new : bool then add_steps here u (rev' ways) else give tt) ;;
  give (u :: stops, Some here, (u, Some (here, Serves u stops)) :: ways).

Definition serves_variable (p : path) : action (list literal) :=
  match rev' p with
  | t :: earlier => state <- fold_over earlier (serve_from t) ([t], None, [(t, None)]) ;;
                    give match snd (fst state) with Some x => [Is x] | None => [] end
  | [] => give []
  end.

Definition reaches_variable (u t : facility) : action positive := name 4 (t, u) (Reaches u t).

Definition add_reaches (n : survey) (t u : facility) : action unit :=
  when (negb (Pos.eqb u t)) (
    here <- reaches_variable u t ;;
    new <- first_use here ;;
    if new : bool
    then ways <- collect (heads n u t) (fun v =>
           if Pos.eqb v t then give (v, None) else y <- reaches_variable v t ;; give (v, Some (y, Reaches v t))) ;;
         add_steps here u ways
    else give tt).

Definition add_reachability (n : survey) (member : commodity * later (list path)) : action unit :=
  let (s, t) := ends_of (fst member) in
  if Pos.eqb s t then give tt else
  match problem_of n with
  | RSPP => x <- reaches_variable s t ;; add [Is x] ;; for_each (s :: heads n s t) (add_reaches n t)
  | _ => choices <- collect (force (snd member)) serves_variable ;; add (flat_map' (fun literals => literals) choices)
  end.

Definition add_blocker (ls : list lane) : action unit :=
  xs <- collect (sort pair_before ls) lane_variable ;; add (map' Is xs).

Definition add_fixed (R : terms) : action unit :=
  for_each (sort pair_before (distinct (required R))) (fun l => x <- lane_variable l ;; add [Is x]) ;;
  named <- look lanes_named ;;
  for_each (sort pair_before (distinct (forbidden R))) (fun l =>
    when (holds l named) (x <- lane_variable l ;; add [Not x])).

Definition add_all n R pool served (blocking : list (list lane)) (fixed : bool) (order : list lane) : action unit :=
  for_each served (add_reachability n) ;; for_each blocking add_blocker ;; when fixed (add_fixed R) ;;
  add_limits n R pool order.

Definition check_resolution (n : survey) (R : terms) (pool : option N) (cs : core) (reachability : list N)
    (blockers : list blocker) (fixed : bool) (order : list lane) (lrat : list line) : bool :=
  match try_map cs reachability, try_map (blocker_lanes n cs) blockers with
  | Some served, Some blocking =>
      let f := snd (run (add_all n R pool served blocking fixed order) blank) in
      check_lrat (rev' (clauses (written f))) (unnamed f) lrat
  | _, _ => false
  end.

Lemma related_member {A B} (related : A -> B -> Prop) xs ys x :
  Forall2 related xs ys -> In x xs -> exists y, In y ys /\ related x y.
Proof.
  induction 1 as [|? ? ? ? ? _ IH]; [easy|].
  intros [<-|(? & ? & ?)%IH]; eauto with datatypes.
Qed.

Lemma witness_leads_on H t stops : final stops = t ->
  forall u w, walk H u (u :: w) t -> w <> [] -> subsequence w stops -> leads_on H u stops.
Proof.
  induction stops as [|x stops IH]; intros last u w W moves S; [now inversion S; subst|].
  assert (onwards : forall u w, walk H u (u :: w) t -> w <> [] -> subsequence w stops -> leads_on H u stops).
  { destruct stops; [|now apply IH].
    intros ? ? _ ? S'. now inversion S'; subst. }
  clear IH. inversion S as [|? w' ? S'|]; subst w; subst; [|right; eauto].
  inversion W as [|? v ? ? link W']; subst.
  destruct (walk_starts _ _ _ _ W') as [? [= <- <-]].
  destruct w' as [|y w']; [|left; split; [easy|right]; now apply (onwards x (y :: w'))].
  destruct stops as [|z stops]; [now left; auto|right].
  apply walk_ends with (d := xH) in W'. change (x = final (z :: stops)) in W'.
  rewrite W' in link.
  clear - link. revert z link.
  induction stops as [|y stops IH]; intros z link; [left; auto|right; now apply IH].
Qed.

Section Soundness.
Variables (I : instance) (target : option N) (H : list lane) (model : positive -> Prop).
Hypothesis given : supposed I target H.
Local Notation n := (survey_of I target).

Definition named_right (way : way_on) : Prop :=
  match snd way with Some (y, c) => model y <-> true_claim H c | None => True end.
Definition taken (u : facility) (way : way_on) : Prop :=
  In (u, fst way) H /\ match snd way with Some (_, c) => true_claim H c | None => True end.

Lemma steps_are_true here u ways : (forall way, In way ways -> named_right way) ->
  (model here -> exists way, In way ways /\ taken u way) -> adds_truths H model (add_steps here u ways).
Proof.
  intros named goes_on.
  eapply bind_yields; [apply (collect_yields _ _ (fun way x => taken u way -> model x))|].
  - intros [v then_] R%named. unfold named_right, taken in *.
    eapply bind_yields; [apply lane_variable_yields|].
    cbn [fst snd] in *. intros x X.
    destruct then_ as [[y c]|]; [|apply give_yields; tauto].
    intros f ? ?.
    destruct (both_yields H model x y (fun H => In (u, v) H /\ true_claim H c)) with f; tauto.
  - intros steps related. apply add_yields, true_implication.
    intros (way & listed & ?)%goes_on.
    destruct (related_member _ _ _ _ related listed) as (x & ? & ?).
    apply (true_by_literal _ (Is x)); simpl; auto using in_map'.
Qed.

(* What holds of the state of `serve_from`, once the stops `done` have been put in front of t. *)
Definition serving (t : facility) (done : path) (state : path * option positive * list way_on) : Prop :=
  let '(stops, rest, ways) := state in
  stops = rev done ++ [t] /\
  (leads_on H (first stops) (tl stops) -> exists x, rest = Some x /\ model x) /\
  (forall way, In way ways -> named_right way) /\
  (forall u, leads_on H u stops -> exists way, In way ways /\ taken u way).

Lemma serving_starts_at_the_end t : serving t [] ([t], None, [(t, None)]).
Proof.
  split; [easy|].
  split; [easy|].
  split; [now intros ? [<-|[]]|].
  intros u [[link _]|[]]. eexists. split; [now left|easy].
Qed.

Lemma serve_from_yields t done state u :
  serving t done state -> yields H model (serve_from t state u) (serving t (done ++ [u])).
Proof.
  destruct state as [[stops rest] ways]. intros (E & _ & named & covered).
  eapply bind_yields with (middle := fun x => model x <-> leads_on H u stops); [destruct rest; apply name_yields|].
  intros here M. eapply bind_yields; [apply first_use_yields|].
  intros new _. eapply bind_yields with (middle := fun _ => True).
  { destruct new; [|now apply give_yields].
    rewrite rev'_is_rev.
    apply steps_are_true; setoid_rewrite <- in_rev; [easy|].
    now intros ?%M%covered. }
  intros _ _. apply give_yields. split; [now rewrite rev_unit, E|].
  split; [exists here; now rewrite M|].
  split; [intros way [<-|]; auto|].
  intros x [[link [->|on]]|(way & ? & ?)%covered]; eauto with datatypes.
  - now destruct (rev done).
  - eexists. split; [now left|easy].
Qed.

Lemma serves_variable_yields p : yields H model (serves_variable p) (fun literals =>
  leads_on H (first p) (tl p) -> exists x, In (Is x) literals /\ model x).
Proof.
  unfold serves_variable. rewrite rev'_is_rev.
  destruct p as [|t p _] using rev_ind; [now apply give_yields|].
  rewrite rev_unit. eapply bind_yields.
  - apply (fold_over_yields _ _ (serving t)); auto using serve_from_yields, serving_starts_at_the_end.
  - intros [[stops rest] ways] (-> & served & _). apply give_yields.
    rewrite rev_involutive in served.
    intros (x & -> & ?)%served. simpl. eauto.
Qed.

Lemma reaches_clauses_are_true t u : adds_truths H model (add_reaches n t u).
Proof.
  apply when_yields. intros apart%negb_true_iff%Pos.eqb_neq.
  eapply bind_yields; [apply name_yields|].
  intros here M.
  eapply bind_yields; [apply first_use_yields|].
  intros [] _; [|now apply give_yields].
  pose (stands_for v way := named_right way /\ (In (u, v) H -> reaches H v t -> taken u way)).
  eapply bind_yields; [apply (collect_yields _ _ stands_for)|]; subst stands_for.
  - intros v _. destruct (Pos.eqb v t); [now apply give_yields|].
    eapply bind_yields; [apply name_yields|].
    intros. now apply give_yields.
  - intros ways related. apply steps_are_true.
    + clear - related. induction related; [easy|].
      intros way [<-|]; intuition.
    + intros [p W]%M. destruct W as [|u v p t link W]; [easy|].
      assert (reaches H v t) by now exists p.
      destruct (related_member _ _ _ v related) as (way & ? & _ & ?); eauto using lane_is_among_heads.
Qed.

Lemma reachability_is_true i member :
  core_of n (commodities I) i = Some member -> adds_truths H model (add_reachability n member).
Proof.
  destruct member as [c ps]. intros [listed its_paths]%core_member.
  unfold add_reachability, ends_of. cbn [fst snd].
  destruct (Pos.eqb_spec (source c) (destination c)) as [|apart]; [now apply give_yields|].
  destruct (plan_serves (is_plan given) c listed) as [w witnessed].
  pose proof (proj1 witnessed) as W.
  assert (routed : kind I <> RSPP -> adds_truths H model
    (choices <- collect (force ps) serves_variable ;; add (flat_map' (fun literals => literals) choices))).
  { intros (p & there & S%subsequence_of_tails & [= s t])%(witness_follows_one I target H given c ps w); try easy.
    eapply bind_yields; [apply collect_yields; intros; apply serves_variable_yields|].
    intros choices related.
    destruct (related_member _ _ _ _ related there) as (literals & ? & [x []]).
    - destruct (walk_starts _ _ _ _ W) as [rest ->]. rewrite s.
      apply witness_leads_on with (destination c) rest; try easy.
      + destruct p as [|? [|]]; [| |easy]; unfold first, final in *; simpl in *; congruence.
      + intros ->. now apply walk_ends with (d := xH) in W.
    - apply add_yields, (true_by_literal _ (Is x)); [apply in_flat_map'; eauto|easy]. }
  change (problem_of n) with (kind I).
  destruct (kind I); [now apply routed| |now apply routed].
  eapply bind_yields; [apply name_yields|].
  intros x X.
  eapply bind_yields; [apply add_yields, true_unit, X; now exists w|].
  intros _ _. apply for_each_yields. auto using reaches_clauses_are_true.
Qed.

Lemma blocker_is_true ls : hits H ls -> adds_truths H model (add_blocker ls).
Proof.
  intros (l & listed%(in_sort pair_before) & ?).
  eapply bind_yields; [apply collect_yields; intros; apply lane_variable_yields|].
  intros xs related.
  destruct (related_member _ _ _ _ related listed) as (x & ? & X).
  apply add_yields, (true_by_literal _ (Is x)); [now apply in_map'|now apply X].
Qed.

Lemma fixed_lanes_are_true R : obeys R H -> adds_truths H model (add_fixed R).
Proof.
  intros [all none]. eapply bind_yields; [|intros _ _; eapply bind_yields; [apply look_yields|intros named _]];
    apply for_each_yields; intros l listed; rewrite in_sort, in_distinct in listed.
  - eapply bind_yields; [apply lane_variable_yields|].
    intros x X. now apply add_yields, true_unit, X, all.
  - apply when_yields. intros _. eapply bind_yields; [apply lane_variable_yields|].
    intros x X. apply add_yields, true_implication. now intros ?%X%none.
Qed.
End Soundness.

Theorem resolution_is_sound I R target pool H reachability blockers fixed order lrat : let n := survey_of I target in
  supposed I target H -> obeys R H -> attains I R H (Extra target) pool ->
  check_resolution n R pool (core_of n (commodities I)) reachability blockers fixed order lrat = true -> False.
Proof.
  intros n given obeyed fits. unfold check_resolution.
  destruct (try_map _ reachability) as [served|] eqn:S; [|easy].
  destruct (try_map _ blockers) as [blocking|] eqn:B; [|easy].
  set (build := add_all _ _ _ _ _ _ _).
  set (model x := meaning (snd (run build blank)) x H).
  assert (truths : adds_truths H model build).
  { eapply bind_yields; [|intros _ _; eapply bind_yields].
    - apply for_each_yields. intros member [i ?]%(try_map_gives _ _ _ _ S).
      eauto using reachability_is_true.
    - apply for_each_yields. intros ls [b ?]%(try_map_gives _ _ _ _ B).
      eauto using blocker_is_true, every_plan_hits_a_blocker.
    - intros _ _. eapply bind_yields; [apply when_yields; intros _; now apply fixed_lanes_are_true|].
      intros _ _. now apply limits_are_true. }
  destruct (truths blank) as [(_ & _ & all) _]; [easy|apply blank_is_truthful|].
  rewrite (lrat_is_sound model); [easy|].
  intros c. rewrite rev'_is_rev, <- in_rev. apply all.
Qed.
