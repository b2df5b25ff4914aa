"""The `exhaustive` method: try every witness of every commodity, and go back when a facility is over its limit."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations, pairwise

from certsort.checker.network import Network
from certsort.model.instance import RSPP, SPP, Commodity, Instance, Lane, Path, real_commodities
from certsort.model.outcomes import NoPlan, Plan, added
from certsort.proofs.witnesses import Unmetered, WitnessFinder

MOST_COMMODITIES, MOST_STOPS, MOST_FACILITIES = 40, 14, 10  # beyond these, listing every witness takes too long


def misfit(instance: Instance) -> str | None:
    commodities = real_commodities(instance)
    if len(commodities) > MOST_COMMODITIES:
        return f"it takes at most {MOST_COMMODITIES} commodities, and there are {len(commodities)}"
    if instance.problem == SPP:
        longest = max((len(commodity.route) for commodity in commodities), default=0)
        if longest > MOST_STOPS:
            return f"it takes routes of at most {MOST_STOPS} facilities, and one has {longest}"
        return None
    network = Network(instance, Unmetered())
    for source, destination, _ in commodities:
        if (between := len(network.heads(source, destination)) + 1) > MOST_FACILITIES:
            return f"it takes at most {MOST_FACILITIES} facilities on the ways of a commodity, and one has {between}"
    return None


def decide(instance: Instance) -> Plan | NoPlan:
    network = Network(instance, Unmetered())
    commodities = real_commodities(instance)
    forbidden = set(instance.forbidden)
    failed: set[frozenset[Lane]] = set()

    def extend(lanes: frozenset[Lane]) -> frozenset[Lane] | None:
        """Any plan that holds these lanes holds a witness of the first commodity that they do not serve."""
        finder = WitnessFinder(network, lanes)
        commodity = next((commodity for commodity in commodities if finder.witness(commodity) is None), None)
        if commodity is None:
            return lanes
        used = Counter(tail for tail, _ in lanes)
        full = {name for name in instance.facilities if instance.sort_points(name, instance.target) == used[name]}
        for witness in witnesses(network, commodity):
            if all(step in lanes or (step[0] not in full and step not in forbidden) for step in pairwise(witness)):
                more = lanes.union(pairwise(witness))
                if more not in failed and (plan := extend(more)) is not None:
                    return plan
        failed.add(lanes)
        return None

    required = frozenset(instance.required)
    found = None if added(instance, required, instance.target) else extend(required)
    return NoPlan() if found is None else Plan(found)


def witnesses(network: Network, commodity: Commodity) -> Iterator[Path]:
    source, destination, _ = commodity
    if network.instance.problem == RSPP:
        queue: list[Path] = [(source,)]
        for path in queue:
            if path[-1] == destination:
                yield path
            else:
                queue += [(*path, head) for head in network.heads(path[-1], destination) if head not in path]
        return
    paths = network.paths(commodity)
    for size in range(max(map(len, paths), default=0) - 1):
        for stops in dict.fromkeys(stops for path in paths for stops in combinations(path[1:-1], size)):
            yield (source, *stops, destination)
