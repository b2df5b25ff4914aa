import os
import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from certsort import Instance
from certsort.engines.methods import smt
from certsort.model.instance import restricted
from certsort.model.outcomes import NoPlan, Plan
from certsort.proofs.certificates import certify
from tests import oracle

SCALE = int(os.environ.get("CERTSORT_TEST_SCALE", "1"))


@pytest.mark.parametrize("problem", oracle.PROBLEMS)
def test_plans_cores_and_least_targets_agree_with_brute_force(problem):
    rng, refuted = random.Random(problem), 0
    for _ in range(80):
        data = oracle.random_instance(rng, problem)
        instance, least = Instance.from_dict(data), oracle.least_target(data)
        assert smt.least_target(instance) == least, data
        if least is not None:
            asked = instance.with_target(least)
            assert certify(asked, smt.decide(asked).lanes)[1].answer == "yes"
        if least != 0:
            below = 9 if least is None else least - 1
            core = smt.decide(instance.with_target(below)).core
            assert set(core) <= set(instance.commodities)
            assert not oracle.has_plan(restricted(instance, core).to_dict(), below), data
            refuted += 1
    assert refuted > 40


@pytest.mark.parametrize("problem", oracle.PROBLEMS)
def test_fixed_lanes_and_the_least_extra_agree_with_brute_force(problem):
    rng, seen = random.Random(problem), set()
    for _ in range(30 * SCALE):
        data = oracle.with_restrictions(rng, oracle.random_instance(rng, problem, facilities=5))
        instance, target = Instance.from_dict(data), rng.choice([None, 0, 1, 1])
        assert smt.least_target(instance) == oracle.least_target(data), data
        seen.add(extra := oracle.least_extra(data, target))
        assert smt.least_extra(instance.with_target(target)) == extra, (data, target)
    assert {None, 0, 1} <= seen


def fan(size, target):
    routes = [["a", f"b{index}"] for index in range(size)] + [[f"c{index}", "d"] for index in range(20)]
    commodities = [{"source": route[0], "destination": route[-1], "route": route} for route in routes]
    return Instance.from_dict({"problem": "md-spp", "commodities": commodities, "target": target})


def test_the_core_leaves_out_commodities_that_play_no_part():
    assert sorted(smt.decide(fan(3, 2)).core) == sorted(fan(3, 2).commodities[:3])


def test_threads_and_renewed_solvers_do_not_mix_their_questions(monkeypatch):
    monkeypatch.setattr(smt, "USES", 10)
    questions = [(size, target) for size in range(1, 7) for target in range(1, 9)]
    with ThreadPoolExecutor(3) as pool:
        found = list(pool.map(lambda question: type(smt.decide(fan(*question))), questions))
    assert found == [Plan if size <= target else NoPlan for size, target in questions]
