(* A plan is one walk along the spine. A floater is late if that walk leaves it out of its gap, and the late floaters
   stand for the true literals. *)
From Certsort Require Export Tours.
Set Default Proof Using "All".

Lemma halves j : N.even (2 * j) = true /\ N.even (2 * j + 1) = false /\ 2 * j / 2 = j /\ (2 * j + 1) / 2 = j.
Proof.
  rewrite N.even_add, N.even_mul. repeat split; symmetry; [apply N.div_unique with 0|apply N.div_unique with 1]; lia.
Qed.

Lemma across_ends g e : first (across g e) = spine g /\ final (across g e) = spine (g + 1).
Proof. split; [easy|apply (final_snoc (_ :: _))]. Qed.

Section Forward.
Variables (clause_at : N -> clause) (G : N) (late : N -> option bool).
Hypothesis p_or_w : forall g, N.even g = true -> late g <> None.
Hypothesis q_or_r : forall g, N.even g = true -> late g = Some true -> late (g + 1) <> None.
Hypothesis consistent : forall g b k c, g < G -> k < G -> late g = Some b -> late k = Some c ->
  opposed (stands_for clause_at g b) (stands_for clause_at k c) = false.

Let early k : path := match late k with Some b => [floater k (negb b)] | None => in_order k end.
Let later k : path := match late k with Some b => [floater k b] | None => [] end.
Let whole := tour G early later 0 G.

Lemma whole_is_simple : NoDup whole.
Proof.
  apply tour_is_simple; intros k; unfold early, later, in_gap; destruct (late k) as [b|]; eauto.
  intros v _ [<-|[]] [|[]]. now destruct b.
Qed.

Lemma early_fits k : subsequence (early k) (in_order k) /\ (late k <> None -> subsequence (early k) (swapped k)).
Proof. unfold early. destruct (late k) as [[]|]; split; try easy; intros; repeat constructor. Qed.

Definition is_served (r : path) : Prop := exists w, walk (steps whole) (first r) w (final r) /\ subsequence w r.

Lemma served_from g w p t rest : g <= G -> subsequence w p ->
  through early g (G - g) ++ flat_map later (span 0 G) = w ++ t :: rest -> is_served (spine g :: p ++ [t]).
Proof.
  intros ? S E. exists (spine g :: w ++ [t]). split; [|apply kept, subsequence_app, subsequence_of_itself; easy].
  replace (final _) with (final (spine g :: w ++ [t])) by now rewrite !app_comm_cons, !final_snoc.
  apply (steps_make_a_walk _ (spine g :: w ++ [t])); [easy|]. unfold whole, tour.
  destruct (through_splits early (G - g) g 0) as [a A]. replace (g + (G - g)) with (G - 0) in A by lia.
  rewrite (app_comm_cons (through _ _ _)), A, <- app_assoc, <- app_comm_cons, N.add_0_l, E.
  replace (spine g :: w ++ t :: rest) with ((spine g :: w ++ [t]) ++ rest) by (simpl; now rewrite <- app_assoc).
  apply steps_of_a_segment.
Qed.

Lemma gap_is_crossed g p : g < G -> subsequence (early g) p -> is_served (across g p).
Proof.
  intros ? S. eapply served_from; [lia|exact S|].
  replace (G - g) with (N.succ (G - g - 1)) by lia. now rewrite through_succ, <- app_assoc.
Qed.

Lemma floater_is_reached g b : g < G -> is_served (long_route clause_at G g b).
Proof.
  intros inside. rewrite long_route_shape.
  assert (late g = Some b \/ exists w rest, early g = w ++ floater g b :: rest /\ subsequence w [floater g (negb b)])
    as [L|(w & rest & E & S)].
  { unfold early. destruct (late g) as [[]|], b; auto; right;
      [exists [], []|exists [], []|exists [floater g false], []|exists [], [floater g true]]; repeat constructor. }
  - eapply (served_from g (through early g (G - g) ++ flat_map later (span 0 g))); [lia|apply subsequence_app|].
    + apply subsequence_of_parts. intros k _. apply subsequence_app, subsequence_of_itself. unfold first_pass.
      destruct (N.eqb_spec k g) as [->|]; [unfold early; rewrite L; apply subsequence_of_itself|].
      destruct (_ && _) eqn:W; apply early_fits. apply andb_prop in W as [[? ->]%andb_prop ->%N.eqb_eq]. auto.
    + apply subsequence_of_parts. intros k K%in_span. unfold second_pass, later. destruct (N.eqb_spec k g); [lia|].
      destruct (late k) as [c|] eqn:C; [|apply nothing_is_a_subsequence].
      pose proof (consistent g b k c inside ltac:(lia) L C) as fine. cbn [filter].
      destruct c; rewrite fine; cbn [negb]; destruct (negb _); repeat constructor.
    + replace (span 0 G) with (span 0 (g + N.succ (G - g - 1))) by (f_equal; lia).
      rewrite span_add, span_succ, flat_map_app, <- app_assoc, N.add_0_l. cbn [flat_map]. unfold later at 2.
      now rewrite L.
  - replace (G - g) with (N.succ (G - g - 1)) by lia. eapply (served_from g w); [lia|..].
    + rewrite through_succ. do 2 apply subsequence_before. unfold first_pass. now rewrite N.eqb_refl.
    + replace (G - g) with (N.succ (G - g - 1)) by lia. now rewrite through_succ, E, <- !app_assoc.
Qed.

Lemma late_floaters_give_a_plan : is_yes (unit_question clause_at G).
Proof.
  apply feasible_by_witnesses with (steps whole);
    [easy| |intros u; apply few_lanes_few_heads, one_step_on, whole_is_simple].
  intros c (r & <- & R)%in_map_iff. destruct (route_is_simple _ _ _ R).
  enough (is_served r) as (w & ? & ?) by now exists w, r.
  apply in_routes in R as (g & ? & [->|[[? ->]|[b ->]]]);
    [apply gap_is_crossed, early_fits; auto..|now apply floater_is_reached].
Qed.
End Forward.

Section Back.
Variables (clause_at : N -> clause) (G : N) (H : list lane).
Hypothesis is_a_plan : plan (asked (unit_question clause_at G)) H.
Hypothesis one : forall u v w, In (u, v) H -> In (u, w) H -> v = w.

Lemma route_has_a_witness r s t : In r (flat_map (gap_routes clause_at G) (span 0 G)) -> ends r = (s, t) ->
  exists w, walk H s w t /\ subsequence w r.
Proof. intros R [= <- <-]. apply (plan_serves is_a_plan (along r)). now apply in_map. Qed.

Definition crossing g e : Prop := walk H (spine g) (across g e) (spine (g + 1)) /\ subsequence e (in_order g).
Definition is_late g b : Prop := g < G /\ exists e, crossing g e /\ ~ In (floater g b) e.

Lemma has_a_crossing g : g < G -> exists e, crossing g e.
Proof.
  intros ?. edestruct (route_has_a_witness (across g (in_order g))) as (w & W & S);
    [apply in_routes; eauto|apply ends_around|].
  destruct (witness_shape _ _ _ _ _ W ltac:(rewrite same_spine; lia) S) as (e & -> & ?). now exists e.
Qed.

Lemma crossing_stops g e v : crossing g e -> In v e -> exists b, v = floater g b.
Proof. intros [_ S] [<-|[<-|[]]]%(subsequence_keeps_members _ _ _ S); eauto. Qed.

Lemma late_or_in_order g : g < G -> (exists b, is_late g b) \/ crossing g (in_order g).
Proof.
  intros inside. destruct (has_a_crossing g inside) as [e C]. pose proof C as [_ S].
  repeat match goal with S : subsequence _ _ |- _ => inversion S; clear S; subst end;
    [now right|left; exists true|left; exists false..]; (split; [easy|eexists; split; [exact C|simpl; intuition easy]]).
Qed.

Lemma both_early g w t : crossing g (in_order g) -> walk H (spine g) w t -> ~ In t (spine g :: in_order g) ->
  subsequence (in_order g) w.
Proof.
  intros [C _] W far. destruct (walk_follows H one _ _ _ _ _ C W far) as (rest & -> & _).
  apply left_out, subsequence_before, subsequence_of_itself.
Qed.

Lemma p_or_w_is_late g : g < G -> N.even g = true -> exists b, is_late g b.
Proof.
  intros inside even. destruct (late_or_in_order g inside) as [|C]; [easy|].
  assert (R : In (across g (swapped g)) (flat_map (gap_routes clause_at G) (span 0 G))) by (apply in_routes; eauto 6).
  destruct (route_has_a_witness _ _ _ R (ends_around _ _ _)) as (w & W & S).
  destruct (one_order (floater g false) (floater g true) _ (proj1 (route_is_simple _ _ _ R))); [|repeat constructor].
  apply (subsequence_of_subsequence _ _ S), (both_early _ _ _ C W). cbn [In in_order]. rewrite same_spine.
  intuition (easy || lia).
Qed.

(* The parcel for a late floater goes on along the whole spine. *)
Lemma late_parcel_passes g b n : is_late g b -> g + n <= G ->
  exists w, walk H (spine (g + n)) w (floater g b) /\ subsequence w (long_route clause_at G g b).
Proof.
  intros (inside & e & C & skipped). induction n as [|n IH] using N.peano_ind; intros ?.
  - rewrite N.add_0_r. apply route_has_a_witness; [apply in_routes; eauto 6|]. rewrite long_route_shape.
    apply ends_around.
  - destruct IH as (w & W & S); [lia|].
    assert (exists e, crossing (g + n) e /\ ~ In (floater g b) e) as (e' & [E _] & far).
    { destruct (N.eq_dec n 0) as [->|]; [rewrite N.add_0_r; eauto|].
      destruct (has_a_crossing (g + n)) as [e' E]; [lia|].
      exists e'. split; [easy|]. intros [c ?%same_floater]%(crossing_stops _ _ _ E). lia. }
    destruct (walk_follows H one _ _ _ _ _ E W) as (rest & -> & R); [now intros [|]|].
    exists rest. replace (g + N.succ n) with (g + n + 1) by lia. split; [easy|].
    apply (subsequence_of_subsequence _ _ S), left_out, subsequence_after, subsequence_of_itself.
Qed.

Lemma q_or_r_is_late g : g + 1 < G -> N.even g = true -> is_late g true -> exists b, is_late (g + 1) b.
Proof.
  intros inside even L. destruct (late_or_in_order _ inside) as [|C]; [easy|].
  destruct (late_parcel_passes g true 1 L) as (w & W & S); [lia|].
  destruct (one_order (floater (g + 1) false) (floater (g + 1) true) _ (long_route_is_simple clause_at G g true)).
  - apply (subsequence_of_subsequence _ _ S), (both_early _ _ _ C W). cbn [In in_order]. rewrite !same_floater.
    intuition (easy || lia).
  - apply left_out, subsequence_before. replace (G - g) with (N.succ (N.succ (G - g - 2))) by lia.
    rewrite !through_succ.
    apply subsequence_after, left_out, subsequence_before. unfold first_pass. rewrite even, N.eqb_refl.
    destruct (N.eqb_spec (g + 1) g); [lia|apply subsequence_of_itself].
Qed.

Lemma after_the_spine g b : is_late g b -> exists w, walk H (spine G) w (floater g b) /\
  forall k c, In (floater k c) w -> opposed (stands_for clause_at g b) (stands_for clause_at k c) = false.
Proof.
  intros L. pose proof (proj1 L). destruct (late_parcel_passes g b (G - g) L) as (w & W & S); [lia|].
  pose proof (long_route_is_simple clause_at G g b) as D. unfold long_route, tour in S, D.
  destruct (through_splits (first_pass g b) 0 (G - g) g) as [a A]. rewrite N.add_0_r in A.
  rewrite app_comm_cons, A, <- app_assoc in S, D. replace (g + (G - g)) with G in * by lia.
  exists w. split; [easy|]. destruct (walk_starts _ _ _ _ W) as [rest ->].
  intros k c [|K]; [easy|]. apply (what_follows _ _ _ _ D S), in_flat_map in K as (i & _ & K). unfold second_pass in K.
  destruct (N.eqb_spec i g) as [E|].
  - destruct K as [[<- <-]%same_floater|[]]. rewrite E.
    destruct (stands_for _ _ _) as [[x []]|]; simpl; auto using andb_false_r.
  - now apply in_map_iff in K as (? & [-> ->]%same_floater & [_ ?%negb_true_iff]%filter_In).
Qed.

Lemma late_floaters_agree g b k c x : is_late g b -> is_late k c ->
  stands_for clause_at g b = Some (x, true) -> stands_for clause_at k c = Some (x, false) -> False.
Proof.
  intros (p & P & A)%after_the_spine (w & W & B)%after_the_spine X Y.
  destruct (one_end_is_on_the_other H one _ _ _ P _ _ W) as [E%B|E%A]; rewrite X, Y in E; simpl in E;
    now rewrite Pos.eqb_refl in E.
Qed.
End Back.

Lemma by_number_finds f j c : In (j, c) (numbered f) -> by_number f j = c.
Proof.
  intros C. unfold by_number, get_or. rewrite get_trie_of. destruct (find _ _) as [e|] eqn:E.
  - apply find_some in E as [([i d] & <- & D%in_numbered)%in_map_iff I%Pos.eqb_eq]. apply in_numbered in C.
    simpl in *. replace i with j in D by lia. congruence.
  - eapply find_none in E; [|apply in_map, C]. simpl in E. now rewrite Pos.eqb_refl in E.
Qed.

Lemma model_gives_late_floaters value f : (forall c, In c f -> len c = 3) -> satisfies value f ->
  is_yes (unit_question (by_number f) (2 * len f)).
Proof.
  intros three S.
  set (holds j i := match nth_error (by_number f j) i with Some l => true_in value l | None => false end).
  set (late g := if N.even g then Some (negb (holds (g / 2) 0%nat))
                 else if holds (g / 2) 0%nat then None else Some (negb (holds (g / 2) 1%nat))).
  assert (truth : forall g b l, g < 2 * len f -> late g = Some b -> stands_for (by_number f) g b = Some l ->
                                true_in value l = true).
  { intros g b l ?. assert (g / 2 < len f) by (generalize (N.div_mod' g 2); generalize (g / 2), (g mod 2); lia).
    destruct (nth_error f (N.to_nat (g / 2))) as [c|] eqn:C; [|apply nth_error_None in C; lia].
    unfold late, holds, stands_for. rewrite (by_number_finds f _ c) by now apply in_numbered.
    apply nth_error_In in C. rewrite satisfies_by in S. generalize (three c C), (S c C). clear.
    destruct c as [|p [|q [|r [|]]]]; cbn [length]; try lia. intros _. cbn [nth_error existsb].
    destruct (N.even g), (true_in value p) eqn:?, (true_in value q) eqn:?; intros R [= <-] [= <-]; auto.
    now rewrite orb_false_r in R. }
  apply late_floaters_give_a_plan with late.
  - intros g E. unfold late. now rewrite E.
  - intros g [j ->]%N.even_spec. unfold late. destruct (halves j) as (-> & -> & -> & ->). now destruct (holds j 0%nat).
  - intros g b k c Hg Hk B C. generalize (fun l => truth g b l Hg B), (fun l => truth k c l Hk C).
    destruct (stands_for _ g b) as [[x s]|], (stands_for _ k c) as [[y t]|]; try easy. intros X Y.
    generalize (X _ eq_refl), (Y _ eq_refl). unfold true_in. simpl. intros <-%eqb_prop <-%eqb_prop.
    destruct (Pos.eqb_spec x y) as [->|]; [apply xorb_nilpotent|easy].
Qed.

Lemma plan_gives_late_floaters f : (forall c, In c f -> len c = 3) ->
  is_yes (unit_question (by_number f) (2 * len f)) -> satisfiable f.
Proof.
  intros three (H & P & M). set (G := 2 * len f) in *.
  assert (one : forall u v w, In (u, v) H -> In (u, w) H -> v = w) by (intros u v w; now apply one_way_on, M).
  apply model_by_choice with (fun l => exists g b, is_late G H g b /\ stands_for (by_number f) g b = Some l).
  - intros c C. specialize (three c C). apply has_a_number in C as [j J].
    assert (N.to_nat j < length f)%nat by (apply nth_error_Some; apply in_numbered in J; congruence).
    apply by_number_finds in J. destruct (halves j) as (E & O & A & B).
    destruct c as [|p [|q [|r [|]]]]; cbn [length] in three; try lia.
    destruct (p_or_w_is_late _ _ _ P one (2 * j)) as [[] L]; [lia|easy|..].
    + destruct (q_or_r_is_late _ _ _ P one (2 * j)) as [b K]; [lia|easy..|].
      exists (if b then r else q). split; [destruct b; simpl; auto|]. exists (2 * j + 1), b. split; [easy|].
      unfold stands_for. rewrite O, B, J. now destruct b.
    + exists p. split; [now left|]. exists (2 * j), false. split; [easy|]. unfold stands_for. now rewrite E, A, J.
  - intros x (g & b & L & X) (k & c & K & Y). exact (late_floaters_agree _ _ _ P one _ _ _ _ _ L K X Y).
Qed.

Theorem unit_is_right f : let q := sat_to_spp_unit f in
  (satisfiable f <-> is_yes q) /\ asks q SPP 1 /\ instance_size q <= 512 * formula_size f ^ 2.
Proof.
  destruct (to_three_is_right f) as (same & three & small). unfold sat_to_spp_unit. split; [|split; [apply unit_asks|]].
  - rewrite <- same. split;
      [intros [value S]; now apply model_gives_late_floaters with value|now apply plan_gives_late_floaters].
  - rewrite unit_size, N.pow_2_r. nia.
Qed.
