"""Branch and count by the first-order method. Each split is chosen by trying several, for a proof must have few leaves.

A leaf of a real network's proof has thousands of blockers, so the checker can afford some hundred leaves at most.
"""

from collections.abc import Generator, Iterator

import numpy as np

from certsort.engines.bounds.first_order import FREE, Relaxation
from certsort.engines.bounds.trees import MOST_BLOCKERS, Closed, deepest, joined, written
from certsort.engines.corridors import Corridors
from certsort.engines.progress import Bounds, Event
from certsort.model.instance import Instance, Lane, real_commodities
from certsort.proofs.refutations import Core

ROOT_STEPS, STEPS, TRIAL_STEPS = 1000, 450, 150
TRIALS = 8  # lanes that are tried for each split


def relaxed(instance: Instance) -> Generator[None, None, Relaxation]:
    """Pauses, and then returns the LP of all commodities, near its optimum."""
    root = Relaxation(Corridors(instance, real_commodities(instance)))
    yield from _run(root, len(instance.facilities), ROOT_STEPS)
    return root


def search(instance: Instance, bounds: Bounds, root: Relaxation | None = None) -> Iterator[Event]:
    """Refute one target after another, until a proof would be too large or the LP has nothing to split on."""
    root = root or Relaxation(Corridors(instance, real_commodities(instance)))
    while True:
        target = min(bounds.goal, len(instance.facilities))
        yield from _run(root, target, ROOT_STEPS)
        pauses = _Tree(max(target, min(root.whole_bound() - 1, len(instance.facilities)))).refute(root)
        for event in pauses:
            yield event
            if bounds.goal > target:
                break
        else:
            return


def _run(node: Relaxation, target: int, steps: int) -> Iterator[None]:
    while node.steps < steps and node.bound <= target:
        node.advance()
        yield


class _Tree:
    def __init__(self, target: int) -> None:
        self.target, self.room = target, MOST_BLOCKERS

    def refute(self, root: Relaxation) -> Iterator[Event]:
        if closed := (yield from self.explore(root, 0)):
            core = Core()
            yield core.refutation(self.target, written(core, closed.proof))

    def explore(self, node: Relaxation, depth: int) -> Generator[None, None, Closed | None]:
        yield from _run(node, self.target, STEPS)
        if node.bound > self.target and (count := node.count(self.target)):
            self.room -= len(count.blockers)
            return Closed(count, set(count.choices))
        if depth >= deepest() or self.room < 0 or not (split := (yield from self.best_split(node))):
            return None
        lane, children = split
        closed = {}
        for held in sorted((False, True), key=lambda held: children[held].bound):  # the likelier to fail first
            found = yield from self.explore(children[held], depth + 1)
            if found is None or (lane, held) not in found.choices:
                return found  # a proof that does not rely on this split closes both of its branches
            closed[held] = found
        return joined(lane, closed[True], closed[False])

    def best_split(self, node: Relaxation) -> Generator[None, None, tuple[Lane, list[Relaxation]] | None]:
        """Of the lanes that are in doubt, dear and much used, the one that raises the bound most on both sides."""
        at = node.corridors.layout
        doubt = np.where(node.fixed == FREE, np.minimum(node.values, 1 - node.values), 0)
        promise = doubt * (node.prices[at.tail] + 1e-3 * node.prices.max() + 1e-12) * np.diff(at.first_use) ** 0.5
        best, most = None, 0.0
        for lane in np.argsort(-promise)[:TRIALS, None]:
            if doubt[lane[0]] < 0.01:
                continue
            children, gain = [node.branch(lane, held) for held in (False, True)], 1.0
            for child in children:
                yield from _run(child, self.target, TRIAL_STEPS)
                gain *= max(min(child.bound, self.target + 1e-3) - node.bound, 1e-5)
            if gain > most:
                best, most = (node.corridors.named(lane)[0], children), gain
            if all(child.bound > self.target for child in children):
                break
        return best
