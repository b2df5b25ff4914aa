from itertools import combinations, islice, pairwise, permutations

import networkx as nx
import pytest

from certsort import BadInput, Instance
from certsort.fuzz import all_instances


def least_form(names, edges, commodities):
    """The same for two instances exactly if one is the other renamed: the least over all renamings."""
    return min(
        tuple(tuple(sorted(tuple(map(to.get, word)) for word in words)) for words in (edges, commodities))
        for to in (dict(zip(names, order)) for order in permutations(range(len(names))))
    )


def form(instance):
    words = [route or (source, destination) for source, destination, route in instance.commodities]
    return least_form(instance.facilities, instance.edges, words)


def subsets(items, most):
    return (part for size in range(most + 1) for part in combinations(items, size))


def labelled_forms(problem, size, most):
    if problem == "md-spp":
        routes = [route for stops in range(2, size + 1) for route in permutations(range(size), stops)]
        cases = (({step for route in part for step in pairwise(route)}, part) for part in subsets(routes, most))
    else:
        pairs = list(permutations(range(size), 2))
        cases = ((edges, part) for edges in subsets(pairs, len(pairs)) for part in subsets(pairs, most))
    return {least_form(set().union(*edges, *part), edges, part) for edges, part in cases}


@pytest.mark.parametrize(("problem", "size", "most"), [("md-spp", 3, 6), ("md-spp", 4, 2), ("md-rspp", 3, 3)])
def test_each_labelled_instance_comes_once(problem, size, most):
    listed = list(all_instances(problem, facilities=size, commodities=most))
    assert sorted(map(form, listed)) == sorted(labelled_forms(problem, size, most))
    assert all(Instance.from_dict(instance.to_dict()) == instance for instance in listed)
    sizes = [(len(instance.facilities), len(instance.commodities)) for instance in listed]
    assert sizes == sorted(sizes)


@pytest.mark.parametrize(
    ("shape", "size", "count"),
    [(None, 4, 218), (None, 5, 9608), ("dag", 5, 302), ("out-tree", 6, 1 + 2 + 4 + 9 + 20)],
)
def test_the_networks_are_as_many_as_is_known(shape, size, count):
    assert sum(1 for _ in all_instances("md-rspp", facilities=size, commodities=0, shape=shape)) == count


def test_routes_of_one_edge_are_digraphs():
    listed = all_instances("md-spp", facilities=4, commodities=3)
    short = [instance for instance in listed if all(len(route) == 2 for _, _, route in instance.commodities)]
    assert len(short) == 1 + 1 + 5 + 13  # the digraphs on four vertices with 0, 1, 2 and 3 arcs


def has_shape(instance, shape):
    network = nx.DiGraph(instance.edges)
    network.add_nodes_from(instance.facilities)
    if shape == "single-source":
        return len({commodity.source for commodity in instance.commodities}) <= 1
    if shape in ("dag", "cyclic"):
        return nx.is_directed_acyclic_graph(network) == (shape == "dag")
    links = network.to_undirected()
    if not instance.edges or not nx.is_tree(links):
        return False
    return shape == "tree" or (nx.diameter(links) <= 2 if shape == "star" else nx.is_arborescence(network))


@pytest.mark.parametrize(("problem", "size", "most"), [("md-spp", 4, 2), ("md-rspp", 3, 2)])
def test_a_shape_picks_its_instances_from_all(problem, size, most):
    everything = list(all_instances(problem, facilities=size, commodities=most))
    singles = ("star", "tree", "out-tree", "single-source", "dag", "cyclic")
    for shapes in [*zip(singles), ("out-tree", "dag"), ("star", "single-source"), ("star", "out-tree")]:
        expected = [form(instance) for instance in everything if any(has_shape(instance, one) for one in shapes)]
        listed = all_instances(problem, facilities=size, commodities=most, shape=shapes)
        assert expected and sorted(map(form, listed)) == sorted(expected), shapes


def test_each_network_comes_with_each_path_length():
    listed = list(all_instances("md-rspp-pl", facilities=3, commodities=0))
    assert sorted(instance.path_length for instance in listed) == [1] * 16 + [2] * 13


def test_it_is_lazy_and_refuses_at_once():
    assert len(list(islice(all_instances("md-spp", facilities=20, commodities=50), 100))) == 100
    with pytest.raises(BadInput, match="dense"):
        all_instances("md-spp", facilities=3, commodities=2, shape="dense")
