"""Shrinking an instance while it shows the same fault. There is no chance in it, so a seed gives one result."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations, pairwise
from string import ascii_lowercase
from typing import TypeVar

from certsort.fuzz.instances.mutation import tidy
from certsort.fuzz.relations import relabelled
from certsort.model.instance import SPP, Commodity, Instance, Lane, restricted

Item = TypeVar("Item")
SMALL = 12  # facilities or commodities, up to which the moves that try all pairs are worth their cost


def shrink(instance: Instance, fails: Callable[[Instance], bool]) -> Instance:
    """An instance that `fails`, and on which no single move does. Each move makes it smaller, so this ends."""
    tried: set[str] = set()

    def first_failing(candidates: Iterable[Instance]) -> Instance | None:
        for candidate in candidates:
            if (key := repr(candidate.to_dict())) not in tried:
                tried.add(key)
                if fails(candidate):
                    return candidate
        return None

    moves = (_fewer_commodities, _idle_parts, _smaller_numbers, _fewer_facilities, _fewer_edges, _shorter, _in_pairs)
    before = None
    while before is not instance:
        before = instance
        for move in moves:
            while smaller := first_failing(other for other in move(instance) if _size(other) < _size(instance)):
                instance = smaller
    return first_failing(_tidied(instance)) or instance


def _size(instance: Instance) -> tuple[int, ...]:
    return (
        len(instance.commodities),
        len(instance.facilities),
        len(instance.edges),
        sum(len(route) for _, _, route in instance.commodities),
        len(instance.capacities) + len(instance.room) + len(instance.required) + len(instance.forbidden),
        (instance.target or 0) + (instance.path_length or 0) + sum(most or 0 for most in instance.capacities.values()),
    )


def _without_runs(items: Sequence[Item]) -> Iterator[tuple[Item, ...]]:
    """Without all of them, then a half, a quarter, and so on down to one."""
    length = len(items)
    while length:
        yield from ((*items[:start], *items[start + length :]) for start in range(0, len(items), length))
        length //= 2


def _fewer_commodities(instance: Instance) -> Iterator[Instance]:
    return (restricted(instance, rest) for rest in _without_runs(instance.commodities))


def _idle_parts(instance: Instance) -> Iterator[Instance]:
    if instance.problem == SPP:
        yield _rebuilt(instance, (), instance.commodities)
    for rest in _without_runs(list(instance.capacities)):
        yield replace(instance, capacities={name: instance.capacities[name] for name in rest})
    for rest in _without_runs(list(instance.room)):
        yield replace(instance, room={name: instance.room[name] for name in rest})
    yield from (replace(instance, required=lanes) for lanes in _without_runs(instance.required))
    yield from (replace(instance, forbidden=lanes) for lanes in _without_runs(instance.forbidden))


def _smaller_numbers(instance: Instance) -> Iterator[Instance]:
    yield from (instance.with_target(target) for target in range(instance.target or 0))
    yield from (replace(instance, path_length=length) for length in range(1, instance.path_length or 0))
    for name, most in instance.capacities.items():
        yield from (replace(instance, capacities={**instance.capacities, name: less}) for less in range(most or 0))


def _fewer_facilities(instance: Instance) -> Iterator[Instance]:
    for rest in _without_runs(instance.facilities):
        kept = set(rest)
        edges = [edge for edge in instance.edges if kept.issuperset(edge)]
        commodities = [
            Commodity(source, destination, tuple(stop for stop in route if stop in kept))
            for source, destination, route in instance.commodities
            if source in kept and destination in kept
        ]
        yield _rebuilt(instance, edges, commodities)
    for tail, head in instance.edges:
        yield from (_merged(instance, tail, head), _merged(instance, head, tail))


def _fewer_edges(instance: Instance) -> Iterator[Instance]:
    return (_rebuilt(instance, rest, instance.commodities) for rest in _without_runs(instance.edges))


def _shorter(instance: Instance) -> Iterator[Instance]:
    for place, (_, _, route) in enumerate(instance.commodities):
        for stops in _without_runs(route):
            if len(stops) > 1:
                commodities = list(instance.commodities)
                commodities[place] = Commodity(stops[0], stops[-1], stops)
                yield _rebuilt(instance, (), commodities)


def _in_pairs(instance: Instance) -> Iterator[Instance]:
    """Moves of two parts, for a fault at the edge between YES and NO, which either part alone would cross."""
    commodities = instance.commodities
    if len(commodities) <= SMALL:
        for lower in _smaller_numbers(instance):
            for dropped in (1, 2, 3):
                rests = combinations(commodities, max(0, len(commodities) - dropped))
                yield from (restricted(lower, rest) for rest in rests)
        yield from (restricted(instance, rest) for rest in combinations(commodities, max(0, len(commodities) - 2)))
    if len(instance.facilities) <= SMALL:
        for first, second in combinations(instance.facilities, 2):
            yield from (_merged(instance, first, second), _merged(instance, second, first))


def _merged(instance: Instance, gone: str, kept: str) -> Instance:
    """One facility takes the other's place, and a route that then visits it twice loses the loop."""
    merged = relabelled(instance, {name: kept if name == gone else name for name in instance.facilities})
    commodities = []
    for source, destination, route in merged.commodities:
        if route.count(kept) > 1:
            route = route[: route.index(kept)] + route[route.index(kept, route.index(kept) + 1) :]
        commodities.append(Commodity(source, destination, route))
    return _rebuilt(merged, merged.edges, commodities)


def _rebuilt(instance: Instance, edges: Iterable[Lane], commodities: Sequence[Commodity]) -> Instance:
    """A valid instance: its edges hold every route, and it has no loop edge and names no missing facility."""
    steps = [*edges, *(step for commodity in commodities for step in pairwise(commodity.route))]
    listed = tuple(step for step in dict.fromkeys(steps) if step[0] != step[1])
    return tidy(replace(instance, listed_edges=listed, commodities=tuple(commodities)))


def _tidied(instance: Instance) -> Iterator[Instance]:
    """Easier to read: facilities called a, b, c, in the order of the routes or of their old names; lists sorted."""
    stops = [stop for source, destination, route in instance.commodities for stop in route or (source, destination)]
    if len(instance.facilities) <= len(ascii_lowercase):
        for order in (dict.fromkeys([*stops, *instance.facilities]), sorted(instance.facilities)):
            named = relabelled(instance, dict(zip(order, ascii_lowercase)))
            yield replace(named, listed_edges=tuple(sorted(named.edges)), commodities=tuple(sorted(named.commodities)))
            yield named
