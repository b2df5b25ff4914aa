"""Answers that need no solver: the paper's two trivial plans, and a destination that is out of reach."""

from collections.abc import Iterator
from itertools import pairwise

from certsort.checker.network import Network
from certsort.model.instance import SPP, Instance, Path, real_commodities
from certsort.model.outcomes import Plan, Refutation
from certsort.proofs.refutations import Blocker, counting_refutation
from certsort.proofs.witnesses import Unmetered, shortest_path


def given_routes(instance: Instance) -> list[Path]:
    """For MD-SPP: the routes that need a lane, each once."""
    return [route for route in dict.fromkeys([commodity.route for commodity in instance.commodities]) if len(route) > 1]


def some_routes(instance: Instance) -> list[Path] | Refutation:
    """A route for each commodity that needs one: its own, or a shortest. Or the proof that one has none."""
    if instance.problem == SPP:
        return given_routes(instance)
    network, routes = Network(instance, Unmetered()), []
    for commodity in real_commodities(instance):
        route = shortest_path(network, commodity.source, commodity.destination)
        if not route or (instance.path_length is not None and len(route) - 1 > instance.path_length):
            return counting_refutation(None, [(Blocker(commodity, (commodity.source,)), 1)])
        routes.append(route)
    return routes


def trivial_plans(routes: list[Path]) -> Iterator[Plan]:
    """Sort at every stop; or bag each parcel for its destination at its source (the Observation in section 2)."""
    yield Plan(frozenset({edge for route in routes for edge in pairwise(route)}))
    yield Plan(frozenset({(route[0], route[-1]) for route in routes}))
