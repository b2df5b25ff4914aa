"""Legs that join end to start. A route visits no facility twice, so they can do so in only one order."""

import re
from collections.abc import Iterable
from itertools import pairwise

from certsort.formats.tables.headings import volume_rank
from certsort.formats.tables.table import Row, Table


def joined(legs: Iterable[Row]) -> list[Row] | None:
    """The legs from first to last, each once, or None if they are not one route."""
    leaving: dict[str, Row] = {}
    for leg in legs:
        if leaving.setdefault(leg[1][0], leg)[1] != leg[1]:
            return None
    starts = leaving.keys() - {head for _, (_, head) in leaving.values()}
    if len(starts) != 1:
        return None
    route = [leaving.pop(starts.pop())]
    while following := leaving.pop(route[-1][1][1], None):
        route.append(following)
    return None if leaving else route


def joining(table: Table, key: int, ends: list[int]) -> tuple[int, int]:
    """Of the names under `key` that have several legs, how many have legs that follow each other; and how many not."""
    groups: dict[str, dict[tuple[str, str], Row]] = {}
    name = ""
    for cell, tail, head in zip(*map(table.values, (key, *ends))):
        name = cell or name
        groups.setdefault(name, {})[tail, head] = 0, [tail, head]
    several = [legs for name, legs in groups.items() if name and len(legs) > 1]
    good = sum(joined(legs.values()) is not None or _is_tour(list(legs)) for legs in several)
    return good, len(several) - good


def _is_tour(legs: list[tuple[str, str]]) -> bool:
    """Does each start where the one above it ends? Then they are legs, even if they come back to a facility."""
    return len(legs) > 2 and all(above[1] == below[0] for above, below in pairwise(legs))


def possible_trips(table: Table, ends: list[int]) -> int | None:
    """In a table that is read as origins and destinations, a column by which rows join like legs."""
    for column, heading in enumerate(table.header):
        named = column in table.roles.get("commodity", ())
        amounts = volume_rank(heading) or any(re.fullmatch(r"\d*[.,]\d+", cell) for cell in table.values(column))
        if column not in (*ends, *table.roles.get("ignore", ())) and (named or not amounts):
            good, bad = joining(table, column, ends)
            if good and (named or good > bad):
                return column
    return None
