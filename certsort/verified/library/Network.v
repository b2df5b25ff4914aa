(* Searches in the network. A survey answers the questions that the rules ask, and the lemmas say that its answers
   leave nothing out. *)
From Certsort Require Export Search.

Definition network' (I : instance) : list lane :=
  rev_append (rev' (edges I)) (flat_map' (fun c => steps' (route c)) (commodities I)).

Lemma network'_is_network I : network' I = network I.
Proof.
  unfold network', network.
  rewrite rev_append_rev, rev'_is_rev, rev_involutive, flat_map'_is_flat_map.
  f_equal. apply flat_map_ext. intros. apply steps'_is_steps.
Qed.

(* What a search found: the distances, and the facilities in order. *)
Record region := { distance : trie N; members : later (list facility); count : later N }.

Definition region_of (found : trie N) : region :=
  {| distance := found; members := delay (fun _ => sort Pos.leb (keys found));
     count := delay (fun _ => size (keys found)) |}.

Definition inside (r : region) (v : facility) : bool := has v (distance r).

Lemma in_members v found : In v (force (members (region_of found))) <-> has v found = true.
Proof. simpl. now rewrite in_sort, in_keys. Qed.

Record graph := { next : facility -> list facility; everywhere : list facility; from : facility -> region }.

Definition never (_ : trie N) := false.

Definition graph_of (D : list lane) : graph :=
  let links := table_of D in
  let rows := remember (fun u => sort Pos.leb (keys (row u links))) in
  let all := keys (set_of (map' snd D)) in
  let regions := remember (fun u => region_of (search (recall rows) never all [u])) in
  {| next := recall rows; everywhere := all; from := recall regions |}.

Section Graph.
Variable D : list lane.
Local Notation G := (graph_of D).

Lemma in_next u v : In v (next G u) <-> In (u, v) D.
Proof. cbn. now rewrite recall_remember, in_sort, in_row_of. Qed.

Lemma head_is_somewhere u v : In (u, v) D -> In v (everywhere G).
Proof. intros link. cbn. rewrite in_keys, has_set_of. apply (in_map' snd _ _ link). Qed.

Lemma reached_is_somewhere u v : reaches D u v -> v = u \/ In v (everywhere G).
Proof.
  intros R.
  apply (reaches_keeps (fun v => v = u \/ In v (everywhere G))) in R; eauto using head_is_somewhere.
Qed.

Lemma from_is_a_search u : from G u = region_of (search (next G) never (everywhere G) [u]).
Proof. cbn. now rewrite recall_remember. Qed.

Lemma search_finds_only_reached enough u v : has v (search (next G) enough (everywhere G) [u]) = true -> reaches D u v.
Proof.
  apply search_finds_only; [intros ? [<-|[]]; apply reaches_itself|].
  intros x y ? ?%in_next. eauto using reaches_through, reaches_by_link.
Qed.

Lemma from_closes u : closed (next G) (distance (from G u)) /\ within (distance (from G u)) u 0.
Proof.
  rewrite from_is_a_search.
  destruct (search_closes (next G) never (fun _ => eq_refl) (everywhere G)) with [u].
  - intros x y ?%in_next. eauto using head_is_somewhere.
  - split; auto with datatypes.
Qed.

Lemma inside_from u v : inside (from G u) v = true <-> reaches D u v.
Proof.
  split; [rewrite from_is_a_search; apply search_finds_only_reached|].
  destruct (from_closes u) as [C start].
  intros R.
  apply (reaches_keeps (fun v => inside (from G u) v = true) D u v); [|easy|now apply within_is_found in start].
  intros x y link%in_next found.
  now apply (closed_finds_next _ _ _ _ C found).
Qed.

Lemma in_members_from u v : In v (force (members (from G u))) <-> reaches D u v.
Proof. now rewrite <- inside_from, from_is_a_search, in_members. Qed.
End Graph.

Record survey := {
  problem_of : problem;
  forwards : later graph;
  backwards : later graph;
  points : facility -> option N }.

Definition sort_points' (I : instance) (target : option N) : facility -> option N :=
  let listed := trie_of (capacities I) in fun u => get_or target u listed.

Lemma sort_points'_is_sort_points I target u : sort_points' I target u = sort_points I target u.
Proof.
  unfold sort_points', sort_points, get_or. rewrite get_trie_of.
  now destruct (find _ _) as [[]|].
Qed.

Definition survey_of (I : instance) (target : option N) : survey :=
  {| problem_of := kind I; points := sort_points' I target;
     forwards := delay (fun _ => graph_of (network' I));
     backwards := delay (fun _ => graph_of (reversed (network' I))) |}.

Definition onward (n : survey) (u : facility) : region := from (force (forwards n)) u.
Definition backward (n : survey) (t : facility) : region := from (force (backwards n)) t.

(* For MD-RSPP: where a lane from u can end, if t is to stay in reach. *)
Definition heads (n : survey) (u t : facility) : list facility :=
  let (a, b) := (onward n u, backward n t) in
  let (few, many) := if force (count a) <=? force (count b) then (a, b) else (b, a) in
  filter' (fun v => negb (Pos.eqb v u) && inside many v) (force (members few)).

Definition is_within (r : region) (v : facility) (most : N) : bool :=
  match get v (distance r) with Some k => k <=? most | None => false end.

Lemma is_within_spec r v most : is_within r v most = true <-> within (distance r) v most.
Proof.
  unfold is_within, within.
  destruct (get v _); [rewrite N.leb_le|]; split; eauto; try easy; intros (? & [=] & ?).
  now subst.
Qed.

(* The ways on from u to t, with at most `left` edges, each put behind the stops `passed`. The last one comes first. *)
Fixpoint extend (g : graph) (near : region) (t : facility) (fuel : list facility) (left : N) (passed : path)
    (found : list path) (u : facility) : list path :=
  if Pos.eqb u t then rev' (u :: passed) :: found else
  match fuel, left with
  | _ :: fuel, Npos _ =>
      let left := N.pred left in
      fold_left (fun found v => if is_within near v left && negb (existsb (Pos.eqb v) (u :: passed))
                                then extend g near t fuel left (u :: passed) found v else found) (next g u) found
  | _, _ => found
  end.

(* The route, or all base paths in order. A witness is a subsequence of one of them. *)
Definition paths (n : survey) (c : commodity) : list path :=
  match problem_of n with
  | RSPP_PL most =>
      let g := force (forwards n) in
      rev' (extend g (backward n (destination c)) (destination c) (everywhere g) most [] [] (source c))
  | _ => [route c]
  end.

(* A route leads from the source to the destination, and visits no facility twice. *)
Definition proper (k : problem) (c : commodity) : bool :=
  match k with
  | SPP => Pos.eqb (first (route c)) (source c) && Pos.eqb (final (route c)) (destination c) && all_new Empty (route c)
  | _ => match route c with [] => true | _ => false end
  end.

Lemma proper_route c : proper SPP c = true -> ends (route c) = ends_of c /\ NoDup (route c).
Proof.
  intros [[s%Pos.eqb_eq t%Pos.eqb_eq]%andb_prop []%all_new_has_no_repeats]%andb_prop.
  unfold ends. now rewrite s, t.
Qed.

Section Survey.
Variables (I : instance) (target : option N).
Local Notation n := (survey_of I target).
Local Notation D := (network I).

Lemma forwards_is_the_network : force (forwards n) = graph_of D.
Proof. now rewrite <- network'_is_network. Qed.

Lemma backwards_is_the_reverse : force (backwards n) = graph_of (reversed D).
Proof. now rewrite <- network'_is_network. Qed.

Lemma points_are_sort_points u : points n u = sort_points I target u.
Proof. apply sort_points'_is_sort_points. Qed.

Lemma inside_onward u v : inside (onward n u) v = true <-> reaches D u v.
Proof. unfold onward. rewrite forwards_is_the_network. apply inside_from. Qed.

Lemma in_onward u v : In v (force (members (onward n u))) <-> reaches D u v.
Proof. unfold onward. rewrite forwards_is_the_network. apply in_members_from. Qed.

Lemma inside_backward t v : inside (backward n t) v = true <-> reaches D v t.
Proof.
  unfold backward.
  now rewrite backwards_is_the_reverse, inside_from, reaches_reversed.
Qed.

Lemma in_backward t v : In v (force (members (backward n t))) <-> reaches D v t.
Proof.
  unfold backward.
  now rewrite backwards_is_the_reverse, in_members_from, reaches_reversed.
Qed.

Lemma in_heads u t v : In v (heads n u t) <-> v <> u /\ reaches D u v /\ reaches D v t.
Proof.
  unfold heads.
  destruct (_ <=? _); rewrite in_filter', andb_true_iff, negb_true_iff, Pos.eqb_neq;
    rewrite ?in_onward, ?in_backward, ?inside_onward, ?inside_backward; tauto.
Qed.

Lemma onward_grows_by_one u x y k :
  within (distance (onward n u)) x k -> In (x, y) D -> within (distance (onward n u)) y (k + 1).
Proof. unfold onward. rewrite forwards_is_the_network, <- in_next. apply from_closes. Qed.

Lemma onward_starts_at_zero u : within (distance (onward n u)) u 0.
Proof. unfold onward. rewrite forwards_is_the_network. apply from_closes. Qed.

Lemma no_walk_is_shorter u p t : walk D u p t -> within (distance (backward n t)) u (N.of_nat (length (tl p))).
Proof.
  unfold backward. rewrite backwards_is_the_reverse.
  induction 1 as [|u v p t link W IH]; [apply from_closes|].
  destruct (walk_starts _ _ _ _ W) as [rest ->]. eapply within_more.
  - apply (proj1 (from_closes _ _) v u _ IH). now apply in_next, in_reversed.
  - cbn [tl length]. lia.
Qed.

Lemma extend_keeps g near t q fuel : forall left passed found u,
  In q found -> In q (extend g near t fuel left passed found u).
Proof.
  induction fuel as [|? fuel IH]; intros left passed found u old; cbn [extend]; destruct (Pos.eqb u t);
    auto with datatypes.
  destruct left; [easy|].
  apply fold_keeps; [|easy].
  intros. destruct (_ && _); auto.
Qed.

Lemma extend_finds u p t : walk D u p t -> forall fuel left passed found,
  NoDup (rev passed ++ p) -> (length (tl p) <= length fuel)%nat -> N.of_nat (length (tl p)) <= left ->
  In (rev passed ++ p) (extend (graph_of D) (backward n t) t fuel left passed found u).
Proof.
  induction 1 as [t|u v p t link W IH]; intros fuel left passed found simple fuelled short.
  { destruct fuel; cbn [extend]; rewrite Pos.eqb_refl, rev'_is_rev; now left. }
  pose proof (no_walk_is_shorter _ _ _ W) as near.
  pose proof (walk_visits_its_end _ _ _ _ W).
  destruct (walk_starts _ _ _ _ W) as [rest ->]. cbn [tl length] in *.
  destruct fuel as [|? fuel]; [easy|].
  cbn [extend length] in *. destruct (Pos.eqb_spec u t) as [->|_].
  { apply NoDup_remove_2 in simple. destruct simple. auto with datatypes. }
  destruct left as [|left]; [lia|].
  replace (rev passed ++ u :: v :: rest) with (rev (u :: passed) ++ v :: rest) in *
    by (simpl; now rewrite <- app_assoc).
  apply in_next, in_split in link as (before & after & ->).
  rewrite fold_left_app. cbn [fold_left].
  apply fold_keeps; [intros; destruct (_ && _); auto using extend_keeps|].
  rewrite (proj2 (is_within_spec _ _ _)) by (apply (within_more _ _ _ _ near); lia).
  destruct (existsb _ _) eqn:again; [|apply IH; [easy|lia..]].
  apply existsb_exists in again as (? & there%in_rev & <-%Pos.eqb_eq).
  apply NoDup_remove_2 in simple. destruct simple. auto with datatypes.
Qed.

Lemma paths_hold_each_base_path most c p : kind I = RSPP_PL most -> base_path D most c p -> In p (paths n c).
Proof.
  intros K (W & simple & short). unfold paths.
  rewrite forwards_is_the_network. cbn [problem_of survey_of].
  rewrite K, rev'_is_rev, <- in_rev.
  apply (extend_finds _ _ _ W _ _ []); [easy| |destruct p; cbn [tl length] in *; lia].
  apply NoDup_incl_length; [now destruct simple; [constructor|]|].
  clear - W. induction W as [|u v p t link W IH]; [easy|].
  destruct (walk_starts _ _ _ _ W) as [rest ->].
  intros x [<-|]; eauto using head_is_somewhere.
Qed.

Lemma witness_follows_a_path H c w : kind I <> RSPP -> proper (kind I) c = true -> witness (kind I) D H c w ->
  exists p, In p (paths n c) /\ subsequence w p /\ ends p = ends_of c.
Proof.
  intros routed P [_ allowed]. destruct (kind I) as [| |most] eqn:K; [|easy|].
  - exists (route c). unfold paths. simpl. rewrite K. apply proper_route in P.
    simpl. tauto.
  - destruct allowed as (p & B & S). exists p.
    eauto using paths_hold_each_base_path, walk_has_its_ends, (proj1 B).
Qed.
End Survey.
