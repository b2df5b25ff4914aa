(* Each blocker and assumed fact says that a plan holds at least so many lanes of a set. Add them up by weight: the load
   of the plan's lanes is then at least the demand. But no plan's load exceeds the supply. *)
From Certsort Require Export Blockers Sums.
Local Open Scope Z_scope.

(* sign * (how many of the lanes the plan holds) >= least *)
Record inequality := { about : list lane; sign : Z; least : Z }.
Definition true_fact (H : list lane) (f : inequality) : Prop := least f <= sign f * held H (about f).

Record tally := { load : table Z; demand : Z }.

Definition add_load (amount : Z) (loads : table Z) (l : lane) : table Z := put_cell l (cell 0 l loads + amount) loads.

Definition add_fact (t : tally) (weight : N) (f : inequality) : tally :=
  {| load := fold_left (add_load (Z.of_N weight * sign f)) (about f) (load t);
     demand := demand t + Z.of_N weight * least f |}.

(* The loads of the plan's lanes add up to at least the demand. *)
Definition covers (H : list lane) (t : tally) : Prop := demand t <= sum (fun l => cell 0 l (load t)) H.

Lemma load_gains_once amount loads l H : NoDup H ->
  sum (fun x => cell 0 x (add_load amount loads l)) H = sum (fun x => cell 0 x loads) H + amount * one_if_held H l.
Proof.
  induction 1 as [|x H new _ IH]; [cbn; lia|].
  rewrite !sum_cons, IH. unfold add_load. rewrite cell_put.
  destruct (one_if_held_spec H l) as [[? ->]|[? ->]], (one_if_held_spec (x :: H) l) as [[there ->]|[there ->]],
    (same_pair_spec x l); subst; simpl in there; tauto || lia.
Qed.

Lemma true_facts_add_up H t weight f : NoDup H -> covers H t -> true_fact H f -> covers H (add_fact t weight f).
Proof.
  unfold covers, true_fact. intros set before new. cbn [add_fact load demand].
  enough (forall amount, sum (fun l => cell 0 l (fold_left (add_load amount) (about f) (load t))) H =
                         sum (fun l => cell 0 l (load t)) H + amount * held H (about f)) as -> by nia.
  clear - set. intros amount. unfold held.
  induction (about f) as [|l ls IH] using rev_ind; [cbn [fold_left]; rewrite sum_nil; lia|].
  rewrite fold_left_app, sum_app, sum_cons, sum_nil. cbn [fold_left].
  rewrite load_gains_once, IH by easy. lia.
Qed.

(* For any bar of at least 0, c lanes carry at most c times the bar, and what all lanes carry above it. With the bar at
   the first load that is not among the c greatest, that is the sum of the c greatest. *)
Definition supplies (limit : option N) (loads : trie Z) : Z :=
  let amounts := map' (fun v => get_or 0 v loads) (keys loads) in
  let above bar := sum (fun amount => Z.max 0 (amount - bar)) amounts in
  match limit with
  | Some c => if (c <? size amounts)%N
              then let bar := Z.max 0 (nth (N.to_nat c) (sort Z.geb amounts) 0) in Z.of_N c * bar + above bar
              else above 0
  | None => above 0
  end.

Definition supply (n : survey) (loads : table Z) : Z := sum (fun u => supplies (points n u) (row u loads)) (keys loads).

Lemma load_is_within_bar H loads u bar : NoDup H -> 0 <= bar ->
  sum (fun l => Z.max 0 (cell 0 l loads)) (out_of H u) <=
  Z.of_N (lanes_out H u) * bar +
  sum (fun amount => Z.max 0 (amount - bar)) (map' (fun v => get_or 0 v (row u loads)) (keys (row u loads))).
Proof.
  intros set ?. set (excess l := Z.max 0 (cell 0 l loads - bar)).
  rewrite (sum_le _ (fun l => bar + excess l)), sum_add, sum_constant by (unfold excess; lia).
  apply Z.add_le_mono; [unfold lanes_out, out_of; lia|].
  rewrite map'_is_map, (sum_over_more excess) with (ys := map (pair u) (keys (row u loads))).
  - now rewrite !sum_map.
  - unfold excess. lia.
  - now apply NoDup_filter.
  - intros [x v] [_ E%Pos.eqb_eq]%filter_In. simpl in E. subst x.
    unfold excess, cell, get_or. cbn [fst snd].
    destruct (get v _) eqn:?; [|lia].
    intros _. apply in_map, in_keys, has_iff_get. eauto.
Qed.

Lemma load_is_within_supply I target H loads :
  NoDup H -> meets I H target -> sum (fun l => cell 0 l loads) H <= supply (survey_of I target) loads.
Proof.
  intros set met.
  rewrite (sum_le _ (fun l => Z.max 0 (cell 0 l loads))), (sum_by_tails _ (keys loads)); try lia.
  - apply sum_le. intros u _. rewrite points_are_sort_points. unfold supplies.
    pose proof (load_is_within_bar H loads u 0 set).
    destruct (sort_points I target u) as [c|] eqn:E; [|lia].
    destruct (c <? _)%N; [|lia].
    apply met in E. set (bar := nth _ _ _).
    rewrite (load_is_within_bar H loads u (Z.max 0 bar)) by (easy || lia). nia.
  - intros [u v] loaded. apply (held_row_is_listed u v).
    unfold cell, get_or in loaded. unfold holds, has.
    now destruct (get (snd (u, v)) _).
Qed.

(* The facts are those of the splits above, outermost first, and each has a weight. *)
Definition check_counting (n : survey) (cs : core) (assumed : list inequality) (blockers : list (blocker * positive))
    (weights : list N) : bool :=
  let add_blocker t (b : blocker * positive) :=
    option_map (fun ls => add_fact t (Npos (snd b)) {| about := ls; sign := 1; least := 1 |})
               (blocker_lanes n cs (fst b)) in
  match try_fold add_blocker blockers {| load := Empty; demand := 0 |} with
  | Some t => let t := fold_left (fun t wf => add_fact t (fst wf) (snd wf)) (combine weights assumed) t in
              (size weights =? size assumed)%N && (supply n (load t) <? demand t)
  | None => false
  end.

Theorem counting_is_sound I target H assumed blockers weights : let n := survey_of I target in
  supposed I target H -> (forall f, In f assumed -> true_fact H f) ->
  check_counting n (core_of n (commodities I)) assumed blockers weights = true -> False.
Proof.
  intros n given facts.
  pose proof (plan_has_no_repeats (is_plan given)) as set.
  unfold check_counting.
  destruct (try_fold _ _ _) as [t|] eqn:E; [|easy].
  apply (try_fold_keeps (covers H)) in E.
  - set (total := fold_left _ _ t). intros [_ short%Z.ltb_lt]%andb_prop.
    pose proof (load_is_within_supply I target H (load total) set (is_met given)).
    enough (covers H total) by (unfold covers, n in *; lia).
    apply fold_keeps; [|easy].
    intros ? [] ?%in_combine_r ?. auto using true_facts_add_up.
  - intros before b after _ covered.
    destruct (blocker_lanes _ _ _) as [ls|] eqn:B; [|easy].
    intros [= <-].
    apply true_facts_add_up; [easy..|].
    apply (every_plan_hits_a_blocker _ _ _ given) in B as (l & listed & ?).
    apply (term_is_within_sum _ _ _ (one_if_held_not_negative H)) in listed.
    unfold true_fact, held. cbn [least sign about].
    destruct (one_if_held_spec H l); [lia|easy].
  - apply sum_not_negative. intros l. cbn [load]. now rewrite cell_empty.
Qed.
