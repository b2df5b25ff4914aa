(* A grouping gives a plan. Beside the forced lanes, a source has one spare lane, a relay two, and a link one. A group's
   source enters its first chain, the first link of each chain enters the next, and the other spare lanes go to its
   receivers. *)
From Coq Require Import Orders Sorted Mergesort.
From Certsort Require Export TreeShape.

Module ByPlace <: TotalLeBool.
Definition t := chain.
Definition leb (c d : t) := fst c <=? fst d.
Lemma leb_total c d : leb c d = true \/ leb d c = true.
Proof. unfold leb. rewrite !N.leb_le. lia. Qed.
End ByPlace.
Module Chains := Sort ByPlace.

(* `entry` enters the first of the chains, and the places in `free` have a lane for a receiver each. *)
Fixpoint spare (entry : N) (free : list N) (own : list chain) (ends : list N) : list (N * N) :=
  match own with
  | [] => combine (entry :: free) ends
  | c :: own => (entry, fst c) :: spare (fst c) (span (fst c + 1) (snd c) ++ free) own ends
  end.

Lemma both_sides {A B} (xs : list A) : forall ys : list B, length xs = length ys ->
  map fst (combine xs ys) = xs /\ map snd (combine xs ys) = ys.
Proof.
  induction xs as [|x xs IH]; intros [|y ys] E; try easy. injection E as E. simpl. now destruct (IH ys E) as [-> ->].
Qed.

Lemma spare_tails f ends own : forall entry free, len ends = 1 + len free + total (map snd own) ->
  (sum (fun l => f (fst l)) (spare entry free own ends) = f entry + sum f free + sum (fun c => sum f (links c)) own)%Z.
Proof.
  induction own as [|c own IH]; intros entry free; cbn [spare map]; rewrite ?total_cons; intros enough.
  - rewrite <- sum_map, (proj1 (both_sides (entry :: free) ends ltac:(cbn [length total fold_right] in *; lia))).
    rewrite sum_cons, sum_nil. lia.
  - rewrite !sum_cons, IH by (rewrite app_length, span_length; lia).
    unfold links at 2. rewrite (N.add_1_r (snd c)), span_succ, sum_app, sum_cons. cbn [fst]. lia.
Qed.

Lemma spare_reaches (reached : N -> Prop) ends own :
  (forall c p, In c own -> fst c <= p <= last_link c -> reached (fst c) -> reached p) ->
  forall entry free, len ends = 1 + len free + total (map snd own) ->
  (forall p q, In (p, q) (spare entry free own ends) -> reached p -> reached q) ->
  (forall p, In p (entry :: free) -> reached p) -> forall e, In e ends -> reached e.
Proof.
  unfold last_link.
  induction own as [|c own IH]; intros inside entry free; cbn [spare map]; rewrite ?total_cons;
    intros enough leads start.
  - intros e. rewrite <- (proj2 (both_sides (entry :: free) ends ltac:(cbn [length total fold_right] in *; lia))) at 1.
    intros ([p q] & <- & L)%in_map_iff. eauto using in_combine_l.
  - assert (reached (fst c)) by (apply (leads entry); auto with datatypes).
    apply IH with (fst c) (span (fst c + 1) (snd c) ++ free); eauto with datatypes.
    + rewrite app_length, span_length. lia.
    + intros p [<-|[?%in_span|]%in_app_iff]; auto with datatypes. apply (inside c); [now left|lia|easy].
Qed.

Lemma spare_leads_on low high ends own : low <= high -> (forall e, In e ends -> low <= e < high) ->
  Sorted (fun c d => is_true (ByPlace.leb c d)) own -> (forall c, In c own -> last_link c < low) ->
  forall entry free, (forall c, hd_error own = Some c -> entry <= fst c) ->
  (forall p, In p (entry :: free) -> p < low) ->
  forall p q, In (p, q) (spare entry free own ends) -> p <= q < high.
Proof.
  unfold last_link. intros ? late.
  induction 1 as [|c own _ IH next]; intros early entry free first before p q; cbn [spare].
  - intros L. generalize (before _ (in_combine_l _ _ _ _ L)), (late _ (in_combine_r _ _ _ _ L)). lia.
  - specialize (first c eq_refl). pose proof (early c (or_introl eq_refl)).
    intros [[= <- <-]|L]; [lia|]. revert L. apply IH; [auto with datatypes|..].
    + destruct next as [|d ? ?%N.leb_le]; [easy|]. now intros ? [= <-].
    + intros r [<-|[?%in_span|]%in_app_iff]; [lia..|auto with datatypes].
Qed.

Lemma teams_of_parts parts : forall (names : list N) (cs : list chain),
  length names = length parts -> concat parts = map snd cs ->
  exists teams, map fst teams = names /\ Permutation (flat_map snd teams) cs /\ forall j own, In (j, own) teams ->
    Sorted (fun c d => is_true (ByPlace.leb c d)) own /\ exists part, In part parts /\ total (map snd own) = total part.
Proof.
  induction parts as [|part parts IH]; intros [|j names] cs same E; try easy; [exists []; now destruct cs|].
  injection same as same.
  symmetry in E. apply map_eq_app in E as (own & rest & -> & <- & E).
  destruct (IH names rest) as (teams & <- & all & each); [easy..|].
  pose proof (Permutation_sym (Chains.Permuted_sort own)) as sorted.
  exists ((j, Chains.sort own) :: teams). split; [easy|]. split; [now apply Permutation_app|].
  intros i cs [[= <- <-]|(? & ? & ? & ?)%each]; [|eauto with datatypes].
  split; [apply Chains.Sorted_sort|]. eexists. split; [now left|].
  apply N2Z.inj. rewrite !total_is_sum. now apply sum_in_any_order, Permutation_map.
Qed.

(* A walk whose lanes lead on along the spine, or out to a sink, keeps to the stretch between its ends. *)
Lemma walk_on_the_spine H s w t e :
  (forall u v, In (u, v) H ->
    exists p, u = stop p /\ (v = node p 1 \/ v = node p 2 \/ exists q, v = stop q /\ p < q)) ->
  walk H s w t -> t = stop e -> exists p, s = stop p /\ p <= e /\ forall r, r <= p -> subsequence w (stretch r e).
Proof.
  intros shape.
  assert (skip : forall p w, p <= e -> subsequence w (stretch (p + 1) e) ->
                 forall r, r <= p -> subsequence (stop p :: w) (stretch r e)).
  { unfold stretch. intros p rest ? S r ?.
    replace (e + 1 - r) with (p - r + N.succ (e + 1 - (p + 1))) by lia.
    rewrite span_add, span_succ. replace (r + (p - r)) with p by lia.
    induction (span r (p - r)); now constructor. }
  induction 1 as [|s v w t link _ IH]; intros ->.
  - exists e. repeat split; [easy|]. apply skip; [easy|apply nothing_is_a_subsequence].
  - destruct (IH eq_refl) as (q & -> & ? & S), (shape _ _ link) as (p & -> & next).
    assert (p < q) by (destruct next as [?%same_node|[?%same_node|(? & ?%same_node & ?)]]; lia).
    exists p. repeat split; [lia|]. apply skip; [|apply S]; lia.
Qed.

Section Forward.
Variables (sizes : list N) (m : N) (teams : list (N * list chain)).
Hypothesis all_groups : map fst teams = span 0 m.
Hypothesis all_chains : Permutation (flat_map snd teams) (chains sizes m).
Hypothesis each_team : forall j own, In (j, own) teams ->
  Sorted (fun c d => is_true (ByPlace.leb c d)) own /\ total (map snd own) = total sizes / m.

Let team_lanes (t : N * list chain) :=
  spare (2 * fst t) [2 * fst t + 1; 2 * fst t + 1] (snd t) (receivers sizes m (fst t)).
Let lanes := forced sizes m ++ map lane_of (flat_map team_lanes teams).
Let H := nodup lane_eq_dec (filter (fun l => negb (Pos.eqb (fst l) (snd l))) lanes).

Lemma in_plan u v : In (u, v) H <-> In (u, v) lanes /\ u <> v.
Proof. unfold H. now rewrite nodup_In, filter_In, negb_true_iff, Pos.eqb_neq. Qed.

Lemma team_facts j own : In (j, own) teams ->
  In j (span 0 m) /\ incl own (chains sizes m) /\ len (receivers sizes m j) = 1 + 2 + total (map snd own).
Proof.
  intros T. repeat split.
  - rewrite <- all_groups. now apply (in_map fst) in T.
  - intros c ?. apply (Permutation_in _ all_chains), in_flat_map. eauto.
  - unfold receivers, receivers_each. rewrite span_length, <- (proj2 (each_team _ _ T)). lia.
Qed.

Lemma lane_kinds u v : In (u, v) H ->
  In (u, v) (tree_edges sizes m) \/ exists p q, u = stop p /\ v = stop q /\ p < q < spine_length sizes m.
Proof.
  intros [[?%forced_are_edges|([p q] & [= <- <-] & ([j own] & T & L)%in_flat_map)%in_map_iff]%in_app_iff ?]%in_plan;
    [now left|right].
  exists p, q. assert (p <> q) by congruence. enough (p <= q < spine_length sizes m) by (repeat split; lia).
  destruct (team_facts _ _ T) as (J & mine & _). pose proof (spine_order sizes m).
  revert L. apply spare_leads_on with (first_receiver sizes m); cbn [fst snd].
  - lia.
  - intros e. now apply receiver_places.
  - now apply each_team in T.
  - now intros c ?%mine%chain_places.
  - intros c E. apply in_span in J. destruct own; [easy|]. injection E as ->.
    pose proof (chain_places _ _ _ (mine c (or_introl eq_refl))). lia.
  - apply in_span in J. cbn [In]. lia.
Qed.

Lemma forced_in_plan u v : In (u, v) (forced sizes m) -> In (u, v) H.
Proof.
  intros F. apply in_plan. split; [apply in_or_app; now left|].
  apply forced_are_edges, edge_shape in F as (p & side & -> & -> & ?). intros ?%same_node. lia.
Qed.

Lemma receivers_reached j e : In j (span 0 m) -> In e (receivers sizes m j) -> reaches H (stop (2 * j)) (stop e).
Proof.
  rewrite <- all_groups. intros ([i own] & <- & T)%in_map_iff. cbn [fst].
  destruct (team_facts _ _ T) as (J & mine & enough).
  apply (spare_reaches (fun p => reaches H (stop (2 * i)) (stop p)) _ own) with (2 * i) [2 * i + 1; 2 * i + 1].
  - intros c p C%mine ? R. apply (reaches_through _ _ _ _ R), stop_by_stop; [easy|]. intros r ?.
    apply reaches_by_link, forced_in_plan, (link_is_forced _ _ c); [easy|lia].
  - exact enough.
  - intros p q L R. destruct (Pos.eq_dec (stop p) (stop q)) as [<-|]; [easy|].
    apply (reaches_through _ _ _ _ R), reaches_by_link, in_plan. split; [|easy].
    apply in_or_app. right. apply (in_map lane_of _ (p, q)), in_flat_map. now exists (i, own).
  - intros p [<-|[<-|[<-|[]]]]; [apply reaches_itself|..]; now apply reaches_by_link, forced_in_plan, relay_is_forced.
Qed.

Local Open Scope Z_scope.

Lemma two_lanes_each f :
  sum (fun l => f (fst l)) lanes = 2 * sum (fun p => f (stop p)) (span 0 (spine_length sizes m)).
Proof.
  set (g p := f (stop p)).
  assert (spares : sum (fun l => g (fst l)) (flat_map team_lanes teams) =
    sum (fun j => g (2 * j)%N + 2 * g (2 * j + 1)%N) (span 0 m) + sum (fun c => sum g (links c)) (chains sizes m)).
  { rewrite <- all_groups, <- (sum_in_any_order _ _ _ all_chains), sum_map, !sum_flat_map, <- sum_add.
    apply sum_eq. intros [j own] T. unfold team_lanes. rewrite spare_tails by now apply team_facts.
    rewrite !sum_cons, sum_nil. lia. }
  assert (in_chains : sum (fun c => sum g (links c)) (chains sizes m) =
    sum (fun c => sum (fun l => f (fst l)) (map onward (span (fst c) (snd c)))) (chains sizes m) +
    sum (fun c => g (last_link c)) (chains sizes m)).
  { rewrite <- sum_add. apply sum_eq. intros c _. unfold links. now rewrite span_add, sum_app, sum_map. }
  unfold lanes, forced, twigs. rewrite sum_over_spine, !sum_app, !sum_map, (sum_flat_map _ _ (chains _ _)).
  rewrite (sum_flat_map _ _ (all_receivers _ _)), (sum_eq _ (fun e => 2 * g e) (all_receivers _ _)), sum_times
    by (intros; rewrite !sum_cons, sum_nil; unfold g; cbn [twig fst]; lia).
  rewrite sum_add, ?sum_times in *. unfold g in *. cbn [onward lane_of twig fst] in *. lia.
Qed.

Lemma plan_meets_two k : meets (asked (grouping_to_tree sizes m k)) H (Some 2%N).
Proof.
  intros u ? [= <-].
  assert (length (out_of H u) <= length (out_of lanes u))%nat.
  { apply NoDup_incl_length; [apply NoDup_filter, NoDup_nodup|].
    intros [x y] [[]%in_plan ?]%filter_In. now apply filter_In. }
  enough (Z.of_nat (length (out_of lanes u)) <= 2) by (unfold lanes_out, out_of in *; lia).
  unfold out_of. rewrite count_filter, (two_lanes_each (fun v => Z.b2z (Pos.eqb v u))).
  enough (sum (fun p => Z.b2z (Pos.eqb (stop p) u)) (span 0 (spine_length sizes m)) <= 1) by lia.
  apply at_most_one with ((N.pos u - 1) / 3)%N; [apply span_has_no_repeats|].
  intros p _ <-%Pos.eqb_eq. rewrite node_number. apply N.div_unique_exact; lia.
Qed.

Local Close Scope Z_scope.

Lemma teams_give_a_plan k : k = SPP \/ k = RSPP -> is_yes (grouping_to_tree sizes m k).
Proof.
  intros problem. exists H. split; [|apply plan_meets_two]. split; [apply NoDup_nodup|]. split.
  - intros u v L. split; [now apply in_plan in L|].
    apply lane_kinds in L as [|(p & q & -> & -> & ?)]; [now apply reaches_by_link, network_is_the_edges|].
    apply spine_leads_on. lia.
  - intros c [([u v] & <- & F%forced_in_plan)%in_map_iff|([s e] & <- & (j & J & S & E)%in_far)%in_map_iff]%in_app_iff.
    + exists [u; v]. split; [apply move with v; [easy|constructor]|].
      destruct problem as [-> | ->]; [apply subsequence_of_itself|easy].
    + cbn [fst snd] in *. subst s. destruct (receivers_reached j e J E) as [w W].
      exists w. split; [easy|]. destruct problem as [-> | ->]; [|easy].
      apply (walk_on_the_spine H _ _ _ e) in W as (p & ?%same_node & _ & S); [apply S; lia| |easy].
      intros u v [(p & side & -> & -> & ?)%edge_shape|(p & q & -> & -> & ? & _)]%lane_kinds; exists p; [|eauto 6].
      assert (side = 1 \/ side = 2 \/ side = 3) as [-> |[-> | ->]] by lia; auto.
      split; [easy|]. right. right. exists (p + 1). split; [unfold node; f_equal|]; lia.
Qed.
End Forward.

Lemma total_of_parts parts sizes each : Permutation (concat parts) sizes ->
  (forall part, In part parts -> total part = each) -> total sizes = len parts * each.
Proof.
  intros all equal. apply N2Z.inj.
  rewrite total_is_sum, <- (sum_in_any_order _ _ _ all), sum_concat, (sum_exactly (Z.of_N each)); [lia|].
  intros part <-%equal. now rewrite total_is_sum.
Qed.

Theorem grouping_gives_a_plan sizes m k : k = SPP \/ k = RSPP -> 0 < m ->
  has_grouping sizes m -> is_yes (grouping_to_tree sizes m k).
Proof.
  intros problem some (parts & each & all & number & equal).
  pose proof (total_of_parts _ _ _ all equal) as whole. rewrite number in whole.
  rewrite <- (chains_from_sizes sizes (2 * m)) in all. apply Permutation_map_inv in all as (cs & E & all).
  apply (teams_of_parts _ (span 0 m)) in E as (teams & names & listed & each_team);
    [|rewrite span_length; lia].
  apply teams_give_a_plan with teams; [easy|now rewrite listed| |easy].
  intros j own (? & part & ?%equal & ->)%each_team. split; [easy|]. apply N.div_unique_exact; [lia|congruence].
Qed.
