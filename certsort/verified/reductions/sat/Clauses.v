(* The two steps that bring any formula into the form that a reduction takes, as two_two.py and sat_to_spp_unit.py do.
   A stage that needs new variables makes room first: x becomes 2x, and the new variables are odd. *)
From Certsort Require Export Tries Names.

(* In the order of their first mention. *)
Definition variables (ls : list literal) : list positive := rev' (once (map fst ls)).

(* A tally says how many times each literal has occurred. *)
Definition code (l : literal) : positive := if snd l then xI (fst l) else xO (fst l).
Definition times (t : trie N) (l : literal) : N := get_or 0 (code l) t.
Definition tally_onto (t : trie N) (ls : list literal) : trie N :=
  fold_left (fun t l => put (code l) (times t l + 1) t) ls t.
Definition tally : list literal -> trie N := tally_onto Empty.

Definition old (l : literal) : literal := (xO (fst l), snd l).

(* 1. Repeated literals and tautologies go. *)
Definition tidy (c : clause) : formula :=
  let t := tally c in
  let kept := map (fun x => (x, 0 <? times t (x, true))) (variables c) in
  if existsb (fun l => 0 <? times t (fst l, negb (snd l))) kept then [] else [kept].

(* 2. A long clause becomes a chain of clauses of three. *)
Definition link (j i : N) : positive := xI (tag i (N.succ_pos j)).

Fixpoint pieces (j i : N) (a : literal) (rest : clause) : formula :=
  match rest with
  | b :: (_ :: _ :: _) as later => [a; b; (link j i, true)] :: pieces j (i + 1) (link j i, false) later
  | _ => [a :: rest]
  end.

Definition cut_clause (j : N) (c : clause) : formula :=
  match c with [] => [[]] | a :: rest => pieces j 0 (old a) (map old rest) end.
Definition cut (f : formula) : formula := flat_map (fun jc => cut_clause (fst jc) (snd jc)) (numbered f).

(* 3. A variable with a positive and b negative occurrences becomes a row of copies, each of which implies the next.
   The positive occurrences take the first copies and the negative ones the last, so they meet in one. Where it is
   shorter, the row closes to a ring, in which any copy stands for either sign. *)
Definition is_ring (a b : N) : bool := 4 <? N.min a b.
Definition last_copy (a b : N) : N := if is_ring a b then N.max a b - 1 else (a - 2) + (b - 2).
Definition copy_for (a b : N) (sign : bool) (i : N) : N :=
  if is_ring a b then i else if sign then i - 1 else N.min (a - 2 + i) (last_copy a b).
Definition implying (a b : N) : list N := span 0 (last_copy a b + N.b2n (is_ring a b)).
Definition next_copy (a b i : N) : N := if i =? last_copy a b then 0 else i + 1.

(* Each literal with the number of its earlier occurrences. *)
Fixpoint ranked (seen : trie N) (f : formula) : list (list (literal * N)) :=
  match f with [] => [] | c :: f => map (fun l => (l, times seen l)) c :: ranked (tally_onto seen c) f end.

Definition stand_in (t : trie N) (o : literal * N) : literal :=
  let '((x, sign), i) := o in (tag (copy_for (times t (x, true)) (times t (x, false)) sign i) x, sign).
Definition implications (t : trie N) (x : positive) : formula :=
  let a := times t (x, true) in let b := times t (x, false) in
  map (fun i => [(tag i x, false); (tag (next_copy a b i) x, true)]) (implying a b).

Definition spread (f : formula) : formula :=
  let t := tally (concat f) in
  map (map (stand_in t)) (ranked Empty f) ++ flat_map (implications t) (variables (concat f)).

(* 4. A short clause is padded with false literals. Each copy of the forcer makes its variable 8 false, for two uses. *)
Definition forcer : formula :=
  map (map (fun n => (Z.to_pos (Z.abs n), 0 <? n)))%Z
    [[3; 6; -8]; [2; 4; -8]; [-3; -5; -2]; [1; -6; -7]; [-3; 6; 1];
     [-4; -1; -7]; [7; 5; -2]; [7; 2; -4]; [3; -6; -5]; [-1; 4; 5]]%Z.
Definition of_forcer (j : N) (l : literal) : literal := (xI (tag j (fst l)), snd l).
Definition falsehood (forcers k : N) : literal :=
  of_forcer (if k <? forcers then k else k - forcers) (8%positive, true).
Definition lacking (c : clause) : N := 3 - len c.

Fixpoint pad_from (forcers k : N) (f : formula) : formula :=
  match f with
  | [] => []
  | c :: f => (map old c ++ map (falsehood forcers) (span k (lacking c))) :: pad_from forcers (k + lacking c) f
  end.

Definition forcers_for (f : formula) : N := fold_right N.max ((total (map lacking f) + 1) / 2) (map lacking f).
Definition padded (f : formula) : formula :=
  pad_from (forcers_for f) 0 f ++ flat_map (fun j => map (map (of_forcer j)) forcer) (span 0 (forcers_for f)).

(* 5. The occurrences that are still missing go, two at a time, into a ring of clauses that new variables satisfy. *)
Definition missing (f : formula) : list literal :=
  let t := tally (concat f) in
  flat_map (fun x => flat_map (fun l => repeat l (N.to_nat (2 - times t l))) [(x, true); (x, false)])
    (variables (concat f)).

Definition helper (k : N) (sign : bool) : literal := (xI (xO (N.succ_pos k)), sign).
Definition spare (x : positive) (sign : bool) : literal := (xI (xI x), sign).

Fixpoint ring_from (k : N) (ls : list literal) : formula :=
  match ls with
  | a :: b :: ls =>
    let next := match ls with [] => 0 | _ => k + 1 end in
    [helper k true; helper next false; a] :: [helper k true; helper next false; b] :: ring_from (k + 1) ls
  | _ => []
  end.

(* A ring needs an even number of literals, and more than two. *)
Definition filler (ls : list literal) : formula :=
  let u := spare 1 in let v := spare 2 in
  match ls with
  | [] => []
  | l :: rest =>
    if N.odd (len ls)
    then [u true; v true; l] :: ring_from 0 (rest ++ [u true; u false; u false; v true; v false; v false])
    else ring_from 0 (if len ls =? 2 then ls ++ [u true; u true; u false; u false] else ls)
  end.

Definition filled (f : formula) : formula := map (map old) f ++ filler (map old (missing f)).

Definition to_two_two (f : formula) : formula := filled (padded (spread (cut (flat_map tidy f)))).

(* Clauses of exactly three literals, which may repeat. *)
Definition widen (j : N) (c : clause) : formula :=
  match c with
  | [] => [repeat (link j 0, true) 3; repeat (link j 0, false) 3]
  | a :: _ => map (fun piece => firstn 3 (piece ++ repeat (last piece a) 2)) (cut_clause j c)
  end.
Definition to_three (f : formula) : formula := flat_map (fun jc => widen (fst jc) (snd jc)) (numbered f).
