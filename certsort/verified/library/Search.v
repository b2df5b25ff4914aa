(* Breadth-first search. It finds only what the starts lead to; run to its end, it finds all of that, and no walk is
   shorter than the distance that it reports. *)
From Certsort Require Export Walks.

Section Search.
Variable next : facility -> list facility.
Variable enough : trie N -> bool.

Definition visit (d : N) (state : trie N * list facility) (v : facility) :=
  if has v (fst state) then state else (put v d (fst state), v :: snd state).

Fixpoint rounds (fuel : list facility) (d : N) (distance : trie N) (frontier : list facility) : trie N :=
  match fuel, frontier with
  | _ :: fuel, _ :: _ =>
      if enough distance then distance else
      let state := fold_left (visit (N.succ d)) (flat_map' next frontier) (distance, []) in
      rounds fuel (N.succ d) (fst state) (snd state)
  | _, _ => distance
  end.

(* Each round but the last finds one of `everywhere`, so that list is fuel enough. *)
Definition search (everywhere starts : list facility) : trie N :=
  let state := fold_left (visit 0) starts (Empty, []) in rounds (xH :: everywhere) 0 (fst state) (snd state).

Lemma one_round d distance vs : let state := fold_left (visit d) vs (distance, []) in
  (forall v, In v (snd state) <-> In v vs /\ get v distance = None) /\
  (forall v, In v (snd state) -> get v (fst state) = Some d) /\
  (forall v, ~ In v (snd state) -> get v (fst state) = get v distance).
Proof.
  induction vs as [|x vs IH] using rev_ind; [simpl; intuition|].
  rewrite fold_left_app. simpl in *.
  destruct (fold_left _ vs _) as [m fresh], IH as (listed & new & old).
  setoid_rewrite in_app_iff. unfold visit, has. simpl in *.
  pose proof (listed x). pose proof (new x). pose proof (old x).
  destruct (get x m) eqn:E, (in_dec Pos.eq_dec x fresh); simpl; (split; [|split]); auto; intros v;
    rewrite ?get_put; specialize (listed v); specialize (new v); specialize (old v);
    destruct (Pos.eqb_spec v x) as [->|]; intuition (subst; try congruence; auto).
Qed.

Lemma search_finds_only (P : facility -> Prop) everywhere starts :
  (forall v, In v starts -> P v) -> (forall u v, P u -> In v (next u) -> P v) ->
  forall v, has v (search everywhere starts) = true -> P v.
Proof.
  intros at_start step.
  enough (all : forall fuel d distance frontier, (forall v, has v distance = true -> P v) ->
    (forall v, In v frontier -> P v) -> forall v, has v (rounds fuel d distance frontier) = true -> P v).
  { destruct (one_round 0 Empty starts) as (listed & _ & old).
    apply all; [|intros v []%listed; auto].
    intros v.
    destruct (in_dec Pos.eq_dec v (snd (fold_left (visit 0) starts (Empty, [])))) as [[]%listed|]; [auto|].
    unfold has. now rewrite old, get_empty. }
  induction fuel as [|? fuel IH]; intros d distance [|u frontier] seen waiting; try exact seen.
  cbn [rounds]. destruct (enough distance); [easy|].
  destruct (one_round (N.succ d) distance (flat_map' next (u :: frontier))) as (listed & _ & old).
  set (state := fold_left _ _ _) in *.
  assert (fresh : forall v, In v (snd state) -> P v) by (intros v [(? & ? & ?)%in_flat_map' _]%listed; eauto).
  apply IH; [|easy].
  intros v. destruct (in_dec Pos.eq_dec v (snd state)); [auto|].
  unfold has. rewrite old by easy. apply seen.
Qed.

Definition within (distance : trie N) (v : facility) (most : N) := exists k, get v distance = Some k /\ k <= most.
Definition closed (distance : trie N) :=
  forall u v k, within distance u k -> In v (next u) -> within distance v (k + 1).

Hypothesis never_enough : forall distance, enough distance = false.
Variable everywhere : list facility.
Hypothesis nowhere_else : forall u v, In v (next u) -> In v everywhere.

Let unseen (distance : trie N) := length (filter (fun v => negb (has v distance)) everywhere).

Lemma rounds_close fuel : forall d distance frontier,
  (frontier = [] \/ unseen distance < length fuel)%nat ->
  (forall u k, get u distance = Some k ->
     k <= d /\ (In u frontier /\ k = d \/ forall v, In v (next u) -> within distance v (k + 1))) ->
  closed (rounds fuel d distance frontier) /\
  forall u k, get u distance = Some k -> get u (rounds fuel d distance frontier) = Some k.
Proof.
  induction fuel as [|? fuel IH]; intros d distance [|x frontier] fuelled expanded.
  2: now destruct fuelled.
  1,2: split; [|easy]; intros u v k (j & [_ [[[] _]|done]]%expanded & ?) (i & ? & ?)%done; exists i; split; [easy|lia].
  cbn [rounds]. rewrite never_enough. destruct fuelled as [|fuelled]; [easy|].
  destruct (one_round (N.succ d) distance (flat_map' next (x :: frontier))) as (listed & new & old).
  destruct (fold_left _ _ _) as [m fresh]. cbn [fst snd] in *.
  assert (keeps : forall u k, get u distance = Some k -> get u m = Some k).
  { intros u k E. rewrite old; [easy|].
    intros []%listed. congruence. }
  destruct (IH (N.succ d) m fresh) as [? ?]; [| |now auto].
  - destruct fresh as [|v fresh]; [now left|right].
    simpl in fuelled.
    cut (unseen m < unseen distance)%nat; [lia|].
    destruct (proj1 (listed v) (or_introl eq_refl)) as [(u & _ & ?)%in_flat_map' E].
    apply fewer_pass with (x := v); unfold has; [|eauto|rewrite new; simpl; auto|now rewrite E].
    intros y _. destruct (get y distance) eqn:seen; [|easy].
    now rewrite (keeps _ _ seen).
  - intros u k E. destruct (in_dec Pos.eq_dec u fresh) as [is_new|is_old].
    { rewrite new in E by easy. injection E as <-. split; [lia|now left]. }
    rewrite old in E by easy.
    destruct (expanded _ _ E) as [? [[waiting ->]|done]]; (split; [lia|right]); intros v link.
    + destruct (get v distance) as [j|] eqn:seen.
      * exists j. split; [auto|].
        apply expanded in seen. lia.
      * exists (N.succ d). split; [|lia].
        apply new, listed. split; [|easy].
        apply in_flat_map'. eauto.
    + destruct (done v link) as (j & ? & ?). exists j. auto.
Qed.

Lemma search_closes starts :
  closed (search everywhere starts) /\ forall v, In v starts -> within (search everywhere starts) v 0.
Proof.
  unfold search. destruct (one_round 0 Empty starts) as (listed & new & old).
  destruct (fold_left _ _ _) as [m fresh]. cbn [fst snd] in *.
  destruct (rounds_close (xH :: everywhere) 0 m fresh) as [? keeps].
  - right. unfold unseen. clear. induction everywhere; simpl in *; [lia|].
    destruct (negb _); simpl; lia.
  - intros u k.
    destruct (in_dec Pos.eq_dec u fresh); [rewrite new by easy|now rewrite old, get_empty].
    intros [= <-]. intuition auto with *.
  - split; [easy|].
    exists 0. split; [|easy].
    apply keeps, new, listed. now rewrite get_empty.
Qed.
End Search.

Lemma within_is_found distance v k : within distance v k -> has v distance = true.
Proof. intros (j & ? & _). apply has_iff_get. eauto. Qed.

Lemma closed_finds_next next distance u v :
  closed next distance -> has u distance = true -> In v (next u) -> has v distance = true.
Proof.
  intros C [k E]%has_iff_get link.
  apply within_is_found with (k + 1), (C u); [now exists k|easy].
Qed.

Lemma within_more distance v j k : within distance v j -> j <= k -> within distance v k.
Proof. intros (i & ? & ?) ?. exists i. split; [easy|lia]. Qed.
