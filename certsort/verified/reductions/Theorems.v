(* The reductions keep the answer and their promises, on every input. Problems.v and Definitions.v define the words.
   The constructions need not be read: `reduce --verified` runs them. Their running time is not proved. *)
From Certsort Require Import Renaming StarProof Partition UnitProof Designs ConfirmProof Problems.

(* What holds of a construction's answer holds of any instance that differs from it only in names. *)
Theorem names_do_not_matter : forall I J T, same_but_for_names I J -> (feasible I T <-> feasible J T).
Proof. exact renaming_keeps_the_answer. Qed.

(* From SAT to MD-SPP with target 1, which the paper leaves open. *)
Theorem unit_reduction : forall f, let q := sat_to_spp_unit f in
  (satisfiable f <-> is_yes q) /\ asks q SPP 1 /\ instance_size q <= 512 * formula_size f ^ 2.
Proof. exact unit_is_right. Qed.

(* Theorem 5.3, from (2,2) form. *)
Theorem two_two_rspp_pl_reduction : forall f, two_two f -> let q := two_two_to_rspp_pl f in
  (satisfiable f <-> is_yes q) /\ asks q (RSPP_PL 4) 2 /\ degree_at_most q 7 /\ instance_size q <= 168 * len f.
Proof. exact free_design_is_right. Qed.

(* Theorem 5.5, from (2,2) form. *)
Theorem two_two_spp_reduction : forall f, two_two f -> let q := two_two_to_spp f in
  (satisfiable f <-> is_yes q) /\ asks q SPP 4 /\ routes_at_most q 5 /\ degree_at_most q 11 /\
  instance_size q <= 688 * len f.
Proof. exact fixed_design_is_right. Qed.

Theorem formulas_have_both_answers : let yes := to_two_two [[(1%positive, true)]] in let no := to_two_two [[]] in
  (two_two yes /\ satisfiable yes) /\ (two_two no /\ ~ satisfiable no).
Proof. exact two_two_examples. Qed.

(* The step from any formula into (2,2) form. *)
Theorem two_two_reduction : forall f, let g := to_two_two f in
  (satisfiable f <-> satisfiable g) /\ two_two g /\ len g <= 10540 * formula_size f.
Proof. exact step_is_right. Qed.

(* Theorem 5.3, from SAT. *)
Theorem rspp_pl_reduction : forall f, let q := sat_to_rspp_pl f in
  (satisfiable f <-> is_yes q) /\ asks q (RSPP_PL 4) 2 /\ degree_at_most q 7 /\
  instance_size q <= 168 * 10540 * formula_size f.
Proof. exact sat_to_rspp_pl_is_right. Qed.

(* Theorem 5.5, from SAT. *)
Theorem spp_reduction : forall f, let q := sat_to_spp f in
  (satisfiable f <-> is_yes q) /\ asks q SPP 4 /\ routes_at_most q 5 /\ degree_at_most q 11 /\
  instance_size q <= 688 * 10540 * formula_size f.
Proof. exact sat_to_spp_is_right. Qed.

(* Fact 2. The target is the greater of budget + 1 and the size of the largest set. *)
Theorem star_reduction : forall sets budget k, k = SPP \/ k = RSPP_PL 2 -> proper_sets sets ->
  let q := hitting_set_to_star sets budget k in
  let T := fold_right (fun set => N.max (len set)) (budget + 1) sets in
  (has_hitting_set sets budget <-> is_yes q) /\
  asks q k T /\ is_star q /\ routes_at_most q 2 /\ instance_size q <= 9 * (len sets + 1) * (T + 1).
Proof. exact star_is_right. Qed.

Theorem sets_have_both_answers : let sets := [[1; 2]; [2; 3]; [1; 3]] in
  proper_sets sets /\ has_hitting_set sets 2 /\ ~ has_hitting_set sets 1.
Proof. exact star_examples. Qed.

(* Theorem 3.4, from grouping. *)
Theorem grouping_reduction : forall sizes groups k, k = SPP \/ k = RSPP -> divides_evenly sizes groups ->
  let q := grouping_to_tree sizes groups k in
  (has_grouping sizes groups <-> is_yes q) /\
  asks q k 2 /\ is_tree q /\ degree_at_most q 4 /\ instance_size q <= 105 * (total sizes + len sizes + groups) ^ 2.
Proof. exact tree_is_right. Qed.

Theorem groupings_have_both_answers :
  (divides_evenly [2; 1; 3] 2 /\ has_grouping [2; 1; 3] 2) /\
  (divides_evenly [4; 1; 1] 2 /\ ~ has_grouping [4; 1; 1] 2).
Proof. exact grouping_examples. Qed.

(* Theorem 3.4, from 3-Partition. *)
Theorem partition_reduction : forall numbers k, k = SPP \/ k = RSPP -> proper_numbers numbers ->
  let q := partition_to_tree numbers k in
  (has_3_partition numbers <-> is_yes q) /\
  asks q k 2 /\ is_tree q /\ degree_at_most q 4 /\ instance_size q <= 420 * total numbers ^ 2.
Proof. exact partition_is_right. Qed.

Theorem partitions_have_both_answers : let yes := [9; 11; 15; 10; 12; 13] in let no := [16; 18; 20; 22; 24; 26] in
  (proper_numbers yes /\ has_3_partition yes) /\ (proper_numbers no /\ ~ has_3_partition no).
Proof. exact partition_examples. Qed.

(* `reduce --verified` runs one of these tests on the source and on the question q that it writes. *)
Theorem confirmed_questions_have_the_sources_answer : forall q,
  (forall f, confirms_unit f q = true \/ confirms_rspp_pl f q = true \/ confirms_spp f q = true ->
     (satisfiable f <-> is_yes q)) /\
  (forall sets budget, confirms_star sets budget q = true -> (has_hitting_set sets budget <-> is_yes q)) /\
  (forall sizes groups, confirms_grouping sizes groups q = true -> (has_grouping sizes groups <-> is_yes q)) /\
  (forall numbers, confirms_partition numbers q = true -> (has_3_partition numbers <-> is_yes q)).
Proof.
  intros q. split; [|split; [|split]].
  - intros f [C|[C|C]]; rewrite <- (output_has_the_answer _ _ C);
      [apply unit_reduction|apply rspp_pl_reduction|apply spp_reduction].
  - intros sets budget [?%sets_are_proper C]%andb_prop. apply (output_for_has_the_answer _ _ _ _ _ C).
    intros k K. now apply star_reduction.
  - intros sizes groups [[?%N.ltb_lt ?%N.eqb_eq]%andb_prop C]%andb_prop. apply (output_for_has_the_answer _ _ _ _ _ C).
    intros k K. now apply grouping_reduction.
  - intros numbers [?%numbers_are_proper C]%andb_prop. apply (output_for_has_the_answer _ _ _ _ _ C).
    intros k K. now apply partition_reduction.
Qed.
