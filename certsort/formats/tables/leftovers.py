"""Columns that are not read, yet look as if they could change the answer."""

import re
from collections.abc import Iterable

from certsort.formats.settings import Settings, quoted
from certsort.formats.tables.headings import plain
from certsort.formats.tables.table import Table, flag

_OFF = r"in ?active|disabled|closed|cancell?ed|deleted|void(ed)?|suspended|discontinued|obsolete|retired|removed"
_YES, _NO = "yes|y|true|t|1( 0)?|x", "no|n|false|f|0( 0)?"
_COUNTS = "the row counts all the same"
# A heading, the cells under it that matter, and what is done without it.
_SIGNS = {
    r"(is )?(active|enabled|open|valid|available|in use|used?|included?|allowed|feasible)": (
        f"{_NO}|{_OFF}|",
        _COUNTS,
    ),
    rf"(is )?({_OFF}|excluded?|ignore|skip|blocked|forbidden)": (f"{_YES}|{_OFF}", _COUNTS),
    r"(.* )?(status|state)": (_OFF, _COUNTS),
    r"((lane|link|edge|arc) )?capacity": ("0( 0+)?", _COUNTS),
    r"(.* )?(sort ?points|chutes)": (r"\d+( 0)?", "sort points come only from --capacities"),
    r"(max(imum)?|allowed) (hops|legs|edges|stops|sorts|path length)|(hop|leg) limit": (
        r"\d+( 0)?",
        "it limits nothing",
    ),
    r"(is )?(both (ways|directions)|two ?way|bidirectional|round ?trip|return|symmetric)": (
        _YES,
        "the row counts in one direction",
    ),
    r"direction|dir": (
        "both( ways| directions)?|two ?way|bidirectional|reversed?|backwards?",
        "the row counts as written",
    ),
}
_REGION = re.compile(r"(.*?) ?(state|province|county|country)( ?code)?")
_PLACES = ("facility", "origin", "destination", "via")


def _telling(heading: str, cells: Iterable[str]) -> tuple[set[str], str]:
    """The cells that could change the answer, and what is done without them."""
    words = plain(heading[:80])
    for headings, (pattern, outcome) in _SIGNS.items():
        if re.fullmatch(headings, words):
            return {cell for cell in set(cells) if re.fullmatch(pattern, plain(cell[:80]))}, outcome
    return set(), ""


def switched_off(heading: str, cells: Iterable[str]) -> set[str]:
    """The cells that seem to say that their row, node or edge does not count."""
    telling, outcome = _telling(heading, cells)
    return telling if outcome == _COUNTS else set()


def warn_of_leftovers(table: Table, settings: Settings) -> None:
    for column, heading in enumerate(table.header):
        if column in table.used or column in table.roles.get("ignore", ()) or not any(table.values(column)):
            continue
        telling, outcome = _telling(heading, table.values(column))
        if telling:
            found = next((row[0], cell) for row, cell in zip(table.rows, table.values(column)) if cell in telling)
        elif namesake := _namesake(table, column):
            found, outcome = namesake[:2], f"all places called {quoted(namesake[2])} are one facility"
        else:
            continue
        message = f"the column {quoted(heading)} holds {quoted(found[1])} and is not read, so {outcome}"
        table.warn(found[0], f"{message}; if that is meant, give {flag('ignore', heading)}", settings)


def _namesake(table: Table, column: int) -> tuple[int, str, str] | None:
    """A row whose place lies in another state or country than it did above: its number, that region, and the name."""
    places = [c for role in _PLACES for c in table.roles.get(role, ()) if c in table.used and c < column]
    if not places or not (region := _REGION.fullmatch(plain(table.heading(column)[:80]))):
        return None
    words = plain(table.heading(max(places)))
    if not words.startswith(region[1]):
        return None
    abbreviated = region[2] == "state" and "city" not in words  # a parcel's state may be "in transit"
    seen: dict[str, str] = {}
    for (number, _), name, cell in zip(table.rows, table.values(max(places)), table.values(column)):
        if name and cell and not (abbreviated and len(cell) > 2) and seen.setdefault(name, plain(cell)) != plain(cell):
            return number, cell, name
    return None
