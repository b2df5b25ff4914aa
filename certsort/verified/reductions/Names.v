(* What the constructions share. A construction imports none of the proofs, so that the program builds in seconds. *)
From Certsort Require Export Problems.

(* Each bit is written after a 1, and 00 ends a number. *)
Fixpoint write (n rest : positive) : positive :=
  match n with xH => rest~0~0 | xO n => (write n rest)~0~1 | xI n => (write n rest)~1~1 end%positive.

(* A name for a facility or a variable, made of a number and another name. Different pairs give different names. *)
Definition tag (i : N) (x : positive) : positive := write (N.succ_pos i) x.

Fixpoint upwards (a : N) (n : nat) : list N := match n with O => [] | S n => a :: upwards (a + 1) n end.

(* The n numbers from a on. *)
Definition span (a n : N) : list N := upwards a (N.to_nat n).

Fixpoint numbered_from {A} (first : N) (xs : list A) : list (N * A) :=
  match xs with [] => [] | x :: xs => (first, x) :: numbered_from (N.succ first) xs end.

Definition numbered {A} : list A -> list (N * A) := numbered_from 0.

(* 0, 1, ..., n - 1 *)
Definition range (n : N) : list N := span 0 n.

Definition along (p : path) : commodity := {| source := hd xH p; destination := last p xH; route := p |}.

Definition between (ends : lane) : commodity := {| source := fst ends; destination := snd ends; route := [] |}.

Definition ask (k : problem) (T : N) (links : list lane) (cs : list commodity) : question :=
  {| asked := {| kind := k; edges := links; commodities := cs; capacities := [] |}; target_of := T |}.
