(* A facility with one lane out passes on all that it gets. Unless it is an end, the senders can send further. *)
From Certsort Require Export Shrinking.

(* From each facility that stays, an edge to each other one that it reaches through facilities that go. *)
Definition edges_past (D : list lane) (gone : trie unit) : list lane :=
  let g := graph_of D in
  let stays u := negb (has u gone) in
  flat_map' (fun u => map' (pair u) (filter' stays (keys (
               search (fun x => if stays x then [] else next g x) never (everywhere g) (next g u)))))
            (filter' stays (keys (table_of D))).

Definition bypass (I : instance) (target : option N) : instance :=
  let (D, ends) := (network' I, end_set I) in
  let points := sort_points' I target in
  let facilities := once (flat_map' (fun l => [fst l; snd l]) D) in
  let going := filter' (fun u => negb (has u ends) && at_most 1 (points u)) facilities in
  let gone := set_of going in
  match kind I with
  | SPP => with_routes I (filter' (fun u => negb (has u gone)))
  | RSPP => with_edges I (edges_past D gone)
  | RSPP_PL _ => with_capacity I going (Some 0) (* base paths still count their edges, so they stay in the network *)
  end.

(* A facility with no lane out is its own next stop. *)
Lemma single_lane_has_a_head H g : lanes_out H g <= 1 -> exists h, reaches H g h /\ forall v, In (g, v) H -> v = h.
Proof.
  intros single.
  destruct (find (fun l => Pos.eqb (fst l) g) H) as [[x h]|] eqn:E.
  - apply find_some in E as [? <-%Pos.eqb_eq]. exists h.
    eauto using reaches_by_link, one_way_on.
  - exists g. split; [apply reaches_itself|].
    intros v held%(find_none _ _ E). simpl in held.
    now rewrite Pos.eqb_refl in held.
Qed.

(* The lanes into g go to h instead, and g has none out. *)
Definition past (g h v : facility) : facility := if Pos.eqb v g then h else v.
Definition sent_past (g h : facility) (H : list lane) : list lane :=
  map (fun l => (fst l, past g h (snd l))) (filter (fun l => negb (Pos.eqb (fst l) g)) H).

Lemma walk_is_sent_past H g h s w t : (forall v, In (g, v) H -> v = h) -> walk H s w t -> t <> g ->
  exists w', walk (sent_past g h H) (past g h s) w' t /\ subsequence w' w.
Proof.
  intros only.
  induction 1 as [t|s v p t link _ IH]; intros apart; unfold past at 1.
  - destruct (Pos.eqb_spec t g); [easy|].
    exists [t]. repeat constructor.
  - destruct (IH apart) as (w' & W & ?).
    destruct (Pos.eqb_spec s g) as [->|kept].
    + exists w'. split; [|now constructor].
      rewrite (only _ link) in W. unfold past in W at 1.
      now destruct (Pos.eqb h g).
    + exists (s :: w'). split; [|now constructor].
      apply move with (past g h v); [|easy].
      apply in_map_iff. exists (s, v). split; [easy|].
      apply filter_In. now rewrite negb_true_iff, Pos.eqb_neq.
Qed.

Lemma sent_past_meets I target H g h :
  meets I H target -> meets (with_capacity I [g] (Some 0)) (sent_past g h H) target.
Proof.
  intros met u most. rewrite sort_points_with_capacity.
  destruct (in_dec _ _ _) as [[<-|[]]|_].
  - rewrite lanes_out_none; [lia|].
    intros v (l & [= from_g _] & [_ other]%filter_In)%in_map_iff.
    now apply negb_true_iff, Pos.eqb_neq in other.
  - intros ?%met. unfold sent_past.
    now rewrite (lanes_out_map _ _ u), lanes_out_filter.
Qed.

Lemma one_facility_can_be_bypassed I target g :
  has g (end_set I) = false -> at_most 1 (sort_points I target g) = true ->
  feasible I target -> feasible (with_capacity I [g] (Some 0)) target.
Proof.
  intros inner single (H & P & met).
  apply (few_sort_points_few_lanes _ _ _ _ _ met) in single.
  destruct (single_lane_has_a_head H g single) as (h & onwards & only).
  apply (lanes_tidy_into_a_plan _ _ (sent_past g h H)); [now apply sent_past_meets| |].
  - intros _ u v ([x y] & [= <- <-] & [held%reaches_by_link _]%filter_In)%in_map_iff.
    apply (plan_reaches_in_network I H _ _ P).
    unfold past.
    destruct (Pos.eqb_spec y g) as [->|]; eauto using reaches_through.
  - intros c listed.
    destruct (ends_are_in_end_set I c listed), (plan_serves P c listed) as [w W].
    destruct (walk_is_sent_past _ _ _ _ _ _ only (proj1 W)) as (w' & W' & ?); [congruence|].
    exists w'.
    unfold past in W' at 1. destruct (Pos.eqb_spec (source c) g); [congruence|].
    now apply (witness_with_fewer_stops _ _ H _ _ w).
Qed.

Lemma facilities_can_be_bypassed target going : forall I,
  (forall g, In g going -> has g (end_set I) = false /\ at_most 1 (sort_points I target g) = true) ->
  feasible I target -> feasible (with_capacity I going (Some 0)) target.
Proof.
  induction going as [|g going IH]; intros I each F; [now destruct I|].
  apply (IH (with_capacity I [g] (Some 0))).
  - intros x ?. rewrite sort_points_with_capacity.
    destruct (each x); [now right|].
    now destruct (in_dec _ _ _).
  - destruct (each g); [now left|].
    now apply one_facility_can_be_bypassed.
Qed.

Section EdgesPast.
Variables (D : list lane) (gone : trie unit) (start : facility).
Let g := graph_of D.
Let through x := if negb (has x gone) then [] else next g x.
Let found a := search through never (everywhere g) (next g a).

(* A path from the start is either at a facility that stays, or in the search that began at the last of those. *)
Let landed a := has a gone = false /\ reaches (edges_past D gone) start a.
Let in_flight x := exists a b, landed a /\ In (a, b) D /\ has x (found a) = true.

Lemma search_through_closes a : closed through (found a) /\ forall x, In x (next g a) -> within (found a) x 0.
Proof.
  apply search_closes; [easy|].
  intros x y. unfold through. destruct (negb _); [easy|].
  intros ?%in_next. eauto using head_is_somewhere.
Qed.

Lemma flight_lands_where_a_facility_stays x : in_flight x -> has x gone = false -> landed x.
Proof.
  intros (a & b & [A ?] & edge & ?) X. split; [easy|].
  apply reaches_through with a; [easy|].
  apply reaches_by_link, in_flat_map'. exists a. split.
  - apply in_filter'. rewrite A. split; [|easy].
    now apply (held_row_is_listed a b), holds_table_of.
  - apply in_map', in_filter'. now rewrite in_keys, X.
Qed.

Lemma edge_leads_into_flight x y : In (x, y) D -> landed x \/ in_flight x -> in_flight y.
Proof.
  intros edge state. assert (takes_off : landed x -> in_flight y).
  { exists x, y. do 2 (split; [easy|]).
    now apply within_is_found with 0, search_through_closes, in_next. }
  destruct state as [|flying]; [auto|].
  destruct (has x gone) eqn:X; [|auto using flight_lands_where_a_facility_stays].
  destruct flying as (a & b & ? & ? & there). exists a, b.
  do 2 (split; [easy|]).
  apply (closed_finds_next _ _ _ _ (proj1 (search_through_closes a)) there).
  unfold through. rewrite X. now apply in_next.
Qed.

Lemma edges_past_keep_reach v :
  has start gone = false -> has v gone = false -> reaches D start v -> reaches (edges_past D gone) start v.
Proof.
  intros U V R.
  apply (reaches_keeps (fun x => landed x \/ in_flight x)) in R as [[_ arrived]|flying].
  - exact arrived.
  - now apply flight_lands_where_a_facility_stays.
  - eauto using edge_leads_into_flight.
  - left. split; auto using reaches_itself.
Qed.
End EdgesPast.

Lemma subsequence_of_filter keep w p :
  subsequence w p -> (forall v, In v w -> keep v = true) -> subsequence w (filter keep p).
Proof.
  induction 1 as [|v w p _ IH|v w p _ IH]; intros all; simpl; [constructor|rewrite all by now left|destruct (keep v)];
    auto 6 using subsequence with datatypes.
Qed.

Definition without (gone : trie unit) (H : list lane) : list lane := filter (fun l => negb (has (snd l) gone)) H.

Lemma closed_facility_sends_nothing I target going H :
  meets (with_capacity I going (Some 0)) H target -> forall u v, In (u, v) H -> has u (set_of going) = false.
Proof.
  intros met u v held. apply not_true_is_false. intros ?%has_set_of.
  revert held.
  apply no_lane_without_sort_points, met. rewrite sort_points_with_capacity.
  now destruct (in_dec _ _ _).
Qed.

Lemma reopened_facilities_are_met I target going gone H :
  meets (with_capacity I going (Some 0)) H target -> meets I (without gone H) target.
Proof.
  intros met u most E. unfold without. rewrite lanes_out_filter.
  specialize (met u). rewrite sort_points_with_capacity in met.
  destruct (in_dec _ _ _); [specialize (met 0 eq_refl); lia|auto].
Qed.

Lemma walk_avoids_dead_ends gone H s w t : (forall u v, In (u, v) H -> has u gone = false) -> has t gone = false ->
  walk H s w t -> walk (without gone H) s w t /\ forall v, In v w -> negb (has v gone) = true.
Proof.
  intros tails stays W. induction W as [t|s v p t link W IH].
  - split; [constructor|].
    intros ? [<-|[]]. now rewrite stays.
  - destruct (IH stays) as [? all], (walk_starts _ _ _ _ W) as [rest ->]. split.
    + apply move with v; [|easy].
      apply filter_In. auto with datatypes.
    + intros x [<-|]; [now rewrite (tails _ _ link)|auto].
Qed.

Theorem bypass_is_sound I target : feasible I target -> feasible (bypass I target) target.
Proof.
  intros F. unfold bypass. set (going := filter' _ (once _)).
  set (gone := set_of going).
  assert (inner : forall g, In g going -> has g (end_set I) = false /\ at_most 1 (sort_points I target g) = true).
  { intros g [_ [?%negb_true_iff ?]%andb_prop]%in_filter'.
    now rewrite <- sort_points'_is_sort_points. }
  clearbody going. apply (facilities_can_be_bypassed _ _ _ inner) in F.
  pose proof F as (H & P & met).
  pose proof (closed_facility_sends_nothing _ _ _ _ met) as tails.
  pose proof (reopened_facilities_are_met _ _ _ gone _ met) as still_met.
  assert (stays : forall c, In c (commodities I) -> has (destination c) gone = false).
  { intros c [_ T]%ends_are_in_end_set. apply not_true_is_false.
    intros []%has_set_of%inner. congruence. }
  pose proof (plan_serves P) as served.
  cbn [kind commodities with_capacity] in served.
  destruct (kind I) eqn:K; [| |easy].
  - apply (lanes_tidy_on_new_routes _ _ _ (without gone H)); [easy..|].
    intros c listed. destruct (served c listed) as (w & W & S).
    exists w. apply (walk_avoids_dead_ends gone) in W as []; [|auto..].
    rewrite filter'_is_filter. auto using subsequence_of_filter.
  - apply (lanes_tidy_on_new_edges _ _ _ (without gone H)); [easy..| |].
    + intros u v [held ?%negb_true_iff]%filter_In. rewrite network'_is_network.
      apply edges_past_keep_reach; eauto. now apply P.
    + intros c listed. destruct (served c listed) as (w & W & _). exists w.
      apply walk_avoids_dead_ends; auto.
Qed.
