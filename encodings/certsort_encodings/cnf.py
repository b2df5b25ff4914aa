"""DIMACS CNF. Each count becomes a totalizer, cut off just above its limit: about n·T clauses for n lanes."""

from collections.abc import Mapping
from typing import Any

from .constraints import Constraints
from .formula import Formula, comments


def to_cnf(instance: Mapping[str, Any], *, size_limit: int | None = None) -> Formula:
    """Satisfiable exactly when the instance has a plan for its target. Past `size_limit` literals: TooLarge."""
    target = instance.get("target")
    if target is None:
        raise ValueError("CNF has no objective, so the instance needs a target")
    constraints = Constraints(instance, size_limit)
    for variables in constraints.targeted.values():
        constraints.at_most(target, variables)
    for variables, most in constraints.counts:
        constraints.add(-_totalizer(constraints, variables, most + 1)[most])

    lanes = {str(variable): lane for lane, variable in constraints.lanes.items()}
    lines = [*comments("c", instance, lanes), f"p cnf {constraints.variables} {len(constraints.clauses)}"]
    lines += (f"{' '.join(map(str, clause))} 0" for clause in constraints.clauses)
    return Formula("\n".join(lines) + "\n", lanes)


def _totalizer(constraints: Constraints, variables: list[int], width: int) -> list[int]:
    """Variables of which the i-th, from 0, is forced true when more than i of the given ones are; at most `width`."""
    if len(variables) == 1:
        return variables
    half = len(variables) // 2
    left, right = _totalizer(constraints, variables[:half], width), _totalizer(constraints, variables[half:], width)
    total = [constraints.fresh() for _ in range(min(len(variables), width))]
    for side in (left, right):
        for part, whole in zip(side, total):
            constraints.add(-part, whole)
    for count, first in enumerate(left, 1):
        for second, whole in zip(right, total[count:]):
            constraints.add(-first, -second, whole)
    return total
