"""The `kernel` method: MD-SPP at a target of at most 1 (Theorem 4.3).

A facility with one lane out passes on whatever it gets, so those who send to it may as well send further. Unless it is
a source or a destination, it can go. That leaves at most 2k facilities for k commodities, and brute force decides the
rest. The cost is linear, plus a function of k. Facilities with a capacity above 1 stay in the kernel too.
"""

from itertools import pairwise

from certsort.algorithms.flexible import terminals, witnesses_along
from certsort.model.instance import Instance, Path, real_commodities
from certsort.model.outcomes import NoPlan, Plan


def decide(instance: Instance) -> Plan | NoPlan:
    found = witnesses_along(
        real_commodities(instance), kernel_routes(instance), lambda name: instance.sort_points(name, instance.target)
    )
    return found if isinstance(found, NoPlan) else Plan(frozenset(lane for path in found for lane in pairwise(path)))


def kernel_routes(instance: Instance) -> list[Path]:
    """The route of each real commodity, without the facilities that can neither start, end nor split a flow."""
    routes = [commodity.route for commodity in real_commodities(instance)]
    ends = terminals(routes)

    def matters(facility: str) -> bool:
        most = instance.sort_points(facility, instance.target)
        return most is None or most > 1 or facility in ends

    return [tuple(filter(matters, route)) for route in routes]
