"""xls, the binary workbook of Excel 97 to 2003, through xlrd."""

import io
from collections.abc import Iterator, Sequence
from typing import Any

from certsort.checker import BadInput, Rejected
from certsort.formats.tables.table import tidy
from certsort.formats.workbooks.grids import Budget, Grid, date_text, error_text, number_text


def xls_grids(data: bytes, path: str, budget: Budget) -> Iterator[Grid]:
    import xlrd  # type: ignore[import-untyped, unused-ignore]
    from xlrd.compdoc import CompDoc  # type: ignore[import-untyped, unused-ignore]

    log = io.StringIO()  # xlrd would print its remarks
    try:
        _refuse_loops(CompDoc(data, logfile=log).SSAT)
        book = xlrd.open_workbook(
            file_contents=data, logfile=log, formatting_info=True, on_demand=True, ragged_rows=True
        )
        for index in range(book.nsheets):
            yield _grid(book, book.sheet_by_index(index), budget)
            book.unload_sheet(index)
    except (BadInput, Rejected, MemoryError):
        raise
    except Exception as error:  # xlrd has no family of errors: a damaged record raises whatever it happens to
        raise BadInput(
            f"{path}: not an xls workbook, or a damaged or password-protected one ({str(error)[:100]!r})"
        ) from None


def _refuse_loops(following: Sequence[int]) -> None:
    """xlrd follows the chain of a small stream's sectors without looking for a loop."""
    first_seen: dict[int, int] = {}
    for start in range(len(following)):
        sector = start
        while 0 <= sector < len(following) and sector not in first_seen:
            first_seen[sector], sector = start, following[sector]
        if first_seen.get(sector) == start:
            raise ValueError("its sectors form a loop")


def _grid(book: Any, sheet: Any, budget: Budget) -> Grid:
    import xlrd

    grid = Grid(sheet.name, bool(sheet.visibility), budget)
    for row in range(sheet.nrows):
        budget.spend(1 + sheet.row_len(row))
        for column, (kind, value) in enumerate(zip(sheet.row_types(row), sheet.row_values(row))):
            if kind == xlrd.XL_CELL_TEXT:
                text = tidy(value)
                if not value:
                    grid.empty_formula = grid.empty_formula or row + 1
            elif kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                style = book.format_map.get(book.xf_list[sheet.cell_xf_index(row, column)].format_key)
                code, dated = ((style and style.format_str) or "")[:255], kind == xlrd.XL_CELL_DATE
                text = date_text(value, bool(book.datemode), code) if dated else number_text(value, code)
            elif kind == xlrd.XL_CELL_BOOLEAN:
                text = "TRUE" if value else "FALSE"
            elif kind == xlrd.XL_CELL_ERROR:
                text = error_text(xlrd.error_text_from_code.get(value, ""))
            else:
                continue
            grid.put(row + 1, column, text)
    grid.merged = [(left, top + 1, bottom) for top, bottom, left, _ in sheet.merged_cells]
    grid.hidden_rows = [range(row + 1, row + 2) for row, about in sorted(sheet.rowinfo_map.items()) if about.hidden]
    return grid
