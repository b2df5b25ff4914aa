"""The `auto` method: cheap bounds first, then linear programming beside local search and SAT.

Counting refutes the pigeonholes of real networks, and resolution the logic of gadgets; neither does the other's job.
Solvers are imported only when their search starts.
"""

import time
from collections.abc import Generator, Iterator, Sequence
from functools import partial
from typing import NamedTuple, cast

from certsort.algorithms import catalogue
from certsort.checker.limits import OverLimit
from certsort.engines.bounds.fans import first_lane, widest_fan
from certsort.engines.kernels.refining import is_roomy
from certsort.engines.kernels.searching import by_sketches, by_ties
from certsort.engines.lemmas import composition
from certsort.engines.plans import rerouting
from certsort.engines.progress import Bounds, Event, unproved
from certsort.engines.trivial import some_routes, trivial_plans
from certsort.model.errors import SolverFailed
from certsort.model.instance import RSPP, RSPP_PL, SPP, Instance
from certsort.model.outcomes import Plan, Refutation
from certsort.proofs.refutations import own_refutation

FEW, TOO_MANY = 100, 200_000  # commodities; with too many, no MIP or SAT solver has a chance
# Seconds a commodity that a search waits, since it suits small instances. A sketch is quick, and gets a head start.
LATE = {"sketch": -1.0, "gadgets": -2e-3, "sat": 1e-3}
# The order in which searches start where they share one process.
ORDER = ("gadgets", "sketch", "paper", "bound", "descent", "sat")
PATIENCE = 0.5  # seconds in which most instances are settled without the searches that suit others
CLOSE = 10  # lanes too many, up to which the routes' own edges are repaired at once


def opening_is_quick(instance: Instance) -> bool:
    """Will `opening` take well under a second?"""
    if instance.problem == SPP:
        return sum(len(commodity.route) for commodity in instance.commodities) < 1_000_000
    return len({commodity.destination for commodity in instance.commodities}) * len(instance.edges) < 1_000_000


def opening(instance: Instance, bounds: Bounds) -> Iterator[Event]:
    """The bounds that need no solver."""
    if instance.problem != SPP:
        yield first_lane(instance)
    if instance.problem == RSPP and bounds.goal <= 1:
        yield from _by_the_paper(instance, bounds, linear_only=True)
    elif instance.problem == RSPP_PL and bounds.goal <= 1:
        yield by_ties(instance, bounds.goal)
    routes = some_routes(instance)
    if isinstance(routes, Refutation):
        yield routes
        return
    own_edges, direct = trivial_plans(routes)
    yield own_edges
    yield direct
    if instance.problem == SPP:
        yield widest_fan(instance, routes)
    if rerouting.surplus(instance, own_edges.lanes, bounds.goal) <= CLOSE:
        yield from rerouting.search(instance, bounds, [[route] for route in routes], 300 + 20 * min(len(routes), 2000))


def _by_the_paper(instance: Instance, bounds: Bounds, linear_only: bool = False) -> Iterator[Event]:
    """Look for a plan by the paper's algorithms, where they are the quickest. Most leave their NO to other searches."""
    target = bounds.goal
    while bounds.is_open(target) and (method := catalogue.favourite(instance.with_target(target))):
        if linear_only and method != "unit-target":
            return
        if isinstance(found := catalogue.run(method, instance.with_target(target)), Plan):
            yield found
            return
        overtaken = linear_only and bounds.target is None  # the searches that follow will refute larger targets
        yield own_refutation(target, found) or (None if overtaken else unproved(method, target))
        if bounds.target is not None or target > len(instance.commodities):
            return
        target = max(target + 1, bounds.goal)


def suits_caller(instance: Instance) -> bool:
    """Can the descent run in the caller's process: is it compiled, and will it pause at least every half second?"""
    if not FEW < len(instance.commodities) < TOO_MANY or not opening_is_quick(instance):
        return False
    from certsort.engines import descent

    return descent.is_compiled()


class Group(NamedTuple):
    """Searches that share a process."""

    names: tuple[str, ...]
    delay: float = 0  # seconds after which it starts, if the question is still open


def groups(instance: Instance) -> list[Group]:
    """The searches after the opening."""
    if len(instance.commodities) <= FEW:
        paper = any(catalogue.favourite(instance.with_target(target)) not in (None, "unit-target") for target in (1, 2))
        second = ("sketch",) * is_roomy(instance) + ("paper",) * paper
        return [Group(("bound", "sat")), *[Group(second)] * bool(second), Group(("descent",), PATIENCE)]
    gadgets = ("gadgets",) * composition.suits(instance)
    if len(instance.commodities) >= TOO_MANY:
        return [Group(("descent",)), *[Group(gadgets)] * bool(gadgets)]
    return [Group(("descent",)), Group((*gadgets, "bound", "sat"), 0 if gadgets else PATIENCE)]


def side_by_side(instance: Instance, bounds: Bounds, group: Sequence[str]) -> Iterator[Event]:
    """Run searches in one process, always resuming the one that has had the least time."""
    searches = {name: _search(name, instance, bounds) for name in group}
    spent = {name: LATE.get(name, 0) * len(instance.commodities) for name in group}
    if "descent" in spent and len(instance.commodities) <= FEW:
        spent["descent"] = PATIENCE
    while spent:
        name, start = min(spent, key=spent.__getitem__), time.monotonic()
        try:
            event = next(searches[name])
        except StopIteration:
            del spent[name]
        except (OverLimit, SolverFailed) as error:
            del spent[name]
            yield f"the {name} search stopped: {error}"
        else:
            spent[name] += time.monotonic() - start
            yield event


def _search(name: str, instance: Instance, bounds: Bounds) -> Iterator[Event]:
    if name == "bound":
        yield from _by_splits(instance, bounds)
    elif name == "sat":
        from certsort.engines.methods import sat

        if sat.is_affordable(instance):
            yield from sat.search(instance, bounds)
    elif name == "gadgets":
        yield from composition.search(instance, bounds)
    elif name == "paper":
        yield from _by_the_paper(instance, bounds)
    elif name == "sketch":
        yield from by_sketches(instance, bounds, partial(_attempt, names=("sat", "bound")))
    else:
        from certsort.engines import descent

        yield from descent.search(instance, bounds)


def _by_splits(instance: Instance, bounds: Bounds) -> Iterator[Event]:
    """The simplex method is exact and needs no compiling, but slow on all but small instances."""
    from certsort.engines import linear

    if len(instance.commodities) > FEW:
        from certsort.engines import descent
        from certsort.engines.bounds import probing

        if descent.is_compiled():
            root = None
            if instance.problem == SPP:
                root = yield from probing.relaxed(instance)
                yield from linear.rounded(root, bounds)
            yield from probing.search(instance, bounds, root)
    yield from linear.bound(instance, bounds)


def attempt(instance: Instance, target: int | None) -> Plan | Refutation:
    """Decide one target (None: no limit but the capacities) in this process."""
    pauses = _attempt(
        instance, target, sorted((name for group in groups(instance) for name in group.names), key=ORDER.index)
    )
    while True:
        try:
            next(pauses)
        except StopIteration as stop:
            return cast(Plan | Refutation, stop.value)


def _attempt(instance: Instance, target: int | None, names: Sequence[str]) -> Generator[None, None, Plan | Refutation]:
    bounds = Bounds(len(instance.facilities) if target is None else target)
    stopped = "no search was left"
    for events in (
        opening(instance, bounds),
        side_by_side(instance, bounds, names),
    ):
        for event in events:
            bounds.record(instance, event)
            if isinstance(event, str):
                stopped = event
            elif isinstance(event, Refutation) and bounds.settled:
                return Refutation(event.data | {"target": None}) if target is None else event
            elif isinstance(event, Plan) and bounds.settled:
                return event
            yield None
    raise SolverFailed(stopped)
