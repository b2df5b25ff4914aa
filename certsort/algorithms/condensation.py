"""The strongly connected components of a network, and reachability between them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from certsort.model.instance import Instance

SWEEP_BITS = 2**31  # the most that one sweep of `first_unreachable` may hold: 256 MiB


class Condensation:
    """Facilities are numbered by first mention, and components in topological order. Linear time."""

    def __init__(self, instance: Instance) -> None:
        self.names = instance.facilities
        self.number = number = {name: index for index, name in enumerate(self.names)}
        self.successors: list[list[int]] = [[] for _ in self.names]
        for tail, head in instance.edges:
            self.successors[number[tail]].append(number[head])
        self.members = strong_components(self.successors)
        self.component = component = [0] * len(self.names)
        for index, members in enumerate(self.members):
            for facility in members:
                component[facility] = index

    def next_components(self, index: int) -> set[int]:
        """The other components that an edge leads to from this one."""
        component, successors = self.component, self.successors
        found = {component[head] for tail in self.members[index] for head in successors[tail]}
        found.discard(index)
        return found

    def first_unreachable(self, pairs: Sequence[tuple[int, int]]) -> tuple[int, int] | None:
        """A pair of components (earlier, later) with no path between them, if there is one.

        No linear algorithm is known for many such questions. Each start gets one bit, and a sweep in topological
        order carries thousands of bits at once, over only the stretch that their questions span.
        """
        ends: dict[int, list[int]] = defaultdict(list)
        for start, end in pairs:
            ends[start].append(end)
        starts = [start for start in sorted(ends) if not self.next_components(start).issuperset(ends[start])]
        size = max(1024, SWEEP_BITS // max(1, len(self.members)))
        for first in range(0, len(starts), size):
            if missed := self._sweep((start, ends[start]) for start in starts[first : first + size]):
                return missed
        return None

    def _sweep(self, questions: Iterable[tuple[int, list[int]]]) -> tuple[int, int] | None:
        bits: dict[int, int] = {}
        asked: dict[int, list[int]] = defaultdict(list)
        for start, ends in questions:
            bits[start] = len(bits)
            for end in ends:
                asked[end].append(start)
        last = max(asked)
        arriving: dict[int, int] = {}
        for index in range(min(bits), last + 1):
            reached_from = arriving.pop(index, 0)
            for start in asked.get(index, ()):
                if not reached_from >> bits[start] & 1:
                    return start, index
            if index in bits:
                reached_from |= 1 << bits[index]
            if reached_from:
                for later in self.next_components(index):
                    if later <= last:
                        arriving[later] = arriving[later] | reached_from if later in arriving else reached_from
        return None


def strong_components(successors: Sequence[Sequence[int]]) -> list[list[int]]:
    """Tarjan's algorithm without recursion; the components come in topological order."""
    done = len(successors) + 1
    low = [0] * len(successors)  # 0 before the visit, then the least stack height in reach, then `done`
    stack: list[int] = []
    components: list[list[int]] = []
    for root in range(len(successors)):
        if low[root]:
            continue
        stack.append(root)
        low[root] = 1
        path = [(root, 1, iter(successors[root]))]
        while path:
            here, height, heads = path[-1]
            for head in heads:
                if not low[head]:
                    stack.append(head)
                    low[head] = len(stack)
                    path.append((head, len(stack), iter(successors[head])))
                    break
                if low[head] < low[here]:
                    low[here] = low[head]
            else:
                path.pop()
                if low[here] == height:
                    components.append(stack[height - 1 :])
                    del stack[height - 1 :]
                    for member in components[-1]:
                        low[member] = done
                elif low[here] < low[path[-1][0]]:
                    low[path[-1][0]] = low[here]
    components.reverse()
    return components
