(* A plan proves an upper bound: its lanes are allowed, serve every commodity, and need so many sort points. *)
From Certsort Require Export Network Additions.

(* The base paths are empty unless the problem is MD-RSPP-PL. *)
Record written_plan := { lanes : list lane; witnesses : list path; base_paths : list path }.

(* Where many witnesses have the same ends, they are filed stop by stop, so that a route leads to its own. Whatever is
   found is checked afterwards, so nothing is proved about the finding. *)
Inductive tree := Tree (here : option path) (below : trie tree).
Definition bare := Tree None Empty.

Fixpoint file (w stops : path) (t : tree) : tree :=
  let (here, below) := t in
  match stops with
  | [] => Tree (Some w) below
  | v :: stops => Tree here (put v (file w stops (get_or bare v below)) below)
  end.

Fixpoint descend (stops : path) (t : tree) : option path :=
  let (here, below) := t in
  match here, stops with
  | None, v :: stops =>
      match match get v below with Some t' => descend stops t' | None => None end with
      | None => descend stops t
      | found => found
      end
  | _, _ => here
  end.

Definition crowded (ws : list path) : bool := if skipn 8 ws then false else true.

Definition witness_finder (k : problem) (ws : list path) : commodity -> option path :=
  let by_ends := index_by ends ws in
  let trees := fold_left (fun m w => let e := ends w in
    if crowded (cell [] e by_ends) then put_cell e (file w w (cell bare e m)) m else m) ws Empty in
  fun c =>
    let candidates := cell [] (ends_of c) by_ends in
    match k with
    | SPP => if crowded candidates then descend (route c) (cell bare (ends_of c) trees)
             else find (fun w => is_subsequence w (route c)) candidates
    | _ => hd_error candidates
    end.

Lemma finder_gives_a_listed_witness k ws c w : k <> SPP -> witness_finder k ws c = Some w -> In w ws.
Proof.
  intros free E. apply (index_holds_items ends ws (ends_of c)).
  unfold witness_finder in E.
  destruct k; [easy|..]; destruct (cell [] _ _); inversion E; now left.
Qed.

Definition follows_base_path (links : table unit) (most : N) (w p : path) : bool :=
  is_walk links p && all_new Empty p && (size p <=? most + 1) && same_pair (ends p) (ends w) && is_subsequence w p.

Fixpoint all_follow (links : table unit) (most : N) (ws ps : list path) : bool :=
  match ws, ps with
  | [], [] => true
  | w :: ws, p :: ps => follows_base_path links most w p && all_follow links most ws ps
  | _, _ => false
  end.

Lemma each_has_a_base_path D most c w ws : forall ps, all_follow (table_of D) most ws ps = true ->
  In w ws -> ends w = ends_of c -> exists p, base_path D most c p /\ subsequence w p.
Proof.
  induction ws as [|w' ws IH]; intros [|p ps]; try easy.
  intros [E ?]%andb_prop [->|] same; [|eauto].
  exists p.
  apply andb_prop in E as [[[[W%is_walk_sound [? _]%all_new_has_no_repeats]%andb_prop
    short%N.leb_le]%andb_prop E]%andb_prop ?%is_subsequence_sound].
  destruct (same_pair_spec (ends p) (ends w)) as [e|]; [|easy].
  rewrite same in e. injection e as s t.
  rewrite size_is_length in short. now rewrite s, t in W.
Qed.

Definition serves (k : problem) (held : table unit) (c : commodity) (w : path) : bool :=
  is_walk held w && same_pair (ends w) (ends_of c) && match k with SPP => is_subsequence w (route c) | _ => true end.

(* Any hub is sound. A busy one saves the search for nearly every lane of a strongly connected network. *)
Definition busiest (n : survey) (tails : list facility) : facility :=
  fst (fold_left (fun best u => let busy := size (next (force (backwards n)) u) in
                                if snd best <=? busy then (u, busy) else best) tails (xH, 0)).

Definition in_closure (n : survey) (ls : list lane) : bool :=
  let hub := busiest n (keys (table_of ls)) in
  let far := table_of (filter' (fun l => negb (inside (backward n hub) (fst l) && inside (onward n hub) (snd l))) ls) in
  forallb (fun u => let g := force (forwards n) in let wanted := keys (row u far) in
                    let all_found found := forallb (fun v => has v found) wanted in
                    all_found (search (next g) all_found (everywhere g) [u])) (keys far).

Lemma in_closure_sound I target ls u v :
  in_closure (survey_of I target) ls = true -> In (u, v) ls -> reaches (network I) u v.
Proof.
  unfold in_closure.
  generalize (busiest (survey_of I target) (keys (table_of ls))).
  intros hub E listed.
  destruct (inside (backward (survey_of I target) hub) u && inside (onward (survey_of I target) hub) v) eqn:near.
  { apply andb_prop in near as [?%inside_backward ?%inside_onward].
    eauto using reaches_through. }
  set (far := filter' _ ls) in E.
  assert (is_far : In (u, v) far) by (apply in_filter'; cbn [fst snd]; now rewrite near).
  apply all_pass with (x := u) in E; [|now apply (held_row_is_listed u v), holds_table_of].
  apply all_pass with (x := v) in E; [|now apply in_row_of].
  rewrite forwards_is_the_network in E.
  now apply search_finds_only_reached in E.
Qed.

(* The witness of each commodity. *)
Definition used_witnesses (I : instance) (held : table unit) (ws : list path) : option (list path) :=
  let finder := witness_finder (kind I) ws in
  try_fold (fun used c => match finder c with
                          | Some w => if serves (kind I) held c w then Some (w :: used) else None
                          | None => None end) (commodities I) [].

Definition served_by I held ws c w := witness_finder (kind I) ws c = Some w /\ serves (kind I) held c w = true.

Lemma used_witnesses_serve I held ws : forall used, used_witnesses I held ws = Some used ->
  (forall c, In c (commodities I) -> exists w, served_by I held ws c w) /\
  (forall w, In w used -> exists c, In c (commodities I) /\ served_by I held ws c w).
Proof.
  unfold used_witnesses.
  induction (commodities I) as [|c cs IH] using rev_ind; intros used; [now intros [= <-]|].
  rewrite try_fold_app. destruct (try_fold _ cs []) as [before|]; [|easy].
  destruct (IH _ eq_refl) as [all only].
  cbn [try_fold]. destruct (witness_finder _ _ c) as [w|] eqn:?; [|easy].
  destruct (serves _ _ c w) eqn:?; [|easy].
  intros [= <-]. setoid_rewrite in_app_iff.
  assert (served_by I held ws c w) by easy. split.
  - intros ? [|[<-|[]]]; eauto.
  - intros ? [<-|(? & ? & ?)%only]; eauto 6 with datatypes.
Qed.

(* The least target that the lanes meet, if they respect the capacities. *)
Definition least_target (I : instance) (held : table unit) : option N :=
  let listed := trie_of (capacities I) in
  try_fold (fun most u => let out := size (keys (row u held)) in
    match get u listed with
    | None => Some (N.max most out)
    | Some None => Some most
    | Some (Some capacity) => if out <=? capacity then Some most else None
    end) (keys held) 0.

Lemma least_target_is_met I ls T : least_target I (table_of ls) = Some T -> meets I (nodup lane_eq_dec ls) (Some T).
Proof.
  intros E u most. rewrite <- sort_points'_is_sort_points.
  unfold sort_points', get_or. intros limit.
  transitivity (size (keys (row u (table_of ls)))).
  { apply lanes_out_at_most; [apply NoDup_nodup|].
    intros v ?%nodup_In. now apply in_row_of. }
  destruct (has u (table_of ls)) eqn:listed.
  2: { unfold row, get_or, has in *.
       destruct (get u (table_of ls)); [easy|apply N.le_0_l]. }
  apply in_keys in listed. revert T most E limit. unfold least_target.
  induction (keys (table_of ls)) as [|x xs IH] using rev_ind; [easy|].
  intros T most. rewrite try_fold_app.
  destruct (try_fold _ xs 0) as [before|]; [|easy].
  cbn [try_fold]. apply in_app_iff in listed as [old|[->|[]]].
  - intros E.
    assert (before <= T) by (destruct (get x _) as [[]|]; try destruct (_ <=? _); inversion E; lia).
    specialize (IH old before). destruct (get u (trie_of _)); [eauto|].
    intros [= <-]. specialize (IH before eq_refl eq_refl). lia.
  - destruct (get u (trie_of _)) as [[c|]|]; [|easy|intros [= <-] [= <-]; lia].
    destruct (N.leb_spec (size (keys (row u (table_of ls)))) c); congruence.
Qed.

(* The sort points that the lanes add, if each facility has room for its share. *)
Definition extra_needed (I : instance) (R : terms) (target : option N) (held : table unit) : option N :=
  let own := sort_points' I target in
  let gain u := match own u with Some c => size (keys (row u held)) - c | None => 0 end in
  if forallb (fun u => allows (room R u) (gain u)) (keys held)
  then Some (Z.to_N (sum (fun u => Z.of_N (gain u)) (keys held))) else None.

Lemma extra_needed_is_enough I R target ls B :
  extra_needed I R target (table_of ls) = Some B -> attains I R (nodup lane_eq_dec ls) (Extra target) (Some B).
Proof.
  unfold extra_needed. destruct (forallb _ _) eqn:roomy; [|easy]. intros [= <-].
  set (H := nodup lane_eq_dec ls).
  pose (gain u := match sort_points' I target u with Some c => size (keys (row u (table_of ls))) - c | None => 0 end).
  assert (less : forall u, beyond I H target u <= gain u).
  { intros u. unfold beyond, gain. rewrite sort_points'_is_sort_points. destruct (sort_points I target u); [|easy].
    apply N.sub_le_mono_r, lanes_out_at_most; [apply NoDup_nodup|].
    intros v ?%nodup_In. now apply in_row_of. }
  assert (listed : forall u, 0 < beyond I H target u -> In u (keys (table_of ls))).
  { intros u ([? v] & <- & ?%nodup_In)%only_tails_gain%in_map_iff. now apply (held_row_is_listed _ v), holds_table_of. }
  split.
  - intros ? [= <-].
    enough (Z.of_N (extra I H target) <= sum (fun u => Z.of_N (gain u)) (keys (table_of ls)))%Z by (unfold gain in *; lia).
    rewrite extra_is_a_sum, sum_over_more with (ys := keys (table_of ls)); [|lia|apply NoDup_nodup|].
    + apply sum_le. intros u _. specialize (less u). lia.
    + intros u _ ?. apply listed. lia.
  - intros u most E. destruct (N.lt_ge_cases 0 (beyond I H target u)) as [there%listed|]; [|lia].
    rewrite less. apply (all_pass _ _ _ roomy), allows_spec in there. now apply there.
Qed.

Definition no_loops (ls : list lane) : bool := forallb (fun l => negb (Pos.eqb (fst l) (snd l))) ls.

Definition has_base_paths (I : instance) (p : written_plan) : bool :=
  match kind I with
  | RSPP_PL most => all_follow (table_of (network' I)) most (witnesses p) (base_paths p)
  | _ => true
  end.

(* A step along a route or a base path is in the closure already. *)
Definition unconfirmed (k : problem) (used : list path) (ls : list lane) : list lane :=
  let confirmed := table_of (match k with RSPP => [] | _ => flat_map' steps' used end) in
  filter' (fun l => negb (holds l confirmed)) ls.

Definition keeps_to (R : terms) (held : table unit) : bool :=
  forallb (fun l => holds l held) (required R) && forallb (fun l => negb (holds l held)) (forbidden R).

Lemma keeping_is_obeying R ls : keeps_to R (table_of ls) = true -> obeys R (nodup lane_eq_dec ls).
Proof.
  intros [all none]%andb_prop. split; intros l listed; rewrite nodup_In, <- holds_table_of.
  - apply (all_pass _ _ _ all listed).
  - apply not_true_iff_false, negb_true_iff, (all_pass _ _ _ none listed).
Qed.

Definition is_a_plan (I : instance) (p : written_plan) (held : table unit) : bool :=
  no_repeats (lanes p) && no_loops (lanes p) && forallb (is_walk held) (witnesses p) && has_base_paths I p &&
  match used_witnesses I held (witnesses p) with
  | Some used => in_closure (survey_of I None) (unconfirmed (kind I) used (lanes p))
  | None => false
  end.

(* The least value that the plan attains. *)
Definition check_plan (I : instance) (R : terms) (q : quantity) (p : written_plan) : option N :=
  let held := table_of (lanes p) in
  if is_a_plan I p held && keeps_to R held
  then match q with Target => least_target I held | Extra target => extra_needed I R target held end
  else None.

Lemma what_serves_is_a_witness I p c w : has_base_paths I p = true ->
  served_by I (table_of (lanes p)) (witnesses p) c w -> witness (kind I) (network I) (nodup lane_eq_dec (lanes p)) c w.
Proof.
  unfold has_base_paths, served_by, serves.
  rewrite !andb_true_iff, network'_is_network.
  intros based (found & [W%is_walk_sound its_ends] & allowed).
  destruct (same_pair_spec (ends w) (ends_of c)) as [same|]; [|easy].
  split.
  - injection same as <- <-. revert W. apply walk_in_more. intros l.
    apply nodup_In.
  - destruct (kind I); [now apply is_subsequence_sound|easy|].
    apply finder_gives_a_listed_witness in found; [|easy].
    eauto using each_has_a_base_path.
Qed.

Lemma lane_is_unconfirmed_or_a_step k used ls l : In l ls ->
  In l (unconfirmed k used ls) \/ k <> RSPP /\ exists w, In w used /\ In l (steps w).
Proof.
  intros listed. unfold unconfirmed. rewrite in_filter'.
  destruct (holds l _) eqn:confirmed; [right|now left].
  apply holds_table_of in confirmed. setoid_rewrite <- steps'_is_steps.
  rewrite <- in_flat_map'. now destruct k.
Qed.

Lemma is_a_plan_sound I p : is_a_plan I p (table_of (lanes p)) = true -> plan I (nodup lane_eq_dec (lanes p)).
Proof.
  unfold is_a_plan. rewrite !andb_true_iff. intros [[[[_ loopless] _] based] closure].
  destruct (used_witnesses _ _ _) as [used|] eqn:E; [|easy].
  apply used_witnesses_serve in E as [all only].
  split; [apply NoDup_nodup|].
  split.
  - intros u v listed%nodup_In.
    split; [now apply Pos.eqb_neq, negb_true_iff, (all_pass _ _ _ loopless listed)|].
    apply (lane_is_unconfirmed_or_a_step (kind I) used) in listed as [searched|(routed & w & is_used & step)].
    + now apply (in_closure_sound _ _ _ _ _ closure).
    + destruct (only w is_used) as (c & ? & ?).
      eauto using witness_steps_are_in_closure, what_serves_is_a_witness.
  - intros c [w served]%all. eauto using what_serves_is_a_witness.
Qed.

Theorem check_plan_sound I R q p T : check_plan I R q p = Some T -> achievable I R q (Some T).
Proof.
  unfold check_plan. destruct (_ && _) eqn:valid; [|easy].
  apply andb_prop in valid as [?%is_a_plan_sound ?%keeping_is_obeying].
  intros E. exists (nodup lane_eq_dec (lanes p)). do 2 (split; [easy|]).
  destruct q; [now apply least_target_is_met|now apply extra_needed_is_enough].
Qed.
