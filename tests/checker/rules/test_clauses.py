"""The checker's clauses, and the lanes of its blockers, held against the definitions."""

import random
from itertools import combinations, islice

import pytest

from certsort.checker.blockers import lanes_across, served_without
from certsort.checker.clauses import Formula
from certsort.checker.instance import Instance
from certsort.checker.limits import Meter
from certsort.checker.network import Network
from tests import oracle
from tests.checker import provers
from tests.checker.builders import free, routed


def instances(problem, count):
    rng = random.Random(problem)
    return [(rng, oracle.random_instance(rng, problem, facilities=5, commodities=5)) for _ in range(count)]


def whole_formula(data, target, extra=0):
    numbers = list(range(len(data["commodities"])))
    cuts = [cut for number in numbers for cut in provers.every_cut(data, number)]
    return provers.formula(data, target, {"reachability": numbers, "blockers": cuts, **provers.fixed(data)}, extra)


def true_literals(formula, plan, target=None):
    """Give each variable the meaning that the docstring of clauses.py gives its key."""
    keys = {number: key for key, number in formula.variables.items()}

    def stops(number):
        _, tail, rest = keys[number]
        return [tail, rest] if isinstance(rest, str) else [tail, *stops(rest)]

    def gains():
        """The last variables of each counter that count beyond its facility's sort points."""
        last = {key[1]: key[2] for key in keys.values() if key[0] == "more"}
        own = {facility: formula.network.instance.capacities.get(facility, target) for facility in last}
        return [n for n, key in keys.items() if key[0] == "more" and key[2] == last[key[1]] and key[3] >= own[key[1]]]

    def holds(number):
        match keys[number]:
            case "lane", tail, head:
                return (tail, head) in plan
            case "reaches", tail, destination:
                return bool(oracle.simple_paths(plan, tail, destination))
            case "serves", _, _:
                data = routed([stops(number)])
                return provers.serves(data, plan, data["commodities"][0])
            case "step", lane, then:
                return holds(lane) and holds(then)
            case "more", facility, i, j:
                return (
                    len(plan.intersection(sorted(lane for lane in formula.lanes if lane[0] == facility)[: i + 1])) > j
                )
            case "added", i, j:
                return sum(map(holds, gains()[: i + 1])) > j
        raise AssertionError(f"{keys[number]} has no meaning")

    return {number if holds(number) else -number for number in keys}


def every_plan(data):
    """All sets of lanes in the closure that serve every commodity, spare lanes and all."""
    closure, choices = sorted(provers.closure(data)), provers.options(data)
    subsets = (set(subset) for size in range(len(closure) + 1) for subset in combinations(closure, size))
    return (lanes for lanes in subsets if all(any(witness <= lanes for witness in choice) for choice in choices))


@pytest.mark.parametrize("problem", oracle.PROBLEMS)
def test_every_plan_extends_to_a_model_of_the_clauses(problem):
    checked = 0
    for _, data in instances(problem, 40):
        if len(provers.closure(data)) <= 7:
            formulas = {target: whole_formula(data, target) for target in (0, 1, 2, 3, None)}
            for plan in every_plan(data):
                for target, formula in formulas.items():
                    if not provers.overloaded(data, target, plan):
                        true = true_literals(formula, plan)
                        assert all(true.intersection(clause) for clause in formula.clauses), (data, target, plan)
                        checked += bool(formula.clauses)
    assert checked > 300


@pytest.mark.parametrize("problem", oracle.PROBLEMS)
def test_larger_plans_do_too(problem):
    for _, data in instances(problem, 40):
        least = oracle.least_target(data)
        formula = whole_formula(data, least)
        for witnesses in islice(provers.plans(data, least), 5):
            true = true_literals(formula, set().union(*witnesses))
            assert all(true.intersection(clause) for clause in formula.clauses), (data, witnesses)


@pytest.mark.parametrize("problem", oracle.PROBLEMS)
def test_so_do_plans_with_a_pool_and_fixed_lanes(problem):
    pooled = 0
    for rng, data in instances(problem, 60):
        data, target = oracle.with_restrictions(rng, data), rng.choice([0, 0, 1])
        least, required = oracle.least_extra(data, target), provers.listed(data, "required")
        for extra in () if least is None else (least, least + 1, None):
            formula = whole_formula(data, target, extra)
            for witnesses in islice(provers.plans(data, target, lanes=required, extra=extra), 3):
                true = true_literals(formula, required.union(*witnesses), target)
                assert all(true.intersection(clause) for clause in formula.clauses), (data, target, extra)
                pooled += ("added", 0, 0) in formula.variables
    assert pooled > 10


@pytest.mark.parametrize("problem", oracle.PROBLEMS)
def test_blockers_are_judged_as_the_definitions_judge_them(problem):
    for rng, data in instances(problem, 60):
        instance, closure = Instance.from_dict(data), sorted(provers.closure(data))
        network = Network(instance, Meter())
        for number, (commodity, witnesses) in enumerate(zip(instance.commodities, provers.options(data))):
            for _ in range(4):
                lanes = set(rng.sample(closure, rng.randint(0, len(closure))))
                assert served_without(network, commodity, lanes) == any(not witness & lanes for witness in witnesses)
            for cut in (set(blocker["cut"]) for blocker in provers.every_cut(data, number)):
                lanes = lanes_across(network, commodity, cut)
                crossing = {(u, v) for witness in witnesses for u, v in witness if u in cut and v not in cut}
                assert crossing == lanes if problem != "md-rspp" else crossing <= lanes <= set(closure)


# Stored proofs cite clauses and variables by number, so their order is part of version 1 of the format.
ORDER = [
    (
        routed("abc bc x"),
        None,
        [
            ("serves", "b", "c"),
            ("lane", "b", "c"),
            ("serves", "a", 1),
            ("lane", "a", "c"),
            ("lane", "a", "b"),
            ("step", 5, 1),
        ],
        [[-1, 2], [-6, 5], [-6, 1], [-3, 4, 6], [3], [1]],
    ),
    (
        free("ab bc", "ac bc"),
        None,
        [
            ("reaches", "a", "c"),
            ("reaches", "b", "c"),
            ("lane", "a", "b"),
            ("step", 3, 2),
            ("lane", "a", "c"),
            ("lane", "b", "c"),
        ],
        [[1], [-4, 3], [-4, 2], [-1, 4, 5], [-2, 6], [2]],
    ),
]


@pytest.mark.parametrize(("data", "target", "keys", "clauses"), ORDER)
def test_the_order_of_reachability_is_fixed(data, target, keys, clauses):
    formula = provers.formula(data, target, {"reachability": list(range(len(data["commodities"]))), "blockers": []})
    assert (list(formula.variables), formula.clauses) == (keys, clauses)


def test_the_order_of_blockers_and_limits_is_fixed():
    proof = {"reachability": [], "blockers": [{"commodity": 0, "cut": ["a"]}]}
    assert provers.formula(routed("adcb"), 3, proof).clauses == [[1, 2, 3]]
    assert provers.formula(routed("adcb"), 0, proof).clauses == [[1, 2, 3], [-1], [-2], [-3]]
    assert provers.formula(routed("adcb"), 2, proof).clauses == [
        *([1, 2, 3], [-1, 4]),
        *([-2, 5], [-4, 5], [-2, -4, 6]),
        *([-3, -6], [-3, 7], [-5, 7], [-3, -5, 8], [-6, 8]),
    ]


def test_the_order_of_fixed_lanes_and_the_pool_is_fixed():
    proof = {"reachability": [], "blockers": [{"commodity": 0, "cut": ["a"]}], "fixed": True}
    data = routed("abc", required=[("b", "c"), ("a", "b"), ("b", "c")], forbidden=[("c", "a"), ("a", "c")])
    start = [[1, 2], [1], [3], [-2]]  # the lanes are a > b, a > c and b > c
    assert provers.formula(data, 0, proof, None).clauses == start
    assert provers.formula(data | {"room": {"a": 0, "b": 1}}, 0, proof, None).clauses == [*start, [-1], [-2]]
    at_a, at_b = [[-1, 4], [-2, -4], [-2, 5], [-4, 5]], [[-3, 6]]
    pooled = provers.formula(data, 0, proof, 1)
    assert pooled.clauses == [*start, *at_a, *at_b, [-5, 7], [-6, -7], [-6, 8], [-7, 8]]
    assert list(pooled.variables)[5:] == [("more", "b", 0, 0), ("added", 0, 0), ("added", 1, 0)]
    assert provers.formula(data | {"room": {"a": 1}}, 0, proof, 2).clauses == [*start, *at_a, *at_b]
    assert provers.formula(data, 1, proof, 1).clauses == [*start, [-1, 4], [-2, 5], [-4, 5], [-2, -4, 6]]


def test_limits_have_no_pool_unless_one_is_given():
    formula = Formula(Network(Instance.from_dict(routed("ab")), Meter()))
    formula.add_blocker({("a", "b")})
    formula.add_limits(0)
    assert formula.clauses == [[1], [-1]]
