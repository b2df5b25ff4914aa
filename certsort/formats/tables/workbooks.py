"""The sheets of an xlsx workbook, as text that reads as the cells do on the screen."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from certsort.checker import BadInput, Rejected
from certsort.checker.limits import limit, over_limit
from certsort.formats.settings import quoted
from certsort.formats.tables.table import Dated, Row, Sheet, Unreadable, tidy
from certsort.formats.xml_safety import refuse_document_type

_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_UNCOMPUTED = re.compile(
    rb'<c r="([A-Z]{1,3})(\d{1,7})"(?![^<>]*t="str")[^<>]*+><f[^<>]*+>(?:[^<>]*+</f>)?(?:<v ?/>|<v></v>)?</c>'
)


def read_workbook(data: bytes, path: str, wanted: str | None) -> list[Sheet]:
    """The visible sheets, and the one that is asked for by name even if it is hidden."""
    from openpyxl import load_workbook

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        _inspect(archive, len(data), path)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            cells = CellBudget(len(data))
            return [
                Sheet(f"{path}, sheet {quoted(sheet.title)}", list(_rows(archive, sheet, cells)), name=sheet.title)
                for sheet in book.worksheets
                if sheet.sheet_state == "visible" or sheet.title.casefold() == (wanted or "").casefold()
            ]
    except (BadInput, MemoryError):
        raise
    except Rejected as error:
        raise BadInput(f"{path}: {error}") from None
    except Exception as error:  # openpyxl has no family of errors: a damaged part raises whatever it happens to
        raise BadInput(f"{path}: not an xlsx workbook, or a damaged one ({str(error)[:100]!r})") from None


class CellBudget:
    """A few bytes can repeat a long text, or name a far-off cell and so make every cell before it."""

    def __init__(self, size: int) -> None:
        self.left = limit("EXPANSION") * max(size // 8, 2**13)

    def spend(self, cells: int) -> None:
        self.left -= cells
        if self.left < 0:
            raise over_limit("EXPANSION", "times that the workbook grows when its cells are filled in")


def _inspect(archive: zipfile.ZipFile, size: int, path: str) -> None:
    """Refuse a bomb before openpyxl sees it. zipfile stops each part at the size that is declared for it."""
    total = sum(part.file_size for part in archive.infolist())
    if total > limit("BYTES"):
        raise over_limit("BYTES", "bytes in the workbook after decompression")
    if total > max(2**24, limit("EXPANSION") * size):
        raise over_limit("EXPANSION", "times that the workbook grows when decompressed")
    for part in archive.infolist():
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise BadInput(f"{path}: the part {quoted(part.filename)} is compressed in a way that xlsx does not allow")
        with archive.open(part) as file:
            content = b"".join(iter(lambda: file.read(2**20), b""))  # in pieces, in case the size lies
        if not refuse_document_type(content, path) and content.lstrip(b"\xef\xbb\xbf").startswith(b"<?xml"):
            raise BadInput(f"{path}: the part {quoted(part.filename)} is damaged")


def _rows(archive: zipfile.ZipFile, sheet: Any, budget: CellBudget) -> Iterator[Row]:
    from openpyxl.utils import column_index_from_string

    # openpyxl's streaming reader shows merged cells and formulas without a value as gaps, and a gap means "no stop".
    source = archive.read(sheet._worksheet_path)
    budget.spend(len(source) // 100)  # several sheets may share one part
    merged: dict[int, list[int]] = {}
    uncomputed: dict[int, list[int]] = {}
    for letters, top, bottom in _MERGED.findall(source):
        budget.spend(max(int(bottom) - int(top), 0))
        for number in range(int(top) + 1, int(bottom) + 1):
            merged.setdefault(number, []).append(column_index_from_string(letters.decode()) - 1)
    for letters, row in _UNCOMPUTED.findall(source) if b"<f" in source else ():
        uncomputed.setdefault(int(row), []).append(column_index_from_string(letters.decode()) - 1)

    sheet.reset_dimensions()  # some programs declare a wrong size
    above: list[str] = []
    for number, row in enumerate(sheet.iter_rows(), 1):
        budget.spend(1 + len(row) + sum(len(cell.value) for cell in row if type(cell.value) is str) // 100)
        cells = ["" if cell.value is None else _text(cell) for cell in row]
        filled = any(cells)
        for column in (*merged.get(number, ()), *uncomputed.get(number, ())):
            budget.spend(max(column + 1 - len(cells), 0))
            cells += [""] * (column + 1 - len(cells))
        for column in merged.get(number, ()):
            cells[column] = above[column] if column < len(above) else ""
            budget.spend(len(cells[column]) // 100)
        for column in uncomputed.get(number, ()):
            cells[column] = Unreadable("a formula that was never computed; open the workbook and save it again")
        if filled or number in uncomputed:
            yield number, cells
        above = cells


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, str):
        return tidy(
            re.sub("_x(00[01][0-9A-F])_", lambda code: chr(int(code[1], 16)), value) if "_x" in value else value
        )
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Dated.of(str(value))
    if abs(value) < 10**16 and value == int(value):
        zeros = cell.number_format or ""  # a postcode shown as 007 is 007
        return str(int(value)).zfill(len(zeros) if set(zeros) == {"0"} else 0)
    return str(value)
