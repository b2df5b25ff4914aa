"""The edges of a network, from a table, GraphML or networkx's node-link JSON."""

import json
import re
from collections.abc import Iterable, Set
from typing import Any, NamedTuple
from xml.etree import ElementTree

from certsort.checker import BadInput
from certsort.formats.decoding import decode
from certsort.formats.settings import Settings, quoted, some
from certsort.formats.tables.headings import plain
from certsort.formats.tables.remarks import without_remarks
from certsort.formats.tables.table import Roles, Table, has_ends, tidy
from certsort.formats.xml_safety import refuse_document_type
from certsort.model.instance import Lane


class Drawing(NamedTuple):
    """A graph as its file has it."""

    nodes: dict[str, dict[str, str]]  # by id, the attributes that could name each one
    edges: list[tuple[str, str, bool]]  # and whether each is directed


NAMING = ("name", "label")
# A heading, and the values under it that make an edge run both ways. The first is Gephi's.
TWO_WAY = {
    "type|direction": "undirected|mutual|both|both ways|two way|bidirectional",
    "directed|one ?way": "false|no|n|0",
    "undirected|both ways|two ?way|bidirectional": "true|yes|y|1|x",
}


def lists_edges(roles: Roles) -> bool:
    return has_ends(roles) or len(roles.get("via", ())) == 2  # node 1, node 2


def table_edges(table: Table, settings: Settings) -> list[Lane]:
    table = without_remarks(table, settings)
    ends = [table.one("origin"), table.one("destination")] if has_ends(table.roles) else table.roles["via"]
    marks = {
        column: values
        for column, heading in enumerate(table.header)
        for headings, values in TWO_WAY.items()
        if re.fullmatch(headings, plain(heading))
    }
    edges = []
    for number, (tail, head, *cells) in table.records([*ends, *marks], settings):
        table.require(number, ends, (tail, head))
        both = any(re.fullmatch(values, plain(cell)) for values, cell in zip(marks.values(), cells))
        edges += with_reverses([(tail, head)]) if both else [(tail, head)]
    if not edges:
        raise table.error(None, "there are no edges under the header")
    table.account("edges", settings)
    return edges


def with_reverses(edges: Iterable[Lane]) -> list[Lane]:
    return [edge for tail, head in edges for edge in ((tail, head), (head, tail))]


def graphml_edges(data: bytes, path: str, wanted: Set[str], settings: Settings) -> list[Lane]:
    # An editor that saves the file in another encoding leaves the declaration as it was, so "UTF-8" proves nothing.
    if not re.match(rb"""(?i)<\?xml[^>]*encoding=["'](?!utf)""", data):
        text = re.sub(r"^\s*<\?xml[^>]*>", "", decode(data, path, settings))
        data = text.encode("utf-8", "backslashreplace")
    refuse_document_type(data, path)
    try:
        root = ElementTree.fromstring(data)
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise BadInput(f"{path}: not GraphML: {error}") from None
    graphs = root.findall("{*}graph")
    if len(graphs) != 1 or root.find(".//{*}hyperedge") is not None:
        raise BadInput(f"{path}: expected GraphML with one graph and no hyperedges")
    keys = {
        key.get("id"): "label" if key.get("yfiles.type") == "nodegraphics" else key.get("attr.name", "").lower()
        for key in root.findall("{*}key")
    }
    drawing = Drawing({}, [])
    for node in root.iterfind(".//{*}node"):
        labels = [(keys.get(item.get("key")), item) for item in node.findall("{*}data")]
        names = {key: "".join(item.itertext()) for key, item in labels if key in NAMING}
        drawing.nodes[node.get("id", "")] = names
    default = "false" if graphs[0].get("edgedefault") == "undirected" else "true"
    for edge in root.iterfind(".//{*}edge"):
        tail, head = edge.get("source"), edge.get("target")
        if tail is None or head is None:
            raise BadInput(f"{path}: edge {len(drawing.edges) + 1} lacks its source or its target")
        drawing.edges.append((tail, head, edge.get("directed", default) in ("true", "1")))
    return _named_edges(drawing, path, wanted, settings)


def node_link_edges(content: bytes, path: str, wanted: Set[str], settings: Settings) -> list[Lane]:
    text = decode(content, path, settings)
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise BadInput(f"{path}: not JSON: {error}") from None
    keys = [key for key in ("links", "edges") if isinstance(data, dict) and isinstance(data.get(key), list)]
    if len(keys) != 1 or not isinstance(data.get("nodes", []), list):
        raise BadInput(f"{path}: expected node-link JSON, with a list under either 'links' or 'edges'")
    directed = data.get("directed", "problem" in data or None)  # an instance's own edges are directed
    if not isinstance(directed, bool):
        directed = False
        settings.warn(f'{path}: it does not say "directed": true, so every edge is read in both directions')
    drawing = Drawing({}, [])
    for index, node in enumerate(data.get("nodes", [])):
        node = node if isinstance(node, dict) else {"id": node}
        names = {key: str(node[key]) for key in NAMING if key in node}
        drawing.nodes[_node_name(node.get("id", index), f"{path}: nodes[{index}]")] = names
    for index, edge in enumerate(data[keys[0]]):
        place = f"{path}: {keys[0]}[{index}]"
        ends = [edge.get("source"), edge.get("target")] if isinstance(edge, dict) else edge
        if not isinstance(ends, list) or len(ends) != 2 or None in ends:
            raise BadInput(f"{place}: expected an object with a source and a target")
        drawing.edges.append((_node_name(ends[0], place), _node_name(ends[1], place), directed))
    return _named_edges(drawing, path, wanted, settings)


def _node_name(value: Any, place: str) -> str:
    if isinstance(value, list) and not any(isinstance(item, list | dict) for item in value):
        return str(tuple(value))  # as the node was in Python
    if type(value) not in (str, int, float):
        raise BadInput(f"{place}: expected the name of a node, not {quoted(json.dumps(value))}")
    return str(value)


def _named_edges(drawing: Drawing, path: str, wanted: Set[str], settings: Settings) -> list[Lane]:
    """igraph, yEd and Gephi number the nodes and keep the names aside. Use whichever the commodities use."""
    namings = [{node: tidy(node) for node in drawing.nodes}]
    namings += [{node: tidy(names.get(key, node)) for node, names in drawing.nodes.items()} for key in NAMING]
    naming = max(namings, key=lambda names: len(wanted & set(names.values())))
    first: dict[str, str] = {}
    for node, name in naming.items():
        if first.setdefault(name, node) != node:
            raise BadInput(f"{path}: the nodes {quoted(first[name])} and {quoted(node)} are both called {quoted(name)}")
    if naming and (strays := dict.fromkeys(end for edge in drawing.edges for end in edge[:2] if end not in naming)):
        settings.warn(f"{path}: an edge ends at {some(strays)}, which is not among the nodes")
    edges = []
    for number, (tail, head, directed) in enumerate(drawing.edges, 1):
        edge = naming.get(tail) or tidy(tail), naming.get(head) or tidy(head)
        if not all(edge):
            raise BadInput(f"{path}: edge {number} has an end with an empty name")
        edges += [edge] if directed else with_reverses([edge])
    return edges
