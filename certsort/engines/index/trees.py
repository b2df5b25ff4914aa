"""Shortest-path trees over a set of lanes, by the Bellman-Ford-Moore algorithm: where a commodity's parcels can get.

They serve where a commodity has too many ways to list. A lane's length is the distance between its ends, so a way in
the tree may visit a facility twice, which a base path may not.
"""

from certsort.engines.compiled.arrays import Groups, Ints, Reals, ints, reals
from certsort.engines.index.graph import FAR, Graph


class Tree:
    """It grows from a commodity's source, or backwards from its destination, on the lanes that have capacity."""

    graph: Graph
    forward: bool
    near: Ints  # by lane: its end on the root's side
    far: Ints
    capacity: Reals  # by lane
    adjacent: Groups
    arrival: Ints  # by facility, as are the next three: the length of its way from the root
    parent: Ints  # the last lane of that way
    waiting: Ints
    position: Ints  # on the route, counting from 1
    reached: Ints  # the facilities in the tree
    count: int
    ring: Ints  # the queue
    commodity: int

    def __init__(self, graph: Graph, tails: Ints, heads: Ints, lanes: int, forward: bool) -> None:
        self.graph, self.forward, self.near, self.far = graph, forward, tails, heads
        if not forward:
            self.near, self.far = heads, tails
        self.adjacent, self.capacity = Groups(self.near, lanes, graph.size), reals(lanes)
        for lane in range(lanes):
            self.capacity[lane] = 1
        self.arrival, self.parent, self.waiting = ints(graph.size, FAR), ints(graph.size), ints(graph.size)
        self.position, self.reached, self.ring = ints(graph.size), ints(graph.size), ints(graph.size)
        self.count = self.commodity = 0

    def arrival_by(self, near: int, far: int) -> int:
        """The arrival at the far end of a lane from the tree; FAR if no witness can then take the lane."""
        graph = self.graph
        if graph.routed:
            ahead = self.position[far] - self.position[near]
            return 0 if self.position[far] and (ahead > 0) == self.forward else FAR
        if self.forward:
            left = graph.length - self.arrival[near] - graph.cost(far, graph.destination[self.commodity])
        else:
            left = graph.length - self.arrival[near] - graph.cost(graph.source[self.commodity], far)
        if left < 0:
            return FAR
        cost = graph.cost(near, far) if self.forward else graph.cost(far, near)
        return self.arrival[near] + cost if cost <= left else FAR

    def before(self, facility: int) -> int:
        """The next facility towards the root, or -1."""
        return self.near[self.parent[facility]] if self.parent[facility] >= 0 else -1

    def grow(self, commodity: int) -> bool:
        """Say whether it reaches the commodity's other end."""
        graph = self.graph
        for entry in range(self.count):
            self.arrival[self.reached[entry]] = FAR
        for stop in range(graph.first_stop[self.commodity], graph.first_stop[self.commodity + 1]):
            self.position[graph.route[stop]] = 0
        for stop in range(graph.first_stop[commodity], graph.first_stop[commodity + 1]):
            self.position[graph.route[stop]] = stop + 1
        root = graph.source[commodity] if self.forward else graph.destination[commodity]
        goal = graph.destination[commodity] if self.forward else graph.source[commodity]
        self.commodity, self.count, self.reached[0], self.ring[0] = commodity, 1, root, root
        self.arrival[root], self.parent[root] = 0, -1
        done, queued = 0, 1
        while done < queued:
            near = self.ring[done % graph.size]
            self.waiting[near] = 0
            done += 1
            for entry in range(self.adjacent.first[near], self.adjacent.first[near + 1]):
                lane = self.adjacent.members[entry]
                far = self.far[lane]
                if self.capacity[lane] > 0 and (arrival := self.arrival_by(near, far)) < self.arrival[far]:
                    if self.arrival[far] == FAR:
                        self.reached[self.count] = far
                        self.count += 1
                    self.arrival[far], self.parent[far] = arrival, lane
                    if far != goal and not self.waiting[far]:
                        self.waiting[far], self.ring[queued % graph.size] = 1, far
                        queued += 1
            graph.work += 1 + (self.adjacent.first[near + 1] - self.adjacent.first[near]) // 2
        return self.arrival[goal] < FAR
