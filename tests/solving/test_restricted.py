from collections import Counter

import pytest

import certsort
from tests.solving.restricted import compare


def test_fixed_lanes_and_the_least_extra_agree_with_brute_force_by_every_rule():
    tally = Counter()
    for seed in range(100):
        compare(seed, tally)
    rules = ["resolution with fixed", "resolution with extra", "counting with fixed", "counting with extra"]
    assert min(tally[each] for each in ["yes", "no", "optimal", "infeasible", "steps", "ties", *rules]) >= 5, tally


@pytest.mark.parametrize("method", ["sat", "smt"])
def test_solve_takes_both_with_a_named_method(method):
    """Without its direct lane, `a` must send both parcels to the hub, which has no sort point for either."""
    routes = [["a", "hub", "b"], ["a", "hub", "c"]]
    limits = {"target": 1, "capacities": {"hub": 0}, "room": {"a": 0}, "forbidden": [["a", "b"]]}
    result = certsort.solve(certsort.Instance.from_routes(routes, **limits), method, minimize="extra")
    assert (result.answer, result.added) == ("optimal", {"hub": 2})
