"""A plan from a table: a lane a row, a row for each facility and destination, a list of heads, or a matrix."""

import re
from collections.abc import Iterator
from dataclasses import replace

from certsort.checker import BadInput
from certsort.formats.lanes.columns import END_ROLES, role_of, truth
from certsort.formats.lanes.lookup import Lookup
from certsort.formats.settings import Settings, quoted, some
from certsort.formats.tables.headings import plain
from certsort.formats.tables.remarks import without_remarks
from certsort.formats.tables.table import ERROR_VALUES, SEARCHED, Row, Sheet, Table
from certsort.model.instance import Lane
from certsort.model.names import printable
from certsort.model.plans import GivenPlan, Rule

ARROW = re.compile(r"\s*(?:-*>|=>|→)\s*")
SUM = re.compile(r"(?i)\b(totals?|sum|all)\b")
BLANK = {"", "-"}
ANY = ("", "*", "any", "all", "other", "others", "default", "(any)")


def table_plan(sheets: list[Sheet], path: str, lookup: Lookup, settings: Settings) -> GivenPlan:
    sheets = [sheet for sheet in sheets if sheet.rows]
    if not sheets:
        raise BadInput(f"{path}: the file is empty")
    sheets = [sheet for sheet in sheets if re.search(r"\b(plan|lanes)\b", plain(sheet.name))] or sheets
    lookup.expect_escapes({cell for sheet in sheets if sheet.delimiter for _, cells in sheet.rows for cell in cells})
    tables = [table for sheet in sheets if (table := _table(sheet, lookup))]
    if [plain(table.sheet.name) for table in tables] in (["plan", "lanes"], ["lanes", "plan"]):
        plans = {plain(table.sheet.name): _Reader(table, lookup, settings).plan() for table in tables}
        return _joined(plans["plan"], plans["lanes"], settings)
    if len(tables) > 1:
        names = some(table.sheet.name for table in tables)
        raise BadInput(f"{path}: the sheets {names} could each hold the plan; call only one of them 'plan'")
    if not tables:
        number, cells = sheets[0].rows[0]
        raise BadInput(
            f"{sheets[0].place}: no header has the columns 'from' and 'to', or 'facility' and 'bag for', and no two "
            f"columns hold the instance's facilities; row {number} has {some(filter(None, cells), 8)}"
        )
    return _Reader(tables[0], lookup, settings).plan()


def _joined(plan: GivenPlan, lanes: GivenPlan, settings: Settings) -> GivenPlan:
    """Our own workbook has the rules in one sheet, and the lanes with their locks in another."""
    if unlisted := sorted(plan.lanes - lanes.lanes - (lanes.locked or set())):
        such = some(" > ".join(lane) for lane in unlisted)
        settings.warn(f"{lanes.place}: it lacks lanes that the sheet 'plan' uses, which count as open: {such}")
    locks = [each.locked for each in (plan, lanes) if each.locked is not None]
    return replace(
        lanes,
        lanes=plan.lanes - ((lanes.locked or set()) - lanes.lanes) | lanes.lanes,
        rules=plan.rules,
        account=f"{plan.account}\n{lanes.account}",
        locked=frozenset[Lane]().union(*locks) if locks else None,
    )


def _table(sheet: Sheet, lookup: Lookup) -> Table | None:
    """With the roles "tail" and "head", or "matrix"; and any others that its header gives."""
    known = lookup.written
    if all(not any(cells[1:]) for _, cells in sheet.rows):
        if any(len(ARROW.split(cells[0])) > 2 and cells[0] not in known for _, cells in sheet.rows):
            return None  # routes
        rows = [(number, _split(cells[0], lookup)) for number, cells in sheet.rows]
        sheet = replace(sheet, rows=rows)
    for index, (_, cells) in enumerate(sheet.rows[:SEARCHED]):
        named = [column for column, cell in enumerate(cells) if cell in known]
        if (matrix := _matrix(sheet, index, lookup)) and _are_marks(matrix, matrix.roles["matrix"], lookup):
            return matrix
        roles: dict[str, list[int]] = {}
        for column, cell in enumerate(cells):
            if role := role_of(cell):
                roles.setdefault(role, []).append(column)
        ends = next(((tail, head) for tail, head in END_ROLES if tail in roles and head in roles), None)
        # Facilities may be called s and t. Then that row is a header only if the others are not like it.
        if ends and (len(named) < 2 or any(len(cell) > 1 and cell not in known for cell in cells if role_of(cell))):
            roles["tail"], roles["head"] = roles.pop(ends[0]), roles.pop(ends[1])
            return Table(sheet, cells, sheet.rows[index + 1 :], roles)
        if len(named) > 1:
            break
    return _by_position(sheet, lookup) or matrix  # whose reader names the cell that is no mark


def _split(line: str, lookup: Lookup) -> list[str]:
    """A lane in one cell: A > B, or A B as in an edge list."""
    if line in lookup.written:
        return [line]
    return ARROW.split(line) if ARROW.search(line) else line.split()


def _matrix(sheet: Sheet, index: int, lookup: Lookup) -> Table | None:
    """The table under this row, if facilities head most of its columns and start its rows."""
    known, header, rows = lookup.written, sheet.rows[index][1], sheet.rows[index + 1 :]
    heads = [column for column, cell in enumerate(header) if cell in known]
    if len(heads) < 2 or not heads[0] or not any(cells[0] in known for _, cells in rows):
        return None
    others = [c for c, cell in enumerate(header) if c and cell and cell not in known and not SUM.search(cell)]
    if len(others) >= len(heads):
        return None
    # Marks under a name that the instance lacks are lanes too, for the audit to list.
    table = Table(sheet, header, rows, {})
    table.roles["matrix"] = sorted(heads + [column for column in others if _are_marks(table, [column], lookup)])
    return table


def _are_marks(table: Table, columns: list[int], lookup: Lookup) -> bool:
    rows = [cells for _, cells in table.rows if cells[0] in lookup.written]
    marks = {cells[column] for cells in rows for column in columns if column < len(cells)}
    return all(truth(mark) is not None for mark in marks - BLANK)


def _by_position(sheet: Sheet, lookup: Lookup) -> Table | None:
    """With no headings that we know, the ends are the two columns that hold facilities."""
    known, rows = lookup.written, sheet.rows
    first = next((i for i, (_, cells) in enumerate(rows[:SEARCHED]) if any(cell in known for cell in cells)), None)
    if first is None:
        return None
    header = rows[first - 1][1] if first and len(rows[first - 1][1]) >= len(rows[first][1]) else []
    table = Table(sheet, header, rows[first:], {})
    width = max(len(cells) for _, cells in table.rows)
    columns = [c for c in range(min(width, 50)) if 2 * sum(v in known for v in table.values(c)) >= len(table.rows)]
    if len(columns) == 3 and all(truth(cell) is not None for cell in table.values(columns[2])):
        columns.pop()  # facilities may be called 0 and 1
    if len(columns) != 2:
        return None
    table.roles = {"tail": columns[:1], "head": columns[1:], "guessed": []}
    for column, cell in enumerate(header):
        if column not in columns and (role := role_of(cell)) in ("open", "closed", "change", "locked"):
            table.roles.setdefault(role, []).append(column)
    return table


class _Reader:
    def __init__(self, table: Table, lookup: Lookup, settings: Settings) -> None:
        self.table, self.lookup, self.settings = table, lookup, settings
        # A facility may be called "Total", so only rows without two facilities can be remarks.
        lanes = {number for number, cells in table.rows if sum(cell in lookup.written for cell in cells) > 1}
        doubtful = replace(table, rows=[row for row in table.rows if row[0] not in lanes])
        kept = lanes.union(number for number, _ in without_remarks(doubtful, settings).rows)
        table.rows = [row for row in table.rows if row[0] in kept]
        self.locks, self.closed = self._locked_rows(), set[int]()

    def plan(self) -> GivenPlan:
        table = self.table
        if "change" in table.roles:
            raise table.error(None, f"under {quoted(table.heading(table.one('change')))} are changes, not a whole plan")
        rules = dict(self._rules()) if "destination" in table.roles else None
        if rules is not None:
            lanes, shape = [(row, (rule.facility, rule.bag_for)) for row, rule in rules.items()], "sort rules"
            rules = {row: rule for row, rule in rules.items() if row not in self.closed}
        elif "matrix" in table.roles:
            lanes, shape = list(self._matrix()), "a matrix of lanes, from each row to its columns"
        else:
            lanes, shape = list(self._lanes()), "lanes"
        table.account(shape, self.settings)
        rows = {lane: row for row, lane in reversed(lanes)} | {lane: row for row, lane in lanes if row in self.locks}
        held = frozenset(lane for row, lane in lanes if row not in self.closed)
        locked = frozenset(lane for row, lane in lanes if row in self.locks) if "locked" in table.roles else None
        account = printable(f"read {self.settings.accounts[-1]}")
        return GivenPlan(held, rules, rows, account, locked, table.sheet.place, bool(self.closed))

    def _locked_rows(self) -> set[int]:
        if "locked" not in self.table.roles:
            return set()
        self.table.used.add(column := self.table.one("locked"))
        cells = zip(self.table.rows, self.table.values(column))
        return {number for (number, _), cell in cells if cell not in BLANK and self._truth(number, column, cell)}

    def _name(self, number: int, cell: str) -> str:
        return self.lookup.facility(cell, f"{self.table.sheet.place}, row {number}")

    def _records(self, columns: list[int]) -> Iterator[Row]:
        """These columns of the rows that are open or locked."""
        table, switches = self.table, self._switches(columns)
        # A spreadsheet's error is refused, unless a facility is called so.
        disguise = {name: f"\0{name}" for name in ERROR_VALUES if name in self.lookup.written}
        if disguise:
            table.rows = [(number, [disguise.get(cell, cell) for cell in cells]) for number, cells in table.rows]
        for number, cells in table.records([*columns, *switches], self.settings):
            states = [self._truth(number, column, cell) for column, cell in zip(switches, cells[len(columns) :])]
            if states != list(switches.values()):
                self.closed.add(number)
            if number in self.locks or number not in self.closed:
                yield number, [cell.lstrip("\0") for cell in cells[: len(columns)]]

    def _truth(self, number: int, column: int, cell: str) -> bool:
        if (state := truth(cell) if cell else False) is None:
            heading = quoted(self.table.heading(column))
            raise self.table.error(number, f"{quoted(cell)} under {heading} is neither 1 nor 0, yes nor no")
        return state

    def _switches(self, ends: list[int]) -> dict[int, bool]:
        """The columns that say whether a lane is open, and the value that says it is. A MIP lists lanes of value 0."""
        table = self.table
        named = {column: role == "open" for role in ("open", "closed") for column in table.roles.get(role, ())}
        switches = {column: opens for column, opens in named.items() if any(table.values(column))}
        for column in range(max((len(cells) for _, cells in table.rows), default=0)):
            if column in (*ends, *switches, *table.roles.get("locked", ()), *table.roles.get("amount", ())):
                continue
            if {truth(cell) for cell in set(table.values(column)) if cell} == {True, False}:
                heading = quoted(table.heading(column))
                if table.header:
                    message = f"every row is taken as a lane; if {heading} says which are open, call it 'open'"
                else:
                    message, switches[column] = f"the column {heading} is taken to say which lanes are open", True
                table.warn(None, message, self.settings)
        return switches

    def _lanes(self) -> Iterator[tuple[int, Lane]]:
        table, known = self.table, self.lookup.written
        ends = [table.one("tail"), *table.roles["head"]]
        if table.roles["head"][1:] and role_of(table.heading(ends[1])) == "destination":
            ends[1:] = [table.one("head")]
        # Sort rules that lack their bag look like lanes, but for a third column of facilities.
        if table.header and table.roles.keys() & {"guessed", "source", "facility", "from"}:
            tail, head = (quoted(table.heading(column)) for column in ends)
            table.warn(None, f"a lane is read as going from {tail} to {head}", self.settings)
        if "route" in table.roles:
            table.warn(None, "each row is read as one lane, and its route is not read", self.settings)
        for number, (tail, *heads) in self._records(ends):
            table.require(number, ends[:1], [tail])
            if not any(heads) and role_of(table.heading(ends[1])) != "bag":  # a facility may bag for nobody
                table.require(number, ends[1:], heads)
            for cell in filter(None, heads):
                parts = [part.strip() for part in re.split("[,;|\n]", cell) if part.strip()]
                for head in parts if cell not in known and any(part in known for part in parts) else [cell]:
                    yield number, (self._name(number, tail), self._name(number, head))

    def _rules(self) -> Iterator[tuple[int, Rule]]:
        table = self.table
        roles = ["tail", "head", *(role for role in ("destination", "source", "route") if role in table.roles)]
        columns = [table.one(role) for role in roles]
        for number, cells in self._records(columns):
            table.require(number, columns[:2], cells[:2])
            row = dict(zip(roles, cells))
            destination, source = (
                "" if cell.casefold() in ANY and cell not in self.lookup.written else self._name(number, cell)
                for cell in (row["destination"], row.get("source", ""))
            )
            tail, head = self._name(number, row["tail"]), self._name(number, row["head"])
            yield number, Rule(tail, destination, source, self._route(number, row.get("route", "")), head)

    def _route(self, number: int, cell: str) -> str:
        if not cell or cell in self.lookup.routes:
            return cell and self.lookup.routes[cell]
        for stops in (cell.split(" > "), ARROW.split(cell)):
            if all(stop in self.lookup.written for stop in stops):
                return " > ".join(self._name(number, stop) for stop in stops)
        return cell

    def _matrix(self) -> Iterator[tuple[int, Lane]]:
        table = self.table
        for number, (tail, *marks) in table.records([0, *table.roles["matrix"]], self.settings):
            table.require(number, [0], [tail])
            for column, mark in zip(table.roles["matrix"], marks):
                if mark not in BLANK and self._truth(number, column, mark):
                    yield number, (self._name(number, tail), self._name(number, table.header[column]))
