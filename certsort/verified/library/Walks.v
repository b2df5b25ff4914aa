(* Facts about the walks, subsequences and counts of Definitions.v, and tests for them. *)
From Coq Require Import FinFun.
From Certsort Require Export Definitions Tries.

Lemma walk_starts D s p t : walk D s p t -> exists rest, p = s :: rest.
Proof. destruct 1; eauto. Qed.

Lemma walk_ends D s p t : walk D s p t -> forall d, last p d = t.
Proof.
  induction 1 as [|s v p t _ W IH]; [easy|].
  now destruct (walk_starts _ _ _ _ W) as [rest ->].
Qed.

Lemma walk_visits_its_end D s p t : walk D s p t -> In t p.
Proof. induction 1; simpl; auto. Qed.

Lemma walk_in_more D E s p t : incl D E -> walk D s p t -> walk E s p t.
Proof. induction 2; econstructor; eauto. Qed.

Lemma reaches_itself D u : reaches D u u.
Proof. eexists. constructor. Qed.

Lemma reaches_by_link D u v : In (u, v) D -> reaches D u v.
Proof. eexists. econstructor; [eassumption|constructor]. Qed.

Lemma reaches_through D u v t : reaches D u v -> reaches D v t -> reaches D u t.
Proof.
  intros [p W]. induction W; [easy|].
  intros [q ?]%IHW. eexists. econstructor; eauto.
Qed.

Lemma reaches_keeps (P : facility -> Prop) D s t :
  (forall u v, In (u, v) D -> P u -> P v) -> reaches D s t -> P s -> P t.
Proof. intros step [p W]. induction W; eauto. Qed.

Lemma walk_reaches_its_stops D s p t v : walk D s p t -> In v p -> reaches D s v.
Proof.
  induction 1; intros [<-|there]; try apply reaches_itself; [easy|].
  eauto using reaches_through, reaches_by_link.
Qed.

Definition reversed (D : list lane) : list lane := map' (fun l => (snd l, fst l)) D.

Lemma in_reversed D u v : In (u, v) (reversed D) <-> In (v, u) D.
Proof.
  unfold reversed. rewrite map'_is_map, in_map_iff.
  split; [now intros ([] & [= <- <-] & ?)|now exists (v, u)].
Qed.

Lemma reaches_reversed D u v : reaches (reversed D) u v <-> reaches D v u.
Proof.
  split; intros [p W]; induction W as [|? ? ? ? link]; auto using reaches_itself;
    [apply -> in_reversed in link|apply <- in_reversed in link]; eauto using reaches_through, reaches_by_link.
Qed.

Lemma reaches_by_reaching D H u v : (forall x y, In (x, y) H -> reaches D x y) -> reaches H u v -> reaches D u v.
Proof. intros lanes [p W]. induction W; eauto using reaches_through, reaches_itself. Qed.

Lemma subsequence_keeps_members w p v : subsequence w p -> In v w -> In v p.
Proof. induction 1; simpl; tauto. Qed.

Lemma nothing_is_a_subsequence p : subsequence [] p.
Proof. induction p; now constructor. Qed.

Lemma subsequence_of_tails w p : subsequence w p -> subsequence (tl w) (tl p).
Proof.
  induction 1 as [| |v w p S IH]; simpl; [constructor|easy|].
  destruct p; [easy|now constructor].
Qed.

Fixpoint steps_onto (p : path) (found : list lane) : list lane :=
  match p with u :: (v :: _) as rest => steps_onto rest ((u, v) :: found) | _ => found end.
Definition steps' (p : path) : list lane := rev' (steps_onto p []).

Lemma steps'_is_steps p : steps' p = steps p.
Proof.
  unfold steps'. rewrite rev'_is_rev.
  change (steps p) with (rev [] ++ steps p). generalize (@nil lane).
  induction p as [|u [|v p] IH]; intros found; try (now rewrite app_nil_r).
  etransitivity; [apply (IH ((u, v) :: found))|].
  simpl. now rewrite <- app_assoc.
Qed.

Lemma step_of_subsequence_is_in_closure D s p t : walk D s p t ->
  forall w u v, subsequence w p -> In (u, v) (steps w) -> reaches D u v.
Proof.
  intros W. induction W as [t|s x p t link W IH]; intros w u v S step.
  - inversion S as [|? ? ? S'|? ? ? S']; inversion S'; now subst.
  - inversion S as [|? [|y w'] ? S'|]; subst; [easy| |eauto].
    destruct step as [[= <- <-]|step]; [|eauto].
    apply (walk_reaches_its_stops D s (s :: p) t); [econstructor; eauto|].
    right. apply (subsequence_keeps_members _ _ _ S'). now left.
Qed.

Definition first (p : path) : facility := hd xH p.
Definition final (p : path) : facility := last p xH.
Definition ends (p : path) : lane := (first p, final p).
Definition ends_of (c : commodity) : lane := (source c, destination c).

Lemma walk_has_its_ends D s p t : walk D s p t -> ends p = (s, t).
Proof. intros W. unfold ends, final. rewrite (walk_ends _ _ _ _ W). now destruct W. Qed.

Lemma steps_make_a_walk D p : p <> [] -> incl (steps p) D -> walk D (first p) p (final p).
Proof.
  induction p as [|u [|v p] IH]; intros some inside; [easy|constructor|].
  apply move with v; [apply inside; now left|].
  apply IH; [easy|].
  intros l ?. apply inside. now right.
Qed.

Definition is_walk (links : table unit) (p : path) : bool :=
  match p with [] => false | _ => forallb (fun l => holds l links) (steps' p) end.

Lemma is_walk_sound D p : is_walk (table_of D) p = true -> walk D (first p) p (final p).
Proof.
  destruct p; [easy|].
  unfold is_walk. rewrite steps'_is_steps. intros E.
  apply steps_make_a_walk; [easy|].
  intros l step. apply holds_table_of, (all_pass _ _ _ E step).
Qed.

Fixpoint is_subsequence (w p : path) : bool :=
  match w, p with
  | [], _ => true
  | _, [] => false
  | v :: w', u :: p' => is_subsequence (if Pos.eqb v u then w' else w) p'
  end.

Lemma is_subsequence_sound p : forall w, is_subsequence w p = true -> subsequence w p.
Proof.
  induction p as [|u p IH]; intros [|v w]; simpl; auto using nothing_is_a_subsequence; [easy|].
  destruct (Pos.eqb_spec v u) as [->|]; constructor; now apply IH.
Qed.

Fixpoint same_path (p q : path) : bool :=
  match p, q with [], [] => true | u :: p, v :: q => Pos.eqb u v && same_path p q | _, _ => false end.

Lemma same_path_sound p : forall q, same_path p q = true -> p = q.
Proof.
  induction p; intros [|v q]; simpl; try easy.
  intros [->%Pos.eqb_eq ->%IHp]%andb_prop. easy.
Qed.

Lemma lanes_out_at_most H u heads : NoDup H -> (forall v, In (u, v) H -> In v heads) -> lanes_out H u <= size heads.
Proof.
  intros set listed. rewrite size_is_length, <- (map_length (pair u)).
  unfold lanes_out.
  enough (length (filter (fun l : lane => Pos.eqb (fst l) u) H) <= length (map (pair u) heads))%nat by lia.
  apply NoDup_incl_length; [now apply NoDup_filter|].
  intros [x v] [held E%Pos.eqb_eq]%filter_In. simpl in E. subst.
  now apply in_map, listed.
Qed.

Definition lane_eq_dec (a b : lane) : {a = b} + {a <> b}.
Proof. decide equality; apply Pos.eq_dec. Defined.

Lemma walk_leaves (inside : facility -> bool) H s w t : walk H s w t -> inside s = true -> inside t = false ->
  exists u v, In (u, v) H /\ In (u, v) (steps w) /\
              reaches H s u /\ reaches H v t /\ inside u = true /\ inside v = false.
Proof.
  induction 1 as [|s v p t link W IH]; [congruence|].
  intros S T. destruct (walk_starts _ _ _ _ W) as [rest ->].
  destruct (inside v) eqn:V.
  - destruct IH as (x & y & ? & ? & ? & ?); [easy..|].
    exists x, y.
    split; [easy|].
    split; [now right|].
    eauto using reaches_through, reaches_by_link.
  - exists s, v. split; [easy|].
    split; [now left|].
    split; [apply reaches_itself|].
    split; [eexists|]; eauto.
Qed.

Lemma subsequence_of_itself p : subsequence p p.
Proof. induction p; now constructor. Qed.

Lemma subsequence_of_subsequence q p : subsequence q p -> forall w, subsequence w q -> subsequence w p.
Proof. induction 1; intros x S; [easy|inversion S; subst|]; constructor; now auto. Qed.

Lemma plan_has_no_repeats {I H} : plan I H -> NoDup H.
Proof. now intros []. Qed.

Lemma plan_is_in_closure {I H} : plan I H -> forall u v, In (u, v) H -> u <> v /\ reaches (network I) u v.
Proof. now intros (_ & closure & _). Qed.

Lemma plan_serves {I H} : plan I H -> forall c, In c (commodities I) -> exists w, witness (kind I) (network I) H c w.
Proof. now intros (_ & _ & served). Qed.

Lemma plan_reaches_in_network I H u v : plan I H -> reaches H u v -> reaches (network I) u v.
Proof. intros (_ & closure & _). apply reaches_by_reaching. now intros x y ?%closure. Qed.

Lemma lanes_out_at_least H u heads : NoDup heads -> (forall v, In v heads -> In (u, v) H) ->
  N.of_nat (length heads) <= lanes_out H u.
Proof.
  intros set listed. rewrite <- (map_length (pair u)). unfold lanes_out.
  enough (length (map (pair u) heads) <= length (filter (fun l : lane => Pos.eqb (fst l) u) H))%nat by lia.
  apply NoDup_incl_length; [apply Injective_map_NoDup; [now intros ? ? [=]|easy]|].
  intros l (v & <- & ?)%in_map_iff. apply filter_In. auto using Pos.eqb_refl.
Qed.

Lemma no_lane_without_sort_points H u v : lanes_out H u <= 0 -> ~ In (u, v) H.
Proof.
  intros none held. enough (1 <= lanes_out H u) by lia.
  apply (lanes_out_at_least H u [v]); [now repeat constructor|now intros ? [<-|[]]].
Qed.

Lemma one_way_on H u v w : lanes_out H u <= 1 -> In (u, v) H -> In (u, w) H -> v = w.
Proof.
  intros one ? ?. destruct (Pos.eq_dec w v); [easy|].
  enough (2 <= lanes_out H u) by lia.
  apply (lanes_out_at_least H u [v; w]); [repeat constructor; simpl; tauto|now intros ? [<-|[<-|[]]]].
Qed.

Definition at_most (k : N) (limit : option N) : bool := match limit with Some most => most <=? k | None => false end.

Lemma few_sort_points_few_lanes I H target u k :
  meets I H target -> at_most k (sort_points I target u) = true -> lanes_out H u <= k.
Proof.
  intros met. destruct (sort_points I target u) eqn:E; [|easy].
  apply met in E. intros ?%N.leb_le. lia.
Qed.

Lemma witness_steps_are_in_closure I H c w u v : kind I <> RSPP -> In c (commodities I) ->
  witness (kind I) (network I) H c w -> In (u, v) (steps w) -> reaches (network I) u v.
Proof.
  intros routed listed [_ allowed]. destruct (kind I); [|easy|].
  - destruct (route c) eqn:R; [now inversion allowed|].
    rewrite <- R in allowed.
    eapply step_of_subsequence_is_in_closure; [|exact allowed].
    apply steps_make_a_walk; [congruence|].
    intros ? ?. apply in_app_iff. right. apply in_flat_map. eauto.
  - destruct allowed as (p & [W _] & S).
    now apply (step_of_subsequence_is_in_closure _ _ _ _ W).
Qed.
