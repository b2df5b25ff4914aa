(* Sums over lists, and how many lanes of a list a plan holds. *)
From Certsort Require Export Walks.
Local Open Scope Z_scope.

Section Sums.
Context {A : Type}.
Definition sum (f : A -> Z) (xs : list A) : Z := fold_left (fun total x => total + f x) xs 0.

Lemma sum_nil f : sum f [] = 0.
Proof. easy. Qed.

Lemma sum_cons f x xs : sum f (x :: xs) = f x + sum f xs.
Proof.
  unfold sum. induction xs using rev_ind; [simpl; lia|].
  rewrite app_comm_cons, !fold_left_app, IHxs. simpl. lia.
Qed.

Lemma sum_app f xs ys : sum f (xs ++ ys) = sum f xs + sum f ys.
Proof. induction xs; [easy|]. cbn [app]. rewrite !sum_cons. lia. Qed.

Lemma sum_rev f xs : sum f (rev xs) = sum f xs.
Proof. induction xs; [easy|]. cbn [rev]. rewrite sum_app, !sum_cons, sum_nil. lia. Qed.

Lemma sum_scaled k f xs : sum (fun x => k * f x) xs = k * sum f xs.
Proof. induction xs; rewrite ?sum_cons, ?sum_nil; lia. Qed.

Lemma sum_le f g xs : (forall x, In x xs -> f x <= g x) -> sum f xs <= sum g xs.
Proof.
  induction xs; intros each; [easy|].
  rewrite !sum_cons. apply Z.add_le_mono; auto with datatypes.
Qed.

Lemma sum_eq f g xs : (forall x, In x xs -> f x = g x) -> sum f xs = sum g xs.
Proof. intros each. apply Z.le_antisymm; apply sum_le; now intros x ->%each. Qed.

Lemma sum_add f g xs : sum (fun x => f x + g x) xs = sum f xs + sum g xs.
Proof. induction xs; [easy|]. rewrite !sum_cons. lia. Qed.

Lemma sum_constant k xs : sum (fun _ => k) xs = k * Z.of_nat (length xs).
Proof. induction xs; rewrite ?sum_cons, ?sum_nil; cbn [length]; lia. Qed.

Lemma sum_not_negative f xs : (forall x, 0 <= f x) -> 0 <= sum f xs.
Proof.
  intros each. induction xs as [|x]; [easy|].
  rewrite sum_cons. specialize (each x). lia.
Qed.

Lemma term_is_within_sum f x xs : (forall x, 0 <= f x) -> In x xs -> f x <= sum f xs.
Proof.
  intros each (ys & zs & ->)%in_split. rewrite sum_app, sum_cons.
  pose proof (sum_not_negative f ys each).
  pose proof (sum_not_negative f zs each). lia.
Qed.

Lemma sum_over_more f xs : (forall x, 0 <= f x) -> NoDup xs ->
  forall ys, (forall x, In x xs -> 0 < f x -> In x ys) -> sum f xs <= sum f ys.
Proof.
  intros each.
  induction 1 as [|x xs new _ IH]; intros ys inside; [now apply sum_not_negative|].
  rewrite sum_cons.
  destruct (Z.lt_ge_cases 0 (f x)) as [counts|]; [|enough (sum f xs <= sum f ys) by lia; auto with datatypes].
  destruct (in_split x ys) as (a & b & ->); [auto with datatypes|].
  enough (sum f xs <= sum f (a ++ b)) by (rewrite sum_app, ?sum_cons in *; lia).
  apply IH. intros y ? ?.
  destruct (in_elt_inv y x a b) as [->|]; now auto with datatypes.
Qed.
End Sums.

Lemma sum_map {A B} (g : A -> B) f xs : sum f (map g xs) = sum (fun x => f (g x)) xs.
Proof. induction xs; [easy|]. cbn [map]. rewrite !sum_cons. lia. Qed.

Definition out_of (H : list lane) (u : facility) : list lane := filter (fun l => Pos.eqb (fst l) u) H.

Lemma sum_by_tails f tails H : (forall l, 0 <= f l) -> (forall l, 0 < f l -> In (fst l) tails) ->
  sum f H <= sum (fun u => sum f (out_of H u)) tails.
Proof.
  intros each listed. induction H as [|l H IH]; [now apply sum_not_negative|].
  rewrite sum_cons.
  set (share u := if Pos.eqb (fst l) u then f l else 0).
  assert (shares : forall u, 0 <= share u) by (intros u; unfold share; now destruct (Pos.eqb _ _)).
  rewrite (sum_eq _ (fun u => share u + sum f (out_of H u)) tails), sum_add.
  - apply Z.add_le_mono; [|easy].
    destruct (Z.lt_ge_cases 0 (f l)) as [there%listed|].
    + apply (term_is_within_sum share) in there; [|easy].
      unfold share at 1 in there. now rewrite Pos.eqb_refl in there.
    + pose proof (sum_not_negative share tails shares). lia.
  - intros u _. unfold share, out_of. cbn [filter].
    destruct (Pos.eqb _ _); now rewrite ?sum_cons.
Qed.

Definition one_if_held (H : list lane) (l : lane) : Z := if in_dec lane_eq_dec l H then 1 else 0.
Definition held (H ls : list lane) : Z := sum (one_if_held H) ls.

Lemma one_if_held_spec H l : In l H /\ one_if_held H l = 1 \/ ~ In l H /\ one_if_held H l = 0.
Proof. unfold one_if_held. destruct (in_dec _ _ _); auto. Qed.

Lemma one_if_held_not_negative H l : 0 <= one_if_held H l.
Proof. destruct (one_if_held_spec H l); lia. Qed.

Lemma held_within_lanes_out H u ls :
  NoDup ls -> (forall l, In l ls -> fst l = u) -> held H ls <= Z.of_N (lanes_out H u).
Proof.
  intros set tails. transitivity (sum (one_if_held H) (out_of H u)).
  - apply sum_over_more; [apply one_if_held_not_negative|easy|].
    intros l <-%tails ?. apply filter_In.
    rewrite Pos.eqb_refl. destruct (one_if_held_spec H l); [easy|lia].
  - rewrite (sum_le _ (fun _ => 1)), sum_constant; [unfold lanes_out, out_of; lia|].
    intros l _. destruct (one_if_held_spec H l); lia.
Qed.
