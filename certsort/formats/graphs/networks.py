"""Which format a network's file has. Each graph format gives a drawing, and anything else is a table of edges."""

import os
import re
from typing import TYPE_CHECKING

from certsort.formats.decoding import decode, glimpse
from certsort.formats.settings import Settings
from certsort.formats.tntp import is_tntp

if TYPE_CHECKING:
    from certsort.formats.graphs.drawings import Drawing

_GML = re.compile(rb"(?m)^[ \t]*graph\s*\[")


def read_drawing(data: bytes, path: str, settings: Settings) -> "Drawing | None":
    """The graph in a file, or None if it is no graph file."""
    suffix, start = os.path.splitext(path.lower().removesuffix(".gz"))[1], glimpse(data)
    if is_tntp(data):
        return None
    if suffix in (".graphml", ".gexf", ".xml") or start.startswith(b"<"):
        from certsort.formats.graphs.xml_graphs import read_xml_graph

        return read_xml_graph(data, path, settings)
    if suffix == ".json" or start.startswith(b"{"):
        from certsort.formats.graphs.node_link import read_node_link

        return read_node_link(decode(data, path, settings), path, settings)
    if suffix == ".gml" or _GML.search(start):
        from certsort.formats.graphs.gml import read_gml

        return read_gml(decode(data, path, settings), path)
    return None
