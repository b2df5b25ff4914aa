"""The extracted program, on the cases that the Python checker is tested on, and on large and odd ones."""

import json
import subprocess

import pytest

from certsort.checker import Rejected
from certsort.checker.__main__ import main
from certsort.verified.running import run
from tests.checker import test_version1, test_version2, test_version3
from tests.checker.builders import counting, cut, no, routed, yes
from tests.checker.hostile import chain
from tests.checker.inputs import test_instances
from tests.checker.rules import test_additions, test_plans, test_refutations, test_shortcuts, test_verdicts
from tests.verified.comparison import campaign, compare

PAIR = routed("ab ac")
BOTH = counting(cut(0, "a"), cut(1, "a"))


def alone(program, folder, instance, certificate):
    """Run the program as a user would, on two texts or values."""
    for name, value in ("instance.json", instance), ("proof.json", certificate):
        (folder / name).write_text(value if isinstance(value, str) else json.dumps(value), "utf-8", "surrogateescape")
    return subprocess.run([program, "instance.json", "proof.json"], cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize("version", [test_version1, test_version2, test_version3], ids=["1", "2", "3"])
def test_the_frozen_samples_verify(program, version):
    assert {compare(program, *version.sample(name)) for name in version.NAMES} == {"accepted"}


def test_each_good_proof_is_accepted(program):
    good = [case for case, _ in (*test_plans.GOOD.values(), *test_additions.GOOD.values())]
    good += [*test_refutations.GOOD.values(), *test_shortcuts.GOOD.values()]
    assert {compare(program, *case) for case in good} == {"accepted"}


@pytest.mark.parametrize("rules", [test_plans, test_refutations, test_shortcuts, test_additions, test_verdicts])
def test_each_way_to_be_wrong_is_rejected(program, rules):
    outcomes = {name: compare(program, *case) for name, (case, _) in rules.BAD.items()}
    assert "rejected" in outcomes.values() and "accepted" not in outcomes.values()


def test_each_malformed_instance_is_bad_input(program, tmp_path):
    for name, (data, message) in test_instances.BAD.items():
        if "CERTSORT_MAX" not in message and "a huge number" not in message:
            done = alone(program, tmp_path, json.dumps(data), {})
            assert (done.returncode, done.stderr[:21]) == (2, "error: instance.json:"), name


def test_both_checkers_agree_after_damage(program):
    tally = campaign(program, 0, 700, tries=2)
    steps = ("bypass", "any_length", "merge", "pool")
    rules = ("plan", "counting", "splits", "resolution")
    version3 = [f"{question} {rule}" for question in ("extra", "fixed") for rule in rules]
    for kind in (*rules, "ties", "arrivals", "order", *steps, *version3):
        assert tally["none", kind, "accepted"] and tally["certificate", kind, "rejected"], kind


@pytest.mark.parametrize("number", [2**31, 2**62 - 1, 2**62, 2**63, 2**64 + 1, 10**99 - 1])
def test_numbers_are_exact_beyond_a_machine_word(program, number):
    assert run(program, *yes(PAIR, "ab ac", "ab ac", target=number)) == ("yes", 0, 2, number)
    assert run(program, *no(PAIR | {"capacities": {"a": 1}}, number, BOTH)) == ("no", number + 1, None, number)
    assert isinstance(run(program, *no(PAIR, number + 1, BOTH)), Rejected)
    assert run(program, *no(PAIR, 1, counting(cut(0, "a", number + 1), cut(1, "a", 1)))).answer == "no"


@pytest.mark.parametrize("wrap", [2**63, 2**64, 5 * 2**63])
def test_a_long_integer_does_not_wrap_round(program, tmp_path, wrap):
    roomy = PAIR | {"capacities": {"a": wrap + 1}}
    assert alone(program, tmp_path, *no(roomy, None, BOTH)).returncode == 1
    apart = routed([("a", 5), ("a", wrap + 5)])
    assert alone(program, tmp_path, *yes(apart, [("a", 5)], [("a", 5)], target=1)).returncode == 1


@pytest.mark.parametrize(
    "names", [("é", "e\u0301"), ("\uffff", "😀"), ("\ud800", "\ud801"), ("", "\0"), (7, "07"), (-(10**30), 10**30)]
)
def test_names_that_differ_stay_apart_and_keep_their_order(program, names):
    for order in (names, names[::-1]):
        data = routed([("a", name) for name in order])
        first, second = sorted(map(str, names))
        blockers = [{"commodity": 0, "cut": ["a"]}, {"commodity": 1, "cut": ["a"]}]
        hints = "1 3 4 2" if str(order[0]) == first else "2 3 4 1"  # the counter takes the lanes in sorted order
        proof = {"rule": "resolution", "reachability": [], "blockers": blockers, "lrat": [f"9 0 {hints} 0"]}
        assert compare(program, *no(data, 1, proof)) == "accepted"
        assert compare(program, *yes(data, [("a", first)], [("a", first)])) == "rejected"
        assert compare(program, *yes(data, [("a", first), ("a", second)], [("a", first), ("a", second)])) == "accepted"


def test_100000_commodities_need_no_more_stack(program):
    star = [("hub", leaf) for leaf in chain(100_000)]
    data, certificate = no(routed(star), 99_999, counting(*(cut(number, ["hub"]) for number in range(100_000))))
    certificate |= {"target": None, "answer": "optimal", "plan": {"lanes": star, "witnesses": star}}
    assert run(program, data, certificate) == ("optimal", 100_000, 100_000, None)


@pytest.mark.parametrize(
    ("before", "name", "python", "verified"),
    [
        ("\ufeff", '"b"', 0, 2),
        ("", '"\udcff"', 2, 0),
        ("", r'"\ud800"', 0, 0),
        ("/* a comment */", '"b"', 2, 2),
        ("", '"\t"', 2, 2),
    ],
    ids=["byte-order mark", "bad UTF-8", "half a pair", "comment", "raw tab"],
)
def test_the_json_parsers_differ_as_the_page_says(program, tmp_path, before, name, python, verified):
    texts = [before + json.dumps(value).replace('"b"', name) for value in no(PAIR, 1, BOTH)]
    assert alone(program, tmp_path, *texts).returncode == verified
    assert main([str(tmp_path / "instance.json"), str(tmp_path / "proof.json")])[0] == python


def test_alone_it_prints_a_verdict_or_one_line_and_has_the_statuses_of_certsort(program, tmp_path):
    plan = yes(PAIR, "ab ac", "ab ac", target=2)[1]
    unsettled = plan | {"target": 1, "answer": "unknown"}
    for certificate, status, output, complaint in [
        (plan, 0, '{"answer": "yes", "lower": 0, "upper": 2, "target": 2}\n', ""),
        (unsettled, 3, '{"answer": "unknown", "lower": 0, "upper": 2, "target": 1}\n', ""),
        (no(PAIR, 2, BOTH)[1], 1, "", "rejected: proof.json: the refutation is not valid\n"),
        ('{"version": 1, "version": 1}', 1, "", "rejected: proof.json: expected an object, with no key repeated\n"),
    ]:
        done = alone(program, tmp_path, PAIR, certificate)
        assert (done.returncode, done.stdout, done.stderr) == (status, output, complaint)
    for text in ("", '{"version": 1', "{} {}"):
        done = alone(program, tmp_path, PAIR, text)
        assert done.returncode == 2 and done.stderr.startswith("error: proof.json: not JSON")
