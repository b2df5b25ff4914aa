"""The base paths of MD-RSPP-PL as arrays: all of a commodity's if they are few, and otherwise the shortest."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from certsort.engines.drivers.native import Ints, Kernel, Longs, draw
from certsort.model.instance import Commodity, Instance

MOST_PATHS = 1000  # of one commodity
PATIENCE = 200  # steps of the search for each path that is wanted, since it can run into dead ends


class Walk(NamedTuple):
    first_out: Ints  # by facility
    successor: Ints
    first_in: Ints
    predecessor: Ints
    distance: Ints  # by facility, to the destination
    queue: Ints
    on_path: Ints  # by facility
    path: Ints  # by depth, as are the next two
    tried: Ints
    turn: Ints  # where among its successors the search began
    seed: Longs


class Listing(NamedTuple):
    source: Ints  # by commodity, as are the next three
    destination: Ints
    count: Ints  # type: ignore[assignment]
    whole: Ints
    sizes: Ints  # by path
    stops: Ints


def list_base_paths(
    instance: Instance, number: Mapping[str, int], commodities: Sequence[Commodity], widest: int, room: int
) -> tuple[Ints, Ints, Ints, Ints]:
    """How many paths each commodity got, their sizes, their stops, and which commodities got all of theirs.

    The paths have about `room` pairs of stops at most. Of a path with more than `widest` stops, the ends are kept.
    """
    count = len(number)
    length = min(instance.path_length or 0, count - 1)
    size = min(length + 1, widest)
    edges = np.array([(number[tail], number[head]) for tail, head in instance.edges], np.int32).reshape(-1, 2)
    neighbours = []
    for ends in (edges, edges[:, ::-1]):
        ends = ends[np.argsort(ends[:, 0], kind="stable")]
        neighbours += [np.searchsorted(ends[:, 0], np.arange(count + 1)).astype(np.int32), ends[:, 1].copy()]
    walk = Walk._make([*neighbours, *np.zeros((6, count + 1), np.int32), np.ones(1, np.int64)])
    most = max(1, min(MOST_PATHS, 2 * room // (size * size * max(len(commodities), 1))))
    found = Listing(
        np.array([number[commodity.source] for commodity in commodities], np.int32),
        np.array([number[commodity.destination] for commodity in commodities], np.int32),
        np.zeros(len(commodities), np.int32),
        np.ones(len(commodities), np.int32),
        np.empty(most * len(commodities), np.int32),
        np.empty(most * len(commodities) * size, np.int32),
    )
    stops = LIST(walk, found, len(commodities), count, length, most, widest)
    return found.count, found.sizes[: found.count.sum()].copy(), found.stops[:stops].copy(), found.whole


def _measure(walk: Walk, facilities: int, source: int, destination: int) -> None:
    """The distances to the destination, on ways that do not pass the source."""
    for facility in range(facilities):
        walk.distance[facility] = facilities
    walk.distance[destination], walk.queue[0] = 0, destination
    done, seen = 0, 1
    while done < seen:
        head = walk.queue[done]
        done += 1
        for edge in range(walk.first_in[head], walk.first_in[head + 1]):
            tail = walk.predecessor[edge]
            if head != source and walk.distance[tail] == facilities:
                walk.distance[tail], walk.queue[seen] = walk.distance[head] + 1, tail
                seen += 1


def _list(walk: Walk, found: Listing, commodities: int, facilities: int, length: int, most: int, widest: int) -> int:
    """Search depth first for the paths of each length in turn. Return the number of stops."""
    paths = stops = 0
    for commodity in range(commodities):
        source, destination = found.source[commodity], found.destination[commodity]
        _measure(walk, facilities, source, destination)
        patience = PATIENCE * most + facilities
        for edges in range(walk.distance[source], length + 1):
            depth = 0
            walk.path[0], walk.tried[0], walk.on_path[source] = source, 0, 1
            while depth >= 0:
                tail = walk.path[depth]
                degree = walk.first_out[tail + 1] - walk.first_out[tail]
                if walk.tried[depth] == degree or patience < 0:
                    walk.on_path[tail] = 0
                    depth -= 1
                    continue
                head = walk.successor[walk.first_out[tail] + (walk.turn[depth] + walk.tried[depth]) % degree]
                walk.tried[depth] += 1
                if walk.on_path[head] or depth + 1 + walk.distance[head] > edges:
                    continue
                patience -= 1
                walk.path[depth + 1] = head
                if head != destination:
                    depth += 1
                    walk.tried[depth], walk.turn[depth], walk.on_path[head] = 0, draw(walk.seed) >> 8, 1
                elif depth + 1 == edges and found.count[commodity] == most:
                    patience = -1
                elif depth + 1 == edges:
                    size = min(edges + 1, widest)
                    for place in range(size):
                        found.stops[stops + place] = walk.path[place if 2 * place < size else place + edges + 1 - size]
                    found.sizes[paths] = size
                    found.count[commodity] += 1
                    paths, stops = paths + 1, stops + size
            if patience < 0 or edges >= widest:
                found.whole[commodity] = 0
                break
    return stops


LIST = Kernel(_list)
