"""The edges of a network from a table, one row each."""

from collections.abc import Set

from certsort.checker import BadInput
from certsort.formats.graphs.directions import ONE_WAY, Codes, Way, code, codes_under, hints_at_direction, unmarked
from certsort.formats.settings import Settings, quoted, some
from certsort.formats.tables.leftovers import warn_of_leftovers
from certsort.formats.tables.remarks import without_remarks
from certsort.formats.tables.table import Sheet, Table, assign_roles, find_table, flag, has_ends, lists_edges
from certsort.model.instance import Lane


def table_by_position(sheet: Sheet, wanted: Set[str], settings: Settings) -> Table:
    """The table whose edges stand in the columns that the user numbered, or else in the first two."""
    tail, head = (number - 1 for number in settings.network_columns or (1, 2))
    ends = {"origin": [tail], "destination": [head]}
    table = Table(sheet, [], sheet.rows, ends)
    if settings.network_columns is None:
        held = [c for c in range(table.width) if not wanted.isdisjoint(table.values(c))]
        if len(held) > 1 and not {tail, head} <= set(held):
            raise table.error(
                None,
                f"the commodities' facilities stand in the columns {', '.join(str(c + 1) for c in held[:8])}; "
                "say which two hold an edge's ends with --network-columns FROM,TO",
            )
        return table
    if max(tail, head) >= table.width:
        raise BadInput(f"{sheet.place}: --network-columns: no row has {max(tail, head) + 1} columns; check --delimiter")
    if headed := find_table(sheet, lists_edges, settings):
        table.header, table.rows = headed.header, headed.rows
    elif settings.header:
        # A header's words are no facilities. A row that is mistaken for it was an edge that no parcel could reach.
        start = next(index for index, (_, cells) in enumerate(sheet.rows) if len(cells) > max(tail, head))
        below = Table(sheet, sheet.rows[start][1], sheet.rows[start + 1 :], ends)
        if {below.header[tail], below.header[head]}.isdisjoint([*wanted, *below.values(tail), *below.values(head)]):
            table = below
    roles, table.chosen = assign_roles(table.header, settings, numbered=False)
    table.roles = {role: roles[role] for role in ("ignore", "oneway") if role in roles} | ends
    return table


def table_edges(table: Table, settings: Settings) -> list[Lane]:
    table = without_remarks(table, settings)
    ends = [table.one("origin"), table.one("destination")] if has_ends(table.roles) else table.roles["via"]
    marks = _direction_columns(table, ends, settings)
    edges, blank = [], []
    for number, (tail, head, *cells) in table.records([*ends, *marks], settings):
        table.require(number, ends, (tail, head))
        ways = {_way(table, number, column, marks[column], cell) for column, cell in zip(marks, cells) if cell}
        if len(ways) > 1:
            raise table.error(number, f"the columns {some(map(table.heading, marks))} disagree on the direction")
        if marks and not ways:
            blank.append(number)
            ways = {unmarked(next(iter(marks.values())))}
        edges += next(iter(ways), Way.FORWARDS).edges(tail, head)
    if not edges:
        raise table.error(None, "there are no edges under the header")
    if blank and not settings.both_ways:
        column, codes = next(iter(marks.items()))
        if codes.get("no") is not Way.FORWARDS:  # under "two way", only the edges that are need a mark
            way = "both ways" if unmarked(codes) is Way.BOTH else "one way"
            message = f"{quoted(table.heading(column))} is empty, so the edge runs {way} ({len(blank):,} in all)"
            table.warn(blank[0], message, settings)
    if settings.network_columns is None:
        _warn_of_further_ends(table, {end for edge in edges for end in edge}, settings)
    warn_of_leftovers(table, settings)
    table.account("edges", settings)
    return edges


def _warn_of_further_ends(table: Table, facilities: Set[str], settings: Settings) -> None:
    """An adjacency list has all of a facility's neighbours in one row, and a line may have stops on the way."""
    for column in sorted(set(range(table.width)) - table.used - set(table.roles.get("ignore", ()))):
        cells = list(filter(None, table.values(column)))
        places = [cell for cell in cells if cell in facilities and not cell.isdigit()]
        if 2 * len(places) > len(cells):
            heading = table.heading(column)
            remedy = flag("ignore", heading) if table.header else "--network-columns 1,2"
            message = f"the column {quoted(heading)} is not read, yet holds facilities such as {quoted(places[0])}"
            table.warn(None, f"{message}; list each edge in a row of its own, or give {remedy}", settings)
            return


def _direction_columns(table: Table, ends: list[int], settings: Settings) -> dict[int, Codes]:
    if "oneway" in table.roles:
        return {table.one("oneway"): ONE_WAY}
    taken = {*ends, *table.roles.get("ignore", ())}
    others = [column for column in range(table.width) if column not in taken and any(table.values(column))]
    marks = {column: codes for column in others if (codes := codes_under(table.heading(column), table.values(column)))}
    if settings.both_ways:  # it overrides them
        table.roles = table.roles | {"ignore": [*table.roles.get("ignore", ()), *marks]}
        return {}
    for heading in map(table.heading, () if marks else others):
        if hints_at_direction(heading):
            message = f"the column {quoted(heading)} is not read, and every edge runs one way"
            table.warn(None, f"{message}; {_remedy(heading)}", settings)
    return marks


def _way(table: Table, number: int, column: int, codes: Codes, cell: str) -> Way:
    if (way := codes.get(code(cell))) is None:
        heading = table.heading(column)
        raise table.error(
            number,
            f"the direction {quoted(cell)} under {quoted(heading)} is unclear; write forward, backward or both, "
            f"or {_remedy(heading)}",
        )
    return way


def _remedy(heading: str) -> str:
    return (
        f"give {flag('oneway', heading)} if 1 means one way, 0 both ways and -1 backwards, "
        f"or {flag('ignore', heading)} if every edge runs only as it is listed"
    )
