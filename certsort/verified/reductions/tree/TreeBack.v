(* A plan gives a grouping. Each facility that some sources reach, but for those sources, needs a lane in from another,
   and only the stops of the spine have lanes out, two each. For all sources together this count leaves no lane over,
   so no facility is reached from two of them. For one source it then says that the items whose sinks it reaches add up
   to a whole share. *)
From Certsort Require Export TreeShape.

Lemma reaches_by_one_more a b H u v :
  reaches ((a, b) :: H) u v <-> reaches H u v \/ reaches H u a /\ reaches H b v.
Proof.
  split.
  - intros [w W]. induction W as [|s x w t [[= <- <-]|link%reaches_by_link] _ IH]; [left; apply reaches_itself|..].
    + right. split; [apply reaches_itself|tauto].
    + destruct IH as [|[]]; eauto using reaches_through.
  - assert (more : forall x y, reaches H x y -> reaches ((a, b) :: H) x y).
    { intros x y. apply reaches_by_reaching. intros. apply reaches_by_link. now right. }
    intros [?%more|[A%more B%more]]; [easy|].
    apply (reaches_through _ _ _ _ A), (reaches_through _ _ b); [apply reaches_by_link; now left|easy].
Qed.

Lemma reaching_is_decided H : exists test, forall u v, test u v = true <-> reaches H u v.
Proof.
  induction H as [|[a b] H [test right]].
  - exists Pos.eqb. intros u v. rewrite Pos.eqb_eq. split; [intros ->; apply reaches_itself|now intros [? []]].
  - exists (fun u v => test u v || test u a && test b v). intros u v.
    now rewrite reaches_by_one_more, orb_true_iff, andb_true_iff, !right.
Qed.

Lemma reaches_stepwise (P : facility -> Prop) H s t :
  P s -> (forall u v, reaches H s u -> In (u, v) H -> P u -> P v) -> reaches H s t -> P t.
Proof.
  intros start step R. apply (reaches_keeps (fun v => reaches H s v /\ P v)) in R; [easy| |auto using reaches_itself].
  intros u v ? []. eauto using reaches_through, reaches_by_link.
Qed.

Lemma last_lane H s t : reaches H s t -> t = s \/ exists u, reaches H s u /\ In (u, t) H.
Proof. apply (reaches_stepwise (fun t => t = s \/ exists u, reaches H s u /\ In (u, t) H)); eauto. Qed.

Lemma one_lane_in (roots : list facility) (T : list lane) u v : NoDup (roots ++ map snd T) -> In (u, v) T ->
  ~ In v roots /\ forall x, In (x, v) T -> x = u.
Proof.
  intros set (before & after & ->)%in_split. rewrite map_app, app_assoc in set. apply NoDup_remove_2 in set.
  rewrite !in_app_iff in set. split; [tauto|].
  intros x [L|[[= ->]|L]]%in_app_iff; [|easy|]; apply (in_map snd) in L; tauto.
Qed.

Lemma shares_are_equal (sizes : list N) parts rest m each : 0 < m -> len parts = m -> total sizes = m * each ->
  Permutation (rest ++ concat parts) sizes -> (forall part, In part parts -> each <= total part) ->
  has_grouping sizes m.
Proof.
  intros some number whole all large. destruct parts as [|first parts]; [now subst|].
  cbn [concat] in all. rewrite app_assoc in all. change (Permutation (concat ((rest ++ first) :: parts)) sizes) in all.
  exists ((rest ++ first) :: parts), each. split; [easy|]. split; [easy|].
  change (len ((rest ++ first) :: parts) = m) in number.
  assert (larger : forall part, In part ((rest ++ first) :: parts) -> (Z.of_N each <= sum Z.of_N part)%Z).
  { intros part [<-|]; [specialize (large first (or_introl eq_refl))|specialize (large part (or_intror H))];
      rewrite ?sum_app, <- !total_is_sum; lia. }
  intros part (before & after & E)%in_split. rewrite E in *.
  apply (sum_in_any_order Z.of_N) in all. rewrite sum_concat, sum_app, sum_cons, <- !total_is_sum, whole in all.
  pose proof (sum_at_least (Z.of_N each) (sum Z.of_N) before ltac:(auto with datatypes)).
  pose proof (sum_at_least (Z.of_N each) (sum Z.of_N) after ltac:(auto with datatypes)).
  specialize (larger part (in_elt _ _ _)). rewrite <- total_is_sum in larger.
  rewrite app_length in number. cbn [length] in number. clear - all H H0 larger number. nia.
Qed.

(* Members that no two names share can be set apart from the rest. *)
Lemma set_apart {A B} (has : A -> B -> bool) xs names : NoDup names ->
  (forall i j x, In i names -> In j names -> has i x = true -> has j x = true -> i = j) ->
  Permutation (filter (fun x => negb (existsb (fun j => has j x) names)) xs ++
               flat_map (fun j => filter (has j) xs) names) xs.
Proof.
  intros set apart. induction xs as [|x xs IH]; [clear; now induction names|].
  assert (absent : forall js, (forall j, In j js -> has j x <> true) ->
    flat_map (fun j => filter (has j) (x :: xs)) js = flat_map (fun j => filter (has j) xs) js).
  { intros js none. rewrite !flat_map_concat_map. f_equal. apply map_ext_in. intros j ?%none. simpl.
    now destruct (has j x). }
  cbn [filter] in *. destruct (existsb (fun j => has j x) names) eqn:E; cbn [negb].
  - apply existsb_exists in E as (j & J & held). destruct (in_split _ _ J) as (a & b & ->).
    apply NoDup_remove_2 in set. rewrite flat_map_app in *. cbn [flat_map] in *.
    rewrite held, !absent by (intros i I ?; apply set; rewrite (apart j i x); auto with datatypes).
    rewrite app_assoc in *. symmetry. apply Permutation_cons_app. now symmetry.
  - rewrite absent; [now constructor|]. intros j ? ?. apply not_true_iff_false in E. apply E, existsb_exists. eauto.
Qed.

Section Back.
Variables (sizes : list N) (m : N) (H : list lane) (test : facility -> facility -> bool).
Hypothesis test_is_right : forall u v, test u v = true <-> reaches H u v.
Hypothesis no_repeats : NoDup H.
Hypothesis two_each : forall u, lanes_out H u <= 2.
Hypothesis from_the_spine : forall u v, In (u, v) H -> exists p, u = stop p /\ p < spine_length sizes m.
Hypothesis forced_served : forall u v, In (u, v) (forced sizes m) -> reaches H u v.
Hypothesis far_served : forall j e, In j (span 0 m) -> In e (receivers sizes m j) -> reaches H (stop (2 * j)) (stop e).
Hypothesis whole : total sizes = m * (total sizes / m).

Let spine := span 0 (spine_length sizes m).
Let sink (c : chain) := node (last_link c) 1.
Local Open Scope Z_scope.

Section Roots.
Variable roots : list facility.
Let inside v := existsb (fun r => test r v) roots.
Definition reached (v : facility) : Z := Z.b2z (inside v).
Let used := filter (fun l => inside (fst l)) H.
Let found := filter inside (map N.succ_pos (span 0 (spine_length sizes m * 3))).

(* The lanes that the roots have beyond their needs, at most. *)
Definition surplus : Z :=
  Z.of_nat (length roots) + sum (fun j => reached (stop (2 * j)) + reached (stop (2 * j + 1))) (span 0 m) +
  sum (fun c => reached (sink c) * Z.of_N (snd c)) (chains sizes m) -
  sum (fun e => reached (stop e)) (all_receivers sizes m).

Lemma is_inside v : inside v = true <-> exists r, In r roots /\ reaches H r v.
Proof. unfold inside. rewrite existsb_exists. now setoid_rewrite test_is_right. Qed.

Lemma reached_bounds v : 0 <= reached v <= 1.
Proof. unfold reached. now destruct (inside v). Qed.

Lemma reached_from r v : In r roots -> reaches H r v -> reached v = 1.
Proof. intros. unfold reached. rewrite (proj2 (is_inside v)); eauto. Qed.

Lemma reached_further u v : reaches H u v -> reached u <= reached v.
Proof.
  intros R. unfold reached at 1. destruct (inside u) eqn:U; [|apply reached_bounds].
  apply is_inside in U as (r & ? & ?). now rewrite (reached_from r v) by eauto using reaches_through.
Qed.

Lemma is_used r u v : In r roots -> reaches H r u -> In (u, v) H -> In (u, v) used.
Proof. intros. apply filter_In. split; [easy|]. apply is_inside. eauto. Qed.

Lemma found_are_entered : NoDup found /\ incl found (roots ++ map snd used).
Proof.
  split.
  - apply NoDup_filter, (NoDup_map_inv Pos.pred_N). rewrite map_map, (map_ext _ _ N.pos_pred_succ), map_id.
    apply span_has_no_repeats.
  - intros v [_ (r & R & [->|(u & U & L)]%last_lane)%is_inside]%filter_In; apply in_or_app; [now left|right].
    exact (in_map snd _ _ (is_used _ _ _ R U L)).
Qed.

Lemma lanes_used : Z.of_nat (length used) <= 2 * sum (fun p => reached (stop p)) spine.
Proof.
  transitivity (Z.of_nat (length (flat_map (fun p => out_of H (stop p)) (filter (fun p => inside (stop p)) spine)))).
  - apply inj_le, NoDup_incl_length; [now apply NoDup_filter|].
    intros [u v] [L ?]%filter_In. destruct (from_the_spine _ _ L) as (p & -> & ?).
    apply in_flat_map. exists p. split; apply filter_In; [split; [apply in_span; lia|easy]|auto using Pos.eqb_refl].
  - unfold reached. rewrite length_is_sum, sum_flat_map, <- count_filter. apply sum_at_most. intros p _.
    rewrite <- length_is_sum. generalize (two_each (stop p)). unfold lanes_out, out_of. lia.
Qed.

Lemma surplus_bounds : Z.of_nat (length (roots ++ map snd used)) <= Z.of_nat (length found) + surplus.
Proof.
  set (gain p := reached (stop p) - reached (node p 1) - reached (node p 2)).
  assert (gains : forall p, gain p <= reached (stop p) - reached (node p 1) <= reached (stop p)).
  { intros p. generalize (reached_bounds (node p 1)), (reached_bounds (node p 2)). unfold gain. lia. }
  assert (Z.of_nat (length found) + sum gain spine = 2 * sum (fun p => reached (stop p)) spine).
  { unfold found. rewrite count_filter, sum_map, <- spans_in_a_row, sum_flat_map, <- sum_add, <- sum_times.
    apply sum_eq. intros p _. change (span ?a 3) with [a; a + 1; a + 1 + 1]%N. rewrite !sum_cons, sum_nil.
    unfold gain, reached, node. rewrite N.add_0_l, N.add_0_r, (N.mul_comm p), <- (N.add_assoc _ 1 1).
    change (1 + 1)%N with 2%N. lia. }
  enough (Z.of_nat (length roots) + sum gain spine <= surplus)
    by (rewrite app_length, map_length; pose proof lanes_used; lia).
  unfold spine, surplus. rewrite sum_over_spine, !Z.add_assoc. repeat apply Z.add_le_mono; [easy|..].
  - apply sum_le. intros j _. generalize (gains (2 * j)%N), (gains (2 * j + 1)%N). lia.
  - apply sum_le. intros c C.
    assert (into : forall p, (fst c <= p <= last_link c)%N -> reached (stop p) <= reached (sink c)).
    { intros p ?. apply reached_further, (reaches_through _ _ (stop (last_link c)));
        [apply stop_by_stop; [easy|intros]|];
        apply forced_served; [apply (link_is_forced _ _ c); [easy|lia]|now apply item_sink_is_forced]. }
    unfold links. rewrite span_add, sum_app. change (sum gain (span _ 1)) with (gain (last_link c)).
    assert (sum gain (span (fst c) (snd c)) <= reached (sink c) * Z.of_nat (length (span (fst c) (snd c)))).
    { apply sum_at_most. intros p ?%in_span. generalize (gains p), (into p). unfold last_link. lia. }
    rewrite span_length, N_nat_Z in *. generalize (gains (last_link c)), (into (last_link c)).
    unfold sink, last_link in *. lia.
  - rewrite Z.opp_eq_mul_m1, Z.mul_comm, <- sum_times. apply sum_le.
    intros e [?%forced_served%reached_further ?%forced_served%reached_further]%receiver_sinks_are_forced.
    unfold gain. lia.
Qed.

Lemma surplus_is_not_negative : 0 <= surplus.
Proof.
  destruct found_are_entered as [set entered]. generalize (NoDup_incl_length set entered), surplus_bounds. lia.
Qed.

Lemma no_surplus_no_meeting r s v : surplus <= 0 -> In r roots -> In s roots -> reaches H r v -> reaches H s v -> r = s.
Proof.
  intros none R S. destruct found_are_entered as [set entered].
  assert (once : NoDup (roots ++ map snd used))
    by (apply (NoDup_incl_NoDup set); [pose proof surplus_bounds; lia|easy]).
  apply (reaches_stepwise (fun v => reaches H s v -> r = s)).
  - intros [|(u & U & L)]%last_lane; [easy|]. now destruct (one_lane_in _ _ _ _ once (is_used _ _ _ S U L)).
  - intros u w U L IH. destruct (one_lane_in _ _ _ _ once (is_used _ _ _ R U L)) as [no_root only].
    intros [->|(x & X & L')]%last_lane; [easy|]. apply IH. now rewrite <- (only x (is_used _ _ _ S X L')).
Qed.
End Roots.

Lemma sources_never_meet i j v : In i (span 0 m) -> In j (span 0 m) ->
  reaches H (stop (2 * i)) v -> reaches H (stop (2 * j)) v -> i = j.
Proof.
  intros I J from_i from_j. set (source j := stop (2 * j)). set (roots := map source (span 0 m)).
  enough (source i = source j) as ?%same_node by lia.
  apply (no_surplus_no_meeting roots _ _ v); try (easy || now apply in_map). unfold surplus.
  rewrite (sum_exactly 1 _ (all_receivers _ _)).
  - pose proof (reached_bounds roots) as bounds.
    assert (starts := sum_at_most 2
      (fun j => reached roots (stop (2 * j)) + reached roots (stop (2 * j + 1))) (span 0 m)
      ltac:(intros k _; generalize (bounds (stop (2 * k))), (bounds (stop (2 * k + 1))); lia)).
    assert (items : sum (fun c => reached roots (sink c) * Z.of_N (snd c)) (chains sizes m) <= Z.of_N (total sizes)).
    { rewrite total_is_sum. rewrite <- (chains_from_sizes sizes (2 * m)) at 2. rewrite sum_map.
      apply sum_le. intros c _. generalize (bounds (sink c)). clear. nia. }
    unfold roots at 1, all_receivers, receivers_each. rewrite map_length, !span_length in *. lia.
  - rewrite <- receivers_by_group. intros e (k & K & E)%in_flat_map.
    apply reached_from with (source k); [now apply in_map|now apply far_served].
Qed.

Let owns j c := test (stop (2 * j)) (sink c).

Lemma whole_share j : In j (span 0 m) -> (total sizes / m <= total (map snd (filter (owns j) (chains sizes m))))%N.
Proof.
  intros J. set (s := stop (2 * j)). generalize (surplus_is_not_negative [s]). unfold surplus.
  assert (alone : forall v, reached [s] v = Z.b2z (test s v))
    by (intros; unfold reached; simpl; now rewrite orb_false_r).
  rewrite (sum_eq _ (fun c => Z.b2z (owns j c) * Z.of_N (snd c)) (chains _ _)) by (intros; now rewrite alone).
  rewrite <- sum_filter, <- (sum_map snd Z.of_N), <- total_is_sum.
  assert (starts : sum (fun i => reached [s] (stop (2 * i)) + reached [s] (stop (2 * i + 1))) (span 0 m) <=
                   2 * sum (fun i => Z.b2z (test s (stop (2 * i + 1)))) (span 0 m)).
  { rewrite <- sum_times. apply sum_le. intros i ?%(relay_is_forced sizes)%forced_served%(reached_further [s]).
    rewrite <- alone. cbn [fst snd] in *. lia. }
  assert (sum (fun i => Z.b2z (test s (stop (2 * i + 1)))) (span 0 m) <= 1).
  { apply at_most_one with j; [apply span_has_no_repeats|]. intros i I R%test_is_right.
    apply (sources_never_meet _ _ (stop (2 * i + 1))); [easy..| |easy]. now apply forced_served, relay_is_forced. }
  assert (ends : sum (fun e => reached [s] (stop e)) (receivers sizes m j) <=
    sum (fun e => reached [s] (stop e)) (all_receivers sizes m)).
  { apply sum_over_more; [intros; apply reached_bounds|apply span_has_no_repeats|].
    intros e ? _. now apply in_span, (receiver_places _ _ j). }
  rewrite (sum_exactly 1) in ends by (intros; apply reached_from with s; [now left|now apply far_served]).
  unfold receivers, receivers_each in ends. rewrite span_length in ends. cbn [length]. lia.
Qed.

Lemma owners_give_a_grouping : (0 < m)%N -> has_grouping sizes m.
Proof.
  intros some.
  eapply shares_are_equal with (parts := map (fun j => map snd (filter (owns j) (chains sizes m))) (span 0 m));
    [easy| |exact whole|..].
  - rewrite map_length, span_length. lia.
  - rewrite <- (map_map _ (map snd)), <- concat_map, <- flat_map_concat_map, <- map_app.
    transitivity (map snd (chains sizes m)); [|unfold chains; now rewrite chains_from_sizes].
    apply Permutation_map, set_apart; [apply span_has_no_repeats|].
    intros i j c I J ?%test_is_right ?%test_is_right. now apply (sources_never_meet _ _ (sink c)).
  - intros part (j & <- & J)%in_map_iff. now apply whole_share.
Qed.
End Back.

Theorem plan_gives_a_grouping sizes m k : divides_evenly sizes m ->
  is_yes (grouping_to_tree sizes m k) -> has_grouping sizes m.
Proof.
  intros [some even] (H & (set & closure & served) & met). destruct (reaching_is_decided H) as [test right].
  assert (reach : forall l way, In (sent k l way) (commodities (asked (grouping_to_tree sizes m k))) ->
    reaches H (fst l) (snd l)).
  { intros l way (w & W & _)%served. now exists w. }
  apply owners_give_a_grouping with H test; try easy.
  - intros u. now apply met.
  - intros u v [loop [w W]]%closure. destruct W as [|u x w v link _]; [easy|].
    apply network_is_the_edges, edge_shape in link as (p & ? & ? & _ & ? & _). eauto.
  - intros u v F. apply (reach (u, v) (fun _ => [u; v])), in_or_app. left. apply in_map_iff. now exists (u, v).
  - intros j e J E. eapply (reach (lane_of (2 * j, e))), in_or_app. right. apply in_map_iff.
    exists (2 * j, e). split; [reflexivity|]. apply in_far. eauto.
  - apply N.div_exact; [lia|easy].
Qed.
