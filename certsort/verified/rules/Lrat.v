(* LRAT proofs by unit propagation alone: each lemma lists the clauses that make its negation contradictory. *)
From Certsort Require Export Tries.

Inductive literal := Is (variable : positive) | Not (variable : positive).
Notation clause := (list literal).
Inductive line := Delete (ids : list positive) | Derive (id : positive) (lemma : clause) (hints : list positive).

Definition variable (l : literal) : positive := match l with Is x | Not x => x end.
Definition polarity (l : literal) : bool := match l with Is _ => true | Not _ => false end.

Definition true_literal (model : positive -> Prop) (l : literal) : Prop :=
  match l with Is x => model x | Not x => ~ model x end.

(* A clause is true unless all its literals are false. Said so, no proof needs to know which of them is true. *)
Definition true_clause (model : positive -> Prop) (c : clause) : Prop := ~ Forall (fun l => ~ true_literal model l) c.

Definition is_false (values : trie bool) (l : literal) : bool :=
  match get (variable l) values with Some value => xorb value (polarity l) | None => false end.

Fixpoint propagate (known : trie clause) (values : trie bool) (hints : list positive) : bool :=
  match hints with
  | [] => false
  | hint :: hints =>
      match option_map (filter' (fun l => negb (is_false values l))) (get hint known) with
      | Some [] => forallb (fun unused => has unused known) hints
      | Some [forced] => propagate known (put (variable forced) (polarity forced) values) hints
      | _ => false
      end
  end.

(* Takes the lemma's literals as false. Its variables are distinct, and below `unnamed`. *)
Definition negate (unnamed : positive) (lemma : clause) : option (trie bool) :=
  try_fold (fun values l => if has (variable l) values || Pos.leb unnamed (variable l) then None
                            else Some (put (variable l) (negb (polarity l)) values)) lemma Empty.

Record progress := { known : trie clause; least_id : positive; refuted : bool }.

Definition check_line (unnamed : positive) (s : progress) (l : line) : option progress :=
  match l with
  | Delete ids =>
      option_map (fun fewer => {| known := fewer; least_id := least_id s; refuted := refuted s |})
                 (try_fold (fun m id => if has id m then Some (change id None m) else None) ids (known s))
  | Derive id lemma hints =>
      match negate unnamed lemma with
      | Some values =>
          if Pos.leb (least_id s) id && propagate (known s) values hints
          then Some {| known := put id lemma (known s); least_id := Pos.succ id;
                       refuted := match lemma with [] => true | _ => refuted s end |}
          else None
      | None => None
      end
  end.

(* The formula's clauses have the ids 1, 2, ... *)
Definition check_lrat (formula : list clause) (unnamed : positive) (lines : list line) : bool :=
  let start := numbered formula in
  match try_fold (check_line unnamed) lines {| known := fst start; least_id := snd start; refuted := false |} with
  | Some s => refuted s
  | None => false
  end.

Section Soundness.
Variable model : positive -> Prop.
Let all_true (known : trie clause) := forall id c, get id known = Some c -> true_clause model c.
Let faithful (values : trie bool) := forall l, is_false values l = true -> ~ true_literal model l.

Lemma faithful_put values x (value : bool) :
  faithful values -> ~ true_literal model (if value then Not x else Is x) -> faithful (put x value values).
Proof.
  intros before new l. unfold is_false. rewrite get_put.
  destruct (Pos.eqb_spec (variable l) x) as [<-|]; [|apply before].
  now destruct l, value.
Qed.

Lemma propagation_finds_a_conflict known hints : all_true known ->
  forall values, propagate known values hints = true -> ~ faithful values.
Proof.
  intros clauses. induction hints as [|hint hints IH]; intros values; [easy|].
  cbn [propagate].
  destruct (get hint known) as [c|] eqn:E; [|easy].
  cbn [option_map]. intros rest before.
  assert (open : ~ Forall (fun l => ~ true_literal model l) (filter' (fun l => negb (is_false values l)) c)).
  { rewrite Forall_forall. intros all. apply (clauses _ _ E), Forall_forall.
    intros l ?.
    destruct (is_false values l) eqn:F; [auto|].
    apply all, in_filter'. now rewrite F. }
  destruct (filter' _ c) as [|forced [|]]; [now apply open| |easy].
  apply (IH _ rest), faithful_put; [easy|].
  intros opposite. apply open. repeat constructor.
  destruct forced; simpl in *; auto.
Qed.

Lemma line_keeps_clauses_true unnamed s l s' :
  all_true (known s) /\ refuted s = false -> check_line unnamed s l = Some s' ->
  all_true (known s') /\ refuted s' = false.
Proof.
  intros [clauses open]. destruct l as [ids|id lemma hints]; cbn [check_line].
  - destruct (try_fold _ _ _) as [fewer|] eqn:E; [|easy].
    intros [= <-]. split; [|easy].
    revert E. apply (try_fold_keeps all_true); [|easy].
    intros m id m' _ before. destruct (has id m); [|easy].
    intros [= <-] j c. rewrite get_change.
    destruct (Pos.eqb j id); [easy|apply before].
  - destruct (negate _ _) as [values|] eqn:E; [|easy].
    destruct (_ && _) eqn:valid; [|easy].
    intros [= <-].
    apply andb_prop in valid as [_ conflict%propagation_finds_a_conflict]; [|easy].
    assert (follows : true_clause model lemma).
    { intros all. rewrite Forall_forall in all. apply conflict. revert E.
      apply (try_fold_keeps faithful).
      - intros m l m' ?%all ?. destruct (_ || _); [easy|].
        intros [= <-]. apply faithful_put; now destruct l.
      - intros l. unfold is_false. now rewrite get_empty. }
    split; [|destruct lemma; [now destruct follows|easy]].
    intros j c. cbn [known]. rewrite get_put.
    destruct (Pos.eqb j id); [congruence|apply clauses].
Qed.

Theorem lrat_is_sound formula unnamed lines :
  (forall c, In c formula -> true_clause model c) -> check_lrat formula unnamed lines = false.
Proof.
  intros clauses. unfold check_lrat.
  destruct (try_fold _ _ _) as [s|] eqn:E; [|easy].
  apply (try_fold_keeps (fun s => all_true (known s) /\ refuted s = false)) in E;
    [easy|eauto using line_keeps_clauses_true|].
  split; [|easy].
  intros id c ?%numbered_holds_items. auto.
Qed.
End Soundness.
