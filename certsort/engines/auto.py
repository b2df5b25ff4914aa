"""The `auto` method: cheap bounds first, then linear programming beside local search and SAT.

Counting refutes the pigeonholes of real networks, and resolution the logic of gadgets; neither does the other's job.
Solvers are imported only when their search starts.
"""

import time
from collections.abc import Iterator, Sequence
from importlib import import_module

from certsort.checker.limits import Meter, OverLimit
from certsort.checker.network import Network
from certsort.engines import rerouting
from certsort.engines.bounds import Bounds, Event
from certsort.engines.fans import widest_fan
from certsort.engines.trivial import some_routes, trivial_plans
from certsort.model.errors import SolverFailed
from certsort.model.instance import RSPP_PL, SPP, Instance, Path, real_commodities
from certsort.model.outcomes import Plan, Refutation

FEW, TOO_MANY_FOR_SAT = 100, 30_000  # commodities
CLOSE = 10  # lanes too many, up to which the routes' own edges are repaired at once


def opening_is_quick(instance: Instance) -> bool:
    """Will `opening` take well under a second?"""
    if instance.problem == SPP:
        return sum(len(commodity.route) for commodity in instance.commodities) < 1_000_000
    return len({commodity.destination for commodity in instance.commodities}) * len(instance.edges) < 1_000_000


def opening(instance: Instance, bounds: Bounds) -> Iterator[Event]:
    """The bounds that need no solver."""
    routes = some_routes(instance)
    if isinstance(routes, Refutation):
        yield routes
        return
    own_edges, direct = trivial_plans(routes)
    yield own_edges
    yield direct
    yield widest_fan(instance, routes)
    if rerouting.surplus(instance, own_edges.lanes, bounds.goal) <= CLOSE:
        yield from rerouting.search(instance, bounds, [[route] for route in routes], 300 + 20 * min(len(routes), 2000))


def groups(instance: Instance) -> list[tuple[str, ...]]:
    """The searches after the opening, a group for each core."""
    if len(instance.commodities) <= FEW:
        return [("linear", "sat")]
    return [("linear",), ("local",)] if len(instance.commodities) < TOO_MANY_FOR_SAT else [("linear",)]


def side_by_side(instance: Instance, bounds: Bounds, group: Sequence[str]) -> Iterator[Event]:
    """Run searches in one process, always resuming the one that has had the least time."""
    searches = {name: _search(name, instance, bounds) for name in group}
    spent = dict.fromkeys(group, 0.0)
    while spent:
        name, start = min(spent, key=spent.__getitem__), time.monotonic()
        try:
            event = next(searches[name])
        except StopIteration:
            del spent[name]
        except OverLimit as error:
            del spent[name]
            yield f"the {name} search stopped: {error}"
        else:
            spent[name] += time.monotonic() - start
            yield event


def _search(name: str, instance: Instance, bounds: Bounds) -> Iterator[Event]:
    if name == "local":
        choices = _choices(instance)
        yield from rerouting.search(instance, bounds, choices, 300 * min(len(choices), 2000))
        name = "sat"
    yield from import_module(f"certsort.engines.{name}").search(instance, bounds)


def _choices(instance: Instance) -> list[list[Path]]:
    """A few paths for each commodity."""
    if instance.problem == RSPP_PL:
        network = Network(instance, Meter())
        return [sorted(network.paths(commodity), key=len)[:12] for commodity in real_commodities(instance)]
    routes = some_routes(instance)
    return [] if isinstance(routes, Refutation) else [[route] for route in routes]


def attempt(instance: Instance, target: int | None) -> Plan | Refutation:
    """Decide one target (None: no limit but the capacities) in this process."""
    bounds = Bounds(len(instance.facilities) if target is None else target)
    stopped = "no search was left"
    for events in (opening(instance, bounds), side_by_side(instance, bounds, ("linear", "sat"))):
        for event in events:
            bounds.record(instance, event)
            if isinstance(event, str):
                stopped = event
            elif isinstance(event, Refutation) and bounds.settled:
                return Refutation(event.data | {"target": None}) if target is None else event
            elif isinstance(event, Plan) and bounds.settled:
                return event
    raise SolverFailed(stopped)
