(* Ties: where each facility has one lane at most, parcels that meet never part. Every plan leads each facility of the
   chain to its first one, the goal. But the last cannot get there. *)
From Certsort Require Export Blockers.

(* From `here`, and the facilities that are known to be further from the goal, go on to `there`. *)
Definition follow_tie (tied : table unit) (beyond : facility -> bool) (state : facility * trie unit) (there : facility) :=
  let (here, passed) := state in
  if holds (here, there) tied && negb (Pos.eqb here there) && negb (beyond there) then Some (there, put here tt passed)
  else if holds (there, here) tied then Some (there, Empty)
  else None.

Definition check_ties (n : survey) (cs : list commodity) (goal : facility) (chain : list facility) : bool :=
  let upstream := backward n goal in
  let beyond := if at_most 0 (points n goal) then Pos.eqb goal else inside (onward n goal) in
  forallb (fun u => Pos.eqb u goal || at_most 1 (points n u)) (force (members upstream)) &&
  match try_fold (follow_tie (table_of (map' ends_of cs)) beyond) chain (goal, Empty) with
  | Some (here, passed) =>
      has here passed || negb (inside upstream here) || negb (Pos.eqb here goal) && at_most 0 (points n here)
  | None => false
  end.

Section Soundness.
Variables (H : list lane) (goal : facility).

Definition further (u v : facility) : Prop :=
  forall p, walk H u p goal -> exists q, walk H v q goal /\ (length q < length p)%nat.

Lemma further_still u v w : further u v -> further v w -> further u w.
Proof. intros first second p (q & (r & ? & ?)%second & ?)%first. exists r. split; [easy|lia]. Qed.

Lemma nothing_is_further_than_itself u : reaches H u goal -> ~ further u u.
Proof.
  intros [p W] again. induction p as [p IH] using (induction_ltof1 _ (@length _)). destruct (again p W) as (q & ? & ?). eauto.
Qed.

(* There is one way on from u, and the parcel must arrive before the goal. *)
Lemma parcel_arrives_on_the_way u v : (forall x, reaches H x goal -> x <> goal -> lanes_out H x <= 1) ->
  reaches H u v -> u <> v -> ~ reaches H goal v -> further u v.
Proof.
  intros single [r R]. induction R as [|u x r v link R IH]; [easy|]. intros _ not_beyond p W.
  assert (u <> goal) by (intros ->; apply not_beyond; eexists; eauto using move).
  inversion W as [|? y q ? link' W']; subst; [easy|].
  assert (y = x) as -> by (apply (one_way_on H u); [apply single; [eexists|]|..]; eauto).
  destruct (Pos.eq_dec x v) as [<-|apart]; [now exists q; auto|].
  destruct (IH apart not_beyond q W') as (q' & ? & ?). exists q'. split; [easy|simpl; lia].
Qed.
End Soundness.

Theorem ties_are_sound I target H goal chain :
  supposed I target H -> check_ties (survey_of I target) (commodities I) goal chain = true -> False.
Proof.
  intros [P met _] [narrow E]%andb_prop. set (n := survey_of I target) in *.
  assert (few : forall k u, at_most k (points n u) = true -> lanes_out H u <= k).
  { intros k u. unfold n. rewrite points_are_sort_points. now apply few_sort_points_few_lanes. }
  assert (stuck : forall u v, at_most 0 (points n u) = true -> reaches H u v -> u = v).
  { intros u v none%few [p W]. destruct W as [|? ? ? ? link]; [easy|]. now apply no_lane_without_sort_points in link. }
  assert (single : forall x, reaches H x goal -> x <> goal -> lanes_out H x <= 1).
  { intros x R%(plan_reaches_in_network I)%(in_backward I target) ?; [|easy].
    apply (all_pass _ _ _ narrow), orb_prop in R as [?%Pos.eqb_eq|]; [easy|auto]. }
  assert (served : forall u v, holds (u, v) (table_of (map' ends_of (commodities I))) = true -> reaches H u v).
  { intros u v. rewrite holds_table_of, map'_is_map, in_map_iff. intros (c & [= <- <-] & (w & ? & _)%P). now exists w. }
  destruct (try_fold _ _ _) as [[here passed]|] eqn:followed; [|easy].
  apply (try_fold_keeps (fun s => reaches H (fst s) goal /\ forall u, has u (snd s) = true -> further H goal u (fst s)))
    in followed as [leads behind]; cbn [fst snd] in *.
  - apply orb_prop in E as [[again%behind|outside]%orb_prop|[apart dead]%andb_prop].
    + now apply nothing_is_further_than_itself in again.
    + apply (plan_reaches_in_network I), (inside_backward I target) in leads; [|easy]. fold n in leads. now rewrite leads in outside.
    + now rewrite (stuck _ _ dead leads), Pos.eqb_refl in apart.
  - clear E. intros [u known] v after _ [leads behind]. unfold follow_tie. cbn [fst snd] in *. destruct (_ && _) eqn:onwards.
    + intros [= <-]. apply andb_prop in onwards as [[R%served apart%negb_true_iff%Pos.eqb_neq]%andb_prop near%negb_true_iff].
      assert (closer : further H goal u v).
      { apply parcel_arrives_on_the_way; try easy. intros past. destruct (at_most 0 (points n goal)) eqn:dead.
        - now rewrite (stuck _ _ dead past), Pos.eqb_refl in near.
        - apply (plan_reaches_in_network I), (inside_onward I target) in past; [|easy]. fold n in past. congruence. }
      split; [destruct leads as [p (q & ? & _)%closer]; now exists q|].
      intros x. cbn [fst snd]. rewrite has_put. intros [->%Pos.eqb_eq|]%orb_prop; eauto using further_still.
    + destruct (holds (v, u) _) eqn:R; [|easy]. intros [= <-]. split; [eauto using reaches_through|].
      intros x. cbn [snd]. now rewrite has_empty.
  - split; [apply reaches_itself|]. intros u. now rewrite has_empty.
Qed.
