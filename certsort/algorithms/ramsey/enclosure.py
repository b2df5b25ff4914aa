"""Finding enclosed facilities (Definition 4.7).

A *chain* is a sequence of facilities of one type that each route of the type visits in order or in reverse order. A
facility with q others on either side of it in a chain is q-enclosed. The paper finds chains by Ramsey's theorem. Here
they are monotone subsequences, taken route by route: by Erdős–Szekeres each route costs at most a square root.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from certsort.algorithms.flexible import terminals, types
from certsort.model.instance import Path


class Enclosure(NamedTuple):
    chain: Sequence[str]
    place: int


def mark(routes: Sequence[Path], margin: Callable[[int], int]) -> dict[str, Enclosure]:
    """Mark enclosed facilities until those that are left hold no long chain. Sources and destinations take no part.

    `margin` gives q for a type of u routes. At most (2q)^(2^(u-1)) facilities of such a type stay unmarked.
    """
    ends = terminals(routes)
    places = [{facility: place for place, facility in enumerate(route)} for route in routes]
    by_type: dict[tuple[int, ...], list[str]] = defaultdict(list)
    for facility, visitors in types(routes).items():
        if facility not in ends:
            by_type[tuple(visitors)].append(facility)
    marked: dict[str, Enclosure] = {}
    for (first, *others), unmarked in by_type.items():
        q = margin(1 + len(others))
        unmarked.sort(key=places[first].__getitem__)
        while len(unmarked) > 2 * q:
            chain = unmarked
            for other in others:
                ranks = [places[other][facility] for facility in chain]
                monotone = max(longest_rising(ranks), longest_rising([-rank for rank in ranks]), key=len)
                chain = [chain[index] for index in monotone]
            if len(chain) <= 2 * q:
                break
            marked.update((chain[place], Enclosure(chain, place)) for place in range(q, len(chain) - q))
            unmarked = [facility for facility in unmarked if facility not in marked]
    return marked


def longest_rising(values: Sequence[int]) -> list[int]:
    """The indices of a longest increasing subsequence, by patience sorting."""
    tops: list[int] = []
    ends: list[int] = []
    previous: list[int] = []
    for index, value in enumerate(values):
        pile = bisect_left(tops, value)
        previous.append(ends[pile - 1] if pile else -1)
        tops[pile : pile + 1], ends[pile : pile + 1] = [value], [index]
    found = ends[-1:]
    while found and previous[found[-1]] >= 0:
        found.append(previous[found[-1]])
    return found[::-1]
