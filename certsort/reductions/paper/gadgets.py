"""What Theorems 5.3 and 5.5 share: a gadget for each variable and each clause, which meet only in literal facilities.

A variable gadget takes so many sort points from one of its two literals that this one cannot help a clause.
A clause gadget needs `share` sort points from one of its three.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Any

from certsort.model.instance import SPP, Instance, Lane, Path
from certsort.reductions.paper.two_two import Assignment, Clauses, as_mentioned, is_true, variables
from certsort.reductions.reduction import require_room


def literal_facility(literal: int) -> str:
    return f"var{literal}.is" if literal > 0 else f"var{-literal}.not"


def is_literal(facility: str) -> bool:
    return facility.startswith("var") and facility.endswith((".is", ".not"))


def gadget_of(facility: str) -> str:
    """A name is gadget.role. A sink that a clause keeps behind a literal is literal-for-gadget.role."""
    return facility.rpartition("-for-")[2].partition(".")[0]


@dataclass(frozen=True)
class Gadgets:
    """A construction from (2,2) formulas. Each function takes the gadget's name, which starts its facilities' names."""

    problem: str
    target: int
    path_length: int
    share: int
    variable_paths: Callable[[str], list[Path]]  # the routes, or all base paths
    variable_lanes: Callable[[str, bool], list[Lane]]  # for the variable's value
    clause_paths: Callable[[str, Sequence[str]], list[Path]]  # for the facilities of its literals
    clause_lanes: Callable[[str, Sequence[str], int], list[Lane]]  # for those, and the place of a true one

    def network(self, paths: Iterable[Path]) -> dict[str, Any]:
        """The instance, in its JSON form, that has these paths and no other."""
        data: dict[str, Any] = {"problem": self.problem, "target": self.target}
        if self.problem == SPP:
            return data | {"commodities": [{"source": p[0], "destination": p[-1], "route": p} for p in paths]}
        paths = list(paths)
        ends = dict.fromkeys((path[0], path[-1]) for path in paths)
        return data | {
            "path_length": self.path_length,
            "edges": list(dict.fromkeys(chain.from_iterable(map(pairwise, paths)))),
            "commodities": [{"source": source, "destination": destination} for source, destination in ends],
        }

    def instance(self, clauses: Clauses) -> Instance:
        require_room(500 * len(clauses))
        paths = [path for variable in as_mentioned(clauses) for path in self.variable_paths(f"var{variable}")]
        for name, literals in named(clauses):
            paths += self.clause_paths(name, list(map(literal_facility, literals)))
        return Instance.from_dict(self.network(paths))

    def forward(self, clauses: Clauses, assignment: Assignment) -> set[Lane]:
        lanes: set[Lane] = set()
        for variable in variables(clauses):
            lanes.update(self.variable_lanes(f"var{variable}", is_true(assignment, variable)))
        for name, literals in named(clauses):
            truth = [is_true(assignment, literal) for literal in literals]
            lanes.update(self.clause_lanes(name, list(map(literal_facility, literals)), truth.index(True)))
        return lanes

    def back(self, clauses: Clauses, lanes: Iterable[Lane]) -> dict[int, bool]:
        """A variable is true if its positive literal spends a full share on clause gadgets."""
        spent = Counter(tail for tail, head in lanes if gadget_of(tail) != gadget_of(head))
        return {variable: spent[literal_facility(variable)] >= self.share for variable in variables(clauses)}


def named(clauses: Clauses) -> list[tuple[str, list[int]]]:
    """Each clause's gadget and literals."""
    return [(f"clause{number}", list(clause)) for number, clause in enumerate(clauses, 1)]
