(* The clauses that say that a running count of the lanes out of a facility never passes its sort points. *)
From Certsort Require Export Formulas Network Sums.
Local Open Scope Z_scope.

Definition unless (y : option positive) (c : clause) : clause := match y with Some y => Not y :: c | None => c end.

(* The variables "the plan holds more than j of the lanes seen", from j on, given those of `before`, which leave out the
   last lane seen. That lane has the variable x, and `fewer` is the variable before for j - 1. *)
Fixpoint add_counts (most : Z) (seen : list lane) (x : positive) (j : Z) (fewer : option positive)
    (before : list positive) : action (list positive) :=
  let count := more <- fresh (fun H => j < held H seen) ;; add (Not x :: unless fewer [Is more]) ;; give more in
  match before with
  | [] => if j <? most then more <- count ;; give [more] else give []
  | b :: before => more <- count ;; add [Not b; Is more] ;;
                   after <- add_counts most seen x (j + 1) (Some b) before ;; give (more :: after)
  end.

Definition add_counter (most : Z) (ls : list lane) : action unit :=
  fold_over ls (fun (state : list lane * list positive) l => let (seen, before) := state in
    x <- lane_variable l ;;
    when (most <=? Z.of_N (size before)) (add (Not x :: unless (hd_error (rev' before)) [])) ;;
    after <- add_counts most (l :: seen) x 0 None before ;; give (l :: seen, after)) ([], []) ;;
  give tt.

(* A counter for each facility that has more lanes in the clauses so far than sort points. A counter is sound in any
   order of its lanes. Those of `order` come first, and then the others, sorted. *)
Definition add_limits (n : survey) (order : list lane) : action unit :=
  named <- look lanes_named ;;
  let chosen := index_by (fun l => (fst l, xH)) (filter' (fun l => holds l named) order) in
  for_each (sort Pos.leb (keys named)) (fun u =>
    let heads := once (rev_append (map' snd (cell [] (u, xH) chosen)) (sort Pos.leb (keys (row u named)))) in
    match points n u with
    | Some most => when (most <? size heads)%N (add_counter (Z.of_N most) (map' (pair u) (rev' heads)))
    | None => give tt
    end).

Section Soundness.
Variables (H : list lane) (model : positive -> Prop).

(* The variables say that k is more than j, more than j + 1, and so on. *)
Fixpoint counts (k j : Z) (more : list positive) : Prop :=
  match more with [] => True | x :: more => (model x <-> j < k) /\ counts k (j + 1) more end.

Lemma last_count k x more : forall j, counts k j (more ++ [x]) -> model x -> j + Z.of_nat (length more) < k.
Proof.
  induction more; intros j [? rest] X; cbn [length]; [|apply IHmore in rest]; intuition lia.
Qed.

Lemma add_counts_yields most l seen x : (model x <-> In l H) -> forall before j fewer,
  counts (held H seen) j before -> match fewer with Some y => model y <-> j - 1 < held H seen | None => j = 0 end ->
  yields H model (add_counts most (l :: seen) x j fewer before) (counts (held H (l :: seen)) j).
Proof.
  intros X.
  pose proof (sum_not_negative _ seen (one_if_held_not_negative H)) as some.
  fold (held H seen) in some.
  assert (gain : held H (l :: seen) = one_if_held H l + held H seen) by apply sum_cons.
  pose proof (one_if_held_spec H l) as one.
  assert (count : forall j fewer, match fewer with Some y => model y <-> j - 1 < held H seen | None => j = 0 end ->
    yields H model (more <- fresh (fun H => j < held H (l :: seen)) ;;
                    add (Not x :: unless fewer [Is more]) ;; give more)
           (fun more => model more <-> j < held H (l :: seen))).
  { intros j fewer F. eapply bind_yields; [apply fresh_yields|].
    cbv beta. intros more M.
    eapply bind_yields; [|intros; now apply give_yields].
    apply add_yields, true_implication. intros ?%X.
    destruct one as [[_ ?]|]; [|easy].
    destruct fewer; [apply true_implication; intros ?%F|]; apply true_unit, M; lia. }
  induction before as [|b before IH]; intros j fewer old F; cbn [add_counts].
  - destruct (j <? most); [|now apply give_yields].
    eapply bind_yields; [now apply count|].
    intros. now apply give_yields.
  - destruct old as [B old]. eapply bind_yields; [now apply count|].
    cbv beta. intros more M.
    eapply bind_yields; [apply add_yields, true_implication; intros ?%B; apply true_unit, M; lia|].
    intros _ _.
    eapply bind_yields; [apply IH; [easy|rewrite B; lia]|].
    intros. now apply give_yields.
Qed.

Lemma counter_is_true most ls : held H ls <= most -> adds_truths H model (add_counter most ls).
Proof.
  intros met. eapply bind_yields; [|intros; now apply give_yields].
  pose (counted done state := held H (fst state) = held H done /\ counts (held H (fst state)) 0 (snd state)).
  apply (fold_over_yields H model counted); [|easy].
  subst counted.
  intros done l rest [seen before] -> [same old]. cbn [fst snd] in *.
  eapply bind_yields; [apply lane_variable_yields|].
  cbv beta. intros x X. eapply bind_yields.
  - apply when_yields. intros full%Z.leb_le. apply add_yields, true_implication.
    intros ?%X.
    assert (0 <= held H seen < most).
    { rewrite same. unfold held in *. rewrite sum_app, sum_cons in met.
      destruct (one_if_held_spec H l); [|easy].
      pose proof (sum_not_negative _ done (one_if_held_not_negative H)).
      pose proof (sum_not_negative _ rest (one_if_held_not_negative H)). lia. }
    rewrite size_is_length in full. rewrite rev'_is_rev.
    destruct before as [|b before _] using rev_ind; [simpl in full; lia|].
    rewrite rev_unit. apply true_implication. intros ?%(last_count _ _ _ _ old).
    rewrite app_length in full. simpl in full. lia.
  - intros _ _. eapply bind_yields; [now apply add_counts_yields|].
    intros after ?. apply give_yields. split; [|easy].
    unfold held in *. cbn [fst]. rewrite sum_app, !sum_cons, sum_nil. lia.
Qed.

Theorem limits_are_true I target order :
  meets I H target -> adds_truths H model (add_limits (survey_of I target) order).
Proof.
  intros met. eapply bind_yields; [apply look_yields|].
  intros named _. apply for_each_yields. intros u _.
  rewrite points_are_sort_points.
  destruct (sort_points I target u) as [most|] eqn:E; [|now apply give_yields].
  apply when_yields. intros _. apply counter_is_true. apply met in E.
  rewrite map'_is_map, rev'_is_rev, once_is_nodup, (held_within_lanes_out H u); [lia| |].
  - apply FinFun.Injective_map_NoDup; [now intros ? ? [=]|apply NoDup_rev, NoDup_nodup].
  - now intros l (v & <- & _)%in_map_iff.
Qed.
End Soundness.
