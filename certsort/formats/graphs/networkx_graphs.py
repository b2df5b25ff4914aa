"""networkx graphs in and out. A node of any hashable kind goes by its `str`, made unique where two would clash."""

from collections.abc import Hashable, Iterable, Mapping
from numbers import Integral
from typing import TYPE_CHECKING, Any

from certsort.checker import BadInput
from certsort.checker.reading import show
from certsort.model.instance import RSPP, RSPP_PL, SPP, Instance, Lane, certificate_of
from certsort.model.plans import no_plan

if TYPE_CHECKING:
    import networkx as nx


def from_networkx(
    graph: "nx.Graph[Any]",
    commodities: Iterable[tuple[Any, Any]] | None = None,
    *,
    routes: Iterable[Iterable[Any]] | None = None,
    path_length: int | None = None,
    target: int | None = None,
    capacities: Mapping[Any, int | None] | None = None,
) -> Instance:
    """An instance on a graph; an undirected edge means both directions.

    Give `routes`, as lists of nodes, for MD-SPP. Or give `commodities`, as (source, destination) pairs, for MD-RSPP,
    and with `path_length` for MD-RSPP-PL.
    """
    if (commodities is None) == (routes is None):
        raise BadInput("give either commodities, as (source, destination) pairs, or routes, as lists of nodes")
    names = node_names(graph)

    def named(nodes: Any, what: str) -> list[str]:
        if isinstance(nodes, str) or not isinstance(nodes, Iterable):
            raise BadInput(f"{what}: expected a sequence of nodes, not {show(nodes)}")
        nodes = list(nodes)
        for node in nodes:
            if node not in graph:
                raise BadInput(f"{what}: {show(node)} is not a node of the graph")
        return [names[node] for node in nodes]

    listed = []
    for index, item in enumerate(routes if routes is not None else commodities or ()):
        place = f"{'commodities' if routes is None else 'routes'}[{index}]"
        stops = named(item, place)
        if not stops or (routes is None and len(stops) != 2):
            raise BadInput(f"{place}: expected a source and a destination, not {len(stops)} nodes")
        listed.append({"source": stops[0], "destination": stops[-1]} | ({} if routes is None else {"route": stops}))
    limits = dict(zip(named(capacities or {}, "capacities"), map(plain_integer, (capacities or {}).values())))
    data = {
        "problem": SPP if routes is not None else RSPP if path_length is None else RSPP_PL,
        "edges": graph_edges(graph),
        "commodities": listed,
        "target": plain_integer(target),
        "capacities": limits,
    }
    return Instance.from_dict(data if path_length is None else data | {"path_length": plain_integer(path_length)})


def to_networkx(result: Any, graph: "nx.Graph[Any] | None" = None) -> "nx.DiGraph[Any]":
    """The plan of a result or a certificate, with an edge for each lane.

    With the `graph` that the instance was made from, the plan has that graph's nodes and their attributes.
    """
    import networkx as nx

    certificate = certificate_of(result)
    if reason := no_plan(certificate):
        raise BadInput(reason)
    plan: nx.DiGraph[Any] = nx.DiGraph()
    lanes = [(str(tail), str(head)) for tail, head in certificate["plan"]["lanes"]]
    if graph is None:
        plan.add_edges_from(lanes)
        return plan
    nodes = {name: node for node, name in node_names(graph).items()}
    if strangers := {name for lane in lanes for name in lane} - nodes.keys():
        raise BadInput(f"the plan is for another graph: {show(min(strangers))} is not a node of this one")
    plan.add_nodes_from(graph.nodes(data=True))
    plan.add_edges_from((nodes[tail], nodes[head]) for tail, head in lanes)
    return plan


def node_names(graph: "nx.Graph[Any]") -> dict[Hashable, str]:
    names: dict[Hashable, str] = {node: str(node) for node in graph if isinstance(node, str)}
    taken = set(names.values())
    for node in graph:
        if node not in names:
            name, copy = str(node), 1
            while name in taken:
                copy += 1
                name = f"{node} ({copy})"
            names[node] = name
            taken.add(name)
    return names


def graph_edges(graph: "nx.Graph[Any]") -> list[Lane]:
    names = node_names(graph)  # the adjacency of an undirected graph has both directions, and a multigraph's each once
    return [(names[tail], names[head]) for tail, heads in graph.adjacency() for head in heads if head != tail]


def plain_integer(value: Any) -> Any:
    """numpy's integers as Python's. Anything else is left for the instance to refuse."""
    return int(value) if isinstance(value, Integral) and not isinstance(value, bool) else value
