import random
from collections import Counter
from itertools import product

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


def test_every_occurrence_is_tied_to_its_variable_in_a_row_and_in_a_ring():
    """Each clause has two variables of its own. With those false, it must force variable 1."""
    for positive, negative in product((0, 1, 2, 3, 4, 5, 7), repeat=2):
        signs = [1] * positive + [-1] * negative
        source = [[sign, 2 * place, 2 * place + 1] for place, sign in enumerate(signs, 1)]
        clauses = to_two_two(source).clauses
        assert set(Counter(literal for clause in clauses for literal in clause).values()) <= {2}
        with Minisat22(clauses) as solver:
            for sign, *own in source:
                assert solver.solve([sign, *(-n for n in own)]) and not solver.solve([-sign, *(-n for n in own)])
