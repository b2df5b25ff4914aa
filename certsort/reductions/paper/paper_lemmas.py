"""The steps of Theorems 3.4, 5.3 and 5.5 that hold for every input and that a machine can check.

A gadget lemma is an instance of one gadget, built by the reduction's own code. A literal's capacity is the number of
sort points that the rest of the network leaves to that gadget.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from certsort.model.instance import Instance
from certsort.reductions.paper import partition_to_tree
from certsort.reductions.paper.gadgets import Gadgets, literal_facility
from certsort.reductions.reduction import Reduction
from certsort.solving.api import solve


@dataclass(frozen=True)
class Lemma:
    name: str
    statement: str
    holds: bool | None  # None: not settled
    instance: Instance | None = field(default=None, repr=False)  # with `certificate`; if it is proved by one
    certificate: dict[str, Any] | None = field(default=None, repr=False)
    by: str = "certificate"  # or z3; or comparison, for the wiring check


def own_lemmas(reduction: Reduction) -> list[Lemma]:
    """They are found through the instance map, so that a reduction with another map never borrows them."""
    if isinstance(gadgets := getattr(reduction.instance_map, "__self__", None), Gadgets):
        return [prove(*claim) for claim in claims(gadgets)]
    return arithmetic() if getattr(reduction.instance_map, "func", None) is partition_to_tree.instance else []


def claims(gadgets: Gadgets) -> Iterator[tuple[str, str, Instance, str]]:
    """Each lemma's name, statement, instance and expected answer."""
    most, share = gadgets.target, gadgets.share
    variable = Instance.from_dict(gadgets.network(gadgets.variable_paths("var1")))
    both = [literal_facility(1), literal_facility(-1)]
    tight = replace(variable, capacities=dict.fromkeys(both, most - share))
    yield "variable-not-both", f"a variable gadget cannot leave {sort_points(share)} to each literal", tight, "no"
    for sign, literal in zip(("positive", "negative"), both):
        statement = f"a variable gadget can leave all {most} sort points to its {sign} literal"
        yield f"variable-{sign}", statement, replace(variable, capacities={literal: 0}), "yes"

    literals = list(map(literal_facility, (1, 2, 3)))
    clause = Instance.from_dict(gadgets.network(gadgets.clause_paths("clause1", literals)))
    starved = replace(clause, capacities=dict.fromkeys(literals, share - 1))
    yield "clause-none", f"a clause gadget is not served unless some literal gives {sort_points(share)}", starved, "no"
    for place, literal in enumerate(literals, 1):
        helped = replace(clause, capacities={other: share if other == literal else 0 for other in literals})
        yield (
            f"clause-{place}",
            f"a clause gadget is served if literal {place} alone gives {sort_points(share)}",
            helped,
            "yes",
        )


def prove(name: str, statement: str, instance: Instance, expected: str) -> Lemma:
    result = solve(instance, "sat")
    holds = None if result.answer == "unknown" else result.answer == expected
    return Lemma(name, statement, holds, instance, result.certificate)


def arithmetic(*, distinct: bool = True) -> list[Lemma]:
    """For every B: if the sizes n - 1 of a group add up to B - 3, then the group has three members.

    Of a longer group only four members are named, and `rest` is the sum of the others' sizes.
    """
    import z3

    total, rest = z3.Ints("B rest")
    numbers = z3.Ints("n1 n2 n3 n4")

    def proper(count: int) -> list[Any]:
        ranges = [z3.And(total < 4 * number, 2 * number < total) for number in numbers[:count]]
        return [*ranges, z3.Distinct(*numbers[:count])] if distinct else ranges

    def impossible(name: str, statement: str, *facts: Any) -> Lemma:
        solver = z3.Solver()
        solver.add(*facts)
        return Lemma(name, statement, {"unsat": True, "sat": False}.get(str(solver.check())), by="z3")

    def fills(count: int, more: Any = 0) -> Any:
        return sum(number - 1 for number in numbers[:count]) + more == total - 3

    # An input has at least three numbers, so three may be assumed even where the group has fewer.
    return [
        impossible("sizes-positive", "every size n - 1 is at least 1", *proper(3), numbers[0] < 2),
        impossible("group-not-short", "no group has 0, 1 or 2 members", *proper(3), z3.Or(*map(fills, (0, 1, 2)))),
        impossible("group-not-long", "no group has 4 members or more", *proper(4), rest >= 0, fills(4, rest)),
        impossible(
            "group-is-triple",
            "three members fill a group exactly when they add up to B",
            fills(3) != (z3.Sum(numbers[:3]) == total),
        ),
    ]


def sort_points(count: int) -> str:
    return "a sort point" if count == 1 else f"{count} sort points"
