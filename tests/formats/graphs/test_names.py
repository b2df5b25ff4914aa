"""What names the nodes of a graph file, and which columns hold the ends of an edge."""

import json

import networkx as nx
import pytest

from tests.formats.saving import paths

WRITERS = {
    "n.graphml": nx.generate_graphml,
    "n.gexf": nx.generate_gexf,
    "n.json": lambda graph: [json.dumps(nx.node_link_data(graph, edges="links"))],
    "n.gml": nx.generate_gml,
}


def chain(folder, name="n.graphml", **attributes):
    """A file with the path 0 > 1 > 2 and so on, as networkx saves it."""
    graph = nx.path_graph(len(next(iter(attributes.values()))), nx.DiGraph)
    for key, values in attributes.items():
        nx.set_node_attributes(graph, dict(enumerate(values)), key)
    return folder.save(name, "\n".join(WRITERS[name](graph)))


@pytest.mark.parametrize("name", WRITERS)
def test_the_attribute_that_the_commodities_use_names_the_nodes(folder, name):
    network = chain(folder, name, kind=["depot", "hub", "depot"], code=["Köln", "A & B", "007"])
    assert folder.read("from,to\nKöln,007", network=network).edges == (("Köln", "A & B"), ("A & B", "007"))
    assert folder.notes == []


def test_two_attributes_that_fit_need_a_choice(folder):
    network = chain(folder, code="AHB", near="BHA")
    assert "'code', 'near' could each name" in folder.refusal("from,to\nA,B", network=network).replace(
        "'near', 'code'", "'code', 'near'"
    )
    assert list(folder.read("from,to\nB,A", network=network, node_name="near").edges) == paths("BH HA")
    assert "no node has the attribute 'city'" in folder.refusal("from,to\nA,B", network=network, node_name="city")


def test_numbers_that_are_both_ids_and_labels_get_a_warning(folder):
    network = folder.save("n.gml", "\n".join(nx.generate_gml(nx.DiGraph([(1, 2), (2, 3)]))))  # the ids are 0, 1, 2
    assert list(folder.read("from,to\n1,2", network=network).edges) == paths("12 23")
    assert "named by 'label', though 'id' would fit too" in folder.notes[0]
    assert list(folder.read("from,to\n1,2", network=network, node_name="id").edges) == paths("01 12")


def test_a_repeated_label_matters_only_if_a_commodity_uses_it(folder):
    network = chain(folder, label="AXXB")
    assert folder.read("from,to\nA,B", network=network).edges == (("A", "X (1)"), ("X (1)", "X (2)"), ("X (2)", "B"))
    assert "'1' and '2' are both called 'X'" in folder.refusal("from,to\nA,X", network=network)
    assert "both called 'X'" in folder.refusal("route\nA>X>B", network=network)


def test_a_capacity_among_the_attributes_is_named(folder):
    folder.read("from,to\nA,B", network=chain(folder, name="n.gexf", label="AB", capacity=[1, 2]))
    assert "the nodes' 'capacity' is not read" in folder.notes[0]


@pytest.mark.parametrize("header", ["", "line,km,von,x,nach\n", "line,km,to,x,from\n", "Routes\n\nline,km,a,x,b\n"])
@pytest.mark.parametrize("delimiter", ", ")
def test_columns_by_position_keep_every_edge_and_no_heading(folder, header, delimiter):
    network = folder.save("n.dat", (header + "XX,7,A,11,H\nXX,7,H,12,B\n").replace(",", delimiter))
    assert list(folder.read("from,to\nA,B", network=network, network_columns=(3, 5)).edges) == paths("AH HB")


def test_a_network_without_a_header_points_to_its_own_option(folder):
    network = folder.save("n.dat", "XX,7,A,11,H\nXX,7,H,12,B\n")
    for options in ({}, {"header": False}, {"columns": {"origin": "#3", "destination": "#5"}}):
        assert "--network-columns" in folder.refusal("from,to\nA,B", network=network, **options)
    assert "no row has 9 columns" in folder.refusal("from,to\nA,B", network=network, network_columns=(3, 9))
    assert "two different columns" in folder.refusal("from,to\nA,B", network=network, network_columns=(0, 1))
