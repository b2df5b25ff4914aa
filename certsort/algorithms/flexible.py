"""MD-SPP with flexible facilities (SMD-SPP), solved on routes that have been cut down to the stops that matter."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from certsort.algorithms.backjumping import WitnessSearch
from certsort.model.instance import Commodity, Path
from certsort.model.outcomes import NoPlan

SortPoints = Callable[[str], int | None]


def terminals(routes: Sequence[Path]) -> set[str]:
    return {end for route in routes for end in (route[0], route[-1])}


def types(routes: Sequence[Path]) -> dict[str, list[int]]:
    """The type of each facility: the numbers of the routes that visit it."""
    visitors: dict[str, list[int]] = defaultdict(list)
    for number, route in enumerate(routes):
        for facility in route:
            visitors[facility].append(number)
    return visitors


def one_of_each_kind(routes: Sequence[Path], sort_points: SortPoints) -> list[Path]:
    """The routes, keeping one of any flexible facilities that are interchangeable.

    A flexible facility bags every parcel for its destination. So all that tells two of them apart is the routes that
    they are on, and their places on those routes among the other facilities.
    """
    ends = terminals(routes)
    kinds: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for number, route in enumerate(routes):
        place = 0
        for facility in route:
            if facility in ends or sort_points(facility) is not None:
                place += 1
            else:
                kinds[facility].append((number, place))
    spare = kinds.keys() - {tuple(kind): facility for facility, kind in kinds.items()}.values()
    return [tuple(facility for facility in route if facility not in spare) for route in routes]


def witnesses_along(
    commodities: Sequence[Commodity], routes: Sequence[Path], sort_points: SortPoints
) -> list[Path] | NoPlan:
    """A witness along each commodity's shortened route. None passes a flexible facility except as its last stop."""
    search = RouteSearch(one_of_each_kind(routes, sort_points), sort_points)
    if search.run():
        return list(map(tuple, search.witnesses))
    return NoPlan(tuple(commodities[number] for number in search.core))


class RouteSearch(WitnessSearch[str]):
    def __init__(self, routes: Sequence[Path], sort_points: SortPoints) -> None:
        super().__init__([(route[0], route[-1]) for route in routes])
        self.routes, self.types, self._sort_points = routes, types(routes), sort_points
        self.places = [{facility: place for place, facility in enumerate(route)} for route in routes]
        self._next_stops: dict[tuple[int, str], list[str]] = {}

    def sort_points(self, stop: str) -> int | None:
        return self._sort_points(stop)

    def may_take(self, commodity: int, head: str) -> bool:
        places = self.places[commodity]
        return places.get(head, -1) > places[self.witnesses[commodity][-1]]

    def next_stops(self, commodity: int) -> list[str]:
        tail = self.witnesses[commodity][-1]
        if (commodity, tail) not in self._next_stops:
            shared: set[str] = set()
            for other in self.types[tail]:
                if other != commodity:
                    shared.update(self._after(other, tail))
            *stops, destination = self._after(commodity, tail)
            self._next_stops[commodity, tail] = [destination, *(stop for stop in stops if stop in shared)]
        return self._next_stops[commodity, tail]

    def _after(self, commodity: int, facility: str) -> Path:
        return self.routes[commodity][self.places[commodity][facility] + 1 :]
