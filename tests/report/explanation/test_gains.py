"""Explaining the least extra, and instances with fixed lanes."""

import random
from collections import Counter

import pytest

import certsort
from tests import oracle
from tests.report.explanation.test_explain import assert_minimal, explained, words
from tests.report.samples import fan, routed

TWO_FANS = routed(["ab", "ac", "ad", "xy", "xz"], capacities={"a": 1, "x": 1})
FORK = routed(["ahb", "ahc"], target=1)  # a or h needs two lanes


def why_extra(data, time_limit=600):
    return certsort.explain(data, certsort.solve(data, minimize="extra"), time_limit=time_limit)


def test_every_bottleneck_is_shown_with_what_it_must_gain(tmp_path):
    why = why_extra(TWO_FANS)
    assert (why.bottleneck, why.added, why.must_gain) == (("a", "x"), {"a": 2, "x": 1}, {"a": 2, "x": 1})
    assert words(why).startswith("Verified: your sort points are not enough: 3 more are needed.")
    assert "a 1 2 2 x 1 1 1 whole network 3 3 There is no other place for any of the 3." in words(why)
    certsort.write_report(TWO_FANS, why.certificate, tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text("utf-8")
    assert "<h1>Your sort points are not enough: 3 more are needed.</h1>" in page
    assert "<td>a</td><td>1</td><td>2</td><td>2</td>" in page


def test_a_sort_point_that_could_go_elsewhere_is_not_a_must():
    assert list(why_extra(FORK).must_gain.values()) == [0]
    assert why_extra(FORK | {"room": {"a": 0}}).must_gain == {"h": 1}


def test_without_time_no_gain_is_claimed():
    why = why_extra(TWO_FANS, time_limit=0)
    assert why.must_gain == {"a": 0, "x": 0} and "0 to 2" in words(why) and "not settled in the time" in words(why)


def test_a_plan_without_a_proof_gets_the_gains_that_can_still_be_proved():
    certificate = certsort.solve(TWO_FANS, minimize="extra").certificate | {"answer": "unknown"}
    del certificate["refutation"]
    assert "whole network 3 0 to 3" in words(certsort.explain(TWO_FANS, certificate, time_limit=0))
    assert certsort.explain(TWO_FANS, certificate, time_limit=600).must_gain == {"a": 2, "x": 1}


@pytest.mark.parametrize(
    ("data", "sentence"),
    [
        (fan("h", "ab", forbidden=[["h", "a"]]), "Every way from h to a takes a forbidden lane: h to a."),
        (FORK | {"required": [["a", "b"], ["a", "c"]]}, "a has 1 sort point, and 2 required lanes."),
        (routed(["ahb", "ac"], target=1, required=[["a", "h"]]), "out of a, which has 0 free sort points"),
        (FORK, "solve with --target 1 --minimize extra."),
    ],
)
def test_a_no_names_the_fixed_lanes_that_cause_it(data, sentence):
    assert sentence in words(explained(data))


def test_too_little_room_is_given_as_the_cause():
    text = words(why_extra(TWO_FANS | {"room": {"a": 1}}))
    assert "however many are added where there is room" in text and "--minimize" not in text


@pytest.mark.parametrize("problem", oracle.PROBLEMS)
def test_gains_and_cores_agree_with_brute_force(problem, tmp_path, cases=25, seed=3):
    rng, seen = random.Random(seed), Counter()
    for _ in range(cases):
        data = oracle.with_restrictions(rng, oracle.random_instance(rng, problem)) | {"target": rng.randint(0, 1)}
        method = rng.choice(["auto", "auto", "sat"])
        for minimize in "target", "extra":
            result = certsort.solve(data, method, minimize=minimize)
            certsort.write_report(data, result, tmp_path / "page.html", time_limit=0)
            why = certsort.explain(data, result, time_limit=600)
            assert why.text(full=True) and certsort.check(data, why.certificate) == why.verdict
            if minimize == "target" and why.core:
                assert_minimal(data, why)
                seen["core"] += 1
        for name, gain in why.must_gain.items():
            rooms = (data | {"room": data.get("room", {}) | {name: room}} for room in range(gain + 1))
            fits = [oracle.has_plan(tight, data["target"], extra=result.upper) for tight in rooms]
            assert fits == [False] * gain + [True]
            seen["gain"] += 1
    assert min(seen["core"], seen["gain"]) >= 4
