"""How good the preferred plans are: python -m tests.benchmarks.preferences {networks,exact} [FILE ...]

networks  Sorts and lanes beside a greedy peer, which adds the best lane at a time to the solver's own plan.
          Each kind of plan file is written, and must certify again with no idle lane.
exact     The search beside HiGHS's optimum, on given routes. With no files, on generated road networks.
"""

import argparse
import random
import resource
import statistics
import tempfile
from collections import Counter, defaultdict
from itertools import combinations, pairwise
from pathlib import Path

import highspy
import networkx as nx
import numpy as np

import certsort
from certsort.proofs.sorts import least_mean
from certsort.solving import workers

FAR = 10**6


def lanes_of(result):
    return set(map(tuple, result.certificate["plan"]["lanes"]))


def routes_of(instance):
    return sorted({commodity.route for commodity in instance.commodities if len(commodity.route) > 1})


def distances(route, has_lane):
    found = [0]
    for later in range(1, len(route)):
        found.append(min((found[i] + 1 for i in range(later) if has_lane(route[i], route[later])), default=FAR))
    return found


def greedy(instance, lanes, target):
    """The mean sorts once no facility has both a spare sort point and a lane that would save a sort."""
    lanes, routes = set(lanes), routes_of(instance)
    options = list(dict.fromkeys(lane for route in routes for lane in combinations(route, 2)))
    numbers, users, out = {lane: number for number, lane in enumerate(options)}, defaultdict(list), defaultdict(list)
    used, gains, saved = Counter(tail for tail, _ in lanes), np.zeros(len(options)), {}

    def score(route):
        ahead = distances(route, lambda tail, head: (tail, head) in lanes)
        behind = distances(route[::-1], lambda head, tail: (tail, head) in lanes)[::-1]
        places, pairs = [numbers[lane] for lane in combinations(route, 2)], combinations(range(len(route)), 2)
        gains[places] -= saved.get(route, 0)
        saved[route] = [max(0, ahead[-1] - ahead[i] - 1 - behind[j]) for i, j in pairs]
        gains[places] += saved[route]
        return ahead[-1]

    sorts = {route: score(route) for route in routes}
    for route in routes:
        for lane in combinations(route, 2):
            users[lane].append(route)
    for lane, number in numbers.items():
        out[lane[0]].append(number)
    while gains.max() > 0:
        tail, _ = best = options[gains.argmax()]
        if (most := instance.sort_points(tail, target)) is not None and used[tail] >= most:
            gains[out[tail]] = -np.inf
            continue
        lanes.add(best)
        used[tail] += 1
        sorts |= {route: score(route) for route in users[best]}
    return statistics.mean(sorts.values())


def optimum(instance, target, *, sort=0, lane=0, start=None, seconds=60):
    """The least cost by a flow formulation: so much a sort, so much a lane, and 1 for each change from `start`.

    Returns HiGHS's bound, and its best cost.
    """
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("time_limit", float(seconds))
    model.setOptionValue("mip_rel_gap", 0)
    routes, out = routes_of(instance), defaultdict(list)
    opened = {}
    for pair in dict.fromkeys(pair for route in routes for pair in combinations(route, 2)):
        opened[pair] = model.addBinary(obj=lane + (0 if start is None else -1 if pair in start else 1))
        out[pair[0]].append(opened[pair])
    for facility, variables in out.items():
        if (most := instance.sort_points(facility, target)) is not None:
            model.addConstr(sum(variables) <= most)
    for route in routes:
        flow = {pair: model.addVariable(obj=sort) for pair in combinations(route, 2)}
        for pair, variable in flow.items():
            model.addConstr(variable <= opened[pair])
        for place, stop in enumerate(route[:-1]):
            leaving = sum(flow[stop, later] for later in route[place + 1 :])
            model.addConstr(leaving - sum(flow[earlier, stop] for earlier in route[:place]) == int(not place))
    model.run()
    info, offset = model.getInfo(), len(start or ())
    return info.mip_dual_bound + offset, info.objective_function_value + offset


def roads(seed, towns):
    """Shortest routes between some towns of a random map."""
    rng = random.Random(seed)
    places = [complex(rng.random(), rng.random()) for _ in range(towns)]
    every = nx.Graph((u, v, {"weight": abs(places[u] - places[v])}) for u, v in combinations(range(towns), 2))
    graph = nx.minimum_spanning_tree(every)
    for town in every:
        for other in sorted(every[town], key=lambda other: every[town][other]["weight"])[:3]:
            graph.add_edge(town, other, **every[town][other])
    routes = [nx.shortest_path(graph, *rng.sample(range(towns), 2), weight="weight") for _ in range(6 * towns)]
    commodities = [{"source": route[0], "destination": route[-1], "route": route} for route in routes]
    return certsort.Instance.from_dict({"problem": "md-spp", "commodities": commodities})


def cpu():
    workers.stop_all()
    return sum(sum(resource.getrusage(who)[:2]) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))


def certify_files(instance, result):
    with tempfile.TemporaryDirectory() as folder:
        for suffix in ("csv", "xlsx", "graphml"):
            certsort.write_plan(instance, result, path := Path(folder, f"plan.{suffix}"))
            again = certsort.certify(instance, path)
            assert (again.answer, again.upper, lanes_of(again)) == ("yes", result.upper, lanes_of(result))
            assert again.notes[-1] == "no lane is idle"


def networks(instance):
    plain = certsort.solve(instance)
    spent = cpu()
    sorts = certsort.solve(instance, prefer="few-sorts")
    seconds = f"{cpu() - spent:.1f}"
    lanes = certsort.solve(instance, prefer="few-lanes")
    assert plain.upper == sorts.upper == lanes.upper
    for result in (plain, sorts):
        certify_files(instance, result)
    peer = f"{greedy(instance, lanes_of(plain), plain.upper):.3f}" if instance.problem == "md-spp" else ""
    means = [f"{plain.sorts:.3f}", peer, f"{sorts.sorts:.3f}", f"{least_mean(instance, sorts.upper, None):.3f}"]
    return [sorts.upper, *means, seconds, len(lanes_of(plain)), len(lanes_of(lanes))]


def exact(instance):
    """The starting plan is the one with few sorts for two sort points more."""
    sorts, lanes = (certsort.solve(instance, prefer=prefer) for prefer in ("few-sorts", "few-lanes"))
    start = lanes_of(certsort.solve(instance.with_target(sorts.upper + 2), prefer="few-sorts"))
    moved = lanes_of(certsort.solve(instance, start=start))
    along = {lane for route in routes_of(instance) for lane in pairwise(route)}
    fitted = lanes_of(certsort.solve(instance.with_target(sorts.upper), start=along))
    cells = []
    for ours, costs in (
        (sorts.sorts * len(routes_of(instance)), {"sort": 1}),
        (len(lanes_of(lanes)), {"lane": 1}),
        (len(moved ^ start), {"start": start}),
        (len(fitted ^ along), {"start": along}),
    ):
        low, high = optimum(instance, sorts.upper, **costs)
        cells.append(f"{ours:.0f} / {high:.0f}" if high - low < 0.99 else f"{ours:.0f} / {low:.0f}..{high:.0f}")
    return cells


COLUMNS = {
    networks: ["target", "sorts", "greedy", "`few-sorts`", "bound", "CPU s", "lanes", "`few-lanes`"],
    exact: ["sorts", "lanes", "changes from a roomier plan", "changes from the edges"],
}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    tables = {table.__name__: table for table in COLUMNS}
    parser.add_argument("table", choices=tables)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--seed", type=int, default=0, help="of the generated networks")
    options = parser.parse_args()
    table = tables[options.table]
    generated = ((f"{towns} towns", roads(options.seed + towns, towns)) for towns in (8, 12, 16, 20, 25, 30))
    given = ((path.name.split(".")[0], certsort.read(path)) for path in options.files)
    print(f"| network | {' | '.join(COLUMNS[table])} |\n|{' --- |' * (len(COLUMNS[table]) + 1)}")
    for name, instance in given if options.files else generated:
        print(f"| {name} | {' | '.join(map(str, table(instance)))} |", flush=True)


if __name__ == "__main__":
    main()
