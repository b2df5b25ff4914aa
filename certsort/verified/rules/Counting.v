(* Each blocker and assumed fact says that a plan holds at least so many lanes of a set. Add them up by weight: the load
   of the plan's lanes is then at least the demand. But no plan's load exceeds the supply. *)
From Certsort Require Export Blockers Additions.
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

Definition amounts_in (loads : trie Z) : list Z := map' (fun v => get_or 0 v loads) (keys loads).

(* The amount that is next after the k greatest, or 0. *)
Definition after_greatest (k : option N) (amounts : list Z) : Z :=
  match k with
  | Some k => if (k <? size amounts)%N then Z.max 0 (nth (N.to_nat k) (sort Z.geb amounts) 0) else 0
  | None => 0
  end.

Lemma after_greatest_not_negative k amounts : 0 <= after_greatest k amounts.
Proof. destruct k; cbn; [destruct (_ <? _)%N|]; lia. Qed.

(* For any bar of at least 0, k lanes carry at most k times the bar, and what all lanes carry above it. The pool pays
   a price for each lane that is added, and the facility answers for what the bar has over the price. The bar below
   makes this the sum of its c greatest loads, and of what the next ones that have room carry above the price. *)
Definition supplies (own space : option N) (price : Z) (amounts : list Z) : Z :=
  let above bar := sum (fun amount => Z.max 0 (amount - bar)) amounts in
  match own with
  | Some c =>
      let next := after_greatest own amounts in
      let bar := if next <=? price then next
                 else Z.max price (after_greatest (option_map (N.add c) space) amounts) in
      Z.of_N c * bar + above bar + match space with Some r => Z.of_N r * Z.max 0 (bar - price) | None => 0 end
  | None => above 0
  end.

(* The loads that a facility's own sort points leave, as far as it has room. Any price is sound, so nothing is proved
   of these. *)
Definition offered (own space : option N) (amounts : list Z) : list Z :=
  match own with
  | Some c => snd (fold_left (fun '(i, taken) amount =>
                (N.succ i, if (c <? i)%N && allows space (i - c) then amount :: taken else taken))
                (if (c <? size amounts)%N then sort Z.geb amounts else []) (1%N, []))
  | None => []
  end.

Definition supply (n : survey) (R : terms) (pool : option N) (loads : table Z) : Z :=
  let tails := once (keys loads) in
  let offers := flat_map' (fun u => offered (points n u) (room R u) (amounts_in (row u loads))) tails in
  let price := after_greatest pool offers in
  match pool with Some B => price * Z.of_N B | None => 0 end +
  sum (fun u => supplies (points n u) (room R u) price (amounts_in (row u loads))) tails.

Lemma load_is_within_bar H loads u bar : NoDup H -> 0 <= bar ->
  sum (fun l => Z.max 0 (cell 0 l loads)) (out_of H u) <=
  Z.of_N (lanes_out H u) * bar + sum (fun amount => Z.max 0 (amount - bar)) (amounts_in (row u loads)).
Proof.
  intros set ?. set (excess l := Z.max 0 (cell 0 l loads - bar)).
  rewrite (sum_le _ (fun l => bar + excess l)), sum_add, sum_constant by (unfold excess; lia).
  apply Z.add_le_mono; [unfold lanes_out, out_of; lia|].
  unfold amounts_in. rewrite map'_is_map, (sum_over_more excess) with (ys := map (pair u) (keys (row u loads))).
  - now rewrite !sum_map.
  - unfold excess. lia.
  - now apply NoDup_filter.
  - intros [x v] [_ E%Pos.eqb_eq]%filter_In. simpl in E. subst x.
    unfold excess, cell, get_or. cbn [fst snd].
    destruct (get v _) eqn:?; [|lia].
    intros _. apply in_map, in_keys, has_iff_get. eauto.
Qed.

Lemma load_is_within_supplies I target H loads space price u :
  NoDup H -> 0 <= price -> under (beyond I H target u) space ->
  sum (fun l => Z.max 0 (cell 0 l loads)) (out_of H u) <=
  price * Z.of_N (beyond I H target u) + supplies (sort_points I target u) space price (amounts_in (row u loads)).
Proof.
  unfold beyond, supplies. intros set ? roomy. destruct (sort_points I target u) as [c|].
  2: { rewrite (load_is_within_bar H loads u 0) by easy. lia. }
  pose proof (after_greatest_not_negative (Some c) (amounts_in (row u loads))).
  set (bar := if _ <=? price then _ else _).
  assert (0 <= bar /\ (space = None -> bar <= price)) as [? cheap].
  { subst bar. destruct (Z.leb_spec (after_greatest (Some c) (amounts_in (row u loads))) price); [easy|].
    split; [lia|]. intros ->. cbn [option_map after_greatest]. lia. }
  rewrite (load_is_within_bar H loads u bar) by easy. clearbody bar.
  assert (count : Z.of_N (lanes_out H u) * bar <= (Z.of_N c + Z.of_N (lanes_out H u - c)) * bar)
    by (apply Z.mul_le_mono_nonneg_r; lia).
  generalize dependent (lanes_out H u - c)%N. intros gain roomy count.
  destruct space as [r|]; [specialize (roomy r eq_refl)|specialize (cheap eq_refl)]; nia.
Qed.

Lemma load_is_within_supply I R target pool H loads : NoDup H -> attains I R H (Extra target) pool ->
  sum (fun l => cell 0 l loads) H <= supply (survey_of I target) R pool loads.
Proof.
  intros set [total each]. unfold supply. set (tails := once _). set (offers := flat_map' _ _).
  pose proof (after_greatest_not_negative pool offers) as priced.
  rewrite (sum_le _ (fun l => Z.max 0 (cell 0 l loads))), (sum_by_tails _ tails); try lia.
  - erewrite sum_le by (intros u _; apply (load_is_within_supplies I target H loads _ _ u set priced (each u))).
    rewrite sum_add, sum_scaled. apply Z.add_le_mono.
    + destruct pool as [B|]; [|easy]. specialize (total B eq_refl).
      apply Z.mul_le_mono_nonneg_l; [easy|].
      rewrite gains_add_up; [lia|]. unfold tails. rewrite once_is_nodup. apply NoDup_nodup.
    + apply sum_le. intros u _. now rewrite points_are_sort_points.
  - intros [u v] loaded. unfold tails. rewrite once_is_nodup, nodup_In, <- in_rev. apply (held_row_is_listed u v).
    unfold cell, get_or in loaded. unfold holds, has.
    now destruct (get (snd (u, v)) _).
Qed.

(* A plan holds all the required lanes, and no forbidden one. Any weight is sound, and none is better than one that
   outweighs all the rest. *)
Definition count_fixed (R : terms) (t : tally) : tally :=
  let loads := sum (fun u => sum Z.abs (amounts_in (row u (load t)))) (keys (load t)) in
  let (heavy, all) := (Z.to_N (1 + Z.abs (demand t) + loads), distinct (required R)) in
  add_fact (add_fact t heavy {| about := all; sign := 1; least := Z.of_N (size all) |})
           heavy {| about := distinct (forbidden R); sign := -1; least := 0 |}.

Lemma fixed_lanes_add_up R H t : NoDup H -> obeys R H -> covers H t -> covers H (count_fixed R t).
Proof.
  intros set [all none] ?. repeat apply true_facts_add_up; try easy; unfold true_fact, held; cbn [least sign about].
  - rewrite (sum_eq _ (fun _ => 1)), sum_constant, size_is_length; [lia|].
    intros l listed. rewrite in_distinct in listed. apply all in listed. now destruct (one_if_held_spec H l).
  - rewrite (sum_eq _ (fun _ => 0)), sum_constant; [lia|].
    intros l listed. rewrite in_distinct in listed. apply none in listed. now destruct (one_if_held_spec H l).
Qed.

(* The facts are those of the splits above, outermost first, and each has a weight. *)
Definition check_counting (n : survey) (R : terms) (pool : option N) (cs : core) (assumed : list inequality)
    (blockers : list (blocker * positive)) (weights : list N) (fixed : bool) : bool :=
  let add_blocker t (b : blocker * positive) :=
    option_map (fun ls => add_fact t (Npos (snd b)) {| about := ls; sign := 1; least := 1 |})
               (blocker_lanes n cs (fst b)) in
  match try_fold add_blocker blockers {| load := Empty; demand := 0 |} with
  | Some t => let t := fold_left (fun t wf => add_fact t (fst wf) (snd wf)) (combine weights assumed) t in
              let t := if fixed then count_fixed R t else t in
              (size weights =? size assumed)%N && (supply n R pool (load t) <? demand t)
  | None => false
  end.

Theorem counting_is_sound I R target pool H assumed blockers weights fixed : let n := survey_of I target in
  supposed I target H -> obeys R H -> attains I R H (Extra target) pool -> (forall f, In f assumed -> true_fact H f) ->
  check_counting n R pool (core_of n (commodities I)) assumed blockers weights fixed = true -> False.
Proof.
  intros n given obeyed fits facts.
  pose proof (plan_has_no_repeats (is_plan given)) as set.
  unfold check_counting.
  destruct (try_fold _ _ _) as [t|] eqn:E; [|easy].
  apply (try_fold_keeps (covers H)) in E.
  - set (partial := fold_left _ _ t). set (total := if fixed then _ else _). intros [_ short%Z.ltb_lt]%andb_prop.
    pose proof (load_is_within_supply I R target pool H (load total) set fits).
    enough (covers H total) by (unfold covers, n in *; lia).
    enough (covers H partial) by (destruct fixed; [now apply fixed_lanes_add_up|easy]).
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
