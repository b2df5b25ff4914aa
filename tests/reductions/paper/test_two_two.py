import random
from collections import Counter

from pysat.solvers import Minisat22

from certsort.formats.formulas.dimacs import read_dimacs
from certsort.reductions import to_two_two
from certsort.reductions.paper.two_two import FORCER
from tests.reductions.sources import UNSAT, messy_formula, models, satisfies


def test_the_padding_gadget_has_models_and_all_make_its_output_false():
    assert {model[8] for model in models(FORCER)} == {False}


def test_a_formula_in_that_form_is_left_as_it_is():
    clauses = read_dimacs(UNSAT)
    assert to_two_two(clauses).clauses == clauses


def test_the_step_gives_the_exact_form_and_exactly_the_models_of_the_source():
    rng, answers = random.Random(1), Counter()
    for source in [[], [[]], [[1, -1]], [[1, 2, 3]], *(messy_formula(rng) for _ in range(150))]:
        step = to_two_two(source)
        counts = Counter(literal for clause in step.clauses for literal in clause)
        assert all(len(clause) == len({abs(n) for n in clause}) == 3 for clause in step.clauses)
        assert all(counts[literal] == counts[-literal] == 2 for literal in list(counts))
        expected = models(source)
        assert all(satisfies(step.forward(model), step.clauses) for model in expected[:8])
        with Minisat22(step.clauses) as solver:
            assert solver.solve() == bool(expected)
            if expected:
                assert satisfies(step.back({abs(n): n > 0 for n in solver.get_model()}), source)
            for clause in source:  # no model at all goes back to one that misses a clause
                if not {-n for n in clause} & set(clause):
                    assert not solver.solve([-n for n in clause])
        answers[bool(expected)] += 1
    assert min(answers[True], answers[False]) > 40
