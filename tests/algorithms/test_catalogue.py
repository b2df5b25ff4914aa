"""Which method fits which question, and the certificates that each one gives through `solve`."""

import json
import random
from pathlib import Path

import pytest
from click.testing import CliRunner

import certsort
from certsort.algorithms import catalogue
from certsort.algorithms.treewidth.dynamic_program import caution
from certsort.cli import cli
from certsort.engines.methods import smt
from certsort.families import circular_orders, corridors, fans
from tests.algorithms.questions import QUESTIONS, free, routed

CASES = Path(__file__).parents[1] / "cases"
FORK = [("s", "a"), ("s", "b")]


@pytest.mark.parametrize(
    ("method", "data", "reason"),
    [
        ("kernel", free(FORK, FORK, 1), "it is for md-spp, and this is md-rspp"),
        ("treewidth", free(FORK, FORK, 1), "it is for md-spp and md-rspp-pl"),
        ("unit-target", free(FORK, FORK, 1, path_length=2), "this is md-rspp-pl"),
        ("kernel", routed(FORK, 2), "targets 0 and 1, and the target is 2; use ramsey"),
        ("ramsey", routed(FORK, 1), "targets of 2 or more, and the target is 1; use kernel"),
        ("unit-target", free(FORK, FORK, 2), "use colour-coding"),
        ("colour-coding", free(FORK, FORK, 0), "use unit-target"),
        ("unit-target", free(FORK, FORK, 1, capacities={"s": None}), "'s' has more"),
        ("treewidth", routed([list("abcdefghijklmn")], 2), "at most 12 edges, and here they have up to 13"),
        ("treewidth", routed([(a, b) for a in range(14) for b in range(a)], 2), "has width 13"),
    ],
)
def test_a_method_that_does_not_fit_says_why(method, data, reason):
    for ask in (certsort.decide, certsort.solve):
        with pytest.raises(certsort.MethodDoesNotFit, match=reason):
            ask(data, method)


@pytest.mark.parametrize(
    ("case", "methods", "least"),
    [
        ("figure1-spp", ("kernel", "ramsey", "treewidth"), 2),
        ("figure1-rspp", ("unit-target", "colour-coding"), 1),
        ("star-rspp", ("unit-target", "colour-coding"), 1),
        ("star-pl", ("treewidth",), 3),
        ("t1-wrong-no", ("unit-target", "colour-coding"), 1),
        ("t1-bad-plan", ("unit-target", "colour-coding"), 1),
        ("t1-wrong-yes", ("unit-target", "colour-coding"), 2),
        ("ramsey-skip", ("kernel", "ramsey"), 2),
    ],
)
def test_each_method_proves_the_least_target_of_the_known_cases(case, methods, least):
    instance = certsort.read(CASES / f"{case}.json").with_target(None)
    assert certsort.parameters(instance).methods == methods
    for method in methods:
        verdict = certsort.check(instance, certsort.solve(instance, method).certificate)
        assert (verdict.answer, verdict.upper) == ("optimal", least)


@pytest.mark.parametrize("method", catalogue.NAMES)
def test_yes_and_no_come_with_certificates(method):
    answers = set()
    for seed in range(12):
        instance = certsort.Instance.from_dict(QUESTIONS[method](random.Random(seed)))
        least = smt.least_target(instance)
        answer = "yes" if least is not None and least <= instance.target else "no"
        assert certsort.check(instance, certsort.solve(instance, method).certificate).answer == answer
        answers.add(answer)
    assert answers == {"yes", "no"}


def test_the_search_for_the_least_target_names_the_sibling():
    result = certsort.solve(certsort.read(CASES / "figure1-spp.json"), "ramsey")
    assert any("kernel was used" in note for note in result.notes)


@pytest.mark.parametrize("method", catalogue.NAMES)
def test_nothing_to_serve_is_yes(method):
    target = 1 if method in ("unit-target", "kernel") else 2
    for pairs in ([], [("a", "a")]):
        is_routed = "md-spp" in catalogue.PROBLEMS[method]
        assert certsort.decide(routed([p[:1] for p in pairs], target) if is_routed else free([], pairs, target), method)


@pytest.mark.parametrize(
    ("data", "method"),
    [
        (free(FORK, FORK, 1), "unit-target"),
        (circular_orders(8, 300, True), "kernel"),
        (corridors(300, True), "ramsey"),
        (fans(4, 300, True), "colour-coding"),
        (circular_orders(9, 300, True), None),
        (corridors(20, True), None),
        (corridors(300, True) | {"capacities": {"s": 3}}, None),
        (fans(4, 300, True) | {"problem": "md-rspp-pl", "path_length": 3}, None),
    ],
)
def test_the_favourite_is_unit_target_or_a_method_for_few_commodities_on_a_large_network(data, method):
    assert catalogue.favourite(certsort.Instance.from_dict(data)) == method


def test_info_measures_figure_1():
    """Five neighbours of v3; v3, v4 and v6 make a triangle, and so do v2, v3 and v4."""
    result = CliRunner().invoke(cli, ["info", str(CASES / "figure1-spp.json"), "--target", "1", "--json"])
    found = json.loads(result.output)
    assert sorted(found.pop("misfits")) == ["colour-coding", "ramsey", "unit-target"]
    assert found == {
        "problem": "md-spp",
        "target": 1,
        "facilities": 6,
        "edges": 7,
        "commodities": 5,
        "degree": 5,
        "path_length": 4,
        "treewidth_at_most": 2,
        "methods": ["kernel", "treewidth"],
    }


def test_info_names_siblings_and_warns_of_many_commodities(tmp_path):
    path = tmp_path / "star.json"
    path.write_text(json.dumps(routed([("hub", leaf) for leaf in range(20)])))
    lines = CliRunner().invoke(cli, ["info", str(path)]).output.splitlines()
    assert "ramsey         fits, with kernel for targets 0 and 1; may be very slow with so many commodities" in lines
    assert "treewidth      fits; may be very slow at this degree" in lines


def test_info_refuses_a_missing_file():
    result = CliRunner().invoke(cli, ["info", "nowhere.json"])
    assert result.exit_code == 2 and "nowhere.json" in result.output


def test_treewidth_warns_of_a_crowded_facility():
    crowded = certsort.read(Path(__file__).parents[1] / "cases" / "tree20.json")
    assert caution(crowded) == "may be very slow or give up, since 51 commodities can pass 'v4'"
    assert caution(certsort.Instance.from_dict(routed(["abc", "abd"]))) is None
