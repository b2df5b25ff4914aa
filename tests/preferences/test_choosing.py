"""`solve` with a preference or a starting plan, against brute force."""

import random
from collections import Counter
from itertools import chain, combinations, pairwise

import pytest

import certsort
from certsort.engines.index.paths import WIDEST
from certsort.formats.provenance import with_provenance
from certsort.preferences import choosing
from certsort.proofs.sorts import least_mean
from tests import oracle
from tests.exchange.helpers import chosen, routed, solvable

LINE = routed("ABCDE", "ABCD", "ABC", "AB", "BC", "CD", "DE", target=2)  # A has one sort point to spare


@pytest.fixture(autouse=True)
def brief(monkeypatch):
    monkeypatch.setattr(choosing, "WORK", 2e6)


def lanes_of(result):
    return frozenset(map(tuple, result.certificate["plan"]["lanes"]))


def ways_of(data):
    distinct = {str(commodity): commodity for commodity in data["commodities"]}.values()
    return [oracle.witnesses(data, each) for each in distinct if each["source"] != each["destination"]]


def lean_plans(data, target):
    """Every union of one witness a commodity that keeps to the limits."""
    capacities, plans = data.get("capacities", {}), {frozenset()}

    def fits(lanes):
        used = Counter(tail for tail, _ in lanes)
        return all((most := capacities.get(name, target)) is None or used[name] <= most for name in used)

    for ways in ways_of(data):
        plans = set(filter(fits, {plan | way for plan in plans for way in ways}))
    return plans


def mean_sorts(every_way, lanes):
    return sum(min(len(way) for way in ways if way <= lanes) for ways in every_way) / len(every_way)


@pytest.mark.parametrize("problem", oracle.PROBLEMS)
def test_each_preference_keeps_the_target_and_nearly_always_finds_the_best_plan(problem):
    rng, best, gains = random.Random(0), Counter(), 0
    for data, target in solvable(problem, 20):
        plans, ways = lean_plans(data, target), ways_of(data)
        start = rng.choice(sorted(map(sorted, lean_plans(data, target + 1))))
        sorts, lanes = (certsort.solve(data, prefer=prefer) for prefer in ("few-sorts", "few-lanes"))
        near = certsort.solve(data, start=start)
        for result in (sorts, lanes, near):
            assert certsort.check(data, result.certificate)[:3] == ("optimal", target, target)
            assert lanes_of(result) in plans
        assert (set(start) - set(near.changes.close)) | set(near.changes.open) == lanes_of(near)
        assert sorts.sorts == pytest.approx(mean_sorts(ways, lanes_of(sorts)))
        fewest = min(mean_sorts(ways, plan) for plan in plans)
        assert least_mean(certsort.Instance.from_dict(data), target, None) <= fewest + 1e-9
        best["sorts"] += sorts.sorts == pytest.approx(fewest)
        best["lanes"] += len(lanes_of(lanes)) == min(map(len, plans))
        best["changes"] += len(lanes_of(near) ^ set(start)) <= min(len(plan ^ set(start)) for plan in plans) + 1
        gains += fewest < max(mean_sorts(ways, plan) for plan in plans)
    assert min(best.values()) >= 18 and gains >= 4


@pytest.mark.parametrize("problem", oracle.PROBLEMS)
def test_no_plan_holds_a_lane_that_no_witness_takes(problem):
    for data, target in solvable(problem, 15):
        for method in ("auto", "exhaustive"):
            plan = certsort.solve(data | {"target": target + 2}, method).certificate["plan"]
            assert set(map(tuple, plan["lanes"])) == set(chain.from_iterable(map(pairwise, plan["witnesses"])))


@pytest.mark.parametrize("heavy", ["C", "E"])
def test_the_spare_sort_point_goes_to_the_heavy_flow(heavy):
    instance = certsort.Instance.from_dict(LINE)
    volumes = {each: 100 if each[:2] == ("A", heavy) else 1 for each in instance.commodities}
    result = certsort.solve(with_provenance(instance, volumes, None), prefer="few-sorts")
    assert ("A", heavy) in lanes_of(result) and result.sorts < 1.05
    assert result.certificate.keys() == certsort.solve(instance).certificate.keys()


def test_a_starting_plan_that_meets_the_target_only_loses_its_idle_lanes():
    result = certsort.solve(LINE | {"target": 3}, start=[*pairwise("ABCDE"), ("A", "E"), ("D", "D")])
    assert (result.changes.open, result.changes.close, result.changes.faults) == (
        (),
        (("D", "D"),),
        "1 lane is not allowed",
    )
    changes = certsort.solve(routed("AHX", "AY"), start=map(tuple, ["AX", "AY", "HX"])).changes
    assert (changes.open, changes.close, changes.start_target, changes.start_sorts) == ((), (("H", "X"),), 2, 1)


def test_a_starting_plan_is_fitted_to_a_new_route():
    changes = certsort.solve(routed("AHX", "BHX", "BHY", target=2), start=map(tuple, ["AH", "BH", "HX"])).changes
    assert (len(changes.open), changes.close, changes.start_target) == (1, (), None)
    assert changes.faults == "1 flow is not served"


def test_a_no_stays_a_no_and_says_what_the_starting_plan_meets():
    result = certsort.solve(routed("AX", "AY", target=1), prefer="few-sorts", start=map(tuple, ["AX", "AY"]))
    assert (result.answer, result.changes, result.sorts) == ("no", None, None)
    assert result.notes == ("the starting plan meets target 2",)


@pytest.mark.parametrize("prefer", ["few-sorts", "few-lanes"])
@pytest.mark.parametrize("data", [routed(), routed("A"), chosen(["AB"], ["BA"]), routed("AB", capacities={"A": None})])
def test_instances_with_nothing_to_choose(data, prefer):
    assert certsort.solve(data, prefer=prefer, start=[]).answer == certsort.solve(data).answer


def test_a_route_that_is_longer_than_a_corridor_is_shortened_too():
    stops = [f"s{number}" for number in range(3 * WIDEST)]
    data = routed(stops, *pairwise(stops), target=2)
    result = certsort.solve(data, prefer="few-sorts", start=pairwise(stops))
    assert max(map(len, result.certificate["plan"]["witnesses"])) == 2


def test_with_no_time_the_plan_is_still_verified_and_the_result_says_so():
    data = routed(*(range(start, end + 1) for start, end in combinations(range(12), 2)))
    result = certsort.solve(data, time_limit=0, prefer="few-sorts", start=pairwise(range(12)))
    assert result.upper == certsort.check(data, result.certificate).upper == 1
    assert "the search among the plans was cut short" in result.notes


def test_a_faulty_search_is_an_error_and_never_an_answer(monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    for lanes in ([("A", "B")], combinations("ABCDE", 2)):  # too few, and too many
        monkeypatch.setattr(choosing.Choosing, "improve", lambda self, *_, bad=lanes: setattr(self, "lanes", set(bad)))
        with pytest.raises(certsort.Disagreement):
            certsort.solve(LINE, prefer="few-sorts")


def test_an_unknown_preference_is_refused():
    with pytest.raises(certsort.BadInput, match="few-sorts, few-lanes"):
        certsort.solve(LINE, prefer="cheap")
