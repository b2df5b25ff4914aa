"""A plan for the people who carry it out: where each facility bags each parcel, as CSV or xlsx; or as GraphML."""

import csv
import io
import os
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

from certsort.checker import BadInput, check
from certsort.formats.atomic import FileName, write_bytes
from certsort.formats.graphs.networkx_graphs import no_plan
from certsort.model.instance import Commodity, Instance, Lane, Path, as_instance, certificate_of
from certsort.model.matching import matched
from certsort.model.plans import Changes, Rule

SUFFIXES = (".csv", ".xlsx", ".graphml")
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SHEET_ROWS = 2**20
Sheets = Mapping[str, Sequence[Sequence[str | int]]]


def write_plan(instance: Instance | dict[str, Any], certificate: Any, path: FileName) -> None:
    """Write the plan of a result or a certificate, once it is verified, as .csv, .xlsx or .graphml.

    If the result came from a starting plan, a workbook also lists the lanes to open and to close.
    """
    suffix, changes = require_plan_suffix(path), getattr(certificate, "changes", None)
    instance, certificate = as_instance(instance), certificate_of(certificate)
    if reason := no_plan(certificate):
        raise BadInput(f"{path}: {reason}")
    # Only the plan is written, so a long refutation is not checked again.
    check(instance.with_target(None), plan_alone(certificate))
    plan = certificate["plan"]
    if suffix == ".graphml":
        write_bytes(path, _graphml(instance, plan))
        return
    table = _table(sort_rules(instance, plan))
    if suffix == ".csv":
        write_bytes(path, _csv(table))
        return
    sheets: Sheets = {"plan": table, "sort points": _usage(instance, plan)}
    write_bytes(path, _xlsx({**sheets, "changes": _changes(changes)} if changes else sheets, path))


def plan_alone(certificate: dict[str, Any]) -> dict[str, Any]:
    """A certificate that claims no more than that its plan meets some target."""
    kept = {key: certificate[key] for key in ("version", "problem", "plan") if key in certificate}
    return kept | {"target": 10**17, "answer": "yes"}


def require_plan_suffix(path: FileName) -> str:
    suffix = os.path.splitext(os.fspath(path).lower().removesuffix(".gz"))[1]
    if suffix not in SUFFIXES:
        raise BadInput(f"{path}: the name of a plan must end in {', '.join(SUFFIXES)}")
    return suffix


def plan_lanes(plan: dict[str, Any]) -> list[Lane]:
    return [(str(tail), str(head)) for tail, head in plan["lanes"]]


def witnesses_of(instance: Instance, plan: dict[str, Any]) -> dict[Commodity, Path]:
    """Each commodity's witness in a verified plan, with any loop cut out."""
    found = matched(instance, (tuple(map(str, witness)) for witness in plan["witnesses"]))
    return {commodity: _without_loops(witness) for commodity, witness in found.items()}


def _without_loops(walk: Path) -> Path:
    last = {facility: place for place, facility in enumerate(walk)}
    if len(last) == len(walk):
        return walk
    path = [walk[0]]
    while last[path[-1]] + 1 < len(walk):
        path.append(walk[last[path[-1]] + 1])
    return tuple(path)


def sort_rules(instance: Instance, plan: dict[str, Any]) -> list[Rule]:
    """For each facility and destination, the exceptions and then the usual lane. The first rule that fits applies."""
    parcels: dict[Lane, list[tuple[Commodity, str]]] = {}
    for commodity, witness in witnesses_of(instance, plan).items():
        for tail, head in pairwise(witness):
            parcels.setdefault((tail, commodity.destination), []).append((commodity, head))
    rules = []
    for (facility, destination), passing in sorted(parcels.items()):
        ((usual, count),) = Counter(head for _, head in passing).most_common(1)
        if count < len(passing):
            heads: dict[str, set[str]] = {}
            for commodity, head in passing:
                heads.setdefault(commodity.source, set()).add(head)
            exceptions = {
                Rule(facility, destination, source, " > ".join(route) if len(heads[source]) > 1 else "", head)
                for (source, _, route), head in passing
                if head != usual
            }
            rules += sorted(exceptions)
        rules.append(Rule(facility, destination, "", "", usual))
    return rules


def _table(rules: list[Rule]) -> list[Sequence[str]]:
    rows: list[Sequence[str]] = [("facility", "destination", "source", "route", "bag for"), *rules]
    return rows if any(rule.route for rule in rules) else [(*row[:3], row[4]) for row in rows]


def _usage(instance: Instance, plan: dict[str, Any]) -> list[Sequence[str | int]]:
    used = Counter(tail for tail, _ in plan_lanes(plan))
    rows: list[Sequence[str | int]] = [("facility", "sort points used")]
    return rows + [(name, used[name]) for name in sorted(instance.facilities, key=lambda name: (-used[name], name))]


def _changes(changes: Changes) -> list[Sequence[str]]:
    """Facility by facility, and closings first, since they make the room."""
    rows = [(tail, "close", head) for tail, head in changes.close] + [
        (tail, "open", head) for tail, head in changes.open
    ]
    return [("facility", "change", "bag for"), *sorted(rows)]


def csv_text(cell: str) -> str:
    """A spreadsheet would run a cell that starts like a formula. The apostrophe is its mark for text."""
    return f"'{cell}" if re.match(r"(?!-\d+\Z)'*([\t\r]|\s*[-+=@])", cell) else cell


def _csv(table: list[Sequence[str]]) -> bytes:
    text = io.StringIO()
    # Where Excel splits at semicolons, a name such as "a;=1" must not fall apart.
    quoting = csv.QUOTE_ALL if any(";" in cell or "\t" in cell for row in table for cell in row) else csv.QUOTE_MINIMAL
    csv.writer(text, quoting=quoting).writerows(map(csv_text, row) for row in table)  # type: ignore[arg-type]
    content = text.getvalue()
    return content.encode("ascii" if content.isascii() else "utf-8-sig", "backslashreplace")  # Excel needs the mark


def xml_text(text: str) -> str:
    """XML 1.0 cannot hold most control characters, so they are spelled out."""
    return _NOT_XML.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def _xlsx(sheets: Sheets, path: FileName) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    longest = max(len(str(cell)) for row in sheets["plan"] for cell in row)
    if max(map(len, sheets.values())) > _SHEET_ROWS or longest > 32767:
        raise BadInput(f"{path}: the plan has more rows, or a longer cell, than a sheet holds; write it as .csv")
    book = Workbook(write_only=True)

    def cells(sheet: Any, row: Sequence[str | int], font: Font | None = None) -> Iterator[Any]:
        for value in row:
            cell = WriteOnlyCell(sheet, (xml_text(value) or None) if isinstance(value, str) else value)
            if value and isinstance(value, str):
                cell.data_type = "s"  # or openpyxl would take =A1 for a formula
            if font:
                cell.font = font
            yield cell

    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        sheet.auto_filter.ref = f"A1:{'ABCDE'[len(rows[0]) - 1]}{len(rows)}"
        for letter, column in zip("ABCDE", zip(*rows[:1000])):
            sheet.column_dimensions[letter].width = min(max(len(str(value)) for value in column) + 4, 60)
        sheet.append(list(cells(sheet, rows[0], Font(bold=True))))
        for row in rows[1:]:
            sheet.append(list(cells(sheet, row)))
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _graphml(instance: Instance, plan: dict[str, Any]) -> bytes:
    import networkx as nx

    lanes = plan_lanes(plan)
    used = Counter(tail for tail, _ in lanes)
    carried = Counter(lane for witness in witnesses_of(instance, plan).values() for lane in pairwise(witness))
    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_nodes_from((xml_text(name), {"sort_points": used[name]}) for name in instance.facilities)
    graph.add_edges_from((xml_text(u), xml_text(v), {"commodities": carried[u, v]}) for u, v in lanes)
    file = io.BytesIO()
    nx.write_graphml(graph, file)
    return file.getvalue()
