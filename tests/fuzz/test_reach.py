"""Which instances a run reaches, and what it says of that."""

import json
import random
import shutil
from collections import Counter
from pathlib import Path

import networkx as nx
import pytest
from click.testing import CliRunner

import certsort
from certsort import BadInput, Instance, MethodDoesNotFit
from certsort.cli import cli
from certsort.engines.methods import auto
from certsort.fuzz import all_instances, assert_correct, fuzz, replay
from certsort.fuzz.instances.shapes import Dice, draw
from certsort.fuzz.scope import read_settings
from certsort.fuzz.strategies import instances
from docs.examples import acyclic
from tests import oracle
from tests.fuzz.subtle import first
from tests.fuzz.test_enumeration import has_shape

LISTED = {"exhaustive": True, "problem": "md-spp", "facilities": 4, "commodities": 2}


def right(instance):
    return oracle.has_plan(instance.to_dict(), instance.target)


def yes(instance):
    return True


def noted(method, **options):
    seen = []

    def noting(instance):
        said = method(instance)
        seen.append(instance)  # unless it declined
        return said

    return seen, fuzz(noting, **options)


def test_a_generator_gives_the_cases_and_the_fuzzer_their_targets():
    seen, report = noted(right, generator=acyclic.hourglass, examples=40)
    assert report.examples == 40 and report.finding is None and min(report.yes, report.no) >= 8
    assert all("h" in route for instance in seen for _, _, route in instance.commodities)
    assert fuzz(right, generator=lambda rng: acyclic.hourglass(rng).to_dict(), examples=40) == report
    assert fuzz("tests.fuzz.methods:right", generator="docs.examples.acyclic:hourglass", examples=40, jobs=1) == report


def test_a_strategy_is_a_generator_and_a_finding_keeps_its_shape():
    def wrong_when_large(instance):
        return right(instance) != (len(instance.commodities) > 2)

    finding = fuzz(wrong_when_large, generator=instances(problem="md-spp", shape="out-tree", facilities=6)).finding
    assert len(finding.instance.commodities) == 3 and has_shape(finding.instance, "out-tree")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"generator": lambda rng: 3}, "(?s)the generator failed.*expected an instance"),
        ({"generator": lambda rng: 1 / 0}, "ZeroDivisionError"),
        ({"generator": 3}, "a generator is"),
        ({"generator": acyclic.hourglass, "shape": "tree"}, "does not go with --shape"),
        ({"exhaustive": True, "seed": 1}, "does not go with --seed"),
        ({"exhaustive": True, "shape": "dense"}, "no listable shape 'dense'"),
    ],
)
def test_what_cannot_give_cases_is_refused(options, message):
    with pytest.raises(BadInput, match=message):
        fuzz(yes, **options)


@pytest.mark.parametrize("shape", ["out-tree", "single-source"])
def test_a_class_of_the_literature_gets_only_its_instances(shape):
    seen, _ = noted(lambda instance: certsort.decide(instance, "sat"), shape=shape, examples=50)
    assert len(seen) == 50 and all(has_shape(instance, shape) for instance in seen)


def test_a_method_that_declines_most_cases_still_gets_large_ones_and_the_report_is_true():
    seen, report = noted(first.greedy, shape=["tree", "star"], examples=150)
    assert report.finding is None and report.skipped > 150 and "declined most" in report.warnings[0]
    commodities = Counter(report.spread["commodities"])
    assert commodities.total() == 150 and sum(commodities[few] for few in range(4)) < 60
    assert max(report.spread["targets"]) >= 4 and max(commodities) <= max(len(one.commodities) for one in seen)


def test_sizes_grow_unless_they_were_set_and_large_cycles_stay_out_of_z3s_way():
    settings, rng = read_settings(yes, None), random.Random(0)
    assert settings.space_at(0) == settings.space and settings.space_at(200).facilities == 20
    assert read_settings(yes, None, facilities=9).space_at(200).facilities == 9
    dice = Dice(rng.randrange)
    drawn = [settings.space_at(200).draw(dice, ("md-rspp", "cyclic")) for _ in range(30)]
    kept = [one for one in drawn if len(one.facilities) > 9 and not settings.is_too_hard(one)]
    assert 0 < len(kept) < 25
    assert all(len(knot) <= 5 for one in kept for knot in nx.strongly_connected_components(nx.DiGraph(one.edges)))


def test_a_thin_run_warns():
    pair = Instance.from_routes([["a", "b"]])
    with pytest.warns(UserWarning, match="100% of the cases had at most 3 commodities; only . of the cases differ"):
        assert_correct(right, generator=lambda rng: pair, examples=30)


@pytest.mark.parametrize("bug", ["pairs_not_bundled", "furthest_stop_only"])
def test_a_default_run_finds_a_subtle_bug_that_the_algorithm_itself_lacks(bug):
    algorithm, _ = first.BUGS[bug]
    finding = fuzz(getattr(first, bug), claims=first.CLAIMS[algorithm]).finding
    assert finding.kind in ("wrong-no", "too-high")
    assert replay(finding.instance, algorithm, claims=first.CLAIMS[algorithm]) is None


def test_replay_can_shrink():
    large = Instance.from_routes(map(list, ["abc", "abd", "ae", "af"]), target=1)
    assert replay(large, yes).instance == large
    assert len(replay(large, yes, shrink=True).instance.commodities) == 1


def test_an_exhaustive_run_asks_about_every_instance_at_every_target_and_says_so():
    seen, report = noted(right, **LISTED)
    listed = list(all_instances("md-spp", facilities=4, commodities=2))
    assert set(seen) == {one.with_target(t) for one in listed for t in range(max(2, len(one.facilities)))}
    assert (report.finding, report.instances, report.examples) == (None, len(listed), len(seen))
    assert report.covered.startswith(f"all {len(listed)} instances of md-spp with at most 4 facilities and 2 comm")


def test_an_exhaustive_run_finds_a_smallest_failure_and_claims_no_more_than_it_covered():
    report = fuzz(yes, target=1, **LISTED)
    assert report.finding.kind == "wrong-yes" and len(report.finding.instance.facilities) == 3
    assert report.covered.startswith("only the smallest")
    report = fuzz(acyclic.decide, target=1, **LISTED)
    taken = sum(has_shape(one, "dag") for one in all_instances("md-spp", facilities=4, commodities=2))
    assert report.finding is None and f"the method answered on {taken} of them" in report.covered


def test_an_exhaustive_campaign_gives_its_size_and_can_be_extended(tmp_path):
    words = ["fuzz", "kernel", "--exhaustive", "--commodities", "2", "--jobs", "1", "--journal", str(tmp_path / "log")]
    CliRunner().invoke(cli, [*words, "--facilities", "3"])
    result = CliRunner().invoke(cli, [*words, "--facilities", "4"])
    assert result.exit_code == 0 and "exactly 89 instances" in result.stderr and "all 89 instances" in result.stdout
    keys = [json.loads(line)["key"] for line in (tmp_path / "log").read_text().splitlines()[1:]]
    assert len(set(keys)) == len(keys) and sum(int(key.partition("+")[2]) for key in keys) == 89


def test_the_journal_of_a_release_resumes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(Path(__file__).with_name("released.jsonl"), "log")
    Path("mine.py").write_text(
        'import certsort\n\n\ndef decide(instance):\n    return certsort.decide(instance, "sat")\n'
    )
    report = fuzz("mine:decide", examples=50, jobs=1, journal="log")
    assert report.examples == 50 and "50 cases come from an earlier release" in report.warnings[0]


def test_fixed_lanes_are_honoured():
    def blind(instance):
        return oracle.has_plan(instance.to_dict() | {"required": [], "forbidden": []}, instance.target)

    options = {"fixed_lanes": True, "facilities": 5, "commodities": 5}
    seen, report = noted(right, examples=50, **options)
    assert (
        report.finding is None
        and min(sum(bool(getattr(one, k)) for one in seen) for k in ("required", "forbidden")) >= 10
    )
    finding = fuzz(blind, **options).finding
    assert finding.kind == "wrong-yes" and len(finding.instance.required + finding.instance.forbidden) == 1
    assert certsort.check(finding.instance, finding.certificate).answer == "no"
    with pytest.raises(MethodDoesNotFit, match="no required or forbidden lanes"):
        fuzz("kernel", fixed_lanes=True)


@pytest.mark.parametrize("claims", ["exact", "optimum"])
def test_auto_is_fuzzed_above_the_size_at_which_it_changes_its_ways(claims):
    """With `optimum` it runs as `solve` does, and the checker verifies both bounds."""

    def large(rng):
        problem, shape = rng.choice(oracle.PROBLEMS), rng.choice(["tree", "dag", "layered"])
        draws = iter(lambda: draw(Dice(rng.randrange), problem, shape, **sizes), None)
        return next(instance for instance in draws if len(set(instance.commodities)) > auto.FEW + 1)

    sizes = {"facilities": 30, "commodities": 150, "capacities": False}
    report = fuzz("auto", claims=claims, generator=large, oracle=False, examples=8, time_limit=120)
    assert report.finding is None and report.examples == 8 and min(report.spread["commodities"]) > auto.FEW
