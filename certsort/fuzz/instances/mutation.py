"""New instances from those that a method took, for a method that declines most of what is drawn at random.

Its class is unknown, so an instance grows one small step at a time, and a step stays only if the method still takes the
result. Kinds of step that it keeps taking are tried more often.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from certsort.fuzz.instances.shapes import Dice, shortest, successors, walk
from certsort.model.instance import SPP, Commodity, Instance, Lane, impossible_lanes

Routes = list[list[str]]
Step = Callable[[Dice, list[Lane], Routes, str], tuple[list[Lane], Routes]]  # it gets a name that is not in use


def _start(dice: Dice, routes: Routes) -> list[str]:
    route = dice.pick(routes)
    return route[: dice.between(1, len(route))]


def _leaf(dice: Dice, edges: list[Lane], routes: Routes, new: str) -> tuple[list[Lane], Routes]:
    return edges, [*routes, [*_start(dice, routes), new]]


def _feeder(dice: Dice, edges: list[Lane], routes: Routes, new: str) -> tuple[list[Lane], Routes]:
    route = dice.pick(routes)
    return edges, [*routes, [new, *route[dice.below(len(route)) :]]]


def _detour(dice: Dice, edges: list[Lane], routes: Routes, new: str) -> tuple[list[Lane], Routes]:
    """One edge becomes two."""
    edge = dice.pick(edges)
    routes = [
        [route[0], *(stop for step in pairwise(route) for stop in ((new, step[1]) if step == edge else step[1:]))]
        for route in routes
    ]
    return [*(other for other in edges if other != edge), (edge[0], new), (new, edge[1])], routes


def _branch(dice: Dice, edges: list[Lane], routes: Routes, new: str) -> tuple[list[Lane], Routes]:
    return edges, [*routes, walk(dice, successors(edges), _start(dice, routes), len(edges), 70)]


def _stranger(dice: Dice, edges: list[Lane], routes: Routes, new: str) -> tuple[list[Lane], Routes]:
    return edges, [*routes, walk(dice, successors(edges), list(dice.pick(edges)), len(edges), 70)]


def _chord(dice: Dice, edges: list[Lane], routes: Routes, new: str) -> tuple[list[Lane], Routes]:
    route = dice.pick(routes)
    return edges, [*routes, [*_start(dice, routes), *route[dice.below(len(route)) :]]]


def _prune(dice: Dice, edges: list[Lane], routes: Routes, new: str) -> tuple[list[Lane], Routes]:
    """A commodity goes, and so does its destination if no other route visits that."""
    gone = dice.pick(routes)
    routes = [route for route in routes if route is not gone]
    used = any(gone[-1] in route for route in routes)
    return [edge for edge in edges if used or gone[-1] not in edge], routes


_STEPS: dict[Step, int] = {_leaf: 4, _feeder: 2, _detour: 2, _branch: 4, _stranger: 3, _chord: 2, _prune: 2}


class Breeder:
    def __init__(self, dice: Dice, takes: Callable[[Instance], bool]) -> None:
        self._dice, self._takes = dice, takes
        self._tried, self._taken = Counter[Step](), Counter[Step]()

    def grown(self, instance: Instance, facilities: int, commodities: int) -> Instance:
        """Some steps away from `instance`, and no larger than the two sizes. The target stays."""
        for _ in range(self._dice.between(4, 16)):
            weights = {
                step: 1 + 4 * weight * (1 + self._taken[step]) // (1 + self._tried[step])
                for step, weight in _STEPS.items()
            }
            full = len(instance.facilities) >= facilities or len(instance.commodities) >= commodities
            step = self._dice.pick([step for step, weight in weights.items() for _ in range(weight)])
            step = _prune if full and self._dice.chance(30) else step
            other = _after(self._dice, step, instance)
            if other and len(other.facilities) <= facilities and len(other.commodities) <= commodities:
                self._tried[step] += 1
                if self._takes(other):
                    self._taken[step] += 1
                    instance = other
        return instance


def _after(dice: Dice, step: Step, instance: Instance) -> Instance | None:
    """None if the step changes nothing, or gives a route that is too long or no simple path."""
    after = successors(instance.edges)
    routes = [list(route) or shortest(after, source, end) for source, end, route in instance.commodities]
    routes = [route for route in routes if len(route) > 1]
    if not routes:
        return None
    names = [f"v{number}" for number in range(len(instance.facilities) + 3)]
    new = dice.pick([name for name in names if name not in instance.facilities])
    edges, routes = step(dice, list(instance.edges), routes, new)
    longest = instance.path_length or len(names)
    if not routes or not all(1 < len(set(route)) == len(route) <= longest + 1 for route in routes):
        return None
    edges = list(dict.fromkeys([*edges, *(edge for route in routes for edge in pairwise(route))]))
    commodities = dict.fromkeys(Commodity(way[0], way[-1], tuple(way) * (instance.problem == SPP)) for way in routes)
    if set(edges) == set(instance.edges) and set(commodities) == set(instance.commodities):
        return None
    other = replace(
        instance, listed_edges=tuple(dice.shuffled(edges)), commodities=tuple(dice.shuffled(list(commodities)))
    )
    return tidy(other)


def tidy(instance: Instance) -> Instance:
    """Without what names a facility that is gone, and without the required lanes that no plan can hold any more."""
    known = set(instance.facilities)
    instance = replace(
        instance,
        capacities={name: most for name, most in instance.capacities.items() if name in known},
        room={name: most for name, most in instance.room.items() if name in known},
        required=tuple(lane for lane in dict.fromkeys(instance.required) if len(known.intersection(lane)) == 2),
        forbidden=tuple(lane for lane in dict.fromkeys(instance.forbidden) if len(known.intersection(lane)) == 2),
    )
    if not instance.required:
        return instance
    impossible = {lane for lane, _ in impossible_lanes(instance)}
    return replace(instance, required=tuple(lane for lane in instance.required if lane not in impossible))
