(* Evidence that the definitions mean what the paper means: known optima follow from the theorem, and lanes that are
   plainly no plan are proved to be none. *)
From Certsort Require Import Checker.
Local Open Scope positive_scope.

Definition along (p : path) := {| source := first p; destination := final p; route := p |}.
Definition between (s t : facility) := {| source := s; destination := t; route := [] |}.

Definition least_target_is (I : instance) (T : N) : Prop :=
  feasible I (Some T) /\ forall T', feasible I (Some T') -> (T <= T')%N.

(* The certificate has a plan, and counts the lanes that the cited commodities need to leave their sources. *)
Definition optimum (ls : list lane) (ws ps : list path) (refuted : N) (cs : list commodity) : certificate :=
  let leaving i c := ({| blocked := N.of_nat i; why := Cut [source c] |}, 1) in
  {| on_extra := false; recorded := None; claimed := SaysOptimal;
     its_plan := Some {| lanes := ls; witnesses := ws; base_paths := ps |};
     its_refutation := Some {| refuted_target := Some refuted; refuted_extra := Some 0%N; cited := cs; shrinking := [];
       its_proof := Counting (map (fun ic => leaving (fst ic) (snd ic)) (combine (seq 0 (length cs)) cs)) [] false |} |}.

Lemma by_the_theorem I T c :
  check I no_terms None c = Accepted {| bounded := Target; says := Optimal T; lower := T; upper := Some T |} ->
  least_target_is I T.
Proof.
  intros (_ & _ & ?)%accepted_verdicts_are_correct. unfold least_target_is.
  now setoid_rewrite feasible_is_achievable_on_no_terms.
Qed.

(* Figure 1 of the paper, with the facilities v1 to v6. *)
Definition routes := [[1; 3; 6; 4; 2]; [2; 3; 5]; [3; 4; 2]; [3; 4]; [3; 6]].
Definition figure1 := {| kind := SPP; edges := []; commodities := map along routes; capacities := [] |}.
Definition figure1_free :=
  {| kind := RSPP; edges := network figure1; commodities := map (fun p => between (first p) (final p)) routes;
     capacities := [] |}.

Example figure1_needs_2 : least_target_is figure1 2.
Proof.
  now apply by_the_theorem with (optimum [(1, 2); (2, 5); (3, 4); (3, 6); (4, 2)]
    [[1; 2]; [2; 5]; [3; 4; 2]; [3; 4]; [3; 6]] [] 1 [along [3; 4]; along [3; 6]]).
Qed.

Example figure1_needs_1_on_free_routes : least_target_is figure1_free 1.
Proof.
  now apply by_the_theorem with (optimum [(1, 3); (2, 4); (3, 2); (4, 6); (6, 5)]
    [[1; 3; 2]; [2; 4; 6; 5]; [3; 2]; [3; 2; 4]; [3; 2; 4; 6]] [] 0 [between 1 2]).
Qed.

(* The centre 1 sends to three leaves, and the edges go both ways. A parcel that passes from leaf to leaf meets the
   centre twice, which a base path may not do, however long. *)
Definition star (k : problem) :=
  {| kind := k; edges := [(1, 2); (2, 1); (1, 3); (3, 1); (1, 4); (4, 1)];
     commodities := [between 1 2; between 1 3; between 1 4]; capacities := [] |}.

Example star_needs_1_on_free_routes : least_target_is (star RSPP) 1.
Proof.
  now apply by_the_theorem with (optimum [(1, 2); (2, 3); (3, 4)] [[1; 2]; [1; 2; 3]; [1; 2; 3; 4]] [] 0 [between 1 2]).
Qed.

Example star_needs_3_with_a_path_length : least_target_is (star (RSPP_PL 4)) 3.
Proof.
  pose (direct := [[1; 2]; [1; 3]; [1; 4]]).
  now apply by_the_theorem with (optimum [(1, 2); (1, 3); (1, 4)] direct direct 2 (commodities (star RSPP))).
Qed.

(* These follow from the definitions alone, with no checker. The network is 1 > 2 > 3 > 4. *)
Definition corridor (k : problem) (c : commodity) :=
  {| kind := k; edges := [(1, 2); (2, 3); (3, 4)]; commodities := [c]; capacities := [(1, Some 1%N)] |}.

Example a_plan_serves_every_commodity : ~ plan (corridor RSPP (between 1 3)) [(1, 2)].
Proof.
  intros (_ & _ & served).
  destruct (served (between 1 3)) as (w & W & _); [now left|].
  enough (3 <= 2) by easy.
  apply (reaches_keeps (fun v => v <= 2) [(1, 2)] 1); [|now exists w|easy].
  now intros u v [[= <- <-]|[]].
Qed.

Example no_lane_goes_against_the_network : ~ plan (corridor RSPP (between 1 3)) [(1, 3); (3, 2)].
Proof.
  intros (_ & closure & _). destruct (closure 3 2) as [_ R]; [simpl; auto|].
  apply (reaches_keeps (fun v => 3 <= v)) in R; [easy| |easy].
  intros u v [[=]|[[=]|[[=]|[]]]]; lia.
Qed.

Example no_lane_is_a_loop : ~ plan (corridor RSPP (between 1 3)) [(1, 3); (2, 2)].
Proof. intros (_ & closure & _). destruct (closure 2 2); simpl; auto. Qed.

Example a_witness_keeps_to_its_route : ~ plan (corridor SPP (along [1; 3])) [(1, 2); (2, 3)].
Proof.
  intros (_ & _ & served).
  destruct (served (along [1; 3])) as (w & W & S); [now left|].
  simpl in W, S. inversion W as [|? v p ? first_lane W']; subst.
  assert (v = 2) as -> by (destruct first_lane as [[=]|[[=]|[]]]; easy).
  destruct (walk_starts _ _ _ _ W') as [rest ->].
  assert (on_route : In 2 [1; 3]) by (apply (subsequence_keeps_members _ _ _ S); simpl; auto).
  now destruct on_route as [|[|[]]].
Qed.

Example a_lane_does_not_shorten_a_base_path : ~ plan (corridor (RSPP_PL 1) (between 1 3)) [(1, 3)].
Proof.
  intros (_ & _ & served).
  destruct (served (between 1 3)) as (w & _ & p & (W & _ & short) & _); [now left|].
  simpl in W. inversion W as [|? v q ? first_edge W']; subst.
  assert (v = 2) as -> by (destruct first_edge as [[=]|[[=]|[[=]|[]]]]; easy).
  inversion W' as [|? ? ? ? _ W'']; subst.
  destruct (walk_starts _ _ _ _ W'') as [rest ->]. simpl in short. lia.
Qed.

Example a_capacity_binds_whatever_the_target : ~ meets (corridor RSPP (between 1 3)) [(1, 2); (1, 3)] (Some 9%N).
Proof. intros met. now apply (met 1 1%N). Qed.

Example the_extra_counts_each_facility_once :
  extra (corridor RSPP (between 1 3)) [(1, 2); (1, 3); (1, 4); (2, 3); (2, 4)] (Some 1%N) = 3%N.
Proof. easy. Qed.

Example nothing_is_added_without_room :
  let R := {| required := []; forbidden := []; room := fun _ => Some 0%N |} in
  ~ attains (corridor RSPP (between 1 3)) R [(1, 2); (1, 3)] (Extra None) None.
Proof. intros R [_ each]. now apply (each 1 0%N). Qed.
