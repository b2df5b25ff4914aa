"""The benchmark's fresh variants."""

import certsort
from certsort.families import parcel_network
from tests.benchmarks.variants import variant


def test_variants_repeat_by_seed_are_of_every_kind_and_have_plans():
    data = parcel_network(30)
    derived = [variant(data, seed) for seed in range(12)]
    assert derived == [variant(data, seed) for seed in range(12)] and data == parcel_network(30)
    kinds = {(each["problem"], "capacities" in each) for each in derived}
    assert kinds == {("md-spp", False), ("md-spp", True), ("md-rspp-pl", False)}
    for each in derived:
        assert 10 <= len(each["commodities"]) <= 27
        assert certsort.decide(each | {"target": 30}, "sat")
