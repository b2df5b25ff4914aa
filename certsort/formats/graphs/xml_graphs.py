"""GraphML and GEXF. networkx refuses a graph with edges of both kinds, and reads nested graphs only from yEd."""

import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from certsort.checker import BadInput
from certsort.formats.decoding import decode
from certsort.formats.graphs.directions import hints_at_direction
from certsort.formats.graphs.drawings import Attributes, Drawing
from certsort.formats.settings import Settings, quoted
from certsort.formats.tables.leftovers import switched_off
from certsort.formats.xml_safety import refuse_document_type

_KINDS = {"directed": True, "undirected": False}
_GEXF_KINDS = _KINDS | {"mutual": False}
_TRUTHS = {"true": True, "false": False, "1": True, "0": False}


def read_xml_graph(data: bytes, path: str, settings: Settings) -> Drawing:
    # An editor that saves the file in another encoding leaves the declaration as it was, so "UTF-8" proves nothing.
    if not re.match(rb"""(?i)<\?xml[^>]*encoding=["'](?!utf)""", data):
        text = re.sub(r"^\s*<\?xml[^>]*>", "", decode(data, path, settings))
        data = text.encode("utf-8", "backslashreplace")
    refuse_document_type(data, path)
    try:
        root = ElementTree.fromstring(data)
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise BadInput(f"{path}: not GraphML or GEXF: {error}") from None
    if _tag(root) not in ("graphml", "gexf"):
        raise BadInput(f"{path}: not GraphML or GEXF: this XML starts with {quoted(_tag(root))}")
    graphs = root.findall("{*}graph")
    if len(graphs) != 1:
        raise BadInput(f"{path}: expected one graph, and there are {len(graphs)}")
    return _graphml(root, graphs[0], path, settings) if _tag(root) == "graphml" else _gexf(graphs[0], path, settings)


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _graphml(root: Element, graph: Element, path: str, settings: Settings) -> Drawing:
    drawing = Drawing(path, "GraphML")
    titles: dict[str, str] = {}
    defaults: Attributes = {}
    for key in root.findall("{*}key"):
        title = "label" if key.get("yfiles.type") == "nodegraphics" else key.get("attr.name", key.get("id", ""))
        titles[key.get("id", "")] = title
        if key.get("for", "all") in ("edge", "all") and (default := key.findtext("{*}default")):
            defaults |= _telling_default(title, default, defaults)

    def attributes(element: Element) -> Attributes:
        items = ((item.get("key", ""), "".join(item.itertext()).strip()) for item in element.findall("{*}data"))
        return {titles.get(key, key): text for key, text in items if text}

    if graph.get("edgedefault") is None and any(not edge.get("directed") for edge in graph.findall("{*}edge")):
        settings.warn(f"{path}: the graph has no edgedefault, so its edges are read as directed")
    pending = [(graph, True)]  # an element, and whether edges are directed in the graph round it
    while pending:
        element, directed = pending.pop()
        tag = _tag(element)
        if tag == "graph":
            directed = drawing.is_directed("edgedefault", element.get("edgedefault"), _KINDS, directed)
        elif tag == "node":
            drawing.add_node(element.get("id"), attributes(element))
        elif tag == "edge":
            own = drawing.is_directed("an edge's 'directed'", element.get("directed"), _TRUTHS, directed)
            drawing.add_edge(
                element.get("source"), element.get("target"), own, defaults | attributes(element) | _arrows(element)
            )
        elif tag in ("hyperedge", "locator"):
            raise drawing.error(f"a {tag} cannot be read; list every edge in this file, with a source and a target")
        else:
            continue
        pending += [(child, directed) for child in reversed(element)]
    return drawing


def _telling_default(title: str, default: str, known: Attributes) -> Attributes:
    """Every edge gets a copy of the defaults, so only a few that could matter are kept."""
    matters = hints_at_direction(title) or switched_off(title, [default])
    return {title: default.strip()} if matters and len(known) < 4 else {}


def _arrows(edge: Element) -> Attributes:
    """yEd calls every edge directed, whatever arrowheads it is drawn with."""
    arrows = edge.find("{*}data/*/{*}Arrows")
    if arrows is None:
        return {}
    back, forth = (arrows.get(end, "none") != "none" for end in ("source", "target"))
    return {"drawn direction": "both" if back == forth else "forward" if forth else "backward"}


def _gexf(graph: Element, path: str, settings: Settings) -> Drawing:
    drawing = Drawing(path, "GEXF")
    titles = {
        (group.get("class"), item.get("id")): item.get("title", "")
        for group in graph.findall("{*}attributes")
        for item in group
    }
    defaults: Attributes = {}
    for item in graph.iterfind("{*}attributes[@class='edge']/*"):
        if default := item.findtext("{*}default"):
            defaults |= _telling_default(item.get("title", ""), default, defaults)

    def attributes(element: Element) -> Attributes:
        found = {"label": element.get("label", "")}
        for item in element.findall("{*}attvalues/{*}attvalue"):
            key = item.get("for", item.get("id", ""))
            found[titles.get((_tag(element), key), key)] = item.get("value", "")
        return {key: value for key, value in found.items() if value}

    if graph.get("mode") == "dynamic":
        settings.warn(f"{path}: the graph changes over time, and every edge that it ever has is read")
    directed = drawing.is_directed("defaultedgetype", graph.get("defaultedgetype"), _GEXF_KINDS, False)
    for node in graph.iterfind(".//{*}node"):
        drawing.add_node(node.get("id"), attributes(node))
    for edge in graph.iterfind(".//{*}edge"):
        own = drawing.is_directed("an edge's type", edge.get("type"), _GEXF_KINDS, directed)
        drawing.add_edge(edge.get("source"), edge.get("target"), own, defaults | attributes(edge))
    return drawing
