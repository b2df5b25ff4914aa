"""Sources on the edge, held against brute force and against a solver that shares no code with the generator."""

import random
from collections import Counter

import pytest
from pysat.solvers import Glucose4

from certsort.reductions import Coverage, Reduction, Validation, generated, lookup, to_two_two
from certsort.reductions.sources.satisfiability import Satisfiability
from tests.reductions.sources import can_group, can_hit, messy_formula, models


def on_edge(reduction, seed=1, examples=9):
    return [source for name, source in generated(reduction, up_to=0, examples=examples, seed=seed) if "edge" in name]


def has_model(clauses):
    with Glucose4(bootstrap_with=clauses) as solver:
        return solver.solve()


def without(items, place):
    return items[:place] + items[place + 1 :]


def losing(rows, place, inner):
    return [*without(rows, place), without(rows[place], inner)]


@pytest.mark.parametrize("takes", ["3sat-2-2", "sat"])
def test_a_no_needs_every_clause_and_the_yeses_hang_on_each_literal_at_both_ends(takes):
    answers, hung = Counter(), set()
    for clauses in on_edge(Reduction(dict, takes=takes)):
        assert takes == "sat" or to_two_two(clauses).clauses == clauses
        answers[answer := has_model(clauses)] += 1
        if not answer:
            assert all(has_model(without(clauses, place)) for place in range(len(clauses)))
            continue
        ends = [(place, inner) for place in (0, len(clauses) - 1) for inner in range(len(clauses[place]))]
        hung |= {(place > 0, inner) for place, inner in ends if not has_model(losing(clauses, place, inner))}
    assert min(answers[True], answers[False]) >= 5 and len(hung) == 6


def test_a_no_needs_every_set_and_a_yes_loses_by_one_member_of_any_set():
    answers, fragile = Counter(), Counter()
    for source in on_edge("hitting-set-to-star"):
        sets, budget = source["sets"], source["budget"]
        answers[answer := can_hit(sets, budget)] += 1
        for place, members in enumerate(sets):
            if answer:
                fragile[any(not can_hit(losing(sets, place, n), budget) for n in range(len(members)))] += 1
            else:
                assert can_hit(without(sets, place), budget)
    assert min(answers[True], answers[False]) >= 5 and fragile[True] > 3 * fragile[False]


def test_moving_one_unit_changes_the_answer_of_the_numbers():
    answers = Counter()
    for source in on_edge("3partition-to-tree", examples=20):
        sizes, places = source["sizes"], range(len(source["sizes"]))
        answers[answer := can_group(sizes, 2)] += 1
        moves = [[size + (n == a) - (n == b) for n, size in enumerate(sizes)] for a in places for b in places]
        assert any(can_group(moved, 2) != answer for moved in moves)
    assert min(answers[True], answers[False]) >= 3


def test_the_parts_that_matter_are_those_that_brute_force_finds():
    rng, mattered = random.Random(0), Counter()
    for _ in range(150):
        clauses = messy_formula(rng)[:8]
        answer = bool(models(clauses))
        for part in Satisfiability().parts(clauses, answer):
            if part.kind == "clauses":
                assert part.matters == bool(models(without(clauses, part.place)))
            elif part.kind == "literals":
                assert part.matters != bool(models(losing(clauses, part.place, int(part.wording.split()[1]) - 1)))
            mattered[part.kind] += part.matters
    assert min(mattered["clauses"], mattered["literals"]) > 15


def covering(reduction, *noes):
    coverage = Coverage(reduction)
    for source in noes:
        coverage.add(Validation(name="", source="no", reduced="no", input=source, instance=None))
    return coverage


def test_coverage_adds_up_positions_and_names_the_end_that_never_mattered():
    as_is, idle_last, idle_first = Reduction(dict, takes="sat"), [[1], [-1], [1, 2]], [[1, 2], [2], [-2]]
    assert covering(as_is, idle_last).counts("no")["clauses"] == (2, 3, 2)
    assert "never mattered in a NO: the last clause, the last variable" in covering(as_is, idle_last).blind_spots()[0]
    assert covering(as_is, idle_last, idle_first).counts("no")["clauses"] == (3, 3, 3)
    assert covering(as_is, idle_last, idle_first).blind_spots() == [
        "no YES source was seen and settled, so that direction is untested"
    ]


def test_coverage_sees_that_the_padding_of_a_tiny_formula_never_matters():
    assert "the last clause" in covering(lookup("3sat-to-spp"), [[1], [-1]]).blind_spots()[0]
