"""The searches of `auto` for a NO whose reason is small."""

from collections.abc import Iterator
from dataclasses import replace

from certsort.algorithms import catalogue
from certsort.engines.kernels import refining
from certsort.engines.progress import Bounds, Event
from certsort.model.instance import RSPP, Instance
from certsort.model.outcomes import NoPlan
from certsort.proofs.refutations import own_refutation


def by_ties(instance: Instance, target: int) -> Event:
    """Refute one sort point as if routes were free, if `unit-target` does."""
    free = replace(instance, problem=RSPP, listed_edges=instance.edges, path_length=None, target=target)
    if catalogue.misfit("unit-target", free) is None and isinstance(no := catalogue.run("unit-target", free), NoPlan):
        return own_refutation(target, no)
    return None


def by_sketches(instance: Instance, bounds: Bounds, attempt: refining.Attempt) -> Iterator[Event]:
    """Raise the lower bound for as long as a small sketch of the instance has no plan."""
    while bounds.is_open(target := bounds.goal):
        # From one sort point a commodity on, only the capacities stand in the way.
        unlimited = bounds.target is None and target >= len(instance.commodities)
        if (found := (yield from refining.refute(instance, None if unlimited else target, attempt))) is not None:
            yield found
        elif bounds.goal == target:
            return
