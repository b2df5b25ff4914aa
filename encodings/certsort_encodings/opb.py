"""OPB, in the linear form of the pseudo-Boolean competitions: only `>=`, and no negated variables."""

from collections.abc import Iterable, Mapping
from typing import Any

from .constraints import Constraints
from .formula import Formula, comments


def to_opb(instance: Mapping[str, Any], *, size_limit: int | None = None, full_header: bool = False) -> Formula:
    """Feasible exactly when the instance has a plan for its target. Past `size_limit` literals: TooLarge.

    With no target, the objective is the target in binary, so its optimum is the least target. Solvers that log proofs
    need the `full_header`, with all four fields, and clasp cannot read it.
    """
    constraints = Constraints(instance, size_limit)
    target = instance.get("target")
    bits: list[tuple[int, int]] = []
    rows: list[tuple[str, int]] = []
    if target is None:
        ceiling = max(map(len, constraints.targeted.values()), default=1)
        bits = [(2**bit, constraints.fresh()) for bit in range(ceiling.bit_length())]
        rows += (_row([*bits, *((-1, lane) for lane in lanes)], 0) for lanes in constraints.targeted.values())
    else:
        for variables in constraints.targeted.values():
            constraints.at_most(target, variables)
    rows += (_row(((-1, variable) for variable in variables), -most) for variables, most in constraints.counts)
    for clause in constraints.clauses:
        terms = [(1 if literal > 0 else -1, abs(literal)) for literal in clause]
        rows.append(_row(terms, 1 - sum(literal < 0 for literal in clause)))
    if not rows:  # the grammar wants at least one
        rows.append(_row([(1, constraints.fresh())], 0))

    lanes = {f"x{variable}": lane for lane, variable in constraints.lanes.items()}
    objective = [f"min: {_sum(bits)} ;"] if target is None else []
    header = f"* #variable= {constraints.variables} #constraint= {len(rows)}"
    if full_header:
        greatest = max(sum(weight for weight, _ in bits), *(size for _, size in rows))  # sum that a line can ask for
        header += f" #equal= 0 intsize= {greatest.bit_length()}"
    return Formula(
        "\n".join([header, *comments("*", instance, lanes), *objective, *(row for row, _ in rows)]) + "\n", lanes
    )


def _sum(terms: Iterable[tuple[int, int]]) -> str:
    return " ".join(f"{weight:+d} x{variable}" for weight, variable in terms)


def _row(terms: Iterable[tuple[int, int]], least: int) -> tuple[str, int]:
    """A constraint's line, and the sum of its numbers without their signs."""
    terms = list(terms)
    return f"{_sum(terms)} >= {least} ;", abs(least) + sum(abs(weight) for weight, _ in terms)
