"""Rows under a header that are not data: totals, comments, units, a footer, and the header again."""

import re
from collections.abc import Sequence
from dataclasses import replace

from certsort.formats.settings import Settings, quoted
from certsort.formats.tables.stops import has_stops
from certsort.formats.tables.table import Row, Table

_TOTAL = re.compile(r"(?i)((grand |sub-? ?)?totals?|.+ total):?|\(\d+ rows?( affected)?\)")
_UNIT = re.compile(r"\([^,>→|;]*\)|-")
_COMMENT = re.compile(r"#+(\s+\D|$)")  # "#12" and "# 12" may be the number of a store


def without_remarks(table: Table, settings: Settings) -> Table:
    """The table with only its data. Anything else but a repeated header is left out with a warning."""

    def is_route(cell: str) -> bool:
        return has_stops(cell) or bool(settings.stop_separator and settings.stop_separator in cell)

    if table.sheet.shape:
        return table
    header = [cell.casefold() for cell in table.header if cell]
    if all(len(cell) == 1 for cell in header):  # under the headings s and t, there may well be a row s, t
        header = []
    footer = len(table.rows)
    while footer and len(cells := _filled(table.rows[footer - 1])) == 1 and " " in cells[0] and not is_route(cells[0]):
        footer -= 1
    footer = _after_gap(table.rows, footer)

    named = {column for columns in table.roles.values() for column in columns}
    kept, remarks = [], []
    for index, row in enumerate(table.rows):
        first = next(filter(None, row[1]))
        if first.casefold() in header and sorted(again := list(map(str.casefold, _filled(row)))) == sorted(header):
            if again != header:  # files that were joined end to end
                raise table.error(row[0], "the headings come again in another order; give every part the same columns")
        elif (
            index >= footer
            or (first.casefold() in header and all(row[1][c : c + 1] == table.header[c : c + 1] for c in named))
            or (table.sheet.delimiter and _COMMENT.match(first) and row[1][0])
            or (
                _TOTAL.fullmatch(first) and not is_route(first) and not re.search(r"[^\W\d]", "".join(_filled(row)[1:]))
            )
            or (index == 0 and header and all(map(_UNIT.fullmatch, _filled(row))))
        ):
            remarks.append(row)
        else:
            kept.append(row)
    if remarks:
        more = f", like {len(remarks) - 1:,} more" if remarks[1:] else ""
        message = f"skipped{more}: {quoted(_filled(remarks[0])[0])} starts a total or a remark"
        table.warn(remarks[0][0], message, settings)
    return replace(table, rows=kept)


def _filled(row: Row) -> list[str]:
    return list(filter(None, row[1]))


def _after_gap(rows: Sequence[Row], start: int) -> int:
    """The first row from `start` on that has an empty row above it."""
    return next((i for i in range(max(start, 1), len(rows)) if rows[i][0] > rows[i - 1][0] + 1), len(rows))
