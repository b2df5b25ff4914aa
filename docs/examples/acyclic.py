"""MD-SPP at target 1 on an acyclic network, in polynomial time.

certsort fuzz acyclic:decide --problem md-spp --target 1 --shape dag --exhaustive --facilities 5 --commodities 3
"""

from graphlib import CycleError, TopologicalSorter

import certsort


def decide(instance):
    """The lanes of a plan, or None for NO."""
    if instance.problem != "md-spp" or instance.target != 1 or instance.capacities:
        raise certsort.MethodDoesNotFit("it is for md-spp at target 1")
    if instance.required or instance.forbidden:
        raise certsort.MethodDoesNotFit("it knows no fixed lanes")
    sorter = TopologicalSorter()
    for tail, head in instance.edges:
        sorter.add(head, tail)
    try:
        order = list(sorter.static_order())
    except CycleError:
        raise certsort.MethodDoesNotFit("the network has a cycle") from None

    parcels, lanes = [(source, route) for source, _, route in instance.commodities], []
    for facility in order:
        # The parcels that are here stay together until the first of them arrives, so they may go straight there.
        if routes := [route for place, route in parcels if place == facility != route[-1]]:
            first = min((route[-1] for route in routes), key=order.index)
            if not all(first in route for route in routes):
                return None
            lanes.append((facility, first))
            parcels += [(first, route) for route in routes]
    return lanes


def hourglass(rng):
    """A generator: routes that all pass one hub."""
    layers = ["ab", "cd", "h", "uv", "xyz"]
    routes = [[rng.choice(layer) for layer in layers] for _ in range(rng.randint(2, 6))]
    return certsort.Instance.from_routes(route[rng.randint(0, 2) : rng.randint(4, 5)] for route in routes)
