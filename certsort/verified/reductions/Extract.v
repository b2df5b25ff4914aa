(* Writes the constructions as OCaml, in extracted.ml. The directives are among those of the checker's Extract.v. *)
From Coq Require Extraction.
From Certsort Require Import Names.

Extract Inductive bool => "bool" ["true" "false"].
Extract Inductive list => "list" ["[]" "( :: )"].
Extract Inductive prod => "( * )" [""].

Extraction "extracted.ml" ask.
