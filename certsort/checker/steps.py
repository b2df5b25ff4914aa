"""Steps shrink an instance before its proof. If there is a plan before a step, there is one after it."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from typing import Any

from .blockers import Core
from .instance import RSPP, RSPP_PL, SPP, Instance
from .limits import Rejected
from .network import Network
from .reading import Path, each, first_repeat, mapping, names, record, show


def apply_steps(network: Network, core: Core, target: int | None, steps: Any) -> tuple[Network, Core]:
    """The network and the core that the steps leave. The commodities keep their numbers, and no lane stays fixed."""

    def apply(step: Any) -> None:
        nonlocal network, core
        edges = None if network.instance.problem == SPP else network.instance.edges
        before = replace(network.instance, commodities=tuple(core), listed_edges=edges, required=(), forbidden=())
        network.meter.pay_for_shrinking(len(edges or ()), len(before.capacities), [c.route for c in core])
        after = shrink(Network(before, network.meter), target, step)
        network, core = Network(after, network.meter, network.version), after.commodities

    each("steps", steps, apply)
    return network, core


def shrink(network: Network, target: int | None, step: Any) -> Instance:
    rule, problem = mapping(step).get("rule"), network.instance.problem
    if rule == "bypass":
        record(step, ("rule",))
        return bypass(network, target)
    if rule == "any_length" and problem == RSPP_PL:
        record(step, ("rule",))
        return replace(network.instance, problem=RSPP, path_length=None)
    if rule == "merge" and problem != RSPP_PL:
        record(step, ("rule", "groups"))
        return merge(network.instance, read_groups(network.instance, "groups", step["groups"]))
    if rule == "pool" and problem == RSPP:
        record(step, ("rule", "blocks"))
        return pool(network, target, read_groups(network.instance, "blocks", step["blocks"]))
    raise Rejected(f"there is no step {show(rule)} for {problem}")


def ends_of(instance: Instance) -> set[str]:
    return {end for commodity in instance.commodities for end in commodity[:2]}


def read_groups(instance: Instance, place: str, value: Any) -> list[Path]:
    groups = each(place, value, names)
    if len(members := set(listed := list(chain(*groups)))) < len(listed):
        raise Rejected(f"{place}: {first_repeat(listed)!r} is listed twice")
    if ends := members & ends_of(instance):
        raise Rejected(f"{place}: {min(ends)!r} is a source or a destination")
    return groups


def with_routes(instance: Instance, routes: Iterable[Iterable[str]]) -> Instance:
    commodities = (commodity._replace(route=tuple(route)) for commodity, route in zip(instance.commodities, routes))
    return replace(instance, commodities=tuple(commodities))


def bypass(network: Network, target: int | None) -> Instance:
    """A facility with one lane out passes on all that it gets. Unless it is an end, the senders can send further."""
    instance = network.instance
    inner = set(chain(*(instance.listed_edges or [c.route for c in instance.commodities]))) - ends_of(instance)
    gone = {facility for facility in inner if instance.sort_points(facility, target) in (0, 1)}
    if instance.problem == SPP:
        return with_routes(instance, ([f for f in c.route if f not in gone] for c in instance.commodities))
    if instance.problem == RSPP_PL:  # base paths still count their edges, so they stay in the network
        return replace(instance, capacities=instance.capacities | dict.fromkeys(gone, 0))
    after, edges = network.neighbours[0], []
    through = {facility: heads for facility, heads in after.items() if facility in gone}
    for tail in [facility for facility in after if facility not in gone]:
        edges += [(tail, head) for head, _ in network.spread(after[tail], through) if head not in gone]
    return replace(instance, listed_edges=tuple(edges))


def merge(instance: Instance, groups: list[Path]) -> Instance:
    """Each group becomes one flexible facility. A parcel that got to any member goes from there to its destination."""
    new = {member: group[0] for group in groups for member in group}
    instance = replace(instance, capacities=instance.capacities | dict.fromkeys(new.values()))
    if instance.problem == RSPP:
        return replace(instance, listed_edges=tuple((new.get(u, u), new.get(v, v)) for u, v in instance.edges))
    # A group takes its last place on a route, where it comes after all that any of its members came after.
    backwards = (dict.fromkeys(new.get(f, f) for f in reversed(c.route)) for c in instance.commodities)
    return with_routes(instance, map(reversed, backwards))


def pool(network: Network, target: int | None, blocks: list[Path]) -> Instance:
    """No parcel can meet two blocks, so one block a commodity is enough, if it has the edges of all of them."""
    instance = network.instance
    if len({tuple(instance.sort_points(facility, target) for facility in block) for block in blocks}) > 1:
        raise Rejected("the blocks differ in their sizes or their sort points")
    owner = {member: number for number, block in enumerate(blocks) for member in block}
    exits = [head for tail, head in instance.edges if tail in owner and owner.get(head) != owner[tail]]
    for facility, _ in network.spread(exits, network.neighbours[0]):
        if facility in owner:
            raise Rejected(f"a path leaves a block, and then comes to {facility!r}")
    first = {member: twin for block in blocks for member, twin in zip(block, blocks[0])}
    edges = dict.fromkeys((first.get(u, u), first.get(v, v)) for u, v in instance.edges)
    touching = [(u, v) for u, v in edges if u in first or v in first]
    for block in blocks[1 : len(instance.commodities)]:
        network.meter.spend(15 * len(touching), "copying blocks")
        copy = dict(zip(blocks[0], block))
        edges |= dict.fromkeys((copy.get(u, u), copy.get(v, v)) for u, v in touching)
    return replace(instance, listed_edges=tuple(edges))
