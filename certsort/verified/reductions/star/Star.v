(* The star of Fact 2, as hitting_set_to_star.py builds it. A set's source has one sink more than it has sort points. *)
From Coq Require Import MSetPositive.
From Certsort Require Export Names.

Definition centre : facility := 1%positive.
Definition common_sink : facility := 3%positive.
Definition centre_sink (k : N) : facility := xO (xO (N.succ_pos k)).
Definition set_source (i : N) : facility := xO (xI (N.succ_pos i)).
Definition element_sink (e : N) : facility := xI (xO (N.succ_pos e)).
Definition own_sink (k : N) : facility := xI (xI (N.succ_pos k)).

Definition star_target (sets : list (list N)) (budget : N) : N :=
  fold_right (fun set => N.max (len set)) (budget + 1) sets.

Definition centre_sinks (T budget : N) : list facility := map centre_sink (range (T - budget - 1)).

Definition set_sinks (T i : N) (set : list N) : list facility :=
  map element_sink set ++ common_sink :: map (fun k => own_sink (i * T + k)) (range (T - len set)).

Definition star_routes (sets : list (list N)) (budget : N) : list path :=
  let T := star_target sets budget in
  map (fun t => [centre; t]) (centre_sinks T budget) ++
  flat_map (fun s => map (fun t => [set_source (fst s); centre; t]) (set_sinks T (fst s) (snd s))) (numbered sets).

Fixpoint each_once (seen : PositiveSet.t) (links : list lane) : list lane :=
  match links with
  | [] => []
  | l :: links =>
    let key := write (fst l) (snd l) in
    if PositiveSet.mem key seen then each_once seen links else l :: each_once (PositiveSet.add key seen) links
  end.

Definition on_route (k : problem) (r : path) : commodity :=
  {| source := hd xH r; destination := last r xH; route := match k with SPP => r | _ => [] end |}.

Definition hitting_set_to_star (sets : list (list N)) (budget : N) (k : problem) : question :=
  let routes := star_routes sets budget in
  ask k (star_target sets budget) match k with SPP => [] | _ => each_once PositiveSet.empty (flat_map steps routes) end
    (map (on_route k) routes).
