"""Small NOs, stretched until their networks are large. Each change is kept only while the answer stays NO."""

import json
import random
from itertools import combinations, pairwise

import certsort
from certsort.algorithms import catalogue
from tests.algorithms.questions import free, routed

FAMILY = {"md-spp": "kernel", "md-rspp": "unit-target", "md-rspp-pl": "treewidth"}


def method_for(data):
    return catalogue.method_at(FAMILY[data["problem"]], certsort.Instance.from_dict(data), data["target"])


def small(rng, problem):
    """A few commodities from a few sources, which mostly go to dead ends of their own."""
    target = rng.choice([1, 2, 2, 2, 3])
    sources = [f"s{index}" for index in range(rng.choice([1, 1, 2, 3]))]
    hubs = [f"h{index}" for index in range(rng.randint(1, 6))]
    ends = [f"t{index}" for index in range(rng.randint(target + 1, 2 * target + 3))]
    routes, share = [], rng.choice([0.4, 0.6, 0.8])
    for end in [*ends, *rng.choices(ends + hubs, k=rng.randint(0, 2))]:
        source = rng.choice(sources)
        stops = [name for name in hubs + sources + ends if rng.random() < (share if name in hubs else 0.05)]
        if rng.random() < 0.15:
            rng.shuffle(stops)
        routes.append([source, *(stop for stop in stops if stop not in (source, end)), end])
    more = {"capacities": {rng.choice(hubs): rng.choice([0, 1, 3, None])}} if rng.random() < 0.2 else {}
    if problem == "md-spp":
        return routed(routes, target, **more)
    if problem == "md-rspp-pl":
        more["path_length"] = max(map(len, routes)) - 1
    edges = sorted({edge for route in routes for edge in pairwise(route)})
    return free(edges, [(route[0], route[-1]) for route in routes], target, **more)


def fresh(rng, count):
    stem = f"{rng.randrange(16**4):x}"
    return [f"{stem}.{index}" for index in range(count)]


def shared_corridor(rng, data, size):
    """Some routes get a stretch in common: in one direction, in both, or each in an order of its own."""
    stops, order = fresh(rng, size), rng.choice(["same", "same", "both", "shuffled"])
    for commodity in rng.sample(data["commodities"], min(len(data["commodities"]), rng.choice([1, 2, 2, 3, 4]))):
        way = {"same": stops, "both": stops[:: rng.choice([1, -1])], "shuffled": rng.sample(stops, size)}[order]
        route = commodity["route"]
        if rng.random() < 0.2:  # scattered among the stops that are there
            inner, places = route[1:-1], range(len(route) - 2 + size)
            taken, old, new = set(rng.sample(places, len(inner))), iter(inner), iter(way)
            route[1:-1] = [next(old if place in taken else new) for place in places]
        else:
            place = rng.randrange(1, len(route))
            route[place:place] = way


def corridor(rng, data, size):
    tail, head = data["edges"].pop(rng.randrange(len(data["edges"])))
    data["edges"] += map(list, pairwise([tail, *fresh(rng, size), head]))
    if "path_length" in data:
        data["path_length"] += size


def twins(rng, data, size):
    """Copies of a facility, or of a short chain in its place, with all its edges or with most."""
    model, depth, share = rng.choice(data["edges"])[rng.randrange(2)], rng.choice([1, 1, 1, 2]), rng.choice([1, 1, 0.8])
    edges = list(data["edges"])
    for _ in range(min(size, 300) // depth):
        copy = fresh(rng, depth)
        data["edges"] += [[tail, copy[0]] for tail, head in edges if head == model and rng.random() < share]
        data["edges"] += [[copy[-1], head] for tail, head in edges if tail == model and rng.random() < share]
        data["edges"] += map(list, pairwise(copy))


def ring(rng, data, size):
    facility = rng.choice(data["edges"])[rng.randrange(2)]
    data["edges"] += map(list, pairwise([facility, *fresh(rng, size), facility]))


def maze(rng, data, size):
    """An edge becomes a random acyclic network, with very many paths."""
    tail, head = data["edges"].pop(rng.randrange(len(data["edges"])))
    stops = [tail, *fresh(rng, size), head]
    pairs = [*pairwise(stops), *(pair for pair in combinations(stops[:40], 2) if rng.random() < 0.15)]
    data["edges"] += map(list, dict.fromkeys(pairs))


def longer(rng, data, size):
    data["path_length"] += 1


CHANGES = {
    "md-spp": [shared_corridor],
    "md-rspp": [corridor, twins, twins, ring, maze],
    "md-rspp-pl": [corridor, twins, ring, longer],
}


def stretched(seed, is_no):
    """(method, instance) for a seed. `is_no` says whether a method refutes an instance quickly.

    Some path lengths are generous: their NO is that of free routes, so only `auto` is asked.
    """
    rng = random.Random(seed)
    problem = rng.choice(["md-spp", "md-spp", "md-rspp", "md-rspp", "md-rspp-pl"])
    while not is_no(data := small(rng, problem), method_for(data)):
        pass
    for _ in range(rng.randint(2, 10)):
        changed = json.loads(json.dumps(data))
        size = rng.choice([1, 2, 3, 10, 30] if problem == "md-rspp-pl" else [2, 3, 10, 30, 100, 300, 1000])
        rng.choice(CHANGES[problem])(rng, changed, size)
        if is_no(changed, method_for(changed)):
            data = changed
    if problem == "md-rspp" and rng.random() < 0.25:
        return "auto", data | {"problem": "md-rspp-pl", "path_length": len(data["edges"])}
    return method_for(data), data
