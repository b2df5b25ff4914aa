"""A plan for the people who carry it out: its sort rules as CSV, all its tables as xlsx, or its lanes as GraphML."""

import csv
import io
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from certsort.checker import BadInput
from certsort.formats.atomic import FileName, write_bytes
from certsort.formats.lanes.lookup import Lookup, csv_text, xml_text
from certsort.formats.lanes.records import Cell, PlanTables, Rows
from certsort.formats.lanes.ways import plan_lanes
from certsort.model.instance import Instance, as_instance

__all__ = ["SUFFIXES", "csv_text", "plan_lanes", "require_plan_suffix", "write_plan", "xml_text"]

SUFFIXES = (".csv", ".xlsx", ".graphml")
_SHEET_ROWS = 2**20


def write_plan(instance: Instance | dict[str, Any], certificate: Any, path: FileName) -> None:
    """Write the plan of a result or a certificate, once it is verified, as .csv, .xlsx or .graphml.

    If the result came from a starting plan, a workbook also lists the changes.
    """
    suffix, instance = require_plan_suffix(path), as_instance(instance)
    try:
        tables = PlanTables(instance, certificate)
        Lookup(instance).require_legible({name for lane in tables.lanes for name in lane}, suffix)
        if suffix == ".graphml":
            content = _graphml(tables)
        else:
            content = _csv(tables.rules()) if suffix == ".csv" else _xlsx(tables.all())
    except BadInput as error:
        raise BadInput(f"{path}: {error}") from None
    except OSError as error:  # a workbook's sheets pass through temporary files
        raise BadInput(f"{path}: cannot write: {error.strerror or error}") from None
    write_bytes(path, content)


def require_plan_suffix(path: FileName) -> str:
    suffix = os.path.splitext(os.fspath(path).lower().removesuffix(".gz"))[1]
    if suffix not in SUFFIXES:
        raise BadInput(f"{path}: the name of a plan must end in {', '.join(SUFFIXES)}")
    return suffix


def _csv(rows: Rows) -> bytes:
    text, table = io.StringIO(), [list(map(str, row)) for row in rows]
    # Where Excel splits at semicolons, a name such as "a;=1" must not fall apart.
    quoting = csv.QUOTE_ALL if any(";" in cell or "\t" in cell for row in table for cell in row) else csv.QUOTE_MINIMAL
    csv.writer(text, quoting=quoting).writerows(map(csv_text, row) for row in table)  # type: ignore[arg-type]
    content = text.getvalue()
    return content.encode("ascii" if content.isascii() else "utf-8-sig", "backslashreplace")  # Excel needs the mark


def _cell_text(text: str) -> str | None:
    """In a workbook, _x0041_ stands for A, unless its first sign is spelled in the same way."""
    return re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", xml_text(text)) or None


def _xlsx(sheets: Mapping[str, Rows]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    longest = max(len(str(cell)) for rows in sheets.values() for row in rows for cell in row)
    if max(map(len, sheets.values())) > _SHEET_ROWS or longest > 32767:
        raise BadInput("the plan has more rows, or a longer cell, than a sheet holds; write it as .csv")
    book = Workbook(write_only=True)

    def cells(sheet: Any, row: Sequence[Cell], font: Font | None = None) -> Iterator[Any]:
        for value in row:
            value = "unlimited" if value is None else value
            cell = WriteOnlyCell(sheet, _cell_text(value) if isinstance(value, str) else value)
            if value and isinstance(value, str):
                cell.data_type = "s"  # or openpyxl would take =A1 for a formula
            elif isinstance(value, int):
                cell.number_format = "#,##0"
            if font:
                cell.font = font
            yield cell

    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        sheet.auto_filter.ref = f"A1:{'ABCDEF'[len(rows[0]) - 1]}{len(rows)}"
        for letter, column in zip("ABCDEF", zip(*rows[:1000])):
            sheet.column_dimensions[letter].width = min(max(len(str(value)) for value in column) + 4, 60)
        sheet.append(list(cells(sheet, rows[0], Font(bold=True))))
        for row in rows[1:]:
            sheet.append(list(cells(sheet, row)))
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _graphml(tables: PlanTables) -> bytes:
    import networkx as nx

    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_nodes_from((xml_text(name), {"sort_points": tables.used[name]}) for name in tables.instance.facilities)
    graph.add_edges_from((xml_text(u), xml_text(v), {"commodities": tables.flows[u, v]}) for u, v in tables.lanes)
    graph.add_edges_from((xml_text(u), xml_text(v), {"volume": load}) for (u, v), load in tables.carried().items())
    file = io.BytesIO()
    nx.write_graphml(graph, file)
    return file.getvalue()
