"""python-sat's private interface must keep giving LRAT that the checker reads, with the input clauses renumbered."""

import random
from itertools import product

from certsort.checker.limits import Meter
from certsort.checker.lrat import check_lrat
from certsort.engines.drivers.cadical import solve_clauses


def test_models_and_proofs_of_formulas_with_units_repeats_and_tautologies():
    rng, refuted = random.Random(0), 0
    for _ in range(300):
        sizes = rng.choices([0, 1, 2, 3, 4], [1, 15, 60, 200, 40], k=rng.randint(10, 40))
        clauses = [[rng.choice([1, -1]) * rng.randint(1, 6) for _ in range(size)] for size in sizes]
        models = [set(model) for model in product(*[(n, -n) for n in range(1, 7)])]
        satisfiable = any(all(model.intersection(clause) for clause in clauses) for model in models)
        found = solve_clauses(clauses)
        assert isinstance(found, set) == satisfiable
        if satisfiable:
            assert all(found.intersection(clause) for clause in clauses)
        else:
            check_lrat(clauses, found, Meter())
            refuted += 1
    assert 75 < refuted < 225
