(* The star has a plan exactly when the sets can be hit within the budget. A set's source must send two of its sinks by
   way of the centre, which has budget + 1 lanes for them all. *)
From Coq Require Import MSetPositive.
From Certsort Require Export Sums Facts Star.

Lemma same_number i j : N.succ_pos i = N.succ_pos j -> i = j.
Proof. lia. Qed.

Lemma in_each_once l links : forall seen,
  In l (each_once seen links) <-> In l links /\ ~ PositiveSet.In (write (fst l) (snd l)) seen.
Proof.
  induction links as [|x links IH]; intros seen; cbn [each_once]; [simpl; tauto|].
  assert (write (fst l) (snd l) = write (fst x) (snd x) -> x = l)
    by (destruct x, l; cbn [fst snd]; now intros [-> ->]%write_injective).
  destruct (PositiveSet.mem _ seen) eqn:E; cbn [In]; rewrite IH, ?PositiveSet.add_spec; unfold PositiveSet.In;
    destruct (lane_eq_dec x l) as [->|]; rewrite ?E; intuition congruence.
Qed.

Lemma len_each_once links : forall seen, len (each_once seen links) <= len links.
Proof.
  induction links as [|l links IH]; intros seen; [easy|]. cbn [each_once].
  generalize (IH seen), (IH (PositiveSet.add (write (fst l) (snd l)) seen)).
  destruct (PositiveSet.mem _ _); cbn [length]; lia.
Qed.

Lemma two_pass {A} (keep : A -> bool) xs :
  (length (filter keep xs) + length (filter (fun x => negb (keep x)) xs) = length xs)%nat.
Proof. induction xs as [|x]; [easy|]. simpl. destruct (keep x); simpl; lia. Qed.

Definition among (xs : list facility) (v : facility) : bool := existsb (Pos.eqb v) xs.

Lemma among_spec xs v : among xs v = true <-> In v xs.
Proof. unfold among. rewrite existsb_exists. setoid_rewrite Pos.eqb_eq. split; [now intros (? & ? & ->)|eauto]. Qed.

Lemma set_of_number (sets : list (list N)) i set : In (i, set) (numbered sets) -> nth (N.to_nat i) sets [] = set.
Proof. intros ?%in_numbered. now apply nth_error_nth. Qed.

(* Sources are on level 0, the centre on level 1 and sinks on level 2. *)
Definition level (v : facility) : N := match v with xH => 1 | xO (xI _) => 0 | _ => 2 end.

Lemma level_is_at_most_two v : level v <= 2.
Proof. now destruct v as [|[]|]. Qed.

Lemma level_of_centre v : level v = 1 -> v = centre.
Proof. now destruct v as [|[]|]. Qed.

Definition of_a_set (v : facility) : bool := match v with xI _ => true | _ => false end.

Lemma sink_of_a_set T i set t : In t (set_sinks T i set) -> of_a_set t = true /\ level t = 2.
Proof. now intros [(? & <- & _)%in_map_iff|[<-|(? & <- & _)%in_map_iff]]%in_app_iff. Qed.

Lemma sink_of_the_centre T budget t : In t (centre_sinks T budget) -> of_a_set t = false /\ level t = 2.
Proof. now intros (? & <- & _)%in_map_iff. Qed.

Lemma set_sinks_differ T i set : NoDup set -> NoDup (set_sinks T i set).
Proof.
  intros. apply no_repeats_app. split; [|split; [constructor|]].
  - apply no_repeats_map; [now intros ? ? _ _ [= ?%same_number]|easy].
  - now intros (? & ? & _)%in_map_iff.
  - apply no_repeats_map; [intros ? ? _ _ [= ?%same_number]; lia|apply range_has_no_repeats].
  - now intros t (? & <- & _)%in_map_iff [|(? & ? & _)%in_map_iff].
Qed.

Section Star.
Variables (sets : list (list N)) (budget : N) (k : problem).
Notation T := (star_target sets budget).
Notation routes := (star_routes sets budget).
Notation question := (hitting_set_to_star sets budget k).
Notation star := (asked question).

Lemma is_listed i set : In (i, set) (numbered sets) -> In set sets.
Proof. intros. apply has_a_number. eauto. Qed.

Lemma target_is_enough : budget + 1 <= T /\ forall set, In set sets -> len set <= T.
Proof.
  unfold star_target. induction sets as [|first rest [? IH]]; [easy|]. cbn [map fold_right].
  split; [lia|]. intros set [<-|?%IH]; lia.
Qed.

Lemma one_sink_too_many i set : In (i, set) (numbered sets) -> len (set_sinks T i set) = T + 1.
Proof.
  intros ?%is_listed%target_is_enough. unfold set_sinks in *.
  rewrite app_length. cbn [length]. rewrite !map_length. generalize (len_range (T - len set)). lia.
Qed.

Lemma in_routes r : In r routes <->
  (exists t, In t (centre_sinks T budget) /\ r = [centre; t]) \/
  exists i set t, In (i, set) (numbered sets) /\ In t (set_sinks T i set) /\ r = [set_source i; centre; t].
Proof.
  unfold star_routes. rewrite in_app_iff, in_map_iff, in_flat_map. split.
  - intros [(t & <- & ?)|([i set] & ? & (t & <- & ?)%in_map_iff)]; eauto 7.
  - intros [(t & ? & ->)|(i & set & t & ? & ? & ->)]; [eauto|right].
    exists (i, set). split; [easy|]. apply in_map_iff. eauto.
Qed.

Lemma route_shape r : In r routes ->
  exists t, level t = 2 /\ (r = [centre; t] \/ exists i, r = [set_source i; centre; t]).
Proof. intros [(t & []%sink_of_the_centre & ->)|(i & ? & t & _ & []%sink_of_a_set & ->)]%in_routes; eauto. Qed.

Lemma star_network l : In l (network star) <-> exists r, In r routes /\ In l (steps r).
Proof.
  unfold network. cbn [hitting_set_to_star ask asked edges commodities].
  rewrite (flat_map_concat_map _ (map _ _)), map_map, <- flat_map_concat_map, in_app_iff.
  destruct k; rewrite ?in_each_once, !in_flat_map; [simpl; tauto|..];
    (split; [now intros [[]|(? & _ & [])]|now left]).
Qed.

Lemma star_edge u v : In (u, v) (network star) -> level u = 0 /\ v = centre \/ u = centre /\ level v = 2.
Proof.
  intros (r & (t & ? & [->|[i ->]])%route_shape & step)%star_network.
  - destruct step as [[= <- <-]|[]]. auto.
  - destruct step as [[= <- <-]|[[= <- <-]|[]]]; auto.
Qed.

Lemma route_is_a_walk r : In r routes -> walk (network star) (first r) r (final r).
Proof.
  intros R. apply steps_make_a_walk; [now apply route_shape in R as (t & _ & [->|[i ->]])|].
  intros l ?. apply star_network. eauto.
Qed.

Lemma route_is_short r : In r routes -> NoDup r /\ len r <= 3.
Proof.
  intros (t & L & [->|[i ->]])%route_shape; (split; [|easy]); repeat constructor; simpl; intuition (subst; easy).
Qed.

Lemma star_asks : asks question k T.
Proof.
  repeat split. intros c (r & <- & R)%in_map_iff. generalize (route_is_a_walk r R), (route_is_short r R).
  now destruct k.
Qed.

Lemma star_routes_are_short : routes_at_most question 2.
Proof. intros c (r & <- & []%route_is_short)%in_map_iff. now destruct k. Qed.

Lemma star_is_a_star : is_star question.
Proof. exists centre. intros u v [E|E]; apply star_edge in E as [[L ->]|[-> L]]; intuition (subst; easy). Qed.

Lemma star_size : instance_size question <= 9 * (len sets + 1) * (T + 1).
Proof.
  assert (len routes <= (len sets + 1) * (T + 1)).
  { unfold star_routes, centre_sinks. rewrite len_app, !len_map, len_range.
    eapply N.le_trans; [apply N.add_le_mono_l, (len_flat_map _ (T + 1))|rewrite len_numbered; lia].
    intros [i set] ?%one_sink_too_many. rewrite len_map. now apply N.eq_le_incl. }
  assert (len (edges star) <= 2 * len routes).
  { destruct k; cbn [hitting_set_to_star ask asked edges]; [apply N.le_0_l|..];
      rewrite len_each_once; apply len_flat_map; now intros r (t & _ & [->|[i ->]])%route_shape. }
  unfold instance_size, mentions. rewrite len_app.
  eapply N.le_trans; [apply N.add_le_mono; [now apply (len_flat_map _ 2)|apply (len_flat_map _ 5)]|].
  - intros c ?%star_routes_are_short. cbn [length]. lia.
  - change (commodities star) with (map (on_route k) routes). rewrite len_map. lia.
Qed.

Section Forward.
Variable picked : list N.
Hypothesis few : len picked <= budget.
Hypothesis hits : forall set, In set sets -> exists e, In e set /\ In e picked.

Let shared := common_sink :: map element_sink picked.
Let way (r : path) : path := if among shared (final r) then r else [first r; final r].
Let H := flat_map (fun r => steps (way r)) routes.

Lemma star_lane u v : In (u, v) H ->
  u = centre /\ In v (centre_sinks T budget ++ shared) \/
  exists i, u = set_source i /\ In (i, nth (N.to_nat i) sets []) (numbered sets) /\
            In v (centre :: filter (fun t => negb (among shared t)) (set_sinks T i (nth (N.to_nat i) sets []))).
Proof.
  unfold H, way. intros (r & [(t & ? & ->)|(i & set & t & S & ? & ->)]%in_routes & step)%in_flat_map;
    change (final _) with t in step.
  - left. destruct (among shared t), step as [[= <- <-]|[]]; auto with datatypes.
  - pose proof (set_of_number _ _ _ S). subst set. destruct (among shared t) eqn:E.
    + apply among_spec in E. destruct step as [[= <- <-]|[[= <- <-]|[]]]; [right; exists i|]; auto with datatypes.
    + destruct step as [[= <- <-]|[]]. right. exists i. repeat split; [easy|right]. apply filter_In. now rewrite E.
Qed.

Lemma few_lanes_out u : exists heads, len heads <= T /\ forall v, In (u, v) H -> In v heads.
Proof.
  destruct (in_dec Pos.eq_dec u (map fst H)) as [([x v] & <- & L)%in_map_iff|none];
    [cbn [fst]|exists []; split; [apply N.le_0_l|now intros v ?%(in_map fst)]].
  apply star_lane in L as [[-> _]|(i & -> & S & _)].
  - exists (centre_sinks T budget ++ shared). split; [|now intros w [[]|(? & ? & _)]%star_lane].
    unfold centre_sinks, shared. rewrite len_app, len_map, len_range. cbn [length]. rewrite map_length.
    destruct target_is_enough. lia.
  - set (set := nth _ _ _) in *. exists (centre :: filter (fun t => negb (among shared t)) (set_sinks T i set)).
    split; [|now intros w [[]|(j & [= <-%same_number] & _ & ?)]%star_lane].
    destruct (hits set (is_listed _ _ S)) as (e & ? & ?).
    assert (len [element_sink e; common_sink] <= len (filter (among shared) (set_sinks T i set))).
    { apply len_incl; [repeat constructor; [now intros [|[]]|easy]|]. unfold set_sinks, shared.
      intros t [<-|[<-|[]]]; apply filter_In; rewrite among_spec; auto using in_map with datatypes. }
    generalize (two_pass (among shared) (set_sinks T i set)), (one_sink_too_many _ _ S). cbn [length] in *. lia.
Qed.

Lemma way_is_within r : In r routes -> subsequence (way r) r /\ walk H (first r) (way r) (final r).
Proof.
  intros R. assert (own : walk (steps (way r)) (first r) (way r) (final r) /\ subsequence (way r) r).
  { unfold way. apply route_shape in R as (t & _ & [->|[i ->]]); destruct (among _ _);
      (split; [repeat (eapply stay || eapply move); simpl; auto|repeat constructor]). }
  split; [easy|]. apply (walk_in_more (steps (way r))); [|easy]. intros l ?. apply in_flat_map. eauto.
Qed.

Lemma hitting_set_gives_a_plan : k = SPP \/ k = RSPP_PL 2 -> is_yes question.
Proof.
  intros problem. apply feasible_by_witnesses with H; [easy| |exact few_lanes_out].
  intros c (r & <- & R)%in_map_iff. exists (way r), r.
  destruct (way_is_within r R), (route_is_short r R). pose proof (route_is_a_walk r R). repeat split; try easy.
  destruct problem as [-> | ->]; [easy|now exists r].
Qed.
End Forward.

Section Back.
Variable H : list lane.
Hypothesis is_a_plan : plan star H.
Hypothesis met : meets star H (Some T).
Hypothesis well_formed : proper_sets sets.

Lemma lanes_rise u v : In (u, v) H -> level u < level v.
Proof.
  intros [loop [w W]]%(plan_is_in_closure is_a_plan). induction W as [|u x w v link _ IH]; [easy|].
  assert (level u < level x) by (apply star_edge in link as [[-> ->]|[-> ->]]; easy).
  destruct (Pos.eq_dec x v) as [<-|?%IH]; lia.
Qed.

Lemma ways_to_a_sink r : In r routes -> In (first r, final r) H \/ In (first r, centre) H /\ In (centre, final r) H.
Proof.
  intros R. edestruct (plan_serves is_a_plan) as (w & W & _); [apply in_map, R|].
  change (walk H (first r) w (final r)) in W.
  assert (rises : level (first r) < level (final r)).
  { apply route_shape in R as (t & L & [->|[i ->]]); cbv [final last]; now rewrite L. }
  revert W rises. generalize (first r), (final r). intros s t W rises.
  inversion W as [|? x ? ? A W']; subst; [lia|]. inversion W' as [|? y ? ? B W'']; subst; [now left|].
  pose proof (lanes_rise _ _ A). pose proof (lanes_rise _ _ B). inversion W'' as [|? z ? ? C]; subst.
  - pose proof (level_is_at_most_two t). rewrite <- (level_of_centre x) by lia. now right.
  - generalize (lanes_rise _ _ C), (level_is_at_most_two z). lia.
Qed.

Let heads := nodup Pos.eq_dec (filter of_a_set (map snd (out_of H centre))).

Lemma in_heads t : In t heads <-> In (centre, t) H /\ of_a_set t = true.
Proof.
  unfold heads, out_of. rewrite nodup_In, filter_In, in_map_iff. setoid_rewrite filter_In. setoid_rewrite Pos.eqb_eq.
  split; [now intros [([u v] & <- & ? & <-) ?]|]. intros []. split; [now exists (centre, t)|easy].
Qed.

Lemma few_heads : len heads <= budget + 1.
Proof.
  assert (len (centre_sinks T budget ++ heads) <= T); [|unfold centre_sinks in *].
  - rewrite <- (met centre T eq_refl) at 2. apply lanes_out_at_least.
    + apply no_repeats_app. repeat split; [|apply NoDup_nodup|intros t []%sink_of_the_centre []%in_heads; congruence].
      apply no_repeats_map; [now intros ? ? _ _ [= ?%same_number]|apply range_has_no_repeats].
    + intros t [|[]%in_heads]%in_app_iff; [|easy].
      destruct (ways_to_a_sink [centre; t]) as [|[]]; [apply in_routes; eauto|easy..].
  - rewrite len_app, len_map, len_range in *. lia.
Qed.

Lemma two_through_the_centre i set : In (i, set) (numbered sets) -> 2 <= len (filter (among heads) (set_sinks T i set)).
Proof.
  intros S. pose proof (one_sink_too_many _ _ S) as sinks. pose proof (met (set_source i) T eq_refl) as limit.
  assert (differ : NoDup (set_sinks T i set)) by now apply set_sinks_differ, well_formed, (is_listed _ _ S).
  assert (ways : forall t, In t (set_sinks T i set) ->
                 In (set_source i, t) H \/ In (set_source i, centre) H /\ In (centre, t) H).
  { intros t ?. apply (ways_to_a_sink [set_source i; centre; t]), in_routes. eauto 7. }
  destruct (in_dec lane_eq_dec (set_source i, centre) H).
  - rewrite <- (lanes_out_at_least H _ (centre :: filter (fun t => negb (among heads t)) (set_sinks T i set))) in limit.
    + generalize (two_pass (among heads) (set_sinks T i set)). cbn [length] in limit. lia.
    + constructor; [now intros [[]%sink_of_a_set _]%filter_In|now apply NoDup_filter].
    + intros t [<-|[sink direct]%filter_In]; [easy|]. destruct (ways t sink) as [|[]]; [easy|].
      rewrite (proj2 (among_spec heads t)) in direct; [easy|]. apply sink_of_a_set in sink. now apply in_heads.
  - rewrite <- (lanes_out_at_least H _ _ differ) in limit; [lia|]. now intros t [|[]]%ways.
Qed.

Definition stands_for (t : facility) : N :=
  match t with
  | xI (xO e) => Pos.pred_N e
  | xI (xI n) => hd 0 (nth (N.to_nat (Pos.pred_N n / T)) sets [])
  | _ => 0
  end.

Lemma stands_for_a_member i set t : In (i, set) (numbered sets) -> In t (set_sinks T i set) -> t <> common_sink ->
  In (stands_for t) set.
Proof.
  intros S [(e & <- & ?)%in_map_iff|[<-|(n & <- & ?%in_range)%in_map_iff]]%in_app_iff ?; [|easy|];
    cbn [stands_for element_sink own_sink]; rewrite N.pos_pred_succ; [easy|].
  rewrite <- (N.div_unique _ T i n), (set_of_number _ _ _ S) by lia.
  apply is_listed, well_formed in S as [? _]. destruct set; [easy|now left].
Qed.

(* Each set has two of the heads, so any one can be left out: the common sink, if it is among them. *)
Lemma plan_gives_a_hitting_set : has_hitting_set sets budget.
Proof.
  assert (exists out, (In common_sink heads -> out = common_sink) /\ len (remove Pos.eq_dec out heads) <= budget)
    as (out & common & few).
  { pose proof few_heads. destruct (in_dec Pos.eq_dec common_sink heads) as [there|].
    - exists common_sink. apply (remove_length_lt Pos.eq_dec) in there. split; [easy|lia].
    - destruct heads as [|t rest]; [exists common_sink; simpl; split; [easy|lia]|].
      exists t. pose proof (remove_length_lt Pos.eq_dec (t :: rest) t (or_introl eq_refl)). split; [easy|lia]. }
  exists (map stands_for (remove Pos.eq_dec out heads)). split; [now rewrite map_length|].
  intros set [i S]%has_a_number. pose proof (two_through_the_centre _ _ S) as two.
  assert (differ : NoDup (filter (among heads) (set_sinks T i set))).
  { now apply NoDup_filter, set_sinks_differ, well_formed, (is_listed _ _ S). }
  assert (exists t, In t (filter (among heads) (set_sinks T i set)) /\ t <> out)
    as (t & [sink head%among_spec]%filter_In & ?).
  { destruct (filter (among heads) (set_sinks T i set)) as [|a [|b rest]]; [simpl in two; lia..|].
    destruct (Pos.eq_dec a out) as [<-|]; [exists b|exists a]; split; auto with datatypes.
    intros ->. inversion differ. auto with datatypes. }
  exists (stands_for t). split; [|now apply in_map, in_in_remove].
  apply (stands_for_a_member i); [easy..|]. intros ->. now rewrite common in *.
Qed.
End Back.

Theorem star_is_right : k = SPP \/ k = RSPP_PL 2 -> proper_sets sets ->
  (has_hitting_set sets budget <-> is_yes question) /\
  asks question k T /\ is_star question /\ routes_at_most question 2 /\
  instance_size question <= 9 * (len sets + 1) * (T + 1).
Proof.
  intros problem well_formed. split; [split|auto using star_asks, star_is_a_star, star_routes_are_short, star_size].
  - intros (picked & ? & ?). now apply hitting_set_gives_a_plan with picked.
  - intros (H & ? & ?). now apply plan_gives_a_hitting_set with H.
Qed.
End Star.

Lemma star_examples : let sets := [[1; 2]; [2; 3]; [1; 3]] in
  proper_sets sets /\ has_hitting_set sets 2 /\ ~ has_hitting_set sets 1.
Proof.
  split; [|split].
  - intros set [<-|[<-|[<-|[]]]]; (split; [easy|]); repeat constructor; simpl; lia.
  - exists [1; 2]. split; [easy|]. intros set [<-|[<-|[<-|[]]]]; [exists 1|exists 2|exists 1]; simpl; auto.
  - intros ([|x [|y rest]] & few & hits); [..|cbn [length] in few; lia];
      destruct (hits [1; 2]) as (a & A), (hits [2; 3]) as (b & B), (hits [1; 3]) as (c & C); simpl in *; auto; lia.
Qed.
