import random

import networkx as nx
import pytest
from hypothesis import HealthCheck, find, given, settings

from certsort import BadInput, Instance
from certsort.fuzz.instances.shapes import Dice, draw, suits
from certsort.fuzz.shrinking import shrink
from certsort.fuzz.strategies import SHAPES, instances, questions
from tests import oracle

QUICK = settings(max_examples=40, derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck)


def drawn(problem, shape, count=40, **sizes):
    dice = Dice(random.Random(shape).randrange)
    return [
        draw(dice, problem, shape, **{"facilities": 9, "commodities": 12, "capacities": True} | sizes)
        for _ in range(count)
    ]


def network(instance):
    return nx.DiGraph(list(instance.edges))


def is_layered(graph):
    level = {name: place for place, names in enumerate(nx.topological_generations(graph)) for name in names}
    return all(level[head] == level[tail] + 1 for tail, head in graph.edges)


@pytest.mark.parametrize(
    ("shape", "holds"),
    [
        ("star", lambda graph: any(all(centre in edge for edge in graph.edges) for centre in graph)),
        ("tree", lambda graph: nx.is_tree(graph.to_undirected())),
        ("dag", nx.is_directed_acyclic_graph),
        ("layered", is_layered),
        ("cyclic", lambda graph: not nx.is_directed_acyclic_graph(graph)),
    ],
)
def test_a_network_has_the_shape_of_its_name(shape, holds):
    assert all(holds(network(instance)) for instance in drawn("md-rspp", shape))


def test_dense_networks_have_twice_the_edges_of_a_tree():
    graphs = [network(instance) for instance in drawn("md-spp", "dense")]
    assert sum(len(graph.edges) for graph in graphs) > 2 * sum(len(graph) - 1 for graph in graphs)


def test_routes_share_long_stretches_and_run_against_each_other():
    def stretches(instance):
        return [route[at : at + 5] for _, _, route in instance.commodities for at in range(len(route) - 4)]

    shared = map(stretches, drawn("md-spp", "shared-routes", facilities=16))
    assert sum(len(set(found)) < len(found) for found in shared) >= 10
    opposite = map(stretches, drawn("md-spp", "opposite-routes", 120, facilities=16))
    assert sum(any(stretch[::-1] in found for stretch in found) for found in opposite) >= 4


@pytest.mark.parametrize("problem", ["md-rspp", "md-rspp-pl"])
def test_no_target_suits_an_unroutable_instance(problem):
    for instance in drawn(problem, "unroutable", facilities=6, capacities=False):
        assert oracle.least_target(instance.to_dict()) is None


@pytest.mark.parametrize(("facilities", "commodities"), [(2, 1), (3, 2), (4, 30), (30, 5)])
def test_every_shape_keeps_to_the_sizes(facilities, commodities):
    for problem, shape in (
        (problem, shape) for problem in oracle.PROBLEMS for shape in SHAPES if suits(shape, problem)
    ):
        for instance in drawn(problem, shape, 15, facilities=facilities, commodities=commodities):
            assert len(instance.facilities) <= facilities and 1 <= len(instance.commodities) <= commodities


@QUICK
@given(questions(instances(facilities=5, commodities=6, capacities=True)))
def test_a_question_is_at_the_edge_and_its_answer_is_true(question):
    least, target = oracle.least_target(question.instance.to_dict()), question.instance.target
    assert question.answer == (least == target) and least in (None, target, target + 1)
    assert eval(repr(question), {"Question": type(question), "Instance": Instance}) == question


def test_hypothesis_shrinks_what_the_strategies_draw():
    trees = instances(problem="md-spp", shape="out-tree", facilities=6, commodities=5)
    smallest = find(trees, lambda found: len(found.commodities) >= 2, settings=QUICK)
    assert len(smallest.facilities) <= 4 and len(smallest.commodities) <= 3


def test_an_unknown_shape_is_refused_at_once():
    with pytest.raises(BadInput, match="no shape 'ring'"):
        instances(shape="ring")


@pytest.mark.parametrize("problem", oracle.PROBLEMS)
def test_our_own_shrinker_tries_only_valid_instances_and_reaches_the_smallest(problem):
    def needs_two(instance):
        assert Instance.from_dict(instance.to_dict()) == instance
        return (oracle.least_target(instance.to_dict()) or 0) >= 2

    starts = [instance for instance in drawn(problem, "tree", facilities=6, capacities=False) if needs_two(instance)]
    for instance in starts[:4]:
        smallest = shrink(instance.with_target(1), needs_two)
        assert needs_two(smallest) and len(smallest.commodities) <= 3 and smallest.target == 0
        assert set(smallest.facilities) <= set("abcd")
    assert len(starts) >= 4
