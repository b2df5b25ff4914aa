"""Random questions for each algorithm, made so that about half are NO and each step of the algorithm has work to do."""

from itertools import combinations, pairwise

from tests.oracle import simple_paths


def routed(routes, target=None, **more):
    commodities = [{"source": route[0], "destination": route[-1], "route": list(route)} for route in routes]
    return {"problem": "md-spp", "commodities": commodities, "target": target, **more}


def free(edges, pairs, target=None, **more):
    commodities = [{"source": source, "destination": destination} for source, destination in pairs]
    problem = "md-rspp-pl" if "path_length" in more else "md-rspp"
    return {"problem": problem, "edges": list(map(list, edges)), "commodities": commodities, "target": target, **more}


def onward(edges, source):
    seen = [source]
    for facility in seen:
        seen += dict.fromkeys(head for tail, head in edges if tail == facility and head not in seen)
    return seen[1:]


def some_capacities(rng, names, values):
    names = sorted(names)
    if rng.random() < 0.75:
        return {}
    return {name: rng.choice(values) for name in rng.sample(names, min(len(names), rng.randint(1, 3)))}


def unit_target(rng):
    """Small cycles joined like a DAG. Most commodities follow a hidden plan, and the rest ignore it."""
    rings = [[f"r{ring}.{at}" for at in range(rng.choice([1, 1, 2, 3, 4]))] for ring in range(rng.randint(3, 7))]
    edges = [edge for ring in rings if ring[1:] for edge in pairwise([*ring, ring[0]])]
    edges += [(rng.choice(one), rng.choice(other)) for one, other in combinations(rings, 2) if rng.random() < 0.5]
    edges = edges or [(rings[0][0], rings[1][0])]
    rng.shuffle(edges)
    reach = {name: heads for ring in rings for name in ring if (heads := onward(edges, name))}
    plan = [(name, rng.choice(heads)) for name, heads in reach.items()]
    pairs = [(name, rng.choice(onward(plan, name))) for name in rng.choices(list(reach), k=rng.randint(2, 9))]
    pairs += [(name, rng.choice(reach[name])) for name in rng.choices(list(reach), k=rng.randint(2, 9))]
    if rng.random() < 0.03:
        pairs.append((rng.choice(rng.choice(rings)), rng.choice(rng.choice(rings))))
    rng.shuffle(pairs)
    capacities = some_capacities(rng, {name for ring in rings for name in ring}, [0, 1])
    if rng.random() < 0.05:
        return free(edges, pairs, 0, capacities=dict.fromkeys(reach, 1) | capacities)
    return free(edges, pairs, 1, capacities=capacities)


def kernel(rng):
    """Routes that follow a hidden plan, with further stops thrown in, and a few that ignore it."""
    ends = [f"v{index}" for index in range(rng.randint(3, 8))]
    names = ends + [f"x{index}" for index in range(rng.randint(1, 6))]
    plan = [(name, rng.choice([other for other in ends if other != name])) for name in ends]
    routes = [[name, *onward(plan, name)[: rng.randint(1, 4)]] for name in rng.choices(ends, k=rng.randint(2, 7))]
    routes += [rng.sample(ends, rng.randint(2, 3)) for _ in range(rng.randint(1, 4))]
    for route in routes:
        for name in rng.sample(names, rng.randint(1, len(names))):
            if name not in route:
                route.insert(rng.randint(1, len(route) - 1), name)
    return routed(routes, int(rng.random() > 0.02), capacities=some_capacities(rng, names, [0, 1, 2, None]))


def ramsey(rng):
    """Busy sources, a few shared stops, and long stretches run forwards, backwards or slightly out of order."""
    target = rng.choice([2, 2, 2, 3])
    sources = [f"s{index}" for index in range(rng.choice([1, 1, 2]))]
    stops = sources + [f"v{index}" for index in range(rng.randint(0, 3))]
    sinks = [f"t{index}" for index in range(10)]
    routes = []
    for source in sources:
        for sink in rng.sample(sinks + stops[len(sources) :], target + rng.randint(1, 3)):
            middle = [stop for stop in rng.sample(stops, len(stops)) if rng.random() < 0.3]
            routes.append([source, *(stop for stop in middle if stop not in (source, sink)), sink])
    for number in range(rng.randint(1, 2)):
        sharing = rng.sample(routes, min(len(routes), rng.choice([1, 2, 2, 2, 3, 3, 3, 4])))
        stretch = [f"c{number}.{at}" for at in range(2 ** (len(sharing) + 1) - rng.randint(0, 3))]
        for route in sharing:
            way = stretch[:: rng.choice([1, -1])]
            if rng.random() < 0.2:
                way.insert(rng.randrange(len(way)), way.pop(rng.randrange(len(way))))
            place = rng.randint(1, len(route) - 1)
            route[place:place] = way
    names = {name for route in routes for name in route}
    return routed(routes, target, capacities=some_capacities(rng, names, [0, 1, 1, 3, None]))


def colour_coding(rng):
    """Sources with more destinations than sort points, which compete for a few facilities in between."""
    target = rng.choice([2, 2, 2, 3])
    sources = [f"s{index}" for index in range(rng.choice([1, 1, 2]))]
    middle = [f"m{index}" for index in range(rng.randint(1, 6))]
    sinks = [f"t{index}" for index in range(target + rng.randint(1, 4))]
    edges = [(source, name) for source in sources for name in middle if rng.random() < 0.6]
    edges += [(one, other) for one in middle for other in middle + sources if one != other and rng.random() < 0.07]
    edges += [(name, sink) for name in middle for sink in sinks if rng.random() < 0.35]
    edges += [(one, other) for one in sinks for other in sinks + middle if one != other and rng.random() < 0.015]
    pairs = [(source, sink) for source in sources for sink in rng.sample(sinks, rng.randint(target + 1, len(sinks)))]
    pairs = pairs[:8] + [(rng.choice(middle + sinks), rng.choice(middle + sinks)) for _ in range(rng.randint(0, 1))]
    edges += [pair for pair in pairs if pair[0] != pair[1] and pair[1] not in onward(edges, pair[0])]
    return free(edges, pairs, target, capacities=some_capacities(rng, sources + middle, [0, 1, 1, 3, None]))


def treewidth(rng):
    """Part of a 2-tree or 3-tree with short paths, and enough commodities to leave the tables a choice to make."""
    width, length, target = rng.randint(1, 3), rng.randint(2, 4), rng.choice([1, 2, 2, 3])
    cliques, edges = [[f"v{index}" for index in range(width)]], []
    for index in range(width, rng.randint(6, 13)):
        clique, name = rng.choice(cliques[-4:]), f"v{index}"
        cliques.append([*rng.sample(clique, width - 1), name])
        for other in clique:
            edges += rng.choice([[(other, name)]] * 3 + [[(name, other)], [(other, name), (name, other)], []])
    edges = edges or [("v0", "v1")]
    names = sorted({name for edge in edges for name in edge})
    routes = []
    for source in rng.sample(sorted({tail for tail, _ in edges}) * 2, min(len(names) // 2, rng.randint(2, 5))):
        ways = [[p for p in simple_paths(edges, source, end) if 1 < len(p) <= length + 1] for end in names]
        ways = [paths for paths in ways if paths]
        routes += [rng.choice(paths) for paths in rng.sample(ways, min(len(ways), target + rng.randint(0, 2)))]
    capacities = some_capacities(rng, names, [0, 1, 2, 3, None])
    if rng.random() < 0.5:
        return routed(routes, target, capacities=capacities)
    return free(edges, [(route[0], route[-1]) for route in routes], target, path_length=length, capacities=capacities)


QUESTIONS = {
    "unit-target": unit_target,
    "kernel": kernel,
    "ramsey": ramsey,
    "colour-coding": colour_coding,
    "treewidth": treewidth,
}
