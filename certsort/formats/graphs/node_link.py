"""networkx's node-link JSON."""

import json
from typing import Any

from certsort.checker import BadInput
from certsort.formats.graphs.drawings import Attributes, Drawing
from certsort.formats.settings import Settings, quoted


def read_node_link(text: str, path: str, settings: Settings) -> Drawing:
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise BadInput(f"{path}: not JSON: {error}") from None
    keys = [key for key in ("links", "edges") if isinstance(data, dict) and isinstance(data.get(key), list)]
    if len(keys) != 1 or not isinstance(data.get("nodes", []), list):
        raise BadInput(f"{path}: expected node-link JSON, with a list under either 'links' or 'edges'")
    drawing = Drawing(path, "node-link JSON")
    directed = data.get("directed", "problem" in data or None)  # an instance's own edges are directed
    if directed is None:
        settings.warn(f'{path}: it does not say "directed": true, so every edge is read in both directions')
    stated = None if directed is None else str(directed)
    directed = drawing.is_directed('"directed"', stated, {"true": True, "false": False, "1": True, "0": False}, False)
    for index, node in enumerate(data.get("nodes", [])):
        node = node if isinstance(node, dict) else {"id": node}
        drawing.add_node(_node_name(node.get("id", index), f"{path}: nodes[{index}]"), _attributes(node, "id"))
    for index, edge in enumerate(data[keys[0]]):
        place = f"{path}: {keys[0]}[{index}]"
        ends = [edge.get("source"), edge.get("target")] if isinstance(edge, dict) else edge
        if not isinstance(ends, list) or len(ends) != 2 or None in ends:
            raise BadInput(f"{place}: expected an object with a source and a target")
        attributes = _attributes(edge, "source", "target") if isinstance(edge, dict) else {}
        drawing.add_edge(_node_name(ends[0], place), _node_name(ends[1], place), directed, attributes)
    return drawing


def _attributes(item: dict[str, Any], *others: str) -> Attributes:
    return {
        key: str(value) for key, value in item.items() if key not in others and isinstance(value, str | int | float)
    }


def _node_name(value: Any, place: str) -> str:
    if isinstance(value, list) and not any(isinstance(item, list | dict) for item in value):
        return str(tuple(value))  # as the node was in Python
    if type(value) not in (str, int, float):
        raise BadInput(f"{place}: expected the name of a node, not {quoted(json.dumps(value))}")
    return str(value)
