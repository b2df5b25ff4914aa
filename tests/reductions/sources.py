"""Sources and their answers by brute force, sharing no code with certsort."""

import os
from itertools import combinations, product
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent.parent
UNSAT = ROOT / "tests" / "cases" / "unsat-2-2.cnf"
long = pytest.mark.skipif(not os.environ.get("CERTSORT_LONG_TESTS"), reason="set CERTSORT_LONG_TESTS=1")


def satisfies(assignment, clauses):
    return all(any(assignment.get(abs(n), False) == (n > 0) for n in clause) for clause in clauses)


def models(clauses):
    names = sorted({abs(n) for clause in clauses for n in clause})
    assignments = (dict(zip(names, values)) for values in product((False, True), repeat=len(names)))
    return [assignment for assignment in assignments if satisfies(assignment, clauses)]


def messy_formula(rng):
    """Short, long and empty clauses, repeats, tautologies and gaps among the variables."""
    names = rng.sample(range(1, 12), rng.randint(1, 6))
    lengths = rng.choices((0, 1, 2, 3, 4, 7), (1, 12, 20, 20, 8, 4), k=rng.choice((1, 3, 6, 12, 25)))
    return [[rng.choice(names) * rng.choice((1, -1)) for _ in range(length)] for length in lengths]


def can_hit(sets, budget):
    elements = {element for members in sets for element in members}
    choices = combinations(elements, min(budget, len(elements)))
    return any(all(set(choice) & set(members) for members in sets) for choice in choices)


def can_group(sizes, groups):
    return any(
        len({sum(size for size, owner in zip(sizes, owners) if owner == group) for group in range(groups)}) == 1
        for owners in product(range(groups), repeat=len(sizes))
    )


def renamed(instance, rng, new=None):
    """The same instance with numbers for names, which go into `new`, and its edges and commodities in another order."""
    data, old, new = instance.to_dict(), instance.facilities, {} if new is None else new
    new.update(zip(old, map(str, rng.sample(range(len(old)), len(old)))))
    if "edges" in data:
        data["edges"] = [[new[tail], new[head]] for tail, head in rng.sample(data["edges"], len(data["edges"]))]
    data["commodities"] = [
        {key: list(map(new.get, value)) if key == "route" else new[value] for key, value in commodity.items()}
        for commodity in rng.sample(data["commodities"], len(data["commodities"]))
    ]
    return type(instance).from_dict(data)
