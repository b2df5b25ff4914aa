"""Each search of `auto` alone, against Z3. CERTSORT_TEST_EXAMPLES sets the number of instances."""

import os
import random
from functools import cache
from itertools import count, islice

import pytest

import certsort
from certsort.engines import descent
from certsort.engines.bounds import branching, fans
from certsort.engines.bounds.pdhg import Relaxation
from certsort.engines.bounds.separation import Separator
from certsort.engines.compiled.arrays import reals
from certsort.engines.index import corridors as index
from certsort.engines.index.graph import Graph
from certsort.engines.plans import sub_mip
from certsort.engines.plans.balancing import Balancing
from certsort.engines.plans.weighting import Weighting
from certsort.engines.progress import Bounds
from certsort.families import parcel_network
from certsort.model.instance import real_commodities
from certsort.model.outcomes import Plan, Refutation
from certsort.proofs.certificates import certify
from tests.oracle import PROBLEMS, random_instance

EXAMPLES = int(os.environ.get("CERTSORT_TEST_EXAMPLES", 40))


@cache
def sample(problem):
    """Instances with their least target by Z3, which is None where no target works."""
    rng, found = random.Random(f"shortcuts {problem}"), []
    while len(found) < EXAMPLES:
        data = random_instance(rng, problem, facilities=8 if problem == "md-spp" else 6, commodities=22)
        if problem == "md-spp" and len(found) % 3 == 0:
            data = parcel_network(rng.randint(10, 40), rng.random())
            if rng.random() < 0.4:
                data["capacities"] = {name: rng.choice([None, 0, 1, 2]) for name in ("regional0", "warehouse0")}
        instance = certsort.Instance.from_dict(data)
        if len(instance.commodities) >= 5:
            possible = certsort.decide(instance.with_target(len(instance.facilities)), "smt")
            targets = (target for target in count() if certsort.decide(instance.with_target(target), "smt"))
            found.append((instance, next(targets) if possible else None))
    return found


def reached(instance, least, search):
    """Run a search for a while. The checker verifies all that it yields, and none of that may contradict Z3."""
    bounds = Bounds(None)
    for event in islice(search(instance, bounds), 400):
        if isinstance(event, Plan) and bounds.record(instance, event):
            assert least is not None and certify(instance, event.lanes)[1].upper >= least, instance.to_dict()
        elif isinstance(event, Refutation) and bounds.record(instance, event):
            verdict = certify(instance, refutation=event)[1]
            assert least is None or (verdict.answer != "infeasible" and verdict.lower <= least), instance.to_dict()
        if bounds.settled:
            break
    return bounds


def shares(problem, search):
    """How often the search meets the optimum from below, and from above."""
    runs = [(reached(instance, least, search), least) for instance, least in sample(problem)]
    runs = [(bounds, least) for bounds, least in runs if least]
    return [sum(getattr(bounds, side) == least for bounds, least in runs) / len(runs) for side in ("lower", "upper")]


def relaxed(instance):
    graph = Graph(instance, real_commodities(instance), False)
    corridors = index.Corridors(graph)
    list(corridors.build(index.Paths(graph, 10**6, 1000, 1000, (), 0), True))
    relaxation = Relaxation(Separator(corridors), list(range(len(graph.commodities))))
    list(branching.solved(relaxation, graph.ceiling(), 100))
    return relaxation


def test_fans():
    assert shares("md-spp", fans.search)[0] > 0.2


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_descent_meets_most_optima_from_both_sides(problem):
    below, above = shares(problem, lambda instance, bounds: islice(descent.search(instance, bounds), 100))
    assert below > 0.7 and above > 0.95


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("kind", [Balancing, Weighting])
def test_each_local_search_finds_most_optima_and_never_claims_less(kind, problem):
    met = []
    for instance, least in sample(problem):
        if not least:
            continue
        relaxation = relaxed(instance)
        corridors = relaxation.at
        for target in (least - 1, least):
            if kind is Balancing:
                local = Balancing(corridors, relaxation.values, relaxation.values, relaxation.prices, target, 0)
                list(local.begin())
            else:
                local = Weighting(corridors, reals(corridors.graph.size), 0)
                list(local.start(corridors.edges()))
                local.aim(target)
            if done := local.advance(100_000):
                lanes = local.lanes() if kind is Balancing else local.held()
                assert certify(instance, map(corridors.named, lanes))[1].upper == target == least
        met.append(done)
    assert len(met) > EXAMPLES / 3 and sum(met) > 0.8 * len(met)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_sub_mip_meets_most_optima_without_a_move_of_the_local_search(problem, monkeypatch):
    monkeypatch.setattr(sub_mip, "TIGHT", 1)
    monkeypatch.setattr(sub_mip, "EFFORT", 1)
    assert shares(problem, sub_mip.search)[1] > 0.5


def test_the_local_search_opens_a_hub_that_no_parcel_uses_yet():
    """From direct lanes alone, no single lane leads through the hub. The source's one sort point must go there."""
    instance = certsort.Instance.from_routes([["s", "hub", f"d{i}"] for i in range(4)], capacities={"hub": None})
    corridors = relaxed(instance).at
    local = Weighting(corridors, reals(corridors.graph.size), 0)
    list(local.start(corridors.among(("s", f"d{i}") for i in range(4))))
    local.aim(1)
    assert local.advance(100_000)
    assert set(map(corridors.named, local.held())) == {("s", "hub"), *(("hub", f"d{i}") for i in range(4))}


@pytest.mark.parametrize("problem", PROBLEMS)
def test_branch_and_bound_meets_most_optima_from_below(problem):
    assert shares(problem, branching.search)[0] > 0.8


def test_splits_close_a_gap_that_counting_leaves():
    """Hitting the edges of two triangles: half of each corner makes three, but it takes four whole corners."""
    routes = [[f"set {a}{b}", "hub", end] for a, b in ("xy", "yz", "zx") for end in (a, b, "common")]
    routes += [[f"set {a}{b}", "hub", end] for a, b in ("pq", "qr", "rp") for end in (a, b, "common")]
    commodities = [{"source": route[0], "destination": route[-1], "route": route} for route in routes]
    instance = certsort.Instance.from_dict({"problem": "md-spp", "commodities": commodities, "capacities": {"hub": 4}})
    assert not certsort.decide(instance.with_target(2), "smt")
    found = next(filter(None, branching.search(instance, Bounds(2))))
    assert found.data["proof"]["rule"] == "split"
    assert certify(instance.with_target(2), refutation=found)[1].answer == "no"


@pytest.mark.parametrize(("commodities", "seed"), [(600, 0), (1500, 1)])
def test_a_parcel_network_at_the_size_where_the_first_order_method_starts(commodities, seed):
    instance = certsort.Instance.from_dict(parcel_network(commodities, seed))
    result = certsort.solve(instance)
    assert certsort.check(instance, result.certificate).answer == "optimal"
    assert certsort.solve(instance.with_target(result.upper)).answer == "yes"
    assert certsort.solve(instance.with_target(result.upper - 1)).answer == "no"
