(* No parcel can meet two blocks, so one block a commodity is enough, if it has the edges of all of them. *)
From Certsort Require Export Shrinking.

(* A member's place is its block, which goes by its first member, and its position there. *)
Record layout :=
  { names : list facility; positions : list positive; place : trie (facility * positive); seats : table facility }.

Definition positions_in (block : path) : trie facility := fst (numbered block).

Definition layout_of (blocks : list path) : layout :=
  let all := flat_map' (fun b => let members := positions_in b in
                                 map' (fun i => (get_or xH i members, (first b, i))) (keys members)) blocks in
  {| names := map' first blocks; positions := keys (positions_in (hd [] blocks)); place := trie_of all;
     seats := fold_left (fun m e => put_cell (snd e) (fst e) m) all Empty |}.

Definition member (l : layout) (seat : facility * positive) : facility := cell xH seat (seats l).
Definition block_of (l : layout) (v : facility) : option facility := option_map fst (get v (place l)).
Definition is_in (l : layout) (b v : facility) : bool :=
  match block_of l v with Some a => Pos.eqb a b | None => false end.

(* The member of block b that is in v's position, or v if that is in no block. *)
Definition twin (l : layout) (b v : facility) : facility :=
  match get v (place l) with Some (_, i) => member l (b, i) | None => v end.

Definition same_limit (a b : option N) : bool :=
  match a, b with Some x, Some y => x =? y | None, None => true | _, _ => false end.

(* The blocks have one size and, position by position, the same sort points; and no member is an end. *)
Definition alike (I : instance) (target : option N) (l : layout) : bool :=
  let points := sort_points' I target in
  let '(ends, named, numbers) := (end_set I, set_of (names l), set_of (positions l)) in
  all_new Empty (names l) &&
  forallb (fun v => let '(b, i) := get_or (xH, xH) v (place l) in
             negb (has v ends) && has b named && has i numbers && Pos.eqb (member l (b, i)) v &&
             same_limit (points v) (points (member l (first (names l), i)))) (keys (place l)) &&
  let is_taken seat := match get (member l seat) (place l) with Some own => same_pair own seat | None => false end in
  forallb (fun b => forallb (fun i => is_taken (b, i)) (positions l)) (names l).

(* No path leaves a block and then comes to one. *)
Definition apart (D : list lane) (l : layout) : bool :=
  let g := graph_of D in
  let leaves (e : lane) := match block_of l (fst e) with Some b => negb (is_in l b (snd e)) | None => false end in
  let beyond := search (next g) never (everywhere g) (map' snd (filter' leaves D)) in
  forallb (fun v => negb (has v beyond)) (keys (place l)).

Definition pooled_edges (D : list lane) (l : layout) (kept : list facility) : list lane :=
  let shared := distinct (map' (rename (twin l (first (names l)))) D) in
  let touching := filter' (fun e => has (fst e) (place l) || has (snd e) (place l)) shared in
  rev_append shared (flat_map' (fun b => map' (rename (twin l b)) touching) kept).

Definition pool (I : instance) (target : option N) (blocks : list path) : option instance :=
  let (D, l) := (network' I, layout_of blocks) in
  if inner_groups I blocks && alike I target l && apart D l
  then Some (with_edges I (pooled_edges D l (firstn (N.to_nat (size (commodities I))) (names l))))
  else None.

Lemma few_can_move_to_the_front (used : list positive) : forall kept : list positive,
  NoDup kept -> (length used <= length kept)%nat ->
  exists move, (forall a, In a used -> In (move a) kept) /\
               forall a b, In a used -> In b used -> move a = move b -> a = b.
Proof.
  induction used as [|x used IH]; intros kept distinct few; [now exists (fun a => a)|].
  destruct distinct as [|y kept new distinct]; [easy|].
  destruct (IH kept distinct) as (move & into & injective); [simpl in few; lia|].
  exists (fun a => if Pos.eqb x a then y else move a). split.
  - intros a there. destruct (Pos.eqb_spec x a), there; simpl; auto; easy.
  - intros a b A B.
    destruct (Pos.eqb_spec x a), (Pos.eqb_spec x b), A, B; try congruence; auto; intros E; destruct new;
      (rewrite E + rewrite <- E); now auto.
Qed.

Section Soundness.
Variables (I : instance) (target : option N) (l : layout).
Hypotheses (are_alike : alike I target l = true) (are_apart : apart (network I) l = true).
Local Notation D := (network I).

Lemma member_is_in_its_seat v b i : get v (place l) = Some (b, i) ->
  has v (end_set I) = false /\ In b (names l) /\ In i (positions l) /\ member l (b, i) = v /\
  sort_points I target v = sort_points I target (member l (first (names l), i)).
Proof.
  intros E. apply andb_prop in are_alike as [[_ each]%andb_prop _].
  apply all_pass with (x := v) in each; [|apply in_keys, has_iff_get; eauto].
  unfold get_or in each. rewrite E in each.
  rewrite !andb_true_iff, negb_true_iff, !has_set_of, Pos.eqb_eq, !sort_points'_is_sort_points in each.
  destruct each as [[[[? ?] ?] ?] same]. do 4 (split; [easy|]).
  destruct (sort_points I target v), (sort_points I target (member l (first _, i))); try easy.
  f_equal. now apply N.eqb_eq.
Qed.

Lemma twin_is_in_its_seat v a b i :
  get v (place l) = Some (a, i) -> In b (names l) -> get (twin l b v) (place l) = Some (b, i).
Proof.
  intros E named. unfold twin. rewrite E.
  apply member_is_in_its_seat in E as (_ & _ & position & _).
  apply andb_prop in are_alike as [_ each].
  apply (all_pass _ _ _ each) in named.
  apply (all_pass _ _ _ named) in position.
  destruct (get _ _) as [seat|]; [|easy].
  destruct (same_pair_spec seat (b, i)); congruence.
Qed.

Lemma paths_meet_one_block u v a b : reaches D u v -> block_of l u = Some a -> block_of l v = Some b -> a = b.
Proof.
  intros R U V. unfold apart in are_apart.
  set (exits := map' snd _) in are_apart.
  destruct (search_closes (next (graph_of D)) never (fun _ => eq_refl) (everywhere (graph_of D))) with exits
    as [C starts].
  { intros x y ?%in_next. eauto using head_is_somewhere. }
  set (beyond := search _ _ _ exits) in *.
  apply (reaches_keeps (fun x => block_of l x = Some a \/ has x beyond = true)) in R as [|there];
    [congruence| | |now left].
  - apply all_pass with (x := v) in are_apart; [now rewrite there in are_apart|].
    apply in_keys. unfold block_of, has in *. now destruct (get v (place l)).
  - intros x y edge [X|X]; [|right; now apply (closed_finds_next _ _ _ _ C X), in_next].
    destruct (is_in l a y) eqn:Y.
    + left. unfold is_in in Y. destruct (block_of l y); [|easy].
      f_equal. now apply Pos.eqb_eq.
    + right.
      apply within_is_found with 0, starts, (in_map' snd (x, y)), in_filter'.
      cbn [fst snd]. now rewrite X, Y.
Qed.

Lemma twin_of_twin a b v : In a (names l) -> twin l b (twin l a v) = twin l b v.
Proof.
  intros named. destruct (get v (place l)) as [[own i]|] eqn:E.
  - unfold twin at 1 3. now rewrite (twin_is_in_its_seat _ _ _ _ E named), E.
  - unfold twin. now rewrite !E.
Qed.

Lemma outsider_has_one_twin a b v : In a (names l) -> has (twin l a v) (place l) = false -> twin l b v = twin l a v.
Proof.
  intros named. destruct (get v (place l)) as [[own i]|] eqn:E.
  - unfold has. now rewrite (twin_is_in_its_seat _ _ _ _ E named).
  - unfold twin. now rewrite E.
Qed.

Lemma copies_have_all_edges kept b x y : incl kept (names l) -> In b (first (names l) :: kept) -> In (x, y) D ->
  In (twin l b x, twin l b y) (pooled_edges D l kept).
Proof.
  intros named which edge. unfold pooled_edges.
  set (one := first (names l)) in *. apply in_rev_append.
  apply (in_map' (rename (twin l one))), in_distinct in edge.
  destruct which as [<-|copy]; [now left|].
  assert (One : In one (names l)) by (apply named in copy; unfold one; destruct (names l); [easy|now left]).
  destruct (has (twin l one x) (place l) || has (twin l one y) (place l)) eqn:touches.
  - right. apply in_flat_map'. exists b. split; [easy|].
    rewrite <- (twin_of_twin one b x), <- (twin_of_twin one b y) by easy.
    now apply (in_map' (rename (twin l b)) (twin l one x, twin l one y)), in_filter'.
  - left. apply orb_false_elim in touches as [X Y].
    now rewrite !(outsider_has_one_twin one b).
Qed.

Definition only_in (used : list facility) (v : facility) : bool :=
  match block_of l v with Some b => if in_dec Pos.eq_dec b used then true else false | None => true end.

Lemma only_in_spec used v : only_in used v = true <-> forall b, block_of l v = Some b -> In b used.
Proof.
  unfold only_in.
  destruct (block_of l v); [destruct (in_dec _ _ _)|]; intuition (congruence || auto).
Qed.

Definition keeps_to (used : list facility) (w : path) : Prop :=
  forall v b, In v w -> block_of l v = Some b -> In b used.

Lemma block_is_named v b : block_of l v = Some b -> In b (names l).
Proof.
  unfold block_of. destruct (get v _) as [[a i]|] eqn:E; [|easy].
  intros [= ->]. now apply member_is_in_its_seat in E.
Qed.

Section Plan.
Variable H : list lane.
Hypotheses (P : plan I H) (met : meets I H target).

Lemma walk_keeps_to_its_first_block s w t a : walk H s w t -> block_of l s = Some a -> keeps_to [a] w.
Proof.
  intros W S v b stop V. left.
  eauto using paths_meet_one_block, plan_reaches_in_network, walk_reaches_its_stops.
Qed.

Lemma walk_needs_one_block s w t :
  walk H s w t -> exists used, incl used (names l) /\ (length used <= 1)%nat /\ keeps_to used w.
Proof.
  revert s. induction w as [|x w IH]; intros s W; [inversion W|].
  destruct (walk_starts _ _ _ _ W) as [? [= -> <-]].
  destruct (block_of l s) as [a|] eqn:S.
  - exists [a]. split; [intros ? [<-|[]]; now apply block_is_named with s|].
    split; [easy|].
    now apply walk_keeps_to_its_first_block with s t.
  - inversion W as [|? v ? ? _ onwards]; subst.
    + exists []. split; [easy|].
      split; [auto|].
      intros ? ? [<-|[]]. congruence.
    + destruct (IH v onwards) as (used & ? & ? & rest). exists used.
      do 2 (split; [easy|]).
      intros x b [<-|]; [congruence|now apply rest].
Qed.

Lemma each_commodity_needs_one_block :
  exists used, incl used (names l) /\ (length used <= length (commodities I))%nat /\
  forall c, In c (commodities I) -> exists w, walk H (source c) w (destination c) /\ keeps_to used w.
Proof.
  pose proof (plan_serves P) as served.
  induction (commodities I) as [|c cs IH]; [now exists []|].
  destruct IH as (used & ? & ? & others); [auto with datatypes|].
  destruct (served c (or_introl eq_refl)) as (w & W & _).
  destruct (walk_needs_one_block _ _ _ W) as (own & ? & ? & ?).
  exists (own ++ used). split; [now apply incl_app|].
  split; [rewrite app_length; simpl; lia|].
  unfold keeps_to in *. setoid_rewrite in_app_iff.
  intros ? [<-|(w' & ? & ?)%others]; [exists w|exists w']; eauto.
Qed.

(* The plan's lanes in the blocks that it uses are moved, block by block, to blocks that are kept. *)
Variables (used kept : list facility) (move : facility -> facility).
Hypothesis kept_named : incl kept (names l).
Hypothesis into : forall a, In a used -> In (move a) kept.
Hypothesis injective : forall a b, In a used -> In b used -> move a = move b -> a = b.

Definition moved (v : facility) : facility := match block_of l v with Some b => twin l (move b) v | None => v end.
Definition used_lanes : list lane := filter (fun e => only_in used (fst e) && only_in used (snd e)) H.

Lemma moved_keeps_its_position v : only_in used v = true ->
  get v (place l) = None /\ moved v = v \/
  exists b i, In b used /\ get v (place l) = Some (b, i) /\ get (moved v) (place l) = Some (move b, i).
Proof.
  rewrite only_in_spec. unfold moved, block_of.
  destruct (get v _) as [[b i]|] eqn:E; [|auto].
  intros B. specialize (B b eq_refl). right. exists b, i. simpl.
  eauto 6 using twin_is_in_its_seat.
Qed.

Lemma moved_keeps_its_sort_points v : only_in used v = true -> sort_points I target (moved v) = sort_points I target v.
Proof.
  intros [[_ ->]|(b & i & _ & before & after)]%moved_keeps_its_position; [easy|].
  apply member_is_in_its_seat in before, after. intuition congruence.
Qed.

Lemma moved_facilities_stay_apart u v : only_in used u = true -> only_in used v = true -> moved u = moved v -> u = v.
Proof.
  intros U%moved_keeps_its_position V%moved_keeps_its_position same.
  destruct U as [[]|(b & i & ? & U & ?)], V as [[]|(b' & i' & ? & V & ?)]; try congruence.
  assert (b' = b) as -> by (apply injective; congruence).
  assert (i' = i) as -> by congruence.
  apply member_is_in_its_seat in U, V. intuition congruence.
Qed.

Lemma ends_are_not_moved v : has v (end_set I) = true -> moved v = v.
Proof.
  intros is_end. unfold moved, block_of.
  destruct (get v (place l)) as [[]|] eqn:E; [|easy].
  apply member_is_in_its_seat in E as []. congruence.
Qed.

Lemma moved_lanes_meet : meets I (map (rename moved) used_lanes) target.
Proof.
  intros x most limit.
  destruct (find (fun e => Pos.eqb (moved (fst e)) x) used_lanes) as [[u v]|] eqn:E.
  - apply find_some in E as [[_ [U _]%andb_prop]%filter_In <-%Pos.eqb_eq].
    cbn [fst] in *.
    rewrite moved_keeps_its_sort_points in limit by easy.
    rewrite (lanes_out_map _ _ u).
    + unfold used_lanes. rewrite lanes_out_filter. now apply met.
    + intros [y z] [_ [Y _]%andb_prop]%filter_In.
      now apply moved_facilities_stay_apart.
  - rewrite lanes_out_none; [lia|].
    intros v (e & [= same _] & held%(find_none _ _ E))%in_map_iff.
    now apply Pos.eqb_neq in held.
Qed.

Lemma ends_of_a_path_move_together u v : reaches D u v -> only_in used u = true -> only_in used v = true ->
  exists b, In b (first (names l) :: kept) /\ moved u = twin l b u /\ moved v = twin l b v.
Proof.
  rewrite !only_in_spec. intros R U V. unfold moved.
  assert (outside : forall b x, block_of l x = None -> x = twin l b x).
  { unfold block_of, twin. intros b x. now destruct (get x _). }
  destruct (block_of l u) as [a|] eqn:A, (block_of l v) as [b|] eqn:B.
  - rewrite (paths_meet_one_block _ _ _ _ R A B). exists (move b).
    auto 6 with datatypes.
  - exists (move a). auto 6 with datatypes.
  - exists (move b). auto 6 with datatypes.
  - exists (first (names l)). auto 6 with datatypes.
Qed.

Lemma moved_lanes_are_in_closure x y : In (x, y) (map (rename moved) used_lanes) -> reaches (pooled_edges D l kept) x y.
Proof.
  intros ([u v] & [= <- <-] & [held [U V]%andb_prop]%filter_In)%in_map_iff.
  destruct (plan_is_in_closure P _ _ held) as [_ R].
  destruct (ends_of_a_path_move_together u v R U V) as (b & ? & -> & ->).
  revert R. apply reaches_renamed. auto using copies_have_all_edges.
Qed.

Lemma walk_takes_used_lanes s w t : walk H s w t -> keeps_to used w -> walk used_lanes s w t.
Proof.
  unfold keeps_to.
  induction 1 as [|s v p t link W IH]; intros inside; [constructor|].
  destruct (walk_starts _ _ _ _ W) as [rest ->].
  apply Definitions.move with v; [|eauto with datatypes].
  apply filter_In. rewrite andb_true_iff, !only_in_spec. cbn [fst snd].
  eauto 7 with datatypes.
Qed.

Lemma moved_lanes_serve c w : In c (commodities I) -> walk H (source c) w (destination c) -> keeps_to used w ->
  reaches (map (rename moved) used_lanes) (source c) (destination c).
Proof.
  intros [S T]%ends_are_in_end_set W inside.
  rewrite <- (ends_are_not_moved _ S), <- (ends_are_not_moved _ T).
  apply (reaches_renamed moved used_lanes).
  - intros x y. apply (in_map (rename moved) used_lanes (x, y)).
  - exists w. now apply walk_takes_used_lanes.
Qed.
End Plan.

Lemma used_blocks_fit_among_the_first count used : incl used (names l) -> (length used <= count)%nat ->
  exists move, (forall a, In a used -> In (move a) (firstn count (names l))) /\
               forall a b, In a used -> In b used -> move a = move b -> a = b.
Proof.
  intros named few.
  destruct (few_can_move_to_the_front (nodup Pos.eq_dec used) (firstn count (names l))) as (move & into & injective).
  - apply andb_prop in are_alike as [[[distinct _]%all_new_has_no_repeats _]%andb_prop _].
    rewrite <- (firstn_skipn count (names l)) in distinct.
    induction (skipn _ _); [now rewrite app_nil_r in distinct|].
    apply NoDup_remove_1 in distinct. auto.
  - rewrite firstn_length. apply Nat.min_glb; [rewrite <- few|];
      (apply NoDup_incl_length; [apply NoDup_nodup|]); intros b ?%nodup_In; auto.
  - setoid_rewrite nodup_In in into. setoid_rewrite nodup_In in injective.
    now exists move.
Qed.

Lemma pooling_keeps_a_plan : kind I = RSPP -> feasible I target ->
  feasible (with_edges I (pooled_edges D l (firstn (length (commodities I)) (names l)))) target.
Proof.
  intros K (H & P & met).
  destruct (each_commodity_needs_one_block H P) as (used & named & few & served).
  destruct (used_blocks_fit_among_the_first _ _ named few) as (move & into & injective).
  set (kept := firstn _ _) in *.
  assert (kept_named : incl kept (names l)).
  { rewrite <- (firstn_skipn (length (commodities I)) (names l)).
    apply incl_appl, incl_refl. }
  apply (lanes_tidy_on_new_edges _ _ _ (map (rename (moved move)) (used_lanes H used))).
  - exact K.
  - now apply moved_lanes_meet with kept.
  - now apply moved_lanes_are_in_closure.
  - intros c listed. destruct (served c listed) as (w & W & inside).
    now apply moved_lanes_serve with w.
Qed.
End Soundness.

Theorem pool_is_sound I target blocks J :
  kind I = RSPP -> pool I target blocks = Some J -> feasible I target -> feasible J target.
Proof.
  unfold pool. rewrite network'_is_network, size_is_length, Nat2N.id.
  destruct (_ && _) eqn:E; [|easy].
  apply andb_prop in E as [[_ ?]%andb_prop ?]. intros K [= <-].
  now apply pooling_keeps_a_plan.
Qed.
