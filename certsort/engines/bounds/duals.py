"""From an LP's dual values to a counting proof: small whole weights, confirmed in exact arithmetic."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from certsort.model.instance import Instance, Lane
from certsort.proofs.refutations import Blocker

Numbers = NDArray[np.floating]
Indices = NDArray[np.integer]
Choice = tuple[Lane, bool]  # a split's lane, and whether the plan holds it

ORDINARY, FLEXIBLE = -1, 2**40


class Count(NamedTuple):
    """A counting proof, and the target that it needs: all below are refuted."""

    needed: float
    blockers: list[tuple[Blocker, int]]
    choices: dict[Choice, int]


def capacity_array(instance: Instance, names: Sequence[str]) -> Indices:
    """Each facility's capacity, or ORDINARY where the target is its limit."""
    listed = [instance.capacities.get(name, ORDINARY) for name in names]
    return np.array([FLEXIBLE if most is None else min(most, FLEXIBLE) for most in listed], dtype=np.intp)


def needed_target(load: Numbers, demand: float, tails: Indices, capacity: Indices) -> float:
    """The target, as a real number, from which on the supply covers the demand. Every target below it is refuted.

    With whole loads the comparisons are exact: every sum stays far below 2**53.
    """
    loaded = np.flatnonzero(load > 0)
    order = loaded[np.lexsort((-load[loaded], tails[loaded]))]
    tail, amount = tails[order], load[order]
    rank = np.arange(len(order)) - np.searchsorted(tail, tail)
    ordinary = capacity[tail] == ORDINARY
    demand -= float(amount[rank < capacity[tail]].sum(dtype=np.float64))
    if demand <= 0:
        return 0.0
    steps = np.bincount(rank[ordinary], amount[ordinary])
    supply = np.cumsum(steps)
    full = int(np.searchsorted(supply, demand))
    if full == len(supply):
        return math.inf
    return full + 1 - float((supply[full] - demand) / steps[full])


def whole_weights(duals: Numbers, proves: Callable[[Numbers], bool]) -> Numbers | None:
    """The coarsest rounding of the duals that still proves the bound. Coarse means few blockers, too."""
    return next(filter(proves, _roundings(duals.astype(np.float64))), None)


def _roundings(duals: Numbers) -> Iterator[Numbers]:
    if duals.max(initial=0) > 0:
        duals = np.maximum(duals, 0) / duals.max()
        for scale in (1, 2, 6, 12, 60, 240, 1680, 2**14, 2**18, 2**24):
            yield np.rint(duals * scale)


def refuted_target(needed: float) -> int | None:
    """The greatest whole target below the needed one; None if no target is enough."""
    return None if needed == math.inf else math.ceil(needed) - 1
