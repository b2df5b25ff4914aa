(* Facts about the sort points that a plan adds. A plan that adds none meets its target. *)
From Certsort Require Export Sums.

Definition allows (l : option N) (n : N) : bool := match l with Some most => n <=? most | None => true end.

Lemma allows_spec l n : allows l n = true <-> under n l.
Proof.
  unfold under. destruct l; [|easy]. cbn. rewrite N.leb_le.
  split; [now intros ? ? [= <-]|auto].
Qed.

Definition no_terms : terms := {| required := []; forbidden := []; room := fun _ => None |}.
Definition unfixed (R : terms) : bool := match required R, forbidden R with [], [] => true | _, _ => false end.

Lemma every_plan_obeys_no_terms H : obeys no_terms H.
Proof. now split. Qed.

Section Plan.
Variables (I : instance) (H : list lane) (target : option N).
Local Notation gain := (fun u => Z.of_N (beyond I H target u)).

Lemma extra_is_a_sum : Z.of_N (extra I H target) = sum gain (nodup Pos.eq_dec (map fst H)).
Proof. unfold extra. induction (nodup _ _); [easy|]. rewrite sum_cons. cbn [map fold_right]. lia. Qed.

Lemma only_tails_gain u : 0 < beyond I H target u -> In u (map fst H).
Proof.
  unfold beyond, lanes_out. destruct (sort_points I target u); [|easy].
  destruct (filter _ H) as [|l] eqn:E; [cbn; lia|]. intros _.
  assert (there : In l (l :: l0)) by now left.
  rewrite <- E in there. apply filter_In in there as [? <-%Pos.eqb_eq]. now apply in_map.
Qed.

Lemma gains_add_up us : NoDup us -> (sum gain us <= Z.of_N (extra I H target))%Z.
Proof.
  intros set. rewrite extra_is_a_sum. apply sum_over_more; [lia|easy|].
  intros u _ ?. apply nodup_In, only_tails_gain. lia.
Qed.

Lemma gain_is_within_extra u : beyond I H target u <= extra I H target.
Proof.
  pose proof (gains_add_up [u]) as one. rewrite sum_cons, sum_nil in one.
  assert (NoDup [u]) as set%one by (constructor; [easy|constructor]). lia.
Qed.

Lemma meets_by_adding_nothing R : meets I H target <-> attains I R H (Extra target) (Some 0).
Proof.
  split.
  - intros met. assert (none : forall u, beyond I H target u = 0).
    { intros u. specialize (met u). unfold beyond.
      destruct (sort_points I target u) as [c|]; [specialize (met c eq_refl); lia|easy]. }
    split; [|intros u ? _; rewrite none; lia].
    intros ? [= <-]. unfold extra. induction (nodup _ _); [easy|]. cbn [map fold_right]. now rewrite none.
  - intros [total _] u most E. specialize (total 0 eq_refl).
    pose proof (gain_is_within_extra u) as one. unfold beyond in one. rewrite E in one. lia.
Qed.
End Plan.

Definition looser (a b : option N) : Prop := forall B, a = Some B -> exists A, b = Some A /\ A <= B.

Lemma looser_targets_add_less I R H high low pool :
  looser high low -> attains I R H (Extra low) pool -> attains I R H (Extra high) pool.
Proof.
  intros loose [total each].
  assert (less : forall u, beyond I H high u <= beyond I H low u).
  { intros u. unfold beyond, sort_points. destruct (find _ _); [easy|].
    destruct high as [B|]; [|lia]. destruct (loose B eq_refl) as (A & -> & ?). lia. }
  split; [|intros u most E; now rewrite less, (each u most E)].
  intros most E. rewrite <- (total most E). unfold extra. clear total.
  induction (nodup _ _) as [|u]; [easy|]. cbn [map fold_right]. specialize (less u). lia.
Qed.

Lemma looser_values_are_achievable I R q high low : looser high low -> achievable I R q low -> achievable I R q high.
Proof.
  intros loose (H & P & O & met). exists H. do 2 (split; [easy|]). destruct q.
  - apply (meets_by_adding_nothing I H _ R) in met.
    now apply (meets_by_adding_nothing I H _ R), looser_targets_add_less with low.
  - destruct met as [total each]. split; [|easy].
    intros B (A & ?%total & ?)%loose. lia.
Qed.

Theorem feasible_is_achievable_on_no_terms I target : feasible I target <-> achievable I no_terms Target target.
Proof. split; [intros (H & ? & ?)|intros (H & ? & _ & ?)]; exists H; auto using every_plan_obeys_no_terms. Qed.
