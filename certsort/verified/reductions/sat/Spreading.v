(* Copies of the variables leave no literal with more than two occurrences. *)
From Certsort Require Export Cutting.

Definition rare (f : formula) : Prop := forall l, often l (concat f) <= 2.

Lemma ranked_literals f : forall seen, map (map fst) (ranked seen f) = f.
Proof. induction f as [|c f IH]; intros seen; [easy|]. simpl. now rewrite IH, map_map, map_id. Qed.

Lemma rank_bounds l i f : forall seen, In (l, i) (concat (ranked seen f)) ->
  times seen l <= i < times seen l + often l (concat f).
Proof.
  induction f as [|c f IH]; intros seen; [easy|]. cbn [ranked concat]. rewrite count_app.
  intros [(k & [= -> <-] & ?%occurs)%in_map_iff|R%IH]%in_app_iff; [|rewrite times_onto in R]; lia.
Qed.

Lemma ranks_differ f : narrow f -> forall seen, NoDup (concat (ranked seen f)).
Proof.
  induction f as [|c f IH]; intros short seen; [constructor|]. apply no_repeats_app. split; [|split].
  - apply no_repeats_map; [congruence|]. apply (NoDup_map_inv fst), short. now left.
  - apply IH. intros d ?. apply short. now right.
  - intros ? (l & <- & ?%occurs)%in_map_iff R%rank_bounds. rewrite times_onto in R. lia.
Qed.

Ltac by_shape := unfold copy_for, next_copy, implying, last_copy, is_ring in *;
  match goal with
  | |- context [4 <? ?n] => destruct (N.ltb_spec 4 n)
  | _ : context [4 <? ?n] |- _ => destruct (N.ltb_spec 4 n)
  end;
  cbn [N.b2n] in *.

(* Along the row, what a copy stands for is implied by it. The copy a - 2 is the variable itself. *)
Lemma copies_imply (copy : N -> bool) a b (sign : bool) i :
  (forall k, In k (implying a b) -> copy k = true -> copy (next_copy a b k) = true) ->
  i < (if sign then a else b) -> copy (copy_for a b sign i) = sign -> copy (a - 2) = sign.
Proof.
  intros step I. unfold implying in step. setoid_rewrite in_span in step.
  assert (up : forall q p, p <= q <= last_copy a b -> copy p = true -> copy q = true).
  { induction q as [|q IH] using N.peano_ind; intros p ? P; [now replace 0 with p by lia|].
    destruct (N.eq_dec p (N.succ q)) as [<-|]; [easy|]. specialize (step q). unfold next_copy in step.
    destruct (N.eqb_spec q (last_copy a b)); [lia|]. rewrite <- N.add_1_r. apply step; [lia|].
    apply (IH p); [lia|easy]. }
  assert (round : forall p q, p <= last_copy a b -> q <= last_copy a b -> p <= q \/ is_ring a b = true ->
    copy p = true -> copy q = true).
  { intros p q ? ? [|R] P; [apply (up q p); [lia|easy]|]. apply (up q 0); [lia|].
    specialize (step (last_copy a b)). unfold next_copy in step. rewrite N.eqb_refl, R in step.
    apply step; [simpl; lia|]. apply (up _ p); [lia|easy]. }
  clear step up. destruct sign; [|rewrite <- !not_true_iff_false; intros F T; apply F; revert T];
    apply round; clear round; try clear F; by_shape; auto; lia.
Qed.

Lemma len_by_variable {B} (part : positive -> list B) xs : NoDup xs -> forall ls : list literal,
  (forall x, In x xs -> len (part x) <= often (x, true) ls + often (x, false) ls) -> len (flat_map part xs) <= len ls.
Proof.
  induction 1 as [|x xs new _ IH]; intros ls bound; [simpl; lia|]. cbn [flat_map]. rewrite len_app.
  set (mine := fun l : literal => Pos.eqb (fst l) x). rewrite <- (count_and_the_rest mine ls). apply N.add_le_mono.
  - rewrite bound by now left. clear. induction ls as [|[y s]]; [easy|]. rewrite !count_cons.
    enough (N.b2n (same (x, true) (y, s)) + N.b2n (same (x, false) (y, s)) = N.b2n (mine (y, s))) by lia.
    unfold same, mine. simpl. now destruct (Pos.eqb y x), s.
  - apply IH. intros y Y. rewrite bound by now right.
    enough (E : forall s, often (y, s) (filter (fun l => negb (mine l)) ls) = often (y, s) ls) by now rewrite !E.
    intros s. clear bound. induction ls as [|l ls IHls]; [easy|]. cbn [filter].
    destruct (mine l) eqn:M; cbn [negb]; rewrite !count_cons, IHls; [|easy].
    destruct (same_spec (y, s) l) as [->|]; [|easy]. apply Pos.eqb_eq in M. simpl in M. congruence.
Qed.

Section Spread.
Variable f : formula.
Notation t := (tally (concat f)).
Notation A x := (times t (x, true)).
Notation B x := (times t (x, false)).

Lemma rank_is_small x s i : In (x, s, i) (concat (ranked Empty f)) -> i < if s then A x else B x.
Proof. intros R%rank_bounds. rewrite times_empty in R. rewrite !times_tally. now destruct s. Qed.

Lemma spread_keeps_the_answer : satisfiable (spread f) <-> satisfiable f.
Proof.
  split; intros [value S].
  - apply satisfies_app in S as [S ties]. rewrite satisfies_parts in ties.
    exists (fun x => value (tag (A x - 2) x)). intros c C. pose proof C as listed.
    rewrite <- (ranked_literals f Empty) in C. apply in_map_iff in C as (r & <- & R).
    destruct (S _ (in_map _ _ _ R)) as (? & ([[x s] i] & <- & O)%in_map_iff & V). pose proof (in_map fst _ _ O) as L.
    exists (x, s). split; [easy|]. revert V. apply (copies_imply (fun k => value (tag k x))).
    + intros k K. assert (X : In x (variables (concat f))) by (apply in_variables; exists s; apply in_concat; eauto).
      destruct (ties x X _ (in_map _ _ _ K)) as (l & [<-|[<-|[]]] & ?); simpl in *; congruence.
    + apply rank_is_small, in_concat. eauto.
  - exists (fun v => value (owner_of v)). apply satisfies_app. split.
    + intros c (r & <- & R%(fun R => conj R (in_map (map fst) _ _ R)))%in_map_iff. destruct R as [R C].
      rewrite ranked_literals in C. destruct (S _ C) as (? & ([[x s] i] & <- & O)%in_map_iff & V).
      eexists. split; [apply in_map, O|]. simpl. now rewrite owner_of_tag.
    + apply satisfies_parts. intros x _. apply satisfies_by. intros c (i & <- & _)%in_map_iff.
      unfold true_in. simpl. rewrite !owner_of_tag. now destruct (value x).
Qed.

Lemma spread_is_narrow : narrow f -> narrow (spread f).
Proof.
  intros short c [(r & <- & R%(in_map (map fst)))%in_map_iff|(x & _ & (i & <- & I)%in_map_iff)%in_flat_map]%in_app_iff.
  - rewrite ranked_literals in R. apply short in R as [L D]. rewrite len_map in *. split; [easy|].
    apply (NoDup_map_inv owner_of). rewrite !map_map in *. erewrite map_ext; [exact D|].
    intros [[x s] i]. apply owner_of_tag.
  - split; [easy|]. repeat constructor; [|easy]. intros [[E _]%tag_injective|[]]. apply in_span in I.
    unfold next_copy in E. destruct (N.eqb_spec i (last_copy (A x) (B x))); by_shape; lia.
Qed.

Lemma concat_parts {X} (part : X -> formula) xs : concat (flat_map part xs) = flat_map (fun x => concat (part x)) xs.
Proof. induction xs; simpl; now rewrite ?concat_app, ?IHxs. Qed.

Lemma often_in_pairs {X} l (g h : X -> literal) xs :
  often l (concat (map (fun x => [g x; h x]) xs)) = count (fun x => same l (g x)) xs + count (fun x => same l (h x)) xs.
Proof. induction xs; [easy|]. cbn [map concat app]. rewrite !count_cons. lia. Qed.

Lemma spread_is_rare : narrow f -> rare (spread f).
Proof.
  intros short [v s]. unfold spread. rewrite concat_app, count_app, <- concat_map, count_map, concat_parts.
  set (x := owner_of v). set (k := number_of v).
  assert (named : forall i y, tag i y = v -> i = k /\ y = x).
  { intros i y E. unfold k, x. now rewrite <- E, number_of_tag, owner_of_tag. }
  clearbody x k. set (a := A x). set (b := B x).
  (* An end of an open row has two occurrences that stand in, and no implication. Any other copy has one of each. *)
  set (at_end := negb (is_ring a b) && (k =? if s then 0 else last_copy a b)).
  set (i := if is_ring a b then k else if s then k + 1 else k - (a - 2)).
  apply N.le_trans with (len ((x, s, i) :: if at_end then [(x, s, if s then 0 else i + 1)] else []) +
                         N.b2n (negb at_end)); [apply N.add_le_mono|now destruct at_end].
  - apply count_at_most; [now apply ranks_differ|].
    intros [[y r] j] R%rank_is_small [= [E ->]%named ->]%same_eq. fold a b in E, R.
    enough (j = i \/ at_end = true /\ j = if s then 0 else i + 1) as [->|[-> ->]] by (simpl; auto).
    unfold at_end, i. rewrite andb_true_iff, N.eqb_eq. clearbody a b. clear - E R.
    by_shape; [now left|]. destruct s; cbn [negb]; lia.
  - destruct (count_one_part (fun y => concat (implications t y)) (same (v, s)) x _ (variables_differ (concat f)))
      as [[_ ->]| ->]; [|unfold implications; fold a b; rewrite often_in_pairs|lia].
    { intros y l _ (c & (j & <- & _)%in_map_iff & [<-|[<-|[]]])%in_concat [= []%named _]%same_eq; easy. }
    apply N.le_trans with (len (if at_end then [] else [if s then (if k =? 0 then last_copy a b else k - 1) else k]));
      [|now destruct at_end].
    destruct s; [rewrite count_none, N.add_0_l|rewrite N.add_comm, count_none, N.add_0_l];
      try (now intros ? _ [=]%same_eq); (apply count_at_most; [apply span_has_no_repeats|]);
      intros j J%in_span [= [E _]%named]%same_eq; unfold at_end; clearbody a b; clear - J E; unfold next_copy in E.
    + destruct (N.eqb_spec j (last_copy a b)), (N.eqb_spec k 0), (is_ring a b); cbn [N.b2n negb andb In] in *; lia.
    + destruct (N.eqb_spec k (last_copy a b)), (is_ring a b); cbn [N.b2n negb andb In] in *; lia.
Qed.

Lemma spread_size : narrow f -> len (spread f) <= 4 * len f.
Proof.
  intros short. unfold spread. rewrite len_app, len_map, <- (len_map (map fst)), ranked_literals.
  rewrite (len_by_variable _ _ (variables_differ _) (concat f)), (len_concat 3); [lia|now intros ? ?%short|].
  intros x _. unfold implications, implying. rewrite len_map, len_span, !times_tally. by_shape; lia.
Qed.
End Spread.
