(* How the gadgets of a formula lie in the network: they meet only in literals, and no commodity can leave its own. *)
From Certsort Require Export Contracts.
Set Default Proof Using "All".

Definition ports (g : gadget) : N := if g then 2 else 3.

Lemma at_literal_injective l k : at_literal l = at_literal k -> l = k.
Proof. destruct l as [x []], k as [y []]; cbv; congruence. Qed.

Lemma place_at_literal g r l : place g r = at_literal l <-> port g r = Some l.
Proof. unfold place. destruct (port g r); split; try easy; [now intros ->%at_literal_injective|congruence]. Qed.

Lemma lanes_out_app H K u : lanes_out (H ++ K) u = lanes_out H u + lanes_out K u.
Proof. apply count_app. Qed.

Lemma lanes_out_incl H K u : NoDup H -> incl H K -> lanes_out H u <= lanes_out K u.
Proof. intros D S. apply count_at_most; [easy|]. intros l ? ?. apply filter_In. auto. Qed.

Lemma in_placed g ls u v : In (u, v) (placed g ls) <-> exists a b, In (a, b) ls /\ u = place g a /\ v = place g b.
Proof.
  unfold placed. rewrite in_map_iff.
  split; [intros ([a b] & [= <- <-] & ?)|intros (a & b & ? & -> & ->); exists (a, b)]; eauto.
Qed.

Lemma steps_placed g p : steps (map (place g) p) = placed g (steps p).
Proof. apply steps_renamed. Qed.

Lemma walk_placed g ls D s p t :
  incl (placed g ls) D -> walk ls s p t -> walk D (place g s) (map (place g) p) (place g t).
Proof. induction 2; simpl; econstructor; eauto. apply H, in_placed. eauto. Qed.

Section Wiring.
Variable f : formula.

Lemma clause_gadget j c : In (OfClause j c) (gadgets f) <-> In (j, c) (numbered f).
Proof.
  unfold gadgets. rewrite in_app_iff, !in_map_iff. split; [|right; now exists (j, c)].
  now intros [(? & ? & _)|([] & [= <- <-] & ?)].
Qed.

Lemma variable_gadget x : In (OfVariable x) (gadgets f) <-> In x (variables (concat f)).
Proof.
  unfold gadgets. rewrite in_app_iff, !in_map_iff. split; [|eauto]. now intros [(? & [= <-] & ?)|(? & ? & _)].
Qed.

Lemma gadgets_differ : NoDup (gadgets f).
Proof.
  apply no_repeats_app. repeat split.
  - apply no_repeats_map; [congruence|apply variables_differ].
  - apply no_repeats_map; [intros [] []; simpl; congruence|apply (NoDup_map_inv fst), numbers_differ].
  - now intros g (? & <- & _)%in_map_iff (? & ? & _)%in_map_iff.
Qed.

Hypothesis form : two_two f.

Lemma gadget_literals g : In g (gadgets f) -> len (literals_of g) = ports g /\ NoDup (literals_of g).
Proof.
  destruct g as [x|j c]; [intros _; repeat constructor; simpl; intuition easy|].
  intros [? ?%NoDup_map_inv]%clause_gadget%in_numbered%nth_error_In%form. easy.
Qed.

Lemma port_or_not g r : In g (gadgets f) -> is_port (ports g) r = if port g r then true else false.
Proof.
  intros [L _]%gadget_literals. pose proof (nth_error_None (literals_of g) (pred (Pos.to_nat r))) as E.
  fold (port g r) in E.
  unfold is_port. destruct (port g r), (N.leb_spec (Npos r) (ports g)); try easy; exfalso.
  - enough (Some p = None) by easy. apply E. lia.
  - pose proof (proj1 E eq_refl). lia.
Qed.

Lemma private g h a b :
  In g (gadgets f) -> In h (gadgets f) -> port g a = None -> place h b = place g a -> h = g /\ b = a.
Proof.
  intros G K own. unfold place. rewrite own. destruct (port h b); [easy|]. intros [= [[= ->] E]%tag_injective].
  split; [|easy]. destruct g as [x|j c], h as [y|i e]; simpl in E; try congruence.
  apply clause_gadget, in_numbered in G, K. assert (i = j) by lia. congruence.
Qed.

Lemma place_injective g a b : In g (gadgets f) -> place g a = place g b -> a = b.
Proof.
  intros G E. destruct (port g b) as [l|] eqn:B; [|now apply (private g g) in E].
  rewrite (proj2 (place_at_literal _ _ _) B) in E. apply place_at_literal in E.
  enough (pred (Pos.to_nat a) = pred (Pos.to_nat b)) by lia. unfold port in *.
  apply (NoDup_nth_error (literals_of g)); [now apply gadget_literals|apply nth_error_Some|]; congruence.
Qed.

Lemma lanes_out_placed g ls r : In g (gadgets f) -> lanes_out (placed g ls) (place g r) = lanes_out ls r.
Proof.
  intros G. etransitivity; [apply count_map|]. apply count_alike. intros l _. apply eq_true_iff_eq.
  rewrite !Pos.eqb_eq. split; [now apply place_injective|now intros <-].
Qed.

Lemma is_rare l : often l (concat f) <= 2.
Proof.
  destruct (N.eq_0_gt_0_cases (often l (concat f))) as [->|L%occurs]; [easy|].
  apply N.eq_le_incl. destruct l as [x s]. apply (proj2 form _ s L).
Qed.

(* Each gadget has some lanes. A literal lends some to each of its two clauses, and its own gadget has the rest. *)
Definition allowance (most : N) (lent : literal -> N) (g : gadget) (r : positive) : N :=
  match port g r with Some l => if g then most - 2 * lent l else lent l | None => most end.

Lemma load (own : gadget -> list lane) most lent u : (forall l, 2 * lent l <= most) ->
  (forall g r, In g (gadgets f) -> lanes_out (own g) r <= allowance most lent g r) ->
  lanes_out (flat_map (fun g => placed g (own g)) (gadgets f)) u <= most.
Proof.
  intros half bound. set (part g := placed g (own g)).
  assert (only : forall gs g r, NoDup gs -> incl gs (gadgets f) ->
    (forall h a, In h gs -> place h a = place g r -> h = g) ->
    lanes_out (flat_map part gs) (place g r) <= allowance most lent g r).
  { intros gs g r D S alone. edestruct (count_one_part part (fun l => Pos.eqb (fst l) (place g r)) g gs D) as [[G E]|E];
      [|unfold lanes_out; unfold count in E; rewrite E..]; [| |lia].
    - intros h [a b] ? (? & ? & _ & -> & _)%in_placed ?%Pos.eqb_eq. eauto.
    - change (lanes_out (placed g (own g)) (place g r) <= allowance most lent g r). rewrite lanes_out_placed; auto. }
  destruct (no_lane_or_one (flat_map part (gadgets f)) u)
    as [->|[v (g & G & (r & _ & _ & -> & _)%in_placed)%in_flat_map]]; [lia|].
  destruct (port g r) as [[x s]|] eqn:P.
  2: { rewrite only; [unfold allowance; now rewrite P|apply gadgets_differ|easy|]. intros h a K E.
       now apply private in E. }
  apply place_at_literal in P as ->. clear g r G v. unfold gadgets. rewrite flat_map_app, lanes_out_app.
  transitivity (most - 2 * lent (x, s) + lent (x, s) * often (x, s) (concat f));
    [apply N.add_le_mono|rewrite is_rare; specialize (half (x, s)); lia].
  - set (r := if s then 1%positive else 2%positive).
    assert (P : port (OfVariable x) r = Some (x, s)) by now destruct s. pose proof P as E%place_at_literal.
    rewrite <- E, only; [unfold allowance; now rewrite P|
      eapply no_repeats_app with (ys := map _ (numbered f)), gadgets_differ|
                         now apply incl_appl|].
    rewrite E. intros h a (y & <- & _)%in_map_iff [|[|[]]]%place_at_literal%nth_error_In; congruence.
  - rewrite <- (numbered_items f) at 2. generalize (fun j c => proj2 (clause_gadget j c)).
    induction (numbered f) as [|[j c] cs IH]; intros listed; [cbn; lia|]. cbn [map flat_map concat fst snd].
    rewrite lanes_out_app, count_app, N.mul_add_distr_l. apply N.add_le_mono; [|auto with datatypes].
    destruct (no_lane_or_one (part (OfClause j c)) (at_literal (x, s))) as [->|[v (r & _ & _ & E & _)%in_placed]];
      [lia|].
    rewrite E. unfold part. rewrite lanes_out_placed, bound by auto with datatypes.
    symmetry in E. apply place_at_literal in E. unfold allowance. rewrite E. apply nth_error_In, occurs in E.
    cbn [literals_of] in E. nia.
Qed.

Variable d : design.
Hypothesis made : forall g, well_made d (paths_of d g) (ports g) = true.
Notation I := (asked (assemble d f)).
Notation local g := (links_of (paths_of d g)).

Lemma in_commodities c : In c (commodities I) <->
  exists g p, In g (gadgets f) /\ In p (sent_on (paths_of d g)) /\ c = commodity_of d g p.
Proof. cbn [asked assemble ask commodities]. rewrite in_flat_map. setoid_rewrite in_map_iff. firstorder eauto. Qed.

Lemma path_is_simple g p : In p (sent_on (paths_of d g)) ->
  walk (local g) (first p) p (final p) /\ NoDup p /\ len p <= longest d + 1.
Proof. intros P. destruct (andb_prop _ _ (made g)) as [S _]. apply is_simple_sound, (all_pass _ _ _ S P). Qed.

Lemma in_network l : In l (network I) <-> exists g, In g (gadgets f) /\ In l (placed g (local g)).
Proof.
  unfold network. rewrite in_app_iff, in_flat_map. setoid_rewrite in_commodities. cbn [asked assemble ask edges].
  destruct (fixed_routes d) eqn:F.
  - split.
    + intros [[]|(c & (g & p & G & [P _]%path_is_simple & ->) & L)]. cbn [commodity_of route] in L.
      rewrite F, steps_placed in L. exists g. split; [easy|]. revert l L. apply incl_map. eapply steps_of_walk, P.
    + intros (g & G & (k & <- & K)%in_map_iff). right. destruct (andb_prop _ _ (made g)) as [_ S]. rewrite F in S.
      apply (all_pass _ _ _ S), existsb_exists in K as (k' & (p & P & K)%in_flat_map & E).
      destruct (same_pair_spec k k') as [<-|]; [|easy]. exists (commodity_of d g p). split; [eauto|].
      cbn [commodity_of route]. rewrite F, steps_placed. exact (in_map _ _ _ K).
  - rewrite in_flat_map. split; [|auto]. intros [|(c & (g & p & _ & _ & ->) & L)]; [easy|]. simpl in L.
    now rewrite F in L.
Qed.

Lemma walk_in_network g s p t : In g (gadgets f) -> walk (local g) s p t ->
  walk (network I) (place g s) (map (place g) p) (place g t).
Proof. intros G. apply walk_placed. intros l L. apply in_network. eauto. Qed.

Lemma placed_is_simple g p : In g (gadgets f) -> NoDup p -> NoDup (map (place g) p).
Proof. intros G. apply no_repeats_map. intros a b _ _. now apply place_injective. Qed.

Lemma walks_stay_inside g t u q v : fixed_routes d = false -> In g (gadgets f) -> walk (network I) u q v ->
  v = place g t -> forall s, u = place g s -> exists p, q = map (place g) p /\ walk (local g) s p t.
Proof.
  intros F G. induction 1 as [v|u w q v L W IH]; intros -> s E.
  - apply place_injective in E as ->; [|easy]. exists [s]. repeat constructor.
  - apply in_network in L as (h & K & (a & b & L & -> & ->)%in_placed). enough (g = h) as <-.
    { apply place_injective in E as ->; [|easy]. destruct (IH eq_refl b eq_refl) as (p & -> & ?).
      exists (s :: p). eauto using move. }
    destruct (andb_prop _ _ (made h)) as [_ S]. rewrite F in S. apply (all_pass _ _ _ S) in L. cbn [fst snd] in L.
    rewrite !port_or_not in L by easy. destruct (port h a) eqn:A; [|symmetry in E; now apply private in E].
    destruct (port h b) eqn:B; [easy|]. apply N.eqb_eq in L. inversion W as [y Y Z Q|y x r z next]; subst.
    + symmetry in Q. now apply private in Q.
    + apply in_network in next as (k & ? & (b' & c & next & Q & _)%in_placed). symmetry in Q.
      apply private in Q as [-> ->]; [|easy..]. apply no_lane_without_sort_points in next; [easy|lia].
Qed.

Lemma served_inside H g p : plan I H -> In g (gadgets f) -> In p (sent_on (paths_of d g)) ->
  exists w, In w (filter (same_ends p) (flat_map sublists (bases d (paths_of d g) p))) /\ incl (placed g (steps w)) H.
Proof.
  intros P G S. destruct (plan_serves P (commodity_of d g p)) as (w & W & allowed); [apply in_commodities; eauto|].
  assert (agree : forall q, ends p = ends q -> same_ends p q = true).
  { intros q E. unfold same_ends. now destruct (same_pair_spec (ends p) (ends q)). }
  assert (exists q, In q (bases d (paths_of d g) p) /\ subsequence w (map (place g) q))
    as (q & Q & (v & -> & V)%sublists_are_all).
  { unfold bases. remember (network I) as net eqn:E in allowed.
    cbn [asked assemble ask kind commodity_of route] in allowed.
    destruct (fixed_routes d) eqn:F; [exists p; simpl; auto|]. subst net. destruct allowed as (q & (Q & _ & short) & ?).
    destruct (walks_stay_inside g (final p) _ _ _ F G Q eq_refl (first p) eq_refl) as (r & -> & R).
    rewrite len_map in short.
    exists r. split; [|easy]. apply filter_In. split; [apply (walks_are_all _ _ _ _ R); lia|].
    apply agree. symmetry. apply (walk_has_its_ends _ _ _ _ R). }
  exists v. split; [|rewrite <- steps_placed; eapply steps_of_walk, W]. apply filter_In.
  split; [apply in_flat_map; eauto|]. apply agree.
  destruct (@exists_last _ v) as (r & t & E); [intros ->; inversion W|]. pose proof (walk_ends _ _ _ _ W xH) as T.
  unfold ends, final. rewrite E in T |- * at 2. rewrite map_app in T. cbn [map] in T. rewrite last_last in *.
  apply place_injective in T as ->; [|easy]. f_equal. apply walk_starts in W as [rest W]. destruct v; [easy|].
  injection W as W _. symmetry. now apply place_injective in W.
Qed.

Lemma is_overloaded H g most counts : plan I H -> In g (gadgets f) ->
  overloads most (needs_of d (paths_of d g) counts) [] = true ->
  exists K r, NoDup K /\ incl K H /\ most r < lanes_out K (place g r) /\
    forall u v, In (u, v) K -> exists a b, u = place g a /\ v = place g b /\ counts (a, b) = true.
Proof.
  intros P G O. apply (overloads_sound (fun l => counts l = true /\ In (place g (fst l), place g (snd l)) H)) in O
    as (ls & r & [D all] & over); [| |now repeat constructor].
  - exists (placed g ls), r. rewrite lanes_out_placed, Forall_forall in * by easy. repeat split; [..|easy|].
    + apply no_repeats_map; [|easy]. intros [a b] [a' b'] _ _ [= A%place_injective B%place_injective]; congruence.
    + now intros l (k & <- & ?%all)%in_map_iff.
    + intros u v (a & b & []%all & -> & ->)%in_placed. eauto.
  - intros ways (p & <- & S)%in_map_iff. destruct (served_inside H g p P G S) as (w & W & inside).
    eexists. split; [apply in_map, W|]. apply Forall_forall. intros l [L ?]%filter_In. split; [easy|].
    exact (inside _ (in_map _ _ _ L)).
Qed.

Lemma assemble_asks : asks (assemble d f) (if fixed_routes d then SPP else RSPP_PL (longest d)) (its_target d).
Proof.
  do 3 (split; [easy|]). intros c (g & p & G & (W & D & _)%path_is_simple & ->)%in_commodities.
  apply (walk_in_network g _ _ _ G) in W. cbn [commodity_of source destination route].
  destruct (fixed_routes d); auto using placed_is_simple.
Qed.

Lemma routes_are_short : routes_at_most (assemble d f) (longest d).
Proof.
  intros c (g & p & _ & (_ & _ & ?)%path_is_simple & ->)%in_commodities. cbn [commodity_of route].
  destruct (fixed_routes d); [now rewrite len_map|cbn [length]; lia].
Qed.

Lemma assemble_size most :
  (forall g, mentioned d (paths_of d g) <= most) -> instance_size (assemble d f) <= 4 * most * len f.
Proof.
  intros bound. transitivity (most * len (gadgets f)).
  - unfold instance_size, mentions. rewrite len_app, (len_flat_map _ 2), (len_flat_map _ (longest d + 3)); [| |easy].
    2: { intros c ?%routes_are_short. cbn [length]. lia. }
    cbn [asked assemble ask edges commodities]. set (E := flat_map _ (gadgets f)).
    assert (len (if fixed_routes d then [] else E) <= len E) as -> by (destruct (fixed_routes d); cbn [length]; lia).
    unfold E. clear E. induction (gadgets f) as [|g gs IH]; cbn [flat_map length]; [lia|]. specialize (bound g).
    unfold mentioned, placed in *. rewrite !len_app, !len_map. lia.
  - unfold gadgets. rewrite len_app, !len_map, len_numbered, len_variables, (len_concat 3);
      [lia|now intros c [-> _]%form].
Qed.

Lemma assemble_degree most : 4 <= most ->
  (forall g, within (fun r => if is_port (ports g) r then (if g then most - 4 else 2) else most)
                    (neighbours (paths_of d g)) = true) -> degree_at_most (assemble d f) most.
Proof.
  intros ? bound u vs D next. rewrite <- (load (fun g => neighbours (paths_of d g)) most (fun _ => 2) u); [| easy|].
  - apply lanes_out_at_least; [easy|].
    intros v [(g & G & (a & b & L & -> & ->)%in_placed)%in_network|
      (g & G & (b & a & L & -> & ->)%in_placed)%in_network]%next;
      apply in_flat_map; exists g; (split; [easy|]); apply in_placed; exists a, b; unfold neighbours;
      rewrite in_app_iff, in_reversed; auto.
  - intros g r G. rewrite (within_sound _ _ _ (bound g)), port_or_not by easy. unfold allowance.
    now destruct (port g r).
Qed.
End Wiring.
