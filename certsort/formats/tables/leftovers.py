"""Columns that are not read, yet look as if they could change the answer."""

import re

from certsort.formats.settings import Settings, quoted
from certsort.formats.tables.headings import plain
from certsort.formats.tables.table import Table, flag

_OFF = r"in ?active|disabled|closed|cancell?ed|deleted|void(ed)?|suspended|discontinued|obsolete|retired|removed"
_YES, _NO = "yes|y|true|t|1( 0)?|x", "no|n|false|f|0( 0)?"
# A heading, the cells under it that matter, and what is done without it.
_SIGNS = {
    r"(is )?(active|enabled|open|valid|available|in use|used?|included?|allowed|feasible)": (
        f"{_NO}|{_OFF}|",
        "the row counts all the same",
    ),
    rf"(is )?({_OFF}|excluded?|ignore|skip|blocked|forbidden)": (f"{_YES}|{_OFF}", "the row counts all the same"),
    r"(.* )?(status|state)": (_OFF, "the row counts all the same"),
    r"(.* )?(sort ?points|chutes)": (r"\d+( 0)?", "sort points come only from --capacities"),
    r"(max(imum)?|allowed) (hops|legs|edges|stops|sorts|path length)|(hop|leg) limit": (
        r"\d+( 0)?",
        "only --path-length limits the routes",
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


def warn_of_leftovers(table: Table, settings: Settings) -> None:
    for column, heading in enumerate(table.header):
        if column in table.used or column in table.roles.get("ignore", ()) or not any(table.values(column)):
            continue
        for headings, (cells, outcome) in _SIGNS.items():
            if re.fullmatch(headings, plain(heading[:80])):
                telling = {cell for cell in set(table.values(column)) if re.fullmatch(cells, plain(cell[:80]))}
                if found := next((row for row in zip(table.rows, table.values(column)) if row[1] in telling), None):
                    (number, _), cell = found
                    message = f"the column {quoted(heading)} holds {quoted(cell)} and is not read, so {outcome}"
                    table.warn(number, f"{message}; if that is meant, give {flag('ignore', heading)}", settings)
