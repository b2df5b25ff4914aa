"""Theorem 3.4: from 3-Partition, or any grouping, to a tree of degree at most 4 with target 2, for MD-SPP or MD-RSPP.

One long path holds a source and a relay for each group, then a chain for each item, then each group's receivers.
A source has three spare lanes, and a chain that it takes over uses one lane and adds size + 1. The receivers need
every spare lane there is. The paper's s, s′, w and r are `source`, `relay`, `link` and `receiver`.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from itertools import chain, pairwise
from typing import Any

from certsort.model.instance import SPP, Instance, Lane
from certsort.reductions.reduction import require_room
from certsort.reductions.sources.grouping import Source, as_grouping


class Tree:
    def __init__(self, source: Source) -> None:
        sizes, count = as_grouping(source)
        require_room(500 * (sum(sizes) + 3 * count))
        groups = [f"group{number}" for number in range(1, count + 1)]
        self.starts = [(f"{group}.source", f"{group}.relay") for group in groups]
        self.chains = [[f"item{n}.link{i + 1}" for i in range(size + 1)] for n, size in enumerate(sizes, 1)]
        self.receivers = [[f"{group}.receiver{i + 1}" for i in range(sum(sizes) // count + 3)] for group in groups]
        self.spine = list(chain(*self.starts, *self.chains, *self.receivers))
        self.twigs = [(links[-1], f"item{number}.sink") for number, links in enumerate(self.chains, 1)]
        self.twigs += [(end, f"{end}-sink{side}") for end in chain(*self.receivers) for side in (1, 2)]
        self.forced = [*self.starts, *(step for links in self.chains for step in pairwise(links)), *self.twigs]


def instance(source: Source, problem: str) -> Instance:
    tree = Tree(source)
    far = [(start, end) for (start, _), ends in zip(tree.starts, tree.receivers) for end in ends]
    commodities: list[dict[str, Any]] = [{"source": start, "destination": end} for start, end in tree.forced + far]
    if problem == SPP:
        require_room(len(far) * len(tree.spine))
        place = {facility: index for index, facility in enumerate(tree.spine)}
        routes = [*tree.forced, *(tree.spine[place[start] : place[end] + 1] for start, end in far)]
        commodities = [commodity | {"route": route} for commodity, route in zip(commodities, routes)]
    edges = [*pairwise(tree.spine), *tree.twigs]
    return Instance.from_dict({"problem": problem, "target": 2, "edges": edges, "commodities": commodities})


def forward(source: Source, groups: Sequence[Sequence[int]]) -> set[Lane]:
    tree = Tree(source)
    lanes = set(tree.forced)
    for (start, relay), members, receivers in zip(tree.starts, groups, tree.receivers):
        spare = deque([start, relay, relay])
        for member in sorted(members):  # in the order of the path, so that every lane leads forward
            lanes.add((spare.popleft(), tree.chains[member][0]))
            spare += tree.chains[member]
        lanes.update(zip(spare, receivers))
    return lanes


def back(source: Source, lanes: Iterable[Lane]) -> list[list[int]]:
    """No plan has a lane to spare, so each chain is entered once, and belongs to the one source that reaches it."""
    tree = Tree(source)
    heads: dict[str, list[str]] = defaultdict(list)
    for tail, head in lanes:
        heads[tail].append(head)
    members = {links[0]: place for place, links in enumerate(tree.chains)}
    groups = []
    for start, _ in tree.starts:
        reached = [start]
        for facility in reached:
            reached += heads.pop(facility, ())
        groups.append(sorted(members[facility] for facility in reached if facility in members))
    return groups
