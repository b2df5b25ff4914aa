"""Origins and destinations with a network, capacities, and networkx graphs."""

import json
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

import certsort

PAIRS = "origin,destination\nKöln,007\n"
EDGES = [("Köln", "New York"), ("New York", "007")]
BOTH_WAYS = {*EDGES, ("New York", "Köln"), ("007", "New York")}


def graphml(graph):
    return '<?xml version="1.0" encoding="utf-8"?>\n' + "\n".join(nx.generate_graphml(graph)).replace("&#246;", "ö")


def node_link(graph, key):
    return json.dumps(nx.node_link_data(graph, edges=key), ensure_ascii=False)


def numbered(attribute):
    return nx.convert_node_labels_to_integers(nx.DiGraph(EDGES), label_attribute=attribute)


NETWORKS = [
    ("n.csv", "id,From,To,km\n1,Köln,New York,5\n2,New York,007,6\n2,New York,007,6\n", EDGES),
    ("n.txt", "node 1\tnode 2\nKöln\tNew York\nNew York\t007\n".encode("utf-16"), EDGES),
    ("n.csv", "Source,Target,Type\nKöln,New York,Undirected\nNew York,007,Undirected\n", BOTH_WAYS),
    ("n.csv", "from,to,one-way\nKöln,New York,yes\nNew York,007,no\n", [*EDGES, ("007", "New York")]),
    ("n.graphml", graphml(nx.DiGraph(EDGES)), EDGES),
    ("n.graphml", graphml(nx.DiGraph(EDGES)).encode("utf-16"), EDGES),
    ("n.graphml", graphml(nx.DiGraph(EDGES)).replace("utf-8", "ISO-8859-1").encode("latin-1"), EDGES),
    ("n.xml", graphml(nx.Graph(EDGES)), BOTH_WAYS),
    ("n.graphml", graphml(numbered("name")), EDGES),
    ("n.json", node_link(nx.DiGraph(EDGES), "links"), EDGES),
    ("n.json", node_link(nx.MultiDiGraph(EDGES * 2), "edges").encode("utf-8-sig"), EDGES),
    ("n", node_link(nx.Graph(EDGES), "edges"), BOTH_WAYS),
    ("n.json", node_link(numbered("label"), "links"), EDGES),
]


@pytest.mark.parametrize(("name", "content", "edges"), NETWORKS, ids=range(len(NETWORKS)))
def test_a_network_in_each_form(folder, name, content, edges):
    instance = folder.read(PAIRS, network=folder.save(name, content))
    assert (instance.problem, sorted(instance.edges), folder.notes) == ("md-rspp", sorted(edges), [])
    assert instance.to_dict()["commodities"] == [{"source": "Köln", "destination": "007"}]


def test_a_path_length_decides_the_problem_and_the_answer(folder):
    assert certsort.solve(folder.read(PAIRS, network=nx.DiGraph(EDGES), path_length=2), "exhaustive").upper == 1
    short = folder.read(PAIRS, network=nx.DiGraph(EDGES), path_length=1)
    assert (short.problem, certsort.solve(short, "exhaustive").answer) == ("md-rspp-pl", "infeasible")
    assert "the routes are given" in folder.refusal("route\nA>B", path_length=2)


def test_an_edge_list_without_a_header_keeps_its_first_edge(folder):
    nx.write_edgelist(nx.DiGraph([("s", "t"), ("t", "u")]), "edges.txt")
    assert "--no-header" in folder.refusal("from,to\ns,u", network="edges.txt")
    assert folder.read("from,to\ns,u", network="edges.txt", header=False).edges == (("s", "t"), ("t", "u"))


def test_edges_listed_one_way_point_to_the_flag(folder):
    network = folder.save("n.csv", "from,to\nB,A\n")
    assert folder.read("from,to\nA,B", network=network).edges == (("B", "A"),)
    assert "no edge leaves 'A'" in folder.notes[0] and "--both-ways" in folder.notes[0]
    assert "row 2: 'A' > 'B' is not an edge" in (message := folder.refusal("route\nA>B", network=network))
    assert "--both-ways" in message
    assert set(folder.read("route\nA>B", network=network, both_ways=True).edges) == {("A", "B"), ("B", "A")}


def test_a_name_that_lost_its_zeros_is_pointed_out(folder):
    folder.read("from,to\nKöln,7", network=nx.DiGraph(EDGES))
    assert folder.notes[1:] == ["routes.csv: no plan can exist, for the network has no edge at '7' (there is a '007')"]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("n.csv", "from,to\nA,\n", "n.csv, row 2: the column 'to' is empty"),
        ("n.csv", "from,to\n", "n.csv: there are no edges"),
        ("n.graphml", "<graphml><graph>", "n.graphml: not GraphML or GEXF: no element found: line 1"),
        ("n.graphml", '<graphml><graph><edge source="a"/></graph></graphml>', "n.graphml: edge 1 lacks"),
        ("n.graphml", '<!DOCTYPE g [<!ENTITY a "b">]><graphml>&a;</graphml>', "n.graphml: the XML has a DOCTYPE"),
        ("n.graphml", '<!DOCTYPE g [<!ENTITY a "b">]><g/>'.encode("utf-16"), "n.graphml: the XML has a DOCTYPE"),
        ("n.json", '{"links": [}', "n.json: not JSON: Expecting value: line 1 column 12"),
        ("n.json", '{"links": [], "edges": []}', "n.json: expected node-link JSON"),
        ("n.json", '{"links": [{"source": 1}]}', "n.json: links[0]: expected an object with a source and a target"),
        ("n.json", '{"links": [["", "a"]]}', "n.json: edge 1 has an end with an empty name"),
    ],
)
def test_a_faulty_network_is_refused_with_the_place(folder, name, content, message):
    assert folder.refusal(PAIRS, network=folder.save(name, content)).startswith(message)


def test_capacities_from_a_table(folder):
    table = folder.save("c.csv", "Limits\nHub;Sort points;kg\nA;3;1\n007;2,0;1\nNA;Unlimited;1\nB;0;1\nA;3;2\n")
    assert folder.read("route\nA>007>NA>B", capacities=table).capacities == {"A": 3, "007": 2, "NA": None, "B": 0}
    assert folder.notes == []


@pytest.mark.parametrize("text", ["1200.00", "1 200", "1.2E+03"])
def test_a_capacity_in_a_spreadsheets_number_format(folder, text):
    table = folder.save("c.csv", f"facility,capacity\nA,{text}")
    assert folder.read("route\nA>B", capacities=table).capacities == {"A": 1200}


def test_capacities_are_added_to_a_json_instance(folder):
    data = folder.read("route\nA>H>B").to_dict() | {"capacities": {"A": 1, "H": 1}, "target": 4}
    instance = folder.read(json.dumps(data), "i.json", capacities=folder.save("c.csv", "facility,capacity\nH,2"))
    assert (instance.capacities, instance.target) == ({"A": 1, "H": 2}, 4)


@pytest.mark.parametrize(
    ("row", "warning"), [("leeds,2", "the facility 'leeds' (there is a 'Leeds')"), ("Leeds,", "the target applies")]
)
def test_a_capacity_without_effect_gets_a_warning(folder, row, warning):
    table = folder.save("c.csv", f"facility,capacity\n{row}\n")
    assert folder.routes("route\nLeeds>B", capacities=table, warning=warning) == [("Leeds", "B")]


@pytest.mark.parametrize("rows", ["A,-1", "A,2.5", "A,1.000", 'A,"1,000"', "A,n/a", ",3", "A,1\nA,2"])
def test_a_capacity_that_is_not_one_whole_number_is_refused(folder, rows):
    message = folder.refusal("route\nA>B", capacities=folder.save("c.csv", f"facility,capacity\n{rows}"))
    assert message.startswith(f"c.csv, row {2 + rows.count(chr(10))}: ") and "capacity" in message


def test_the_plan_comes_back_on_the_graphs_own_nodes():
    nodes = [1, "1", (0, 1), frozenset("a"), 2.5, object(), np.int64(9)]
    graph = nx.DiGraph(list(pairwise(nodes)))
    graph.add_node("idle", kind="depot")
    instance = certsort.from_networkx(graph, [(1, node) for node in nodes[1:]], target=np.int64(1))
    plan = certsort.to_networkx(certsort.solve(instance, "sat"), graph)
    assert type(plan) is nx.DiGraph and dict(plan.nodes(data=True)) == dict(graph.nodes(data=True))
    assert nx.descendants(plan, 1) == set(nodes[1:]) and max(degree for _, degree in plan.out_degree) == 1
    assert all(nx.has_path(graph, *lane) for lane in plan.edges)


def test_an_undirected_graph_means_both_directions():
    instance = certsort.from_networkx(nx.path_graph(3), routes=[[2, 1, 0]], capacities={1: None, 2: np.int64(1)})
    assert set(instance.edges) == {("0", "1"), ("1", "0"), ("1", "2"), ("2", "1")}
    assert (instance.problem, instance.capacities) == ("md-spp", {"1": None, "2": 1})
    assert certsort.from_networkx(nx.path_graph(3), [(0, 2)], path_length=2).problem == "md-rspp-pl"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "give either commodities"),
        ({"commodities": [(0, 9)]}, r"commodities\[0\]: 9 is not a node"),
        ({"commodities": [(0, 1, 2)]}, "not 3 nodes"),
        ({"routes": ["012"]}, "expected a sequence of nodes"),
        ({"routes": [[0, 2]]}, "not among the edges"),
        ({"routes": [[0, 1]], "capacities": {7: 1}}, "capacities: 7 is not a node"),
    ],
)
def test_a_faulty_call_with_a_graph_is_refused(arguments, message):
    with pytest.raises(certsort.BadInput, match=message):
        certsort.from_networkx(nx.path_graph(3), **arguments)


def test_a_missing_or_foreign_plan_is_refused():
    with pytest.raises(certsort.BadInput, match="no plan: the answer is no"):
        certsort.to_networkx({"answer": "no"})
    with pytest.raises(certsort.BadInput, match="another graph: 'x'"):
        certsort.to_networkx({"plan": {"lanes": [["0", "x"]]}}, nx.path_graph(2))
