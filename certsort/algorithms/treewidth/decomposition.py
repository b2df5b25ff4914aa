"""Tree decompositions of the network's undirected graph, by greedy elimination. Near-linear time at small width."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import Literal, NamedTuple

from certsort.model.instance import Lane

WIDEST = 32  # elimination stops here, and the facilities that are left share one bag


class Node(NamedTuple):
    kind: Literal["leaf", "introduce", "forget", "join"]
    facility: str = ""


def undirected(edges: Iterable[Lane]) -> dict[str, set[str]]:
    neighbours: dict[str, set[str]] = defaultdict(set)
    for tail, head in edges:
        if tail != head:
            neighbours[tail].add(head)
            neighbours[head].add(tail)
    return neighbours


class Decomposition:
    """Eliminate the facility whose neighbours lack the fewest edges among themselves, join them up, and repeat."""

    def __init__(self, edges: Iterable[Lane]) -> None:
        graph = undirected(edges)
        self.later: dict[str, set[str]] = {}  # in order of elimination: each facility's neighbours when it went
        first_mention = {facility: index for index, facility in enumerate(graph)}

        def cost(facility: str) -> tuple[int, int, int, str]:
            around = graph[facility]
            missing = WIDEST**2 if len(around) > WIDEST else sum(len(around - graph[other]) - 1 for other in around)
            return missing, len(around), first_mention[facility], facility

        costs = {facility: cost(facility) for facility in graph}
        queue = sorted(costs.values())
        while queue:
            entry = heapq.heappop(queue)
            _, degree, _, facility = entry
            if costs.get(facility) != entry:
                continue
            if degree > WIDEST:
                break
            around = self.later[facility] = graph.pop(facility)
            del costs[facility]
            stale = set(around)
            for other in around:
                graph[other].remove(facility)
            for one, other in combinations(around, 2):
                if other not in graph[one]:
                    stale |= graph[one] & graph[other]
                    graph[one].add(other)
                    graph[other].add(one)
            for other in stale:
                costs[other] = cost(other)
                heapq.heappush(queue, costs[other])
        self.rest = set(graph)
        self.width = max([0, len(graph) - 1, *map(len, self.later.values())])

    def nice_nodes(self) -> Iterator[Node]:
        """A nice tree decomposition, children before parents."""
        rank = {facility: index for index, facility in enumerate(self.later)}
        children: dict[str | None, list[str]] = defaultdict(list)
        for facility, around in self.later.items():
            children[min(around - self.rest, key=rank.__getitem__, default=None)].append(facility)
        # Each entry is a facility, or None for the root, and the number of its children that are done.
        stack: list[tuple[str | None, int]] = [(None, 0)]
        while stack:
            here, done = stack.pop()
            bag = self.rest if here is None else {here, *self.later[here]}
            below = children.get(here, [])
            if not below:
                yield Node("leaf")
            if done or not below:
                present = self.later[below[done - 1]] if done else set()
                yield from (Node("introduce", facility) for facility in sorted(bag - present))
            if done > 1:
                yield Node("join")
            if done < len(below):
                stack += [(here, done + 1), (below[done], 0)]
            else:
                yield from (Node("forget", facility) for facility in (sorted(bag) if here is None else [here]))
