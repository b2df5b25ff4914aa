"""Damaging a reduction on purpose, to show that the validator would notice.

A mutant lacks one kind of commodity, or has a target that is higher by one. It has no solution maps and no promises,
so only a wrong answer can catch it. Both changes make plans easier, so only a NO source can.
"""

import re
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

from certsort.checker import BadInput
from certsort.model.instance import Commodity, Instance, restricted
from certsort.reductions.catalogue import as_reduction
from certsort.reductions.paper.gadgets import is_literal
from certsort.reductions.reduction import TWO_TWO, Reduction, problem_of
from certsort.reductions.validator.judging import Validation
from certsort.reductions.validator.lemmas import claims, gadgets_of, prove
from certsort.reductions.validator.validation import TIME_LIMIT, generated, validate_many

RAISED = "target + 1"
PARTICULARS = re.compile(r"[0-9]+|^var[0-9]+\.\w+-for-|(?<=^element)\..*", re.DOTALL)


@dataclass(frozen=True)
class Mutant:
    change: str  # "without KIND", or RAISED
    outcome: str  # caught, harmless or survived
    counterexample: Validation | None = None


def try_mutants(
    reduction: Reduction | str, sources: list[tuple[str, Any]] | None = None, *, time_limit: float | None = TIME_LIMIT
) -> Iterator[Mutant]:
    """Try each mutant on the NO sources. One is harmless if all gadget lemmas are proved of it as well."""
    chosen = as_reduction(reduction)
    problem = problem_of(chosen)
    sources = list(generated(chosen)) if sources is None else sources
    kinds = dict.fromkeys(kind(item) for _, source in sources for item in chosen.reduce(source).commodities)
    noes = [(name, source) for name, source in sources if problem.decide(problem.source(source))["answer"] == "no"]
    if not noes:
        raise BadInput("only a NO source can catch a mutant, and none of these is one")
    for change in [*(f"without {name}" for name in kinds), RAISED]:
        if change != RAISED and _lemmas_hold(chosen, change):
            yield Mutant(change, "harmless")
            continue
        with closing(validate_many(mutant(chosen, change), noes, time_limit=time_limit, z3=False, jobs=1)) as results:
            caught = next((found for found in results if found.faults), None)
        yield Mutant(change, "survived" if caught is None else "caught", caught)


def kind(commodity: Commodity) -> str:
    """The roles of its ends. A kind must not depend on a literal's sign, or one gadget could not stand for all."""
    return " > ".join("literal" if is_literal(name) else PARTICULARS.sub("", name) for name in commodity[:2])


def mutated(instance: Instance, change: str) -> Instance:
    if change == RAISED:
        return instance.with_target((instance.target or 0) + 1)
    return restricted(instance, (item for item in instance.commodities if f"without {kind(item)}" != change))


def mutant(reduction: Reduction, change: str) -> Reduction:
    unstepped = replace(reduction, takes="sat") if reduction.takes == TWO_TWO else reduction
    return Reduction(
        lambda source: mutated(unstepped.reduce(source), change),
        takes=reduction.takes,
        name=f"{reduction.name}, {change}",
    )


def _lemmas_hold(reduction: Reduction, change: str) -> bool:
    """Fewer commodities keep every YES, so it is enough to prove the lemmas that say NO."""
    gadgets = gadgets_of(reduction)
    return gadgets is not None and all(
        prove(name, statement, mutated(instance, change), expected).holds
        for name, statement, instance, expected in claims(gadgets)
        if expected == "no"
    )
