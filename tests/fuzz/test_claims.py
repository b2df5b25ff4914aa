"""Optimisers, bounds, approximations and rules. The least numbers come from the brute force."""

import json
import math
import os
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

import certsort
from certsort import BadInput, Instance, Rejected
from certsort.cli import cli
from certsort.fuzz import assert_correct, fuzz, replay
from certsort.fuzz.claims import read_claim
from certsort.fuzz.confirmation import received
from tests import oracle

TINY = {"facilities": 5, "commodities": 5, "examples": 30}
FAN = Instance.from_routes(map(list, ["ahb", "ahc", "ahd"]))  # its least target is 2
DIRECT = [["a", end] for end in "bcd"]
BEST = [["a", "b"], ["a", "h"], ["h", "c"], ["h", "d"]]


def least(instance):
    return oracle.least_target(instance.to_dict())


@pytest.mark.parametrize(
    ("claims", "right", "too_low", "too_high"),
    [
        ("optimum", [2, 2.0, BEST], [1], [3, DIRECT, None, math.inf]),
        ("lower-bound", [0, 1.5, 2.0000001], [], [2.1, DIRECT]),
        ("upper-bound", [2, 99, DIRECT, None], [1.9], []),
        ("within:+1", [2, 3, DIRECT], [1], [4, None]),
        ("within:2x", [4], [1], [5]),
        ("within:1.5x+2", [5], [0], [6]),
    ],
)
def test_which_numbers_a_claim_allows(claims, right, too_low, too_high):
    for kind, values in (None, right), ("too-low", too_low), ("too-high", too_high):
        for value in values:
            finding = replay(FAN, lambda instance, value=value: value, claims=claims)
            assert getattr(finding, "kind", None) == kind, value
            assert kind is None or certsort.check(FAN, finding.certificate)[:3] == ("optimal", 2, 2)


@pytest.mark.parametrize(
    ("value", "kind"), [(True, "bad-output"), (math.nan, "bad-output"), ("2", "bad-output"), (BEST[1:], "bad-plan")]
)
def test_what_is_no_number(value, kind):
    assert replay(FAN, lambda instance: value, claims="optimum").kind == kind


@pytest.mark.skipif(os.name != "posix", reason="commands run on POSIX only")
@pytest.mark.parametrize(
    ("claims", "printed", "kind"),
    [
        ("optimum", "thinking\n2", None),
        ("optimum", json.dumps(DIRECT), "too-high"),
        ("optimum", '{"answer": "optimal", "upper": 1}', "too-low"),
        ("optimum", "infeasible", "too-high"),
        ("optimum", "yes", "bad-output"),
        ("equivalent", json.dumps(FAN.with_target(3).to_dict()), None),
        ("equivalent", json.dumps(FAN.with_target(1).to_dict()), "not-equivalent"),
        ("equivalent", json.dumps(FAN.to_dict()), "bad-output"),
        ("equivalent", "no", "wrong-no"),
    ],
)
def test_what_a_program_may_print(claims, printed, kind):
    finding = replay(FAN.with_target(2), command=shlex.join(["sh", "-c", 'echo "$0"', printed]), claims=claims)
    assert getattr(finding, "kind", None) == kind


def test_an_approximation_passes_with_its_worst_ratio_and_fails_as_an_optimiser():
    seen = []

    def one_more(instance):
        assert instance.target is None
        seen.append(least(instance))
        return seen[-1] + 1

    report = assert_correct(one_more, claims="within:+1", **TINY)
    assert report.worst_ratio == max((number + 1) / number for number in seen if number)
    assert "worst ratio to the least target: 2" in str(report)
    finding = fuzz(one_more, claims="optimum", **TINY).finding
    assert finding.kind == "too-high" and finding.number == least(finding.instance) + 1
    for change in {"number": finding.number - 1}, {"kind": "too-low"}, {"certificate": None}:
        with pytest.raises(Rejected):
            received(finding.to_dict() | change, read_claim("optimum"), oracle=True)


def test_a_wrong_rule_is_saved_with_both_instances_and_both_certificates(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text("def rule(instance):\n    return instance.with_target(instance.target + 1)\n")
    result = CliRunner().invoke(cli, ["fuzz", "mine:rule", "--claims", "equivalent", "--jobs", "1", "-o", "bug.json"])
    assert result.exit_code == 1 and "it turns a NO into a YES" in result.stdout
    for stem, answer in ("bug", "no"), ("bug.other", "yes"):
        certificate = json.loads(Path(f"{stem}.certificate.json").read_text())
        assert certsort.check(certsort.read(f"{stem}.json"), certificate).answer == answer
    assert "--claims=equivalent" in Path("bug.replay.sh").read_text()


def test_a_rule_that_never_acts_passes_with_a_warning():
    with pytest.warns(UserWarning, match="the rule changed only 0"):
        assert_correct(lambda instance: instance, claims="equivalent", **TINY)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"claims": "best"}, "no claim 'best'"),
        ({"claims": "within:"}, "no claim"),
        ({"claims": "within:0.5x"}, "at least 1"),
        ({"claims": "optimum", "target": 2}, "does not go with --target"),
        ({"claims": "optimum", "oracle": False}, "does not go with --no-oracle"),
    ],
)
def test_bad_claims_are_refused(options, message):
    with pytest.raises(BadInput, match=message):
        fuzz(least, **options)


def test_the_least_extra_respects_room():
    def fewest(instance, **changes):
        return oracle.least_extra(instance.to_dict() | changes, instance.target)

    assert fuzz(fewest, claims="least-extra", **TINY).finding is None
    finding = fuzz(lambda instance: fewest(instance, room={}), claims="least-extra").finding
    assert finding.kind == "too-low" and finding.instance.room
    assert certsort.check(finding.instance, finding.certificate).upper == fewest(finding.instance)


def test_an_exhaustive_run_takes_a_claim():
    listed = {"exhaustive": True, "problem": "md-spp", "facilities": 3, "commodities": 3}
    assert fuzz(least, claims="optimum", **listed).covered.startswith("all ")
    finding = fuzz(lambda instance: min(least(instance), 1), claims="optimum", **listed).finding
    assert finding.kind == "too-low" and (len(finding.instance.commodities), least(finding.instance)) == (2, 2)


def test_a_journal_is_for_one_claim_and_for_fixed_lanes_or_none(tmp_path):
    options = TINY | {"examples": 1, "jobs": 1, "journal": tmp_path / "log"}
    fuzz("tests.fuzz.methods:right", **options)
    for name, value in ("claims", "optimum"), ("fixed_lanes", True):
        with pytest.raises(BadInput, match=f"another campaign: its {name}"):
            fuzz("tests.fuzz.methods:right", **options, **{name: value})
