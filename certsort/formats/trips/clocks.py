"""The columns that say when each row happened, the time of each row by them, and what is doubtful in that."""

import datetime
import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from certsort.formats.settings import ORDERS, Settings, quoted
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
_ZONE = re.compile(r"zone|offset|tz\b|\btz|fuseau")
_ZONE_NAME = re.compile(
    r"(?i:(a(frica|merica|sia|tlantic|ustralia)|europe|indian|pacific|us|canada|etc)/.+|.+ (standard|daylight) time)"
    r"|Eastern|Central|Mountain|Pacific|[ECMP]T|[A-Z]{1,2}[SD]T|HKT|SGT"
)
_UNIVERSAL = re.compile("utc|gmt|zulu")
_NUMBER = re.compile(r"[-+]?\d{1,19}([.,]\d{1,18})?([eE][-+]?\d\d?)?")
_UNIX = re.compile(r"1\d{9}(\d{3}){0,3}([.,]\d+)?")
_RECENT = datetime.date(1970, 1, 1).toordinal()
_NO_TIME = frozenset({"", "-", "--", "–", "—", "nat", "nan", "na", "n/a", "null", "none"})


class Clock(NamedTuple):
    columns: tuple[int, ...]  # one, or a date and a time of day
    dated: bool  # otherwise it may start again at midnight, or be a duration


def _cells(table: Table, column: int) -> dict[str, Moment | None]:
    """Each cell that is not blank, with its moment if it is one and no plain number."""
    if column not in table.moments:
        cells = (cell for cell in dict.fromkeys(table.values(column)) if cell.lower() not in _NO_TIME)
        table.moments[column] = {cell: None if _NUMBER.fullmatch(cell) else moment_of(cell) for cell in cells}
    return table.moments[column]


def holds_times(table: Table, column: int) -> bool:
    moments = _cells(table, column).values()
    return 2 * sum(map(bool, moments)) > len(moments)


def is_chosen_clock(table: Table, column: int) -> bool:
    return "order" in table.chosen and bool(_WHEN.search(plain(table.heading(column)[:80])))


def _holds_dates(table: Table, column: int) -> bool:
    """A workbook may keep a duration of several days as a date in 1900, and that does not count."""
    days = (moment.days for moment in _cells(table, column).values() if moment and moment.days)
    return holds_times(table, column) and any(min(day.values()) > _RECENT for day in days)


def _kind(table: Table, column: int) -> str:
    cells = _cells(table, column)
    numbers = [_number(cell) for cell in cells if _NUMBER.fullmatch(cell)]
    if 2 * len(numbers) > len(cells):
        words = plain(table.heading(column))
        if re.search(r"date|datum|\bday\b", words) and all(n < 10**8 and n == int(n) for n in numbers):
            return "date"
        # Unix counts seconds since 1970, and a spreadsheet days since 1900.
        return "both" if min(numbers) > 240_000 or all(30_000 < n < 70_000 for n in numbers) else "time"
    moments = list(filter(None, cells.values()))
    if not any(moment.days for moment in moments):
        return "time"
    return "both" if any(moment.seconds for moment in moments) else "date"


def _number(cell: str) -> float:
    return float(cell.replace(",", "."))


def _zone_columns(table: Table) -> list[int]:
    """Those that may hold time zones, by their heading or by their cells."""

    def may(column: int) -> bool:
        cells, words = _cells(table, column), plain(table.heading(column)[:80])
        zones = sum(offset_of(cell.lower()) is not None or bool(_ZONE_NAME.fullmatch(cell[:80])) for cell in cells)
        hours = _UNIVERSAL.search(words) and all(re.fullmatch(r"[-+]?\d{1,3}([.,]\d+)?", cell) for cell in cells)
        named = (_ZONE.search(words) or (hours and not _WHEN.search(words))) and not _holds_dates(table, column)
        return bool(cells) and bool(named or 2 * zones > len(cells))

    taken = {column for columns in table.roles.values() for column in columns}
    return [column for column in range(table.width) if column not in taken and may(column)]


def clocks_of(table: Table, taken: Collection[int], chosen: Collection[int]) -> list[Clock]:
    """The clocks among the columns that are not taken; or, if some are chosen, those, with their dates."""
    kinds, zones = {}, _zone_columns(table)
    for column in range(table.width):
        words = plain(table.heading(column)[:80])
        lasting = _HOW_LONG.search(words) and not _holds_dates(table, column)  # "processed at" is no duration
        free = column not in taken and not lasting and column not in zones
        if column in chosen or (free and _cells(table, column) and (_WHEN.search(words) or holds_times(table, column))):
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
    moments = {column: _moments(table, clock, column) for clock in clocks for column in clock.columns}
    dates = {cell: m.days for found in moments.values() for cell, m in found.items() if m.days}
    settings.obeyed.update(["--date-order"] * bool(dates))
    orders = [settings.date_order] if settings.date_order else list(ORDERS)
    for cell, days in dates.items():
        if not any(order in days for order in orders):
            raise table.error(None, f"the date {quoted(cell)} is not in the order {' or '.join(orders)} of the others")
        orders = [order for order in orders if order in days]
    unclear = [cell for cell, days in dates.items() if len({days[order] for order in orders}) > 1]
    if all(re.match(r"\D*\d\d?\. ?\d\d?\.", cell) for cell in unclear):  # with dots, the day comes first
        orders = orders[:1]
    return {order: [dict(_times(table, clock, moments, order)) for clock in clocks] for order in orders}


def _moments(table: Table, clock: Clock, column: int) -> dict[str, Moment]:
    """What each cell says. Numbers that spell no date or time of day have none, and are in order as they are."""
    cells = _cells(table, column)
    if all(map(_NUMBER.fullmatch, cells)):
        longest = max(map(len, cells), default=0)
        width = longest + longest % 2  # a spreadsheet drops the 0 in front
        if column != clock.columns[0] and width in (4, 6):
            cells = {cell: moment_of(":".join(re.findall("..", cell.zfill(width)))) for cell in cells}
        elif clock.dated and longest > 5 and not all(map(_UNIX.fullmatch, cells)):
            cells = {cell: moment_of(cell.zfill(width)) for cell in cells}
        found = {cell: moment for cell, moment in cells.items() if moment}
        return found if len(found) == len(cells) else {}
    found = {cell: moment for cell, moment in cells.items() if moment}
    dated, zones = any(moment.days for moment in found.values()), {moment.zone for moment in found.values()}
    for cell, moment in cells.items():
        if not moment or (dated and not moment.days) or (len(zones) > 1 and offset_of(moment.zone or "z") is None):
            heading = table.heading(column)
            what = cell if isinstance(cell, Unreadable) and not isinstance(cell, Dated) else quoted(cell)
            raise table.error(
                table.row_of(column, cell),
                f"the column {quoted(heading)} could give the order of the stops, and it holds {what}; write it "
                f"as in 2024-03-01 22:00+01:00, or give {flag('ignore', heading)} if the order does not come from it",
            )
    return found


def _applied_zones(table: Table, clock: Clock) -> int | None:
    """The column of zones, if there is just one, all its zones are known, and the times are surely local."""
    columns, moments = _zone_columns(table), _moments(table, clock, clock.columns[-1]).values()
    if len(columns) != 1 or not moments or any(moment.zone or moment.seconds is None for moment in moments):
        return None
    headings = " ".join(map(table.heading, clock.columns)).lower()
    if _UNIVERSAL.search(headings) or not _ZONE.search(table.heading(columns[0]).lower()):
        return None
    timed = (zone for zone, *cells in zip(*map(table.values, (*columns, *clock.columns))) if all(cells))
    return columns[0] if all(offset_of(zone.lower()) is not None for zone in set(timed)) else None


def _times(table: Table, clock: Clock, moments: dict[int, dict[str, Moment]], order: str) -> Iterator[tuple[int, Time]]:
    whole = all(moments[column] for column in clock.columns)
    if (zones := _applied_zones(table, clock) if whole else None) is not None:
        table.used.add(zones)
    columns = map(table.values, (table.width if zones is None else zones, *clock.columns))
    for (number, _), zone, *cells in zip(table.rows, *columns):
        if any(cell.lower() in _NO_TIME for cell in cells):
            continue
        parts = []
        for column, cell in zip(clock.columns, cells):
            if (moment := moments[column].get(cell)) is None:
                parts.append(_number(cell))
                continue
            ahead = column == clock.columns[-1] and offset_of(moment.zone or ("" if zones is None else zone.lower()))
            parts.append((moment.days[order] if moment.days else 0) * DAY + (moment.seconds or 0) - (ahead or 0))
        yield number, (sum(parts),) if whole else tuple(parts)


def doubts(table: Table, clocks: list[Clock]) -> Iterator[str]:
    """Each reason why the times that were read may not be the true ones."""

    def at(column: int, cell: str, what: str) -> str:
        return f"{quoted(getattr(cell, 'written', cell))} in row {table.row_of(column, cell)} {what}"

    for column in _zone_columns(table):
        if column not in table.used:
            yield f"the column {quoted(table.heading(column))} may hold time zones, and is not applied"
        for cell in _cells(table, column):
            if cell.isalpha() and not _UNIVERSAL.match(cell.lower()):
                yield at(column, cell, "is an abbreviation, which several time zones may share")
    for clock in clocks:
        for column in clock.columns:
            moments = _moments(table, clock, column)
            zoned = any(moment.zone for moment in moments.values())
            timed = any(moment.seconds is not None for moment in moments.values())
            local = re.search(r"(?i)lo[ck]a+l|ortszeit|\blt\b", table.heading(column))
            if local and not zoned and _applied_zones(table, clock) is None:
                yield f"{quoted(table.heading(column))} may be in several time zones"
            if len({len(re.split("[.,]", cell)[0]) for cell in _cells(table, column) if _UNIX.fullmatch(cell)}) > 1:
                yield f"{quoted(table.heading(column))} counts time in several units"
            for cell in _cells(table, column):
                if clock.dated and column == clock.columns[0] and re.fullmatch(r"\d{5,}", cell):
                    if not _UNIX.fullmatch(cell):
                        yield at(column, cell, "is a date in bare digits")
                elif (moment := moments.get(cell)) is None:
                    continue
                elif moment.short_year:
                    yield at(column, cell, "has a year of two digits")
                elif timed and moment.seconds is None:
                    yield at(column, cell, "is a date alone among times")
                elif zoned and not moment.zone:
                    yield at(column, cell, "has no time zone, though others have")
                elif moment.zone.isalpha() and moment.zone not in ("z", "utc", "gmt"):
                    yield at(column, cell, "has an abbreviation, which several time zones may share")
