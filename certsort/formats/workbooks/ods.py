"""ods, the spreadsheet of OpenDocument."""

import re
from collections import deque
from collections.abc import Iterator

from certsort.formats.tables.table import Dated, tidy
from certsort.formats.workbooks.archives import Archive, Event, inside, unprefixed
from certsort.formats.workbooks.grids import UNCOMPUTED, Budget, Grid, clock_text, error_text, number_text

_DURATION = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def ods_grids(archive: Archive, budget: Budget) -> Iterator[Grid]:
    events, style, hidden, spreadsheet = archive.events("content.xml"), "", set(), False
    for tag, prefixed, _ in events:
        attributes = unprefixed(prefixed)
        spreadsheet |= tag == "spreadsheet"
        if tag == "style":
            style = attributes.get("name", "")
        elif tag == "table-properties" and attributes.get("display") == "false":
            hidden.add(style)
        elif tag == "table" and spreadsheet:
            budget.spend(100)
            grid = Grid(attributes.get("name", ""), attributes.get("style-name") in hidden, budget)
            _fill(grid, inside(events, "table"))
            yield grid
    if not spreadsheet:
        raise ValueError("it is another kind of document")


def _count(attributes: dict[str, str], key: str) -> int:
    if (count := int(attributes.get(key, 1))) < 1:
        raise ValueError(f"{key} is {count}")
    return count


def _fill(grid: Grid, events: Iterator[Event]) -> None:
    number = 1
    for tag, prefixed, _ in events:
        if tag == "table-row":
            attributes = unprefixed(prefixed)
            numbers = range(number, number + _count(attributes, "number-rows-repeated"))
            _fill_rows(grid, numbers, inside(events, tag))
            if attributes.get("visibility", "visible") != "visible" and number in grid.rows:
                grid.hidden_rows.append(numbers)
            number = numbers.stop


def _fill_rows(grid: Grid, numbers: range, events: Iterator[Event]) -> None:
    column = 0
    for tag, prefixed, _ in events:
        if tag in ("table-cell", "covered-table-cell"):
            attributes = unprefixed(prefixed)
            columns = range(column, column + _count(attributes, "number-columns-repeated"))
            text, column = _value(attributes, _shown(inside(events, tag), grid.budget)), columns.stop
            if not text or tag == "covered-table-cell":
                continue
            for number in numbers:
                for place in columns:
                    grid.put(number, place, text)
            if (height := _count(attributes, "number-rows-spanned")) > 1:
                grid.merged.append((columns[0], numbers[0], numbers[0] + height - 1))


def _shown(events: Iterator[Event], budget: Budget) -> str | None:
    """The paragraphs of a cell, without its comments and drawings. None if it has none."""
    lines = []
    for tag, _, _ in events:
        if not tag:
            continue
        pieces, within = [], inside(events, tag)
        for inner, attributes, text in within:
            if inner == "ruby-text":  # how to pronounce it, in Japanese
                deque(inside(within, inner), 0)
            elif inner == "s":
                budget.spend((spaces := _count(unprefixed(attributes), "c")) // 8)
                text = " " * spaces
            pieces.append({"tab": "\t", "line-break": "\n"}.get(inner, text))
        if tag in ("p", "h"):
            lines.append("".join(pieces))
    return "\n".join(lines) if lines else None


def _value(attributes: dict[str, str], shown: str | None) -> str:
    kind = attributes.get("value-type", "string")  # LibreOffice adds a second one, which can say "error"
    key = "value" if kind in ("float", "percentage", "currency") else f"{kind}-value"
    if kind == "error":
        return error_text(shown or "")
    if (saved := attributes.get(key)) is None or (kind == "string" and shown and not saved):
        return UNCOMPUTED if shown is None and "formula" in attributes else tidy(shown or "")
    if key == "value":
        if shown is None and "formula" in attributes and not float(saved or 0):  # a writer's stand-in for the value
            return UNCOMPUTED
        return number_text(float(saved), shown=tidy(shown) if shown and not re.search("E[-+]|##", shown) else None)
    if kind == "date" and saved.isprintable():
        return Dated.of(saved[:40].replace("T", " "))
    if kind == "time" and (match := _DURATION.fullmatch(saved)):
        return clock_text(sum(float(part or 0) * unit for part, unit in zip(match.groups(), (86_400, 3600, 60, 1))))
    return saved.upper() if kind == "boolean" else tidy(saved)
