"""The rules of version 2 never refute what has a plan. With any one condition dropped, they do."""

import inspect
import random
from collections import Counter
from contextlib import suppress
from itertools import product

import pytest

from certsort.checker import Rejected, blockers, steps, ties
from tests import oracle
from tests.checker import shortcuts
from tests.checker.builders import cases, free, pool


def tight(rng, problem):
    """An instance and its least target, where a rule that loses any plan is most likely to lose the last."""
    while True:
        data = rng.choice([shortcuts.roomy_instance] * 3 + [oracle.random_instance])(rng, problem)
        if data["commodities"] and (least := oracle.least_target(data)) is not None:
            return data, least


def traits(data):
    limits = data.get("capacities", {}).values()
    stops = {stop for commodity in data["commodities"] for stop in (commodity["source"], commodity["destination"])}
    passed = {tail for tail, _ in data["edges"]} & {head for _, head in data["edges"]}
    found = {
        "a capacity": any(limit is not None for limit in limits),
        "a flexible facility": None in limits,
        "an end on the way": bool(stops & passed),
        "a cycle": any(oracle.simple_paths(data["edges"], head, tail) for tail, head in data["edges"]),
    }
    return [trait for trait, holds in found.items() if holds]


def hold_steps(rng, problem, seen):
    data, least = tight(rng, problem)
    for _ in range(6):
        with suppress(Rejected):
            left = shortcuts.after(data, least, [step := shortcuts.random_step(rng, data)])
            assert oracle.has_plan(left, least), (data, least, step)
            seen.update((step["rule"], trait) for trait in traits(data))


def hold_pools(rng, problem, seen):
    """Sources with one sort point each, which may well need two hubs, or the best of three."""
    hubs = "xyz"[: rng.randint(2, 3)]
    edges = [pair for pair in [*product("st", hubs), *product(hubs, "abcd")] if rng.random() < 0.8]
    ends = [(source, destination) for source in rng.choice(["s", "st"]) for destination in rng.sample("abcd", 2)]
    capacities = {"s": 1, "t": 1} | {hub: rng.choice([None, 1, 2, 3]) for hub in hubs if rng.random() < 0.4}
    data = free(edges, ends, capacities=capacities)
    if (least := oracle.least_target(data)) is not None:
        with suppress(Rejected):
            left = shortcuts.after(data, least, [pool(rng.sample(hubs, len(hubs)))])
            assert oracle.has_plan(left, least), (data, least)
            seen["pools"] += 1


def hold_ties(rng, problem, seen):
    data = rng.choice([shortcuts.roomy_instance, oracle.random_instance])(rng, problem)
    if proof := shortcuts.ties(data, 1):
        assert not oracle.has_plan(data, 1), (data, proof)
        seen.update(("ties", trait) for trait in traits(data))


def hold_arrivals(rng, problem, seen):
    data, _ = tight(rng, problem)
    network, names = shortcuts.network_of(data), sorted({name for edge in data["edges"] for name in edge})
    for commodity, listed in zip(network.instance.commodities, data["commodities"]):
        early = {name: rng.randrange(4) for name in names if rng.random() < 0.5}
        early |= {commodity.source: 0} if rng.random() < 0.8 else {}
        with suppress(Rejected):
            lanes = blockers.lanes_in_time(network, commodity, early)
            assert all(witness & lanes for witness in oracle.witnesses(data, listed)), (data, commodity, early)
            seen.update(("arrivals", trait) for trait in traits(data))


RUNS = {
    "steps on routes": (hold_steps, "md-spp", ["bypass", "merge"]),
    "steps with free routes": (hold_steps, "md-rspp", ["bypass", "merge", "pool"]),
    "steps with a path length": (hold_steps, "md-rspp-pl", ["bypass", "any_length"]),
    **{f"ties in {problem}": (hold_ties, problem, ["ties"]) for problem in oracle.PROBLEMS},
    "arrivals": (hold_arrivals, "md-rspp-pl", ["arrivals"]),
}


def test_no_plan_is_lost_where_hubs_are_scarce():
    rng, seen = random.Random(0), Counter()
    for _ in range(200):
        hold_pools(rng, "md-rspp", seen)
    assert seen["pools"] >= 30


@cases(RUNS)
def test_no_plan_is_lost(case):
    (hold, problem, rules), rng, seen = case, random.Random(0), Counter()
    for _ in range(300):
        hold(rng, problem, seen)
    assert len(seen) == 4 * len(rules) and min(seen.values()) >= 3, seen


# The function, a piece of its text, what takes its place, and the run that must then fail.
LAX = {
    "a bypass of ends": (steps.bypass, " - ends_of(instance)", "", "steps with free routes"),
    "a bypass of two sort points": (steps.bypass, "(0, 1)", "(0, 1, 2)", "steps on routes"),
    "a bypass of flexible facilities": (steps.bypass, "(0, 1)", "(0, 1, None)", "steps with a path length"),
    "a merge that is not flexible": (steps.merge, "dict.fromkeys(new.values())", "{}", "steps on routes"),
    "a pool of unlike blocks": (
        steps.pool,
        "for block in blocks}) > 1",
        "for block in blocks}) > 9",
        "pools",
    ),
    "a pool of one block": (steps.pool, "blocks[1 : len(instance.commodities)]", "[]", "pools"),
    "ties through two sort points": (ties.check_ties, "not in (0, 1)", "not in (0, 1, 2)", "ties in md-spp"),
    "ties past the goal": (ties.check_ties, " and there not in beyond", "", "ties in md-rspp"),
    "ties that remember too much": (ties.check_ties, "passed = set()  #", "pass  #", "ties in md-rspp"),
    "arrivals that start late": (
        blockers.lanes_in_time,
        "arrivals.get(source) != 0",
        "source not in arrivals",
        "arrivals",
    ),
    "arrivals that cannot be beaten": (blockers.lanes_in_time, " or start + onward[v] < arrivals[v]", "", "arrivals"),
    "arrivals with no edge to spare": (blockers.lanes_in_time, "<= most", "< most", "arrivals"),
}


@cases(LAX)
def test_a_plan_is_lost_by(monkeypatch, case):
    function, piece, instead, run = case
    source, made = inspect.getsource(function), {}
    assert source.count(piece) == 1
    exec(source.replace(piece, instead), function.__globals__, made)
    monkeypatch.setattr(function, "__code__", made[function.__name__].__code__)
    (hold, problem, _), rng = RUNS.get(run, (hold_pools, "md-rspp", [])), random.Random(0)
    with pytest.raises(AssertionError):
        for _ in range(3000):
            hold(rng, problem, Counter())
