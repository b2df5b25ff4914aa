"""Counterexample-guided abstraction refinement: refute a generous sketch, and make it exact only where its plans cheat.

The first sketch keeps the sources and destinations, and makes each kind of other facility one flexible facility. If a
plan for it asks more of such a facility than a real one can do, that kind comes back as it is. A long chain never has
to: it can share its sorting out along its length (Lemma 4.8). Many like facilities side by side come back as a pool.
"""

from collections import defaultdict
from collections.abc import Generator, Iterator

from certsort.checker.steps import ends_of
from certsort.engines.methods import auto
from certsort.engines.presolve.kinds import covers, kinds
from certsort.engines.presolve.pools import Shape, pooled
from certsort.engines.presolve.presolved import Presolved
from certsort.engines.progress import Bounds, Event
from certsort.model.instance import RSPP, RSPP_PL, SPP, Instance
from certsort.model.outcomes import Plan, Refutation
from certsort.proofs.witnesses import plan_data

LARGEST = 400_000  # lanes times commodities in a sketch; a larger one is no easier than the instance
LONG = 4  # facilities for each commodity, from which on a kind on given routes is taken for a chain


def search(instance: Instance, bounds: Bounds) -> Iterator[Event]:
    """Raise the lower bound for as long as a small sketch of the instance has no plan."""
    while bounds.is_open(target := bounds.goal):
        # From one sort point a commodity on, only the capacities stand in the way.
        unlimited = bounds.target is None and target >= len(instance.commodities)
        if (found := (yield from refute(instance, None if unlimited else target))) is not None:
            yield found
        elif bounds.goal == target:
            return


def refute(instance: Instance, target: int | None) -> Generator[None, None, Refutation | None]:
    """Pauses, and then returns a refutation, or None if no small sketch has one."""
    start = Presolved.of(instance, target)
    if instance.problem == RSPP_PL:
        start = start.then({"rule": "any_length"})
    start = start.bypassed()
    exact: set[str] = set()
    while True:
        sketch, merged = _sketch(start, exact)
        if _size(sketch.instance) > LARGEST:
            return None
        yield None
        found = yield from auto.attempt_with_pauses(sketch.instance, target, without=("abstraction", "paper"))
        if isinstance(found, Refutation):
            return sketch.lifted(found)
        strained = _strained(start, sketch, found, merged)
        short = [kind for kind in strained if not _is_chain(start, kind)]
        if not short:
            return None
        exact.update(*short)


def _sketch(start: Presolved, exact: set[str]) -> tuple[Presolved, dict[str, list[str]]]:
    """The sketch in which these facilities are not merged, and the kind that each merged facility is named after."""
    sketch = pooled(start, [f for f in start.inner() if f in exact]) if start.instance.problem == RSPP else start
    pinned = ends_of(start.instance) | exact.intersection(sketch.instance.facilities)
    found = covers(kinds(sketch.instance, pinned, (name for name in sketch.inner() if name not in exact)))
    if found:
        sketch = sketch.then({"rule": "merge", "groups": [group for _, group in found]})
    return sketch, {group[0]: kind for kind, group in found}


def _size(instance: Instance) -> int:
    if instance.problem == SPP:
        return sum(len(commodity.route) ** 2 for commodity in instance.commodities) // 2
    return len(instance.commodities) * len(instance.facilities) ** 2 // 4


def _strained(start: Presolved, sketch: Presolved, plan: Plan, merged: dict[str, list[str]]) -> Iterator[list[str]]:
    """The kinds at which the plan sorts for more destinations than any one member could."""
    destinations: dict[str, set[str]] = defaultdict(set)
    for witness in plan_data(sketch.instance, plan.lanes)["witnesses"]:
        if stops := [stop for stop in witness if stop in merged]:
            destinations[stops[0]].add(witness[-1])
    for name, own in destinations.items():
        limits = [start.sort_points(member) for member in merged[name]]
        if all(most is not None and most < len(own) for most in limits):
            yield merged[name]


def _is_chain(start: Presolved, kind: list[str]) -> bool:
    count = len(start.core)
    if start.instance.problem == SPP:
        return len(kind) > LONG * count
    return max(Shape(start, kind).height.values()) > count
