(* What the proofs of the reductions share: facts about names and lists, and how a plan is made and read. *)
From Coq Require Import Morphisms.
From Certsort Require Export Walks Names.

(* With these, `rewrite` can put a bound in the place of a term. *)
Global Instance add_is_monotone : Proper (N.le ==> N.le ==> N.le) N.add.
Proof. intros ? ? ? ? ? ?. now apply N.add_le_mono. Qed.
Global Instance mul_is_monotone : Proper (N.le ==> N.le ==> N.le) N.mul.
Proof. intros ? ? ? ? ? ?. now apply N.mul_le_mono. Qed.

Fixpoint unwrite (p : positive) : positive * positive :=
  match p with
  | p~0~0 => (1, p)
  | p~0~1 => let (n, rest) := unwrite p in (n~0, rest)
  | p~1~1 => let (n, rest) := unwrite p in (n~1, rest)
  | _ => (1, 1)
  end%positive.

Lemma unwrite_write n rest : unwrite (write n rest) = (n, rest).
Proof. induction n; simpl; now rewrite ?IHn. Qed.

Lemma write_injective n m r s : write n r = write m s -> n = m /\ r = s.
Proof. intros E%(f_equal unwrite). rewrite !unwrite_write in E. now inversion E. Qed.

Definition number_of (p : positive) : N := Pos.pred_N (fst (unwrite p)).
Definition owner_of (p : positive) : positive := snd (unwrite p).

Lemma number_of_tag i x : number_of (tag i x) = i.
Proof. unfold number_of, tag. rewrite unwrite_write. apply N.pos_pred_succ. Qed.

Lemma owner_of_tag i x : owner_of (tag i x) = x.
Proof. unfold owner_of, tag. now rewrite unwrite_write. Qed.

Lemma tag_injective i j x y : tag i x = tag j y -> i = j /\ x = y.
Proof. intros E. generalize (f_equal number_of E), (f_equal owner_of E). now rewrite !number_of_tag, !owner_of_tag. Qed.
Global Opaque tag number_of owner_of.

Lemma span_succ a n : span a (N.succ n) = a :: span (a + 1) n.
Proof. unfold span. now rewrite N2Nat.inj_succ. Qed.

Lemma span_add n k : forall a, span a (n + k) = span a n ++ span (a + n) k.
Proof.
  induction n as [|n IH] using N.peano_ind; intros a; [now rewrite N.add_0_r|].
  rewrite N.add_succ_l, !span_succ, IH. cbn [app]. do 3 f_equal. lia.
Qed.

Lemma in_span x n : forall a, In x (span a n) <-> a <= x < a + n.
Proof. induction n as [|n IH] using N.peano_ind; intros a; [simpl|rewrite span_succ; cbn [In]; rewrite IH]; lia. Qed.

Lemma span_length n : forall a, length (span a n) = N.to_nat n.
Proof. unfold span. induction (N.to_nat n); simpl; auto. Qed.

Lemma span_has_no_repeats n : forall a, NoDup (span a n).
Proof.
  induction n using N.peano_ind; intros a; [constructor|].
  rewrite span_succ. constructor; [rewrite in_span; lia|easy].
Qed.

Lemma len_span a n : len (span a n) = n.
Proof. rewrite span_length. lia. Qed.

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
Proof. apply len_span. Qed.

Lemma in_range i n : In i (range n) <-> i < n.
Proof. unfold range. rewrite in_span. lia. Qed.

Lemma range_has_no_repeats n : NoDup (range n).
Proof. apply span_has_no_repeats. Qed.

Section Count.
Context {A : Type}.
Implicit Types (p q : A -> bool) (xs ys : list A).

Definition count p xs : N := len (filter p xs).

Lemma count_nil p : count p [] = 0.
Proof. easy. Qed.

Lemma count_cons p x xs : count p (x :: xs) = N.b2n (p x) + count p xs.
Proof. unfold count. cbn [filter]. destruct (p x); cbn [length N.b2n]; lia. Qed.

Lemma count_app p xs ys : count p (xs ++ ys) = count p xs + count p ys.
Proof. unfold count. now rewrite filter_app, len_app. Qed.

Lemma count_alike p q xs : (forall x, In x xs -> p x = q x) -> count p xs = count q xs.
Proof. intros E. unfold count. now rewrite (filter_ext_in p q xs E). Qed.

Lemma count_at_most p xs ys : NoDup xs -> (forall x, In x xs -> p x = true -> In x ys) -> count p xs <= len ys.
Proof. intros D S. apply len_incl; [now apply NoDup_filter|]. intros x []%filter_In. auto. Qed.

Lemma count_is_positive p xs : 0 < count p xs <-> exists x, In x xs /\ p x = true.
Proof.
  unfold count. setoid_rewrite <- filter_In. destruct (filter p xs); [now split; [|intros []]|].
  split; [eauto with datatypes|cbn [length]; lia].
Qed.

Lemma count_none p xs : (forall x, In x xs -> p x <> true) -> count p xs = 0.
Proof. intros none. enough (~ 0 < count p xs) by lia. intros (x & X & ?)%count_is_positive. now apply (none x). Qed.

Lemma count_and_the_rest p xs : count p xs + count (fun x => negb (p x)) xs = len xs.
Proof. induction xs as [|x]; [easy|]. rewrite !count_cons. destruct (p x); cbn [negb N.b2n length]; lia. Qed.
End Count.

Lemma count_map {A B} (f : A -> B) p xs : count p (map f xs) = count (fun x => p (f x)) xs.
Proof. induction xs; [easy|]. cbn [map]. rewrite !count_cons. lia. Qed.

(* A list with a part for each key, where only the part of one key can count. *)
Lemma count_one_part {A B} (f : A -> list B) p (key : A) xs : NoDup xs ->
  (forall x y, In x xs -> In y (f x) -> p y = true -> x = key) ->
  In key xs /\ count p (flat_map f xs) = count p (f key) \/ count p (flat_map f xs) = 0.
Proof.
  intros D only. destruct (N.eq_0_gt_0_cases (count p (flat_map f xs))) as [|some]; [now right|left].
  apply count_is_positive in some as (y & (x & X & Y)%in_flat_map & P). rewrite (only x y) in X by easy.
  split; [easy|]. apply in_split in X as (a & b & ->). apply NoDup_remove_2 in D.
  rewrite flat_map_app. cbn [flat_map]. rewrite !count_app, !(count_none p (flat_map f _)); [lia|..];
    intros z (k & K & Z)%in_flat_map ?; rewrite (only k z) in K; auto with datatypes.
Qed.

Lemma subsequence_app w p v q : subsequence w p -> subsequence v q -> subsequence (w ++ v) (p ++ q).
Proof. induction 1; simpl; auto using kept, left_out. Qed.

Lemma subsequence_of_parts {A} (f g : A -> path) xs :
  (forall x, In x xs -> subsequence (f x) (g x)) -> subsequence (flat_map f xs) (flat_map g xs).
Proof. induction xs; simpl; intros; [constructor|apply subsequence_app; auto]. Qed.

Lemma subsequence_after a w p : subsequence w p -> subsequence w (a ++ p).
Proof. apply (subsequence_app []), nothing_is_a_subsequence. Qed.

Lemma subsequence_before b w p : subsequence w p -> subsequence w (p ++ b).
Proof. intros S. rewrite <- (app_nil_r w). apply subsequence_app, nothing_is_a_subsequence. easy. Qed.

Lemma few_lanes_few_heads H u most : lanes_out H u <= most ->
  exists heads, len heads <= most /\ forall v, In (u, v) H -> In v heads.
Proof.
  exists (map snd (filter (fun l => Pos.eqb (fst l) u) H)). rewrite len_map. split; [easy|].
  intros v ?. apply (in_map snd _ (u, v)), filter_In. auto using Pos.eqb_refl.
Qed.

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
     witness (kind I) (network I) links c w /\ subsequence w p /\ NoDup p /\
       walk (network I) (source c) p (destination c)) ->
  (forall u, exists heads, len heads <= T /\ forall v, In (u, v) links -> In v heads) -> feasible I (Some T).
Proof.
  intros C (ws & F & G)%choose B. set (H := nodup lane_eq_dec (flat_map steps ws)).
  assert (M : forall e, In e H <-> exists w, In w ws /\ In e (steps w))
    by (intro; unfold H; now rewrite nodup_In, in_flat_map).
  exists H. split; [split; [apply NoDup_nodup | split]|].
  - intros u v (w & (c & _ & p & _ & S & D & P)%G & E)%M. split.
    + intros <-. apply (step_moves w u); eauto using subsequence_has_no_repeats.
    + eapply (step_of_subsequence_is_in_closure _ _ _ _ P); eauto.
  - intros c (w & W & p & [V K] & _)%F. exists w. split; auto. apply (walk_by_steps _ _ _ _ _ V). intros e E. apply M.
    eauto.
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
