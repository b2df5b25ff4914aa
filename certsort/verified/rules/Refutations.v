(* A refutation proves a lower bound: at its target, no plan serves the commodities of its core, even with a pool of
   sort points to add. *)
From Certsort Require Export Counting Resolution Ties Steps.

Inductive proof :=
| Counting (blockers : list (blocker * positive)) (split_weights : list N) (fixed : bool)
| Split (lanes : list lane) (count : N) (at_most more : proof)
| Resolution (reachability : list N) (blockers : list blocker) (fixed : bool) (order : list lane) (lrat : list line)
| Ties (goal : facility) (chain : list facility).

Record refutation :=
  { refuted_target : option N; refuted_extra : option N; cited : list commodity; shrinking : list step; its_proof : proof }.

(* A plan holds at most `count` of a split's lanes, or at least one more. Counting may use what its branch assumes. *)
Fixpoint check_proof (n : survey) (R : terms) (pool : option N) (cs : list commodity) (numbered : core)
    (assumed : list inequality) (p : proof) : bool :=
  match p with
  | Counting blockers weights fixed =>
      negb (fixed && unfixed R) && check_counting n R pool numbered assumed blockers weights fixed
  | Split ls count at_most more =>
      no_repeats ls &&
      check_proof n R pool cs numbered (assumed ++ [{| about := ls; sign := -1; least := - Z.of_N count |}]) at_most &&
      check_proof n R pool cs numbered (assumed ++ [{| about := ls; sign := 1; least := Z.of_N count + 1 |}]) more
  | Resolution reachability blockers fixed order lrat =>
      negb (fixed && unfixed R) && check_resolution n R pool numbered reachability blockers fixed order lrat
  | Ties goal chain => at_most 0 pool && check_ties n cs goal chain
  end.

Lemma an_empty_pool_adds_nothing I R H target pool :
  at_most 0 pool = true -> attains I R H (Extra target) pool -> meets I H target.
Proof. destruct pool as [[|]|]; try easy. intros _. apply meets_by_adding_nothing. Qed.

Lemma proofs_are_sound I R target pool H p : let n := survey_of I target in
  supposed I target H -> obeys R H -> attains I R H (Extra target) pool -> forall assumed,
  (forall f, In f assumed -> true_fact H f) ->
  check_proof n R pool (commodities I) (core_of n (commodities I)) assumed p = true -> False.
Proof.
  intros n given obeyed fits.
  induction p as [|ls count ? at_most ? more| |]; intros assumed facts; cbn [check_proof].
  - intros [_ E]%andb_prop. revert E. now apply (counting_is_sound I R target pool H).
  - intros [[_ few]%andb_prop many]%andb_prop.
    destruct (Z.le_gt_cases (held H ls) (Z.of_N count)); [apply at_most in few|apply more in many]; try easy;
      intros f [|[<-|[]]]%in_app_iff; auto; unfold true_fact; cbn [least sign about]; lia.
  - intros [_ E]%andb_prop. revert E. now apply (resolution_is_sound I R target pool H).
  - intros [empty E]%andb_prop. revert E.
    apply (ties_are_sound I target H); [apply given|eauto using an_empty_pool_adds_nothing].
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

Lemma a_plan_serves_any_core I H cs : incl cs (commodities I) -> plan I H -> plan (restricted I cs) H.
Proof.
  intros among (set & closure & served).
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

Definition refutes (J : instance) (R : terms) (r : refutation) : bool :=
  let n := survey_of J (refuted_target r) in
  all_routes_proper J && check_proof n R (refuted_extra r) (commodities J) (core_of n (commodities J)) [] (its_proof r).

Lemma refutes_sound J R r : refutes J R r = true -> ~ achievable J R (Extra (refuted_target r)) (refuted_extra r).
Proof.
  intros [routes E]%andb_prop (H & ? & ? & ?).
  apply (proofs_are_sound J R _ _ H) in E; try easy.
  split; [easy|]. now apply forallb_forall.
Qed.

(* Steps need an empty pool, and drop the required and forbidden lanes. *)
Definition check_refutation (I : instance) (R : terms) (r : refutation) : bool :=
  all_among (cited r) (commodities I) &&
  match shrinking r with
  | [] => refutes (restricted I (cited r)) R r
  | steps => at_most 0 (refuted_extra r) &&
             match try_fold (shrink (refuted_target r)) steps (restricted I (cited r)) with
             | Some J => refutes J no_terms r
             | None => false
             end
  end.

Theorem check_refutation_sound I R r :
  check_refutation I R r = true -> ~ achievable I R (Extra (refuted_target r)) (refuted_extra r).
Proof.
  intros [among%all_among_sound E]%andb_prop (H & P%(a_plan_serves_any_core _ _ _ among) & ? & fits).
  destruct (shrinking r); [apply refutes_sound in E; apply E; now exists H|].
  apply andb_prop in E as [empty E]. apply an_empty_pool_adds_nothing in fits; [|easy].
  destruct (try_fold _ _ _) as [J|] eqn:shrunk; [|easy].
  apply steps_keep_a_plan in shrunk as (H' & ? & met%(meets_by_adding_nothing _ _ _ no_terms)); [|now exists H].
  apply refutes_sound in E. apply E, looser_values_are_achievable with (Some 0).
  - intros B _. exists 0. split; [easy|lia].
  - exists H'. auto using every_plan_obeys_no_terms.
Qed.
