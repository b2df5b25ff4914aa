"""An audit in words, and as JSON."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import Any

from certsort.checker import Rejected
from certsort.model.instance import Commodity, Path, commodity_dict
from certsort.model.names import printable
from certsort.proofs import audit as causes
from certsort.proofs.audit import Audit, Stuck

SHOWN = 10  # lines of each list


class BadPlan(Rejected):
    """The message lists the first faults of each kind, and `audit` holds them all as JSON-ready data."""

    def __init__(self, message: str, audit: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.audit = audit


def fault_lines(audit: Audit, *, full: bool) -> Iterator[str]:
    """What is wrong, in a line, and then a list for each kind of fault."""
    yield audit.faults
    alike = {_essence(name): name for name in audit.instance.facilities}
    lists = {
        "flows that are not served": [_stuck(audit, *item) for item in audit.unserved.items()],
        "flows that the table misroutes, though its lanes could serve them": [
            _stuck(audit, *item) for item in audit.misrouted.items()
        ],
        "lanes that the network does not allow": [_forbidden(audit, lane, alike) for lane in audit.forbidden],
        "required lanes that are missing": [arrows(lane) for lane in audit.missing],
        "facilities over their limit": [
            f"{printable(name)} has {audit.used[name]:,} lanes, and its limit is {most:,}"
            for name, most in audit.over.items()
        ],
    }
    for title, lines in lists.items():
        yield from listed(title, lines, full=full)


def merit_lines(audit: Audit, *, full: bool) -> Iterator[str]:
    """Of a valid plan: where it is busy, and where idle."""
    busiest = _busiest(audit)
    shown = busiest if full else busiest[:5]
    if shown:
        counts = ", ".join(f"{printable(name)} {count:,}" for name, count in shown)
        yield f"the plan has {len(audit.plan.lanes):,} lane{'s' * (len(audit.plan.lanes) != 1)}; the busiest: {counts}"
    if idle := audit.idle:
        whose = "no row sends a parcel along" if audit.plan.rules is not None else "no parcel needs"
        yield from listed(f"idle lanes, which {whose}", [arrows(lane) for lane in idle], full=full)
    elif shown:
        yield "no lane is idle"


def listed(title: str, lines: Sequence[str], *, full: bool) -> Iterator[str]:
    if lines:
        yield f"{title} ({len(lines):,}):"
        shown = lines if full or len(lines) <= SHOWN + 1 else lines[:SHOWN]
        yield from (f"  {line}" for line in shown)
        if len(shown) < len(lines):
            yield f"  and {len(lines) - len(shown):,} more"


def as_data(audit: Audit) -> dict[str, Any]:
    def flows(found: dict[Commodity, Stuck]) -> list[dict[str, Any]]:
        return [
            commodity_dict(commodity) | {"way": list(way), "cause": cause, "row": row}
            for commodity, (way, cause, row) in found.items()
        ]

    return {
        "unserved": flows(audit.unserved),
        "misrouted": flows(audit.misrouted),
        "forbidden": [{"lane": list(lane), "cause": cause} for lane, cause in audit.forbidden.items()],
        "missing": list(map(list, audit.missing)),
        "over": [{"facility": name, "lanes": audit.used[name], "limit": most} for name, most in audit.over.items()],
        "idle": list(map(list, audit.idle)),
        "used": dict(_busiest(audit)),
    }


def arrows(path: Path) -> str:
    return " > ".join(map(printable, path if len(path) < 12 else (*path[:5], "...", *path[-5:])))


def _busiest(audit: Audit) -> list[tuple[str, int]]:
    return sorted(audit.used.items(), key=lambda item: (-item[1], item[0]))


def _stuck(audit: Audit, commodity: Commodity, stuck: Stuck) -> str:
    way, cause, row = stuck
    source, destination, route = commodity
    here, before, most = printable(way[-1]), printable(way[max(len(way) - 2, 0)]), audit.instance.path_length
    within = "" if most is None else f" within the path length of {most:,}"
    if route and way[-1] in route:
        ahead = [printable(stop) for stop in route[route.index(way[-1]) + 1 :]]
        onward = "for " + (" or ".join(ahead) if len(ahead) < 4 else "any later stop")
    else:
        onward = f"that brings it nearer{within}"
    why = {
        causes.NO_LANE: f"stuck at {here}, which has no lane {onward}",
        causes.OUT_OF_REACH: f"the network itself has no route{within}",
        causes.TOO_LONG: f"it goes {arrows(way)}, and no route{within} passes those stops, each once",
        causes.NO_ROW: f"stuck at {here}, where no row says what to do with it",
        causes.CIRCLE: f"it goes round in a circle, {arrows(way)}, by row {row}",
        causes.OFF_ROUTE: f"at {before}, row {row} bags it for {here}, which is not ahead on its route",
        causes.BAD_LANE: f"at {before}, row {row} bags it for {here}, which the network does not allow",
    }[cause]
    return f"{arrows(route) if route else f'{printable(source)} to {printable(destination)}'}: {why}"


def _forbidden(audit: Audit, lane: tuple[str, str], alike: dict[str, str]) -> str:
    cause = audit.forbidden[lane]
    if cause == causes.UNKNOWN:
        stranger = next(name for name in lane if name not in audit.facilities)
        close = alike.get(_essence(stranger))
        why = f"the instance has no facility {stranger!r}" + (f" (there is a {close!r})" if close else "")
    elif cause == causes.BARRED:
        why = "it is forbidden"
    elif cause == causes.LOOP:
        why = "a facility does not bag for itself"
    else:
        why = "no path of the network leads there"
    row = audit.plan.rows.get(lane)
    return f"{arrows(lane)}{'' if row is None else f', row {row}'}: {why}"


def _essence(name: str) -> str:
    """What is left of a name after retyping, or a spreadsheet that takes 007 for 7.0."""
    return re.sub(r"^0+|\.0$|[\W_]", "", unicodedata.normalize("NFKD", name).casefold())
