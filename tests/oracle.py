"""Brute force from the definitions, sharing no code with certsort, and random tiny instances for it."""

from itertools import combinations, pairwise, permutations

PROBLEMS = ("md-spp", "md-rspp", "md-rspp-pl")


def simple_paths(edges, source, destination):
    paths = [(source,)]
    for path in paths:
        if path[-1] != destination:
            paths += [(*path, head) for tail, head in edges if tail == path[-1] and head not in path]
    return [path for path in paths if path[-1] == destination]


def witnesses(data, commodity):
    """Every witness of the commodity, as a set of lanes."""
    source, destination = commodity["source"], commodity["destination"]
    if source == destination:
        return {frozenset()}
    edges = {tuple(edge) for edge in data.get("edges", ())}
    if data["problem"] == "md-rspp":
        names = {name for edge in edges for name in edge}
        closure = {pair for pair in permutations(names, 2) if simple_paths(edges, *pair)}
        return {frozenset(pairwise(path)) for path in simple_paths(closure, source, destination)}
    if data["problem"] == "md-spp":
        paths = [commodity["route"]]
    else:
        paths = [path for path in simple_paths(edges, source, destination) if len(path) <= data["path_length"] + 1]
    return {
        frozenset(pairwise((source, *stops, destination)))
        for path in paths
        for size in range(len(path) - 1)
        for stops in combinations(path[1:-1], size)
    }


def options_of(data):
    """For each commodity, its witnesses that take no forbidden lane."""
    forbidden = {tuple(lane) for lane in data.get("forbidden", ())}
    options = ({w for w in witnesses(data, commodity) if not w & forbidden} for commodity in data["commodities"])
    return sorted(options, key=len)


def added(data, target, lanes):
    """How many of its lanes each facility has no sort point for."""
    tails = [tail for tail, _ in lanes]
    limits = {tail: data.get("capacities", {}).get(tail, target) for tail in tails}
    return {u: tails.count(u) - most for u, most in limits.items() if most is not None and tails.count(u) > most}


def has_plan(data, target, options=None, extra=0):
    """Is there a plan that meets the target once at most `extra` sort points are added, within each one's room?"""
    options = options or options_of(data)
    room = {facility: most for facility, most in data.get("room", {}).items() if most is not None}
    failed = set()

    def fits(lanes):
        over = added(data, target, lanes)
        return sum(over.values()) <= extra and all(count <= room.get(u, count) for u, count in over.items())

    def extend(lanes):
        choices = next((choices for choices in options if not any(choice <= lanes for choice in choices)), None)
        if choices is None:
            return True
        if lanes not in failed and any(fits(lanes | choice) and extend(lanes | choice) for choice in choices):
            return True
        failed.add(lanes)
        return False

    required = frozenset(map(tuple, data.get("required", ())))
    return fits(required) and extend(required)


def least_target(data):
    """The least target, whatever target the instance names; None if no target works."""
    options = options_of(data)
    if not has_plan(data, None, options):
        return None
    return next(target for target in range(1000) if has_plan(data, target, options))


def least_extra(data, target):
    """The fewest sort points to add to the capacities and the target, which may be None; None if no amount works."""
    options = options_of(data)
    if not has_plan(data, target, options, 1000):
        return None
    return next(extra for extra in range(1000) if has_plan(data, target, options, extra))


def random_instance(rng, problem, facilities=6, commodities=9):
    """A network with or without cycles; now and then with capacities, a loop commodity or one that has no way."""
    names = [f"v{index}" for index in range(rng.randint(3, facilities))]
    density, back = rng.choice([0.35, 0.5, 0.7]), rng.choice([0, 0, 0.1, 0.3])
    edges = [(a, b) for a, b in combinations(names, 2) if rng.random() < density]
    edges += [(b, a) for a, b in combinations(names, 2) if rng.random() < back]
    data = {"problem": problem, "edges": [list(edge) for edge in edges], "commodities": []}
    if problem == "md-rspp-pl":
        data["path_length"] = rng.randint(1, 4)
    wanted = rng.randint(0, commodities)
    for _ in range(6 * wanted):
        source, destination = rng.choice(names[: rng.randint(1, len(names))]), rng.choice(names)
        paths = [
            path for path in simple_paths(edges, source, destination) if len(path) <= data.get("path_length", 99) + 1
        ]
        odd = source == destination or not paths
        if len(data["commodities"]) < wanted and (not odd or rng.random() < 0.01) and (paths or problem != "md-spp"):
            route = {"route": list(rng.choice(paths))} if problem == "md-spp" else {}
            data["commodities"].append({"source": source, "destination": destination, **route})
    if rng.random() < 0.3:
        data["capacities"] = {name: rng.choice([None, 0, 1, 1, 2, 3]) for name in rng.sample(names, rng.randint(1, 2))}
    return data


def with_restrictions(rng, data):
    """A random instance, most often with some of: tight capacities, room, required lanes and forbidden lanes."""
    names = sorted({name for edge in data["edges"] for name in edge})
    lanes = [list(pair) for pair in permutations(names, 2) if simple_paths(data["edges"], *pair)]
    rng.shuffle(lanes)
    more = {
        "capacities": {name: rng.choice([None, 0, 0, 1, 1, 1, 2]) for name in names if rng.random() < 0.7},
        "room": {name: rng.choice([0, 1, 1, 2]) for name in names if rng.random() < 0.4},
        "required": lanes[: rng.randint(1, 3)],
        "forbidden": lanes[3 : rng.randint(4, 6)],
    }
    return data | {key: value for key, value in more.items() if value and rng.random() < 0.6}
