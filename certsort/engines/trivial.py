"""Answers that need no search: the paper's two trivial plans, a destination out of reach, too many required lanes."""

from collections.abc import Iterable, Iterator
from itertools import chain, pairwise

from certsort.checker.network import Network
from certsort.engines.progress import Bounds, Event
from certsort.model.instance import SPP, Commodity, Instance, Lane, Path, real_commodities
from certsort.model.outcomes import Plan, Refutation, level_met
from certsort.proofs.refutations import Blocker, counting_refutation
from certsort.proofs.witnesses import Unmetered, shortest_path


def given_routes(instance: Instance) -> list[Path]:
    """For MD-SPP: the routes that need a lane, each once."""
    return [route for route in dict.fromkeys([commodity.route for commodity in instance.commodities]) if len(route) > 1]


def out_of_reach(commodity: Commodity) -> Refutation:
    return counting_refutation(None, [(Blocker(commodity, (commodity.source,)), 1)])


def by_required_lanes(instance: Instance, bounds: Bounds) -> Iterator[Event]:
    """Refute the levels that they exceed by themselves."""
    if (level := level_met(instance, frozenset(instance.required), bounds.minimize)) != 0:
        yield counting_refutation(None if level is None else level - 1, [], fixed=True)


def search(instance: Instance, bounds: Bounds) -> Iterator[Event]:
    routes = some_routes(instance)
    yield from [routes] if isinstance(routes, Refutation) else trivial_plans(routes, instance.required)


def some_routes(instance: Instance) -> list[Path] | Refutation:
    """A route for each commodity that needs one: its own, or a shortest. Or the proof that one has none."""
    if instance.problem == SPP:
        return given_routes(instance)
    network, routes = Network(instance, Unmetered()), []
    for commodity in real_commodities(instance):
        route = shortest_path(network, commodity.source, commodity.destination)
        if not route or (instance.path_length is not None and len(route) - 1 > instance.path_length):
            return out_of_reach(commodity)
        routes.append(route)
    return routes


def trivial_plans(routes: list[Path], required: Iterable[Lane] = ()) -> Iterator[Plan]:
    """Sort at every stop; or bag each parcel for its destination at its source (the Observation in section 2)."""
    yield Plan(frozenset(chain(required, *map(pairwise, routes))))
    yield Plan(frozenset({*required, *((route[0], route[-1]) for route in routes)}))
