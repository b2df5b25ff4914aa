(* The tree of Theorem 3.4, as partition_to_tree.py builds it. One path, the spine, holds a source and a relay for each
   group, then a chain of links for each item, then each group's receivers. A facility is named by its place on the
   spine, from 0, and a sink by the place that it hangs from. *)
From Certsort Require Export Names.

Definition node (p side : N) : facility := N.succ_pos (3 * p + side).
Notation stop p := (node p 0).
Definition lane_of (l : N * N) : lane := (stop (fst l), stop (snd l)).
Definition onward (p : N) : lane := lane_of (p, p + 1).
Definition twig (p side : N) : lane := (stop p, node p side).

(* A chain is the place of its first link, and the size of its item. *)
Notation chain := (N * N)%type (only parsing).
Definition links (c : chain) : list N := span (fst c) (snd c + 1).
Definition last_link (c : chain) : N := fst c + snd c.

Fixpoint chains_from (p : N) (sizes : list N) : list chain :=
  match sizes with [] => [] | a :: sizes => (p, a) :: chains_from (p + a + 1) sizes end.

Definition stretch (p q : N) : path := map (fun r => stop r) (span p (q + 1 - p)).

(* The way is worked out only where it is needed, since it can be as long as the spine. *)
Definition sent (k : problem) (l : lane) (way : unit -> path) : commodity :=
  {| source := fst l; destination := snd l; route := match k with SPP => way tt | _ => [] end |}.

Section Tree.
Variables (sizes : list N) (m : N).

Definition chains : list chain := chains_from (2 * m) sizes.
Definition receivers_each : N := total sizes / m + 3.
Definition first_receiver : N := 2 * m + (total sizes + len sizes).
Definition receivers (j : N) : list N := span (first_receiver + j * receivers_each) receivers_each.
Definition all_receivers : list N := span first_receiver (m * receivers_each).
Definition spine_length : N := first_receiver + m * receivers_each.

Definition twigs : list lane :=
  map (fun c => twig (last_link c) 1) chains ++ flat_map (fun e => [twig e 1; twig e 2]) all_receivers.

(* The commodities that go along one edge, and those from a source to its receivers. *)
Definition forced : list lane :=
  map (fun j => onward (2 * j)) (span 0 m) ++ flat_map (fun c => map onward (span (fst c) (snd c))) chains ++ twigs.
Definition far : list (N * N) := flat_map (fun j => map (pair (2 * j)) (receivers j)) (span 0 m).

Definition tree_edges : list lane := map onward (span 0 (spine_length - 1)) ++ twigs.

Definition grouping_to_tree (k : problem) : question :=
  ask k 2 tree_edges (map (fun l => sent k l (fun _ => [fst l; snd l])) forced ++
                      map (fun l => sent k (lane_of l) (fun _ => stretch (fst l) (snd l))) far).
End Tree.

Definition partition_to_tree (numbers : list N) : problem -> question :=
  grouping_to_tree (map N.pred numbers) (len numbers / 3).
