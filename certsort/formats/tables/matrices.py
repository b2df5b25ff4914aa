"""An origin-destination matrix: facilities down the side and along the top, and a volume where they meet."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from certsort.formats.settings import Settings, quoted, some
from certsort.formats.tables.headings import plain, roles_of, volume_rank
from certsort.formats.tables.table import SEARCHED, Row, Sheet, Table, Unreadable
from certsort.formats.tables.volumes import amount, amounts

MATRIX = "a matrix"
_TOTAL = re.compile(r"(grand |row |column )?(totals?|sum)|all|summe|gesamt(ergebnis)?|total general")
_NOTHING = frozenset({"", ".", "na", "nan", "n/a", "null"})


class Frame(NamedTuple):
    top: int  # the index of the row of names
    side: int  # the column of names
    header: list[str]


def find_matrix(rows: Sequence[Row]) -> Frame | None:
    """Where names along a row come again down a column, or the corner says from and to, with numbers between."""
    for top, (_, header) in enumerate(rows[:SEARCHED]):
        first = next(column for column, cell in enumerate(header) if cell)
        below = rows[top + 1][1] if top + 1 < len(rows) else [""]
        cornerless = len(below) == len(header) + 1 and below[0] == header[0] != ""  # as R writes it
        sides = range(max(first - 1, 0), min(first + 2, len(header) - 2))  # the corner may be empty
        for frame in [Frame(top, 0, ["", *header])] if cornerless else [Frame(top, side, header) for side in sides]:
            if _is_matrix(rows, frame):
                return frame
        headings = [cell for cell in header if not cell.endswith(":") and roles_of(cell)]
        if len(headings) > 1:
            break  # the header of an ordinary table
    return None


def _is_matrix(rows: Sequence[Row], frame: Frame) -> bool:
    top, side, header = frame
    columns = [cell for cell in header[side + 1 :] if cell and not _is_total(cell)]
    names = set(columns)
    if len(names) < 2 or (len(names) < len(columns) and any(map(_is_number, names))):
        return False
    below = [cells for _, cells in rows[top + 1 : top + 1 + 2 * len(names) + SEARCHED] if any(cells[side : side + 1])]
    labels = [cells[side] for cells in below if not _is_total(cells[side])]
    shared = len(names.intersection(labels))
    if header[side] and header[side] in labels:  # it is the first of the names along the top, and no corner
        return False
    if len(set(_ends(header[side]))) < 2 or any(roles_of(name) or volume_rank(name) for name in names - set(labels)):
        if shared < 2 or 2 * shared < min(len(names), len(labels)):
            return False
        # Rows of numbered facilities can look like this by chance, so such a matrix has to be square.
        if all(map(_is_number, names)) and (_is_number(header[side]) or len(set(labels)) < len(labels)):
            return False
    cells = [cell for row in below[:20] for cell in row[side + 1 : side + 20] if cell]
    return 2 * sum(map(_is_number, cells)) > len(cells)


def _is_total(cell: str) -> bool:
    return len(cell) < 20 and cell != "ALL" and bool(_TOTAL.fullmatch(plain(cell)))


def _is_number(cell: str) -> bool:
    return amount(cell, ".") is not None or amount(cell, ",") is not None


def _ends(corner: str) -> list[str]:
    """The ends that a corner such as "from \\ to" names, the rows' first."""
    roles = (roles_of(word)[:1] for word in plain(corner[:80]).split() if len(word) > 1)
    return [role[0] for role in roles if role in (("origin",), ("destination",))]


def _is_triangle(pairs: list[Row], names: list[str]) -> bool:
    """Half a matrix may stand for a symmetric one."""
    place = {name: index for index, name in enumerate(names)}
    sides = {place[a] < place[b] if a in place else None for _, (a, b, _) in pairs}
    return sides in ({True}, {False}) and len(names) > 2 and 3 * len(pairs) > len(names) * (len(names) - 1)


def unfolded(sheet: Sheet, settings: Settings) -> Sheet:
    """A matrix as a table with a row for each pair that has a volume. Any other sheet is left as it is."""
    if (frame := find_matrix(sheet.rows)) is None:
        return sheet
    top, side, header = frame
    table = Table(sheet, header, sheet.rows[top + 1 :], {})
    values = amounts(table, (cell for _, cells in table.rows for cell in cells[side + 1 :]), settings)
    pairs: list[Row] = []
    skipped = [cell for cell in header[side + 1 :] if _is_total(cell)]
    for number, cells in table.rows:
        name = cells[side] if side < len(cells) else ""
        if _is_total(name) or (not name and _is_total(next(filter(None, cells)))):
            skipped.append(name or next(filter(None, cells)))
            continue
        for column, cell in enumerate(cells[side + 1 :], side + 1):
            other = header[column] if column < len(header) else ""
            if cell.lower() in _NOTHING or values.get(cell) == 0 or _is_total(other) or name == other != "":
                continue
            if not name or not other:
                raise table.error(number, f"{quoted(cell)} in column {column + 1} lacks a facility beside or above it")
            if cell not in values:
                what = cell if isinstance(cell, Unreadable) else quoted(cell)
                raise table.error(number, f"the matrix holds {what} under {quoted(other)}; write a number, or nothing")
            pairs.append((number, [name, other, repr(values[cell])]))
    if skipped:
        table.warn(None, f"{some(dict.fromkeys(skipped))} is skipped as a total", settings)
    if not pairs:
        raise table.error(None, "the matrix holds no volume between two facilities")
    above = [cell for _, cells in sheet.rows[max(top - 1, 0) : top] for cell in cells[side + 1 :] if cell]
    under = [] if any(table.rows[0][1][side + 1 :]) else table.rows[0][1]  # where pandas says what the rows are
    rows_are = _ends(" ".join([*under, header[side], *header[:side]]))[:1]
    turned = rows_are == ["destination"] or (not rows_are and len(set(above)) == 1 and _ends(above[0]) == ["origin"])
    ends = ["destination", "origin"] if turned else ["origin", "destination"]
    if turned:
        table.warn(sheet.rows[top][0], "by the headings, each row is a destination and each column an origin", settings)
    elif _is_triangle(pairs, [cell for cell in header[side + 1 :] if cell and not _is_total(cell)]):
        table.warn(None, "only half of the matrix is filled, and each pair is read one way, row to column", settings)
    shape = f"{MATRIX} with a row for each {ends[0]}"
    return replace(sheet, rows=[(sheet.rows[top][0], [*ends, "volume"]), *pairs], delimiter=None, shape=shape)
