"""The known cases and the corners of the definitions, by every general method. The answers are worked out by hand."""

from itertools import pairwise, permutations
from pathlib import Path

import pytest

import certsort

CASES = Path(__file__).parent.parent / "cases"
METHODS = pytest.mark.parametrize("method", ["auto", "sat", "smt", "exhaustive"])
PROBLEMS = pytest.mark.parametrize("problem", ["md-spp", "md-rspp", "md-rspp-pl"])
FORK = ["ahb", "ahc", "ahd"]  # with two sort points, a bags for one destination, and h for the other two


def instance(problem, routes, **more):
    data = {"problem": problem, "edges": [[a, b] for route in routes for a, b in pairwise(route)]}
    data["commodities"] = [
        {"source": route[0], "destination": route[-1]} | ({"route": list(route)} if problem == "md-spp" else {})
        for route in routes
    ]
    return data | ({"path_length": 2} if problem == "md-rspp-pl" else {}) | more


def solved(data, method):
    result = certsort.solve(data, method)
    assert certsort.check(data, result.certificate)[:3] == (result.answer, result.lower, result.upper)
    return result.upper if result.answer == "optimal" else result.answer


@METHODS
@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("figure1-spp", 2),
        ("figure1-rspp", 1),
        ("star-rspp", 1),
        ("star-pl", 3),
        ("ramsey-skip", "yes"),
        ("t1-wrong-no", "yes"),
        ("t1-wrong-yes", "no"),
        ("t1-bad-plan", "yes"),
    ],
)
def test_known_cases(name, expected, method):
    try:
        assert solved(certsort.read(CASES / f"{name}.json"), method) == expected
    except certsort.MethodDoesNotFit:
        assert (name, method) == ("ramsey-skip", "exhaustive")


@METHODS
@PROBLEMS
@pytest.mark.parametrize(
    ("routes", "more", "expected"),
    [
        ([], {}, 0),
        ([], {"target": 0}, "yes"),
        (["a"], {}, 0),
        (["a", "ab"], {"target": 0}, "no"),
        (["ab"], {"target": 0, "capacities": {"a": 1}}, "yes"),
        (FORK * 3, {}, 2),
        (FORK, {"target": 1}, "no"),
        (FORK, {"target": 10**30}, "yes"),
        (FORK, {"capacities": {"h": None}}, 1),
        (FORK, {"capacities": {"a": None}}, 0),
        (FORK, {"capacities": {"h": 0}}, 3),
        (FORK, {"capacities": {"a": 10**30, "elsewhere": 0}}, 0),
        (FORK, {"capacities": {"a": 1, "h": 2}}, "infeasible"),
        (FORK, {"capacities": {"a": 1, "h": 2}, "target": 10**30}, "no"),
        (FORK, {"capacities": {"a": 0}}, "infeasible"),
    ],
)
def test_corners(problem, routes, more, expected, method):
    assert solved(instance(problem, routes, **more), method) == expected


@METHODS
@pytest.mark.parametrize("problem", ["md-rspp", "md-rspp-pl"])
@pytest.mark.parametrize("ends", [("b", "a"), ("a", "nowhere"), ("nowhere", "a")])
def test_a_destination_out_of_reach(problem, ends, method):
    data = instance(problem, FORK)
    data["commodities"].append({"source": ends[0], "destination": ends[1]})
    assert solved(data, method) == "infeasible"
    assert solved(data | {"target": 9}, method) == "no"


@METHODS
def test_a_destination_beyond_the_path_length(method):
    assert solved(instance("md-rspp-pl", ["abcd"]), method) == "infeasible"
    assert solved(instance("md-rspp-pl", ["abcd"], path_length=3), method) == 1


@pytest.mark.parametrize("method", ["sat", "smt"])
def test_a_trivial_yes_needs_no_solver_and_says_so(method):
    result = certsort.solve(instance("md-spp", FORK, target=3), method)
    assert (result.answer, result.notes) == ("yes", (f"a trivial plan settles it, so {method} was not needed",))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"method": "magic"}, "no method 'magic'"),
        ({"time_limit": "5"}, "a number of seconds"),
        ({"time_limit": -1}, "at least 0"),
        ({"time_limit": float("nan")}, "at least 0"),
        ({"method": "unit-target"}, "does not fit"),
    ],
)
def test_bad_arguments(arguments, cause):
    with pytest.raises(certsort.BadInput, match=cause):
        certsort.solve(instance("md-spp", FORK), **arguments)


def test_decide_needs_a_target():
    with pytest.raises(certsort.BadInput, match="has none"):
        certsort.decide(instance("md-spp", FORK), "sat")


def test_a_result_stands_for_its_certificate_and_a_no_hands_out_no_plan(tmp_path):
    data = instance("md-spp", FORK, target=1)
    result = certsort.solve(data)
    assert certsort.check(data, result).answer == "no" and "plan" in result.certificate
    with pytest.raises(certsort.BadInput, match="no plan for target 1"):
        certsort.write_plan(data, result, tmp_path / "plan.csv")
    with pytest.raises(certsort.BadInput, match="no plan for target 1"):
        certsort.to_networkx(result)


def test_one_commodity_with_too_many_base_paths_to_list():
    edges = [list(edge) for edge in permutations("abcdefghijklmnop", 2)]
    assert solved(instance("md-rspp-pl", ["ab"], edges=edges, path_length=15), "auto") == 1


def test_routes_that_share_many_stops():
    assert solved(instance("md-spp", [[*range(30), end] for end in "xyz"]), "sat") == 2


def test_auto_takes_the_plan_of_the_papers_algorithm_on_routes_too_long_for_its_solvers():
    """The source bags for the last shared stop and for one end, and that stop for the other two."""
    assert solved(instance("md-spp", [[*range(4000), end] for end in "xyz"], target=2), "auto") == "yes"
