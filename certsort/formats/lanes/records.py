"""A verified plan as tables: its sort rules, its lanes, each facility's sort points, the routes and the changes."""

from collections import Counter
from itertools import pairwise
from typing import Any

from certsort.checker import BadInput, Rejected, check
from certsort.formats.lanes.ways import Ways, base_paths_of, by_destination, plan_lanes, shortest_along, witnesses_of
from certsort.formats.provenance import volumes_of
from certsort.model.instance import SPP, Commodity, Instance, Lane, certificate_of
from certsort.model.plans import Changes, Rule, no_plan

Cell = str | int | float | None
Rows = list[tuple[Cell, ...]]  # the first has the headings


class PlanTables:
    """Only the plan is verified here, so a long refutation is not checked again."""

    def __init__(self, instance: Instance, result: Any) -> None:
        certificate = certificate_of(result)
        if reason := no_plan(certificate):
            raise BadInput(reason)
        self.instance, self.plan = instance, certificate["plan"]
        self.changes: Changes | None = getattr(result, "changes", None)
        self.target = _verified_target(instance, certificate)
        if not self.changes:  # or the ways are settled, and the changes speak of them
            plan = by_destination(instance, self.plan)
            if plan is not self.plan:
                _verified_target(instance, certificate | {"plan": plan})
                self.plan = plan
        self.lanes = sorted(set(plan_lanes(self.plan)))
        self.used = Counter(tail for tail, _ in self.lanes)
        self.ways = witnesses_of(instance, self.plan)
        self.flows = Counter(lane for witness in self.ways.values() for lane in pairwise(witness))
        self.volumes = volumes_of(instance)

    def all(self) -> dict[str, Rows]:
        tables = {"plan": self.rules(), "lanes": self._lanes(), "sort points": self._sort_points()}
        if self.instance.problem != SPP:
            tables["routes"] = self._routes()
        return tables | ({"changes": _changes(self.changes)} if self.changes else {})

    def records(self) -> dict[str, list[dict[str, Any]]]:
        return {name: [dict(zip(map(str, head), row)) for row in rows] for name, (head, *rows) in self.all().items()}

    def rules(self) -> Rows:
        """A required lane that no parcel takes gets a rule too, so that the table holds the whole plan."""
        idle = [Rule(tail, head, "", "", head) for tail, head in self.instance.required if not self.flows[tail, head]]
        rules = sorted(sort_rules(self.ways) + idle, key=lambda rule: rule[:2])
        return _without([("facility", "destination", "source", "route", "bag for"), *rules], "route")

    def carried(self) -> dict[Lane, float]:
        """The volume on each lane. Empty if the flows have none."""
        carried = dict.fromkeys(self.lanes if self.volumes else (), 0.0)
        for commodity, volume in (self.volumes or {}).items():
            for lane in pairwise(self.ways.get(commodity, ())):
                carried[lane] += volume
        return carried

    def _lanes(self) -> Rows:
        carried, required = self.carried(), set(self.instance.required)
        rows = [(*lane, self.flows[lane], _tidy(carried.get(lane)), "yes" * (lane in required)) for lane in self.lanes]
        return _without([("facility", "bag for", "flows", "volume", "locked"), *rows], "volume")

    def _sort_points(self) -> Rows:
        """Those that gain come first, and then the busiest. None stands for no limit."""
        rows: list[tuple[str, int | None, int, int | None, int]] = []
        for name in self.instance.facilities:
            has, uses = self.instance.sort_points(name, self.target), self.used[name]
            spare, short = (None, 0) if has is None else (max(has - uses, 0), max(uses - has, 0))
            rows.append((name, has, uses, spare, short))
        rows.sort(key=lambda row: (-row[4], -row[2], row[0]))
        return [("facility", "has", "uses", "spare", "to add"), *rows]

    def _routes(self) -> Rows:
        paths, along, volumes = base_paths_of(self.plan), shortest_along(self.instance), self.volumes or {}
        rows: Rows = [("source", "destination", "volume", "route", "sorted at")]
        for commodity, witness in sorted(self.ways.items()):
            route, stops = " > ".join(paths.get(witness) or along(witness)), " > ".join(witness[:-1])
            rows.append((*commodity[:2], _tidy(volumes.get(commodity)), route, stops))
        return _without(rows, "volume")


def _verified_target(instance: Instance, certificate: dict[str, Any]) -> int | None:
    """Verify the plan alone. Return the sort points that a facility without a capacity has, for its question."""
    kept = {key: certificate[key] for key in ("version", "problem", "plan") if key in certificate}
    if "minimize" not in certificate:
        upper = check(instance.with_target(None), kept | {"target": 10**17, "answer": "yes"}).upper or 0
        return max(upper, instance.target or certificate.get("target") or 0)
    asked = kept | {key: certificate[key] for key in ("minimize", "target") if key in certificate}
    try:
        return check(instance, asked | {"answer": "unknown"}).target
    except Rejected:  # without a refutation, only a plan that adds nothing is optimal
        return check(instance, asked | {"answer": "optimal"}).target


def sort_rules(ways: Ways) -> list[Rule]:
    """For each facility and destination, the exceptions and then the usual lane. The first rule that fits applies."""
    parcels: dict[Lane, list[tuple[Commodity, str]]] = {}
    for commodity, witness in ways.items():
        for tail, head in pairwise(witness):
            parcels.setdefault((tail, commodity.destination), []).append((commodity, head))
    rules = []
    for (facility, destination), passing in sorted(parcels.items()):
        ((usual, count),) = Counter(head for _, head in passing).most_common(1)
        if count < len(passing):
            heads: dict[str, set[str]] = {}
            for commodity, head in passing:
                heads.setdefault(commodity.source, set()).add(head)
            exceptions = {
                Rule(facility, destination, source, " > ".join(route) if len(heads[source]) > 1 else "", head)
                for (source, _, route), head in passing
                if head != usual
            }
            rules += sorted(exceptions)
        rules.append(Rule(facility, destination, "", "", usual))
    return rules


def _changes(changes: Changes) -> Rows:
    """Facility by facility, and closings first, since they make the room."""
    rows = [(tail, 0, "close", head, "", "", "") for tail, head in changes.close]
    rows += [(tail, 1, "open", head, "", "", "") for tail, head in changes.open]
    rows += [(m.facility, 2, "move", m.bag_for, m.destination, m.source, m.was) for m in changes.moved]
    headings = "facility", "change", "bag for", "destination", "source", "was in bag for"
    return _without([headings, *((row[0], *row[2:]) for row in sorted(rows))], *headings[3:])


def _without(rows: Rows, *optional: str) -> Rows:
    """Leave out these columns where they are empty."""
    empty = {c for c, name in enumerate(rows[0]) if name in optional and all(row[c] == "" for row in rows[1:])}
    return [tuple(cell for column, cell in enumerate(row) if column not in empty) for row in rows]


def _tidy(volume: float | None) -> Cell:
    """A whole number as one, and a sum without the noise of its last bits."""
    if volume is None:
        return ""
    return int(volume) if volume < 2**53 and volume == int(volume) else float(f"{volume:.15g}")
