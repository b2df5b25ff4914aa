"""Column generation, with tabu search as the master and a heuristic as the pricing, for flows with many ways to go.

Each round keeps a few corridors for each commodity: those that the present lanes serve, and some that one more lane
would open. A move is then as cheap as on given routes. The first round has the shortest ways.
"""

from collections.abc import Iterator
from itertools import count

from certsort.engines.compiled.arrays import reals
from certsort.engines.descent import improve
from certsort.engines.index.corridors import FEW_PATHS, ROOM, Corridors
from certsort.engines.index.indexing import graph_of
from certsort.engines.index.paths import Paths
from certsort.engines.plans.weighting import Weighting
from certsort.engines.progress import Bounds, Event
from certsort.model.instance import Instance, Lane

EFFORT = 20  # work for each commodity, times the square of its corridors: a few times what choosing them takes
MEMORY = 0.9  # the share of its gained weight that a commodity takes into the next round


def search(instance: Instance, bounds: Bounds) -> Iterator[Event]:
    if not (graph := (yield from graph_of(instance, bounds))):
        return
    guides: list[list[Lane]] = []
    weights: list[int] = []
    for seed in count():
        few = FEW_PATHS + min(seed // 4, FEW_PATHS)  # rounds that come later are wider, and longer
        at = yield from Corridors(graph).build(Paths(graph, ROOM // 4, few, few, guides, seed), False)
        if at.complete:  # the descent has the same corridors
            return
        local = Weighting(at, reals(graph.size), seed)
        for commodity, weight in enumerate(weights):
            local.weight[commodity] = 1 + int((weight - 1) * MEMORY)
        yield from local.start(at.among(guides[0]) if guides else at.edges())
        yield from improve(local, bounds, EFFORT * few**2 * len(graph.commodities), bounds.goal, "column-generation")
        guides, weights = [list(map(at.named, local.held()))], list(local.weight)
