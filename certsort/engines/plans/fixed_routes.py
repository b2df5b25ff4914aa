"""Plans for MD-RSPP from MD-SPP: give each commodity one long route, and search along those.

The route passes as many facilities as it can, in one fixed order for all commodities, so they tend to share lanes.
It follows the closure rather than the edges, which is all that a witness needs. This breaks the symmetry inside a
strongly connected component that makes MD-RSPP hard for LP and SAT solvers. It can lose plans, so it proves nothing.
"""

from collections.abc import Callable, Iterator

from certsort.checker.network import Network
from certsort.engines.progress import Bounds, Event
from certsort.model.instance import SPP, Commodity, Instance, real_commodities
from certsort.model.outcomes import Plan
from certsort.proofs.witnesses import Unmetered

MOST_STOPS = 12


def with_fixed_routes(instance: Instance) -> Instance:
    network = Network(instance, Unmetered())

    def rank(facility: str) -> tuple[int, str]:
        return -len(network.onward(facility)), facility  # a topological order of the components

    commodities = []
    for source, destination, _ in real_commodities(instance):
        route = [source]
        for facility in sorted(network.heads(source, destination), key=rank):
            if facility != destination and facility in network.onward(route[-1]) and len(route) < MOST_STOPS:
                route.append(facility)
        commodities.append(Commodity(source, destination, (*route, destination)))
    return Instance(SPP, tuple(commodities), None, None, instance.target, instance.capacities)


def search(instance: Instance, bounds: Bounds, run: Callable[[Instance, Bounds], Iterator[Event]]) -> Iterator[Event]:
    """Run a search on the fixed routes, and pass on only its plans."""
    fixed, own = with_fixed_routes(instance), Bounds(bounds.target)
    own.merge(bounds)
    for event in run(fixed, own):
        own.record(fixed, event)
        yield event if isinstance(event, Plan) else None
        own.merge(bounds)
        if own.settled:
            return
