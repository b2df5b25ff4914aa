import random
from collections import Counter
from itertools import product

import pytest

import certsort
from certsort.engines.methods import direct, sat
from certsort.engines.progress import Bounds
from certsort.model.outcomes import Plan, Refutation
from certsort.proofs.certificates import certify
from certsort.reductions.paper import sat_to_spp_unit
from tests import oracle


@pytest.mark.parametrize("problem", oracle.PROBLEMS)
def test_the_direct_encoding_agrees_with_brute_force_and_its_lemmas_verify(problem, monkeypatch):
    monkeypatch.setattr(direct, "MANY", 1)
    rng, tally = random.Random(problem), Counter()
    for _ in range(120):
        data = oracle.random_instance(rng, problem) | {"target": 1}
        data = oracle.with_restrictions(rng, data) if rng.random() < 0.3 else data
        instance = certsort.Instance.from_dict(data)
        found = sat.attempt(instance, 1)
        evidence = (found.lanes, None) if isinstance(found, Plan) else (None, found)
        tally[answer := certify(instance, *evidence)[1].answer] += 1
        assert answer == ("yes" if oracle.has_plan(data, 1) else "no"), data
        if answer == "no":
            events = sat.search(instance, Bounds(0, minimize="extra"))
            refutation = next(event for event in events if isinstance(event, Refutation))
            assert certify(instance, None, refutation, "extra")[1].lower == 1
    assert min(tally["yes"], tally["no"]) >= 25


@pytest.mark.parametrize(("dropped", "answer"), [(0, "no"), (1, "yes")])
def test_long_routes_from_all_the_clauses_on_two_variables(dropped, answer):
    instance = sat_to_spp_unit.instance(list(product((1, -1), (2, -2)))[dropped:])
    assert certsort.solve(instance, "sat").answer == answer
