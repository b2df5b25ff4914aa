(* Writes the checker as OCaml, in extracted.ml. These are all the directives: five plain types become OCaml's own, and
   "and" and "or" stop early. Numbers stay Coq's, which are lists of bits, so they are exact. *)
From Coq Require Extraction.
From Certsort Require Import Checker.

Extract Inductive bool => "bool" ["true" "false"].
Extract Inductive option => "option" ["Some" "None"].
Extract Inductive unit => "unit" ["()"].
Extract Inductive list => "list" ["[]" "( :: )"].
Extract Inductive prod => "( * )" [""].
Extract Inlined Constant andb => "(&&)".
Extract Inlined Constant orb => "(||)".

Extraction "extracted.ml" check well_formed N.add N.mul N.div_eucl.
