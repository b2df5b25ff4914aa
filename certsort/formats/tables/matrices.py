"""An origin-destination matrix: facilities down the side and along the top, and a volume where they meet."""

import math
import re
from collections import Counter
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from certsort.formats.settings import Settings, quoted, some
from certsort.formats.tables.headings import plain, roles_of, volume_rank
from certsort.formats.tables.table import ERROR_VALUES, SEARCHED, Row, Sheet, Table, Unreadable
from certsort.formats.tables.volumes import amount, amounts

MATRIX = "a matrix"
_TOTAL = re.compile(r"(grand |row |column )?(totals?|sum)|all|summe|gesamt(ergebnis)?|total general")
_DIRECTION = re.compile(
    r"(?i)entr[yi]|exit|arriv|depart[eui]|board|alight|send|receiv|bound|ziel|\b(rows?|col(umn)?s?|von|nach)\b|[>→↓\\]"
)
_NOTHING = frozenset({"", ".", "na", "nan", "n/a", "null"})


class Frame(NamedTuple):
    top: int  # the index of the row of names
    side: int  # the column of names
    header: list[str]


def find_matrix(rows: Sequence[Row]) -> Frame | None:
    """Where names along a row come again down a column, or the corner says from and to, with numbers between."""
    rows = _names_first(rows)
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


def _names_first(rows: Sequence[Row]) -> Sequence[Row]:
    """Where the rows' names stand on the right, under an empty corner, they are moved to the left."""
    last = rows[-1][1] if rows else []
    if len(last) < 3 or _is_number(last[-1]) or not all(_is_number(cell) for cell in last[:-1] if cell):
        return rows
    right = len(last) - 1
    if not any(last[-1] in cells[:right] and not any(cells[right:]) for _, cells in rows[:SEARCHED]):
        return rows
    return [
        (number, [*(cells[right : right + 1] or [""]), *cells[:right], *cells[right + 1 :]]) for number, cells in rows
    ]


def _is_matrix(rows: Sequence[Row], frame: Frame) -> bool:
    top, side, header = frame
    columns = [cell for cell in header[side + 1 :] if cell and not _is_total(cell)]
    names = set(columns)
    if len(names) < 2 or (len(names) < len(columns) and any(map(_is_number, names))):
        return False
    below = [cells for _, cells in rows[top + 1 :] if any(cells[side : side + 1])]
    labels = [cells[side] for cells in below if not _is_total(cells[side])]
    shared = len(names.intersection(labels)) + len(_respelled(names, labels))
    if header[side] and header[side] in labels:  # it is the first of the names along the top, and no corner
        return False
    if len(set(_ends(header[side]))) < 2 or any(roles_of(name) or volume_rank(name) for name in names - set(labels)):
        if shared < 2 or 2 * shared < min(len(names), len(labels)):
            return False
        # Rows of numbered facilities can look like this by chance, so such a matrix has to be square.
        if all(map(_is_number, names)) and (_is_number(header[side]) or len(set(labels)) < len(labels)):
            return False
    cells = [cell for row in below for cell in row[side + 1 :] if cell]
    return 2 * sum(count for cell, count in Counter(cells).items() if _is_number(cell)) > len(cells)


def _respelled(names: Iterable[str], labels: Iterable[str]) -> dict[str, str]:
    """The names along the top that the side has in another case or punctuation, as R makes New.York of New York."""
    top, side = dict.fromkeys(names), dict.fromkeys(labels)
    spellings: dict[str, tuple[list[str], list[str]]] = {}
    for end, (own, other) in enumerate([(top, side), (side, top)]):
        for name in own:
            if name not in other and not _is_number(name) and (words := plain(name)):
                spellings.setdefault(words, ([], []))[end].append(name)
    return {above[0]: beside[0] for above, beside in spellings.values() if len(above) == len(beside) == 1}


def _remarks(table: Table, side: int, labels: list[str], values: Container[str]) -> set[int]:
    """The columns that hold text and no number, under a heading that is no row's name."""
    named, header = {"", *labels}, table.header
    others = {column for column in range(side + 1, len(header)) if header[column] not in named}
    texts, numbers = set[int](), set[int]()
    for _, cells in table.rows:
        for column, cell in enumerate(cells):
            if column in others and cell.lower() not in _NOTHING:
                meant = cell in values or isinstance(cell, Unreadable) or cell in ERROR_VALUES
                (numbers if meant else texts).add(column)
    return texts - numbers


def may_be_matrix(rows: Sequence[Row]) -> bool:
    """Is it a block of numbers, perhaps with names above or beside it? Nothing then says what the numbers are."""
    cells = [cell for _, row in rows[1:SEARCHED] for cell in row[1:] if cell]
    return len(rows) > 1 and len(rows[-1][1]) > 2 and bool(cells) and all(map(_is_number, cells))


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


def _margins(table: Table, side: int, values: dict[str, float]) -> set[str]:
    """The names of an outer row or column that holds the sums of the others, whatever it is called."""
    top = {c: name for c, name in enumerate(table.header) if c > side and name and not _is_total(name)}
    rows = [cells for _, cells in table.rows if any(cells[side : side + 1]) and not _is_total(cells[side])]
    grid = [[values.get(cells[c]) if c < len(cells) else None for c in top] for cells in rows]

    def sums(names: list[str], lines: Sequence[Sequence[float | None]], across: list[str]) -> Iterator[str]:
        for end in (0, len(names) - 1) if len(names) > 2 else ():
            parts = [(line[end], [v for at, v in enumerate(line) if v and at != end]) for line in lines]
            known = [(total or 0, terms) for total, terms in parts if total is not None or names[end] in across]
            fits = all(math.isclose(total, sum(terms), rel_tol=0.005) for total, terms in known)
            if fits and len(known) >= max(len(lines) - 1, 2) and any(terms[1:] for _, terms in known):
                yield names[end]

    above, beside = list(top.values()), [cells[side] for cells in rows]
    found = [*sums(above, grid, beside), *sums(beside, list(zip(*grid)), above)]
    return {name for name in found if found.count(name) == (name in above) + (name in beside)}


def _is_turned(table: Table, top: int, side: int, settings: Settings) -> bool:
    """Is each row a destination? Words about direction that do not settle it are a reason to ask."""
    for role, where in settings.columns:
        if role in ("origin", "destination") and where in ("rows", "columns"):
            settings.found_columns.add((role, where))
            settings.obeyed.add(role)
            return (role == "origin") != (where == "rows")
    rows, header = table.sheet.rows, table.header
    above = {cell for _, cells in rows[max(top - 1, 0) : top] for cell in cells[side + 1 :] if cell}
    under = [] if any(table.rows[0][1][side + 1 :]) else table.rows[0][1]  # where pandas says what the rows are
    corner = " ".join([*under, header[side], *header[:side]])
    if ends := _ends(corner)[:1] or (len(above) == 1 and [end for end in _ends(*above) if len(_ends(*above)) == 1]):
        turned = ends == ["destination" if _ends(corner) else "origin"]
        if turned:
            table.warn(rows[top][0], "by the headings, each row is a destination and each column an origin", settings)
        return turned
    names = set(header) - {""}
    notes = [row for row in table.rows if not any(row[1][side + 1 :]) and names.isdisjoint(row[1])]
    for number, text in [
        *((number, " ".join(cells)) for number, cells in [*rows[:top], *notes]),
        (rows[top][0], corner),
    ]:
        if _DIRECTION.search(text) or _ends(text)[:1] == ["destination"] or any(map(_ends, above)):
            raise table.error(
                number,
                f"{quoted(text.strip())} may say which way the matrix runs; write 'from/to' or 'to/from' in its "
                "corner, or for flows give --column origin=rows or --column origin=columns",
            )
    return False


def unfolded(sheet: Sheet, settings: Settings) -> Sheet:
    """A matrix as a table with a row for each pair that has a volume. Any other sheet is left as it is."""
    if (frame := find_matrix(sheet.rows)) is None:
        return sheet
    top, side, header = frame
    table = Table(sheet, header, [], {})
    table.header = header = [table.shown(sheet.rows[top][0], cell, settings) for cell in header]
    table.rows = [
        (number, [table.shown(number, cell, settings) if c == side else cell for c, cell in enumerate(cells)])
        for number, cells in _names_first(sheet.rows)[top + 1 :]
    ]
    labels = list(table.values(side))
    if respelled := _respelled(header[side + 1 :], labels):
        name, label = next(iter(respelled.items()))
        message = f"{quoted(name)} is read as {quoted(label)}, as the side spells it ({len(respelled):,} in all)"
        table.warn(sheet.rows[top][0], message, settings)
        table.header = header = [*header[: side + 1], *(respelled.get(cell, cell) for cell in header[side + 1 :])]
    values = amounts(table, (cell for _, cells in table.rows for cell in cells[side + 1 :]), settings)
    if remarks := _remarks(table, side, labels, values):
        table.warn(None, f"{some(header[c] for c in sorted(remarks))} holds no number, and is skipped", settings)
    pairs: list[Row] = []
    totals = {*filter(_is_total, [*header[side + 1 :], *labels]), *_margins(table, side, values)}
    skipped = [cell for cell in header[side + 1 :] if cell in totals]
    for number, cells in table.rows:
        name = cells[side] if side < len(cells) else ""
        if name in totals or (not name and _is_total(next(filter(None, cells)))):
            skipped.append(name or next(filter(None, cells)))
            continue
        for column, cell in enumerate(cells[side + 1 :], side + 1):
            other = header[column] if column < len(header) else ""
            if cell.lower() in _NOTHING or values.get(cell) == 0 or other in totals or name == other != "":
                continue
            if column in remarks:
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
    ends = ["destination", "origin"] if _is_turned(table, top, side, settings) else ["origin", "destination"]
    if _is_triangle(pairs, [cell for cell in header[side + 1 :] if cell and cell not in totals]):
        table.warn(None, "only half of the matrix is filled, and each pair is read one way", settings)
    shape = f"{MATRIX} with a row for each {ends[0]}"
    return replace(sheet, rows=[(sheet.rows[top][0], [*ends, "volume"]), *pairs], delimiter=None, shape=shape)
