(* The reductions keep the answer and their promises, on every input. Problems.v and Definitions.v define the words.
   The constructions need not be read: `reduce --verified` runs them. Their running time is not proved. *)
From Certsort Require Import StarProof Partition Problems.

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
