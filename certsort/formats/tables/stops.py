"""A route in one cell: stops between separators, or a list in brackets."""

import ast
import json
import re
import warnings

from certsort.formats.settings import quoted
from certsort.formats.tables.table import tidy

_SEPARATORS = {
    ">": re.compile(r"(?:(?<![-=–—])[-=–—]++)?>+|[→⟶➔➜➝➞⇒]"),
    "|": re.compile(r"\|"),
    ";": re.compile(";"),
}
_ANY = re.compile("[>→⟶➔➜➝➞⇒|;]")
_ARROW = re.compile("[>→⟶➔➜➝➞⇒]")
_STRING = r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\""""
# One item of a list: quoted; or as numpy prints its numbers and strings; or bare.
_ITEM = re.compile(
    rf"""\s*+(?:({_STRING})|np\.\w+\((?:({_STRING})|(-?\d+))\)|([^,'"\s][^,]*+))\s*+(?:,|$|(?<=\s)(?=['"]))""", re.S
)


class Unclear(ValueError):
    """The cell cannot be read as a route. The reader adds the place."""


def looks_like_route(cell: str) -> bool:
    """Is it beyond doubt a route? A semicolon or a bar could also be a delimiter."""
    return bool(_ARROW.search(cell)) or (_is_list(cell) and "," in cell)


def has_stops(cell: str) -> bool:
    return bool(_ANY.search(cell)) or (_is_list(cell) and (cell[0] == "[" or "," in cell))


def is_label(cell: str) -> bool:
    """Could it be a route's name, as "Leeds > York" can be, and not all its stops?"""
    return not _is_list(cell) and len(_ANY.findall(cell)) < 2


def split_stops(cell: str, separator: str | None = None) -> list[str]:
    cell = cell.replace("&gt;", ">")  # copied from the source of a web page
    if _is_list(cell):
        cell = cell[1:-1].strip()
        if cell.startswith(("‘", "“")):  # a word processor has curled the quotes
            cell = re.sub(r"(?<!\w)[‘’“”]|[‘’“”](?!\w)", '"', cell)
        if cell.startswith(("'", '"', "np.")) or ("," in cell and not separator and not _ARROW.search(cell)):
            return _whole(_list_items(cell), cell)
        if not cell:
            return []
    if separator:
        return _whole(cell.split(separator.strip() or None), cell)
    if "<" in cell and (both := re.search(r"<[-=–—]*+>", cell)):
        raise Unclear(f"a route runs one way, and this one holds {quoted(both[0])}; write a row for each direction")
    marks = [mark for mark in "|;" if mark in cell] + [">"] * bool(_ARROW.search(cell))
    if len(marks) > 1:
        raise Unclear(
            f"the route {quoted(cell)} holds both {marks[-1]!r} and {marks[0]!r}; "
            "say which one separates the stops with --stop-separator"
        )
    return _whole(_SEPARATORS[marks[0]].split(cell) if marks else [cell], cell)


def likely_separator(cell: str) -> str:
    return next((mark for mark in (",", " - ", "–", "/", "-", "\\", ":", " ") if mark in cell), "-").strip() or " "


def _is_list(cell: str) -> bool:
    """Do the brackets at its ends belong together? In "(North) Leeds > York (South)" they do not."""
    if cell[:1] + cell[-1:] not in ("[]", "()"):
        return False
    inner = cell[1:-1].lstrip()
    closing = inner.find(cell[-1])
    return closing < 0 or inner.startswith(("'", '"')) or cell[0] in inner[:closing]


def _list_items(text: str) -> list[str]:
    items, place = [], 0
    while place < len(text):
        match = _ITEM.match(text, place)
        if not match:
            raise Unclear(f"the list is malformed at {quoted(text[place:])}")
        string, bare = match[1] or match[2], (match[4] or "").strip()
        if bare in ("...", "…"):
            raise Unclear("the list was cut short when it was printed; save it in full")
        if bare.startswith(("(", "[")) and not bare.count(")") + bare.count("]"):
            raise Unclear(f"the list holds other lists, as at {quoted(text[place:])}; write one name for each stop")
        items.append(_unquote(string) if string else match[3] or match[4])
        place = match.end()
    return items


def _unquote(string: str) -> str:
    if "\\" not in string:
        return string[1:-1]
    try:
        return str(json.loads(string))
    except ValueError:
        try:
            with warnings.catch_warnings(action="ignore"):  # Python keeps an unknown escape, and complains
                return str(ast.literal_eval(string))
        except (ValueError, SyntaxError):
            raise Unclear(f"the name {quoted(string)} has a malformed escape") from None


def _whole(parts: list[str], cell: str) -> list[str]:
    stops = list(map(tidy, parts))
    if len(stops) > 2 and not stops[-1] and cell[-1] in ";|,":  # a separator after every stop, the last one too
        stops.pop()
    if not all(stops):
        raise Unclear(f"the route {quoted(cell)} has an empty stop")
    return stops
