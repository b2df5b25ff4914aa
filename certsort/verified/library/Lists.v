(* Functions on lists that need no stack, and sorting. The rules rely only on a sort keeping the members: a wrong
   order could number the clauses differently, but could not make one of them false. *)
From Coq Require Export List Bool ZArith Lia.
Export ListNotations.

Section Lists.
Context {A B : Type}.

Definition map' (f : A -> B) (xs : list A) : list B := rev' (fold_left (fun ys x => f x :: ys) xs []).
Definition flat_map' (f : A -> list B) (xs : list A) : list B :=
  rev' (fold_left (fun ys x => rev_append (f x) ys) xs []).
Definition filter' (f : A -> bool) (xs : list A) : list A :=
  rev' (fold_left (fun ys x => if f x then x :: ys else ys) xs []).
Definition size (xs : list A) : N := fold_left (fun n _ => N.succ n) xs 0%N.

Lemma rev'_is_rev {C} (xs : list C) : rev' xs = rev xs.
Proof. symmetry. apply rev_alt. Qed.

Lemma map'_is_map f xs : map' f xs = map f xs.
Proof.
  unfold map'. rewrite rev'_is_rev. induction xs using rev_ind; [easy|].
  rewrite fold_left_app, map_app. simpl. congruence.
Qed.

Lemma flat_map'_is_flat_map f xs : flat_map' f xs = flat_map f xs.
Proof.
  unfold flat_map'. rewrite rev'_is_rev. induction xs using rev_ind; [easy|].
  rewrite fold_left_app, flat_map_app. simpl.
  now rewrite rev_append_rev, rev_app_distr, rev_involutive, app_nil_r, IHxs.
Qed.

Lemma filter'_is_filter f xs : filter' f xs = filter f xs.
Proof.
  unfold filter'. rewrite rev'_is_rev.
  induction xs as [|x] using rev_ind; [easy|].
  rewrite fold_left_app, filter_app. simpl.
  destruct (f x); simpl; rewrite ?app_nil_r; congruence.
Qed.

Lemma size_is_length xs : size xs = N.of_nat (length xs).
Proof.
  unfold size. induction xs using rev_ind; [easy|].
  rewrite fold_left_app, app_length. simpl. lia.
Qed.

Lemma in_rev_append (x : A) xs ys : In x (rev_append xs ys) <-> In x xs \/ In x ys.
Proof. now rewrite rev_append_rev, in_app_iff, <- in_rev. Qed.

Lemma in_filter' f x xs : In x (filter' f xs) <-> In x xs /\ f x = true.
Proof. rewrite filter'_is_filter. apply filter_In. Qed.

Lemma in_map' f x xs : In x xs -> In (f x) (map' f xs).
Proof. rewrite map'_is_map. apply in_map. Qed.

Lemma in_flat_map' f y xs : In y (flat_map' f xs) <-> exists x, In x xs /\ In y (f x).
Proof. rewrite flat_map'_is_flat_map. apply in_flat_map. Qed.

Lemma all_pass (f : A -> bool) xs x : forallb f xs = true -> In x xs -> f x = true.
Proof. rewrite forallb_forall. auto. Qed.

Lemma fold_keeps (P : B -> Prop) f (xs : list A) :
  (forall b x, In x xs -> P b -> P (f b x)) -> forall b, P b -> P (fold_left f xs b).
Proof. induction xs; simpl; auto 6. Qed.

(* A fold that stops at the first None. *)
Fixpoint try_fold (f : B -> A -> option B) (xs : list A) (b : B) : option B :=
  match xs with
  | [] => Some b
  | x :: xs => match f b x with Some b => try_fold f xs b | None => None end
  end.

Lemma try_fold_app f xs ys : forall b,
  try_fold f (xs ++ ys) b = match try_fold f xs b with Some b => try_fold f ys b | None => None end.
Proof. induction xs as [|x xs IH]; intros b; simpl; [easy|]. now destruct (f b x). Qed.

Lemma try_fold_keeps (P : B -> Prop) f xs :
  (forall b x b', In x xs -> P b -> f b x = Some b' -> P b') -> forall b b', P b -> try_fold f xs b = Some b' -> P b'.
Proof.
  induction xs as [|x xs IH]; simpl; intros step b b' holds E; [congruence|].
  destruct (f b x) eqn:?; [|easy].
  eapply IH; [| |exact E]; eauto.
Qed.

Lemma fewer_pass (f g : A -> bool) xs :
  (forall x, In x xs -> f x = true -> g x = true) ->
  length (filter f xs) <= length (filter g xs) /\
  forall x, In x xs -> f x = false -> g x = true -> length (filter f xs) < length (filter g xs).
Proof.
  induction xs as [|y xs IH]; simpl; intros implies; [easy|].
  destruct IH as [weak strict]; [auto|].
  specialize (implies y (or_introl eq_refl)). split.
  - destruct (f y), (g y); simpl; lia.
  - intros x [->|there] F G; [rewrite F, G|specialize (strict x there F G); destruct (f y), (g y)]; simpl; lia.
Qed.
End Lists.

Definition try_map {A B} (f : A -> option B) (xs : list A) : option (list B) :=
  option_map (@rev' B) (try_fold (fun ys x => option_map (fun y => y :: ys) (f x)) xs []).

Lemma try_map_gives {A B} (f : A -> option B) xs ys y : try_map f xs = Some ys -> In y ys -> exists x, f x = Some y.
Proof.
  unfold try_map. destruct (try_fold _ _ _) as [zs|] eqn:E; [|easy].
  intros [= <-]. rewrite rev'_is_rev, <- in_rev.
  revert E.
  apply (try_fold_keeps (fun zs => In y zs -> exists x, f x = Some y)); [|easy].
  intros before x after _ old. destruct (f x) eqn:?; [|easy].
  intros [= <-] [<-|]; eauto.
Qed.

Section Sorting.
Context {A : Type} (before : A -> A -> bool).

Fixpoint merge (xs : list A) : list A -> list A -> list A :=
  fix inner ys done :=
    match xs, ys with
    | [], rest | rest, [] => rev_append done rest
    | x :: xs', y :: ys' => if before x y then merge xs' ys (x :: done) else inner ys' (y :: done)
    end.

(* The runs are like the digits of a binary counter: each is empty, or twice as long as the one before could be. *)
Fixpoint add_run (runs : list (list A)) (run : list A) : list (list A) :=
  match runs with
  | [] => [run]
  | [] :: longer => run :: longer
  | other :: longer => [] :: add_run longer (merge other run [])
  end.

Definition sort (xs : list A) : list A :=
  fold_right (fun run sorted => merge run sorted []) [] (fold_left (fun runs x => add_run runs [x]) xs []).

Lemma in_merge z xs : forall ys done, In z (merge xs ys done) <-> In z xs \/ In z ys \/ In z done.
Proof.
  induction xs as [|x xs IHx]; induction ys as [|y ys IHy]; intros done;
    try (simpl; rewrite in_rev_append; simpl; tauto).
  change (merge (x :: xs) (y :: ys) done)
    with (if before x y then merge xs (y :: ys) (x :: done) else merge (x :: xs) ys (y :: done)).
  destruct (before x y); [rewrite IHx|rewrite IHy]; simpl; tauto.
Qed.

Lemma in_add_run z runs : forall run, In z (concat (add_run runs run)) <-> In z (concat runs) \/ In z run.
Proof.
  induction runs as [|[|x other] longer IH]; intros run; cbn [add_run concat]; rewrite ?in_app_iff, ?IH, ?in_merge;
    simpl; tauto.
Qed.

Lemma in_sort z xs : In z (sort xs) <-> In z xs.
Proof.
  unfold sort.
  transitivity (In z (concat (fold_left (fun runs x => add_run runs [x]) xs []))).
  - induction (fold_left _ xs []) as [|run runs IH]; simpl; [easy|].
    rewrite in_merge, in_app_iff, IH. simpl. tauto.
  - induction xs using rev_ind; [easy|].
    rewrite fold_left_app. simpl. now rewrite in_add_run, in_app_iff, IHxs.
Qed.
End Sorting.
