"""Every general method against brute force. CERTSORT_TEST_EXAMPLES sets the number of instances of each problem."""

import json
import os
import random

import pytest

import certsort
from tests.oracle import PROBLEMS, least_target, random_instance

EXAMPLES = int(os.environ.get("CERTSORT_TEST_EXAMPLES", 60))


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("method", ["auto", "sat", "smt", "exhaustive"])
def test_methods_agree_with_brute_force_and_their_certificates_verify(problem, method):
    rng = random.Random(problem)
    refuted = 0
    for _ in range(EXAMPLES):
        data = random_instance(rng, problem, facilities=7 if problem != "md-rspp" else 6, commodities=12)
        least = least_target(data)
        if least is None:
            questions = {None: "infeasible", 2: "no"}
        else:
            questions = {None: "optimal", least: "yes"} | ({least - 1: "no"} if least else {})
        for target, answer in questions.items():
            instance = certsort.Instance.from_dict(data).with_target(target)
            result = certsort.solve(instance, method)
            verdict = certsort.check(instance, json.loads(json.dumps(result.certificate)))
            assert result.answer == verdict.answer == answer, data
            if answer == "optimal":
                assert verdict.lower == verdict.upper == least, data
            if target is not None:
                assert certsort.decide(instance, method) == (answer == "yes"), data
            refuted += answer == "no" and target > 0
    assert refuted > EXAMPLES // 5
