(* The routes of the reduction to target 1 are simple and short. Also facts about walks along lanes that never fork. *)
From Certsort Require Export Cutting Unit.

Lemma same_spine g k : spine g = spine k <-> g = k.
Proof. split; [intros [= ?]; lia|now intros ->]. Qed.

Lemma same_floater g b k c : floater g b = floater k c <-> g = k /\ b = c.
Proof. split; [destruct b, c; intros [=]; split; auto; lia|now intros [-> ->]]. Qed.

Definition in_gap (k : N) (p : path) : Prop :=
  p = [] \/ (exists b, p = [floater k b]) \/ p = in_order k \/ p = swapped k.

Lemma in_gap_facts k p : in_gap k p -> NoDup p /\ len p <= 2 /\ forall v, In v p -> exists b, v = floater k b.
Proof.
  intros [->|[[b ->]|[->| ->]]]; (split; [repeat constructor; simpl; intuition easy|split; [easy|]]);
    intros v V; cbn [In in_order swapped] in V; intuition eauto.
Qed.

Lemma in_gap_member k p v : in_gap k p -> In v p -> exists b, v = floater k b.
Proof. intros G. now apply in_gap_facts. Qed.

Lemma through_succ e g n : through e g (N.succ n) = e g ++ spine (g + 1) :: through e (g + 1) n.
Proof. unfold through. rewrite span_succ. cbn [flat_map]. now rewrite <- app_assoc. Qed.

Lemma through_splits e n k :
  forall g, exists a, spine g :: through e g (k + n) = a ++ spine (g + k) :: through e (g + k) n.
Proof.
  induction k as [|k IH] using N.peano_ind; intros g; [exists []; now rewrite N.add_0_r|].
  rewrite N.add_succ_l, through_succ. destruct (IH (g + 1)) as [a ->]. exists (spine g :: e g ++ a).
  replace (g + N.succ k) with (g + 1 + k) by lia. simpl. now rewrite <- app_assoc.
Qed.

Lemma in_through e g n v : In v (through e g n) <-> exists k, g <= k < g + n /\ (In v (e k) \/ spine (k + 1) = v).
Proof. unfold through. rewrite in_flat_map. setoid_rewrite in_span. setoid_rewrite in_app_iff. simpl. firstorder. Qed.

Lemma tour_is_simple G e t g h : (forall k, in_gap k (e k)) -> (forall k, in_gap k (t k)) ->
  (forall k v, g <= k < h -> In v (e k) -> ~ In v (t k)) -> NoDup (tour G e t g h).
Proof.
  intros E T apart. pose proof (fun k v => in_gap_member k _ v (E k)) as Em.
  pose proof (fun k v => in_gap_member k _ v (T k)) as Tm. constructor; [|apply no_repeats_app; repeat split].
  - intros [(k & ? & [[]%Em|?%same_spine])%in_through|(k & _ & []%Tm)%in_flat_map]%in_app_iff; easy || lia.
  - apply no_repeats_flat_map; [apply span_has_no_repeats|..].
    + intros k _. apply no_repeats_app. split; [apply (in_gap_facts k), E|]. split; [now repeat constructor|].
      now intros v [b ->]%Em [|[]].
    + intros j k v _ _ [[b ->]%Em|[<-|[]]]%in_app_iff [[c Q]%Em|[Q|[]]]%in_app_iff; try easy;
        [apply same_floater in Q|apply same_spine in Q]; lia.
  - apply no_repeats_flat_map; [apply span_has_no_repeats|intros k _; apply (in_gap_facts k), T|].
    now intros j k v _ _ [b ->]%Tm [c ?%same_floater]%Tm.
  - intros v (j & J & V)%in_through (k & K%in_span & W)%in_flat_map. destruct (Tm _ _ W) as [b ->].
    destruct V as [V|]; [|easy]. destruct (Em _ _ V) as [c [-> _]%same_floater]. apply (apart j _ ltac:(lia) V W).
Qed.

Lemma final_snoc (p : path) t : final (p ++ [t]) = t.
Proof. apply last_last. Qed.

Lemma ends_around s (p : path) t : ends (s :: p ++ [t]) = (s, t).
Proof. unfold ends. now rewrite app_comm_cons, final_snoc. Qed.

Section Routes.
Variables (clause_at : N -> clause) (G : N).
Notation q := (unit_question clause_at G).
Notation routes := (flat_map (gap_routes clause_at G) (span 0 G)).

Lemma first_pass_in_gap g b k : in_gap k (first_pass g b k).
Proof. unfold first_pass, in_gap. destruct (k =? g); [|destruct (_ && _)]; eauto. Qed.

Lemma second_pass_in_gap g b k : in_gap k (second_pass clause_at g b k).
Proof.
  unfold second_pass, in_gap. destruct (k =? g); [eauto|]. cbn [filter].
  destruct (negb (opposed _ (stands_for _ k false))), (negb _); cbn [map]; eauto.
Qed.

Lemma long_route_is_simple g b : NoDup (long_route clause_at G g b).
Proof.
  apply tour_is_simple; [apply first_pass_in_gap|apply second_pass_in_gap|].
  intros k v ?. unfold first_pass, second_pass. destruct (N.eqb_spec k g); [|lia]. intros [<-|[]] [|[]]. now destruct b.
Qed.

Lemma long_route_shape g b : long_route clause_at G g b =
  spine g :: (through (first_pass g b) g (G - g) ++ flat_map (second_pass clause_at g b) (span 0 g)) ++ [floater g b].
Proof.
  unfold long_route, tour. rewrite span_add, flat_map_app, <- app_assoc. do 3 f_equal.
  simpl. unfold second_pass. now rewrite N.eqb_refl.
Qed.

Lemma in_routes r : In r routes <-> exists g, g < G /\
  (r = across g (in_order g) \/ N.even g = true /\ r = across g (swapped g) \/
   exists b, r = long_route clause_at G g b).
Proof.
  rewrite in_flat_map. setoid_rewrite in_span. unfold gap_routes. split; intros (g & ? & R); exists g; (split; [lia|]).
  - destruct (N.even g); cbn [In app map] in R; decompose [or] R; subst; eauto; easy.
  - destruct R as [->|[[-> ->]|[b ->]]]; [| |destruct (N.even g), b]; cbn [In app map]; auto.
Qed.

Lemma route_is_simple r : In r routes -> NoDup r /\ walk (network (asked q)) (first r) r (final r).
Proof.
  intros R. split.
  - apply in_routes in R as (g & _ & [->|[[_ ->]|[b ->]]]); [| |apply long_route_is_simple];
      repeat constructor; cbn [In app in_order swapped]; rewrite ?same_spine; intuition (easy || lia).
  - apply steps_make_a_walk; [now apply in_routes in R as (g & _ & [->|[[_ ->]|[b ->]]])|].
    intros l L. apply in_flat_map. exists (along r). split; [now apply in_map|easy].
Qed.

Lemma unit_asks : asks q SPP 1.
Proof. do 3 (split; [easy|]). now intros c (r & <- & ?%route_is_simple)%in_map_iff. Qed.

Lemma unit_size : instance_size q <= 32 * G * G.
Proof.
  unfold instance_size, mentions. cbn [asked unit_question ask edges commodities flat_map app].
  rewrite (len_flat_map _ (8 * G)), len_map, (len_flat_map _ 4), len_span; [lia|..].
  - intros g _. unfold gap_routes. now destruct (N.even g).
  - intros c (r & <- & (g & ? & [->|[[_ ->]|[b ->]]])%in_routes)%in_map_iff; [cbn -[N.mul]; lia..|].
    cbn [along route long_route tour length]. rewrite !Nat2N.inj_succ, <- !N.add_1_r, len_app. unfold through.
    rewrite (len_flat_map _ 3), (len_flat_map _ 2), !len_span; [lia|..]; intros k _.
    + apply (in_gap_facts k), second_pass_in_gap.
    + rewrite len_app. destruct (in_gap_facts _ _ (first_pass_in_gap g b k)) as (_ & ? & _). cbn [length]. lia.
Qed.
End Routes.

Lemma steps_of_a_segment a (w : path) b : incl (steps w) (steps (a ++ w ++ b)).
Proof.
  intros l L. induction a as [|u a IH].
  - induction w as [|u [|v w] IH]; try easy. destruct L as [<-|L]; [now left|right; now apply IH].
  - simpl. destruct (a ++ w ++ b); [easy|now right].
Qed.

Lemma one_step_on (p : path) u : NoDup p -> lanes_out (steps p) u <= 1.
Proof.
  change (NoDup p -> count (fun l => Pos.eqb (fst l) u) (steps p) <= 1). induction 1 as [|x [|y p] new D IH]; try easy.
  change (steps (x :: y :: p)) with ((x, y) :: steps (y :: p)). rewrite count_cons. cbn [fst].
  destruct (Pos.eqb_spec x u) as [->|]; [|easy]. rewrite count_none; [easy|].
  intros [a b] []%step_has_stops E%Pos.eqb_eq. simpl in E. now subst.
Qed.

Lemma one_order a b p : NoDup p -> subsequence [a; b] p -> ~ subsequence [b; a] p.
Proof.
  induction 1 as [|x p new D IH]; intros S T; inversion S; inversion T; subst; try (now apply IH);
    apply new; eauto using subsequence_keeps_members with datatypes.
Qed.

Lemma what_follows a v b w : NoDup (a ++ v :: b) -> subsequence (v :: w) (a ++ v :: b) -> incl w b.
Proof.
  induction a as [|x a IH]; simpl; intros [new D]%NoDup_cons_iff S; inversion S; subst; auto.
  - intros u. now apply subsequence_keeps_members.
  - destruct new. eauto using subsequence_keeps_members with datatypes.
  - destruct new. auto with datatypes.
Qed.

Lemma witness_shape H s w t p : walk H s w t -> s <> t -> subsequence w (s :: p ++ [t]) ->
  exists e, w = s :: e ++ [t] /\ subsequence e p.
Proof.
  intros W differ S%subsequence_of_tails. destruct W as [|s v w t _ W]; [easy|]. cbn [tl] in S.
  destruct (@exists_last _ w) as (e & u & ->); [now destruct W|].
  pose proof (walk_ends _ _ _ _ W s) as E. rewrite last_last in E. subst u. exists e. split; [easy|]. clear - S.
  revert e S.
  induction p as [|x p IH]; intros [|y e] S; auto using nothing_is_a_subsequence; inversion S as [|? ? ? R|? ? ? R];
    subst.
  - inversion R. now destruct e.
  - inversion R.
  - apply kept. auto.
  - apply left_out. auto.
Qed.

Section OneWay.
Variable H : list lane.
Hypothesis one : forall u v w, In (u, v) H -> In (u, w) H -> v = w.

Lemma walk_follows e v t : forall u w, walk H u (u :: e ++ [v]) v -> walk H u w t -> ~ In t (u :: e) ->
  exists rest, w = u :: e ++ rest /\ walk H v rest t.
Proof.
  induction e as [|x e IH]; intros u w E W far; (destruct W as [|u y w t L W]; [destruct far; now left|]);
    inversion E as [|? x' ? ? L' E']; subst; destruct (walk_starts _ _ _ _ E') as [? [= <- _]];
    rewrite (one _ _ _ L L') in W; [now exists w|].
  destruct (IH x w E' W) as (rest & -> & ?); [auto with datatypes|now exists rest].
Qed.

Lemma one_end_is_on_the_other s p x : walk H s p x -> forall w y, walk H s w y -> In x w \/ In y p.
Proof.
  induction 1 as [|s v p x L P IH]; intros w y W; [destruct W; simpl; auto|].
  destruct W as [|s u w y L' W]; [simpl; auto|]. rewrite (one _ _ _ L' L) in W. apply IH in W. simpl. tauto.
Qed.
End OneWay.
