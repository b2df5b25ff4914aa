"""The checks that need no oracle."""

import random
from collections import Counter

import pytest

import certsort
from certsort import Instance
from certsort.engines.methods import smt
from certsort.fuzz import assert_correct, fuzz, replay
from certsort.fuzz import confirmation as evidence
from certsort.fuzz.relations import alike, trivial_answer
from tests import oracle


@pytest.fixture
def no_z3(monkeypatch):
    monkeypatch.setattr(smt, "_question", None)


def decide(instance):
    return certsort.decide(instance, "sat")


def test_every_relation_and_trivial_answer_holds_by_brute_force():
    rng, changes, trivial = random.Random(0), Counter(), Counter()
    for _ in range(150):
        data = oracle.random_instance(rng, rng.choice(oracle.PROBLEMS), facilities=5)
        instance = Instance.from_dict(data).with_target(rng.randint(0, 2))
        truth = oracle.has_plan(data, instance.target)
        assert trivial_answer(instance) in (None, truth), data
        trivial[trivial_answer(instance)] += 1
        for change, other in alike(instance, truth):
            assert Instance.from_dict(other.to_dict()) == other
            assert oracle.has_plan(other.to_dict(), other.target) == truth, (change, data)
            changes[change] += 1
    assert len(changes) == 11 and min(trivial[True], trivial[False], trivial[None]) >= 10


def test_a_right_method_passes_on_larger_instances_without_z3(no_z3):
    sizes = []
    report = assert_correct(
        lambda instance: sizes.append(len(instance.facilities)) or decide(instance),
        oracle=False,
        problem="md-spp",
        examples=20,
    )
    assert max(sizes) > 30 and min(report.yes, report.no) >= 5


def by_name(instance):
    """Forgets the commodities of one facility, but keeps the trivial answers."""
    data = instance.to_dict()
    data["commodities"] = [commodity for commodity in data["commodities"] if commodity["source"] != "v1"]
    return decide(instance if trivial_answer(instance) is not None else data)


def by_parity(instance):
    return decide(instance) and (trivial_answer(instance) or len(instance.commodities) % 2 == 0)


def strict_when_free(instance):
    return decide(instance) and (trivial_answer(instance) or instance.problem != "md-rspp")


@pytest.mark.parametrize("method", [by_name, by_parity, strict_when_free])
def test_answers_that_do_not_fit_each_other_are_found_and_the_wrong_one_is_named(no_z3, method):
    finding = fuzz(method, oracle=False, facilities=12, commodities=12).finding
    instance = finding.instance
    truth = oracle.has_plan(instance.to_dict(), instance.target)
    assert method(instance) != truth and finding.kind == ("wrong-no" if truth else "wrong-yes")
    assert "found because" in finding.message and len(instance.commodities) <= 6
    assert certsort.check(instance, finding.certificate).answer == ("yes" if truth else "no")


def test_where_nothing_can_be_proved_the_finding_is_the_inconsistency_and_it_replays(no_z3, monkeypatch):
    def fail(*arguments):
        raise evidence.SolverFailed("out of memory")

    monkeypatch.setattr(evidence, "solve", fail)
    finding = fuzz(by_parity, oracle=False, facilities=12, commodities=12).finding
    assert finding.kind == "inconsistent" and finding.certificate is None
    assert replay(finding.instance, by_parity, oracle=False) == finding
