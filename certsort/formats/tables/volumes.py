"""Volumes. They never change the least target, but a route of volume 0 may be one that nobody meant to serve."""

import math
import re
from collections.abc import Iterable

from certsort.formats.settings import Settings, quoted
from certsort.formats.tables.headings import volume_rank
from certsort.formats.tables.table import Table

_GROUPING = re.compile(r"(?<=\d)[ '’\u202f](?=\d{3})")
_WRITTEN = {
    mark: re.compile(rf"\+?(\d*|[1-9]\d{{0,2}}([{other}]\d\d\d?)*[{other}]\d{{3}})([{mark}]\d*)?([eE][-+]?\d{{1,3}})?")
    for mark, other in (".,", ",.")
}
_NOTHING = frozenset("-–—")  # how a spreadsheet's accounting format shows 0


def amount(text: str, mark: str) -> float | None:
    """A number of at least 0, where `mark` stands before the decimals."""
    if text in _NOTHING:
        return 0
    if not _WRITTEN[mark].fullmatch(text := _GROUPING.sub("", text)):
        return None
    try:
        value = float(text.replace("," if mark == "." else ".", "").replace(",", "."))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def amounts(table: Table, cells: Iterable[str], settings: Settings) -> dict[str, float]:
    """The value of each cell that is a number. The cells together decide between a decimal point and a comma."""
    texts = dict.fromkeys(cells)
    point, comma = ({text: value for text in texts if (value := amount(text, mark)) is not None} for mark in ".,")
    if len(point) != len(comma) or table.sheet.delimiter in (",", None):
        return max(point, comma, key=len)
    if unclear := next((text for text in point if point[text] != comma.get(text)), None):
        table.warn(None, f"the volume {quoted(unclear)} is read as {point[unclear]:g}", settings)
    return point


def row_volumes(table: Table, settings: Settings) -> tuple[int, dict[int, float]] | None:
    """The column of volumes, and by row those that are numbers."""
    if "volume" in table.chosen:
        columns = [table.one("volume")]
    else:
        taken = table.used.union(table.roles.get("ignore", ()))
        ranks = {c: rank for c, cell in enumerate(table.header) if c not in taken and (rank := volume_rank(cell))}
        columns = sorted(ranks, key=ranks.__getitem__)
    for column in columns:
        values = amounts(table, table.values(column), settings)
        found = {row[0]: values[cell] for row, cell in zip(table.rows, table.values(column)) if cell in values}
        if "volume" in table.chosen:
            return column, found
        if 2 * len(found) > sum(map(bool, table.values(column))) and not _only_numbers_rows(table, column, found):
            return column, found
    return None


def _only_numbers_rows(table: Table, column: int, found: dict[int, float]) -> bool:
    """Under "flow" may stand each flow's size, or its number."""
    counting = any(all(value == number for number, value in enumerate(found.values(), first)) for first in (0, 1))
    return counting and column in table.roles.get("commodity", ())
