(* The designs of Theorems 5.3 and 5.5 pass the tests. Each is a finite computation. *)
From Certsort Require Export Filling GadgetProof.

Definition from (u : positive) : list positive -> list lane := map (pair u).

Section Lanes.
Local Open Scope positive_scope.

Definition free_variable (value : bool) : list lane :=
  if value then from 4 [5; 2] ++ from 2 [6; 7] else from 4 [7; 1] ++ from 1 [5; 6].
Definition free_clause (i : positive) : list lane := (i, 6) :: from 4 [1; 5] ++ from 5 [2; 3].

Definition fixed_variable (value : bool) : list lane :=
  if value then from 4 [2; 10; 11; 12] ++ from 2 [13; 14; 15; 16]
  else from 4 [1; 14; 15; 16] ++ from 1 [10; 11; 12; 13].
Definition fixed_clause (i : positive) : list lane :=
  let '(a, b, c) := match i with 1 => (1, 6, 7) | 2 => (6, 2, 7) | _ => (6, 7, 3) end in
  from 4 [10; 11; 5; 7] ++ from 5 [12; 13; 6; i] ++ from 6 [14; 15] ++ from 7 [16; 17] ++
  from a [18; 19] ++ from b [20; 21] ++ from c [22; 23].
End Lanes.

Ltac by_computing := first [intros i [<-|[<-|[<-|[]]]]|intros []|idtac]; now vm_compute.

Theorem free_design_is_right f : two_two f -> let q := two_two_to_rspp_pl f in
  (satisfiable f <-> is_yes q) /\ asks q (RSPP_PL 4) 2 /\ degree_at_most q 7 /\ instance_size q <= 168 * len f.
Proof.
  intros form. assert (made : forall g, well_made free_design (paths_of free_design g) (ports g) = true)
    by by_computing.
  split; [|split; [|split]].
  - apply (design_keeps_the_answer free_design 1 free_variable free_clause made); [by_computing..|easy].
  - exact (assemble_asks f form _ made).
  - apply (assemble_degree f form _ made); [easy|by_computing].
  - apply (assemble_size f form _ made 42). by_computing.
Qed.

Theorem fixed_design_is_right f : two_two f -> let q := two_two_to_spp f in
  (satisfiable f <-> is_yes q) /\ asks q SPP 4 /\ routes_at_most q 5 /\ degree_at_most q 11 /\
  instance_size q <= 688 * len f.
Proof.
  intros form. assert (made : forall g, well_made fixed_design (paths_of fixed_design g) (ports g) = true)
    by by_computing.
  split; [|split; [|split; [|split]]].
  - apply (design_keeps_the_answer fixed_design 2 fixed_variable fixed_clause made); [by_computing..|exact form].
  - exact (assemble_asks f form _ made).
  - exact (routes_are_short f form _ made).
  - apply (assemble_degree f form _ made); [easy|by_computing].
  - apply (assemble_size f form _ made 172). by_computing.
Qed.

Theorem sat_to_rspp_pl_is_right f : let q := sat_to_rspp_pl f in
  (satisfiable f <-> is_yes q) /\ asks q (RSPP_PL 4) 2 /\ degree_at_most q 7 /\
  instance_size q <= 168 * 10540 * formula_size f.
Proof.
  destruct (step_is_right f) as (same & (keeps & asked & degree & size)%free_design_is_right & short).
  unfold sat_to_rspp_pl. cbv zeta. rewrite same. do 3 (split; [assumption|]). lia.
Qed.

Theorem sat_to_spp_is_right f : let q := sat_to_spp f in
  (satisfiable f <-> is_yes q) /\ asks q SPP 4 /\ routes_at_most q 5 /\ degree_at_most q 11 /\
  instance_size q <= 688 * 10540 * formula_size f.
Proof.
  destruct (step_is_right f) as (same & (keeps & asked & routes & degree & size)%fixed_design_is_right & short).
  unfold sat_to_spp. cbv zeta. rewrite same. do 4 (split; [assumption|]). lia.
Qed.
