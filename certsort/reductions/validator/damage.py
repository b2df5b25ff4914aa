"""The slips that `mutants` plants: in a kind of commodity, in the target, or in a single place."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import chain, cycle, pairwise
from typing import NamedTuple, TypeVar

from certsort.checker import BadInput
from certsort.gadgets.lemmas.shapes import Gadget, Shape, is_repetitive
from certsort.model.instance import RSPP, SPP, Commodity, Instance, restricted
from certsort.reductions.paper.gadgets import is_literal
from certsort.reductions.reduction import TWO_TWO, Reduction, received, time_for_maps
from certsort.reductions.users_code import Stopped, within
from certsort.reductions.validator.judging import Case
from certsort.reductions.validator.lemmas import gadgets_in, title_of

Item = TypeVar("Item")

PLACES = "first", "last", "middle"
KINDS, SHAPES, COPIES = 40, 4, 20  # the most that are damaged
ROLES = 8  # commodities or edges in a gadget, up to which each is damaged in all of PLACES
PARTICULARS = re.compile(r"[0-9]+|^var[0-9]+\.\w+-for-|(?<=^element)\..*", re.DOTALL)
EASIER, HARDER, EITHER = ("no",), ("yes",), ("no", "yes")


@dataclass
class Specimen:
    case: Case
    answer: str

    @cached_property
    def gadgets(self) -> list[Gadget]:
        return gadgets_in(self.case)


class Damage(NamedTuple):
    change: str
    shows_on: tuple[str, ...]  # the answers of the sources that can catch it
    apply: Callable[[Specimen], Instance | None]  # None if there is no such place


def damages(reduction: Reduction, specimens: Sequence[Specimen], time_limit: float | None) -> Iterator[Damage]:
    """The gadgets are those of the first specimen."""
    kinds = dict.fromkeys(kind(item) for one in specimens for item in one.case.instance.commodities)
    for name in kinds if 1 < len(kinds) <= KINDS else ():  # otherwise the names do not tell the roles
        yield Damage(f"without {name}", EASIER, partial(_without_kind, name))
    yield Damage("target + 1", EASIER, partial(_retargeted, 1))
    yield Damage("target - 1", HARDER, partial(_retargeted, -1))
    if is_repetitive(gadgets := specimens[0].gadgets):
        titles: Counter[str] = Counter()
        for shape, copies in Counter(gadget.shape for gadget in gadgets if gadget.shared).most_common(SHAPES):
            example = next(gadget for gadget in gadgets if gadget.shape == shape)
            titles[title := title_of(specimens[0].case, example)] += 1
            title += str(titles[title]) if titles[title] > 1 else ""
            yield from _in_gadgets(specimens[0].case.instance.problem, shape, copies, title)
    else:
        yield from _in_the_whole(specimens[0].case.instance.problem)
    for place in PLACES if reduction.takes in (TWO_TWO, "sat") else ():
        for inner in range(3):
            apply = partial(_with_wrong_sign, reduction, time_for_maps(reduction, time_limit), place, inner)
            yield Damage(f"a wrong sign for literal {inner + 1} of the {place} clause", EITHER, apply)


def kind(commodity: Commodity) -> str:
    """The roles of its ends. A kind must not depend on a literal's sign, or one gadget could not stand for all."""
    return " > ".join("literal" if is_literal(name) else PARTICULARS.sub("", name) for name in commodity[:2])


def _in_gadgets(problem: str, shape: Shape, copies: int, title: str) -> Iterator[Damage]:
    def at(place: int | str, change: Callable[[Instance, Gadget], Instance]) -> Callable[[Specimen], Instance | None]:
        def apply(specimen: Specimen) -> Instance | None:
            gadget = _pick([gadget for gadget in specimen.gadgets if gadget.shape == shape], place)
            return None if gadget is None else change(specimen.case.instance, gadget)

        return apply

    yield Damage(f"without the first {title} gadget", EASIER, at("first", _without_gadget))
    for place in range(1, min(copies - 1, COPIES)):
        yield Damage(f"without {title} gadget {place + 1}", EASIER, at(place, _without_gadget))
    yield Damage(f"without the last {title} gadget", EASIER, at("last", _without_gadget))
    for where, role in _spread(range(len(shape.ways))):
        change = f"the {where} {title} gadget without its commodity {role + 1}"
        yield Damage(change, EASIER, at(where, partial(_without_role, role)))
    if problem == SPP:
        stops = [(role, stop) for role, (route,) in enumerate(shape.ways) for stop in range(1, len(route) - 1)]
        for where, (role, stop) in _spread(stops):
            change = f"the {where} {title} gadget without stop {stop + 1} of its route {role + 1}"
            yield Damage(change, HARDER, at(where, partial(_without_stop_of_role, role, stop)))
        return
    ways = (max(own, key=len) for own in shape.ways) if problem == RSPP else chain(*shape.ways)
    for where, (number, link) in _spread(list(enumerate(dict.fromkeys(chain(*map(pairwise, ways))), 1))):
        change = f"the {where} {title} gadget without its edge {number}"
        yield Damage(change, HARDER, at(where, partial(_without_link, link)))


def _in_the_whole(problem: str) -> Iterator[Damage]:
    def at(
        place: str, among: Callable[[Instance], Sequence[Item]], change: Callable[[Instance, Item], Instance]
    ) -> Callable[[Specimen], Instance | None]:
        def apply(specimen: Specimen) -> Instance | None:
            item = _pick(among(specimen.case.instance), place)
            return None if item is None else change(specimen.case.instance, item)

        return apply

    for place in PLACES:
        dropped = at(place, _indirect, lambda instance, commodity: _without(instance, [commodity]))
        yield Damage(f"without the {place} commodity that has stops", EASIER, dropped)
        yield Damage(f"a sort point fewer at the {place} source", HARDER, at(place, _sources, _with_one_fewer))
        if problem == SPP:
            skipped = at(place, _indirect, _without_first_stop)
            yield Damage(f"no route passes the first stop of the {place} route that has one", HARDER, skipped)
        else:
            cut = at(place, lambda instance: instance.edges, _without_edge)
            yield Damage(f"without the {place} edge", HARDER, cut)


def _spread(roles: Sequence[Item]) -> Iterator[tuple[str, Item]]:
    if len(roles) > ROLES:
        return zip(cycle(PLACES), roles)
    return ((place, role) for place in PLACES for role in roles)


def _pick(items: Sequence[Item], place: int | str) -> Item | None:
    index = place if isinstance(place, int) else {"first": 0, "middle": len(items) // 2, "last": len(items) - 1}[place]
    return items[index] if 0 <= index < len(items) else None


def _sources(instance: Instance) -> list[str]:
    return list(dict.fromkeys(commodity.source for commodity in instance.commodities))


def _indirect(instance: Instance) -> list[Commodity]:
    direct = set() if instance.problem == SPP else set(instance.edges)
    return [item for item in instance.commodities if len(item.route) not in (1, 2) and item[:2] not in direct]


def _without(instance: Instance, gone: Collection[Commodity]) -> Instance:
    return restricted(instance, (commodity for commodity in instance.commodities if commodity not in gone))


def _without_kind(name: str, specimen: Specimen) -> Instance | None:
    gone = {commodity for commodity in specimen.case.instance.commodities if kind(commodity) == name}
    return _without(specimen.case.instance, gone) if gone else None


def _retargeted(by: int, specimen: Specimen) -> Instance | None:
    target = (specimen.case.instance.target or 0) + by
    return specimen.case.instance.with_target(target) if target >= 0 else None


def _without_gadget(instance: Instance, gadget: Gadget) -> Instance:
    return _without(instance, gadget.commodities)


def _without_role(role: int, instance: Instance, gadget: Gadget) -> Instance:
    return _without(instance, [gadget.commodities[role]])


def _without_edge(instance: Instance, gone: tuple[str, str]) -> Instance:
    return replace(instance, listed_edges=tuple(edge for edge in instance.edges if edge != gone))


def _without_link(link: tuple[int, int], instance: Instance, gadget: Gadget) -> Instance:
    return _without_edge(instance, (gadget.facilities[link[0]], gadget.facilities[link[1]]))


def _skipping(instance: Instance, stop: str, among: Collection[Commodity]) -> Instance:
    commodities = (
        item._replace(route=tuple(f for f in item.route if f != stop or f in item[:2])) if item in among else item
        for item in instance.commodities
    )
    return replace(instance, commodities=tuple(commodities), listed_edges=None)


def _without_stop_of_role(role: int, stop: int, instance: Instance, gadget: Gadget) -> Instance:
    return _skipping(instance, gadget.commodities[role].route[stop], [gadget.commodities[role]])


def _without_first_stop(instance: Instance, commodity: Commodity) -> Instance:
    return _skipping(instance, commodity.route[1], set(instance.commodities))


def _with_one_fewer(instance: Instance, facility: str) -> Instance:
    points = instance.sort_points(facility, instance.target)
    return replace(instance, capacities=instance.capacities | {facility: points - 1}) if points else instance


def _with_wrong_sign(
    reduction: Reduction, seconds: float | None, place: str, inner: int, specimen: Specimen
) -> Instance | None:
    """The map's own instance for a formula with one sign turned, unless it notices that this is not in (2,2) form."""
    clauses = received(reduction, specimen.case.source)
    if (clause := _pick(clauses, place)) is None or len(clause) <= inner:
        return None
    clause[inner] *= -1
    try:
        return within(seconds, "the instance map", replace(reduction, takes="sat").reduce, clauses)
    except (BadInput, Stopped):
        return None
