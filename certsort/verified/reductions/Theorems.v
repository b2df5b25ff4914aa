(* The reductions keep the answer and their promises, on every input. Problems.v and Definitions.v define the words.
   The constructions need not be read: `reduce --verified` runs them. Their running time is not proved. *)
From Certsort Require Import Problems.
