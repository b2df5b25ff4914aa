import json
import signal
import time
from collections import Counter

import networkx
import numpy
import pytest

import certsort
from certsort import BadInput, MethodDoesNotFit, Rejected
from certsort.algorithms import catalogue
from certsort.engines.methods import smt
from certsort.fuzz import assert_correct, fuzz, replay, shards
from certsort.fuzz.confirmation import received
from certsort.model.outcomes import NoPlan, Plan
from tests import oracle

TINY = {"facilities": 5, "commodities": 6}
FORK = {
    "problem": "md-rspp",
    "target": 2,
    "edges": [["a", "b"], ["a", "c"]],
    "commodities": [{"source": "a", "destination": end} for end in "bc"],
}
LANES = [("a", "b"), ("a", "c")]


def decide(instance):
    return certsort.decide(instance, "smt")


def asked(**options):
    instances = []
    report = fuzz(lambda instance: instances.append(instance.to_dict()) or decide(instance), **options)
    return instances, report


def test_a_seed_fixes_the_cases_and_another_seed_changes_them():
    first, again, other = (asked(examples=60, seed=seed)[0] for seed in (1, 1, 2))
    assert first == again != other and len(first) == 60


def test_cases_are_at_the_least_target_or_just_below_and_the_counts_are_true():
    instances, report = asked(examples=150, **TINY)
    gaps = Counter(
        None if (least := oracle.least_target(data)) is None else data["target"] - least for data in instances
    )
    assert min(gaps[0], gaps[-1]) >= 50
    yes = sum(count for gap, count in gaps.items() if gap is not None and gap >= 0)
    assert report.yes <= yes <= report.yes + report.trivial and report.no <= 150 - yes and report.examples == 150
    assert {data["problem"] for data in instances} == set(oracle.PROBLEMS)
    assert not any("capacities" in data for data in instances)


def test_the_options_narrow_the_cases():
    instances, _ = asked(examples=50, problem="md-spp", target=2, capacities=True, facilities=7, commodities=8)
    assert {(data["problem"], data["target"]) for data in instances} == {("md-spp", 2)}
    assert max(len(data["commodities"]) for data in instances) <= 8
    assert max(len({name for edge in data["edges"] for name in edge}) for data in instances) <= 7
    assert {None, 1} <= {most for data in instances for most in data.get("capacities", {}).values()}


@pytest.mark.parametrize("method", [*catalogue.NAMES, "exhaustive"])
def test_each_of_our_methods_gets_cases_that_fit_and_a_quarter_are_real_nos(method):
    report = assert_correct(method, examples=50, jobs=1)
    assert report.skipped == 0 and min(report.yes, report.no) >= 13


@pytest.mark.parametrize(
    ("value", "kind"),
    [
        (True, None),
        (numpy.True_, None),
        (LANES, None),
        ([*LANES, ["a", "b"]], None),
        (networkx.DiGraph(LANES), None),
        (False, "wrong-no"),
        (None, "wrong-no"),
        ([], "bad-plan"),
        ([*LANES, ("b", "c")], "bad-plan"),
        ([*LANES, ("b", "b")], "bad-plan"),
        ([*LANES, ("nowhere", "b")], "bad-plan"),
        ("no", "bad-output"),
        (1, "bad-output"),
        (["ab", "ac"], "bad-output"),
        ({"a": "b"}, "bad-output"),
    ],
)
def test_what_a_function_may_return(value, kind):
    assert getattr(replay(FORK, lambda instance: value), "kind", None) == kind


def test_a_plan_with_too_many_lanes_is_a_finding():
    finding = replay(FORK | {"edges": [["a", "b"], ["b", "c"]], "target": 1}, lambda instance: LANES)
    assert finding.kind == "bad-plan" and "needs target 2" in finding.message and "a > b, a > c" in str(finding)


def test_a_core_that_has_a_plan_is_a_finding():
    def forgetful(instance):
        found = smt.decide(instance)
        return found if isinstance(found, Plan) else NoPlan(found.core[1:])

    assert fuzz(forgetful).finding.kind == "bad-core"


def test_shrinking_stays_with_the_same_exception():
    def fragile(instance):
        if len(instance.commodities) >= 4:
            raise KeyError("\x1b[2J")
        if seen:
            raise ValueError
        return decide(instance)

    def noting(instance):
        try:
            return fragile(instance)
        except KeyError:
            seen.append(instance)
            raise

    seen = []
    finding = fuzz(noting).finding
    assert finding.kind == "crash" and "KeyError" in finding.message and "in fragile" in finding.message
    assert len(finding.instance.commodities) == 4 and "\x1b" not in str(finding)


def test_a_hang_in_this_process_is_a_finding_and_an_earlier_alarm_is_kept():
    def stubborn(instance):
        while instance.commodities:
            try:
                time.sleep(60)
            except Exception:
                continue
        return True

    handler, timer = signal.signal(signal.SIGALRM, signal.SIG_IGN), signal.setitimer(signal.ITIMER_REAL, 900)
    try:
        finding = replay(FORK, stubborn, time_limit=0.05)
        assert signal.getsignal(signal.SIGALRM) == signal.SIG_IGN and signal.getitimer(signal.ITIMER_REAL)[0] > 600
    finally:
        signal.setitimer(signal.ITIMER_REAL, *timer)
        signal.signal(signal.SIGALRM, handler)
    assert finding.kind == "hang" and finding.certificate["answer"] == "yes"


def test_a_failure_that_does_not_repeat_is_still_reported():
    calls = iter(range(10**6))
    finding = fuzz(lambda instance: decide(instance) != (next(calls) == 5)).finding
    assert finding.kind in ("wrong-yes", "wrong-no") and not finding.repeats and "Asked again" in str(finding)


def test_assert_correct_shows_the_counterexample():
    with pytest.raises(AssertionError, match=r'(?s)wrong-yes.*"commodities"'):
        assert_correct(lambda instance: True)


def test_a_method_that_declines_everything_does_not_pass(monkeypatch):
    monkeypatch.setattr(shards, "PATIENCE", 20)

    def declines(instance):
        raise MethodDoesNotFit("no")

    with pytest.raises(AssertionError, match=r"too few.* 0 cases .* skipped"):
        assert_correct(declines, facilities=3, commodities=1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "either a method or a command"),
        ({"method": "sat", "command": "true"}, "either a method or a command"),
        ({"method": "simplex"}, "no method 'simplex'"),
        ({"method": "kernel", "problem": "md-rspp"}, "is for md-spp"),
        ({"method": "ramsey", "target": 1}, "not for target 1"),
        ({"method": "sat", "problem": "spp"}, "no problem 'spp'"),
        ({"method": "sat", "problem": "md-spp", "shape": "unroutable"}, "brings its route"),
        ({"method": "sat", "examples": 0}, "examples"),
        ({"method": "sat", "facilities": 1}, "facilities"),
        ({"method": "sat", "time_limit": float("nan")}, "time limit"),
        ({"method": decide, "jobs": 2}, "module:function"),
        ({"command": "'open"}, "cannot read the command"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(BadInput, match=message):
        fuzz(**options)


def test_a_finding_that_its_certificate_does_not_bear_out_is_rejected_on_arrival():
    good = replay(FORK, lambda instance: False).to_dict()
    assert received(json.loads(json.dumps(good)), oracle=True).kind == "wrong-no"
    for change in (
        {"kind": "wrong-yes"},
        {"kind": "surprise"},
        {"certificate": None},
        {"instance": FORK | {"target": 1}},
        {"instance": {}},
        {"kind": "bad-plan", "lanes": LANES},
        {"lanes": [1]},
    ):
        with pytest.raises(Rejected):
            received(good | change, oracle=True)


def test_a_stopped_campaign_resumes_and_can_be_extended(tmp_path):
    def stop(report):
        raise KeyboardInterrupt

    options = {"method": "tests.fuzz.methods:right", "jobs": 1, **TINY}
    journal = tmp_path / "journal"
    with pytest.raises(KeyboardInterrupt):
        fuzz(examples=100, journal=journal, progress=stop, **options)
    assert len(journal.read_text().splitlines()) == 2
    assert fuzz(examples=120, journal=journal, **options) == fuzz(decide, examples=120, **TINY)
    assert [json.loads(line)["key"] for line in journal.read_text().splitlines()[1:]] == ["0+50", "1+50", "2+20"]
    with pytest.raises(BadInput, match="its seed is 0"):
        fuzz(seed=1, journal=journal, **options)


def test_a_journal_is_not_believed_about_a_finding_or_about_changed_code(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text("def decide(instance):\n    return True\n")
    options = {"method": "mine:decide", "jobs": 1, "journal": tmp_path / "journal"}
    report = fuzz(**options)
    options["journal"].write_text(options["journal"].read_text().replace("wrong-yes", "wrong-no"))
    assert fuzz(**options) == report and report.finding.kind == "wrong-yes"
    (tmp_path / "mine.py").write_text("def decide(instance):\n    return False\n")
    with pytest.raises(BadInput, match="its code is"):
        fuzz(**options)
