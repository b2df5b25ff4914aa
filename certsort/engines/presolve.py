"""A facility with enough sort points for all its destinations bags for each directly.

No other use of its sort points serves more, so those lanes can be fixed, and the commodities that start there are
done. That leaves fewer destinations elsewhere, and the rule repeats. What holds for a target holds for larger ones.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from certsort.model.instance import Instance, Lane, Path


class Presolved(NamedTuple):
    routes: list[Path]  # those that are left
    lanes: set[Lane]  # all the lanes out of the facilities that are done


def presolve(instance: Instance, routes: Sequence[Path], target: int) -> Presolved:
    starting: dict[str, list[Path]] = defaultdict(list)
    for route in routes:
        starting[route[0]].append(route)

    def fits(facility: str, count: int) -> bool:
        most = instance.sort_points(facility, target)
        return most is None or count <= most

    lanes: set[Lane] = set()
    if not any(fits(source, len({route[-1] for route in own})) for source, own in starting.items()):
        return Presolved(list(routes), lanes)
    through: dict[str, dict[str, int]] = defaultdict(dict)  # for each destination, the routes that pass on their way
    for route in routes:
        for facility in route[:-1]:
            through[facility][route[-1]] = through[facility].get(route[-1], 0) + 1
    queue = [facility for facility, destinations in through.items() if fits(facility, len(destinations))]
    for facility in queue:
        lanes.update((facility, destination) for destination in through.pop(facility, ()))
        for route in starting.pop(facility, ()):
            for stop in route[1:-1]:
                if counts := through.get(stop):
                    counts[route[-1]] -= 1
                    if not counts[route[-1]]:
                        del counts[route[-1]]
                        if fits(stop, len(counts)):
                            queue.append(stop)
    return Presolved([route for own in starting.values() for route in own], lanes)
