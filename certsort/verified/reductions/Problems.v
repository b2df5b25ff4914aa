(* The problems that the reductions start from, and the words for what they promise. With Definitions.v, this is all
   that the statements of Theorems.v use. *)
From Coq Require Export Permutation.
From Certsort Require Export Definitions.

Notation len xs := (N.of_nat (length xs)).

(* SAT. The literal (x, true) is the variable x, and (x, false) is its negation. *)
Notation literal := (positive * bool)%type (only parsing).
Notation clause := (list literal) (only parsing).
Notation formula := (list clause) (only parsing).

Definition satisfies (value : positive -> bool) (f : formula) : Prop :=
  forall c, In c f -> exists l, In l c /\ value (fst l) = snd l.

Definition satisfiable (f : formula) : Prop := exists value, satisfies value f.

Definition formula_size (f : formula) : N := len f + len (concat f).

Definition occurrences (l : literal) (f : formula) : N :=
  len (filter (fun k => andb (Pos.eqb (fst k) (fst l)) (Bool.eqb (snd k) (snd l))) (concat f)).

(* (2,2) form: each clause has three different variables, and each variable occurs twice with each sign. *)
Definition two_two (f : formula) : Prop :=
  (forall c, In c f -> len c = 3 /\ NoDup (map fst c)) /\
  (forall l sign, In l (concat f) -> occurrences (fst l, sign) f = 2).

(* Hitting Set: some elements, no more than the budget, of which each set has one. *)
Definition has_hitting_set (sets : list (list N)) (budget : N) : Prop :=
  exists picked, len picked <= budget /\ forall set, In set sets -> exists e, In e set /\ In e picked.

Definition proper_sets (sets : list (list N)) : Prop := forall set, In set sets -> set <> [] /\ NoDup set.

Definition total (numbers : list N) : N := fold_right N.add 0 numbers.

(* Grouping: the sizes split into so many parts of equal sum. `Permutation xs ys` says that ys is xs in some order. *)
Definition has_grouping (sizes : list N) (groups : N) : Prop :=
  exists parts each,
    Permutation (concat parts) sizes /\ len parts = groups /\ forall part, In part parts -> total part = each.

Definition divides_evenly (sizes : list N) (groups : N) : Prop := 0 < groups /\ total sizes mod groups = 0.

(* 3-Partition: the numbers split into triples of equal sum. *)
Definition has_3_partition (numbers : list N) : Prop :=
  exists parts B, Permutation (concat parts) numbers /\ forall part, In part parts -> len part = 3 /\ total part = B.

(* There are 3m distinct numbers of sum mB, all strictly between B/4 and B/2. *)
Definition proper_numbers (numbers : list N) : Prop :=
  exists m B, 0 < m /\ len numbers = 3 * m /\ total numbers = m * B /\ NoDup numbers /\
    forall n, In n numbers -> B < 4 * n /\ 2 * n < B.

(* A reduction gives an instance and a target. *)
Record question := { asked : instance; target_of : N }.

Definition is_yes (q : question) : Prop := feasible (asked q) (Some (target_of q)).

(* Every mention of a facility, in order. *)
Definition mentions (I : instance) : list facility :=
  flat_map (fun e => [fst e; snd e]) (edges I) ++
  flat_map (fun c => source c :: destination c :: route c) (commodities I).

Definition instance_size (q : question) : N := len (mentions (asked q)).

(* The question is one of the problem k at the target T. No facility has a capacity of its own, and a route is a simple
   path between its commodity's ends. *)
Definition asks (q : question) (k : problem) (T : N) : Prop :=
  kind (asked q) = k /\ target_of q = T /\ capacities (asked q) = [] /\
  forall c, In c (commodities (asked q)) ->
    match k with
    | SPP => walk (network (asked q)) (source c) (route c) (destination c) /\ NoDup (route c)
    | _ => route c = []
    end.

Definition routes_at_most (q : question) (most_edges : N) : Prop :=
  forall c, In c (commodities (asked q)) -> len (route c) <= most_edges + 1.

(* Degree and shape are those of the network without its directions. *)
Definition adjacent (q : question) (u v : facility) : Prop :=
  In (u, v) (network (asked q)) \/ In (v, u) (network (asked q)).

Definition degree_at_most (q : question) (most : N) : Prop :=
  forall u vs, NoDup vs -> (forall v, In v vs -> adjacent q u v) -> len vs <= most.

(* Of the two ends of each edge, exactly one is the centre. *)
Definition is_star (q : question) : Prop := exists centre, forall u v, adjacent q u v -> (u = centre <-> v <> centre).

(* Exactly one walk leads from the root to each facility. So the network is a tree, directed away from the root. *)
Definition is_tree (q : question) : Prop :=
  exists root, forall v, In v (mentions (asked q)) -> exists! p, walk (network (asked q)) root p v.

(* J is I with other names: different facilities of I stay different, and the order of everything is kept. *)
Definition same_but_for_names (I J : instance) : Prop :=
  exists new : facility -> facility,
    (forall u v, In u (mentions I) -> In v (mentions I) -> new u = new v -> u = v) /\
    kind J = kind I /\ capacities I = [] /\ capacities J = [] /\
    edges J = map (fun e => (new (fst e), new (snd e))) (edges I) /\
    commodities J =
      map (fun c => {| source := new (source c); destination := new (destination c); route := map new (route c) |})
        (commodities I).
