"""Capacities from a table of facilities and their sort points."""

import re
from decimal import Decimal

from certsort.formats.settings import Settings, quoted, some
from certsort.formats.tables.remarks import without_remarks
from certsort.formats.tables.table import Roles, Table

NO_LIMIT = frozenset({"unlimited", "flexible", "no limit", "none", "null", "inf", "infinite", "infinity", "∞"})


def lists_capacities(roles: Roles) -> bool:
    return "facility" in roles and "capacity" in roles


def _whole_number(text: str) -> int | None:
    """1.000 and 1,000 are a thousand to some and one to others, so neither is taken."""
    text = re.sub(r"(?<=\d) (?=\d{3}\b)", "", text)
    if not re.fullmatch(r"\+?\d{1,18}([.,](?!\d{3}$)\d{1,18})?([eE]\+?[01]?\d)?", text):
        return None
    numerator, denominator = Decimal(text.replace(",", ".")).as_integer_ratio()
    return numerator if denominator == 1 else None


def table_capacities(table: Table, settings: Settings) -> dict[str, int | None]:
    found: dict[str, tuple[int, int | None]] = {}
    table, blank = without_remarks(table, settings), []
    for number, (facility, text) in table.records([table.one("facility"), table.one("capacity")], settings):
        if not facility:
            raise table.error(number, f"the capacity {quoted(text)} has no facility")
        if not text:
            blank.append(facility)
            continue
        capacity = _whole_number(text)
        if capacity is None and text.lower() not in NO_LIMIT:
            raise table.error(
                number,
                f"the capacity of {quoted(facility)} is {quoted(text)}; "
                "write a whole number in plain digits, or 'unlimited'",
            )
        row, earlier = found.setdefault(facility, (number, capacity))
        if earlier != capacity:
            raise table.error(number, f"{quoted(facility)} has a different capacity in row {row}")
    if blank := [facility for facility in dict.fromkeys(blank) if facility not in found]:
        settings.warn(
            f"{table.sheet.place}: the capacity of {some(blank)} is empty, so the target applies; "
            "write 'unlimited' for no limit"
        )
    table.account("capacities", settings)
    return {facility: capacity for facility, (_, capacity) in found.items()}
