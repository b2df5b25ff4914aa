(* The problems, and what a verdict claims. To know what the theorem of Checker.v says, read this file alone.
   N is the whole numbers 0, 1, 2, ... without bound. `In x xs` says that the list xs holds x, and `NoDup xs` that it
   holds nothing twice. *)
From Coq Require Export List NArith.
Export ListNotations.
Open Scope N_scope.

(* Facilities are numbered. An edge and a lane are both pairs (from, to). *)
Notation facility := positive (only parsing).
Notation lane := (facility * facility)%type (only parsing).
Notation path := (list facility) (only parsing).

Inductive problem := SPP | RSPP | RSPP_PL (path_length : N).

(* The route is empty unless the problem is MD-SPP. *)
Record commodity := { source : facility; destination : facility; route : path }.

(* A limit on the lanes out of a facility. None means no limit. *)
Notation limit := (option N) (only parsing).

Record instance := {
  kind : problem;
  edges : list lane;
  commodities : list commodity;
  capacities : list (facility * limit) }.

(* The steps of [a; b; c] are (a, b) and (b, c). *)
Definition steps (p : path) : list lane := combine p (tl p).

(* The network has the listed edges and the steps of the routes. *)
Definition network (I : instance) : list lane := edges I ++ flat_map (fun c => steps (route c)) (commodities I).

(* `walk links s p t`: p lists the facilities from s to t, and each of its steps is one of the links. *)
Inductive walk (links : list lane) : facility -> path -> facility -> Prop :=
| stay t : walk links t [t] t
| move s v p t : In (s, v) links -> walk links v p t -> walk links s (s :: p) t.

Definition reaches (links : list lane) (s t : facility) : Prop := exists p, walk links s p t.

(* `subsequence w p`: w is p with any of its stops left out. *)
Inductive subsequence : path -> path -> Prop :=
| ended : subsequence [] []
| kept v w p : subsequence w p -> subsequence (v :: w) (v :: p)
| left_out v w p : subsequence w p -> subsequence w (v :: p).

(* A simple path of the network between the commodity's ends, with at most `most` edges. *)
Definition base_path (D : list lane) (most : N) (c : commodity) (p : path) : Prop :=
  walk D (source c) p (destination c) /\ NoDup p /\ N.of_nat (length p) <= most + 1.

(* A witness leads along lanes of the plan H from the source to the destination, in a way that the problem allows. *)
Definition witness (k : problem) (D H : list lane) (c : commodity) (w : path) : Prop :=
  walk H (source c) w (destination c) /\
  match k with
  | SPP => subsequence w (route c)
  | RSPP => True
  | RSPP_PL most => exists p, base_path D most c p /\ subsequence w p
  end.

(* A plan is a set of lanes of the network's transitive closure, with a witness for every commodity. *)
Definition plan (I : instance) (H : list lane) : Prop :=
  NoDup H /\
  (forall u v, In (u, v) H -> u <> v /\ reaches (network I) u v) /\
  (forall c, In c (commodities I) -> exists w, witness (kind I) (network I) H c w).

(* A listed facility has its capacity, and any other has the target. *)
Definition sort_points (I : instance) (target : limit) (u : facility) : limit :=
  match find (fun listed => Pos.eqb (fst listed) u) (capacities I) with
  | Some (_, capacity) => capacity
  | None => target
  end.

Definition lanes_out (H : list lane) (u : facility) : N :=
  N.of_nat (length (filter (fun l => Pos.eqb (fst l) u) H)).

(* No facility has more lanes out than sort points. With the target None, only the capacities bind. *)
Definition meets (I : instance) (H : list lane) (target : limit) : Prop :=
  forall u most, sort_points I target u = Some most -> lanes_out H u <= most.

Definition feasible (I : instance) (target : limit) : Prop := exists H, plan I H /\ meets I H target.

(* An instance may come with lanes that every plan must hold, lanes that none may, and a limit on the sort points that
   can be added at each facility. *)
Record terms := { required : list lane; forbidden : list lane; room : facility -> limit }.

Definition obeys (R : terms) (H : list lane) : Prop :=
  (forall l, In l (required R) -> In l H) /\ (forall l, In l (forbidden R) -> ~ In l H).

(* The lanes out of u beyond its sort points (in N, a - b is 0 if b is greater), and the sum of these. *)
Definition beyond (I : instance) (H : list lane) (target : limit) (u : facility) : N :=
  match sort_points I target u with Some own => lanes_out H u - own | None => 0 end.
Definition extra (I : instance) (H : list lane) (target : limit) : N :=
  fold_right N.add 0 (map (beyond I H target) (nodup Pos.eq_dec (map fst H))).

Definition under (n : N) (l : limit) : Prop := forall most, l = Some most -> n <= most.

(* A verdict bounds the least target, or the least extra at a given target. *)
Inductive quantity := Target | Extra (target : limit).

Definition attains (I : instance) (R : terms) (H : list lane) (q : quantity) (value : limit) : Prop :=
  match q with
  | Target => meets I H value
  | Extra target => under (extra I H target) value /\ forall u, under (beyond I H target u) (room R u)
  end.

Definition achievable I R q (value : limit) : Prop := exists H, plan I H /\ obeys R H /\ attains I R H q value.

(* Yes and No name the value that they answer for, and Optimal names the least value. *)
Inductive answer := Yes (value : N) | No (value : N) | Optimal (least : N) | Infeasible | Unknown.

Record verdict := { bounded : quantity; says : answer; lower : N; upper : option N }.

Definition correct (I : instance) (R : terms) (v : verdict) : Prop :=
  let works := achievable I R (bounded v) in
  (forall T, works (Some T) -> lower v <= T) /\
  (forall T, upper v = Some T -> works (Some T)) /\
  match says v with
  | Yes T => works (Some T)
  | No T => ~ works (Some T)
  | Optimal T => works (Some T) /\ forall T', works (Some T') -> T <= T'
  | Infeasible => forall value, ~ works value
  | Unknown => True
  end.
