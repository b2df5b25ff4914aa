"""A correct solver for all three problems, and ten copies of it with one plausible mistake each.

certsort fuzz tests.fuzz.planted:terminals_only --examples 100000
"""

from functools import partial
from itertools import combinations, pairwise

from pysat.card import CardEnc
from pysat.formula import IDPool
from pysat.solvers import Minisat22

BUGS = {
    "same_ends_merged": "commodities with the same ends count as one, though their routes differ",
    "through_stops_skipped": "a facility with one edge in, one out and no commodity of its own never sorts",
    "long_lanes_missed": "a lane passes at most three stops of a route",
    "one_lane_a_destination": "parcels for one destination always leave a facility by the same lane",
    "plan_reduced": "a lane is dropped from the plan when two others make a way round it",
    "base_path_may_repeat": "a base path may visit a facility twice",
    "shortest_paths_only": "only shortest paths are base paths",
    "terminals_only": "with free routes, only sources and destinations sort",
    "cycle_serves_itself": "with free routes, a cycle of lanes passes for a way to the destination",
    "capacity_clamped": "a capacity above the target is cut down to it",
}


def onward(edges, start):
    seen = [start]
    for facility in seen:
        seen += dict.fromkeys(head for tail, head in edges if tail == facility and head not in seen)
    return seen


def base_paths(instance, source, destination, bug):
    paths = [(source,)]
    for path in paths:
        if path[-1] != destination and len(path) <= instance.path_length:
            heads = [head for tail, head in instance.edges if tail == path[-1]]
            paths += [(*path, head) for head in heads if head not in path or bug == "base_path_may_repeat"]
    paths = [path for path in paths if path[-1] == destination]
    return [path for path in paths if len(path) == len(paths[0]) or bug != "shortest_paths_only"]


def witnesses(instance, commodity, bug):
    source, destination, route = commodity
    ends = {end for commodity in instance.commodities for end in commodity[:2]}
    tails, heads = [tail for tail, _ in instance.edges], [head for _, head in instance.edges]
    for path in [route] if route else base_paths(instance, source, destination, bug):
        places = range(1, len(path) - 1)
        if bug == "through_stops_skipped":
            places = [i for i in places if path[i] in ends or tails.count(path[i]) + heads.count(path[i]) > 2]
        for size in range(len(places) + 1):
            for middle in combinations(places, size):
                steps = list(pairwise((0, *middle, len(path) - 1)))
                if bug != "long_lanes_missed" or all(late - early <= 4 for early, late in steps):
                    yield tuple((path[early], path[late]) for early, late in steps if path[early] != path[late])


def solve(instance, bug=None):
    commodities = [commodity for commodity in instance.commodities if commodity[0] != commodity[1]]
    if bug == "same_ends_merged":
        commodities = list({commodity[:2]: commodity for commodity in commodities}.values())
    stops = instance.facilities
    if bug == "terminals_only" and instance.problem == "md-rspp":
        stops = sorted({end for commodity in commodities for end in commodity[:2]})
    closure = [(tail, head) for tail in stops for head in onward(instance.edges, tail)[1:] if head in stops]
    pool = IDPool()
    with Minisat22() as solver:
        for commodity in commodities:
            source, destination, _ = commodity
            if instance.problem == "md-rspp":
                solver.add_clause([pool.id(("reaches", source, destination))])
                for tail in stops:
                    steps = {head: pool.id(("step", tail, head, destination)) for t, head in closure if t == tail}
                    if tail != destination:
                        solver.add_clause([-pool.id(("reaches", tail, destination)), *steps.values()])
                    for head, step in steps.items():
                        solver.add_clause([-step, pool.id((tail, head))])
                        solver.add_clause([-step, pool.id(("reaches", head, destination))])
                continue
            options = {witness: pool.id(("witness", witness)) for witness in witnesses(instance, commodity, bug)}
            solver.add_clause(list(options.values()))
            for witness, chosen in options.items():
                for lane in witness:
                    solver.add_clause([-chosen, pool.id(lane)])
                    solver.add_clause([-chosen, pool.id((lane, destination))])
        for tail in stops:
            lanes = [lane for lane in closure if lane[0] == tail]
            most = instance.capacities.get(tail, instance.target)
            if bug == "capacity_clamped" and most is not None:
                most = min(most, instance.target)
            if most is not None and most < len(lanes):
                solver.append_formula(CardEnc.atmost([pool.id(lane) for lane in lanes], most, vpool=pool).clauses)
            if bug == "one_lane_a_destination":
                for destination in {commodity[1] for commodity in commodities}:
                    for pair in combinations(lanes, 2):
                        solver.add_clause([-pool.id((lane, destination)) for lane in pair])
        while solver.solve():
            model = set(solver.get_model())
            plan = [lane for lane in closure if pool.id(lane) in model]
            stuck = [onward(plan, source) for source, end, _ in commodities if end not in onward(plan, source)]
            if not stuck or bug == "cycle_serves_itself":
                return reduced(plan) if bug == "plan_reduced" else plan if bug is None else True
            solver.add_clause([pool.id(lane) for lane in closure if lane[0] in stuck[0] and lane[1] not in stuck[0]])
    return None


def reduced(plan):
    for tail, head in list(plan):
        if any((middle, head) in plan for start, middle in plan if start == tail):
            plan.remove((tail, head))
    return plan


# All but plan_reduced give a bare verdict, which is the harder kind to catch out.
globals().update({bug: partial(solve, bug=bug) for bug in BUGS})
