"""The strongly connected components of a network, and reachability between them.

Everything is held in flat arrays. With lists of lists, a network of 100,000 facilities falls out of the processor's
cache, and each step takes twice as long as it does on a small one.
"""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate, chain, count
from operator import itemgetter

from certsort.model.instance import Instance

SWEEP_BITS = 2**31  # the most that one sweep of `first_unreachable` may hold: 256 MiB
STEP_BITS = 8192  # an OR of this many bits takes about as long as the rest of a step of a sweep


def numbers(values: Iterable[int]) -> "array[int]":
    return array("i", values)


def filled(value: int, size: int) -> "array[int]":
    return numbers([value]) * size


class Buckets:
    """Values filed under keys from 0 to size - 1, by counting sort."""

    def __init__(self, size: int, keys: Sequence[int], values: Iterable[int]) -> None:
        counts = filled(0, size)
        for key in keys:
            counts[key] += 1
        self.starts = numbers(accumulate(counts, initial=0))
        self.values = slots = filled(0, len(keys))
        free = self.starts[:]
        for key, value in zip(keys, values):
            slots[free[key]] = value
            free[key] += 1

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, key: int) -> "array[int]":
        return self.values[self.starts[key] : self.starts[key + 1]]


class Condensation:
    """Facilities are numbered by first mention, and components in topological order. Linear time."""

    def __init__(self, instance: Instance) -> None:
        number: dict[str, int] = defaultdict(count().__next__)
        edges = numbers(map(number.__getitem__, chain.from_iterable(instance.listed_edges or instance.edges)))
        ends = numbers(map(number.__getitem__, chain.from_iterable(map(itemgetter(0, 1), instance.commodities))))
        self.names = list(number)
        self.sources, self.destinations = ends[::2], ends[1::2]  # of each commodity
        self.component = strong_components(Buckets(len(number), edges[::2], edges[1::2]))
        size = max(self.component, default=-1) + 1
        self.members = Buckets(size, self.component, count())
        edges = numbers(map(self.component.__getitem__, edges))
        self.successors = Buckets(size, edges[::2], edges[1::2])  # with repeats, and the component itself

    def first_unreachable(self, starts: Sequence[int], ends: Sequence[int]) -> tuple[int, int] | None:
        """A start with no path to its end, which is a later component, if there is one.

        No linear algorithm is known for many such questions. Each start gets one bit, and a sweep in topological
        order carries thousands of bits at once, over only the stretch that their questions span.
        """
        asked = Buckets(len(self.members), starts, ends)
        distant = numbers(
            start for start in sorted(set(starts)) if not set(asked[start]) <= set(self.successors[start])
        )
        furthest = numbers(max(asked[start]) for start in distant)

        def cost(size: int) -> int:
            spans = (max(furthest[at : at + size]) - distant[at] for at in range(0, len(distant), size))
            return sum(spans) * (STEP_BITS + size)

        widest = max(1024, SWEEP_BITS // max(1, len(self.members)))
        size = min((min(widest, 1 << power) for power in range(10, 18)), key=cost)
        for at in range(0, len(distant), size):
            if missed := self._sweep(distant[at : at + size], asked):
                return missed
        return None

    def _sweep(self, starts: Sequence[int], asked: Buckets) -> tuple[int, int] | None:
        bits = {start: bit for bit, start in enumerate(starts)}
        askers: dict[int, list[int]] = defaultdict(list)
        for start in starts:
            for end in asked[start]:
                askers[end].append(start)
        last = max(askers)
        arriving: dict[int, int] = {}
        for here in range(starts[0], last + 1):
            reached_from = arriving.pop(here, 0)
            for start in askers.get(here, ()):
                if not reached_from >> bits[start] & 1:
                    return start, here
            if here in bits:
                reached_from |= 1 << bits[here]
            if reached_from:
                for later in self.successors[here]:
                    if here < later <= last:
                        arriving[later] = arriving[later] | reached_from if later in arriving else reached_from
        return None


def strong_components(successors: Buckets) -> "array[int]":
    """The component of each facility, numbered in topological order. Tarjan's algorithm, without recursion."""
    size = len(successors)
    low = filled(0, size)  # 0 before the visit, then the least stack height in reach, then size + 1 + the component
    stack: list[int] = []
    found = size
    for root in range(size):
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
                    found += 1
                    while len(stack) >= height:
                        low[stack.pop()] = found
                elif low[here] < low[path[-1][0]]:
                    low[path[-1][0]] = low[here]
    return numbers(found - finished for finished in low)
