"""Large instances for the paper's algorithms. Each is YES or NO by its construction, which its docstring explains."""

import random
from itertools import combinations, pairwise

from tests.algorithms.questions import free, routed

# Routes on the grid, as (row, column), that have no plan for target 2, although it takes a search to see that.
OVERLOAD = {
    "md-spp": [
        [(1, 0), (1, -1), (2, -1)],
        [(1, 0), (1, 1), (0, 1)],
        [(1, 0), (1, 1), (1, 2), (0, 2)],
        [(1, 0), (1, 1), (2, 1), (2, 2)],
    ],
    "md-rspp-pl": [
        [(1, 0), (0, 0), (0, -1)],
        [(1, 0), (0, 0), (0, 1), (0, 2)],
        [(1, 0), (1, -1), (1, -2), (1, -3)],
        [(1, 0), (1, 1), (2, 1), (2, 2)],
        [(1, 0), (2, 0), (2, -1)],
    ],
}


def rings(size, answer):
    """T = 1. Rings of 1 to 4 facilities in a random DAG, and as many commodities as facilities.

    The commodities follow a hidden plan, most of whose lanes between rings are no edge. For NO, two facilities that
    commodities tie together from afar must also reach two different dead ends.
    """
    rng = random.Random(size)
    names, blocks = [f"f{index}" for index in range(size - 2)], []
    start = 0
    while start < len(names):
        blocks.append(names[start : (start := start + rng.randint(1, 4))])
    last = len(blocks) - 1
    edges = [edge for ring in blocks if ring[1:] for edge in pairwise([*ring, ring[0]])]
    parent = [min(last, index + rng.randint(1, 300)) for index in range(len(blocks))]
    plan = {}
    for index, ring in enumerate(blocks):
        plan.update(pairwise(rng.sample(ring, len(ring)) if index == last else ring))
        if index < last:
            edges += [
                (rng.choice(ring), rng.choice(blocks[to])) for to in (parent[index], rng.randint(index + 1, last))
            ]
            plan[ring[-1]] = blocks[parent[parent[index]] if rng.random() < 0.8 else parent[index]][0]
    edges += [(names[-1], "left"), (names[-1], "right")]
    pairs = []
    for source in rng.choices(list(plan), k=size - 2):
        destination = source
        for _ in range(rng.randint(1, 30)):
            destination = plan.get(destination, destination)
        pairs.append((source, destination))
    touching = {}
    for pair in pairs:
        for one, other in (pair, pair[::-1]):
            touching.setdefault(one, []).append(other)
    tied = [max(touching, key=lambda name: len(touching[name]))]
    for name in tied:
        tied += touching.pop(name, ())
    pairs += [(tied[0], "left"), (tied[-1], "left" if answer else "right")]
    rng.shuffle(edges)
    return free(edges, pairs, 1)


def circular_orders(count, length, answer):
    """T = 1. One source, whose routes shuffle the same facilities and pass nearly all the other destinations.

    Route i misses destination i + 1, so the one walk from the source meets i before i + 1. For NO the last route
    misses the first destination too, and every commodity is needed to close that circle.
    """
    rng = random.Random(count)
    ends = [f"t{index}" for index in range(count)]
    routes = []
    for index, end in enumerate(ends):
        stops = ends[0 if answer or index + 1 < count else 1 : index]
        filler = ends[index + 2 :] + [f"f{at}" for at in range(length - count)]
        slots = sorted(rng.sample(range(len(filler)), len(stops)), reverse=True)
        rng.shuffle(filler)
        for slot, stop in zip(slots, reversed(stops)):
            filler.insert(slot, stop)
        routes.append(["s", *filler, end])
    return routed(routes, 1)


def corridors(length, answer, shuffled=False):
    """T = 2. Four commodities leave one source, and run through shared corridors in opposite directions.

    For YES all four share one corridor, two each way. For NO each pair of the first three shares one, but no facility
    has all three, and the fourth needs the source's other lane.
    """

    def corridor(name, size):
        return [f"{name}{at}" for at in range(size)]

    if answer:
        ways = [corridor("c", length)[::step] for step in (1, -1, 1, -1)]
    else:
        shared = [corridor(name, length // 2) for name in "abc"]
        ways = [shared[index] + shared[index - 1][::-1] for index in range(3)] + [corridor("d", length)]
    if shuffled:
        ways = [random.Random(index).sample(way, len(way)) for index, way in enumerate(ways)]
    return routed([["s", *way, f"t{index}"] for index, way in enumerate(ways)], 2)


def fans(count, size, answer):
    """T = 2. One source sends to 3 or 4 destinations, each at the end of a random DAG of its own.

    With 3, a plan needs a facility that reaches two destinations, and for YES one edge makes a few. With 4, hundreds
    of hubs reach two or three of the first three destinations, but no hub reaches another and the fourth destination
    needs a lane to itself. For YES one edge leads from a hub for three to a hub for two.
    """
    rng = random.Random(count)
    hubs = 0 if count == 3 else size // 2
    each = (size - 1 - hubs) // count
    branches = [[f"b{index}.{at}" for at in range(each)] for index in range(count)]
    edges = []
    for branch in branches:
        edges += [
            ("s", branch[0]),
            *pairwise(branch),
            *(sorted(rng.sample(branch, 2), key=branch.index) for _ in branch),
        ]
    groups = [*combinations(range(3), 2), (0, 1, 2)]
    for hub in range(size - 1 - each * count if hubs else 0):
        edges += [("s", f"h{hub}"), *((f"h{hub}", rng.choice(branches[index])) for index in groups[hub % 4])]
    if answer:
        edges.append(("h3", "h6") if hubs else (branches[0][3], branches[2][-5]))
    return free(edges, [("s", branch[-1]) for branch in branches], 2)


def layers(count, depth, size):
    """T = 2. Layers of interchangeable hubs between one source and its destinations, so colours compete.

    A witness has at most depth + 1 lanes, so the answer is YES up to 2^(depth + 1) commodities.
    """
    rng = random.Random(count)
    ends = [f"t{index}" for index in range(count)]
    hubs = [[f"h{level}.{at}" for at in range((size - 1 - count) // depth)] for level in range(depth)]
    edges = [("s", hub) for hub in hubs[0]] + [(hub, end) for hub in hubs[-1] for end in ends]
    edges += [(hub, head) for upper, lower in pairwise(hubs) for hub in upper for head in rng.sample(lower, 3)]
    return free(edges, [("s", end) for end in ends], 2)


def strip(problem, size, answer):
    """T = 2. A grid of three rows with edges both ways: width 3, degree 4, path length 3.

    Each facility sends up to three commodities along a hidden plan, so neither trivial plan works.
    For NO, a facility in the middle also sends along the routes of OVERLOAD.
    """
    rng = random.Random(size)
    columns = -(-size // 3)

    def around(cell):
        row, column = cell
        cells = [(row - 1, column), (row + 1, column), (row, column - 1), (row, column + 1)]
        return [(row, column) for row, column in cells if 0 <= row < 3 and 0 <= column < columns]

    cells = [(row, column) for column in range(columns) for row in range(3)]
    plan = {}
    for cell in cells:
        plan[cell] = [[cell, near] for near in rng.sample(around(cell), 2)]
        for way in plan[cell]:
            if rng.random() < 0.3:
                way.append(rng.choice([far for far in around(way[1]) if far != cell]))
    routes = []
    for cell in cells:
        walks = list(plan[cell])
        for walk in walks:
            longer = (walk + way[1:] for way in plan[walk[-1]])
            walks += [way for way in longer if len(set(way)) == len(way) <= 4]
        by_end = list({walk[-1]: walk for walk in walks}.values())
        routes += rng.sample(by_end, min(3, len(by_end)))
    if not answer:
        routes += [[(row, columns // 2 + step) for row, step in route] for route in OVERLOAD[problem]]
    routes = [[f"{row},{column}" for row, column in route] for route in routes]
    edges = [(f"{cell[0]},{cell[1]}", f"{row},{column}") for cell in cells for row, column in around(cell)]
    if problem == "md-spp":
        return routed(routes, 2, edges=list(map(list, edges)))
    return free(edges, [(route[0], route[-1]) for route in routes], 2, path_length=3)
