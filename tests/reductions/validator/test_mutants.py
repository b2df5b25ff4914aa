import random
from collections import Counter
from dataclasses import replace

import pytest

from certsort import BadInput, MethodDoesNotFit, check
from certsort.formats.formulas.dimacs import read_dimacs
from certsort.reductions import Reduction, generated, lookup, try_mutants, validate
from tests.algorithms.questions import free
from tests.benchmarks.planted_slips import first_broken
from tests.reductions import slips
from tests.reductions.sources import UNSAT, long, renamed

PAPER = lookup("3sat-to-rspp-pl")
NO = [("no", read_dimacs(UNSAT))]


@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=[long] * name.startswith(("5.5: the routes", "5.5: the last"))) for name in slips.SLIPS],
)
def test_the_default_run_catches_a_slip_of_one_place(name):
    spoiled, reduction = slips.SLIPS[name]
    _, found = first_broken(reduction, seed=0)
    assert found.source == (spoiled or found.source) != check(found.instance, found.certificate).answer


def test_gadgets_that_serve_two_clauses_a_literal_are_caught_on_formulas_as_they_are():
    def unprepared(clauses):
        if not all(clauses):
            raise MethodDoesNotFit
        edges = [(f"switch{abs(n)}", str(sign * n)) for clause in clauses for n in clause for sign in (1, -1)]
        pairs = [(switch, sink) for switch, side in edges for sink in (f"own{side}", f"{switch}.end")]
        edges += [(side, sink) for switch, side in edges for sink in (f"own{side}", f"{switch}.end")]
        for number, clause in enumerate(clauses):
            start, end = f"start{number}", f"end{number}"
            edges += [edge for n in clause for edge in ((start, str(n)), (str(n), end))]
            pairs += [(start, sink) for sink in (end, *map(str, clause))]
        capacities = {f"start{number}": len(set(clause)) for number, clause in enumerate(clauses)}
        return free(edges, pairs, 2, path_length=2, capacities=capacities)

    assert validate(Reduction(unprepared, takes="sat"), [[1], [1, 2], [-2]], z3=False).outcome == "preserved"
    _, found = first_broken(Reduction(unprepared, takes="sat"), seed=0)
    assert (found.source, found.reduced) == ("yes", "no")


@pytest.mark.parametrize("problem", ["md-spp", "md-rspp"])
def test_the_tree_of_the_slips_is_the_papers_but_for_the_slip(problem):
    for source in ({"sizes": [3, 1, 2], "groups": 2}, {"numbers": [4, 5, 6]}):
        assert slips.tree(problem).reduce(source) == lookup("3partition-to-tree", problem=problem).reduce(source)


@pytest.mark.parametrize(
    ("name", "problem", "harmless"),
    [
        ("3sat-to-rspp-pl", None, False),
        ("hitting-set-to-star", "md-spp", False),
        ("hitting-set-to-star", "md-rspp-pl", False),
        pytest.param("3sat-to-spp", None, True, marks=long),
        pytest.param("3partition-to-tree", "md-spp", False, marks=long),
        ("3partition-to-tree", "md-rspp", False),
    ],
)
def test_every_mutant_is_caught_or_proved_harmless_in_both_directions(name, problem, harmless):
    mutants = list(try_mutants(lookup(name, problem=problem)))
    assert {mutant.outcome for mutant in mutants} == {"caught", *["harmless"] * harmless}
    answers = Counter(mutant.counterexample.source for mutant in mutants if mutant.outcome == "caught")
    assert min(answers["yes"], answers["no"]) >= 5


def test_a_users_reduction_is_damaged_place_by_place_whatever_its_names():
    mutants = list(try_mutants(lambda clauses: renamed(PAPER.instance_map(clauses), random.Random(0)), NO))
    assert {mutant.outcome for mutant in mutants} == {"caught"}
    assert sum(mutant.change.startswith("without") for mutant in mutants) == 20 + 15  # the clauses and variables


def test_a_mutant_survives_where_its_place_never_matters():
    outcomes = {mutant.change: mutant.outcome for mutant in try_mutants(PAPER, [("padded", [[1], [-1]])])}
    assert outcomes["target + 1"] == "caught" and outcomes["without the last clause-source gadget"] == "survived"


def test_a_commodity_that_the_reduction_does_not_need_is_harmless_to_lose():
    def with_spares(clauses):
        data = PAPER.instance_map(clauses).to_dict()
        data["edges"].append(["spare", "idle"])
        return data | {"commodities": [*data["commodities"], {"source": "spare", "destination": "idle"}]}

    mutant = next(mutant for mutant in try_mutants(with_spares, NO) if mutant.change == "without spare > idle")
    assert mutant.outcome == "harmless"


def test_a_reduction_that_is_broken_already_gets_no_credit_for_its_mutants():
    star = lookup("hitting-set-to-star")
    loose = replace(star, instance_map=lambda source: star.reduce(source).with_target(9))
    with pytest.raises(BadInput, match="broken as it is"):
        list(try_mutants(loose, generated(loose, up_to=2, examples=0)))
