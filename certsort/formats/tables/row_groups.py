"""Routes that take several rows each: one row a stop, or one row a leg."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from certsort.formats.settings import Settings, quoted, some
from certsort.formats.tables.table import Row, Table, flag, has_ends

Key = tuple[str, ...]  # what the rows of one route have in common
Groups = dict[Key, dict[Decimal, Row]]


class Grouping(NamedTuple):
    keys: list[int]  # the columns that make the key
    order: int | None
    stops: list[int]  # the column of the stop, or the two of a leg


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
    shared = [c for c in keys if len(set(table.values(c))) < len(table.rows)]  # an "id" may only number the rows

    if not has_ends(roles):
        if not names or not facilities:
            return None
        if not keys:
            keys, orders = names, []
        key = table.one("commodity", shared or keys)
        return Grouping([key], table.one("order", orders) if orders else None, [table.one("facility", facilities)])

    if not facilities and ("via" in roles or not shared or not orders):
        return None
    ends = [roles["origin"][0], roles["destination"][0]]
    key_columns = shared[:1] + ends if facilities else shared[:1]
    numbered = any(_counts_within(_by_key(table, key_columns, order)) for order in orders)
    if not numbered and not any(_lists_its_ends(_by_key(table, key_columns, column)) for column in facilities):
        return None
    keys, ends = [table.one("commodity", shared)] if shared else [], [table.one("origin"), table.one("destination")]
    order = table.one("order", orders) if orders else None
    if facilities:
        return Grouping(keys + ends, order, [table.one("facility", facilities)])
    return Grouping(keys, order, ends)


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


def grouped_routes(table: Table, grouping: Grouping, settings: Settings) -> Iterator[Row]:
    """Each route, with the number of its first row."""
    groups = _groups(table, grouping, settings)
    for key, group in groups.items():
        rows = [group[order] for order in sorted(group)]
        route = rows[0][1][:-1]
        for number, stops in rows:
            if len(stops) == 2 and stops[0] != route[-1]:
                raise table.error(
                    number,
                    f"this leg of {_called(key)} starts at {quoted(stops[0])}, and the one before it ends at "
                    f"{quoted(route[-1])}; correct one, or {_if_apart(table, grouping)}",
                )
            route.append(stops[-1])
        first = min(number for number, _ in rows)
        if len(key) > 1:
            route = _with_ends(table, grouping, first, key, route)
        elif len(route) < 2:
            raise table.error(first, f"{_called(key)} has only one stop; is its name spelled alike in every row?")
        yield first, route

    # Where most routes count 1, 2, 3, one that does not has probably lost a row.
    start = min(map(min, groups.values()), default=0)
    odd = [" ".join(key) for key, group in groups.items() if max(group) - start != len(group) - 1]
    if odd and 2 * len(odd) < len(groups) and grouping.order is not None:
        table.warn(None, f"the numbers of the stops have a gap in {some(odd)}", settings)


def _groups(table: Table, grouping: Grouping, settings: Settings) -> Groups:
    keys, numbering = grouping.keys, [] if grouping.order is None else [grouping.order]
    groups: Groups = {}
    last_key, last_order = ("",) * len(keys), Decimal(0)
    for number, cells in table.records([*keys, *grouping.stops, *numbering], settings):
        key, stops = tuple(cells[: len(keys)]), cells[len(keys) : len(cells) - len(numbering)]
        table.require(number, grouping.stops + numbering, cells[len(keys) :])
        order = _order(table, number, numbering[0], cells[-1]) if numbering else Decimal(number)
        if not all(key):
            if order > last_order:  # the name stands only beside the first stop
                key = tuple(cell or above for cell, above in zip(key, last_key))
            table.require(number, keys, key)
        if not numbering and key != last_key and key in groups:
            raise table.error(number, f"the stops of {_called(key)} are apart; add a column 'order' that numbers them")
        row, other = groups.setdefault(key, {}).setdefault(order, (number, stops))
        if other != stops:
            raise table.error(
                number,
                f"number {order} of {_called(key)} is {quoted(' > '.join(stops))} here "
                f"and {quoted(' > '.join(other))} in row {row}",
            )
        last_key, last_order = key, order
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
    if grouping.order is not None:
        between = flag("order", table.heading(grouping.order))
        message += f", or give {between} if the rows leave out the ends, or {_if_apart(table, grouping)}"
    raise table.error(number, message)


def _if_apart(table: Table, grouping: Grouping) -> str:
    assert grouping.order is not None
    return f"give {flag('ignore', table.heading(grouping.order))} if each row is a commodity of its own"


def _called(key: Key) -> str:
    return quoted(" ".join(key))
