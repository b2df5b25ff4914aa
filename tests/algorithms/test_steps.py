"""Each step of the algorithms against its definition."""

import random
from itertools import pairwise, permutations

import networkx as nx
import pytest

import certsort
from certsort.algorithms import condensation
from certsort.algorithms.colour_coding.colourings import colourings
from certsort.algorithms.kernel import kernel_routes
from certsort.algorithms.ramsey import marking as ramsey
from certsort.algorithms.ramsey.enclosure import mark
from certsort.algorithms.treewidth import dynamic_program as treewidth
from certsort.algorithms.treewidth.decomposition import Decomposition
from certsort.engines.methods import smt
from certsort.families import circular_orders, corridors, fans, layers, rings, strip
from certsort.model.errors import SolverFailed
from certsort.model.instance import restricted
from certsort.model.outcomes import NoPlan
from certsort.proofs.certificates import certify
from certsort.solving.methods import outcome
from tests.algorithms import questions
from tests.algorithms.agreement import compare, watching

read = certsort.Instance.from_dict


def test_reachability_over_several_sweeps_matches_networkx(monkeypatch):
    monkeypatch.setattr(condensation, "SWEEP_BITS", 0)
    rng = random.Random(0)
    edges = [(f"v{at}", f"v{at + rng.randint(-2, 12)}") for at in range(4000) for _ in range(2)]
    network, graph = condensation.Condensation(read(questions.free(edges, []))), nx.DiGraph(edges)
    component = dict(zip(network.names, network.component))
    found = {frozenset(network.names[at] for at in network.members[index]) for index in range(len(network.members))}
    assert found == set(map(frozenset, nx.strongly_connected_components(graph)))

    walks = [(tail, rng.choice(list(graph[middle]) or [middle])) for tail, middle in edges]
    pairs = [(component[tail], component[head]) for tail, head in walks if component[tail] != component[head]]
    assert len({start for start, _ in pairs}) > 3000
    assert network.first_unreachable(*zip(*pairs)) is None
    for tail in rng.sample(network.names[:-100], 6):
        beyond = graph.nodes - nx.descendants(graph, tail)
        missed = component[tail], min(component[head] for head in beyond if component[head] > component[tail])
        assert network.first_unreachable(*zip(*pairs, missed)) == missed


def test_the_kernel_has_at_most_two_facilities_for_each_commodity():
    routes = kernel_routes(read(circular_orders(8, 500, True)))
    assert {name for route in routes for name in route} == {"s", *(f"t{index}" for index in range(8))}


@pytest.mark.parametrize("count", [1, 2, 3])
def test_marked_facilities_are_enclosed_and_few_are_left(count):
    rng, q = random.Random(count), 2
    shared = [f"v{at}" for at in range(400)]
    routes = [("s", *rng.sample(shared, len(shared)), f"t{index}") for index in range(count)]
    marked = mark(routes, lambda _: q)
    assert len(shared) - len(marked) <= (2 * q) ** 2 ** (count - 1)
    for facility, (chain, place) in marked.items():
        around = chain[place - q : place + q + 1]
        assert len(set(around)) == 2 * q + 1 and around[q] == facility
        for route in routes:
            assert sorted(around, key=route.index) in (around, around[::-1])


@pytest.mark.parametrize("margin", [ramsey.least_margin, lambda _: (2**6 + 6) * 7], ids=["least", "printed"])
def test_a_marked_facility_hands_its_sorting_to_both_sides(margin):
    corridor = [f"c{at}" for at in range(1000)]
    instance = read(questions.routed([["s", *corridor[:: (-1) ** index], f"t{index}"] for index in range(6)], 2))
    with watching("ramsey") as acted:
        plan = ramsey.decide(instance, margin=margin)
    assert acted == {"marked", "lifted"}
    assert certify(instance, plan.lanes)[1].answer == "yes"
    assert {int(head[1:]) > int(tail[1:]) for tail, head in plan.lanes if tail[0] == head[0] == "c"} == {True, False}


def test_the_benchmark_corridors_need_marking_and_lifting():
    with watching("ramsey") as acted:
        assert certsort.decide(corridors(5000, True), "ramsey")
    assert acted == {"marked", "lifted"}


@pytest.mark.parametrize(("facilities", "colours"), [(2, 2), (33, 2), (11, 3), (6, 4)])
def test_the_family_of_colourings_is_perfect(facilities, colours):
    family = list(colourings(dict.fromkeys(range(colours), frozenset(range(facilities))), lambda classes: classes))
    assert len(family) <= (2**colours * (facilities - 1).bit_length()) ** (colours - 1)
    for classes in family:
        assert sum(map(len, classes.values())) == len(frozenset().union(*classes.values()))
    for chosen in permutations(range(facilities), colours):
        assert any(all(facility in classes[colour] for colour, facility in enumerate(chosen)) for classes in family)


@pytest.mark.parametrize(
    "graph",
    [nx.grid_2d_graph(3, 30), nx.complete_graph(40), *(nx.gnm_random_graph(25, 12 * seed, seed) for seed in range(6))],
)
def test_the_decomposition_is_a_nice_tree_decomposition(graph):
    edges = [(str(tail), str(head)) for tail, head in graph.edges]
    decomposition, stack, bags, forgotten = Decomposition(edges), [], [], []
    for kind, facility in decomposition.nice_nodes():
        if kind == "leaf":
            stack.append(set())
        elif kind == "join":
            assert stack.pop() == stack[-1]
        else:
            assert (facility in stack[-1]) == (kind == "forget")
            stack[-1] = stack[-1] ^ {facility}
            forgotten += [facility] if kind == "forget" else []
        bags.append(stack[-1])
    assert stack == [set()]
    assert sorted(forgotten) == sorted({end for edge in edges for end in edge})  # once each, so its bags are connected
    assert all(any(bag.issuperset(edge) for bag in bags) for edge in edges)
    assert decomposition.width == max(1, *map(len, bags)) - 1


def test_the_benchmark_grid_has_width_3_degree_4_and_path_length_3():
    found = certsort.parameters(strip("md-spp", 300, True))
    assert (found.treewidth_at_most, found.degree, found.path_length) == (3, 4, 3)


def test_a_local_no_spares_the_whole_network_a_pass_with_wider_tables(monkeypatch):
    instance, solve, passes = read(strip("md-rspp-pl", 150, False)), treewidth._solve, []
    monkeypatch.setattr(treewidth, "_solve", lambda own, *rest: passes.append(len(own)) or solve(own, *rest))
    assert not certsort.decide(instance, "treewidth")
    assert sum(size > treewidth.SMALL_CORE for size in passes) == 1


def test_tables_that_were_cut_never_say_no(monkeypatch):
    monkeypatch.setattr(treewidth, "BREADTHS", (1, 2, 4096))
    assert compare("treewidth", 150, seed=2)["tables joined, yes"] > 10
    monkeypatch.setattr(treewidth, "BREADTHS", (1,))
    with pytest.raises(SolverFailed, match="treewidth gave up"):
        certsort.decide(strip("md-rspp-pl", 60, True), "treewidth")


@pytest.mark.parametrize("answer", [True, False])
@pytest.mark.parametrize(
    ("method", "make", "core_size"),
    [
        ("unit-target", lambda answer: rings(20, answer), 12),
        ("kernel", lambda answer: circular_orders(4, 8, answer), 4),
        ("ramsey", lambda answer: corridors(32, answer), 4),
        ("ramsey", lambda answer: corridors(12, answer, shuffled=True), 4),
        ("colour-coding", lambda answer: fans(3, 25, answer), 3),
        ("colour-coding", lambda answer: fans(4, 25, answer), 4),
        ("colour-coding", lambda answer: layers(4 if answer else 5, 1, 10), 5),
        ("treewidth", lambda answer: strip("md-spp", 60, answer), 8),
        ("treewidth", lambda answer: strip("md-rspp-pl", 30, answer), 32),
    ],
)
def test_the_benchmark_instances_have_the_answers_they_are_built_for(method, make, core_size, answer):
    instance = read(make(answer))
    found = outcome(instance, method)
    if answer:
        assert certify(instance, found.lanes)[1].answer == "yes"
    else:
        assert len(found.core) <= core_size
        assert isinstance(smt.decide(restricted(instance, found.core)), NoPlan)


@pytest.mark.parametrize("method", questions.QUESTIONS)
def test_a_core_leaves_out_commodities_that_play_no_part(method):
    target = 1 if method in ("unit-target", "kernel") else 2
    fork = [("s", f"t{index}") for index in range(target + 1)]
    others = [*pairwise(f"v{index}" for index in range(200)), ("v199", "s")]
    pairs = others[:100] + fork + others[100:]
    is_free = method in ("unit-target", "colour-coding")
    found = outcome(read(questions.free(pairs, pairs, target) if is_free else questions.routed(pairs, target)), method)
    assert [commodity[:2] for commodity in found.core] == fork
