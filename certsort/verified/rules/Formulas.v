(* How a formula is built. Each variable gets a meaning when it is named, which is a statement about a plan. Meanings
   are for the proofs alone, and the extracted program does not hold them. *)
From Certsort Require Export Lrat Walks.

(* The plan holds a witness from u, along the stops, to the last of them. *)
Fixpoint leads_on (H : list lane) (u : facility) (stops : path) : Prop :=
  match stops with
  | [] => False
  | v :: rest => In (u, v) H /\ (rest = [] \/ leads_on H v rest) \/ leads_on H u rest
  end.

Inductive claim := Holds (u v : facility) | Reaches (u t : facility) | Serves (u : facility) (stops : path).

Definition true_claim (H : list lane) (c : claim) : Prop :=
  match c with Holds u v => In (u, v) H | Reaches u t => reaches H u t | Serves u stops => leads_on H u stops end.

Definition same_claim (a b : claim) : bool :=
  match a, b with
  | Holds u v, Holds x y | Reaches u v, Reaches x y => Pos.eqb u x && Pos.eqb v y
  | Serves u p, Serves x q => Pos.eqb u x && same_path p q
  | _, _ => false
  end.

Lemma same_claim_sound a b : same_claim a b = true -> a = b.
Proof.
  destruct a, b; try easy; intros [->%Pos.eqb_eq E]%andb_prop; f_equal; now apply Pos.eqb_eq || apply same_path_sound.
Qed.

(* A claim's variable is filed under its kind and a pair. That of a step is filed under its two variables. *)
Record book := {
  claims : trie (table (option (claim * positive)));
  conjunctions : table (option positive);
  used : trie unit;
  clauses : list clause (* the last one first *) }.

Record formula := { unnamed : positive; meaning : positive -> list lane -> Prop; written : book }.

Definition blank : formula :=
  {| unnamed := 1; meaning := fun _ _ => True;
     written := {| claims := Empty; conjunctions := Empty; used := Empty; clauses := [] |} |}.

Definition extends (f g : formula) : Prop :=
  (unnamed f <= unnamed g)%positive /\ forall x, (x < unnamed f)%positive -> meaning g x = meaning f x.

(* An action adds to a formula and gives a result. None changes the meaning of a variable. *)
Record action (A : Type) := { run : formula -> A * formula; only_extends : forall f, extends f (snd (run f)) }.
Arguments run {A}.

Program Definition in_book {A} (change : book -> A * book) : action A :=
  {| run f := let r := change (written f) in
              (fst r, {| unnamed := unnamed f; meaning := meaning f; written := snd r |}) |}.
Next Obligation. now split. Qed.

Program Definition give {A} (a : A) : action A := {| run f := (a, f) |}.
Next Obligation. now split. Qed.

Program Definition bind {A B} (first : action A) (second : A -> action B) : action B :=
  {| run f := let r := run first f in run (second (fst r)) (snd r) |}.
Next Obligation.
  destruct (only_extends _ first f) as [? a].
  destruct (only_extends _ (second (fst (run first f))) (snd (run first f))) as [? b].
  split; [lia|].
  intros x ?. now rewrite b, a by lia.
Qed.

Program Definition fresh (sense : list lane -> Prop) : action positive :=
  {| run f := (unnamed f, {| unnamed := Pos.succ (unnamed f); written := written f;
                             meaning x := if Pos.eqb x (unnamed f) then sense else meaning f x |}) |}.
Next Obligation.
  split; simpl; [lia|].
  intros x ?. destruct (Pos.eqb_spec x (unnamed f)); [lia|easy].
Qed.

Notation "x <- first ;; second" := (bind first (fun x => second))
  (at level 61, first at next level, right associativity).
Notation "first ;; second" := (bind first (fun _ => second)) (at level 61, right associativity).

Fixpoint fold_over {A B} (xs : list A) (each : B -> A -> action B) (b : B) : action B :=
  match xs with [] => give b | x :: xs => b <- each b x ;; fold_over xs each b end.

Definition for_each {A} (xs : list A) (each : A -> action unit) : action unit := fold_over xs (fun _ => each) tt.

Definition collect {A B} (xs : list A) (each : A -> action B) : action (list B) :=
  ys <- fold_over xs (fun ys x => y <- each x ;; give (y :: ys)) [] ;; give (rev' ys).

Definition when (wanted : bool) (a : action unit) : action unit := if wanted then a else give tt.

Definition look {A} (at_book : book -> A) : action A := in_book (fun b => (at_book b, b)).

Definition add (c : clause) : action unit :=
  in_book (fun b => (tt, {| claims := claims b; conjunctions := conjunctions b; used := used b;
                            clauses := c :: clauses b |})).

Definition first_use (x : positive) : action bool :=
  in_book (fun b => if has x (used b) then (false, b) else
    (true, {| claims := claims b; conjunctions := conjunctions b; used := put x tt (used b); clauses := clauses b |})).

Definition name (kind : positive) (slot : positive * positive) (c : claim) : action positive :=
  old <- look (fun b => cell None slot (row kind (claims b))) ;;
  match match old with Some (c', x) => if same_claim c' c then Some x else None | None => None end with
  | Some x => give x
  | None => x <- fresh (fun H => true_claim H c) ;;
            in_book (fun b => (x, {| claims := put kind (put_cell slot (Some (c, x)) (row kind (claims b))) (claims b);
                                     conjunctions := conjunctions b; used := used b; clauses := clauses b |}))
  end.

Definition lane_variable (l : lane) : action positive := name 1 l (Holds (fst l) (snd l)).
Definition lanes_named (b : book) := row 1 (claims b).

(* The variable for "x and y", with its two clauses if it is new. *)
Definition both (x y : positive) (sense : list lane -> Prop) : action positive :=
  old <- look (fun b => cell None (x, y) (conjunctions b)) ;;
  match old with
  | Some z => give z
  | None => z <- fresh sense ;; add [Not z; Is x] ;; add [Not z; Is y] ;;
            in_book (fun b => (z, {| claims := claims b; conjunctions := put_cell (x, y) (Some z) (conjunctions b);
                                     used := used b; clauses := clauses b |}))
  end.

Section Soundness.
Variables (H : list lane) (model : positive -> Prop).

Definition agrees (f : formula) : Prop := forall x, (x < unnamed f)%positive -> (model x <-> meaning f x H).

Definition truthful (b : book) : Prop :=
  (forall kind slot c x, cell None slot (row kind (claims b)) = Some (c, x) -> (model x <-> true_claim H c)) /\
  (forall x y z, cell None (x, y) (conjunctions b) = Some z -> (model z <-> model x /\ model y)) /\
  (forall c, In c (clauses b) -> true_clause model c).

(* In a model that gives the variables their meanings, the action adds only true clauses, and its result is as
   promised. *)
Definition yields {A} (a : action A) (promise : A -> Prop) : Prop :=
  forall f, agrees (snd (run a f)) -> truthful (written f) ->
  truthful (written (snd (run a f))) /\ promise (fst (run a f)).

Definition adds_truths (a : action unit) : Prop := yields a (fun _ => True).

Lemma blank_is_truthful : truthful (written blank).
Proof.
  split; [|split]; cbn [blank written claims conjunctions]; intros *;
    unfold row; now rewrite ?get_or_empty, ?cell_empty.
Qed.

Lemma give_yields {A} (a : A) (promise : A -> Prop) : promise a -> yields (give a) promise.
Proof. now intros ? f. Qed.

Lemma bind_yields {A B} (first : action A) (second : A -> action B) middle promise :
  yields first middle -> (forall a, middle a -> yields (second a) promise) -> yields (bind first second) promise.
Proof.
  intros one two f agreed before. cbn in *.
  destruct (one f) as [? ?]; [|easy|now apply two].
  destruct (only_extends _ (second (fst (run first f))) (snd (run first f))) as [? same].
  intros x ?. rewrite <- same by easy. apply agreed. lia.
Qed.

Lemma fresh_yields sense : yields (fresh sense) (fun x => model x <-> sense H).
Proof.
  intros f agreed ?. split; [easy|].
  cbn. rewrite (agreed (unnamed f)) by (cbn; lia). cbn.
  now rewrite Pos.eqb_refl.
Qed.

Lemma look_yields {A} (at_book : book -> A) : yields (look at_book) (fun a => exists b, truthful b /\ a = at_book b).
Proof. intros f _ ?. cbn. eauto. Qed.

Lemma add_yields c : true_clause model c -> adds_truths (add c).
Proof.
  intros ? f _ (? & ? & ?). split; [|easy].
  split; [|split]; try assumption. intros ? [<-|]; auto.
Qed.

Lemma first_use_yields x : yields (first_use x) (fun _ => True).
Proof. intros f _ ?. cbn. now destruct (has x _). Qed.

Lemma when_yields wanted a : (wanted = true -> adds_truths a) -> adds_truths (when wanted a).
Proof. destruct wanted; [auto|]. intros _. now apply give_yields. Qed.

(* The promise may speak of the items that are done. *)
Lemma fold_over_yields {A B} (promise : list A -> B -> Prop) xs each :
  (forall done x rest b, xs = done ++ x :: rest -> promise done b -> yields (each b x) (promise (done ++ [x]))) ->
  forall b, promise [] b -> yields (fold_over xs each b) (promise xs).
Proof.
  intros step.
  enough (all : forall rest done b, xs = done ++ rest -> promise done b -> yields (fold_over rest each b) (promise xs)).
  { intros b. now apply all. }
  induction rest as [|x rest IH]; intros done b E ?; [apply give_yields; now rewrite E, app_nil_r|].
  eapply bind_yields; [eauto|].
  intros b'. apply IH. now rewrite <- app_assoc.
Qed.

Lemma for_each_yields {A} (xs : list A) each :
  (forall x, In x xs -> adds_truths (each x)) -> adds_truths (for_each xs each).
Proof.
  intros all. apply (fold_over_yields (fun _ _ => True)); [|easy].
  intros ? x ? _ -> _. apply all, in_elt.
Qed.

Lemma collect_yields {A B} (related : A -> B -> Prop) xs each :
  (forall x, In x xs -> yields (each x) (related x)) -> yields (collect xs each) (Forall2 related xs).
Proof.
  intros all.
  eapply bind_yields; [apply (fold_over_yields (fun done ys => Forall2 related done (rev ys))); [|constructor]|].
  - intros done x rest ys -> ?. eapply bind_yields; [apply all, in_elt|].
    intros y ?. apply give_yields, Forall2_app; auto.
  - intros ys ?. apply give_yields. now rewrite rev'_is_rev.
Qed.

Lemma name_yields kind slot c : yields (name kind slot c) (fun x => model x <-> true_claim H c).
Proof.
  eapply bind_yields; [apply look_yields|].
  intros ? (b & [known _] & ->).
  destruct (match cell _ _ _ with Some _ => _ | None => _ end) as [x|] eqn:E.
  - apply give_yields. destruct (cell _ _ _) as [[c' y]|] eqn:?; [|easy].
    destruct (same_claim c' c) eqn:same; [|easy].
    apply same_claim_sound in same as <-. injection E as <-. eauto.
  - eapply bind_yields; [apply fresh_yields|].
    intros x ? f _ (old & ?). split; [|easy].
    split; [|easy].
    intros k s c' y. cbn [in_book run snd written claims]. unfold row at 1.
    rewrite get_or_put.
    destruct (Pos.eqb k kind); [|apply old].
    rewrite cell_put.
    destruct (same_pair s slot); [now intros [= <- <-]|apply old].
Qed.

Lemma lane_variable_yields l : yields (lane_variable l) (fun x => model x <-> In l H).
Proof. destruct l. apply name_yields. Qed.

Lemma true_clause_cons l c : (~ true_literal model l -> true_clause model c) -> true_clause model (l :: c).
Proof. intros rest all. inversion all. now apply rest. Qed.

Lemma true_by_literal l c : In l c -> true_literal model l -> true_clause model c.
Proof. intros listed ? all. rewrite Forall_forall in all. now apply all in listed. Qed.

Lemma true_implication x c : (model x -> true_clause model c) -> true_clause model (Not x :: c).
Proof.
  intros rest all. inversion all as [|? ? refuted ?]. apply refuted. intros ?.
  now apply rest.
Qed.

Lemma true_unit x : model x -> true_clause model [Is x].
Proof. apply (true_by_literal (Is x)). now left. Qed.

Lemma both_yields x y (sense : list lane -> Prop) :
  (sense H <-> model x /\ model y) -> yields (both x y sense) (fun z => model z <-> model x /\ model y).
Proof.
  intros meant. eapply bind_yields; [apply look_yields|].
  intros ? (b & (_ & known & _) & ->).
  destruct (cell _ _ _) as [z|] eqn:E; [apply give_yields; auto|].
  eapply bind_yields; [apply fresh_yields|].
  cbv beta. intros z Z. rewrite meant in Z.
  do 2 (eapply bind_yields; [apply add_yields, true_implication; intros; apply true_unit; tauto|intros _ _]).
  intros f _ (? & old & ?). split; [|easy].
  split; [easy|].
  split; [|easy].
  intros x' y' z'. cbn [in_book run snd written conjunctions].
  rewrite cell_put.
  destruct (same_pair_spec (x', y') (x, y)) as [[= -> ->]|]; [now intros [= <-]|apply old].
Qed.
End Soundness.
