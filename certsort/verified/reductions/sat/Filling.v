(* Padding gives each clause three variables, and filling gives each literal two occurrences. *)
From Certsort Require Export Spreading.

Definition full (f : formula) : Prop := forall c, In c f -> len c = 3 /\ NoDup (map fst c).

Lemma often_old x s ls : often (xO x, s) (map old ls) = often (x, s) ls.
Proof. now rewrite count_map. Qed.

Lemma often_new v s ls : (forall x, v <> xO x) -> often (v, s) (map old ls) = 0.
Proof. intros new. apply absent. intros (l & [= E _] & _)%in_map_iff. now apply (new (fst l)). Qed.

Lemma forcer_forces value : satisfies value forcer -> value 8%positive = false.
Proof.
  rewrite satisfies_by, <- forallb_forall. cbv.
  now destruct (value 1%positive), (value 2%positive), (value 3%positive), (value 4%positive),
    (value 5%positive), (value 6%positive), (value 7%positive), (value 8%positive).
Qed.

Lemma forcer_has_a_model : satisfies (fun _ => false) forcer.
Proof. now rewrite satisfies_by, <- forallb_forall. Qed.

Lemma full_by_test f : forallb (fun c => (len c =? 3) && all_new Empty (map fst c)) f = true -> full f.
Proof. intros E c [?%N.eqb_eq []%all_new_has_no_repeats]%(all_pass _ _ _ E)%andb_prop. easy. Qed.

Lemma forcer_is_rare l : often l (concat forcer ++ [(8%positive, true); (8%positive, true)]) <= 2.
Proof.
  set (ls := _ ++ _). destruct (N.eq_0_gt_0_cases (often l ls)) as [->|L%occurs]; [easy|].
  now apply N.leb_le, (all_pass (fun l => often l ls <=? 2) ls).
Qed.

Lemma total_of_cons x xs : total (x :: xs) = x + total xs.
Proof. easy. Qed.

Lemma in_pad_from h f : forall k, (forall d, In d (pad_from h k f) -> exists c i, In c f /\
    i + lacking c <= k + total (map lacking f) /\ d = map old c ++ map (falsehood h) (span i (lacking c))) /\
  forall c, In c f -> exists i,
    i + lacking c <= k + total (map lacking f) /\
      In (map old c ++ map (falsehood h) (span i (lacking c))) (pad_from h k f).
Proof.
  induction f as [|c f IH]; intros k; [easy|]. destruct (IH (k + lacking c)) as [A B].
  cbn [pad_from map In]. rewrite total_of_cons. split.
  - intros d [<-|(e & i & ? & ? & ?)%A]; [exists c, k|exists e, i]; repeat split; auto; lia.
  - intros d [<-|(i & ? & ?)%B]; [exists k|exists i]; split; auto; lia.
Qed.

Lemma often_padded l h f : forall k, often l (concat (pad_from h k f)) =
  often l (map old (concat f)) + often l (map (falsehood h) (span k (total (map lacking f)))).
Proof.
  induction f as [|c f IH]; intros k; [easy|]. cbn [pad_from concat map].
  rewrite total_of_cons, span_add, !map_app, !count_app, IH. lia.
Qed.

Lemma enough_forcers f : total (map lacking f) <= 2 * forcers_for f /\ forcers_for f <= 3 * len f /\
  forall c, In c f -> lacking c <= forcers_for f.
Proof.
  assert (most : forall n, n <= fold_right N.max n (map lacking f) <= N.max n (3 * len f) /\
    total (map lacking f) <= 3 * len f /\ forall c, In c f -> lacking c <= fold_right N.max n (map lacking f)).
  { intros n. induction f as [|c f (? & ? & IH)]; [simpl; intuition lia|]. cbn [map length]. rewrite total_of_cons.
    cbn [fold_right]. assert (lacking c <= 3) by (unfold lacking; lia). repeat split; try lia.
    intros d [<-|?%IH]; lia. }
  unfold forcers_for. set (n := total _) in *. destruct (most ((n + 1) / 2)) as (? & ? & ?).
  pose proof (N.div_mod' (n + 1) 2). pose proof (N.mod_lt (n + 1) 2).
  set (half := (n + 1) / 2) in *. set (odd := (n + 1) mod 2) in *. clearbody half odd. repeat split; auto; lia.
Qed.

Lemma padded_keeps_the_answer f : satisfiable (padded f) <-> satisfiable f.
Proof.
  destruct (enough_forcers f) as [enough _], (in_pad_from (forcers_for f) f 0) as [A B]. split; intros [value S].
  - apply satisfies_app in S as [S forced]. rewrite satisfies_parts in forced. exists (fun x => value (xO x)).
    intros c (i & ? & (l & [(k & <- & ?)%in_map_iff|(k & <- & K%in_span)%in_map_iff]%in_app_iff & V)%S)%B; [eauto|].
    unfold falsehood in V. set (j := if _ : bool then _ else _) in V. cbn [of_forcer fst snd] in V.
    rewrite (forcer_forces (fun x => value (xI (tag j x)))) in V; [easy|].
    apply (satisfies_renamed value (fun x => xI (tag j x))), forced, in_span. unfold j.
    destruct (N.ltb_spec k (forcers_for f)); lia.
  - exists (fun v => match v with xO x => value x | _ => false end). apply satisfies_app. split.
    + intros d (c & i & (l & ? & ?)%S & _ & ->)%A. exists (old l). auto using in_or_app, in_map.
    + apply satisfies_parts. intros j _. apply (satisfies_renamed _ (fun x => xI (tag j x))), forcer_has_a_model.
Qed.

Lemma padded_is_full f : narrow f -> full (padded f).
Proof.
  destruct (enough_forcers f) as (_ & _ & enough), (in_pad_from (forcers_for f) f 0) as [A _].
  intros short d [(c & i & C & _ & ->)%A|(j & _ & (c & <- & C)%in_map_iff)%in_flat_map]%in_app_iff.
  - destruct (short c C). apply enough in C. split; [rewrite len_app, !len_map, len_span; unfold lacking; lia|].
    rewrite map_app. apply no_repeats_app. split; [now apply old_has_no_repeats|]. rewrite !map_map. split.
    + apply no_repeats_map; [|apply span_has_no_repeats]. intros p q P%in_span Q%in_span [= [E _]%tag_injective].
      destruct (N.ltb_spec p (forcers_for f)), (N.ltb_spec q (forcers_for f)); lia.
    + now intros x (? & <- & _)%in_map_iff (? & ? & _)%in_map_iff.
  - apply (full_by_test forcer eq_refl) in C as [L D]. rewrite len_map. split; [easy|].
    rewrite map_map. simpl. rewrite <- (map_map fst (fun x => xI (tag j x))).
    apply no_repeats_map; [now intros ? ? _ _ [= []%tag_injective]|easy].
Qed.

Lemma padded_is_rare f : rare f -> rare (padded f).
Proof.
  intros few l. unfold padded. rewrite concat_app, count_app, often_padded, concat_parts.
  set (h := forcers_for f). set (pads := map (falsehood h) _). set (inner := flat_map _ _).
  destruct (N.eq_0_gt_0_cases (often l (pads ++ inner))) as [none|L%occurs].
  { rewrite count_app in none. enough (often l (map old (concat f)) <= 2) by lia.
    destruct l as [[x|x|] s]; rewrite ?often_old, ?often_new; auto; easy. }
  assert (exists j k, l = of_forcer j k) as (j & k & ->).
  { apply in_app_iff in L as [(i & <- & _)%in_map_iff|(j & _ & L)%in_flat_map]; [unfold falsehood; eauto|].
    rewrite <- concat_map in L. apply in_map_iff in L as (? & <- & _). eauto. }
  assert (named : forall i m, same (of_forcer j k) (of_forcer i m) = true <-> i = j /\ m = k).
  { intros i m. rewrite same_eq. split; [|now intros [-> ->]]. destruct m, k. now intros [= [-> ->]%tag_injective ->]. }
  unfold of_forcer at 1. rewrite often_new, N.add_0_l, <- (forcer_is_rare k), count_app, N.add_comm by easy.
  apply N.add_le_mono.
  - destruct (count_one_part (fun j => concat (map (map (of_forcer j)) forcer)) (same (of_forcer j k)) j _
                (span_has_no_repeats h 0)) as [[_ E]|E]; [|unfold inner; rewrite E..]; [| |lia].
    + intros i m _. rewrite <- concat_map. now intros (? & <- & _)%in_map_iff ?%named.
    + rewrite <- concat_map, count_map. apply N.eq_le_incl, count_alike. intros m _.
      apply eq_true_iff_eq. rewrite named, same_eq. tauto.
  - unfold pads. rewrite count_map, !count_cons. destruct (same_spec k (8%positive, true)).
    + apply (count_at_most _ _ [j; j + h] (span_has_no_repeats _ _)). intros i _ [E _]%named.
      destruct (N.ltb_spec i h); cbn [In]; lia.
    + rewrite count_none; [easy|]. now intros i _ ?%named.
Qed.

Lemma padded_size f : len (padded f) <= 31 * len f.
Proof.
  unfold padded. rewrite len_app, (len_flat_map _ 10), len_span by easy. destruct (enough_forcers f) as (_ & ? & _).
  enough (E : forall h k, len (pad_from h k f) = len f) by (rewrite E; lia).
  clear. induction f as [|c f IH]; intros h k; [easy|]. cbn [pad_from length]. specialize (IH h (k + lacking c)). lia.
Qed.

(* Each of these variables, twice with each sign. *)
Definition quads (xs : list positive) : list literal :=
  flat_map (fun x => [(x, true); (x, true); (x, false); (x, false)]) xs.

Lemma often_in_quads x s xs : often (x, s) (quads xs) = 2 * count (fun y => Pos.eqb y x) xs.
Proof.
  induction xs as [|y xs IH]; [easy|]. cbn [quads flat_map app]. rewrite !count_cons. fold (quads xs). rewrite IH.
  unfold same. cbn [fst snd]. destruct (Pos.eqb y x), s; cbn [andb Bool.eqb N.b2n]; lia.
Qed.

Lemma two_two_by_quads f xs : full f -> NoDup xs -> (forall l, often l (concat f) = often l (quads xs)) -> two_two f.
Proof.
  intros F D E. split; [easy|]. intros [x s] sign L%occurs. change (often (x, sign) (concat f) = 2).
  rewrite E, often_in_quads in *. enough (count (fun y => Pos.eqb y x) xs <= len [x]) by (cbn [length] in *; lia).
  apply count_at_most; [easy|]. intros y _ ->%Pos.eqb_eq. now left.
Qed.

Lemma often_missing f l : rare f ->
  often l (concat f) + often l (missing f) = often l (quads (variables (concat f))).
Proof.
  intros few. destruct l as [x s]. rewrite often_in_quads. unfold missing. set (xs := variables _).
  assert (many : forall l k n, often l (repeat k n) = N.b2n (same l k) * N.of_nat n).
  { intros l k n. induction n; [rewrite N.mul_0_r; easy|]. cbn [repeat]. rewrite count_cons. lia. }
  set (n := often (x, s) (concat f)). set (m := count _ xs).
  replace (often (x, s) (flat_map _ xs)) with ((2 - n) * m).
  - assert (m <= 1) by (apply (count_at_most _ _ [x] (variables_differ _)); intros y _ ->%Pos.eqb_eq; now left).
    assert (0 < n -> 0 < m); [|specialize (few (x, s)); fold n in few; nia].
    intros ?%occurs. apply count_is_positive. exists x. rewrite Pos.eqb_refl. split; [apply in_variables; eauto|easy].
  - unfold m. clear m. induction xs as [|y xs IH]; [apply N.mul_0_r|]. cbn [flat_map] in *.
    rewrite !count_app, <- IH, count_cons, count_nil, !many, !times_tally, !N2Nat.id. unfold same at 1 3. cbn [fst snd].
    destruct (Pos.eqb_spec y x) as [->|], s; cbn [andb Bool.eqb N.b2n]; fold n; lia.
Qed.

Definition helpers (k n : N) : list positive := map (fun k => fst (helper k true)) (span k n).

Lemma ring_is_right n : forall k ls, len ls = 2 * n -> (k = 0 -> n <> 1) ->
  len (ring_from k ls) = len ls /\
  (forall c, In c (ring_from k ls) -> exists i j l, c = [helper i true; helper j false; l] /\ i <> j /\ In l ls) /\
  forall l, often l (concat (ring_from k ls)) + 2 * N.b2n (same l (helper k false)) =
    often l ls + often l (quads (helpers k n)) + 2 * N.b2n (same l (helper (if n =? 0 then k else 0) false)).
Proof.
  induction n as [|n IH] using N.peano_ind; intros k [|a [|b ls]] L big; cbn [length] in L; try lia; [easy|].
  destruct (IH (k + 1) ls) as (size & shape & counts); [lia..|]. cbn [ring_from].
  assert (next : match ls with [] => 0 | _ => k + 1 end = if n =? 0 then 0 else k + 1).
  { destruct ls, (N.eqb_spec n 0); cbn [length] in L; lia. }
  rewrite next. split; [cbn [length]; lia|]. split.
  - intros c [<-|[<-|(i & j & l & -> & ? & ?)%shape]]; do 3 eexists; (split; [reflexivity|]);
      (split; [destruct (N.eqb_spec n 0); lia|simpl; auto]).
  - intros l. specialize (counts l). unfold helpers, quads in *. rewrite span_succ. cbn [concat app map flat_map].
    change (fst (helper k true), ?s) with (helper k s). rewrite !count_cons.
    destruct (N.eqb_spec (N.succ n) 0), (N.eqb_spec n 0); lia.
Qed.

Definition is_helper (v : positive) : bool := match v with xI (xO _) => true | _ => false end.
Definition is_new (v : positive) : bool := match v with xI _ => true | _ => false end.

(* The formula g has the literals ls, and new variables in (2,2) form, one of which is positive in each clause. *)
Definition fills (ls : list literal) (g : formula) : Prop :=
  full g /\ (forall c, In c g -> exists x, In (xI x, true) c) /\
  exists xs, NoDup xs /\ forallb is_new xs = true /\ forall l, often l (concat g) = often l ls + often l (quads xs).

Lemma ring_fills ls n : len ls = 2 * n -> n <> 1 -> (forall l, In l ls -> is_helper (fst l) = false) ->
  let g := ring_from 0 ls in
  len g = len ls /\ full g /\ (forall c, In c g -> exists x, In (xI x, true) c) /\
  forall l, often l (concat g) = often l ls + often l (quads (helpers 0 n)).
Proof.
  intros L big apart. destruct (ring_is_right n 0 ls) as (size & shape & counts); [easy..|]. split; [easy|].
  split; [|split].
  - intros c (i & j & l & -> & ? & A%apart)%shape. split; [easy|]. repeat constructor; simpl; [| |easy].
    + intros [[= ?]|[E|[]]]; [lia|now rewrite E in A].
    + intros [E|[]]. now rewrite E in A.
  - intros c (i & j & l & -> & _)%shape. eexists. now left.
  - intros l. specialize (counts l). destruct (n =? 0); lia.
Qed.

Lemma filler_fills ms : let ls := map old ms in fills ls (filler ls) /\ len (filler ls) <= 7 * len ls.
Proof.
  intros ls. assert (olds : forall l, In l ls -> exists x, fst l = xO x)
    by (intros l (m & <- & _)%in_map_iff; simpl; eauto).
  assert (new : forall n extra, NoDup extra ->
    NoDup (map (fun x => xI (xI x)) extra ++ helpers 0 n) /\
      forallb is_new (map (fun x => xI (xI x)) extra ++ helpers 0 n) = true).
  { intros n extra D. split; [apply no_repeats_app; repeat split|apply forallb_forall].
    - apply no_repeats_map; congruence.
    - apply no_repeats_map; [intros ? ? _ _ [= ?]; lia|apply span_has_no_repeats].
    - now intros ? (? & <- & _)%in_map_iff (? & ? & _)%in_map_iff.
    - now intros ? [(? & <- & _)%in_map_iff|(? & <- & _)%in_map_iff]%in_app_iff. }
  clearbody ls. destruct ls as [|a rest] eqn:E; [split; [split; [|split; [|exists []; repeat constructor]]|]; easy|].
  assert (apart : forall l, In l (a :: rest) -> is_helper (fst l) = false) by now intros l [x ->]%olds.
  unfold filler. destruct (N.odd _) eqn:odd; [|destruct (N.eqb_spec (len (a :: rest)) 2) as [two|]].
  - apply N.odd_spec in odd as [n L]. cbn [length] in L. set (more := rest ++ _).
    assert (len more = 2 * (n + 3)) by (unfold more; rewrite len_app; cbn [length]; lia).
    destruct (ring_fills more (n + 3)) as (size & F & S & C); [lia..| |].
    { intros l [?|L']%in_app_iff; [auto with datatypes|simpl in L'; intuition now subst]. }
    split; [split; [|split]|cbn [length]; lia].
    + intros c [<-|?%F]; [|easy]. destruct (olds a) as [x X]; [now left|]. split; [easy|]. cbn [map]. rewrite X.
      repeat constructor; simpl; intuition easy.
    + intros c [<-|?%S]; [|easy]. eexists. now left.
    + destruct (new (n + 3) [1; 2]%positive) as [D N]; [repeat constructor; simpl; intuition easy|].
      eexists. split; [exact D|]. split; [easy|]. intros l. cbn [concat]. rewrite count_app, C.
      unfold more, quads, spare.
      cbn [map app flat_map]. rewrite !count_app, !count_cons, !count_nil. lia.
  - set (more := _ ++ _). assert (len more = 2 * 3) by (unfold more; now rewrite len_app, two).
    destruct (ring_fills more 3) as (size & F & S & C); [lia..| |].
    { intros l [?|L']%in_app_iff; [auto|simpl in L'; intuition now subst]. }
    split; [split; [easy|split; [easy|]]|lia]. destruct (new 3 [1%positive]) as [D N]; [now repeat constructor|].
    eexists. split; [exact D|]. split; [easy|]. intros l. rewrite C. unfold more, quads, spare.
    rewrite flat_map_app, !count_app. cbn [map app flat_map]. lia.
  - rewrite <- N.negb_even, negb_false_iff in odd. apply N.even_spec in odd as [h L].
    destruct (ring_fills (a :: rest) h) as (size & F & S & C); [easy|lia|easy|].
    split; [split; [easy|split; [easy|]]|lia]. destruct (new h []) as [D N]; [constructor|]. eauto.
Qed.

Lemma filled_keeps_the_answer f : satisfiable (filled f) <-> satisfiable f.
Proof.
  split; intros [value S].
  - apply satisfies_app in S as [S%(satisfies_renamed value xO) _]. eexists. exact S.
  - exists (fun v => match v with xO x => value x | _ => true end). apply satisfies_app. split.
    + now apply (satisfies_renamed _ xO).
    + intros c [x ?]%filler_fills. now exists (xI x, true).
Qed.

Lemma filled_is_two_two f : full f -> rare f -> two_two (filled f).
Proof.
  intros F few. destruct (filler_fills (missing f)) as [(G & _ & xs & D & new & C) _].
  apply two_two_by_quads with (map xO (variables (concat f)) ++ xs).
  - intros c [(d & <- & []%F)%in_map_iff|?%G]%in_app_iff; [|easy]. rewrite len_map. auto using old_has_no_repeats.
  - apply no_repeats_app. split; [apply no_repeats_map; [congruence|apply variables_differ]|]. split; [easy|].
    now intros ? (? & <- & _)%in_map_iff ?%(all_pass _ _ _ new).
  - intros l. unfold filled, quads. rewrite concat_app, flat_map_app, !count_app, C, <- concat_map, N.add_assoc.
    f_equal.
    replace (flat_map _ (map xO _)) with (map old (quads (variables (concat f))))
      by (induction (variables _) as [|x ys IH]; [easy|simpl; now rewrite <- IH]).
    destruct l as [[x|x|] s]; rewrite ?often_old, ?often_new by easy; auto using often_missing.
Qed.

Lemma filled_size f : full f -> len (filled f) <= 85 * len f.
Proof.
  intros F. destruct (filler_fills (missing f)) as [_ L]. unfold filled. rewrite len_app, L, !len_map. unfold missing.
  rewrite (len_flat_map _ 4), len_variables, (len_concat 3); [lia|now intros c [-> _]%F|].
  intros x _. cbn [flat_map]. rewrite !len_app, !repeat_length. cbn [length]. lia.
Qed.

Theorem step_is_right f :
  (satisfiable f <-> satisfiable (to_two_two f)) /\ two_two (to_two_two f) /\
    len (to_two_two f) <= 10540 * formula_size f.
Proof.
  unfold to_two_two. pose proof (cut_is_narrow _ (tidy_has_no_repeats f)) as short.
  pose proof (padded_is_full _ (spread_is_narrow _ short)) as F. split; [|split].
  - rewrite filled_keeps_the_answer, padded_keeps_the_answer, spread_keeps_the_answer, cut_keeps_the_answer.
    unfold satisfiable. now setoid_rewrite tidy_keeps_models.
  - auto using filled_is_two_two, padded_is_rare, spread_is_rare.
  - rewrite filled_size, padded_size, spread_size by easy. unfold cut.
    rewrite (len_by_clause 1 _ _ len_cut_clause), tidy_size. lia.
Qed.

Lemma two_two_examples : let yes := to_two_two [[(1%positive, true)]] in let no := to_two_two [[]] in
  (two_two yes /\ satisfiable yes) /\ (two_two no /\ ~ satisfiable no).
Proof.
  split; (split; [apply step_is_right|rewrite <- (proj1 (step_is_right _))]).
  - exists (fun _ => true). now apply satisfies_cons.
  - now intros [value []%satisfies_cons].
Qed.
