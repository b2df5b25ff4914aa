"""A NO whose reason is small gets a certificate, however large its network, and a YES never gets one."""

import json
import random
from collections import Counter
from itertools import product
from pathlib import Path

import pytest

import certsort
from certsort import families
from certsort.engines.methods import sat
from certsort.engines.methods.paper import at_unit_target
from certsort.engines.presolve import refining
from certsort.engines.progress import Bounds
from certsort.model.outcomes import Refutation
from certsort.proofs.certificates import certify
from tests import oracle
from tests.algorithms import questions
from tests.checker.builders import free
from tests.checker.shortcuts import roomy_instance

STORED = sorted((Path(__file__).parents[2] / "cases" / "proofs").iterdir())


def rules(certificate):
    refutation = certificate["refutation"]
    return [rule["rule"] for rule in [*refutation.get("steps", ()), refutation["proof"]]]


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.name)
def test_a_stored_no_is_certified_by_its_own_method_and_by_auto(path):
    instance = certsort.read(path)
    for method in (path.name.split(".")[1], "auto"):
        assert certsort.solve(instance, method, time_limit=60).answer == "no"


def test_unit_target_writes_the_proof_of_every_no_itself():
    rng, seen = random.Random(1), Counter()
    for _ in range(600):
        instance = certsort.Instance.from_dict(questions.unit_target(rng))
        found = next((e for e in at_unit_target(instance, Bounds(instance.target)) if isinstance(e, Refutation)), None)
        assert (found is None) == certsort.decide(instance, "unit-target"), instance.to_dict()
        if isinstance(found, Refutation):
            certificate, verdict = certify(instance, refutation=found)
            assert verdict.answer == "no"
            seen.update(rules(certificate))
    assert seen["ties"] > 150 and seen.keys() <= {"ties", "counting"}


@pytest.mark.parametrize(
    ("method", "data", "step"),
    [
        ("unit-target", lambda: families.rings(2000, False), "ties"),
        ("kernel", lambda: families.circular_orders(6, 2000, False), "bypass"),
        ("ramsey", lambda: families.corridors(600, False, shuffled=True), "merge"),
        ("colour-coding", lambda: families.layers(5, 1, 200), "pool"),
    ],
    ids=["rings", "circular orders", "corridors", "hubs"],
)
def test_the_proof_does_not_grow_with_the_network(method, data, step):
    certificate = certsort.solve(data(), method, time_limit=60).certificate
    assert (certificate["answer"], certificate["version"]) == ("no", 2) and step in rules(certificate)
    assert len(json.dumps(certificate["refutation"]["proof"])) < 50_000


@pytest.mark.parametrize("problem", oracle.PROBLEMS)
def test_sketches_refute_most_targets_below_the_least_and_never_that_one(problem):
    rng, seen = random.Random(problem), Counter()
    for _ in range(60):
        data = roomy_instance(rng, problem)
        if not data["commodities"] or not (least := oracle.least_target(data)):
            continue
        instance, bounds = certsort.Instance.from_dict(data), Bounds(None)
        for event in refining.search(instance, bounds):
            if bounds.record(instance, event):
                assert certify(instance, refutation=event)[1].lower <= least, data
        seen["exact" if bounds.lower == least else "short"] += 1
    assert seen["exact"] > 2 * seen["short"] + 10


def test_a_certificate_that_needs_no_new_rule_has_version_1():
    certificate = certsort.solve(questions.routed(["ab", "ac"])).certificate
    assert (certificate["answer"], certificate["version"]) == ("optimal", 1)


def test_clauses_are_affordable_until_base_paths_abound():
    def complete(length):
        edges = [pair for pair in product("abcdefghijklmn", repeat=2) if pair[0] != pair[1]]
        return certsort.Instance.from_dict(free(edges, "ab", path_length=length))

    assert sat.is_affordable(complete(4)) and not sat.is_affordable(complete(13))
