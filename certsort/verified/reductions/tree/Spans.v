(* Spans of numbers, and sums over lists. *)
From Certsort Require Export Sums Facts Tree.

Lemma spans_in_a_row a k m : flat_map (fun j => span (a + j * k) k) (span 0 m) = span a (m * k).
Proof.
  induction m as [|m IH] using N.peano_ind; [easy|].
  rewrite N.mul_succ_l, <- N.add_1_r, !span_add, flat_map_app, IH. simpl. now rewrite app_nil_r.
Qed.

Lemma total_cons x xs : total (x :: xs) = x + total xs.
Proof. easy. Qed.

Local Open Scope Z_scope.

Lemma total_is_sum xs : Z.of_N (total xs) = sum Z.of_N xs.
Proof. induction xs; [easy|]. rewrite sum_cons, total_cons. lia. Qed.

Lemma sum_flat_map {A B} (g : A -> list B) f xs : sum f (flat_map g xs) = sum (fun x => sum f (g x)) xs.
Proof. induction xs; [easy|]. cbn [flat_map]. rewrite sum_app, sum_cons. lia. Qed.

Lemma sum_concat {A} f (parts : list (list A)) : sum f (concat parts) = sum (sum f) parts.
Proof. induction parts; [easy|]. cbn [concat]. rewrite sum_app, sum_cons. lia. Qed.

Lemma sum_in_any_order {A} f (xs ys : list A) : Permutation xs ys -> sum f xs = sum f ys.
Proof. induction 1; rewrite ?sum_cons; lia. Qed.

Lemma sum_times {A} k f (xs : list A) : sum (fun x => k * f x) xs = k * sum f xs.
Proof. induction xs; rewrite ?sum_cons, ?sum_nil; lia. Qed.

Lemma sum_filter {A} keep f (xs : list A) : sum f (filter keep xs) = sum (fun x => Z.b2z (keep x) * f x) xs.
Proof.
  induction xs as [|x]; [easy|].
  rewrite sum_cons. cbn [filter]. destruct (keep x); rewrite ?sum_cons; cbn [Z.b2z]; lia.
Qed.

Lemma length_is_sum {A} (xs : list A) : Z.of_nat (length xs) = sum (fun _ => 1) xs.
Proof. rewrite sum_constant. lia. Qed.

Lemma count_filter {A} keep (xs : list A) : Z.of_nat (length (filter keep xs)) = sum (fun x => Z.b2z (keep x)) xs.
Proof. rewrite length_is_sum, sum_filter. apply sum_eq. lia. Qed.

Lemma sum_at_most {A} k f (xs : list A) : (forall x, In x xs -> f x <= k) -> sum f xs <= k * Z.of_nat (length xs).
Proof. rewrite <- sum_constant. apply sum_le. Qed.

Lemma sum_at_least {A} k f (xs : list A) : (forall x, In x xs -> k <= f x) -> k * Z.of_nat (length xs) <= sum f xs.
Proof. rewrite <- sum_constant. apply sum_le. Qed.

Lemma sum_exactly {A} k f (xs : list A) : (forall x, In x xs -> f x = k) -> sum f xs = k * Z.of_nat (length xs).
Proof. rewrite <- sum_constant. apply sum_eq. Qed.

Lemma at_most_one {A} (keep : A -> bool) xs y :
  NoDup xs -> (forall x, In x xs -> keep x = true -> x = y) -> sum (fun x => Z.b2z (keep x)) xs <= 1.
Proof.
  intros set only. rewrite <- count_filter.
  enough (length (filter keep xs) <= length [y])%nat by (simpl in *; lia).
  apply NoDup_incl_length; [now apply NoDup_filter|].
  intros x []%filter_In. left. symmetry. auto.
Qed.
