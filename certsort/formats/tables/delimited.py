"""CSV, TSV and TXT files: the delimiter is the one under which the file has a header."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from certsort.checker import BadInput
from certsort.formats.decoding import decode
from certsort.formats.settings import Settings, quoted
from certsort.formats.tables.headings import may_be_name, plain
from certsort.formats.tables.matrices import find_matrix
from certsort.formats.tables.stops import looks_like_route
from certsort.formats.tables.table import SEARCHED, Kind, Row, Sheet, find_table, tidy

NONE = "\ud800"  # a delimiter that no decoded text holds, for files of one column
DELIMITERS = (NONE, "\t", ",", ";", "|")
_MISCUT = re.compile(r"\w[,;\t]\w|[,;|]$")  # in a heading, where a line with another delimiter was cut at spaces
_NAMED = {"tab": "\t", "\\t": "\t", "space": " ", "none": NONE}


def read_delimited(data: bytes, place: str, kind: Kind, settings: Settings) -> Sheet:
    text = decode(data, place, settings)
    settings.obeyed.add("--delimiter")
    delimiter = _NAMED.get(settings.delimiter or "", settings.delimiter)
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise BadInput(f"--delimiter: give one character, or tab, space or none, not {quoted(delimiter)}")
    if declared := re.match(r'(?i)"?sep=([^\r\n"])"?[,;\t ]*(?=[\r\n])', text):
        delimiter, text = delimiter or declared[1], text[declared.end() :]
    if "```" in text:  # pasted from a chat or a README
        text = re.sub(r"(?m)^```\w*(?=\r?$)", "", text)
    if csv.field_size_limit() < len(text):  # the size of the file is limited already, and a route may be very long
        csv.field_size_limit(min(len(text), 2**31 - 1))
    delimiter = delimiter or _find_delimiter(text, place, kind, settings)
    return Sheet(place, list(_rows(text, delimiter, place)), delimiter)


def unwrapped(sheet: Sheet, kind: Kind, settings: Settings) -> Sheet:
    """A spreadsheet that opened a file with the wrong delimiter has each whole line in one cell, and saves it so."""
    if any(any(cells[1:]) for _, cells in sheet.rows) or find_table(sheet, kind, settings):
        return sheet

    def split(rows: Sequence[Row], delimiter: str) -> Sheet:
        lines = ((number, _rows(cells[0], delimiter, sheet.place, strict=False)) for number, cells in rows)
        return replace(sheet, rows=[(number, row) for number, line in lines for _, row in line], delimiter=delimiter)

    fitting = (mark for mark in ",;\t" if find_table(split(sheet.rows[:SEARCHED], mark), kind, settings))
    return split(sheet.rows, delimiter) if (delimiter := next(fitting, None)) else sheet


def _rows(text: str, delimiter: str, place: str, *, strict: bool = True) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for cells in reader:
            cells = list(map(tidy, cells))
            if '="' in (joined := "".join(cells)):  # how an export keeps Excel from dropping the zeros of 007
                cells = [tidy(re.sub(r'^="([^"]*)"$', r"\1", cell)) for cell in cells]
            if any(cells) and not ("--" in joined and not joined.strip("-=+:| ")):  # nor is a ruled line a row
                yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise BadInput(
            f"{place}, row {line}: a double quote is never closed, or text follows the one that closes it; "
            "inside quotes write it twice, or check --delimiter"
        ) from None


def _find_delimiter(text: str, place: str, kind: Kind, settings: Settings) -> str:
    scores: dict[str, tuple[int, int, bool]] = {}
    for delimiter in (*DELIMITERS, " "):
        with suppress(BadInput):
            rows = list(islice(_rows(text[: 2**20], delimiter, place, strict=False), SEARCHED))
            if (delimiter != " " or not scores) and find_matrix(rows):
                return delimiter
            if table := find_table(Sheet(place, rows, delimiter), kind, settings):
                known = {column for columns in table.roles.values() for column in columns}
                start = len(rows) - len(table.rows) - 1
                follows = start > 0 and rows[start - 1][0] + 1 == rows[start][0]
                if delimiter in ";|" and follows and all(may_be_name(table.header[column]) for column in known):
                    known = set()  # more likely the route "s|Hub 1|t", under a header of its own
                # A title such as "Routes from origin to destination" is no header of a file delimited by spaces.
                even = all(len(cells) == len(table.header) > 1 for _, cells in rows)
                if delimiter != " " or (even and not any(map(_MISCUT.search, table.header))):
                    # A lone letter is weak evidence, for it may be a stop of the route "s, t, u".
                    weight = sum(3 if len(plain(table.heading(column))) > 1 else 1 for column in known)
                    scores[delimiter] = weight, len(table.header), delimiter != " "
    if scores.get(NONE) and " " in scores and len(scores) > 2:
        del scores[" "]
    if scores:
        return max(scores, key=scores.__getitem__)

    # No header. Take a delimiter that cuts every line alike and leaves routes whole, or else the commonest.
    def cut(delimiter: str) -> Iterator[list[str]]:
        return (cells for _, cells in _rows(text, delimiter, place, strict=False))

    routes, counts = any(looks_like_route(cells[0]) for cells in cut(NONE)), {NONE: 0}
    for delimiter in filter(text.__contains__, DELIMITERS[1:]):
        widths = Counter(map(len, cut(delimiter)))
        whole = (sum(map(looks_like_route, cells)) == 1 for cells in islice(cut(delimiter), 1, None))
        if len(widths) == 1 and 1 not in widths and (not routes or all(whole)):
            return delimiter
        counts[delimiter] = widths.total() - widths[1]
    best = NONE if routes else max(counts, key=counts.__getitem__)
    return " " if best == NONE and not routes and (not settings.header or settings.network_columns) else best
