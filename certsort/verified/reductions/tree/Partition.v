(* Theorem 3.4, from grouping and from 3-Partition, which on a proper input is the grouping of the numbers less one. *)
From Certsort Require Export TreeForward TreeBack.

Lemma total_less_one part : (forall n, In n part -> 0 < n) -> total (map N.pred part) + len part = total part.
Proof.
  induction part as [|n part IH]; intros positive; [easy|]. cbn [map length]. rewrite !total_cons.
  generalize (positive n (or_introl eq_refl)), (IH ltac:(auto with datatypes)). lia.
Qed.

(* Two numbers that differ cannot both be as near to B/2, or to B/4, as a group of two, or of four, would need. *)
Lemma group_is_a_triple B part : 4 <= B -> NoDup part -> (forall n, In n part -> B < 4 * n /\ 2 * n < B) ->
  total part + 3 = B + len part -> len part = 3.
Proof.
  intros ? set bounds. destruct part as [|a [|b [|c [|d rest]]]]; try easy;
    rewrite ?total_cons; cbn [length]; change (total []) with 0.
  - lia.
  - generalize (bounds a). simpl In. intuition lia.
  - assert (a <> b) by (inversion set; simpl in *; intuition congruence).
    generalize (bounds a), (bounds b). simpl In. intuition lia.
  - assert (a <> b) by (inversion set; simpl in *; intuition congruence).
    assert (Z.of_nat (length rest) <= Z.of_N (total rest))%Z.
    { rewrite total_is_sum, length_is_sum. apply sum_le. intros n ?. destruct (bounds n); [simpl; auto|lia]. }
    destruct (bounds a), (bounds b), (bounds c), (bounds d); try (simpl; tauto). lia.
Qed.

Lemma three_each (parts : list (list N)) numbers : Permutation (concat parts) numbers ->
  (forall part, In part parts -> len part = 3) -> len numbers = 3 * len parts.
Proof.
  intros <-%Permutation_length. induction parts as [|part parts IH]; intros triples; [easy|].
  cbn [concat length]. rewrite len_app, IH, triples by auto with datatypes. lia.
Qed.

Lemma part_has_no_repeats {A} (part : list A) parts : NoDup (concat parts) -> In part parts -> NoDup part.
Proof.
  intros set (before & after & ->)%in_split. rewrite concat_app in set. cbn [concat] in set.
  now rewrite !no_repeats_app in set.
Qed.

Lemma parts_before_the_map {A B} (f : A -> B) parts : forall xs, concat parts = map f xs ->
  exists before, concat before = xs /\ parts = map (map f) before.
Proof.
  induction parts as [|part parts IH]; intros xs E; [exists []; now destruct xs|].
  symmetry in E. apply map_eq_app in E as (first & rest & -> & <- & (before & <- & ->)%eq_sym%IH).
  now exists (first :: before).
Qed.

Lemma partition_is_grouping numbers : proper_numbers numbers ->
  divides_evenly (map N.pred numbers) (len numbers / 3) /\
  (has_3_partition numbers <-> has_grouping (map N.pred numbers) (len numbers / 3)).
Proof.
  intros (m & B & some & number & whole & set & bounds).
  rewrite number, N.mul_comm, N.div_mul by easy.
  assert (less : forall part, incl part numbers -> total (map N.pred part) + len part = total part).
  { intros part inside. apply total_less_one. intros n ?%inside%bounds. lia. }
  assert (4 <= B).
  { destruct numbers as [|a [|b rest]]; [simpl length in number; lia..|].
    assert (a <> b) by (inversion set; simpl in *; intuition congruence).
    destruct (bounds a), (bounds b); try (simpl; tauto). lia. }
  assert (shares : total (map N.pred numbers) = m * (B - 3)).
  { generalize (less numbers (incl_refl _)). rewrite N.mul_sub_distr_l. lia. }
  assert (inside : forall parts part, Permutation (concat parts) numbers -> In part parts -> incl part numbers).
  { intros parts part all ? n ?. apply (Permutation_in _ all), in_concat. eauto. }
  split; [split; [easy|rewrite shares, N.mul_comm; apply N.mod_mul; lia]|]. split.
  - intros (parts & each & all & triples). exists (map (map N.pred) parts), (each - 3). repeat split.
    + rewrite <- concat_map. now apply Permutation_map.
    + rewrite len_map. generalize (three_each _ _ all ltac:(now intros ? ?%triples)). lia.
    + intros ? (part & <- & P)%in_map_iff. generalize (triples _ P), (less _ (inside _ _ all P)). lia.
  - intros (parts & each & all & groups & equal).
    assert (each = B - 3) as -> by (apply (N.mul_cancel_l _ _ m); [lia|]; rewrite <- shares, <- groups; symmetry;
                                    now apply total_of_parts).
    apply Permutation_map_inv in all as (listed & (triples & <- & ->)%parts_before_the_map & all%Permutation_sym).
    exists triples, B. split; [easy|]. intros part P.
    generalize (equal _ (in_map _ _ _ P)), (less _ (inside _ _ all P)). intros. enough (len part = 3) by lia.
    apply (group_is_a_triple B); [easy| | |lia].
    + apply (part_has_no_repeats _ triples); [now rewrite all|easy].
    + now intros n ?%(inside _ _ all P)%bounds.
Qed.

Theorem tree_is_right sizes m k : k = SPP \/ k = RSPP -> divides_evenly sizes m ->
  let q := grouping_to_tree sizes m k in
  (has_grouping sizes m <-> is_yes q) /\
  asks q k 2 /\ is_tree q /\ degree_at_most q 4 /\ instance_size q <= 105 * (total sizes + len sizes + m) ^ 2.
Proof.
  intros problem even q. split; [split|unfold q; auto using tree_asks, tree_is_a_tree, tree_degree, tree_size].
  - apply grouping_gives_a_plan; [easy|apply even].
  - now apply plan_gives_a_grouping.
Qed.

Theorem partition_is_right numbers k : k = SPP \/ k = RSPP -> proper_numbers numbers ->
  let q := partition_to_tree numbers k in
  (has_3_partition numbers <-> is_yes q) /\
  asks q k 2 /\ is_tree q /\ degree_at_most q 4 /\ instance_size q <= 420 * total numbers ^ 2.
Proof.
  intros problem proper q. destruct (partition_is_grouping _ proper) as [even ->].
  destruct (tree_is_right _ _ k problem even) as (? & ? & ? & ? & small). do 4 (split; [easy|]).
  unfold q, partition_to_tree. rewrite small, len_map.
  destruct proper as (m & B & _ & number & _ & _ & bounds).
  pose proof (total_less_one numbers ltac:(intros n ?%bounds; lia)) as less.
  rewrite less, number, (N.mul_comm 3), N.div_mul, !N.pow_2_r by easy.
  assert (few : m <= total numbers) by lia. revert few. generalize (total numbers). clear. nia.
Qed.

Lemma grouping_examples :
  (divides_evenly [2; 1; 3] 2 /\ has_grouping [2; 1; 3] 2) /\
  (divides_evenly [4; 1; 1] 2 /\ ~ has_grouping [4; 1; 1] 2).
Proof.
  repeat split.
  - exists [[2; 1]; [3]], 3. repeat split; [easy|]. now intros part [<-|[<-|[]]].
  - intros (parts & each & all & two & equal). pose proof (total_of_parts _ _ _ all equal) as whole.
    destruct (proj1 (in_concat parts 4)) as (part & <-%equal & four); [rewrite all; now left|].
    apply (term_is_within_sum Z.of_N) in four; [|lia]. rewrite <- total_is_sum in four.
    rewrite two in whole. change (total [4; 1; 1]) with 6 in whole. lia.
Qed.

(* In the NO, the numbers are even and B is odd. *)
Lemma partition_examples : let yes := [9; 11; 15; 10; 12; 13] in let no := [16; 18; 20; 22; 24; 26] in
  (proper_numbers yes /\ has_3_partition yes) /\ (proper_numbers no /\ ~ has_3_partition no).
Proof.
  cbv zeta. repeat split; [exists 2, 35| |exists 2, 63|].
  1, 3: do 3 (split; [easy|]); split; [repeat constructor|intros n]; cbn [In]; lia.
  - exists [[9; 11; 15]; [10; 12; 13]], 35. split; [easy|]. now intros part [<-|[<-|[]]].
  - intros (parts & B & all & triples).
    pose proof (total_of_parts _ _ B all ltac:(now intros ? ?%triples)) as whole.
    pose proof (three_each _ _ all ltac:(now intros ? ?%triples)) as number.
    change (126 = len parts * B) in whole. change (6 = 3 * len parts) in number.
    replace (len parts) with 2 in whole by lia.
    destruct parts as [|part parts]; [easy|]. destruct (triples part) as [three sum]; [now left|].
    assert (even : forall n, In n part -> exists half, n = 2 * half).
    { intros n ?. apply N.even_spec, (all_pass N.even [16; 18; 20; 22; 24; 26]); [easy|]. rewrite <- all.
      apply in_or_app. now left. }
    destruct part as [|a [|b [|c [|]]]]; try (cbn [length] in three; lia).
    destruct (even a), (even b), (even c); try (simpl; tauto). cbn [total fold_right] in sum. lia.
Qed.
