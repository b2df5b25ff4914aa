(* Steps shrink an instance before its proof. If there is a plan before a step, there is one after it. *)
From Certsort Require Export Bypass Merge Pool.

Inductive step := Bypass | AnyLength | Merge (groups : list path) | Pool (blocks : list path).

Definition all_routes_proper (I : instance) : bool := forallb (proper (kind I)) (commodities I).

Definition any_length (I : instance) : instance :=
  {| kind := RSPP; edges := edges I; commodities := commodities I; capacities := capacities I |}.

Lemma any_length_is_sound I target : feasible I target -> feasible (any_length I) target.
Proof.
  intros (H & (set & closure & served) & met). exists H. split; [|exact met].
  split; [easy|].
  split; [exact closure|].
  intros c (w & ? & _)%served. now exists w.
Qed.

Definition shrink (target : option N) (I : instance) (s : step) : option instance :=
  match s, kind I with
  | Bypass, _ => Some (bypass I target)
  | AnyLength, RSPP_PL _ => Some (any_length I)
  | Merge groups, (SPP | RSPP) =>
      if inner_groups I groups && all_routes_proper I then Some (merge_groups I groups) else None
  | Pool blocks, RSPP => pool I target blocks
  | _, _ => None
  end.

Theorem steps_keep_a_plan target steps I J :
  feasible I target -> try_fold (shrink target) steps I = Some J -> feasible J target.
Proof.
  apply (try_fold_keeps (fun I => feasible I target)). clear.
  intros I s J _ F. unfold shrink. destruct s.
  - intros [= <-]. now apply bypass_is_sound.
  - destruct (kind I); try easy. intros [= <-].
    now apply any_length_is_sound.
  - destruct (_ && _) eqn:E; [|now destruct (kind I)].
    apply andb_prop in E as [? routes].
    unfold all_routes_proper in routes. rewrite forallb_forall in routes.
    destruct (kind I) eqn:K; [| |easy]; intros [= <-]; apply merge_is_sound; rewrite ?K; auto.
  - destruct (kind I) eqn:K; try easy. eauto using pool_is_sound.
Qed.
