"""Branch-and-bound with strong branching, where each leaf is a counting proof.

A leaf of a real network's proof has thousands of blockers, so the checker can afford some hundred leaves at most. Each
split is therefore chosen by trying several, and a branch whose proof does not use its split closes its sibling too.
"""

from collections.abc import Generator, Iterator, Sequence
from itertools import chain
from math import inf
from typing import Any, NamedTuple

from certsort.checker.limits import limit
from certsort.engines.bounds.pdhg import Counting, Relaxation
from certsort.engines.bounds.separation import Separator
from certsort.engines.index.indexing import indexed
from certsort.engines.progress import Bounds, Event
from certsort.model.instance import Instance, Lane, has_fixed_lanes
from certsort.proofs.refutations import Core

ROOT_STEPS, NODE_STEPS, TRIAL_STEPS = 400, 300, 45  # of PDHG
TRIALS = 12  # lanes that are tried for each split
CORE_SPLITS = 30  # after which all commodities are tried instead
MOST_BLOCKERS = 300_000  # in all the leaves of one proof, which keeps it within the checker's limits
Assumption = tuple[Lane, bool]  # a split's lane, and whether the plan holds it


class Split(NamedTuple):
    lane: Lane
    held: "Split | Counting"
    left_out: "Split | Counting"


class Closed(NamedTuple):
    """A proof that a branch has no plan, and the assumptions above it that the proof relies on."""

    proof: Split | Counting
    assumed: set[Assumption]


def search(instance: Instance, bounds: Bounds) -> Iterator[Event]:
    """Refute one level after another, until a proof would be too large or the LP has nothing to split on."""
    if not (corridors := (yield from indexed(instance, bounds))):
        return
    graph = corridors.graph
    root = Relaxation(Separator(corridors), list(range(len(graph.commodities))))
    while True:
        level = min(bounds.goal, graph.ceiling())
        yield from solved(root, level, ROOT_STEPS)
        level = max(level, min(root.whole_bound() - 1, graph.ceiling()))
        for event in chain(_from_core(root, level), refute(root, level)):
            yield event
            if bounds.goal > level:
                break
        else:
            return


def _from_core(root: Relaxation, level: int) -> Iterator[Event]:
    if root.bound > level:
        return
    core = root.dear_part()
    if 2 * len(core.commodities) < len(root.commodities):
        yield from refute(core, level, CORE_SPLITS)


def refute(root: Relaxation, level: int, splits: float = inf) -> Iterator[Event]:
    return _Search(level, splits).refute(root)


def solved(node: Relaxation, level: int, steps: int) -> Iterator[None]:
    while node.steps < steps and node.bound <= level:
        yield from node.advance()


class _Search:
    def __init__(self, level: int, splits: float) -> None:
        self.level, self.splits, self.room = level, splits, MOST_BLOCKERS

    def refute(self, root: Relaxation) -> Iterator[Event]:
        if closed := (yield from self.explore(root, 0)):
            core, graph = Core(has_fixed_lanes(root.at.graph.instance)), root.at.graph
            yield core.refutation(self.level if self.level < graph.ceiling() else None, _written(core, closed.proof))

    def explore(self, node: Relaxation, depth: int) -> Generator[None, None, Closed | None]:
        yield from solved(node, self.level, NODE_STEPS)
        if node.bound > self.level and (counting := node.counting(self.level)):
            self.room -= len(counting.blockers)
            return Closed(counting, set(counting.splits))
        self.splits -= 1
        is_too_large = depth >= min(limit("NESTING"), 200) or self.room < 0 or self.splits < 0
        if is_too_large or not (split := (yield from self.best_split(node))):
            return None
        lane, children = split
        closed = {}
        for held in sorted((False, True), key=lambda held: children[held].bound):  # the likelier to fail first
            found = yield from self.explore(children[held], depth + 1)
            if found is None or (lane, held) not in found.assumed:
                return found
            closed[held] = found
        assumed = (closed[True].assumed | closed[False].assumed) - {(lane, True), (lane, False)}
        return Closed(Split(lane, closed[True].proof, closed[False].proof), assumed)

    def best_split(self, node: Relaxation) -> Generator[None, None, tuple[Lane, list[Relaxation]] | None]:
        """The lane that raises the bound most on both sides, by the product of the gains."""
        best, most = None, 0.0
        for lane in node.in_doubt(TRIALS):
            children, gain = [node.branch(lane, held) for held in (False, True)], 1.0
            for child in children:
                yield from solved(child, self.level, TRIAL_STEPS)
                gain *= max(min(child.bound, self.level + 1e-3) - node.bound, 1e-5)
            if gain > most:
                best, most = (node.at.named(lane), children), gain
            if all(child.bound > self.level for child in children):
                break
        return best


def _written(core: Core, proof: Split | Counting, assumed: Sequence[Assumption] = ()) -> dict[str, Any]:
    if isinstance(proof, Counting):
        weights = {"split_weights": [proof.splits.get(each, 0) for each in assumed]} if assumed else {}
        return core.counting(proof.blockers) | weights
    return {
        "rule": "split",
        "lanes": [list(proof.lane)],
        "count": 0,
        "at_most": _written(core, proof.left_out, [*assumed, (proof.lane, False)]),
        "more": _written(core, proof.held, [*assumed, (proof.lane, True)]),
    }
