(* What `reduce --verified` runs. Each test takes a source and the question that was written for it. It passes if the
   source meets its theorem's conditions, and the question is the construction's but for names. *)
From Certsort Require Export Star Tree Unit Gadgets.

Definition renamed_instance (new : facility -> facility) (I : instance) : instance := {|
  kind := kind I; capacities := [];
  edges := map (fun e => (new (fst e), new (snd e))) (edges I);
  commodities :=
    map (fun c => {| source := new (source c); destination := new (destination c); route := map new (route c) |})
      (commodities I) |}.

Definition same_problem (k l : problem) : {k = l} + {k <> l}.
Proof. decide equality. apply N.eq_dec. Defined.

Definition same_instance (I J : instance) : {I = J} + {I <> J}.
Proof. repeat (apply Pos.eq_dec || apply N.eq_dec || apply list_eq_dec || decide equality). Defined.

(* Each of the us stands for the one of the vs that is in its place. *)
Definition pairing (us vs : list facility) : facility -> facility :=
  let pairs := trie_of (combine us vs) in fun u => get_or xH u pairs.

Definition is_output (proved written : question) : bool :=
  let us := mentions (asked proved) in let vs := mentions (asked written) in
  let new := pairing us vs in let back := pairing vs us in
  (target_of proved =? target_of written) && (len (capacities (asked proved)) =? 0) &&
  forallb (fun u => Pos.eqb (back (new u)) u) us &&
  if same_instance (asked written) (renamed_instance new (asked proved)) then true else false.

(* For a construction that has two problems. *)
Definition is_output_for (k l : problem) (construction : problem -> question) (q : question) : bool :=
  is_output (construction (if same_problem (kind (asked q)) k then k else l)) q.

Definition all_different (numbers : list N) : bool := all_new Empty (map N.succ_pos numbers).

Definition are_proper_sets : list (list N) -> bool := forallb (fun set => (0 <? len set) && all_different set).

Definition are_proper_numbers (numbers : list N) : bool :=
  let m := len numbers / 3 in let B := total numbers / m in
  (0 <? m) && (len numbers =? 3 * m) && (total numbers =? m * B) && all_different numbers &&
  forallb (fun n => (B <? 4 * n) && (2 * n <? B)) numbers.

Definition confirms_star sets budget q :=
  are_proper_sets sets && is_output_for SPP (RSPP_PL 2) (hitting_set_to_star sets budget) q.
Definition confirms_grouping sizes groups q :=
  (0 <? groups) && (total sizes mod groups =? 0) && is_output_for SPP RSPP (grouping_to_tree sizes groups) q.
Definition confirms_partition numbers q :=
  are_proper_numbers numbers && is_output_for SPP RSPP (partition_to_tree numbers) q.
Definition confirms_unit f := is_output (sat_to_spp_unit f).
Definition confirms_rspp_pl f := is_output (sat_to_rspp_pl f).
Definition confirms_spp f := is_output (sat_to_spp f).
