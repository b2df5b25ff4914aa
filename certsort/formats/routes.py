"""Commodities from a table: routes in any of three shapes, or origins and destinations alone."""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby, islice

from certsort.checker.limits import limit, over_limit
from certsort.checker.reading import first_repeat
from certsort.formats.headings import via_rank
from certsort.formats.settings import Settings, quoted, some
from certsort.formats.stops import Unclear, has_stops, likely_separator, looks_like_route, split_stops
from certsort.formats.table import Roles, Sheet, Table, assign_roles, find_table, flag
from certsort.model.instance import Commodity

Stops = tuple[int, list[str]]  # a row's number, and a route
GAPS = frozenset({"", "-", "--", "–", "—"})
NOT_PLACES = frozenset({"n/a", "none", "null", "nan", "direct"})


def lists_commodities(roles: Roles) -> bool:
    return "route" in roles or _has_ends(roles) or _by_rows(roles) or len(roles.get("via", ())) > 1


def _has_ends(roles: Roles) -> bool:
    return "origin" in roles and "destination" in roles


def _by_rows(roles: Roles) -> bool:
    """One row a stop? Without a column for the order, a stop beside an origin and a destination is a via."""
    if not ("commodity" in roles and "facility" in roles) or len(roles.get("via", ())) > 1:
        return False
    return bool(set(roles.get("order", ())) - {*roles["commodity"][:1]}) or not _has_ends(roles)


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
    columns = [column for column, cell in enumerate(sheet.rows[-1][1]) if shows(cell)]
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
        return table
    return None if settings.header else Table(sheet, [], sheet.rows, {"via": list(range(width))}, {"via"})


class CommodityReader:
    """Reads one table. `routed` then says whether it had routes, and `found` has the row of each commodity."""

    def __init__(self, table: Table, settings: Settings, has_network: bool) -> None:
        self.table, self.settings, self.has_network = table, settings, has_network
        self.found: dict[Commodity, int] = {}
        self.routed = True
        self.used: set[int] = set()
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
                    repeats.append(number)
                route = tuple(stop for stop, _ in groupby(route))
                if len(set(route)) < len(route):
                    raise self.table.error(number, f"the route visits {quoted(first_repeat(list(route)))} twice")
            self.found.setdefault(Commodity(route[0], route[-1], route if self.routed else ()), number)
        if not self.found:
            raise self.table.error(None, "there are no routes under the header")
        if repeats:
            self._warn(repeats[0], f"a stop is written twice in a row and is read once ({len(repeats):,} in all)")
        self._warn_of_unread_stops()

    def _warn(self, number: int | None, message: str) -> None:
        self.settings.warn(str(self.table.error(number, message)))

    def _records(self, columns: list[int]) -> Iterator[Stops]:
        self.used.update(columns)
        return self.table.records(columns, self.settings)

    def _shape(self) -> Iterator[Stops]:
        table, roles, mark = self.table, self.table.roles, self.settings.stop_separator
        # A column called "route" may hold no more than each route's name, and one called "stops" their number.
        named = roles.get("route", [])
        routes = [c for c in named if any(has_stops(cell) or (mark and mark in cell) for cell in table.values(c))]
        if "route" in table.chosen or (routes and "via" not in table.chosen):
            return self._in_one_cell(table.one("route", routes or named))
        if _by_rows(roles) and "via" not in table.chosen:
            return self._one_row_a_stop()
        if len(roles.get("via", ())) > (0 if _has_ends(roles) else 1) or "via" in table.chosen:
            if not table.header and self.has_network and len(roles["via"]) == 2:
                return self._ends_alone(roles["via"])
            return self._one_column_a_stop()
        if not _has_ends(roles) or (not self.has_network and any(any(table.values(column)) for column in named)):
            if not named:
                raise table.error(None, "no column holds the routes; name one with --column route=HEADING")
            return self._in_one_cell(table.one("route"))
        return self._ends_alone([table.one("origin"), table.one("destination")])

    def _ends_alone(self, columns: list[int]) -> Iterator[Stops]:
        self.routed = False
        for number, ends in self._records(columns):
            self._require(number, columns, ends)
            yield number, ends

    def _require(self, number: int, columns: list[int], cells: list[str]) -> None:
        if not all(cells):
            raise self.table.error(
                number, f"the column {quoted(self.table.heading(columns[cells.index('')]))} is empty"
            )

    def _split(self, number: int, cell: str) -> list[str]:
        try:
            return split_stops(cell, self.settings.stop_separator)
        except Unclear as error:
            raise self.table.error(number, str(error)) from None

    def _in_one_cell(self, column: int) -> Iterator[Stops]:
        table = self.table
        origins, destinations = table.roles.get("origin", []), table.roles.get("destination", [])
        for number, (cell, *ends) in self._records([column, *origins, *destinations]):
            stops = self._split(number, cell) if cell else []
            self._require(number, [column], stops[:1] or [""])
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
        ranks = [via_rank(table.heading(column)) for column in columns]
        known = [rank for rank in ranks if rank is not None]
        if len(set(known)) >= len(ranks) - 1 and len(set(known)) == len(known):  # "via", "via 2" is in order too
            return [column for _, column in sorted(zip((rank or 0 for rank in ranks), columns))]
        if known or (_has_ends(roles) and roles["destination"][0] < roles["origin"][0]):
            headings = some(map(table.heading, columns))
            raise table.error(None, f"the order of {headings} is unclear; give --column via=HEADING for each, in order")
        return columns

    def _one_column_a_stop(self) -> Iterator[Stops]:
        table, vias = self.table, self._via_columns()
        first, last = ([table.one(role)] if role in table.roles else [] for role in ("origin", "destination"))
        columns, odd = [*first, *vias, *last], None
        for number, cells in self._records(columns):
            between = cells[len(first) : len(cells) - len(last)]
            ends = cells[: len(first)] + cells[len(cells) - len(last) :]
            self._require(number, first + last, ends)
            if len(vias) == 1 and between[0] not in GAPS:  # one column may hold all the stops in between
                between = self._split(number, between[0])
            stops = [*ends[: len(first)], *(stop for stop in between if stop not in GAPS), *ends[len(first) :]]
            if len(stops) < 2:
                raise table.error(number, "the route has fewer than two stops")
            if odd is None and (odd := next((stop for stop in between if stop.lower() in NOT_PLACES), None)):
                self._warn(number, f"{quoted(odd)} is read as a facility; leave the cell empty if it means no stop")
            yield number, stops

    def _one_row_a_stop(self) -> Iterator[Stops]:
        table, roles = self.table, self.table.roles
        # "Order" is the order of the stops, unless another column is; then it may be a customer's order.
        orders = [c for c in roles.get("order", ()) if c not in roles["commodity"]] or roles.get("order", [])
        keys = [column for column in roles["commodity"] if column not in orders]
        if not keys:
            keys, orders = roles["commodity"], []
        if len(keys) > 1:  # an "id" beside a "commodity" numbers the rows
            keys = [c for c in keys if len(set(table.values(c))) < len(table.rows)] or keys
        facilities = roles["facility"]
        if len(facilities) > 1 and not orders:  # commodity, stop, facility
            orders = [c for c in facilities if c in roles.get("via", ()) and all(map(str.isdigit, table.values(c)))]
            facilities = [column for column in facilities if column not in orders]
        columns = [table.one("commodity", keys), table.one("facility", facilities)]
        columns += [table.one("order", orders)] if orders else []

        routes: dict[str, dict[Decimal, tuple[int, str]]] = {}
        last_key, last_order = "", Decimal(0)
        for number, (key, facility, *written) in self._records(columns):
            self._require(number, columns[1:], [facility, *written])
            order = self._order(number, columns[-1], written[0]) if written else Decimal(number)
            if not key and order > last_order:  # the name stands only beside the first stop
                key = last_key
            self._require(number, columns, [key])
            if not written and key != last_key and key in routes:
                raise table.error(
                    number, f"the stops of {quoted(key)} are apart; add a column 'order' that numbers them"
                )
            row, other = routes.setdefault(key, {}).setdefault(order, (number, facility))
            if other != facility:
                raise table.error(
                    number, f"stop {order} of {quoted(key)} is {quoted(facility)} here and {quoted(other)} in row {row}"
                )
            last_key, last_order = key, order
        for key, stops in routes.items():
            rows, route = zip(*(stops[order] for order in sorted(stops)))
            if len(route) < 2:
                raise table.error(rows[0], f"{quoted(key)} has only one stop; is its name spelled alike in every row?")
            yield min(rows), list(route)
        self._warn_of_missing_stops(routes)

    def _order(self, number: int, column: int, text: str) -> Decimal:
        if not re.fullmatch(r"[-+]?\d{1,18}([.,]\d{1,18})?\.?", text):
            raise self.table.error(
                number,
                f"the column {quoted(self.table.heading(column))} must number the stops, and it holds {quoted(text)}; "
                "if another column numbers them, give --column order=HEADING",
            )
        return Decimal(text.removesuffix(".").replace(",", "."))

    def _warn_of_missing_stops(self, routes: dict[str, dict[Decimal, tuple[int, str]]]) -> None:
        """Where most routes count 1, 2, 3, one that does not has probably lost a row."""
        start = min(map(min, routes.values()), default=0)
        odd = [key for key, stops in routes.items() if max(stops) - start != len(stops) - 1]
        if odd and 2 * len(odd) < len(routes) and "order" in self.table.roles:
            self._warn(None, f"the numbers of the stops have a gap in {some(odd)}")

    def _warn_of_unread_stops(self) -> None:
        """A column of stops under an unknown heading must not be dropped in silence."""
        table = self.table
        known = {column for role in ("ignore", "origin", "destination") for column in table.roles.get(role, ())}
        for column in sorted(set(range(len(table.header))) - self.used - known):
            values = [value for value in islice(table.values(column), 1000) if value]
            places = [value for value in values if value in self._names and not value.isdigit()]
            if self.routed and 2 * len(places) > len(values):
                heading = table.heading(column)
                self._warn(
                    None,
                    f"the column {quoted(heading)} is not read, yet holds facilities such as {quoted(places[0])}; "
                    f"give --column via=HEADING for each column of stops, or {flag('ignore', heading)}",
                )
