"""An instance from a user's tables: commodities, and perhaps a network and capacities, in files or in one workbook."""

import os
import re
from collections.abc import Mapping, Set
from dataclasses import replace
from itertools import pairwise
from typing import Any

from certsort.checker import BadInput, Rejected
from certsort.checker.instance import read_capacities
from certsort.checker.limits import limit, over_limit
from certsort.checker.reading import at, name, whole
from certsort.formats.graphs.networkx_graphs import graph_edges, node_names, plain_integer
from certsort.formats.provenance import with_provenance
from certsort.formats.settings import ORDERS, Settings, quoted, some
from certsort.formats.sources import Opened, file_bytes, name_of
from certsort.formats.spelling import warn_of_slips
from certsort.formats.tables.delimited import read_delimited, unwrapped
from certsort.formats.tables.headings import ROLES, plain
from certsort.formats.tables.matrices import may_be_matrix, unfolded
from certsort.formats.tables.routes import CommodityReader, commodity_table, lists_commodities
from certsort.formats.tables.stops import has_stops
from certsort.formats.tables.table import (
    Kind,
    Sheet,
    Table,
    find_table,
    flag,
    has_ends,
    lists_capacities,
    lists_edges,
    numbered_column,
)
from certsort.formats.tntp import LINKS, TRIPS, is_tntp, read_tntp
from certsort.model.instance import RSPP, RSPP_PL, SPP, Instance, Lane
from certsort.model.names import printable

NETWORK_SHEET = re.compile(r"\b(network|edges|arcs|links|graph)\b")
CAPACITY_SHEET = re.compile(r"\b(capacity|capacities|limits|sort points)\b")
FIXED_SHEET = re.compile(r"^(required|forbidden)( lanes)?$")
COMMODITY_SHEET = re.compile(r"\b(routes|paths|commodities|demands?|flows|shipments|od)\b")


def assemble(
    path: str,
    given: Instance | None,
    network: Any,
    path_length: int | None,
    capacities: Any,
    fixed: dict[str, Any],
    settings: Settings,
) -> Instance:
    """Read the table at `path`, unless it was a JSON instance and is `given`, and add the other parts to it."""
    for role, _ in settings.columns:
        if role not in ROLES:
            raise BadInput(f"--column: the role is one of {', '.join(ROLES)}, not {quoted(role)}")
    if settings.date_order not in (None, *ORDERS):
        raise BadInput(f"--date-order: it is one of {', '.join(ORDERS)}, not {settings.date_order!r}")
    if (ends := settings.network_columns) is not None and not (
        len(ends) == len(set(ends)) == 2 and all(type(end) is int and end > 0 for end in ends)
    ):
        raise BadInput("--network-columns: give the numbers of two different columns, counted from 1")
    sheets = read_sheets(file_bytes(path), path, lists_commodities, settings) if given is None else []
    if given is not None and settings.sheet is not None:
        raise BadInput(f"{path}: --sheet applies to a workbook, and this is JSON")
    table = _main_table(sheets, path, settings) if given is None else None
    others = [sheet for sheet in sheets if table is not None and sheet.place != table.sheet.place]
    fixed = {key: _fixed_lanes(others, key, lanes) for key, lanes in fixed.items()}
    fixed = {key: lanes for key, lanes in fixed.items() if lanes is not None}
    others = [s for s in others if not _called(FIXED_SHEET, s) and all(s is not lanes for lanes in fixed.values())]
    network, capacities = (_sheet_or_file(others, part) for part in (network, capacities))
    if capacities is None:
        capacities = _part(others, CAPACITY_SHEET, lists_capacities, "the capacities", "--capacities", settings)

    instance, rows, volumes, example = given, {}, None, None
    if table is not None:
        for role, heading in settings.columns:
            if (column := numbered_column(heading)) is not None and column >= table.width and role != "ignore":
                hint = "; the network's columns are chosen with --network-columns FROM,TO" * (network is not None)
                raise table.error(None, f"{flag(role, heading)}: the commodities have no such column{hint}")
        reader = CommodityReader(table, settings, network is not None)
        reader.read()
        volumes, example = reader.volumes, reader.example()
        spare = [s for s in others if s is not capacities and (_is_part(s) or not _called(COMMODITY_SHEET, s))]
        if reader.routed:  # they need no network, and a sheet called "graph" may hold a chart
            spare = [s for s in spare if _called(NETWORK_SHEET, s) and find_table(s, lists_edges, settings)]
        if network is None:
            network = _part(spare, NETWORK_SHEET, lists_edges, "the network", "--network", settings)
        if network is None and not reader.routed:
            raise _no_routes(table)
        spare = [s for s in others if not _is_part(s) and not (isinstance(network, Sheet) and s in spare)]
        unread = [s.name for s in spare if find_table(s, lists_commodities, settings)]
        if unread and settings.sheet is None:
            table.warn(None, f"this sheet is read, and not {some(unread)}; choose another with --sheet", settings)
        instance, rows = (
            Instance(SPP if reader.routed else RSPP, tuple(reader.found), None, None, None, {}),
            reader.found,
        )
    assert instance is not None

    if network is not None:
        wanted = {name for commodity in instance.commodities for name in commodity.route or commodity[:2]}
        instance = replace(instance, listed_edges=tuple(_edges(network, wanted, settings)))
    elif settings.node_name is not None or settings.network_columns is not None:
        raise BadInput(f"{path}: --node-name and --network-columns apply to a network, and there is no --network")
    if settings.both_ways and instance.listed_edges is None:
        raise BadInput(f"{path}: --both-ways applies to the edges of a network, and there is no --network")
    if instance.listed_edges is not None and (network is not None or settings.both_ways):
        edges = dict.fromkeys(way for edge in instance.edges for way in (edge, edge[::-1])[: 1 + settings.both_ways])
        instance = replace(instance, listed_edges=tuple(edges))
        for commodity in instance.commodities:
            if stray := next((step for step in pairwise(commodity.route) if step not in edges), None):
                place = f"{table.sheet.place}, row {rows[commodity]}" if table else f"{path}: {commodity}"
                hint = "; the reverse is, so try --both-ways" if stray[::-1] in edges else ""
                raise BadInput(f"{place}: {quoted(stray[0])} > {quoted(stray[1])} is not an edge of the network{hint}")
    try:
        for facility in instance.facilities if network is not None else ():
            at("the network", name, facility)
        if path_length is not None:
            if instance.problem == SPP:
                hint = "; to have new routes chosen, give --network and --column ignore=HEADING for the old ones"
                raise Rejected("--path-length does not apply, for the routes are given" + (hint if table else ""))
            length = at("the path length", whole, plain_integer(path_length))
            instance = replace(instance, problem=RSPP_PL, path_length=length)
        if capacities is not None:
            own, room = _capacities(capacities, network, len(instance.facilities), settings)
            instance = replace(instance, capacities={**instance.capacities, **own}, room={**instance.room, **room})
    except Rejected as error:
        raise BadInput(f"{path}: {error}") from None
    for key, lanes in fixed.items():
        from certsort.formats.lanes.fixed import read_fixed

        instance = read_fixed(instance, lanes, key, settings)
    for role, heading in settings.columns:
        if (role, heading) not in settings.found_columns:
            raise BadInput(f"{path}: {flag(role, heading)}: no table has such a column")
    asked = {role: flag(role, heading) for role, heading in settings.columns if role != "ignore"}
    options = {
        "--delimiter": settings.delimiter,
        "--stop-separator": settings.stop_separator,
        "--date-order": settings.date_order,
    }
    for key, option in (asked | {option: option for option, value in options.items() if value}).items():
        if key not in settings.obeyed:
            raise BadInput(f"{path}: {option} has no use, having read {'; '.join(settings.accounts) or 'JSON'}")
    warn_of_slips(instance, path, settings.warn)
    account = printable("read " + "; ".join(settings.accounts)) if settings.accounts else None
    return with_provenance(instance, volumes, account, example)


def read_sheets(data: bytes, path: str, kind: Kind, settings: Settings) -> list[Sheet]:
    sheets = _sheets(data, path, kind, settings)
    # A column is read down all the rows, so one long row among many short ones costs what a full table does.
    widths = ([len(cells) for _, cells in sheet.rows] for sheet in sheets)
    if 32 * sum(len(rows) * max(rows, default=0) - 5 * sum(rows) for rows in widths) > limit("PARSED"):
        raise BadInput(f"{path}: {over_limit('PARSED', 'bytes of memory for filling its short rows to the longest')}")
    return sheets


def _sheets(data: bytes, path: str, kind: Kind, settings: Settings) -> list[Sheet]:
    if isinstance(path, Opened) and path.sheet:
        headed = settings.header or find_table(path.sheet, kind, settings)  # a DataFrame's labels are never data
        return [path.sheet if headed else replace(path.sheet, rows=[row for row in path.sheet.rows if row[0]])]
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):  # a zip, or a compound file
        from certsort.formats.workbooks.sheets import read_workbook

        sheets = read_workbook(data, path, settings)
        for sheet in sheets:
            if sheet.hidden and _is_part(sheet):
                settings.warn(f"{sheet.place}: it is hidden, so it is not read")
        sheets = [sheet for sheet in sheets if not sheet.hidden] or [Sheet(path, [])]
        return [unwrapped(sheet, lambda roles: len(roles) > 1, settings) for sheet in sheets]
    if is_tntp(data):
        return [read_tntp(data, path, settings)]
    if re.match(rb"(?i)%PDF-|(\xef\xbb\xbf)?\s*<(!doctype html|html|table)|\{\\rtf|\x89PNG|PAR1|SQLite format", data):
        raise BadInput(f"{path}: this is not a table that can be read; save it as xlsx or CSV")
    if re.match(rb"(\xef\xbb\xbf)?\s*<(\?xml|graphml)", data):
        raise BadInput(f"{path}: this is XML, not a table; a GraphML or GEXF network goes after --network")
    return [unwrapped(read_delimited(data, path, kind, settings), kind, settings)]


def _called(pattern: re.Pattern[str], sheet: Sheet) -> bool:
    return bool(sheet.rows and pattern.search(plain(sheet.name)))


def _is_part(sheet: Sheet) -> bool:
    return any(_called(title, sheet) for title in (NETWORK_SHEET, CAPACITY_SHEET, FIXED_SHEET))


def _only(sheets: list[Sheet], title: re.Pattern[str], what: str, option: str) -> Sheet | None:
    """Of several sheets that fit, only one that bears the role's very name is taken without asking."""
    sheets = [sheet for sheet in sheets if title.fullmatch(plain(sheet.name))] or sheets
    if len(sheets) > 1:
        names = some(sheet.name for sheet in sheets[1:])
        raise BadInput(f"{sheets[0].place}: it could hold {what}, and so could {names}; choose with {option}")
    return sheets[0] if sheets else None


def _part(
    sheets: list[Sheet], title: re.Pattern[str], kind: Kind, what: str, option: str, settings: Settings
) -> Sheet | None:
    """The workbook's sheet of edges or of capacities."""
    fitting = [sheet for sheet in sheets if _called(title, sheet) or find_table(sheet, kind, settings)]
    sheet = _only(fitting, title, what, f"{option} and the sheet's name")
    if sheet and (fitting[1:] or not _called(title, sheet) or re.search("(?i)closed|forbid|block", sheet.name)):
        rivals = some(other.name for other in fitting if other is not sheet)
        settings.warn(f"{sheet.place}: it is read as {what}" + (rivals and f", and not {rivals}"))
    return sheet


def _sheet_or_file(sheets: list[Sheet], name: Any) -> Any:
    if isinstance(name, str) and not os.path.exists(name):
        return next((sheet for sheet in sheets if sheet.name.casefold() == name.casefold()), name)
    return name


def _fixed_lanes(sheets: list[Sheet], key: str, given: Any) -> Any:
    if given is not None:
        return _sheet_or_file(sheets, given)
    named = [sheet for sheet in sheets if _called(FIXED_SHEET, sheet) and plain(sheet.name).startswith(key)]
    return _only(named, FIXED_SHEET, f"the {key} lanes", f"--{key} and the sheet's name")


def _no_routes(table: Table) -> BadInput:
    remedy = "give --network (or a sheet called 'network') to have routes chosen"
    if table.sheet.shape:
        return table.error(None, f"read as {table.sheet.shape}, it has no routes; {remedy}")
    return table.error(
        None,
        f"the columns {some(filter(None, table.header), 8)} give origins and destinations but no routes; "
        f"{remedy}, --column commodity=HEADING if a row is one leg of a trip, or --column route=HEADING",
    )


def _main_table(sheets: list[Sheet], path: str, settings: Settings) -> Table:
    if settings.sheet is not None:
        names = [sheet.name for sheet in sheets if sheet.name]
        sheets = [sheet for sheet in sheets if sheet.name.casefold() == settings.sheet.casefold()]
        if not sheets:
            there = f"the sheets are {some(names, 12)}" if names else "it is not a workbook"
            raise BadInput(f"{path}: there is no sheet {quoted(settings.sheet)}; {there}")
    sheets = [sheet for sheet in sheets if sheet.rows]
    if not sheets:
        raise BadInput(f"{path}: the file is empty")
    if sheets[0].shape == LINKS:
        raise BadInput(f"{path}: this TNTP file holds links; give the file of trips, and this one after --network")
    if not any(role not in ("ignore", "oneway") and heading.startswith("#") for role, heading in settings.columns):
        sheets = [sheet if _is_part(sheet) else unfolded(sheet, settings) for sheet in sheets]
    tables = [table for sheet in sheets if (table := find_table(sheet, lists_commodities, settings))]
    routed = [table.sheet for table in tables if _has_routes(table)]
    parts = [sheet for sheet in sheets if _is_part(sheet)]
    sheets = [s for s in sheets if s not in parts or s in routed or _called(COMMODITY_SHEET, s)] or sheets
    headed = [table.sheet for table in tables if table.sheet in sheets]
    named = [sheet for sheet in headed or sheets if _called(COMMODITY_SHEET, sheet)]
    best = [sheet for sheet in routed if sheet not in parts or sheet in named] or named or headed
    sheet = _only(best, COMMODITY_SHEET, "the commodities", "--sheet") or sheets[0]
    table = commodity_table(sheet, settings)
    if table is None:
        remedy, matrix = "--no-header if every cell is a stop of its row's route", ""
        if may_be_matrix(sheet.rows):
            remedy = "--no-header if every number is a facility on its row's route"
            matrix = ". If it is a matrix, name its rows and its columns, and write 'from/to' in the corner"
        expected = "'route'; or 'origin' and 'destination'; or 'commodity', 'order' and 'facility'"
        raise _no_header(sheet, expected, remedy, matrix)
    return table


def _has_routes(table: Table) -> bool:
    roles = table.roles
    if len(roles.get("via", ())) > (0 if has_ends(roles) else 2) or {"facility", "order"} <= roles.keys():
        return True
    return any(any(map(has_stops, table.values(column))) for column in roles.get("route", ()))


def _no_header(sheet: Sheet, expected: str, remedy: str, likely: str = "") -> BadInput:
    if not sheet.rows:
        return BadInput(f"{sheet.place}: the file is empty")
    number, cells = max(sheet.rows[:10], key=lambda row: sum(map(bool, row[1])))
    return BadInput(
        f"{sheet.place}: no header has the columns {expected}; row {number} has {some(filter(None, cells), 8)}"
        f"{likely}. Give --column ROLE=HEADING for your own headings, {remedy}, or --delimiter"
    )


def _side_sheet(sheets: list[Sheet], title: re.Pattern[str], kind: Kind, settings: Settings) -> Sheet:
    """The sheet of edges or of capacities."""
    headed = [sheet for sheet in sheets if _called(title, sheet) or find_table(sheet, kind, settings)]
    return _only(headed, title, "this table", "a file of its own") or sheets[0]


def _edges(network: Any, wanted: Set[str], settings: Settings) -> list[Lane]:
    from certsort.formats.graphs.edge_tables import table_by_position, table_edges
    from certsort.formats.graphs.networks import read_drawing

    if hasattr(network, "adjacency"):
        if settings.node_name is not None or settings.network_columns is not None:
            raise BadInput("node_name and network_columns apply to a network's file, and this is a networkx graph")
        return graph_edges(network)
    sheet = network
    if not isinstance(network, Sheet):
        path = name_of(network, "the network")
        data = file_bytes(path)
        if drawing := read_drawing(data, path, settings):
            from certsort.formats.graphs.drawings import network_edges

            return network_edges(drawing, wanted, settings)
        sheet = _side_sheet(read_sheets(data, path, lists_edges, settings), NETWORK_SHEET, lists_edges, settings)
    if settings.node_name is not None:
        raise BadInput(f"{sheet.place}: --node-name applies to a graph file, and this is a table")
    if sheet.shape == TRIPS:
        raise BadInput(f"{sheet.place}: this TNTP file holds trips; --network takes the file of links")
    if settings.network_columns is None:
        if (matrix := unfolded(sheet, replace(settings, columns=()))) is not sheet:
            settings.warn(f"{sheet.place}: every cell of the matrix that is neither 0 nor empty is read as an edge")
        if table := find_table(matrix, lists_edges, settings):
            return table_edges(table, settings)
        if settings.header:
            remedy = "--network-columns FROM,TO to number the ends' columns, --no-header if they are the first two"
            raise _no_header(sheet, "'origin' and 'destination'", remedy)
    return table_edges(table_by_position(sheet, wanted, settings), settings)


def _capacities(capacities: Any, network: Any, facilities: int, settings: Settings) -> list[dict[str, int | None]]:
    """And the room."""
    from certsort.formats.tables.capacities import table_capacities

    if isinstance(capacities, Mapping):
        names = node_names(network) if hasattr(network, "adjacency") else {}
        named = {names.get(key, plain_integer(key)): plain_integer(value) for key, value in capacities.items()}
        return [at("capacities", read_capacities, named), {}]
    sheets = [capacities]
    if not isinstance(capacities, Sheet):
        path = name_of(capacities, "the capacities")
        sheets = read_sheets(file_bytes(path), path, lists_capacities, settings)
    sheet = _side_sheet(sheets, CAPACITY_SHEET, lists_capacities, settings)
    table = find_table(sheet, lists_capacities, settings)
    if table is None and settings.header:
        remedy = "--no-header if each row is a facility and its capacity"
        raise _no_header(sheet, "'facility' and 'capacity'", remedy)
    table = table or Table(sheet, [], sheet.rows, {"facility": [0], "capacity": [1]})
    return table_capacities(table, facilities, settings)
