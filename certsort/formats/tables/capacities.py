"""A table of facilities, with their sort points and their room for more."""

import re
from decimal import Decimal

from certsort.formats.settings import Settings, quoted, some
from certsort.formats.tables.headings import plain
from certsort.formats.tables.leftovers import warn_of_leftovers
from certsort.formats.tables.remarks import without_remarks
from certsort.formats.tables.table import Table, flag

NO_LIMIT = frozenset({"unlimited", "flexible", "no limit", "none", "null", "inf", "infinite", "infinity", "∞"})
MANY = 500  # sort points; a larger number is more likely one of parcels
_UNIT = re.compile(r"(capacity )?(units?( of measure)?|uom|measure)")
_THROUGHPUT = re.compile(
    r"parcel|package|piece|item|shipment|pallet|volume|throughput|daily|hourly|weekly|thousand|000s|"
    r"(?<![a-z])(units|pcs|pkgs|pph|kg|lbs?|tons|tonnes|teu|m[23²³]|sq ?ft)(?![a-z])|"
    r"(/|per[ _]) ?(h|hr|hour|d|day|wk|week|month|year)(?![a-z])"
)


def _whole_number(text: str) -> int | None:
    """1.000 and 1,000 are a thousand to some and one to others, so neither is taken."""
    text = re.sub(r"(?<=\d) (?=\d{3}\b)", "", text)
    if not re.fullmatch(r"\+?\d{1,18}([.,](?!\d{3}$)\d{1,18})?([eE]\+?[01]?\d)?", text):
        return None
    numerator, denominator = Decimal(text.replace(",", ".")).as_integer_ratio()
    return numerator if denominator == 1 else None


def _column_of_sort_points(table: Table, settings: Settings) -> int | None:
    """In most tables, a facility's "capacity" is the parcels that it can handle."""
    columns = table.roles["capacity"]
    plausible = [column for column in columns if not _THROUGHPUT.search(table.heading(column).lower())]
    if plausible:
        return table.one("capacity", plausible)
    heading = table.heading(columns[0])
    doubt = f"{quoted(heading)} seems to measure throughput, and a capacity is a number of sort points"
    if "capacity" in table.chosen:
        table.warn(None, f"{doubt}; it is read as that, as you asked", settings)
        return table.one("capacity")
    table.warn(None, f"{doubt}, so it is not read; if it counts them, give {flag('capacity', heading)}", settings)
    return None


def _warn_of_units(table: Table, settings: Settings) -> None:
    for column, heading in enumerate(table.header):
        if _UNIT.fullmatch(plain(heading[:80])) and column not in table.roles.get("ignore", ()):
            for (number, _), cell in zip(table.rows, table.values(column)):
                if _THROUGHPUT.search(cell[:80].lower()):
                    message = f"the capacity is read as sort points, though {quoted(heading)} says {quoted(cell)}"
                    table.warn(number, f"{message}; if the table counts parcels, leave it out", settings)
                    return


def table_capacities(table: Table, facilities: int, settings: Settings) -> list[dict[str, int | None]]:
    """The capacities, and the room."""
    column = _column_of_sort_points(table, settings) if "capacity" in table.roles else None
    # A room may also be a place in a building, such as B12.
    rooms = [c for c in table.roles.get("room", ()) if any(_whole_number(v) is not None for v in table.values(c))]
    if column is None and not rooms and "capacity" in table.roles:
        return [{}, {}]
    table = without_remarks(table, settings)
    found, blank = ({}, []) if column is None else _numbers(table, column, "capacity", settings)
    room = _numbers(table, table.one("room"), "room", settings)[0] if rooms or column is None else {}
    if blank:
        settings.warn(
            f"{table.sheet.place}: the capacity of {some(blank)} is empty, so the target applies; "
            "write 'unlimited' for no limit"
        )
    for facility, (number, capacity) in found.items():
        if capacity is not None and capacity >= max(facilities, MANY):
            message = f"the capacity of {quoted(facility)} is read as {capacity:,} sort points, which is no limit"
            table.warn(number, f"{message}; if the table counts parcels, leave it out", settings)
            break
    _warn_of_units(table, settings)
    warn_of_leftovers(table, settings)
    table.account("capacities", settings)
    return [{facility: value for facility, (_, value) in part.items()} for part in (found, room)]


def _numbers(
    table: Table, column: int, what: str, settings: Settings
) -> tuple[dict[str, tuple[int, int | None]], list[str]]:
    """Each facility's row and number, and the facilities that have none."""
    found: dict[str, tuple[int, int | None]] = {}
    blank = []
    for number, (facility, text) in table.records([table.one("facility"), column], settings):
        if not facility:
            raise table.error(number, f"the {what} {quoted(text)} has no facility")
        if not text:
            blank.append(facility)
            continue
        value = _whole_number(text)
        if value is None and text.lower() not in NO_LIMIT:
            raise table.error(
                number,
                f"the {what} of {quoted(facility)} is {quoted(text)}; "
                "write a whole number in plain digits, or 'unlimited'",
            )
        if what == "room" and text.lower() == "none":
            raise table.error(number, f"the room 'none' of {quoted(facility)} is unclear; write 0 or 'unlimited'")
        row, earlier = found.setdefault(facility, (number, value))
        if earlier != value:
            raise table.error(number, f"{quoted(facility)} has a different {what} in row {row}")
    return found, [facility for facility in dict.fromkeys(blank) if facility not in found]
