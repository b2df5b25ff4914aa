"""The paths of the network that a witness may follow."""

from collections.abc import Iterator

from certsort.checker.limits import Meter
from certsort.checker.network import Network
from certsort.model.instance import SPP, Commodity, Instance, Path


class _NoMeter(Meter):
    def spend(self, steps: int, task: str) -> None:
        pass


def plain_network(instance: Instance) -> Network:
    """The checker's view of the network, without its limit on work."""
    return Network(instance, _NoMeter())


def path_length(instance: Instance) -> int:
    """The most edges that a route or a base path can have."""
    if instance.problem == SPP:
        return max((len(commodity.route) - 1 for commodity in instance.commodities), default=0)
    return min(instance.path_length or 0, max(0, len(instance.facilities) - 1))


def base_paths(network: Network, commodity: Commodity) -> Iterator[Path]:
    """The route, or every base path. Unlike the checker's search, this looks no further than the path length."""
    source, destination, route = commodity
    if network.instance.problem == SPP:
        yield route
        return
    most = network.instance.path_length or 0
    after, before = network.neighbours
    distance, queue = {destination: 0}, [destination]
    for facility in queue:
        if distance[facility] + 1 >= most:
            break
        for tail in before.get(facility, ()):
            if tail not in distance:
                distance[tail] = distance[facility] + 1
                queue.append(tail)
    stack: list[Path] = [(source,)]
    while stack:
        path = stack.pop()
        if path[-1] == destination:
            yield path
            continue
        near = (head for head in after.get(path[-1], ()) if len(path) + distance.get(head, most) <= most)
        stack += [(*path, head) for head in near if head not in path]
