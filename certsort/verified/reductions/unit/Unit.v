(* From SAT to MD-SPP with target 1, as sat_to_spp_unit.py builds it. Gap g lies between the spine's facilities g and
   g + 1, and has two floaters. Clause j has p and w in gap 2j, and q and r in gap 2j + 1. *)
From Certsort Require Export Clauses.

Definition spine (g : N) : facility := xO (N.succ_pos g).
Definition floater (g : N) (second : bool) : facility := xI (if second then xI (N.succ_pos g) else xO (N.succ_pos g)).
Definition in_order (g : N) : path := [floater g false; floater g true].
Definition swapped (g : N) : path := [floater g true; floater g false].

Definition across (g : N) (stops : path) : path := spine g :: stops ++ [spine (g + 1)].
Definition through (inside : N -> path) (g n : N) : path := flat_map (fun k => inside k ++ [spine (k + 1)]) (span g n).

Definition opposed (a b : option literal) : bool :=
  match a, b with Some (x, s), Some (y, t) => Pos.eqb x y && xorb s t | _, _ => false end.

Section Routes.
Variables (clause_at : N -> clause) (gaps : N).

Definition stands_for (g : N) (second : bool) : option literal :=
  let c := clause_at (g / 2) in
  if N.even g then (if second then None else nth_error c 0) else nth_error c (if second then 2 else 1).

(* From gap g to the spine's end, and then once more through the first h gaps. *)
Definition tour (inside again : N -> path) (g h : N) : path :=
  spine g :: through inside g (gaps - g) ++ flat_map again (span 0 h).

(* The stops in gap k, on the route to the floater b of gap g. *)
Definition first_pass (g : N) (b : bool) (k : N) : path :=
  if k =? g then [floater k (negb b)] else if N.even g && b && (k =? g + 1) then swapped k else in_order k.
Definition second_pass (g : N) (b : bool) (k : N) : path :=
  if k =? g then [floater k b]
  else map (floater k) (filter (fun c => negb (opposed (stands_for g b) (stands_for k c))) [false; true]).
Definition long_route (g : N) (b : bool) : path := tour (first_pass g b) (second_pass g b) g (g + 1).

Definition gap_routes (g : N) : list path :=
  across g (in_order g) :: (if N.even g then [across g (swapped g)] else []) ++ map (long_route g) [false; true].

Definition unit_question : question := ask SPP 1 [] (map along (flat_map gap_routes (span 0 gaps))).
End Routes.

Definition by_number (f : formula) : N -> clause :=
  let table := trie_of (map (fun jc => (N.succ_pos (fst jc), snd jc)) (numbered f)) in
  fun j => get_or [] (N.succ_pos j) table.

Definition sat_to_spp_unit (f : formula) : question :=
  let triples := to_three f in unit_question (by_number triples) (2 * len triples).
