"""Refuting the tree of a grouping that has no solution, by splits and counting.

Go along the path, and at each chain split on which groups' facilities have a lane into it. If every chain has one
owner, some group is short, and counting its lanes shows it. If a chain is entered twice or never, a lane is wasted, and
counting all groups together shows that. With n items and m groups there are about n·mⁿ leaves.
"""

from collections.abc import Callable
from itertools import chain, product
from typing import Any

from certsort.checker import Rejected
from certsort.checker.limits import Meter, OverLimit, limit, over_limit
from certsort.checker.network import Network
from certsort.checker.refutation import check_refutation
from certsort.model.instance import Instance
from certsort.model.outcomes import Refutation
from certsort.proofs.refutations import Blocker, Core
from certsort.reductions.deadlines import require_time
from certsort.reductions.paper.partition_to_tree import Tree
from certsort.reductions.sources.grouping import Source

Owned = tuple[frozenset[int], ...]  # for each group, the stretches of the path that its source reaches so far
Split = tuple[frozenset[int], bool]  # from these stretches, is there a lane into the one in question?


def refute(instance: Instance, source: Source, deadline: float | None = None) -> Refutation | None:
    """None means that this plan of proof fails on the instance. Raises OverLimit if it is too long for the checker."""
    try:
        prover = _Prover(instance, Tree(source), deadline)
        groups = len(prover.tree.starts)
        found = prover.core.refutation(instance.target, prover.owners(tuple(frozenset([n]) for n in range(groups)), 1))
        check_refutation(Network(instance, Meter()), found.data)
    except OverLimit:
        raise
    except (Rejected, KeyError):
        return None
    return found


class _Prover:
    """The stretches are each group's source and relay, and then each item's chain."""

    def __init__(self, instance: Instance, tree: Tree, deadline: float | None) -> None:
        self.tree, self.deadline, self.core = tree, deadline, Core()
        self.stretches = [*map(list, tree.starts), *tree.chains]
        self.commodities = {commodity[:2]: commodity for commodity in instance.commodities}
        self.receivers = list(chain(*tree.receivers))
        self.splits: list[Split] = []
        self.room = limit("WORK")
        if len(self.stretches) * len(tree.starts) > limit("NESTING"):
            raise over_limit("NESTING", "splits within splits")

    def owners(self, owned: Owned, stretch: int, group: int = 0) -> dict[str, Any]:
        """Decide whether this group enters this stretch, and go on."""
        if stretch == len(self.stretches):
            short = min(range(len(owned)), key=lambda n: sum(len(self.stretches[own]) - 1 for own in owned[n]))
            return self.count([short], owned[short])
        taken = any(stretch in own for own in owned)
        everything = frozenset().union(*owned)
        if group >= min(len(owned), stretch):
            return self.owners(owned, stretch + 1) if taken else self.wasteful(everything, stretch + 1)
        more = (*owned[:group], owned[group] | {stretch}, *owned[group + 1 :])
        return self.split(
            owned[group],
            stretch,
            lambda: self.owners(owned, stretch, group + 1),
            lambda: self.wasteful(everything, stretch + 1) if taken else self.owners(more, stretch, group + 1),
        )

    def wasteful(self, reached: frozenset[int], stretch: int) -> dict[str, Any]:
        """A lane is wasted already, so it only matters whether anyone enters each later chain."""
        stretch = max(stretch, len(self.tree.starts))
        if stretch == len(self.stretches):
            return self.count(list(range(len(self.tree.starts))), reached)
        return self.split(
            reached,
            stretch,
            lambda: self.wasteful(reached, stretch + 1),
            lambda: self.wasteful(reached | {stretch}, stretch + 1),
        )

    def split(self, tails: frozenset[int], stretch: int, *branches: Callable[[], dict[str, Any]]) -> dict[str, Any]:
        lanes = list(map(list, product(self.facilities(tails), self.stretches[stretch])))
        rule: dict[str, Any] = {"rule": "split", "lanes": lanes, "count": 0}
        for key, branch in zip(("at_most", "more"), branches):
            self.splits.append((tails, key == "more"))
            rule[key] = branch()
            self.splits.pop()
        return rule

    def count(self, groups: list[int], reached: frozenset[int]) -> dict[str, Any]:
        """The reached facilities need their forced lanes, their ways in, and a lane for each of these receivers."""
        require_time(self.deadline)
        inside = [*self.facilities(reached), *self.receivers]
        tails = set(inside)
        blockers = [Blocker(self.commodities[lane], lane[:1]) for lane in self.tree.forced if lane[0] in tails]
        for group in groups:
            for end in self.tree.receivers[group]:
                cut = inside[: inside.index(end)]
                blockers.append(Blocker(self.commodities[self.tree.starts[group][0], end], tuple(cut)))
                self.room -= len(cut) ** 2
        if self.room < 0:
            raise over_limit("WORK", "steps of work in the splits and counting")
        # A heavy weight cancels the lanes that are known to be absent.
        weights = [int(origin <= reached) if entered else len(self.receivers) for origin, entered in self.splits]
        return self.core.counting((blocker, 1) for blocker in blockers) | {"split_weights": weights}

    def facilities(self, stretches: frozenset[int]) -> list[str]:
        return [facility for stretch in sorted(stretches) for facility in self.stretches[stretch]]
