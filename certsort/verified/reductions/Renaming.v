(* The names of the facilities do not change the answer. *)
From Certsort Require Export Facts.

Lemma edge_is_mentioned I u v : In (u, v) (network I) -> In u (mentions I) /\ In v (mentions I).
Proof.
  unfold mentions. rewrite !in_app_iff, !in_flat_map.
  intros [E|(c & C & []%step_has_stops)%in_flat_map]%in_app_iff; split;
    [left; exists (u, v)..|right; exists c|right; exists c];
    simpl; auto.
Qed.

Lemma commodity_is_mentioned I c : In c (commodities I) -> incl (source c :: destination c :: route c) (mentions I).
Proof. intros C v V. apply in_or_app. right. apply in_flat_map. eauto. Qed.

Lemma walk_is_mentioned I s p t : walk (network I) s p t -> In s (mentions I) -> incl p (mentions I).
Proof. induction 1 as [|s v p t []%edge_is_mentioned]; intros S; apply incl_cons; auto. easy. Qed.

Section Renamed.
Variable new : facility -> facility.
Definition renamed : list lane -> list lane := map (fun e => (new (fst e), new (snd e))).

Lemma steps_renamed p : steps (map new p) = renamed (steps p).
Proof. induction p as [|u [|v p] IH]; try easy. exact (f_equal (cons (new u, new v)) IH). Qed.

Lemma walk_renamed D s p t : walk D s p t -> walk (renamed D) (new s) (map new p) (new t).
Proof. induction 1 as [|s v p t L]; simpl; econstructor; eauto. exact (in_map _ _ _ L). Qed.

Lemma subsequence_renamed w p : subsequence w p -> subsequence (map new w) (map new p).
Proof. induction 1; simpl; auto using subsequence. Qed.
End Renamed.

Lemma feasible_renamed I J T : same_but_for_names I J -> feasible I T -> feasible J T.
Proof.
  intros (new & apart & K & CI & CJ & E & C) (H & (D & closure & served) & M).
  assert (net : network J = renamed new (network I)).
  { unfold network, renamed. rewrite map_app, E, C. f_equal. clear. induction (commodities I); [easy|].
    cbn [map flat_map route]. now rewrite map_app, IHl, steps_renamed. }
  assert (known : forall u v, In (u, v) H -> In u (mentions I) /\ In v (mentions I)).
  { intros u v [differ [p W]]%closure. assert (In u (mentions I)); [|split; [easy|]].
    - destruct W as [|? ? ? ? []%edge_is_mentioned]; easy.
    - eapply walk_is_mentioned, walk_visits_its_end; eauto. }
  exists (renamed new H). split; [split; [|split]|].
  - apply no_repeats_map; [|easy]. intros [a b] [u v] []%known []%known [=]. f_equal; auto.
  - intros ? ? ([u v] & [= <- <-] & L)%in_map_iff. destruct (known _ _ L), (closure _ _ L) as [? [p W]].
    split; [auto|]. rewrite net. eexists. apply walk_renamed, W.
  - rewrite C, K, net. intros ? (c & <- & listed)%in_map_iff. destruct (served c listed) as (w & W & allowed).
    exists (map new w). split; [now apply walk_renamed|]. destruct (kind I); [now apply subsequence_renamed|easy|].
    destruct allowed as (p & (P & simple & short) & S). exists (map new p). split; [|now apply subsequence_renamed].
    repeat split; [now apply walk_renamed| |now rewrite len_map]. apply no_repeats_map; [|easy].
    apply walk_is_mentioned in P; [auto|]. apply (commodity_is_mentioned _ _ listed). now left.
  - unfold meets, sort_points in *. rewrite CI in M. rewrite CJ. intros u most limit.
    change (count (fun l => Pos.eqb (fst l) u) (renamed new H) <= most).
    unfold renamed. rewrite count_map. set (n := count _ H).
    destruct (N.eq_0_gt_0_cases n) as [->|([a b] & []%known & Q%Pos.eqb_eq)%count_is_positive]; [lia|].
    rewrite <- (M a most limit). apply N.eq_le_incl, count_alike. intros [x y] []%known. apply eq_true_iff_eq.
    cbn [fst] in *. rewrite !Pos.eqb_eq, <- Q. split; [auto|congruence].
Qed.

Lemma renaming_is_undone I J : same_but_for_names I J -> same_but_for_names J I.
Proof.
  intros (new & apart & K & CI & CJ & E & C).
  set (back v := match find (fun u => Pos.eqb (new u) v) (mentions I) with Some u => u | None => v end).
  assert (undone : forall u, In u (mentions I) -> back (new u) = u).
  { intros u U. unfold back. destruct (find _ _) eqn:F; [apply find_some in F as [? ?%Pos.eqb_eq]; auto|].
    apply (find_none _ _ F) in U. now rewrite Pos.eqb_refl in U. }
  assert (all : mentions J = map new (mentions I)).
  { unfold mentions. rewrite E, C, map_app, !flat_map_concat_map, !concat_map, !map_map. easy. }
  exists back. repeat split; auto.
  - rewrite all. intros ? ? (u & <- & ?)%in_map_iff (v & <- & ?)%in_map_iff. rewrite !undone; congruence.
  - rewrite E, map_map, <- map_id at 1. apply map_ext_in. intros [u v] L. simpl.
    rewrite !undone; [easy|..]; apply (edge_is_mentioned I u v), in_or_app; auto.
  - rewrite C, map_map, <- map_id at 1. apply map_ext_in. intros [s t r] L%commodity_is_mentioned. simpl in *.
    rewrite !undone, map_map, (map_ext_in _ (fun v => v)), map_id; auto with datatypes.
Qed.

Theorem renaming_keeps_the_answer I J T : same_but_for_names I J -> (feasible I T <-> feasible J T).
Proof. split; apply feasible_renamed; auto using renaming_is_undone. Qed.
