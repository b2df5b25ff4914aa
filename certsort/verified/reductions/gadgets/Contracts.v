(* Tests on one gadget, in its local numbers: that some lanes serve it, and that no lanes do within given limits. *)
From Certsort Require Export Renaming Cutting Gadgets.

Lemma firsts_are_members {A} (key : A -> lane) xs x : In x (firsts key xs) -> In x xs.
Proof. induction xs; simpl; [easy|]. rewrite filter_In. tauto. Qed.

Lemma in_links_of l ps : In l (links_of ps) <-> In l (flat_map steps ps).
Proof.
  split; [apply firsts_are_members|]. unfold links_of. induction (flat_map steps ps) as [|k ls IH]; [easy|].
  simpl. rewrite filter_In. destruct (same_pair_spec k l); tauto.
Qed.

Fixpoint sublists (p : path) : list path :=
  match p with [] => [[]] | v :: p => map (cons v) (sublists p) ++ sublists p end.

Lemma sublists_are_subsequences p : forall w, In w (sublists p) -> subsequence w p.
Proof.
  induction p; intros w; [intros [<-|[]]; constructor|].
  intros [(? & <- & ?)%in_map_iff|?]%in_app_iff; auto using kept, left_out.
Qed.

Lemma sublists_are_all (f : positive -> facility) p : forall w,
  subsequence w (map f p) -> exists v, w = map f v /\ In v (sublists p).
Proof.
  induction p as [|u p IH]; intros w S; inversion S as [|? ? ? R|? ? ? R]; subst; [exists []; simpl; auto|..];
    apply IH in R as (v & -> & V); [exists (u :: v)|exists v]; simpl; auto using in_or_app, in_map.
Qed.

Fixpoint walks_from (D : list lane) (most : nat) (s : facility) : list path :=
  [s] :: match most with
         | O => []
         | S most => flat_map (fun e => if Pos.eqb (fst e) s then map (cons s) (walks_from D most (snd e)) else []) D
         end.

Lemma walks_are_all D s p t : walk D s p t -> forall most, (length p <= S most)%nat -> In p (walks_from D most s).
Proof.
  induction 1 as [|s v p t L W IH]; intros [|most] short; try now left.
  - destruct W; simpl in short; lia.
  - right. apply in_flat_map. exists (s, v). cbn [fst snd]. rewrite Pos.eqb_refl. split; [easy|].
    apply in_map, IH. simpl in short. lia.
Qed.

Definition within (most : facility -> N) (ls : list lane) : bool :=
  forallb (fun l => lanes_out ls (fst l) <=? most (fst l)) ls.

Lemma no_lane_or_one ls u : lanes_out ls u = 0 \/ exists v, In (u, v) ls.
Proof.
  destruct (N.eq_0_gt_0_cases (lanes_out ls u)) as [|([? v] & ? & <-%Pos.eqb_eq)%count_is_positive]; eauto.
Qed.

Lemma within_sound most ls u : within most ls = true -> lanes_out ls u <= most u.
Proof. intros W. destruct (no_lane_or_one ls u) as [->|[v ?%(all_pass _ _ _ W)%N.leb_le]]; [lia|easy]. Qed.

Definition add_lane (l : lane) (ls : list lane) : list lane := if existsb (same_pair l) ls then ls else l :: ls.

(* Each need is a list of ways to meet it, and a way is a list of lanes. Does every choice of ways pass a limit? *)
Fixpoint overloads (most : facility -> N) (needs : list (list (list lane))) (chosen : list lane) : bool :=
  match needs with
  | [] => false
  | ways :: needs =>
    forallb (fun way => let chosen := fold_right add_lane chosen way in
      if existsb (fun l => most (fst l) <? lanes_out chosen (fst l)) way then true
      else overloads most needs chosen) ways
  end.

Lemma overloads_sound (held : lane -> Prop) most needs :
  (forall ways, In ways needs -> exists way, In way ways /\ Forall held way) ->
  forall chosen, NoDup chosen /\ Forall held chosen -> overloads most needs chosen = true ->
  exists ls u, (NoDup ls /\ Forall held ls) /\ most u < lanes_out ls u.
Proof.
  induction needs as [|ways needs IH]; intros met chosen C; [easy|]. cbn [overloads].
  destruct (met ways) as (way & W & all); [now left|]. intros O. apply (all_pass _ _ _ O) in W. clear O. cbv zeta in W.
  assert (more : NoDup (fold_right add_lane chosen way) /\ Forall held (fold_right add_lane chosen way)).
  { clear W. induction all as [|l way ? _ []]; [easy|]. cbn [fold_right]. unfold add_lane at 1 3.
    destruct (existsb _ _) eqn:E; [easy|]. split; constructor; auto. intros L.
    rewrite <- not_true_iff_false, existsb_exists in E. apply E. exists l. now destruct (same_pair_spec l l). }
  destruct (existsb _ way) eqn:E; [apply existsb_exists in E as (l & _ & ?%N.ltb_lt); eauto|].
  eapply IH; eauto with datatypes.
Qed.

Section Contract.
Variables (d : design) (ps : list path).

Definition same_ends (p q : path) : bool := same_pair (ends p) (ends q).

(* The paths that a witness may be drawn from. *)
Definition bases (p : path) : list path :=
  if fixed_routes d then [p] else filter (same_ends p) (walks_from (links_of ps) (N.to_nat (longest d)) (first p)).

Definition is_simple (p q : path) : bool :=
  is_walk (table_of (links_of ps)) q && same_ends p q && all_new Empty q && (len q <=? longest d + 1).

Definition serves (ls : list lane) : bool :=
  forallb (fun p => existsb (fun q =>
    is_simple p q && existsb (fun w => same_ends p w && is_walk (table_of ls) w) (sublists q)) (bases p)) (sent_on ps).

(* Only the lanes that pass `counts` are charged. *)
Definition needs_of (counts : lane -> bool) : list (list (list lane)) :=
  map (fun p => map (fun w => filter counts (steps w)) (filter (same_ends p) (flat_map sublists (bases p))))
    (sent_on ps).

Lemma walk_with_ends D p q : is_walk (table_of D) q = true -> same_ends p q = true -> walk D (first p) q (final p).
Proof. intros W%is_walk_sound. unfold same_ends. now destruct (same_pair_spec (ends p) (ends q)) as [[= -> ->]|]. Qed.

Lemma is_simple_sound p q : is_simple p q = true ->
  walk (links_of ps) (first p) q (final p) /\ NoDup q /\ len q <= longest d + 1.
Proof.
  intros [[[W E]%andb_prop []%all_new_has_no_repeats]%andb_prop ?%N.leb_le]%andb_prop. auto using walk_with_ends.
Qed.

Definition is_port (ports : N) (r : positive) : bool := Npos r <=? ports.

(* The paths are simple and give every edge. Where routes are free, a literal leads only to the gadget's own sinks. *)
Definition well_made (ports : N) : bool :=
  forallb (fun p => is_simple p p) (sent_on ps) &&
  if fixed_routes d then forallb (fun l => existsb (same_pair l) (flat_map steps (sent_on ps))) (links_of ps)
  else forallb (fun l => negb (is_port ports (fst l)) ||
                         negb (is_port ports (snd l)) && (lanes_out (links_of ps) (snd l) =? 0)) (links_of ps).

Definition neighbours : list lane := links_of ps ++ reversed (links_of ps).
Definition mentioned : N := 2 * len (links_of ps) + (longest d + 3) * len (sent_on ps).
End Contract.
