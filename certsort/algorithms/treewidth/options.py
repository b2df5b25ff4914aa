"""The witnesses that the dynamic program of Theorem 5.1 has to choose between, and the facilities that can overflow."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, pairwise

from certsort.algorithms.flexible import SortPoints
from certsort.model.instance import Lane, Path

Options = dict[frozenset[Lane], Path]  # the witnesses of one commodity, each under the lanes that it must pay for


def useful_witnesses(paths: Sequence[Sequence[Path]], sort_points: SortPoints) -> list[list[Path]]:
    """For each commodity, given its base paths: the witnesses that a plan with the shortest witnesses might use.

    Such a plan has no lane that stops short of the destination of its only commodity. And a facility with a sort point
    for every destination that passes it bags for those destinations.
    """
    users: Counter[Lane] = Counter()
    destinations: dict[str, set[str]] = defaultdict(set)
    for own in paths:
        users.update({lane for path in own for lane in combinations(path, 2)})
        for path in own:
            for facility in path[:-1]:
                destinations[facility].add(path[-1])

    def along(path: Path) -> list[Path]:
        onward: dict[str, list[Path]] = {}
        for tail in reversed(path[:-1]):
            most = sort_points(tail)
            found: list[Path] = [] if most == 0 else [(tail, path[-1])]
            if most and len(destinations[tail]) > most:
                found += [(tail, *rest) for head, rests in onward.items() if users[tail, head] > 1 for rest in rests]
            onward[tail] = found
        return onward[path[0]]

    return [list(dict.fromkeys(witness for path in own for witness in along(path))) for own in paths]


class Choices:
    """What is left to decide, once lanes that are forced are paid for and facilities that cannot overflow are ignored.

    `stuck` is a commodity that has no witness left, if there is one.
    """

    def __init__(self, witnesses: Mapping[int, Sequence[Path]], sort_points: SortPoints) -> None:
        self.options: dict[int, Options] = {
            commodity: {frozenset(pairwise(path)): path for path in own} for commodity, own in witnesses.items()
        }
        self.users: dict[str, dict[str, set[int]]] = defaultdict(dict)  # of each lane still to pay for: tail, head
        for commodity, options in self.options.items():
            for tail, head in sorted(_lanes(options)):
                self.users[tail].setdefault(head, set()).add(commodity)
        self.spare = {facility: sort_points(facility) for facility in self.users}
        self.stuck: int | None = None
        self._commodities, self._facilities = dict.fromkeys(self.options), dict.fromkeys(self.users)
        while self.stuck is None and (self._commodities or self._facilities):
            if self._facilities:
                self._review_facility(self._facilities.popitem()[0])
            else:
                self._review_commodity(self._commodities.popitem()[0])

    def _review_facility(self, facility: str) -> None:
        heads, spare = self.users[facility], self.spare[facility]
        visitors = sorted({commodity for users in heads.values() for commodity in users})
        if spare is None or min(len(heads), len(visitors)) <= spare:
            self._grant({(facility, head) for head in heads}, visitors)
        elif not spare:
            for commodity in visitors:
                options = self.options[commodity].items()
                self._replace(commodity, {c: path for c, path in options if all(tail != facility for tail, _ in c)})

    def _review_commodity(self, commodity: int) -> None:
        options = self.options[commodity]
        if not options:
            self.stuck = commodity
            return
        cheapest: Options = {}
        for cost in sorted(options, key=len):
            if not any(other <= cost for other in cheapest):
                cheapest[cost] = options[cost]
        if len(cheapest) < len(options):
            self._replace(commodity, cheapest)
        elif forced := frozenset.intersection(*options):
            tail, head = min(forced)
            self.spare[tail] = (self.spare[tail] or 0) - 1  # facilities are reviewed first, so this one has room
            self._grant({(tail, head)}, sorted(self.users[tail][head]))

    def _grant(self, lanes: set[Lane], commodities: Iterable[int]) -> None:
        for commodity in commodities:
            self._replace(commodity, {cost - lanes: path for cost, path in self.options[commodity].items()})

    def _replace(self, commodity: int, options: Options) -> None:
        for tail, head in sorted(_lanes(self.options[commodity]) - _lanes(options)):
            self.users[tail][head].remove(commodity)
            if not self.users[tail][head]:
                del self.users[tail][head]
            self._facilities[tail] = None
        self.options[commodity] = options
        self._commodities[commodity] = None


def _lanes(options: Options) -> set[Lane]:
    return {lane for cost in options for lane in cost}
