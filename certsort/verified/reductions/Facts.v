(* What the proofs of the reductions share: facts about names and lists, and how a plan is made and read. *)
From Certsort Require Export Walks Names.

Lemma write_injective n : forall m r s, write n r = write m s -> n = m /\ r = s.
Proof.
  induction n; intros [m|m|] r s E; simpl in E; try discriminate; injection E as E; auto;
    apply IHn in E as [-> ->]; auto.
Qed.

Lemma name_injective xs : forall ys, name xs = name ys -> xs = ys.
Proof.
  induction xs as [|x xs IH]; intros [|y ys] E; simpl in E; auto.
  - destruct (N.succ_pos y); discriminate.
  - destruct (N.succ_pos x); discriminate.
  - apply write_injective in E as [E ->%IH]. apply (f_equal Pos.pred_N) in E. rewrite !N.pos_pred_succ in E. now subst.
Qed.
Global Opaque name.

(* Turns each equation between names into equations between their parts. *)
Ltac names := repeat match goal with E : name _ = name _ |- _ => apply name_injective in E; inversion E; clear E end.

Lemma len_app {A} (xs ys : list A) : len (xs ++ ys) = len xs + len ys.
Proof. induction xs; cbn [app length]; lia. Qed.

Lemma len_map {A B} (f : A -> B) xs : len (map f xs) = len xs.
Proof. induction xs; cbn [map length]; lia. Qed.

Lemma len_flat_map {A B} (f : A -> list B) most xs :
  (forall x, In x xs -> len (f x) <= most) -> len (flat_map f xs) <= most * len xs.
Proof.
  induction xs as [|x xs IH]; intros B'; cbn [flat_map length]; [lia|]. rewrite len_app.
  specialize (IH (fun y Y => B' y (or_intror Y))). specialize (B' x (or_introl eq_refl)). lia.
Qed.

Lemma len_incl {A} (xs ys : list A) : NoDup xs -> incl xs ys -> len xs <= len ys.
Proof. intros D S. pose proof (NoDup_incl_length D S). lia. Qed.

Lemma no_repeats_app {A} (xs ys : list A) :
  NoDup (xs ++ ys) <-> NoDup xs /\ NoDup ys /\ forall x, In x xs -> ~ In x ys.
Proof.
  induction xs as [|x xs IH]; simpl; [intuition constructor|]. rewrite !NoDup_cons_iff, IH, in_app_iff.
  split; [intros (N & ? & ? & D) | intros ((? & ?) & ? & D)]; repeat split; auto.
  - intros y [<-|Y]; auto.
  - intros [X|X]; [auto | apply (D x); auto].
Qed.

Lemma no_repeats_map {A B} (f : A -> B) xs :
  (forall x y, In x xs -> In y xs -> f x = f y -> x = y) -> NoDup xs -> NoDup (map f xs).
Proof.
  intros J D. induction D as [|x xs N D IH]; simpl in *; constructor; auto.
  intros (y & E & Y)%in_map_iff. apply J in E; subst; auto.
Qed.

Lemma no_repeats_flat_map {A B} (f : A -> list B) xs : NoDup xs -> (forall x, In x xs -> NoDup (f x)) ->
  (forall x y z, In x xs -> In y xs -> In z (f x) -> In z (f y) -> x = y) -> NoDup (flat_map f xs).
Proof.
  induction 1 as [|x xs N D IH]; simpl; intros E J; [constructor|]. apply no_repeats_app. repeat split; eauto 7.
  intros z Z (y & Y & Z')%in_flat_map. rewrite (J x y z) in N; auto.
Qed.

Lemma in_numbered_from {A} (xs : list A) : forall n i x,
  In (i, x) (numbered_from n xs) <-> n <= i /\ nth_error xs (N.to_nat (i - n)) = Some x.
Proof.
  induction xs as [|y xs IH]; intros n i x; simpl; [destruct (N.to_nat _); simpl; intuition discriminate|].
  rewrite IH. destruct (N.to_nat (i - n)) as [|k] eqn:E; simpl.
  - split; [intros [[= -> ->]|[? _]] | intros [? [= ->]]; left; f_equal]; try split; auto; lia.
  - replace (N.to_nat (i - N.succ n)) with k by lia.
    split; [intros [[= -> ->]|[]] | intros []; right]; split; auto; lia.
Qed.

Lemma in_numbered {A} (xs : list A) i x : In (i, x) (numbered xs) <-> nth_error xs (N.to_nat i) = Some x.
Proof. unfold numbered. rewrite in_numbered_from, N.sub_0_r. intuition lia. Qed.

Lemma numbered_items {A} (xs : list A) : map snd (numbered xs) = xs.
Proof. unfold numbered. generalize 0. induction xs; simpl; congruence. Qed.

Lemma len_numbered {A} (xs : list A) : len (numbered xs) = len xs.
Proof. now rewrite <- (len_map snd), numbered_items. Qed.

Lemma has_a_number {A} (xs : list A) x : In x xs <-> exists i, In (i, x) (numbered xs).
Proof.
  rewrite <- (numbered_items xs) at 1. rewrite in_map_iff.
  split; [intros ([i y] & <- & ?) | intros [i ?]; exists (i, x)]; eauto.
Qed.

Lemma numbers_differ {A} (xs : list A) : NoDup (map fst (numbered xs)).
Proof.
  unfold numbered. generalize 0. induction xs; simpl; constructor; auto.
  intros ([i x] & E & X%in_numbered_from)%in_map_iff. simpl in E. lia.
Qed.

Lemma len_range n : len (range n) = n.
Proof. unfold range. rewrite len_map, len_numbered, repeat_length. lia. Qed.

Lemma in_range i n : In i (range n) <-> i < n.
Proof.
  unfold range. rewrite in_map_iff. set (xs := repeat tt _).
  assert (L : length xs = N.to_nat n) by apply repeat_length. pose proof (nth_error_Some xs (N.to_nat i)) as S. split.
  - intros ([j x] & <- & X%in_numbered). simpl in *. rewrite X in S. enough (N.to_nat j < length xs)%nat by lia. now apply S.
  - intros B. destruct (nth_error xs _) as [x|] eqn:E; [exists (i, x); now rewrite in_numbered|].
    apply nth_error_None in E. lia.
Qed.

Lemma range_has_no_repeats n : NoDup (range n).
Proof. apply numbers_differ. Qed.

(* Choosing for each member of a list needs no axiom. *)
Lemma choose {A B} (R : A -> B -> Prop) xs : (forall x, In x xs -> exists y, R x y) ->
  exists ys, (forall x, In x xs -> exists y, In y ys /\ R x y) /\ forall y, In y ys -> exists x, In x xs /\ R x y.
Proof.
  induction xs as [|x xs IH]; intros E; [exists []; split; intros ? []|].
  destruct IH as (ys & F & G), (E x) as [y Y]; simpl; auto using in_cons. exists (y :: ys). simpl.
  split; intros z [<-|Z]; eauto; [destruct (F z Z) as (? & ? & ?) | destruct (G z Z) as (? & ? & ?)]; eauto.
Qed.

Lemma steps_of_walk D s p t : walk D s p t -> incl (steps p) D.
Proof.
  induction 1 as [|s v p t L W IH]; [intros ? []|]. destruct (walk_starts _ _ _ _ W) as [r ->].
  intros e [<-|E]; auto.
Qed.

Lemma walk_by_steps D E s p t : walk D s p t -> incl (steps p) E -> walk E s p t.
Proof.
  induction 1 as [|s v p t L W IH]; intros S; [constructor|]. destruct (walk_starts _ _ _ _ W) as [r ->].
  apply incl_cons_inv in S as []. econstructor; eauto.
Qed.

Lemma subsequence_has_no_repeats w p : subsequence w p -> NoDup p -> NoDup w.
Proof. induction 1; rewrite ?NoDup_cons_iff; intuition eauto using subsequence_keeps_members. Qed.

Lemma step_has_stops (p : path) u v : In (u, v) (steps p) -> In u p /\ In v p.
Proof. intros S. split; [eapply in_combine_l, S|]. apply in_combine_r in S. destruct p; simpl in *; auto. Qed.

Lemma step_moves (p : path) u : NoDup p -> ~ In (u, u) (steps p).
Proof.
  induction 1 as [|x [|y p] N D IH]; auto. intros [[= -> ->]|S]; [apply N; now left | auto].
Qed.

(* To show a YES, give any links with few heads for each tail. Those that no witness uses are dropped here. *)
Lemma feasible_by_witnesses I T links : capacities I = [] ->
  (forall c, In c (commodities I) -> exists w p,
     witness (kind I) (network I) links c w /\ subsequence w p /\ NoDup p /\ walk (network I) (source c) p (destination c)) ->
  (forall u, exists heads, len heads <= T /\ forall v, In (u, v) links -> In v heads) -> feasible I (Some T).
Proof.
  intros C (ws & F & G)%choose B. set (H := nodup lane_eq_dec (flat_map steps ws)).
  assert (M : forall e, In e H <-> exists w, In w ws /\ In e (steps w)) by (intro; unfold H; now rewrite nodup_In, in_flat_map).
  exists H. split; [split; [apply NoDup_nodup | split]|].
  - intros u v (w & (c & _ & p & _ & S & D & P)%G & E)%M. split.
    + intros <-. apply (step_moves w u); eauto using subsequence_has_no_repeats.
    + eapply (step_of_subsequence_is_in_closure _ _ _ _ P); eauto.
  - intros c (w & W & p & [V K] & _)%F. exists w. split; auto. apply (walk_by_steps _ _ _ _ _ V). intros e E. apply M. eauto.
  - intros u most. unfold sort_points. rewrite C. intros [= <-]. destruct (B u) as (heads & L & S).
    rewrite <- size_is_length in L. eapply N.le_trans, L. apply lanes_out_at_most; [apply NoDup_nodup|].
    intros v (w & (c & _ & p & [V _] & _)%G & E)%M. eapply S, steps_of_walk; eauto.
Qed.

Lemma few_heads I H T u heads : capacities I = [] -> meets I H (Some T) ->
  NoDup heads -> (forall v, In v heads -> In (u, v) H) -> len heads <= T.
Proof.
  intros C M D S. eapply N.le_trans; [eapply lanes_out_at_least; eauto|].
  apply M. unfold sort_points. now rewrite C.
Qed.
