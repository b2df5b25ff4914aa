"""The `auto` method."""

from collections.abc import Iterator

from certsort.engines import sat
from certsort.engines.bounds import Bounds, Event
from certsort.engines.trivial import some_routes, trivial_plans
from certsort.model.instance import Instance
from certsort.model.outcomes import Plan, Refutation


def attempt(instance: Instance, target: int | None) -> Plan | Refutation:
    found = sat.attempt(instance, target)
    assert found is not None
    return found


def search(instance: Instance, bounds: Bounds) -> Iterator[Event]:
    routes = some_routes(instance)
    yield from [routes] if isinstance(routes, Refutation) else trivial_plans(routes)
    yield from sat.search(instance, bounds)
