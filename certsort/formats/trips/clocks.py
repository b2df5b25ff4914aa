"""The columns that say when each row happened, and the time of each row by them."""

import datetime
import re
from collections.abc import Collection, Iterator
from itertools import islice
from typing import NamedTuple

from certsort.formats.settings import ORDERS, Settings, quoted, some
from certsort.formats.tables.headings import plain
from certsort.formats.tables.table import Dated, Table, Unreadable, flag
from certsort.formats.trips.times import DAY, Moment, moment_of, offset_of

Time = tuple[float, ...]
Times = dict[int, Time]  # by the row's number; a row with no time is not in it

_WHEN = re.compile(
    r"time|date|datum|zeit|\b(ts|dt|when|day|epoch|eta|etd|ata|atd|scanned|heure|fecha|hora)\b|arriv|depart(?!m)"
)
_HOW_LONG = re.compile(
    r"dwell|durat|transit|travel|driv|lead|process|wait|service time|handling|elapsed|cut ?off|hours"
)
_ZONE = re.compile(r"\b(time ?zone|tz|(utc|gmt) ?offset)\b")
_NUMBER = re.compile(r"[-+]?\d{1,19}([.,]\d{1,18})?([eE][-+]?\d\d?)?")
_RECENT = datetime.date(1970, 1, 1).toordinal()
_NO_TIME = frozenset({"", "-", "--", "–", "—", "nat", "nan", "na", "n/a", "null", "none"})


class Clock(NamedTuple):
    columns: tuple[int, ...]  # one, or a date and a time of day
    dated: bool  # otherwise it may start again at midnight, or be a duration


def holds_times(table: Table, column: int) -> bool:
    """Is it mostly dates or times that are not plain numbers?"""
    cells = _sample(table, column)
    return 2 * sum(not _NUMBER.fullmatch(cell) and moment_of(cell) is not None for cell in cells) > len(cells)


def _holds_dates(table: Table, column: int) -> bool:
    """A workbook keeps a duration of several days as a date in 1900, and that does not count."""
    days = (moment.days for moment in map(moment_of, _sample(table, column)) if moment and moment.days)
    return holds_times(table, column) and any(min(day.values()) > _RECENT for day in days)


def _sample(table: Table, column: int) -> list[str]:
    return list(islice((cell for cell in table.values(column) if cell.lower() not in _NO_TIME), 100))


def _kind(table: Table, column: int) -> str:
    cells = _sample(table, column)
    numbers = [_number(cell) for cell in cells if _NUMBER.fullmatch(cell)]
    if 2 * len(numbers) > len(cells):
        words = plain(table.heading(column))
        if re.search(r"date|datum|\bday\b", words) and all(n == int(n) and n < 10**8 for n in numbers):
            return "date"
        # Unix counts seconds since 1970, and a spreadsheet days since 1900.
        return "both" if min(numbers) > 240_000 or all(30_000 < n < 70_000 for n in numbers) else "time"
    moments = list(filter(None, map(moment_of, cells)))
    if not any(moment.days for moment in moments):
        return "time"
    return "both" if any(moment.seconds for moment in moments) else "date"


def _number(cell: str) -> float:
    return float(cell.replace(",", "."))


def clocks_of(table: Table, taken: Collection[int], chosen: Collection[int]) -> list[Clock]:
    """The clocks among the columns that are not taken; or, if some are chosen, those, with their dates."""
    kinds = {}
    for column in range(table.width):
        words = plain(table.heading(column)[:80])
        lasting = _HOW_LONG.search(words) and not _holds_dates(table, column)  # "processed at" is no duration
        free = column not in taken and not lasting and not _ZONE.search(words)
        if column in chosen or (
            free and _sample(table, column) and (_WHEN.search(words) or holds_times(table, column))
        ):
            kinds[column] = _kind(table, column)
    dates = [column for column in kinds if kinds[column] == "date"]
    clocks = []
    for column in kinds:
        if kinds[column] == "time" and dates:
            clocks.append(Clock((_date_of(table, column, [c for c in dates if c in chosen] or dates), column), True))
        elif kinds[column] != "date":
            clocks.append(Clock((column,), kinds[column] == "both"))
    clocks += [Clock((date,), True) for date in dates if all(date not in clock.columns for clock in clocks)]
    return [clock for clock in clocks if not chosen or any(column in chosen for column in clock.columns)]


def _date_of(table: Table, time: int, dates: list[int]) -> int:
    """ "Arrival time" goes with "arrival date", or else with the nearest date."""
    stems = {column: re.sub("date|time", "", plain(table.heading(column))) for column in (time, *dates)}
    return min(dates, key=lambda date: (stems[date] != stems[time], abs(date - time), date))


def readings(table: Table, clocks: list[Clock], settings: Settings) -> dict[str, list[Times]]:
    """The times by each clock, under each order of day, month and year that fits every date."""
    columns = sorted({column for clock in clocks for column in clock.columns})
    moments = {column: _moments(table, column) for column in columns}
    dates = {cell: m.days for found in moments.values() for cell, m in found.items() if m.days}
    orders = [settings.date_order] if settings.date_order else list(ORDERS)
    for cell, days in dates.items():
        if not any(order in days for order in orders):
            raise table.error(None, f"the date {quoted(cell)} is not in the order {' or '.join(orders)} of the others")
        orders = [order for order in orders if order in days]
    unclear = [cell for cell, days in dates.items() if len({days[order] for order in orders}) > 1]
    if all(re.match(r"\D*\d\d?\. ?\d\d?\.", cell) for cell in unclear):  # with dots, the day comes first
        orders = orders[:1]
    zones = _zones(table, moments)
    return {order: [dict(_times(table, clock, moments, zones, order)) for clock in clocks] for order in orders}


def _moments(table: Table, column: int) -> dict[str, Moment]:
    """What each cell says. A column of plain numbers has none, for numbers are in order as they are."""
    cells = {
        cell: number for (number, _), cell in zip(table.rows, table.values(column)) if cell.lower() not in _NO_TIME
    }
    if all(map(_NUMBER.fullmatch, cells)):
        return {}
    found = {cell: moment for cell in cells if (moment := moment_of(cell))}
    dated = any(moment.days for moment in found.values())
    for cell, number in cells.items():
        if cell not in found or (dated and not found[cell].days):
            heading = table.heading(column)
            what = cell if isinstance(cell, Unreadable) and not isinstance(cell, Dated) else quoted(cell)
            raise table.error(
                number,
                f"the column {quoted(heading)} could give the order of the stops, and it holds {what}; write it "
                f"as in 2024-03-01 22:00, or give {flag('ignore', heading)} if the order does not come from it",
            )
    return found


def _zones(table: Table, moments: dict[int, dict[str, Moment]]) -> dict[int, str]:
    """By row, what a column of time zones says. Several zones, there or in the times, must all be known."""
    columns = [c for c, cell in enumerate(table.header) if _ZONE.search(plain(cell))]
    columns = [column for column in columns if column not in table.roles.get("ignore", ())]
    by_row = {row[0]: cell.lower() for c in columns[:1] for row, cell in zip(table.rows, table.values(c))}
    timed = (moment for found in moments.values() for moment in found.values() if moment.seconds is not None)
    own = {moment.zone for moment in timed}
    zones = own - {""} | set(by_row.values()) if by_row else own
    if len(zones) > 1 and (unknown := sorted(zone.upper() or "none" for zone in zones if offset_of(zone) is None)):
        raise table.error(
            None, f"the times are in several zones, such as {some(unknown)}; write each as an offset, as in +01:00"
        )
    table.used.update(columns[:1])
    return by_row


def _times(
    table: Table, clock: Clock, moments: dict[int, dict[str, Moment]], zones: dict[int, str], order: str
) -> Iterator[tuple[int, Time]]:
    for (number, _), *cells in zip(table.rows, *map(table.values, clock.columns)):
        if any(cell.lower() in _NO_TIME for cell in cells):
            continue
        parts = []
        for column, cell in zip(clock.columns, cells):
            if (moment := moments[column].get(cell)) is None:
                parts.append(_number(cell))
                continue
            ahead = offset_of(moment.zone or zones.get(number, "")) if column == clock.columns[-1] else 0
            parts.append((moment.days[order] if moment.days else 0) * DAY + (moment.seconds or 0) - (ahead or 0))
        yield number, (sum(parts),) if all(moments[column] for column in clock.columns) else tuple(parts)
