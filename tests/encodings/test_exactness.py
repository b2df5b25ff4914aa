"""Each written file, read by a solver that shares nothing with its encoder, against brute force.

CERTSORT_TEST_SCALE=50 runs fifty times as many instances.
"""

import json
import os
import random
import re
import shutil
import subprocess
from collections import Counter
from itertools import combinations, pairwise

import highspy
import pytest
import z3
from pysat.formula import CNF
from pysat.solvers import Minisat22

from certsort import Instance
from certsort.formats.formulas.encoded import SUFFIXES, write_formula
from certsort_encodings import to_opb
from tests import oracle

SCALE = int(os.environ.get("CERTSORT_TEST_SCALE", "1"))
SUM = r"(?:[+-]\d+ x[1-9]\d* )+"


def lane_map(text):
    entries = [json.loads(line[7:]) for line in text.split("\n") if line[1:7] == " lane "]
    return {variable: (tail, head) for variable, tail, head in entries}


class Sat:
    def __init__(self, text):
        formula = CNF(from_string=text)
        variables, clauses = map(int, re.search(r"^p cnf (\d+) (\d+)$", text, re.M).groups())
        assert len(formula.clauses) == clauses and formula.nv <= variables and all(formula.clauses)
        self.solver = Minisat22(bootstrap_with=formula.clauses)

    def solve(self, fixed):
        if self.solver.solve([int(name) if value else -int(name) for name, value in fixed.items()]):
            return {str(literal) for literal in self.solver.get_model()}


class Smt:
    def __init__(self, text):
        self.solver = z3.Optimize() if "(minimize" in text else z3.SimpleSolver()
        self.solver.from_string(text)

    def solve(self, fixed):
        if self.solver.check(*(z3.Bool(name) if on else z3.Not(z3.Bool(name)) for name, on in fixed.items())) == z3.sat:
            model = self.solver.model()
            self.optimum = model.eval(z3.Int("target"), model_completion=True).as_long()
            return {symbol.name() for symbol in model if z3.is_true(model[symbol])}


class PseudoBoolean:
    """The competition's grammar, strictly, into HiGHS."""

    def __init__(self, text):
        header, *lines = text.splitlines()
        self.size, rows = map(int, re.fullmatch(r"\* #variable= (\d+) #constraint= (\d+)", header).groups())
        lines = [line for line in lines if not line.startswith("*")]
        self.highs = highspy.Highs()
        self.highs.silent()
        self.highs.setOptionValue("mip_heuristic_run_feasibility_jump", False)  # it alone takes 10 ms a call
        self.highs.addBinaries(self.size)
        if objective := re.fullmatch(f"min: ({SUM});", lines[0]):
            self.highs.changeColsCost(*self.terms(objective[1]))
            del lines[0]
        assert len(lines) == rows > 0
        for line in lines:
            left, least = re.fullmatch(rf"({SUM})>= (-?\d+) ;", line).groups()
            assert self.highs.addRow(int(least), highspy.kHighsInf, *self.terms(left)) == highspy.HighsStatus.kOk

    def terms(self, text):
        words = text.split()
        return len(words) // 2, [int(name[1:]) - 1 for name in words[1::2]], list(map(int, words[::2]))

    def solve(self, fixed):
        for name, value in fixed.items():
            self.highs.changeColBounds(int(name[1:]) - 1, value, value)
        self.highs.run()
        if self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            self.optimum = round(self.highs.getObjectiveValue())
            return {f"x{place}" for place, value in enumerate(self.highs.getSolution().col_value, 1) if value > 0.5}
        assert self.highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible


@pytest.fixture(params=SUFFIXES)
def suffix(request):
    return request.param


@pytest.fixture
def load(tmp_path, suffix):
    def load(data, target):
        path = tmp_path / f"formula{suffix}"
        write_formula(Instance.from_dict(data).with_target(target), path)
        text = path.read_text("ascii")
        return {".cnf": Sat, ".smt2": Smt, ".opb": PseudoBoolean}[suffix](text), lane_map(text)

    return load


def is_plan(data, target, lanes):
    limits = data.get("capacities", {})
    counts = Counter(tail for tail, _ in lanes)
    if lanes & set(map(tuple, data.get("forbidden", ()))) or set(map(tuple, data.get("required", ()))) - lanes:
        return False
    return all(
        limits.get(tail, target) is None or count <= limits.get(tail, target) for tail, count in counts.items()
    ) and all(
        any(witness <= lanes for witness in oracle.witnesses(data, commodity)) for commodity in data["commodities"]
    )


def plan_in(model, lanes):
    return {lane for variable, lane in lanes.items() if variable in model}


def routed(*routes):
    commodities = [{"source": route[0], "destination": route[-1], "route": list(route)} for route in routes]
    return {"problem": "md-spp", "commodities": commodities}


def long_routes(rng):
    """Long enough for steps in place of cuts, and with common ends."""
    routes = [rng.sample("abcdefgh", 8)]
    for _ in range(rng.randint(2, 5)):
        end = rng.choice(routes)[rng.randint(1, 4) :]
        start = [name for name in rng.sample("abcdefgh", 8) if name not in end]
        routes.append((start + end)[: rng.choice([3, 7, 8, 8])])
    return routed(*routes)


def knot(rng):
    """Free routes through a cycle that is long enough for the SMT encoding's cuts, with ways in and out."""
    edges = [*pairwise("abcdefa"), ("s", rng.choice("abc")), *((rng.choice("abcdef"), end) for end in "tu")]
    pairs = [(rng.choice("abc"), end) for end in rng.sample("abctu", rng.randint(2, 3))] + [("s", rng.choice("abt"))]
    return {"problem": "md-rspp", "edges": edges, "commodities": [{"source": s, "destination": t} for s, t in pairs]}


def fixed_lanes(rng):
    return oracle.with_restrictions(rng, oracle.random_instance(rng, rng.choice(oracle.PROBLEMS), facilities=5))


MAKERS = {"long routes": long_routes, "knot": knot, "fixed lanes": fixed_lanes}


def instances(kind, count):
    rng = random.Random(kind)
    for _ in range(count * SCALE):
        yield MAKERS[kind](rng) if kind in MAKERS else oracle.random_instance(rng, kind, facilities=5)


@pytest.mark.parametrize("kind", [*oracle.PROBLEMS, "long routes", "fixed lanes"])
def test_a_file_is_satisfiable_at_the_least_target_and_not_below(load, kind):
    refuted = 0
    for data in instances(kind, 15):
        least = oracle.least_target(data)
        if least is not None:
            solver, lanes = load(data, least)
            assert is_plan(data, least, plan_in(solver.solve({}), lanes)), data
        if least != 0:
            assert load(data, 9 if least is None else least - 1)[0].solve({}) is None, data
            refuted += 1
    assert refuted >= 8


@pytest.mark.parametrize("kind", [*oracle.PROBLEMS, *MAKERS])
def test_a_set_of_lanes_extends_to_a_model_exactly_when_it_is_a_plan(load, kind):
    rng, seen = random.Random(0), Counter()
    for data in instances(kind, 10):
        options = [sorted(map(sorted, oracle.witnesses(data, commodity))) for commodity in data["commodities"]]
        if not all(options):
            continue
        target = rng.randint(1, 3)
        solver, lanes = load(data, target)
        assert {lane for witnesses in options for witness in witnesses for lane in witness} <= set(lanes.values())
        for _ in range(5):
            plan = {lane for witnesses in options for lane in rng.choice(witnesses)}
            plan |= {tuple(lane) for lane in data.get("required", ()) if rng.random() < 0.9}
            plan ^= {lane for lane in lanes.values() if rng.random() < rng.choice([0, 0.2])}
            expected = is_plan(data, target, plan)
            found = solver.solve({variable: lane in plan for variable, lane in lanes.items()})
            assert (found is not None) == expected, (data, plan)
            seen[expected] += 1
    assert min(seen[True], seen[False]) >= 5


@pytest.mark.parametrize("suffix", [".smt2", ".opb"])
@pytest.mark.parametrize("problem", [*oracle.PROBLEMS, "fixed lanes"])
def test_without_a_target_the_optimum_is_the_least_target(load, problem):
    for data in [routed(), *instances(problem, 8)]:
        solver, lanes = load(data, None)
        model = solver.solve({})
        assert (None if model is None else solver.optimum) == oracle.least_target(data), data
        assert model is None or is_plan(data, solver.optimum, plan_in(model, lanes))


@pytest.mark.parametrize("size", [3, 4, 5, 6, 9])
def test_a_cycle_of_lanes_does_not_serve_a_commodity_and_a_path_through_everything_does(load, size):
    names = [f"v{index}" for index in range(size)]
    ring = [*pairwise(names), (names[-1], names[0])]
    ends = [(names[0], names[-1]), (names[1], names[-1])]
    data = {"problem": "md-rspp", "edges": ring, "commodities": [{"source": s, "destination": t} for s, t in ends]}
    solver, lanes = load(data, 1)
    for plan, serves in [
        (set(pairwise(names)), True),
        ({*pairwise(names[:-1]), (names[-2], names[0])}, False),
        ({(names[0], names[-1]), *pairwise(names[1:-1]), (names[-2], names[0])}, True),
    ]:
        assert (solver.solve({variable: lane in plan for variable, lane in lanes.items()}) is not None) == serves


def test_a_base_path_may_not_visit_a_facility_twice(load):
    edges = [edge for leaf in "abcd" for edge in ((leaf, "hub"), ("hub", leaf))]
    commodities = [{"source": source, "destination": destination} for source, destination in combinations("abcd", 2)]
    data = {"problem": "md-rspp-pl", "path_length": 10**30, "edges": edges, "commodities": commodities}
    assert oracle.least_target(data) == 2  # with walks, the lanes a > b > c > d would do
    assert load(data, 1)[0].solve({}) is None
    assert load(data, 2)[0].solve({}) is not None


def test_names_stay_inside_their_comments(load):
    names = ["a\n1 0\n-1 0", "b\r(assert false)", '|c"\\ ;\u2028\x85\x00', "\n+1 x1 >= 2 ;", "\ud800 é", "true", ""]
    solver, lanes = load(routed(names), 1)
    assert set(lanes.values()) == set(combinations(names, 2))
    assert is_plan(routed(names), 1, plan_in(solver.solve({}), lanes))


def test_loops_repeats_and_integer_names_change_nothing(load):
    commodities = [{"source": source, "destination": end} for source, end in [(1, 2), ("1", 3), (1, 2), (9, 9)]]
    for more in ({"problem": "md-rspp"}, {"problem": "md-rspp-pl", "path_length": 3}):
        data = {"edges": [[1, 1], [1, 2], [1, 2], ["1", 3], [2, 2]], "commodities": commodities, **more}
        assert load(data, 1)[0].solve({}) is None
        assert load(data, 2)[0].solve({}) is not None


@pytest.mark.parametrize("target", [None, 2])
def test_the_full_opb_header_gives_the_bits_of_the_greatest_sum(target):
    for data in instances("md-spp", 10):
        short = to_opb(data | {"target": target}).text.splitlines()
        header, *lines = to_opb(data | {"target": target}, full_header=True).text.splitlines()
        bits = int(header.removeprefix(f"{short[0]} #equal= 0 intsize= "))
        greatest = max(sum(map(int, re.findall(r"(?<![x\d])\d+", line))) for line in lines if line[0] != "*")
        assert 2**bits // 2 <= greatest < 2**bits and lines == short[1:]


@pytest.mark.skipif(not shutil.which("clasp"), reason="clasp is not installed")
def test_clasp_reads_the_plain_opb_header():
    text = to_opb(routed("ahb", "ahc", "dhb", "dhc")).text
    said = subprocess.run(["clasp"], input=text, capture_output=True, text=True).stdout
    assert "s OPTIMUM FOUND" in said and re.findall(r"^o (\d+)", said, re.M)[-1] == "2"
