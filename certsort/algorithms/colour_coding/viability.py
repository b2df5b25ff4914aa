"""Which facilities can play their part in a template (Theorem 4.12).

A facility of one colour is *viable* if, for each lane of the template out of that colour, it reaches a viable facility
of the next colour. The viable facilities are the largest sets for which that holds. That covers cycles of the template
with no rule of their own, and leaves no lane untested. A facility that no viable one can send to is dropped as well.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from certsort.algorithms.colour_coding.colourings import Classes, Colour
from certsort.algorithms.condensation import Condensation


class Closure:
    """The lanes that the network allows, asked about a set of facilities at a time. Each answer takes linear time."""

    def __init__(self, network: Condensation) -> None:
        self.network = network
        self._later = [set(network.successors[index]) - {index} for index in range(len(network.members))]
        self._earlier: list[set[int]] = [set() for _ in self._later]
        for index, later in enumerate(self._later):
            for other in later:
                self._earlier[other].add(index)
        remembered = lru_cache(maxsize=max(16, 2**21 // (1 + len(network.names))))
        self.heads = remembered(lambda tails: self._spread(tails, self._later))
        self.tails = remembered(lambda heads: self._spread(heads, self._earlier))

    def _spread(self, facilities: frozenset[int], neighbours: Sequence[set[int]]) -> frozenset[int]:
        """The facilities at the other end of a lane from one of these."""
        inside: dict[int, list[int]] = {}
        for facility in facilities:
            inside.setdefault(self.network.component[facility], []).append(facility)
        beyond: set[int] = set()
        stack = list(inside)
        while stack:
            fresh = neighbours[stack.pop()] - beyond
            beyond |= fresh
            stack += fresh
        found = {facility for index in beyond.union(inside) for facility in self.network.members[index]}
        # A lane does not end where it starts.
        return frozenset(found - {own[0] for index, own in inside.items() if len(own) == 1 and index not in beyond})


def viable(
    closure: Closure, lanes: Iterable[tuple[Colour, Colour]], classes: Classes[Colour]
) -> Classes[Colour] | None:
    """The viable facilities of each colour, or None if a colour has none."""
    lanes, classes = list(lanes), dict(classes)
    changed = True
    while changed and all(classes.values()):
        changed = False
        for tail, head in lanes:
            senders = classes[tail] & closure.tails(classes[head])
            receivers = classes[head] & closure.heads(senders)
            if len(senders) < len(classes[tail]) or len(receivers) < len(classes[head]):
                classes[tail], classes[head], changed = senders, receivers, True
    return classes if all(classes.values()) else None
