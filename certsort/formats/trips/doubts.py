"""Where only the rows give the order of the stops, a column that is not read may speak against them."""

import re
from itertools import groupby, pairwise

from certsort.formats.settings import Settings, quoted
from certsort.formats.tables.table import Table, flag
from certsort.formats.trips.chronology import Journey

_NUMBER = re.compile(r"\d{1,19}([.,]\d{1,18})?")
_STAMP = re.compile(r"\w\W+\d\d?:\d\d")  # a time of day, after some kind of date
_ARRIVED = re.compile(r"(?i)delivered|zugestellt|livr[ée]|entregado|consegnato|bezorgd")
_EPOCH = 10**9


def warn_of_other_orders(table: Table, journeys: list[Journey], settings: Settings) -> None:
    moving = [journey for journey in journeys if len(journey) > 1]
    for column in sorted(set(range(table.width)) - table.used - set(table.roles.get("ignore", ()))):
        cells = {row[0]: cell for row, cell in zip(table.rows, table.values(column))}
        routes = [[cells[number] for number, _ in journey] for journey in moving]
        heading = table.heading(column)
        if _against([route for route in routes if all(map(_NUMBER.fullmatch, route))], len(routes)):
            doubt = f"its numbers run against them; give {flag('order', heading)} if they order the stops"
        elif any(all(map(_STAMP.search, route)) and len(set(route)) > 1 for route in routes):
            doubt = "it seems to hold times; write them as in 2024-03-01 22:00 if they order the stops"
        elif any(_ARRIVED.match(route[0]) and not _ARRIVED.match(route[-1]) for route in routes):
            doubt = "by it a route starts with its delivery; add a column 'order' that numbers the stops"
        else:
            continue
        message = f"the stops follow the rows, and {quoted(heading)} is not read, yet {doubt}"
        table.warn(None, f"{message}, or give {flag('ignore', heading)}", settings)


def _against(routes: list[list[str]], total: int) -> bool:
    """Do the numbers fall all along, or are they counts or Unix times in another order than the rows?"""
    if 2 * len(routes) <= total:
        return False
    numbers = [[float(cell.replace(",", ".")) for cell, _ in groupby(route)] for route in routes]
    falls = [b < a for route in numbers for a, b in pairwise(route)]
    counts = all(
        any(sorted(route) == list(range(first, first + len(cells))) for first in (0, 1))
        for route, cells in zip(numbers, routes)
    )
    return any(falls) and ((all(falls) and len(falls) > 1) or counts or min(map(min, numbers)) > _EPOCH)
