(* What all steps share. Each shows that a plan before the step gives lanes after it that serve every commodity. Those
   may hold repeats, loops and lanes that no witness takes, and here they are tidied into a plan. *)
From Certsort Require Export Network.

Definition with_edges (I : instance) (D : list lane) : instance :=
  {| kind := kind I; edges := D; commodities := commodities I; capacities := capacities I |}.

(* The routes then give the network. *)
Definition with_routes (I : instance) (change : path -> path) : instance :=
  {| kind := kind I; edges := []; capacities := capacities I;
     commodities := map' (fun c => {| source := source c; destination := destination c; route := change (route c) |})
                         (commodities I) |}.

Definition with_capacity (I : instance) (us : list facility) (capacity : option N) : instance :=
  {| kind := kind I; edges := edges I; commodities := commodities I;
     capacities := fold_left (fun listed u => (u, capacity) :: listed) us (capacities I) |}.

Lemma sort_points_with_capacity I us capacity target u :
  sort_points (with_capacity I us capacity) target u =
  if in_dec Pos.eq_dec u us then capacity else sort_points I target u.
Proof.
  unfold sort_points. cbn [capacities with_capacity].
  induction us as [|x us IH] using rev_ind; [easy|].
  rewrite fold_left_app. cbn [fold_left find fst].
  destruct (Pos.eqb_spec x u), (in_dec _ u (us ++ [x])) as [there|there], (in_dec _ u us); rewrite in_app_iff in there;
    simpl in there; tauto.
Qed.

Definition end_set (I : instance) : trie unit :=
  set_of (flat_map' (fun c => [source c; destination c]) (commodities I)).

Lemma ends_are_in_end_set I c : In c (commodities I) ->
  has (source c) (end_set I) = true /\ has (destination c) (end_set I) = true.
Proof. intros. split; apply has_set_of, in_flat_map'; exists c; simpl; auto. Qed.

(* No facility is listed twice, and none is a source or a destination. *)
Definition inner_groups (I : instance) (groups : list path) : bool :=
  all_new (end_set I) (flat_map' (fun g => g) groups).

Lemma ends_are_in_no_group I groups c g v :
  inner_groups I groups = true -> In c (commodities I) -> In g groups -> In v g -> v <> source c /\ v <> destination c.
Proof.
  intros [_ inner]%all_new_has_no_repeats []%ends_are_in_end_set ? ?.
  enough (has v (end_set I) = false) by (split; congruence).
  apply inner, in_flat_map'. eauto.
Qed.

Definition rename (f : facility -> facility) (l : lane) : lane := (f (fst l), f (snd l)).

Lemma reaches_renamed f D E u v :
  (forall x y, In (x, y) D -> In (f x, f y) E) -> reaches D u v -> reaches E (f u) (f v).
Proof.
  intros links [p W].
  induction W; eauto using reaches_itself, reaches_through, reaches_by_link.
Qed.

Lemma lanes_out_map (f : lane -> lane) H u x : (forall l, In l H -> fst (f l) = x -> fst l = u) ->
  lanes_out (map f H) x <= lanes_out H u.
Proof.
  unfold lanes_out. induction H as [|l H IH]; intros tails; [easy|].
  cbn [map filter].
  specialize (IH (fun l there => tails l (or_intror there))).
  specialize (tails l (or_introl eq_refl)).
  destruct (Pos.eqb_spec (fst (f l)) x), (Pos.eqb_spec (fst l) u); cbn [length]; lia.
Qed.

Lemma lanes_out_filter keep H u : lanes_out (filter keep H) u <= lanes_out H u.
Proof.
  unfold lanes_out. induction H as [|l H IH]; [easy|].
  cbn [filter].
  destruct (keep l); cbn [filter]; destruct (Pos.eqb (fst l) u); cbn [length]; lia.
Qed.

Lemma lanes_out_of_fewer H' H u : NoDup H' -> incl H' H -> lanes_out H' u <= lanes_out H u.
Proof.
  intros set fewer. unfold lanes_out.
  set (leaves (l : lane) := Pos.eqb (fst l) u).
  enough (length (filter leaves H') <= length (filter leaves H))%nat by lia.
  apply NoDup_incl_length; [now apply NoDup_filter|].
  intros l [?%fewer ?]%filter_In. now apply filter_In.
Qed.

Lemma lanes_out_none H u : (forall v, ~ In (u, v) H) -> lanes_out H u = 0.
Proof.
  intros none. unfold lanes_out.
  destruct (filter _ H) as [|[x v]] eqn:E; [easy|].
  assert (In (x, v) (filter (fun l => Pos.eqb (fst l) u) H)) as [? <-%Pos.eqb_eq]%filter_In by (rewrite E; now left).
  now destruct (none v).
Qed.

Lemma witness_with_fewer_stops k D H H' c w w' :
  witness k D H c w -> walk H' (source c) w' (destination c) -> subsequence w' w -> witness k D H' c w'.
Proof.
  intros [_ allowed] W S. split; [easy|].
  destruct k; [|easy|destruct allowed as (p & ? & ?)]; eauto using subsequence_of_subsequence.
Qed.

Lemma walk_without_loops H H' s w t :
  walk H s w t -> (forall u v, In (u, v) H -> In (u, v) (steps w) -> u <> v -> In (u, v) H') ->
  exists w', walk H' s w' t /\ subsequence w' w.
Proof.
  induction 1 as [t|s v p t link W IH]; intros kept; [exists [t]; repeat constructor|].
  destruct (walk_starts _ _ _ _ W) as [rest ->].
  destruct IH as (w' & ? & ?); [intros; apply kept; [|right|]; easy|].
  destruct (Pos.eq_dec s v) as [->|]; [exists w'; now split; [|constructor]|].
  exists (s :: w'). split; [|now constructor].
  apply move with v; [apply kept; [|left|]|]; easy.
Qed.

Theorem lanes_tidy_into_a_plan I target H : meets I H target ->
  (kind I = RSPP -> forall u v, In (u, v) H -> reaches (network I) u v) ->
  (forall c, In c (commodities I) -> exists w, witness (kind I) (network I) H c w) -> feasible I target.
Proof.
  intros met closure served.
  pose (is_lane l := negb (Pos.eqb (fst l) (snd l)) && inside (from (graph_of (network I)) (fst l)) (snd l)).
  pose (H' := nodup lane_eq_dec (filter is_lane H)).
  assert (tidy : forall u v, In (u, v) H' <-> In (u, v) H /\ u <> v /\ reaches (network I) u v).
  { intros u v. unfold H'. rewrite nodup_In, filter_In. unfold is_lane.
    now rewrite andb_true_iff, negb_true_iff, Pos.eqb_neq, inside_from. }
  assert (set : NoDup H') by apply NoDup_nodup. clearbody H'. exists H'.
  split; [split; [easy|split]|].
  - now intros u v ?%tidy.
  - intros c listed. destruct (served c listed) as [w W].
    destruct (walk_without_loops H H' _ _ _ (proj1 W)) as (w' & ? & ?); [|eauto using witness_with_fewer_stops].
    intros u v ? ? ?. apply tidy. do 2 (split; [easy|]).
    assert (kind I = RSPP \/ kind I <> RSPP) as [|] by (destruct (kind I); auto; now right);
      eauto using witness_steps_are_in_closure.
  - intros u most ?%met. rewrite (lanes_out_of_fewer H' H); [easy..|].
    now intros [x v] ?%tidy.
Qed.

Corollary lanes_tidy_on_new_routes I target change H : kind I = SPP -> meets I H target ->
  (forall c, In c (commodities I) ->
     exists w, walk H (source c) w (destination c) /\ subsequence w (change (route c))) ->
  feasible (with_routes I change) target.
Proof.
  intros K met served.
  apply (lanes_tidy_into_a_plan _ _ H); [exact met|simpl; congruence|].
  cbn [kind commodities with_routes]. rewrite K, map'_is_map.
  now intros ? (c & <- & ?%served)%in_map_iff.
Qed.

Corollary lanes_tidy_on_new_edges I target D H : kind I = RSPP -> meets I H target ->
  (forall u v, In (u, v) H -> reaches D u v) ->
  (forall c, In c (commodities I) -> reaches H (source c) (destination c)) ->
  feasible (with_edges I D) target.
Proof.
  intros K met closure served.
  apply (lanes_tidy_into_a_plan _ _ H); [exact met| |].
  - intros _ u v [p W]%closure. exists p. revert W.
    apply walk_in_more, incl_appl, incl_refl.
  - cbn [kind commodities with_edges]. rewrite K. intros c [w ?]%served.
    now exists w.
Qed.
