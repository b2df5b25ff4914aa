from collections import Counter

from tests.solving.restricted import compare


def test_fixed_lanes_and_the_least_extra_agree_with_brute_force_by_every_rule():
    tally = Counter()
    for seed in range(100):
        compare(seed, tally)
    rules = ["resolution with fixed", "resolution with extra", "counting with fixed", "counting with extra"]
    assert min(tally[each] for each in ["yes", "no", "optimal", "infeasible", "steps", "ties", *rules]) >= 5, tally
