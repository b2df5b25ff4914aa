(* A design keeps the answer if its two gadgets pass four tests. A true literal is left free by its variable's gadget,
   and lends a share of its sort points to each of its clauses. *)
From Certsort Require Export Wiring.
Set Default Proof Using "All".

Section Design.
Variables (d : design) (share : N) (variable_lanes : bool -> list lane) (clause_lanes : positive -> list lane).
Notation T := (its_target d).
Hypothesis made : forall g, well_made d (paths_of d g) (ports g) = true.
Hypothesis two_shares : T = 2 * share /\ 0 < share.

(* A variable is served with no lane from one literal, and a clause with a share from any one. *)
Hypothesis variable_served : forall b : bool, serves d (variable_paths d) (variable_lanes b) = true /\
  within (fun r => if Pos.eqb r (if b then 1 else 2) then 0 else T) (variable_lanes b) = true.
Hypothesis clause_served : forall i, In i [1; 2; 3]%positive -> serves d (clause_paths d) (clause_lanes i) = true /\
  within (fun r => if Pos.eqb r i then share else if is_port 3 r then 0 else T) (clause_lanes i) = true.

(* A variable cannot spare a share of both literals, and a clause cannot do with less than a share of each. *)
Hypothesis not_both : overloads (fun r => if is_port 2 r then T - share else T)
  (needs_of d (variable_paths d) (fun _ => true)) [] = true.
Hypothesis not_none : overloads (fun r => if is_port 3 r then share - 1 else T)
  (needs_of d (clause_paths d) (fun l => negb (is_port 3 (fst l) && is_port 3 (snd l)))) [] = true.

Variable f : formula.
Hypothesis form : two_two f.

Lemma model_gives_a_plan value : satisfies value f -> is_yes (assemble d f).
Proof.
  intros S. set (pick (c : clause) := match map (true_in value) c with
                                     | true :: _ => 1 | _ :: true :: _ => 2 | _ => 3 end%positive).
  set (own g := match g with OfVariable x => variable_lanes (value x) | OfClause _ c => clause_lanes (pick c) end).
  assert (picks : forall c, In (pick c) [1; 2; 3]%positive).
  { intros c. unfold pick. destruct (map _ c) as [|[] [|[]]]; simpl; auto. }
  apply feasible_by_witnesses with (flat_map (fun g => placed g (own g)) (gadgets f)); [easy|..].
  - intros c (g & p & G & P & ->)%(in_commodities f form d made).
    assert (E : serves d (paths_of d g) (own g) = true)
      by (destruct g; [apply variable_served|apply clause_served, picks]).
    apply (all_pass _ _ _ E), existsb_exists in P as (q & Q & [(B & D & short)%is_simple_sound R]%andb_prop).
    apply existsb_exists in R
      as (w & sub%sublists_are_subsequences%(subsequence_renamed (place g)) & [same W]%andb_prop).
    apply (walk_in_network f form d made g _ _ _ G) in B. apply (placed_is_simple f form d made g _ G) in D.
    exists (map (place g) w), (map (place g) q). repeat split; [| |easy..].
    + apply walk_placed with (own g); [intros l ?; apply in_flat_map; eauto|now apply walk_with_ends].
    + revert B. generalize (network (asked (assemble d f))). intros net B. unfold bases in Q.
      cbn [asked assemble ask kind commodity_of route]. destruct (fixed_routes d); [now destruct Q as [->|[]]|].
      exists (map (place g) q). unfold base_path. now rewrite len_map.
  - intros u. apply few_lanes_few_heads, (load f form) with (fun l => if true_in value l then share else 0);
      [intros l; destruct (true_in value l); cbn [assemble ask target_of]; lia|].
    intros g r G. unfold allowance. cbn [assemble ask target_of]. destruct g as [x|j c]; cbn [own].
    + rewrite (within_sound _ _ _ (proj2 (variable_served _))).
      destruct (port _ r) as [l|] eqn:P; [|destruct (Pos.eqb _ _); lia].
      assert (r = 1%positive /\ l = (x, true) \/ r = 2%positive /\ l = (x, false)) as [[-> ->]|[-> ->]].
      { unfold port in P. destruct (pred _) as [|[|[]]] eqn:?; inversion P; [left|right]; split; auto; lia. }
      all: unfold true_in; cbn [fst snd]; destruct (value x); cbn [Pos.eqb Bool.eqb]; lia.
    + rewrite (within_sound _ _ _ (proj2 (clause_served _ (picks c)))), (port_or_not f form _ r G : is_port 3 r = _).
      destruct (Pos.eqb_spec r (pick c)) as [->|]; [|destruct (port _ r); lia].
      apply clause_gadget, in_numbered, nth_error_In in G. rewrite satisfies_by in S. generalize (S c G).
      destruct (proj1 form c G) as [three _]. destruct c as [|p [|q [|r [|]]]]; cbn [length] in three; try lia.
      unfold pick. cbn [map existsb].
      destruct (true_in value p) eqn:A, (true_in value q) eqn:B, (true_in value r) eqn:C; try easy; intros _;
        cbv [port literals_of nth_error pred Pos.to_nat Pos.iter_op Nat.add]; now rewrite ?A, ?B, ?C.
Qed.

Definition in_a_clause (v : facility) : bool :=
  match v with xI n => match owner_of n with xI _ => true | _ => false end | _ => false end.

Lemma plan_gives_a_model : is_yes (assemble d f) -> satisfiable f.
Proof.
  intros (H & P & M). assert (most : forall K u, NoDup K -> incl K H -> lanes_out K u <= T).
  { intros K u D S. rewrite (lanes_out_incl K H) by easy. now apply M. }
  set (lent := filter (fun l : lane => in_a_clause (snd l)) H).
  apply model_by_choice with (fun l => In l (concat f) /\ share <= lanes_out lent (at_literal l)).
  - intros c C. pose proof C as [j G%clause_gadget]%has_a_number.
    destruct (is_overloaded f form d made H _ _ _ P G not_none) as (K & r & D & S & over & inside).
    pose proof (fun r => port_or_not f form _ r G) as by_port. cbn [ports] in by_port. rewrite by_port in over.
    destruct (port _ r) as [l|] eqn:R; [|specialize (most K (place (OfClause j c) r) D S); lia].
    pose proof (nth_error_In _ _ R) as L. exists l. repeat split; [easy|apply in_concat; eauto|].
    rewrite <- (proj2 (place_at_literal _ _ _) R). transitivity (lanes_out K (place (OfClause j c) r)); [lia|].
    apply count_at_most; [easy|]. intros [u v] E Q. apply filter_In. split; [|easy]. apply filter_In. split; [auto|].
    apply inside in E as (a & b & -> & -> & counts). apply Pos.eqb_eq, (place_injective f form) in Q as ->; [|easy].
    cbn [fst snd] in *. rewrite !by_port, R in counts. unfold place. destruct (port _ b); [easy|]. simpl.
    now rewrite owner_of_tag.
  - intros x [X yes] [_ no]. assert (G : In (OfVariable x) (gadgets f)) by (apply variable_gadget, in_variables; eauto).
    destruct (is_overloaded f form d made H _ _ _ P G not_both) as (K & r & D & S & over & inside).
    rewrite (port_or_not f form _ r G : is_port 2 r = _) in over.
    destruct (port _ r) as [l|] eqn:R; [|specialize (most K (place (OfVariable x) r) D S); lia].
    rewrite (proj2 (place_at_literal _ _ _) R) in over.
    enough (both : lanes_out (K ++ lent) (at_literal l) <= T).
    { rewrite lanes_out_app in both. apply nth_error_In in R as [<-|[<-|[]]]; lia. }
    apply most; [|apply incl_app; [easy|apply incl_filter]]. apply no_repeats_app.
    repeat split; [easy|apply NoDup_filter, (plan_has_no_repeats P)|].
    intros [u v] (a & b & _ & -> & _)%inside [_ E]%filter_In. unfold place in E. destruct (port _ b); [easy|].
    simpl in E. now rewrite owner_of_tag in E.
Qed.

Lemma design_keeps_the_answer : satisfiable f <-> is_yes (assemble d f).
Proof. split; [intros [value S]; now apply model_gives_a_plan with value|apply plan_gives_a_model]. Qed.
End Design.
