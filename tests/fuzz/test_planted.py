"""The fuzzer finds real mistakes. `python -m tests.benchmarks.planted_bugs` measures how soon, with no hints."""

import json
from itertools import permutations
from pathlib import Path

import pytest

import certsort
from certsort.fuzz import assert_correct, fuzz, replay
from docs.examples import printed
from tests import oracle
from tests.fuzz import planted

# The hints only keep this test quick.
HINTS = {
    "same_ends_merged": {"problem": "md-spp"},
    "through_stops_skipped": {"problem": "md-spp", "shape": "shared-routes", "target": 2},
    "long_lanes_missed": {"problem": "md-spp", "shape": "dense"},
    "one_lane_a_destination": {"problem": "md-spp"},
    "plan_reduced": {},
    "base_path_may_repeat": {"problem": "md-rspp-pl"},
    "shortest_paths_only": {"problem": "md-rspp-pl"},
    "terminals_only": {"problem": "md-rspp", "target": 2},
    "cycle_serves_itself": {"problem": "md-rspp"},
    "capacity_clamped": {"capacities": True},
}


def require_real(finding, method):
    """By brute force, and with the checker."""
    instance = finding.instance
    truth = oracle.has_plan(instance.to_dict(), instance.target)
    assert certsort.check(instance, finding.certificate).answer == ("yes" if truth else "no")
    assert truth == (finding.kind != "wrong-yes")
    assert (method(instance) is None) == (finding.kind == "wrong-no")
    assert len(instance.commodities) <= 6 and finding.repeats


@pytest.mark.parametrize("bug", planted.BUGS)
def test_a_planted_bug_is_found_and_shrunk_to_a_handful(bug):
    method = getattr(planted, bug)
    finding = fuzz(method, examples=20_000, **HINTS[bug]).finding
    require_real(finding, method)
    assert replay(finding.instance, method).kind == finding.kind
    assert replay(finding.instance, planted.solve) is None


def test_the_solver_without_a_bug_passes():
    report = assert_correct(planted.solve, examples=200, capacities=True)
    assert report.examples == 200 and min(report.yes, report.no) >= 50 and report.trivial > 0


def test_the_theorem_as_printed_is_caught():
    require_real(fuzz(printed.decide, problem="md-rspp", target=1).finding, printed.decide)


@pytest.mark.parametrize("kind", ["wrong-no", "wrong-yes", "bad-plan"])
def test_the_theorem_as_printed_fails_on_the_known_cases(kind):
    """The paper leaves open which two lanes Phase 3 takes first, and the order of the commodities settles that."""
    case = json.loads((Path(__file__).parent.parent / "cases" / f"t1-{kind}.json").read_text())
    orders = (case | {"commodities": list(order)} for order in permutations(case["commodities"]))
    finding = next(filter(None, (replay(order, printed.decide) for order in orders)))
    assert finding.kind == kind
