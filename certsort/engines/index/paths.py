"""The stops of each commodity's corridors: all of them if they are few, and otherwise some near a given plan.

Choosing them again for a later plan is column generation, with a heuristic in place of pricing: it offers the paths
that the plan serves, and some that one more lane would open.
"""

from collections.abc import Iterable

from certsort.engines.compiled.arrays import Dice, Ints, copy_ints, ints
from certsort.engines.index.graph import FAR, Graph
from certsort.engines.index.trees import Tree
from certsort.model.instance import Lane

WIDEST = 62  # stops in a corridor, since a set of them is the bits of one integer
DEAD_ENDS = 200  # steps of the depth-first search for each path that is wanted


class Paths:
    graph: Graph
    widest: int
    most: int  # base paths for one commodity
    few: int  # as many for one that has more than the most
    guides: list[tuple[Tree, Tree]]
    first_corridor: Ints  # by commodity, as is the next
    whole: Ints  # do its corridors hold all of its witnesses?
    first_stop: Ints  # by corridor
    facility: Ints  # by stop
    corridors: int
    cut_short: bool  # has a base path lost stops?
    path: Ints  # by depth, as is the next
    tried: Ints
    witness: Ints
    mark: Ints  # by facility: a stamp
    stamp: int
    dice: Dice

    def __init__(
        self, graph: Graph, room: int, most: int, few: int, plans: Iterable[Iterable[Lane]], seed: int
    ) -> None:
        """The corridors will have about `room` lanes together, counting each as often as it occurs."""
        count = max(len(graph.source), 1)
        self.graph, self.dice, self.widest = graph, Dice(seed), WIDEST
        if graph.free:
            self.widest = max(4, min(WIDEST, int((room / count) ** 0.5)))
        while graph.routed and self.widest > 4 and self._pairs_on_routes() > 3 * room:
            self.widest -= 1
        size = min(graph.length + 1, graph.size, WIDEST)
        self.most = max(1, min(most, 2 * room // (size * size * count)))
        self.few, self.guides = min(few, self.most), []
        for plan in plans:
            pairs = graph.pairs(plan)
            tails, heads = ints(len(pairs)), ints(len(pairs))
            for lane in range(len(pairs)):
                tails[lane], heads[lane] = pairs[lane]
            forward = Tree(graph, tails, heads, len(pairs), True)
            self.guides.append((forward, Tree(graph, tails, heads, len(pairs), False)))
        self.first_corridor, self.whole = ints(count + 1), ints(count)
        self.first_stop, self.facility = ints(count + 2), ints(len(graph.route) + WIDEST)
        self.path, self.tried, self.mark = ints(graph.size + 1), ints(graph.size + 1), ints(graph.size)
        self.witness = ints(2 * graph.size)
        self.corridors = self.stamp = 0
        self.cut_short = False

    def _pairs_on_routes(self) -> int:
        pairs: int = 0
        for commodity in range(len(self.graph.source)):
            size = min(self.graph.first_stop[commodity + 1] - self.graph.first_stop[commodity], self.widest)
            pairs += size * (size - 1) // 2
        return pairs

    def add(self, commodity: int) -> None:
        """The commodities are added in order."""
        graph = self.graph
        self.whole[commodity] = 1
        if graph.routed:
            size = graph.first_stop[commodity + 1] - graph.first_stop[commodity]
            for place in range(size):
                self.path[place] = graph.route[graph.first_stop[commodity] + place]
            self._keep(commodity, size)
        elif graph.free:
            self._keep(commodity, self._between(commodity))
        elif not self._list(commodity, self.most) or not self.whole[commodity]:
            self.whole[commodity], listed = 0, self.corridors - self.first_corridor[commodity]
            self.corridors -= max(0, listed - max(1, self.few // (1 + 3 * len(self.guides))))
            for forward, backward in self.guides:
                self._near(commodity, forward, backward, self.corridors + self.few // len(self.guides))
        self.first_corridor[commodity + 1] = self.corridors

    def _keep(self, commodity: int, size: int) -> None:
        """Make a corridor of the first stops of `path`. Of too many it keeps those that the plans visit first."""
        if size > self.widest:
            self.whole[commodity], self.cut_short = 0, self.graph.length > 0
            size = self._thinned(commodity, size)
        first = self.first_stop[self.corridors]
        if first + size > len(self.facility):
            self.facility = copy_ints(self.facility, 2 * (first + size))
        if self.corridors + 2 > len(self.first_stop):
            self.first_stop = copy_ints(self.first_stop, 2 * self.corridors + 4)
        for place in range(size):
            self.facility[first + place] = self.path[place]
        self.corridors += 1
        self.first_stop[self.corridors] = first + size
        self.graph.work += size

    def _thinned(self, commodity: int, size: int) -> int:
        """The ends stay, then the plans' witnesses, then stops that are near the ends or drawn at random."""
        self.stamp += 1
        forward: Tree
        for forward, _ in self.guides:
            here = self.graph.destination[commodity] if forward.grow(commodity) else self.graph.source[commodity]
            while here != self.graph.source[commodity]:
                self.mark[here] = self.stamp
                here = forward.before(here)
        spare: int = self.widest - 2
        for place in range(1, size - 1):
            spare -= self.mark[self.path[place]] == self.stamp
        kept, ends = 1, spare // 4
        for place in range(1, size - 1):
            if self.mark[self.path[place]] != self.stamp:
                left = size - 1 - place
                if spare <= 0 or (place > ends and left > ends and self.dice.below(left - ends) >= spare - ends):
                    continue
                spare -= 1
            if kept < self.widest - 1:
                self.path[kept] = self.path[place]
                kept += 1
        self.path[kept] = self.path[size - 1]
        return kept + 1

    def _between(self, commodity: int) -> int:
        """For MD-RSPP: put all facilities on the ways from the source to the destination in `path`, and count them."""
        graph, destination = self.graph, self.graph.destination[commodity]
        self.stamp += 1
        self.path[0] = graph.source[commodity]
        self.mark[self.path[0]] = self.mark[destination] = self.stamp
        done, size = -1, 1
        while done < size:
            tail = destination if done < 0 else self.path[done]  # a parcel may pass its destination in a bag
            done += 1
            for entry in range(graph.leaving.first[tail], graph.leaving.first[tail + 1]):
                head = graph.head[graph.leaving.members[entry]]
                if self.mark[head] != self.stamp and graph.distance(head, destination) < FAR:
                    self.mark[head], self.path[size] = self.stamp, head
                    size += 1
            graph.work += 1 + (graph.leaving.first[tail + 1] - graph.leaving.first[tail]) // 4
        self.path[size] = destination
        return size + 1

    def _list(self, commodity: int, most: int) -> bool:
        """List base paths by iterative deepening, the shortest first. Say whether those were all."""
        graph, source, destination = self.graph, self.graph.source[commodity], self.graph.destination[commodity]
        patience = DEAD_ENDS * most + graph.size
        for edges in range(graph.distance(source, destination), min(graph.length + 1, graph.size)):
            self.stamp += 1
            depth, stamp = 0, self.stamp
            self.path[0], self.tried[0], self.mark[source] = source, graph.leaving.first[source], stamp
            while depth >= 0:
                tail = self.path[depth]
                if self.tried[depth] == graph.leaving.first[tail + 1]:
                    self.mark[tail] = 0
                    depth -= 1
                    continue
                head = graph.head[graph.leaving.members[self.tried[depth]]]
                self.tried[depth] += 1
                if depth + 1 == edges:  # the last stop but one is next to the destination
                    head, self.tried[depth] = destination, graph.leaving.first[tail + 1]
                graph.work += 1
                if self.mark[head] == stamp or depth + 1 + graph.distance(head, destination) > edges:
                    continue
                patience -= 1
                self.path[depth + 1] = head
                if head != destination and patience >= 0:
                    depth += 1
                    self.tried[depth], self.mark[head] = graph.leaving.first[head], stamp
                elif patience < 0 or (depth + 1 == edges and self.corridors - self.first_corridor[commodity] == most):
                    return False
                elif depth + 1 == edges:
                    self._keep(commodity, edges + 1)
                    if edges >= self.widest:
                        return False
        return True

    def _near(self, commodity: int, forward: Tree, backward: Tree, until: int) -> None:
        """Join ways of the plan from the source and to the destination: where they meet, and then by a new lane."""
        graph, halfway = self.graph, (self.corridors + until + 1) // 2
        forward.grow(commodity)
        backward.grow(commodity)
        for entry in range(forward.count):
            here = forward.reached[entry]
            if self.corridors < halfway and forward.arrival[here] + backward.arrival[here] <= graph.length:
                self._join(commodity, forward, here, backward, here)
        for _ in range(20 * (until - self.corridors)):
            tail = forward.reached[self.dice.below(1 + self.dice.below(forward.count))]
            head = backward.reached[self.dice.below(1 + self.dice.below(backward.count))]
            length = forward.arrival[tail] + graph.distance(tail, head) + backward.arrival[head]
            if self.corridors < until and tail != head and length <= graph.length:
                self._join(commodity, forward, tail, backward, head)

    def _join(self, commodity: int, forward: Tree, tail: int, backward: Tree, head: int) -> None:
        """Keep a base path for this witness, if shortest paths between its stops make one that is new."""
        begin = end = self.graph.size
        while tail >= 0:
            begin -= 1
            self.witness[begin] = tail
            tail = forward.before(tail)
        while head >= 0:
            if head != self.witness[end - 1]:
                self.witness[end] = head
                end += 1
            head = backward.before(head)
        self.stamp += 1
        for place in range(begin, end):
            if self.mark[self.witness[place]] == self.stamp:
                return
            self.mark[self.witness[place]] = self.stamp
        self.path[0], size = self.witness[begin], 1
        for place in range(begin + 1, end):
            while self.path[size - 1] != self.witness[place]:
                self.path[size] = self._towards(self.path[size - 1], self.witness[place])
                if self.path[size] < 0:
                    return
                self.mark[self.path[size]] = self.stamp
                size += 1
        for corridor in range(self.first_corridor[commodity], self.corridors):
            first, same = self.first_stop[corridor], 0
            while (
                same < size == self.first_stop[corridor + 1] - first and self.facility[first + same] == self.path[same]
            ):
                same += 1
            if same == size:
                return
        self._keep(commodity, size)

    def _towards(self, tail: int, goal: int) -> int:
        """The next facility of a shortest path, among those without the stamp; or -1."""
        graph, left = self.graph, self.graph.distance(tail, goal) - 1
        if left == 0:
            return goal
        first, degree = graph.leaving.first[tail], graph.leaving.first[tail + 1] - graph.leaving.first[tail]
        turn = self.dice.below(degree)
        for entry in range(turn, turn + degree):
            head = graph.head[graph.leaving.members[first + (entry if entry < degree else entry - degree)]]
            graph.work += 1
            if self.mark[head] != self.stamp and graph.distance(head, goal) == left:
                return head
        return -1
