(* The tests of Confirm.v are sound. *)
From Certsort Require Export Renaming Confirm.

Lemma output_is_renamed p q :
  is_output p q = true -> target_of p = target_of q /\ same_but_for_names (asked p) (asked q).
Proof.
  unfold is_output. cbv zeta. generalize (pairing (mentions (asked q)) (mentions (asked p))) as back.
  generalize (pairing (mentions (asked p)) (mentions (asked q))) as new. intros new back.
  rewrite !andb_true_iff, !N.eqb_eq, forallb_forall. intros [[[T C] undone] E].
  destruct (same_instance _ _) as [->|]; [|easy]. split; [easy|]. exists new. repeat split.
  - intros u v U%undone%Pos.eqb_eq V%undone%Pos.eqb_eq. congruence.
  - now destruct (capacities (asked p)).
Qed.

Lemma output_has_the_answer p q : is_output p q = true -> (is_yes p <-> is_yes q).
Proof. intros [T R]%output_is_renamed. unfold is_yes. rewrite T. now apply renaming_keeps_the_answer. Qed.

Lemma output_for_has_the_answer k l construction q (P : Prop) : is_output_for k l construction q = true ->
  (forall j, j = k \/ j = l -> (P <-> is_yes (construction j))) -> (P <-> is_yes q).
Proof. intros <-%output_has_the_answer right. apply right. destruct (same_problem _ _); auto. Qed.

Lemma different_numbers numbers : all_different numbers = true -> NoDup numbers.
Proof. intros new%all_new_has_no_repeats. apply (NoDup_map_inv N.succ_pos), new. Qed.

Lemma sets_are_proper sets : are_proper_sets sets = true -> proper_sets sets.
Proof.
  intros all set [filled ?%different_numbers]%(all_pass _ _ _ all)%andb_true_iff. split; [now intros ->|easy].
Qed.

Lemma numbers_are_proper numbers : are_proper_numbers numbers = true -> proper_numbers numbers.
Proof.
  unfold are_proper_numbers. cbv zeta. rewrite !andb_true_iff, !N.eqb_eq, N.ltb_lt.
  intros [[[[M L] S] D%different_numbers] all]. eexists _, _. repeat (split; [eassumption|]).
  now intros n [?%N.ltb_lt ?%N.ltb_lt]%(all_pass _ _ _ all)%andb_true_iff.
Qed.
