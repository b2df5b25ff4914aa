"""xlsx, in Transitional or Strict Open XML, with any prefixes."""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from urllib.parse import unquote

from certsort.formats.tables.table import Dated, tidy
from certsort.formats.workbooks.archives import Archive, Event, inside
from certsort.formats.workbooks.grids import UNCOMPUTED, Budget, Grid, date_text, error_text, number_text, shows_date

_BUILT_IN = (  # number formats, as far as they matter here; any other is too involved to apply
    dict.fromkeys([*range(14, 18), *range(27, 37), *range(50, 59), *range(71, 82)], "d")
    | dict.fromkeys([*range(18, 23), 45, 47], "h")
    | {0: "", 1: "0", 2: "0.00", 46: "[h]", 49: "@"}
)
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?([0-9]{1,10})")
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_TRUE = ("1", "true")


@dataclass
class Book:
    """What the sheets have in common."""

    strings: list[str] = field(default_factory=list)
    styles: list[str] = field(default_factory=list)  # each number format
    since_1904: bool = False
    stale: bool = False  # the program that wrote it asks for the formulas to be computed


def xlsx_grids(archive: Archive, budget: Budget) -> Iterator[Grid]:
    main = next((part for kind, part in _related(archive, "").values() if kind == "officeDocument"), "xl/workbook.xml")
    related, book, sheets = _related(archive, main), Book(), []
    for tag, attributes in archive.elements(main):
        if tag == "sheet":
            budget.spend(100)
            sheets.append(attributes)
        book.since_1904 |= attributes.get("date1904") in _TRUE
        book.stale |= attributes.get("fullCalcOnLoad") in _TRUE
    parts = {kind: f"xl/{kind}.xml" for kind in ("sharedStrings", "styles")} | dict(related.values())
    if parts["sharedStrings"] in archive:
        book.strings = list(_strings(archive.events(parts["sharedStrings"]), budget))
    if parts["styles"] in archive:
        book.styles = _styles(archive, parts["styles"])
    if not sheets:
        raise ValueError("it has no sheets")
    for sheet in sheets:
        kind, part = related.get(sheet.get("id", ""), ("", ""))
        if kind == "worksheet":
            grid = Grid(_unescaped(sheet.get("name", "")), sheet.get("state", "visible") != "visible", budget)
            _fill(grid, archive.events(part), book)
            yield grid
        elif not kind and sheet.get("state", "visible") == "visible":
            raise ValueError(f"the sheet {sheet.get('name')} is missing")


def _related(archive: Archive, part: str) -> dict[str, tuple[str, str]]:
    """By id, the kind and the name of each part that this one points to."""
    folder, name = posixpath.split(part)
    listing, found = posixpath.join(folder, "_rels", f"{name}.rels"), {}
    for tag, link in archive.elements(listing) if listing in archive else ():
        if tag == "Relationship":
            target = posixpath.normpath(posixpath.join("/", folder, unquote(link["Target"]).replace("\\", "/")))
            found[link["Id"]] = link["Type"].rpartition("/")[2], target.lstrip("/")
    return found


def _strings(events: Iterator[Event], budget: Budget) -> Iterator[str]:
    for tag, _, _ in events:
        if tag == "si":
            budget.spend(8)
            yield _unescaped(_rich_text(inside(events, "si")))


def _rich_text(events: Iterator[Event]) -> str:
    pieces, within, phonetic = [], False, False
    for tag, _, text in events:
        if tag in ("rPh", "/rPh"):  # how to pronounce it, in Japanese
            phonetic = tag == "rPh"
        elif tag:
            within = tag == "t"
        elif within and not phonetic:
            pieces.append(text)
    return "".join(pieces)


def _unescaped(text: str) -> str:
    if "_x" in text:  # each escape is a unit of UTF-16
        units = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text).encode("utf-16-le", "surrogatepass")
        text = units.decode("utf-16-le", "surrogatepass")
    return tidy(text)


def _styles(archive: Archive, part: str) -> list[str]:
    """Of a style, only the number format matters."""
    formats = {str(number): code for number, code in _BUILT_IN.items()}
    used, section = [], ""
    for tag, attributes in archive.elements(part):
        if tag in ("numFmts", "cellXfs", "/numFmts", "/cellXfs"):
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            formats[attributes.get("numFmtId", "")] = attributes.get("formatCode", "")[:255]
        elif (section, tag) == ("cellXfs", "xf"):
            used.append(attributes.get("numFmtId", "0"))
    return [formats.get(number, "?") for number in used]


@cache
def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _place(reference: str) -> tuple[int, int]:
    if not (match := _REFERENCE.fullmatch(reference)):
        raise ValueError(f"{reference} is no cell")
    return int(match[2]), _column(match[1].upper())


def _corners(reference: str) -> tuple[int, int, int, int]:
    first, _, last = reference.partition(":")
    return *_place(first), *_place(last or first)


def _fill(grid: Grid, events: Iterator[Event], book: Book) -> None:
    number, column = 0, -1  # a row or a cell that does not say where it is follows the one before
    for tag, attributes, _ in events:
        if tag == "row":
            previous, number, column = number, int(float(attributes.get("r", number + 1))), -1
            grid.budget.spend(max(number - previous, 1))
            if attributes.get("hidden") in _TRUE:
                grid.budget.spend(8)
                grid.hidden_rows.append(range(number, number + 1))
        elif tag == "c":
            number, column = _place(attributes["r"]) if "r" in attributes else (number, column + 1)
            text, formula = _cell(inside(events, "c"), attributes, book)
            grid.put(number, column, text)
            if text is UNCOMPUTED and formula.get("t") == "array":  # it would have filled a whole range
                top, left, bottom, right = _corners(formula.get("ref") or attributes["r"])
                for row in range(top, bottom + 1):
                    grid.budget.spend(1)
                    for place in range(left, right + 1):
                        grid.put(row, place, text)
        elif tag == "mergeCell":
            top, left, bottom, _right = _corners(attributes["ref"])
            grid.budget.spend(16)
            grid.merged.append((left, top, bottom))


def _cell(events: Iterator[Event], attributes: dict[str, str], book: Book) -> tuple[str, dict[str, str]]:
    """The cell's text, and the attributes of its formula."""
    kind, saved, formula = attributes.get("t", "n"), None, None
    for tag, own, _ in events:
        if tag == "v":
            saved = "".join(text for _, _, text in inside(events, "v"))
        elif tag == "is":
            kind, saved = "str", _rich_text(inside(events, "is")) or None
        elif tag == "f":
            formula = own
    if kind != "str" and saved is not None:
        saved = saved.strip() or None  # only a text can be empty
    # XlsxWriter saves 0 for a formula, in place of the value that it cannot compute.
    if formula is not None and (saved is None or (book.stale and kind == "n" and saved == "0")):
        return UNCOMPUTED, formula
    return ("" if saved is None else _value(saved, kind, int(attributes.get("s") or 0), book)), {}


def _value(saved: str, kind: str, style: int, book: Book) -> str:
    if kind == "s":
        if not 0 <= int(saved) < len(book.strings):
            raise ValueError(f"it lacks the shared string {saved}")
        return book.strings[int(saved)]
    if kind in ("str", "inlineStr"):
        return _unescaped(saved)
    if kind == "b":
        return "TRUE" if saved.lower() in _TRUE else "FALSE"
    if kind == "e":
        return error_text(saved)
    if kind == "d":
        return Dated.of(tidy(saved[:40]).removeprefix("T")) if saved.isprintable() else error_text("")
    if kind != "n":
        raise ValueError(f"a cell has the unknown type {kind}")
    shown = book.styles[style] if 0 <= style < len(book.styles) else ""
    if shows_date(shown):
        return date_text(float(saved), book.since_1904, shown)
    if saved.isdecimal() and len(saved) > 15:  # a tracking number has more digits than a float keeps
        return saved
    return number_text(float(saved), shown)
