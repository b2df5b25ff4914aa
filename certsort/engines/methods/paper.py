"""The paper's algorithms as searches of `auto`, where they are the quickest. Most leave their NO to other searches."""

from collections.abc import Iterator
from dataclasses import replace

from certsort.algorithms import catalogue
from certsort.engines.progress import Bounds, Event, unproved
from certsort.model.instance import RSPP, Instance
from certsort.model.outcomes import Plan
from certsort.proofs.refutations import own_refutation


def at_unit_target(instance: Instance, bounds: Bounds) -> Iterator[Event]:
    """Decide up to one sort point in linear time, as if routes were free. With a path length, only a NO holds.

    It leaves out required and forbidden lanes, which only remove plans.
    """
    instance = replace(instance, required=(), forbidden=())
    while bounds.is_open(target := bounds.goal) and target <= 1:
        free = replace(instance, problem=RSPP, listed_edges=instance.edges, path_length=None, target=target)
        if catalogue.misfit("unit-target", free) is not None:
            return
        found = catalogue.run("unit-target", free)
        if not isinstance(found, Plan):
            yield own_refutation(target, found)
        elif instance.problem == RSPP:
            yield found
        if bounds.goal == target:
            return


def search(instance: Instance, bounds: Bounds) -> Iterator[Event]:
    target = bounds.goal
    while bounds.is_open(target) and (method := catalogue.favourite(instance.with_target(target))):
        if isinstance(found := catalogue.run(method, instance.with_target(target)), Plan):
            yield found
            return
        yield own_refutation(target, found) or unproved(method, target)
        if bounds.target is not None or target > len(instance.commodities):
            return
        target = max(target + 1, bounds.goal)
