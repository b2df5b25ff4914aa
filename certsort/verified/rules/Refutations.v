(* A refutation proves a lower bound: at its target, no plan serves the commodities of its core. *)
From Certsort Require Export Counting Resolution Ties Steps.

Inductive proof :=
| Counting (blockers : list (blocker * positive)) (split_weights : list N)
| Split (lanes : list lane) (count : N) (at_most more : proof)
| Resolution (reachability : list N) (blockers : list blocker) (order : list lane) (lrat : list line)
| Ties (goal : facility) (chain : list facility).

Record refutation := { refuted_target : option N; cited : list commodity; shrinking : list step; its_proof : proof }.

(* A plan holds at most `count` of a split's lanes, or at least one more. Counting may use what its branch assumes. *)
Fixpoint check_proof (n : survey) (cs : list commodity) (numbered : core) (assumed : list inequality)
    (p : proof) : bool :=
  match p with
  | Counting blockers weights => check_counting n numbered assumed blockers weights
  | Split ls count at_most more =>
      no_repeats ls &&
      check_proof n cs numbered (assumed ++ [{| about := ls; sign := -1; least := - Z.of_N count |}]) at_most &&
      check_proof n cs numbered (assumed ++ [{| about := ls; sign := 1; least := Z.of_N count + 1 |}]) more
  | Resolution reachability blockers order lrat => check_resolution n numbered reachability blockers order lrat
  | Ties goal chain => check_ties n cs goal chain
  end.

Lemma proofs_are_sound I target H p : let n := survey_of I target in supposed I target H -> forall assumed,
  (forall f, In f assumed -> true_fact H f) ->
  check_proof n (commodities I) (core_of n (commodities I)) assumed p = true -> False.
Proof.
  intros n given.
  induction p as [|ls count ? at_most ? more| |]; intros assumed facts; cbn [check_proof].
  - now apply (counting_is_sound I target H).
  - intros [[_ few]%andb_prop many]%andb_prop.
    destruct (Z.le_gt_cases (held H ls) (Z.of_N count)); [apply at_most in few|apply more in many]; try easy;
      intros f [|[<-|[]]]%in_app_iff; auto; unfold true_fact; cbn [least sign about]; lia.
  - now apply (resolution_is_sound I target H).
  - now apply (ties_are_sound I target H).
Qed.

(* Any pair would do to file a commodity under. This one tells most routes apart. *)
Definition filed_under (c : commodity) := (source c, fold_left Pos.add (route c) (destination c)).

Definition all_among (cs listed : list commodity) : bool :=
  let filed := index_by filed_under listed in
  forallb (fun c => existsb (fun d => same_pair (ends_of d) (ends_of c) && same_path (route d) (route c))
                            (cell [] (filed_under c) filed)) cs.

Lemma all_among_sound cs listed : all_among cs listed = true -> incl cs listed.
Proof.
  intros E c (d & [? _]%index_holds_items & [same ?%same_path_sound]%andb_prop)%(all_pass _ _ _ E)%existsb_exists.
  destruct (same_pair_spec (ends_of d) (ends_of c)) as [[=]|]; [|easy].
  destruct c, d; simpl in *; congruence.
Qed.

Definition restricted (I : instance) (cs : list commodity) : instance :=
  {| kind := kind I; edges := network' I; commodities := cs; capacities := capacities I |}.

Lemma a_plan_serves_any_core I target cs :
  incl cs (commodities I) -> feasible I target -> feasible (restricted I cs) target.
Proof.
  intros among (H & (set & closure & served) & met). exists H.
  split; [|exact met].
  assert (wider : forall s p t, walk (network I) s p t -> walk (network (restricted I cs)) s p t).
  { intros s p t. apply walk_in_more. rewrite <- (network'_is_network I).
    apply incl_appl, incl_refl. }
  split; [easy|].
  split; [intros u v (? & p & ?)%closure; split; [|exists p]; auto|].
  intros c (w & ? & allowed)%among%served. exists w. split; [easy|].
  cbn [kind restricted].
  destruct (kind I); [easy..|].
  destruct allowed as (p & [? ?] & ?). exists p. split; [split|]; auto.
Qed.

Definition check_refutation (I : instance) (r : refutation) : bool :=
  all_among (cited r) (commodities I) &&
  match try_fold (shrink (refuted_target r)) (shrinking r) (restricted I (cited r)) with
  | Some J => let n := survey_of J (refuted_target r) in
              all_routes_proper J && check_proof n (commodities J) (core_of n (commodities J)) [] (its_proof r)
  | None => false
  end.

Theorem check_refutation_sound I r : check_refutation I r = true -> ~ feasible I (refuted_target r).
Proof.
  intros [among%all_among_sound E]%andb_prop F%(a_plan_serves_any_core _ _ _ among).
  destruct (try_fold _ _ _) as [J|] eqn:shrunk; [|easy].
  apply (steps_keep_a_plan _ _ _ _ F) in shrunk as (H & ? & ?).
  apply andb_prop in E as [routes E].
  apply (proofs_are_sound J _ H) in E; [easy| |easy].
  split; [easy..|].
  now apply forallb_forall.
Qed.
