"""A table: the rows of a text file or a sheet, and the header among them that gives the columns their roles."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from certsort.checker import BadInput
from certsort.formats.settings import Settings, quoted, some
from certsort.formats.tables.headings import is_plain_end, may_be_name, plain, roles_of

Row = tuple[int, list[str]]  # its number as the user sees it, and its cells
Roles = dict[str, list[int]]
Kind = Callable[[Roles], bool]  # do these columns make a table of the kind that is wanted?

SEARCHED = 60  # rows in which to look for the header
_PADDING = " \t\r\n\v\f\0\x1a\x85\xa0\u1680\u200e\u200f\u2028\u2029\u202f\u205f\u2060\u3000\ufeff"
_PADDING += "".join(map(chr, range(0x2000, 0x200C)))
ERROR_VALUES = frozenset(
    {"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!"}
    | {"#NV", "#BEZUG!", "#WERT!", "#VALEUR!", "#NOM?", "#N/D", "#¡REF!", "#¡VALOR!", "#N/B", "#VERW!", "#WAARDE!"}
)


class Unreadable(str):
    """Stands for a cell that holds no name, and says why. It is refused only if its column is used."""

    __slots__ = ()


class Dated(Unreadable):
    """A workbook's date or time. It is no name, but it may put the stops in order."""

    __slots__ = ("written",)
    written: str

    @classmethod
    def of(cls, written: str) -> "Dated":
        cell = cls(f"a date or time ({written}); if it is a name, format the cell as text and type it again")
        cell.written = written
        return cell


class Formatted(str):
    """A workbook's number that is shown otherwise. As a name it is what is `shown`, unless that is not known."""

    __slots__ = ("shown",)
    shown: str | None


def tidy(text: str) -> str:
    """A name as it was typed, less the padding round it and the differences that nobody can see or type."""
    if isinstance(text, Unreadable):
        return text
    text = text.strip(_PADDING)
    return text if text.isascii() else unicodedata.normalize("NFC", text).replace("\xa0", " ")


@dataclass(frozen=True, eq=False)
class Sheet:
    place: str
    rows: Sequence[Row]  # tidy, and none of them empty
    delimiter: str | None = None  # None in a workbook
    name: str = ""
    hidden: bool = False
    doubts: tuple[tuple[int, str], ...] = ()  # warnings, each with its row, in case the sheet is read
    shape: str = ""  # what the file was, if these rows were made from another layout


@dataclass
class Table:
    sheet: Sheet
    header: list[str]
    rows: Sequence[Row]
    roles: Roles
    chosen: set[str] = field(default_factory=set)  # the roles that the user gave
    used: set[int] = field(default_factory=set)  # the columns that have been read
    moments: dict[int, dict[str, Any]] = field(default_factory=dict)  # by column, its cells as times, once parsed
    remarks: list[str] = field(default_factory=list)  # for the account
    misshown: bool = False  # has a name lost its number format?

    @property
    def width(self) -> int:
        return len(self.header) or max((len(cells) for _, cells in self.rows), default=0)

    def error(self, number: int | None, message: str) -> BadInput:
        return BadInput(f"{self.sheet.place}{'' if number is None else f', row {number}'}: {message}")

    def warn(self, number: int | None, message: str, settings: Settings) -> None:
        settings.warn(str(self.error(number, message)))

    def account(self, shape: str, settings: Settings) -> None:
        """Record how the table was read, once it has been."""
        for number, doubt in self.sheet.doubts:
            self.warn(number, doubt, settings)
        settings.obeyed.update(role for role in self.chosen if self.used.issuperset(self.roles.get(role, ())))
        if self.sheet.shape:
            settings.accounts.append(f"{self.sheet.place} as {self.sheet.shape}")
            return
        unused = (column for column in range(self.width) if column not in self.used)
        left = [column for column in unused if any(self.header[column : column + 1]) or any(self.values(column))]
        settings.accounts.append(
            f"{self.sheet.place} as {shape}, using {some(map(self.heading, sorted(self.used)), 12)}"
            + (f" and leaving out {some(map(self.heading, left), 12)}" if left else "")
        )
        settings.accounts.extend(self.remarks)

    def require(self, number: int, columns: Sequence[int], cells: Sequence[str]) -> None:
        if not all(cells):
            raise self.error(number, f"the column {quoted(self.heading(columns[cells.index('')]))} is empty")

    def heading(self, column: int) -> str:
        return self.header[column] if column < len(self.header) and self.header[column] else f"#{column + 1}"

    def values(self, column: int) -> Iterator[str]:
        return (cells[column] if column < len(cells) else "" for _, cells in self.rows)

    def row_of(self, column: int, cell: str) -> int:
        return next(row[0] for row, value in zip(self.rows, self.values(column)) if value == cell)

    def one(self, role: str, columns: Sequence[int] | None = None) -> int:
        """The column with this role. Of several, empty ones and copies do not count."""
        columns = self.roles[role] if columns is None else columns
        filled = [column for column in columns if any(self.values(column))] or columns[:1]
        if any(a != b for other in filled[1:] for a, b in zip(self.values(filled[0]), self.values(other))):
            headings = [self.heading(column) for column in filled]
            first = headings[0] if headings.count(headings[0]) == 1 else f"#{filled[0] + 1}"
            raise self.error(
                None, f"the columns {some(headings)} could each be the {role}; choose with {flag(role, first)}"
            )
        return filled[0]

    def shown(self, number: int, cell: str, settings: Settings) -> str:
        """A cell as a name."""
        if not isinstance(cell, Formatted):
            return cell
        if cell.shown is None and not self.misshown:
            self.misshown = True
            message = f"the name {cell} is read without its number format, which is too involved to apply"
            self.warn(number, f"{message}; format the names as text", settings)
        return cell.shown or str(cell)

    def records(self, columns: Sequence[int], settings: Settings) -> Iterator[Row]:
        """These columns of every row that has something in them."""
        width = len(self.header) if self.header and self.sheet.delimiter else None
        self.used.update(columns)
        needed, skipped = max(columns) + 1, []
        numeric = {c for role in ("order", "capacity", "room", "open", "closed") for c in self.roles.get(role, ())}
        for number, cells in self.rows:
            if width is not None and len(cells) > width and any(cells[width:]):
                raise self.error(
                    number,
                    f"it has {len(cells)} cells under {width} headings; put a cell that holds "
                    f"{self.sheet.delimiter!r} in double quotes, or give --delimiter",
                )
            padded = cells if len(cells) >= needed else cells + [""] * (needed - len(cells))
            picked = [padded[column] for column in columns]
            for index, (column, cell) in enumerate(zip(columns, picked)):
                if type(cell) is Formatted and column not in numeric:
                    picked[index] = self.shown(number, cell, settings)
                elif isinstance(cell, Unreadable) or cell in ERROR_VALUES:
                    cause = cell if isinstance(cell, Unreadable) else f"the spreadsheet error {cell}"
                    raise self.error(number, f"the column {quoted(self.heading(column))} holds {cause}")
            if any(picked):
                yield number, picked
            else:
                skipped.append(number)
        if skipped:
            more = f", like {len(skipped) - 1:,} more" if skipped[1:] else ""
            headings = some(map(self.heading, columns))
            self.warn(skipped[0], f"skipped{more}: there is nothing under {headings}", settings)


def has_ends(roles: Roles) -> bool:
    return "origin" in roles and "destination" in roles


def lists_edges(roles: Roles) -> bool:
    return has_ends(roles) or len(roles.get("via", ())) == 2  # node 1, node 2


def lists_capacities(roles: Roles) -> bool:
    return "facility" in roles and ("capacity" in roles or "room" in roles)


def flag(role: str, heading: str) -> str:
    """The option that gives a column its role, as it is typed."""
    text = f"{role}={heading}"
    return f"--column {text if re.fullmatch(r'[A-Za-z0-9_=]+', text) else quoted(text)}"


def find_table(sheet: Sheet, kind: Kind, settings: Settings, *, numbered: bool = False) -> Table | None:
    """The table under the first row that reads as a header of this kind. Rows above it are titles.

    With `numbered`, the columns that the user gave by number count too.
    """
    top, found, most = sheet.rows[:SEARCHED], None, 0
    settled = len(top)
    for index, (_, cells) in enumerate(top):
        if index > settled or (found and any(">" in cell or "→" in cell for cell in cells)):
            break
        roles, chosen = assign_roles(cells, settings, numbered=numbered)
        known = {column for columns in roles.values() for column in columns}
        if not kind(roles) or (index == settled and (len(known) <= most or any(map(str.isdigit, cells)))):
            continue
        if not chosen and _is_data(cells, roles, top, settings):
            continue
        found, most = (index, roles, chosen), len(known)
        # "Routes" alone may be a title, and "From:, 2024, To:, 2025" a remark, so a later header takes their place.
        others = [cell for column, cell in enumerate(cells) if cell and column not in known]
        labelled = bool(others) and all(cells[c].endswith(":") for c in known if c < len(cells))
        if numbered or (len(known) > 1 and not labelled and not any(cell[0].isdigit() for cell in others)):
            settled = index + (len(known) < len(cells) and not numbered)  # a fuller header may come right under it
    if found is None:
        return None
    index, roles, chosen = found
    return Table(sheet, sheet.rows[index][1], sheet.rows[index + 1 :], roles, chosen)


def _is_data(cells: list[str], roles: Roles, rows: Sequence[Row], settings: Settings) -> bool:
    """Is it a row of names that read as headings? Unlike headings, names come again."""
    known = {cells[column] for columns in roles.values() for column in columns}
    if all(map(may_be_name, known)):
        if not settings.header:
            return True
    elif settings.header:
        return False
    return any(row != cells and not known.isdisjoint(row) for _, row in rows)


def numbered_column(heading: str) -> int | None:
    return int(heading[1:]) - 1 if re.fullmatch(r"#[1-9][0-9]{0,4}", heading) else None


def assign_roles(header: Sequence[str], settings: Settings, *, numbered: bool) -> tuple[Roles, set[str]]:
    roles: Roles = {}
    for role, heading in settings.columns:
        if (column := numbered_column(heading)) is not None:
            columns = [column] if numbered else []
        else:
            columns = [column for column, cell in enumerate(header) if cell and _same(cell, heading)]
        if columns:
            roles.setdefault(role, []).extend(columns)
            settings.found_columns.add((role, heading))
    chosen, taken = set(roles), {column for columns in roles.values() for column in columns}
    for column, cell in enumerate(header):
        if cell and column not in taken:
            for role in roles_of(cell):
                if role not in chosen:
                    roles.setdefault(role, []).append(column)
    for role in {"origin", "destination"} & roles.keys() - chosen:
        roles[role] = [column for column in roles[role] if is_plain_end(header[column])] or roles[role]
        # "Origin hub" is a stop on the way if there is an origin, and otherwise it is the origin.
        if vias := [column for column in roles.pop("via", ()) if column not in roles[role]]:
            roles["via"] = vias
    return roles, chosen


def _same(cell: str, heading: str) -> bool:
    return (plain(cell) or cell) == (plain(heading) or heading)
