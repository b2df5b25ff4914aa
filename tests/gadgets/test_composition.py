import random
from collections import Counter
from itertools import pairwise

import pytest

from certsort import Instance
from certsort.engines.methods import sat
from certsort.engines.progress import Bounds
from certsort.families import parcel_network
from certsort.formats.formulas.dimacs import read_dimacs
from certsort.gadgets.lemmas import composition
from certsort.gadgets.lemmas.shapes import find_gadgets
from certsort.model.outcomes import Plan
from certsort.proofs.certificates import certify
from certsort.reductions import lookup
from tests.reductions.sources import UNSAT, models, renamed

THEOREMS = ("3sat-to-rspp-pl", "3sat-to-spp")


def returned(generator):
    while True:
        try:
            next(generator)
        except StopIteration as stop:
            return stop.value


def verified(instance, found):
    parts = {"lanes": found.lanes} if isinstance(found, Plan) else {"refutation": found}
    return certify(instance, **parts)[1].answer


def random_gadgets(rng):
    """Copies of a few random shapes, plugged into a few shared facilities."""
    shared, routes = [f"shared{n}" for n in range(rng.randint(2, 5))], []
    for shape in range(rng.randint(1, 3)):
        inner = ["a", "b", 0, 1][: rng.randint(3, 4)]
        rng.shuffle(inner)
        ways = [
            ["s", *(f for f in inner if rng.random() < 0.6), f"t{rng.randrange(5)}"] for _ in range(rng.randint(2, 5))
        ]
        for copy in range(rng.randint(1, 4)):
            plugs = rng.sample(shared, 2)
            routes += [[plugs[f] if f in (0, 1) else f"{shape}.{copy}.{f}" for f in way] for way in ways]
    routes += [[f, f"{f}.own"] for f in shared if rng.random() < 0.3]
    data = {"problem": rng.choice(["md-spp", "md-spp", "md-rspp-pl", "md-rspp"]), "target": rng.choice([1, 2, 2, 2, 3])}
    data["capacities"] = {f: rng.choice([0, 1, 3, None]) for route in routes for f in route if rng.random() < 0.05}
    data["commodities"] = [{"source": route[0], "destination": route[-1]} for route in routes]
    if data["problem"] == "md-spp":
        data["commodities"] = [item | {"route": route} for item, route in zip(data["commodities"], routes)]
    else:
        data["edges"] = [edge for route in routes for edge in pairwise(route)]
    return Instance.from_dict(data | ({"path_length": 4} if data["problem"] == "md-rspp-pl" else {}))


def test_random_gadgets_get_the_answer_of_a_solver_on_the_whole_instance_and_the_checker_agrees(rounds=100, seed=0):
    rng, answers = random.Random(seed), Counter()
    for _ in range(rounds):
        instance = random_gadgets(rng)
        if gadgets := find_gadgets(instance, instance.target):
            found = returned(composition.decide(instance, instance.target, gadgets))
            assert isinstance(found, Plan) == isinstance(sat.attempt(instance, instance.target), Plan)
            answers[verified(instance, found)] += 1
    assert answers.keys() == {"yes", "no"} and min(answers.values()) > 12


@pytest.mark.parametrize("name", THEOREMS)
def test_both_theorems_are_settled_whatever_the_names_and_the_order(name):
    no = read_dimacs(UNSAT)
    for clauses in (no, no[1:], [[1, 2], [-1], [-2]], [[1, 2], [-1]]):
        instance = renamed(lookup(name).reduce(clauses), random.Random(1))
        assert composition.suits(instance)
        assert len({gadget.shape for gadget in find_gadgets(instance, instance.target)}) == 2
        found = next(filter(None, composition.search(instance, Bounds(instance.target))))
        assert verified(instance, found) == ("yes" if models(clauses) else "no")


@pytest.mark.parametrize(("name", "least"), list(zip(THEOREMS, (3, 5))))
def test_without_a_target_the_search_rises_to_the_least(name, least):
    instance, bounds = lookup(name).reduce(read_dimacs(UNSAT)).with_target(None), Bounds(None)
    for event in composition.search(instance, bounds):
        bounds.record(instance, event)
    assert (bounds.lower, bounds.upper) == (least, least)


@pytest.mark.parametrize("commodities", [50, 500, 5000])
def test_a_hub_network_is_turned_away(commodities):
    assert not composition.suits(Instance.from_dict(parcel_network(commodities)))
