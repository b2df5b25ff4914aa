(* Ties: where each facility has one lane at most, parcels that meet never part. Every plan leads each facility of the
   chain to its first one, the goal. But the last cannot get there. *)
From Certsort Require Export Blockers.

(* From `here`, and the facilities that are known to be further from the goal, go on to `there`. *)
Definition follow_tie (tied : table unit) (beyond : facility -> bool) (state : facility * trie unit)
    (there : facility) : option (facility * trie unit) :=
  let (here, passed) := state in
  if holds (here, there) tied && negb (Pos.eqb here there) && negb (beyond there) then Some (there, put here tt passed)
  else if holds (there, here) tied then Some (there, Empty)
  else None.

(* Where a plan could lead from the goal. *)
Definition beyond (n : survey) (goal : facility) : facility -> bool :=
  if at_most 0 (points n goal) then Pos.eqb goal else inside (onward n goal).

Definition narrow_upstream (n : survey) (goal : facility) : bool :=
  forallb (fun u => Pos.eqb u goal || at_most 1 (points n u)) (force (members (backward n goal))).

Definition cannot_get_to (n : survey) (goal here : facility) (passed : trie unit) : bool :=
  has here passed || negb (inside (backward n goal) here) || negb (Pos.eqb here goal) && at_most 0 (points n here).

Definition check_ties (n : survey) (cs : list commodity) (goal : facility) (chain : list facility) : bool :=
  narrow_upstream n goal &&
  match try_fold (follow_tie (table_of (map' ends_of cs)) (beyond n goal)) chain (goal, Empty) with
  | Some (here, passed) => cannot_get_to n goal here passed
  | None => false
  end.

Section Soundness.
Variables (H : list lane) (goal : facility).

(* Each way from u to the goal is longer than some way from v. *)
Definition further (u v : facility) : Prop :=
  forall p, walk H u p goal -> exists q, walk H v q goal /\ (length q < length p)%nat.

Lemma further_still u v w : further u v -> further v w -> further u w.
Proof.
  intros first second p (q & (r & ? & ?)%second & ?)%first. exists r.
  split; [easy|lia].
Qed.

Lemma nothing_is_further_than_itself u : reaches H u goal -> ~ further u u.
Proof.
  intros [p W] again.
  induction p as [p IH] using (induction_ltof1 _ (@length _)).
  destruct (again p W) as (q & ? & ?). eauto.
Qed.

(* There is one way on from u, and the parcel must arrive before the goal. *)
Lemma parcel_arrives_on_the_way u v : (forall x, reaches H x goal -> x <> goal -> lanes_out H x <= 1) ->
  reaches H u v -> u <> v -> ~ reaches H goal v -> further u v.
Proof.
  intros single [r R]. induction R as [|u x r v link R IH]; [easy|].
  intros _ not_beyond p W.
  assert (u <> goal) by (intros ->; apply not_beyond; eexists; eauto using move).
  inversion W as [|? y q ? link' W']; subst; [easy|].
  assert (y = x) as -> by (apply (one_way_on H u); [apply single; [eexists|]|..]; eauto).
  destruct (Pos.eq_dec x v) as [<-|apart]; [now exists q; auto|].
  destruct (IH apart not_beyond q W') as (q' & ? & ?). exists q'.
  split; [easy|simpl; lia].
Qed.

Variables (I : instance) (target : option N).
Hypotheses (P : plan I H) (met : meets I H target).
Local Notation n := (survey_of I target).
Local Notation tied := (table_of (map' ends_of (commodities I))).

Lemma few_points_few_lanes k u : at_most k (points n u) = true -> lanes_out H u <= k.
Proof. rewrite points_are_sort_points. now apply few_sort_points_few_lanes. Qed.

Lemma dead_end_leads_nowhere u v : at_most 0 (points n u) = true -> reaches H u v -> u = v.
Proof.
  intros none%few_points_few_lanes [p W].
  destruct W as [|? ? ? ? link]; [easy|].
  now apply no_lane_without_sort_points in link.
Qed.

Lemma beyond_leaves_nothing_out v : reaches H goal v -> beyond n goal v = true.
Proof.
  intros R. unfold beyond. destruct (at_most 0 (points n goal)) eqn:dead.
  - now apply Pos.eqb_eq, dead_end_leads_nowhere.
  - now apply inside_onward, plan_reaches_in_network with H.
Qed.

Lemma upstream_has_single_lanes :
  narrow_upstream n goal = true -> forall x, reaches H x goal -> x <> goal -> lanes_out H x <= 1.
Proof.
  intros narrow x R apart.
  apply (plan_reaches_in_network _ _ _ _ P), (in_backward I target) in R.
  apply (all_pass _ _ _ narrow), orb_prop in R as [?%Pos.eqb_eq|single]; [easy|].
  now apply few_points_few_lanes.
Qed.

Lemma tied_ends_are_joined u v : holds (u, v) tied = true -> reaches H u v.
Proof.
  rewrite holds_table_of, map'_is_map, in_map_iff.
  intros (c & [= <- <-] & listed).
  destruct (plan_serves P c listed) as (w & W & _). now exists w.
Qed.

(* The plan leads from here to the goal, and each facility that was passed is further from it. *)
Definition on_the_way (state : facility * trie unit) : Prop :=
  let (here, passed) := state in reaches H here goal /\ forall u, has u passed = true -> further u here.

Lemma tie_stays_on_the_way state there after : narrow_upstream n goal = true ->
  on_the_way state -> follow_tie tied (beyond n goal) state there = Some after -> on_the_way after.
Proof.
  destruct state as [here passed]. intros narrow [leads behind].
  unfold follow_tie. destruct (_ && _) eqn:onwards.
  - intros [= <-].
    rewrite !andb_true_iff, !negb_true_iff, Pos.eqb_neq in onwards.
    destruct onwards as [[joined%tied_ends_are_joined apart] near].
    assert (closer : further here there).
    { apply parcel_arrives_on_the_way; [now apply upstream_has_single_lanes|easy|easy|].
      intros ?%beyond_leaves_nothing_out. congruence. }
    split.
    + destruct leads as [p (q & W & _)%closer]. now exists q.
    + intros x. rewrite has_put.
      intros [->%Pos.eqb_eq|]%orb_prop; eauto using further_still.
  - destruct (holds (there, here) _) eqn:joined; [|easy].
    intros [= <-]. split.
    + eauto using reaches_through, tied_ends_are_joined.
    + intros x. now rewrite has_empty.
Qed.

Lemma whatever_is_on_the_way_gets_there here passed :
  on_the_way (here, passed) -> cannot_get_to n goal here passed = true -> False.
Proof.
  intros [leads behind] [[again|outside]%orb_prop|[apart dead]%andb_prop]%orb_prop.
  - now apply behind, nothing_is_further_than_itself in again.
  - apply (plan_reaches_in_network _ _ _ _ P), (inside_backward I target) in leads.
    now rewrite leads in outside.
  - now rewrite (dead_end_leads_nowhere _ _ dead leads), Pos.eqb_refl in apart.
Qed.
End Soundness.

Theorem ties_are_sound I target H goal chain :
  plan I H -> meets I H target -> check_ties (survey_of I target) (commodities I) goal chain = true -> False.
Proof.
  intros P met [narrow stuck]%andb_prop.
  destruct (try_fold _ _ _) as [[here passed]|] eqn:followed; [|easy].
  revert stuck. apply (whatever_is_on_the_way_gets_there H); [easy..|].
  revert followed. apply try_fold_keeps.
  - intros state there after _. now apply tie_stays_on_the_way.
  - split; [apply reaches_itself|].
    intros u. now rewrite has_empty.
Qed.
