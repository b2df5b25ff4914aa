"""A graph as its file has it, whatever the format, and from that the edges between named facilities."""

from collections import Counter
from collections.abc import Set
from dataclasses import dataclass, field
from typing import NamedTuple

from certsort.checker import BadInput
from certsort.formats.graphs.directions import Way, code, codes_under
from certsort.formats.settings import Settings, quoted, some
from certsort.formats.tables.headings import roles_of
from certsort.formats.tables.leftovers import switched_off
from certsort.formats.tables.table import tidy
from certsort.model.instance import Lane

Attributes = dict[str, str]
Naming = dict[str, str]  # by a node's id
ID = "id"


class Edge(NamedTuple):
    tail: str
    head: str
    directed: bool
    attributes: Attributes


@dataclass
class Drawing:
    path: str
    format: str
    usual_names: tuple[str, ...] = (ID, "name", "label")  # the likeliest first
    nodes: dict[str, Attributes] = field(default_factory=dict)
    edges: list[Edge] = field(default_factory=list)

    def error(self, message: str) -> BadInput:
        return BadInput(f"{self.path}: {message}")

    def add_node(self, node: str | None, attributes: Attributes) -> None:
        if node is None:
            raise self.error(f"node {len(self.nodes) + 1} lacks its id")
        if self.nodes.setdefault(node, attributes) != attributes:
            raise self.error(f"two nodes have the id {quoted(node)}")

    def add_edge(self, tail: str | None, head: str | None, directed: bool, attributes: Attributes) -> None:
        if tail is None or head is None:
            raise self.error(f"edge {len(self.edges) + 1} lacks its source or its target")
        self.edges.append(Edge(tail, head, directed, attributes))

    def is_directed(self, key: str, value: str | None, meanings: dict[str, bool], default: bool) -> bool:
        if value is None:
            return default
        if (meaning := meanings.get(value.strip().lower())) is None:
            raise self.error(f"{key} is {quoted(value)}, and should be one of {', '.join(meanings)}")
        return meaning


def network_edges(drawing: Drawing, wanted: Set[str], settings: Settings) -> list[Lane]:
    if not drawing.edges:
        raise drawing.error("the graph has no edges")
    if settings.network_columns is not None:
        raise drawing.error(f"--network-columns applies to a table, and this is {drawing.format}")
    for key in dict.fromkeys(key for attributes in drawing.nodes.values() for key in attributes):
        if "capacity" in roles_of(key):
            settings.warn(f"{drawing.path}: the nodes' {quoted(key)} is not read; sort points come from --capacities")
    return named_edges(drawing, wanted, settings)


def named_edges(drawing: Drawing, wanted: Set[str], settings: Settings) -> list[Lane]:
    key = _naming_attribute(drawing, wanted, settings)
    naming = _distinct(drawing, _naming(drawing, key), wanted)
    strays = dict.fromkeys(end for edge in drawing.edges for end in edge[:2] if end not in naming)
    if naming and strays:
        settings.warn(f"{drawing.path}: an edge ends at {some(strays)}, which is not among the nodes")
    edges = []
    for number, (tail, head, directed, _) in enumerate(drawing.edges, 1):
        ends = naming.get(tail) or tidy(tail), naming.get(head) or tidy(head)
        if not all(ends):
            raise drawing.error(f"edge {number} has an end with an empty name")
        edges += (Way.FORWARDS if directed else Way.BOTH).edges(*ends)
    _warn_of_attributes(drawing, settings)
    _warn_of_closures(drawing, settings)
    kinds = sorted({"directed" if edge.directed else "undirected" for edge in drawing.edges})
    settings.accounts.append(
        f"{drawing.path} as {drawing.format}, with {' and '.join(kinds)} edges and nodes named by {quoted(key)}"
    )
    return edges


def _naming(drawing: Drawing, key: str) -> Naming:
    return {node: tidy(attributes.get(key, "")) or tidy(node) for node, attributes in drawing.nodes.items()}


def _naming_attribute(drawing: Drawing, wanted: Set[str], settings: Settings) -> str:
    """igraph, yEd and Gephi number the nodes and keep the names aside. Use whichever the commodities use."""
    held: dict[str, dict[str, str]] = {ID: {tidy(node): node for node in drawing.nodes if tidy(node) in wanted}}
    for node, attributes in drawing.nodes.items():
        for key, value in attributes.items():
            names = held.setdefault(key, {})
            if tidy(value) in wanted:
                names[tidy(value)] = node
    if (asked := settings.node_name) is not None:
        if not (keys := [key for key in held if key == asked] or [key for key in held if key.lower() == asked.lower()]):
            raise drawing.error(f"--node-name: no node has the attribute {quoted(asked)}; there are {some(held, 12)}")
        return keys[0]
    usual = [key for name in drawing.usual_names for key in held if key.lower() == name]
    most = max(map(len, held.values()))
    best = [key for key in usual if len(held[key]) == most] or [key for key in held if len(held[key]) == most]
    rivals = [key for key in best if held[key] != held[best[0]]]
    if rivals and best[0] not in usual:
        raise drawing.error(f"the attributes {some(best)} could each name the nodes; choose with --node-name")
    by_chance = best[0] not in usual and (most < len(wanted) or all(map(str.isdigit, wanted)))
    if rivals or by_chance:
        other = f", though {quoted(rivals[0])} would fit too" if rivals else ""
        settings.warn(f"{drawing.path}: the nodes are named by {quoted(best[0])}{other}; choose with --node-name")
    return best[0]


def _distinct(drawing: Drawing, naming: Naming, wanted: Set[str]) -> Naming:
    """Nodes that share a name stay apart, each with its id added, unless a commodity could mean either."""
    counts = Counter(naming.values())
    taken, distinct = {*counts, *wanted}, {}
    for node, name in naming.items():
        if counts[name] > 1:
            if name in wanted:
                twins = [other for other in naming if naming[other] == name]
                raise drawing.error(
                    f"the nodes {quoted(twins[0])} and {quoted(twins[1])} are both called {quoted(name)}; "
                    "rename one, or choose another attribute with --node-name"
                )
            while name in taken:
                name += f" ({node})"
            taken.add(name)
        distinct[node] = name
    return distinct


def _warn_of_attributes(drawing: Drawing, settings: Settings) -> None:
    """The format decides the direction, but an attribute may seem to say otherwise."""
    if settings.both_ways:
        return
    listed = {(edge.tail, edge.head) for edge in drawing.edges}
    listed |= {(edge.head, edge.tail) for edge in drawing.edges if not edge.directed}
    marked: dict[str, list[Edge]] = {}
    for edge in drawing.edges:
        for key in edge.attributes:
            marked.setdefault(key, []).append(edge)
    for key, edges in marked.items():
        codes = codes_under(key, (edge.attributes[key] for edge in edges))
        for tail, head, directed, attributes in edges if codes else ():
            way = (codes or {}).get(code(attributes[key]))
            if not ((head, tail) in listed if way is Way.BOTH else way is Way.FORWARDS and directed):
                settings.warn(
                    f"{drawing.path}: the edge from {quoted(tail)} to {quoted(head)} runs "
                    f"{'one way' if directed else 'both ways'}, as the graph declares; "
                    f"its {quoted(key)} of {quoted(attributes[key])} is not read"
                )
                break


def _warn_of_closures(drawing: Drawing, settings: Settings) -> None:
    for kind, items in (("a node", drawing.nodes.values()), ("an edge", [edge.attributes for edge in drawing.edges])):
        values: dict[str, set[str]] = {}
        for attributes in items:
            for key, value in attributes.items():
                values.setdefault(key, set()).add(value)
        for key in values:
            if off := switched_off(key, values[key]):
                settings.warn(
                    f"{drawing.path}: {kind} has {quoted(min(off))} as its {quoted(key)}, and counts all the same; "
                    "if it is closed, delete it"
                )
