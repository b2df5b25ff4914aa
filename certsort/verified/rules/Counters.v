(* The clauses that say that a running count of the lanes out of a facility never passes its sort points, and that a
   count of the sort points added never passes the pool. *)
From Coq Require Import FinFun.
From Certsort Require Export Formulas Network Additions.
Local Open Scope Z_scope.

Definition unless (y : option positive) (c : clause) : clause := match y with Some y => Not y :: c | None => c end.

(* A counter runs over items, each of which has a variable, and counts 1 or 0 for a plan. *)
Section Counter.
Context {A : Type} (one : list lane -> A -> Z) (variable : A -> action positive).

(* The variables "more than j of the items seen count", from j on, given those of `before`, which leave out the last
   item seen. That item has the variable x, and `fewer` is the variable before for j - 1. *)
Fixpoint add_counts (most : Z) (seen : list A) (x : positive) (j : Z) (fewer : option positive)
    (before : list positive) : action (list positive) :=
  let count := more <- fresh (fun H => j < sum (one H) seen) ;; add (Not x :: unless fewer [Is more]) ;; give more in
  match before with
  | [] => if j <? most then more <- count ;; give [more] else give []
  | b :: before => more <- count ;; add [Not b; Is more] ;;
                   after <- add_counts most seen x (j + 1) (Some b) before ;; give (more :: after)
  end.

(* It gives the variables for more than 0 of all the items, more than 1, and so on. *)
Definition add_counter (most : Z) (items : list A) : action (list positive) :=
  state <- fold_over items (fun (state : list A * list positive) l => let (seen, before) := state in
    x <- variable l ;;
    when (most <=? Z.of_N (size before)) (add (Not x :: unless (hd_error (rev' before)) [])) ;;
    after <- add_counts most (l :: seen) x 0 None before ;; give (l :: seen, after)) ([], []) ;;
  give (snd state).
End Counter.

(* An item of the pool's counter: the variable says that the plan holds more than `past` of the lanes. *)
Record addition := { its_variable : positive; among : list lane; past : Z }.
Definition one_if_added (H : list lane) (a : addition) : Z := if past a <? held H (among a) then 1 else 0.

Fixpoint additions (ls : list lane) (own j : Z) (more : list positive) (found : list addition) : list addition :=
  match more with
  | [] => found
  | x :: more => additions ls own (j + 1) more
                   (if own <=? j then {| its_variable := x; among := ls; past := j |} :: found else found)
  end.

Definition capped (l : option N) (k : N) : N := match l with Some most => N.min most k | None => k end.
Definition shared (pool : option N) : bool := match pool with Some (Npos _) => true | _ => false end.

Definition add_limit (own space pool : option N) (ls : list lane) (found : list addition) : action (list addition) :=
  match own with
  | Some c => let most := (c + capped space (capped pool (size ls)))%N in
              if (c <? size ls)%N && (shared pool || (most <? size ls)%N)
              then more <- add_counter one_if_held lane_variable (Z.of_N most) ls ;;
                   give (additions ls (Z.of_N c) 0 more found)
              else give found
  | None => give found
  end.

(* A counter for each facility that has more lanes in the clauses so far than sort points, and one for the pool. A
   counter is sound in any order of its lanes. Those of `order` come first, and then the others, sorted. *)
Definition add_limits (n : survey) (R : terms) (pool : option N) (order : list lane) : action unit :=
  named <- look lanes_named ;;
  let chosen := index_by (fun l => (fst l, xH)) (filter' (fun l => holds l named) order) in
  found <- fold_over (rev' (once (sort Pos.leb (keys named)))) (fun found u =>
    let heads := once (rev_append (map' snd (cell [] (u, xH) chosen)) (sort Pos.leb (keys (row u named)))) in
    add_limit (points n u) (room R u) pool (map' (pair u) (rev' heads)) found) [] ;;
  match pool with
  | Some B => when (shared pool && (B <? size found)%N)
                (add_counter one_if_added (fun a => give (its_variable a)) (Z.of_N B) (rev' found) ;; give tt)
  | None => give tt
  end.

Section Soundness.
Variables (H : list lane) (model : positive -> Prop).

(* The variables say that k is more than j, more than j + 1, and so on. *)
Fixpoint counts (k j : Z) (more : list positive) : Prop :=
  match more with [] => True | x :: more => (model x <-> j < k) /\ counts k (j + 1) more end.

Lemma last_count k x more : forall j, counts k j (more ++ [x]) -> model x -> j + Z.of_nat (length more) < k.
Proof.
  induction more; intros j [? rest] X; cbn [length]; [|apply IHmore in rest]; intuition lia.
Qed.

Section Items.
Context {A : Type} (one : list lane -> A -> Z) (variable : A -> action positive).
Hypothesis binary : forall l, one H l = 0 \/ one H l = 1.
Local Notation total := (sum (one H)).

Lemma total_not_negative items : 0 <= total items.
Proof. apply sum_not_negative. intros l. destruct (binary l); lia. Qed.

Lemma add_counts_yields most l seen x : (model x <-> one H l = 1) -> forall before j fewer,
  counts (total seen) j before -> match fewer with Some y => model y <-> j - 1 < total seen | None => j = 0 end ->
  yields H model (add_counts one most (l :: seen) x j fewer before) (counts (total (l :: seen)) j).
Proof.
  intros X.
  pose proof (total_not_negative seen) as some.
  assert (gain : total (l :: seen) = one H l + total seen) by apply sum_cons.
  pose proof (binary l).
  assert (count : forall j fewer, match fewer with Some y => model y <-> j - 1 < total seen | None => j = 0 end ->
    yields H model (more <- fresh (fun H => j < sum (one H) (l :: seen)) ;;
                    add (Not x :: unless fewer [Is more]) ;; give more)
           (fun more => model more <-> j < total (l :: seen))).
  { intros j fewer F. eapply bind_yields; [apply fresh_yields|].
    cbv beta. intros more M.
    eapply bind_yields; [|intros; now apply give_yields].
    apply add_yields, true_implication. intros ?%X.
    destruct fewer; [apply true_implication; intros ?%F|]; apply true_unit, M; lia. }
  induction before as [|b before IH]; intros j fewer old F; cbn [add_counts].
  - destruct (j <? most); [|now apply give_yields].
    eapply bind_yields; [now apply count|].
    intros. now apply give_yields.
  - destruct old as [B old]. eapply bind_yields; [now apply count|].
    cbv beta. intros more M.
    eapply bind_yields; [apply add_yields, true_implication; intros ?%B; apply true_unit, M; lia|].
    intros _ _.
    eapply bind_yields; [apply IH; [easy|rewrite B; lia]|].
    intros. now apply give_yields.
Qed.

Lemma counter_is_true most items :
  (forall l, In l items -> yields H model (variable l) (fun x => model x <-> one H l = 1)) -> total items <= most ->
  yields H model (add_counter one variable most items) (counts (total items) 0).
Proof.
  intros named met.
  pose (counted done state := total (fst state) = total done /\ counts (total (fst state)) 0 (snd state)).
  eapply bind_yields; [apply (fold_over_yields H model counted); [|easy]|intros ? [<- ?]; now apply give_yields].
  subst counted.
  intros done l rest [seen before] -> [same old]. cbn [fst snd] in *.
  eapply bind_yields; [apply named, in_elt|].
  cbv beta. intros x X. eapply bind_yields.
  - apply when_yields. intros full%Z.leb_le. apply add_yields, true_implication.
    intros ?%X.
    assert (0 <= total seen < most).
    { rewrite sum_app, sum_cons in met.
      pose proof (total_not_negative done). pose proof (total_not_negative rest). lia. }
    rewrite size_is_length in full. rewrite rev'_is_rev.
    destruct before as [|b before _] using rev_ind; [simpl in full; lia|].
    rewrite rev_unit. apply true_implication. intros ?%(last_count _ _ _ _ old).
    rewrite app_length in full. simpl in full. lia.
  - intros _ _. eapply bind_yields; [now apply add_counts_yields|].
    intros after ?. apply give_yields. split; [|easy].
    cbn [fst]. rewrite sum_app, !sum_cons, sum_nil. lia.
Qed.
End Items.

(* The variables of the additions mean what they should, and at most so many of them are true. *)
Definition accounts (most : Z) (found : list addition) : Prop :=
  (forall a, In a found -> (model (its_variable a) <-> one_if_added H a = 1)) /\ sum (one_if_added H) found <= most.

Lemma more_accounts most higher found : accounts most found -> most <= higher -> accounts higher found.
Proof. intros [] ?. split; [easy|lia]. Qed.

Lemma additions_account ls own more : forall j most found, counts (held H ls) j more -> accounts most found ->
  accounts (most + Z.max 0 (held H ls - Z.max j own)) (additions ls own j more found).
Proof.
  induction more as [|x more IH]; intros j most found C old; [apply (more_accounts _ _ _ old); lia|].
  destruct C as [X C]. cbn [additions]. destruct (Z.leb_spec own j).
  - eapply more_accounts; [apply IH with (most := most + if j <? held H ls then 1 else 0); [easy|]|].
    + destruct old as [named ?]. split.
      * intros a [<-|]; [|auto]. unfold one_if_added. cbn [its_variable among past]. rewrite X.
        destruct (Z.ltb_spec j (held H ls)); lia.
      * rewrite sum_cons. unfold one_if_added at 1. cbn [among past]. lia.
    + destruct (Z.ltb_spec j (held H ls)); lia.
  - eapply more_accounts; [now apply (IH _ most)|lia].
Qed.

Lemma add_limit_yields I R target pool u ls most found :
  attains I R H (Extra target) pool -> held H ls <= Z.of_N (lanes_out H u) -> accounts most found ->
  yields H model (add_limit (sort_points I target u) (room R u) pool ls found)
         (accounts (most + Z.of_N (beyond I H target u))).
Proof.
  intros [total each] few old. specialize (each u). pose proof (gain_is_within_extra I H target u) as share.
  assert (same : accounts (most + Z.of_N (beyond I H target u)) found) by (apply (more_accounts _ _ _ old); lia).
  unfold add_limit, beyond in *. destruct (sort_points I target u) as [c|]; [|now apply give_yields].
  destruct (_ && _); [|now apply give_yields].
  eapply bind_yields; [apply counter_is_true|].
  - intros l. destruct (one_if_held_spec H l); lia.
  - intros l _ f agreed before. destruct (lane_variable_yields H model l f agreed before) as [? X].
    split; [easy|]. rewrite X. destruct (one_if_held_spec H l) as [[? ->]|[? ->]]; easy.
  - assert (held H ls <= Z.of_N (size ls)).
    { unfold held. rewrite (sum_le _ (fun _ => 1)), sum_constant, size_is_length; [lia|].
      intros l _. destruct (one_if_held_spec H l); lia. }
    fold (held H ls). unfold capped.
    destruct (room R u) as [r|]; [specialize (each r eq_refl)|];
      (destruct pool as [B|]; [specialize (total B eq_refl)|]); lia.
  - intros more C. apply give_yields. eapply more_accounts; [apply (additions_account _ _ _ _ _ _ C old)|lia].
Qed.

Theorem limits_are_true I R target pool order :
  attains I R H (Extra target) pool -> adds_truths H model (add_limits (survey_of I target) R pool order).
Proof.
  intros fits. eapply bind_yields; [apply look_yields|].
  intros named _. eapply bind_yields.
  - apply (fold_over_yields H model (fun done => accounts (sum (fun u => Z.of_N (beyond I H target u)) done))); [|easy].
    intros done u _ found _ old. rewrite sum_app, sum_cons, sum_nil, Z.add_0_r, points_are_sort_points.
    apply add_limit_yields; [easy| |easy].
    rewrite map'_is_map, rev'_is_rev, once_is_nodup. apply held_within_lanes_out.
    + apply Injective_map_NoDup; [now intros ? ? [=]|apply NoDup_rev, NoDup_nodup].
    + now intros l (v & <- & _)%in_map_iff.
  - intros found [meant few]. destruct pool as [B|]; [|now apply give_yields].
    apply when_yields. intros _. eapply bind_yields; [|intros; now apply give_yields].
    rewrite rev'_is_rev. apply counter_is_true.
    + intros a. unfold one_if_added. destruct (_ <? _); auto.
    + intros a ?%in_rev. now apply give_yields, meant.
    + rewrite sum_rev, few, gains_add_up; [pose proof (proj1 fits B eq_refl); lia|].
      rewrite rev'_is_rev, once_is_nodup. apply NoDup_rev, NoDup_nodup.
Qed.
End Soundness.
