(* Each group becomes one flexible facility. A parcel that got to any member goes from there to its destination. *)
From Certsort Require Export Shrinking.

Definition leaders (groups : list path) : trie facility :=
  trie_of (flat_map' (fun g => map' (fun member => (member, first g)) g) groups).

Definition merge_groups (I : instance) (groups : list path) : instance :=
  let leader := leaders groups in
  let new u := get_or u u leader in
  let merged := with_capacity I (map' first groups) None in
  match kind I with
  (* A group takes its last place on a route, where it comes after all that any of its members came after. *)
  | SPP => with_routes merged (fun p => once (rev' (map' new p)))
  | _ => with_edges merged (map' (rename new) (network' I))
  end.

Lemma leader_is_of_the_group groups u x :
  get u (leaders groups) = Some x -> exists g, In g groups /\ In u g /\ In x g /\ x = first g.
Proof.
  unfold leaders. rewrite get_trie_of.
  destruct (find _ _) as [[m y]|] eqn:E; [|easy].
  intros [= ->].
  apply find_some in E as [(g & ? & there)%in_flat_map' <-%Pos.eqb_eq].
  rewrite map'_is_map in there.
  apply in_map_iff in there as (? & [= -> <-] & ?). exists g.
  destruct g; simpl; auto.
Qed.

Lemma members_have_a_leader groups g u : In g groups -> In u g -> get u (leaders groups) <> None.
Proof.
  intros ? ?. unfold leaders. rewrite get_trie_of.
  destruct (find _ _) eqn:E; [easy|].
  apply find_none with (x := (u, first g)) in E; [simpl in E; now rewrite Pos.eqb_refl in E|].
  apply in_flat_map'. exists g. split; [easy|].
  now apply (in_map' (fun member => (member, first g))).
Qed.

Lemma one_stop_is_a_subsequence v p : In v p -> subsequence [v] p.
Proof.
  induction p; [easy|].
  intros [->|]; auto using subsequence, nothing_is_a_subsequence.
Qed.

Lemma last_places_keep_the_end x t p : In x p -> x <> t -> subsequence [x; t] (nodup Pos.eq_dec (p ++ [t])).
Proof.
  intros there apart. induction p as [|y p IH]; [easy|].
  cbn [app nodup].
  destruct (in_dec _ y _) as [again|], there as [->|]; auto using subsequence.
  - apply in_app_iff in again as [|[|[]]]; [auto|congruence].
  - apply kept, one_stop_is_a_subsequence, nodup_In, in_elt.
Qed.

Section Soundness.
Variables (I : instance) (target : option N) (groups : list path).
Hypothesis inner : inner_groups I groups = true.
Let new u := get_or u u (leaders groups).

Lemma ends_have_no_leader c : In c (commodities I) ->
  get (source c) (leaders groups) = None /\ get (destination c) (leaders groups) = None.
Proof.
  intros listed.
  split; destruct (get _ _) eqn:E; try easy; apply leader_is_of_the_group in E as (g & G & U & _);
    now destruct (ends_are_in_no_group _ _ _ _ _ inner listed G U).
Qed.

Lemma ends_keep_their_names c :
  In c (commodities I) -> new (source c) = source c /\ new (destination c) = destination c.
Proof. intros [S T]%ends_have_no_leader. unfold new, get_or. now rewrite S, T. Qed.

Lemma only_itself_becomes_an_outsider u s : get s (leaders groups) = None -> new u = s -> u = s.
Proof.
  unfold new, get_or. intros outside.
  destruct (get u _) eqn:E; [intros ->|easy].
  apply leader_is_of_the_group in E as (g & G & _ & S & _).
  now destruct (members_have_a_leader _ _ _ G S).
Qed.

Lemma merged_lanes_meet H more : meets I H target -> (forall u v, In (u, v) more -> In u (map first groups)) ->
  meets (with_capacity I (map' first groups) None) (map (rename new) H ++ more) target.
Proof.
  intros met flexible u most. rewrite sort_points_with_capacity, map'_is_map.
  destruct (in_dec _ _ _) as [|other]; [easy|].
  intros ?%met.
  assert (lanes_out more u = 0) by (apply lanes_out_none; now intros v ?%flexible).
  enough (lanes_out (map (rename new) H) u <= lanes_out H u).
  { unfold lanes_out in *. rewrite filter_app, app_length. lia. }
  apply lanes_out_map. intros [x v] _. unfold rename, new, get_or. cbn [fst].
  destruct (get x _) eqn:E; [intros ->|easy].
  apply leader_is_of_the_group in E as (g & ? & _ & _ & ->). destruct other.
  now apply in_map.
Qed.

Lemma witness_goes_straight_from_a_group H H' t : get t (leaders groups) = None ->
  incl (map (rename new) H) H' -> (forall g, In g groups -> In (first g, t) H') ->
  forall p s w, NoDup (p ++ [t]) -> walk H s w t -> subsequence w (p ++ [t]) ->
  exists w', walk H' (new s) w' t /\ subsequence w' (nodup Pos.eq_dec (map new p ++ [t])).
Proof.
  intros outside renamed straight.
  assert (T : new t = t) by (unfold new, get_or; now rewrite outside).
  assert (arrived : forall q, exists w', walk H' (new t) w' t /\ subsequence w' (nodup Pos.eq_dec (q ++ [t]))).
  { exists [t]. rewrite T.
    split; [constructor|apply one_stop_is_a_subsequence, nodup_In, in_elt]. }
  induction p as [|x p IH]; intros s w simple W S; (destruct W as [|s v w t link W]; [easy|]).
  { now destruct (subsequence_keeps_members _ _ s S (or_introl eq_refl)) as [<-|[]]. }
  cbn [app] in *. inversion simple as [|? ? once simple']; subst.
  inversion S as [|? ? ? S'|? ? ? S']; subst.
  - destruct (get x (leaders groups)) as [leader|] eqn:E.
    + assert (X : new x = leader) by (unfold new, get_or; now rewrite E).
      apply leader_is_of_the_group in E as (g & G & _ & member & ->).
      exists [new x; t].
      split.
      * rewrite X. eauto using walk.
      * apply last_places_keep_the_end; [now left|].
        rewrite X. intros <-. now apply (members_have_a_leader _ _ _ G member).
    + destruct (IH v w simple' W S') as (w' & ? & ?). exists (new x :: w'). split.
      * apply move with (new v); [|easy].
        apply renamed, (in_map (rename new) _ _ link).
      * cbn [map app nodup].
        destruct (in_dec _ _ _) as [again|]; [|now constructor].
        destruct once.
        replace (new x) with x in again by (unfold new, get_or; now rewrite E).
        rewrite in_app_iff in *.
        destruct again as [(y & same & ?)%in_map_iff|]; [|auto].
        apply only_itself_becomes_an_outsider in same as <-; auto.
  - destruct (IH s (s :: w)) as (w' & ? & ?); eauto using move. exists w'.
    split; [easy|].
    cbn [map app nodup]. destruct (in_dec _ _ _); [easy|now constructor].
Qed.

Theorem merge_is_sound :
  kind I = SPP \/ kind I = RSPP -> (forall c, In c (commodities I) -> proper (kind I) c = true) ->
  feasible I target -> feasible (merge_groups I groups) target.
Proof.
  intros K routes (H & P & met). pose proof (plan_serves P) as served.
  unfold merge_groups. fold new.
  destruct K as [K|K]; rewrite K in *.
  - pose (straight := list_prod (map first groups) (map destination (commodities I))).
    apply (lanes_tidy_on_new_routes _ _ _ (map (rename new) H ++ straight)); subst straight.
    + easy.
    + apply merged_lanes_meet; [easy|].
      now intros u v ?%in_prod_iff.
    + intros c listed.
      destruct (served c listed) as (w & W & S), (ends_keep_their_names c listed) as [s t].
      destruct (proper_route c (routes c listed)) as [[= _ last] simple].
      rewrite once_is_nodup, rev'_is_rev, rev_involutive, map'_is_map, <- s.
      destruct (route c) as [|x p _] using rev_ind; [destruct W; inversion S|].
      unfold final in last. rewrite last_last in last.
      subst x. rewrite map_app. cbn [map]. fold (new (destination c)). rewrite t.
      apply (witness_goes_straight_from_a_group H) with w; auto using incl_appl, incl_refl;
        [now apply ends_have_no_leader|].
      intros g ?. apply in_app_iff. auto using in_prod, in_map.
  - apply (lanes_tidy_on_new_edges _ _ _ (map (rename new) H ++ []));
      [easy|now apply merged_lanes_meet|..]; rewrite app_nil_r.
    + intros ? ? ([u v] & [= <- <-] & [_ R]%P)%in_map_iff. revert R.
      apply (reaches_renamed new). intros x y ?.
      rewrite network'_is_network. now apply (in_map' (rename new) (x, y)).
    + intros c listed.
      destruct (served c listed) as (w & W & _), (ends_keep_their_names c listed) as [<- <-].
      apply (reaches_renamed new H); [|now exists w].
      intros x y. apply (in_map (rename new) H (x, y)).
Qed.
End Soundness.
