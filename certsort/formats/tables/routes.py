"""Commodities from a table: routes in any of their shapes, or origins and destinations alone."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, islice
from typing import TYPE_CHECKING

from certsort.checker.limits import limit, over_limit
from certsort.checker.reading import arrows, first_repeat
from certsort.formats.settings import Settings, quoted, rows_named, some
from certsort.formats.tables.headings import plain, roles_of, via_rank
from certsort.formats.tables.leftovers import warn_of_leftovers
from certsort.formats.tables.remarks import without_remarks
from certsort.formats.tables.stops import Unclear, has_stops, is_label, likely_separator, looks_like_route, split_stops
from certsort.formats.tables.table import (
    Roles,
    Row,
    Sheet,
    Table,
    assign_roles,
    find_table,
    flag,
    has_ends,
    tidy,
)
from certsort.formats.tables.volumes import row_volumes
from certsort.model.instance import Commodity

if TYPE_CHECKING:
    from certsort.formats.trips.row_groups import Grouping

GAPS = frozenset({"", "-", "--", "–", "—"})
NOT_PLACES = frozenset({"n/a", "none", "null", "nan", "direct", "yes", "true", "false", "tbd", "?"})
_LABEL = re.compile(r"([-*•]|\d+[.)]|[^>→:]+:)\s+")


def lists_commodities(roles: Roles) -> bool:
    by_rows = "commodity" in roles and "facility" in roles
    return "route" in roles or has_ends(roles) or by_rows or len(roles.get("via", ())) > 1


def commodity_table(sheet: Sheet, settings: Settings) -> Table | None:
    """The table under a header; or, with none, routes that show themselves by their arrows or brackets."""
    by_number = [role for role, heading in settings.columns if heading.startswith("#")]
    if table := find_table(sheet, lists_commodities, settings, numbered=False):
        index = next(index for index, row in enumerate(sheet.rows) if row[1] is table.header)
        table.roles, table.chosen = assign_roles(sheet.rows[index][1], settings, numbered=True)
        return table
    if not sheet.rows:
        return None
    width = max(len(cells) for _, cells in sheet.rows)
    if by_number and settings.header:
        return find_table(sheet, lists_commodities, settings, numbered=True)
    if by_number:
        roles, chosen = assign_roles((), settings, numbered=True)
        return Table(sheet, [], sheet.rows, roles, chosen) if lists_commodities(roles) else None

    shows = has_stops if width == 1 else looks_like_route
    showing = ([c for c, cell in enumerate(cells) if shows(cell)] for _, cells in reversed(sheet.rows))
    columns = next(filter(None, showing), [])
    if width == 1 and (settings.stop_separator or not settings.header):
        columns = [0]
    if len(columns) == 1:
        table = Table(sheet, [], sheet.rows, {"route": columns}, {"route"})
        mark = settings.stop_separator
        values = enumerate(table.values(columns[0]))
        first = next((index for index, cell in values if shows(cell) or (mark and mark in cell)), 0)
        if first and settings.header:
            table.rows = sheet.rows[first:]
            settings.warn(
                f"{sheet.place}: no heading is recognised, so the routes are read from column {columns[0] + 1}, "
                f"starting at row {table.rows[0][0]}"
            )
        return _without_labels(table, settings) if width == 1 else table
    return None if settings.header else Table(sheet, [], sheet.rows, {"via": list(range(width))}, {"via"})


def _is_filler(stop: str, ends: list[str]) -> bool:
    """Does it look like a word for "no stop", or like a count among names?"""
    return stop.lower() in NOT_PLACES or (
        len(stop) == 1 and stop.isdigit() and any(ends) and not any(map(str.isdigit, ends))
    )


def _numbers_among_names(table: Table, columns: list[int]) -> int | None:
    """A column that may hold volumes or the rows' numbers, where the others hold names."""
    start = int(len(table.rows) > 2)  # the first row may be a header after all
    numeric = [
        column
        for column in columns
        if any(islice(table.values(column), start, None))
        and all(re.fullmatch(r"(0|[1-9]\d*)?([.,]\d+)?", cell) for cell in islice(table.values(column), start, None))
    ]
    return numeric[0] if 0 < len(numeric) < len(columns) and len(columns) == table.width else None


def _without_labels(table: Table, settings: Settings) -> Table:
    """A list as it is typed in a note, with a bullet, a number or a name of its own in front of each route."""
    routes = [cells[0] for _, cells in table.rows if looks_like_route(cells[0])]
    labels = [match[1] for route in routes if (match := _LABEL.match(route))]
    if len(labels) < max(len(routes), 2) or not (len(set(labels)) == len(labels) or set(labels) <= set("-*•")):
        return table
    table.warn(None, f"{quoted(labels[0])} and the like are read as labels of the routes", settings)
    rows = [(number, [_LABEL.sub("", cell, count=1) if _LABEL.match(cell) else cell]) for number, (cell,) in table.rows]
    return Table(table.sheet, [], rows, table.roles, table.chosen)


class CommodityReader:
    """Reads one table. `routed` then says whether it had routes, and `found` has the row of each commodity."""

    def __init__(self, table: Table, settings: Settings, has_network: bool) -> None:
        self.table, self.settings, self.has_network = without_remarks(table, settings), settings, has_network
        self.found: dict[Commodity, int] = {}
        self.volumes: dict[Commodity, float] | None = None
        self.routed = True
        self._called = ""  # the shape, in words
        self._rows: list[tuple[int, Commodity]] = []
        self._members: dict[int, list[int]] = {}  # by a route's first row, all its rows
        self._names: dict[str, str] = {}

    def read(self) -> None:
        longest, longest_name, repeats = limit("ROUTE"), limit("NAME"), []
        for number, stops in self._shape():
            if len(stops) > longest:
                raise self.table.error(number, str(over_limit("ROUTE", "facilities on the route")))
            if len(max(stops, key=len)) > longest_name:
                raise self.table.error(number, str(over_limit("NAME", "characters in a name")))
            route = tuple(map(self._names.setdefault, stops, stops))  # one copy of each name
            if self.routed and len(set(route)) < len(route):
                if len(route) > 2:
                    repeats.append((number, first_repeat(route)))
                route = tuple(stop for stop, _ in groupby(route))
                if len(set(route)) < len(route):
                    raise self.table.error(number, f"the route visits {quoted(first_repeat(route))} twice")
            commodity = Commodity(route[0], route[-1], route if self.routed else ())
            self.found.setdefault(commodity, number)
            self._rows.append((number, commodity))
        if not self.found:
            raise self.table.error(None, "there are no routes under the header")
        if repeats:
            number, stop = repeats[0]
            self._warn(number, f"{quoted(stop)} is written twice in a row and is read once ({len(repeats):,} in all)")
        if self.routed:
            self._warn_of_unread_stops()
        if "commodity" in self.table.chosen and not self._members:  # it is obeyed if no name has several commodities
            names = dict(zip((row[0] for row in self.table.rows), self.table.values(self.table.one("commodity"))))
            if len({(names[n], item) for n, item in self._rows}) == len({names[n] for n, _ in self._rows}):
                self.settings.obeyed.add("commodity")
        self._read_volumes()
        if huge := next((item for item, volume in (self.volumes or {}).items() if volume > 1e100), None):
            raise self.table.error(self.found[huge], "the volume is too large to add up; give it in a larger unit")
        warn_of_leftovers(self.table, self.settings)
        self.table.account(self._called, self.settings)

    def _read_volumes(self) -> None:
        table = self.table
        if table.sheet.shape:  # several of its rows come from one of the file's, and each has a volume
            self.volumes = dict.fromkeys(self.found, 0.0)
            for (_, commodity), volume in zip(self._rows, table.values(2)):
                self.volumes[commodity] += float(volume)
            return
        if (found := row_volumes(table, self.settings)) is None:
            if self.settings.drop_zero_volume:
                raise table.error(None, "--drop-zero-volume needs volumes; name them with --column volume=HEADING")
            return
        column, by_row = found
        heading, volumes = quoted(table.heading(column)), dict.fromkeys(self.found, 0.0)
        for first, numbers in self._members.items():  # the fullest leg or stop stands for the route
            if known := [by_row[number] for number in numbers if number in by_row]:
                by_row[first] = max(known)
        unknown = {commodity: number for number, commodity in self._rows if number not in by_row}
        for number, commodity in self._rows:
            volumes[commodity] += by_row.get(number, 0)
        idle = [item for item, volume in volumes.items() if not volume and item not in unknown and item[0] != item[1]]
        if idle and self.settings.drop_zero_volume:
            for commodity in idle:
                del self.found[commodity], volumes[commodity]
            if not self.found:
                raise table.error(None, f"every volume under {heading} is 0")
            self._called += f" (less {len(idle):,} of volume 0)"
        elif idle:
            more = f", like {len(idle) - 1:,} more" if idle[1:] else ""
            message = f"{heading} is 0{more}, and the plan must serve it all the same"
            self._warn(self.found[idle[0]], f"{message}; to leave such rows out, give --drop-zero-volume")
        if unknown:
            message = f"there is no volume under {heading}, so the row is served and all commodities weigh alike"
            self._warn(min(unknown.values()), message)
            self.settings.obeyed.add("volume")
        else:
            self.volumes = volumes
            table.used.add(column)

    def example(self) -> str:
        """The first of the longest routes as it was read, so that a person can see a misreading."""
        commodity = max(self.found, key=lambda commodity: len(commodity.route))
        first, ends = self.found[commodity], " to ".join(map(quoted, commodity[:2]))
        flow = arrows(commodity.route) if commodity.route else ends
        volume = f", with a volume of {self.volumes[commodity]:,.10g} in all" if self.volumes else ""
        return f"for example, {rows_named(self._members.get(first, [first]))}: {flow}{volume}"

    def _warn(self, number: int | None, message: str) -> None:
        self.table.warn(number, message, self.settings)

    def _shape(self) -> Iterator[Row]:
        table, roles, mark = self.table, self.table.roles, self.settings.stop_separator
        # A column called "route" may hold no more than each route's name, and one called "stops" their number.
        named = roles.get("route", [])
        routes = [c for c in named if any(has_stops(cell) or (mark and mark in cell) for cell in table.values(c))]
        vias = has_ends(roles) and any(any(table.values(column)) for column in roles.get("via", ()))
        labels = not mark and all(is_label(cell) for column in routes for cell in table.values(column))
        if routes and labels and (vias or ("order" in roles and self._grouping())):
            routes = []  # beside the stops, "Leeds > York" only names a route
        if "route" in table.chosen or (routes and "via" not in table.chosen):
            return self._in_one_cell(table.one("route", routes or named))
        if grouping := self._grouping():
            return self._in_several_rows(grouping)
        if len(roles.get("via", ())) > (0 if has_ends(roles) else 1) or "via" in table.chosen:
            if not table.header and self.has_network and len(roles["via"]) == 2:
                return self._ends_alone(roles["via"])
            return self._one_column_a_stop()
        if not has_ends(roles) or (not self.has_network and any(any(table.values(column)) for column in named)):
            if not named:
                raise table.error(None, "no column holds the routes; name one with --column route=HEADING")
            return self._in_one_cell(table.one("route"))
        return self._ends_alone([table.one("origin"), table.one("destination")])

    def _grouping(self) -> "Grouping | None":
        if not self.table.roles.keys() & {"commodity", "facility"}:
            return None
        from certsort.formats.trips.row_groups import grouping_of

        return grouping_of(self.table)

    def _in_several_rows(self, grouping: "Grouping") -> Iterator[Row]:
        from certsort.formats.trips.row_groups import grouped_routes

        self._called = "one row a stop" if len(grouping.stops) == 1 else "one row a leg"
        for numbers, route in grouped_routes(self.table, grouping, self.settings, self.has_network):
            self._members[numbers[0]] = numbers
            yield numbers[0], route

    def _ends_alone(self, columns: list[int]) -> Iterator[Row]:
        from certsort.formats.trips.legs import possible_trips

        self.routed, self._called = False, "origins and destinations"
        if (key := possible_trips(self.table, columns)) is not None:
            heading = self.table.heading(key)
            self._warn(
                None,
                f"each row is read as a commodity, yet rows with the same {quoted(heading)} join like the legs of a "
                f"trip; give {flag('commodity', heading)} if they are, or {flag('ignore', heading)}",
            )
        for number, ends in self.table.records(columns, self.settings):
            self.table.require(number, columns, ends)
            yield number, ends

    def _split(self, number: int, cell: str) -> list[str]:
        self.settings.obeyed.add("--stop-separator")
        try:
            return split_stops(cell, self.settings.stop_separator)
        except Unclear as error:
            raise self.table.error(number, str(error)) from None

    def _in_one_cell(self, column: int) -> Iterator[Row]:
        table, self._called = self.table, "a route in one cell"
        origins, destinations = table.roles.get("origin", []), table.roles.get("destination", [])
        for number, (cell, *ends) in self.table.records([column, *origins, *destinations], self.settings):
            stops = self._split(number, cell) if cell else []
            if len(stops) == 1 and "\n" in stops[0]:  # one line a stop
                stops = [stop for line in stops[0].split("\n") if (stop := tidy(line))]
            self.table.require(number, [column], stops[:1] or [""])
            if len(stops) == 1 and set(ends) != {stops[0]} and not re.fullmatch(r"\[([\w.]+|'.*'|\".*\")\]", cell):
                raise table.error(
                    number,
                    f"the route {quoted(cell)} has only one stop; stops are separated by >, ->, →, | or ;, "
                    f"or by what you give, as in --stop-separator {likely_separator(cell)!r}",
                )
            for verb, stop, columns, given in (
                ("starts", stops[0], origins, ends[: len(origins)]),
                ("ends", stops[-1], destinations, ends[len(origins) :]),
            ):
                if stop not in given and any(given):
                    other = table.heading(columns[0])
                    raise table.error(
                        number,
                        f"the route {verb} at {quoted(stop)}, but {quoted(other)} says {quoted(given[0])}; "
                        f"correct one, or give {flag('ignore', other)}, or {flag('via', table.heading(column))} "
                        "if the routes leave out their ends",
                    )
            yield number, stops

    def _via_columns(self) -> list[int]:
        table, roles = self.table, self.table.roles
        columns = roles["via"]
        if "via" in table.chosen:
            return columns
        assigned = {column for columns in roles.values() for column in columns}
        for after in (column + 1 for column in columns):
            if after not in assigned and table.heading(after) == f"#{after + 1}" and any(table.values(after)):
                if table.sheet.delimiter and after >= len(table.header):
                    continue  # more cells than headings, which has its own message
                raise table.error(
                    None,
                    f"column {after + 1} follows a column of stops and has no heading; give it one, such as 'via 2', "
                    f"or give {flag('ignore', f'#{after + 1}')}",
                )
        headings = [table.heading(column) for column in columns]
        ranks = list(map(via_rank, headings))
        known = [rank for rank in ranks if rank is not None]
        stems = {plain(heading).rstrip("0123456789 ") for heading in headings}
        if len(set(known)) == len(known) >= len(ranks) - (len(stems) == 1):  # "via", "via 2" is in order too
            return [column for _, column in sorted(zip((rank or 0 for rank in ranks), columns))]
        # Otherwise they count from left to right, unless something speaks against it.
        start, end = (roles[role][0] for role in ("origin", "destination")) if has_ends(roles) else (0, 0)
        if known != sorted(set(known)) or end < start or len({start < column < end for column in columns}) > 1:
            raise table.error(
                None, f"the order of {some(headings)} is unclear; give --column via=HEADING for each, in order"
            )
        return columns

    def _one_column_a_stop(self) -> Iterator[Row]:
        table, vias, self._called = self.table, self._via_columns(), "one column a stop"
        first, last = ([table.one(role)] if role in table.roles else [] for role in ("origin", "destination"))
        columns, odd = [*first, *vias, *last], None
        if not has_ends(table.roles) and "via" not in table.chosen and "via" in plain(table.heading(vias[0])):
            lacking = "destination" if first else "origin"
            self._warn(None, f"no column is the {lacking}; name one with --column {lacking}=HEADING")
        if not table.header and (counts := _numbers_among_names(table, columns)) is not None:
            self._warn(
                None,
                f"column {counts + 1} holds only numbers, and they are read as facilities; if they are not, "
                "give --column 'via=#N' for each column of stops",
            )
        for number, cells in self.table.records(columns, self.settings):
            between = cells[len(first) : len(cells) - len(last)]
            ends = cells[: len(first)] + cells[len(cells) - len(last) :]
            self.table.require(number, first + last, ends)
            if len(vias) == 1 and between[0] not in GAPS:  # one column may hold all the stops in between
                between = self._split(number, between[0])
            stops = [*ends[: len(first)], *(stop for stop in between if stop not in GAPS), *ends[len(first) :]]
            if len(stops) < 2:
                raise table.error(number, "the route has fewer than two stops")
            if odd is None and (odd := next((stop for stop in between if _is_filler(stop, ends)), None)):
                self._warn(number, f"{quoted(odd)} is read as a facility; leave the cell empty if it means no stop")
            yield number, stops

    def _warn_of_unread_stops(self) -> None:
        """A column of stops under an unknown heading must not be dropped in silence."""
        table, roles = self.table, self.table.roles
        known = {column for role in ("ignore", "origin", "destination") for column in roles.get(role, ())}
        beside: Sequence[int] = ()
        if table.used.issuperset(roles.get("via", [-1])) and "via" not in table.chosen:
            beside = range(
                min(table.used) - ("origin" not in roles), max(table.used) + 1 + ("destination" not in roles)
            )
        for column in sorted(set(range(len(table.header))) - table.used - known):
            values = list(filter(None, table.values(column)))
            places = [value for value in values if value in self._names and not value.isdigit()]
            words = [value for value in values if value[0].isalpha()]
            heading = table.heading(column)
            if 2 * len(places) > len(values):
                why = f"holds facilities such as {quoted(places[0])}"
            elif 2 * len(words) > len(values) and column in beside and not roles_of(heading):
                why = f"stands among the stops, with names such as {quoted(words[0])}"
            elif 2 * len(words) > len(values) and column in roles.get("via", ()):
                why = f"may hold stops, such as {quoted(words[0])}"
            else:
                continue
            self._warn(
                None,
                f"the column {quoted(heading)} is not read, yet {why}; "
                f"give --column via=HEADING for each column of stops, or {flag('ignore', heading)}",
            )
