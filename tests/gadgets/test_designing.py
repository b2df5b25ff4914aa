import random
from collections import Counter
from itertools import pairwise, permutations, product

import pytest

from certsort import BadInput, Instance, check
from certsort.fuzz import all_instances
from certsort.gadgets import contract, find_gadget, forced_lanes, minimal_plans
from tests import oracle

VARIABLE = Instance.from_routes([["s", "x"], ["s", "y"], ["s", "x", "y", "t"]], target=2)


def samples(count):
    rng = random.Random(0)
    for _ in range(count):
        data = oracle.random_instance(rng, rng.choice(oracle.PROBLEMS), facilities=5, commodities=4)
        if rng.random() < 0.4:  # one source, and a choice of hubs
            routes = [["s", *rng.sample("xyz", 2), end] for end in "abc"]
            data = Instance.from_routes(routes).to_dict() | {"edges": [step for r in routes for step in pairwise(r)]}
        data = oracle.with_restrictions(rng, data) if rng.random() < 0.4 else data
        yield rng, data | {"target": rng.choice([1, 2, 2])}


def is_below(one, other):
    return one != other and all(a <= b for a, b in zip(one, other))


def serves(data, shared, allowance):
    return oracle.has_plan(
        data | {"capacities": data.get("capacities", {}) | dict(zip(shared, allowance))}, data["target"]
    )


def test_a_contract_is_the_border_that_brute_force_finds():
    choices = 0
    for rng, data in samples(120):
        instance = Instance.from_dict(data)
        shared = rng.sample(instance.facilities, min(3, len(instance.facilities)))
        limits = [data.get("capacities", {}).get(facility, data["target"]) for facility in shared]
        grid = list(product(*(range(len(instance.facilities) if most is None else most + 1) for most in limits)))
        good = [allowance for allowance in grid if serves(data, shared, allowance)]
        bad = [allowance for allowance in grid if allowance not in good]
        found = contract(data, shared)
        assert list(found.enough) == [one for one in good if not any(is_below(other, one) for other in good)]
        assert list(found.too_little) == [one for one in bad if not any(is_below(one, other) for other in bad)]
        for answer, side in ("yes", found.enough), ("no", found.too_little):
            for allowance, proof in side.items():
                assert tuple(map(proof.instance.capacities.get, shared)) == allowance
                assert check(*proof).answer == answer
        choices += len(found.enough) > 1
    assert choices >= 5


def test_minimal_plans_and_forced_lanes_are_those_of_brute_force():
    tally = Counter()
    for _, data in samples(50):
        required = frozenset(map(tuple, data.get("required", ())))
        unions = {required.union(*witnesses) for witnesses in product(*oracle.options_of(data))}
        plans = {lanes for lanes in unions if not oracle.added(data, data["target"], lanes)}
        listed = minimal_plans(data)
        assert listed.plans.keys() == {plan for plan in plans if not any(other < plan for other in plans)}
        for lanes, proof in listed.plans.items():
            assert check(data, proof.certificate).answer == "yes"
            assert set(map(tuple, proof.certificate["plan"]["lanes"])) == lanes
        for closed, proof in listed.hitting_sets.items():
            assert check(data | {"forbidden": [*data.get("forbidden", ()), *closed]}, proof.certificate).answer == "no"
        if 0 < len(listed.plans) <= 5:  # every way to avoid the listed plans is refuted
            for avoided in product(*(plan - required for plan in listed.plans)):
                assert any(closed.issubset(avoided) for closed in listed.hitting_sets)
        if plans:
            forced = forced_lanes(data)
            assert forced.keys() == frozenset.intersection(*plans) - required
            for lane, proof in forced.items():
                assert check(data | {"forbidden": [*data.get("forbidden", ()), lane]}, proof.certificate).answer == "no"
            tally.update(forced=bool(forced), several=len(listed.plans) > 1)
        else:
            assert list(listed.hitting_sets) == [frozenset()]
            with pytest.raises(BadInput, match="no plan for target"):
                forced_lanes(data)
            tally["none"] += 1
    assert min(tally[each] for each in ("forced", "several", "none")) >= 10


@pytest.mark.parametrize(
    ("problem", "target", "enough", "too_little", "exists"),
    [
        ("md-spp", 1, [(1,)], [(0,)], True),
        ("md-spp", 2, [(2, 1)], [(1, 2), (2, 0)], True),
        ("md-spp", 1, [(0, 1), (1, 0)], [(0, 0)], True),
        ("md-rspp", 1, [(1, 1)], [(0, 1), (1, 0)], True),
        ("md-rspp-pl", 2, [(1, 0), (0, 1)], [(0, 0)], False),
    ],
)
def test_the_search_finds_the_first_gadget_that_brute_force_does(problem, target, enough, too_little, exists):
    size = {"facilities": 3, "commodities": 3}
    expected = (
        (instance.with_target(target), shared)
        for instance in all_instances(problem, **size)
        for shared in permutations(instance.facilities, len(enough[0]))
        if all(serves(instance.with_target(target).to_dict(), shared, a) == (a in enough) for a in enough + too_little)
    )
    found = find_gadget(problem, target=target, enough=enough, too_little=too_little, **size)
    assert (found and (found.instance, found.shared)) == next(expected, None)
    assert (found is not None) == exists


def search(**changes):
    wanted = {"target": 2, "enough": [(0, 2)], "too_little": [(0, 0)], "facilities": 9, "commodities": 9}
    return find_gadget("md-spp", **wanted | changes)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: contract(VARIABLE.with_target(None), ["x"]), "with_target"),
        (lambda: contract(VARIABLE, "xy"), "shared: expected a list"),
        (lambda: contract(VARIABLE, ["x", "z"]), "no facility 'z'"),
        (lambda: contract(VARIABLE, ["x", "x"]), "'x' is listed twice"),
        (lambda: search(enough=[]), "at least one allowance"),
        (lambda: search(enough=[(0, 3)]), "only 2 sort points"),
        (lambda: search(enough=[(1,)]), "differ in length"),
        (lambda: search(enough=(0, 2)), r"enough\[0\]"),
        (lambda: search(too_little=[(1, 2)]), r"served by \(0, 2\) and not by \(1, 2\)"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, message):
    with pytest.raises(BadInput, match=message):
        call()


@pytest.mark.parametrize("call", [search, lambda **limit: minimal_plans(VARIABLE, **limit)])
def test_running_out_of_time_is_no_answer(call):
    with pytest.raises(TimeoutError, match="the time limit was reached"):
        call(time_limit=1e-9)
