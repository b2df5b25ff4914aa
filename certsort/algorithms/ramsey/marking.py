"""The `ramsey` method: MD-SPP at a target of 2 or more (Definition 4.7, Lemma 4.8, Theorem 4.10).

A facility deep inside a stretch that the same routes share, in either direction, can hand its sorting to its
neighbours. So it might as well be flexible. Mark such facilities, which leaves a number of others that depends only on
the number of commodities k. Solve that flexible instance by brute force. Then lift its plan: where a marked facility
has too many lanes, give it one lane each way along the stretch, and let unused facilities there sort the parcels out.

The cost is polynomial in the length of the routes, plus a function of k.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise

from certsort.algorithms.flexible import SortPoints, witnesses_along
from certsort.algorithms.kernel import kernel_routes
from certsort.algorithms.ramsey.enclosure import Enclosure, mark
from certsort.algorithms.small_plans import shrink_witnesses
from certsort.model.instance import Instance, Path, real_commodities
from certsort.model.outcomes import NoPlan, Plan


def least_margin(routes: int) -> int:
    """A q that is enough for a type of u routes, and far below the paper's.

    A shrunk plan uses at most one facility of the type for each nonempty set of its routes, and none for a single
    route, so 2^u - u - 2 beside the marked one. Lifting takes at most one more for each route.
    """
    return max(1, (1 << routes) - 2)


def decide(instance: Instance, *, margin: Callable[[int], int] = least_margin) -> Plan | NoPlan:
    def sort_points(facility: str) -> int | None:
        return instance.sort_points(facility, instance.target)

    routes = kernel_routes(instance)
    marked = mark(routes, margin)
    found = witnesses_along(
        real_commodities(instance), routes, lambda name: None if name in marked else sort_points(name)
    )
    if isinstance(found, NoPlan):
        return found
    witnesses = lift(shrink_witnesses(found), routes, marked, sort_points)
    return Plan(frozenset(lane for witness in witnesses for lane in pairwise(witness)))


def lift(
    witnesses: Sequence[Path], routes: Sequence[Path], marked: dict[str, Enclosure], sort_points: SortPoints
) -> list[Path]:
    """Bring the marked facilities within their limits (Lemma 4.8). Each is the last stop before a destination."""
    lifted = list(witnesses)
    used = {facility for witness in witnesses for facility in witness}
    arrivals: dict[str, list[int]] = defaultdict(list)
    for number, witness in enumerate(witnesses):
        if witness[-2] in marked:
            arrivals[witness[-2]].append(number)
    for facility, numbers in arrivals.items():
        most = sort_points(facility)
        if most is None or len({witnesses[number][-1] for number in numbers}) <= most:
            continue
        chain, place = marked[facility]
        for side in (chain[place + 1 :], chain[:place][::-1]):
            bound = [number for number in numbers if routes[number].index(side[0]) > routes[number].index(facility)]
            unused = (stop for stop in side if stop not in used)
            stops: list[str] = []
            while bound:
                stops.append(next(unused))
                used.add(stops[-1])
                room = sort_points(stops[-1]) or len(bound)
                leaving = len(bound) if len(bound) <= room else room - 1  # one lane carries the others on
                for number in bound[:leaving]:
                    lifted[number] = (*witnesses[number][:-1], *stops, witnesses[number][-1])
                del bound[:leaving]
    return lifted
