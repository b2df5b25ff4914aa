(* Writes the tests of Confirm.v as OCaml, in extracted.ml. The directives are those of the checker's Extract.v. *)
From Coq Require Extraction.
From Certsort Require Import Confirm.

Extract Inductive bool => "bool" ["true" "false"].
Extract Inductive option => "option" ["Some" "None"].
Extract Inductive unit => "unit" ["()"].
Extract Inductive list => "list" ["[]" "( :: )"].
Extract Inductive prod => "( * )" [""].
Extract Inlined Constant andb => "(&&)".
Extract Inlined Constant orb => "(||)".

Extraction "extracted.ml"
  confirms_unit confirms_rspp_pl confirms_spp confirms_star confirms_grouping confirms_partition N.add N.mul.
