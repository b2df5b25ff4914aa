"""The order of a route's rows, by their times. Where the times leave it open, that is said."""

from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise

from certsort.formats.settings import Settings, quoted, rows_named, some
from certsort.formats.tables.table import Row, Table, flag
from certsort.formats.trips.clocks import Clock, Time, Times, doubts, readings
from certsort.formats.trips.times import DAY

Journey = list[Row]  # the rows of one route, each with its stop or the two ends of its leg


def varying(table: Table, clocks: list[Clock], journeys: list[Journey]) -> list[Clock]:
    """Without those, such as a day of shipping, that are the same all along each route."""
    partial = [clock for clock in clocks if not all(table.values(clock.columns[-1]))]  # an arrival and a departure
    return [
        clock
        for clock in clocks
        if (len(partial) > 1 and clock in partial) or any(_varies(table, column, journeys) for column in clock.columns)
    ]


def _varies(table: Table, column: int, journeys: list[Journey]) -> bool:
    cells = {row[0]: cell for row, cell in zip(table.rows, table.values(column))}
    return any(len({cells[number] for number, _ in journey} - {""}) > 1 for journey in journeys)


def step_back(journeys: Iterable[Journey], times: Times) -> tuple[int, int] | None:
    """Two rows at different stops, of which the later has the earlier time."""
    for journey in journeys:
        for (first, here), (second, there) in pairwise(row for row in journey if row[0] in times):
            if times[second] < times[first] and here != there:
                return first, second
    return None


def contradiction(table: Table, clocks: list[Clock], journeys: list[Journey], settings: Settings) -> str | None:
    """Where the times run against an order that is known, however their dates are read."""
    for clock in (clock for clock in clocks if clock.dated):
        steps = [step_back(journeys, times) for (times,) in readings(table, [clock], settings).values()]
        if steps[0] and all(steps):
            return f"by {_named(table, [clock])}, row {steps[0][1]} comes before row {steps[0][0]}"
    return None


def in_order(table: Table, clocks: list[Clock], journeys: list[Journey], settings: Settings) -> list[Journey]:
    """Each route's stops from first to last."""
    clocks = [clock for clock in clocks if clock.dated] or clocks
    table.used.update(column for clock in clocks for column in clock.columns)
    found = readings(table, clocks, settings)
    first = next(iter(found.values()))
    days_pass = any(c.dated and (len(c.columns) == 1 or _varies(table, c.columns[0], journeys)) for c in clocks)
    if not days_pass and _keeps_its_rows(table, clocks, journeys, first, settings):
        return journeys
    arranged = {order: _arranged(table, clocks, journeys, times) for order, times in found.items()}
    (order, result), *others = arranged.items()
    for other, rival in others:
        for one, two in zip(result, rival):
            if [stop for _, stop in one] != [stop for _, stop in two]:
                number = min(one)[0]
                cell = next(cells for row, cells in table.rows if row == number)[clocks[0].columns[0] :][:1]
                raise table.error(
                    number,
                    f"in dates such as {some(cell)} the day and the month are unclear, and the order of this route "
                    f"depends on them; give --date-order {order} or --date-order {other}",
                )
    for clock, times in zip(clocks, found[order]):
        if step := step_back(result, times):
            raise table.error(
                step[1],
                f"{_named(table, clocks)} put the stops in different orders; choose, as in "
                + flag("order", table.heading(clock.columns[-1])),
            )
    if unsettled := _open_step(result, _together(journeys, found[order])):
        message = (
            f"{_named(table, clocks)} leaves the place of this stop open, so it is taken from the order of the rows"
        )
        table.warn(unsettled, message, settings)
    _justify(table, clocks, journeys, result, settings)
    return result


def _justify(
    table: Table, clocks: list[Clock], journeys: list[Journey], result: list[Journey], settings: Settings
) -> None:
    """Times may give another order than the file's, or its plain reverse, only if they are beyond doubt."""
    moved = [(old, new) for old, new in zip(journeys, result) if _stops(old) != _stops(new)]
    if not moved:
        return
    old, new = moved[0]
    trust, ignore = (
        " ".join(dict.fromkeys(flag(role, table.heading(column)) for clock in which for column in clock.columns))
        for role, which in (("order", clocks[:1]), ("ignore", clocks))
    )
    reverse = all(_stops(old)[::-1] == _stops(new) for old, new in zip(journeys, result))
    fact = (
        f"by {_named(table, clocks)}, the rows of {len(moved):,} of {len(journeys):,} parcels are "
        f"{'reversed' if reverse else 'reordered'}: {rows_named(row[0] for row in new)} give "
        f"{quoted(' > '.join(_stops(new)))}"
    )
    remedy = f"{ignore} if the rows run first to last"
    if "order" not in table.chosen and (doubt := next(doubts(table, clocks), None)):
        fact, remedy = f"{fact}, but {doubt}", f"{trust} if the times are right, or {remedy}"
        if not reverse:
            raise table.error(old[0][0], f"{fact}; give {remedy}")
    elif reverse or "order" in table.chosen:
        table.remarks.append(fact)
        return
    table.warn(old[0][0], f"{fact}; give {remedy}", settings)


def _stops(journey: Journey) -> list[str]:
    return [stop for stop, _ in groupby(cells[0] for _, cells in journey)]


def _keeps_its_rows(
    table: Table, clocks: list[Clock], journeys: list[Journey], found: list[Times], settings: Settings
) -> bool:
    """With no date that changes, an earlier time may be on the next day. Do the rows stand as they are?"""
    against = [(clock, times, step) for clock, times in zip(clocks, found) if (step := step_back(journeys, times))]
    if not against:
        return False
    clock, _, (_, number) = against[0]
    heading, chosen = table.heading(clock.columns[-1]), "order" in table.chosen
    overnight = all(_overnight(journey, times) for _, times, _ in against for journey in journeys)
    overnight = overnight and any(":" in cell for cell in table.values(clock.columns[-1]))
    if chosen or (clock.dated and not overnight):
        if overnight:
            table.warn(number, f"by {quoted(heading)} this stop is the earlier; did the route pass midnight?", settings)
        return False
    if overnight and not clock.dated:
        table.warn(number, f"{quoted(heading)} goes back, which is read as passing midnight", settings)
        return True
    raise table.error(
        number,
        f"{quoted(heading)} runs against the rows, and no date shows why; give {flag('order', heading)} if it is the "
        f"time of each stop and no route passes midnight, or {flag('ignore', heading)} if the rows run first to last",
    )


def _overnight(journey: Journey, times: Times) -> bool:
    """Could the rows be in order, within 24 hours and with a short step over midnight?"""
    steps = [b[-1] - a[-1] for a, b in pairwise(times[number] for number, _ in journey if number in times)]
    return sum(step % DAY for step in steps) < DAY and all(step % DAY < DAY / 2 for step in steps if step < 0)


def _together(journeys: list[Journey], found: list[Times]) -> Times:
    """One time a row. A first stop may have only a departure, and a last only an arrival."""
    numbers = [number for journey in journeys for number, _ in journey]
    if complete := [times for times in found if all(number in times for number in numbers)]:
        return {number: tuple(part for times in complete for part in times[number]) for number in numbers}
    return {n: min(known) for n in numbers if (known := [times[n] for times in found if n in times])}


def _arranged(table: Table, clocks: list[Clock], journeys: list[Journey], found: list[Times]) -> list[Journey]:
    """Rows that run with the times throughout the table, or against them, also settle ties and gaps."""
    times = _together(journeys, found)
    for candidate in (journeys, [journey[::-1] for journey in journeys]):
        if all(_rising([times[number] for number, _ in journey if number in times]) for journey in candidate):
            return candidate
    result = [_sorted(journey, times) if all(row[0] in times for row in journey) else journey for journey in journeys]
    if number := _open_step(result, times):
        raise table.error(
            number,
            f"{_named(table, clocks)} is empty here or the same as at another stop, and the rows are in no order; "
            "complete the times, or add a column 'order' that numbers the stops",
        )
    return result


def _rising(times: Sequence[Time]) -> bool:
    return all(a <= b for a, b in pairwise(times))


def _stays(journey: Journey, times: Times) -> dict[str, tuple[Time, Time]]:
    """The first and last time at each stop. They settle a tie between leaving one stop and reaching the next."""
    seen: dict[str, list[Time]] = {}
    for number, (stop,) in journey:
        if number in times:
            seen.setdefault(stop, []).append(times[number])
    return {stop: (min(known), max(known)) for stop, known in seen.items()}


def _sorted(journey: Journey, times: Times) -> Journey:
    stays = _stays(journey, times)
    return sorted(journey, key=lambda row: (times[row[0]], stays[row[1][0]], row[1]))


def _open_step(journeys: list[Journey], times: Times) -> int | None:
    """A row whose place the times do not settle."""
    for journey in journeys:
        stays = _stays(journey, times)
        for (first, (here,)), (second, (there,)) in pairwise(journey):
            if here != there and (first not in times or second not in times or stays[here] == stays[there]):
                return second if first in times else first
    return None


def _named(table: Table, clocks: list[Clock]) -> str:
    return some(dict.fromkeys(table.heading(column) for clock in clocks for column in clock.columns))
