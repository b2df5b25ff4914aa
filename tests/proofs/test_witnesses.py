"""Witnesses against brute force: one is found if there is one, it is short, and a lean plan has no other lane."""

import random
from itertools import pairwise, permutations

import pytest

import certsort
from certsort.checker.network import Network
from certsort.model.outcomes import Plan
from certsort.proofs.certificates import assemble
from certsort.proofs.witnesses import Unmetered, WitnessFinder, lean_plan_data
from tests import oracle


@pytest.mark.parametrize("problem", oracle.PROBLEMS)
def test_a_witness_is_found_exactly_when_there_is_one(problem):
    rng = random.Random(1)
    for _ in range(150):
        data = oracle.random_instance(rng, problem) | {"capacities": {}}
        instance = certsort.Instance.from_dict(data)
        options = [oracle.witnesses(data, commodity) for commodity in data["commodities"]]
        lanes = {lane for lane in sorted(set().union(*(w for some in options for w in some))) if rng.random() < 0.7}
        finder = WitnessFinder(Network(instance, Unmetered()), sorted(lanes))
        for commodity, some in zip(instance.commodities, options):
            held, found = [witness for witness in some if witness <= lanes], finder.witness(commodity)
            assert (frozenset(pairwise(found)) in held) if held else found is None, data
            if held and problem != "md-rspp-pl":
                assert len(found) - 1 == min(map(len, held))
        if all(any(witness <= lanes for witness in some) for some in options):
            plan = lean_plan_data(instance, Plan(frozenset(lanes)))
            assemble(instance, plan, None)
            assert set(map(tuple, plan["lanes"])) == {lane for way in plan["witnesses"] for lane in pairwise(way)}


def test_walks_that_meet_themselves_agree_with_brute_force():
    rng = random.Random(2)
    for _ in range(300):
        edges = [edge for edge in permutations("abcdef", 2) if rng.random() < 0.4]
        commodity = {"source": "a", "destination": "f"}
        data = {"problem": "md-rspp-pl", "path_length": 5, "edges": edges, "commodities": [commodity]}
        instance = certsort.Instance.from_dict(data)
        lanes = {lane for lane in permutations("abcdef", 2) if rng.random() < 0.3} - {("a", "f")}
        found = WitnessFinder(Network(instance, Unmetered()), sorted(lanes)).witness(instance.commodities[0])
        assert bool(found) == any(witness <= lanes for witness in oracle.witnesses(data, commodity)), (edges, lanes)


def test_a_generous_path_length_does_not_list_every_base_path():
    """The shortest walk s > x > m > x > t meets itself, and the clique has more base paths than could be listed."""
    clique = [f"k{index}" for index in range(30)]
    edges = ["sx", "xm", "mx", "xt", ("m", "k0"), ("k1", "t"), *permutations(clique, 2)]
    data = {"problem": "md-rspp-pl", "path_length": 25, "edges": list(map(list, edges))}
    instance = certsort.Instance.from_dict(data | {"commodities": [{"source": "s", "destination": "t"}]})
    plan = Plan(frozenset([("s", "m"), ("m", "t")]))
    assert lean_plan_data(instance, plan)["base_paths"] == [["s", "x", "m", "k0", "k1", "t"]]
