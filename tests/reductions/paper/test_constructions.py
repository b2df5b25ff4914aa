"""The four reductions against brute force, in this process."""

import random
from itertools import combinations, combinations_with_replacement

import pytest

import certsort
from certsort import BadInput
from certsort.engines.methods import sat
from certsort.formats.formulas.dimacs import read_dimacs
from certsort.model.outcomes import Plan
from certsort.proofs.certificates import certify
from certsort.reductions import lookup, prove_lemmas
from certsort.reductions.paper import tree_proof
from certsort.reductions.paper.paper_lemmas import arithmetic
from certsort.reductions.sources.grouping import Grouping, proper_yes
from certsort.reductions.sources.hitting_set import HittingSet
from tests.oracle import has_plan
from tests.reductions.sources import UNSAT, can_group, can_hit, long, models, satisfies

GADGETS = ("3sat-to-rspp-pl", "3sat-to-spp")
TREES = ("md-spp", "md-rspp")
STARS = ("md-spp", "md-rspp-pl")
FOUR = [[1, 2, 3], [1, -2, -3], [-1, 2, -3], [-1, -2, 3]]


def solver_plan(instance):
    """The lanes that CaDiCaL finds, or None; verified either way."""
    found = sat.attempt(instance, instance.target)
    if isinstance(found, Plan):
        assert certify(instance, found.lanes)[1].answer == "yes"
        return found.lanes
    assert certify(instance, refutation=found)[1].answer == "no"
    return None


@pytest.mark.parametrize(
    ("name", "sizes"), [("3sat-to-rspp-pl", (3, 4, 6, 3, 7)), ("3sat-to-spp", (7, 16, 10, 18, 11))]
)
def test_the_gadgets_have_the_sizes_and_the_degree_of_the_paper(name, sizes):
    instance = lookup(name).reduce(read_dimacs(UNSAT))
    assert len(instance.commodities) == 15 * sizes[0] + 20 * sizes[1]
    assert len(instance.facilities) == 15 * sizes[2] + 20 * sizes[3]
    assert max(sum(facility in edge for edge in instance.edges) for facility in instance.facilities) == sizes[4]


@pytest.mark.parametrize("name", GADGETS)
def test_every_model_goes_forward_to_a_plan_and_a_solvers_plan_comes_back_to_a_model(name):
    reduction = lookup(name)
    for clauses in (FOUR, [[1, 2], [-1]]):
        instance = reduction.reduce(clauses)
        for model in models(clauses):
            lanes = reduction.forward(clauses, model)
            assert certify(instance, lanes)[1].answer == "yes"
            assert satisfies(reduction.back(clauses, lanes), clauses)
        assert satisfies(reduction.back(clauses, solver_plan(instance)), clauses)


@pytest.mark.parametrize("name", GADGETS)
def test_the_gadget_lemmas_hold_by_certificate(name):
    lemmas = prove_lemmas(name)
    assert all(lemma.holds for lemma in lemmas)
    answers = [certsort.check(lemma.instance, lemma.certificate).answer for lemma in lemmas]
    assert answers == ["no", "yes", "yes", "no", "yes", "yes", "yes"]
    if name == "3sat-to-rspp-pl":
        assert [has_plan(lemma.instance.to_dict(), 2) for lemma in lemmas] == [answer == "yes" for answer in answers]


def test_z3_proves_the_arithmetic_step_and_only_for_distinct_numbers():
    assert [lemma.holds for lemma in prove_lemmas("3partition-to-tree")] == [True] * 4
    assert not all(lemma.holds for lemma in arithmetic(distinct=False))


@pytest.mark.parametrize("problem", TREES)
@pytest.mark.parametrize("triples", [1, 2, 3, 4, 5])
def test_a_3_partition_goes_forward_and_back(problem, triples):
    reduction, numbers = lookup("3partition-to-tree", problem=problem), proper_yes(random.Random(triples), triples)
    instance = reduction.reduce(numbers)
    lanes = reduction.forward(numbers, Grouping().search({"numbers": numbers}))
    assert certify(instance, lanes)[1].answer == "yes"
    assert not reduction.promises.broken_by(instance, numbers)
    groups = reduction.back(numbers, lanes)
    assert sorted(place for group in groups for place in group) == list(range(3 * triples))
    assert {(len(group), sum(numbers[n] for n in group)) for group in groups} == {(3, sum(numbers) // triples)}


@pytest.mark.parametrize("problem", TREES)
@pytest.mark.parametrize("sizes", [[2], [4], [3, 1], [6], [5, 1], [4, 2], [4, 1, 1], [2, 2, 2], [1, 3]], ids=str)
def test_a_grouping_without_a_solution_gets_a_certified_no(problem, sizes):
    source = {"sizes": sizes, "groups": 2}
    instance = lookup("3partition-to-tree", problem=problem).reduce(source)
    assert not can_group(sizes, 2)
    assert certify(instance, refutation=tree_proof.refute(instance, source))[1].answer == "no"
    assert tree_proof.refute(instance.with_target(3), source) is None


@pytest.mark.parametrize("problem", TREES)
@pytest.mark.parametrize("sizes", [[1, 1], [1, 2, 1], [2]], ids=str)
def test_a_solvers_plan_for_the_tree_comes_back_to_equal_groups(problem, sizes):
    reduction, source = lookup("3partition-to-tree", problem=problem), {"sizes": sizes, "groups": 2}
    lanes = solver_plan(reduction.reduce(source))
    assert (lanes is not None) == can_group(sizes, 2)
    if lanes is not None:
        assert [sum(sizes[n] for n in group) for group in reduction.back(source, lanes)] == [sum(sizes) // 2] * 2
        assert tree_proof.refute(reduction.reduce(source), source) is None


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ([2, 2, 2, 2, 2, 4], "distinct, and 2 is repeated; 4 is not below B/2, where B = 7"),
        ([5, 7, 8], "5 is not above B/4"),
        ([9, 10, 11, 12], "not a positive multiple of 3"),
        ([9, 10, 11, 12, 13, 14], "does not divide among 2 triples"),
        ({"sizes": [2, 1], "groups": 2}, "not a positive multiple of 2"),
        ({"sizes": [2, 0], "groups": 2}, r"sizes\[1\]"),
        ({"sizes": [10**12], "groups": 2}, "CERTSORT_MAX_WORK"),
    ],
)
def test_numbers_outside_the_theorem_are_refused_with_the_condition(source, message):
    with pytest.raises(BadInput, match=message):
        lookup("3partition-to-tree").reduce(source)


def test_the_search_for_groups_agrees_with_brute_force():
    rng, answers = random.Random(3), []
    for _ in range(150):
        groups, sizes = rng.randint(1, 3), [rng.randint(1, 6) for _ in range(rng.randint(1, 5))]
        sizes[0] += -sum(sizes) % groups
        source = {"sizes": sizes, "groups": groups}
        found = Grouping().search(source)
        answers.append(can_group(sizes, groups))
        assert answers[-1] == (found is not None) == (found is not None and Grouping().solves(source, found))
    assert 30 < sum(answers) < 120


def try_every_star(problem, size):
    reduction = lookup("hitting-set-to-star", problem=problem)
    subsets = [members for count in range(1, size + 1) for members in combinations("abcd"[:size], count)]
    answers = []
    for sets in (family for count in range(size + 1) for family in combinations_with_replacement(subsets, count)):
        for budget in range(size + 1):
            source = {"sets": sets, "budget": budget}
            instance, picked = reduction.reduce(source), HittingSet().search(source)
            lanes = solver_plan(instance)
            answers.append(can_hit(sets, budget))
            assert answers[-1] == (lanes is not None) == (picked is not None), source
            assert not reduction.promises.broken_by(instance, source)
            if answers[-1]:
                assert certify(instance, reduction.forward(source, picked))[1].answer == "yes"
                returned = set(reduction.back(source, lanes))
                assert len(returned) <= budget and all(returned & set(members) for members in sets)
    return len(answers), sum(answers)


@pytest.mark.parametrize("problem", STARS)
def test_the_star_is_right_on_all_inputs_of_three_elements_and_three_sets(problem):
    count, yes = try_every_star(problem, 3)
    assert count == 120 * 4 and 0 < yes < count


@long
@pytest.mark.parametrize("problem", STARS)
def test_the_star_is_right_on_all_inputs_of_four_elements_and_four_sets(problem):
    count, yes = try_every_star(problem, 4)
    assert count == 3876 * 5 and 0 < yes < count


def test_the_way_back_from_a_star_whose_centre_skips_the_common_sink():
    source, reduction = {"sets": [["a"]], "budget": 1}, lookup("hitting-set-to-star")
    lanes = {("set1.source", "star.centre"), ("set1.source", "star.common-sink")}
    lanes |= {("star.centre", "element.a"), ("star.centre", "set1.own-sink1")}
    assert certify(reduction.reduce(source), lanes)[1].answer == "yes"
    assert reduction.back(source, lanes) == ["a"]


def test_an_empty_set_is_refused():
    with pytest.raises(BadInput, match=r"sets\[1\]: the set is empty"):
        lookup("hitting-set-to-star").reduce({"sets": [[1], []], "budget": 1})
