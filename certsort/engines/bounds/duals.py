"""The Lagrangian bound of any weights on the blockers, which is what the checker's counting rule verifies."""

from certsort.engines.compiled.arrays import Ints, Reals, ints, reals, sort_down
from certsort.engines.index.graph import BY_TARGET, Graph

NO_LEVEL = 1e15  # what is needed where no level is enough


def needed_level(graph: Graph, first_lane: Ints, load: Reals, demand: float) -> float:
    """The level, as a real number, from which on the supply covers the demand. Every level below it is refuted.

    `first_lane` gives each facility's range of the loads. With whole loads every sum is exact, being far below 2**53.
    """
    steps: int = 0
    order, gains = ints(len(load)), reals(len(load))  # what each further level adds to the supply
    for facility in range(graph.size):
        count, base = 0, graph.base[facility]
        for lane in range(first_lane[facility], first_lane[facility + 1]):
            order[count] = lane
            count += load[lane] > 0
        sort_down(order, load, 0, count if count > base else 0)
        for rank in range(count):
            if base == BY_TARGET:
                gains[rank] += load[order[rank]]
                steps = max(steps, rank + 1)
            elif rank < base:
                demand -= load[order[rank]]
            elif rank < base + graph.room[facility]:
                gains[steps] = load[order[rank]]
                steps += 1
    if demand <= 0:
        return 0
    for step in range(steps):
        order[step] = step
    sort_down(order, gains, 0, steps)
    for step in range(steps):
        if gains[order[step]] >= demand:
            return step + demand / gains[order[step]]
        demand -= gains[order[step]]
    return NO_LEVEL
