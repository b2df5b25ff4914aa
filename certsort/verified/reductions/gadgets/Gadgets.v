(* Theorems 5.3 and 5.5, as gadgets.py, sat_to_rspp_pl.py and sat_to_spp.py build them. A design gives the paths of one
   variable gadget and one clause gadget, over local numbers. The first numbers are the gadget's literals: 1 and 2 for
   a variable and its negation, and 1, 2 and 3 in a clause. Gadgets share nothing else. *)
From Certsort Require Export Clauses.

Record design :=
  { fixed_routes : bool; its_target : N; longest : N; variable_paths : list path; clause_paths : list path }.

Inductive gadget := OfVariable (x : positive) | OfClause (j : N) (c : clause).

Definition gadgets (f : formula) : list gadget :=
  map OfVariable (variables (concat f)) ++ map (fun jc => OfClause (fst jc) (snd jc)) (numbered f).

Definition literals_of (g : gadget) : list literal :=
  match g with OfVariable x => [(x, true); (x, false)] | OfClause _ c => c end.
Definition port (g : gadget) (r : positive) : option literal := nth_error (literals_of g) (pred (Pos.to_nat r)).
Definition name_of (g : gadget) : positive := match g with OfVariable x => xO x | OfClause j _ => xI (N.succ_pos j) end.
Definition at_literal (l : literal) : facility := xO (code l).

Definition place (g : gadget) (r : positive) : facility :=
  match port g r with Some l => at_literal l | None => xI (tag (Npos r) (name_of g)) end.
Definition placed (g : gadget) : list lane -> list lane := map (fun l => (place g (fst l), place g (snd l))).

(* Of the members with the same key, the first. *)
Definition firsts {A} (key : A -> lane) : list A -> list A :=
  fold_right (fun x later => x :: filter (fun y => negb (same_pair (key x) (key y))) later) [].

Definition links_of (ps : list path) : list lane := firsts (fun l => l) (flat_map steps ps).
Definition sent_on (ps : list path) : list path := firsts (fun p => (hd xH p, last p xH)) ps.

Section Design.
Variable d : design.

Definition paths_of (g : gadget) : list path := if g then variable_paths d else clause_paths d.

Definition commodity_of (g : gadget) (p : path) : commodity :=
  {| source := place g (hd xH p); destination := place g (last p xH);
     route := if fixed_routes d then map (place g) p else [] |}.

Definition assemble (f : formula) : question :=
  ask (if fixed_routes d then SPP else RSPP_PL (longest d)) (its_target d)
    (if fixed_routes d then [] else flat_map (fun g => placed g (links_of (paths_of g))) (gadgets f))
    (flat_map (fun g => map (commodity_of g) (sent_on (paths_of g))) (gadgets f)).
End Design.

(* Theorem 5.3. The source is 4. A variable has the sinks 5, 6 and 7, and a clause has the hub 5 and the sink 6. *)
Definition free_design : design := {|
  fixed_routes := false; its_target := 2; longest := 4;
  variable_paths := [[4; 1; 5]; [4; 1; 6]; [4; 2; 6]; [4; 2; 7]];
  clause_paths := [[4; 5; 1]; [4; 5; 2]; [4; 5; 3]; [4; 5; 1; 6]; [4; 5; 2; 6]; [4; 5; 3; 6]] |}%positive.

(* Theorem 5.5. The source is 4, and sinks are from 10 on. The paper's c', c'' and merging facility are 5, 6 and 7. *)
Definition fixed_design : design := {|
  fixed_routes := true; its_target := 4; longest := 5;
  variable_paths := [[4; 1; 10]; [4; 1; 11]; [4; 1; 12]; [4; 1; 2; 13]; [4; 1; 2; 14]; [4; 1; 2; 15]; [4; 1; 2; 16]];
  clause_paths :=
    [[4; 10]; [4; 11]; [5; 12]; [5; 13]; [6; 14]; [6; 15]; [7; 16]; [7; 17]; [4; 5]; [5; 6];
     [4; 5; 6; 1; 7; 18]; [4; 5; 6; 1; 7; 19];
     [4; 5; 6; 2; 7; 20]; [4; 5; 6; 2; 7; 21];
     [4; 5; 6; 3; 7; 22]; [4; 5; 6; 3; 7; 23]] |}%positive.

Definition two_two_to_rspp_pl : formula -> question := assemble free_design.
Definition two_two_to_spp : formula -> question := assemble fixed_design.

Definition sat_to_rspp_pl (f : formula) : question := two_two_to_rspp_pl (to_two_two f).
Definition sat_to_spp (f : formula) : question := two_two_to_spp (to_two_two f).
