"""A sheet while it is filled in, and the text of its cells."""

import datetime
import math
import re
from dataclasses import dataclass, field
from functools import lru_cache

from certsort.checker.limits import limit, over_limit
from certsort.formats.tables.table import Dated, Formatted, Row, Unreadable, tidy

UNCOMPUTED = Unreadable("a formula that was never computed and has no saved value; open the workbook and save it again")
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\[\]]*\]|general')
_PIECE = re.compile(r'"[^"]+"|\\.|[-0# ()]')
_DIGITS = re.compile(rf"((?:(?![0#])(?:{_PIECE.pattern}))*+[0#](?:{_PIECE.pattern})*+)(?:\.(0+))?")


class Budget:
    """A few bytes can repeat a long text, or name a far-off cell and so make every cell before it."""

    def __init__(self, size: int) -> None:
        self.left = limit("EXPANSION") * max(size // 8, 2**13)

    def spend(self, cells: int) -> None:
        """An empty cell costs 1, and takes 8 bytes."""
        self.left -= cells
        if self.left < 0:
            raise over_limit("EXPANSION", "times that the workbook grows when its cells are filled in")


@dataclass
class Grid:
    """Rows count from 1, as on the screen, and columns from 0."""

    name: str
    hidden: bool
    budget: Budget
    rows: dict[int, list[str]] = field(default_factory=dict)
    merged: list[tuple[int, int, int]] = field(default_factory=list)  # a column, and its first and last row
    hidden_rows: list[range] = field(default_factory=list)
    empty_formula: int | None = None  # the first row with one, where the format does not say if it was computed

    def put(self, number: int, column: int, text: str) -> None:
        if not text:
            return
        cells = self.rows.setdefault(number, [])
        missing = max(column + 1 - len(cells), 0)
        self.budget.spend(missing + 5 + 15 * (not cells) + 30 * (type(text) is not str) + len(text) // 4)
        cells += [""] * missing
        cells[column] = text

    def finished(self) -> list[Row]:
        """A merged cell counts in each of its rows that holds anything."""
        for column, top, bottom in self.merged:
            self.budget.spend(max(bottom - top, 0))
            if text := next(iter(self.rows.get(top, [])[column : column + 1]), ""):
                for number in filter(self.rows.__contains__, range(top + 1, bottom + 1)):
                    self.put(number, column, text)
        return sorted(self.rows.items())

    def doubts(self) -> tuple[tuple[int, str], ...]:
        found = []
        if hidden := [number for span in self.hidden_rows for number in span if number in self.rows]:
            found.append(
                (hidden[0], f"it is hidden or filtered out, and is read all the same ({len(hidden):,} in all)")
            )
        if self.empty_formula:
            message = "a formula's saved value is empty; if it was never computed, open the workbook and save it again"
            found.append((self.empty_formula, message))
        return tuple(found)


@lru_cache(256)
def shows_date(style: str) -> bool:
    return bool(re.search("[dmyhs]", _LITERAL.sub("", style.lower())))


def number_text(value: float, style: str = "", shown: str | None = None) -> str:
    """The number in plain digits, and with it what its format shows, if that is something else."""
    text = str(int(value) if math.isfinite(value) and abs(value) < 10**16 and value == int(value) else value)
    if (shown := shown or _applied(style, value, text)) == text:
        return text
    cell = Formatted(shown if shown and shown.isdecimal() and float(shown) == value else text)
    cell.shown = shown
    return cell


def _applied(style: str, value: float, text: str) -> str | None:
    """Formats of digits and fixed text, as postcodes and sites' numbers have. Separators depend on the locale."""
    if style.lower() in ("", "general", "@"):
        return text
    style, *others = style.split(";")
    if others and (most := re.match(r"\[<=(\d+)\]", style)):
        style = style[most.end() :] if value <= int(most[1]) else others[0]
    if not (0 < value < 10**15 and (match := _DIGITS.fullmatch(style))):
        return None
    whole, _, decimals = f"{value * (1 + 1e-15):.{len(match[2] or '')}f}".partition(".")  # a half rounds up
    digits, parts = list(whole.lstrip("0")), _PIECE.findall(match[1])
    first = next(index for index, part in enumerate(parts) if part in "0#")
    for index, part in reversed(list(enumerate(parts))):
        if part in "0#":
            taken = digits if index == first else digits[-1:]
            parts[index], digits = "".join(taken) or part.strip("#"), digits[:-1]
        else:
            parts[index] = part.strip('"').removeprefix("\\")
    return tidy("".join(parts) + (decimals and f".{decimals}"))


def date_text(days: float, since_1904: bool, style: str) -> str:
    if not 0 <= days < 2_900_000:
        return Unreadable(f"the number {days:g} in the format of a date")
    if days < 4 or re.search(r"(?i)\[[hms]+\]", style):  # a time of day, which in a timetable may be 25:10
        return clock_text(days * 86_400)
    start = datetime.datetime(1904, 1, 1) if since_1904 else datetime.datetime(1899, 12, 30)
    moment = start + datetime.timedelta(milliseconds=round(days * 86_400_000))
    return Dated.of(str(moment if days % 1 or "h" in style.lower() else moment.date()))


def clock_text(seconds: float) -> str:
    minutes, second = divmod(round(seconds), 60)
    return Dated.of(f"{minutes // 60:02}:{minutes % 60:02}:{second:02}")


def error_text(error: str) -> str:
    return Unreadable(f"the spreadsheet error {error[:20] if error.isprintable() else ''}".strip())
