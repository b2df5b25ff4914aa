"""The reduction to MD-SPP at target 1, against brute force."""

import random
from collections import Counter

import pytest

from certsort import BadInput
from certsort.proofs.certificates import certify
from certsort.reductions import lookup
from certsort.reductions.paper.sat_to_spp_unit import to_three
from tests.reductions.paper.test_constructions import solver_plan
from tests.reductions.sources import messy_formula, models, satisfies

UNIT = lookup("3sat-to-spp-unit")


def test_the_routes_of_two_clauses_are_those_of_the_definition():
    instance = UNIT.reduce([[1, 2, 3], [-1, -3]])
    assert [" ".join(commodity.route).replace("c", "").replace(".", "") for commodity in instance.commodities] == [
        "z0 0p 0w z1",
        "z0 0w 0p z1",
        "z0 0w z1 0q 0r z2 1p 1w z3 1q 1r z4 0p",
        "z0 0p z1 0r 0q z2 1p 1w z3 1q 1r z4 0w",
        "z1 0q 0r z2",
        "z1 0r z2 1p 1w z3 1q 1r z4 0p 0w 0q",
        "z1 0q z2 1p 1w z3 1q 1r z4 0p 0w 0r",
        "z2 1p 1w z3",
        "z2 1w 1p z3",
        "z2 1w z3 1q 1r z4 0w 0q 0r 1p",
        "z2 1p z3 1r 1q z4 0p 0w 0q 0r 1w",
        "z3 1q 1r z4",
        "z3 1r z4 0p 0w 0q 1p 1w 1q",
        "z3 1q z4 0p 0w 0q 1p 1w 1r",
    ]
    assert (len(instance.facilities), instance.target) == (13, 1)


def test_any_formula_keeps_its_answer_and_its_solutions_go_both_ways():
    rng, seen = random.Random(1), Counter()
    special = [[], [[]], [[1, 1, 1, 2, 1], [-1]], [[1, 2, 2, 1], [-1], [-2]]]
    for clauses in special + [messy_formula(rng)[:3] for _ in range(30)]:
        if len(to_three(clauses)) > 4:
            continue
        instance, found = UNIT.reduce(clauses), models(clauses)
        lanes = solver_plan(instance)
        assert (lanes is not None) == bool(found), clauses
        assert lanes is None or satisfies(UNIT.back(clauses, lanes), clauses)
        for model in found[:4]:
            lanes = UNIT.forward(clauses, model)
            assert certify(instance, lanes)[1].answer == "yes"
            assert satisfies(UNIT.back(clauses, lanes), clauses)
        seen[bool(found)] += 1
    assert seen[False] >= 4 and seen[True] >= 15


def test_a_formula_whose_routes_would_not_fit_is_refused():
    with pytest.raises(BadInput, match="CERTSORT_MAX_WORK"):
        UNIT.reduce([[1, 2, 3]] * 20_000)
