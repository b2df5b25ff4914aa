"""What is known about an instance without an oracle: its answer if it is trivial, and what one answer implies."""

import random
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from certsort.engines.trivial import some_routes
from certsort.model.instance import RSPP, RSPP_PL, SPP, Commodity, Instance, real_commodities, restricted
from certsort.model.outcomes import Refutation


def trivial_answer(instance: Instance) -> bool | None:
    """NO if a commodity has no route or its source no sort point; YES by the Observation in the paper's section 2."""
    commodities = real_commodities(instance)
    if isinstance(some_routes(instance), Refutation):
        return False
    if any(instance.sort_points(source, instance.target) == 0 for source, _, _ in commodities):
        return False
    return has_trivial_plan(instance) or None


def has_trivial_plan(instance: Instance) -> bool:
    """Do the network's edges fit, or one lane a commodity? Either is a plan, if each commodity has a route."""
    for lanes in (set(instance.edges), {commodity[:2] for commodity in real_commodities(instance)}):
        counts = Counter(tail for tail, _ in lanes.union(instance.required)).items()
        if lanes.isdisjoint(instance.forbidden) and all(
            (most := instance.sort_points(tail, instance.target)) is None or count <= most for tail, count in counts
        ):
            return True
    return False


def alike(instance: Instance, answer: bool) -> Iterator[tuple[str, Instance]]:
    """Instances that must get the same answer, each with how it was made. They depend on the arguments alone."""
    assert instance.target is not None
    rng = random.Random(len(instance.edges))
    yield "renaming the facilities", _renamed(instance, rng)
    if answer:
        yield "raising the target", instance.with_target(instance.target + 1)
        for place in sorted({0, len(instance.commodities) - 1}) if instance.commodities else ():
            rest = instance.commodities[:place] + instance.commodities[place + 1 :]
            yield "dropping a commodity", restricted(instance, rest)
        yield from _freer(instance)
    else:
        if instance.target:
            yield "lowering the target", instance.with_target(instance.target - 1)
        for edge in rng.sample(instance.edges, min(2, len(instance.edges))):
            if edge[0] != edge[1]:
                more = Commodity(*edge, edge if instance.problem == SPP else ())
                yield "adding a commodity", restricted(instance, (*instance.commodities, more))
        yield from _stricter(instance)


def relabelled(instance: Instance, names: dict[str, str]) -> Instance:
    return replace(
        instance,
        listed_edges=tuple((names[tail], names[head]) for tail, head in instance.edges),
        commodities=tuple(
            Commodity(names[source], names[destination], tuple(names[stop] for stop in route))
            for source, destination, route in instance.commodities
        ),
        capacities={names[name]: most for name, most in instance.capacities.items() if name in names},
        room={names[name]: most for name, most in instance.room.items() if name in names},
        required=tuple((names[tail], names[head]) for tail, head in instance.required),
        forbidden=tuple((names[lane[0]], names[lane[1]]) for lane in instance.forbidden if set(lane) <= set(names)),
    )


def _renamed(instance: Instance, rng: random.Random) -> Instance:
    facilities = instance.facilities
    other = relabelled(instance, dict(zip(facilities, rng.sample(facilities, len(facilities)))))
    return replace(other, listed_edges=other.edges[::-1], commodities=other.commodities[::-1])


def _freer(instance: Instance) -> Iterator[tuple[str, Instance]]:
    """The least target of MD-RSPP ≤ that of MD-RSPP-PL ≤ that of MD-SPP, where the routes fit the path length."""
    loose = restricted(instance, (Commodity(source, destination) for source, destination, _ in instance.commodities))
    if instance.problem == SPP:
        longest = max((len(route) - 1 for _, _, route in instance.commodities), default=1)
        yield "freeing the routes up to their length", replace(loose, problem=RSPP_PL, path_length=longest)
    if instance.path_length is not None:
        yield "raising the path length", replace(instance, path_length=instance.path_length + 1)
    if instance.problem != RSPP:
        yield "freeing the routes", replace(loose, problem=RSPP, path_length=None)


def _stricter(instance: Instance) -> Iterator[tuple[str, Instance]]:
    if instance.problem == SPP or isinstance(routes := some_routes(instance), Refutation):
        return
    if instance.problem == RSPP:
        longest = max((len(route) - 1 for route in routes), default=1)
        yield "limiting the path length", replace(instance, problem=RSPP_PL, path_length=longest)
    elif instance.path_length:
        yield "lowering the path length", replace(instance, path_length=instance.path_length - 1)
    fixed = restricted(instance, (Commodity(route[0], route[-1], route) for route in routes))
    yield "fixing shortest routes", replace(fixed, problem=SPP, path_length=None)
