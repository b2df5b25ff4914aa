(* What the tree's edges are: it is a tree of degree at most 4, and its size is bounded. *)
From Certsort Require Export Spans.

Lemma node_number p side : N.pos (node p side) = 3 * p + side + 1.
Proof. unfold node. rewrite N.succ_pos_spec. lia. Qed.

Lemma same_node p side q other : node p side = node q other -> 3 * p + side = 3 * q + other.
Proof. intros E%(f_equal N.pos). rewrite !node_number in E. lia. Qed.

Lemma chains_from_sizes sizes : forall p, map snd (chains_from p sizes) = sizes.
Proof. induction sizes; simpl; congruence. Qed.

Lemma chains_from_links sizes : forall p, flat_map links (chains_from p sizes) = span p (total sizes + len sizes).
Proof.
  induction sizes as [|a sizes IH]; intros p; [easy|].
  cbn [chains_from flat_map]. rewrite IH, <- N.add_assoc. unfold links. cbn [fst snd]. rewrite <- span_add, total_cons.
  f_equal. cbn [length]. lia.
Qed.

Lemma chains_from_places c sizes : forall p, In c (chains_from p sizes) ->
  p <= fst c /\ last_link c < p + (total sizes + len sizes).
Proof.
  intros p listed.
  assert (inside : incl (links c) (span p (total sizes + len sizes))).
  { rewrite <- chains_from_links. intros q ?. apply in_flat_map. eauto. }
  generalize (inside (fst c)), (inside (last_link c)). unfold links, last_link. rewrite !in_span. lia.
Qed.

Lemma stop_by_stop H p q : p <= q -> (forall r, p <= r < q -> reaches H (stop r) (stop (r + 1))) ->
  reaches H (stop p) (stop q).
Proof.
  intros (n & -> & _)%N.le_exists_sub.
  induction n as [|n IH] using N.peano_ind; intros each; [apply reaches_itself|].
  replace (N.succ n + p) with (n + p + 1) by lia.
  apply reaches_through with (stop (n + p)); [apply IH; intros|]; apply each; lia.
Qed.

Lemma steps_of_span l n : forall p, In l (steps (map (fun r => stop r) (span p n))) ->
  exists r, l = onward r /\ r + 1 < p + n.
Proof.
  induction n as [|n IH] using N.peano_ind; intros p; [easy|].
  specialize (IH (p + 1)). rewrite span_succ.
  destruct n as [|n _] using N.peano_ind; [easy|]. rewrite span_succ in *.
  intros [<-|(r & ? & ?)%IH]; [exists p|exists r]; split; (easy || lia).
Qed.

Lemma stretch_is_a_walk D p q : p <= q -> (forall r, p <= r < q -> In (onward r) D) ->
  walk D (stop p) (stretch p q) (stop q).
Proof.
  intros (n & -> & _)%N.le_exists_sub. unfold stretch. replace (n + p + 1 - p) with (N.succ n) by lia. revert p.
  induction n as [|n IH] using N.peano_ind; intros p each; rewrite span_succ; [constructor|].
  apply move with (stop (p + 1)); [apply each; lia|].
  replace (N.succ n + p) with (n + (p + 1)) by lia. apply IH. intros. apply each. lia.
Qed.

Section Shape.
Variables (sizes : list N) (m : N).
Notation chains := (chains sizes m).
Notation spine_length := (spine_length sizes m).
Notation first_receiver := (first_receiver sizes m).
Notation all_receivers := (all_receivers sizes m).
Notation receivers := (receivers sizes m).
Notation forced := (forced sizes m).
Notation tree_edges := (tree_edges sizes m).

Lemma spine_order : 2 * m <= first_receiver /\ first_receiver + 3 * m <= spine_length.
Proof. unfold Tree.spine_length, Tree.first_receiver, receivers_each. generalize (total sizes / m). lia. Qed.

Lemma chain_places c : In c chains -> 2 * m <= fst c /\ fst c + snd c < first_receiver.
Proof. apply chains_from_places. Qed.

Lemma receivers_by_group : flat_map receivers (span 0 m) = all_receivers.
Proof. apply spans_in_a_row. Qed.

Lemma receiver_places j e : In j (span 0 m) -> In e (receivers j) -> first_receiver <= e < spine_length.
Proof. intros. apply in_span. fold all_receivers. rewrite <- receivers_by_group. apply in_flat_map. eauto. Qed.

Lemma sum_over_spine f : (sum f (span 0 spine_length) =
  sum (fun j => f (2 * j)%N + f (2 * j + 1)%N) (span 0 m) + sum (fun c => sum f (links c)) chains +
  sum f all_receivers)%Z.
Proof.
  unfold Tree.spine_length. rewrite span_add, sum_app. f_equal.
  unfold Tree.first_receiver. rewrite span_add, sum_app, <- chains_from_links, sum_flat_map. f_equal.
  rewrite N.mul_comm, <- spans_in_a_row, sum_flat_map. apply sum_eq. intros j _.
  now rewrite N.add_0_l, N.mul_comm.
Qed.

Lemma relay_is_forced j : In j (span 0 m) -> In (onward (2 * j)) forced.
Proof. intros. apply in_or_app. left. now apply (in_map (fun j => onward (2 * j))). Qed.

Lemma link_is_forced c p : In c chains -> fst c <= p < last_link c -> In (onward p) forced.
Proof.
  intros. unfold Tree.forced. rewrite !in_app_iff, in_flat_map. right. left.
  exists c. split; [easy|]. now apply in_map, in_span.
Qed.

Lemma item_sink_is_forced c : In c chains -> In (twig (last_link c) 1) forced.
Proof.
  intros. unfold Tree.forced, twigs. rewrite !in_app_iff. right. right. left.
  now apply (in_map (fun c => twig (last_link c) 1)).
Qed.

Lemma receiver_sinks_are_forced e : In e all_receivers -> In (twig e 1) forced /\ In (twig e 2) forced.
Proof.
  intros. unfold Tree.forced, twigs. rewrite !in_app_iff, !in_flat_map.
  split; do 3 right; exists e; simpl; auto.
Qed.

Lemma in_far l : In l (far sizes m) <-> exists j, In j (span 0 m) /\ fst l = 2 * j /\ In (snd l) (receivers j).
Proof.
  unfold far. rewrite in_flat_map. split; intros (j & ? & E); exists j; (split; [easy|]).
  - now apply in_map_iff in E as (e & <- & ?).
  - destruct l, E as [E ?]. cbn [fst snd] in *. rewrite E. now apply in_map.
Qed.

Lemma onward_is_an_edge p : p + 1 < spine_length -> In (onward p) tree_edges.
Proof. intros. apply in_or_app. left. apply in_map, in_span. lia. Qed.

Lemma forced_are_edges : incl forced tree_edges.
Proof.
  pose proof spine_order. intros l. unfold Tree.forced. rewrite !in_app_iff, in_map_iff, in_flat_map.
  intros [(j & <- & ?%in_span)|[(c & ?%chain_places & (p & <- & ?%in_span)%in_map_iff)|]];
    [apply onward_is_an_edge; lia..|apply in_or_app; now right].
Qed.

(* An edge leads from a stop to one of its two sinks, or to the next stop, which is its side 3. *)
Lemma edge_shape u v : In (u, v) tree_edges ->
  exists p side, u = stop p /\ v = node p side /\ p < spine_length /\
    1 <= side <= 3 /\ (side = 3 -> p + 1 < spine_length).
Proof.
  pose proof spine_order. unfold Tree.tree_edges, twigs. rewrite !in_app_iff, !in_map_iff, in_flat_map.
  intros [(p & [= <- <-] & ?%in_span)|[(c & [= <- <-] & ?%chain_places)|(e & R%in_span & sides)]].
  - exists p, 3. split; [easy|]. split; [unfold node; f_equal|]; lia.
  - exists (last_link c), 1. unfold last_link. repeat split; lia.
  - fold spine_length in R. destruct sides as [[= <- <-]|[[= <- <-]|[]]]; [exists e, 1|exists e, 2]; repeat split; lia.
Qed.

Lemma network_is_the_edges k l : In l (network (asked (grouping_to_tree sizes m k))) <-> In l tree_edges.
Proof.
  unfold network. cbn [edges commodities grouping_to_tree ask asked]. rewrite in_app_iff, in_flat_map. split; [|auto].
  intros [|(c & [([u v] & <- & F)%in_map_iff|(f & <- & F)%in_map_iff]%in_app_iff & step)]; [easy|..];
    (destruct k; [|easy..]).
  - destruct step as [<-|[]]. now apply forced_are_edges.
  - apply steps_of_span in step as (r & -> & ?). apply in_far in F as (j & J & ? & E).
    apply (receiver_places _ _ J) in E. apply in_span in J. pose proof spine_order.
    apply onward_is_an_edge. lia.
Qed.

Lemma spine_leads_on k p q : p <= q < spine_length ->
  reaches (network (asked (grouping_to_tree sizes m k))) (stop p) (stop q).
Proof.
  intros. apply stop_by_stop; [easy|]. intros. apply reaches_by_link, network_is_the_edges, onward_is_an_edge. lia.
Qed.

Variable k : problem.
Notation tree := (grouping_to_tree sizes m k).
Notation D := (network (asked tree)).

Lemma commodity_way c : In c (commodities (asked tree)) -> exists p v way,
  c = sent k (stop p, v) way /\ p < spine_length /\ walk D (stop p) (way tt) v /\ NoDup (way tt).
Proof.
  intros [([u v] & <- & E%forced_are_edges)%in_map_iff|([s e] & <- & (j & J & S & E)%in_far)%in_map_iff]%in_app_iff.
  - destruct (edge_shape _ _ E) as (p & side & -> & -> & ?). do 3 eexists. split; [reflexivity|].
    repeat split; [easy|..].
    + eapply move, stay. now apply network_is_the_edges.
    + repeat constructor; [intros [?%same_node|[]]; lia|easy].
  - apply (receiver_places _ _ J) in E. apply in_span in J. pose proof spine_order. cbn [fst snd] in *.
    do 3 eexists. split; [reflexivity|]. cbn [fst snd]. repeat split; [lia|..].
    + apply stretch_is_a_walk; [lia|]. intros. apply network_is_the_edges, onward_is_an_edge. lia.
    + apply no_repeats_map; [intros ? ? _ _ ?%same_node; lia|apply span_has_no_repeats].
Qed.

Lemma tree_asks : asks tree k 2.
Proof. repeat split. intros c (p & v & way & -> & _ & ?)%commodity_way. now destruct k. Qed.

Lemma tree_degree : degree_at_most tree 4.
Proof.
  intros u vs set near. set (n := N.pos u - 1).
  apply (len_incl vs (map N.succ_pos [3 * ((n - 1) / 3); n + 1; n + 2; n + 3]) set).
  intros v [E|E]%near; apply network_is_the_edges, edge_shape in E as (p & side & -> & -> & _ & ? & _);
    apply (in_map N.succ_pos _ (3 * _ + _)); subst n; rewrite node_number; cbn [In].
  - lia.
  - left. rewrite <- (N.div_unique _ 3 p (side - 1)); lia.
Qed.

Lemma walks_lead_away p side w t : side < 3 -> walk D (node p side) w t ->
  3 * p + side < N.pos t /\ (0 < side -> t = node p side).
Proof.
  intros ? W. split.
  - apply (reaches_keeps (fun v => 3 * p + side < N.pos v) D (node p side)); [|now exists w|rewrite node_number; lia].
    intros u v (q & other & -> & -> & ?)%network_is_the_edges%edge_shape. rewrite !node_number. lia.
  - inversion W as [|? v ? ? E]; [easy|]. apply network_is_the_edges, edge_shape in E as (q & ? & ?%same_node & _). lia.
Qed.

Lemma one_walk_only s w t : walk D s w t -> forall other, walk D s other t -> w = other.
Proof.
  assert (beyond : forall u v w t, In (u, v) D -> walk D v w t ->
    N.pos v = N.min (N.pos t) (N.pos u + 3) /\ N.pos u < N.pos t).
  { intros u v rest e (p & side & -> & -> & _ & ? & _)%network_is_the_edges%edge_shape W.
    destruct (N.eq_dec side 3) as [->|].
    - replace (node p 3) with (stop (p + 1)) in * by (unfold node; f_equal; lia).
      apply walks_lead_away in W as [? _]; [|easy]. rewrite !node_number. lia.
    - apply walks_lead_away in W as [_ ->]; [rewrite !node_number|..]; lia. }
  induction 1 as [|s v w t E W IH]; intros other O; inversion O as [|? v' ? ? E' W']; subst.
  - easy.
  - generalize (beyond _ _ _ _ E' W'). lia.
  - generalize (beyond _ _ _ _ E W). lia.
  - f_equal. apply IH. replace v with v'; [easy|]. generalize (beyond _ _ _ _ E W), (beyond _ _ _ _ E' W'). lia.
Qed.

Lemma tree_is_a_tree : is_tree tree.
Proof.
  exists (stop 0). intros v mentioned.
  enough (reaches D (stop 0) v) as [w W] by (exists w; split; [easy|now apply one_walk_only]).
  assert (further : forall p, p < spine_length -> reaches D (stop p) v -> reaches D (stop 0) v).
  { intros p ?. apply reaches_through, spine_leads_on. lia. }
  apply in_app_iff in mentioned
    as [([a b] & E & ends)%in_flat_map|(c & (p & t & way & -> & P & W & _)%commodity_way & on)%in_flat_map].
  - destruct (edge_shape _ _ E) as (p & side & -> & _ & P & _). apply (further p P).
    destruct ends as [<-|[<-|[]]]; [apply reaches_itself|now apply reaches_by_link, network_is_the_edges].
  - apply (further p P). destruct on as [<-|[<-|on]]; [apply reaches_itself|now exists (way tt)|].
    apply (walk_reaches_its_stops _ _ _ _ _ W). now destruct k.
Qed.

Lemma tree_size : instance_size tree <= 105 * (total sizes + len sizes + m) ^ 2.
Proof.
  assert (places : forall a n, len (span a n) = n) by (intros; rewrite span_length; lia).
  assert (items : len chains = len sizes) by (unfold Tree.chains; now rewrite <- (len_map snd), chains_from_sizes).
  assert (ends : len all_receivers + first_receiver = spine_length)
    by (unfold Tree.all_receivers; rewrite places; apply N.add_comm).
  assert (len (twigs sizes m) <= len sizes + 2 * len all_receivers).
  { unfold twigs. rewrite len_app, len_map, items. now apply N.add_le_mono_l, len_flat_map. }
  assert (len (flat_map (fun c => map onward (span (fst c) (snd c))) chains) = total sizes).
  { unfold Tree.chains. generalize (2 * m). clear - places. induction sizes as [|a rest IH]; intros p; [easy|].
    cbn [chains_from flat_map]. now rewrite len_app, len_map, places, IH. }
  assert (len (far sizes m) <= len all_receivers).
  { unfold Tree.all_receivers. rewrite places, N.mul_comm. rewrite <- (places 0 m) at 3.
    apply len_flat_map. intros. unfold Tree.receivers. now rewrite len_map, places. }
  assert (len tree_edges <= 3 * spine_length /\ len forced <= 2 * spine_length /\ len (far sizes m) <= spine_length).
  { unfold Tree.tree_edges, Tree.forced, Tree.first_receiver in *. rewrite !len_app, !len_map, !places. lia. }
  assert (instance_size tree <= 2 * len tree_edges + (4 * len forced + (2 + spine_length) * len (far sizes m))).
  { unfold instance_size, mentions. cbn [edges commodities grouping_to_tree ask asked]. rewrite flat_map_app, !len_app.
    repeat apply N.add_le_mono; [now apply len_flat_map|..];
      (eapply N.le_trans; [apply len_flat_map|now rewrite len_map]).
    - intros c (l & <- & _)%in_map_iff. now destruct k.
    - intros c (l & <- & (j & J & _ & E%(receiver_places _ _ J))%in_far)%in_map_iff.
      destruct k; cbn [length sent route]; unfold stretch; rewrite ?map_length, ?span_length; lia. }
  assert (short : spine_length <= 5 * (total sizes + len sizes + m)).
  { unfold Tree.spine_length, Tree.first_receiver, receivers_each.
    destruct (N.eq_dec m 0) as [->|some]; [|generalize (total sizes / m), (N.mul_div_le (total sizes) m some)]; lia. }
  assert (instance_size tree <= spine_length * (spine_length + 16)) as ->.
  { pose proof (N.mul_le_mono_l (len (far sizes m)) spine_length spine_length). lia. }
  rewrite N.pow_2_r. revert short. generalize (total sizes + len sizes + m), spine_length. clear. intros s n ?.
  transitivity (5 * s * (5 * s + 16)); [apply N.mul_le_mono; lia|nia].
Qed.
End Shape.
