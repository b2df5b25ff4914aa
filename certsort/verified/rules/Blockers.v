(* A blocker is a commodity and a set of lanes such that every witness of the commodity takes one of them. *)
From Certsort Require Export Network.

Inductive reason := Cut (inside : list facility) | Lanes (lanes : list lane) | Arrivals (edges : list (facility * N)).
Record blocker := { blocked : N; why : reason }.

(* The commodities of the core by their numbers, which start at 0. Each comes with its paths. *)
Definition core := N -> option (commodity * later (list path)).

Definition core_of (n : survey) (cs : list commodity) : core :=
  let listed := fst (numbered (map' (fun c => (c, delay (fun _ => paths n c))) cs)) in
  fun i => get (N.succ_pos i) listed.

Lemma core_member n cs i c ps : core_of n cs i = Some (c, ps) -> In c cs /\ force ps = paths n c.
Proof.
  intros E%numbered_holds_items. rewrite map'_is_map in E.
  now apply in_map_iff in E as (? & [= -> <-] & ?).
Qed.

(* What each rule may assume of the plan that it is to refute. *)
Record supposed (I : instance) (target : option N) (H : list lane) : Prop := {
  is_plan : plan I H;
  all_proper : forall c, In c (commodities I) -> proper (kind I) c = true }.
Arguments is_plan {I target H}.

Definition hits (H ls : list lane) : Prop := exists l, In l ls /\ In l H.

(* By a cut. A witness starts inside and ends outside, so one of its lanes leaves the cut. *)

(* Reads a path from its end. *)
Definition across_path (cut : trie unit) (p : path) : list facility * list lane :=
  fold_left (fun '(outside, found) u =>
    if has u cut then (outside, rev_append (map' (pair u) outside) found) else (u :: outside, found)) (rev' p) ([], []).

Lemma across_path_lists_all cut w p : subsequence w p ->
  (forall v, In v w -> has v cut = false -> In v (fst (across_path cut p))) /\
  (forall u v, In (u, v) (steps w) -> has u cut = true -> has v cut = false -> In (u, v) (snd (across_path cut p))).
Proof.
  unfold across_path. rewrite rev'_is_rev.
  induction 1 as [|x w p _ IH|x w p _ IH]; [easy|..]; cbn [rev]; rewrite fold_left_app;
    destruct (fold_left _ (rev p) _) as [outside found], IH as [heads lanes]; cbn [fold_left fst snd] in *.
  - split; [intros v [<-|] out; [rewrite out|destruct (has x cut)]; simpl; auto|].
    destruct w as [|y w]; [easy|].
    intros u v [[= <- <-]|step] U V.
    + rewrite U. apply in_rev_append. auto using in_map' with datatypes.
    + destruct (has x cut); [apply in_rev_append|]; auto.
  - destruct (has x cut); split; intros; simpl; rewrite ?in_rev_append; auto.
Qed.

Definition lanes_across (n : survey) (c : commodity) (ps : later (list path)) (cut : trie unit) : list lane :=
  match problem_of n with
  | RSPP => flat_map' (fun u => map' (pair u) (filter' (fun v => negb (has v cut)) (heads n u (destination c))))
                      (filter' (inside (onward n (source c))) (keys cut))
  | _ => match force ps with
         | [p] => snd (across_path cut p)
         | several => distinct (flat_map' (fun p => snd (across_path cut p)) several)
         end
  end.

(* By a list of lanes. The plan that holds every other lane does not serve the commodity. *)

Definition go_along (banned : table unit) (reached : list facility) (v : facility) : list facility :=
  if existsb (fun u => negb (holds (u, v) banned)) reached then v :: reached else reached.

Lemma go_along_reaches banned H t p : (forall l, In l H -> holds l banned = false) ->
  forall s w reached, walk H s w t -> subsequence (tl w) p -> In s reached ->
  In t (fold_left (go_along banned) p reached).
Proof.
  intros avoided.
  assert (keeps : forall s reached v, In s reached -> In s (go_along banned reached v)).
  { intros. unfold go_along. destruct (existsb _ _); auto with datatypes. }
  induction p as [|x p IH]; intros s w reached W S start; (destruct W as [|s v w t link W]; [apply fold_keeps; auto|]);
    destruct (walk_starts _ _ _ _ W) as [rest ->]; inversion S; subst; cbn [fold_left].
  - apply (IH _ _ _ W); [easy|].
    unfold go_along. rewrite (proj2 (existsb_exists _ _)); [now left|].
    exists s. now rewrite avoided.
  - apply (IH s (s :: v :: rest)); eauto using move.
Qed.

(* A witness must leave its source. Seeing that spares the listing of base paths, of which there may be too many. *)
Definition shut_in (n : survey) (c : commodity) (banned : table unit) : bool :=
  negb (Pos.eqb (source c) (destination c)) &&
  forallb (fun v => Pos.eqb v (source c) || holds (source c, v) banned) (force (members (onward n (source c)))).

Definition served_without (n : survey) (c : commodity) (ps : later (list path)) (banned : table unit) : bool :=
  let (s, t) := (source c, destination c) in
  match problem_of n with
  | RSPP => has t (search (fun u => filter' (fun v => negb (holds (u, v) banned)) (heads n u t)) never
                          (everywhere (force (forwards n))) [s])
  | k => negb (match k with SPP => false | _ => shut_in n c banned end) &&
         existsb (fun p => existsb (Pos.eqb t) (fold_left (go_along banned) (tl p) [s])) (force ps)
  end.

(* By arrivals. The lanes on which a witness can first get to a facility that is not listed, or get to one ahead of its
   arrival. An arrival counts edges of the base path. *)

Definition is_news (n : survey) (t : facility) (most : N) (arrivals : trie N) (u : facility) : facility -> bool :=
  let (start, ahead) := (get_or 0 u arrivals, distance (onward n u)) in
  let remaining := distance (backward n t) in
  fun v => match get v remaining with
           | Some rest =>
               let there := start + get_or 0 v ahead in
               (there + rest <=? most) && match get v arrivals with Some due => there <? due | None => true end
           | None => false
           end.

Definition lanes_in_time (n : survey) (t : facility) (most : N) (arrivals : trie N) : list lane :=
  let news u := filter' (is_news n t most arrivals u) (force (members (onward n u))) in
  flat_map' (fun u => map' (pair u) (news u)) (keys arrivals).

(* The lanes of a blocker, once it is certain that every plan holds one of them. *)
Definition blocker_lanes (n : survey) (cs : core) (b : blocker) : option (list lane) :=
  match cs (blocked b), why b with
  | None, _ => None
  | Some (c, ps), Cut listed =>
      let cut := set_of listed in
      if has (source c) cut && negb (has (destination c) cut) then Some (lanes_across n c ps cut) else None
  | Some (c, ps), Lanes ls => if no_repeats ls && negb (served_without n c ps (table_of ls)) then Some ls else None
  | Some (c, _), Arrivals listed =>
      let arrivals := trie_of listed in
      match problem_of n, get (source c) arrivals, get (destination c) arrivals with
      | RSPP_PL most, Some 0, None => Some (lanes_in_time n (destination c) most arrivals)
      | _, _, _ => None
      end
  end.

Section Soundness.
Variables (I : instance) (target : option N) (H : list lane).
Hypothesis given : supposed I target H.
Local Notation n := (survey_of I target).

Lemma lane_is_among_heads u v t : In (u, v) H -> reaches H v t -> In v (heads n u t).
Proof.
  destruct given as [P _]. intros held on. apply in_heads.
  destruct (plan_is_in_closure P _ _ held).
  eauto using plan_reaches_in_network.
Qed.

Section Commodity.
Variables (c : commodity) (ps : later (list path)) (w : path).
Hypothesis (listed : In c (commodities I)) (its_paths : force ps = paths n c).
Hypothesis its_witness : witness (kind I) (network I) H c w.

Lemma witness_follows_one : kind I <> RSPP -> exists p, In p (force ps) /\ subsequence w p /\ ends p = ends_of c.
Proof. rewrite its_paths. eauto using witness_follows_a_path, all_proper. Qed.

Lemma cut_blocks cut : has (source c) cut = true -> has (destination c) cut = false -> hits H (lanes_across n c ps cut).
Proof.
  intros S T.
  destruct (walk_leaves (fun v => has v cut) _ _ _ _ (proj1 its_witness) S T)
    as (u & v & held & step & to_u & from_v & U & V).
  exists (u, v). split; [|easy].
  unfold lanes_across. change (problem_of n) with (kind I).
  assert (routed : kind I <> RSPP -> In (u, v) match force ps with [p] => snd (across_path cut p)
    | several => distinct (flat_map' (fun p => snd (across_path cut p)) several) end).
  { intros (p & there & [_ all]%(across_path_lists_all cut) & _)%witness_follows_one.
    destruct (force ps) as [|? [|]]; [easy|destruct there as [->|[]]; auto|].
    apply in_distinct, in_flat_map'. eauto. }
  destruct (kind I) eqn:K; [now apply routed| |now apply routed].
  apply in_flat_map'. exists u. split.
  - apply in_filter'. rewrite in_keys, inside_onward.
    eauto using plan_reaches_in_network, is_plan.
  - apply in_map', in_filter'. rewrite V. auto using lane_is_among_heads.
Qed.

Section Unblocked.
Variable banned : table unit.
Hypothesis avoided : forall l, In l H -> holds l banned = false.

Lemma source_is_not_shut_in : shut_in n c banned = false.
Proof.
  apply not_true_is_false.
  intros [apart%negb_true_iff%Pos.eqb_neq all]%andb_prop.
  destruct its_witness as [W _].
  inversion W as [|? v ? ? link]; [congruence|].
  destruct (plan_is_in_closure (is_plan given) _ _ link) as [moves in_reach].
  apply all_pass with (x := v) in all; [|now apply in_onward].
  rewrite avoided, orb_false_r in all by easy. apply Pos.eqb_eq in all.
  congruence.
Qed.

Lemma some_path_gets_through : kind I <> RSPP ->
  let reached p := fold_left (go_along banned) (tl p) [source c] in
  existsb (fun p => existsb (Pos.eqb (destination c)) (reached p)) (force ps) = true.
Proof.
  intros (p & there & S%subsequence_of_tails & _)%witness_follows_one.
  destruct its_witness as [W _].
  apply existsb_exists. exists p. split; [easy|].
  apply existsb_exists. exists (destination c). split; [|apply Pos.eqb_refl].
  eauto using go_along_reaches with datatypes.
Qed.

Definition open_heads (t u : facility) : list facility := filter' (fun v => negb (holds (u, v) banned)) (heads n u t).

Lemma search_gets_through s t : reaches H s t ->
  has t (search (open_heads t) never (everywhere (force (forwards n))) [s]) = true.
Proof.
  intros [p W].
  destruct (search_closes (open_heads t) never (fun _ => eq_refl) (everywhere (force (forwards n)))) with [s]
    as [C start].
  { intros u v [among _]%in_filter'. rewrite forwards_is_the_network.
    now apply in_heads in among as (? & []%reached_is_somewhere & _). }
  specialize (start _ (or_introl eq_refl)). apply within_is_found in start.
  set (found := search _ _ _ _) in *. clearbody found.
  induction W as [|u v p t link W IH]; [easy|].
  apply (IH C).
  apply (closed_finds_next _ _ _ _ C start), in_filter'.
  rewrite avoided by easy.
  split; [|easy].
  apply lane_is_among_heads; [easy|now exists p].
Qed.

Lemma unblocked_is_served : served_without n c ps banned = true.
Proof.
  unfold served_without. change (problem_of n) with (kind I).
  pose proof some_path_gets_through as routed.
  pose proof (proj1 its_witness) as W.
  rewrite source_is_not_shut_in.
  case_eq (kind I); intros * K; rewrite K in routed.
  - now apply routed.
  - apply search_gets_through. now exists w.
  - now apply routed.
Qed.
End Unblocked.
End Commodity.

Section Arrivals.
Variables (t : facility) (most : N) (arrivals : trie N).
Hypothesis missed : ~ hits H (lanes_in_time n t most arrivals).

(* A lane from u to x that leaves time to get to t is no news. So x is listed, with an arrival that is no later. *)
Lemma lane_arrives_on_time x p u start gone :
  walk (network I) x p t -> In (u, x) H -> get u arrivals = Some start -> within (distance (onward n u)) x gone ->
  start + gone + N.of_nat (length (tl p)) <= most -> within arrivals x (start + gone).
Proof.
  intros (rest & remaining & ?)%(no_walk_is_shorter I target) held listed near short.
  destruct (is_news n t most arrivals u x) eqn:news.
  - destruct missed. exists (u, x). split; [|easy].
    apply in_flat_map'. exists u.
    split; [apply in_keys, has_iff_get; eauto|].
    apply in_map', in_filter'. split; [|easy].
    apply in_onward, (inside_onward I target), (within_is_found _ _ _ near).
  - destruct near as (k & ahead & ?). unfold is_news, get_or in news.
    rewrite remaining, listed, ahead in news.
    rewrite (proj2 (N.leb_le _ _)) in news by lia. unfold within.
    destruct (get x arrivals) as [due|]; [|easy].
    apply N.ltb_ge in news. exists due. split; [easy|lia].
Qed.

(* The witness was last at u, on time, and its base path p has since gone at most `gone` edges, to x. *)
Lemma witness_is_on_time x p : walk (network I) x p t -> forall u w start gone,
  walk H u (u :: w) t -> subsequence w p -> get u arrivals = Some start -> within (distance (onward n u)) x gone ->
  start + gone + N.of_nat (length (tl p)) <= most -> has t arrivals = true.
Proof.
  pose proof lane_arrives_on_time as arrives. clear missed.
  induction 1 as [t|x y p t edge P IH]; intros u w start gone W S listed near short;
    (inversion W as [|? v ? ? link W']; subst; [apply has_iff_get; eauto|]);
    destruct (walk_starts _ _ _ _ W') as [rest ->].
  - assert (v = t) as -> by (inversion S as [| |? ? ? S']; [easy|inversion S']).
    eapply within_is_found, arrives; eauto using stay.
  - specialize (IH arrives). destruct (walk_starts _ _ _ _ P) as [more ->].
    inversion S; subst.
    + (* The witness stops at x. *)
      destruct (arrives x (x :: y :: more) u start gone) as (due & ? & ?); eauto using move.
      apply (IH x rest due (0 + 1)); eauto using onward_grows_by_one, onward_starts_at_zero.
      cbn [tl length] in *. lia.
    + (* It passes x. *)
      apply (IH u (v :: rest) start (gone + 1)); eauto using onward_grows_by_one.
      cbn [tl length] in *. lia.
Qed.

Lemma destination_has_an_arrival s w p : walk H s w t -> walk (network I) s p t -> subsequence w p ->
  N.of_nat (length p) <= most + 1 -> get s arrivals = Some 0 -> has t arrivals = true.
Proof.
  intros W P follows short start.
  destruct (walk_starts _ _ _ _ W) as [rest ->].
  apply (witness_is_on_time s p P s rest 0 0); auto using onward_starts_at_zero.
  - apply (subsequence_of_subsequence _ _ follows), left_out, subsequence_of_itself.
  - destruct (walk_starts _ _ _ _ P) as [more ->]. cbn [tl length] in *. lia.
Qed.
End Arrivals.

Lemma hits_or_misses ls : hits H ls \/ forall l, In l H -> ~ In l ls.
Proof.
  destruct (Exists_dec (fun l => In l H) ls (fun l => in_dec lane_eq_dec l H)) as [E|E]; rewrite Exists_exists in E;
    [now left|right; intros l ? ?; eauto].
Qed.

Theorem every_plan_hits_a_blocker b ls : blocker_lanes n (core_of n (commodities I)) b = Some ls -> hits H ls.
Proof.
  unfold blocker_lanes. destruct (core_of _ _ _) as [[c ps]|] eqn:E; [|easy].
  apply core_member in E as [listed its_paths].
  destruct (plan_serves (is_plan given) c listed) as [w W].
  destruct (hits_or_misses ls) as [|missed]; [easy|].
  destruct (why b) as [cut|banned|arrivals].
  - destruct (_ && _) eqn:E; [|easy].
    apply andb_prop in E as [? ?%negb_true_iff]. intros [= <-].
    eauto using cut_blocks.
  - destruct (_ && _) eqn:E; [|easy].
    apply andb_prop in E as [_ E]. intros [= ->].
    rewrite (unblocked_is_served c ps w) in E; try easy. intros l ?%missed.
    apply not_true_is_false. now rewrite holds_table_of.
  - change (problem_of n) with (kind I).
    destruct (kind I) as [| |most]; try easy.
    destruct (get (source c) _) as [[|]|] eqn:S; try easy.
    destruct (get (destination c) _) eqn:T; [easy|].
    intros [= <-].
    destruct W as (W & p & (P & _ & short) & follows).
    enough (has (destination c) (trie_of arrivals) = true) as [? ?]%has_iff_get by congruence.
    apply (destination_has_an_arrival _ most) with (source c) w p; [|easy..].
    intros (l & ? & ?). now apply (missed l).
Qed.
End Soundness.
