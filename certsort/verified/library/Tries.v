(* Maps and sets whose keys are facilities or pairs of them, as binary tries; and values that are computed once. *)
From Certsort Require Export Lists.

Inductive trie (A : Type) := Empty | Node (even : trie A) (value : option A) (odd : trie A).
Arguments Empty {A}.
Arguments Node {A}.

Section Tries.
Context {A : Type}.

Fixpoint get (k : positive) (m : trie A) : option A :=
  match m with
  | Empty => None
  | Node l x r => match k with xH => x | xO k => get k l | xI k => get k r end
  end.

Fixpoint change (k : positive) (x : option A) (m : trie A) : trie A :=
  match m, k with
  | Empty, xH => Node Empty x Empty
  | Empty, xO k => Node (change k x Empty) None Empty
  | Empty, xI k => Node Empty None (change k x Empty)
  | Node l _ r, xH => Node l x r
  | Node l y r, xO k => Node (change k x l) y r
  | Node l y r, xI k => Node l y (change k x r)
  end.

Definition put k (x : A) m := change k (Some x) m.
Definition has k m : bool := if get k m then true else false.
Definition get_or (default : A) k m : A := match get k m with Some x => x | None => default end.

Fixpoint keys_under (m : trie A) (key : positive -> positive) (found : list positive) : list positive :=
  match m with
  | Empty => found
  | Node l x r =>
      keys_under l (fun k => key (xO k)) (keys_under r (fun k => key (xI k)) (if x then key xH :: found else found))
  end.
Definition keys m := keys_under m (fun k => k) [].

Lemma get_empty k : get k Empty = None.
Proof. now destruct k. Qed.

Lemma get_change k x : forall j m, get j (change k x m) = if Pos.eqb j k then x else get j m.
Proof. induction k; intros [j|j|] [|l y r]; simpl; rewrite ?IHk, ?get_empty; easy. Qed.

Lemma get_put k x j m : get j (put k x m) = if Pos.eqb j k then Some x else get j m.
Proof. apply get_change. Qed.

Lemma has_empty k : has k Empty = false.
Proof. now destruct k. Qed.

Lemma has_put k x j m : has j (put k x m) = Pos.eqb j k || has j m.
Proof. unfold has. rewrite get_put. now destruct (Pos.eqb j k). Qed.

Lemma has_iff_get k m : has k m = true <-> exists x, get k m = Some x.
Proof. unfold has. destruct (get k m); split; eauto; [easy|now intros []]. Qed.

Lemma get_or_empty d k : get_or d k Empty = d.
Proof. now destruct k. Qed.

Lemma get_or_put d k x j m : get_or d j (put k x m) = if Pos.eqb j k then x else get_or d j m.
Proof. unfold get_or. rewrite get_put. now destruct (Pos.eqb j k). Qed.

Lemma in_keys_under j m : forall key found,
  In j (keys_under m key found) <-> In j found \/ exists k, j = key k /\ has k m = true.
Proof.
  induction m as [|l IHl x r IHr]; intros key found; simpl.
  - split; [auto|].
    intros [|(k & _ & there)]; [easy|].
    now rewrite has_empty in there.
  - rewrite IHl, IHr. split.
    + intros [[there|(k & ? & ?)]|(k & ? & ?)]; [|right; now exists (xI k)|right; now exists (xO k)].
      destruct x; [destruct there|]; auto. right. now exists xH.
    + intros [|([k|k|] & -> & ?)]; eauto; destruct x; simpl; auto; easy.
Qed.

Lemma in_keys k m : In k (keys m) <-> has k m = true.
Proof.
  unfold keys. rewrite in_keys_under.
  split; [now intros [[]|(j & -> & ?)]|eauto].
Qed.

(* Of two entries with one key, the first counts. *)
Definition trie_of (entries : list (positive * A)) : trie A :=
  fold_left (fun m e => put (fst e) (snd e) m) (rev' entries) Empty.

Lemma get_trie_of k entries : get k (trie_of entries) = option_map snd (find (fun e => Pos.eqb (fst e) k) entries).
Proof.
  unfold trie_of. rewrite rev'_is_rev.
  induction entries as [|e entries IH]; simpl; [apply get_empty|].
  rewrite fold_left_app. simpl. rewrite get_put, Pos.eqb_sym.
  now destruct (Pos.eqb (fst e) k).
Qed.

(* The items under the keys 1, 2, ..., and the next key. *)
Definition numbered (items : list A) : trie A * positive :=
  fold_left (fun '(m, next) x => (put next x m, Pos.succ next)) items (Empty, xH).

Lemma numbered_holds_items items k x : get k (fst (numbered items)) = Some x -> In x items.
Proof.
  unfold numbered. apply fold_keeps; [|simpl; now rewrite get_empty].
  intros [m next] y listed IH. simpl in *. rewrite get_put.
  destruct (Pos.eqb k next); [congruence|easy].
Qed.
End Tries.

Definition set_of (xs : list positive) : trie unit := fold_left (fun m x => put x tt m) xs Empty.

Lemma has_set_of x xs : has x (set_of xs) = true <-> In x xs.
Proof.
  unfold set_of. induction xs using rev_ind; [simpl; now rewrite has_empty|].
  rewrite fold_left_app, in_app_iff. simpl.
  rewrite has_put, orb_true_iff, Pos.eqb_eq, IHxs. intuition.
Qed.

Fixpoint all_new (seen : trie unit) (xs : list positive) : bool :=
  match xs with [] => true | x :: xs => negb (has x seen) && all_new (put x tt seen) xs end.

Lemma all_new_has_no_repeats xs : forall seen,
  all_new seen xs = true -> NoDup xs /\ forall x, In x xs -> has x seen = false.
Proof.
  induction xs as [|x xs IH]; simpl; intros seen E; [now split; [constructor|]|].
  apply andb_prop in E as [new%negb_true_iff [distinct unseen]%IH].
  setoid_rewrite has_put in unseen. split.
  - constructor; [|easy].
    intros again%unseen. now rewrite Pos.eqb_refl in again.
  - now intros y [<-|[]%unseen%orb_false_elim].
Qed.

(* Each item once, from the last to be new to the first. *)
Definition once (xs : list positive) : list positive :=
  snd (fold_left (fun '(seen, kept) x => if has x seen then (seen, kept) else (put x tt seen, x :: kept))
                 xs (Empty, [])).

Lemma once_is_nodup xs : once xs = nodup Pos.eq_dec (rev xs).
Proof.
  unfold once. set (step := fun '(seen, kept) x => _).
  enough (let (seen, kept) := fold_left step xs (Empty, []) in
          kept = nodup Pos.eq_dec (rev xs) /\ forall x, has x seen = true <-> In x (rev xs))
    by now destruct (fold_left _ _ _).
  induction xs as [|x xs IH] using rev_ind; [split; [easy|]; intros; now rewrite has_empty|].
  rewrite fold_left_app, rev_unit.
  destruct (fold_left step xs _) as [seen kept], IH as [-> known]. simpl.
  pose proof (known x).
  destruct (has x seen), (in_dec Pos.eq_dec x (rev xs)); try (now intuition); (split; [easy|]);
    intros y; rewrite ?has_put, ?orb_true_iff, ?Pos.eqb_eq, known; intuition congruence.
Qed.

(* A table has a row for each first member of a pair. *)
Notation table A := (trie (trie A)).
Definition same_pair (a b : positive * positive) : bool := Pos.eqb (fst a) (fst b) && Pos.eqb (snd a) (snd b).
Definition pair_before (a b : positive * positive) : bool :=
  match Pos.compare (fst a) (fst b) with Lt => true | Eq => Pos.leb (snd a) (snd b) | Gt => false end.

Lemma same_pair_spec a b : reflect (a = b) (same_pair a b).
Proof.
  destruct a as [u v], b as [x y]. unfold same_pair. simpl.
  destruct (Pos.eqb_spec u x), (Pos.eqb_spec v y); constructor; congruence.
Qed.

Section Tables.
Context {A : Type}.
Definition row u (m : table A) : trie A := get_or Empty u m.
Definition cell (default : A) (l : positive * positive) m : A := get_or default (snd l) (row (fst l) m).
Definition holds (l : positive * positive) m : bool := has (snd l) (row (fst l) m).
Definition put_cell (l : positive * positive) (x : A) m := put (fst l) (put (snd l) x (row (fst l) m)) m.

Lemma cell_empty d l : cell d l Empty = d.
Proof. unfold cell, row. now rewrite !get_or_empty. Qed.

Lemma holds_empty l : holds l Empty = false.
Proof. unfold holds, row. now rewrite get_or_empty, has_empty. Qed.

Lemma cell_put d l x j m : cell d j (put_cell l x m) = if same_pair j l then x else cell d j m.
Proof.
  unfold cell, put_cell, same_pair, row. rewrite get_or_put.
  destruct (Pos.eqb_spec (fst j) (fst l)) as [->|]; [apply get_or_put|easy].
Qed.

Lemma holds_put l x j m : holds j (put_cell l x m) = same_pair j l || holds j m.
Proof.
  unfold holds, put_cell, same_pair, row. rewrite get_or_put.
  destruct (Pos.eqb_spec (fst j) (fst l)) as [->|]; [apply has_put|easy].
Qed.

Lemma held_row_is_listed u v m : holds (u, v) m = true -> In u (keys m).
Proof.
  rewrite in_keys. unfold holds, row, get_or, has. simpl.
  destruct (get u m); [easy|].
  now rewrite get_empty.
Qed.
End Tables.

Definition table_of (ls : list (positive * positive)) : table unit :=
  fold_left (fun m l => if holds l m then m else put_cell l tt m) ls Empty.

Lemma holds_table_of ls : forall l, holds l (table_of ls) = true <-> In l ls.
Proof.
  unfold table_of.
  induction ls as [|x ls IH] using rev_ind; intros l; [simpl; now rewrite holds_empty|].
  rewrite fold_left_app, in_app_iff, <- IH. simpl.
  destruct (holds x _) eqn:old; [intuition congruence|].
  rewrite holds_put.
  destruct (same_pair_spec l x); simpl; intuition congruence.
Qed.

Lemma in_row_of u v ls : In v (keys (row u (table_of ls))) <-> In (u, v) ls.
Proof. now rewrite in_keys, <- holds_table_of. Qed.

(* Each pair once. *)
Definition distinct (ls : list (positive * positive)) : list (positive * positive) :=
  let m := table_of ls in flat_map' (fun u => map' (pair u) (keys (row u m))) (keys m).

Lemma in_distinct l ls : In l (distinct ls) <-> In l ls.
Proof.
  unfold distinct. rewrite in_flat_map'. split.
  - intros (u & _ & there). rewrite map'_is_map in there.
    now apply in_map_iff in there as (v & <- & ?%in_row_of).
  - destruct l as [u v]. intros there. exists u.
    split; [|now apply in_map', in_row_of].
    now apply (held_row_is_listed u v), holds_table_of.
Qed.

Definition no_repeats (ls : list (positive * positive)) : bool := N.eqb (size (distinct ls)) (size ls).

(* The items, filed under a pair each. *)
Definition index_by {A} (key : A -> positive * positive) (items : list A) : table (list A) :=
  fold_left (fun m x => put_cell (key x) (x :: cell [] (key x) m) m) items Empty.

Lemma index_holds_items {A} key (items : list A) l x : In x (cell [] l (index_by key items)) -> In x items /\ key x = l.
Proof.
  unfold index_by. apply fold_keeps; [|now rewrite cell_empty].
  intros m y listed IH. rewrite cell_put.
  destruct (same_pair_spec l (key y)) as [->|]; [intros [<-|]|]; auto.
Qed.

(* Coinductive values are extracted as lazy ones, so each of these is computed at most once, when it is first needed. *)
CoInductive later (A : Type) := Ready (value : A).
Definition delay {A} (f : unit -> A) : later A := cofix computed := Ready A (f tt).
Definition force {A} (x : later A) : A := let (value) := x in value.

CoInductive memo (A : Type) := Memo (even : memo A) (value : later A) (odd : memo A).
CoFixpoint remember {A} (f : positive -> A) : memo A :=
  Memo A (remember (fun k => f (xO k))) (delay (fun _ => f xH)) (remember (fun k => f (xI k))).
Fixpoint recall {A} (m : memo A) (k : positive) : A :=
  let (l, x, r) := m in match k with xH => force x | xO k => recall l k | xI k => recall r k end.

Lemma recall_remember {A} k : forall f : positive -> A, recall (remember f) k = f k.
Proof. induction k; intros f; simpl; now rewrite ?IHk. Qed.
