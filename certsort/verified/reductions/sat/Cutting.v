(* Facts about formulas, and the stages that shorten clauses. *)
From Certsort Require Export Facts Clauses.

Definition same (l k : literal) : bool := Pos.eqb (fst k) (fst l) && Bool.eqb (snd k) (snd l).
Notation often l ls := (count (same l) ls).

Lemma same_spec l k : reflect (k = l) (same l k).
Proof.
  destruct l as [x s], k as [y t]. unfold same. simpl.
  destruct (Pos.eqb_spec y x), (eqb_spec t s); constructor; congruence.
Qed.

Lemma same_eq l k : same l k = true <-> k = l.
Proof. now destruct (same_spec l k). Qed.

Lemma occurs l ls : 0 < often l ls <-> In l ls.
Proof. rewrite count_is_positive. setoid_rewrite same_eq. split; [now intros (? & ? & <-)|eauto]. Qed.

Lemma absent l ls : ~ In l ls -> often l ls = 0.
Proof. rewrite <- occurs. lia. Qed.

Lemma times_onto l ls : forall t, times (tally_onto t ls) l = times t l + often l ls.
Proof.
  induction ls as [|k ls IH]; intros t; [rewrite count_nil; simpl; lia|].
  change (tally_onto t (k :: ls)) with (tally_onto (put (code k) (times t k + 1) t) ls).
  rewrite IH, count_cons. unfold times at 1. rewrite get_or_put. fold (times t l).
  destruct (same_spec l k) as [->|differ]; cbn [N.b2n]; [rewrite Pos.eqb_refl; lia|].
  destruct (Pos.eqb_spec (code l) (code k)) as [E|]; [|lia]. destruct l as [? []], k as [? []]; cbv in E; congruence.
Qed.

Lemma times_empty l : times Empty l = 0.
Proof. apply get_or_empty. Qed.

Lemma times_tally l ls : times (tally ls) l = often l ls.
Proof. unfold tally. now rewrite times_onto, times_empty. Qed.

Lemma in_variables x ls : In x (variables ls) <-> exists s, In (x, s) ls.
Proof.
  unfold variables. rewrite rev'_is_rev, once_is_nodup, <- in_rev, nodup_In, <- in_rev, in_map_iff.
  split; [intros ([] & <- & ?)|intros [s ?]; exists (x, s)]; eauto.
Qed.

Lemma variables_differ ls : NoDup (variables ls).
Proof. unfold variables. rewrite rev'_is_rev, once_is_nodup. apply NoDup_rev, NoDup_nodup. Qed.

Lemma len_variables ls : len (variables ls) <= len ls.
Proof.
  rewrite <- (len_map fst ls). apply len_incl; [apply variables_differ|].
  intros x [s L]%in_variables. apply (in_map fst _ _ L).
Qed.

Definition true_in (value : positive -> bool) (l : literal) : bool := Bool.eqb (value (fst l)) (snd l).

Lemma satisfies_by value f : satisfies value f <-> forall c, In c f -> existsb (true_in value) c = true.
Proof. setoid_rewrite existsb_exists. unfold true_in. now setoid_rewrite eqb_true_iff. Qed.

Lemma satisfies_app value f g : satisfies value (f ++ g) <-> satisfies value f /\ satisfies value g.
Proof. unfold satisfies. setoid_rewrite in_app_iff. firstorder. Qed.

Lemma satisfies_cons value c f : satisfies value (c :: f) <-> existsb (true_in value) c = true /\ satisfies value f.
Proof. rewrite !satisfies_by. simpl. intuition (subst; auto). Qed.

Lemma satisfies_parts {A} value (part : A -> formula) xs :
  satisfies value (flat_map part xs) <-> forall x, In x xs -> satisfies value (part x).
Proof. unfold satisfies. setoid_rewrite in_flat_map. firstorder. Qed.

Lemma existsb_map {A B} (f : A -> B) p xs : existsb p (map f xs) = existsb (fun x => p (f x)) xs.
Proof. induction xs; simpl; congruence. Qed.

Lemma satisfies_renamed value new f :
  satisfies value (map (map (fun l => (new (fst l), snd l))) f) <-> satisfies (fun x => value (new x)) f.
Proof. induction f; [now split|]. cbn [map]. now rewrite !satisfies_cons, IHf, existsb_map. Qed.

(* Each clause has a good literal, and no literal is good together with its negation. *)
Lemma model_by_choice (good : literal -> Prop) f : (forall c, In c f -> exists l, In l c /\ good l) ->
  (forall x, good (x, true) -> good (x, false) -> False) -> satisfiable f.
Proof.
  intros (ls & each & all)%choose apart. exists (fun x => 0 <? often (x, true) ls).
  intros c ([x s] & L & ? & G)%each. exists (x, s). split; [easy|]. destruct s; [now apply N.ltb_lt, occurs|].
  apply not_true_is_false. intros (? & _ & _ & ?)%N.ltb_lt%occurs%all. eauto.
Qed.

Definition narrow (f : formula) : Prop := forall c, In c f -> len c <= 3 /\ NoDup (map fst c).

Lemma len_concat most (f : formula) : (forall c, In c f -> len c <= most) -> len (concat f) <= most * len f.
Proof. intros B%(len_flat_map (fun c => c)). now rewrite flat_map_concat_map, map_id in B. Qed.

Lemma tidy_clause value c : satisfies value (tidy c) <-> satisfies value [c].
Proof.
  unfold tidy. set (kept := map _ _).
  assert (part : incl kept c).
  { intros l (x & <- & [s L]%in_variables)%in_map_iff. rewrite times_tally.
    destruct (N.ltb_spec 0 (often (x, true) c)); [now apply occurs|]. destruct s; [apply occurs in L; lia|easy]. }
  destruct (existsb _ kept) eqn:E.
  - split; [|easy]. intros _ ? [<-|[]]. apply existsb_exists in E as ([x s] & L%part & K%N.ltb_lt).
    rewrite times_tally in K. apply occurs in K. exists (x, value x). now destruct (value x) eqn:?, s.
  - split; intros S ? [<-|[]]; destruct (S _ (or_introl eq_refl)) as ([x s] & L & V); exists (x, s); split; auto.
    assert (K : In (x, 0 <? times (tally c) (x, true)) kept)
      by (apply in_map_iff; exists x; rewrite in_variables; eauto).
    destruct (eqb_spec (0 <? times (tally c) (x, true)) s) as [<-|other]; [easy|].
    rewrite <- not_true_iff_false, existsb_exists in E. destruct E. eexists. split; [exact K|].
    cbn [fst snd]. apply N.ltb_lt. rewrite times_tally. apply occurs. now destruct (0 <? _), s.
Qed.

Lemma tidy_keeps_models value f : satisfies value (flat_map tidy f) <-> satisfies value f.
Proof.
  rewrite satisfies_parts. setoid_rewrite tidy_clause. split; intros S c C.
  - apply (S c C). now left.
  - intros ? [<-|[]]. auto.
Qed.

Lemma tidy_has_no_repeats f c : In c (flat_map tidy f) -> NoDup (map fst c).
Proof.
  intros (d & _ & C)%in_flat_map. unfold tidy in C. destruct (existsb _ _); [easy|]. destruct C as [<-|[]].
  rewrite map_map, map_id. apply variables_differ.
Qed.

Lemma size_cons c f : formula_size (c :: f) = 1 + len c + formula_size f.
Proof. unfold formula_size. cbn [concat length]. rewrite len_app. lia. Qed.

Lemma tidy_size f : formula_size (flat_map tidy f) <= formula_size f.
Proof.
  induction f as [|c f]; [easy|]. cbn [flat_map]. unfold tidy at 1. pose proof (len_variables c).
  destruct (existsb _ _); cbn [app]; rewrite !size_cons, ?len_map; lia.
Qed.

Lemma pieces_of_long j i a b c d rest :
  pieces j i a (b :: c :: d :: rest) = [a; b; (link j i, true)] :: pieces j (i + 1) (link j i, false) (c :: d :: rest).
Proof. easy. Qed.

Lemma pieces_back value j rest :
  forall i a, satisfies value (pieces j i a rest) -> existsb (true_in value) (a :: rest) = true.
Proof.
  induction rest as [|b [|c [|d rest]] IH]; intros i a; try now intros []%satisfies_cons.
  rewrite pieces_of_long. intros [S R%IH]%satisfies_cons. revert S R. generalize (c :: d :: rest). intros later.
  cbn [existsb]. unfold true_in at 3 4. cbn [fst snd].
  now destruct (true_in value a), (true_in value b), (value (link j i)).
Qed.

Lemma pieces_forward value j rest : forall i a,
  (forall n, value (link j (i + N.of_nat n)) = existsb (true_in value) (skipn (S n) rest)) ->
  existsb (true_in value) (a :: rest) = true -> satisfies value (pieces j i a rest).
Proof.
  induction rest as [|b [|c [|d rest]] IH]; intros i a links E; try now apply satisfies_cons.
  rewrite pieces_of_long. revert IH links E. generalize (c :: d :: rest). intros later IH links E.
  pose proof (links O) as here. rewrite N.add_0_r in here. cbn [skipn existsb] in here, E.
  apply satisfies_cons. split; [|apply IH].
  - cbn [existsb]. unfold true_in at 3. cbn [fst snd]. rewrite here. now destruct (existsb _ later).
  - intros n. specialize (links (S n)). now replace (i + 1 + N.of_nat n) with (i + N.of_nat (S n)) by lia.
  - cbn [existsb]. unfold true_in at 1. cbn [fst snd]. rewrite here. now destruct (existsb _ later).
Qed.

Lemma pieces_are_short j rest : forall i a c, In c (pieces j i a rest) -> 1 <= len c <= 3.
Proof.
  induction rest as [|b [|c [|d rest]] IH]; intros i a piece; try now intros [<-|[]].
  rewrite pieces_of_long. now intros [<-|?%IH].
Qed.

Lemma pieces_have_no_repeats j rest : forall i a c, NoDup (map fst (a :: rest)) ->
  (forall k, i <= k -> ~ In (link j k) (map fst (a :: rest))) -> In c (pieces j i a rest) -> NoDup (map fst c).
Proof.
  induction rest as [|b [|c [|d rest]] IH]; intros i a piece D new; try now intros [<-|[]].
  rewrite pieces_of_long. revert IH D new. generalize (c :: d :: rest). intros later IH D new.
  pose proof (new i (N.le_refl i)) as here. cbn [map In] in *. rewrite !NoDup_cons_iff in D. cbn [In] in D.
  intros [<-|P].
  - repeat constructor; simpl; intuition congruence.
  - apply IH in P; [easy|constructor; tauto|]. intros k K [E|?]; [|apply (new k); [lia|tauto]].
    injection E as E%tag_injective. lia.
Qed.

Lemma len_pieces j rest : forall i a, len (pieces j i a rest) <= 1 + len rest.
Proof.
  induction rest as [|b [|c [|d rest]] IH]; intros i a; try easy.
  rewrite pieces_of_long. specialize (IH (i + 1) (link j i, false)). cbn [length] in *. lia.
Qed.

Lemma cut_keeps_the_answer f : satisfiable (cut f) <-> satisfiable f.
Proof.
  unfold cut. split; intros [value S].
  - exists (fun x => value (xO x)). apply satisfies_by. intros c [j C]%has_a_number.
    rewrite satisfies_parts in S. apply S in C. destruct c as [|a rest]; [now apply satisfies_cons in C|].
    apply pieces_back in C. now rewrite <- map_cons, existsb_map in C.
  - exists (fun v => match v with
      | xO x => value x
      | xI n => existsb (true_in value)
                  (skipn (2 + N.to_nat (number_of n)) (nth (N.to_nat (Pos.pred_N (owner_of n))) f []))
      | xH => false end).
    apply satisfies_parts. intros [j c] C%in_numbered. rewrite satisfies_by in S. specialize (S c (nth_error_In _ _ C)).
    destruct c as [|a rest]; [easy|]. apply pieces_forward; [|now rewrite <- map_cons, existsb_map].
    intros n. unfold link. cbn [fst]. rewrite number_of_tag, owner_of_tag, N.pos_pred_succ, (nth_error_nth _ _ _ C).
    now rewrite skipn_map, existsb_map, N.add_0_l, Nat2N.id.
Qed.

Lemma old_has_no_repeats c : NoDup (map fst c) -> NoDup (map fst (map old c)).
Proof. intros D. rewrite map_map. simpl. rewrite <- (map_map fst xO). apply no_repeats_map; congruence. Qed.

Lemma cut_is_narrow f : (forall c, In c f -> NoDup (map fst c)) -> narrow (cut f).
Proof.
  intros D c ([j d] & J%in_numbered%nth_error_In%D & C)%in_flat_map. destruct d as [|a rest].
  - destruct C as [<-|[]]. now repeat constructor.
  - split; [now apply pieces_are_short in C|]. apply pieces_have_no_repeats in C; rewrite <- ?map_cons; [easy|..].
    + now apply old_has_no_repeats.
    + rewrite map_map. now intros k _ (? & ? & _)%in_map_iff.
Qed.

Lemma len_by_clause k (part : N -> clause -> formula) f : (forall j c, len (part j c) <= k * (1 + len c)) ->
  len (flat_map (fun jc => part (fst jc) (snd jc)) (numbered f)) <= k * formula_size f.
Proof.
  intros B. unfold numbered. generalize 0. induction f as [|c f IH]; intros j; [simpl; lia|].
  cbn [numbered_from flat_map fst snd]. rewrite len_app, size_cons. generalize (B j c), (IH (N.succ j)). lia.
Qed.

Lemma len_cut_clause j c : len (cut_clause j c) <= 1 * (1 + len c).
Proof. destruct c as [|a rest]; [easy|]. cbn [cut_clause]. rewrite len_pieces, len_map. cbn [length]. lia. Qed.

Lemma widen_clause value j c : satisfies value (widen j c) <-> satisfies value (cut_clause j c).
Proof.
  destruct c as [|a rest].
  - cbn [widen cut_clause]. rewrite !satisfies_cons. unfold true_in. simpl. now destruct (value (link j 0)).
  - cbn [widen cut_clause]. generalize (pieces_are_short j (map old rest) 0 (old a)).
    induction (pieces _ _ _ _) as [|c f IH]; intros short; [easy|]. cbn [map].
    rewrite !satisfies_cons, IH by auto with datatypes. specialize (short c (or_introl eq_refl)).
    destruct c as [|x [|y [|z [|]]]]; cbn [length] in short; try lia; simpl; rewrite ?orb_true_iff; tauto.
Qed.

Theorem to_three_is_right f : (satisfiable (to_three f) <-> satisfiable f) /\
  (forall c, In c (to_three f) -> len c = 3) /\ len (to_three f) <= 2 * formula_size f.
Proof.
  split; [|split].
  - rewrite <- (cut_keeps_the_answer f). unfold satisfiable, to_three, cut.
    setoid_rewrite satisfies_parts. now setoid_rewrite widen_clause.
  - intros c ([j [|a rest]] & _ & C)%in_flat_map; [now destruct C as [<-|[<-|[]]]|].
    apply in_map_iff in C as (piece & <- & ?%pieces_are_short). rewrite firstn_length, app_length, repeat_length. lia.
  - apply len_by_clause. intros j [|a rest]; [easy|]. cbn [widen]. rewrite len_map, len_cut_clause. lia.
Qed.
