"""A deterministic family of colourings that is perfect, and small enough to walk through.

Number the facilities. Any j different facilities differ in some bit of their numbers, and that bit parts them into two
smaller sets, which other bits part again. So guess a bit, guess which colours go to the facilities that have it, and
repeat on both sides. Whichever j facilities are meant for the j colours, one outcome gives each its colour. There are
at most (2^j log n)^(j-1) outcomes, which is f(j) times a polynomial in n.

The guesses form a tree, and a test that fails on a partial colouring rules out all that refine it.
"""

from collections.abc import Callable, Hashable, Iterator
from itertools import combinations
from typing import TypeVar

Colour = TypeVar("Colour", bound=Hashable)
Classes = dict[Colour, frozenset[int]]  # the facilities that may have each colour


def colourings(
    classes: Classes[Colour], narrow: Callable[[Classes[Colour]], Classes[Colour] | None]
) -> Iterator[Classes[Colour]]:
    """Refine the classes until they are disjoint. `narrow` drops facilities from classes, or gives up with None."""
    narrowed = narrow(classes)
    if narrowed is None:
        return
    groups = [group for group in _overlapping(narrowed) if len(group) > 1]
    if not groups:
        yield narrowed
        return
    pools = [sorted(frozenset().union(*(narrowed[colour] for colour in group))) for group in groups]
    pool, group = min(zip(pools, groups), key=lambda pair: len(pair[0]) - len(pair[1]))
    if len(pool) < len(group):
        return
    for bit in range((len(pool) - 1).bit_length()):
        half = frozenset(facility for rank, facility in enumerate(pool) if rank >> bit & 1)
        for size in range(max(1, len(group) + len(half) - len(pool)), min(len(group) - 1, len(half)) + 1):
            for inside in combinations(group, size):
                parted = {c: narrowed[c] & half if c in inside else narrowed[c] - half for c in group}
                if all(parted.values()):
                    yield from colourings(narrowed | parted, narrow)


def _overlapping(classes: Classes[Colour]) -> Iterator[list[Colour]]:
    """The colours, in groups whose classes are linked by common facilities."""
    left = list(classes)
    while left:
        group = [left.pop()]
        for colour in group:
            group += [other for other in left if not classes[colour].isdisjoint(classes[other])]
            left = [other for other in left if other not in group]
        yield group
