"""The peers: an instance as an integer program for Exact, HiGHS or CP-SAT. They give no proof.

    python tests/benchmarks/peers.py exact|highs|cpsat INSTANCE.json[.gz] SECONDS [target|extra]

It prints a JSON object of `lower` and `upper`, which are both null where there is no plan at all. SECONDS includes
reading and building. MD-RSPP has no model here. The file imports nothing from certsort, and only the solver that it
runs, so that any Python with `exact`, `highspy` or `ortools` will do.

A commodity is modelled in the way that suits its base paths:

    one short path    a covering row for each cut of it, which needs no further variables
    one long path     a unit flow over its lanes, which has the same LP bound
    several paths     a variable for each witness; together, those that use a lane count no more than the lane

Exact's time can change tenfold with the order of the variables. Of two orders tried, this one suited it better.
"""

import gzip
import json
import math
import sys
import time
from collections import defaultdict
from functools import cache
from itertools import combinations, pairwise

SHORT = 6  # facilities on a path whose cuts are all listed
NO_PLAN = None, None


class Program:
    """Minimise variable 0. Each variable lies between 0 and its ceiling. A row (plus, minus, least) says that the sum
    of the variables in `plus`, less the sum of those in `minus`, is at least `least`."""

    def __init__(self):
        self.ceilings = [0]
        self.integers = [0]  # the others may be fractions, where a solver has such
        self.lanes = {}
        self.rows = []

    def variable(self, ceiling=1, integer=False):
        self.ceilings.append(ceiling)
        if integer:
            self.integers.append(len(self.ceilings) - 1)
        return len(self.ceilings) - 1

    def lane(self, pair):
        if pair not in self.lanes:
            self.lanes[pair] = self.variable(integer=True)
        return self.lanes[pair]

    def add_cuts(self, path):
        for cut in cuts(len(path)):
            self.rows.append((tuple(sorted([self.lane((path[i], path[j])) for i, j in cut])), (), 1))

    def add_flow(self, path):
        entering, leaving = defaultdict(list), defaultdict(list)
        for tail, head in combinations(path, 2):
            lane, flow = self.lane((tail, head)), self.variable()
            leaving[tail].append(flow)
            entering[head].append(flow)
            self.rows.append(((lane,), (flow,), 0))
        self.rows += [(tuple(entering[stop]), tuple(leaving[stop]), int(stop == path[-1])) for stop in path[1:]]

    def add_choice(self, paths):
        inner = {stops for path in paths for size in range(len(path) - 1) for stops in combinations(path[1:-1], size)}
        witnesses = sorted((paths[0][0], *stops, paths[0][-1]) for stops in inner)
        chosen = {witness: self.variable() for witness in witnesses}
        self.rows.append((tuple(chosen.values()), (), 1))
        users = defaultdict(list)
        for witness, variable in chosen.items():
            for pair in pairwise(witness):
                users[pair].append(variable)
        self.rows += [((self.lane(pair),), tuple(variables), 0) for pair, variables in users.items()]

    def add_limits(self, data, minimize):
        lanes_at, added = defaultdict(list), []
        for (tail, _), variable in self.lanes.items():
            lanes_at[tail].append(variable)
        capacities = data.get("capacities", {})
        for facility, lanes in lanes_at.items():
            if minimize == "target" and facility not in capacities:
                self.ceilings[0] = max(self.ceilings[0], len(lanes))
                self.rows.append(((0,), tuple(lanes), 0))
            elif (most := capacities.get(facility, data.get("target"))) is not None and most < len(lanes):
                room = data.get("room", {}).get(facility) if minimize == "extra" else 0
                room = len(lanes) - most if room is None else room
                more = (self.variable(room, integer=True),) if room else ()
                self.rows.append((more, tuple(lanes), -most))
                added += more
        if added:
            self.ceilings[0] = sum(self.ceilings[variable] for variable in added)
            self.rows.append(((0,), tuple(added), 0))


@cache
def cuts(stops):
    """For each set of stops that holds the last and not the first, the pairs of stops that lead into it."""
    return [
        [(i, j) for i, j in combinations(range(stops), 2) if bits[i] < bits[j]]
        for bits in (f"{beyond:0{stops}b}" for beyond in range(1, 2 ** (stops - 1), 2))
    ]


def path_lists(data):
    """The base paths of each distinct commodity that has somewhere to go."""
    wanted = [each for each in data["commodities"] if each["source"] != each["destination"]]
    if data["problem"] == "md-spp":
        return [[route] for route in dict.fromkeys(tuple(each["route"]) for each in wanted)]
    heads = defaultdict(list)
    for tail, head in data["edges"]:
        heads[tail].append(head)
    lists = {(each["source"], each["destination"]): [] for each in wanted}
    for source in dict.fromkeys(source for source, _ in lists):
        paths = [(source,)]
        for _ in range(data["path_length"]):
            paths = [(*path, head) for path in paths for head in heads[path[-1]] if head not in path]
            for path in paths:
                if (source, path[-1]) in lists:
                    lists[source, path[-1]].append(path)
    return lists.values()


def program_for(data, minimize):
    program = Program()
    for paths in path_lists(data):
        if len(paths) != 1:
            program.add_choice(paths)
        elif len(paths[0]) <= SHORT:
            program.add_cuts(paths[0])
        else:
            program.add_flow(paths[0])
    program.rows += [((program.lane(tuple(pair)),), (), 1) for pair in data.get("required", ())]
    program.rows += [((), (program.lane(tuple(pair)),), 0) for pair in data.get("forbidden", ())]
    program.add_limits(data, minimize)
    program.rows = list(dict.fromkeys(program.rows))
    return program


def exact(program, seconds_left):
    from exact import Exact

    solver = Exact([("verbosity", "0")])
    names = [f"x{number}" for number in range(len(program.ceilings))]
    for name, ceiling in zip(names, program.ceilings):
        solver.addVariable(name, 0, ceiling)
    for plus, minus, least in program.rows:
        solver.addConstraint([(1, names[i]) for i in plus] + [(-1, names[i]) for i in minus], True, least)
    solver.setObjective([(1, names[0])])
    exhausted = solver.runFull(True, seconds_left()) == "UNSAT"
    upper = solver.getBestSoFar() if solver.hasSolution() else None
    return upper if exhausted else solver.getDualBound(), upper


def highs(program, seconds_left):
    import highspy

    solver = highspy.Highs()
    solver.silent()
    starts, columns, signs = [], [], []
    for plus, minus, _ in program.rows:
        starts.append(len(columns))
        columns += plus + minus
        signs += [1] * len(plus) + [-1] * len(minus)
    solver.addVars(len(program.ceilings), [0] * len(program.ceilings), program.ceilings)
    least = [row[2] for row in program.rows]
    solver.addRows(len(least), least, [math.inf] * len(least), len(columns), starts, columns, signs)
    kinds = [highspy.HighsVarType.kInteger] * len(program.integers)
    solver.changeColsIntegrality(len(kinds), program.integers, kinds)
    solver.changeColCost(0, 1)
    solver.setOptionValue("time_limit", seconds_left())
    solver.run()
    if solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return NO_PLAN
    lower, upper = solver.getInfo().mip_dual_bound, solver.getInfo().objective_function_value
    return math.ceil(max(lower, 0) - 1e-6), None if math.isinf(upper) else round(upper)


def cpsat(program, seconds_left):
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    variables = [model.new_int_var(0, ceiling, "") for ceiling in program.ceilings]
    for plus, minus, least in program.rows:
        signs = [1] * len(plus) + [-1] * len(minus)
        model.add(cp_model.LinearExpr.weighted_sum([variables[i] for i in plus + minus], signs) >= least)
    model.minimize(variables[0])
    solver.parameters.num_workers = 8  # whatever the cores: a smaller portfolio lacks the searches that use the LP
    solver.parameters.max_time_in_seconds = seconds_left()
    if (status := solver.solve(model)) == cp_model.INFEASIBLE:
        return NO_PLAN
    return round(solver.best_objective_bound), None if status == cp_model.UNKNOWN else round(solver.objective_value)


PEERS = {"exact": exact, "highs": highs, "cpsat": cpsat}


def load(path):
    with (gzip.open if str(path).endswith(".gz") else open)(path, "rb") as file:
        return json.load(file)


def main(peer, path, seconds, minimize="target"):
    deadline = time.monotonic() + float(seconds)
    data = load(path)
    if data["problem"] == "md-rspp":
        sys.exit("MD-RSPP has no model")
    lower, upper = PEERS[peer](program_for(data, minimize), lambda: max(deadline - time.monotonic(), 0.01))
    print(json.dumps({"lower": lower, "upper": upper}))


if __name__ == "__main__":
    if len(sys.argv) < 4 or sys.argv[1] not in PEERS or sys.argv[4:] not in ([], ["target"], ["extra"]):
        sys.exit(__doc__)
    main(*sys.argv[1:])
