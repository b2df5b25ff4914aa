"""Long routes at target 1, made by `3sat-to-spp-unit`: python -m tests.benchmarks.long_routes [SEED [CLAUSES ...]]

The first formula is all eight clauses on three variables. The others are random, on four variables: for each number of
clauses, one with no model and one with a model. Times are those of `solve`, with the check.
"""

import random
import sys
import time
from itertools import product

import certsort
from certsort.reductions.paper import sat_to_spp_unit


def has_model(clauses):
    models = product(*((number, -number) for number in range(1, 5)))
    return any(all(set(clause) & set(model) for clause in clauses) for model in models)


def formulas(rng, sizes):
    yield list(product((1, -1), (2, -2), (3, -3)))
    for size, wanted in product(sizes, (False, True)):
        while True:
            variables = (rng.sample(range(1, 5), rng.choice([2, 3, 3])) for _ in range(size))
            clauses = [[rng.choice([number, -number]) for number in clause] for clause in variables]
            if has_model(clauses) == wanted:
                yield clauses
                break


def main(seed=0, *sizes):
    for clauses in formulas(random.Random(seed), sizes or (8, 10, 12)):
        instance = sat_to_spp_unit.instance(clauses)
        for method in ("sat", "auto"):
            start = time.monotonic()
            answer = certsort.solve(instance, method, time_limit=60).answer
            assert answer in ("unknown", "yes" if has_model(clauses) else "no")
            size = f"{len(clauses)} clauses, {len(instance.facilities)} facilities"
            print(f"{size}, {method}: {answer} in {time.monotonic() - start:.1f} s", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
