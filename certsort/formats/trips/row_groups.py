"""Routes that take several rows each: one row a stop, or one row a leg."""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from certsort.checker import BadInput
from certsort.formats.settings import Settings, quoted, some
from certsort.formats.tables.table import Row, Table, flag, has_ends
from certsort.formats.trips.chronology import Journey, contradiction, in_order, varying
from certsort.formats.trips.clocks import Clock, clocks_of, holds_times, is_chosen_clock
from certsort.formats.trips.doubts import warn_of_other_orders
from certsort.formats.trips.legs import joined, joining

Key = tuple[str, ...]  # what the rows of one route have in common
Groups = dict[Key, dict[Decimal, Row]]


class Grouping(NamedTuple):
    keys: list[int]  # the columns that make the key
    order: int | None
    stops: list[int]  # the column of the stop, or the two of a leg
    clocks: list[Clock]


def grouping_of(table: Table) -> Grouping | None:
    """How the rows form routes, or None if each row is a commodity of its own."""
    roles = table.roles
    if "via" in table.chosen or len(roles.get("via", ())) > 1:
        return None
    # "Order" is the order of the stops, unless another column is; then it may be a customer's order.
    names = roles.get("commodity", [])
    orders = [column for column in roles.get("order", ()) if column not in names] or roles.get("order", [])
    keys = [column for column in names if column not in orders]
    facilities = roles.get("facility", [])
    if len(facilities) > 1 and not orders:  # commodity, stop, facility
        orders = [c for c in facilities if c in roles.get("via", ()) and all(map(str.isdigit, table.values(c)))][:1]
        facilities = [column for column in facilities if column not in orders]
    # An "id" may only number the rows.
    shared = [c for c in keys if 0 < len(set(table.values(c)) - {""}) < len(table.rows)]

    timed = [column for column in orders if holds_times(table, column) or is_chosen_clock(table, column)]
    if len(orders) > 1 and "order" in table.chosen:  # a date and a time, perhaps both as numbers
        timed = orders
    orders = [] if timed else orders

    def grouping(keys: list[int], stops: list[int]) -> Grouping:
        order = table.one("order", orders) if orders else None
        taken = {*keys, *stops, *orders, *roles.get("ignore", ())}
        return Grouping(keys, order, stops, clocks_of(table, taken, timed))

    if not has_ends(roles):
        if not names or not facilities:
            return None
        if not keys:
            keys, orders = names, []
        return grouping([table.one("commodity", shared or keys)], [table.one("facility", facilities)])

    def ends() -> list[int]:
        return [table.one("origin"), table.one("destination")]

    pair = [roles["origin"][0], roles["destination"][0]]
    if facilities:
        key_columns = shared[:1] + pair
        scanned = shared and _is_scanned(table, shared[0], pair, facilities[0], timed)
        if (
            scanned
            or any(_counts_within(_by_key(table, key_columns, order)) for order in orders)
            or any(_lists_its_ends(_by_key(table, key_columns, column)) for column in facilities)
        ):
            keys = [table.one("commodity", shared)] if shared else []
            return grouping(keys + ends(), [table.one("facility", facilities)])
    if "via" in roles or not shared:
        return None
    if not facilities and any(_counts_within(_by_key(table, shared[:1], order)) for order in orders):
        return grouping([table.one("commodity", shared)], ends())
    for key in shared:
        good, bad = joining(table, key, pair)
        if "commodity" in table.chosen or (good and (good >= bad or "order" in table.chosen)):
            orders = orders if "order" in table.chosen else []
            return grouping([key], ends())
    return None


def _is_scanned(table: Table, key: int, ends: list[int], facility: int, timed: list[int]) -> bool:
    """Are most shipments seen at several facilities, with a time for each?"""
    groups = _by_key(table, [key, *ends], facility)
    moving = 2 * sum(len(stops) > 1 for stops in groups.values()) > len(groups)
    return moving and bool(clocks_of(table, {key, *ends, facility, *table.roles.get("ignore", ())}, timed))


def _by_key(table: Table, keys: list[int], column: int) -> dict[Key, set[str]]:
    groups: dict[Key, set[str]] = {}
    key = ("",) * len(keys)
    for value, *cells in zip(table.values(column), *map(table.values, keys)):
        key = tuple(cell or above for cell, above in zip(cells, key))
        groups.setdefault(key, set()).add(value)
    return groups


def _counts_within(groups: dict[Key, set[str]]) -> bool:
    """Do the numbers start again in each group? A column that numbers the rows, or customers' orders, does not."""
    starting = sum(not numbers.isdisjoint(("0", "1", "01", "1.0", "10")) for numbers in groups.values())
    return 2 * starting > len(groups) and any(len(numbers) > 1 for numbers in groups.values())


def _lists_its_ends(groups: dict[Key, set[str]]) -> bool:
    return 2 * sum(len(stops) > 1 and stops.issuperset(key[-2:]) for key, stops in groups.items()) > len(groups)


def grouped_routes(
    table: Table, grouping: Grouping, settings: Settings, has_network: bool
) -> Iterator[tuple[list[int], list[str]]]:
    """Each route, after the numbers of its rows."""
    groups = _groups(table, grouping, settings)
    listed = [[group[order] for order in sorted(group)] for group in groups.values()]
    clocks = grouping.clocks
    if "order" not in table.chosen or grouping.order is not None:
        clocks = varying(table, clocks, listed)
    scans = bool(clocks) and grouping.order is None and len(grouping.stops) == 1
    if grouping.order is not None:
        journeys = listed
        if against := _against_the_numbers(table, clocks, journeys, settings):
            table.warn(None, f"the stops follow {quoted(table.heading(grouping.order))}, but {against}", settings)
    elif len(grouping.stops) == 2:
        journeys = _joined_legs(table, grouping._replace(clocks=clocks), dict(zip(groups, listed)), settings)
        if has_network and not clocks and "commodity" not in table.chosen:
            table.warn(None, f"the rows are read as the legs of given routes; {_if_apart(table, grouping)}", settings)
    elif scans:
        journeys = in_order(table, clocks, listed, settings)
    else:
        journeys = _together(table, dict(zip(groups, listed)))
        warn_of_other_orders(table, journeys, settings)

    unmoved = []
    for key, own, rows in zip(groups, listed, journeys):
        route, numbers = _route(table, grouping, key, rows), sorted(number for number, _ in own)
        if scans:
            route = [stop for stop, _ in groupby(route)]  # a parcel is scanned on arrival, and again as it leaves
        if len(key) > 1:
            route = _with_ends(table, grouping, numbers[0], key, route)
        elif len(route) < 2 and scans:
            unmoved.append(key[0])
            continue
        elif len(route) < 2:
            raise table.error(numbers[0], f"{_called(key)} has only one stop; is its name spelled alike in every row?")
        yield numbers, route
    if unmoved:
        table.warn(None, f"skipped, for it is seen at only one facility: {some(unmoved)}", settings)

    # Where most routes count 1, 2, 3, one that does not has probably lost a row.
    start = min(map(min, groups.values()), default=0)
    odd = [" ".join(key) for key, group in groups.items() if max(group) - start != len(group) - 1]
    if odd and 2 * len(odd) < len(groups) and grouping.order is not None:
        table.warn(None, f"the numbers of the stops have a gap in {some(odd)}", settings)


def _route(table: Table, grouping: Grouping, key: Key, rows: Journey) -> list[str]:
    route = rows[0][1][:-1]
    for number, stops in rows:
        if len(stops) == 2 and stops[0] != route[-1]:
            raise table.error(
                number,
                f"this leg of {_called(key)} starts at {quoted(stops[0])}, and the one before it ends at "
                f"{quoted(route[-1])}; correct one, or {_if_apart(table, grouping)}",
            )
        route.append(stops[-1])
    return route


def _against_the_numbers(table: Table, clocks: list[Clock], journeys: list[Journey], settings: Settings) -> str | None:
    """The numbers give the order, so times that cannot be read do no harm."""
    try:
        return None if "order" in table.chosen else contradiction(table, clocks, journeys, settings)
    except BadInput:
        return None


def _joined_legs(table: Table, grouping: Grouping, listed: dict[Key, Journey], settings: Settings) -> list[Journey]:
    """Legs that are not one route stay as they are listed, to be refused at the row where they part."""
    journeys = [joined(legs) or legs for legs in listed.values()]
    once = [legs for legs, own in zip(journeys, listed.values()) if len(legs) == len(own)]  # a trip may run daily
    if against := contradiction(table, grouping.clocks, once, settings):
        raise table.error(
            None, f"{against}, though its leg follows that one; correct the times, or {_if_apart(table, grouping)}"
        )
    table.used.update(column for clock in grouping.clocks if clock.dated for column in clock.columns)
    return journeys


def _together(table: Table, listed: dict[Key, Journey]) -> list[Journey]:
    """With nothing else to go by, a route's stops stand together, first to last."""
    if any(holds_times(table, column) for column in table.roles.get("ignore", ())):  # the user vouches for the rows
        return list(listed.values())
    rows = sorted((number, key) for key, journey in listed.items() for number, _ in journey)
    seen = set()
    for key, run in groupby(rows, key=lambda row: row[1]):
        if key in seen:
            raise table.error(
                next(run)[0], f"the stops of {_called(key)} are apart; add a column 'order' that numbers them"
            )
        seen.add(key)
    return list(listed.values())


def _groups(table: Table, grouping: Grouping, settings: Settings) -> Groups:
    keys, numbering = grouping.keys, [] if grouping.order is None else [grouping.order]
    groups: Groups = {}
    last_key, last_order = ("",) * len(keys), Decimal(0)
    unnamed, apart, nowhere = 0, False, []
    for number, cells in table.records([*keys, *grouping.stops, *numbering], settings):
        key, stops = tuple(cells[: len(keys)]), cells[len(keys) : len(cells) - len(numbering)]
        if stops == [""] and grouping.clocks and not numbering:  # such as "label created"
            nowhere.append(number)
            last_key = key if all(key) else last_key
            continue
        table.require(number, grouping.stops + numbering, cells[len(keys) :])
        order = _order(table, number, numbering[0], cells[-1]) if numbering else Decimal(number)
        if not all(key):
            if order > last_order:  # the name stands only beside the first stop
                key = tuple(cell or above for cell, above in zip(key, last_key))
            table.require(number, keys, key)
            unnamed = unnamed or number
        apart = apart or (key != last_key and key in groups)
        if unnamed and apart and not numbering:
            raise table.error(unnamed, "the row does not name its route, and the rows of a route do not stand together")
        row, other = groups.setdefault(key, {}).setdefault(order, (number, stops))
        if other != stops:
            raise table.error(
                number,
                f"number {order} of {_called(key)} is {quoted(' > '.join(stops))} here "
                f"and {quoted(' > '.join(other))} in row {row}",
            )
        last_key, last_order = key, order
    if nowhere:
        table.warn(nowhere[0], f"skipped, for it names no facility ({len(nowhere):,} in all)", settings)
    return groups


def _order(table: Table, number: int, column: int, text: str) -> Decimal:
    if not re.fullmatch(r"[-+]?\d{1,18}([.,]\d{1,18})?(\.|[eE][-+]?\d\d?)?", text):
        raise table.error(
            number,
            f"the column {quoted(table.heading(column))} must number the stops, and it holds {quoted(text)}; "
            "if another column numbers them, give --column order=HEADING",
        )
    return Decimal(text.removesuffix(".").replace(",", "."))


def _with_ends(table: Table, grouping: Grouping, number: int, key: Key, route: list[str]) -> list[str]:
    origin, destination = key[-2:]
    if (route[0], route[-1]) == (origin, destination):
        return route
    if "order" in table.chosen:
        return [origin] * (route[0] != origin) + route + [destination] * (route[-1] != destination)
    message = f"the stops from {quoted(origin)} to {quoted(destination)} are {quoted(' > '.join(route))}; correct them"
    if grouping.order is not None or grouping.clocks:
        between = flag(
            "order", table.heading(grouping.clocks[0].columns[-1] if grouping.order is None else grouping.order)
        )
        message += f", or give {between} if the rows leave out the ends, or {_if_apart(table, grouping)}"
    raise table.error(number, message)


def _if_apart(table: Table, grouping: Grouping) -> str:
    columns = grouping.keys[:1] * (len(grouping.keys) != 2)  # two are an origin and a destination, and no name
    columns += [] if grouping.order is None else [grouping.order]
    flags = " ".join(flag("ignore", table.heading(column)) for column in columns or grouping.stops)
    return f"give {flags} if each row is a commodity of its own"


def _called(key: Key) -> str:
    return quoted(" ".join(key))
