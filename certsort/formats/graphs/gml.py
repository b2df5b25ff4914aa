"""GML. networkx refuses a repeated edge, which real files have, and overlooks an edge's own direction."""

import html
import re
from html.entities import html5

from certsort.checker import BadInput
from certsort.formats.graphs.drawings import ID, Attributes, Drawing
from certsort.formats.settings import quoted

Entries = list[tuple[str, "str | Entries"]]

_TOKEN = re.compile(r'#[^\r\n]*|"[^"]*"|[\[\]"]|[^\s\[\]"]+')
_ENTITY = re.compile(r"&(#\d{1,7}|#x[0-9a-fA-F]{1,6}|\w{1,30});")
_TRUTHS = {"1": True, "0": False, "true": True, "false": False}


def read_gml(text: str, path: str) -> Drawing:
    graphs = _lists(_entries(text, path), "graph")
    if len(graphs) != 1:
        raise BadInput(f"{path}: expected GML with one graph, and there are {len(graphs)}")
    drawing = Drawing(path, "GML", usual_names=("label", "name", ID))  # a GML id is only ever a number
    directed = drawing.is_directed("'directed'", _values(graphs[0]).get("directed"), _TRUTHS, False)
    for node in map(_values, _lists(graphs[0], "node")):
        drawing.add_node(node.pop("id", None), node)
    for entries in _lists(graphs[0], "edge"):
        edge = _values(entries)
        own = drawing.is_directed("an edge's 'directed'", edge.pop("directed", None), _TRUTHS, directed)
        if any("sourceArrow" in style or style.get("arrow") == "both" for style in _styles(entries)):
            edge["drawn direction"] = "both"
        drawing.add_edge(edge.pop("source", None), edge.pop("target", None), own, edge)
    return drawing


def _styles(entries: Entries) -> list[Attributes]:
    return list(map(_values, _lists(entries, "graphics")))


def _lists(entries: Entries, wanted: str) -> list[Entries]:
    return [value for key, value in entries if key.lower() == wanted and isinstance(value, list)]


def _values(entries: Entries) -> Attributes:
    return {
        key.lower() if key.lower() == "directed" else key: value for key, value in entries if isinstance(value, str)
    }


def _entries(text: str, path: str) -> Entries:
    """Keys and values in turn, where a value is a number, a string in quotes, or more of the same in brackets."""
    opened: list[Entries] = [[]]
    key = None
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] == "#":
            continue
        if key is None and token == "]" and len(opened) > 1:
            opened.pop()
        elif key is None and (token[0].isalpha() or token[0] == "_"):
            key = token
        elif key is None or token in ("]", '"'):
            line = len((text[: match.start()] + ".").splitlines())
            expected = "a key" if key is None else f"a value for {quoted(key)}"
            raise BadInput(f"{path}, line {line}: not GML: expected {expected}, not {quoted(token)}")
        else:
            value: str | Entries = [] if token == "[" else _unescaped(token.strip('"'))
            opened[-1].append((key, value))
            key = None
            if isinstance(value, list):
                opened.append(value)
            if len(opened) > 100:
                raise BadInput(f"{path}: the GML is nested more than 100 deep")
    if key is not None or len(opened) > 1:
        raise BadInput(f"{path}: the GML ends too soon")
    return opened[0]


def _unescaped(text: str) -> str:
    """Only a whole entity counts: a browser would also find &not in &notes;."""
    return _ENTITY.sub(lambda e: html.unescape(e[0]) if e[1][0] == "#" else html5.get(e[0][1:], e[0]), text)
